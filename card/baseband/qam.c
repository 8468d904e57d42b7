// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Gray-coded constellations of unit power. An axis has its sign in the first bit,
 * and each further bit halves what is left of the range.
 */
#include "phy/mode.h"
#include "qam.h"
#include "vector.h"

static __vectorised void map_axis(float *x, const u8 *coded, unsigned int bits, float unit,
				  size_t n)
{
#pragma omp simd
	for (size_t t = 0; t < n; t++)
		x[t] = unit;
	for (unsigned int b = bits - 1; b; b--) {
		float middle = unit * (1 << (bits - b));

#pragma omp simd
		for (size_t t = 0; t < n; t++)
			x[t] = middle - x[t] * (2 * coded[b * n + t] - 1);
	}
#pragma omp simd
	for (size_t t = 0; t < n; t++)
		x[t] *= 2 * coded[t] - 1;
}

void qam_map(struct row *x, const u8 *coded, unsigned int bits, size_t n)
{
	unsigned int axis_bits = DIV_ROUND_UP(bits, 2);

	map_axis(x->re, coded, axis_bits, constellation_unit(bits), n);
	if (bits > 1)
		map_axis(x->im, coded + axis_bits * n, axis_bits, constellation_unit(bits), n);
	else
		memset(x->im, 0, n * sizeof(x->im[0]));
}

static __vectorised void demap_axis(s8 *soft, const float *z, const float *weight,
				    unsigned int bits, float unit, size_t n)
{
	float distance[ROW_TONES];

	memcpy(distance, z, n * sizeof(*z));
	for (unsigned int b = 0; b < bits; b++, soft += n) {
		float middle = unit * (1 << (bits - 1 - b));

#pragma omp simd
		for (size_t t = 0; t < n; t++) {
			soft[t] = (int)vector_round(vector_limit(weight[t] * distance[t],
								 SOFT_MAX));
			distance[t] = middle - fabsf(distance[t]);
		}
	}
}

/* A soft bit is the distance to the nearest point at which it changes, times the tone's weight. */
void qam_demap(s8 *soft, const struct row *z, const float *weight, unsigned int bits, size_t n)
{
	unsigned int axis_bits = DIV_ROUND_UP(bits, 2);

	demap_axis(soft, z->re, weight, axis_bits, constellation_unit(bits), n);
	if (bits > 1)
		demap_axis(soft + axis_bits * n, z->im, weight, axis_bits, constellation_unit(bits),
			   n);
}

static __vectorised void expect_axis(float *mean, float *doubt, const float *z, const float *sinr,
				     unsigned int bits, float unit, size_t n)
{
	float last = (1 << (bits - 1)) - 1, step = 2 * unit, per_step = 1 / step;

#pragma omp simd
	for (size_t t = 0; t < n; t++) {
		float between = step * vector_round(vector_limit(z[t] * per_step, last));
		float x = vector_limit(step * sinr[t] * (z[t] - between), 3);
		/* Within 0.024 of tanh(x). */
		float lean = x * (27 + x * x) / (27 + 9 * x * x);

		mean[t] = between + unit * lean;
		doubt[t] += unit * unit * (1 - lean * lean);
	}
}

/* The mean and variance of what was sent, from the two nearest levels of each axis. */
void qam_expect(struct row *mean, float *doubt, const struct row *z, const float *sinr,
		unsigned int bits, size_t n)
{
	unsigned int axis_bits = DIV_ROUND_UP(bits, 2);

	memset(doubt, 0, n * sizeof(*doubt));
	expect_axis(mean->re, doubt, z->re, sinr, axis_bits, constellation_unit(bits), n);
	if (bits > 1)
		expect_axis(mean->im, doubt, z->im, sinr, axis_bits, constellation_unit(bits), n);
	else
		memset(mean->im, 0, n * sizeof(mean->im[0]));
}
