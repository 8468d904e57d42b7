// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The frames that make a station ready for MU-MIMO: its Group ID Management
 * frame, and the sounding exchange with the report that comes of it.
 */
#include <linux/bitfield.h>
#include <linux/unaligned.h>

#include "trace.h"
#include "tutti.h"

#define STYPE_REPORT_POLL	0x0040
#define STYPE_NDPA		0x0050

#define NDPA_HE			BIT(1)
#define NDPA_TOKEN		GENMASK(7, 2)
#define STA_INFO_AID		GENMASK(11, 0)
#define STA_INFO_MU		BIT(12)
#define STA_INFO_NC_INDEX	GENMASK(15, 13)
#define POLL_ALL_SEGMENTS	0xff

#define REPORT_OVERHEAD (4 + IEEE80211_MIN_ACTION_SIZE + 1 + TUTTI_MIMO_CONTROL_LEN + FCS_LEN)
/* With its padding. A segment holds this much even where MPDUs are shortest. */
#define HE_SEGMENT_OVERHEAD	(REPORT_OVERHEAD + 5)
#define HE_SEGMENT_LEN		3800

/* An NDP Announcement; a Beamforming Report Poll is the same without STA Infos. */
struct sounding_frame {
	struct ieee80211_rts head;
	u8 token_or_segments;
	u8 sta_infos[TUTTI_MAX_CANDIDATES * sizeof(__le32)];
} __packed __aligned(2);

/* Whether two stations can answer one NDP, and so share a PPDU. */
bool tutti_sound_alike(const struct tutti_sta *a, const struct tutti_sta *b)
{
	return tutti_alike(a, b) && a->sounded_antennas == b->sounded_antennas;
}

static unsigned int columns(const struct tutti_sta *sta)
{
	u8 most = tutti_is_he(sta) ? min_t(u8, sta->he.max_columns, TUTTI_CSI_COLUMNS) :
				     TUTTI_CSI_COLUMNS;

	return min3(sta->link.caps.nss, sta->sounded_antennas, most);
}

static struct tutti_rate control_rate(const struct tutti_sta *sta)
{
	return tutti_rc_control_rate(&sta->link.rc, tutti_vif(sta->vif)->basic_rates);
}

/* What a station is asked for; or where it chooses, the longest that it may send. */
static struct tutti_report report_of(const struct tutti_radio *radio, const struct tutti_sta *sta,
				     bool mu)
{
	const struct tutti_link *link = &sta->link;
	struct tutti_report report = {
		.he = tutti_is_he(sta),
		.nr = sta->sounded_antennas,
		.nc = columns(sta),
		.width = link->caps.width,
		.grouping = tutti_is_he(sta) ? 2 : 0,
		.codebook = 1,
		.mu = mu,
	};

	if (report.he && mu && sta->he.any_feedback)
		tutti_sounding_detail(&radio->settings,
				      link->rc.snr_db - tutti_db(BIT(link->caps.width)), &report);
	tutti_report_layout(&report);
	return report;
}

/* The station picks the report's size and rate, so this is a guess, for the NAV. */
static u32 report_us(const struct tutti_radio *radio, const struct tutti_sta *sta, bool mu)
{
	struct tutti_report report = report_of(radio, sta, mu);
	struct tutti_rate rate = { .format = TUTTI_VHT, .width = report.width, .nss = 1, .mcs = 4 };

	return TUTTI_SIFS_US + tutti_txtime_us(&rate, report.length + REPORT_OVERHEAD);
}

static void address(struct sounding_frame *frame, u16 stype, const struct tutti_sta *sta)
{
	frame->head.frame_control = cpu_to_le16(IEEE80211_FTYPE_CTL | stype);
	memcpy(frame->head.ra, tutti_pubsta(sta)->addr, ETH_ALEN);
	memcpy(frame->head.ta, sta->vif->addr, ETH_ALEN);
}

