// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Who sends in a trigger-based PPDU, where, how strongly, and at what rate.
 *
 * The AP has no report of the uplink. With N antennas and S streams in all, its receiver
 * leaves each stream N - S + 1 branches. That is the model, which the SINRs that the card
 * measures then correct.
 */
#include "../sig/ru.h"
#include "ofdma.h"
#include "uplink.h"

/* How far above the weakest a station may arrive: on the same tones, and on others. */
#define MIMO_SPREAD_DB		TUTTI_DB(12)
#define OFDMA_SPREAD_DB		TUTTI_DB(20)

#define FADE_MARGIN_DB		TUTTI_DB(2)
#define CONTROL_MARGIN_DB	TUTTI_DB(3)
#define CONTROL_MCS		7

#define MAX_USER_STREAMS	4
#define MAX_BIAS_DB		TUTTI_DB(20)
#define BIAS_WEIGHT		4
/* A measured SINR is an estimate, and one of the past. */
#define MEASURED_MARGIN_DB	TUTTI_DB(1)

static const struct tutti_link *link_of(const struct tutti_round *round,
					const struct tutti_member *member)
{
	return round->candidates[member->candidate].link;
}

/* On one tone at one antenna, with the station's whole power in its resource unit. */
static int tone_db(const struct tutti_round *round, const struct tutti_member *member)
{
	return link_of(round, member)->rc.snr_db + tutti_db(tutti_ru_tones(TUTTI_RU_242)) -
	       tutti_db(tutti_ru_tones(tutti_ru_size(member->ru)));
}

/* A strong station's leakage and quantisation noise would drown a weak one. */
static void control_power(const struct tutti_round *round, struct tutti_group *group,
			  int spread_db)
{
	struct tutti_member *member, *end = group->members + group->n_members;
	int weakest_db = tone_db(round, group->members);

	for (member = group->members; member < end; member++)
		weakest_db = min(weakest_db, tone_db(round, member));
	/* A Trigger frame counts whole dB. */
	for (member = group->members; member < end; member++)
		member->backoff_db = max(tone_db(round, member) - weakest_db - spread_db, 0) /
				     TUTTI_DB(1) * TUTTI_DB(1);
}

static int model_db(const struct tutti_round *round, const struct tutti_member *member,
		    unsigned int streams)
{
	return tone_db(round, member) - member->backoff_db - tutti_db(member->rate.nss) +
	       tutti_db(round->antennas - streams + 1) - FADE_MARGIN_DB;
}

static bool select_rate(const struct tutti_link *link, const struct tutti_settings *settings,
			struct tutti_member *member, s16 sinr_db)
{
	if (settings->rate)
		return tutti_rc_supports(&link->rc, member->rc_mode, &member->rate, &sinr_db, 1);
	return tutti_rc_select(&link->rc, &link->uplink.caps, member->rc_mode, &sinr_db, 1,
			       &member->rate);
}

/* Returns the sum of the rates, or 0 if a member's will not work. */
static u32 rate_mimo(const struct tutti_round *round, struct tutti_group *group,
		     unsigned int streams)
{
	struct tutti_member *member;
	bool works = true;
	u32 kbps = 0;

	control_power(round, group, MIMO_SPREAD_DB);
	for (member = group->members; member < group->members + group->n_members; member++) {
		const struct tutti_link *link = link_of(round, member);

		member->rc_mode = TUTTI_RC_UPLINK(streams);
		member->rate = tutti_caps_ru_rate(&link->uplink.caps, member->rate.nss, member->ru,
						  tutti_top_mcs(round->settings));
		member->model_db = model_db(round, member, streams);
		works &= select_rate(link, round->settings, member,
				     member->model_db + link->uplink.bias_db[streams - 1]);
		kbps += tutti_rate_kbps(&member->rate);
	}
	return works ? kbps : 0;
}

