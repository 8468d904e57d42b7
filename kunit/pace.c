// SPDX-License-Identifier: GPL-2.0-or-later
#include "drivers/tutti/mu/pace.h"
#include "helpers.h"

#define PPDU_US		5000
#define PPDUS		60

/* Serve a station that sends for answer_us, delay_us after one PPDU in every so many. */
static unsigned int expected_answers(struct tutti_pace *pace, u16 answer_us, u32 delay_us,
				     unsigned int every)
{
	unsigned int i, expected = 0;

	*pace = (struct tutti_pace) {};
	for (i = 1; i <= PPDUS; i++) {
		expected += tutti_pace_served(pace, i * PPDU_US, PPDU_US);
		if (i % every == 0)
			tutti_pace_heard(pace, i * PPDU_US + delay_us, answer_us);
	}
	return expected;
}

static struct tutti_round limited(const struct tutti_settings *settings,
				  const struct tutti_pace *pace, unsigned int stations, u64 now_us)
{
	struct tutti_round round = { .settings = settings, .max_us = TUTTI_MAX_PPDU_US };
	struct tutti_load load = {};

	while (stations--)
		tutti_load_add(&load, pace, now_us);
	tutti_load_limit(&load, &round);
	return round;
}

static void only_steady_short_answers_are_waited_for(struct kunit *test)
{
	struct tutti_pace pace;

	KUNIT_EXPECT_GE(test, expected_answers(&pace, 50, 200, 1), PPDUS - 10);
	KUNIT_EXPECT_EQ(test, expected_answers(&pace, 50, 200, 2), 0);
	KUNIT_EXPECT_EQ(test, expected_answers(&pace, PPDU_US, 200, 1), 0);
	KUNIT_EXPECT_LE(test, expected_answers(&pace, 50, 4000, 1), PPDUS / 3);
}

static void ppdus_shorten_while_someone_answers(struct kunit *test)
{
	struct tutti_settings settings = tutti_default_settings;
	u64 now_us = PPDUS * PPDU_US;
	struct tutti_pace pace;

	expected_answers(&pace, 50, 200, PPDUS);
	KUNIT_EXPECT_EQ(test, limited(&settings, &pace, 4, now_us).member_us, TUTTI_MAX_PPDU_US);

	expected_answers(&pace, 50, 200, 1);
	KUNIT_EXPECT_EQ(test, limited(&settings, &pace, 1, now_us).max_us, 3200);
	KUNIT_EXPECT_EQ(test, limited(&settings, &pace, 4, now_us).member_us, 2000);
	KUNIT_EXPECT_EQ(test, limited(&settings, &pace, 32, now_us).member_us, 1500);
	KUNIT_EXPECT_EQ(test, limited(&settings, &pace, 4, 2 * now_us).max_us, TUTTI_MAX_PPDU_US);

	settings.ppdu_us = 5000;
	KUNIT_EXPECT_EQ(test, limited(&settings, &pace, 32, now_us).max_us, 5000);
	KUNIT_EXPECT_GE(test, limited(&settings, &pace, 32, now_us).member_us, 5000);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(only_steady_short_answers_are_waited_for),
	KUNIT_CASE(ppdus_shorten_while_someone_answers),
	{}
};

static struct kunit_suite pace_suite = { .name = "tutti-pace", .test_cases = cases };
kunit_test_suite(pace_suite);
