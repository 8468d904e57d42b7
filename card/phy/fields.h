/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_PHY_FIELDS_H
#define CARD_PHY_FIELDS_H

#include "sig.h"

#define LEGACY_PREAMBLE_US	20
#define TAIL_BITS		6
/* In the MCS fields of a PPDU that has SIG-X. */
#define MCS_OF_LAYOUTS		15
/* In the place of a layout. */
#define LAYOUT_OF_SLOTS		3

/* A signal field, whose subfields are taken and put in the order of transmission. */
struct bits {
	u64 value;
	unsigned int at;
};

static inline u32 take(struct bits *bits, unsigned int n)
{
	bits->at += n;
	return bits->value >> (bits->at - n) & (BIT(n) - 1);
}

static inline bool take_ones(struct bits *bits, unsigned int n)
{
	return take(bits, n) == BIT(n) - 1;
}

static inline void put(struct bits *bits, unsigned int n, u32 value)
{
	bits->value |= (value & (BIT(n) - 1)) << bits->at;
	bits->at += n;
}

static inline u8 crc_so_far(const struct bits *bits)
{
	return sig_crc(bits->value, bits->at);
}

/* HE sends only the first four bits of the CRC. */
static inline bool take_crc_and_tail(struct bits *bits, unsigned int crc_bits)
{
	u8 crc = crc_so_far(bits) & (BIT(crc_bits) - 1);

	return take(bits, crc_bits) == crc && !take(bits, TAIL_BITS);
}

u32 sig_write_l_sig(unsigned int rate, unsigned int length);
void sig_write_length(struct ppdu_user *user);
bool slot_read_sig_a(struct header *header);
bool slot_read_sig_x(struct header *header, u64 sig_x);

#endif
