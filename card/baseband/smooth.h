/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_SMOOTH_H
#define CARD_BASEBAND_SMOOTH_H

#include "layout.h"

struct smoother *smoother_new(const float *k, const float *noise, unsigned int n);
double smoother_run(const struct smoother *smoother, struct row *h, double noise, float *turn);
double smooth(struct row *h, const struct layout *layout, double noise);

#endif
