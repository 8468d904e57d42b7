// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Power control for circuits. Gain costs every other call, and a lower MCS costs airtime, so
 * a weak station gets some of each.
 */
#include <linux/minmax.h>

#include "calls.h"
#include "rc.h"

#define MARGIN_DB		(TUTTI_DB(5) / 2)
#define MISS_DB			(TUTTI_DB(1) / 2)
#define MAX_MISSES_DB		TUTTI_DB(5)
#define FORGIVEN_DB		(TUTTI_DB(1) / 4)

#define MAX_BOOST_DB		TUTTI_DB(6)
/* Less would save the others little. */
#define MIN_GAIN_DB		TUTTI_DB(-9)
#define MAX_GAIN_DB		TUTTI_DB(9)

#define HANDOFF_DB		TUTTI_DB(6)
/* The highest that VHT has at every width. */
#define TOP_MCS			8

#define ONE			256

void tutti_level_report(struct tutti_level *level, const struct tutti_status *status)
{
	int change_db = status->missed ? min_t(u8, status->missed, 4) * MISS_DB : -FORGIVEN_DB;

	level->sinr_db = TUTTI_QDB(2 * status->sinr_hdb);
	level->margin_db = clamp(level->margin_db + change_db, 0, MAX_MISSES_DB);
	level->echo_db = TUTTI_QDB(2 * status->echo_hdb);
	level->echo_heard = status->echo_heard;
}

static int usable_db(const struct tutti_level *level)
{
	return level->sinr_db - level->margin_db - MARGIN_DB;
}

static int boost_db(const struct tutti_calls *calls, const struct tutti_level *level)
{
	return clamp((calls->mean_db - level->sinr_db) / 2, 0, MAX_BOOST_DB);
}

/* As if all were active, so that a talk spurt changes nobody's MCS. */
void tutti_level_balance(struct tutti_calls *calls, const struct tutti_settings *settings)
{
	const struct tutti_call *call, *end = calls->calls + calls->end;
	u32 power = 0, units = 0;
	int sum_db = 0, n = 0;

	for (call = calls->calls; call < end; call++) {
		sum_db += call->user ? call->level.sinr_db : 0;
		n += !!call->user;
	}
	calls->mean_db = n ? sum_db / n : 0;

	for (call = calls->calls; call < end; call++) {
		u32 own = call->user ? call->units : 0;

		power += own * tutti_from_db(tutti_db(ONE) + boost_db(calls, &call->level));
		units += own * ONE;
	}
	calls->cost_db = units && settings->circuit_power ? tutti_db(power) - tutti_db(units) : 0;
}

static int need_db(unsigned int mcs)
{
	struct tutti_rate rate = { .format = TUTTI_VHT, .nss = 1, .mcs = mcs, .ldpc = true };

	return tutti_rc_need_db(&rate);
}

/* The fastest that leaves a station spare_db beyond its margin. */
unsigned int tutti_level_mcs(const struct tutti_calls *calls, const struct tutti_settings *settings,
			     const struct tutti_level *level, int spare_db)
{
	int db = settings->circuit_power ?
		 usable_db(level) + boost_db(calls, level) - calls->cost_db :
		 calls->mean_db - MARGIN_DB;
	unsigned int mcs = TOP_MCS;

	while (mcs && need_db(mcs) + spare_db > db)
		mcs--;
	return mcs;
}

/* The card scales all gains alike, so these leave each circuit the same margin. */
int tutti_level_gain_db(const struct tutti_settings *settings, const struct tutti_level *level,
			unsigned int mcs)
{
	if (!settings->circuit_power)
		return 0;
	return clamp(need_db(mcs) - usable_db(level), MIN_GAIN_DB, MAX_GAIN_DB);
}

bool tutti_level_wants_echo(const struct tutti_level *level)
{
	return level->echo_heard && level->echo_db >= level->sinr_db - HANDOFF_DB;
}
