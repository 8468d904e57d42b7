/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_PHY_MATRIX_H
#define CARD_PHY_MATRIX_H

#include "firmware-if/phy.h"
#include "util.h"

#define MATRIX_MAX	TUTTI_FW_MAX_ANTENNAS

/* A small matrix, stored by columns as LAPACK wants it. */
struct matrix {
	unsigned int rows;
	unsigned int cols;

	double complex col[MATRIX_MAX][MATRIX_MAX];
};

void matrix_eigenmodes(const struct matrix *h, unsigned int n, struct matrix *v, double *gains);
void matrix_multiply(struct matrix *out, const struct matrix *a, const struct matrix *b,
		     unsigned int cols);
void matrix_orthonormalise(struct matrix *m);
void matrix_solve(struct matrix *a, struct matrix *b);
void matrix_whitener(const struct matrix *covariance, struct matrix *w);

/* x = the lower triangle of m, times x. */
static inline void matrix_apply_lower(const struct matrix *m, double complex x[])
{
	for (unsigned int row = m->rows; row--;) {
		x[row] *= m->col[row][row];
		for (unsigned int col = 0; col < row; col++)
			x[row] += m->col[col][row] * x[col];
	}
}

#endif
