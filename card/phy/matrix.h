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

#endif
