/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_MU_POLICY_H
#define TUTTI_MU_POLICY_H

#include "group.h"

/**
 * struct tutti_policy - a way to decide who shares a PPDU
 * @name: for the "policy" setting
 * @choose: builds on group.h. It is given the best way to serve the first
 *	candidate alone, and may replace that by a group with that candidate as
 *	its first member. It runs in the NAPI poll, so must not sleep.
 * @audited: stop sounding a station for MU while that does not pay
 */
struct tutti_policy {
	const char *name;
	void (*choose)(const struct tutti_round *round, struct tutti_group *group);
	bool audited;
};

extern const struct tutti_policy tutti_policy_predictive;
extern const struct tutti_policy tutti_policy_baseline;

const struct tutti_policy *tutti_policy(unsigned int index);
void tutti_policy_decide(struct tutti_round *round, bool pinned, struct tutti_group *group);
bool tutti_policy_seat(struct tutti_round *round, bool pinned, struct tutti_group *group,
		       struct tutti_wish *wish);

#endif
