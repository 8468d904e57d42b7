// SPDX-License-Identifier: GPL-2.0-or-later
#include "round.h"

#define HALF		(TUTTI_V_ONE / 2)

/* A backlogged station on a flat channel, whose columns are single antennas from the first on. */
static struct tutti_link *add(struct fixture *f, unsigned int antenna, unsigned int nss, int snr_db)
{
	unsigned int index = f->round.n_candidates++, tone, c;
	struct tutti_link *link = &f->links[index];

	link->caps = (struct tutti_caps) {
		TUTTI_VHT, TUTTI_80MHZ, .ldpc = true, .nss = nss, .mcs = { 0x3ff, 0x3ff },
	};
	tutti_rc_init(&link->rc);
	tutti_rc_heard(&link->rc, TUTTI_DB(snr_db));
	tutti_gid_init(&link->gid, index);
	link->csi.nr = ANTENNAS;
	link->sounding = (struct tutti_sounding) {
		.heard_us = NOW_US,
		.interval_us = NOW_US,
		.most_mismatch = tutti_csi_most_mismatch(&link->csi),
		.drift_known = true,
	};
	link->csi.nc = nss;
	for (tone = 0; tone < TUTTI_CSI_TONES; tone++) {
		for (c = 0; c < nss; c++) {
			link->csi.v[tone][c][antenna + c].re = TUTTI_V_ONE;
			link->csi.noise[c][tone] =
				tutti_from_db(tutti_db(TUTTI_POWER_ONE) - TUTTI_DB(snr_db));
		}
	}
	f->round.candidates[index] = (struct tutti_candidate) { link, 1000000, true };
	return link;
}

static unsigned int chosen(struct fixture *f)
{
	unsigned int i, members = 0;

	tutti_policy_decide(&f->round, false, &f->group);
	for (i = 0; i < f->group.n_members; i++)
		members |= BIT(f->group.members[i].candidate);
	return members;
}

static void prediction_agrees_with_theory(struct kunit *test)
{
	struct fixture *f = test->priv;
	struct tutti_link *a = add(f, 0, 1, 30), *b = add(f, 1, 1, 20);
	struct tutti_predicted_user users[] = { { &a->csi, 1 }, { &b->csi, 1 } };
	s16 sinr_db[2][TUTTI_CSI_TONES];

	/* Tone 1 has a correlation of a half in power: the beams keep the other half. */
	b->csi.v[1][0][0] = (struct tutti_complex) { HALF, HALF };
	b->csi.v[1][0][1] = (struct tutti_complex) { HALF, -HALF };
	tutti_predict(users, 2, false, TUTTI_FINE, (s16 *)sinr_db);
	EXPECT_NEAR(test, sinr_db[0][0], TUTTI_CDB(2699), TUTTI_CDB(5));
	EXPECT_NEAR(test, sinr_db[1][0], TUTTI_CDB(1699), TUTTI_CDB(5));
	EXPECT_NEAR(test, sinr_db[0][1], TUTTI_CDB(2398), TUTTI_CDB(5));

	/* 3% astray, of which the other beam catches a third: 485 / (1 + 5). */
	users[0].mismatch = TUTTI_POWER_ONE * 3 / 100;
	tutti_predict(users, 2, false, TUTTI_FINE, (s16 *)sinr_db);
	EXPECT_NEAR(test, sinr_db[0][0], TUTTI_CDB(1908), TUTTI_CDB(10));
	EXPECT_NEAR(test, sinr_db[1][0], TUTTI_CDB(1699), TUTTI_CDB(5));
}

/* With the correlation r in power and the noise l: 1 / l - r / (l (1 + l)). */
static void regularising_helps_where_the_noise_is_strong(struct kunit *test)
{
	struct fixture *f = test->priv;
	struct tutti_link *a = add(f, 0, 1, 6), *b = add(f, 1, 1, 6);
	struct tutti_predicted_user users[] = { { &a->csi, 1 }, { &b->csi, 1 } };
	s16 sinr_db[2 * TUTTI_CSI_TONES];

	b->csi.v[1][0][0] = (struct tutti_complex) { HALF, HALF };
	b->csi.v[1][0][1] = (struct tutti_complex) { HALF, -HALF };
	memcpy(b->csi.v[2], a->csi.v[2], sizeof(b->csi.v[2]));

	tutti_predict(users, 2, true, TUTTI_FINE, sinr_db);
	EXPECT_NEAR(test, sinr_db[0], TUTTI_CDB(299), TUTTI_CDB(5));
	EXPECT_NEAR(test, sinr_db[1], TUTTI_CDB(123), TUTTI_CDB(5));
	EXPECT_NEAR(test, sinr_db[2], TUTTI_CDB(-177), TUTTI_CDB(5));
	tutti_predict(users, 2, false, TUTTI_FINE, sinr_db);
	EXPECT_NEAR(test, sinr_db[1], TUTTI_CDB(-2), TUTTI_CDB(5));
	KUNIT_EXPECT_LT(test, sinr_db[2], TUTTI_DB(-20));
}

static void the_baseline_groups_blindly(struct kunit *test)
{
	struct fixture *f = test->priv;
	char error[64];
	int i;

	for (i = 0; i < 6; i++)
		add(f, i < 3 ? 0 : i - 2, 1, 35);
	KUNIT_EXPECT_EQ(test, chosen(f), 0x39);
	KUNIT_ASSERT_EQ(test, tutti_setting_parse(&f->settings, "policy", "baseline", error,
						  sizeof(error)), 0);
	KUNIT_EXPECT_EQ(test, chosen(f), 0xf);
}

