// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Fitting decisions to groups of eight.
 */
#include <linux/prandom.h>

#include "drivers/tutti/mu/policy.h"
#include "helpers.h"

#define NOW_US	1000000

struct fixture {
	struct tutti_settings settings;
	struct tutti_wide_table table;
	struct tutti_link links[TUTTI_MAX_CANDIDATES];
	struct tutti_round round;
	struct tutti_group group;
	struct tutti_group other;
	struct tutti_wish wish;
};

static int fixture_init(struct kunit *test)
{
	struct fixture *f = kunit_kzalloc(test, sizeof(*f), GFP_KERNEL);
	struct tutti_caps caps = {
		TUTTI_VHT, TUTTI_80MHZ, .ldpc = true, .nss = 1, .mcs = { 0x3ff },
		.extensions = TUTTI_EXT_STREAM_CODE,
	};
	unsigned int i;

	if (!f)
		return -ENOMEM;
	f->settings = tutti_default_settings;
	f->settings.stream_code = TUTTI_FAMILY_RANK;
	f->round = (struct tutti_round) { &f->settings, NOW_US, TUTTI_MAX_PPDU_US,
					  TUTTI_MAX_PPDU_US };
	for (i = 0; i < TUTTI_MAX_CANDIDATES; i++)
		orthogonal_station(&f->round, &f->links[i], caps)->wide.aid = i + 1;
	test->priv = f;
	return 0;
}

/* Candidate n gets seat n, turned by so many. */
static void make_group(struct fixture *f, unsigned int id, unsigned int turn)
{
	enum tutti_stream_code code = tutti_settings_code(&f->settings);
	unsigned int i;

	f->table.groups[id] = (struct tutti_wide_group) { .code = code, .aci_mask = 0xf };
	for (i = 0; i < TUTTI_MAX_CANDIDATES; i++) {
		struct tutti_wide_link *link = &f->links[i].wide;

		tutti_wide_leave(link, id);
		tutti_wide_enter(&f->table, link, id, tutti_wide_seat(code, i + turn));
		link->sent = BIT_ULL(id);
		tutti_wide_told(link, true);
	}
}

static bool decide(struct fixture *f)
{
	f->round.wide_groups = tutti_wide_usable(&f->table, &f->settings, 0);
	tutti_policy_decide(&f->round, false, &f->group);
	return tutti_policy_seat(&f->round, false, &f->group, &f->wish);
}

static void eight_go_together_once_they_know_their_group(struct kunit *test)
{
	struct fixture *f = test->priv;

	KUNIT_EXPECT_TRUE(test, decide(f));
	KUNIT_EXPECT_EQ(test, f->group.n_members, 1);
	KUNIT_EXPECT_EQ(test, f->wish.n_members, 8);
	KUNIT_EXPECT_TRUE(test, f->wish.urgent);

	make_group(f, 7, 3);
	KUNIT_EXPECT_FALSE(test, decide(f));
	KUNIT_EXPECT_EQ(test, f->group.n_members, 8);
	KUNIT_EXPECT_EQ(test, f->group.group_id, 7);
	KUNIT_EXPECT_EQ(test, f->group.members[0].position, 3);

	f->links[5].wide.known = 0;
	decide(f);
	KUNIT_EXPECT_EQ(test, f->group.n_members, 7);
	f->settings.max_users = 4;
	decide(f);
	KUNIT_EXPECT_EQ(test, f->group.n_members, 4);
}

static void an_ack_counts_only_for_what_was_sent(struct kunit *test)
{
	struct fixture *f = test->priv;
	struct tutti_wide_link *link = &f->links[0].wide;

	tutti_wide_enter(&f->table, link, 1, 0);
	tutti_wide_enter(&f->table, link, 2, 0);
	link->sent = link->member;
	tutti_wide_leave(link, 2);
	tutti_wide_enter(&f->table, link, 2, 5);
	tutti_wide_told(link, true);
	KUNIT_EXPECT_EQ(test, link->known, BIT_ULL(1));
}

