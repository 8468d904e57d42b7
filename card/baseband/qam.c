// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Gray-coded constellations of unit power. An axis has its sign in the first bit,
 * and each further bit halves what is left of the range.
 */
#include "phy/tones.h"
#include "qam.h"
#include "vector.h"

/* The data tones of one stream; of one copy, in a legacy mode. */
unsigned int qam_tones(const struct mode *mode)
{
	if (mode->layout)
		return tones_data(mode->width, 0)->n;
	return mode_coded_bits(mode) / (mode_constellation_bits(mode) * mode->nss);
}

/* From a tone to the end of its subband, or of all tones if the mode has no subbands. */
struct run qam_run(const struct mode *mode, unsigned int stream, unsigned int tones,
		   unsigned int first)
{
	unsigned int subband = TUTTI_FW_SUBBANDS - 1;

	if (mode->layout == TUTTI_FW_LAYOUT_UNEQUAL && first < tones)
		subband = mode_subband_of(tones, first);
	return (struct run) {
		mode_stream_bits(mode, subband, stream), first,
		mode_subband_start(tones, subband + 1) - first,
	};
}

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

void qam_map(struct row *x, const u8 *coded, struct run run)
{
	unsigned int axis_bits = DIV_ROUND_UP(run.bits, 2);
	float unit = constellation_unit(run.bits);

	map_axis(x->re + run.first, coded, axis_bits, unit, run.n);
	if (run.bits > 1)
		map_axis(x->im + run.first, coded + axis_bits * run.n, axis_bits, unit, run.n);
	else
		memset(x->im + run.first, 0, run.n * sizeof(x->im[0]));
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
void qam_demap(s8 *soft, const struct row *z, const float *weight, struct run run)
{
	unsigned int axis_bits = DIV_ROUND_UP(run.bits, 2), at = run.first;
	float unit = constellation_unit(run.bits);

	demap_axis(soft, z->re + at, weight + at, axis_bits, unit, run.n);
	if (run.bits > 1)
		demap_axis(soft + axis_bits * run.n, z->im + at, weight + at, axis_bits, unit,
			   run.n);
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
		struct run run)
{
	unsigned int axis_bits = DIV_ROUND_UP(run.bits, 2), at = run.first;
	float unit = constellation_unit(run.bits);

	memset(doubt + at, 0, run.n * sizeof(*doubt));
	expect_axis(mean->re + at, doubt + at, z->re + at, sinr + at, axis_bits, unit, run.n);
	if (run.bits > 1)
		expect_axis(mean->im + at, doubt + at, z->im + at, sinr + at, axis_bits, unit,
			    run.n);
	else
		memset(mean->im + at, 0, run.n * sizeof(mean->im[0]));
}
