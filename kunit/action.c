// SPDX-License-Identifier: GPL-2.0-or-later
#include "drivers/tutti/sig/action.h"
#include "helpers.h"

#define AID	0x123

/* Group 52 by rank, where two share position 7; and group 1 by preset, without AID 0x123. */
static const u8 groups[] = {
	127, 0x02, 0x74, 0x75, 2, 1,
	52, 0x56, 3, 0x01, 0x00, 0x23, 0xe1, 0xd7, 0xe7,
	1, 0xf9, 1, 0x01, 0x20,
};

static const u8 rates[] = { 127, 0x02, 0x74, 0x75, 3, 1, 0x83, 2, 9, 4, 15 };

static void only_our_frames_are_known(struct kunit *test)
{
	u8 body[TUTTI_ACTION_HEAD_LEN];
	unsigned int i;

	KUNIT_EXPECT_EQ(test, tutti_action_of(groups, 6), TUTTI_ACTION_GROUPS);
	KUNIT_EXPECT_EQ(test, tutti_action_of(rates, 6), TUTTI_ACTION_STREAM_RATES);
	for (i = 0; i < sizeof(body); i++) {
		memcpy(body, rates, sizeof(body));
		KUNIT_EXPECT_EQ(test, tutti_action_of(body, i), TUTTI_ACTION_NONE);
		body[i] += 2;
		KUNIT_EXPECT_EQ(test, tutti_action_of(body, sizeof(body)), TUTTI_ACTION_NONE);
	}
}

static void a_group_frame_is_written(struct kunit *test)
{
	static const struct tutti_wide_group ranked = {
		TUTTI_CODE_RANK, 0x5, 3, { 1, AID, 2007 }, { 0, 7, 7 },
	}, preset = { TUTTI_CODE_PRESET, 0xf, 1, { 1 }, { 1 } }, full = { .n = TUTTI_WIDE_MEMBERS };
	u8 body[TUTTI_WIDE_GROUP_LEN];
	size_t len = tutti_action_write_head(body, TUTTI_ACTION_GROUPS);

	len += tutti_wide_group_write(body + len, 52, &ranked);
	len += tutti_wide_group_write(body + len, 1, &preset);
	KUNIT_EXPECT_EQ(test, len, sizeof(groups));
	KUNIT_EXPECT_MEMEQ(test, body, groups, sizeof(groups));
	KUNIT_EXPECT_EQ(test, tutti_wide_group_write(body, 1, &full), TUTTI_WIDE_GROUP_LEN);
}

static void it_replaces_the_groups_that_it_names(struct kunit *test)
{
	struct tutti_membership table[TUTTI_GROUP_IDS] = { [1 ... 2] = { true, 3, 4 } };

	KUNIT_ASSERT_EQ(test, tutti_wide_groups_read(groups, sizeof(groups), AID, table), 0);
	KUNIT_EXPECT_TRUE(test, table[52].member);
	KUNIT_EXPECT_EQ(test, table[52].code, TUTTI_CODE_RANK);
	KUNIT_EXPECT_EQ(test, table[52].position, 7);
	KUNIT_EXPECT_FALSE(test, table[1].member);
	KUNIT_EXPECT_TRUE(test, table[2].member);
	KUNIT_EXPECT_EQ(test, table[2].position, 4);
}

static bool groups_refused(const u8 *body, size_t len)
{
	struct tutti_membership table[TUTTI_GROUP_IDS] = {};

	return tutti_wide_groups_read(body, len, AID, table) == -EINVAL &&
	       !memchr_inv(table, 0, sizeof(table));
}

static void a_malformed_group_frame_changes_nothing(struct kunit *test)
{
	/* Type, version; and in the last group its ID, code and count. */
	static const u8 spoilt[][2] = {
		{ 4, 3 }, { 5, 2 }, { 15, 0 }, { 15, 53 }, { 15, 255 }, { 16, 10 }, { 17, 2 },
	};
	u8 body[sizeof(groups) + 2 * TUTTI_WIDE_MEMBERS] = {};
	unsigned int i;

	for (i = 0; i < sizeof(groups); i++)
		KUNIT_EXPECT_EQ(test, groups_refused(groups, i), i != 6 && i != 15);
	for (i = 0; i < ARRAY_SIZE(spoilt); i++) {
		memcpy(body, groups, sizeof(groups));
		body[spoilt[i][0]] = spoilt[i][1];
		KUNIT_EXPECT_TRUE_MSG(test, groups_refused(body, sizeof(groups)), "row %u", i);
	}

	body[17] = TUTTI_WIDE_MEMBERS + 1;
	KUNIT_EXPECT_TRUE(test, groups_refused(body, sizeof(body)));
	body[17] = TUTTI_WIDE_MEMBERS;
	KUNIT_EXPECT_FALSE(test, groups_refused(body, sizeof(body) - 2));
	/* The station at two positions. */
	memcpy(body + 9, "\x23\x01", 2);
	KUNIT_EXPECT_TRUE(test, groups_refused(body, sizeof(body) - 2));
}

