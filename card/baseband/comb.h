/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_COMB_H
#define CARD_BASEBAND_COMB_H

#include "layout.h"

const struct comb *comb_of(const struct layout *layout, bool pilots, float legacy_noise);
double comb_power(const struct comb *comb, const struct row *h, unsigned int *tones);
double comb_fill(const struct comb *comb, struct row *h, double noise);

#endif
