/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_ROW_H
#define CARD_BASEBAND_ROW_H

#include <stdalign.h>

#include "util.h"

/* The 1992 tones of HE at 160 MHz, in whole vectors. */
#define ROW_TONES	2000

/* A symbol's value on each tone of a layout. Samples need no more than single precision. */
struct row {
	alignas(64) float re[ROW_TONES];
	float im[ROW_TONES];
};

static inline complex float row_get(const struct row *row, unsigned int tone)
{
	return CMPLXF(row->re[tone], row->im[tone]);
}

static inline void row_set(struct row *row, unsigned int tone, complex float value)
{
	row->re[tone] = crealf(value);
	row->im[tone] = cimagf(value);
}

/* Not cleared. */
static inline struct row *rows_new(size_t count)
{
	return alloc_aligned(alignof(struct row), count * sizeof(struct row));
}

/* Each acts on the first n tones. */
void row_clear(struct row *x, size_t n);
void row_copy(struct row *x, const struct row *from, size_t n);
void row_scale(struct row *x, complex float gain, size_t n);
void row_multiply(struct row *x, const struct row *y, size_t n);
void row_add_scaled(struct row *sum, const struct row *x, complex float gain, size_t n);
void row_add_product(struct row *sum, const struct row *x, const struct row *y, size_t n);
void row_add_inner(struct row *sum, const struct row *x, const struct row *y, size_t n);
void row_phasors(struct row *x, const float *k, float angle, float slope, size_t n);
double complex row_inner(const struct row *x, const struct row *y, size_t n);
float row_energy(const struct row *x, size_t n);

#endif