static void stream_rates_go_there_and_back(struct kunit *test)
{
	static const struct tutti_rate_feedback sent = {
		.nss = 3, .width = TUTTI_80MHZ, .steered = true, .ldpc = true,
		.mcs = { 9, 4, TUTTI_NO_MCS, TUTTI_NO_MCS },
	};
	struct tutti_rate_feedback read;
	u8 body[TUTTI_STREAM_RATES_LEN];

	KUNIT_EXPECT_EQ(test, tutti_stream_rates_write(body, &sent), sizeof(rates));
	KUNIT_EXPECT_MEMEQ(test, body, rates, sizeof(rates));
	KUNIT_ASSERT_EQ(test, tutti_stream_rates_read(rates, sizeof(rates), &read), 0);
	KUNIT_EXPECT_MEMEQ(test, &read, &sent, sizeof(sent));
}

static void malformed_stream_rates_are_refused(struct kunit *test)
{
	static const u8 spoilt[][2] = {
		{ 4, 2 }, { 6, 0x80 }, { 6, 5 }, { 7, 4 }, { 8, 10 }, { 10, 16 },
	};
	struct tutti_rate_feedback read = {};
	u8 body[sizeof(rates) + 4] = {};
	unsigned int i;

	for (i = 0; i < sizeof(rates); i++)
		KUNIT_EXPECT_EQ(test, tutti_stream_rates_read(rates, i, &read), -EINVAL);
	for (i = 0; i < ARRAY_SIZE(spoilt); i++) {
		memcpy(body, rates, sizeof(rates));
		body[spoilt[i][0]] = spoilt[i][1];
		KUNIT_EXPECT_EQ(test, tutti_stream_rates_read(body, sizeof(body), &read), -EINVAL);
	}
	KUNIT_EXPECT_NULL(test, memchr_inv(&read, 0, sizeof(read)));
}

static void mcs_feedback_by_its_bits(struct kunit *test)
{
	struct tutti_rate_feedback read, sent = {
		.nss = 2, .width = TUTTI_80MHZ, .steered = true, .snr_db = 19,
		.mcs = { 7, 7, 7, 7 },
	};
	u32 field = bits("1 0 0 000 111 100 1110 01 101111 111 0 1 1 0 0");

	KUNIT_EXPECT_EQ(test, tutti_mfb_write(&sent), field);
	KUNIT_ASSERT_TRUE(test, tutti_mfb_read(field, &read));
	KUNIT_EXPECT_MEMEQ(test, &read, &sent, sizeof(sent));

	sent.snr_db = 70;
	sent.ldpc = true;
	KUNIT_ASSERT_TRUE(test, tutti_mfb_read(tutti_mfb_write(&sent), &read));
	KUNIT_EXPECT_EQ(test, read.snr_db, 53);
	KUNIT_EXPECT_TRUE(test, read.ldpc);
	sent.snr_db = -30;
	KUNIT_ASSERT_TRUE(test, tutti_mfb_read(tutti_mfb_write(&sent), &read));
	KUNIT_EXPECT_EQ(test, read.snr_db, -10);
}

static void other_ht_control_fields_are_no_feedback(struct kunit *test)
{
	/* HT, HE, STBC, MU by either half of the group ID, solicited, and MCS 10. */
	static const u32 flips[] = { BIT(0), BIT(1), BIT(5), BIT(6), BIT(26), BIT(29), BIT(15) };
	struct tutti_rate_feedback feedback = { .nss = 1, .mcs = { 2 } };
	u32 field = tutti_mfb_write(&feedback);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(flips); i++)
		KUNIT_EXPECT_FALSE(test, tutti_mfb_read(field ^ flips[i], &feedback));
	feedback.mcs[0] = TUTTI_NO_MCS;
	KUNIT_EXPECT_EQ(test, tutti_mfb_write(&feedback) & GENMASK(15, 9), GENMASK(15, 9));
	KUNIT_EXPECT_FALSE(test, tutti_mfb_read(tutti_mfb_write(&feedback), &feedback));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(only_our_frames_are_known),
	KUNIT_CASE(a_group_frame_is_written),
	KUNIT_CASE(it_replaces_the_groups_that_it_names),
	KUNIT_CASE(a_malformed_group_frame_changes_nothing),
	KUNIT_CASE(stream_rates_go_there_and_back),
	KUNIT_CASE(malformed_stream_rates_are_refused),
	KUNIT_CASE(mcs_feedback_by_its_bits),
	KUNIT_CASE(other_ht_control_fields_are_no_feedback),
	{}
};

static struct kunit_suite action_suite = { .name = "tutti-action", .test_cases = cases };
kunit_test_suite(action_suite);
