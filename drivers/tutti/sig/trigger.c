// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Trigger frames, the Queue Size subfield, and the HE NDP Announcement's STA Info.
 */
#include <linux/array_size.h>
#include <linux/bitfield.h>
#include <linux/math.h>
#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/unaligned.h>

#include "he.h"
#include "trigger.h"

#define FRAME_CONTROL		0x0024
#define ADDR_LEN		6
#define HEADER_LEN		16
#define COMMON_LEN		8
#define USER_LEN		5

#define COMMON_TYPE		GENMASK_ULL(3, 0)
#define COMMON_LENGTH		GENMASK_ULL(15, 4)
#define COMMON_CS_REQUIRED	BIT_ULL(17)
#define COMMON_BW		GENMASK_ULL(19, 18)
#define COMMON_GI_LTF		GENMASK_ULL(21, 20)
#define COMMON_N_LTF		GENMASK_ULL(25, 23)
#define COMMON_LDPC_EXTRA	BIT_ULL(27)
#define COMMON_AP_POWER		GENMASK_ULL(33, 28)
#define COMMON_PRE_FEC		GENMASK_ULL(35, 34)
#define COMMON_PE_DISAMBIGUITY	BIT_ULL(36)
#define COMMON_SIG_A2_RESERVED	GENMASK_ULL(62, 54)

/* The target is the fifth octet. */
#define USER_AID		GENMASK(11, 0)
#define USER_RU			GENMASK(19, 12)
#define USER_LDPC		BIT(20)
#define USER_MCS		GENMASK(24, 21)
#define USER_FIRST_STREAM	GENMASK(28, 26)
#define USER_NSS		GENMASK(31, 29)

#define BASIC_TID_LIMIT		GENMASK(4, 2)
#define BASIC_PREFERRED_AC	GENMASK(7, 6)
#define BFRP_ALL_SEGMENTS	0xff
#define BAR_COMPRESSED		BIT(2)
#define BAR_TID			GENMASK(15, 12)
#define BAR_SSN			GENMASK(31, 20)

#define MIN_AP_POWER_DBM	(-20)
#define MAX_AP_POWER_DBM	40
#define MIN_TARGET_DBM		(-110)
#define MAX_TARGET_DBM		(-20)

#define QUEUE_SCALE		GENMASK(7, 6)
#define QUEUE_VALUE		GENMASK(5, 0)
#define QUEUE_HUGE		254
#define QUEUE_UNKNOWN		255
/* Enough to learn more from a first full frame. */
#define QUEUE_UNKNOWN_OCTETS	2048

#define STA_INFO_AID		GENMASK(10, 0)
#define STA_INFO_RU_END		GENMASK(24, 18)
#define STA_INFO_MU		BIT(25)
#define STA_INFO_NG_16		BIT(26)
#define STA_INFO_DISAMBIGUATION	BIT(27)
#define STA_INFO_CODEBOOK	BIT(28)
#define STA_INFO_NC		GENMASK(31, 29)

static const u8 dependent_lens[TUTTI_TRIGGER_BSRP + 1] = {
	[TUTTI_TRIGGER_BASIC] = 1,
	[TUTTI_TRIGGER_BFRP] = 1,
	[TUTTI_TRIGGER_MU_BAR] = 4,
};

static const struct {
	u32 from;
	u32 step;
} queue_scales[] = { { 0, 16 }, { 1024, 256 }, { 17408, 2048 }, { 148480, 32768 } };

/* Without the FCS. */
size_t tutti_trigger_length(enum tutti_trigger_type type, unsigned int n_users)
{
	return HEADER_LEN + COMMON_LEN + n_users * (USER_LEN + dependent_lens[type]);
}

static u64 common_info(const struct tutti_trigger *trigger, const struct tutti_txvector *tb,
		       const struct tutti_timing *timing)
{
	int power_dbm = clamp_t(int, trigger->ap_power_dbm, MIN_AP_POWER_DBM, MAX_AP_POWER_DBM);
	const struct tutti_rate *rate = &tb->users[0].rate;

	return FIELD_PREP(COMMON_TYPE, trigger->type) |
	       FIELD_PREP(COMMON_LENGTH, timing->l_length) |
	       FIELD_PREP(COMMON_CS_REQUIRED, trigger->cs_required) |
	       FIELD_PREP(COMMON_BW, rate->width) |
	       FIELD_PREP(COMMON_GI_LTF,
			  tutti_he_gi_ltf_code(TUTTI_HE_TB, rate->he_gi, tb->he.ltf_size)) |
	       FIELD_PREP(COMMON_N_LTF, timing->n_ltf / 2) |
	       FIELD_PREP(COMMON_LDPC_EXTRA, timing->ldpc_extra_symbol) |
	       FIELD_PREP(COMMON_AP_POWER, power_dbm - MIN_AP_POWER_DBM) |
	       FIELD_PREP(COMMON_PRE_FEC, timing->pre_fec_factor % 4) |
	       FIELD_PREP(COMMON_PE_DISAMBIGUITY, timing->pe_disambiguity) |
	       FIELD_PREP(COMMON_SIG_A2_RESERVED, tutti_he_tb_reserved(&tb->he));
}

