// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Elementary functions of whole arrays, through glibc's vector library.
 */
#include "vector.h"

#define BATCH	64

__vectorised void vector_to_db(double *db, const double *ratio, unsigned int n)
{
#pragma omp simd
	for (size_t i = 0; i < n; i++)
		db[i] = to_db(ratio[i]);
}

__vectorised void vector_from_db(double *ratio, const double *db, unsigned int n)
{
#pragma omp simd
	for (size_t i = 0; i < n; i++)
		ratio[i] = from_db(db[i]);
}

/* In one loop the two would become a sincos(), which the compiler cannot vectorise. */
__vectorised void vector_phasors(double *re, double *im, const double *turns, unsigned int n)
{
#pragma omp simd
	for (size_t i = 0; i < n; i++)
		re[i] = cos(2 * M_PI * turns[i]);
#pragma omp simd
	for (size_t i = 0; i < n; i++)
		im[i] = sin(2 * M_PI * turns[i]);
}

/* What n calls of rng_gaussian() give. */
__vectorised void vector_gaussians(struct rng *rng, double complex out[], unsigned int n)
{
	double size[BATCH], turns[BATCH], re[BATCH], im[BATCH];

	for (size_t part; n; n -= part, out += part) {
		part = min_t(size_t, n, BATCH);
		for (size_t i = 0; i < part; i++) {
			size[i] = rng_uniform(rng);
			turns[i] = rng_uniform(rng);
		}
		vector_phasors(re, im, turns, part);
#pragma omp simd
		for (size_t i = 0; i < part; i++)
			size[i] = sqrt(-log(size[i]));
		for (size_t i = 0; i < part; i++)
			out[i] = CMPLX(size[i] * re[i], size[i] * im[i]);
	}
}
