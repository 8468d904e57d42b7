// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a policy builds on: form a group, rate its members, and score it.
 */
#include <linux/math64.h>
#include <linux/minmax.h>

#include "../sig/ru.h"
#include "group.h"
#include "power.h"

/* Contention, and the first user's BlockAck. */
#define ACCESS_US		160
/* A BlockAckReq and its BlockAck. */
#define FURTHER_USER_US		96
/* HE-SIG-B and an MU-BAR Trigger frame, with what its BlockAcks take beyond one. */
#define HE_MU_US		128

#define FIXED_RATE_MARGIN_DB	TUTTI_DB(5)

#define FADING_LOSS		8

/* What a layout must gain, for its SIG-X and for the errors of a finer choice. */
#define LAYOUT_MARGIN(kbps)	((kbps) / 32)

#define SCORE_ONE		65536
#define HANDICAP		(SCORE_ONE / 4)

/* Shorter than this, a PPDU gains less from its fresh reports than they cost. */
#define SHORTEST_AGEING_US	2750U

static struct tutti_rate top_rate(const struct tutti_link *link,
				  const struct tutti_settings *settings, unsigned int nss)
{
	return tutti_caps_rate(&link->caps, nss, link->caps.width, tutti_top_mcs(settings));
}

/* Choose a member's MCS. False if its SNRs will not carry even that. */
static bool rate_member(const struct tutti_link *link, const struct tutti_settings *settings,
			struct tutti_member *member, const s16 *snr_db, unsigned int n)
{
	if (settings->rate)
		return tutti_rc_supports(&link->rc, member->rc_mode, &member->rate, snr_db, n);
	return tutti_rc_select(&link->rc, &link->caps, member->rc_mode, snr_db, n, &member->rate);
}

static u32 acknowledgements_us(enum tutti_format format, unsigned int users)
{
	return format == TUTTI_HE && users > 1 ? HE_MU_US : (users - 1) * FURTHER_USER_US;
}

/*
 * Members share the airtime's charge. For the group to be worth it, they must gain
 * each by its own measure, and in total: a slow member's gain may be a fast one's
 * greater loss.
 */
static void score_group(const struct tutti_round *round, struct tutti_group *group)
{
	enum tutti_format format = max_t(u8, group->members[0].rate.format, TUTTI_VHT);
	u32 streams = 0, data_us = 0, solo_kbps = 0, overhead_us, i;
	u64 solo_us = 0, total = 0;

	for (i = 0; i < group->n_members; i++)
		streams += group->members[i].rate.nss;
	overhead_us = tutti_preamble_us(format, streams);

	for (i = 0; i < group->n_members; i++) {
		const struct tutti_member *member = &group->members[i];
		const struct tutti_candidate *candidate = &round->candidates[member->candidate];
		u32 kbps = tutti_rate_kbps(&member->rate);
		u32 own_us = min_t(u64, div_u64(8000ULL * candidate->backlog, kbps) + 1,
				   group->max_us - overhead_us);

		/* The longest member sets the length, and the others are padded. */
		data_us = max(data_us, own_us);
		solo_us += div_u64((u64)own_us * kbps * SCORE_ONE, candidate->solo_kbps);
		total += (u64)own_us * kbps * SCORE_ONE;
		solo_kbps += candidate->solo_kbps;
	}

	solo_us = min(solo_us, div_u64(total * group->n_members, solo_kbps));
	overhead_us += ACCESS_US + acknowledgements_us(format, group->n_members);
	group->score = div_u64(solo_us, data_us + overhead_us);
}

static const struct tutti_link *link_of(const struct tutti_round *round,
					const struct tutti_member *member)
{
	return round->candidates[member->candidate].link;
}

/* An MU PPDU should not outlast its reports by much. */
static void limit_length(const struct tutti_round *round, struct tutti_group *group)
{
	unsigned int i;

	group->max_us = min(round->max_us, group->n_members * round->member_us);
	if (group->n_members == 1 || round->settings->ppdu_us)
		return;
	for (i = 0; i < group->n_members; i++) {
		u32 us = tutti_sounding_interval_us(&link_of(round, &group->members[i])->sounding,
						    round->settings);

		group->max_us = min(group->max_us, max(us, SHORTEST_AGEING_US));
	}
}

