/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_ORDER_H
#define CARD_BASEBAND_ORDER_H

#include "phy/mode.h"
#include "util.h"

u32 *order_new(const struct mode *mode, size_t encoder_bits);

#endif
