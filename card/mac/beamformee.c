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

#define HE_STA_INFO_LEN		4
#define HE_STA_INFO_AID		GENMASK(10, 0)
#define HE_STA_INFO_RU_START	GENMASK(17, 11)
#define HE_STA_INFO_RU_END	GENMASK(24, 18)
#define HE_STA_INFO_MU		BIT(25)
#define HE_STA_INFO_NG_16	BIT(26)
#define HE_STA_INFO_CODEBOOK	BIT(28)
#define HE_STA_INFO_NC		GENMASK(31, 29)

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

static bool read_vht_infos(struct beamformee *bfee, const struct mpdu *mpdu, u16 aid)
{
	for (u32 at = NDPA_STA_INFOS; at + 2 <= mpdu->len; at += 2) {
		u16 info = get_unaligned_le16(mpdu->data + at);

		if (FIELD_GET(STA_INFO_AID, info) != aid)
			continue;
		bfee->format.mu = info & STA_INFO_MU;
		bfee->format.nc = bfee->format.mu ? FIELD_GET(STA_INFO_NC, info) + 1 : MATRIX_MAX;
		bfee->first = at == NDPA_STA_INFOS;
		return true;
	}
	return false;
}

/* False if it asks for what the card lacks: a part of the band, or CQI. */
static bool read_he_info(struct beamformee *bfee, u32 info)
{
	struct feedback_format *format = &bfee->format;

	format->mu = info & HE_STA_INFO_MU;
	format->grouping = !!(info & HE_STA_INFO_NG_16);
	format->codebook = !!(info & HE_STA_INFO_CODEBOOK);
	format->nc = bfee->prescribed ? FIELD_GET(HE_STA_INFO_NC, info) + 1 : MATRIX_MAX;
	bfee->last_ru = FIELD_GET(HE_STA_INFO_RU_END, info);
	if ((info & HE_STA_INFO_RU_START) || (format->mu && format->grouping && !format->codebook))
		return false;
	format->mu &= bfee->prescribed;
	return true;
}

/* A station that is sounded alone reports at once, as it sees fit. Others wait for a Trigger. */
static bool read_he_infos(struct beamformee *bfee, const struct mpdu *mpdu, u16 aid)
{
	bfee->prescribed = frame_is_group(mpdu->data);
	bfee->first = !bfee->prescribed;
	for (u32 at = NDPA_STA_INFOS; at + HE_STA_INFO_LEN <= mpdu->len; at += HE_STA_INFO_LEN) {
		u32 info = get_unaligned_le24(mpdu->data + at) | (u32)mpdu->data[at + 3] << 24;

		if (FIELD_GET(HE_STA_INFO_AID, info) == aid)
			return read_he_info(bfee, info);
	}
	return false;
}

void beamformee_announcement(struct radio *radio, const struct mpdu *mpdu)
{
	const struct vif *vif = radio_find_bss(radio, mpdu->data + FRAME_TA);
	struct beamformee asked = {
		.vif = vif,
		.ndp_at = clock_now() + SIFS_NS,
		.reserved_until = reserved_by(mpdu->data),
	};

	if (!vif || !vif->aid || mpdu->len < NDPA_STA_INFOS)
		return;
	beamformee_reset(radio);
	asked.format.token = FIELD_GET(NDPA_TOKEN, mpdu->data[CONTROL_BODY]);
	asked.format.he = mpdu->data[CONTROL_BODY] & NDPA_HE;
	if ((asked.format.he ? read_he_infos : read_vht_infos)(&asked, mpdu, vif->aid))
		radio->beamformee = asked;
}

static void add_segment(struct radio *radio, unsigned int remaining)
{
	const struct beamformee *bfee = &radio->beamformee;
	u8 body[TUTTI_FW_MAX_MPDU_LEN], *frame;
	size_t len = segment_write(bfee->format.he, bfee->report, bfee->report_len,
				   bfee->segment_room, remaining, body);

	if (clock_now() < radio->node.faults.reports_cut_until)
		len /= 2;
	if (!reply_has_room(radio, REPORT_BODY + len, 0))
		return;
	frame = reply_add_to_ap(radio->reply.users, FRAME_ACTION_NO_ACK, REPORT_BODY + len,
				bfee->vif);
	frame[FRAME_BODY] = bfee->format.he ? CATEGORY_HE : CATEGORY_VHT;
	memcpy(frame + REPORT_BODY, body, len);
}

