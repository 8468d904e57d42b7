/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_SEQUENCES_H
#define CARD_BASEBAND_SEQUENCES_H

#include "firmware-if/phy.h"
#include "util.h"

int sequence_at(const char *sequence, int place);
int sequence_he_stf(unsigned int width, bool triggered, int k);
int sequence_he_ltf(unsigned int width, unsigned int ltf_size, int k);

#endif
