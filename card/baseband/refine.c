// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Improve the channel estimate from the data symbols. One training symbol for each
 * stream is as noisy as the data, and costs 3 dB where it cannot be smoothed.
 *
 * Each round is a step of Newton's method on the likelihood, with each symbol's
 * expected value in place of the unknown one.
 */
#include "equalise.h"
#include "qam.h"
#include "vector.h"

#define ROUNDS		4
/* For each antenna, before a covariance that is measured beats one from the training. */
#define SYMBOLS_FOR_REST 8
/* Keeps that covariance invertible. */
#define REST_LOADING	0.05f
/*
 * The least share of a known symbol's worth that a step reckons with. With one level on
 * an axis, a long step could overshoot through zero.
 */
#define LEAST_WORTH(bits) ((bits) > 2 ? 0.25f : 1)

/* Sums over the symbols, for each of the user's streams. */
struct evidence {
	struct row trained[MAX_ANTENNAS][MAX_STREAMS];
	struct row pull[MAX_ANTENNAS][MAX_STREAMS];
	struct row rest[MAX_ANTENNAS][MAX_ANTENNAS];
	float doubt[MAX_STREAMS][ROW_TONES];
	bool wants_rest;
};

/* All tones together show a symbol's phase far better than its pilots have. */
static void straighten(const struct equaliser *eq, const struct row *z, const struct row *sent,
		       struct row *y)
{
	float along = FLT_MIN, across = 0;

	for (unsigned int s = 0; s < eq->wanted.count; s++) {
#pragma omp simd reduction(add : along, across)
		for (size_t t = 0; t < eq->n; t++) {
			float re = eq->sinr[s][t] * z[s].re[t], im = eq->sinr[s][t] * z[s].im[t];

			along += re * sent[s].re[t] + im * sent[s].im[t];
			across += im * sent[s].re[t] - re * sent[s].im[t];
		}
	}
	for (unsigned int a = 0; a < eq->antennas; a++)
		row_scale(&y[a], CMPLXF(along, -across) / hypotf(along, across), eq->n);
}

static void weigh_symbol(struct evidence *evidence, const struct receiver *rx,
			 struct equaliser *eq, struct row *y)
{
	const struct wanted *wanted = &eq->wanted;
	struct row z[MAX_STREAMS], sent[MAX_STREAMS], excess[MAX_ANTENNAS];
	float doubt[ROW_TONES];

	equaliser_run(eq, y, z);
	for (unsigned int s = 0; s < wanted->count; s++) {
		for (struct run run = {}; qam_next(&run, &eq->mode, s, eq->n);)
			qam_expect(&sent[s], doubt, &z[s], eq->sinr[s], run);
#pragma omp simd
		for (unsigned int t = 0; t < eq->n; t++)
			evidence->doubt[s][t] += doubt[t];
	}

	for (unsigned int a = 0; a < eq->antennas; a++) {
		row_clear(&excess[a], eq->n);
		row_add_scaled(&excess[a], &y[a], -1, eq->n);
		for (unsigned int s = 0; s < wanted->count; s++)
			row_add_product(&excess[a], &rx->h[a][wanted->first + s], &sent[s], eq->n);
		for (unsigned int s = 0; s < wanted->count; s++)
			row_add_inner(&evidence->pull[a][s], &sent[s], &excess[a], eq->n);
	}
	for (unsigned int col = 0; col < eq->antennas && evidence->wants_rest; col++)
		for (unsigned int row = 0; row < eq->antennas; row++)
			row_add_inner(&evidence->rest[col][row], &excess[col], &excess[row], eq->n);
	straighten(eq, z, sent, y);
}

/* The weights that a stream has on a tone, scaled to unit length. */
static void direction_of(const struct equaliser *eq, unsigned int s, unsigned int t,
			 complex float *w)
{
	unsigned int turn = s;
	float power = FLT_MIN;

	for (unsigned int i = 0; i < eq->wanted.count && eq->cancels; i++)
		if (eq->stream[i][t] == s)
			turn = i;
	for (unsigned int a = 0; a < eq->antennas; a++) {
		w[a] = row_get(&eq->w[turn][a], t);
		power += power_of(w[a]);
	}
	for (unsigned int a = 0; a < eq->antennas; a++)
		w[a] /= sqrtf(power);
}

