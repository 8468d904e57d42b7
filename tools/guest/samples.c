// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Percentiles of measured times.
 */
#include "guest.h"

void samples_add(struct samples *samples, u64 ns)
{
	samples->ms = reallocarray(samples->ms, samples->n + 1, sizeof(*samples->ms));
	if (!samples->ms)
		die(1, "out of memory");
	samples->ms[samples->n++] = (double)ns / NSEC_PER_MSEC;
}

static int compare(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

/* By nearest rank; NAN if there is no sample. */
double samples_percentile(struct samples *samples, unsigned int percent)
{
	if (!samples->n)
		return NAN;
	qsort(samples->ms, samples->n, sizeof(*samples->ms), compare);
	return samples->ms[DIV_ROUND_UP(samples->n * percent, 100) - 1];
}
