/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_AIR_UNCOVER_H
#define CARD_AIR_UNCOVER_H

#include "phy/slot.h"

struct uncovering *uncover_new(const struct slot *slot, const double *snrs, double error);
double uncover_sinr(struct uncovering *uncovering, const struct circuit *circuit, unsigned int i);
void uncover_free(struct uncovering *uncovering);
double uncover_typical_db(const struct slot_shape *shape, const double *snrs);

#endif
