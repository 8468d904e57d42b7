// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Buffer status. A station tells its Queue Size in every QoS frame, so the AP knows of a
 * queue that stays full. It has to poll for one that was empty, and does so when another
 * station's data suggests that this one has some too.
 */
#include <linux/minmax.h>

#include "demand.h"
#include "ofdma.h"

/* Data this recent makes more likely; a status this recent is not asked for again. */
#define ACTIVE_US	250000
#define KNOWN_US	3000
/* A few of the longest PPDUs. */
#define INVITED_US	20000

#define DOUBT_ONE	256
#define DOUBT_WEIGHT	4
#define DOUBTFUL	(DOUBT_ONE * 5 / 8)
#define SKIPPED_POLLS	15

#define MAX_FAILURES	3

/* From the first QoS frame of a PPDU, which the size includes. */
void tutti_demand_told(struct tutti_demand *demand, u64 now_us, u32 queue_size, bool data)
{
	demand->queued = queue_size;
	demand->known_us = now_us;
	demand->wanted = false;
	if (!data)
		return;
	demand->usual = queue_size;
	demand->received = 0;
	demand->active_us = now_us;
}

/* A subframe has come. Sizes are rounded up, so what is left may be less than any frame. */
void tutti_demand_received(struct tutti_demand *demand, u32 octets)
{
	demand->received += octets;
	demand->queued -= min(demand->queued, octets);
	if (demand->queued <= demand->usual / 16 + 16)
		demand->queued = 0;
}

/* The station is about to answer the data that it was sent, as it did the last time. */
void tutti_demand_expect(struct tutti_demand *demand, u64 now_us)
{
	if (demand->active_us && now_us - demand->active_us < ACTIVE_US)
		demand->queued = max(demand->queued,
				     min_t(u32, 2 * demand->usual, TUTTI_SMALL_BACKLOG - 1));
}

/* Another station has sent data. This one may then be worth a poll. */
void tutti_demand_suspect(struct tutti_demand *demand, u64 now_us)
{
	if (demand->queued || demand->wanted || !demand->active_us ||
	    now_us - demand->active_us > ACTIVE_US || now_us - demand->known_us < KNOWN_US)
		return;
	if (demand->doubt > DOUBTFUL && demand->skipped++ < SKIPPED_POLLS)
		return;
	demand->skipped = 0;
	demand->wanted = true;
}

/* A Trigger frame for it is on its way. */
void tutti_demand_asking(struct tutti_demand *demand, u64 now_us)
{
	demand->known_us = now_us;
	demand->received = 0;
	demand->wanted = false;
}

/* A poll is over. The station may have won the medium by itself meanwhile. */
void tutti_demand_polled(struct tutti_demand *demand)
{
	bool found = demand->queued || demand->received;

	demand->doubt += (!found * DOUBT_ONE - demand->doubt) / DOUBT_WEIGHT;
}

/* A socket refills its queue only as that drains, so the size told was too low. */
static void take_bulk_to_go_on(struct tutti_demand *demand)
{
	if (demand->received >= TUTTI_SMALL_BACKLOG)
		demand->queued = max(demand->queued, demand->received);
}

/* A Basic Trigger is over. */
void tutti_demand_triggered(struct tutti_demand *demand)
{
	demand->failures = demand->received ? 0 : demand->failures + 1;
	/* Left alone, it contends. */
	if (demand->failures >= MAX_FAILURES) {
		demand->failures = 0;
		demand->queued = 0;
	}
	take_bulk_to_go_on(demand);
}

/* Others have sent bulk on a Trigger frame. One that has just sent its own is to join them. */
void tutti_demand_invite(struct tutti_demand *demand, u64 now_us)
{
	if (now_us - demand->active_us < INVITED_US)
		take_bulk_to_go_on(demand);
}
