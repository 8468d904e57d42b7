// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From the antennas' tones to unbiased estimates of a user's streams.
 */
#include "equalise.h"
#include "qam.h"
#include "vector.h"

struct equaliser *equaliser_new(const struct receiver *rx, const struct mode *mode,
				const struct wanted *wanted)
{
	struct equaliser *eq = alloc_aligned(alignof(*eq), sizeof(*eq));

	eq->n_decoded = 0;
	eq->turns = wanted->count;
	eq->mode = *mode;
	eq->wanted = *wanted;
	eq->antennas = rx->in->chains;
	eq->n = rx->layout->n_data;
	eq->rest_known = false;
	eq->cancels = wanted->apart ||
		      (wanted->receiver == TUTTI_FW_RECEIVER_SIC && wanted->count > 1);
	return eq;
}

/* One stream at one antenna leaves nothing to choose. */
static __vectorised void design_scalar(struct equaliser *eq, const struct row *h, float noise)
{
#pragma omp simd
	for (size_t t = 0; t < eq->n; t++) {
		float power = h->re[t] * h->re[t] + h->im[t] * h->im[t];

		eq->w[0][0].re[t] = h->re[t] / (power + FLT_MIN);
		eq->w[0][0].im[t] = h->im[t] / (power + FLT_MIN);
		eq->sinr[0][t] = power / noise;
	}
}

static void weigh_tone(const struct equaliser *eq, const struct receiver *rx, unsigned int t,
		       unsigned int symbol, struct weights *weights)
{
	const struct spreading *spreading = &rx->header.spreading;
	unsigned int first = eq->rest_known ? eq->wanted.first : 0;
	struct wanted wanted = eq->wanted;
	struct matrix g, rest;

	wanted.first -= first;
	if (eq->mode.layout == TUTTI_FW_LAYOUT_UNEQUAL)
		wanted.loading = eq->mode.loading[mode_subband_of(eq->n, t)];
	g.rows = eq->antennas;
	g.cols = eq->rest_known ? wanted.count : rx->streams;
	for (unsigned int s = 0; s < g.cols; s++)
		for (unsigned int a = 0; a < g.rows; a++)
			g.col[s][a] = row_get(&rx->h[a][first + s], t);
	if (spreading->trained && !rx->layout->legacy)
		spreading_apply(spreading, &g, wanted.count, rx->layout->k[t], symbol);

	for (unsigned int col = 0; col < g.rows && eq->rest_known; col++)
		for (unsigned int row = 0; row < g.rows; row++)
			rest.col[col][row] = row_get(&eq->rest[col][row], t);
	weights_design(weights, &wanted, &g, eq->rest_known ? &rest : &rx->noise);
}

/* symbol counts from VHT-SIG-B, and matters only in a PPDU that is spread by symbol. */
void equaliser_design(struct equaliser *eq, const struct receiver *rx, unsigned int symbol)
{
	struct weights weights;

	if (eq->antennas == 1 && rx->streams == 1) {
		design_scalar(eq, rx->h[0], creal(rx->noise.col[0][0]));
		return;
	}

	for (unsigned int t = 0; t < eq->n; t++) {
		weigh_tone(eq, rx, t, symbol, &weights);
		for (unsigned int turn = 0; turn < eq->wanted.count; turn++) {
			for (unsigned int a = 0; a < eq->antennas; a++)
				row_set(&eq->w[turn][a], t, weights.w[turn][a]);
			for (unsigned int earlier = 0; earlier < turn && eq->cancels; earlier++)
				row_set(&eq->leak[turn][earlier], t, -weights.leak[turn][earlier]);
			eq->stream[turn][t] = weights.stream[turn];
			eq->turn_sinr[turn][t] = weights.sinr[turn];
			eq->sinr[weights.stream[turn]][t] = weights.sinr[turn];
		}
	}
}

static void combine(const struct equaliser *eq, unsigned int turn, const struct row *y,
		    struct row *z)
{
	row_clear(z, eq->n);
	for (unsigned int a = 0; a < eq->antennas; a++)
		row_add_inner(z, &eq->w[turn][a], &y[a], eq->n);
}

/* Where the streams differ, a turn's constellation changes with its stream. */
static struct run turn_run(const struct equaliser *eq, unsigned int turn, unsigned int first)
{
	const u8 *streams = &eq->stream[turn][first];
	struct run run = qam_run(&eq->mode, *streams, eq->n, first);

	for (unsigned int i = 1; i < run.n && eq->mode.layout; i++)
		if (streams[i] != *streams)
			run.n = i;
	return run;
}

static void expect_turn(const struct equaliser *eq, unsigned int turn, const struct row *z,
			const float *sinr, struct row *known, float *doubt)
{
	for (unsigned int t = 0; t < eq->n;) {
		struct run run = turn_run(eq, turn, t);

		qam_expect(known, doubt, z, sinr, run);
		t += run.n;
	}
	for (unsigned int t = 0; t < eq->n && turn < eq->n_decoded; t++) {
		if (eq->sure[turn][t]) {
			row_set(known, t, row_get(&eq->decoded[turn], t));
			doubt[t] = 0;
		}
	}
}

/*
 * What is subtracted is each symbol's expected value, unless its codeword has been decoded.
 * Where that is in doubt, the later streams must be too, or the decoder is misled.
 */
static void cancel_in_turn(struct equaliser *eq, const struct row *y, struct row *z)
{
	float doubt[MAX_STREAMS][ROW_TONES], sinr[ROW_TONES];
	struct row known[MAX_STREAMS], sum;

	for (unsigned int turn = 0; turn < eq->turns; turn++) {
		float left[ROW_TONES];

		memset(left, 0, eq->n * sizeof(*left));
		combine(eq, turn, y, &sum);
		for (unsigned int earlier = 0; earlier < turn; earlier++) {
			row_add_product(&sum, &eq->leak[turn][earlier], &known[earlier], eq->n);
			for (unsigned int t = 0; t < eq->n; t++)
				left[t] += doubt[earlier][t] *
					   power_of(row_get(&eq->leak[turn][earlier], t));
		}
		for (unsigned int t = 0; t < eq->n; t++) {
			float trust = 1 / (1 + eq->turn_sinr[turn][t] * left[t]);

			sinr[t] = trust * eq->turn_sinr[turn][t];
			eq->trust[eq->stream[turn][t]][t] = trust;
			row_set(&z[eq->stream[turn][t]], t, row_get(&sum, t));
		}
		expect_turn(eq, turn, &sum, sinr, &known[turn], doubt[turn]);
	}
}

/* y is by antenna, and z by stream. */
void equaliser_run(struct equaliser *eq, const struct row *y, struct row *z)
{
	if (eq->cancels)
		cancel_in_turn(eq, y, z);
	for (unsigned int s = 0; s < eq->wanted.count && !eq->cancels; s++)
		combine(eq, s, y, &z[s]);
}
