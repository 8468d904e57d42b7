// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * HE's resource units. Every plan is its own mirror image, so the tables hold the upper
 * half; 160 MHz is 80 MHz twice.
 */
#include "firmware-if/phy.h"
#include "ru.h"

#define RU_INDICES	69
#define HALF_OF_160	512

static const struct size {
	u8 first_index;
	u16 tones;
	u16 data;
	u16 data_short;
	/* Odd, so that the judged tones lie at every distance from the reported ones. */
	u8 stride;
} sizes[] = {
	[RU_26] = { 0, 26, 24, 6, 1 },
	[RU_52] = { 37, 52, 48, 12, 1 },
	[RU_106] = { 53, 106, 102, 24, 1 },
	[RU_242] = { 61, 242, 234, 60, 3 },
	[RU_484] = { 65, 484, 468, 120, 5 },
	[RU_996] = { 67, 996, 980, 240, 5 },
	[RU_2X996] = { 68, 1992, 1960, 492, 5 },
};

/* By width and size. With an odd count, the first unit has half its tones on either side. */
static const struct units {
	u8 count;
	u16 starts[19];
} units[][RU_996 + 1] = {
	[TUTTI_FW_WIDTH_20] = {
		{ 9, { 4, 17, 43, 70, 96 } }, { 4, { 17, 70 } }, { 2, { 17 } }, { 1, { 2 } },
	},
	[TUTTI_FW_WIDTH_40] = {
		{ 18, { 4, 30, 58, 84, 111, 138, 164, 192, 218 } }, { 8, { 4, 58, 138, 192 } },
		{ 4, { 4, 138 } }, { 2, { 3 } }, { 1, { 3 } },
	},
	[TUTTI_FW_WIDTH_80] = {
		{ 37, { 4, 18, 44, 72, 98, 125, 152, 178, 206, 232, 260, 286, 314, 340, 367, 394,
			420, 448, 474 } },
		{ 16, { 18, 72, 152, 206, 260, 314, 394, 448 } }, { 8, { 18, 152, 260, 394 } },
		{ 4, { 17, 259 } }, { 2, { 17 } }, { 1, { 3 } },
	},
};

/* By width: of units up to 52 tones, up to 484, and above. */
static const u16 pilots[][3][37] = {
	[TUTTI_FW_WIDTH_20] = {
		{ 10, 22, 36, 48, 62, 76, 90, 102, 116 },
		{ 22, 48, 90, 116 },
	},
	[TUTTI_FW_WIDTH_40] = {
		{ 10, 24, 36, 50, 64, 78, 90, 104, 116, 130, 144, 158, 170, 184, 198, 212, 224,
		  238 },
		{ 10, 36, 78, 104, 144, 170, 212, 238 },
	},
	[TUTTI_FW_WIDTH_80] = {
		{ 10, 24, 38, 50, 64, 78, 92, 104, 118, 130, 144, 158, 172, 184, 198, 212, 226,
		  238, 252, 266, 280, 292, 306, 320, 334, 346, 360, 372, 386, 400, 414, 426, 440,
		  454, 468, 480, 494 },
		{ 24, 50, 92, 118, 158, 184, 226, 252, 266, 292, 334, 360, 400, 426, 468, 494 },
		{ 24, 92, 158, 226, 266, 334, 400, 468 },
	},
};

static unsigned int segment_width(unsigned int width)
{
	return min_t(u32, width, TUTTI_FW_WIDTH_80);
}

unsigned int ru_size(unsigned int ru)
{
	unsigned int size = RU_2X996;

	while (ru / 2 < sizes[size].first_index)
		size--;
	return size;
}

static unsigned int place_in_segment(unsigned int ru)
{
	return ru / 2 - sizes[ru_size(ru)].first_index;
}

bool ru_valid(unsigned int width, unsigned int ru)
{
	if (width > TUTTI_FW_WIDTH_160 || ru / 2 >= RU_INDICES ||
	    (ru & RU_UPPER && width != TUTTI_FW_WIDTH_160))
		return false;
	if (ru_size(ru) == RU_2X996)
		return ru & RU_UPPER;
	return place_in_segment(ru) < units[segment_width(width)][ru_size(ru)].count;
}

