// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From the card's account of a frame to mac80211's.
 */
#include <linux/bitfield.h>

#include "../sig/fields.h"
#include "tutti.h"

#define STYPE_ACTION_NO_ACK	0x00e0
#define CATEGORY_HE		30
#define CATEGORY_OFFSET		offsetof(struct ieee80211_mgmt, u.action.category)
#define REPORT_OFFSET		(IEEE80211_MIN_ACTION_SIZE + 1)
#define SHORTEST_FRAME		10

static bool fill_rate(const struct tutti_fw_rx_info *info,
		      struct ieee80211_rx_status *status)
{
	static const u8 encodings[] = { RX_ENC_LEGACY, RX_ENC_HT, RX_ENC_VHT, RX_ENC_HE };
	struct tutti_rate rate = {
		.format = min_t(u8, info->format, TUTTI_HE),
		/* mac80211 has no word for a duplicate. */
		.width = info->format == TUTTI_FW_FORMAT_LEGACY ? TUTTI_20MHZ : info->width,
		.nss = info->nss,
		.mcs = info->mcs,
		.sgi = info->gi == TUTTI_FW_GI_400,
		.ldpc = info->coding == TUTTI_FW_CODING_LDPC,
	};
	struct rate_info rate_info;

	/* Streams that differ go by the first one's MCS, which VHT may lack for so many. */
	if (rate.format == TUTTI_VHT && !(le64_to_cpu(info->sig_a) & VHT_SIG_A_STANDARD) &&
	    !tutti_rate_valid(&rate))
		rate.mcs--;
	if (info->format > TUTTI_FW_FORMAT_HE_TB ||
	    (rate.format == TUTTI_HE && !tutti_he_read_rate(info->ru, info->gi, &rate)) ||
	    !tutti_rate_valid(&rate) ||
	    (tutti_rate_is_dsss(&rate) && status->band != NL80211_BAND_2GHZ))
		return false;

	tutti_rate_to_info(&rate, &rate_info);
	status->bw = rate_info.bw;
	status->rate_idx = rate_info.mcs;
	status->nss = rate.nss;
	status->enc_flags = (rate.sgi ? RX_ENC_FLAG_SHORT_GI : 0) |
			    (rate.ldpc ? RX_ENC_FLAG_LDPC : 0);
	if (le16_to_cpu(info->flags) & TUTTI_FW_RX_BEAMFORMED)
		status->enc_flags |= RX_ENC_FLAG_BF;

	status->encoding = encodings[rate.format];
	status->he_gi = rate_info.he_gi;
	status->he_ru = rate_info.he_ru_alloc;
	if (rate.format == TUTTI_LEGACY)
		status->rate_idx = tutti_band_rate_index(status->band, &rate);
	return true;
}

static bool fill_status(struct tutti_radio *radio, const struct tutti_fw_rx_info *info,
			struct ieee80211_rx_status *status)
{
	struct wiphy *wiphy = radio->hw->wiphy;
	struct ieee80211_channel *channel = ieee80211_get_channel(wiphy,
								  le16_to_cpu(info->freq_mhz));
	unsigned int i, chains = min_t(unsigned int, radio->antennas, IEEE80211_MAX_CHAINS);
	u16 flags = le16_to_cpu(info->flags);

	if (!channel)
		return false;

	*status = (struct ieee80211_rx_status) {
		.mactime = le64_to_cpu(info->tsf_us),
		.flag = RX_FLAG_MACTIME_PLCP_START,
		.freq = channel->center_freq,
		.band = channel->band,
		.signal = min_t(s8, info->signal.rssi_dbm, 0),
		.chains = BIT(chains) - 1,
	};
	for (i = 0; i < chains; i++)
		status->chain_signal[i] = min_t(s8, info->chain_dbm[i], 0);
	if (flags & TUTTI_FW_RX_DECRYPTED)
		status->flag |= RX_FLAG_DECRYPTED | RX_FLAG_MIC_STRIPPED;
	if (flags & TUTTI_FW_RX_AMPDU) {
		status->flag |= RX_FLAG_AMPDU_DETAILS;
		status->ampdu_reference = le16_to_cpu(info->ppdu_id);
	}
	return fill_rate(info, status);
}

static bool is_report(struct sk_buff *skb)
{
	const struct ieee80211_mgmt *mgmt = (void *)skb->data;

	return skb_headlen(skb) >= REPORT_OFFSET &&
	       (le16_to_cpu(mgmt->frame_control) & (IEEE80211_FCTL_FTYPE | IEEE80211_FCTL_STYPE)) ==
	       (IEEE80211_FTYPE_MGMT | STYPE_ACTION_NO_ACK) &&
	       (mgmt->u.action.category == WLAN_CATEGORY_VHT ||
		mgmt->u.action.category == CATEGORY_HE) &&
	       mgmt->u.action.u.vht_group_notif.action_code == WLAN_VHT_ACTION_COMPRESSED_BF;
}

static bool is_mu(const struct tutti_fw_rx_info *info)
{
	unsigned int group_id = FIELD_GET(VHT_SIG_A_GROUP_ID, le64_to_cpu(info->sig_a));

	if (info->format == TUTTI_FW_FORMAT_HE_MU)
		return true;
	return info->format == TUTTI_FW_FORMAT_VHT && group_id != TUTTI_GID_TO_AP &&
	       group_id != TUTTI_GID_FROM_AP;
}

static struct tutti_sta *sender_of(struct tutti_radio *radio, struct sk_buff *skb)
{
	struct ieee80211_hdr *hdr = tutti_hdr(skb);
	struct tutti_sta *sta;

