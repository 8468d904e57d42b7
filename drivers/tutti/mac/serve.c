// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Turn the queue whose turn it is into an exchange: find the stations that could
 * go with it, sound them if that is due, and let the policy choose among them.
 */
#include "trace.h"
#include "tutti.h"

/* Less than this goes out sooner than a sounding would. */
#define SOUNDING_BACKLOG	8192

/* The stations in a decision; the first is the one whose turn it is. */
struct company {
	unsigned int n;
	struct tutti_sta *stas[TUTTI_MAX_CANDIDATES];
	struct tutti_tid *tids[TUTTI_MAX_CANDIDATES];
	u32 backlogs[TUTTI_MAX_CANDIDATES];
};

static void join(struct company *company, struct tutti_sta *sta, struct tutti_tid *tid, u32 backlog)
{
	company->stas[company->n] = sta;
	company->tids[company->n] = tid;
	company->backlogs[company->n++] = backlog;
}

static bool in_session(const struct tutti_radio *radio, const struct tutti_sta *sta)
{
	unsigned int i;

	for (i = 0; i < radio->n_pinned; i++)
		if (ether_addr_equal(radio->pinned[i], tutti_pubsta(sta)->addr))
			return true;
	return !radio->n_pinned;
}

static enum tutti_su_reason mu_barred(const struct tutti_radio *radio, const struct tutti_sta *sta)
{
	if (!radio->settings.mu || radio->settings.max_users == 1)
		return TUTTI_SU_MU_OFF;
	if (!sta->mu_capable)
		return TUTTI_SU_NOT_CAPABLE;
	return in_session(radio, sta) ? TUTTI_SU_NONE : TUTTI_SU_NOT_IN_SESSION;
}

static bool steerable(const struct tutti_radio *radio, const struct tutti_sta *sta, u64 now_us)
{
	const struct tutti_link *link = &sta->link;

	return link->csi.nr == sta->sounded_antennas && link->csi.width == link->caps.width &&
	       tutti_sounding_fresh(&link->sounding, &radio->settings, now_us);
}

static enum tutti_su_reason mu_unready(const struct tutti_radio *radio, const struct tutti_sta *sta,
				       u64 now_us)
{
	if (sta->link.gid.state != TUTTI_GID_ACKED)
		return TUTTI_SU_NO_GROUP;
	if (!steerable(radio, sta, now_us) || !sta->link.csi.mu)
		return TUTTI_SU_NO_FEEDBACK;
	return TUTTI_SU_NONE;
}

static struct tutti_tid *ready_tid(struct tutti_radio *radio, struct tutti_sta *sta, u8 ac)
{
	int i;

	for (i = 0; i < IEEE80211_FIRST_TSPEC_TSID; i++) {
		struct ieee80211_txq *txq = tutti_pubsta(sta)->txq[i];

		if (txq->ac == ac && tutti_agg_ready(radio, tutti_tid(txq)))
			return tutti_tid(txq);
	}
	return NULL;
}

/* Those that have waited longest come first. */
static void gather(struct tutti_radio *radio, struct company *company, u8 ac)
{
	struct tutti_sta *first = company->stas[0], *sta;
	struct tutti_tid *tid;

	list_for_each_entry(sta, &radio->stations, node) {
		if (sta == first || sta->asleep || mu_barred(radio, sta) ||
		    !tutti_sound_alike(first, sta))
			continue;
		tid = ready_tid(radio, sta, ac);
		if (tid)
			join(company, sta, tid, tutti_agg_backlog(tid));
		if (company->n == TUTTI_MAX_CANDIDATES)
			break;
	}
}

static bool wants_reports(const struct tutti_radio *radio, const struct company *company)
{
	const struct tutti_sta *first = company->stas[0];
	u32 backlog = 0;
	unsigned int i;

	for (i = 0; i < company->n; i++)
		backlog += company->backlogs[i];
	if (company->n > 1)
		return backlog >= SOUNDING_BACKLOG || radio->n_pinned;
	return backlog >= SOUNDING_BACKLOG && radio->settings.beamforming &&
	       first->sounded_antennas && !tutti_group_at_ceiling(&first->link, &radio->settings);
}

