// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The frames that assign wide groups, and those that feed rates back.
 */
#include <linux/bitfield.h>
#include <linux/bits.h>
#include <linux/errno.h>
#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/unaligned.h>

#include "action.h"

#define ACTION_VERSION		1

#define GROUP_HEAD_LEN		3
#define GROUP_CODE		GENMASK(3, 0)
#define GROUP_ACI_MASK		GENMASK(7, 4)
#define MEMBER_LEN		2
#define MEMBER_AID		GENMASK(10, 0)
#define MEMBER_POSITION		GENMASK(15, 13)

#define RATES_HEAD_LEN		(TUTTI_ACTION_HEAD_LEN + 2)
#define RATES_NSS		GENMASK(3, 0)
#define RATES_STEERED		BIT(7)

/* The VHT variant of the HT Control field, as it is when the MFB is unsolicited. */
#define HTC_VHT			BIT(0)
#define HTC_HE			BIT(1)
#define HTC_STBC		BIT(5)
#define HTC_GID_LOW		GENMASK(8, 6)
#define HTC_NUM_STS		GENMASK(11, 9)
#define HTC_MCS			GENMASK(15, 12)
#define HTC_BW			GENMASK(17, 16)
#define HTC_SNR			GENMASK(23, 18)
#define HTC_GID_HIGH		GENMASK(26, 24)
#define HTC_LDPC		BIT(27)
#define HTC_BEAMFORMED		BIT(28)
#define HTC_UNSOLICITED		BIT(29)
/* A group ID of all ones says that it was estimated from a single-user PPDU. */
#define HTC_UNSOLICITED_SU	(HTC_VHT | HTC_GID_LOW | HTC_GID_HIGH | HTC_UNSOLICITED)
/* The SNR is in two's complement, from this. */
#define MFB_SNR_ZERO_DB		22
#define MFB_SNR_SIGN		32

/* The vendor-specific category and the OUI. The type and the version follow. */
static const u8 signature[] = { 127, 0x02, 0x74, 0x75 };

size_t tutti_action_write_head(u8 *body, enum tutti_action action)
{
	memcpy(body, signature, sizeof(signature));
	body[sizeof(signature)] = action;
	body[sizeof(signature) + 1] = ACTION_VERSION;
	return TUTTI_ACTION_HEAD_LEN;
}

enum tutti_action tutti_action_of(const u8 *body, size_t len)
{
	u8 type;

	if (len < TUTTI_ACTION_HEAD_LEN || memcmp(body, signature, sizeof(signature)) ||
	    body[sizeof(signature) + 1] != ACTION_VERSION)
		return TUTTI_ACTION_NONE;
	type = body[sizeof(signature)];
	return type >= TUTTI_ACTION_GROUPS && type <= TUTTI_ACTION_STATUS ?
	       type : TUTTI_ACTION_NONE;
}

size_t tutti_wide_group_write(u8 *to, u8 id, const struct tutti_wide_group *group)
{
	unsigned int i;

	to[0] = id;
	to[1] = FIELD_PREP(GROUP_CODE, group->code) | FIELD_PREP(GROUP_ACI_MASK, group->aci_mask);
	to[2] = group->n;
	for (i = 0; i < group->n; i++)
		put_unaligned_le16(FIELD_PREP(MEMBER_AID, group->aids[i]) |
				   FIELD_PREP(MEMBER_POSITION, group->positions[i]),
				   to + GROUP_HEAD_LEN + MEMBER_LEN * i);
	return GROUP_HEAD_LEN + MEMBER_LEN * group->n;
}

/* Returns the group's length, or 0 if it is malformed or lists the station twice. */
static size_t read_group(const u8 *from, size_t len, u16 aid, struct tutti_membership *table)
{
	struct tutti_membership found = {};
	size_t at, size;

	if (len < GROUP_HEAD_LEN)
		return 0;
	size = GROUP_HEAD_LEN + MEMBER_LEN * from[2];
	if (!from[0] || from[0] > TUTTI_WIDE_GROUPS ||
	    FIELD_GET(GROUP_CODE, from[1]) >= TUTTI_CODES || from[2] > TUTTI_WIDE_MEMBERS ||
	    size > len)
		return 0;

	for (at = GROUP_HEAD_LEN; at < size; at += MEMBER_LEN) {
		u16 member = get_unaligned_le16(from + at);

		if (FIELD_GET(MEMBER_AID, member) != aid)
			continue;
		if (found.member)
			return 0;
		found.member = true;
		found.code = FIELD_GET(GROUP_CODE, from[1]);
		found.position = FIELD_GET(MEMBER_POSITION, member);
	}
	table[from[0]] = found;
	return size;
}

/**
 * tutti_wide_groups_read() - take a station's places from a group frame
 * @body: the frame's body
 * @len: its length
 * @aid: the station's
 * @table: by group ID. The groups in the frame are replaced, and the others kept.
 *
 * Return: 0, or -EINVAL with @table as it was.
 */
