/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_MU_CSI_H
#define TUTTI_MU_CSI_H

#include "../sig/csd.h"
#include "../sig/report.h"
#include "db.h"

/* Enough to sample an indoor channel, and few enough to try groups quickly. */
#define TUTTI_CSI_TONES		16
#define TUTTI_CSI_COLUMNS	4

/* 1.0 in a mismatch, which is the power of one unit vector outside another. */
#define TUTTI_MISMATCH_ONE	((int)BIT(20))

/**
 * struct tutti_csi - the driver's digest of a station's last report
 * @nr: sounded antennas; 0 until there is a report
 * @nc: columns kept
 * @width: &enum tutti_width
 * @mu: from MU feedback
 * @quantisation: the mismatch that the codebook alone causes
 * @snr_db: by column and tone, were all power steered into that column
 * @v: by tone, column and antenna
 */
struct tutti_csi {
	u8 nr;
	u8 nc;
	u8 width;
	bool mu;
	u32 quantisation;
	s16 snr_db[TUTTI_CSI_COLUMNS][TUTTI_CSI_TONES];
	struct tutti_complex v[TUTTI_CSI_TONES][TUTTI_CSI_COLUMNS][TUTTI_MAX_ANTENNAS];
};

int tutti_csi_update(struct tutti_csi *csi, const struct tutti_report *report);
void tutti_csi_product(const struct tutti_complex *a, const struct tutti_complex *b,
		       unsigned int n, s32 *re, s32 *im);

#endif
