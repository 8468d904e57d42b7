// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The frames that make a station ready for MU-MIMO: its Group ID Management
 * frame, and the sounding exchange with the report that comes of it.
 */
#include <linux/bitfield.h>

#include "trace.h"
#include "tutti.h"

#define STYPE_REPORT_POLL	0x0040
#define STYPE_NDPA		0x0050

#define NDPA_TOKEN		GENMASK(7, 2)
#define STA_INFO_AID		GENMASK(11, 0)
#define STA_INFO_MU		BIT(12)
#define STA_INFO_NC_INDEX	GENMASK(15, 13)
#define POLL_ALL_SEGMENTS	0xff

#define REPORT_OVERHEAD (4 + IEEE80211_MIN_ACTION_SIZE + 1 + TUTTI_MIMO_CONTROL_LEN + FCS_LEN)

/* An NDP Announcement; a Beamforming Report Poll is the same without STA Infos. */
struct sounding_frame {
	struct ieee80211_rts head;
	u8 token_or_segments;
	__le16 sta_infos[TUTTI_MAX_CANDIDATES];
} __packed __aligned(2);

/* Whether two stations can answer one NDP, and so share a PPDU. */
bool tutti_sound_alike(const struct tutti_sta *a, const struct tutti_sta *b)
{
	return a->vif == b->vif && a->sounded_antennas == b->sounded_antennas &&
	       a->link.caps.width == b->link.caps.width && a->link.caps.sgi == b->link.caps.sgi;
}

static unsigned int columns(const struct tutti_sta *sta)
{
	return min3(sta->link.caps.nss, sta->sounded_antennas, (u8)TUTTI_CSI_COLUMNS);
}

static struct tutti_rate control_rate(const struct tutti_sta *sta)
{
	return tutti_rc_control_rate(&sta->link.rc, tutti_vif(sta->vif)->basic_rates);
}

/* The station picks the report's size and rate, so this is a guess, for the NAV. */
static __le16 report_duration(const struct tutti_sta *sta, bool mu, u32 before_us)
{
	struct tutti_report report = {
		.nr = sta->sounded_antennas,
		.nc = columns(sta),
		.width = sta->link.caps.width,
		.codebook = 1,
		.mu = mu,
	};
	struct tutti_rate rate = { .format = TUTTI_VHT, .width = report.width, .nss = 1, .mcs = 4 };

	tutti_report_layout(&report);
	return cpu_to_le16(before_us + TUTTI_SIFS_US +
			   tutti_txtime_us(&rate, report.length + REPORT_OVERHEAD));
}

static void address(struct sounding_frame *frame, u16 stype, const struct tutti_sta *sta)
{
	frame->head.frame_control = cpu_to_le16(IEEE80211_FTYPE_CTL | stype);
	memcpy(frame->head.ra, tutti_pubsta(sta)->addr, ETH_ALEN);
	memcpy(frame->head.ta, sta->vif->addr, ETH_ALEN);
}

static void add_announcement(struct tutti_radio *radio, struct tutti_slot *slot, bool mu)
{
	const struct tutti_sta *first = slot->users[0].sta;
	struct tutti_rate rate = control_rate(first);
	struct sounding_frame ndpa;
	unsigned int u;

	address(&ndpa, STYPE_NDPA, first);
	if (slot->n_users > 1)
		eth_broadcast_addr(ndpa.head.ra);
	ndpa.head.duration = report_duration(first, mu, TUTTI_SIFS_US +
					     tutti_preamble_us(TUTTI_VHT, first->sounded_antennas));
	ndpa.token_or_segments = FIELD_PREP(NDPA_TOKEN, radio->sounding_token);

	for (u = 0; u < slot->n_users; u++) {
		const struct tutti_sta *sta = slot->users[u].sta;
		u16 info = FIELD_PREP(STA_INFO_AID, tutti_pubsta(sta)->aid);

		if (mu)
			info |= STA_INFO_MU | FIELD_PREP(STA_INFO_NC_INDEX, columns(sta) - 1);
		ndpa.sta_infos[u] = cpu_to_le16(info);
		rate.mcs = min(rate.mcs, control_rate(sta).mcs);
	}
	tutti_slot_add_control(radio, slot, &ndpa, offsetof(struct sounding_frame, sta_infos[u]),
			       &rate, first->link.caps.width);
}

