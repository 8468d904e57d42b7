// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The grouping policies that the "policy" setting offers.
 */
#include <linux/array_size.h>
#include <linux/stddef.h>

#include "policy.h"

/* The first is the default. */
static const struct tutti_policy *const policies[] = {
	&tutti_policy_predictive,
	&tutti_policy_baseline,
};

/* NULL past the last. */
const struct tutti_policy *tutti_policy(unsigned int index)
{
	return index < ARRAY_SIZE(policies) ? policies[index] : NULL;
}

/* Send all the candidates together, whether or not that is wise. */
static void choose_pinned(const struct tutti_round *round, struct tutti_group *group)
{
	struct tutti_group more;

	tutti_policy_baseline.choose(round, group);

	/* Spare antennas go to further streams for as long as that helps. */
	more = *group;
	while (more.n_members == round->n_candidates && tutti_group_grow_best(round, &more) &&
	       more.score > group->score)
		*group = more;
}

/**
 * tutti_policy_decide() - decide the next PPDU
 * @round: the candidates
 * @pinned: the user has made a session of them
 * @group: the decision
 */
void tutti_policy_decide(struct tutti_round *round, bool pinned, struct tutti_group *group)
{
	unsigned int i;

	for (i = round->n_candidates; i--;)
		tutti_group_solo(round, i, group);
	if (round->n_candidates == 1)
		return;

	if (pinned)
		choose_pinned(round, group);
	else
		tutti_policy(round->settings->policy)->choose(round, group);
}
