// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Find a beamforming report's body behind the radiotap and MAC headers.
 */
#include "bf.h"

#define RADIOTAP_MIN_LEN	8
#define RADIOTAP_LEN		2
#define RADIOTAP_PRESENT	4
#define PRESENT_TSFT		BIT(0)
#define PRESENT_FLAGS		BIT(1)
/* In the last octet of a presence word. */
#define PRESENT_MORE		BIT(7)
#define FLAGS_FCS		BIT(4)
#define FLAGS_BAD_FCS		BIT(6)

#define FC_KIND			GENMASK(7, 0)
#define FC_PROTECTED		BIT(14)
#define FC_HTC			BIT(15)
#define KIND_ACTION		0xd0
#define KIND_ACTION_NO_ACK	0xe0
#define HEADER_RA		4
#define HEADER_TA		10
#define HEADER_LEN		24
#define HT_CONTROL_LEN		4

#define CATEGORY_VHT		21
#define CATEGORY_HE		30
#define CATEGORY_EHT		36
#define ACTION_BEAMFORMING	0
#define CATEGORY_AND_ACTION_LEN	2

struct radiotap {
	size_t len;
	bool has_flags;
	u8 flags;
};

/* Only the TSFT can lie before the flags, so no other field's size is needed. */
static bool read_radiotap(const u8 *data, size_t len, struct radiotap *radiotap)
{
	size_t at = RADIOTAP_MIN_LEN;

	if (len < RADIOTAP_MIN_LEN || data[0])
		return false;
	radiotap->len = get_unaligned_le16(data + RADIOTAP_LEN);
	if (radiotap->len < RADIOTAP_MIN_LEN || radiotap->len > len)
		return false;

	while (data[at - 1] & PRESENT_MORE) {
		at += sizeof(u32);
		if (at > radiotap->len)
			return false;
	}
	if (!(data[RADIOTAP_PRESENT] & PRESENT_FLAGS))
		return true;
	if (data[RADIOTAP_PRESENT] & PRESENT_TSFT)
		at = ALIGN(at, sizeof(u64)) + sizeof(u64);
	if (at >= radiotap->len)
		return false;
	radiotap->has_flags = true;
	radiotap->flags = data[at];
	return true;
}

static enum bf_verdict judge_action(const u8 *action)
{
	if (action[1] != ACTION_BEAMFORMING)
		return BF_OTHER;
	if (action[0] == CATEGORY_EHT)
		return BF_OTHER_FEEDBACK;
	return action[0] == CATEGORY_VHT || action[0] == CATEGORY_HE ? BF_REPORT : BF_OTHER;
}

/* A frame that is plainly no report is BF_OTHER, whatever else is wrong with it. */
enum bf_verdict bf_find_frame(const struct bf_packet *packet, struct bf_frame *frame)
{
	struct radiotap radiotap = {};
	size_t len, body_at, fcs_len;
	enum bf_verdict verdict;
	const u8 *mpdu;
	u16 control;

	if (packet->radiotap && !read_radiotap(packet->data, packet->len, &radiotap))
		return packet->snapped ? BF_SNAPPED : BF_BAD_RADIOTAP;
	mpdu = packet->data + radiotap.len;
	len = packet->len - radiotap.len;
	if (len < sizeof(control))
		return packet->snapped ? BF_SNAPPED : BF_OTHER;

	control = get_unaligned_le16(mpdu);
	if ((control & FC_KIND) != KIND_ACTION && (control & FC_KIND) != KIND_ACTION_NO_ACK)
		return BF_OTHER;
	if (control & FC_PROTECTED)
		return BF_PROTECTED;
	body_at = HEADER_LEN + (control & FC_HTC ? HT_CONTROL_LEN : 0) + CATEGORY_AND_ACTION_LEN;
	if (len < body_at)
		return packet->snapped ? BF_SNAPPED : BF_OTHER;

	verdict = judge_action(mpdu + body_at - CATEGORY_AND_ACTION_LEN);
	if (verdict != BF_REPORT)
		return verdict;
	if (radiotap.flags & FLAGS_BAD_FCS)
		return BF_BAD_FCS;
	if (packet->snapped)
		return BF_SNAPPED;
	fcs_len = radiotap.flags & FLAGS_FCS ? BF_FCS_LEN : 0;
	if (len < body_at + fcs_len)
		return BF_MALFORMED;

	*frame = (struct bf_frame) {
		.ra = mpdu + HEADER_RA,
		.ta = mpdu + HEADER_TA,
		.body = mpdu + body_at,
		.len = len - body_at - fcs_len,
		.he = mpdu[body_at - CATEGORY_AND_ACTION_LEN] == CATEGORY_HE,
		.fcs_unknown = !radiotap.has_flags,
	};
	return BF_REPORT;
}
