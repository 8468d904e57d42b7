/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_PHY_ALLOCATION_H
#define CARD_PHY_ALLOCATION_H

#include "firmware-if/phy.h"
#include "util.h"

#define WIDE_POSITIONS		8
#define WIDE_WORD_BITS		16
#define MU_USER_STREAMS		4

enum stream_code {
	CODE_FIXED,
	CODE_UNARY_WHOLE,
	CODE_UNARY_SHORT,
	CODE_UNARY_CUT,
	CODE_UNARY_ZEROS,
	CODE_UNARY_ONES,
	CODE_RANK,
	CODE_DESCENDING,
	CODE_ASCENDING,
	CODE_PRESET,
	STREAM_CODES,
};

/* The streams at each position of a wide group. False for an invalid word or an unknown code. */
bool allocation_read(unsigned int code, u16 word, u8 nsts[WIDE_POSITIONS]);
/* A subband's coded bits by stream, from its index in SIG-X. */
bool allocation_read_loading(unsigned int index, unsigned int streams, u8 *bits);

#endif
