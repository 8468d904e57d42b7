// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Equalise a symbol, combine its copies, and put its soft bits in the decoder's order.
 */
#include "demap.h"
#include "order.h"
#include "qam.h"

/*
 * With this SINR in units of its constellation, a tone's bits are certain. Small constellations
 * with more to spare must not set the scale, or large ones would be rounded to nothing.
 */
#define CERTAIN_DISTANCE 10

/* count streams from the first carry the field: those of its mode, or one repeated. */
void demapper_init(struct demapper *demapper, const struct receiver *rx, const struct mode *mode,
		   size_t encoder_bits, unsigned int first, unsigned int count)
{
	/* Legacy symbols have one stream, and nothing to take apart. */
	struct wanted wanted = {
		.receiver = rx->layout->legacy ? TUTTI_FW_RECEIVER_MMSE : rx->kind, .first = first,
		.count = count, .bits = mode_stream_bits(mode, 0, 0),
		.apart = mode->layout == TUTTI_FW_LAYOUT_APART,
	};

	demapper->eq = equaliser_new(rx, mode, &wanted);
	demapper->mode = *mode;
	demapper->order = order_new(mode, encoder_bits);
	demapper->tones = qam_tones(mode);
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

/* The streams of one code. A soft bit is worth more where the points are further apart. */
static void weigh_code(struct demapper *demapper, unsigned int first, unsigned int count)
{
	double unit = constellation_unit(mode_stream_bits(&demapper->mode, 0, first));
	bool unequal = demapper->mode.layout == TUTTI_FW_LAYOUT_UNEQUAL;
	float sum = 0, scale, most = unequal ? CERTAIN_DISTANCE / (unit * unit) : INFINITY;

	for (unsigned int s = first; s < first + count; s++) {
		for (struct run run = {}; qam_next(&run, &demapper->mode, s, demapper->tones);) {
			float wider = constellation_unit(run.bits) / unit;

			for (unsigned int t = run.first; t < run.first + run.n; t++) {
				demapper->weights[s][t] *= wider;
				sum += logf(1 + min(demapper->weights[s][t] * wider, most));
			}
		}
	}
	demapper->typical_sinr = expm1f(sum / (count * demapper->tones)) + FLT_EPSILON;
	scale = NEAREST_SOFT / (demapper->typical_sinr * unit);
	for (unsigned int s = first; s < first + count; s++)
		for (unsigned int t = 0; t < demapper->tones; t++)
			demapper->weights[s][t] *= scale;
}

/* After the equaliser has been designed. sinrs, unless NULL, gets them by stream and tone. */
void demapper_weigh(struct demapper *demapper, double *sinrs)
{
	unsigned int nss = demapper->mode.nss, together = demapper->eq->wanted.apart ? 1 : nss;

	for (unsigned int s = 0; s < nss; s++) {
		for (unsigned int t = 0; t < demapper->tones; t++) {
			demapper->weights[s][t] = combined_sinr(demapper, s, t);
			if (sinrs)
				*sinrs++ = demapper->weights[s][t];
		}
	}
	for (unsigned int s = 0; s < nss; s += together)
		weigh_code(demapper, s, together);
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
	unsigned int streams = min_t(u32, demapper->mode.nss, demapper->eq->turns);
	s8 planes[MAX_CONSTELLATION_BITS * ROW_TONES];
	const u32 *order = demapper->order;
	float trusted[ROW_TONES];

	for (unsigned int s = 0; s < streams; s++) {
		const float *weights = demapper->weights[s];

		if (demapper->eq->cancels && demapper->repeats == 1) {
			for (unsigned int t = 0; t < demapper->tones; t++)
				trusted[t] = weights[t] * demapper->eq->trust[s][t];
			weights = trusted;
		}
		for (struct run run = {}; qam_next(&run, &demapper->mode, s, demapper->tones);) {
			qam_demap(planes, &z[s], weights, run);
#pragma GCC unroll 8
			for (unsigned int i = 0; i < run.bits * run.n; i++)
				soft[order[i]] = planes[i];
			order += run.bits * run.n;
		}
	}
}

/* Tell the equaliser a symbol of the streams that have been decoded, from its coded bits. */
void demapper_recall(const struct demapper *demapper, const u8 *coded)
{
	u8 planes[MAX_CONSTELLATION_BITS * ROW_TONES];
	struct equaliser *eq = demapper->eq;
	const u32 *order = demapper->order;

	for (unsigned int s = 0; s < eq->n_decoded; s++) {
		struct run run = qam_run(&demapper->mode, s, demapper->tones, 0);

		memset(eq->sure[s], true, run.n);
		for (unsigned int b = 0, i = 0; b < run.bits; b++) {
			for (unsigned int t = 0; t < run.n; t++, i++) {
				planes[i] = coded[*order++];
				eq->sure[s][t] &= planes[i] != CODED_UNKNOWN;
			}
		}
		qam_map(&eq->decoded[s], planes, run);
	}
}
