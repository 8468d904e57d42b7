// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Share a group's power. Rates come in steps of 1.5 to 4 dB, so with equal powers
 * most members have some to spare, and together enough to lift others a step.
 */
#include <linux/math.h>
#include <linux/math64.h>
#include <linux/minmax.h>

#include "power.h"

/* One stream's power when all are equal. */
#define EQUAL		4096
#define MAX_GAIN_DB	TUTTI_DB(6)

/* The rate that equal powers allow, and its neighbours. */
#define OPTIONS		3

struct option {
	struct tutti_rate rate;
	int gain_qdb;
	u32 power;
	u32 worth;
};

struct choice {
	unsigned int n;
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
		choice->n++;
	}
}

/* Count through the members' options like an odometer; false after the last. */
static bool next_pick(u8 *picks, const struct choice *choices, unsigned int n)
{
	while (n--) {
		if (++picks[n] < choices[n].n)
			return true;
		picks[n] = 0;
	}
	return false;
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
	struct choice choices[TUTTI_VHT_MAX_USERS];
	u8 picks[TUTTI_VHT_MAX_USERS] = {};
	unsigned int n = group->n_members, streams = 0, i;
	u32 to_beat = 0, least_power = 0;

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
		to_beat += option->worth;
	}

	do {
		u32 power = 0, worth = 0;

		for (i = 0; i < n; i++) {
			power += choices[i].options[picks[i]].power;
			worth += choices[i].options[picks[i]].worth;
		}
		/* The card scales the gains to its whole power, so what is left is margin. */
		if (power > streams * EQUAL || worth < to_beat ||
		    (worth == to_beat && power >= least_power))
			continue;

		to_beat = worth;
		least_power = power;
		for (i = 0; i < n; i++) {
			group->members[i].rate = choices[i].options[picks[i]].rate;
			group->members[i].gain_qdb = choices[i].options[picks[i]].gain_qdb;
		}
	} while (next_pick(picks, choices, n));
}
