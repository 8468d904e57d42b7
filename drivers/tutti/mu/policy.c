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

static void make_wish(const struct tutti_round *round, const struct tutti_group *group,
		      struct tutti_wish *wish)
{
	unsigned int nss, i, listed = 0;

	wish->n_members = group->n_members;
	wish->n = 0;
	for (nss = TUTTI_VHT_MAX_USER_STREAMS; nss; nss--) {
		for (i = 0; i < group->n_members; i++) {
			if (group->members[i].rate.nss != nss)
				continue;
			wish->candidates[wish->n++] = group->members[i].candidate;
			listed |= BIT(group->members[i].candidate);
		}
	}
	for (i = 0; i < round->n_candidates; i++)
		if (!(listed & BIT(i)))
			wish->candidates[wish->n++] = i;
}

/**
 * tutti_policy_seat() - find a VHT decision its group ID and its positions
 * @round: the candidates
 * @pinned: the user has made a session of them
 * @group: from tutti_policy_decide(). Where no wide group and its code can express it, it
 *	is replaced by the nearest that they can, or by the first candidate alone.
 * @wish: the group that was missed
 *
 * Return: whether that group would be worth its frames.
 */
bool tutti_policy_seat(struct tutti_round *round, bool pinned, struct tutti_group *group,
		       struct tutti_wish *wish)
{
	u32 wished = group->score;
	struct tutti_group other;
	unsigned int i;
	bool found;

	if (group->n_members == 1)
		return false;
	if (!tutti_link_wide(round->candidates[0].link, round->settings)) {
		for (i = 0; i < group->n_members; i++) {
			struct tutti_member *member = &group->members[i];
			const struct tutti_link *link = round->candidates[member->candidate].link;

			member->position = tutti_gid_position(&link->gid, group->group_id);
		}
		return false;
	}
	if (tutti_wide_place(round, group))
		return false;

	make_wish(round, group, wish);
	found = tutti_wide_substitute(round, group, &other) &&
		(tutti_group_rate(round, &other, TUTTI_FINE) || pinned);
	tutti_group_solo(round, 0, group);
	if (found && (pinned || other.score > group->score))
		*group = other;
	wish->urgent = pinned || group->score < wished - wished / 4;
	return wish->urgent || group->score < wished - wished / 16;
}
