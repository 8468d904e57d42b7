// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Samples through the air: multipath, another carrier and bandwidth, and noise.
 *
 * Each block is convolved in the frequency domain, with the ticks before and after
 * it that the channel reaches. Taking other bins then changes the centre and the rate.
 */
#include "baseband/fft.h"
#include "baseband/layout.h"
#include "propagate.h"
#include "vector.h"

#define WINDOW_TICKS	256
#define BEFORE_TICKS	48
#define NOISE_BATCH	256

/* A delay between two samples is a sinc, which is cut off this far from its peak. */
#define REACH(width)	max(6, 4 << (width))

struct path {
	const struct samples *in;
	struct samples *out;
	struct route route;
	/* By receiving antenna, sending antenna and bin of the input. */
	complex float *response;
	/* The frequency offset within a block. */
	complex float *turns;
};

static complex float *new_bins(size_t n)
{
	return alloc_aligned(FFT_ALIGN, n * sizeof(complex float));
}

static void add_tap(complex float *impulse, size_t size, double delay, int reach,
		    double complex gain)
{
	/* sin(pi x) only changes its sign from one sample to the next. */
	double sine = sin(M_PI * (delay - floor(delay))) / M_PI;

	if (!sine)
		impulse[lround(delay)] += gain;
	for (int j = 1 - reach; j <= reach && sine; j++) {
		long i = floor(delay) + j;
		double x = (i - delay) / (reach + 1), sinc = (j & 1 ? sine : -sine) / (i - delay);

		impulse[i & (size - 1)] += gain * sinc * (1 - x * x);
	}
}

/* The samples on both sides must outlast it. */
struct path *path_new(const struct samples *in, const struct taps *taps, const struct route *route,
		      struct samples *out)
{
	size_t size = WINDOW_TICKS << in->width, n = BLOCK_TICKS << out->width;
	double complex turn = 1, step = cexp(2 * M_PI * I * route->cfo_hz * TICK_NS /
					     (NSEC_PER_SEC << out->width));
	struct path *path = zalloc(sizeof(*path));

	alignas(FFT_ALIGN) complex float impulse[FFT_MAX];

	*path = (struct path) {
		in, out, *route, new_bins(out->chains * in->chains * size), new_bins(n),
	};
	for (unsigned int i = 0; i < out->chains * in->chains; i++) {
		memset(impulse, 0, size * sizeof(*impulse));
		for (unsigned int tap = 0; tap < taps->n; tap++)
			add_tap(impulse, size, (double)(taps->delay_ns[tap] << in->width) / TICK_NS,
				REACH(in->width),
				route->gain / size *
				taps->gain[tap][i / in->chains][i % in->chains]);
		fft_forward(size, impulse, path->response + i * size);
	}
	for (size_t i = 0; i < n; i++, turn *= step)
		path->turns[i] = turn;
	return path;
}

void path_free(struct path *path)
{
	free(path->response);
	free(path->turns);
	free(path);
}

/* sum += gain x y */
static __vectorised void add_products(complex float *sum, const complex float *x,
				      const complex float *y, complex float gain, size_t n)
{
	const float *a = (const float *)x, *b = (const float *)y;
	float gain_re = crealf(gain), gain_im = cimagf(gain), *out = (float *)sum;

#pragma omp simd
	for (size_t i = 0; i < 2 * n; i += 2) {
		float re = a[i] * b[i] - a[i + 1] * b[i + 1];
		float im = a[i] * b[i + 1] + a[i + 1] * b[i];

		out[i] += gain_re * re - gain_im * im;
		out[i + 1] += gain_re * im + gain_im * re;
	}
}

/* What falls outside the receiver's band is filtered away. */
static void retune(const struct path *path, const complex float *bins, complex float *own)
{
	long size = WINDOW_TICKS << path->in->width, own_size = WINDOW_TICKS << path->out->width;
	long shift = path->route.offset_mhz * WINDOW_TICKS / TICKS_PER_US;

	for (long k = -own_size / 2; k < own_size / 2; k++)
		own[k & (own_size - 1)] = k - shift >= -size / 2 && k - shift < size / 2 ?
					  bins[(k - shift) & (size - 1)] : 0;
}

void path_add_block(const struct path *path, size_t block)
{
	static alignas(FFT_ALIGN) complex float sent[TUTTI_FW_MAX_ANTENNAS][FFT_MAX];
	static alignas(FFT_ALIGN) complex float bins[FFT_MAX], own[FFT_MAX], window[FFT_MAX];
	const struct samples *in = path->in, *out = path->out;
	long tick = block * BLOCK_TICKS - BEFORE_TICKS - path->route.delay_ticks;
	size_t size = WINDOW_TICKS << in->width, at = block * BLOCK_TICKS << out->width;
	bool same_band = in->width == out->width && !path->route.offset_mhz;
	double turns = (double)path->route.offset_mhz * tick / TICKS_PER_US +
		       path->route.cfo_hz * block * BLOCK_TICKS * TICK_NS / NSEC_PER_SEC;

	if (at >= out->n || tick <= -WINDOW_TICKS || tick >= (long)(in->n >> in->width))
		return;
	for (unsigned int tx = 0; tx < in->chains; tx++) {
		samples_read(in, tx, tick * (1 << in->width), size, window);
		fft_forward(size, window, sent[tx]);
	}
	for (unsigned int rx = 0; rx < out->chains; rx++) {
		memset(bins, 0, size * sizeof(*bins));
		for (unsigned int tx = 0; tx < in->chains; tx++)
			add_products(bins, sent[tx], path->response + (rx * in->chains + tx) * size,
				     1, size);
		if (!same_band)
			retune(path, bins, own);
		fft_inverse(WINDOW_TICKS << out->width, same_band ? bins : own, window);
		add_products(out->chain[rx] + at, window + (BEFORE_TICKS << out->width),
			     path->turns, cexp(2 * M_PI * I * turns),
			     min_t(size_t, out->n - at, BLOCK_TICKS << out->width));
	}
}

/* The noise in a sample that leaves each tone of a signal of unit power with this SNR. */
double noise_for_snr(double snr, bool legacy, unsigned int width)
{
	return (BODY_TICKS << width) / (layout_of(legacy, width)->n * snr);
}

/* On a range of samples. The interferer may be NULL. */
void noise_add(struct samples *out, size_t from, size_t to, double power,
	       const struct interferer *interferer, struct rng *rng)
{
	double re[NOISE_BATCH], im[NOISE_BATCH];

	for (size_t n; from < min(to, out->n); from += n) {
		n = min_t(size_t, min(to, out->n) - from, NOISE_BATCH);
		for (unsigned int a = 0; a < out->chains; a++) {
			vector_gaussians(rng, power, re, im, n);
			for (size_t i = 0; i < n; i++)
				out->chain[a][from + i] += CMPLXF(re[i], im[i]);
		}
		if (!interferer || !interferer->power)
			continue;
		vector_gaussians(rng, power * interferer->power, re, im, n);
		for (unsigned int a = 0; a < out->chains; a++) {
			double complex phase = interferer_phase(interferer, a);

			for (size_t i = 0; i < n; i++)
				out->chain[a][from + i] += phase * CMPLX(re[i], im[i]);
		}
	}
}
