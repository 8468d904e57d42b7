// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The card's fast arithmetic, against libm and LAPACK.
 */
#include "phy/matrix.h"
#include "phy/spectra.h"
#include "unit.h"
#include "vector.h"

#include <lapacke.h>

/* Whole vectors of every size, and a rest. */
#define TONES	23
#define CLOSE	(1 / 1e10)

static struct spectra *random_spectra(unsigned int rows, unsigned int cols, struct rng *rng)
{
	struct spectra *m = spectra_new(rows, cols, TONES);

	for (unsigned int i = 0; i < rows * cols * TONES; i++)
		spectrum_set(&m->cells[i / TONES], i % TONES, rng_gaussian(rng));
	return m;
}

static double complex cell(const struct spectra *m, unsigned int row, unsigned int col, int tone)
{
	return spectrum_get(spectra_at(m, row, col), tone);
}

/* x = (m^H m + L)^-1 m^H on one tone, by LAPACK. */
static void solve(const struct spectra *m, int tone, const double *loading, struct matrix *x)
{
	struct matrix gram = {};

	for (unsigned int j = 0; j < m->cols; j++) {
		gram.col[j][j] = loading[j];
		for (unsigned int row = 0; row < m->rows; row++) {
			x->col[row][j] = conj(cell(m, row, j, tone));
			for (unsigned int i = 0; i < m->cols; i++)
				gram.col[i][j] += x->col[row][j] * cell(m, row, i, tone);
		}
	}
	assert_int_equal(LAPACKE_zposv(LAPACK_COL_MAJOR, 'U', m->cols, m->rows, gram.col[0],
				       MATRIX_MAX, x->col[0], MATRIX_MAX), 0);
}

TEST(functions_of_arrays_are_those_of_libm)
{
	double x[TONES], a[TONES], b[TONES];
	struct rng rng = { 1 }, same = { 1 };
	double complex draws[150];

	for (int i = 0; i < TONES; i++)
		x[i] = i * 7.31 - 80;
	vector_phasors(a, b, x, TONES);
	for (int i = 0; i < TONES; i++)
		assert_near(cabs(CMPLX(a[i], b[i]) - cexp(2 * M_PI * I * x[i])), 0, CLOSE);
	vector_from_db(a, x, TONES);
	vector_to_db(b, a, TONES);
	for (int i = 0; i < TONES; i++) {
		assert_near(a[i] / pow(10, x[i] / 10), 1, CLOSE);
		assert_near(b[i], x[i], CLOSE);
	}
	vector_gaussians(&rng, draws, ARRAY_SIZE(draws));
	for (size_t i = 0; i < ARRAY_SIZE(draws); i++)
		assert_near(cabs(draws[i] - rng_gaussian(&same)), 0, CLOSE);
}

TEST(a_delay_turns_each_tone_by_its_frequency)
{
	for (int ns = -3500; ns < 3500; ns += 700 - 25) {
		for (int width = 0; width < 4; width++) {
			const struct tones *tones = tones_data(width, 0);

			for (unsigned int t = 0; t < tones->n; t++)
				assert_near(cabs(spectrum_get(spectrum_of_delay(tones, ns), t) -
						 cexp(-2 * M_PI * I * tones->k[t] * ns / 3200)),
					    0, CLOSE);
		}
	}
}

TEST(a_map_of_tones_holds_the_nearest)
{
	for (int i = 0; i < 16; i++) {
		const struct tones *all = tones_data(i / 4, 0), *some = tones_data(i / 4, i % 4);
		u16 nearest[MAX_TONES];

		tones_map(some, all, nearest);
		for (unsigned int t = 0; t < all->n; t++)
			assert_int_equal(nearest[t], tones_nearest(some, all->k[t]));
	}
}

