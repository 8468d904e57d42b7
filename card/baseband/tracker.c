// SPDX-License-Identifier: GPL-2.0-or-later
#include "tracker.h"

void tracker_init(struct tracker *tracker, double rate_variance, double wander)
{
	*tracker = (struct tracker) { .wander = wander };
	tracker->p[TRACKED_RATE][TRACKED_RATE] = rate_variance;
}

/* A new channel estimate has taken in whatever the value had wrong. */
void tracker_rebase(struct tracker *tracker, double bias_variance)
{
	double rate_variance = tracker->p[TRACKED_RATE][TRACKED_RATE];

	memset(tracker->p, 0, sizeof(tracker->p));
	tracker->p[TRACKED_RATE][TRACKED_RATE] = rate_variance;
	tracker->p[TRACKED_BIAS][TRACKED_BIAS] = bias_variance;
	tracker->x[TRACKED_BIAS] = 0;
}

void tracker_advance(struct tracker *tracker, int ticks)
{
	tracker->x[TRACKED] += ticks * tracker->x[TRACKED_RATE];
	for (int i = 0; i < 3; i++)
		tracker->p[TRACKED][i] += ticks * tracker->p[TRACKED_RATE][i];
	for (int i = 0; i < 3; i++)
		tracker->p[i][TRACKED] += ticks * tracker->p[i][TRACKED_RATE];
	tracker->p[TRACKED][TRACKED] += abs(ticks) * tracker->wander;
}

/* beyond is what was measured once the value and the bias had been taken out. */
void tracker_update(struct tracker *tracker, double beyond, double variance)
{
	double shared[3];

	for (int i = 0; i < 3; i++)
		shared[i] = tracker->p[i][TRACKED] + tracker->p[i][TRACKED_BIAS];
	variance += shared[TRACKED] + shared[TRACKED_BIAS];
	for (int i = 0; i < 3; i++) {
		tracker->x[i] += shared[i] / variance * beyond;
		for (int j = 0; j < 3; j++)
			tracker->p[i][j] -= shared[i] * shared[j] / variance;
	}
}
