// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The mean of a station's reports, which on a still channel has less of its noise.
 */
#include "blend.h"
#include "util.h"

static void blend_column(double complex v[], const double complex old[], unsigned int n,
			 double memory)
{
	double complex turn = 0;
	double power = FLT_MIN;

	/* A column's own phase means nothing. */
	for (unsigned int i = 0; i < n; i++)
		turn += conj(old[i]) * v[i];
	turn /= sqrt(power_of(turn) + FLT_MIN);

	for (unsigned int i = 0; i < n; i++) {
		v[i] = (1 - memory) * v[i] + memory * turn * old[i];
		power += power_of(v[i]);
	}
	for (unsigned int i = 0; i < n; i++)
		v[i] /= sqrt(power);
}

/* Give the old report, which may be NULL, a weight in the new one if the two are alike. */
void blend_reports(struct feedback *report, const struct feedback *old, double memory)
{
	const struct feedback_format *format = &report->format;

	if (!old || !memory || format->nc != 1 || old->format.nc != 1 ||
	    old->format.nr != format->nr || feedback_tones(&old->format) != feedback_tones(format))
		return;
	for (unsigned int t = 0; t < feedback_tones(format)->n; t++)
		blend_column(report->v + feedback_column(report, t, 0),
			     old->v + feedback_column(old, t, 0), format->nr, memory);
}