/*
 * The training is worth as many known symbols as its error is below the noise. Doubt about the
 * symbols makes them worth less only along the stream's weights; across, that step would diverge.
 */
static void step(const struct evidence *evidence, struct receiver *rx, const struct equaliser *eq,
		 unsigned int s, struct run run, unsigned int symbols)
{
	float prior = 1 / rx->error, least = LEAST_WORTH(run.bits) * symbols;
	float across = 1 / (symbols + prior);

	for (unsigned int t = run.first; t < run.first + run.n; t++) {
		complex float slope[MAX_ANTENNAS], w[MAX_ANTENNAS], along = 0;
		float doubt = evidence->doubt[s][t];
		float worth = max(symbols - eq->sinr[s][t] * doubt, least);

		direction_of(eq, s, t, w);
		for (unsigned int a = 0; a < eq->antennas; a++) {
			complex float now = row_get(&rx->h[a][eq->wanted.first + s], t);

			slope[a] = row_get(&evidence->pull[a][s], t) + doubt * now +
				   prior * (now - row_get(&evidence->trained[a][s], t));
			along += conjf(w[a]) * slope[a];
		}
		along *= 1 / (worth + prior) - across;
		for (unsigned int a = 0; a < eq->antennas; a++) {
			struct row *h = &rx->h[a][eq->wanted.first + s];

			row_set(h, t, row_get(h, t) - across * slope[a] - along * w[a]);
		}
	}
}

/*
 * Other users' streams are not decided, so their channels cannot be refined. What they
 * leave at the antennas can be measured, though, and that is all that a null needs.
 */
static void measure_rest(const struct evidence *evidence, const struct receiver *rx,
			 struct equaliser *eq, unsigned int symbols)
{
	for (unsigned int i = 0; i < eq->antennas * eq->antennas; i++) {
		unsigned int col = i / eq->antennas, row = i % eq->antennas;
		const struct row *left = &rx->h[row][eq->wanted.first];
		const struct row *right = &rx->h[col][eq->wanted.first];

		for (unsigned int t = 0; t < eq->n; t++) {
			complex float sum = row_get(&evidence->rest[col][row], t);

			for (unsigned int s = 0; s < eq->wanted.count; s++)
				sum += evidence->doubt[s][t] * row_get(&left[s], t) *
				       conjf(row_get(&right[s], t));
			row_set(&eq->rest[col][row], t,
				sum / symbols + REST_LOADING * rx->noise.col[col][row]);
		}
	}
	eq->rest_known = true;
}

/* y holds so many symbols, each by antenna; their phases are put right too. */
void refine(struct receiver *rx, struct equaliser *eq, struct row *y, unsigned int symbols)
{
	struct evidence *evidence = alloc_aligned(alignof(*evidence), sizeof(*evidence));
	unsigned int count = eq->wanted.count;

	evidence->wants_rest = eq->antennas > 1 && rx->streams > count &&
			       symbols >= SYMBOLS_FOR_REST * eq->antennas;
	for (unsigned int a = 0; a < eq->antennas; a++)
		for (unsigned int s = 0; s < count; s++)
			row_copy(&evidence->trained[a][s], &rx->h[a][eq->wanted.first + s], eq->n);

	for (int round = 0; round < ROUNDS; round++) {
		for (unsigned int s = 0; s < count; s++)
			memset(evidence->doubt[s], 0, eq->n * sizeof(float));
		for (unsigned int i = 0; i < eq->antennas * count; i++)
			row_clear(&evidence->pull[i / count][i % count], eq->n);
		for (unsigned int i = 0; i < eq->antennas * eq->antennas; i++)
			row_clear(&evidence->rest[i / eq->antennas][i % eq->antennas], eq->n);

		for (unsigned int symbol = 0; symbol < symbols; symbol++)
			weigh_symbol(evidence, rx, eq, y + symbol * eq->antennas);
		if (evidence->wants_rest)
			measure_rest(evidence, rx, eq, symbols);
		for (unsigned int s = 0; s < count; s++)
			for (struct run run = {}; qam_next(&run, &eq->mode, s, eq->n);)
				step(evidence, rx, eq, s, run, symbols);
		equaliser_design(eq, rx, 0);
	}
	free(evidence);
}