/* Returns its length. */
static size_t write_sta_info(const struct tutti_radio *radio, const struct tutti_sta *sta, bool mu,
			     u8 *to)
{
	u16 aid = tutti_pubsta(sta)->aid, info = FIELD_PREP(STA_INFO_AID, aid);

	if (tutti_is_he(sta)) {
		struct tutti_report report = report_of(radio, sta, mu);

		put_unaligned_le32(tutti_he_sta_info(aid, report.width, &report, !mu), to);
		return sizeof(__le32);
	}
	if (mu)
		info |= STA_INFO_MU | FIELD_PREP(STA_INFO_NC_INDEX, columns(sta) - 1);
	put_unaligned_le16(info, to);
	return sizeof(__le16);
}

static void add_announcement(struct tutti_radio *radio, struct tutti_slot *slot, bool mu,
			     u32 duration_us)
{
	const struct tutti_sta *first = slot->users[0].sta;
	struct tutti_rate rate = control_rate(first);
	struct sounding_frame ndpa;
	unsigned int u;
	size_t len = 0;

	address(&ndpa, STYPE_NDPA, first);
	if (slot->n_users > 1)
		eth_broadcast_addr(ndpa.head.ra);
	ndpa.head.duration = cpu_to_le16(duration_us);
	ndpa.token_or_segments = FIELD_PREP(NDPA_TOKEN, radio->sounding_token) |
				 FIELD_PREP(NDPA_HE, tutti_is_he(first));

	for (u = 0; u < slot->n_users; u++) {
		len += write_sta_info(radio, slot->users[u].sta, mu, ndpa.sta_infos + len);
		rate.mcs = min(rate.mcs, control_rate(slot->users[u].sta).mcs);
	}
	tutti_slot_add_control(radio, slot, &ndpa, offsetof(struct sounding_frame, sta_infos) + len,
			       &rate, first->link.caps.width);
}

/* The announcement and the NDP, with rest_us of the exchange to follow. */
static noinline_for_stack struct tutti_fw_ppdu *
add_ndp(struct tutti_radio *radio, struct tutti_slot *slot, bool mu, u32 rest_us)
{
	const struct tutti_sta *first = slot->users[0].sta;
	struct tutti_txvector txv = {
		.n_users = 1,
		.users[0].rate = {
			.format = first->link.caps.format,
			.width = first->link.caps.width,
			.nss = first->sounded_antennas,
			.ldpc = tutti_is_he(first),
		},
	};
	struct tutti_timing timing;

	if (tutti_is_he(first)) {
		tutti_he_vector(slot, TUTTI_HE_SU, &txv);
		txv.he.ltf_size = 2;
		txv.he.txop_us = rest_us;
	} else {
		txv.group_id = TUTTI_GID_FROM_AP;
		if (slot->n_users == 1)
			txv.partial_aid = tutti_partial_aid(first->vif->addr,
							    tutti_pubsta(first)->aid);
	}

	tutti_ppdu_timing(&txv, &timing);
	add_announcement(radio, slot, mu, TUTTI_SIFS_US + timing.txtime_us + rest_us);
	return tutti_slot_add_ppdu(radio, slot, &txv, TUTTI_FW_STEER_DIRECT);
}

static void add_poll(struct tutti_radio *radio, struct tutti_slot *slot, unsigned int u)
{
	const struct tutti_sta *sta = slot->users[u].sta;
	struct sounding_frame poll = { .token_or_segments = POLL_ALL_SEGMENTS };
	struct tutti_rate rate = control_rate(sta);
	struct tutti_fw_ppdu *desc;

	address(&poll, STYPE_REPORT_POLL, sta);
	poll.head.duration = cpu_to_le16(report_us(radio, sta, true));
	desc = tutti_slot_add_control(radio, slot, &poll,
				      offsetof(struct sounding_frame, sta_infos), &rate,
				      sta->link.caps.width);
	desc->response = TUTTI_FW_RESP_REPORT;
	desc->responder = u;
	desc->report_memory = sta->report_memory;
}

