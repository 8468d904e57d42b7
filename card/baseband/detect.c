// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Find a preamble: the short training field by its period, and then the long one by
 * its shape, in whichever 20 MHz channels hold a copy.
 */
#include "detect.h"
#include "fft.h"
#include "field.h"
#include "vector.h"

#define PERIOD_TICKS	16
/* Each is compared with the next, and the field has ten. */
#define PERIODS		8
/* From where the field first shows to where it fills the window, and some more. */
#define RISE_PERIODS	12
/* Noise passes this once in a thousand periods. */
#define SIGNIFICANCE	7

#define LTF_TICKS	(L_SIG_AT - L_LTF_AT)
#define WINDOW_TICKS	256
#define LAGS		(WINDOW_TICKS - LTF_TICKS + 1)
/* Paths and cyclic shifts spread the field's energy over about so many lags. */
#define SPREAD_TICKS	10
/* The share of the energy that must be the field's. Noise gives 0.06, and -3 dB gives 0.37. */
#define LEAST_MATCH	0.25
#define FIRST_PATH_TICKS 6

/* A period's likeness to the next, and its energy, both without any constant offset. */
struct period {
	double complex product;
	double energy;
};

static __vectorised struct period measure_chain(const complex float *x, size_t n)
{
	float re = 0, im = 0, energy = 0, sum_re = 0, sum_im = 0, next_re = 0, next_im = 0;
	const float *a = (const float *)x, *b = (const float *)(x + n);
	double complex sum, next;

#pragma omp simd reduction(add : re, im, energy, sum_re, sum_im, next_re, next_im)
	for (size_t i = 0; i < 2 * n; i += 2) {
		re += a[i] * b[i] + a[i + 1] * b[i + 1];
		im += a[i] * b[i + 1] - a[i + 1] * b[i];
		energy += a[i] * a[i] + a[i + 1] * a[i + 1] + b[i] * b[i] + b[i + 1] * b[i + 1];
		sum_re += a[i];
		sum_im += a[i + 1];
		next_re += b[i];
		next_im += b[i + 1];
	}
	sum = CMPLX(sum_re, sum_im);
	next = CMPLX(next_re, next_im);
	return (struct period) {
		CMPLX(re, im) - conj(sum) * next / n,
		(energy - (power_of(sum) + power_of(next)) / n) / 2,
	};
}

static struct period measure(const struct samples *in, long at)
{
	size_t n = PERIOD_TICKS << in->width;
	struct period all = {};

	for (unsigned int c = 0; c < in->chains && at + 2 * n <= in->n; c++) {
		struct period one = measure_chain(in->chain[c] + at, n);

		all.product += one.product;
		all.energy += one.energy;
	}
	return all;
}

/* Where the samples repeat best, soon after they first do. */
static bool find_repeats(const struct samples *in, long from, long until, struct detection *found)
{
	long step = PERIOD_TICKS << in->width, count = PERIODS * step * in->chains;
	struct period ring[PERIODS];
	double best = 0;

	for (int i = 0; i < PERIODS - 1; i++)
		ring[i] = measure(in, from + i * step);
	for (long at = from, i = PERIODS - 1; at < until; at += step, i++) {
		struct period sum = {};
		double likeness;

		ring[i % PERIODS] = measure(in, at + (PERIODS - 1) * step);
		for (int p = 0; p < PERIODS; p++) {
			sum.product += ring[p].product;
			sum.energy += ring[p].energy;
		}
		likeness = sum.energy > 0 ? power_of(sum.product) / (sum.energy * sum.energy) : 0;
		if (likeness * count < SIGNIFICANCE || likeness * sum.energy <= best)
			continue;
		if (!best)
			until = at + RISE_PERIODS * step;
		best = likeness * sum.energy;
		*found = (struct detection) { at, carg(sum.product) / step };
	}
	return best;
}

