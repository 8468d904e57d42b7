// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Turn the queue whose turn it is into an exchange, with the stations that the
 * policy chooses from its company.
 */
#include "../mu/ofdma.h"
#include "../mu/policy.h"
#include "company.h"
#include "trace.h"

/* A station's last trigger-based PPDU shows for this long that its AP sets the lengths. */
#define TRIGGERED_US	20000

static void begin_round(struct tutti_radio *radio, const struct tutti_company *company,
			struct tutti_round *round)
{
	struct tutti_load load = {};
	struct tutti_sta *sta;
	unsigned int i;

	round->settings = &radio->settings;
	round->now_us = company->now_us;
	round->antennas = radio->antennas;
	round->n_candidates = company->n;
	for (i = 0; i < company->n; i++)
		round->candidates[i] = (struct tutti_candidate) {
			.link = &company->stas[i]->link,
			.backlog = company->backlogs[i],
			.ahead = company->tids[i] ? tutti_airtime_ahead(company->tids[i]) : 0,
			.steerable = tutti_steerable(radio, company->stas[i], company->now_us),
		};

	list_for_each_entry(sta, &radio->stations, node)
		if (sta->vif->type == NL80211_IFTYPE_AP || !sta->triggered_us ||
		    company->now_us - sta->triggered_us > TRIGGERED_US)
			tutti_load_add(&load, &sta->pace, company->now_us);
	tutti_load_limit(&load, round);
}

static void decide(struct tutti_radio *radio, const struct tutti_company *company,
		   struct tutti_round *round, struct tutti_group *group)
{
	begin_round(radio, company, round);
	tutti_policy_decide(round, radio->n_pinned, group);
}

/* Give a VHT group its positions, and ask for a wide group that has been missed. */
static void seat(struct tutti_radio *radio, const struct tutti_company *company, u8 ac,
		 struct tutti_round *round, struct tutti_group *group)
{
	struct tutti_sta *first = company->stas[0];
	struct tutti_wide_table *table = &tutti_vif(first->vif)->wide;
	bool wide = tutti_link_wide(&first->link, &radio->settings);
	struct tutti_wish wish;

	if (group->n_members == 1 || tutti_is_he(first))
		return;
	if (wide)
		round->wide_groups = tutti_wide_usable(table, &radio->settings, tutti_aci(ac));
	if (tutti_policy_seat(round, radio->n_pinned, group, &wish))
		tutti_wide_grant(radio, company->stas, &wish, ac);
	if (group->n_members == 1)
		first->su_reason = TUTTI_SU_NO_GROUP;
	else if (wide && group->group_id <= TUTTI_WIDE_GROUPS)
		table->used_us[group->group_id] = company->now_us;
}

/* Returns false, with the company as it was, unless OFDMA pays. */
static bool decide_ofdma(struct tutti_radio *radio, struct tutti_company *company, u8 ac,
			 struct tutti_round *round, struct tutti_group *group)
{
	if (!tutti_company_gather_small(radio, company, ac))
		return false;
	begin_round(radio, company, round);
	if (tutti_ofdma_decide(round, group))
		return true;
	company->n = 1;
	return false;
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
	user->position = member->position;
	user->ru = member->ru;
	user->relaxed = member->relaxed;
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
		for (i = 0; i < TUTTI_MAX_USERS; i++)
			sta->last_group[i] = i < slot->n_users ?
					     tutti_pubsta(slot->users[i].sta)->aid : 0;
	}
}

/* The slowest user's frames are the longest on the air, so the others are cut to fit it. */
static void fill_users(struct tutti_radio *radio, struct tutti_slot *slot, u32 max_us)
{
	struct tutti_user *user, *slowest = slot->users, *end = slot->users + slot->n_users;
	u32 data_us;

	for (user = slot->users; user < end; user++)
		if (tutti_rate_kbps(&user->rate) < tutti_rate_kbps(&slowest->rate))
			slowest = user;

	data_us = max_us - tutti_slot_preamble_us(radio, slot);
	data_us = tutti_agg_fill(radio, slot, slowest, data_us);
	for (user = slot->users; user < end; user++) {
		if (user != slowest)
			tutti_agg_fill(radio, slot, user, data_us);
		tutti_agg_size_amsdus(radio, user->sta, &user->rate);
	}
}

/* VHT users go in the order of their positions, and HE users with the most streams first. */
static unsigned int place_of(const struct tutti_member *member)
{
	return member->rate.format == TUTTI_HE ? TUTTI_MAX_STREAMS - member->rate.nss :
						 member->position;
}

static enum tutti_service_format service_format(const struct tutti_radio *radio,
						const struct tutti_slot *slot)
{
	unsigned int u;

	for (u = 0; u < slot->n_users; u++)
		if (!(slot->users[u].sta->link.caps.extensions & TUTTI_EXT_SERVICE_FORMAT))
			return TUTTI_SERVICE_STANDARD;
	return radio->settings.service_format;
}

static void send_group(struct tutti_radio *radio, struct tutti_slot *slot,
		       const struct tutti_company *company, const struct tutti_round *round,
		       const struct tutti_group *group)
{
	unsigned int place, i, first = 0;
	bool mu = group->n_members > 1;

	trace_tutti_group(radio, company->stas[0], company->n, group);
	for (place = 0; slot->n_users < group->n_members; place++) {
		for (i = 0; i < group->n_members; i++) {
			const struct tutti_member *member = &group->members[i];
			const struct tutti_candidate *known = &round->candidates[member->candidate];
			struct tutti_sta *sta = company->stas[member->candidate];
			struct tutti_user *user;

			if (place_of(member) != place)
				continue;
			if (!i)
				first = slot->n_users;
			list_move_tail(&sta->node, &radio->stations);
			user = add_member(radio, slot, sta, company->tids[member->candidate],
					  member);
			user->plain_kbps = mu ? known->solo_kbps : known->unsteered_kbps;
		}
	}

	slot->steered = group->steered;
	slot->ofdma = group->ofdma;
	slot->wide = mu && tutti_link_wide(&company->stas[0]->link, &radio->settings);
	slot->service_format = service_format(radio, slot);
	fill_users(radio, slot, group->max_us);
	if (mu)
		note_group(slot, group->group_id);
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
	if (data_rate)
		slot->service_format = service_format(radio, slot);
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
	if (decide_ofdma(radio, &company, slot->queue, &round, &group)) {
		send_group(radio, slot, &company, &round, &group);
		return;
	}

	reason = tutti_mu_barred(radio, sta, company.now_us);
	if (!reason)
		tutti_company_gather(radio, &company, slot->queue);
	if (may_sound && tutti_company_sound(radio, slot, &company)) {
		radio->tx.sounded_for[slot->queue] = tid;
		return;
	}

	sta->su_reason = reason ?: tutti_company_keep_ready(radio, &company) ?: TUTTI_SU_NO_GAIN;
	decide(radio, &company, &round, &group);
	seat(radio, &company, slot->queue, &round, &group);
	send_group(radio, slot, &company, &round, &group);
}
