// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The default policy. From the first candidate it adds, one by one, the streams
 * that are predicted to help most, and keeps the best group on the way, unless
 * serving that candidate alone is better.
 */
#include "policy.h"

/* MU must win by this much, since its predictions err more. */
#define MU_MARGIN(score)	((score) / 32)

static void choose(const struct tutti_round *round, struct tutti_group *group)
{
	u32 to_beat = group->score + MU_MARGIN(group->score);
	struct tutti_group trial = {};

	if (!tutti_group_grow(round, &trial, 0))
		return;
	while (tutti_group_grow_best(round, &trial)) {
		if (trial.score > to_beat) {
			*group = trial;
			to_beat = trial.score;
		}
	}
}

const struct tutti_policy tutti_policy_predictive = {
	.name = "predictive",
	.choose = choose,
	.audited = true,
};
