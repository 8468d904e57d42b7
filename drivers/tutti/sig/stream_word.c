// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The 16 bits in which VHT-SIG-A says a wide PPDU's allocation.
 */
#include <linux/minmax.h>
#include <linux/string.h>

#include "ppdu.h"

#define FIXED_MAX_STREAMS	3

static const struct tutti_code_space *air_space(enum tutti_stream_code code)
{
	static const struct tutti_code_space fixed = {
		TUTTI_POSITIONS, TUTTI_MAX_STREAMS, FIXED_MAX_STREAMS, true,
	}, others = {
		TUTTI_POSITIONS, TUTTI_MAX_STREAMS, TUTTI_MAX_STREAMS, true,
	};

	return code == TUTTI_CODE_FIXED ? &fixed : &others;
}

static unsigned int users_of(const u8 *nsts)
{
	unsigned int p, users = 0;

	for (p = 0; p < TUTTI_POSITIONS; p++)
		users += !!nsts[p];
	return users;
}

bool tutti_code_expresses(enum tutti_stream_code code, const u8 nsts[TUTTI_POSITIONS])
{
	unsigned int p;

	for (p = 0; p < TUTTI_POSITIONS; p++)
		if (nsts[p] > TUTTI_VHT_MAX_USER_STREAMS)
			return false;
	return users_of(nsts) > 1 && tutti_code_has(code, air_space(code), nsts);
}

/* What follows a string of n bits. Zeros mark the end of the short unary form. */
static u16 filler(enum tutti_stream_code code, unsigned int n)
{
	return code == TUTTI_CODE_UNARY_SHORT ? 0 : ~0U << n;
}

static bool is_filled(enum tutti_stream_code code, u16 word, unsigned int n)
{
	return word >> n << n == filler(code, n);
}

/* For an allocation that the code expresses. */
u16 tutti_code_word(enum tutti_stream_code code, const u8 nsts[TUTTI_POSITIONS])
{
	u32 bits = 0;
	unsigned int n = tutti_code_encode(code, air_space(code), nsts, &bits);

	return bits | filler(code, n);
}

/* False unless it is a word that tutti_code_word() makes. */
bool tutti_code_read_word(enum tutti_stream_code code, u16 word, u8 nsts[TUTTI_POSITIONS])
{
	const struct tutti_code_space *space = air_space(code);
	int n;

	if (!is_filled(code, word, tutti_code_size(code, space)))
		return false;
	n = tutti_code_decode(code, space, word, nsts);
	return n >= 0 && is_filled(code, word, n) && tutti_code_expresses(code, nsts);
}

static void reduce_to_preset(u8 *nsts)
{
	static const u8 none[TUTTI_POSITIONS];
	unsigned int i, p, best_score = 0;
	const u8 *best = none;

	for (i = 0; i < TUTTI_PRESETS; i++) {
		const u8 *preset = tutti_presets[i];
		unsigned int score = 0;

		/* A stream counts for more than all users do. */
		for (p = 0; p < TUTTI_POSITIONS && preset[p] && preset[p] <= nsts[p]; p++)
			score += (TUTTI_POSITIONS + 1) * preset[p] + 1;
		if ((p == TUTTI_POSITIONS || !preset[p]) && score > best_score) {
			best_score = score;
			best = preset;
		}
	}
	memcpy(nsts, best, TUTTI_POSITIONS);
}

/* Lowers every count that the code's limit or its order forbids, and returns their sum. */
static unsigned int cap(enum tutti_stream_code code, u8 *nsts, unsigned int mirror)
{
	u8 most = code == TUTTI_CODE_FIXED ? FIXED_MAX_STREAMS : TUTTI_VHT_MAX_USER_STREAMS;
	unsigned int p, sum = 0;

	for (p = 0; p < TUTTI_POSITIONS; p++) {
		u8 *count = &nsts[p ^ mirror];

		*count = min(*count, most);
		sum += *count;
		if (code == TUTTI_CODE_DESCENDING || code == TUTTI_CODE_ASCENDING)
			most = *count;
	}
	return sum;
}

/**
 * tutti_code_reduce() - lower counts until a code can express them
 * @code: the code
 * @nsts: what each position could take; and then the allocation with the most streams, and
 *	among those the most users. All zeros if there is none.
 */
void tutti_code_reduce(enum tutti_stream_code code, u8 nsts[TUTTI_POSITIONS])
{
	/* Ascending is descending, seen from the last position. */
	unsigned int mirror = code == TUTTI_CODE_ASCENDING ? TUTTI_POSITIONS - 1 : 0;
	unsigned int sum, level, p;

	if (code == TUTTI_CODE_PRESET) {
		reduce_to_preset(nsts);
		return;
	}

	/* Taking from the last of the largest keeps the order, and every user. */
	sum = cap(code, nsts, mirror);
	for (level = TUTTI_VHT_MAX_USER_STREAMS; sum > TUTTI_MAX_STREAMS; level--) {
		for (p = TUTTI_POSITIONS; p-- && sum > TUTTI_MAX_STREAMS;) {
			if (nsts[p ^ mirror] == level) {
				nsts[p ^ mirror]--;
				sum--;
			}
		}
	}
	if (users_of(nsts) < 2)
		memset(nsts, 0, TUTTI_POSITIONS);
}