/* The first reports unasked, and the others when they are polled. */
static void ask_in_turn(struct tutti_radio *radio, struct tutti_slot *slot, bool mu)
{
	const struct tutti_sta *first = slot->users[0].sta;
	struct tutti_fw_ppdu *desc = add_ndp(radio, slot, mu, report_us(radio, first, mu));
	unsigned int u;

	desc->response = TUTTI_FW_RESP_REPORT;
	desc->report_memory = first->report_memory;
	for (u = 1; u < slot->n_users; u++)
		add_poll(radio, slot, u);
}

static noinline_for_stack void ask_at_once(struct tutti_radio *radio, struct tutti_slot *slot)
{
	struct tutti_solicitation plan;
	u32 lengths[TUTTI_MAX_USERS];
	struct tutti_fw_ppdu *desc;
	unsigned int u;

	for (u = 0; u < slot->n_users; u++) {
		u32 length = report_of(radio, slot->users[u].sta, true).length;

		lengths[u] = length + DIV_ROUND_UP(length, HE_SEGMENT_LEN) * HE_SEGMENT_OVERHEAD;
	}
	tutti_trigger_plan_answers(radio, slot, TUTTI_TRIGGER_BFRP, lengths, &plan);

	add_ndp(radio, slot, true, TUTTI_SIFS_US + plan.total_us);
	desc = tutti_trigger_add(radio, slot, &plan, 0);
	desc->response = TUTTI_FW_RESP_REPORT;
	for (u = 0; u < slot->n_users; u++)
		desc->users[u].report_memory = slot->users[u].sta->report_memory;
}

/* HE has MU feedback only from two or more. The last to be served is the likeliest to gain. */
static struct tutti_sta *find_partner(struct tutti_radio *radio, const struct tutti_sta *lone)
{
	struct tutti_sta *sta;

	list_for_each_entry_reverse(sta, &radio->stations, node)
		if (sta != lone && sta->mu_capable && !sta->asleep && tutti_sound_alike(lone, sta))
			return sta;
	return NULL;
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
 * @stas: alike, by tutti_sound_alike(); with room for two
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
	slot->purpose = TUTTI_FOR_REPORTS;
	if (mu && n == 1 && tutti_is_he(stas[0])) {
		stas[1] = find_partner(radio, stas[0]);
		mu = stas[1];
		n += mu;
	}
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

	if (mu && tutti_is_he(stas[0]))
		ask_at_once(radio, slot);
	else
		ask_in_turn(radio, slot, mu);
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
void tutti_sound_report(struct tutti_radio *radio, struct tutti_sta *sta, bool he,
			const u8 *body, size_t len)
{
	struct tutti_link *link = &sta->link;
	struct tutti_report report = { .he = he };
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
	if (report.nr != sta->sounded_antennas || report.width != link->caps.width ||
	    report.partial || he != tutti_is_he(sta)) {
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
	size_t len = offsetofend(struct ieee80211_mgmt, u.action.u.vht_group_notif) -
		     offsetof(struct ieee80211_mgmt, u);
	struct tutti_gid *gid = &sta->link.gid;
	struct ieee80211_mgmt *mgmt;
	struct sk_buff *skb;

	if (gid->state != TUTTI_GID_UNTOLD)
		return;
	skb = tutti_tx_action(sta, len);
	if (!skb)
		return;

	skb_put_zero(skb, len);
	mgmt = (struct ieee80211_mgmt *)skb->data;
	mgmt->u.action.category = WLAN_CATEGORY_VHT;
	mgmt->u.action.u.vht_group_notif.action_code = WLAN_VHT_ACTION_GROUPID_MGMT;
	tutti_gid_write(gid, mgmt->u.action.u.vht_group_notif.membership,
			mgmt->u.action.u.vht_group_notif.position);

	tutti_tx_own(radio, sta, skb, TUTTI_FRAME_GROUP_ID);
	tutti_frame(skb)->gid_serial = gid->serial;
	gid->state = TUTTI_GID_SENT;
}
