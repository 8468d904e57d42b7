// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Keep round trips short for stations that answer their data, as TCP does.
 *
 * The longest PPDUs give the most goodput, but everybody waits for them, and a
 * station whose answer collides waits for several. So while anyone answers, PPDUs
 * are cut to give each station its turn soon.
 */
#include <linux/minmax.h>

#include "pace.h"

#define ANSWERS_ONE	256
#define ANSWERS_WEIGHT	8
/* A ping now and then stays below this. */
#define ANSWERING	(ANSWERS_ONE * 5 / 8)

/* An answer may have to wait for two PPDUs, unless it is itself waited for. */
#define PROMPT_US(answers)	((answers) < ANSWERING ? 12000 : 3000)

#define BUSY_US		100000

/* A turn for every station within this time, as far as these lengths allow. */
#define ROUND_US	8000U
#define SHORTEST_US	1500U

void tutti_pace_heard(struct tutti_pace *pace, u64 now_us, u16 airtime_us)
{
	pace->prompt |= now_us - pace->served_us < PROMPT_US(pace->answers);
	pace->heard_us = min_t(u32, pace->heard_us + airtime_us, 2 * TUTTI_MAX_PPDU_US);
}

/* Returns whether an answer is to be expected. */
bool tutti_pace_served(struct tutti_pace *pace, u64 now_us, u32 airtime_us)
{
	/* One that sends about as much as it gets needs no help. */
	bool answered = pace->prompt && pace->heard_us < airtime_us / 2;

	if (airtime_us < TUTTI_BULK_US)
		return false;
	pace->heard_us = 0;
	pace->prompt = false;
	pace->answers += (answered * ANSWERS_ONE - pace->answers) / ANSWERS_WEIGHT;
	pace->served_us = now_us;
	return pace->answers >= ANSWERING;
}

void tutti_load_add(struct tutti_load *load, const struct tutti_pace *pace, u64 now_us)
{
	if (!pace->served_us || now_us - pace->served_us > BUSY_US)
		return;
	load->busy++;
	load->answering |= pace->answers >= ANSWERING;
}

/* The round's max_us is what the access category allows. */
void tutti_load_limit(const struct tutti_load *load, struct tutti_round *round)
{
	round->member_us = round->max_us;
	if (round->settings->ppdu_us) {
		round->max_us = min(round->max_us, round->settings->ppdu_us);
	} else if (load->answering) {
		round->max_us = min(round->max_us, TUTTI_ANSWERED_US);
		round->member_us = max(ROUND_US / load->busy, SHORTEST_US);
	}
}
