/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_QAM_H
#define CARD_BASEBAND_QAM_H

#include "bits.h"
#include "row.h"

/* bits is what a tone carries. Bits are kept by their place in that, and then by tone. */
void qam_map(struct row *x, const u8 *coded, unsigned int bits, size_t n);
void qam_demap(s8 *soft, const struct row *z, const float *weight, unsigned int bits, size_t n);
void qam_expect(struct row *mean, float *doubt, const struct row *z, const float *sinr,
		unsigned int bits, size_t n);

#endif
