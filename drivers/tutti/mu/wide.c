// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Groups of eight positions. Scattered positions will not do for so many, so the AP makes
 * groups for the stations that it serves together, and fits each decision to one of them.
 */
#include <linux/bitops.h>
#include <linux/limits.h>

#include "group.h"

#define NOBODY	U8_MAX

/* Who is at each position of a group, as candidates, and with how many streams. */
struct seating {
	u8 candidates[TUTTI_POSITIONS];
	u8 nsts[TUTTI_POSITIONS];
};

/* The IDs of the groups that have the settings' code and are open to an access category. */
u64 tutti_wide_usable(const struct tutti_wide_table *table, const struct tutti_settings *settings,
		      unsigned int aci)
{
	enum tutti_stream_code code = tutti_settings_code(settings);
	unsigned int id;
	u64 usable = 0;

	if (settings->positions)
		return BIT_ULL(TUTTI_WIDE_AID_GROUP(code));
	for (id = 1; id <= TUTTI_WIDE_GROUPS; id++) {
		const struct tutti_wide_group *group = &table->groups[id];

		if (group->code == code && (settings->group_ac ? group->aci_mask == BIT(aci) :
								 group->aci_mask & BIT(aci)))
			usable |= BIT_ULL(id);
	}
	return usable;
}

unsigned int tutti_wide_oldest(const struct tutti_wide_table *table)
{
	unsigned int id, oldest = 1;

	for (id = 2; id <= TUTTI_WIDE_GROUPS; id++)
		if (table->used_us[id] < table->used_us[oldest])
			oldest = id;
	return oldest;
}

/* The station need not be told: like any other holder of a position, it drops the frames. */
void tutti_wide_leave(struct tutti_wide_link *link, unsigned int id)
{
	link->member &= ~BIT_ULL(id);
	link->known &= ~BIT_ULL(id);
	link->sent &= ~BIT_ULL(id);
}

/* The group must have room. */
void tutti_wide_enter(struct tutti_wide_table *table, struct tutti_wide_link *link,
		      unsigned int id, unsigned int position)
{
	struct tutti_wide_group *group = &table->groups[id];

	group->aids[group->n] = link->aid;
	group->positions[group->n++] = position;
	link->member |= BIT_ULL(id);
	link->positions[id] = position;
}

/* Its frame is done with. */
void tutti_wide_told(struct tutti_wide_link *link, bool acked)
{
	link->known |= acked ? link->sent : 0;
	link->sent = 0;
	link->telling = false;
}

static u64 groups_of(const struct tutti_round *round, unsigned int candidate)
{
	return round->wide_groups & (round->candidates[candidate].link->wide.known |
				     ~GENMASK_ULL(TUTTI_WIDE_GROUPS, 0));
}

/* Returns false if it is not in the group, or somebody has its position. */
static bool sit(const struct tutti_round *round, unsigned int id, unsigned int candidate,
		unsigned int nss, struct seating *seating)
{
	unsigned int position = tutti_wide_position(&round->candidates[candidate].link->wide, id);

	if (!(groups_of(round, candidate) & BIT_ULL(id)) || seating->nsts[position])
		return false;
	seating->candidates[position] = candidate;
	seating->nsts[position] = nss;
	return true;
}

static bool sit_members(const struct tutti_round *round, const struct tutti_group *group,
			unsigned int id, struct seating *seating)
{
	const struct tutti_member *member;
	bool all = true;

	*seating = (struct seating) {};
	for (member = group->members; member < group->members + group->n_members; member++)
		all &= sit(round, id, member->candidate, member->rate.nss, seating);
	return all;
}

/* Give a decision a group ID and positions, if one of the round's groups can express it. */
bool tutti_wide_place(const struct tutti_round *round, struct tutti_group *group)
{
	struct tutti_member *member, *end = group->members + group->n_members;
	enum tutti_stream_code code = tutti_settings_code(round->settings);
	struct seating seating;
	u64 ids = U64_MAX;

	for (member = group->members; member < end; member++)
		ids &= groups_of(round, member->candidate);
	for (; ids; ids &= ids - 1)
		if (sit_members(round, group, __ffs64(ids), &seating) &&
		    tutti_code_expresses(code, seating.nsts))
			break;
	if (!ids)
		return false;

	group->group_id = __ffs64(ids);
	for (member = group->members; member < end; member++)
		member->position =
			tutti_wide_position(&round->candidates[member->candidate].link->wide,
					    group->group_id);
	return true;
}

