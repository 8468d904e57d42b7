// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/unaligned.h>

#include "drivers/tutti/sig/csd.h"
#include "drivers/tutti/sig/trigger.h"
#include "helpers.h"

#define COMMON	16
#define USERS	24

static struct tutti_trigger of_type(u8 type)
{
	return (struct tutti_trigger) { .type = type, .ra = "RRRRRR", .ta = "TTTTTT" };
}

/* In a buffer of just its size, so that KASAN sees any write past it. */
static u8 *write(struct kunit *test, const struct tutti_trigger *trigger,
		 const struct tutti_txvector *tb)
{
	size_t len = tutti_trigger_length(trigger->type, tb->n_users);
	struct tutti_timing timing = encode(test, *tb).timing;
	u8 *frame = kunit_kmalloc(test, len, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, frame);
	KUNIT_EXPECT_EQ(test, tutti_trigger_write(memset(frame, 0xaa, len), trigger, tb, &timing),
			len);
	return frame;
}

static u64 user_info(const u8 *at)
{
	return get_unaligned_le32(at) | (u64)at[4] << 32;
}

/* 40 + 6 x 8 us of preamble, two symbols of 14.4 and 16 of extension: LENGTH is 82. */
static void a_basic_trigger(struct kunit *test)
{
	struct tutti_trigger trigger = of_type(TUTTI_TRIGGER_BASIC);
	struct tutti_txvector tb = he_multi(TUTTI_HE_TB);
	u8 *frame;

	add_user(&tb, TUTTI_160MHZ, RU(67), 1)->rate.mcs = 7;
	add_user(&tb, TUTTI_160MHZ, RU(54) | 1, 2)->first_stream = 3;
	tb.users[0].length = 1000;
	tb.users[1].sta_id = 2007;
	tb.users[1].rate.ldpc = false;
	tb.he.padding_us = 16;
	trigger.duration_us = 0x1234;
	trigger.ap_power_dbm = 17;
	trigger.cs_required = true;
	trigger.users[0] = (struct tutti_trigger_user) { -60, 2 };
	trigger.users[1].target_dbm = TUTTI_FULL_POWER;

	frame = write(test, &trigger, &tb);
	KUNIT_EXPECT_MEMEQ(test, frame, "\x24\0\x34\x12RRRRRRTTTTTT", COMMON);
	KUNIT_EXPECT_EQ(test, get_unaligned_le16(frame + COMMON), bits("0000 010010100000"));
	KUNIT_EXPECT_EQ(test, get_unaligned_le64(frame + COMMON) >> 16,
			bits("0 1 11 10 0 110 0 1 101001 00 1 0000000000000000 0 111111111 0"));
	KUNIT_EXPECT_EQ(test, user_info(frame + USERS),
			bits("100000000000 0 1100001 1 1110 0 000 000 0100110 0"));
	KUNIT_EXPECT_EQ(test, frame[USERS + 5], bits("00 100 0 01"));
	KUNIT_EXPECT_EQ(test, user_info(frame + USERS + 6),
			bits("111010111110 1 0110110 0 0000 0 110 100 1111111 0"));

	trigger.flip_ru = true;
	frame = write(test, &trigger, &tb);
	KUNIT_EXPECT_EQ(test, user_info(frame + USERS) >> 12 & 0xff, RU(67) | 1);
	KUNIT_EXPECT_EQ(test, user_info(frame + USERS + 6) >> 12 & 0xff, RU(54));
}

static void the_other_types(struct kunit *test)
{
	struct tutti_trigger trigger = of_type(TUTTI_TRIGGER_MU_BAR);
	struct tutti_txvector tb = he_multi(TUTTI_HE_TB);
	u8 *frame;

	while (tb.n_users < TUTTI_MAX_USERS)
		add_user(&tb, TUTTI_20MHZ, RU(tb.n_users), 1);
	trigger.users[7].tid = 5;
	trigger.users[7].ssn = 0xabc;
	trigger.flip_ru = true;
	frame = write(test, &trigger, &tb);
	KUNIT_EXPECT_EQ(test, tutti_trigger_length(trigger.type, 8), TUTTI_TRIGGER_MAX_LEN);
	KUNIT_EXPECT_EQ(test, frame[COMMON] & 0xf, 2);
	KUNIT_EXPECT_EQ(test, user_info(frame + USERS + 7 * 9) & 0xfffff, 8 | RU(7) << 12);
	KUNIT_EXPECT_MEMEQ(test, frame + USERS + 7 * 9 + 5, "\x04\x50\xc0\xab", 4);

	trigger.type = TUTTI_TRIGGER_BFRP;
	frame = write(test, &trigger, &tb);
	KUNIT_EXPECT_EQ(test, frame[COMMON] & 0xf, 1);
	KUNIT_EXPECT_MEMEQ(test, frame + USERS + 5, "\xff\x02", 2);

	trigger.type = TUTTI_TRIGGER_BSRP;
	frame = write(test, &trigger, &tb);
	KUNIT_EXPECT_EQ(test, frame[COMMON] & 0xf, 4);
	KUNIT_EXPECT_EQ(test, frame[USERS + 7 * 5], 8);
}

