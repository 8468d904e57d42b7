// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Packing and scrambling. The least significant bit is sent first.
 */
#include "bits.h"
#include "vector.h"

#define EACH_OCTET	0x0101010101010101ULL

void bits_from_word(u8 *bits, u64 word, unsigned int n)
{
	for (unsigned int i = 0; i < n; i++)
		bits[i] = word >> i & 1;
}

u64 bits_to_word(const u8 *bits, unsigned int n)
{
	u64 word = 0;

	while (n--)
		word = word << 1 | bits[n];
	return word;
}

/* The products move bit n to octet n, and back. */
void bits_from_octets(u8 *bits, const u8 *octets, size_t n_octets)
{
	for (size_t i = 0; i < n_octets; i++) {
		u64 own_bits = octets[i] * EACH_OCTET & 0x8040201008040201ULL;

		put_unaligned_le64((own_bits + 0x7f * EACH_OCTET) >> 7 & EACH_OCTET, bits + 8 * i);
	}
}

void bits_to_octets(u8 *octets, const u8 *bits, size_t n_octets)
{
	for (size_t i = 0; i < n_octets; i++)
		octets[i] = get_unaligned_le64(bits + 8 * i) * 0x0102040810204080ULL >> 56;
}

/* The first seven outputs from a state that has x^7 in bit 6. SERVICE begins with them. */
u8 scrambler_start(u8 state)
{
	u8 start = 0;

	for (unsigned int i = 0; i < SCRAMBLER_BITS; i++) {
		state = state << 1 | ((state >> 6 ^ state >> 3) & 1);
		start |= (state & 1) << i;
	}
	return start;
}

/* x^7 + x^4 + 1. It is its own inverse. */
__vectorised void scramble(u8 *bits, size_t n, u8 start)
{
	u8 sequence[SCRAMBLER_PERIOD];

	bits_from_word(sequence, start, SCRAMBLER_BITS);
	for (unsigned int i = SCRAMBLER_BITS; i < SCRAMBLER_PERIOD; i++)
		sequence[i] = sequence[i - 7] ^ sequence[i - 4];

	for (size_t part; n; n -= part, bits += part) {
		part = min_t(size_t, n, SCRAMBLER_PERIOD);
#pragma omp simd
		for (size_t i = 0; i < part; i++)
			bits[i] ^= sequence[i];
	}
}
