// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Decisions for HE stations: OFDMA, the uplink, and groups of eight.
 */
#include "drivers/tutti/mu/ofdma.h"
#include "drivers/tutti/mu/uplink.h"
#include "round.h"

#define BULK		1000000

/* The SNR is over the whole width. */
static struct tutti_link *add(struct fixture *f, enum tutti_width width, int snr_db, u32 backlog)
{
	unsigned int index = f->round.n_candidates++;
	struct tutti_link *link = &f->links[index];

	link->caps = (struct tutti_caps) {
		TUTTI_HE, width, .ldpc = true, .nss = 1, .mcs = { 0xfff, 0xfff },
	};
	link->uplink.caps = link->caps;
	link->uplink.caps.he_gi = TUTTI_HE_GI_1600;
	tutti_rc_init(&link->rc);
	tutti_rc_heard(&link->rc, TUTTI_DB(snr_db + 3 * (int)width));
	f->round.candidates[index] = (struct tutti_candidate) { link, backlog, .solo_kbps = 1 };
	return link;
}

static void units_fill_the_width_without_overlap(struct kunit *test)
{
	struct fixture *f = test->priv;
	unsigned int width, n, i, j, overlaps = 0;

	for (width = TUTTI_20MHZ; width <= TUTTI_160MHZ; width++) {
		f->round.n_candidates = 0;
		for (n = 1; n <= TUTTI_MAX_USERS; n++) {
			unsigned int whole = tutti_ru_size(tutti_ru_whole(width)), eighths = 0;

			add(f, width, 30, 100 + n * 37 % 5);
			tutti_ofdma_allocate(&f->round, &f->group);
			for (i = 0; i < n; i++) {
				u8 ru = f->group.members[i].ru;

				KUNIT_ASSERT_TRUE(test, tutti_ru_valid(width, ru));
				eighths += 8 >> (whole - tutti_ru_size(ru));
				for (j = 0; j < i; j++)
					overlaps += tutti_ru_overlap(ru, f->group.members[j].ru);
			}
			KUNIT_EXPECT_EQ(test, eighths, 8);
		}
	}
	KUNIT_EXPECT_EQ(test, overlaps, 0);
}

static void the_longest_backlog_gets_the_wider_unit(struct kunit *test)
{
	struct fixture *f = test->priv;

	add(f, TUTTI_80MHZ, 30, 200);
	add(f, TUTTI_80MHZ, 30, 1500);
	add(f, TUTTI_80MHZ, 30, 200);
	KUNIT_ASSERT_TRUE(test, tutti_ofdma_decide(&f->round, &f->group));
	KUNIT_ASSERT_EQ(test, f->group.n_members, 3);
	KUNIT_EXPECT_EQ(test, f->group.members[0].rate.ru_size, TUTTI_RU_242);
	KUNIT_EXPECT_EQ(test, f->group.members[1].rate.ru_size, TUTTI_RU_484);
	/* The short ones need not hurry. */
	KUNIT_EXPECT_TRUE(test, f->group.members[0].relaxed);
	KUNIT_EXPECT_LT(test, f->group.members[0].rate.mcs, f->group.members[1].rate.mcs);
}

static void a_slow_station_does_not_hold_up_a_fast_one(struct kunit *test)
{
	struct fixture *f = test->priv;

	add(f, TUTTI_20MHZ, 35, 200);
	add(f, TUTTI_20MHZ, 5, 1500);
	KUNIT_EXPECT_FALSE(test, tutti_ofdma_decide(&f->round, &f->group));
	KUNIT_EXPECT_EQ(test, f->round.n_candidates, 2);
}

static void the_uplink_uses_the_antennas_that_pay(struct kunit *test)
{
	struct fixture *f = test->priv;
	unsigned int i;

	for (i = 0; i < 6; i++)
		add(f, TUTTI_80MHZ, 35, BULK);
	tutti_uplink_mimo(&f->round, &f->group);
	KUNIT_EXPECT_EQ(test, f->group.n_members, 4);
	f->settings.max_users = 3;
	tutti_uplink_mimo(&f->round, &f->group);
	KUNIT_EXPECT_EQ(test, f->group.n_members, 3);

	/* A fourth stream would leave each a single branch, and too little for any rate. */
	f->settings.max_users = 0;
	f->round.n_candidates = 0;
	for (i = 0; i < 4; i++)
		add(f, TUTTI_80MHZ, 0, BULK);
	tutti_uplink_mimo(&f->round, &f->group);
	KUNIT_EXPECT_LT(test, f->group.n_members, 4);
}

