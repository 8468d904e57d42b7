// SPDX-License-Identifier: GPL-2.0-or-later
#include "drivers/tutti/mu/account.h"
#include "drivers/tutti/mu/sounding.h"
#include "helpers.h"

#define START_US	1000

static const struct tutti_settings *const settings = &tutti_default_settings;

static struct tutti_csi *report_at(struct kunit *test, int snr_db, bool mu)
{
	struct tutti_csi *csi = kunit_kzalloc(test, sizeof(*csi), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, csi);
	csi->nr = 4;
	csi->mu = mu;
	csi->mean_noise = tutti_from_db(tutti_db(TUTTI_POWER_ONE) - TUTTI_DB(snr_db));
	return csi;
}

/* After two reports, 10 ms apart, that differ by this much. */
static struct tutti_sounding moved_by(const struct tutti_csi *csi, int mismatch)
{
	struct tutti_sounding sounding = { .asked_us = START_US + 10000 };

	tutti_sounding_heard(&sounding, csi, START_US, -ENODATA);
	tutti_sounding_heard(&sounding, csi, START_US + 10000, mismatch);
	return sounding;
}

static void the_interval_follows_the_channels_pace(struct kunit *test)
{
	struct tutti_csi *csi = report_at(test, 30, true);
	struct tutti_sounding still = moved_by(csi, 0);
	/* -36 dB after 10 ms is -30 dB after 20. */
	struct tutti_sounding moving = moved_by(csi, TUTTI_POWER_ONE >> 12);
	struct tutti_settings fixed = { .sounding_ms = 500 };

	KUNIT_EXPECT_EQ(test, tutti_sounding_interval_us(&still, settings), 100000);
	EXPECT_NEAR(test, tutti_sounding_interval_us(&moving, settings), 20000, 1000);
	EXPECT_NEAR(test, tutti_sounding_mismatch(&moving, 31000), TUTTI_POWER_ONE >> 10, 60);
	KUNIT_EXPECT_FALSE(test, tutti_sounding_due(&still, settings, 90000, false));
	KUNIT_EXPECT_TRUE(test, tutti_sounding_due(&moving, settings, 90000, false));
	KUNIT_EXPECT_TRUE(test, tutti_sounding_fresh(&still, settings, 90000));
	KUNIT_EXPECT_FALSE(test, tutti_sounding_fresh(&moving, settings, 90000));
	KUNIT_EXPECT_TRUE(test, tutti_sounding_fresh(&moving, &fixed, 400000));
}

static void noise_and_a_lone_beam_bear_more_movement(struct kunit *test)
{
	int moved = TUTTI_POWER_ONE >> 8;
	struct tutti_sounding strong = moved_by(report_at(test, 40, true), moved);
	struct tutti_sounding weak = moved_by(report_at(test, 18, true), moved);
	struct tutti_sounding alone = moved_by(report_at(test, 40, false), moved);

	EXPECT_NEAR(test, tutti_sounding_interval_us(&strong, settings), 2500, 200);
	EXPECT_NEAR(test, tutti_sounding_interval_us(&weak, settings), 20300, 500);
	EXPECT_NEAR(test, tutti_sounding_interval_us(&alone, settings), 41700, 1000);
}

static void a_channel_moves_no_further_than_to_another(struct kunit *test)
{
	struct tutti_csi *csi = report_at(test, 30, true);
	struct tutti_sounding fast = moved_by(csi, TUTTI_POWER_ONE);

	EXPECT_NEAR(test, tutti_sounding_mismatch(&fast, 100 * USEC_PER_SEC),
		    TUTTI_POWER_ONE / 4 * 3, TUTTI_POWER_ONE / 512);
	KUNIT_EXPECT_EQ(test, tutti_sounding_interval_us(&fast, settings), 1000);
}