static void add_ndp(struct tutti_radio *radio, struct tutti_slot *slot)
{
	const struct tutti_sta *first = slot->users[0].sta;
	struct tutti_txvector txv = {
		.group_id = TUTTI_GID_FROM_AP,
		.n_users = 1,
		.users[0].rate = {
			.format = TUTTI_VHT,
			.width = first->link.caps.width,
			.nss = first->sounded_antennas,
		},
	};
	struct tutti_fw_ppdu *desc;

	if (slot->n_users == 1)
		txv.partial_aid = tutti_partial_aid(first->vif->addr, tutti_pubsta(first)->aid);
	desc = tutti_slot_add_ppdu(radio, slot, &txv, TUTTI_FW_STEER_DIRECT);
	desc->response = TUTTI_FW_RESP_REPORT;
	desc->report_memory = first->report_memory;
}

static void add_poll(struct tutti_radio *radio, struct tutti_slot *slot, unsigned int u)
{
	const struct tutti_sta *sta = slot->users[u].sta;
	struct sounding_frame poll = { .token_or_segments = POLL_ALL_SEGMENTS };
	struct tutti_rate rate = control_rate(sta);
	struct tutti_fw_ppdu *desc;

	address(&poll, STYPE_REPORT_POLL, sta);
	poll.head.duration = report_duration(sta, true, 0);
	desc = tutti_slot_add_control(radio, slot, &poll,
				      offsetof(struct sounding_frame, sta_infos), &rate,
				      sta->link.caps.width);
	desc->response = TUTTI_FW_RESP_REPORT;
	desc->responder = u;
	desc->report_memory = sta->report_memory;
}

static u8 report_memory(const struct tutti_link *link, u64 now_us)
{
	if (!link->sounding.heard_us || !link->sounding.drift_known)
		return 0;
	return tutti_csi_memory(&link->csi, tutti_sounding_mismatch(&link->sounding, now_us));
}

/**
 * tutti_sound() - fill a slot with a sounding, and submit it
 * @radio: the radio
 * @slot: begun and empty
 * @stas: alike, by tutti_sound_alike()
 * @n: how many; 1 unless @mu
 * @mu: ask for MU feedback
 */
void tutti_sound(struct tutti_radio *radio, struct tutti_slot *slot, struct tutti_sta **stas,
		 unsigned int n, bool mu)
{
	u64 now_us = tutti_now_us();
	unsigned int u;

	BUILD_BUG_ON(TUTTI_MAX_CANDIDATES > TUTTI_FW_MAX_USERS);
	BUILD_BUG_ON(TUTTI_MAX_CANDIDATES >= TUTTI_FW_MAX_PPDUS);

	radio->sounding_token = (radio->sounding_token + 1) & FIELD_MAX(NDPA_TOKEN);
	slot->sounding = true;
	for (u = 0; u < n; u++) {
		tutti_slot_add_user(slot, stas[u]);
		stas[u]->link.sounding.asked_us = now_us;
		stas[u]->sounding_token = radio->sounding_token;
		stas[u]->report_memory = mu == stas[u]->asked_mu ?
					 report_memory(&stas[u]->link, now_us) : 0;
		stas[u]->asked_mu = mu;
		stas[u]->sound_now = false;
		trace_tutti_sounding(radio, stas[u]);
	}

	add_announcement(radio, slot, mu);
	add_ndp(radio, slot);
	for (u = 1; u < n; u++)
		add_poll(radio, slot, u);
	tutti_slot_submit(radio, slot);
}

