/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_QAM_H
#define CARD_BASEBAND_QAM_H

#include "bits.h"
#include "phy/mode.h"
#include "row.h"

/* For a point next to a boundary, on a typical tone. Neither decoder minds the scale. */
#define NEAREST_SOFT	20

/* n tones from the first, each of which carries so many bits. */
struct run {
	unsigned int bits;
	unsigned int first;
	unsigned int n;
};

unsigned int qam_tones(const struct mode *mode);
struct run qam_run(const struct mode *mode, unsigned int stream, unsigned int tones,
		   unsigned int first);

/* Step to the next run, from an empty one to the first. Returns false after the last. */
static inline bool qam_next(struct run *run, const struct mode *mode, unsigned int stream,
			    unsigned int tones)
{
	*run = qam_run(mode, stream, tones, run->first + run->n);
	return run->n;
}

/* A run's bits are kept by their place in the constellation, and then by tone. */
void qam_map(struct row *x, const u8 *coded, struct run run);
void qam_demap(s8 *soft, const struct row *z, const float *weight, struct run run);
void qam_expect(struct row *mean, float *doubt, const struct row *z, const float *sinr,
		struct run run);

#endif
