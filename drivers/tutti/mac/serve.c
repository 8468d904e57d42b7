// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Turn the queue whose turn it is into an exchange, with the stations that the
 * policy chooses from its company.
 */
#include "../mu/policy.h"
#include "company.h"
#include "trace.h"

static void decide(struct tutti_radio *radio, const struct tutti_company *company,
		   struct tutti_round *round, struct tutti_group *group)
{
	struct tutti_load load = {};
	struct tutti_sta *sta;
	unsigned int i;

	round->settings = &radio->settings;
	round->now_us = company->now_us;
	round->n_candidates = company->n;
	for (i = 0; i < company->n; i++)
		round->candidates[i] = (struct tutti_candidate) {
			.link = &company->stas[i]->link,
			.backlog = company->backlogs[i],
			.steerable = tutti_steerable(radio, company->stas[i], company->now_us),
		};

	list_for_each_entry(sta, &radio->stations, node)
		tutti_load_add(&load, &sta->pace, company->now_us);
	tutti_load_limit(&load, round);
	tutti_policy_decide(round, radio->n_pinned, group);
}

static struct tutti_user *add_member(struct tutti_radio *radio, struct tutti_slot *slot,
				     struct tutti_sta *sta, struct tutti_tid *tid,
				     const struct tutti_member *member)
{
	struct tutti_user *user = tutti_slot_add_user(slot, sta);

	user->rate = member->rate;
	user->rc_mode = member->rc_mode;
	user->gain_qdb = member->gain_qdb;
	user->leak = min_t(u32, member->leak >> (TUTTI_POWER_SHIFT - 16), U16_MAX);
	user->adaptive = !radio->settings.rate;
	if (tid) {
		user->tid = tid;
		user->retry_queue = &tid->backlog;
		tid->in_card = true;
	}
	return user;
}

static void note_group(struct tutti_slot *slot, u8 group_id)
{
	unsigned int u, i;

	for (u = 0; u < slot->n_users; u++) {
		struct tutti_sta *sta = slot->users[u].sta;

		sta->su_reason = TUTTI_SU_NONE;
		sta->last_group_id = group_id;
		for (i = 0; i < TUTTI_VHT_MAX_USERS; i++)
			sta->last_group[i] = i < slot->n_users ?
					     tutti_pubsta(slot->users[i].sta)->aid : 0;
	}
}

/* The slowest user's frames are the longest on the air, so the others are cut to fit it. */
static void fill_users(struct tutti_radio *radio, struct tutti_slot *slot, u32 max_us)
{
	unsigned int max_bufs = (slot->max_bufs - TUTTI_FW_MAX_PPDUS) / slot->n_users, streams = 0;
	struct tutti_user *user, *slowest = slot->users, *end = slot->users + slot->n_users;
	u32 data_us;

	for (user = slot->users; user < end; user++) {
		streams += user->rate.nss;
		if (tutti_rate_kbps(&user->rate) < tutti_rate_kbps(&slowest->rate))
			slowest = user;
	}

	/* Spreading by symbol may train every antenna. */
	if (tutti_extensions(slowest->sta) & TUTTI_EXT_SYMBOL_SPREADING)
		streams = radio->antennas;
	data_us = max_us - tutti_preamble_us(slowest->rate.format, streams);
	data_us = tutti_agg_fill(radio, slowest, data_us, max_bufs);
	for (user = slot->users; user < end; user++) {
		if (user != slowest)
			tutti_agg_fill(radio, user, data_us, max_bufs);
		tutti_agg_size_amsdus(radio, user->sta, &user->rate);
	}
}

/* A PPDU's users go in the order of their positions. */
static void send_group(struct tutti_radio *radio, struct tutti_slot *slot,
		       const struct tutti_company *company, const struct tutti_round *round,
		       const struct tutti_group *group)
{
	unsigned int position, i, first = 0;
	bool mu = group->n_members > 1;

	for (position = 0; position < TUTTI_VHT_MAX_USERS; position++) {
		for (i = 0; i < group->n_members; i++) {
			const struct tutti_member *member = &group->members[i];
			const struct tutti_candidate *known = &round->candidates[member->candidate];
			struct tutti_sta *sta = company->stas[member->candidate];
			struct tutti_user *user;

			if (tutti_gid_position(&sta->link.gid, group->group_id) != position)
				continue;
			if (!i)
				first = slot->n_users;
			list_move_tail(&sta->node, &radio->stations);
			user = add_member(radio, slot, sta, company->tids[member->candidate],
					  member);
			user->plain_kbps = mu ? known->solo_kbps : known->unsteered_kbps;
		}
	}

	fill_users(radio, slot, group->max_us);
	if (mu)
		note_group(slot, group->group_id);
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
	struct tutti_group group = { .members[0].rate = tutti_rate_lowest(frame->basic_rates) };
	struct tutti_user *user;

	if (data_rate) {
		struct tutti_company company = { .now_us = tutti_now_us() };
		struct tutti_round round = { .max_us = TUTTI_MAX_PPDU_US };

		tutti_company_join(&company, sta, tid, skb->len);
		decide(radio, &company, &round, &group);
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

/**
 * tutti_serve() - give a TID its turn
 * @radio: the radio
 * @slot: begun and empty
 * @tid: with a frame in its backlog
 * @may_sound: the slot may go to a sounding instead, and the turn is then kept
 */
void tutti_serve(struct tutti_radio *radio, struct tutti_slot *slot, struct tutti_tid *tid,
		 bool may_sound)
{
	struct tutti_round round = { .max_us = radio->tx.max_ppdu_us[slot->queue] };
	struct tutti_company company = { .now_us = tutti_now_us() };
	struct tutti_sta *sta = tutti_sta(tutti_txq(tid)->sta);
	enum tutti_su_reason reason;
	struct tutti_group group;

	lockdep_assert_held(&radio->lock);

	if (!sta || !tutti_agg_ready(radio, tid)) {
		if (sta)
			sta->su_reason = tutti_mu_barred(radio, sta, company.now_us) ?:
					 TUTTI_SU_NO_BLOCK_ACK;
		tutti_serve_single(radio, slot, &tid->backlog, sta ? tid : NULL);
		return;
	}

	tutti_company_join(&company, sta, tid, tutti_agg_backlog(tid));
	reason = tutti_mu_barred(radio, sta, company.now_us);
	if (!reason)
		tutti_company_gather(radio, &company, slot->queue);
	if (may_sound && tutti_company_sound(radio, slot, &company)) {
		radio->tx.sounded_for[slot->queue] = tid;
		return;
	}

	sta->su_reason = reason ?: tutti_company_keep_ready(radio, &company) ?: TUTTI_SU_NO_GAIN;
	decide(radio, &company, &round, &group);
	trace_tutti_group(radio, sta, company.n, &group);
	send_group(radio, slot, &company, &round, &group);
}
