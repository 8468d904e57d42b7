/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TOOLS_PHY_CHOOSE_H
#define TOOLS_PHY_CHOOSE_H

#include "phy/mode.h"
#include "phy/tones.h"

/**
 * struct link - a channel with so many streams, as the link level judges it
 * @plain: a mode with those streams
 * @length: of a packet
 * @sinrs: by stream and tone
 */
struct link {
	struct mode plain;
	u32 length;
	double sinrs[TUTTI_FW_MAX_STREAMS * MAX_TONES];
};

/* A mode, and the data bits on a tone that it delivers. */
struct choice {
	struct mode mode;
	double goodput;
};

double link_per(const struct link *link, const struct mode *mode);
double bits_per_tone(const struct mode *mode);

/* Each replaces the best so far, if it finds a better. */
void choose_equal(const struct link *link, struct choice *best);
void choose_unequal(const struct link *link, struct choice *best);
void choose_subbands(const struct link *link, struct choice *best);
void choose_apart(const struct link *link, struct choice *best);

#endif
