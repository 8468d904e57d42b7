/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_CODING_H
#define CARD_BASEBAND_CODING_H

#include "bits.h"
#include "phy/ppdu.h"

/**
 * struct data_field - the size of one user's data field
 * @mode: its modulation
 * @n_sym: all its symbols
 * @ldpc_extra: the PPDU has LDPC's extra symbol, or in HE its extra segment
 * @length: octets of the PSDU; VHT and HE take it from the symbols instead
 * @pre_fec_factor: HE
 */
struct data_field {
	struct mode mode;
	unsigned int n_sym;
	bool ldpc_extra;
	u32 length;
	unsigned int pre_fec_factor;
};

/* In place of a coded bit, where its codeword could not be decoded. */
#define CODED_UNKNOWN	2

/*
 * Each encoder's coded bits are in one piece, for all the symbols. Streams that are coded
 * apart count as one encoder, and take turns within each symbol.
 */
static inline size_t coding_encoder_bits(const struct data_field *field)
{
	return (size_t)field->n_sym * mode_coded_bits(&field->mode) / mode_encoders(&field->mode);
}

u32 coding_psdu_length(const struct data_field *field);
u8 *coding_scramble(const struct data_field *field, u32 service, const u8 *psdu, u8 scrambler);
u8 *coding_encode(const struct data_field *field, const u8 *scrambled);
unsigned int coding_symbols_for(const struct data_field *field, u32 octets);
u32 coding_decode(const struct data_field *field, const s8 *soft, u8 *psdu, u32 octets);
size_t coding_decode_stream(const struct data_field *field, unsigned int stream, const s8 *soft,
			    u8 *bits, u8 *coded);
u32 coding_descramble(const struct data_field *field, u8 *bits, u8 *psdu, u32 octets);
void coding_encode_block(const struct mode *mode, const u8 *bits, size_t payload, u8 *coded,
			 size_t room);
void coding_decode_block(const struct mode *mode, const s8 *soft, size_t room, u8 *bits,
			 size_t payload);

#endif