static unsigned int fewest_streams(const struct tutti_round *round, unsigned int candidate)
{
	const struct tutti_caps *caps = &round->candidates[candidate].link->caps;

	return tutti_fixed_nss(caps, round->settings) ?: 1U + caps->skipped_nss;
}

static bool is_member(const struct tutti_group *group, unsigned int candidate)
{
	unsigned int i;

	for (i = 0; i < group->n_members; i++)
		if (group->members[i].candidate == candidate)
			return true;
	return false;
}

static unsigned int count(const struct seating *seating, unsigned int *users)
{
	unsigned int position, streams = 0;

	*users = 0;
	for (position = 0; position < TUTTI_POSITIONS; position++) {
		streams += seating->nsts[position];
		*users += !!seating->nsts[position];
	}
	return streams;
}

/* An ordered code must lose its last user. Any other loses a stand-in, if there is one. */
static unsigned int first_to_go(const struct seating *seating, const struct tutti_group *wish,
				enum tutti_stream_code code)
{
	unsigned int n = TUTTI_POSITIONS, last = NOBODY;

	while (n--) {
		unsigned int position = tutti_wide_seat(code, n);

		if (!seating->nsts[position])
			continue;
		if (tutti_code_is_ordered(code) || !is_member(wish, seating->candidates[position]))
			return position;
		if (last == NOBODY)
			last = position;
	}
	return last;
}

/* What one group can make of a wish: no larger, with other candidates standing in. */
static void approximate(const struct tutti_round *round, const struct tutti_group *wish,
			unsigned int id, struct seating *seating)
{
	enum tutti_stream_code code = tutti_settings_code(round->settings);
	unsigned int i, users, streams = 0;

	sit_members(round, wish, id, seating);
	for (i = 0; i < round->n_candidates; i++)
		if (!is_member(wish, i) &&
		    fewest_streams(round, i) <= round->candidates[i].link->csi.nc)
			sit(round, id, i, fewest_streams(round, i), seating);

	for (i = 0; i < wish->n_members; i++)
		streams += wish->members[i].rate.nss;
	while (count(seating, &users) > streams ||
	       users > tutti_settings_users(round->settings, true))
		seating->nsts[first_to_go(seating, wish, code)] = 0;
	tutti_code_reduce(code, seating->nsts);
}

/* Its streams, and among equals the wished members; 0 if it cannot be sent. */
static unsigned int merit(const struct tutti_round *round, const struct tutti_group *wish,
			  const struct seating *seating)
{
	unsigned int position, sum = 0;
	bool first = false;

	for (position = 0; position < TUTTI_POSITIONS; position++) {
		unsigned int candidate = seating->candidates[position];

		if (!seating->nsts[position])
			continue;
		if (seating->nsts[position] < fewest_streams(round, candidate))
			return 0;
		sum += TUTTI_POSITIONS * seating->nsts[position] + is_member(wish, candidate);
		first |= !candidate;
	}
	return first ? sum : 0;
}

/**
 * tutti_wide_substitute() - find the nearest to a decision that can be expressed
 * @round: the decision's
 * @wish: the decision
 * @group: the result, with its group ID and positions but no rates
 *
 * Return: false if the first candidate can share a PPDU with nobody.
 */
bool tutti_wide_substitute(const struct tutti_round *round, const struct tutti_group *wish,
			   struct tutti_group *group)
{
	unsigned int position, most = 0;
	struct seating best = {}, trial;
	u64 ids;

	*group = (struct tutti_group) { .steered = true, .n_members = 1 };
	for (ids = groups_of(round, 0); ids; ids &= ids - 1) {
		approximate(round, wish, __ffs64(ids), &trial);
		if (merit(round, wish, &trial) <= most)
			continue;
		most = merit(round, wish, &trial);
		best = trial;
		group->group_id = __ffs64(ids);
	}

	for (position = 0; position < TUTTI_POSITIONS; position++) {
		unsigned int candidate = best.candidates[position];

		if (best.nsts[position])
			group->members[candidate ? group->n_members++ : 0] = (struct tutti_member) {
				.candidate = candidate,
				.position = position,
				.rate.nss = best.nsts[position],
			};
	}
	return most;
}
