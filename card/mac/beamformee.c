// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A station's part in sounding: note the announcement, measure the NDP, and
 * report at once or when polled.
 */
#include "air/per.h"
#include "phy/detail.h"
#include "radio.h"

#define NDPA_STA_INFOS		(CONTROL_BODY + 1)
#define STA_INFO_AID		GENMASK(11, 0)
#define STA_INFO_MU		BIT(12)
#define STA_INFO_NC		GENMASK(15, 13)

#define POLL_BITMAP		CONTROL_BODY
#define ALL_SEGMENTS		0xff

/* A lost report costs a whole sounding. The margin is for the estimate's noise and age. */
#define REPORT_MARGIN_DB	1
#define REPORT_PER		0.01

void beamformee_reset(struct radio *radio)
{
	free(radio->beamformee.report);
	memset(&radio->beamformee, 0, sizeof(radio->beamformee));
}

static u64 reserved_until(const struct mpdu *mpdu)
{
	return clock_now() + US(get_unaligned_le16(mpdu->data + FRAME_DURATION));
}

void beamformee_announcement(struct radio *radio, const struct mpdu *mpdu)
{
	const struct vif *vif = radio_find_bss(radio, mpdu->data + FRAME_TA);

	if (!vif || !vif->aid)
		return;
	beamformee_reset(radio);

	for (u32 at = NDPA_STA_INFOS; at + 2 <= mpdu->len; at += 2) {
		u16 info = get_unaligned_le16(mpdu->data + at);
		bool mu = info & STA_INFO_MU;

		if (FIELD_GET(STA_INFO_AID, info) != vif->aid)
			continue;
		radio->beamformee = (struct beamformee) {
			.vif = vif,
			.format = {
				.nc = mu ? FIELD_GET(STA_INFO_NC, info) + 1 : MATRIX_MAX,
				.mu = mu,
				.token = FIELD_GET(NDPA_TOKEN, mpdu->data[CONTROL_BODY]),
			},
			.first = at == NDPA_STA_INFOS,
			.ndp_at = clock_now() + SIFS_NS,
			.reserved_until = reserved_until(mpdu),
		};
	}
}

static void add_segment(struct radio *radio, struct ppdu_user *user, unsigned int remaining)
{
	const struct beamformee *bfee = &radio->beamformee;
	u8 body[TUTTI_FW_MAX_MPDU_LEN], *frame;
	size_t len = segment_write(false, bfee->report, bfee->report_len, bfee->segment_room,
				   remaining, body);

	if (clock_now() < radio->node.faults.reports_cut_until)
		len /= 2;
	frame = reply_add(user, FRAME_ACTION_NO_ACK, REPORT_BODY + len, bfee->vif->bssid);
	memcpy(frame + FRAME_TA, bfee->vif->addr, ADDR_LEN);
	memcpy(frame + FRAME_ADDR3, bfee->vif->bssid, ADDR_LEN);
	frame[FRAME_BODY] = CATEGORY_VHT;
	memcpy(frame + REPORT_BODY, body, len);
}

/* Bit n of wanted asks for the segment that n more follow. */
static void send_report(struct radio *radio, unsigned int wanted)
{
	const struct beamformee *bfee = &radio->beamformee;
	struct ppdu_user *user;

	wanted &= BIT(segment_count(false, bfee->report_len, bfee->segment_room)) - 1;
	user = wanted ? reply_begin(radio, &bfee->report_mode, hweight32(wanted)) : NULL;
	if (!user)
		return;
	for (int remaining = MAX_SEGMENTS - 1; remaining >= 0; remaining--)
		if (wanted & BIT(remaining))
			add_segment(radio, user, remaining);
	reply_send(radio, partial_bssid(bfee->vif->bssid), bfee->reserved_until);
}

/* With BCC, since the card does not know whether its AP takes LDPC. */
static struct mode report_mode(const struct radio *radio, const struct estimate *estimate)
{
	const struct beamformee *bfee = &radio->beamformee;
	struct mode mode = { .format = TUTTI_FW_FORMAT_VHT, .width = bfee->format.width, .nss = 1 };
	double share = from_db(radio->node.power_dbm - AIR_FULL_POWER_DBM - REPORT_MARGIN_DB);
	u32 octets = REPORT_BODY + bfee->report_len + FCS_LEN;
	unsigned int n = estimate->h->n;
	double sinr[MAX_TONES];

	estimate_uplink(estimate, mode.width, sinr);
	for (unsigned int t = 0; t < n; t++)
		sinr[t] *= share;

	/* MCS 7 is the highest that every VHT receiver has. */
	for (mode.mcs = 7; mode.mcs; mode.mcs--)
		if (per_at(&mode, per_effective_db(&mode, sinr, n), octets) < REPORT_PER)
			break;
	return mode;
}

static void make_report(struct radio *radio, const struct estimate *estimate)
{
	const struct tutti_fw_cmd_feedback *told = &radio->feedback;
	size_t max_mpdu_len = le16_to_cpu(told->max_mpdu_len) ?: TUTTI_FW_MAX_MPDU_LEN;
	struct beamformee *bfee = &radio->beamformee;
	struct feedback *feedback;

	/* Each of the command's values is the bit of its subfield's value. */
	detail_choose(estimate, told->tone_grouping ?: ANY_GROUPING, told->codebook ?: ANY_CODEBOOK,
		      &bfee->format);
	feedback = estimate_modes(estimate, &bfee->format);
	bfee->report_len = feedback_length(&bfee->format);
	bfee->report = zalloc(bfee->report_len);
	bfee->segment_room = max_mpdu_len - REPORT_BODY - FCS_LEN;
	bfee->report_mode = report_mode(radio, estimate);
	feedback_encode(feedback, bfee->report);
	free(feedback);
}

void beamformee_ndp(struct radio *radio, struct reception *rx)
{
	struct beamformee *bfee = &radio->beamformee;
	struct feedback_format *format = &bfee->format;
	struct estimate estimate;

	if (!bfee->vif || rx->burst->start != bfee->ndp_at || rx->header.mu ||
	    rx->header.nsts[0] < 2)
		return;

	format->nr = clock_now() < radio->node.faults.reports_misshapen_until ? 2 :
										rx->header.nsts[0];
	format->nc = min_t(u8, min(format->nc, format->nr), radio->node.antennas);
	format->width = rx->header.mode.width;

	estimate = reception_ops(rx)->sound(rx, format->nr);
	make_report(radio, &estimate);
	free(estimate.h);
	if (bfee->first)
		send_report(radio, ALL_SEGMENTS);
}

void beamformee_poll(struct radio *radio, const struct mpdu *mpdu)
{
	struct beamformee *bfee = &radio->beamformee;

	if (!bfee->report || mpdu->len <= POLL_BITMAP ||
	    !addr_equal(mpdu->data + FRAME_TA, bfee->vif->bssid) ||
	    bfee->report_mode.width > radio->node.band.width)
		return;
	bfee->reserved_until = reserved_until(mpdu);
	send_report(radio, mpdu->data[POLL_BITMAP]);
}
