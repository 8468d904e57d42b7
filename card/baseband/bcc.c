// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The convolutional code and its puncturing.
 */
#include "bcc.h"

/* Of the outputs A and B in turn, those that are sent; bit 0 comes first. */
static const struct puncturing {
	u8 period;
	u16 kept;
} puncturings[] = {
	[6] = { 2, 0x003 },
	[8] = { 4, 0x007 },
	[9] = { 6, 0x027 },
	[10] = { 10, 0x267 },
};

/* With several encoders, each takes every stride-th bit. */
void bcc_encode(u8 *coded, const u8 *data, size_t stride, size_t n, unsigned int rate)
{
	const struct puncturing *pattern = &puncturings[rate];
	unsigned int reg = 0, phase = 0;

	for (size_t i = 0; i < n; i++) {
		reg = reg << 1 | data[i * stride];
		if (pattern->kept >> phase & 1)
			*coded++ = __builtin_parity(reg & BCC_TAPS_A);
		if (pattern->kept >> phase & 2)
			*coded++ = __builtin_parity(reg & BCC_TAPS_B);
		phase = phase + 2 == pattern->period ? 0 : phase + 2;
	}
}

/* tailed: the last six of the n bits are known to be zero. */
void bcc_decode(u8 *data, size_t stride, const s8 *soft, size_t n, unsigned int rate, bool tailed)
{
	const struct puncturing *pattern = &puncturings[rate];
	unsigned int per_period = hweight32(pattern->kept);
	s8 *pairs = zalloc(2 * n);

	for (unsigned int phase = 0; phase < pattern->period; phase++) {
		if (!(pattern->kept & BIT(phase)))
			continue;
#pragma GCC unroll 4
		for (size_t to = phase, from = 0; to < 2 * n; to += pattern->period) {
			pairs[to] = soft[from];
			from += per_period;
		}
		soft++;
	}
	viterbi(data, stride, pairs, n, tailed);
	free(pairs);
}