/* The receiver's word on a single-user rate takes the place of the prediction. */
static bool rate_alone(const struct tutti_round *round, struct tutti_member *member, bool steered,
		       const s16 *snr_db, unsigned int n)
{
	const struct tutti_link *link = link_of(round, member);
	s16 advised_db;

	if (round->settings->rate_feedback &&
	    tutti_advice_equal(&link->advice, round->now_us, &member->rate, steered, &advised_db)) {
		member->rc_mode = TUTTI_RC_ADVISED;
		return rate_member(link, round->settings, member, &advised_db, 1);
	}
	return rate_member(link, round->settings, member, snr_db, n);
}

/* One user's eigenmodes, with constellations of their own if that is clearly faster. */
static bool rate_eigenmodes(const struct tutti_round *round, struct tutti_member *member,
			    const s16 *snr_db, enum tutti_detail tones)
{
	const struct tutti_link *link = link_of(round, member);
	unsigned int unequal = round->settings->unequal_modulation;
	bool works = rate_alone(round, member, true, snr_db, member->rate.nss * tones);
	u32 kbps = works ? tutti_rate_kbps(&member->rate) : 0;
	struct tutti_rate rate = member->rate;

	if (!unequal || !(link->caps.extensions & TUTTI_EXT_UNEQUAL) || tones != TUTTI_FINE ||
	    !tutti_unequal_select(link, unequal == TUTTI_UNEQUAL_SUBBAND, snr_db, &rate) ||
	    tutti_rate_kbps(&rate) <= kbps + LAYOUT_MARGIN(kbps))
		return works;
	member->rate = rate;
	member->rc_mode = TUTTI_RC_UNEQUAL;
	return true;
}

/* Choose the rates of a steered group; false if a member's will not work. */
static bool rate_steered(const struct tutti_round *round, struct tutti_group *group,
			 enum tutti_detail tones)
{
	s16 sinr_db[TUTTI_MAX_STREAMS * TUTTI_CSI_TONES], *own = sinr_db;
	struct tutti_predicted_user users[TUTTI_MAX_USERS];
	unsigned int i, streams = 0;
	bool works = true;

	limit_length(round, group);
	for (i = 0; i < group->n_members; i++) {
		const struct tutti_link *link = link_of(round, &group->members[i]);

		users[i].csi = &link->csi;
		users[i].nss = group->members[i].rate.nss;
		users[i].mismatch = tutti_sounding_mismatch(&link->sounding,
							    round->now_us + group->max_us / 2);
		streams += users[i].nss;
	}
	tutti_predict(users, group->n_members, round->settings->precoder == TUTTI_PRECODER_RZF,
		      tones, sinr_db);

	for (i = 0; i < group->n_members; own += users[i++].nss * tones) {
		struct tutti_member *member = &group->members[i];
		const struct tutti_link *link = link_of(round, member);
		unsigned int nss = member->rate.nss;

		member->rc_mode = group->n_members > 1 ? TUTTI_RC_GROUP(group->n_members) :
							 TUTTI_RC_STEERED(nss);
		member->gain_qdb = 0;
		member->ru = tutti_ru_whole(link->caps.width);
		member->leak = tutti_predict_leak(&users[i], streams);
		member->rate = top_rate(link, round->settings, nss);
		works &= group->n_members == 1 ? rate_eigenmodes(round, member, own, tones) :
			 rate_member(link, round->settings, member, own, nss * tones);
	}
	if (works && tones == TUTTI_FINE && group->n_members > 1 && !round->settings->rate &&
	    round->settings->power_sharing)
		tutti_power_share(round, group, sinr_db);

	group->sinr_db = 0;
	while (own > sinr_db)
		group->sinr_db += *--own;
	group->sinr_db /= (int)tones;
	return works;
}

/**
 * tutti_group_rate() - choose a steered group's rates, and score it
 * @round: in which every member has been through tutti_group_solo()
 * @group: from tutti_group_grow()
 * @detail: %TUTTI_ROUGH is good for comparing groups, but not for sending one
 *
 * Return: false if some member is expected to lose its frames.
 */
