// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Read a Trigger frame. Whether its PPDU can be made is for the PHY to say.
 */
#include "blockack.h"
#include "trigger.h"

#define COMMON_LEN		8
#define COMMON_TYPE		GENMASK_ULL(3, 0)
#define COMMON_LENGTH		GENMASK_ULL(15, 4)
#define COMMON_CS_REQUIRED	BIT_ULL(17)
#define COMMON_WIDTH		GENMASK_ULL(19, 18)
#define COMMON_GI_LTF		GENMASK_ULL(21, 20)
#define COMMON_MASKED_LTF	BIT_ULL(22)
#define COMMON_N_LTF		GENMASK_ULL(25, 23)
#define COMMON_STBC		BIT_ULL(26)
#define COMMON_LDPC_EXTRA	BIT_ULL(27)
#define COMMON_AP_POWER		GENMASK_ULL(33, 28)
#define COMMON_PRE_FEC		GENMASK_ULL(35, 34)
#define COMMON_DISAMBIGUITY	BIT_ULL(36)
#define COMMON_SPATIAL_REUSE	GENMASK_ULL(52, 37)
#define COMMON_DOPPLER		BIT_ULL(53)
#define COMMON_RESERVED		GENMASK_ULL(62, 54)

#define USER_LEN		5
#define USER_AID		GENMASK_ULL(11, 0)
#define USER_RU			GENMASK_ULL(19, 12)
#define USER_LDPC		BIT_ULL(20)
#define USER_MCS		GENMASK_ULL(24, 21)
#define USER_DCM		BIT_ULL(25)
#define USER_FIRST_STREAM	GENMASK_ULL(28, 26)
#define USER_NSS		GENMASK_ULL(31, 29)
#define USER_TARGET		GENMASK_ULL(38, 32)
#define BASIC_PREFERRED_AC	GENMASK(7, 6)

#define AID_PADDING		4095
#define AP_POWER_FLOOR_DBM	(-20)
#define AP_POWER_MAX		60
#define TARGET_FLOOR_DBM	(-110)
#define TARGET_MAX		90

static bool common_usable(u64 common)
{
	unsigned int type = FIELD_GET(COMMON_TYPE, common);

	return (type <= TRIGGER_MU_BAR || type == TRIGGER_BSRP) &&
	       !(common & (COMMON_MASKED_LTF | COMMON_STBC | COMMON_DOPPLER)) &&
	       FIELD_GET(COMMON_AP_POWER, common) <= AP_POWER_MAX;
}

/* False for any other frame, and for one with an option that the card lacks. */
bool trigger_read(const struct mpdu *mpdu, struct trigger *trigger)
{
	u64 common;

	if (mpdu->data[0] != FRAME_TRIGGER || mpdu->len < CONTROL_BODY + COMMON_LEN)
		return false;
	common = get_unaligned_le64(mpdu->data + CONTROL_BODY);
	*trigger = (struct trigger) {
		.type = FIELD_GET(COMMON_TYPE, common),
		.cs_required = common & COMMON_CS_REQUIRED,
		.ap_power_dbm = AP_POWER_FLOOR_DBM + (int)FIELD_GET(COMMON_AP_POWER, common),
		.order = {
			.ul_length = FIELD_GET(COMMON_LENGTH, common),
			.width = FIELD_GET(COMMON_WIDTH, common),
			.gi_and_ltf = FIELD_GET(COMMON_GI_LTF, common),
			.ltf_symbols = FIELD_GET(COMMON_N_LTF, common),
			.ldpc_extra = common & COMMON_LDPC_EXTRA,
			.pre_fec_padding = FIELD_GET(COMMON_PRE_FEC, common),
			.pe_disambiguity = common & COMMON_DISAMBIGUITY,
			.spatial_reuse = FIELD_GET(COMMON_SPATIAL_REUSE, common),
			.sig_a2_reserved = FIELD_GET(COMMON_RESERVED, common),
		},
		.next = mpdu->data + CONTROL_BODY + COMMON_LEN,
		.end = mpdu->data + mpdu->len,
	};
	return common_usable(common);
}

static void read_user(u64 info, struct trigger *trigger)
{
	int target = FIELD_GET(USER_TARGET, info);

	trigger->aid = FIELD_GET(USER_AID, info);
	trigger->usable = !(info & USER_DCM) &&
			  (target <= TARGET_MAX || target == TRIGGER_FULL_POWER);
	trigger->target_dbm = target > TARGET_MAX ? target : TARGET_FLOOR_DBM + target;
	trigger->order.ru = FIELD_GET(USER_RU, info);
	trigger->order.ldpc = info & USER_LDPC;
	trigger->order.mcs = FIELD_GET(USER_MCS, info);
	trigger->order.first_stream = FIELD_GET(USER_FIRST_STREAM, info);
	trigger->order.nss = FIELD_GET(USER_NSS, info) + 1;
}

/* The part of a User Info field that depends on the type. */
static bool read_dependent(const u8 *at, struct trigger *trigger)
{
	static const u8 queues_by_aci[] = {
		TUTTI_FW_QUEUE_BE, TUTTI_FW_QUEUE_BK, TUTTI_FW_QUEUE_VI, TUTTI_FW_QUEUE_VO,
	};

	if (trigger->type == TRIGGER_BASIC)
		trigger->preferred_queue = queues_by_aci[FIELD_GET(BASIC_PREFERRED_AC, *at)];
	else if (trigger->type == TRIGGER_BFRP)
		trigger->segments = *at;
	else if (trigger->type == TRIGGER_MU_BAR)
		trigger->bar = at;
	/* Other BlockAckReqs have other lengths, so nothing behind one can be found. */
	return !trigger->bar || FIELD_GET(BA_CONTROL_TYPE, *at) == BA_TYPE_COMPRESSED;
}

/* False at the padding, at the end, and at a field that is cut short. */
bool trigger_next_user(struct trigger *trigger)
{
	static const u8 dependent_lens[] = {
		[TRIGGER_BASIC] = 1, [TRIGGER_BFRP] = 1, [TRIGGER_MU_BAR] = BAR_BODY_LEN,
		[TRIGGER_BSRP] = 0,
	};
	int len = USER_LEN + dependent_lens[trigger->type];
	const u8 *at = trigger->next;

	if (trigger->end - at < len)
		return false;
	trigger->next += len;
	read_user(get_unaligned_le24(at) | (u64)get_unaligned_le16(at + 3) << 24, trigger);
	return trigger->aid != AID_PADDING && read_dependent(at + USER_LEN, trigger);
}

/* Whether the frame asks something of that station which the card can do. */
bool trigger_find(const struct mpdu *mpdu, u16 aid, struct trigger *trigger)
{
	if (!aid || !trigger_read(mpdu, trigger))
		return false;
	while (trigger_next_user(trigger))
		if (trigger->aid == aid)
			return trigger->usable;
	return false;
}
