// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Equalise a symbol, combine its copies, and put its soft bits in the decoder's order.
 */
#include "demap.h"
#include "order.h"
#include "qam.h"

/* For a point next to a boundary, on a typical tone. Neither decoder minds the scale. */
#define NEAREST_SOFT	20

/* count streams from the first carry the field: those of its mode, or one repeated. */
void demapper_init(struct demapper *demapper, const struct receiver *rx, const struct mode *mode,
		   size_t encoder_bits, unsigned int first, unsigned int count)
{
	/* Legacy symbols have one stream, and nothing to take apart. */
	struct wanted wanted = {
		.receiver = rx->layout->legacy ? TUTTI_FW_RECEIVER_MMSE : rx->kind, .first = first,
		.count = count, .bits = mode_constellation_bits(mode),
	};

	demapper->eq = equaliser_new(rx, &wanted);
	demapper->mode = *mode;
	demapper->order = order_new(mode, encoder_bits);
	demapper->tones = mode_coded_bits(mode) / (wanted.bits * mode->nss);
	demapper->repeats = count / mode->nss;
	for (unsigned int s = 0; s < count; s++)
		demapper->covers[s] = 1;
	equaliser_design(demapper->eq, rx, 0);
	demapper_weigh(demapper, NULL);
}

void demapper_release(struct demapper *demapper)
{
	free(demapper->eq);
	free(demapper->order);
}

static float combined_sinr(const struct demapper *demapper, unsigned int stream, unsigned int tone)
{
	float sum = FLT_MIN;

	for (unsigned int s = stream; s < stream + demapper->repeats; s++)
		for (unsigned int t = tone; t < demapper->eq->n; t += demapper->tones)
			sum += demapper->eq->sinr[s][t];
	return sum;
}

/* After the equaliser has been designed. sinrs, unless NULL, gets them by stream and tone. */
void demapper_weigh(struct demapper *demapper, double *sinrs)
{
	unsigned int n = demapper->mode.nss * demapper->tones;
	float sum = 0, scale;

	for (unsigned int s = 0; s < demapper->mode.nss; s++) {
		for (unsigned int t = 0; t < demapper->tones; t++) {
			demapper->weights[s][t] = combined_sinr(demapper, s, t);
			sum += logf(1 + demapper->weights[s][t]);
			if (sinrs)
				*sinrs++ = demapper->weights[s][t];
		}
	}
	demapper->typical_sinr = expm1f(sum / n) + FLT_EPSILON;
	scale = NEAREST_SOFT /
		(demapper->typical_sinr * constellation_unit(demapper->eq->wanted.bits));
	for (unsigned int s = 0; s < demapper->mode.nss; s++)
		for (unsigned int t = 0; t < demapper->tones; t++)
			demapper->weights[s][t] *= scale;
}

/* z has room for all the equaliser's streams. */
void demapper_equalise(const struct demapper *demapper, const struct row *y, struct row *z)
{
	struct equaliser *eq = demapper->eq;

	equaliser_run(eq, y, z);
	if (demapper->repeats == 1 && eq->n == demapper->tones && demapper->covers[0] > 0)
		return;
	for (unsigned int tone = 0; tone < demapper->tones; tone++) {
		complex float sum = 0;

		for (unsigned int s = 0; s < demapper->repeats; s++)
			for (unsigned int t = tone; t < eq->n; t += demapper->tones)
				sum += eq->sinr[s][t] * demapper->covers[s] * row_get(&z[s], t);
		row_set(z, tone, sum / combined_sinr(demapper, 0, tone));
	}
}

/* soft is where the first encoder's bits of this symbol begin. */
void demapper_soften(const struct demapper *demapper, const struct row *z, s8 *soft)
{
	unsigned int bits = demapper->eq->wanted.bits, n = bits * demapper->tones;
	s8 planes[MAX_CONSTELLATION_BITS * ROW_TONES];
	float trusted[ROW_TONES];

	for (unsigned int s = 0; s < demapper->mode.nss; s++) {
		const u32 *order = demapper->order + s * n;
		const float *weights = demapper->weights[s];

		if (demapper->eq->cancels && demapper->repeats == 1) {
			for (unsigned int t = 0; t < demapper->tones; t++)
				trusted[t] = weights[t] * demapper->eq->trust[s][t];
			weights = trusted;
		}
		qam_demap(planes, &z[s], weights, bits, demapper->tones);
#pragma GCC unroll 8
		for (unsigned int i = 0; i < n; i++)
			soft[order[i]] = planes[i];
	}
}