static unsigned int find_due(const struct tutti_radio *radio, const struct company *company,
			     u64 now_us, bool early, struct tutti_sta **due)
{
	unsigned int i, n = 0;

	for (i = 0; i < company->n; i++) {
		struct tutti_sta *sta = company->stas[i];

		if ((company->n > 1 && !sta->asked_mu) ||
		    tutti_sounding_due(&sta->link.sounding, &radio->settings, now_us, early))
			due[n++] = sta;
	}
	return n;
}

/* Returns whether the slot went to a sounding. Data always follows one. */
static bool prepare(struct tutti_radio *radio, struct tutti_slot *slot,
		    const struct company *company, u64 now_us)
{
	struct tutti_sta *due[TUTTI_MAX_CANDIDATES];
	unsigned int i;

	if (__test_and_clear_bit(slot->queue, &radio->tx.sounded_acs) ||
	    !wants_reports(radio, company))
		return false;

	for (i = 0; company->n > 1 && i < company->n; i++)
		tutti_tell_groups(radio, company->stas[i]);
	if (!find_due(radio, company, now_us, false, due))
		return false;

	__set_bit(slot->queue, &radio->tx.sounded_acs);
	tutti_sound(radio, slot, due, find_due(radio, company, now_us, true, due), company->n > 1);
	return true;
}

/* Leave out those that cannot be in an MU PPDU yet; returns why none is left. */
static enum tutti_su_reason keep_ready(const struct tutti_radio *radio, struct company *company,
				       u64 now_us)
{
	enum tutti_su_reason reason = mu_unready(radio, company->stas[0], now_us);
	unsigned int i, n = company->n;

	company->n = 1;
	if (n == 1)
		return TUTTI_SU_ALONE;
	for (i = 1; i < n && !reason; i++)
		if (!mu_unready(radio, company->stas[i], now_us))
			join(company, company->stas[i], company->tids[i], company->backlogs[i]);
	return reason ?: company->n == 1 ? TUTTI_SU_ALONE : TUTTI_SU_NONE;
}

static void choose(struct tutti_radio *radio, const struct company *company, u32 max_us, u64 now_us,
		   struct tutti_group *group)
{
	struct tutti_round round = {
		.settings = &radio->settings,
		.now_us = now_us,
		.max_us = max_us,
		.n_candidates = company->n,
	};
	unsigned int i;

	for (i = 0; i < company->n; i++) {
		round.candidates[i].link = &company->stas[i]->link;
		round.candidates[i].backlog = company->backlogs[i];
		round.candidates[i].steerable = steerable(radio, company->stas[i], now_us);
	}
	if (radio->n_pinned)
		tutti_policy_pinned(&round, group);
	else
		tutti_policy_choose(&round, group);
}

static struct tutti_user *add_member(struct tutti_radio *radio, struct tutti_slot *slot,
				     struct tutti_sta *sta, struct tutti_tid *tid,
				     const struct tutti_member *member)
{
	struct tutti_user *user = tutti_slot_add_user(slot, sta);

	user->rate = member->rate;
	user->rc_mode = member->rc_mode;
	user->adaptive = !radio->settings.rate;
	if (tid) {
		user->tid = tid;
		user->retry_queue = &tid->backlog;
		tid->in_card = true;
	}
	return user;
}

