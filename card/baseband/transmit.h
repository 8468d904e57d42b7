/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_TRANSMIT_H
#define CARD_BASEBAND_TRANSMIT_H

#include "field.h"
#include "phy/ppdu.h"
#include "samples.h"

struct data_field transmit_field(const struct ppdu *ppdu, unsigned int user);
struct samples *transmit_psdus(const struct ppdu *ppdu, const u8 *const *psdus, u8 scrambler);
struct samples *transmit_frames(const struct ppdu *ppdu, u8 scrambler);

#endif
