// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The linear algebra of one tone. The eigenmodes of one and two antennas have closed forms.
 */
#include "matrix.h"

#include <lapacke.h>

/* What the combination u of h's rows gathers. Returns its power gain. */
static double mode_of(const struct matrix *h, const double complex u[], double complex v[])
{
	double gain = FLT_MIN, scale;

	for (unsigned int i = 0; i < h->cols; i++) {
		v[i] = 0;
		for (unsigned int row = 0; row < h->rows; row++)
			v[i] += conj(h->col[i][row]) * u[row];
		gain += power_of(v[i]);
	}
	scale = 1 / sqrt(gain);
	for (unsigned int i = 0; i < h->cols; i++)
		v[i] *= scale;
	return gain;
}

/* The eigenvectors of h h^H for two rows, the stronger first. */
static void two_combinations(const struct matrix *h, double complex u[2][2])
{
	double complex cross = 0;
	double half_gap = 0, lead, scale;

	for (unsigned int i = 0; i < h->cols; i++) {
		half_gap += (power_of(h->col[i][0]) - power_of(h->col[i][1])) / 2;
		cross += h->col[i][0] * conj(h->col[i][1]);
	}

	/* Of the two ways to write the vector, this is the one in which nothing cancels. */
	lead = fabs(half_gap) + sqrt(half_gap * half_gap + power_of(cross)) + FLT_MIN;
	scale = 1 / sqrt(lead * lead + power_of(cross));
	u[0][0] = scale * (half_gap < 0 ? cross : lead);
	u[0][1] = scale * (half_gap < 0 ? lead : conj(cross));
	u[1][0] = -conj(u[0][1]);
	u[1][1] = conj(u[0][0]);
}

static void any_eigenmodes(const struct matrix *h, struct matrix *v, double *gains)
{
	double complex gram[MATRIX_MAX][MATRIX_MAX] = {}, work[2 * MATRIX_MAX];
	double values[MATRIX_MAX], real_work[3 * MATRIX_MAX];

	for (unsigned int j = 0; j < h->cols; j++)
		for (unsigned int i = 0; i <= j; i++)
			for (unsigned int row = 0; row < h->rows; row++)
				gram[j][i] += conj(h->col[i][row]) * h->col[j][row];
	LAPACKE_zheev_work(LAPACK_COL_MAJOR, 'V', 'U', h->cols, gram[0], MATRIX_MAX, values, work,
			   ARRAY_SIZE(work), real_work);
	for (unsigned int c = 0; c < v->cols; c++) {
		memcpy(v->col[c], gram[h->cols - 1 - c], sizeof(v->col[c]));
		gains[c] = max(values[h->cols - 1 - c], 0);
	}
}

/* The n strongest right singular vectors of h, and their power gains. */
void matrix_eigenmodes(const struct matrix *h, unsigned int n, struct matrix *v, double *gains)
{
	double complex u[2][2] = { { 1 } };

	v->rows = h->cols;
	v->cols = n;
	if (h->rows > 2) {
		any_eigenmodes(h, v, gains);
		return;
	}
	if (h->rows == 2)
		two_combinations(h, u);
	for (unsigned int c = 0; c < n; c++)
		gains[c] = mode_of(h, u[c], v->col[c]);
}

/* out = a times the first columns of b. */
void matrix_multiply(struct matrix *out, const struct matrix *a, const struct matrix *b,
		     unsigned int cols)
{
	out->rows = a->rows;
	out->cols = cols;
	for (unsigned int col = 0; col < cols; col++) {
		for (unsigned int row = 0; row < a->rows; row++) {
			double complex sum = 0;

			for (unsigned int i = 0; i < a->cols; i++)
				sum += a->col[i][row] * b->col[col][i];
			out->col[col][row] = sum;
		}
	}
}

/* The Q of the QR decomposition whose R has a positive diagonal. */
void matrix_orthonormalise(struct matrix *m)
{
	double complex tau[MATRIX_MAX], work[MATRIX_MAX];
	double signs[MATRIX_MAX];

	LAPACKE_zgeqrf_work(LAPACK_COL_MAJOR, m->rows, m->cols, m->col[0], MATRIX_MAX, tau, work,
			    MATRIX_MAX);
	for (unsigned int col = 0; col < m->cols; col++)
		signs[col] = copysign(1, creal(m->col[col][col]));
	LAPACKE_zungqr_work(LAPACK_COL_MAJOR, m->rows, m->cols, m->cols, m->col[0], MATRIX_MAX, tau,
			    work, MATRIX_MAX);
	for (unsigned int col = 0; col < m->cols; col++)
		for (unsigned int row = 0; row < m->rows; row++)
			m->col[col][row] *= signs[col];
}

static bool is_diagonal(const struct matrix *m)
{
	for (unsigned int col = 0; col < m->cols; col++)
		for (unsigned int row = 0; row < col; row++)
			if (m->col[col][row])
				return false;
	return true;
}

/* b = a^-1 b, which spoils a. Unless a is positive definite, b stays as it is. */
void matrix_solve(struct matrix *a, struct matrix *b)
{
	if (!is_diagonal(a)) {
		LAPACKE_zposv_work(LAPACK_COL_MAJOR, 'L', a->rows, b->cols, a->col[0], MATRIX_MAX,
				   b->col[0], MATRIX_MAX);
		return;
	}
	for (unsigned int col = 0; col < b->cols; col++)
		for (unsigned int row = 0; row < b->rows; row++)
			b->col[col][row] /= creal(a->col[row][row]);
}

/* The lower triangle W for which W covariance W^H is the identity. */
void matrix_whitener(const struct matrix *covariance, struct matrix *w)
{
	*w = *covariance;
	LAPACKE_zpotrf_work(LAPACK_COL_MAJOR, 'L', w->rows, w->col[0], MATRIX_MAX);
	LAPACKE_ztrtri_work(LAPACK_COL_MAJOR, 'L', 'N', w->rows, w->col[0], MATRIX_MAX);
}