bool tutti_group_rate(const struct tutti_round *round, struct tutti_group *group,
		      enum tutti_detail detail)
{
	bool works = rate_steered(round, group, detail);

	score_group(round, group);
	return works;
}

/**
 * tutti_group_grow() - give a candidate one more stream, or its fixed number
 * @round: the decision
 * @group: empty at first; spoilt on failure
 * @candidate: a member, or one to become a member
 *
 * Return: false if the antennas, a report, the settings or the group IDs do not
 * allow it.
 */
bool tutti_group_grow(const struct tutti_round *round, struct tutti_group *group,
		      unsigned int candidate)
{
	const struct tutti_link *link = round->candidates[candidate].link;
	const struct tutti_gid *gids[TUTTI_MAX_USERS];
	unsigned int i, at = group->n_members;
	unsigned int fixed = tutti_fixed_nss(&link->caps, round->settings), streams = 0, more;
	bool standard = tutti_link_has_gids(link, round->settings);
	struct tutti_member *member;

	for (i = 0; i < group->n_members; i++) {
		gids[i] = &round->candidates[group->members[i].candidate].link->gid;
		streams += group->members[i].rate.nss;
		if (group->members[i].candidate == candidate)
			at = i;
	}
	more = fixed ?: at < group->n_members ? 1 : 1U + link->caps.skipped_nss;
	if (streams + more > link->csi.nr ||
	    at == tutti_link_users(link, round->settings))
		return false;

	member = &group->members[at];
	if (at == group->n_members) {
		*member = (struct tutti_member) { .candidate = candidate };
		gids[group->n_members++] = &link->gid;
		group->group_id = standard ? tutti_gid_find(gids, group->n_members) : 0;
	}
	member->rate.nss += more;
	group->steered = true;
	return (!standard || group->group_id) &&
	       member->rate.nss <= min(link->csi.nc, link->caps.nss) &&
	       (!fixed || member->rate.nss == fixed);
}

/*
 * Large groups leave few out. Were those always the same, the others would all be barred
 * at once for being ahead, and the few would go in a small group.
 */
static u32 handicap(const struct tutti_round *round, unsigned int index)
{
	const struct tutti_candidate *candidate = &round->candidates[index];

	if (candidate->link->csi.nr <= TUTTI_VHT_MAX_USERS)
		return 0;
	return candidate->ahead * HANDICAP / 256;
}

/**
 * tutti_group_grow_best() - add the one stream that helps most, and rate the group
 * @round: the decision
 * @group: not empty; spoilt on failure
 *
 * Return: false unless that makes an MU group that is expected to work.
 */
bool tutti_group_grow_best(const struct tutti_round *round, struct tutti_group *group)
{
	struct tutti_group best = {};
	s32 merit, best_merit = 0;
	unsigned int i;

	for (i = 0; i < round->n_candidates; i++) {
		struct tutti_group trial = *group;

		if (!tutti_group_grow(round, &trial, i) || trial.n_members == 1 ||
		    !tutti_group_rate(round, &trial, TUTTI_ROUGH))
			continue;
		merit = trial.score - handicap(round, i);
		/* Among equals, the one that leaves most room for the next stream. */
		if (!best.n_members || merit > best_merit ||
		    (merit == best_merit && trial.sinr_db > best.sinr_db)) {
			best = trial;
			best_merit = merit;
		}
	}
	*group = best;
	return best.n_members && tutti_group_rate(round, group, TUTTI_FINE);
}

static bool rate_unsteered(const struct tutti_round *round, struct tutti_member *member)
{
	const struct tutti_link *link = link_of(round, member);
	s16 snr_db = tutti_rc_unsteered_db(&link->rc, &link->caps, &member->rate);

	member->rc_mode = TUTTI_RC_UNSTEERED(member->rate.nss);
	return rate_alone(round, member, false, &snr_db, 1);
}

