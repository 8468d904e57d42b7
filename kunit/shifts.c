// SPDX-License-Identifier: GPL-2.0-or-later
#include "drivers/tutti/mu/shifts.h"
#include "drivers/tutti/sig/element.h"
#include "helpers.h"

struct fixture {
	struct tutti_settings settings;
	struct tutti_occasion occasion;
	struct tutti_txvector txv;
	s16 ns[TUTTI_MAX_ANTENNAS];
};

static int fixture_init(struct kunit *test)
{
	struct fixture *f = kunit_kzalloc(test, sizeof(*f), GFP_KERNEL);

	if (!f)
		return -ENOMEM;
	f->settings = tutti_default_settings;
	f->occasion = (struct tutti_occasion) { &f->settings, 4, U16_MAX };
	f->txv.n_users = 1;
	f->txv.users[0].rate = (struct tutti_rate) { TUTTI_HE, TUTTI_20MHZ, 1, .ldpc = true };
	f->txv.he.ltf_size = 2;
	test->priv = f;
	return 0;
}

static bool beam_change(struct fixture *f)
{
	tutti_shifts_choose(&f->txv, &f->occasion, f->ns);
	return f->txv.he.beam_change;
}

static void beam_change_0_keeps_to_the_rules(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->settings.beam_change = TUTTI_BEAM_CHANGE_0;
	KUNIT_EXPECT_FALSE(test, beam_change(f));
	KUNIT_EXPECT_EQ(test, f->ns[3], 0);
	KUNIT_EXPECT_FALSE(test, f->txv.he.extended);

	f->occasion.opens_txop = true;
	KUNIT_EXPECT_TRUE(test, beam_change(f));
	KUNIT_EXPECT_EQ(test, f->ns[3], -150);
	f->occasion.opens_txop = false;
	f->txv.users[0].rate.nss = 3;
	KUNIT_EXPECT_TRUE(test, beam_change(f));
	f->txv.users[0].rate.nss = 2;
	f->txv.he.kind = TUTTI_HE_MU;
	KUNIT_EXPECT_TRUE(test, beam_change(f));
}

static void auto_takes_it_where_no_diversity_is_lost(struct kunit *test)
{
	struct fixture *f = test->priv;

	KUNIT_EXPECT_TRUE(test, beam_change(f));
	f->txv.beamformed = true;
	KUNIT_EXPECT_FALSE(test, beam_change(f));
	f->settings.beam_change = TUTTI_BEAM_CHANGE_1;
	KUNIT_EXPECT_TRUE(test, beam_change(f));
}

static void extra_shifts_need_agreement_and_spare_a_beam(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->settings.csd_extra = 2;
	KUNIT_EXPECT_FALSE(test, beam_change(f));
	KUNIT_EXPECT_EQ(test, f->ns[3], -300);
	KUNIT_EXPECT_TRUE(test, f->txv.he.extended);

	f->txv.beamformed = true;
	beam_change(f);
	KUNIT_EXPECT_EQ(test, f->ns[3], 0);
	KUNIT_EXPECT_FALSE(test, f->txv.he.extended);

	f->txv.beamformed = false;
	f->occasion.extensions = ~TUTTI_EXT_CSD_EXTRA;
	KUNIT_EXPECT_TRUE(test, beam_change(f));
	KUNIT_EXPECT_FALSE(test, f->txv.he.extended);
}

static void long_shifts_are_for_narrow_units(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->settings.csd_ofdma = true;
	f->txv.he.kind = TUTTI_HE_MU;
	beam_change(f);
	KUNIT_EXPECT_FALSE(test, f->txv.he.extended);
	f->txv.users[0].rate.ru_size = TUTTI_RU_106;
	beam_change(f);
	KUNIT_EXPECT_TRUE(test, f->txv.he.extended);
	KUNIT_EXPECT_EQ(test, f->ns[3], -3000);
	KUNIT_EXPECT_EQ(test, f->txv.he.ltf_size, 4);
}

static void random_shifts_differ_from_try_to_try(struct kunit *test)
{
	struct fixture *f = test->priv;
	s16 before[TUTTI_MAX_ANTENNAS];

	f->settings.csd_random = TUTTI_CSD_RANDOM_RETRY;
	beam_change(f);
	KUNIT_EXPECT_FALSE(test, f->txv.he.extended);
	f->occasion.retry = true;
	beam_change(f);
	KUNIT_EXPECT_TRUE(test, f->txv.he.extended);
	memcpy(before, f->ns, sizeof(before));
	f->occasion.seed++;
	beam_change(f);
	KUNIT_EXPECT_MEMNEQ(test, before, f->ns, sizeof(before));
}

static void a_trigger_asks_only_for_what_all_agreed(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->settings.beam_change = TUTTI_BEAM_CHANGE_0;
	f->settings.csd_trigger = TUTTI_CSD_ROUNDED;
	f->settings.csd_ofdma = true;
	f->txv.he.kind = TUTTI_HE_TB;
	f->txv.users[0].rate.ru_size = TUTTI_RU_26;
	f->txv.users[0].rate.he_gi = TUTTI_HE_GI_1600;

	tutti_shifts_trigger(&f->txv, &f->settings, 0);
	KUNIT_EXPECT_TRUE(test, f->txv.he.beam_change);
	KUNIT_EXPECT_EQ(test, f->txv.he.csd_table, TUTTI_CSD_SAME);
	KUNIT_EXPECT_FALSE(test, f->txv.he.csd_ofdma);

	tutti_shifts_trigger(&f->txv, &f->settings, U16_MAX);
	KUNIT_EXPECT_FALSE(test, f->txv.he.beam_change);
	KUNIT_EXPECT_EQ(test, f->txv.he.csd_table, TUTTI_CSD_ROUNDED);
	KUNIT_EXPECT_TRUE(test, f->txv.he.csd_ofdma);
	KUNIT_EXPECT_EQ(test, f->txv.users[0].rate.he_gi, TUTTI_HE_GI_3200);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(beam_change_0_keeps_to_the_rules),
	KUNIT_CASE(auto_takes_it_where_no_diversity_is_lost),
	KUNIT_CASE(extra_shifts_need_agreement_and_spare_a_beam),
	KUNIT_CASE(long_shifts_are_for_narrow_units),
	KUNIT_CASE(random_shifts_differ_from_try_to_try),
	KUNIT_CASE(a_trigger_asks_only_for_what_all_agreed),
	{}
};

static struct kunit_suite suite = {
	.name = "tutti-shifts", .init = fixture_init, .test_cases = cases,
};

kunit_test_suite(suite);
