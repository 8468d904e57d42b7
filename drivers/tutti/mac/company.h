/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_MAC_COMPANY_H
#define TUTTI_MAC_COMPANY_H

#include "tutti.h"

/**
 * struct tutti_company - the stations in a decision
 * @now_us: its time
 * @n: how many; the first is the one whose turn it is
 * @stas: the stations
 * @tids: what each would send from
 * @backlogs: in octets
 */
struct tutti_company {
	u64 now_us;
	unsigned int n;
	struct tutti_sta *stas[TUTTI_MAX_CANDIDATES];
	struct tutti_tid *tids[TUTTI_MAX_CANDIDATES];
	u32 backlogs[TUTTI_MAX_CANDIDATES];
};

void tutti_company_join(struct tutti_company *company, struct tutti_sta *sta,
			struct tutti_tid *tid, u32 backlog);
enum tutti_su_reason tutti_mu_barred(const struct tutti_radio *radio, const struct tutti_sta *sta,
				     u64 now_us);
bool tutti_steerable(const struct tutti_radio *radio, const struct tutti_sta *sta, u64 now_us);
void tutti_company_gather(struct tutti_radio *radio, struct tutti_company *company, u8 ac);
bool tutti_company_gather_small(struct tutti_radio *radio, struct tutti_company *company, u8 ac);
bool tutti_company_sound(struct tutti_radio *radio, struct tutti_slot *slot,
			 const struct tutti_company *company);
enum tutti_su_reason tutti_company_keep_ready(const struct tutti_radio *radio,
					      struct tutti_company *company);

#endif