int tutti_wide_groups_read(const u8 *body, size_t len, u16 aid,
			   struct tutti_membership table[TUTTI_GROUP_IDS])
{
	struct tutti_membership next[TUTTI_GROUP_IDS];
	size_t at, size;

	if (tutti_action_of(body, len) != TUTTI_ACTION_GROUPS)
		return -EINVAL;

	memcpy(next, table, sizeof(next));
	for (at = TUTTI_ACTION_HEAD_LEN; at < len; at += size) {
		size = read_group(body + at, len - at, aid, next);
		if (!size)
			return -EINVAL;
	}
	memcpy(table, next, sizeof(next));
	return 0;
}

size_t tutti_stream_rates_write(u8 *body, const struct tutti_rate_feedback *feedback)
{
	size_t nss = min_t(size_t, feedback->nss, TUTTI_LAYOUT_STREAMS);

	body += tutti_action_write_head(body, TUTTI_ACTION_STREAM_RATES);
	*body++ = FIELD_PREP(RATES_NSS, nss) | FIELD_PREP(RATES_STEERED, feedback->steered);
	*body++ = feedback->width;
	memcpy(body, feedback->mcs, nss);
	return RATES_HEAD_LEN + nss;
}

/* Returns 0, or -EINVAL with the feedback as it was. Streams beyond its count get no MCS. */
int tutti_stream_rates_read(const u8 *body, size_t len, struct tutti_rate_feedback *feedback)
{
	struct tutti_rate_feedback read = { .ldpc = true };
	unsigned int s;

	if (tutti_action_of(body, len) != TUTTI_ACTION_STREAM_RATES || len < RATES_HEAD_LEN)
		return -EINVAL;
	read.nss = FIELD_GET(RATES_NSS, body[TUTTI_ACTION_HEAD_LEN]);
	read.steered = body[TUTTI_ACTION_HEAD_LEN] & RATES_STEERED;
	read.width = body[TUTTI_ACTION_HEAD_LEN + 1];
	if (!read.nss || read.nss > TUTTI_LAYOUT_STREAMS || read.width > TUTTI_160MHZ ||
	    len - RATES_HEAD_LEN < read.nss)
		return -EINVAL;

	for (s = 0; s < TUTTI_LAYOUT_STREAMS; s++) {
		read.mcs[s] = s < read.nss ? body[RATES_HEAD_LEN + s] : TUTTI_NO_MCS;
		if (read.mcs[s] > TUTTI_VHT_MAX_MCS && read.mcs[s] != TUTTI_NO_MCS)
			return -EINVAL;
	}
	*feedback = read;
	return 0;
}

/* A whole HT Control field. %TUTTI_NO_MCS becomes the standard's "no feedback is present". */
u32 tutti_mfb_write(const struct tutti_rate_feedback *feedback)
{
	int snr = clamp(feedback->snr_db - MFB_SNR_ZERO_DB, -MFB_SNR_SIGN, MFB_SNR_SIGN - 1);

	if (feedback->mcs[0] == TUTTI_NO_MCS)
		return HTC_UNSOLICITED_SU | HTC_NUM_STS | HTC_MCS;
	return HTC_UNSOLICITED_SU | FIELD_PREP(HTC_NUM_STS, feedback->nss - 1) |
	       FIELD_PREP(HTC_MCS, feedback->mcs[0]) | FIELD_PREP(HTC_BW, feedback->width) |
	       FIELD_PREP(HTC_SNR, snr & FIELD_MAX(HTC_SNR)) |
	       FIELD_PREP(HTC_LDPC, feedback->ldpc) | FIELD_PREP(HTC_BEAMFORMED, feedback->steered);
}

/* False, with the feedback as it was, unless it is unsolicited, single-user and has an MCS. */
bool tutti_mfb_read(u32 ht_control, struct tutti_rate_feedback *feedback)
{
	int snr = FIELD_GET(HTC_SNR, ht_control);

	if ((ht_control & (HTC_UNSOLICITED_SU | HTC_HE | HTC_STBC)) != HTC_UNSOLICITED_SU ||
	    FIELD_GET(HTC_MCS, ht_control) > TUTTI_VHT_MAX_MCS)
		return false;

	feedback->nss = FIELD_GET(HTC_NUM_STS, ht_control) + 1;
	feedback->width = FIELD_GET(HTC_BW, ht_control);
	feedback->steered = ht_control & HTC_BEAMFORMED;
	feedback->ldpc = ht_control & HTC_LDPC;
	feedback->snr_db = (snr ^ MFB_SNR_SIGN) - MFB_SNR_SIGN + MFB_SNR_ZERO_DB;
	memset(feedback->mcs, FIELD_GET(HTC_MCS, ht_control), sizeof(feedback->mcs));
	return true;
}
