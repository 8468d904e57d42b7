/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_VECTOR_H
#define CARD_VECTOR_H

#include "util.h"

/* The function is compiled for each of these, and the loader picks the CPU's best. */
#define __vectorised __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))

/* math.h admits to its vector forms only under -ffast-math. */
#define __in_libmvec __attribute__((simd("notinbranch")))

__in_libmvec double cos(double x);
__in_libmvec double exp(double x);
__in_libmvec double log(double x);
__in_libmvec double sin(double x);
__in_libmvec float cosf(float x);
__in_libmvec float sinf(float x);

/* The same as +, which checkpatch cannot read in a pragma. */
#pragma omp declare reduction(add : float : omp_out += omp_in)

#define VECTOR_LANES	4

/* The compiler may not reorder a sum by itself. */
static inline double vector_sum(const double *x, size_t n)
{
	double lanes[VECTOR_LANES] = {};
	size_t whole = n - n % VECTOR_LANES;

	for (size_t at = 0; at < whole; at += VECTOR_LANES)
		for (size_t i = 0; i < VECTOR_LANES; i++)
			lanes[i] += x[at + i];
	for (size_t i = 0; i < n % VECTOR_LANES; i++)
		lanes[i] += x[whole + i];
	return (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
}

/* Unlike fminf() and rintf(), these become vector instructions on every x86-64. */
static inline float vector_limit(float x, float most)
{
	return copysignf(fabsf(x) < most ? fabsf(x) : most, x);
}

/* Up to 2^22. The sum has no room for a fraction. */
static inline float vector_round(float x)
{
	const float whole = 3 << 22;

	return x + whole - whole;
}

void vector_to_db(double *db, const double *ratio, unsigned int n);
void vector_from_db(double *ratio, const double *db, unsigned int n);
void vector_phasors(double *re, double *im, const double *turns, unsigned int n);
void vector_gaussians(struct rng *rng, double power, double *re, double *im, unsigned int n);

#endif
