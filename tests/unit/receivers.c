// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Spreading, the three receivers, and the equaliser's vector code.
 */
#include "baseband/equalise.h"
#include "baseband/qam.h"
#include "baseband/smooth.h"
#include "unit.h"

TEST(spreading_matrices_are_unitary_and_differ)
{
	for (unsigned int i = 0; i < 5 * 7; i++) {
		unsigned int size = 2 + i / 5, count;
		const struct matrix *set = spreading_set(1 + i % 5, size, &count);

		assert_int_equal(count, i % 5 < 2 && size < 4 ? 1 << 2 * (size - 1) : 64);
		for (unsigned int l = 0; l < count; l++) {
			double moved = 0;

			for (unsigned int pair = 0; pair < size * size; pair++) {
				double complex sum = 0;
				unsigned int a = pair / size, b = pair % size;

				for (unsigned int row = 0; row < size; row++)
					sum += conj(set[l].col[a][row]) * set[l].col[b][row];
				assert_near(cabs(sum - (a == b)), 0, 1 / 1e9);
				moved += power_of(set[l].col[a][b] - set[0].col[a][b]);
			}
			assert_true(!l || moved > 0.001);
		}
	}
}

TEST(each_order_takes_the_matrices_as_it_should)
{
	for (u8 order = 0; order <= TUTTI_FW_ORDER_PERMUTED; order++) {
		struct spreading spreading = { TUTTI_FW_SPREADING_HADAMARD, order, 0 };
		unsigned int count, steps = 0, seen[SPREADING_MATRICES] = {};
		const struct matrix *set = spreading_set(spreading.generator, 4, &count);
		const struct matrix *last = set;

		for (int k = -256; k < 256; k++) {
			const struct matrix *v = spreading_matrix(&spreading, 4, k, 0);

			steps += (v - last + count) % count == 1;
			seen[v - set]++;
			last = v;
		}
		if (order == TUTTI_FW_ORDER_RANDOM)
			assert_in_range(steps, 1, 20);
		else
			assert_in_range(steps, order ? 504 : 511, order ? 507 : 511);
		for (unsigned int l = 0; l < count && order != TUTTI_FW_ORDER_RANDOM; l++)
			assert_int_equal(seen[l], 8);
	}
}

/* Two unit columns at 45 degrees, at an SNR of 100. */
TEST(the_receivers_have_the_sinrs_of_theory)
{
	struct matrix g = { 2, 2, { { 10, 0 }, { 10 * M_SQRT1_2, 10 * M_SQRT1_2 * I } } };
	struct matrix noise = { 2, 2, { { 1, 0 }, { 0, 1 } } };
	struct wanted wanted = { .receiver = TUTTI_FW_RECEIVER_ZF, .count = 2, .bits = 2 };
	double mmse = 100 - 5000.0 / 101;
	struct weights weights;

	weights_design(&weights, &wanted, &g, &noise);
	assert_near(weights.sinr[1], 50, 0.001);
	wanted.receiver = TUTTI_FW_RECEIVER_MMSE;
	weights_design(&weights, &wanted, &g, &noise);
	assert_near(weights.sinr[1], mmse, 0.001);

	wanted.receiver = TUTTI_FW_RECEIVER_SIC;
	weights_design(&weights, &wanted, &g, &noise);
	assert_near(weights.sinr[0], mmse, 0.001);
	assert_near(weights.sinr[1], 100, 0.001);
	/* 256-QAM is too dense to be decided at 17 dB. */
	wanted.bits = 8;
	weights_design(&weights, &wanted, &g, &noise);
	assert_near(weights.sinr[1], mmse, 0.001);

	/* Only MMSE turns away from a noisy antenna. */
	noise.col[0][0] = 1000;
	wanted = (struct wanted) { .receiver = TUTTI_FW_RECEIVER_MMSE, .count = 1, .bits = 2 };
	g = (struct matrix) { 2, 1, { { 10, 10 } } };
	weights_design(&weights, &wanted, &g, &noise);
	assert_near(weights.sinr[0], 100.1, 0.001);
	wanted.receiver = TUTTI_FW_RECEIVER_ZF;
	weights_design(&weights, &wanted, &g, &noise);
	assert_near(weights.sinr[0], 400.0 / 1001, 0.001);
}

static void draw_row(struct row *row, double power, struct rng *rng)
{
	for (unsigned int t = 0; t < ROW_TONES; t++)
		row_set(row, t, sqrt(power) * rng_gaussian(rng));
}

