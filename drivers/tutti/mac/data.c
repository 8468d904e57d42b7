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
		    tutti_response_to(user) != TUTTI_FW_RESP_NONE)
			u8p_replace_bits(ieee80211_get_qos_ctl(hdr), polled ? 3 : 0,
					 IEEE80211_QOS_CTL_ACK_POLICY_MASK);
	}
}

static enum tutti_fw_steering steering(const struct tutti_radio *radio,
				       const struct tutti_slot *slot)
{
	if (!slot->steered)
		return TUTTI_FW_STEER_EXPAND;
	return slot->n_users > 1 && radio->settings.precoder == TUTTI_PRECODER_RZF ?
	       TUTTI_FW_STEER_RZF : TUTTI_FW_STEER_ZF;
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
		occasion.retry |= tutti_frame(tutti_head(&slot->users[u]))->tries;
	tutti_shifts_choose(txv, &occasion, mapping_ns);
	slot->same_beam = !txv->he.beam_change;
}

/* The PPDU and any RTS. Only user first answers unasked, and none after an HE MU PPDU. */
static void add_data(struct tutti_radio *radio, struct tutti_slot *slot, struct tutti_txvector *txv,
		     unsigned int first, u32 duration_us)
{
	bool triggered = tutti_slot_is_he(slot) && slot->n_users > 1;
	struct tutti_user *primary = &slot->users[first];
	s16 mapping_ns[TUTTI_MAX_ANTENNAS] = {};
	struct tutti_fw_ppdu *desc;
	struct tutti_timing timing;
	unsigned int i;

	tutti_ppdu_timing(txv, &timing);
	slot->protected = tutti_needs_rts(radio, primary, txv, timing.txtime_us);
	if (tutti_slot_is_he(slot)) {
		txv->he.txop_us = duration_us;
		choose_shifts(radio, slot, txv, mapping_ns);
		tutti_ppdu_timing(txv, &timing);
	}
	if (slot->protected)
		tutti_add_rts(radio, slot, first, timing.txtime_us + duration_us);

	desc = tutti_slot_add_ppdu(radio, slot, txv, steering(radio, slot));
	desc->response = triggered ? TUTTI_FW_RESP_NONE : tutti_response_to(primary);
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
		lengths[u] = TUTTI_DELIMITER_LEN + tutti_block_ack_len(&slot->users[u]);
	tutti_trigger_plan_answers(radio, slot, TUTTI_TRIGGER_MU_BAR, lengths, &plan);
	for (u = 0; u < slot->n_users; u++) {
		struct ieee80211_hdr *hdr = tutti_hdr(tutti_head(&slot->users[u]));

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

	tutti_measure_users(slot);
	tutti_make_txvector(radio, slot, group_id, &txv);
	if (primary->sta && tutti_has(radio, TUTTI_FW_CAP_SPREADING))
		tutti_spread(&txv, &radio->settings, radio->antennas,
			     tutti_extensions(primary->sta));

	if (tutti_slot_is_he(slot) && slot->n_users > 1) {
		add_he_mu(radio, slot, &txv, first);
	} else {
		add_data(radio, slot, &txv, first, tutti_answers_us(slot, first));
		tutti_add_bars(radio, slot, first);
	}
	tutti_slot_submit(radio, slot);
}
