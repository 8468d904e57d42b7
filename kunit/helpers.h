/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_KUNIT_HELPERS_H
#define TUTTI_KUNIT_HELPERS_H

#include <kunit/test.h>

#include "drivers/tutti/sig/ppdu.h"

#define EXPECT_NEAR(test, value, wanted, tolerance) \
	KUNIT_EXPECT_LE(test, abs((s64)(value) - (wanted)), tolerance)

static inline struct tutti_rate vht(enum tutti_width width, u8 nss, u8 mcs)
{
	return (struct tutti_rate) { .format = TUTTI_VHT, .width = width, .nss = nss, .mcs = mcs };
}

static inline struct tutti_txvector single_user(struct tutti_rate rate, u32 length)
{
	return (struct tutti_txvector) {
		.group_id = TUTTI_GID_FROM_AP,
		.n_users = 1,
		.users[0] = { .rate = rate, .length = length },
	};
}

/* From the standard's notation, with the first bit on the left. Spaces are for the eye. */
static inline u64 bits(const char *text)
{
	u64 value = 0, bit = 1;

	for (; *text; text++) {
		if (*text == '1')
			value |= bit;
		if (*text != ' ')
			bit <<= 1;
	}
	return value;
}

#endif