static u32 user_info(const struct tutti_trigger *trigger, const struct tutti_tx_user *user)
{
	bool flip = trigger->flip_ru && user->rate.width == TUTTI_160MHZ;

	return FIELD_PREP(USER_AID, user->sta_id) |
	       FIELD_PREP(USER_RU, flip ? tutti_ru_flip(user->ru) : user->ru) |
	       FIELD_PREP(USER_LDPC, user->rate.ldpc) |
	       FIELD_PREP(USER_MCS, user->rate.mcs) |
	       FIELD_PREP(USER_FIRST_STREAM, user->first_stream) |
	       FIELD_PREP(USER_NSS, user->rate.nss - 1);
}

static u8 target_rssi(s8 target_dbm)
{
	if (target_dbm == TUTTI_FULL_POWER)
		return TUTTI_FULL_POWER;
	return clamp_t(int, target_dbm, MIN_TARGET_DBM, MAX_TARGET_DBM) - MIN_TARGET_DBM;
}

static void put_dependent(u8 *at, u8 type, const struct tutti_trigger_user *user)
{
	if (type == TUTTI_TRIGGER_BASIC)
		*at = FIELD_PREP(BASIC_TID_LIMIT, 1) |
		      FIELD_PREP(BASIC_PREFERRED_AC, user->preferred_aci);
	else if (type == TUTTI_TRIGGER_BFRP)
		*at = BFRP_ALL_SEGMENTS;
	else if (type == TUTTI_TRIGGER_MU_BAR)
		put_unaligned_le32(BAR_COMPRESSED | FIELD_PREP(BAR_TID, user->tid) |
				   FIELD_PREP(BAR_SSN, user->ssn), at);
}

/**
 * tutti_trigger_write() - make a Trigger frame, without padding or FCS
 * @frame: room for tutti_trigger_length() octets
 * @trigger: what it asks for
 * @tb: the trigger-based PPDU in which the stations are to answer, without fault
 * @timing: of @tb
 *
 * Return: the frame's length.
 */
size_t tutti_trigger_write(u8 *frame, const struct tutti_trigger *trigger,
			   const struct tutti_txvector *tb, const struct tutti_timing *timing)
{
	unsigned int u;

	put_unaligned_le16(FRAME_CONTROL, frame);
	put_unaligned_le16(trigger->duration_us, frame + 2);
	memcpy(frame + 4, trigger->ra, ADDR_LEN);
	memcpy(frame + 4 + ADDR_LEN, trigger->ta, ADDR_LEN);
	put_unaligned_le64(common_info(trigger, tb, timing), frame + HEADER_LEN);

	for (u = 0; u < tb->n_users; u++) {
		u8 *at = frame + tutti_trigger_length(trigger->type, u);

		put_unaligned_le32(user_info(trigger, &tb->users[u]), at);
		at[USER_LEN - 1] = target_rssi(trigger->users[u].target_dbm);
		put_dependent(at + USER_LEN, trigger->type, &trigger->users[u]);
	}
	return tutti_trigger_length(trigger->type, tb->n_users);
}

/* The upper end of its step. The two values that have none get a modest guess. */
u32 tutti_queue_size_decode(u8 queue_size)
{
	unsigned int scale = FIELD_GET(QUEUE_SCALE, queue_size);

	if (queue_size == QUEUE_UNKNOWN)
		return QUEUE_UNKNOWN_OCTETS;
	return queue_scales[scale].from +
	       queue_scales[scale].step * FIELD_GET(QUEUE_VALUE, queue_size);
}

/* Rounded up. Each scale starts where the 64th step of the last would end. */
u8 tutti_queue_size_encode(u32 octets)
{
	unsigned int scale = ARRAY_SIZE(queue_scales) - 1;

	if (octets > tutti_queue_size_decode(QUEUE_HUGE))
		return QUEUE_HUGE;
	while (octets < queue_scales[scale].from)
		scale--;
	return FIELD_PREP(QUEUE_SCALE, scale) +
	       DIV_ROUND_UP(octets - queue_scales[scale].from, queue_scales[scale].step);
}

/**
 * tutti_he_sta_info() - one station's entry in an HE NDP Announcement
 * @aid: of the station
 * @width: of the NDP, all of which it is to report on
 * @asked: nc, mu, grouping and codebook. MU feedback with Ng 16 exists with the
 *	fine codebook only, and asks for that.
 * @alone: no Trigger frame follows, and the station chooses all those itself
 *
 * Return: the STA Info field.
 */
u32 tutti_he_sta_info(u16 aid, enum tutti_width width, const struct tutti_report *asked,
		      bool alone)
{
	u32 info = FIELD_PREP(STA_INFO_AID, aid) | STA_INFO_DISAMBIGUATION |
		   FIELD_PREP(STA_INFO_RU_END, tutti_ru_count(width, TUTTI_RU_26) - 1);
	bool ng_16;

	if (alone)
		return info;
	ng_16 = asked->grouping == TUTTI_HE_NG_16;
	return info | FIELD_PREP(STA_INFO_MU, asked->mu) | FIELD_PREP(STA_INFO_NG_16, ng_16) |
	       FIELD_PREP(STA_INFO_CODEBOOK, asked->codebook || (asked->mu && ng_16)) |
	       FIELD_PREP(STA_INFO_NC, asked->nc - 1);
}
