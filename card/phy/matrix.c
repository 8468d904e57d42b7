// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The linear algebra of one tone.
 */
#include "matrix.h"

#include <lapacke.h>

/* a^H a + loading * I */
void matrix_gram(const struct matrix *a, double loading, struct matrix *gram)
{
	gram->rows = a->cols;
	gram->cols = a->cols;
	for (unsigned int j = 0; j < a->cols; j++) {
		for (unsigned int i = 0; i <= j; i++) {
			double complex sum = i == j ? loading : 0;

			for (unsigned int r = 0; r < a->rows; r++)
				sum += conj(a->col[i][r]) * a->col[j][r];
			gram->col[i][j] = conj(sum);
			gram->col[j][i] = sum;
		}
	}
}

/* In place; false unless the matrix is positive definite. */
bool matrix_invert(struct matrix *hermitian)
{
	double complex *a = hermitian->col[0];
	unsigned int n = hermitian->cols;

	if (LAPACKE_zpotrf_work(LAPACK_COL_MAJOR, 'U', n, a, MATRIX_MAX) ||
	    LAPACKE_zpotri_work(LAPACK_COL_MAJOR, 'U', n, a, MATRIX_MAX))
		return false;
	for (unsigned int j = 0; j < n; j++)
		for (unsigned int i = 0; i < j; i++)
			hermitian->col[i][j] = conj(hermitian->col[j][i]);
	return true;
}

/* The n strongest right singular vectors of h, and their power gains. */
void matrix_eigenmodes(const struct matrix *h, unsigned int n, struct matrix *v, double *gains)
{
	double values[MATRIX_MAX], real_work[3 * MATRIX_MAX];
	double complex work[2 * MATRIX_MAX];
	struct matrix gram;

	v->rows = h->cols;
	v->cols = n;
	if (h->rows == 1) {
		gains[0] = FLT_MIN;
		for (unsigned int i = 0; i < h->cols; i++)
			gains[0] += power_of(h->col[i][0]);
		for (unsigned int i = 0; i < h->cols; i++)
			v->col[0][i] = conj(h->col[i][0]) / sqrt(gains[0]);
		return;
	}

	matrix_gram(h, 0, &gram);
	LAPACKE_zheev_work(LAPACK_COL_MAJOR, 'V', 'U', gram.cols, gram.col[0], MATRIX_MAX,
			   values, work, ARRAY_SIZE(work), real_work);
	for (unsigned int c = 0; c < n; c++) {
		memcpy(v->col[c], gram.col[gram.cols - 1 - c], sizeof(v->col[c]));
		gains[c] = max(values[gram.cols - 1 - c], 0);
	}
}

/*
 * Each stream's SINR after an unbiased MMSE receiver. g takes all streams to the
 * receiver's antennas: the training fields show it the other users' too.
 */
void matrix_mmse_sinr(const struct matrix *g, double noise, double *sinr)
{
	struct matrix gram;
	bool inverted;

	if (g->rows == 1) {
		double total = noise;

		for (unsigned int s = 0; s < g->cols; s++)
			total += power_of(g->col[s][0]);
		for (unsigned int s = 0; s < g->cols; s++)
			sinr[s] = power_of(g->col[s][0]) / (total - power_of(g->col[s][0]));
		return;
	}

	matrix_gram(g, noise, &gram);
	inverted = matrix_invert(&gram);
	for (unsigned int s = 0; s < g->cols; s++)
		sinr[s] = inverted ? max(1 / (noise * creal(gram.col[s][s])) - 1, 0) : 0;
}
