/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_MU_DEMAND_H
#define TUTTI_MU_DEMAND_H

#include <linux/types.h>

/**
 * struct tutti_demand - what an AP believes a station has to send, in one access category
 * @queued: octets
 * @usual: the Queue Size of its last data
 * @received: octets of its present PPDU
 * @active_us: when data last came
 * @known_us: when it last told its Queue Size, or was asked
 * @doubt: the recent share of polls that found nothing, in 256ths
 * @skipped: occasions for a poll that were let go because of that
 * @failures: Trigger frames in a row that brought no data
 * @wanted: it is to be polled
 */
struct tutti_demand {
	u32 queued;
	u32 usual;
	u32 received;
	u64 active_us;
	u64 known_us;
	u16 doubt;
	u8 skipped;
	u8 failures;
	bool wanted;
};

void tutti_demand_told(struct tutti_demand *demand, u64 now_us, u32 queue_size, bool data);
void tutti_demand_received(struct tutti_demand *demand, u32 octets);
void tutti_demand_expect(struct tutti_demand *demand, u64 now_us);
void tutti_demand_suspect(struct tutti_demand *demand, u64 now_us);
void tutti_demand_asking(struct tutti_demand *demand, u64 now_us);
void tutti_demand_polled(struct tutti_demand *demand);
void tutti_demand_triggered(struct tutti_demand *demand);
void tutti_demand_invite(struct tutti_demand *demand, u64 now_us);

#endif