static void compare_zero_forcing(unsigned int rows, unsigned int cols, struct rng *rng)
{
	struct spectra *w, *v = random_spectra(rows, cols, rng);
	double loading[MATRIX_MAX][MAX_TONES], diagonal[MATRIX_MAX];
	struct matrix x;

	for (unsigned int i = 0; i < cols * TONES; i++)
		loading[i / TONES][i % TONES] = from_db(-40 * rng_uniform(rng));
	w = spectra_zero_forcing(v, MATRIX_MAX, loading);
	for (int t = 0; t < TONES; t++) {
		for (unsigned int s = 0; s < cols; s++)
			diagonal[s] = loading[s][t];
		solve(v, t, diagonal, &x);
		for (unsigned int a = 0; a < MATRIX_MAX; a++)
			for (unsigned int s = 0; s < cols; s++)
				assert_near(cabs(cell(w, a, s, t) -
						 (a < rows ? conj(x.col[a][s]) : 0)), 0, CLOSE);
	}
	free(v);
	free(w);
}

TEST(zero_forcing_of_every_size_is_lapacks)
{
	struct rng rng = { 1 };

	for (unsigned int rows = 1; rows <= MATRIX_MAX; rows++)
		for (unsigned int cols = 1; cols <= rows; cols++)
			compare_zero_forcing(rows, cols, &rng);
}

/* What the combiner x really gathers of a stream, of the others, and of the noise. */
static double sinr_behind(const struct spectra *g, int tone, const struct matrix *x,
			  unsigned int stream, double noise)
{
	double power[2] = {};

	for (unsigned int s = 0; s < g->cols; s++) {
		double complex gain = 0;

		for (unsigned int row = 0; row < g->rows; row++)
			gain += x->col[row][stream] * cell(g, row, s, tone);
		power[s == stream] += power_of(gain);
	}
	for (unsigned int row = 0; row < g->rows; row++)
		power[0] += noise * power_of(x->col[row][stream]);
	return power[1] / power[0];
}

TEST(sinrs_of_every_size_are_those_behind_lapacks_mmse_combiner)
{
	struct rng rng = { 1 };

	for (unsigned int i = 0; i < MATRIX_MAX * MATRIX_MAX; i++) {
		struct spectra *g = random_spectra(1 + i / MATRIX_MAX, 1 + i % MATRIX_MAX, &rng);
		double sinr[MATRIX_MAX * TONES], noise[MATRIX_MAX];
		unsigned int first = g->cols / 3;
		struct matrix x;

		for (int s = 0; s < MATRIX_MAX; s++)
			noise[s] = from_db(-10.0 * (i % 7));
		spectra_mmse_sinr(g, noise[0], first, g->cols - first, sinr);
		for (int t = 0; t < TONES; t++) {
			solve(g, t, noise, &x);
			for (unsigned int s = first; s < g->cols; s++)
				assert_near(to_db(sinr[(s - first) * TONES + t]),
					    to_db(sinr_behind(g, t, &x, s, noise[0])), 0.00001);
		}
		free(g);
	}
}

TEST(eigenmodes_are_lapacks_singular_vectors)
{
	struct rng rng = { 1 };

	for (unsigned int i = 0; i < 280; i++) {
		struct matrix h = { .rows = 1 + i % 4, .cols = 2 + i % 7 }, v, vh;
		double gains[MATRIX_MAX], values[MATRIX_MAX], work[MATRIX_MAX];
		unsigned int n = min(h.rows, h.cols);

		for (unsigned int col = 0; col < h.cols; col++)
			vector_gaussians(&rng, h.col[col], h.rows);
		matrix_eigenmodes(&h, n, &v, gains);
		assert_int_equal(LAPACKE_zgesvd(LAPACK_COL_MAJOR, 'N', 'S', h.rows, h.cols,
						h.col[0], MATRIX_MAX, values, NULL, 1, vh.col[0],
						MATRIX_MAX, work), 0);
		for (unsigned int c = 0; c < n; c++) {
			double complex inner = 0;

			for (unsigned int row = 0; row < v.rows; row++)
				inner += vh.col[row][c] * v.col[c][row];
			assert_near(cabs(inner), 1, CLOSE);
			assert_near(gains[c], values[c] * values[c], CLOSE);
		}
	}
}
