// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The policy to compare others with: fill the PPDU with those who have waited
 * longest, a stream each, whatever their channels.
 */
#include "policy.h"

static void choose(const struct tutti_round *round, struct tutti_group *group)
{
	struct tutti_group all = {}, trial;
	unsigned int i;

	if (!tutti_group_grow(round, &all, 0))
		return;
	for (i = 1; i < round->n_candidates; i++) {
		trial = all;
		if (tutti_group_grow(round, &trial, i))
			all = trial;
	}

	if (all.n_members > 1) {
		tutti_group_rate(round, &all, TUTTI_FINE);
		*group = all;
	}
}

const struct tutti_policy tutti_policy_baseline = {
	.name = "baseline",
	.choose = choose,
};
