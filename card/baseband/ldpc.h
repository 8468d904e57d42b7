/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_LDPC_H
#define CARD_BASEBAND_LDPC_H

#include "bits.h"

#define LDPC_COLUMNS	24
#define LDPC_MAX_ROWS	12
#define LDPC_MAX_Z	81
#define LDPC_MAX_BITS	(LDPC_COLUMNS * LDPC_MAX_Z)
#define LDPC_ITERATIONS	12

/**
 * struct ldpc_code - a parity check matrix, in blocks of @z by @z
 * @z: a codeword has %LDPC_COLUMNS times as many bits
 * @rows: of blocks; as many of the last columns are parity
 * @shifts: in a block, check i has bit (i + shift) mod @z; -1 for an empty block
 */
struct ldpc_code {
	unsigned int z;
	unsigned int rows;
	const s8 (*shifts)[LDPC_COLUMNS];
};

static inline unsigned int ldpc_data_bits(const struct ldpc_code *code)
{
	return (LDPC_COLUMNS - code->rows) * code->z;
}

/* ldpc_codes.c */
struct ldpc_code ldpc_code_for(unsigned int word_bits, unsigned int rate);

/* ldpc.c */
void ldpc_encode(const struct ldpc_code *code, u8 *word);
bool ldpc_decode(const struct ldpc_code *code, const s8 *soft, u8 *data);

#endif
