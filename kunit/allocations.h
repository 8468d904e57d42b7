/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The stream codes by brute force, as their definitions read.
 */
#ifndef TUTTI_KUNIT_ALLOCATIONS_H
#define TUTTI_KUNIT_ALLOCATIONS_H

#include "helpers.h"

static inline unsigned int sum_of(const u8 *nsts, unsigned int n)
{
	unsigned int sum = 0;

	while (n--)
		sum += nsts[n];
	return sum;
}

static inline unsigned int users_in(const u8 *nsts, unsigned int n)
{
	unsigned int users = 0;

	while (n--)
		users += nsts[n] > 0;
	return users;
}

/* An odometer, from all zeros, in lexicographic order. False after the last. */
static inline bool next_allocation(const struct tutti_code_space *space, u8 *nsts)
{
	unsigned int p = space->positions;

	while (p--) {
		if (++nsts[p] <= space->each && sum_of(nsts, p + 1) <= space->streams)
			return true;
		nsts[p] = 0;
	}
	return false;
}

/* The preset's number, or -1. */
static inline int preset_number(const u8 *nsts)
{
	static const u32 presets[] = {
		0x11111111, 0x22220000, 0x22200000, 0x22000000, 0x33000000, 0x44000000,
		0x11000000, 0x11100000, 0x11110000, 0x11111000, 0x11111100, 0x11111110,
		0x21000000, 0x21100000, 0x22110000, 0x22111100,
	};
	u32 digits = 0;
	int i;

	for (i = 0; i < TUTTI_POSITIONS; i++)
		digits = digits << 4 | nsts[i];
	for (i = ARRAY_SIZE(presets) - 1; i >= 0 && presets[i] != digits; i--)
		;
	return i;
}

/* Whether a code has an allocation that the odometer gave. */
static inline bool belongs(enum tutti_stream_code code, const struct tutti_code_space *space,
			   const u8 *nsts)
{
	int sign = code == TUTTI_CODE_ASCENDING ? 1 : -1;
	unsigned int p;

	if (code == TUTTI_CODE_PRESET)
		return preset_number(nsts) >= 0;
	if (code <= TUTTI_CODE_RANK)
		return true;
	for (p = 1; p < space->positions; p++)
		if (sign * (nsts[p] - nsts[p - 1]) < 0)
			return false;
	return !space->shared || users_in(nsts, space->positions) >= 2;
}

#endif
