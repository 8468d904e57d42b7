// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The control frames around a data PPDU: its RTS, its responses and its BlockAckReqs.
 */
#include <linux/bitfield.h>

#include "../mu/shifts.h"
#include "tutti.h"

#define ACK_LEN		(10 + FCS_LEN)
#define BAR_LEN		(sizeof(struct ieee80211_bar) + FCS_LEN)

/* What an RTS and its CTS cost, and so what a collision must be expected to. */
#define PROTECTION_US	90

/* SIFS and the response to a frame. */
static u32 response_us(const struct tutti_rate *rate, u16 basic_rates, unsigned int length)
{
	struct tutti_rate response = tutti_rate_response(rate, basic_rates);

	return TUTTI_SIFS_US + tutti_txtime_us(&response, length);
}

static u16 basic_rates_of(const struct tutti_user *user)
{
	return tutti_frame(tutti_head(user))->basic_rates;
}

static struct tutti_rate control_rate(const struct tutti_user *user)
{
	if (!user->sta || tutti_rate_is_dsss(&user->rate))
		return tutti_rate_response(&user->rate, basic_rates_of(user));
	return tutti_rc_control_rate(&user->sta->link.rc, basic_rates_of(user));
}

enum tutti_fw_response tutti_response_to(const struct tutti_user *user)
{
	struct sk_buff *skb = tutti_head(user);

	if (user->aggregate || ieee80211_is_back_req(tutti_hdr(skb)->frame_control))
		return TUTTI_FW_RESP_BLOCK_ACK;
	if ((IEEE80211_SKB_CB(skb)->flags & IEEE80211_TX_CTL_NO_ACK) ||
	    is_multicast_ether_addr(tutti_hdr(skb)->addr1))
		return TUTTI_FW_RESP_NONE;
	return TUTTI_FW_RESP_ACK;
}

unsigned int tutti_block_ack_len(const struct tutti_user *user)
{
	bool wide = user->tid && user->tid->window > TUTTI_BA_WINDOW;

	return BAR_LEN + (wide ? TUTTI_FW_HE_BA_WINDOW : TUTTI_BA_WINDOW) / 8;
}

/* From the end of a PPDU at this rate to the end of the user's response. */
static u32 answer_us(const struct tutti_user *user, const struct tutti_rate *rate)
{
	enum tutti_fw_response response = tutti_response_to(user);

	if (response == TUTTI_FW_RESP_NONE)
		return 0;
	return response_us(rate, basic_rates_of(user),
			   response == TUTTI_FW_RESP_ACK ? ACK_LEN : tutti_block_ack_len(user));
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

bool tutti_needs_rts(const struct tutti_radio *radio, const struct tutti_user *user,
		     const struct tutti_txvector *txv, u32 txtime_us)
{
	if (tutti_response_to(user) == TUTTI_FW_RESP_NONE ||
	    ieee80211_is_ctl(tutti_hdr(tutti_head(user))->frame_control))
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

void tutti_add_rts(struct tutti_radio *radio, struct tutti_slot *slot, unsigned int u, u32 rest_us)
{
	const struct tutti_user *user = &slot->users[u];
	const struct ieee80211_hdr *hdr = tutti_hdr(tutti_head(user));
	struct tutti_rate rate = control_rate(user);

	rest_us += response_us(&rate, basic_rates_of(user), ACK_LEN);
	add_rts_frame(radio, slot, hdr->addr1, hdr->addr2, rate, user->rate.width,
		      rest_us)->responder = u;
}

/* Begin an exchange that has no user of its own to ask with an RTS to a station. */
void tutti_add_rts_to(struct tutti_radio *radio, struct tutti_slot *slot,
		      const struct tutti_sta *sta, u32 rest_us)
{
	u16 basic_rates = tutti_vif(sta->vif)->basic_rates;
	struct tutti_rate rate = tutti_rc_control_rate(&sta->link.rc, basic_rates);

	slot->protected = true;
	rest_us += response_us(&rate, basic_rates, ACK_LEN);
	add_rts_frame(radio, slot, tutti_pubsta(sta)->addr, sta->vif->addr, rate,
		      sta->link.caps.width, rest_us);
}

static void add_bar(struct tutti_radio *radio, struct tutti_slot *slot, unsigned int u, u32 rest_us)
{
	const struct tutti_user *user = &slot->users[u];
	struct ieee80211_hdr *hdr = tutti_hdr(tutti_head(user));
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

static u32 polls_us(const struct tutti_slot *slot, unsigned int first)
{
	unsigned int u;
	u32 us = 0;

	for (u = 0; u < slot->n_users; u++)
		if (u != first)
			us += bar_and_answer_us(&slot->users[u]);
	return us;
}

void tutti_add_bars(struct tutti_radio *radio, struct tutti_slot *slot, unsigned int first)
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

/* From the end of a PPDU to the end of its exchange, where user first answers unasked. */
u32 tutti_answers_us(const struct tutti_slot *slot, unsigned int first)
{
	return answer_us(&slot->users[first], &slot->users[first].rate) + polls_us(slot, first);
}