/* Bit n stands for the segment that n more follow. */
static unsigned int segments(const struct beamformee *bfee)
{
	return BIT(segment_count(bfee->format.he, bfee->report_len, bfee->segment_room)) - 1;
}

/* Put into the reply those of the wanted segments that fit. */
void beamformee_add_segments(struct radio *radio, const struct vif *vif, unsigned int wanted)
{
	const struct beamformee *bfee = &radio->beamformee;

	if (!bfee->report || bfee->vif != vif ||
	    bfee->format.he != mode_is_he(ppdu_mode(&radio->reply)))
		return;
	for (int remaining = MAX_SEGMENTS - 1; remaining >= 0; remaining--)
		if (wanted & segments(bfee) & BIT(remaining))
			add_segment(radio, remaining);
}

static void send_report(struct radio *radio, unsigned int wanted)
{
	const struct beamformee *bfee = &radio->beamformee;

	wanted &= segments(bfee);
	if (!wanted || !reply_begin(radio, &bfee->report_mode, hweight32(wanted)))
		return;
	beamformee_add_segments(radio, bfee->vif, wanted);
	reply_send(radio, bfee->vif, bfee->reserved_until);
}

/* With BCC where there is a choice, since the card does not know whether its AP takes LDPC. */
static struct mode slowest_mode(const struct feedback_format *format)
{
	struct mode mode = { .format = TUTTI_FW_FORMAT_VHT, .width = format->width, .nss = 1 };

	if (format->he) {
		mode.format = TUTTI_FW_FORMAT_HE_SU;
		mode.ru = ru_whole(mode.width);
		mode.ldpc = mode.width > TUTTI_FW_WIDTH_20;
	}
	return mode;
}

static struct mode report_mode(const struct radio *radio, const struct estimate *estimate)
{
	const struct beamformee *bfee = &radio->beamformee;
	struct mode mode = slowest_mode(&bfee->format);
	double share = from_db(radio->node.power_dbm - AIR_FULL_POWER_DBM - REPORT_MARGIN_DB);
	u32 octets = REPORT_BODY + bfee->report_len + FCS_LEN;
	unsigned int n = estimate->h->n;
	double sinr[MAX_TONES];

	estimate_uplink(estimate, mode.width, sinr);
	for (unsigned int t = 0; t < n; t++)
		sinr[t] *= share;

	/* MCS 7 is the highest that every receiver has. */
	for (mode.mcs = 7; mode.mcs; mode.mcs--)
		if (per_at(&mode, per_effective_db(&mode, sinr, n), octets) < REPORT_PER)
			break;
	return mode;
}

/* Each of the command's values is the bit of its subfield's value; HE has only two groupings. */
static void choose_detail(const struct tutti_fw_cmd_feedback *told, const struct estimate *estimate,
			  struct feedback_format *format)
{
	unsigned int groupings = told->tone_grouping ?: ANY_GROUPING;

	if (format->he)
		groupings = (groupings & BIT(0)) | groupings >> 1;
	detail_choose(estimate, groupings, told->codebook ?: ANY_CODEBOOK, format);
}

static void make_report(struct radio *radio, const struct estimate *estimate)
{
	const struct tutti_fw_cmd_feedback *told = &radio->feedback;
	size_t max_mpdu_len = le16_to_cpu(told->max_mpdu_len) ?: TUTTI_FW_MAX_MPDU_LEN;
	struct beamformee *bfee = &radio->beamformee;
	struct feedback *feedback;

	if (!bfee->prescribed)
		choose_detail(told, estimate, &bfee->format);
	feedback = estimate_modes(estimate, &bfee->format);
	bfee->report_len = feedback_length(&bfee->format);
	bfee->report = zalloc(bfee->report_len);
	bfee->segment_room = max_mpdu_len - REPORT_BODY - FCS_LEN;
	if (!bfee->prescribed)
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
	    rx->header.nsts[0] < 2 || format->he != mode_is_he(&rx->header.mode))
		return;
	if (format->he && bfee->last_ru != feedback_last_ru(rx->header.mode.width))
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

	if (!bfee->report || bfee->format.he || mpdu->len <= POLL_BITMAP ||
	    !addr_equal(mpdu->data + FRAME_TA, bfee->vif->bssid) ||
	    bfee->report_mode.width > radio->node.band.width)
		return;
	bfee->reserved_until = reserved_by(mpdu->data);
	send_report(radio, mpdu->data[POLL_BITMAP]);
}