static void aids_that_agree_never_go_together(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->settings.positions = true;
	f->links[7].wide.aid = 9;
	decide(f);
	KUNIT_EXPECT_EQ(test, f->group.n_members, 7);
	KUNIT_EXPECT_EQ(test, f->group.group_id, TUTTI_WIDE_AID_GROUP(TUTTI_CODE_RANK));
	KUNIT_EXPECT_EQ(test, f->group.members[0].position, 1);
}

static void a_group_keeps_to_its_code_and_category(struct kunit *test)
{
	struct fixture *f = test->priv;

	make_group(f, 1, 0);
	make_group(f, 2, 0);
	f->table.groups[2].aci_mask = BIT(3);
	KUNIT_EXPECT_EQ(test, tutti_wide_usable(&f->table, &f->settings, 0), BIT_ULL(1));
	f->settings.group_ac = true;
	KUNIT_EXPECT_EQ(test, tutti_wide_usable(&f->table, &f->settings, 3), BIT_ULL(2));
	f->settings.stream_code = TUTTI_FAMILY_FIXED;
	KUNIT_EXPECT_EQ(test, tutti_wide_usable(&f->table, &f->settings, 3), 0);
}

static void random_wish(struct rnd_state *rng, struct tutti_group *group)
{
	unsigned int i, left = TUTTI_MAX_STREAMS;

	*group = (struct tutti_group) {};
	for (i = 0; i < TUTTI_MAX_CANDIDATES && left; i++) {
		unsigned int nss = prandom_u32_state(rng) % 5 ?: !i;

		if (!nss)
			continue;
		group->members[group->n_members].candidate = i;
		group->members[group->n_members++].rate.nss = min(nss, left);
		left -= min(nss, left);
	}
}

static void whatever_is_chosen_can_be_expressed(struct kunit *test)
{
	struct fixture *f = test->priv;
	unsigned int n, i, sent = 0;
	struct rnd_state rng;

	prandom_seed_state(&rng, 7);
	for (n = 0; n < 600; n++) {
		const struct tutti_group *group = &f->group;
		u8 nsts[TUTTI_POSITIONS] = {};

		f->settings.stream_code = TUTTI_FAMILY_FIXED + n % 5;
		f->settings.stream_order = n / 5 % 2;
		f->settings.unary_form = n / 5 % 5;
		make_group(f, 1 + n % 20, prandom_u32_state(&rng) % 3);
		f->round.wide_groups = tutti_wide_usable(&f->table, &f->settings, 0);
		random_wish(&rng, &f->group);
		if (!tutti_wide_place(&f->round, &f->group)) {
			if (!tutti_wide_substitute(&f->round, &f->group, &f->other))
				continue;
			group = &f->other;
		}

		KUNIT_ASSERT_EQ(test, group->members[0].candidate, 0);
		for (i = 0; i < group->n_members; i++) {
			const struct tutti_member *member = &group->members[i];
			const u8 *positions = f->links[member->candidate].wide.positions;

			KUNIT_ASSERT_EQ(test, member->position, positions[group->group_id]);
			nsts[member->position] += member->rate.nss;
		}
		KUNIT_ASSERT_TRUE(test, tutti_code_expresses(f->table.groups[group->group_id].code,
							     nsts));
		sent++;
	}
	KUNIT_EXPECT_GT(test, sent, 500);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(eight_go_together_once_they_know_their_group),
	KUNIT_CASE(an_ack_counts_only_for_what_was_sent),
	KUNIT_CASE(aids_that_agree_never_go_together),
	KUNIT_CASE(a_group_keeps_to_its_code_and_category),
	KUNIT_CASE(whatever_is_chosen_can_be_expressed),
	{}
};

static struct kunit_suite suite = {
	.name = "tutti-wide", .init = fixture_init, .test_cases = cases,
};

kunit_test_suite(suite);
