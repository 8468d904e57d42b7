/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_SMOOTH_H
#define CARD_BASEBAND_SMOOTH_H

#include "layout.h"

double smooth(struct row *h, const struct layout *layout, double noise);

#endif