/* Sound the next batch of those that the user asked for, if any is left. */
void tutti_sound_requested(struct tutti_radio *radio, struct tutti_slot *slot)
{
	struct tutti_sta *stas[TUTTI_MAX_CANDIDATES], *sta;
	unsigned int n = 0;

	list_for_each_entry(sta, &radio->stations, node) {
		if (sta->asleep || !sta->sounded_antennas)
			sta->sound_now = false;
		if (!sta->sound_now || (n && !(sta->mu_capable && tutti_sound_alike(stas[0], sta))))
			continue;
		stas[n++] = sta;
		if (n == ARRAY_SIZE(stas) || !sta->mu_capable)
			break;
	}

	radio->sound_now = n;
	if (n) {
		tutti_slot_begin(slot, TUTTI_FW_QUEUE_VO);
		tutti_sound(radio, slot, stas, n, stas[0]->mu_capable);
	}
}

/* body is a report or a segment from its MIMO Control field on, straight from the air. */
void tutti_sound_report(struct tutti_radio *radio, struct tutti_sta *sta, const u8 *body,
			size_t len)
{
	struct tutti_link *link = &sta->link;
	struct tutti_report report = {};
	int err = -EINVAL;

	lockdep_assert_held(&radio->lock);

	if (sta->sounded_antennas) {
		if (radio->segments_from != sta->peer)
			radio->segments->control = 0;
		radio->segments_from = sta->peer;
		err = tutti_report_assemble(&report, radio->segments, body, len);
	}
	if (err == -EINPROGRESS)
		return;

	/* A station that missed the announcement answers a poll with its old report. */
	if (err || report.token != sta->sounding_token) {
		radio->stats[TUTTI_STAT_REPORTS_REJECTED]++;
		return;
	}
	/* The card has kept this one, in place of the one that we know. */
	if (report.nr != sta->sounded_antennas || report.width != link->caps.width) {
		link->sounding.heard_us = 0;
		radio->stats[TUTTI_STAT_REPORTS_REJECTED]++;
		return;
	}

	tutti_sounding_heard(&link->sounding, &link->csi, tutti_now_us(),
			     tutti_csi_update(&link->csi, &report, sta->report_memory));
	trace_tutti_report(radio, sta, &report);
	radio->stats[TUTTI_STAT_REPORTS]++;
}

/* Queue a station's Group ID Management frame, unless it has had one. */
void tutti_tell_groups(struct tutti_radio *radio, struct tutti_sta *sta)
{
	size_t len = offsetofend(struct ieee80211_mgmt, u.action.u.vht_group_notif);
	struct tutti_gid *gid = &sta->link.gid;
	struct ieee80211_mgmt *mgmt;
	struct sk_buff *skb;

	if (gid->state != TUTTI_GID_UNTOLD)
		return;
	skb = alloc_skb(len, GFP_ATOMIC | __GFP_NOWARN);
	if (!skb)
		return;

	mgmt = skb_put_zero(skb, len);
	mgmt->frame_control = cpu_to_le16(IEEE80211_FTYPE_MGMT | IEEE80211_STYPE_ACTION);
	memcpy(mgmt->da, tutti_pubsta(sta)->addr, ETH_ALEN);
	memcpy(mgmt->sa, sta->vif->addr, ETH_ALEN);
	memcpy(mgmt->bssid, sta->vif->addr, ETH_ALEN);
	mgmt->u.action.category = WLAN_CATEGORY_VHT;
	mgmt->u.action.u.vht_group_notif.action_code = WLAN_VHT_ACTION_GROUPID_MGMT;
	tutti_gid_write(gid, mgmt->u.action.u.vht_group_notif.membership,
			mgmt->u.action.u.vht_group_notif.position);

	IEEE80211_SKB_CB(skb)->flags = IEEE80211_TX_CTL_ASSIGN_SEQ;
	tutti_tx_adopt(skb, sta->vif, sta);
	tutti_frame(skb)->kind = TUTTI_FRAME_GROUP_ID;
	tutti_frame(skb)->gid_serial = gid->serial;
	__skb_queue_tail(&radio->tx.control, skb);
	gid->state = TUTTI_GID_SENT;
}