static void spare_antennas_take_second_streams(struct kunit *test)
{
	struct fixture *f = test->priv;

	add(f, TUTTI_80MHZ, 35, BULK);
	add(f, TUTTI_80MHZ, 35, BULK)->uplink.caps.nss = 2;
	tutti_uplink_mimo(&f->round, &f->group);
	KUNIT_ASSERT_EQ(test, f->group.n_members, 2);
	KUNIT_EXPECT_EQ(test, f->group.members[0].rate.nss, 1);
	KUNIT_EXPECT_EQ(test, f->group.members[1].rate.nss, 2);
}

static void a_strong_station_is_turned_down(struct kunit *test)
{
	struct fixture *f = test->priv;

	add(f, TUTTI_80MHZ, 50, BULK);
	add(f, TUTTI_80MHZ, 20, BULK);
	tutti_uplink_mimo(&f->round, &f->group);
	KUNIT_ASSERT_EQ(test, f->group.n_members, 2);
	KUNIT_EXPECT_EQ(test, f->group.members[0].backoff_db, TUTTI_DB(18));
	KUNIT_EXPECT_EQ(test, f->group.members[1].backoff_db, 0);
}

static void measured_sinrs_correct_the_model(struct kunit *test)
{
	struct fixture *f = test->priv;
	const struct tutti_member *member = &f->group.members[0];
	unsigned int i;

	add(f, TUTTI_80MHZ, 35, BULK);
	add(f, TUTTI_80MHZ, 35, BULK);
	tutti_uplink_mimo(&f->round, &f->group);
	KUNIT_EXPECT_EQ(test, member->rate.mcs, 11);
	for (i = 0; i < 20; i++)
		tutti_uplink_measured(&f->links[0], member->rc_mode, member->model_db,
				      TUTTI_DB(21));
	tutti_uplink_mimo(&f->round, &f->group);
	KUNIT_EXPECT_EQ(test, member->rate.mcs, 7);
}

static void answers_ignore_a_fixed_rate(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->settings.rate = 1 << 8 | 11;
	add(f, TUTTI_20MHZ, 5, 60);
	add(f, TUTTI_20MHZ, 5, 60);
	tutti_uplink_ofdma(&f->round, &f->group, true);
	/* 5 dB, 3.6 for the unit and 6 for the antennas, less 6.3 of margins. */
	KUNIT_EXPECT_EQ(test, f->group.members[0].rate.mcs, 3);
}

static void eight_share_a_ppdu_without_a_group_id(struct kunit *test)
{
	struct fixture *f = test->priv;
	struct tutti_caps caps = {
		TUTTI_HE, TUTTI_80MHZ, .ldpc = true, .nss = 1, .mcs = { 0xfff },
	};
	unsigned int i;

	for (i = 0; i < TUTTI_MAX_USERS; i++)
		orthogonal_station(&f->round, &f->links[i], caps);
	tutti_policy_decide(&f->round, false, &f->group);
	KUNIT_EXPECT_EQ(test, f->group.n_members, 8);
	KUNIT_EXPECT_EQ(test, f->group.group_id, 0);
	KUNIT_EXPECT_EQ(test, f->group.members[7].rate.mcs, 11);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(units_fill_the_width_without_overlap),
	KUNIT_CASE(the_longest_backlog_gets_the_wider_unit),
	KUNIT_CASE(a_slow_station_does_not_hold_up_a_fast_one),
	KUNIT_CASE(the_uplink_uses_the_antennas_that_pay),
	KUNIT_CASE(spare_antennas_take_second_streams),
	KUNIT_CASE(a_strong_station_is_turned_down),
	KUNIT_CASE(measured_sinrs_correct_the_model),
	KUNIT_CASE(answers_ignore_a_fixed_rate),
	KUNIT_CASE(eight_share_a_ppdu_without_a_group_id),
	{}
};

static struct kunit_suite suite = {
	.name = "tutti-ofdma", .init = fixture_init, .test_cases = cases,
};

kunit_test_suite(suite);
