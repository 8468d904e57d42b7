/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_PHY_SEGMENT_H
#define CARD_PHY_SEGMENT_H

#include "feedback.h"

#define MAX_SEGMENTS	8

/**
 * struct assembly - the segments of one report that have come; zero it to start
 * @he: they are HE
 * @control: their MIMO Control field, as a whole report would have it
 * @count: how many there are; 0 until the first has come
 * @len: octets after each one's MIMO Control field, by its Remaining Feedback Segments
 * @data: those octets
 */
struct assembly {
	bool he;
	u64 control;
	unsigned int count;
	size_t len[MAX_SEGMENTS];
	u8 *data[MAX_SEGMENTS];
};

/* Every length counts the MIMO Control field. room is the most that a frame holds. */
unsigned int segment_count(bool he, size_t len, size_t room);
size_t segment_write(bool he, const u8 *report, size_t len, size_t room, unsigned int remaining,
		     u8 *body);

struct feedback *assembly_add(struct assembly *assembly, bool he, const u8 *body, size_t len);
void assembly_clear(struct assembly *assembly);

#endif
