// SPDX-License-Identifier: GPL-2.0-or-later
#include "drivers/tutti/mu/rc.h"
#include "drivers/tutti/mu/sounding.h"
#include "helpers.h"

#define MODE	TUTTI_RC_UNSTEERED(1)
#define MPDUS	64

static const struct tutti_caps caps = {
	.format = TUTTI_VHT, .width = TUTTI_80MHZ, .ldpc = true, .nss = 1, .mcs = { 0x3ff },
};

static struct tutti_rate choose(const struct tutti_rc *rc, const struct tutti_caps *link,
				s16 snr_db)
{
	struct tutti_rate rate = tutti_caps_rate(link, 1, link->width, TUTTI_VHT_MAX_MCS);

	tutti_rc_select(rc, link, MODE, &snr_db, 1, &rate);
	return rate;
}

/* On a channel that carries up to best_mcs; returns the PPDUs that went at just that. */
static int run(struct tutti_rc *rc, s16 predicted_db, u8 best_mcs, int ppdus)
{
	int hits = 0;

	while (ppdus--) {
		struct tutti_rc_outcome outcome = { MODE, choose(rc, &caps, predicted_db), MPDUS };

		outcome.acked = outcome.rate.mcs <= best_mcs ? MPDUS : 0;
		hits += outcome.rate.mcs == best_mcs;
		tutti_rc_update(rc, &caps, &outcome);
	}
	return hits;
}

static void decibels(struct kunit *test)
{
	EXPECT_NEAR(test, tutti_db(1), 0, 0);
	EXPECT_NEAR(test, tutti_db(2), TUTTI_CDB(301), 1);
	EXPECT_NEAR(test, tutti_db(U32_MAX), TUTTI_CDB(9633), 1);
	EXPECT_NEAR(test, tutti_db_add(TUTTI_DB(10), TUTTI_DB(10)), TUTTI_CDB(1301), 2);
	EXPECT_NEAR(test, tutti_db_add(TUTTI_DB(-5), 0), TUTTI_CDB(119), 8);
	EXPECT_NEAR(test, tutti_db_add(TUTTI_DB(-60), 0), 0, 0);
}

static void only_rates_that_exist_and_are_allowed(struct kunit *test)
{
	struct tutti_caps narrow = caps;
	struct tutti_rc rc;

	tutti_rc_init(&rc);
	KUNIT_EXPECT_EQ(test, choose(&rc, &caps, TUTTI_DB(40)).mcs, 9);
	KUNIT_EXPECT_EQ(test, choose(&rc, &caps, TUTTI_DB(12)).mcs, 4);
	KUNIT_EXPECT_EQ(test, choose(&rc, &caps, TUTTI_DB(-20)).mcs, 0);
	narrow.width = TUTTI_20MHZ;
	KUNIT_EXPECT_EQ(test, choose(&rc, &narrow, TUTTI_DB(40)).mcs, 8);
	narrow.mcs[0] = BIT(2) | BIT(5);
	KUNIT_EXPECT_EQ(test, choose(&rc, &narrow, TUTTI_DB(12)).mcs, 2);
	KUNIT_EXPECT_EQ(test, choose(&rc, &narrow, TUTTI_DB(-20)).mcs, 2);
}

static void a_wrong_prediction_is_learnt_either_way(struct kunit *test)
{
	static const s16 predictions_db[] = { TUTTI_DB(3), TUTTI_DB(12), TUTTI_DB(28) };
	struct tutti_rc rc;
	int i;

	for (i = 0; i < ARRAY_SIZE(predictions_db); i++) {
		tutti_rc_init(&rc);
		run(&rc, predictions_db[i], 4, 50);
		KUNIT_EXPECT_GE(test, run(&rc, predictions_db[i], 4, 1000), 970);
	}
}

static void a_long_good_spell_does_not_delay_the_fall(struct kunit *test)
{
	struct tutti_rc rc;

	tutti_rc_init(&rc);
	run(&rc, TUTTI_DB(25), 9, 5000);
	KUNIT_EXPECT_GT(test, run(&rc, TUTTI_DB(25), 4, 10), 0);
	KUNIT_EXPECT_GT(test, run(&rc, TUTTI_DB(25), 9, 200), 0);
}

static void collisions_do_not_lower_the_rate(struct kunit *test)
{
	struct tutti_rc rc;
	int i;

	tutti_rc_init(&rc);
	for (i = 0; i < 200; i++) {
		struct tutti_rc_outcome hit = { MODE, choose(&rc, &caps, TUTTI_DB(25)), MPDUS, 0,
						true };

		KUNIT_ASSERT_GE(test, run(&rc, TUTTI_DB(25), 9, 4), 3);
		tutti_rc_update(&rc, &caps, &hit);
	}
}

static void sounding_follows_the_channels_pace(struct kunit *test)
{
	struct tutti_settings settings = tutti_default_settings;
	struct tutti_sounding still = { .asked_us = 1000 }, moving;

	tutti_sounding_heard(&still, 1000, -ENODATA);
	moving = still;
	tutti_sounding_heard(&still, 11000, 0);
	/* -36 dB after 10 ms is -30 dB after 20. */
	tutti_sounding_heard(&moving, 11000, TUTTI_MISMATCH_ONE >> 12);

	KUNIT_EXPECT_EQ(test, tutti_sounding_interval_us(&still, &settings), 100000);
	KUNIT_EXPECT_EQ(test, tutti_sounding_interval_us(&moving, &settings), 20000);
	KUNIT_EXPECT_EQ(test, tutti_sounding_mismatch(&moving, 31000), TUTTI_MISMATCH_ONE >> 10);
	KUNIT_EXPECT_FALSE(test, tutti_sounding_due(&still, &settings, 90000, false));
	KUNIT_EXPECT_TRUE(test, tutti_sounding_due(&moving, &settings, 90000, false));
	KUNIT_EXPECT_TRUE(test, tutti_sounding_fresh(&still, &settings, 90000));
	KUNIT_EXPECT_FALSE(test, tutti_sounding_fresh(&moving, &settings, 90000));

	settings.sounding_ms = 500;
	KUNIT_EXPECT_TRUE(test, tutti_sounding_fresh(&moving, &settings, 400000));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(decibels),
	KUNIT_CASE(only_rates_that_exist_and_are_allowed),
	KUNIT_CASE(a_wrong_prediction_is_learnt_either_way),
	KUNIT_CASE(a_long_good_spell_does_not_delay_the_fall),
	KUNIT_CASE(collisions_do_not_lower_the_rate),
	KUNIT_CASE(sounding_follows_the_channels_pace),
	{}
};

static struct kunit_suite rc_suite = { .name = "tutti-rc", .test_cases = cases };
kunit_test_suite(rc_suite);
