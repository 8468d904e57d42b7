// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The numbers, sizes and places of HE resource units.
 */
#include <linux/bits.h>

#include "ru.h"

#define RU_UPPER	BIT(0)

static const struct {
	u8 first_index;
	u8 slots;
	u8 count[TUTTI_160MHZ + 1];
} sizes[] = {
	[TUTTI_RU_26] = { 0, 1, { 9, 18, 37, 74 } },
	[TUTTI_RU_52] = { 37, 2, { 4, 8, 16, 32 } },
	[TUTTI_RU_106] = { 53, 4, { 2, 4, 8, 16 } },
	[TUTTI_RU_242] = { 61, 9, { 1, 2, 4, 8 } },
	[TUTTI_RU_484] = { 65, 18, { 0, 1, 2, 4 } },
	[TUTTI_RU_996] = { 67, 37, { 0, 0, 1, 2 } },
	[TUTTI_RU_2X996] = { 68, 74, { 0, 0, 0, 1 } },
};

enum tutti_ru_size tutti_ru_size(u8 ru)
{
	enum tutti_ru_size size = TUTTI_RU_2X996;

	while (ru >> 1 < sizes[size].first_index)
		size--;
	return size;
}

/* Among those of its size in its 80 MHz. */
static unsigned int place(u8 ru)
{
	return (ru >> 1) - sizes[tutti_ru_size(ru)].first_index;
}

unsigned int tutti_ru_count(enum tutti_width width, enum tutti_ru_size size)
{
	return size == TUTTI_RU_WHOLE ? 1 : sizes[size].count[width];
}

u8 tutti_ru_nth(enum tutti_width width, enum tutti_ru_size size, unsigned int n)
{
	unsigned int in_80;

	size = size ?: TUTTI_RU_242 + width;
	in_80 = sizes[size].count[TUTTI_80MHZ];
	if (n < in_80)
		return (sizes[size].first_index + n) << 1;
	return (sizes[size].first_index + n - in_80) << 1 | RU_UPPER;
}

u8 tutti_ru_whole(enum tutti_width width)
{
	return tutti_ru_nth(width, TUTTI_RU_WHOLE, 0);
}

bool tutti_ru_valid(enum tutti_width width, u8 ru)
{
	enum tutti_ru_size size = tutti_ru_size(ru);

	if (size == TUTTI_RU_2X996)
		return width == TUTTI_160MHZ && ru == tutti_ru_whole(width);
	return width == TUTTI_160MHZ || (!(ru & RU_UPPER) && place(ru) < sizes[size].count[width]);
}

/* The same place in the other 80 MHz. */
u8 tutti_ru_flip(u8 ru)
{
	return tutti_ru_size(ru) == TUTTI_RU_2X996 ? ru : ru ^ RU_UPPER;
}

/* The lowest 26-tone unit that it covers, counted from the channel's lower edge. */
unsigned int tutti_ru_first_slot(u8 ru)
{
	enum tutti_ru_size size = tutti_ru_size(ru);
	unsigned int slot = place(ru) * sizes[size].slots;

	if (size == TUTTI_RU_2X996)
		return 0;
	/* Units of 52 and 106 tones leave out the middle one of each nine. */
	if (size == TUTTI_RU_52 || size == TUTTI_RU_106)
		slot += (slot + 4) / 8;
	if (size != TUTTI_RU_26 && slot >= TUTTI_SLOTS_80MHZ / 2)
		slot++;
	return slot + (ru & RU_UPPER ? TUTTI_SLOTS_80MHZ : 0);
}

unsigned int tutti_ru_last_slot(u8 ru)
{
	return tutti_ru_first_slot(ru) + sizes[tutti_ru_size(ru)].slots - 1;
}

bool tutti_ru_overlap(u8 a, u8 b)
{
	return tutti_ru_first_slot(a) <= tutti_ru_last_slot(b) &&
	       tutti_ru_first_slot(b) <= tutti_ru_last_slot(a);
}