static void check_tone(const struct receiver *rx, const struct equaliser *eq, unsigned int t,
		       const struct row *y, const struct row *z)
{
	struct matrix g = { .rows = eq->antennas, .cols = rx->streams };
	struct weights weights;

	for (unsigned int i = 0; i < g.rows * g.cols; i++)
		g.col[i / g.rows][i % g.rows] = row_get(&rx->h[i % g.rows][i / g.rows], t);
	weights_design(&weights, &eq->wanted, &g, &rx->noise);
	for (unsigned int s = 0; s < eq->wanted.count; s++) {
		double complex sum = 0;

		for (unsigned int a = 0; a < g.rows; a++)
			sum += conj(weights.w[s][a]) * row_get(&y[a], t);
		assert_near(cabs(row_get(&z[s], t) - sum), 0, (1 + cabs(sum)) / 1e4);
	}
}

TEST(the_vector_equaliser_equals_plain_sums)
{
	struct samples in = { .chains = 5 };
	struct receiver *rx = receiver_new(&in, TUTTI_FW_RECEIVER_MMSE);
	struct row y[5], z[3];
	struct rng rng = { 1 };

	rx->header = (struct header) {};
	rx->streams = 4;
	rx->noise = (struct matrix) { .rows = 5, .cols = 5 };
	for (unsigned int a = 0; a < in.chains; a++) {
		rx->noise.col[a][a] = 0.01;
		draw_row(&y[a], 1, &rng);
		for (unsigned int s = 0; s < rx->streams; s++)
			draw_row(&rx->h[a][s], 1, &rng);
	}

	for (unsigned int i = 0; i < 8; i++) {
		struct equaliser *eq;

		rx->layout = layout_of(false, i / 2);
		eq = equaliser_new(rx, &(struct mode) {}, &(struct wanted) {
			.receiver = i % 2, .first = 1, .count = 3, .bits = 4,
		});
		equaliser_design(eq, rx, 0);
		equaliser_run(eq, y, z);
		for (unsigned int t = 0; t < eq->n; t++)
			check_tone(rx, eq, t, y, z);
		free(eq);
	}
	free(rx);
}

/* The sign of each soft bit is the nearest point's bit, found by trying all points. */
TEST(the_vector_demapper_equals_a_search)
{
	static u8 labels[8 * 256];
	static s8 soft[8 * ROW_TONES];
	float weights[ROW_TONES];
	struct rng rng = { 1 };
	struct row points, z;

	draw_row(&z, 1, &rng);
	for (unsigned int t = 0; t < ROW_TONES; t++)
		weights[t] = 1e6;
	for (unsigned int bits = 1; bits <= 8; bits += 2 - bits % 2) {
		unsigned int n = 1 << bits;

		for (unsigned int i = 0; i < bits * n; i++)
			labels[i] = i % n >> i / n & 1;
		qam_map(&points, labels, (struct run) { bits, 0, n });
		assert_near(row_energy(&points, n) / n, 1, 1 / 1e5);

		qam_demap(soft, &z, weights, (struct run) { bits, 0, ROW_TONES - 3 });
		for (unsigned int t = 0; t < ROW_TONES - 3; t++) {
			unsigned int nearest = 0;

			for (unsigned int p = 0; p < n; p++)
				if (power_of(row_get(&z, t) - row_get(&points, p)) <
				    power_of(row_get(&z, t) - row_get(&points, nearest)))
					nearest = p;
			for (unsigned int b = 0; b < bits; b++)
				assert_int_equal(soft[b * (ROW_TONES - 3) + t] > 0,
						 nearest >> b & 1);
		}
	}
}

TEST(smoothing_helps_a_smooth_channel_and_leaves_a_rough_one)
{
	const struct layout *layout = layout_of(false, TUTTI_FW_WIDTH_80);
	struct row truth, h, raw;
	struct rng rng = { 1 };
	double left;

	for (unsigned int t = 0; t < layout->n_data; t++)
		row_set(&truth, t,
			cexp(0.8 * I * layout->k[t]) + 0.5 * cexp(0.7 * I * layout->k[t]));
	draw_row(&h, 0.01, &rng);
	row_add_scaled(&h, &truth, 1, layout->n_data);
	left = smooth(&h, layout, 0.01);
	row_add_scaled(&h, &truth, -1, layout->n_data);
	assert_near(row_energy(&h, layout->n_data) / layout->n_data / 0.01, 0.125, 0.125);
	assert_near(left, 0.125, 0.125);

	draw_row(&raw, 1, &rng);
	h = raw;
	assert_near(smooth(&h, layout, 0.01), 1, 1 / 1e9);
	row_add_scaled(&h, &raw, -1, layout->n_data);
	assert_near(row_energy(&h, layout->n_data), 0, 1 / 1e6);
}
