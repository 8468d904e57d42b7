// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * One LDPC codeword: the encoder, and a layered min-sum decoder.
 */
#include <stdalign.h>

#include "ldpc.h"
#include "vector.h"

#define LANES		16
#define Z_ROOM		ALIGN(LDPC_MAX_Z, LANES)
#define MAX_BLOCKS	88
/* Keeps the sum of a bit's twelve checks within 16 bits. */
#define MAX_MESSAGE	2047
/* Room for the rounding of messages. */
#define SOFT_SHIFT	2

static __vectorised void add_shifted(u8 *sum, const u8 *block, size_t z, size_t shift)
{
#pragma omp simd
	for (size_t i = 0; i < z - shift; i++)
		sum[i] ^= block[i + shift];
#pragma omp simd
	for (size_t i = 0; i < shift; i++)
		sum[z - shift + i] ^= block[i];
}

/*
 * Append the parity to the data in word. The first parity column's blocks add up to
 * the identity and the others' to zero, so the sum of all rows gives that column.
 * Each row then gives the next.
 */
void ldpc_encode(const struct ldpc_code *code, u8 *word)
{
	unsigned int z = code->z, first = LDPC_COLUMNS - code->rows;
	u8 sums[LDPC_MAX_ROWS][LDPC_MAX_Z] = {}, *parity = word + first * z;

	memset(parity, 0, z);
	for (unsigned int row = 0; row < code->rows; row++) {
		for (unsigned int col = 0; col < first; col++)
			if (code->shifts[row][col] >= 0)
				add_shifted(sums[row], word + col * z, z, code->shifts[row][col]);
		add_shifted(parity, sums[row], z, 0);
	}

	for (unsigned int row = 0; row + 1 < code->rows; row++) {
		if (code->shifts[row][first] >= 0)
			add_shifted(sums[row], parity, z, code->shifts[row][first]);
		memcpy(parity + (row + 1) * z, sums[row], z);
		add_shifted(sums[row + 1], sums[row], z, 0);
	}
}

/*
 * Beliefs and messages are above zero for a zero. A column is kept twice in a row,
 * turned as its last row left it, so that any turn of it is one stretch of memory.
 */
struct decoder {
	alignas(64) s16 messages[MAX_BLOCKS][Z_ROOM];
	s16 beliefs[LDPC_COLUMNS][2 * Z_ROOM];
	u8 turns[LDPC_COLUMNS];
};

/* What a row's checks gather of their bits. Parities are in the sign bit. */
struct checks {
	alignas(64) s16 least[Z_ROOM];
	s16 second[Z_ROOM];
	s16 parity[Z_ROOM];
	s16 unsettled[Z_ROOM];
};

static inline const s16 *turned(const struct decoder *decoder, unsigned int z, unsigned int col,
				unsigned int shift)
{
	unsigned int turn = decoder->turns[col];

	return decoder->beliefs[col] + (shift < turn ? shift + z : shift) - turn;
}

/* A message makes way for what the bit believes without it. */
static __always_inline void gather(struct checks *checks, const s16 *beliefs, s16 *messages,
				   size_t lanes)
{
#pragma omp simd
	for (size_t i = 0; i < lanes; i++) {
		s16 own = beliefs[i] - messages[i], size = abs(own);
		s16 least = checks->least[i], larger = size > least ? size : least;

		messages[i] = own;
		checks->second[i] = larger < checks->second[i] ? larger : checks->second[i];
		checks->least[i] = size < least ? size : least;
		checks->parity[i] ^= own;
		checks->unsettled[i] ^= beliefs[i];
	}
}

static __always_inline void answer(struct checks *checks, const s16 *before, s16 *after,
				   s16 *messages, size_t lanes)
{
#pragma omp simd
	for (size_t i = 0; i < lanes; i++) {
		s16 own = messages[i], least = checks->least[i], second = checks->second[i];
		s16 size = (s16)abs(own) == least ? second : least;

		/* The minimum overstates what the other bits know. */
		size -= (s16)(size >> 3) + (s16)(size >> 4);
		messages[i] = (s16)(checks->parity[i] ^ own) < 0 ? -size : size;
		after[i] = own + messages[i];
		checks->unsettled[i] |= after[i] ^ before[i];
	}
}

/* Returns whether the row's checks held already, and still do. */
static __always_inline bool update_row(struct decoder *decoder, const s8 *shifts, unsigned int z,
				       unsigned int *block, size_t lanes)
{
	unsigned int first = *block;
	struct checks checks;
	s16 unsettled = 0;

#pragma omp simd
	for (size_t i = 0; i < lanes; i++) {
		checks.least[i] = MAX_MESSAGE;
		checks.second[i] = MAX_MESSAGE;
		checks.parity[i] = 0;
		checks.unsettled[i] = 0;
	}
	for (unsigned int col = 0; col < LDPC_COLUMNS; col++)
		if (shifts[col] >= 0)
			gather(&checks, turned(decoder, z, col, shifts[col]),
			       decoder->messages[(*block)++], lanes);

	for (unsigned int col = 0; col < LDPC_COLUMNS; col++) {
		s16 after[Z_ROOM];

		if (shifts[col] < 0)
			continue;
		answer(&checks, turned(decoder, z, col, shifts[col]), after,
		       decoder->messages[first++], lanes);
		memcpy(decoder->beliefs[col], after, lanes * sizeof(*after));
		memcpy(decoder->beliefs[col] + z, after, lanes * sizeof(*after));
		decoder->turns[col] = shifts[col];
	}

#pragma omp simd reduction(min : unsettled)
	for (size_t i = 0; i < z; i++)
		unsettled = min(unsettled, checks.unsettled[i]);
	return unsettled >= 0;
}

static __always_inline bool decode(const struct ldpc_code *code, const s8 *soft, u8 *data,
				   unsigned int z)
{
	struct decoder decoder = {};
	bool settled = false;

	for (unsigned int col = 0; col < LDPC_COLUMNS; col++, soft += z) {
#pragma omp simd
		for (size_t i = 0; i < z; i++)
			decoder.beliefs[col][i] = -soft[i] * (1 << SOFT_SHIFT);
		memcpy(decoder.beliefs[col] + z, decoder.beliefs[col], z * sizeof(s16));
	}

	for (int iteration = 0; iteration < LDPC_ITERATIONS && !settled; iteration++) {
		unsigned int block = 0;

		settled = true;
		for (unsigned int row = 0; row < code->rows; row++)
			settled &= update_row(&decoder, code->shifts[row], z, &block,
					      ALIGN(z, LANES));
	}

	for (unsigned int col = 0; col < LDPC_COLUMNS - code->rows; col++, data += z) {
		const s16 *beliefs = turned(&decoder, z, col, 0);

#pragma omp simd
		for (size_t i = 0; i < z; i++)
			data[i] = beliefs[i] < 0;
	}
	return settled;
}

/* Returns whether it found a codeword. Each size gets loops of its own length. */
__vectorised bool ldpc_decode(const struct ldpc_code *code, const s8 *soft, u8 *data)
{
	if (code->z == 27)
		return decode(code, soft, data, 27);
	return code->z == 54 ? decode(code, soft, data, 54) : decode(code, soft, data, 81);
}
