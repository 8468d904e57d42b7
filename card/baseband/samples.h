/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_SAMPLES_H
#define CARD_BASEBAND_SAMPLES_H

#include "firmware-if/phy.h"
#include "util.h"

/*
 * Times in the baseband are counted in ticks of 50 ns. A tick is one sample at
 * 20 MHz, and 1 << width samples at any width.
 */
#define TICK_NS		50
#define TICKS_PER_US	20
#define BODY_TICKS	64
#define GUARD_TICKS	16
#define SYMBOL_TICKS	(GUARD_TICKS + BODY_TICKS)
#define HE_BODY_TICKS	256

/* Complex samples of some antennas, at as many MHz as the width. */
struct samples {
	unsigned int holders;
	unsigned int width;
	unsigned int chains;
	size_t n;

	complex float *chain[TUTTI_FW_MAX_ANTENNAS];
};

struct samples *samples_new(unsigned int width, unsigned int chains, size_t n);
struct samples *samples_get(struct samples *samples);
void samples_put(struct samples *samples);
void samples_read(const struct samples *samples, unsigned int chain, long at, size_t n,
		  complex float *out);

#endif
