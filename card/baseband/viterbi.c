// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The Viterbi decoder, plain and for AVX2. The two give the same bits.
 *
 * A state is the last six data bits, the newest lowest. States i and i + 32 lead
 * to 2i and 2i + 1. Both generators have their first and last taps, so those four
 * branches share one metric, up to its sign.
 */
#include <immintrin.h>
#include <stdalign.h>

#include "bcc.h"

#define BUTTERFLIES	(BCC_STATES / 2)
/* Further behind than any path falls. */
#define UNREACHED	(-8000)
/* Metrics are brought back to zero after this many steps, long before 16 bits overflow. */
#define ROUND		32

/* Bit s of a step's decisions: state s was reached from the upper of its two. */
struct trellis {
	alignas(32) s16 metrics[BCC_STATES];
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

/* The 32 states that 16 butterflies lead to. */
struct halves {
	__m256i first;
	__m256i second;
	u32 decisions;
};

static __always_inline __avx2 struct halves butterflies(__m256i lower, __m256i upper,
							__m256i branch)
{
	__m256i even_lower = _mm256_add_epi16(lower, branch);
	__m256i even_upper = _mm256_sub_epi16(upper, branch);
	__m256i odd_lower = _mm256_sub_epi16(lower, branch);
	__m256i odd_upper = _mm256_add_epi16(upper, branch);
	__m256i even = _mm256_max_epi16(even_lower, even_upper);
	__m256i odd = _mm256_max_epi16(odd_lower, odd_upper);
	__m256i low = _mm256_unpacklo_epi16(even, odd), high = _mm256_unpackhi_epi16(even, odd);
	__m256i from_upper = _mm256_blendv_epi8(_mm256_cmpgt_epi16(odd_upper, odd_lower),
						_mm256_cmpgt_epi16(even_upper, even_lower),
						_mm256_set1_epi16(0x00ff));

	return (struct halves) {
		_mm256_permute2x128_si256(low, high, 0x20),
		_mm256_permute2x128_si256(low, high, 0x31),
		_mm256_movemask_epi8(from_upper),
	};
}

static __avx2 void advance_avx2(struct trellis *trellis, const s8 *pairs, size_t n)
{
	__m256i *metrics = (__m256i *)trellis->metrics;
	__m256i m0 = metrics[0], m1 = metrics[1], m2 = metrics[2], m3 = metrics[3];
	__m256i signs_a = *(__m256i *)trellis->signs_a, signs_b = *(__m256i *)trellis->signs_b;
	u64 *decisions = trellis->decisions;
	/* Each soft bit in both halves of a word, which a load can broadcast by itself. */
	u32 twice[2 * ROUND];

	for (size_t steps; n; n -= steps) {
		__m256i base = _mm256_broadcastw_epi16(_mm256_castsi256_si128(m0));

		m0 = _mm256_sub_epi16(m0, base);
		m1 = _mm256_sub_epi16(m1, base);
		m2 = _mm256_sub_epi16(m2, base);
		m3 = _mm256_sub_epi16(m3, base);
		steps = min_t(size_t, n, ROUND);
#pragma omp simd
		for (size_t i = 0; i < 2 * steps; i++)
			twice[i] = (u16)pairs[i] * 0x10001U;
		pairs += 2 * steps;

		for (size_t i = 0; i < 2 * steps; i += 2) {
			__m256i a = _mm256_sign_epi16(_mm256_set1_epi32(twice[i]), signs_a);
			__m256i b = _mm256_sign_epi16(_mm256_set1_epi32(twice[i + 1]), signs_b);
			struct halves low = butterflies(m0, m2, _mm256_add_epi16(a, b));
			/* Of the two generators, only A has a tap on the bit that these add. */
			struct halves high = butterflies(m1, m3, _mm256_sub_epi16(b, a));

			*decisions++ = (u64)high.decisions << 32 | low.decisions;
			m0 = low.first;
			m1 = low.second;
			m2 = high.first;
			m3 = high.second;
		}
	}
	metrics[0] = m0;
	metrics[1] = m1;
	metrics[2] = m2;
	metrics[3] = m3;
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
