// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Complex arithmetic on all tones of a symbol.
 */
#include "row.h"
#include "vector.h"

void row_clear(struct row *x, size_t n)
{
	memset(x->re, 0, n * sizeof(x->re[0]));
	memset(x->im, 0, n * sizeof(x->im[0]));
}

void row_copy(struct row *x, const struct row *from, size_t n)
{
	memcpy(x->re, from->re, n * sizeof(x->re[0]));
	memcpy(x->im, from->im, n * sizeof(x->im[0]));
}

__vectorised void row_scale(struct row *x, complex float gain, size_t n)
{
#pragma omp simd
	for (size_t t = 0; t < n; t++) {
		float re = crealf(gain) * x->re[t] - cimagf(gain) * x->im[t];

		x->im[t] = crealf(gain) * x->im[t] + cimagf(gain) * x->re[t];
		x->re[t] = re;
	}
}

/* x *= y */
__vectorised void row_multiply(struct row *x, const struct row *y, size_t n)
{
#pragma omp simd
	for (size_t t = 0; t < n; t++) {
		float re = x->re[t] * y->re[t] - x->im[t] * y->im[t];

		x->im[t] = x->re[t] * y->im[t] + x->im[t] * y->re[t];
		x->re[t] = re;
	}
}

/* sum += gain x */
__vectorised void row_add_scaled(struct row *sum, const struct row *x, complex float gain, size_t n)
{
	float re = crealf(gain), im = cimagf(gain);

#pragma omp simd
	for (size_t t = 0; t < n; t++) {
		sum->re[t] += re * x->re[t] - im * x->im[t];
		sum->im[t] += re * x->im[t] + im * x->re[t];
	}
}

/* sum += x y */
__vectorised void row_add_product(struct row *sum, const struct row *x, const struct row *y,
				  size_t n)
{
#pragma omp simd
	for (size_t t = 0; t < n; t++) {
		sum->re[t] += x->re[t] * y->re[t] - x->im[t] * y->im[t];
		sum->im[t] += x->re[t] * y->im[t] + x->im[t] * y->re[t];
	}
}

/* sum += conj(x) y */
__vectorised void row_add_inner(struct row *sum, const struct row *x, const struct row *y, size_t n)
{
#pragma omp simd
	for (size_t t = 0; t < n; t++) {
		sum->re[t] += x->re[t] * y->re[t] + x->im[t] * y->im[t];
		sum->im[t] += x->re[t] * y->im[t] - x->im[t] * y->re[t];
	}
}

/* x = exp(j (angle + slope k)). In one loop the two would become a sincosf(). */
__vectorised void row_phasors(struct row *x, const float *k, float angle, float slope, size_t n)
{
#pragma omp simd
	for (size_t t = 0; t < n; t++)
		x->re[t] = cosf(angle + slope * k[t]);
#pragma omp simd
	for (size_t t = 0; t < n; t++)
		x->im[t] = sinf(angle + slope * k[t]);
}

/* The sum of conj(x) y. */
double complex row_inner(const struct row *x, const struct row *y, size_t n)
{
	double complex sum = 0;

	for (size_t t = 0; t < n; t++)
		sum += conjf(row_get(x, t)) * row_get(y, t);
	return sum;
}

__vectorised float row_energy(const struct row *x, size_t n)
{
	float sum = 0;

#pragma omp simd reduction(add : sum)
	for (size_t t = 0; t < n; t++)
		sum += x->re[t] * x->re[t] + x->im[t] * x->im[t];
	return sum;
}
