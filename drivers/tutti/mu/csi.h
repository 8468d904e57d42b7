/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_MU_CSI_H
#define TUTTI_MU_CSI_H

#include "../sig/csd.h"
#include "../sig/report.h"
#include "db.h"

/* At 80 MHz, about two for each fade of an office channel. */
#define TUTTI_CSI_TONES		32
#define TUTTI_CSI_COLUMNS	4

/*
 * 1.0 in a ratio of powers: noise over signal; or a mismatch, which is the power
 * of one unit vector outside another.
 */
#define TUTTI_POWER_SHIFT	20
#define TUTTI_POWER_ONE		((int)BIT(TUTTI_POWER_SHIFT))

/**
 * struct tutti_csi - the driver's digest of a station's last report
 * @nr: sounded antennas; 0 until there is a report
 * @nc: columns kept
 * @width: &enum tutti_width
 * @grouping: as in &struct tutti_report
 * @mu: from MU feedback
 * @report_jitter: the mismatch that the codebook and the station's noise cause
 * @jitter: what is left of that, where @v is a mean of several reports
 * @error: @jitter, and the mismatch on the tones that were left out
 * @noise: by column and tone, were all power steered into that column
 * @mean_noise: of the first column
 * @v: by tone, column and antenna
 */
struct tutti_csi {
	u8 nr;
	u8 nc;
	u8 width;
	u8 grouping;
	bool mu;
	u32 report_jitter;
	u32 jitter;
	u32 error;
	u32 noise[TUTTI_CSI_COLUMNS][TUTTI_CSI_TONES];
	u32 mean_noise;
	struct tutti_complex v[TUTTI_CSI_TONES][TUTTI_CSI_COLUMNS][TUTTI_MAX_ANTENNAS];
};

/* a^H b for unit vectors, with 2 * TUTTI_V_SHIFT bits of fraction. */
static inline void tutti_csi_product(const struct tutti_complex *a, const struct tutti_complex *b,
				     unsigned int n, s32 *re, s32 *im)
{
	s32 sum_re = 0, sum_im = 0;

	for (; n--; a++, b++) {
		sum_re += a->re * b->re + a->im * b->im;
		sum_im += a->re * b->im - a->im * b->re;
	}
	*re = sum_re;
	*im = sum_im;
}

/* A channel that has changed altogether still lies 1 / nr along the report. */
static inline u32 tutti_csi_most_mismatch(const struct tutti_csi *csi)
{
	return TUTTI_POWER_ONE - TUTTI_POWER_ONE / csi->nr;
}

u8 tutti_csi_memory(const struct tutti_csi *csi, u32 moved);
int tutti_csi_update(struct tutti_csi *csi, const struct tutti_report *report, u8 memory);

#endif
