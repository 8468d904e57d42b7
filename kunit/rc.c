// SPDX-License-Identifier: GPL-2.0-or-later
#include "drivers/tutti/mu/rc.h"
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
	EXPECT_NEAR(test, tutti_from_db(TUTTI_DB(-3)), 1, 0);
	EXPECT_NEAR(test, tutti_from_db(TUTTI_DB(25)), 316, 2);
	EXPECT_NEAR(test, tutti_from_db(TUTTI_DB(60)), 1000000, 5000);
}

/* Half of the tones at each of two SNRs, against the capacity of the constellations. */
static void unequal_tones_count_by_their_information(struct kunit *test)
{
	static const s16 near_db[] = { TUTTI_DB(10), TUTTI_DB(14) };
	static const s16 far_db[] = { TUTTI_DB(-12), TUTTI_DB(36) };
	struct tutti_rate rate = tutti_caps_rate(&caps, 1, caps.width, TUTTI_VHT_MAX_MCS);
	struct tutti_rc rc;

	tutti_rc_init(&rc);
	KUNIT_EXPECT_TRUE(test, tutti_rc_select(&rc, &caps, MODE, near_db, 2, &rate));
	KUNIT_EXPECT_EQ(test, rate.mcs, 4);

	/* The same mean, but half of every code word is erased. */
	KUNIT_EXPECT_FALSE(test, tutti_rc_select(&rc, &caps, MODE, far_db, 2, &rate));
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

static struct kunit_case cases[] = {
	KUNIT_CASE(decibels),
	KUNIT_CASE(unequal_tones_count_by_their_information),
	KUNIT_CASE(only_rates_that_exist_and_are_allowed),
	KUNIT_CASE(a_wrong_prediction_is_learnt_either_way),
	KUNIT_CASE(a_long_good_spell_does_not_delay_the_fall),
	KUNIT_CASE(collisions_do_not_lower_the_rate),
	{}
};

static struct kunit_suite rc_suite = { .name = "tutti-rc", .test_cases = cases };
kunit_test_suite(rc_suite);
