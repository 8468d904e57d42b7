/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_PHY_SPECTRUM_H
#define CARD_PHY_SPECTRUM_H

#include <stdalign.h>

#include "tones.h"

#define SPECTRUM_ALIGN	64
#define SPECTRUM_ROOM	ALIGN(MAX_TONES, SPECTRUM_ALIGN / sizeof(double))

/* A number for each tone, laid out for vector instructions. */
struct spectrum {
	alignas(SPECTRUM_ALIGN) double re[SPECTRUM_ROOM];
	double im[SPECTRUM_ROOM];
};

static inline double complex spectrum_get(const struct spectrum *x, unsigned int tone)
{
	return CMPLX(x->re[tone], x->im[tone]);
}

static inline void spectrum_set(struct spectrum *x, unsigned int tone, double complex value)
{
	x->re[tone] = creal(value);
	x->im[tone] = cimag(value);
}

/* Each acts on the first n tones. */
void spectrum_clear(struct spectrum *x, size_t n);
void spectrum_scale(struct spectrum *out, const struct spectrum *x, const double *gain, size_t n);
void spectrum_multiply(struct spectrum *x, const struct spectrum *y, size_t n);
void spectrum_add_scaled(struct spectrum *sum, const struct spectrum *x, double complex gain,
			 size_t n);
void spectrum_add_product(struct spectrum *sum, const struct spectrum *x, const struct spectrum *y,
			  size_t n);
void spectrum_add_inner(struct spectrum *sum, const struct spectrum *x, const struct spectrum *y,
			size_t n);
void spectrum_add_power(double *sum, const struct spectrum *x, size_t n);

void spectrum_delay(struct spectrum *out, const struct tones *tones, int delay_ns);
const struct spectrum *spectrum_of_delay(const struct tones *tones, int delay_ns);

#endif
