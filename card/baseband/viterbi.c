// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The Viterbi decoder, plain and for AVX2. The two give the same bits.
 *
 * A state is the last six data bits, the newest lowest. States i and i + 32 lead
 * to 2i and 2i + 1. Both generators have their first and last taps, so those four
 * branches share one metric, up to its sign.
 */
#include <immintrin.h>

#include "bcc.h"

#define BUTTERFLIES	(BCC_STATES / 2)
/* Further behind than any path falls. */
#define UNREACHED	(-8000)
/* Metrics are brought back to zero after this many steps, long before 16 bits overflow. */
#define ROUND		32

/* Bit s of a step's decisions: state s was reached from the upper of its two. */
struct trellis {
	s16 metrics[BCC_STATES];
	s16 signs_a[BUTTERFLIES];
	s16 signs_b[BUTTERFLIES];
	u64 *decisions;
};

static void advance_plain(struct trellis *trellis, const s8 *pairs, size_t n)
{
	for (size_t step = 0; step < n; step++, pairs += 2) {
		s16 old[BCC_STATES];
		u64 decisions = 0;

		memcpy(old, trellis->metrics, sizeof(old));
		for (unsigned int state = 0; state < BCC_STATES; state++) {
			unsigned int i = state / 2;
			int sum = trellis->signs_a[i] * pairs[0] + trellis->signs_b[i] * pairs[1];
			int branch = state & 1 ? -sum : sum;
			int lower = old[i] + branch, upper = old[i + BUTTERFLIES] - branch;

			trellis->metrics[state] = max(lower, upper) - old[0];
			decisions |= (u64)(upper > lower) << state;
		}
		trellis->decisions[step] = decisions;
	}
}

#define __avx2 __attribute__((target("avx2")))

/* Sixteen of them: next gets the 32 states that they lead to. */
static inline __avx2 u32 butterflies(__m256i lower, __m256i upper, __m256i branch, __m256i next[2])
{
	__m256i even_lower = _mm256_add_epi16(lower, branch);
	__m256i even_upper = _mm256_sub_epi16(upper, branch);
	__m256i odd_lower = _mm256_sub_epi16(lower, branch);
	__m256i odd_upper = _mm256_add_epi16(upper, branch);
	__m256i even = _mm256_max_epi16(even_lower, even_upper);
	__m256i odd = _mm256_max_epi16(odd_lower, odd_upper);
	__m256i low = _mm256_unpacklo_epi16(even, odd), high = _mm256_unpackhi_epi16(even, odd);

	next[0] = _mm256_permute2x128_si256(low, high, 0x20);
	next[1] = _mm256_permute2x128_si256(low, high, 0x31);
	return _mm256_movemask_epi8(_mm256_blendv_epi8(_mm256_cmpgt_epi16(odd_upper, odd_lower),
						       _mm256_cmpgt_epi16(even_upper, even_lower),
						       _mm256_set1_epi16(0x00ff)));
}

static __avx2 void advance_avx2(struct trellis *trellis, const s8 *pairs, size_t n)
{
	__m256i metrics[4], signs_a[2], signs_b[2];
	u64 *decisions = trellis->decisions;

	memcpy(metrics, trellis->metrics, sizeof(metrics));
	memcpy(signs_a, trellis->signs_a, sizeof(signs_a));
	memcpy(signs_b, trellis->signs_b, sizeof(signs_b));

	for (size_t step = 0; step < n; step++, pairs += 2) {
		__m256i a = _mm256_set1_epi16(pairs[0]), b = _mm256_set1_epi16(pairs[1]);
		__m256i next[4], base;
		u64 word = 0;

#pragma GCC unroll 2
		for (int half = 0; half < 2; half++) {
			__m256i branch = _mm256_add_epi16(_mm256_sign_epi16(a, signs_a[half]),
							  _mm256_sign_epi16(b, signs_b[half]));

			word |= (u64)butterflies(metrics[half], metrics[half + 2], branch,
						 next + 2 * half) << 32 * half;
		}
		decisions[step] = word;

		base = _mm256_broadcastw_epi16(_mm256_castsi256_si128(next[0]));
#pragma GCC unroll 4
		for (int i = 0; i < 4; i++)
			metrics[i] = step % ROUND ? next[i] : _mm256_sub_epi16(next[i], base);
	}
	memcpy(trellis->metrics, metrics, sizeof(metrics));
}

static void decode(void (*advance)(struct trellis *, const s8 *, size_t), u8 *data, size_t stride,
		   const s8 *pairs, size_t n, bool tailed)
{
	struct trellis trellis = { .decisions = alloc_aligned(sizeof(u64), n * sizeof(u64)) };
	unsigned int state = 0;

	for (unsigned int s = 1; s < BCC_STATES; s++)
		trellis.metrics[s] = UNREACHED;
	for (unsigned int i = 0; i < BUTTERFLIES; i++) {
		trellis.signs_a[i] = 2 * __builtin_parity(2 * i & BCC_TAPS_A) - 1;
		trellis.signs_b[i] = 2 * __builtin_parity(2 * i & BCC_TAPS_B) - 1;
	}
	advance(&trellis, pairs, n);

	for (unsigned int s = 1; s < BCC_STATES && !tailed; s++)
		if (trellis.metrics[s] > trellis.metrics[state])
			state = s;
	while (n--) {
		data[n * stride] = state & 1;
		state = state >> 1 | (trellis.decisions[n] >> state & 1) * BUTTERFLIES;
	}
	free(trellis.decisions);
}

void viterbi_plain(u8 *data, size_t stride, const s8 *pairs, size_t n, bool tailed)
{
	decode(advance_plain, data, stride, pairs, n, tailed);
}

void viterbi(u8 *data, size_t stride, const s8 *pairs, size_t n, bool tailed)
{
	decode(__builtin_cpu_supports("avx2") ? advance_avx2 : advance_plain, data, stride, pairs,
	       n, tailed);
}
