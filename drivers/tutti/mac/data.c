// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A data exchange: perhaps an RTS, the PPDU, and a BlockAckReq for each user but
 * the first, whose BlockAck follows the PPDU unasked. After an HE MU PPDU, one Trigger
 * frame calls for all the BlockAcks at once.
 */
#include <linux/bitfield.h>

#include "../mu/shifts.h"
#include "../mu/spread.h"
#include "tutti.h"

#define ACK_LEN		(10 + FCS_LEN)
#define BAR_LEN		(sizeof(struct ieee80211_bar) + FCS_LEN)
#define DELIMITER_LEN	4

/* With eight streams, or with the most users too. */
#define LONGEST_PREAMBLE_US(rate)	((rate)->format == TUTTI_HE ? 220 : 68)
/* SIG-X, and a symbol that a longer SERVICE may add. */
#define EXTENSION_US	12

/* What an RTS and its CTS cost, and so what a collision must be expected to. */
#define PROTECTION_US	90

/* SIFS and the response to a frame. */
u32 tutti_response_us(const struct tutti_rate *rate, u16 basic_rates, unsigned int length)
{
	struct tutti_rate response = tutti_rate_response(rate, basic_rates);

	return TUTTI_SIFS_US + tutti_txtime_us(&response, length);
}

static struct sk_buff *head_of(const struct tutti_user *user)
{
	return skb_peek(&user->frames);
}

static u16 basic_rates_of(const struct tutti_user *user)
{
	return tutti_frame(head_of(user))->basic_rates;
}

static struct tutti_rate control_rate(const struct tutti_user *user)
{
	if (!user->sta || tutti_rate_is_dsss(&user->rate))
		return tutti_rate_response(&user->rate, basic_rates_of(user));
	return tutti_rc_control_rate(&user->sta->link.rc, basic_rates_of(user));
}

static enum tutti_fw_response response_to(const struct tutti_user *user)
{
	struct sk_buff *skb = head_of(user);

	if (user->aggregate || ieee80211_is_back_req(tutti_hdr(skb)->frame_control))
		return TUTTI_FW_RESP_BLOCK_ACK;
	if ((IEEE80211_SKB_CB(skb)->flags & IEEE80211_TX_CTL_NO_ACK) ||
	    is_multicast_ether_addr(tutti_hdr(skb)->addr1))
		return TUTTI_FW_RESP_NONE;
	return TUTTI_FW_RESP_ACK;
}

static unsigned int block_ack_len(const struct tutti_user *user)
{
	bool wide = user->tid && user->tid->window > TUTTI_BA_WINDOW;

	return BAR_LEN + (wide ? TUTTI_FW_HE_BA_WINDOW : TUTTI_BA_WINDOW) / 8;
}

/* From the end of a PPDU at this rate to the end of the user's response. */
static u32 answer_us(const struct tutti_user *user, const struct tutti_rate *rate)
{
	enum tutti_fw_response response = response_to(user);

	if (response == TUTTI_FW_RESP_NONE)
		return 0;
	return tutti_response_us(rate, basic_rates_of(user),
				 response == TUTTI_FW_RESP_ACK ? ACK_LEN : block_ack_len(user));
}

static u32 bar_us(const struct tutti_user *user)
{
	struct tutti_rate rate = control_rate(user);

	return TUTTI_SIFS_US + tutti_txtime_us(&rate, BAR_LEN);
}

static u32 bar_and_answer_us(const struct tutti_user *user)
{
	struct tutti_rate rate = control_rate(user);

	return bar_us(user) + answer_us(user, &rate);
}

/*
 * An A-MSDU that was made for a faster rate may not fit the longest PPDU at this
 * one. It cannot be split, so it takes its chance at a rate that it does fit.
 */
static void fit_rate(struct tutti_user *user)
{
	u32 data_us = TUTTI_MAX_PPDU_US - LONGEST_PREAMBLE_US(&user->rate);
	struct tutti_rate faster = user->rate;

	if (skb_queue_len(&user->frames) > 1 || user->rate.format == TUTTI_LEGACY)
		return;
	while (user->length > tutti_length_within(&user->rate, data_us)) {
		faster.layout = TUTTI_EQUAL;
		faster.mcs++;
		if (faster.mcs > TUTTI_HE_MAX_MCS)
			return;
		if (tutti_rate_valid(&faster))
			user->rate = faster;
		user->adaptive = false;
	}
}