/* A PPDU's users go in the order of their positions. */
static void send_group(struct tutti_radio *radio, struct tutti_slot *slot,
		       const struct company *company, const struct tutti_group *group)
{
	u32 data_us = radio->tx.max_ppdu_us[slot->queue];
	unsigned int position, i, streams = 0, first = 0;
	bool mu = group->n_members > 1;

	for (i = 0; i < group->n_members; i++)
		streams += group->members[i].rate.nss;
	data_us -= tutti_preamble_us(group->members[0].rate.format, streams);

	for (position = 0; position < TUTTI_VHT_MAX_USERS; position++) {
		for (i = 0; i < group->n_members; i++) {
			const struct tutti_member *member = &group->members[i];
			struct tutti_sta *sta = company->stas[member->candidate];
			struct tutti_user *user;

			if (tutti_gid_position(&sta->link.gid, group->group_id) != position)
				continue;
			if (!i)
				first = slot->n_users;
			if (mu)
				sta->su_reason = TUTTI_SU_NONE;
			list_move_tail(&sta->node, &radio->stations);
			user = add_member(radio, slot, sta, company->tids[member->candidate],
					  member);
			tutti_agg_fill(radio, user, data_us,
				       (slot->max_bufs - TUTTI_FW_MAX_PPDUS) / group->n_members);
			tutti_agg_size_amsdus(radio, sta, &member->rate);
		}
	}

	slot->steered = group->steered;
	tutti_data_send(radio, slot, mu ? group->group_id : 0, first);
}

static bool takes_data_rate(struct sk_buff *skb, const struct tutti_sta *sta)
{
	return sta && sta->associated && ieee80211_is_data_present(tutti_hdr(skb)->frame_control) &&
	       !(IEEE80211_SKB_CB(skb)->flags & IEEE80211_TX_CTL_USE_MINRATE);
}

/**
 * tutti_serve_single() - send the frame at the head of a queue by itself
 * @radio: the radio
 * @slot: begun and empty
 * @queue: not empty
 * @tid: the station's TID that owns @queue, if any
 */
void tutti_serve_single(struct tutti_radio *radio, struct tutti_slot *slot,
			struct sk_buff_head *queue, struct tutti_tid *tid)
{
	struct sk_buff *skb = __skb_dequeue(queue);
	const struct tutti_frame *frame = tutti_frame(skb);
	struct tutti_sta *sta = frame->peer < TUTTI_MAX_STATIONS ? radio->peers[frame->peer] : NULL;
	bool data_rate = takes_data_rate(skb, sta) && !frame->rate.nss;
	struct company company = {};
	struct tutti_group group = { .members[0].rate = tutti_rate_lowest(frame->basic_rates) };
	struct tutti_user *user;

	if (data_rate) {
		join(&company, sta, tid, skb->len);
		choose(radio, &company, TUTTI_MAX_PPDU_US, tutti_now_us(), &group);
	} else if (frame->rate.nss && frame->rate.nss <= radio->antennas &&
		   frame->rate.width <= radio->width) {
		group.members[0].rate = frame->rate;
	}

	user = add_member(radio, slot, sta, tid, &group.members[0]);
	user->adaptive &= data_rate;
	/* An interface's TXQ may be gone by the completion, and needs no retries. */
	if (queue == &radio->tx.control)
		user->retry_queue = queue;
	__skb_queue_tail(&user->frames, skb);
	slot->steered = group.steered;
	tutti_data_send(radio, slot, 0, 0);
}

/* The TID has a frame in its backlog, and the slot is begun. */
void tutti_serve(struct tutti_radio *radio, struct tutti_slot *slot, struct tutti_tid *tid)
{
	struct tutti_sta *sta = tutti_sta(tutti_txq(tid)->sta);
	enum tutti_su_reason reason;
	struct company company = {};
	u64 now_us = tutti_now_us();
	struct tutti_group group;

	lockdep_assert_held(&radio->lock);

	if (!sta || !tutti_agg_ready(radio, tid)) {
		if (sta)
			sta->su_reason = mu_barred(radio, sta) ?: TUTTI_SU_NO_BLOCK_ACK;
		tutti_serve_single(radio, slot, &tid->backlog, sta ? tid : NULL);
		return;
	}

	join(&company, sta, tid, tutti_agg_backlog(tid));
	reason = mu_barred(radio, sta);
	if (!reason)
		gather(radio, &company, slot->queue);
	if (prepare(radio, slot, &company, now_us))
		return;

	sta->su_reason = reason ?: keep_ready(radio, &company, now_us) ?: TUTTI_SU_NO_GAIN;
	choose(radio, &company, radio->tx.max_ppdu_us[slot->queue], now_us, &group);
	trace_tutti_group(radio, sta, company.n, &group);
	send_group(radio, slot, &company, &group);
}
