/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_MU_PACE_H
#define TUTTI_MU_PACE_H

#include "group.h"

/* Airtime that is more than a frame or two. */
#define TUTTI_BULK_US	400
/* The longest PPDU while somebody waits to answer. */
#define TUTTI_ANSWERED_US	3200U

/**
 * struct tutti_pace - whether a station answers the data that it gets
 * @heard_us: airtime of its own data since it was last served
 * @prompt: some of that came soon after
 * @answers: the recent share of its PPDUs that it answered, in 256ths
 * @served_us: when it last got bulk data
 */
struct tutti_pace {
	u32 heard_us;
	bool prompt;
	u16 answers;
	u64 served_us;
};

/**
 * struct tutti_load - what the stations of a radio add up to; zero it to start
 * @busy: how many have been served of late
 * @answering: one of those answers
 */
struct tutti_load {
	unsigned int busy;
	bool answering;
};

void tutti_pace_heard(struct tutti_pace *pace, u64 now_us, u16 airtime_us);
bool tutti_pace_served(struct tutti_pace *pace, u64 now_us, u32 airtime_us);
void tutti_load_add(struct tutti_load *load, const struct tutti_pace *pace, u64 now_us);
void tutti_load_limit(const struct tutti_load *load, struct tutti_round *round);

#endif