static void address_vht(const struct tutti_slot *slot, u8 group_id, struct tutti_txvector *txv)
{
	const struct tutti_sta *sta = slot->users[0].sta;
	unsigned int u;

	if (group_id) {
		txv->group_id = group_id;
		for (u = 0; u < slot->n_users; u++)
			txv->users[u].position = slot->users[u].position;
	} else if (sta && sta->vif->type == NL80211_IFTYPE_STATION) {
		txv->group_id = TUTTI_GID_TO_AP;
		txv->partial_aid = tutti_partial_aid(tutti_pubsta(sta)->addr, 0);
	} else {
		txv->group_id = TUTTI_GID_FROM_AP;
		txv->partial_aid = sta ? tutti_partial_aid(sta->vif->addr, tutti_pubsta(sta)->aid) :
					 0;
	}
}

static bool is_he(const struct tutti_slot *slot)
{
	return slot->users[0].rate.format == TUTTI_HE;
}

static void make_txvector(const struct tutti_radio *radio, const struct tutti_slot *slot,
			  u8 group_id, struct tutti_txvector *txv)
{
	unsigned int u;

	*txv = (struct tutti_txvector) {
		.beamformed = slot->steered,
		.aggregation = slot->users[0].aggregate,
		.wide = slot->wide,
		.stream_code = slot->wide ? tutti_settings_code(&radio->settings) : 0,
		.service_format = slot->service_format,
		.n_users = slot->n_users,
	};
	for (u = 0; u < slot->n_users; u++) {
		txv->users[u].rate = slot->users[u].rate;
		txv->users[u].ru = slot->users[u].ru;
		txv->users[u].length = slot->users[u].length ?: 1;
	}
	if (is_he(slot))
		tutti_he_vector(slot, slot->n_users > 1 ? TUTTI_HE_MU : TUTTI_HE_SU, txv);
	else
		address_vht(slot, group_id, txv);
}

/* For a slot whose users are stations, and have their rates. */
u32 tutti_data_preamble_us(struct tutti_radio *radio, struct tutti_slot *slot)
{
	struct tutti_timing timing;
	struct tutti_txvector txv;
	bool spread = tutti_extensions(slot->users[0].sta) & TUTTI_EXT_SYMBOL_SPREADING;

	make_txvector(radio, slot, 0, &txv);
	/* Spreading by symbol may train every antenna. */
	if (!is_he(slot))
		return tutti_preamble_us(txv.users[0].rate.format,
					 spread ? radio->antennas : tutti_txvector_nsts(&txv)) +
		       (txv.users[0].rate.layout || txv.service_format ? EXTENSION_US : 0);
	tutti_ppdu_timing(&txv, &timing);
	return timing.preamble_us;
}

static void measure_users(struct tutti_slot *slot)
{
	struct tutti_user *user;

	for (user = slot->users; user < slot->users + slot->n_users; user++) {
		/* From VHT on, even a lone MPDU is behind a delimiter. */
		if (!user->aggregate)
			user->length = tutti_mpdu_length(head_of(user)) +
				       (user->rate.format >= TUTTI_VHT ? DELIMITER_LEN : 0);
		fit_rate(user);
		/* A lone MPDU at a low rate can be more symbols than a format counts. */
		if (slot->service_format &&
		    user->length > tutti_service_max_length(slot->service_format, &user->rate))
			slot->service_format = TUTTI_SERVICE_STANDARD;
	}
}

/* Whether a station's AP may call for these frames, and so wants to know how many there are. */
static bool on_trigger(const struct tutti_user *user)
{
	return user->aggregate && user->rate.format == TUTTI_HE &&
	       user->sta->vif->type == NL80211_IFTYPE_STATION;
}