	if (skb_headlen(skb) < sizeof(struct ieee80211_hdr_3addr) ||
	    skb_headlen(skb) < ieee80211_hdrlen(hdr->frame_control))
		return NULL;
	sta = tutti_sta(ieee80211_find_sta_by_ifaddr(radio->hw, hdr->addr2,
						     is_multicast_ether_addr(hdr->addr1) ?
						     NULL : hdr->addr1));
	return sta && sta->attached ? sta : NULL;
}

/* Power control or a beam can make a preamble's strength no guide to the link. */
static bool shows_link(const struct tutti_fw_rx_info *info)
{
	u64 sig_a = le64_to_cpu(info->sig_a);

	if (info->format == TUTTI_FW_FORMAT_HE_SU && !(sig_a & HE_SU_BEAM_CHANGE))
		return !(le16_to_cpu(info->flags) & TUTTI_FW_RX_BEAMFORMED);
	return info->format != TUTTI_FW_FORMAT_HE_TB;
}

/* What the driver itself learns from the first frame of a PPDU. */
static void note_ppdu(struct tutti_radio *radio, const struct tutti_fw_rx_info *info,
		      struct sk_buff *skb)
{
	bool triggered = info->format == TUTTI_FW_FORMAT_HE_TB;
	struct tutti_sta *sta = sender_of(radio, skb);
	s16 snr_qdb = le16_to_cpu(info->signal.snr_qdb);
	struct ieee80211_hdr *hdr = tutti_hdr(skb);

	radio->stats[TUTTI_STAT_RX_MU_PPDUS] += is_mu(info);
	radio->sender = sta && tutti_triggerable(sta) ? sta->peer : TUTTI_FW_NO_PEER;
	if (!sta)
		return;

	if (shows_link(info))
		tutti_rc_heard(&sta->link.rc, TUTTI_QDB(snr_qdb));
	/* A trigger-based PPDU is charged with its exchange, and may say that there is no data. */
	if (ieee80211_is_data_qos(hdr->frame_control) && !triggered)
		tutti_airtime_received(sta, ieee80211_get_tid(hdr), le16_to_cpu(info->airtime_us));
	if (ieee80211_is_data_qos(hdr->frame_control) &&
	    (!triggered || ieee80211_is_data_present(hdr->frame_control)))
		tutti_hold_heard(radio, sta, le16_to_cpu(info->airtime_us));
	if (radio->circuits.vif && ieee80211_is_data_present(hdr->frame_control))
		radio->circuits.busy_us = tutti_now_us();
	if (sta->vif->type == NL80211_IFTYPE_STATION)
		tutti_doze_received(radio, sta, skb);
	tutti_extension_hear(radio, sta, skb);
	tutti_advice_hear_mfb(radio, sta, skb);
}

static void take_report(struct tutti_radio *radio, struct sk_buff *skb)
{
	struct tutti_sta *sta = sender_of(radio, skb);

	if (sta && !skb_linearize(skb))
		tutti_sound_report(radio, sta, skb->data[CATEGORY_OFFSET] == CATEGORY_HE,
				   skb->data + REPORT_OFFSET, skb->len - REPORT_OFFSET);
}

/* Returns whether it is one of the driver's own, which mac80211 would send back. */
static bool take_action(struct tutti_radio *radio, struct sk_buff *skb)
{
	__le16 fc = tutti_hdr(skb)->frame_control;
	struct tutti_sta *sta;
	enum tutti_action kind;
	size_t len;

	if (!ieee80211_is_action(fc) || ieee80211_has_protected(fc) || ieee80211_has_order(fc) ||
	    is_multicast_ether_addr(tutti_hdr(skb)->addr1))
		return false;
	sta = sender_of(radio, skb);
	if (!sta || !sta->associated || skb_linearize(skb))
		return false;

	len = skb->len - CATEGORY_OFFSET;
	kind = tutti_action_of(skb->data + CATEGORY_OFFSET, len);
	if (kind == TUTTI_ACTION_GROUPS)
		tutti_wide_hear(radio, sta, skb->data + CATEGORY_OFFSET, len);
	else if (kind == TUTTI_ACTION_STREAM_RATES)
		tutti_advice_hear_streams(radio, sta, skb->data + CATEGORY_OFFSET, len);
	else if (kind == TUTTI_ACTION_STATUS)
		tutti_circuits_hear(radio, sta, skb->data + CATEGORY_OFFSET, len);
	return kind != TUTTI_ACTION_NONE;
}

/* In the poll. */
void tutti_rx(struct tutti_radio *radio, const struct tutti_fw_rx_info *info, struct sk_buff *skb)
{
	bool good, own;

	scoped_guard(spinlock, &radio->lock) {
		good = radio->running && skb_headlen(skb) >= SHORTEST_FRAME &&
		       fill_status(radio, info, IEEE80211_SKB_RXCB(skb));
		if (good && info->airtime_us)
			note_ppdu(radio, info, skb);
		if (good && radio->sender != TUTTI_FW_NO_PEER)
			tutti_uplink_frame(radio, info, skb);
		if (good && is_report(skb))
			take_report(radio, skb);
		own = good && take_action(radio, skb);
		/* Following a station, mac80211 reads its action frames with the prefix on. */
		if (good && radio->monitoring && info->l_sig &&
		    !ieee80211_is_action(tutti_hdr(skb)->frame_control))
			tutti_radiotap_add(info, skb);
		radio->stats[good ? TUTTI_STAT_RX_MPDUS : TUTTI_STAT_RX_ERRORS] += radio->running;
	}

	if (own)
		IEEE80211_SKB_RXCB(skb)->flag |= RX_FLAG_ONLY_MONITOR;
	if (good)
		ieee80211_rx_napi(radio->hw, NULL, skb, &radio->card->bus.napi);
	else
		dev_kfree_skb(skb);
}
