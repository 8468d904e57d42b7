// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The grouping policy. It may call only what group.h offers.
 */
#include "group.h"

/* MU must win by this much, to pay for its sounding. */
#define MU_MARGIN(score)	((score) / 32)

/* Add the one stream that helps most; false if no stream can be added. */
static bool add_best_stream(const struct tutti_round *round, struct tutti_group *group)
{
	struct tutti_group best = {};
	unsigned int i;

	for (i = 0; i < round->n_candidates; i++) {
		struct tutti_group trial = *group;

		if (tutti_group_grow(round, &trial, i) && trial.n_members > 1 &&
		    tutti_group_rate(round, &trial) && trial.score > best.score)
			best = trial;
	}
	*group = best;
	return best.n_members;
}

/**
 * tutti_policy_choose() - decide the next PPDU
 * @round: the candidates
 * @group: the decision
 *
 * Greedy: from the first candidate, add streams one by one, and keep the best
 * group on the way, unless serving that candidate alone is better.
 */
void tutti_policy_choose(struct tutti_round *round, struct tutti_group *group)
{
	struct tutti_group trial = {};
	unsigned int i;
	u32 to_beat;

	for (i = round->n_candidates; i--;)
		tutti_group_solo(round, i, group);
	if (round->n_candidates == 1 || !tutti_group_grow(round, &trial, 0))
		return;

	to_beat = group->score + MU_MARGIN(group->score);
	while (add_best_stream(round, &trial)) {
		if (trial.score > to_beat) {
			*group = trial;
			to_beat = trial.score;
		}
	}
}

/* Send all the candidates together, whether or not that is wise. */
void tutti_policy_pinned(struct tutti_round *round, struct tutti_group *group)
{
	struct tutti_group all = {}, trial;
	unsigned int i;

	for (i = round->n_candidates; i--;)
		tutti_group_solo(round, i, group);

	for (i = 0; i < round->n_candidates; i++) {
		trial = all;
		if (tutti_group_grow(round, &trial, i))
			all = trial;
		else if (!i)
			return;
	}
	if (all.n_members < 2)
		return;

	/* Spare antennas go to further streams for as long as that helps. */
	tutti_group_rate(round, &all);
	do {
		*group = all;
	} while (all.n_members == round->n_candidates && add_best_stream(round, &all) &&
		 all.score > group->score);
}