static void tell_queue_size(struct tutti_user *user)
{
	unsigned long frames, octets;
	struct sk_buff *skb;
	u8 size;

	ieee80211_txq_get_depth(tutti_txq(user->tid), &frames, &octets);
	skb_queue_walk(&user->tid->backlog, skb)
		octets += skb->len;
	size = tutti_queue_size_encode(user->length + octets);

	skb_queue_walk(&user->frames, skb) {
		u8 *qos = ieee80211_get_qos_ctl(tutti_hdr(skb));

		qos[0] |= TUTTI_QOS_QUEUE_SIZE;
		qos[1] = size;
	}
}

static void finish_headers(struct tutti_radio *radio, struct tutti_user *user, u32 duration_us,
			   bool polled)
{
	struct sk_buff *skb;

	skb_queue_walk(&user->frames, skb) {
		struct ieee80211_hdr *hdr = tutti_hdr(skb);

		if (user->sta && user->sta->vif->type == NL80211_IFTYPE_STATION)
			tutti_doze_sending(radio, skb);
		/* A PS-Poll keeps its AID there, and an injected frame what it was given. */
		if (!ieee80211_is_pspoll(hdr->frame_control) &&
		    !(IEEE80211_SKB_CB(skb)->flags & IEEE80211_TX_CTL_INJECTED))
			hdr->duration_id = cpu_to_le16(duration_us);
		if (tutti_frame(skb)->tries && !ieee80211_is_ctl(hdr->frame_control))
			hdr->frame_control |= cpu_to_le16(IEEE80211_FCTL_RETRY);
		if (ieee80211_is_data_qos(hdr->frame_control) &&
		    skb_headlen(skb) >= ieee80211_hdrlen(hdr->frame_control) &&
		    response_to(user) != TUTTI_FW_RESP_NONE)
			u8p_replace_bits(ieee80211_get_qos_ctl(hdr), polled ? 3 : 0,
					 IEEE80211_QOS_CTL_ACK_POLICY_MASK);
	}
}

static bool needs_protection(const struct tutti_radio *radio, const struct tutti_user *user,
			     const struct tutti_txvector *txv, u32 txtime_us)
{
	if (response_to(user) == TUTTI_FW_RESP_NONE ||
	    ieee80211_is_ctl(tutti_hdr(head_of(user))->frame_control))
		return false;
	/* A TXOP's first PPDU must have beam change 1. */
	if (radio->settings.beam_change == TUTTI_BEAM_CHANGE_0 && tutti_shifts_may_keep_beam(txv))
		return true;
	/* After a loss, a CTS also tells a collision from a rate that is too high. */
	return user->length > radio->hw->wiphy->rts_threshold ||
	       (radio->tx.collided && txtime_us > 2 * PROTECTION_US) ||
	       radio->tx.collisions * txtime_us >> 16 > PROTECTION_US;
}

static struct tutti_fw_ppdu *add_rts_frame(struct tutti_radio *radio, struct tutti_slot *slot,
					   const u8 *ra, const u8 *ta, struct tutti_rate rate,
					   enum tutti_width width, u32 duration_us)
{
	struct ieee80211_rts rts = {
		.frame_control = cpu_to_le16(IEEE80211_FTYPE_CTL | IEEE80211_STYPE_RTS),
		.duration = cpu_to_le16(min(TUTTI_SIFS_US + duration_us, TUTTI_MAX_DURATION_US)),
	};
	struct tutti_fw_ppdu *desc;

	memcpy(rts.ra, ra, ETH_ALEN);
	memcpy(rts.ta, ta, ETH_ALEN);
	desc = tutti_slot_add_control(radio, slot, &rts, sizeof(rts), &rate, width);
	desc->response = TUTTI_FW_RESP_CTS;
	return desc;
}

static void add_rts(struct tutti_radio *radio, struct tutti_slot *slot, unsigned int u, u32 rest_us)
{
	const struct tutti_user *user = &slot->users[u];
	const struct ieee80211_hdr *hdr = tutti_hdr(head_of(user));
	struct tutti_rate rate = control_rate(user);

	rest_us += tutti_response_us(&rate, basic_rates_of(user), ACK_LEN);
	add_rts_frame(radio, slot, hdr->addr1, hdr->addr2, rate, user->rate.width,
		      rest_us)->responder = u;
}

