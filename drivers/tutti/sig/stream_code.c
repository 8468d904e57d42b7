// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The stream codes, for any number of positions and streams.
 */
#include <linux/bitops.h>
#include <linux/bits.h>
#include <linux/errno.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "stream_code.h"

#define PRESET_BITS	4

const u8 tutti_presets[TUTTI_PRESETS][TUTTI_POSITIONS] = {
	{ 1, 1, 1, 1, 1, 1, 1, 1 }, { 2, 2, 2, 2 }, { 2, 2, 2 }, { 2, 2 }, { 3, 3 }, { 4, 4 },
	{ 1, 1 }, { 1, 1, 1 }, { 1, 1, 1, 1 }, { 1, 1, 1, 1, 1 }, { 1, 1, 1, 1, 1, 1 },
	{ 1, 1, 1, 1, 1, 1, 1 }, { 2, 1 }, { 2, 1, 1 }, { 2, 2, 1, 1 }, { 2, 2, 1, 1, 1, 1 },
};

static u32 ones(unsigned int n)
{
	return BIT_ULL(n) - 1;
}

static bool is_ordered(enum tutti_stream_code code)
{
	return code == TUTTI_CODE_DESCENDING || code == TUTTI_CODE_ASCENDING;
}

/* A preset's users are at its first positions, so its first zero is its end. */
static bool preset_fits(const struct tutti_code_space *space, unsigned int index)
{
	return space->positions == TUTTI_POSITIONS || !tutti_presets[index][space->positions];
}

/* %TUTTI_PRESETS if it is none. */
static unsigned int preset_of(const struct tutti_code_space *space, const u8 *nsts)
{
	unsigned int i;

	for (i = 0; i < TUTTI_PRESETS; i++)
		if (preset_fits(space, i) && !memcmp(tutti_presets[i], nsts, space->positions))
			break;
	return i;
}

/* Whether the code has a string for an allocation. */
bool tutti_code_has(enum tutti_stream_code code, const struct tutti_code_space *space,
		    const u8 *nsts)
{
	unsigned int p, streams = 0, users = 0;

	for (p = 0; p < space->positions; p++) {
		if (nsts[p] > space->each ||
		    (p && code == TUTTI_CODE_DESCENDING && nsts[p] > nsts[p - 1]) ||
		    (p && code == TUTTI_CODE_ASCENDING && nsts[p] < nsts[p - 1]))
			return false;
		streams += nsts[p];
		users += !!nsts[p];
	}
	if (streams > space->streams || (is_ordered(code) && space->shared && users < 2))
		return false;
	return code != TUTTI_CODE_PRESET || preset_of(space, nsts) < TUTTI_PRESETS;
}

/* How many allocations it has. */
unsigned int tutti_code_count(enum tutti_stream_code code, const struct tutti_code_space *space)
{
	unsigned int i, n = 0;

	if (code != TUTTI_CODE_PRESET)
		return tutti_index_count(is_ordered(code) ? code : TUTTI_CODE_RANK, space);
	for (i = 0; i < TUTTI_PRESETS; i++)
		n += preset_fits(space, i) && tutti_code_has(code, space, tutti_presets[i]);
	return n;
}

/* The bits of its longest string. */
unsigned int tutti_code_size(enum tutti_stream_code code, const struct tutti_code_space *space)
{
	unsigned int n = space->positions, s = space->streams, spent = min(s, n * space->each);

	switch (code) {
	case TUTTI_CODE_FIXED:
		return n * fls(space->each);
	case TUTTI_CODE_UNARY_WHOLE:
		return n + spent;
	case TUTTI_CODE_UNARY_SHORT:
		return n + spent - 1;
	case TUTTI_CODE_UNARY_CUT:
		return n + min(spent, s - 1);
	case TUTTI_CODE_UNARY_ZEROS:
		return n + s - 1;
	case TUTTI_CODE_UNARY_ONES:
		return n + s;
	case TUTTI_CODE_PRESET:
		return PRESET_BITS;
	default:
		n = tutti_index_count(code, space);
		return n ? fls(n - 1) : 0;
	}
}

static unsigned int unary_encode(enum tutti_stream_code code, const struct tutti_code_space *space,
				 const u8 *nsts, u32 *bits)
{
	unsigned int p, n = 0, spent = 0;

	for (p = 0; p < space->positions; p++) {
		*bits |= ones(nsts[p]) << n;
		n += nsts[p] + 1;
		spent += nsts[p];
		if (code == TUTTI_CODE_UNARY_CUT && spent == space->streams)
			return n - 1;
	}
	if (code == TUTTI_CODE_UNARY_ONES)
		*bits |= ones(space->streams - spent) << n;
	if (code == TUTTI_CODE_UNARY_ONES || code == TUTTI_CODE_UNARY_ZEROS)
		return tutti_code_size(code, space);
	return n - (code == TUTTI_CODE_UNARY_SHORT);
}

/* Returns the string's length, or -EINVAL if the code does not have the allocation. */
int tutti_code_encode(enum tutti_stream_code code, const struct tutti_code_space *space,
		      const u8 *nsts, u32 *bits)
{
	unsigned int p;

	if (!tutti_code_has(code, space, nsts))
		return -EINVAL;

	*bits = 0;
	if (code == TUTTI_CODE_FIXED)
		for (p = 0; p < space->positions; p++)
			*bits |= (u32)nsts[p] << p * fls(space->each);
	else if (code == TUTTI_CODE_PRESET)
		*bits = preset_of(space, nsts);
	else if (code == TUTTI_CODE_RANK || is_ordered(code))
		*bits = tutti_index_of(code, space, nsts);
	else
		return unary_encode(code, space, nsts, bits);
	return tutti_code_size(code, space);
}

/* No run is read beyond S streams: a cut string ends there, and any other is not valid. */
static void unary_decode(const struct tutti_code_space *space, u32 bits, u8 *nsts)
{
	unsigned int p, left = space->streams;

	for (p = 0; p < space->positions; p++, bits >>= 1)
		for (nsts[p] = 0; left && bits & 1; left--, bits >>= 1)
			nsts[p]++;
}

/**
 * tutti_code_decode() - read the string with which some bits start
 * @code: the code
 * @space: its allocations
 * @bits: the string and whatever follows it; after the short unary form, a zero
 * @nsts: the allocation
 *
 * Return: the string's length, or -EINVAL if they start with none.
 */
int tutti_code_decode(enum tutti_stream_code code, const struct tutti_code_space *space, u32 bits,
		      u8 *nsts)
{
	unsigned int p, field = fls(space->each);
	u32 again;
	int n;

	if (code == TUTTI_CODE_RANK || is_ordered(code)) {
		n = tutti_code_size(code, space);
		return tutti_index_read(code, space, bits & ones(n), nsts) ? n : -EINVAL;
	}

	if (code == TUTTI_CODE_FIXED) {
		for (p = 0; p < space->positions; p++)
			nsts[p] = bits >> p * field & ones(field);
	} else if (code == TUTTI_CODE_PRESET) {
		memcpy(nsts, tutti_presets[bits % TUTTI_PRESETS], space->positions);
	} else {
		unary_decode(space, bits, nsts);
	}

	/* Whatever is wrong with a string, it is not the one that its allocation has. */
	n = tutti_code_encode(code, space, nsts, &again);
	if (n < 0)
		return n;
	bits &= ones(code == TUTTI_CODE_UNARY_SHORT ? n + 1 : n);
	return bits == again ? n : -EINVAL;
}
