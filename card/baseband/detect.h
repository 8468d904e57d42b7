/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_DETECT_H
#define CARD_BASEBAND_DETECT_H

#include "samples.h"

/* Of 20 MHz, in the widest band. */
#define MAX_CHANNELS	8

/**
 * struct detection - a preamble among samples
 * @start: the sample at which its first path begins, to the nearest tick
 * @cfo: a first guess at its frequency offset, in radians a sample
 */
struct detection {
	long start;
	double cfo;
};

bool detect(const struct samples *in, long *from, long until, struct detection *found);

#endif
