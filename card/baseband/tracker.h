/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_TRACKER_H
#define CARD_BASEBAND_TRACKER_H

#include "util.h"

/**
 * struct tracker - a Kalman filter for something that drifts, and that pilots show
 * @x: its value; its change in a tick; and the error of every measurement alike,
 *	which comes of the noise in the pilots' channel estimate
 * @p: the covariance of @x
 * @wander: the variance that the value gains in a tick
 */
struct tracker {
	double x[3];
	double p[3][3];
	double wander;
};

enum { TRACKED, TRACKED_RATE, TRACKED_BIAS };

void tracker_init(struct tracker *tracker, double rate_variance, double wander);
void tracker_rebase(struct tracker *tracker, double bias_variance);
void tracker_advance(struct tracker *tracker, int ticks);
void tracker_update(struct tracker *tracker, double beyond, double variance);

#endif
