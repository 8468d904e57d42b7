// SPDX-License-Identifier: GPL-2.0-or-later
#include <err.h>
#include <time.h>

#include "util.h"

/* SplitMix64: the same sequence on every libc, from any seed. */
u64 rng_next(struct rng *rng)
{
	u64 z = rng->state += 0x9e3779b97f4a7c15ULL;

	z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9ULL;
	z = (z ^ z >> 27) * 0x94d049bb133111ebULL;
	return z ^ z >> 31;
}

void rng_init(struct rng *rng, u64 seed, enum rng_purpose purpose, u32 index)
{
	rng->state = seed;
	rng->state = rng_next(rng) ^ ((u64)purpose << 32 | index);
	rng->state = rng_next(rng);
}

/* Strictly between 0 and 1. */
double rng_uniform(struct rng *rng)
{
	return ((rng_next(rng) >> 12) + 0.5) * DBL_EPSILON;
}

/* Circularly symmetric, with unit power. */
double complex rng_gaussian(struct rng *rng)
{
	double amplitude = sqrt(-log(rng_uniform(rng)));

	return amplitude * cexp(2 * M_PI * I * rng_uniform(rng));
}

void *zalloc(size_t size)
{
	void *p = calloc(1, size ?: 1);

	if (!p)
		err(1, "cannot allocate %zu bytes", size);
	return p;
}

/* Not cleared. */
void *alloc_aligned(size_t alignment, size_t size)
{
	void *p;

	if (posix_memalign(&p, alignment, size))
		errx(1, "cannot allocate %zu bytes", size);
	return p;
}

u64 wall_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * NSEC_PER_SEC + now.tv_nsec;
}