/* Begin an exchange that has no user of its own to ask with an RTS to a station. */
void tutti_data_protect(struct tutti_radio *radio, struct tutti_slot *slot,
			const struct tutti_sta *sta, u32 rest_us)
{
	u16 basic_rates = tutti_vif(sta->vif)->basic_rates;
	struct tutti_rate rate = tutti_rc_control_rate(&sta->link.rc, basic_rates);

	slot->protected = true;
	rest_us += tutti_response_us(&rate, basic_rates, ACK_LEN);
	add_rts_frame(radio, slot, tutti_pubsta(sta)->addr, sta->vif->addr, rate,
		      sta->link.caps.width, rest_us);
}

static void add_bar(struct tutti_radio *radio, struct tutti_slot *slot, unsigned int u, u32 rest_us)
{
	const struct tutti_user *user = &slot->users[u];
	struct ieee80211_hdr *hdr = tutti_hdr(head_of(user));
	struct tutti_rate rate = control_rate(user);
	struct ieee80211_bar bar = {
		.frame_control = cpu_to_le16(IEEE80211_FTYPE_CTL | IEEE80211_STYPE_BACK_REQ),
		.duration = cpu_to_le16(rest_us - bar_us(user)),
		.control = cpu_to_le16(IEEE80211_BAR_CTRL_CBMTID_COMPRESSED_BA |
				       FIELD_PREP(IEEE80211_BAR_CTRL_TID_INFO_MASK,
						  ieee80211_get_tid(hdr))),
		.start_seq_num = hdr->seq_ctrl,
	};
	struct tutti_fw_ppdu *desc;

	memcpy(bar.ra, hdr->addr1, ETH_ALEN);
	memcpy(bar.ta, hdr->addr2, ETH_ALEN);
	desc = tutti_slot_add_control(radio, slot, &bar, sizeof(bar), &rate, user->rate.width);
	desc->response = TUTTI_FW_RESP_BLOCK_ACK;
	desc->responder = u;
	desc->data_ppdu = slot->protected;
}

static enum tutti_fw_steering steering(const struct tutti_radio *radio,
				       const struct tutti_slot *slot)
{
	if (!slot->steered)
		return TUTTI_FW_STEER_EXPAND;
	return slot->n_users > 1 && radio->settings.precoder == TUTTI_PRECODER_RZF ?
	       TUTTI_FW_STEER_RZF : TUTTI_FW_STEER_ZF;
}

static u32 polls_us(const struct tutti_slot *slot, unsigned int first)
{
	unsigned int u;
	u32 us = 0;

	for (u = 0; u < slot->n_users; u++)
		if (u != first)
			us += bar_and_answer_us(&slot->users[u]);
	return us;
}

static void add_bars(struct tutti_radio *radio, struct tutti_slot *slot, unsigned int first)
{
	u32 rest_us = polls_us(slot, first);
	unsigned int u;

	for (u = 0; u < slot->n_users; u++) {
		if (u == first)
			continue;
		add_bar(radio, slot, u, rest_us);
		rest_us -= bar_and_answer_us(&slot->users[u]);
	}
}

static void choose_shifts(struct tutti_radio *radio, struct tutti_slot *slot,
			  struct tutti_txvector *txv, s16 *mapping_ns)
{
	struct tutti_occasion occasion = {
		.settings = &radio->settings,
		.antennas = radio->antennas,
		.extensions = tutti_he_extensions(slot),
		.opens_txop = !slot->protected,
		.seed = radio->tx.he_ppdus++,
	};
	unsigned int u;

	for (u = 0; u < slot->n_users; u++)
		occasion.retry |= tutti_frame(head_of(&slot->users[u]))->tries;
	tutti_shifts_choose(txv, &occasion, mapping_ns);
	slot->same_beam = !txv->he.beam_change;
}