/* The transform of the long training field in an empty window, for unit energy. */
static const complex float *ltf_spectrum(void)
{
	static alignas(FFT_ALIGN) complex float field[WINDOW_TICKS], spectrum[WINDOW_TICKS];
	const struct layout *layout = layout_of(true, TUTTI_FW_WIDTH_20);
	static bool known;

	if (known)
		return spectrum;
	for (int i = 0; i < LTF_TICKS; i++)
		for (unsigned int t = 0; t < layout->n; t++)
			field[i] += layout->ltf[t] / sqrt(layout->n * LTF_TICKS) *
				    cexp(2 * M_PI * I * layout->k[t] * (i - 2 * GUARD_TICKS) /
					 BODY_TICKS);
	fft_forward(WINDOW_TICKS, field, spectrum);
	known = true;
	return spectrum;
}

/* For one 20 MHz channel, over all antennas. */
struct profile {
	double power[LAGS];
	double energy;
};

static void correlate(const complex float *bins, size_t size, int centre, struct profile *profile)
{
	alignas(FFT_ALIGN) complex float product[WINDOW_TICKS], lags[WINDOW_TICKS];
	const complex float *ltf = ltf_spectrum();

	for (int k = -WINDOW_TICKS / 2; k < WINDOW_TICKS / 2; k++) {
		complex float bin = bins[(centre + k) & (size - 1)];

		product[k & (WINDOW_TICKS - 1)] = bin * conjf(ltf[k & (WINDOW_TICKS - 1)]);
		profile->energy += power_of(bin) * LTF_TICKS;
	}
	fft_inverse(WINDOW_TICKS, product, lags);
	for (int lag = 0; lag < LAGS; lag++)
		profile->power[lag] += power_of(lags[lag]);
}

static double gathered(const double *power, int first)
{
	return vector_sum(power + first, SPREAD_TICKS);
}

/* The first path that has a quarter of the strongest one's power; -1 without a field. */
static int first_path(const struct profile *profiles, unsigned int channels)
{
	double power[LAGS] = {};
	int window = 0, peak, first;
	bool matches = false;

	for (unsigned int c = 0; c < channels; c++)
		for (int lag = 0; lag < LAGS; lag++)
			power[lag] += profiles[c].power[lag];
	for (int lag = 1; lag + SPREAD_TICKS <= LAGS; lag++)
		if (gathered(power, lag) > gathered(power, window))
			window = lag;
	for (unsigned int c = 0; c < channels; c++)
		matches |= gathered(profiles[c].power, window) > LEAST_MATCH * profiles[c].energy;

	peak = window;
	for (int lag = window; lag < window + SPREAD_TICKS; lag++)
		if (power[lag] > power[peak])
			peak = lag;
	first = max(peak - FIRST_PATH_TICKS, 0);
	while (4 * power[first] < power[peak])
		first++;
	return matches ? first : -1;
}

static bool find_ltf(const struct samples *in, struct detection *found)
{
	alignas(FFT_ALIGN) complex float window[FFT_MAX], bins[FFT_MAX];
	long from = found->start + ((L_LTF_AT - LAGS / 2) << in->width);
	struct profile profiles[MAX_CHANNELS] = {};
	size_t size = WINDOW_TICKS << in->width;
	int channels = 1 << in->width, lag;

	for (unsigned int a = 0; a < in->chains; a++) {
		double complex turn = 1, step = cexp(-I * found->cfo);

		samples_read(in, a, from, size, window);
		for (size_t i = 0; i < size; i++, turn *= step)
			window[i] *= turn;
		fft_forward(size, window, bins);
		for (int c = 0; c < channels; c++)
			correlate(bins, size, (2 * c + 1 - channels) * WINDOW_TICKS / 2,
				  &profiles[c]);
	}
	lag = first_path(profiles, channels);
	found->start += (lag - LAGS / 2) * channels;
	return lag >= 0;
}

/**
 * detect() - find the next preamble
 * @in: the samples
 * @from: where to begin; gets where to go on if the preamble leads to nothing
 * @until: where to give up
 * @found: the result
 *
 * Return: whether there is one.
 */
bool detect(const struct samples *in, long *from, long until, struct detection *found)
{
	while (find_repeats(in, *from, until, found)) {
		*from = found->start + (PERIOD_TICKS << in->width);
		if (find_ltf(in, found))
			return true;
	}
	*from = max(*from, until);
	return false;
}
