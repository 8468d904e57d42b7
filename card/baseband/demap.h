/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_DEMAP_H
#define CARD_BASEBAND_DEMAP_H

#include "equalise.h"

/**
 * struct demapper - from the tones of a field's symbols to its soft bits
 * @weights: by stream and tone, for qam_demap()
 * @eq: for the streams that carry the field
 * @mode: of the field
 * @order: from order_new()
 * @tones: of one stream and one copy
 * @repeats: streams that carry the same symbol, as in VHT-SIG-B; otherwise 1
 * @covers: the sign of each of those; 1 unless the caller says otherwise
 * @typical_sinr: over the tones and streams of a code, as if all had the first's constellation
 */
struct demapper {
	float weights[MAX_STREAMS][ROW_TONES];
	struct equaliser *eq;
	struct mode mode;
	u32 *order;
	unsigned int tones;
	unsigned int repeats;
	float covers[MAX_STREAMS];
	float typical_sinr;
};

void demapper_init(struct demapper *demapper, const struct receiver *rx, const struct mode *mode,
		   size_t encoder_bits, unsigned int first, unsigned int count);
void demapper_release(struct demapper *demapper);
void demapper_weigh(struct demapper *demapper, double *sinrs);
void demapper_equalise(const struct demapper *demapper, const struct row *y, struct row *z);
void demapper_soften(const struct demapper *demapper, const struct row *z, s8 *soft);
void demapper_recall(const struct demapper *demapper, const u8 *coded);

#endif