/* By their own measures the two gain between them, but the total would fall. */
static void a_fast_station_does_not_pay_for_a_slow_one(struct kunit *test)
{
	struct fixture *f = test->priv;
	struct tutti_link *fast = add(f, 0, 1, 35);

	add(f, 1, 1, 35)->caps.mcs[0] = BIT(0);
	KUNIT_EXPECT_EQ(test, chosen(f), 0x3);
	fast->rc.modes[TUTTI_RC_GROUP(2)].offset = -TUTTI_DB(23) * 256;
	KUNIT_EXPECT_EQ(test, chosen(f), 0x1);
}

static void ppdus_are_as_long_as_their_members_and_reports_allow(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->round.member_us = 2000;
	add(f, 0, 1, 35);
	chosen(f);
	KUNIT_EXPECT_EQ(test, f->group.max_us, 2000);
	add(f, 1, 1, 35);
	chosen(f);
	KUNIT_EXPECT_EQ(test, f->group.max_us, 4000);
	add(f, 2, 1, 35)->sounding.interval_us = 3000;
	KUNIT_EXPECT_EQ(test, chosen(f), 0x7);
	KUNIT_EXPECT_EQ(test, f->group.max_us, 3000);
}

static void four_orthogonal_stations_go_together(struct kunit *test)
{
	struct fixture *f = test->priv;
	int i;

	for (i = 0; i < ANTENNAS; i++)
		add(f, i, 1, 35);
	KUNIT_EXPECT_EQ(test, chosen(f), 0xf);
	KUNIT_EXPECT_EQ(test, f->group.members[3].rate.mcs, 9);
	KUNIT_EXPECT_NE(test, f->group.group_id, 0);

	f->settings.max_users = 2;
	KUNIT_EXPECT_EQ(test, hweight32(chosen(f)), 2);
}

static void stations_on_one_beam_are_kept_apart(struct kunit *test)
{
	struct fixture *f = test->priv;

	add(f, 0, 1, 35);
	add(f, 0, 1, 35);
	KUNIT_EXPECT_EQ(test, chosen(f), 0x1);
	add(f, 2, 1, 35);
	KUNIT_EXPECT_EQ(test, chosen(f), 0x5);

	tutti_policy_decide(&f->round, true, &f->group);
	KUNIT_EXPECT_EQ(test, f->group.n_members, 3);
}

static void spare_antennas_give_second_streams(struct kunit *test)
{
	struct fixture *f = test->priv;

	add(f, 0, 2, 35);
	add(f, 2, 2, 35);
	KUNIT_EXPECT_EQ(test, chosen(f), 0x3);
	KUNIT_EXPECT_EQ(test, f->group.members[0].rate.nss, 2);
	KUNIT_EXPECT_EQ(test, f->group.members[1].rate.nss, 2);
}

static void a_few_octets_are_not_worth_a_share_of_the_power(struct kunit *test)
{
	struct fixture *f = test->priv;

	add(f, 0, 1, 20);
	add(f, 1, 1, 20);
	KUNIT_EXPECT_EQ(test, chosen(f), 0x3);
	f->round.candidates[1].backlog = 100;
	KUNIT_EXPECT_EQ(test, chosen(f), 0x1);
}

static void fast_channels_go_single_user(struct kunit *test)
{
	struct fixture *f = test->priv;

	add(f, 0, 1, 35)->sounding.drift = 300000;
	add(f, 1, 1, 35)->sounding.drift = 300000;
	KUNIT_EXPECT_EQ(test, chosen(f), 0x1);
}

static void a_fixed_rate_is_kept(struct kunit *test)
{
	struct fixture *f = test->priv;

	add(f, 0, 2, 35);
	add(f, 2, 1, 35);
	f->settings.rate = 2 << 8 | 3;
	KUNIT_EXPECT_EQ(test, chosen(f), 0x3);
	KUNIT_EXPECT_EQ(test, f->group.members[0].rate.nss, 2);
	KUNIT_EXPECT_EQ(test, f->group.members[0].rate.mcs, 3);
	KUNIT_EXPECT_EQ(test, f->group.members[1].rate.nss, 1);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(prediction_agrees_with_theory),
	KUNIT_CASE(regularising_helps_where_the_noise_is_strong),
	KUNIT_CASE(the_baseline_groups_blindly),
	KUNIT_CASE(a_fast_station_does_not_pay_for_a_slow_one),
	KUNIT_CASE(ppdus_are_as_long_as_their_members_and_reports_allow),
	KUNIT_CASE(four_orthogonal_stations_go_together),
	KUNIT_CASE(stations_on_one_beam_are_kept_apart),
	KUNIT_CASE(spare_antennas_give_second_streams),
	KUNIT_CASE(a_few_octets_are_not_worth_a_share_of_the_power),
	KUNIT_CASE(fast_channels_go_single_user),
	KUNIT_CASE(a_fixed_rate_is_kept),
	{}
};

static struct kunit_suite group_suite = {
	.name = "tutti-group",
	.init = fixture_init,
	.test_cases = cases,
};

kunit_test_suite(group_suite);
