/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_BITS_H
#define CARD_BASEBAND_BITS_H

#include "util.h"

/* The baseband keeps a bit in each u8, and a soft bit in each s8: above zero for a one. */
#define SOFT_MAX	127

#define SCRAMBLER_BITS	7
#define SCRAMBLER_PERIOD 127

void bits_from_word(u8 *bits, u64 word, unsigned int n);
u64 bits_to_word(const u8 *bits, unsigned int n);
void bits_from_octets(u8 *bits, const u8 *octets, size_t n_octets);
void bits_to_octets(u8 *octets, const u8 *bits, size_t n_octets);

u8 scrambler_start(u8 state);
void scramble(u8 *bits, size_t n, u8 start);

#endif
