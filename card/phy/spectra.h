/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_PHY_SPECTRA_H
#define CARD_PHY_SPECTRA_H

#include "matrix.h"
#include "spectrum.h"

/* A small matrix for each of n tones. Whoever gets a new one frees it. */
struct spectra {
	unsigned int n;
	unsigned int rows;
	unsigned int cols;
	struct spectrum *cells;
};

static inline struct spectrum *spectra_at(const struct spectra *m, unsigned int row,
					  unsigned int col)
{
	return &m->cells[row * m->cols + col];
}

struct spectra *spectra_new(unsigned int rows, unsigned int cols, unsigned int n);
void spectra_tone(const struct spectra *m, unsigned int tone, struct matrix *out);
void spectra_scale(struct spectra *m, double gain);
void spectra_normalise(struct spectra *m, const double *powers);
struct spectra *spectra_zero_forcing(const struct spectra *v, unsigned int rows,
				     double loading[][MAX_TONES]);
void spectra_mmse_sinr(const struct spectra *g, double noise, unsigned int first,
		       unsigned int count, double *sinr);

#endif
