/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_AIR_PROPAGATE_H
#define CARD_AIR_PROPAGATE_H

#include "baseband/samples.h"
#include "channel.h"
#include "interferer.h"

/* Samples are made in blocks of this length, counted from the receiver's first. */
#define BLOCK_TICKS	192

/**
 * struct route - how one transmission's samples reach a receiver's
 * @gain: in amplitude, beside the channel's
 * @delay_ticks: when it starts, on the receiver's count
 * @offset_mhz: its centre, less the receiver's; a multiple of 5
 * @cfo_hz: the error of its carrier, less the receiver's
 */
struct route {
	double gain;
	long delay_ticks;
	int offset_mhz;
	double cfo_hz;
};

struct path *path_new(const struct samples *in, const struct taps *taps, const struct route *route,
		      struct samples *out);
void path_add_block(const struct path *path, size_t block);
void path_free(struct path *path);
double noise_for_snr(double snr, bool legacy, unsigned int width);
void noise_add(struct samples *out, size_t from, size_t to, double power,
	       const struct interferer *interferer, struct rng *rng);

#endif
