// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Complex arithmetic on all tones at once.
 */
#include "spectrum.h"
#include "vector.h"

#define SYMBOL_NS	3200

void spectrum_clear(struct spectrum *x, size_t n)
{
	memset(x->re, 0, n * sizeof(x->re[0]));
	memset(x->im, 0, n * sizeof(x->im[0]));
}

/* out = gain x */
__vectorised void spectrum_scale(struct spectrum *out, const struct spectrum *x, const double *gain,
				 size_t n)
{
#pragma omp simd
	for (size_t t = 0; t < n; t++) {
		out->re[t] = gain[t] * x->re[t];
		out->im[t] = gain[t] * x->im[t];
	}
}

/* x *= y */
__vectorised void spectrum_multiply(struct spectrum *x, const struct spectrum *y, size_t n)
{
#pragma omp simd
	for (size_t t = 0; t < n; t++) {
		double re = x->re[t] * y->re[t] - x->im[t] * y->im[t];

		x->im[t] = x->re[t] * y->im[t] + x->im[t] * y->re[t];
		x->re[t] = re;
	}
}

/* sum += gain x */
__vectorised void spectrum_add_scaled(struct spectrum *sum, const struct spectrum *x,
				      double complex gain, size_t n)
{
	double re = creal(gain), im = cimag(gain);

#pragma omp simd
	for (size_t t = 0; t < n; t++) {
		sum->re[t] += re * x->re[t] - im * x->im[t];
		sum->im[t] += re * x->im[t] + im * x->re[t];
	}
}

/* sum += x y */
__vectorised void spectrum_add_product(struct spectrum *sum, const struct spectrum *x,
				       const struct spectrum *y, size_t n)
{
#pragma omp simd
	for (size_t t = 0; t < n; t++) {
		sum->re[t] += x->re[t] * y->re[t] - x->im[t] * y->im[t];
		sum->im[t] += x->re[t] * y->im[t] + x->im[t] * y->re[t];
	}
}

/* sum += conj(x) y */
__vectorised void spectrum_add_inner(struct spectrum *sum, const struct spectrum *x,
				     const struct spectrum *y, size_t n)
{
#pragma omp simd
	for (size_t t = 0; t < n; t++) {
		sum->re[t] += x->re[t] * y->re[t] + x->im[t] * y->im[t];
		sum->im[t] += x->re[t] * y->im[t] - x->im[t] * y->re[t];
	}
}

/* sum += |x|^2 */
__vectorised void spectrum_add_power(double *sum, const struct spectrum *x, size_t n)
{
#pragma omp simd
	for (size_t t = 0; t < n; t++)
		sum[t] += x->re[t] * x->re[t] + x->im[t] * x->im[t];
}

static int period_ns(const struct tones *tones)
{
	return tones->he ? 4 * SYMBOL_NS : SYMBOL_NS;
}

/* What a delay or a cyclic shift does. */
void spectrum_delay(struct spectrum *out, const struct tones *tones, int delay_ns)
{
	int period = period_ns(tones);
	double turns[MAX_TONES];

	for (unsigned int t = 0; t < tones->n; t++)
		turns[t] = (double)(-tones->k[t] * delay_ns % period) / period;
	vector_phasors(out->re, out->im, turns, tones->n);
}

/* The same, kept for good. So tones must be static, and the delays few. */
const struct spectrum *spectrum_of_delay(const struct tones *tones, int delay_ns)
{
	static struct delay {
		struct spectrum spectrum;
		const struct tones *tones;
		int ns;
		struct delay *next;
	} *known[SYMBOL_NS];
	int period = period_ns(tones), ns = (delay_ns % period + period) % period;
	struct delay *delay, **first = &known[ns % SYMBOL_NS];

	for (delay = *first; delay; delay = delay->next)
		if (delay->tones == tones && delay->ns == ns)
			return &delay->spectrum;

	delay = alloc_aligned(SPECTRUM_ALIGN, sizeof(*delay));
	delay->tones = tones;
	delay->ns = ns;
	delay->next = *first;
	*first = delay;
	spectrum_delay(&delay->spectrum, tones, ns);
	return &delay->spectrum;
}
