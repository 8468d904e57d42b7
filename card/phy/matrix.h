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

void matrix_gram(const struct matrix *a, double loading, struct matrix *gram);
bool matrix_invert(struct matrix *hermitian);
void matrix_eigenmodes(const struct matrix *h, unsigned int n, struct matrix *v, double *gains);
void matrix_mmse_sinr(const struct matrix *g, double noise, double *sinr);

#endif
