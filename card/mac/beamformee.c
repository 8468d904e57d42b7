// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A station's part in sounding: note the announcement, measure the NDP, and
 * report at once or when polled.
 */
#include "air/per.h"
#include "radio.h"

#define NDPA_STA_INFOS		(CONTROL_BODY + 1)
#define STA_INFO_AID		GENMASK(11, 0)
#define STA_INFO_MU		BIT(12)
#define STA_INFO_NC		GENMASK(15, 13)

/* A lost report costs a whole sounding, so its rate is a careful one. */
#define REPORT_MARGIN_DB	4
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
				.codebook = 1,
				.mu = mu,
				.token = FIELD_GET(NDPA_TOKEN, mpdu->data[CONTROL_BODY]),
			},
			.first = at == NDPA_STA_INFOS,
			.ndp_at = clock_now() + SIFS_NS,
			.reserved_until = reserved_until(mpdu),
		};
	}
}

static void send_report(struct radio *radio)
{
	const struct beamformee *bfee = &radio->beamformee;
	const struct node_faults *faults = &radio->node.faults;
	size_t len = bfee->report_len / (clock_now() < faults->reports_cut_until ? 2 : 1);
	u8 *frame = reply_begin(radio, &bfee->report_mode, FRAME_ACTION_NO_ACK, REPORT_BODY + len,
				bfee->vif->bssid, bfee->reserved_until);

	if (!frame)
		return;
	memcpy(frame + FRAME_TA, bfee->vif->addr, ADDR_LEN);
	memcpy(frame + FRAME_ADDR3, bfee->vif->bssid, ADDR_LEN);
	frame[FRAME_BODY] = CATEGORY_VHT;
	memcpy(frame + REPORT_BODY, bfee->report, len);
	reply_send(radio, partial_bssid(bfee->vif->bssid));
}

/* The channel is reciprocal: the AP's antennas will gather what they could steer. */
static struct mode report_mode(const struct radio *radio, const struct feedback *feedback)
{
	const struct feedback_format *format = &feedback->format;
	struct mode mode = { .format = TUTTI_FW_FORMAT_VHT, .width = format->width, .nss = 1 };
	double shortfall_db = AIR_FULL_POWER_DBM - radio->node.power_dbm + REPORT_MARGIN_DB;
	unsigned int n = feedback_tones(format)->n;
	double sinr[MAX_TONES];

	for (unsigned int t = 0; t < n; t++)
		sinr[t] = from_db(feedback->snr_db[t][0] - shortfall_db) * format->nc /
			  radio->node.antennas;

	/* MCS 7 is the highest that every VHT receiver has. */
	for (mode.mcs = 7; mode.mcs; mode.mcs--)
		if (per_at(&mode, per_effective_db(&mode, sinr, n), feedback_length(format)) <
		    REPORT_PER)
			break;
	return mode;
}

void beamformee_ndp(struct radio *radio, const struct burst *burst, const struct reception *rx)
{
	struct beamformee *bfee = &radio->beamformee;
	struct feedback_format *format = &bfee->format;
	struct feedback *feedback;

	if (!bfee->vif || burst->start != bfee->ndp_at || rx->header.mu || rx->header.nsts[0] < 2)
		return;

	format->nr = clock_now() < radio->node.faults.reports_misshapen_until ? 2 :
										rx->header.nsts[0];
	format->nc = min_t(u8, min(format->nc, format->nr), radio->node.antennas);
	format->width = rx->header.mode.width;
	if (REPORT_BODY + feedback_length(format) + FCS_LEN > TUTTI_FW_MAX_MPDU_LEN)
		return;

	feedback = link_sound(burst, &radio->node, format);
	bfee->report_len = feedback_length(format);
	bfee->report = zalloc(bfee->report_len);
	bfee->report_mode = report_mode(radio, feedback);
	feedback_encode(feedback, bfee->report);
	free(feedback);

	if (bfee->first)
		send_report(radio);
}

void beamformee_poll(struct radio *radio, const struct mpdu *mpdu)
{
	struct beamformee *bfee = &radio->beamformee;

	if (!bfee->report || !addr_equal(mpdu->data + FRAME_TA, bfee->vif->bssid) ||
	    bfee->report_mode.width > radio->node.band.width)
		return;
	bfee->reserved_until = reserved_until(mpdu);
	send_report(radio);
}