static bool best_unsteered(const struct tutti_round *round, struct tutti_member *best)
{
	const struct tutti_settings *settings = round->settings;
	const struct tutti_link *link = link_of(round, best);
	unsigned int fewest = 1 + link->caps.skipped_nss, width = link->caps.width;
	unsigned int nss = tutti_fixed_nss(&link->caps, settings) ?: fewest;
	struct tutti_member member = *best;
	bool works;

	best->rate = top_rate(link, settings, nss);
	works = rate_unsteered(round, best);
	if (settings->rate)
		return works;

	while (++nss <= link->caps.nss) {
		/* A receiver can judge only the streams that it is sent. */
		bool probe = best->rc_mode == TUTTI_RC_ADVISED && nss == best->rate.nss + 1U &&
			     tutti_advice_probing(round->now_us);

		member.rate = top_rate(link, settings, nss);
		if (rate_unsteered(round, &member) &&
		    ((probe && member.rc_mode != TUTTI_RC_ADVISED) ||
		     tutti_rate_kbps(&member.rate) > tutti_rate_kbps(&best->rate)))
			*best = member;
	}

	/* Half the width has twice the power on each tone. */
	while (!works && width--) {
		best->rate = tutti_caps_rate(&link->caps, fewest, width, TUTTI_HE_MAX_MCS);
		works = rate_unsteered(round, best);
	}
	return works;
}

/* Streams that are coded apart, if that is clearly faster. */
static void consider_apart(const struct tutti_round *round, struct tutti_member *best)
{
	const struct tutti_link *link = link_of(round, best);
	u32 to_beat = tutti_rate_kbps(&best->rate);
	unsigned int nss;

	to_beat += LAYOUT_MARGIN(to_beat);
	for (nss = max(2, 1 + link->caps.skipped_nss);
	     nss <= min_t(u32, link->caps.nss, TUTTI_LAYOUT_STREAMS); nss++) {
		struct tutti_rate rate = top_rate(link, round->settings, nss);

		if (!tutti_advice_apart(&link->advice, &link->rc, &link->caps, round->now_us,
					&rate) ||
		    tutti_rate_kbps(&rate) <= to_beat)
			continue;
		to_beat = tutti_rate_kbps(&rate);
		best->rate = rate;
		best->rc_mode = tutti_advice_apart_mode(&link->advice, round->now_us, &rate);
	}
}

/* Whether a link runs at its top rate unsteered, and so has no use for a report. */
bool tutti_group_at_ceiling(const struct tutti_link *link, const struct tutti_settings *settings)
{
	struct tutti_rate top = top_rate(link, settings,
					 tutti_fixed_nss(&link->caps, settings) ?: link->caps.nss);
	s16 snr_db = tutti_rc_unsteered_db(&link->rc, &link->caps, &top);

	/* At a fixed rate no loss will correct the guess. */
	if (settings->rate)
		snr_db -= FIXED_RATE_MARGIN_DB;
	return tutti_rc_supports(&link->rc, TUTTI_RC_UNSTEERED(top.nss), &top, &snr_db, 1);
}

/* The best way to serve one candidate alone, steered or not. */
void tutti_group_solo(struct tutti_round *round, unsigned int index, struct tutti_group *group)
{
	struct tutti_candidate *candidate = &round->candidates[index];
	bool steer = candidate->steerable && round->settings->beamforming;
	struct tutti_group steered = {};
	bool works;

	*group = (struct tutti_group) { .n_members = 1, .members[0].candidate = index };
	works = best_unsteered(round, &group->members[0]);
	if (round->settings->stream_rates &&
	    (candidate->link->caps.extensions & TUTTI_EXT_STREAM_RATES))
		consider_apart(round, &group->members[0]);
	limit_length(round, group);
	candidate->unsteered_kbps = tutti_rate_kbps(&group->members[0].rate);
	candidate->solo_kbps = candidate->unsteered_kbps;
	/* On a channel that moves, a rate from the peer's last frame loses that much. */
	if (candidate->link->sounding.drift_known &&
	    tutti_sounding_fleeting(&candidate->link->sounding, round->settings))
		candidate->unsteered_kbps -= candidate->unsteered_kbps / FADING_LOSS;

	while (steer && tutti_group_grow(round, &steered, index) &&
	       (rate_steered(round, &steered, TUTTI_FINE) || round->settings->rate)) {
		u32 kbps = tutti_rate_kbps(&steered.members[0].rate);

		if (works && kbps < candidate->solo_kbps)
			continue;
		*group = steered;
		candidate->solo_kbps = kbps;
		works = true;
	}
	score_group(round, group);
}
