/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_BCC_H
#define CARD_BASEBAND_BCC_H

#include "bits.h"

#define BCC_TAIL_BITS	6
#define BCC_STATES	64
/* 133 and 171 octal, for a register whose newest bit is its lowest. */
#define BCC_TAPS_A	0x6d
#define BCC_TAPS_B	0x4f

#define RATE_HALF	6

/* bcc.c. Code rates are in twelfths, and n counts data bits. */
void bcc_encode(u8 *coded, const u8 *data, size_t stride, size_t n, unsigned int rate);
void bcc_decode(u8 *data, size_t stride, const s8 *soft, size_t n, unsigned int rate, bool tailed);

/* viterbi.c. pairs has two soft bits for each data bit. */
void viterbi(u8 *data, size_t stride, const s8 *pairs, size_t n, bool tailed);
void viterbi_plain(u8 *data, size_t stride, const s8 *pairs, size_t n, bool tailed);

#endif
