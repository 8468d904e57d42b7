// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The card's own reading of the stream codes, and of SIG-X's constellations.
 */
#include "allocation.h"
#include "fields.h"

#define STREAMS		TUTTI_FW_MAX_STREAMS
#define LAST		(WIDE_POSITIONS - 1)

static unsigned int choose(unsigned int n, unsigned int k)
{
	unsigned int result = 1;

	for (unsigned int i = 1; i <= k; i++)
		result = result * (n - k + i) / i;
	return result;
}

static unsigned int count_users(const u8 *nsts)
{
	unsigned int users = 0;

	for (int p = 0; p < WIDE_POSITIONS; p++)
		users += nsts[p] > 0;
	return users;
}

static bool zeros_until(struct bits *word, unsigned int end)
{
	return word->at <= end && !take(word, end - word->at);
}

/* Beyond its end the word reads as zeros, which leaves word->at too far. */
static bool read_unary(unsigned int code, struct bits *word, u8 *nsts)
{
	unsigned int spent = 0;

	for (int p = 0; p < WIDE_POSITIONS; p++) {
		while (take(word, 1)) {
			nsts[p]++;
			if (++spent == STREAMS && code == CODE_UNARY_CUT)
				return true;
		}
	}
	return code != CODE_UNARY_SHORT || zeros_until(word, WIDE_WORD_BITS);
}

/* It is the short form, but for the filler in the last bit. */
static bool read_zero_padded(struct bits *word, u8 *nsts)
{
	struct bits string = { take(word, WIDE_POSITIONS + STREAMS - 1), 0 };

	return read_unary(CODE_UNARY_SHORT, &string, nsts);
}

/* So many positions can share at most so many streams in choose(positions + streams, streams). */
static bool read_rank(unsigned int rank, u8 *nsts)
{
	unsigned int left = STREAMS;

	if (rank >= choose(WIDE_POSITIONS + STREAMS, STREAMS))
		return false;
	for (int p = 0; p < WIDE_POSITIONS; p++)
		for (; rank >= choose(LAST - p + left, left); nsts[p]++, left--)
			rank -= choose(LAST - p + left, left);
	return true;
}

/* Walk the monotonic allocations from position p on, until *skip of them have been passed. */
static bool find_ordered(bool rising, unsigned int p, unsigned int left, unsigned int *skip,
			 u8 *nsts)
{
	unsigned int low = p && rising ? nsts[p - 1] : 0;
	unsigned int high = p && !rising ? min_t(unsigned int, nsts[p - 1], left) : left;

	if (p == WIDE_POSITIONS)
		return count_users(nsts) >= 2 && !(*skip)--;
	for (nsts[p] = low; nsts[p] <= high; nsts[p]++)
		if (find_ordered(rising, p + 1, left - nsts[p], skip, nsts))
			return true;
	return false;
}

static bool read_code(unsigned int code, struct bits *word, u8 *nsts)
{
	static const u8 presets[16][WIDE_POSITIONS] = {
		{ 1, 1, 1, 1, 1, 1, 1, 1 }, { 2, 2, 2, 2 }, { 2, 2, 2 }, { 2, 2 }, { 3, 3 },
		{ 4, 4 }, { 1, 1 }, { 1, 1, 1 }, { 1, 1, 1, 1 }, { 1, 1, 1, 1, 1 },
		{ 1, 1, 1, 1, 1, 1 }, { 1, 1, 1, 1, 1, 1, 1 }, { 2, 1 }, { 2, 1, 1 },
		{ 2, 2, 1, 1 }, { 2, 2, 1, 1, 1, 1 },
	};
	unsigned int index;

	switch (code) {
	case CODE_FIXED:
		for (int p = 0; p < WIDE_POSITIONS; p++)
			nsts[p] = take(word, 2);
		return true;
	case CODE_UNARY_ZEROS:
		return read_zero_padded(word, nsts);
	case CODE_RANK:
		return read_rank(take(word, 14), nsts);
	case CODE_DESCENDING:
	case CODE_ASCENDING:
		index = take(word, 6);
		return find_ordered(code == CODE_ASCENDING, 0, STREAMS, &index, nsts);
	case CODE_PRESET:
		memcpy(nsts, presets[take(word, 4)], WIDE_POSITIONS);
		return true;
	default:
		return code < STREAM_CODES && read_unary(code, word, nsts);
	}
}

bool allocation_read(unsigned int code, u16 value, u8 nsts[WIDE_POSITIONS])
{
	struct bits word = { value, 0 };
	unsigned int streams = 0;

	memset(nsts, 0, WIDE_POSITIONS);
	if (!read_code(code, &word, nsts) || word.at > WIDE_WORD_BITS ||
	    !take_ones(&word, WIDE_WORD_BITS - word.at))
		return false;
	for (int p = 0; p < WIDE_POSITIONS; p++) {
		if (nsts[p] > MU_USER_STREAMS)
			return false;
		streams += nsts[p];
	}
	return streams <= STREAMS && count_users(nsts) >= 2;
}

/* After constellation c, n more streams can go on without rising in choose(n + c, n) ways. */
bool allocation_read_loading(unsigned int index, unsigned int streams, u8 *bits)
{
	static const u8 sizes[] = { 1, 2, 4, 6, 8 };

	if (index >= choose(streams + ARRAY_SIZE(sizes) - 1, streams))
		return false;
	for (unsigned int s = 0; s < streams; s++) {
		unsigned int later = streams - 1 - s, c = 0;

		for (; index >= choose(later + c, later); c++)
			index -= choose(later + c, later);
		bits[s] = sizes[c];
	}
	return true;
}