/* Returns the streams that were added to a candidate's, which is 0 if none can be. */
static unsigned int grow(const struct tutti_round *round, struct tutti_group *group,
			 unsigned int candidate, unsigned int streams)
{
	const struct tutti_caps *caps = &round->candidates[candidate].link->uplink.caps;
	unsigned int fixed = tutti_fixed_nss(caps, round->settings), at = 0, more;

	while (at < group->n_members && group->members[at].candidate != candidate)
		at++;
	if (at == group->n_members) {
		if (at == tutti_settings_users(round->settings, true))
			return 0;
		group->members[group->n_members++] = (struct tutti_member) {
			.candidate = candidate,
			.ru = tutti_ru_whole(caps->width),
		};
	}
	more = fixed ?: group->members[at].rate.nss ? 1 : 1U + caps->skipped_nss;
	group->members[at].rate.nss += more;
	return streams + more <= round->antennas &&
	       group->members[at].rate.nss <= min_t(u8, fixed ?: caps->nss, MAX_USER_STREAMS) ?
	       more : 0;
}

/**
 * tutti_uplink_mimo() - choose who sends bulk data together, over the whole width
 * @round: stations that can do uplink MU-MIMO, the longest-waiting first
 * @group: the decision; it has no members if even the first cannot be triggered
 *
 * In turn each gets a stream, and then another, for as long as the sum of the rates grows.
 */
void tutti_uplink_mimo(const struct tutti_round *round, struct tutti_group *group)
{
	unsigned int streams = 0, i;

	*group = (struct tutti_group) { .max_us = round->max_us };
	for (i = 0; i < MAX_USER_STREAMS * round->n_candidates && streams < round->antennas; i++) {
		struct tutti_group trial = *group;
		unsigned int more = grow(round, &trial, i % round->n_candidates, streams);

		trial.score = more ? rate_mimo(round, &trial, streams + more) : 0;
		if (trial.score > group->score) {
			*group = trial;
			streams += more;
		} else if (!i) {
			return;
		}
	}
}

static void rate_on_unit(const struct tutti_round *round, struct tutti_member *member, bool control)
{
	const struct tutti_link *link = link_of(round, member);
	const struct tutti_caps *caps = &link->uplink.caps;
	s16 snr_db;

	member->rc_mode = TUTTI_RC_UPLINK_OFDMA;
	member->rate = tutti_caps_ru_rate(caps, min_t(u8, 1 + caps->skipped_nss, round->antennas),
					  member->ru,
					  control ? CONTROL_MCS : tutti_top_mcs(round->settings));
	snr_db = model_db(round, member, member->rate.nss) - (control ? CONTROL_MARGIN_DB : 0) -
		 tutti_ofdma_fade_db(&member->rate, round->antennas - member->rate.nss + 1);
	if (control || !round->settings->rate)
		tutti_rc_select(&link->rc, caps, member->rc_mode, &snr_db, 1, &member->rate);
}

/**
 * tutti_uplink_ofdma() - give each candidate a resource unit to send on
 * @round: the stations, with what each is to send as its backlog
 * @group: the decision, with member n for candidate n
 * @control: that is a BlockAck, a report or buffer status, whose loss is dear
 */
void tutti_uplink_ofdma(struct tutti_round *round, struct tutti_group *group, bool control)
{
	unsigned int i;

	/* Only their ratios matter, and a rate grows about as the SNR does in dB. */
	for (i = 0; i < round->n_candidates; i++)
		round->candidates[i].solo_kbps = clamp(round->candidates[i].link->rc.snr_db,
						       TUTTI_DB(3), TUTTI_DB(33));

	tutti_ofdma_allocate(round, group);
	control_power(round, group, OFDMA_SPREAD_DB);
	for (i = 0; i < group->n_members; i++)
		rate_on_unit(round, &group->members[i], control);
	tutti_ofdma_relax(round, group, true);
}

/* The card has measured the SINR of a member of an uplink group. */
void tutti_uplink_measured(struct tutti_link *link, unsigned int rc_mode, int model_db,
			   int sinr_db)
{
	int error_db = clamp(sinr_db - MEASURED_MARGIN_DB - model_db, -MAX_BIAS_DB, MAX_BIAS_DB);
	s16 *bias_db;

	if (rc_mode == TUTTI_RC_UPLINK_OFDMA)
		return;
	bias_db = &link->uplink.bias_db[rc_mode - TUTTI_RC_UPLINK(1)];
	*bias_db += (error_db - *bias_db) / BIAS_WEIGHT;
}