unsigned int ru_of(unsigned int size, unsigned int n)
{
	unsigned int count;

	if (size == RU_2X996)
		return 2 * sizes[size].first_index | RU_UPPER;
	count = units[TUTTI_FW_WIDTH_80][size].count;
	return 2 * (sizes[size].first_index + n % count) | n / count;
}

unsigned int ru_ordinal(unsigned int ru)
{
	if (ru_size(ru) == RU_2X996)
		return 0;
	return place_in_segment(ru) + (ru & RU_UPPER) * units[TUTTI_FW_WIDTH_80][ru_size(ru)].count;
}

unsigned int ru_whole(unsigned int width)
{
	return ru_of(RU_242 + min_t(u32, width, TUTTI_FW_WIDTH_160), 0);
}

unsigned int ru_tones(unsigned int ru)
{
	return sizes[ru_size(ru)].tones;
}

unsigned int ru_data_tones(unsigned int ru)
{
	return sizes[ru_size(ru)].data;
}

/* Those of one segment of the last symbol. */
unsigned int ru_short_tones(unsigned int ru)
{
	return sizes[ru_size(ru)].data_short;
}

static bool holds(unsigned int width, unsigned int size, unsigned int place, int k)
{
	const struct units *all = &units[width][size];
	int side = 2 * place + 1 - all->count, start = all->starts[abs(side) / 2];

	if (side * k < 0)
		return false;
	return abs(k) >= start && abs(k) < start + (sizes[size].tones >> !side);
}

static bool is_pilot(unsigned int width, unsigned int size, int k)
{
	const u16 *list = pilots[width][(size > RU_52) + (size > RU_484)];

	for (size_t i = 0; i < ARRAY_SIZE(pilots[0][0]); i++)
		if (list[i] == abs(k))
			return true;
	return false;
}

static void add_segment(struct ru_plan *plan, unsigned int width, unsigned int ru, int center)
{
	unsigned int size = min_t(u32, ru_size(ru), RU_996);

	for (int k = -HALF_OF_160; k < HALF_OF_160; k++) {
		if (!holds(width, size, place_in_segment(ru), k))
			continue;
		if (is_pilot(width, size, k))
			plan->pilots[plan->n_pilots++] = center + k;
		else
			plan->data[plan->n_data++] = center + k;
	}
}

static struct ru_plan *make_plan(unsigned int width, unsigned int ru)
{
	struct ru_plan *plan = zalloc(sizeof(*plan) + ru_data_tones(ru) * sizeof(plan->data[0]));
	int offset = width == TUTTI_FW_WIDTH_160 ? HALF_OF_160 : 0;

	if (!(ru & RU_UPPER) || ru_size(ru) == RU_2X996)
		add_segment(plan, segment_width(width), ru, -offset);
	if (ru & RU_UPPER)
		add_segment(plan, segment_width(width), ru, offset);
	plan->low = plan->data[0];
	plan->high = plan->data[plan->n_data - 1];

	plan->judged.he = true;
	for (unsigned int t = 0; t < plan->n_data; t++)
		if (plan->data[t] % sizes[ru_size(ru)].stride == 0)
			plan->judged.k[plan->judged.n++] = plan->data[t];
	return plan;
}

const struct ru_plan *ru_plan(unsigned int width, unsigned int ru)
{
	static const struct ru_plan *plans[TUTTI_FW_WIDTH_160 + 1][2 * RU_INDICES];

	if (!plans[width][ru])
		plans[width][ru] = make_plan(width, ru);
	return plans[width][ru];
}

bool ru_overlap(unsigned int width, unsigned int a, unsigned int b)
{
	return ru_plan(width, a)->low <= ru_plan(width, b)->high &&
	       ru_plan(width, b)->low <= ru_plan(width, a)->high;
}

/* A bit for each 20 MHz, from the lowest. A central unit of 80 MHz lies in two. */
unsigned int ru_channels(unsigned int width, unsigned int ru)
{
	const struct ru_plan *plan = ru_plan(width, ru);
	/* At 80 MHz some units reach this far into the next channel, which does not count. */
	const int spill = 3, edge = 128 << width;

	return GENMASK((plan->high - spill + edge) / 256, (plan->low + spill + edge) / 256);
}
