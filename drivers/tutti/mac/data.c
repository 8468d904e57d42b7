// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A data exchange: perhaps an RTS, the PPDU, and a BlockAckReq for each user but
 * the first, whose BlockAck follows the PPDU unasked.
 */
#include <linux/bitfield.h>

#include "../mu/spread.h"
#include "tutti.h"

#define ACK_LEN		(10 + FCS_LEN)
#define BAR_LEN		(sizeof(struct ieee80211_bar) + FCS_LEN)
#define BLOCK_ACK_LEN	(BAR_LEN + TUTTI_BA_WINDOW / 8)

#define MAX_DURATION_US	32767U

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

/* From the end of a PPDU at this rate to the end of the user's response. */
static u32 answer_us(const struct tutti_user *user, const struct tutti_rate *rate)
{
	enum tutti_fw_response response = response_to(user);

	if (response == TUTTI_FW_RESP_NONE)
		return 0;
	return tutti_response_us(rate, basic_rates_of(user),
				 response == TUTTI_FW_RESP_ACK ? ACK_LEN : BLOCK_ACK_LEN);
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
	u32 data_us = TUTTI_MAX_PPDU_US - tutti_preamble_us(TUTTI_VHT, TUTTI_MAX_STREAMS);
	struct tutti_rate faster = user->rate;

	if (skb_queue_len(&user->frames) > 1 || user->rate.format == TUTTI_LEGACY)
		return;
	while (user->length > tutti_length_within(&user->rate, data_us)) {
		faster.mcs++;
		if (faster.mcs > TUTTI_VHT_MAX_MCS)
			return;
		if (tutti_rate_valid(&faster))
			user->rate = faster;
		user->adaptive = false;
	}
}

static void make_txvector(struct tutti_slot *slot, u8 group_id, struct tutti_txvector *txv)
{
	const struct tutti_sta *sta = slot->users[0].sta;
	unsigned int u;

	*txv = (struct tutti_txvector) {
		.group_id = group_id,
		.beamformed = slot->steered,
		.aggregation = slot->users[0].aggregate,
		.n_users = slot->n_users,
	};

	if (!group_id && sta && sta->vif->type == NL80211_IFTYPE_STATION) {
		txv->group_id = TUTTI_GID_TO_AP;
		txv->partial_aid = tutti_partial_aid(tutti_pubsta(sta)->addr, 0);
	} else if (!group_id) {
		txv->group_id = TUTTI_GID_FROM_AP;
		txv->partial_aid = sta ? tutti_partial_aid(sta->vif->addr, tutti_pubsta(sta)->aid) :
					 0;
	}

	for (u = 0; u < slot->n_users; u++) {
		struct tutti_user *user = &slot->users[u];

		/* VHT puts even a lone MPDU behind a delimiter. */
		if (!user->aggregate)
			user->length = tutti_mpdu_length(head_of(user)) +
				       (user->rate.format == TUTTI_VHT ? 4 : 0);
		fit_rate(user);
		txv->users[u].rate = user->rate;
		txv->users[u].length = user->length;
		if (group_id)
			txv->users[u].position = tutti_gid_position(&user->sta->link.gid, group_id);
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
			     u32 txtime_us)
{
	if (response_to(user) == TUTTI_FW_RESP_NONE ||
	    ieee80211_is_ctl(tutti_hdr(head_of(user))->frame_control))
		return false;
	/* After a loss, a CTS also tells a collision from a rate that is too high. */
	return user->length > radio->hw->wiphy->rts_threshold ||
	       (radio->tx.collided && txtime_us > 2 * PROTECTION_US) ||
	       radio->tx.collisions * txtime_us >> 16 > PROTECTION_US;
}

static void add_rts(struct tutti_radio *radio, struct tutti_slot *slot, unsigned int u, u32 rest_us)
{
	const struct tutti_user *user = &slot->users[u];
	const struct ieee80211_hdr *hdr = tutti_hdr(head_of(user));
	struct tutti_rate rate = control_rate(user);
	u32 cts_us = tutti_response_us(&rate, basic_rates_of(user), ACK_LEN);
	struct ieee80211_rts rts = {
		.frame_control = cpu_to_le16(IEEE80211_FTYPE_CTL | IEEE80211_STYPE_RTS),
		.duration = cpu_to_le16(min(cts_us + TUTTI_SIFS_US + rest_us, MAX_DURATION_US)),
	};
	struct tutti_fw_ppdu *desc;

	memcpy(rts.ra, hdr->addr1, ETH_ALEN);
	memcpy(rts.ta, hdr->addr2, ETH_ALEN);
	desc = tutti_slot_add_control(radio, slot, &rts, sizeof(rts), &rate, user->rate.width);
	desc->response = TUTTI_FW_RESP_CTS;
	desc->responder = u;
	slot->protected = true;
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

/**
 * tutti_data_send() - describe a slot's users to the card, and submit it
 * @radio: the radio
 * @slot: whose users have their frames and rates, in the order of their positions
 * @group_id: of an MU PPDU, or 0
 * @first: the user that answers unasked
 */
void tutti_data_send(struct tutti_radio *radio, struct tutti_slot *slot, u8 group_id,
		     unsigned int first)
{
	struct tutti_user *primary = &slot->users[first];
	u32 polls_us = 0, duration_us;
	struct tutti_fw_ppdu *desc;
	struct tutti_timing timing;
	struct tutti_txvector txv;
	unsigned int u;

	make_txvector(slot, group_id, &txv);
	if (primary->sta && tutti_has(radio, TUTTI_FW_CAP_SPREADING))
		tutti_spread(&txv, &radio->settings, radio->antennas,
			     tutti_extensions(primary->sta));
	tutti_ppdu_timing(&txv, &timing);
	for (u = 0; u < slot->n_users; u++)
		if (u != first)
			polls_us += bar_and_answer_us(&slot->users[u]);
	duration_us = answer_us(primary, &primary->rate) + polls_us;

	if (needs_protection(radio, primary, timing.txtime_us))
		add_rts(radio, slot, first, timing.txtime_us + duration_us);

	desc = tutti_slot_add_ppdu(radio, slot, &txv, steering(radio, slot));
	desc->response = response_to(primary);
	desc->responder = first;
	desc->data_ppdu = slot->protected;
	for (u = 0; u < slot->n_users; u++) {
		finish_headers(radio, &slot->users[u], duration_us, u != first);
		tutti_slot_add_frames(radio, slot, &desc->users[u], &slot->users[u]);
	}

	for (u = 0; u < slot->n_users; u++) {
		if (u == first)
			continue;
		add_bar(radio, slot, u, polls_us);
		polls_us -= bar_and_answer_us(&slot->users[u]);
	}
	tutti_slot_submit(radio, slot);
}