static void reports_with_nothing_in_common_are_taken_for_running(struct kunit *test)
{
	struct tutti_csi *csi = report_at(test, 30, true);
	struct tutti_sounding sounding = moved_by(csi, TUTTI_POWER_ONE);

	KUNIT_EXPECT_GT(test, tutti_sounding_mismatch(&sounding, 14000), TUTTI_POWER_ONE / 3);

	/* A closer pair shows better, and a later far one does not undo that. */
	tutti_sounding_heard(&sounding, csi, 16000, TUTTI_POWER_ONE / 64);
	tutti_sounding_heard(&sounding, csi, 116000, TUTTI_POWER_ONE);
	EXPECT_NEAR(test, tutti_sounding_mismatch(&sounding, 120500), TUTTI_POWER_ONE / 64, 500);
}

static void mu_feedback_must_show_its_own_drift(struct kunit *test)
{
	struct tutti_sounding sounding = moved_by(report_at(test, 30, false), 0);
	struct tutti_csi *mu = report_at(test, 30, true);

	KUNIT_EXPECT_TRUE(test, sounding.drift_known);
	tutti_sounding_heard(&sounding, mu, 20000, 0);
	KUNIT_EXPECT_FALSE(test, sounding.drift_known);
	tutti_sounding_heard(&sounding, mu, 25000, 0);
	KUNIT_EXPECT_TRUE(test, sounding.drift_known);
}

/* Each try loses a third of its airtime, in turns of 5 ms. */
static void steering_that_loses_costs_under_half_a_percent(struct kunit *test)
{
	struct tutti_account account;
	int turn, lost_us = 0;

	tutti_account_init(&account, true);
	for (turn = 0; turn < 2000; turn++) {
		if (account.closed) {
			tutti_account_allow(&account, 5000);
		} else {
			tutti_account_book(&account, -1667);
			lost_us += 1667;
		}
	}
	KUNIT_EXPECT_LT(test, lost_us, 2000 * 5000 / 200);
	KUNIT_EXPECT_GT(test, lost_us, 2000 * 5000 / 400);
}

static void a_long_good_spell_buys_only_a_few_losses(struct kunit *test)
{
	struct tutti_account account;
	int i;

	tutti_account_init(&account, true);
	for (i = 0; i < 1000; i++)
		tutti_account_book(&account, 3000);
	for (i = 0; !account.closed; i++)
		tutti_account_book(&account, -2000);
	EXPECT_NEAR(test, i, 9, 4);
}

static void only_fresh_and_measured_speed_rules_out_mu(struct kunit *test)
{
	struct tutti_sounding running = {
		.drift = 290 * 1024, .drift_known = true, .heard_us = 1000, .interval_us = 1000,
	};
	const struct tutti_settings *settings = &tutti_default_settings;
	struct tutti_sounding walking = running, guessed = running;

	walking.drift = 90 * 1024;
	guessed.drift_guessed = true;
	KUNIT_EXPECT_TRUE(test, tutti_sounding_outruns_nulls(&running, settings, 20000));
	KUNIT_EXPECT_FALSE(test, tutti_sounding_outruns_nulls(&running, settings, 50000));
	KUNIT_EXPECT_FALSE(test, tutti_sounding_outruns_nulls(&walking, settings, 20000));
	KUNIT_EXPECT_FALSE(test, tutti_sounding_outruns_nulls(&guessed, settings, 20000));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(the_interval_follows_the_channels_pace),
	KUNIT_CASE(noise_and_a_lone_beam_bear_more_movement),
	KUNIT_CASE(a_channel_moves_no_further_than_to_another),
	KUNIT_CASE(reports_with_nothing_in_common_are_taken_for_running),
	KUNIT_CASE(mu_feedback_must_show_its_own_drift),
	KUNIT_CASE(steering_that_loses_costs_under_half_a_percent),
	KUNIT_CASE(a_long_good_spell_buys_only_a_few_losses),
	KUNIT_CASE(only_fresh_and_measured_speed_rules_out_mu),
	{}
};

static struct kunit_suite sounding_suite = { .name = "tutti-sounding", .test_cases = cases };
kunit_test_suite(sounding_suite);