/* The PPDU and any RTS. Only user first answers unasked, and none after an HE MU PPDU. */
static void add_data(struct tutti_radio *radio, struct tutti_slot *slot, struct tutti_txvector *txv,
		     unsigned int first, u32 duration_us)
{
	bool triggered = is_he(slot) && slot->n_users > 1;
	struct tutti_user *primary = &slot->users[first];
	s16 mapping_ns[TUTTI_MAX_ANTENNAS] = {};
	struct tutti_fw_ppdu *desc;
	struct tutti_timing timing;
	unsigned int i;

	tutti_ppdu_timing(txv, &timing);
	slot->protected = needs_protection(radio, primary, txv, timing.txtime_us);
	if (is_he(slot)) {
		txv->he.txop_us = duration_us;
		choose_shifts(radio, slot, txv, mapping_ns);
		tutti_ppdu_timing(txv, &timing);
	}
	if (slot->protected)
		add_rts(radio, slot, first, timing.txtime_us + duration_us);

	desc = tutti_slot_add_ppdu(radio, slot, txv, steering(radio, slot));
	desc->response = triggered ? TUTTI_FW_RESP_NONE : response_to(primary);
	desc->responder = first;
	desc->data_ppdu = slot->protected;
	for (i = 0; i < radio->antennas; i++)
		desc->csd_mapping_ns[i] = cpu_to_le16(mapping_ns[i]);
	if (on_trigger(primary)) {
		desc->flags |= cpu_to_le16(TUTTI_FW_PPDU_ON_TRIGGER);
		tell_queue_size(primary);
	}
	for (i = 0; i < slot->n_users; i++) {
		finish_headers(radio, &slot->users[i], duration_us, triggered || i != first);
		tutti_slot_add_frames(radio, slot, &desc->users[i], &slot->users[i]);
	}
}

static noinline_for_stack void add_he_mu(struct tutti_radio *radio, struct tutti_slot *slot,
					 struct tutti_txvector *txv, unsigned int first)
{
	struct tutti_solicitation plan;
	u32 lengths[TUTTI_MAX_USERS];
	struct tutti_fw_ppdu *desc;
	unsigned int u;

	for (u = 0; u < slot->n_users; u++)
		lengths[u] = DELIMITER_LEN + block_ack_len(&slot->users[u]);
	tutti_trigger_plan_answers(radio, slot, TUTTI_TRIGGER_MU_BAR, lengths, &plan);
	for (u = 0; u < slot->n_users; u++) {
		struct ieee80211_hdr *hdr = tutti_hdr(head_of(&slot->users[u]));

		plan.trigger.users[u].tid = ieee80211_get_tid(hdr);
		plan.trigger.users[u].ssn = ieee80211_get_sn(hdr);
	}

	add_data(radio, slot, txv, first, TUTTI_SIFS_US + plan.total_us);
	desc = tutti_trigger_add(radio, slot, &plan, 0);
	desc->response = TUTTI_FW_RESP_BLOCK_ACK;
	desc->data_ppdu = slot->protected;
}

/**
 * tutti_data_send() - describe a slot's users to the card, and submit it
 * @radio: the radio
 * @slot: whose users have their frames and rates, in the order of their streams
 * @group_id: of a VHT MU PPDU, or 0
 * @first: the user whose turn it is
 */
void tutti_data_send(struct tutti_radio *radio, struct tutti_slot *slot, u8 group_id,
		     unsigned int first)
{
	struct tutti_user *primary = &slot->users[first];
	struct tutti_txvector txv;

	measure_users(slot);
	make_txvector(radio, slot, group_id, &txv);
	if (primary->sta && tutti_has(radio, TUTTI_FW_CAP_SPREADING))
		tutti_spread(&txv, &radio->settings, radio->antennas,
			     tutti_extensions(primary->sta));

	if (is_he(slot) && slot->n_users > 1) {
		add_he_mu(radio, slot, &txv, first);
	} else {
		add_data(radio, slot, &txv, first,
			 answer_us(primary, &primary->rate) + polls_us(slot, first));
		add_bars(radio, slot, first);
	}
	tutti_slot_submit(radio, slot);
}
