// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Rates by stream: unequal modulation, and what the receiver feeds back.
 */
#include "drivers/tutti/mu/group.h"
#include "helpers.h"

#define NOW_US	1000000

struct fixture {
	struct tutti_link link;
	s16 snr_db[TUTTI_LAYOUT_STREAMS * TUTTI_FINE];
	struct tutti_rate rate;
};

static int fixture_init(struct kunit *test)
{
	struct fixture *f = kunit_kzalloc(test, sizeof(*f), GFP_KERNEL);

	if (!f)
		return -ENOMEM;
	f->link.caps = (struct tutti_caps) {
		TUTTI_VHT, TUTTI_80MHZ, .ldpc = true, .nss = 4,
		.mcs = { 0x3ff, 0x3ff, 0x3ff, 0x3ff },
	};
	tutti_rc_init(&f->link.rc);
	f->rate = tutti_caps_rate(&f->link.caps, 4, TUTTI_80MHZ, TUTTI_VHT_MAX_MCS);
	test->priv = f;
	return 0;
}

static void modes(struct fixture *f, int first_db, int step_db)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(f->snr_db); i++)
		f->snr_db[i] = TUTTI_DB(first_db - (int)(i / TUTTI_FINE) * step_db);
}

static void unequal_modes_carry_more_than_one_mcs(struct kunit *test)
{
	struct fixture *f = test->priv;
	struct tutti_rate equal = f->rate;

	modes(f, 24, 7);
	KUNIT_ASSERT_TRUE(test, tutti_unequal_select(&f->link, false, f->snr_db, &f->rate));
	KUNIT_ASSERT_TRUE(test, tutti_rate_valid(&f->rate));
	tutti_rc_select(&f->link.rc, &f->link.caps, 0, f->snr_db, ARRAY_SIZE(f->snr_db), &equal);
	KUNIT_EXPECT_GT(test, tutti_rate_kbps(&f->rate), tutti_rate_kbps(&equal) * 11 / 10);
	KUNIT_EXPECT_EQ(test, tutti_rate_nibble(&f->rate, 0, 0), 8);
	KUNIT_EXPECT_LE(test, tutti_rate_nibble(&f->rate, 0, 3), 2);
	/* Shannon allows 8.0, 5.7, 3.5 and 1.6 bits. */
	KUNIT_EXPECT_LT(test, tutti_rate_n_dbps(&f->rate), 234 * 188 / 10);

	modes(f, -6, 0);
	KUNIT_EXPECT_FALSE(test, tutti_unequal_select(&f->link, false, f->snr_db, &f->rate));
}

static void a_faded_subband_carries_less(struct kunit *test)
{
	struct fixture *f = test->priv;
	unsigned int i;

	modes(f, 24, 3);
	for (i = 0; i < ARRAY_SIZE(f->snr_db); i++)
		if (i % TUTTI_FINE / (TUTTI_FINE / TUTTI_SUBBANDS) == 2)
			f->snr_db[i] -= TUTTI_DB(12);
	KUNIT_ASSERT_TRUE(test, tutti_unequal_select(&f->link, true, f->snr_db, &f->rate));
	KUNIT_ASSERT_TRUE(test, tutti_rate_valid(&f->rate));
	KUNIT_EXPECT_LT(test, tutti_rate_nibble(&f->rate, 2, 0), tutti_rate_nibble(&f->rate, 1, 0));
}

static void the_transmitter_takes_the_receivers_rates(struct kunit *test)
{
	struct tutti_rate_feedback feedback = { .nss = 4, .width = TUTTI_80MHZ };
	struct fixture *f = test->priv;
	struct tutti_link *link = &f->link;

	modes(f, 6, -6);
	tutti_advice_choose(&link->caps, f->snr_db, TUTTI_FINE, true, &feedback);
	KUNIT_EXPECT_MEMEQ(test, feedback.mcs, ((u8[]) { 2, 4, 6, 8 }), 4);
	KUNIT_ASSERT_TRUE(test, tutti_advice_heard(&link->advice, NOW_US, true, &feedback));
	KUNIT_ASSERT_TRUE(test, tutti_advice_apart(&link->advice, &link->rc, &link->caps, NOW_US,
						   &f->rate));
	KUNIT_EXPECT_EQ(test, f->rate.loading[0], 0x8642);

	/* Old advice is void, and this link has never been heard. */
	KUNIT_EXPECT_FALSE(test, tutti_advice_apart(&link->advice, &link->rc, &link->caps,
						    2 * NOW_US, &f->rate));
}

