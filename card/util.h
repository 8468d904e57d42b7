/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_UTIL_H
#define CARD_UTIL_H

#include <complex.h>
#include <float.h>

/* A stream of random numbers, so that one part's draws never shift another's. */
struct rng {
	u64 state;
};

enum rng_purpose {
	RNG_CHANNEL,
	RNG_RECEIVER,
	RNG_BACKOFF,
	RNG_OSCILLATOR,
};

void rng_init(struct rng *rng, u64 seed, enum rng_purpose purpose, u32 index);
u64 rng_next(struct rng *rng);
double rng_uniform(struct rng *rng);
double complex rng_gaussian(struct rng *rng);

void *zalloc(size_t size);
void *alloc_aligned(size_t alignment, size_t size);
u64 wall_ns(void);

static inline double from_db(double db)
{
	return exp(db * (M_LN10 / 10));
}

static inline double to_db(double ratio)
{
	return log(ratio + FLT_MIN) * (10 / M_LN10);
}

static inline double power_of(double complex z)
{
	return creal(z) * creal(z) + cimag(z) * cimag(z);
}

#endif
