/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_PHY_RU_H
#define CARD_PHY_RU_H

#include "tones.h"

/* A resource unit goes by a Trigger frame's RU Allocation, but B0 means the upper 80 MHz. */
#define RU_UPPER		BIT(0)
#define RU_MAX_DATA_TONES	1960
#define RU_MAX_PILOTS		32

enum ru_size {
	RU_26,
	RU_52,
	RU_106,
	RU_242,
	RU_484,
	RU_996,
	RU_2X996,
};

/**
 * struct ru_plan - a unit's subcarriers, rising, in steps of 78.125 kHz from a PPDU's centre
 * @low: the first, of data and pilots
 * @high: the last
 * @n_data: entries of @data
 * @n_pilots: entries of @pilots
 * @pilots: the pilots
 * @judged: the data tones that stand for all at the link level
 * @data: the data tones
 */
struct ru_plan {
	int low;
	int high;
	unsigned int n_data;
	unsigned int n_pilots;
	s16 pilots[RU_MAX_PILOTS];
	struct tones judged;
	s16 data[];
};

bool ru_valid(unsigned int width, unsigned int ru);
unsigned int ru_whole(unsigned int width);
/* The nth of its size in a PPDU, from the lowest, and back. */
unsigned int ru_of(unsigned int size, unsigned int n);
unsigned int ru_ordinal(unsigned int ru);

/* These take valid units only. */
unsigned int ru_size(unsigned int ru);
unsigned int ru_tones(unsigned int ru);
unsigned int ru_data_tones(unsigned int ru);
unsigned int ru_short_tones(unsigned int ru);
const struct ru_plan *ru_plan(unsigned int width, unsigned int ru);
bool ru_overlap(unsigned int width, unsigned int a, unsigned int b);
unsigned int ru_channels(unsigned int width, unsigned int ru);

#endif