static void a_wrong_guess_does_not_lower_advice(struct kunit *test)
{
	struct tutti_rate_feedback feedback = {
		.nss = 4, .width = TUTTI_80MHZ, .mcs = { 2, 4, 6, 8 },
	};
	struct tutti_rc_outcome lost = { .sent = 64 };
	struct fixture *f = test->priv;
	struct tutti_link *link = &f->link;

	lost.mode = tutti_advice_apart_mode(&link->advice, NOW_US, &f->rate);
	lost.rate = f->rate;
	tutti_rc_update(&link->rc, &link->caps, &lost);
	tutti_rc_update(&link->rc, &link->caps, &lost);
	KUNIT_ASSERT_TRUE(test, tutti_advice_heard(&link->advice, NOW_US, true, &feedback));
	KUNIT_ASSERT_TRUE(test, tutti_advice_apart(&link->advice, &link->rc, &link->caps, NOW_US,
						   &f->rate));
	KUNIT_EXPECT_EQ(test, f->rate.loading[0], 0x8642);
}

static void success_never_raises_advice(struct kunit *test)
{
	struct tutti_rate_feedback feedback = { .nss = 4, .width = TUTTI_80MHZ, .mcs = { 5 } };
	struct tutti_rc_outcome clean = { TUTTI_RC_ADVISED, .sent = 64, .acked = 64 };
	struct fixture *f = test->priv;
	struct tutti_link *link = &f->link;
	unsigned int i;
	s16 db;

	clean.rate = tutti_caps_rate(&link->caps, 4, TUTTI_80MHZ, 5);
	for (i = 0; i < 2000; i++)
		tutti_rc_update(&link->rc, &link->caps, &clean);
	tutti_advice_heard(&link->advice, NOW_US, false, &feedback);
	KUNIT_EXPECT_FALSE(test, tutti_advice_equal(&link->advice, NOW_US, &f->rate, true, &db));
	KUNIT_ASSERT_TRUE(test, tutti_advice_equal(&link->advice, NOW_US, &f->rate, false, &db));
	tutti_rc_select(&link->rc, &link->caps, TUTTI_RC_ADVISED, &db, 1, &f->rate);
	KUNIT_EXPECT_EQ(test, f->rate.mcs, 5);
}

static void a_fall_is_told_sooner_than_a_rise(struct kunit *test)
{
	struct tutti_rate_feedback feedback = { .nss = 1, .mcs = { 5 } };
	struct tutti_adviser adviser = {};

	KUNIT_EXPECT_TRUE(test, tutti_adviser_due(&adviser, NOW_US, false, &feedback));
	KUNIT_EXPECT_FALSE(test, tutti_adviser_due(&adviser, NOW_US + 100000, false, &feedback));
	feedback.mcs[0] = 6;
	KUNIT_EXPECT_FALSE(test, tutti_adviser_due(&adviser, NOW_US + 5000, false, &feedback));
	feedback.mcs[0] = TUTTI_NO_MCS;
	KUNIT_EXPECT_TRUE(test, tutti_adviser_due(&adviser, NOW_US + 5000, false, &feedback));
}

static void senseless_feedback_is_ignored(struct kunit *test)
{
	struct fixture *f = test->priv;
	static const struct tutti_rate_feedback bad[] = {
		{ .nss = 0 }, { .nss = 5 }, { .nss = 2, .mcs = { 3, 12 } },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(bad); i++)
		KUNIT_EXPECT_FALSE(test, tutti_advice_heard(&f->link.advice, 1, true, &bad[i]));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(unequal_modes_carry_more_than_one_mcs),
	KUNIT_CASE(a_faded_subband_carries_less),
	KUNIT_CASE(the_transmitter_takes_the_receivers_rates),
	KUNIT_CASE(a_wrong_guess_does_not_lower_advice),
	KUNIT_CASE(success_never_raises_advice),
	KUNIT_CASE(a_fall_is_told_sooner_than_a_rise),
	KUNIT_CASE(senseless_feedback_is_ignored),
	{}
};

static struct kunit_suite suite = {
	.name = "tutti-advice", .init = fixture_init, .test_cases = cases,
};

kunit_test_suite(suite);