static void ltfs_padding_powers_and_extensions(struct kunit *test)
{
	struct tutti_trigger trigger = of_type(TUTTI_TRIGGER_BSRP);
	struct tutti_txvector tb = he_multi(TUTTI_HE_TB);
	u8 *frame;

	add_user(&tb, TUTTI_20MHZ, RU(61), 1)->rate.ldpc = false;
	tb.he.ltf_size = 1;
	trigger.ap_power_dbm = -21;
	trigger.users[0].target_dbm = -111;
	frame = write(test, &trigger, &tb);
	KUNIT_EXPECT_EQ(test, get_unaligned_le64(frame + COMMON) >> 16,
			bits("0 0 00 00 0 000 0 0 000000 10 0 0000000000000000 0 111111111 0"));
	KUNIT_EXPECT_EQ(test, frame[USERS + 4], 0);

	tb.users[0].rate.he_gi = TUTTI_HE_GI_3200;
	tb.he.ltf_size = 4;
	tb.he.beam_change = false;
	tb.he.csd_table = TUTTI_CSD_ROUNDED;
	trigger.ap_power_dbm = 41;
	trigger.users[0].target_dbm = -19;
	frame = write(test, &trigger, &tb);
	KUNIT_EXPECT_EQ(test, get_unaligned_le64(frame + COMMON) >> 16,
			bits("0 0 00 01 0 000 0 0 001111 10 0 0000000000000000 0 111111010 0"));
	KUNIT_EXPECT_EQ(test, frame[USERS + 4], 90);
}

static void queue_sizes_round_up(struct kunit *test)
{
	static const u32 edges[][2] = {
		{ 0, 0 }, { 1008, 63 }, { 1024, 64 }, { 17152, 127 }, { 17408, 128 },
		{ 146432, 191 }, { 148480, 192 }, { 2147328, 253 },
	};
	int i;

	for (i = 0; i < ARRAY_SIZE(edges); i++)
		KUNIT_EXPECT_EQ(test, tutti_queue_size_decode(edges[i][1]), edges[i][0]);
	for (i = 0; i < 254; i++) {
		KUNIT_EXPECT_EQ(test, tutti_queue_size_encode(tutti_queue_size_decode(i)), i);
		KUNIT_EXPECT_EQ(test, tutti_queue_size_encode(tutti_queue_size_decode(i) + 1),
				i + 1);
	}
	KUNIT_EXPECT_EQ(test, tutti_queue_size_encode(U32_MAX), 254);
	KUNIT_EXPECT_EQ(test, tutti_queue_size_decode(255), 2048);
}

static void sta_infos(struct kunit *test)
{
	struct tutti_report asked = { .nc = 4, .mu = true, .grouping = TUTTI_HE_NG_4 };

	KUNIT_EXPECT_EQ(test, tutti_he_sta_info(2007, TUTTI_20MHZ, &asked, true),
			bits("11101011111 0000000 0001000 00 1 0 000"));
	KUNIT_EXPECT_EQ(test, tutti_he_sta_info(1, TUTTI_80MHZ, &asked, false),
			bits("10000000000 0000000 0010010 10 1 0 110"));
	/* With the coarse codebook this would ask for a CQI. */
	asked.grouping = TUTTI_HE_NG_16;
	KUNIT_EXPECT_EQ(test, tutti_he_sta_info(1, TUTTI_160MHZ, &asked, false),
			bits("10000000000 0000000 1001001 11 1 1 110"));
	asked.mu = false;
	KUNIT_EXPECT_EQ(test, tutti_he_sta_info(1, TUTTI_40MHZ, &asked, false),
			bits("10000000000 0000000 1000100 01 1 0 110"));
	asked.codebook = 1;
	KUNIT_EXPECT_TRUE(test, tutti_he_sta_info(1, TUTTI_40MHZ, &asked, false) & BIT(28));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_basic_trigger),
	KUNIT_CASE(the_other_types),
	KUNIT_CASE(ltfs_padding_powers_and_extensions),
	KUNIT_CASE(queue_sizes_round_up),
	KUNIT_CASE(sta_infos),
	{}
};

static struct kunit_suite trigger_suite = { .name = "tutti-trigger", .test_cases = cases };
kunit_test_suite(trigger_suite);
