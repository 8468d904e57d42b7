// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Share a group's power. Rates come in steps of 1.5 to 4 dB, so with equal powers
 * most members have some to spare, and together enough to lift others a step.
 */
#include <linux/limits.h>
#include <linux/math.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "power.h"

/* One stream's power when all are equal. */
#define EQUAL		4096
#define MAX_GAIN_DB	TUTTI_DB(6)

/* The rate that equal powers allow, and its neighbours. */
#define OPTIONS		3

struct option {
	struct tutti_rate rate;
	s16 gain_qdb;
	u32 power;
	u32 worth;
};

struct choice {
	unsigned int n;
	u32 least_power;
	struct option options[OPTIONS];
};

static u32 from_gain(int gain_db)
{
	return tutti_from_db(tutti_db(EQUAL) + gain_db);
}

/* Of what disturbs a member, the part that one other stream causes, in 256ths. */
static u32 crosstalk(const struct tutti_link *link, const struct tutti_member *member,
		     unsigned int streams)
{
	u64 noise = (u64)link->csi.mean_noise * streams + 1;

	/* A regularised precoder lets through about a quarter of the noise. */
	return div64_u64(256 * (member->leak + noise / 4),
			 (member->leak + noise) * (streams - member->rate.nss));
}

/* What a member gives up goes to the others, and partly comes back as their leak. */
static int gain_for(int sinr_change_db, u32 crosstalk)
{
	int change_db = max(sinr_change_db, -MAX_GAIN_DB);

	if (change_db >= 0)
		return change_db;
	return change_db + tutti_db(EQUAL * (256 + crosstalk)) -
	       tutti_db(EQUAL * 256 + from_gain(change_db) * crosstalk);
}

static void list_options(const struct tutti_round *round, const struct tutti_member *member,
			 unsigned int streams, const s16 *sinr_db, struct choice *choice)
{
	const struct tutti_candidate *candidate = &round->candidates[member->candidate];
	const struct tutti_link *link = candidate->link;
	unsigned int nss = member->rate.nss;
	int step;

	choice->n = 0;
	choice->least_power = U32_MAX;
	for (step = -1; step <= 1; step++) {
		struct option *option = &choice->options[choice->n];
		int gain_db;

		option->rate = member->rate;
		if (step && !tutti_caps_step(&link->caps, &option->rate, step))
			continue;
		gain_db = gain_for(-tutti_rc_margin_db(&link->rc, member->rc_mode, &option->rate,
						       sinr_db, nss * TUTTI_FINE),
				   crosstalk(link, member, streams));
		if (gain_db > MAX_GAIN_DB)
			continue;

		option->gain_qdb = DIV_ROUND_UP(gain_db + MAX_GAIN_DB, TUTTI_QDB(1)) -
				   MAX_GAIN_DB / TUTTI_QDB(1);
		option->power = nss * from_gain(TUTTI_QDB(option->gain_qdb));
		/* A rate is worth nothing beyond what sends the whole backlog. */
		option->worth = div_u64(65536 * min_t(u64, tutti_rate_kbps(&option->rate),
						      div_u64(8000ULL * candidate->backlog,
							      round->max_us / 2)),
					candidate->solo_kbps);
		choice->least_power = min(choice->least_power, option->power);
		choice->n++;
	}
}

/* What some members' options add up to. */
struct sum {
	u32 power;
	u32 worth;
};

/* By member: the least power and the most worth that it and those after it could add. */
static void find_bounds(const struct choice *choices, unsigned int n, struct sum *bounds)
{
	bounds[n] = (struct sum) {};
	while (n--) {
		const struct choice *choice = &choices[n];

		bounds[n].power = bounds[n + 1].power + choice->least_power;
		bounds[n].worth = bounds[n + 1].worth + choice->options[choice->n - 1].worth;
	}
}

/*
 * Count through the members' options like an odometer, but skip all that begin in a way
 * that cannot win: eight members have 6561. If any beats best, winners
 * has its options, counted from 1.
 */
static bool search(const struct choice *choices, unsigned int n, u32 budget, struct sum best,
		   u8 *winners)
{
	struct sum bounds[TUTTI_MAX_USERS + 1], sums[TUTTI_MAX_USERS + 1] = {};
	u8 picks[TUTTI_MAX_USERS] = {};
	bool found = false;
	int i = 0;

	find_bounds(choices, n, bounds);
	while (i >= 0) {
		const struct option *option;
		u32 power, worth;

		if (picks[i] == choices[i].n) {
			picks[i--] = 0;
			continue;
		}
		option = &choices[i].options[picks[i]++];
		sums[i + 1].power = sums[i].power + option->power;
		sums[i + 1].worth = sums[i].worth + option->worth;
		power = sums[i + 1].power + bounds[i + 1].power;
		worth = sums[i + 1].worth + bounds[i + 1].worth;

		/* The card scales the gains to its whole power, so what is left is margin. */
		if (power > budget || worth < best.worth ||
		    (worth == best.worth && power >= best.power))
			continue;
		if (i + 1 < (int)n) {
			i++;
			continue;
		}
		best = sums[n];
		memcpy(winners, picks, n);
		found = true;
	}
	return found;
}

/**
 * tutti_power_share() - choose the members' gains, and their rates anew
 * @round: the decision
 * @group: with the rates that equal powers allow; unchanged unless others are better
 * @sinr_db: from tutti_predict(), with %TUTTI_FINE
 */
void tutti_power_share(const struct tutti_round *round, struct tutti_group *group,
		       const s16 *sinr_db)
{
	unsigned int n = group->n_members, streams = 0, i;
	struct choice choices[TUTTI_MAX_USERS];
	u8 winners[TUTTI_MAX_USERS];
	struct sum equal = {};

	for (i = 0; i < n; i++)
		streams += group->members[i].rate.nss;
	for (i = 0; i < n; sinr_db += group->members[i++].rate.nss * TUTTI_FINE) {
		const struct option *option = choices[i].options;

		list_options(round, &group->members[i], streams, sinr_db, &choices[i]);
		while (option < choices[i].options + choices[i].n &&
		       option->rate.mcs != group->members[i].rate.mcs)
			option++;
		if (option == choices[i].options + choices[i].n)
			return;
		equal.worth += option->worth;
	}

	if (!search(choices, n, streams * EQUAL, equal, winners))
		return;
	for (i = 0; i < n; i++) {
		const struct option *option = &choices[i].options[winners[i] - 1];

		group->members[i].rate = option->rate;
		group->members[i].gain_qdb = option->gain_qdb;
	}
}
