// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An AP's calls and their stations' lines, joined by an air that loses what it is told to.
 */
#include <linux/prandom.h>

#include "drivers/tutti/mu/calls.h"
#include "drivers/tutti/mu/line.h"
#include "helpers.h"

#define CALLS		16
#define VOICE		216
#define NOISE		71

struct caller {
	struct tutti_call *call;
	struct tutti_line line;
	int sinr_db;
	bool talking;
	/* For so many slots it hears none, or the AP does not hear it. */
	unsigned int deaf;
	unsigned int mute;
	bool served;
};

struct fixture {
	struct kunit *test;
	struct tutti_settings settings;
	struct tutti_calls calls;
	struct caller callers[CALLS];
	unsigned int n;
	unsigned int room;
	unsigned int units;
	unsigned int astray;
};

static int fixture_init(struct kunit *test)
{
	struct fixture *f = kunit_kzalloc(test, sizeof(*f), GFP_KERNEL);

	if (!f)
		return -ENOMEM;
	f->test = test;
	f->settings = tutti_default_settings;
	f->room = TUTTI_VOICE_UNITS;
	test->priv = f;
	return 0;
}

static void dial(struct fixture *f, unsigned int n, int sinr_db)
{
	for (; n--; f->n++) {
		struct caller *caller = &f->callers[f->n];

		caller->sinr_db = TUTTI_DB(sinr_db);
		caller->call = tutti_call_open(&f->calls, &f->settings, f->n + 1, caller->sinr_db);
		caller->talking = true;
	}
}

static bool same(const struct tutti_circuit *a, const struct tutti_circuit *b)
{
	return a->id == b->id && a->units == b->units && a->mcs == b->mcs;
}

static void receive(struct fixture *f, struct caller *caller)
{
	const struct tutti_circuit *now = &caller->call->now;
	struct tutti_assignment assignment;
	struct tutti_packet packet;
	struct tutti_status status;

	if (tutti_call_packet(&f->calls, caller->call, &packet)) {
		caller->served = same(now, &caller->line.now) || same(now, &caller->line.next);
		f->astray += !caller->served;
		if (caller->served)
			tutti_line_packet(&caller->line, now->id, &packet);
		caller->served &= !tutti_circuit_is_shared(now);
	}
	if (tutti_call_assignment(caller->call, &assignment))
		tutti_line_assigned(&caller->line, &assignment);
	if (tutti_line_slot(&caller->line, false, caller->sinr_db, &status) && !caller->mute)
		tutti_call_status(caller->call, &status);
}

static void check_overlaps(struct fixture *f)
{
	DECLARE_BITMAP(used, TUTTI_VOICE_UNITS) = {};
	struct tutti_packet packet;
	unsigned int i, sum = 0;

	f->units = 0;
	for (i = 0; i < f->n; i++) {
		const struct tutti_call *call = f->callers[i].call;

		if (!tutti_call_packet(&f->calls, call, &packet))
			continue;
		KUNIT_ASSERT_LE(f->test, call->now.id + call->now.units, f->room);
		bitmap_set(used, call->now.id, call->now.units);
		sum += call->now.units;
		f->units = max_t(u32, f->units, call->now.id + call->now.units);
	}
	KUNIT_ASSERT_EQ(f->test, bitmap_weight(used, TUTTI_VOICE_UNITS), sum);
}

static void run(struct fixture *f, unsigned int slots)
{
	struct caller *caller;

	while (slots--) {
		for (caller = f->callers; caller < f->callers + f->n; caller++)
			if (caller->talking || f->calls.slot % 8 == 0)
				tutti_call_frame(caller->call, caller->talking ? VOICE : NOISE);
		tutti_calls_advance(&f->calls, &f->settings, f->room);
		check_overlaps(f);
		for (caller = f->callers; caller < f->callers + f->n; caller++) {
			caller->served = false;
			if (!caller->deaf && caller->call->user)
				receive(f, caller);
			caller->deaf -= !!caller->deaf;
			caller->mute -= !!caller->mute;
		}
	}
}

static unsigned int served(const struct fixture *f)
{
	unsigned int i, n = 0;

	for (i = 0; i < f->n; i++)
		n += f->callers[i].served;
	return n;
}

static void only_a_steady_flow_is_a_call(struct kunit *test)
{
	struct tutti_flow flow = {};
	u64 us;

	for (us = 1000000; us < 1010000; us += 100)
		KUNIT_EXPECT_FALSE(test, tutti_flow_is_call(&flow, us));
	for (us = 2000000; us < 3000000; us += 160000)
		KUNIT_EXPECT_FALSE(test, tutti_flow_is_call(&flow, us));
	KUNIT_EXPECT_FALSE(test, tutti_flow_is_call(&flow, 4000000));
	KUNIT_EXPECT_FALSE(test, tutti_flow_is_call(&flow, 4020000));
	KUNIT_EXPECT_TRUE(test, tutti_flow_is_call(&flow, 4040000));
}

static void silence_shortens_the_slot(struct kunit *test)
{
	struct fixture *f = test->priv;
	unsigned int i;

	dial(f, CALLS, 21);
	run(f, 2);
	KUNIT_EXPECT_EQ(test, served(f), CALLS);
	/* 223 octets at MCS 7. */
	KUNIT_EXPECT_EQ(test, f->units, TUTTI_SHARED_END + CALLS * 12);

	for (i = 0; i < CALLS; i += 2)
		f->callers[i].talking = false;
	run(f, 20);
	KUNIT_EXPECT_EQ(test, served(f), CALLS / 2);
	KUNIT_EXPECT_EQ(test, f->units, TUTTI_SHARED_END + CALLS / 2 * 12);

	for (i = 0; i < CALLS; i++)
		f->callers[i].talking = true;
	run(f, 9);
	KUNIT_EXPECT_EQ(test, served(f), CALLS);
	KUNIT_EXPECT_EQ(test, f->astray, 0);
}

static void a_change_counts_only_once_acknowledged(struct kunit *test)
{
	struct fixture *f = test->priv;
	struct caller *caller = &f->callers[1];
	unsigned int old;

	dial(f, 2, 21);
	run(f, 2);
	old = caller->call->now.id;
	f->callers[0].talking = false;
	while (!caller->call->next.units && f->calls.slot < 20) {
		caller->mute = 4;
		run(f, 1);
	}
	run(f, 3);
	KUNIT_EXPECT_EQ(test, caller->call->now.id, old);
	KUNIT_EXPECT_TRUE(test, caller->served);
	run(f, 2);
	KUNIT_EXPECT_EQ(test, caller->call->now.id, TUTTI_SHARED_END);
	KUNIT_EXPECT_TRUE(test, caller->served);
}

static void a_lost_change_is_recovered_within_five_slots(struct kunit *test)
{
	struct fixture *f = test->priv;
	struct caller *caller = &f->callers[0];

	dial(f, 1, 21);
	run(f, 2);
	caller->talking = false;
	run(f, 5);
	caller->talking = true;
	while (!caller->call->next.units && f->calls.slot < 30) {
		caller->deaf = 1;
		run(f, 1);
	}
	KUNIT_ASSERT_EQ(test, caller->call->type, TUTTI_PACKET_ACTIVE_AGAIN);
	run(f, 2);
	KUNIT_EXPECT_TRUE(test, caller->served);

	/* As if it had acknowledged a change, and then listened elsewhere. */
	caller->line.now.id += 100;
	run(f, 3);
	KUNIT_EXPECT_FALSE(test, caller->served);
	run(f, 2);
	KUNIT_EXPECT_TRUE(test, caller->served);
}

static void no_loss_sends_a_packet_astray(struct kunit *test)
{
	struct fixture *f = test->priv;
	struct rnd_state rng;
	unsigned int slot, i;

	prandom_seed_state(&rng, 8);
	dial(f, CALLS, 18);
	for (slot = 0; slot < 1500; slot++) {
		for (i = 0; i < CALLS; i++) {
			struct caller *caller = &f->callers[i];

			caller->talking ^= slot > 5 && prandom_u32_state(&rng) % 40 == 0;
			caller->deaf = prandom_u32_state(&rng) % 6 == 0;
			caller->mute = prandom_u32_state(&rng) % 6 == 0;
			if (prandom_u32_state(&rng) % 200 == 0)
				caller->sinr_db = TUTTI_DB(10 + prandom_u32_state(&rng) % 15);
		}
		run(f, 1);
	}
	KUNIT_EXPECT_EQ(test, f->astray, 0);

	for (i = 0; i < CALLS; i++)
		f->callers[i].talking = true;
	run(f, 12);
	KUNIT_EXPECT_EQ(test, served(f), CALLS);
}

static void calls_without_a_circuit_wait_for_one(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->room = TUTTI_SHARED_END + 2 * 12;
	dial(f, 3, 21);
	run(f, 3);
	KUNIT_EXPECT_EQ(test, served(f), 2);
	KUNIT_EXPECT_FALSE(test, tutti_call_holds(f->callers[2].call));
	f->callers[0].talking = false;
	run(f, 6);
	KUNIT_EXPECT_TRUE(test, f->callers[2].served);

	f->settings.max_circuits = 3;
	KUNIT_EXPECT_NULL(test, tutti_call_open(&f->calls, &f->settings, 9, 0));
}

static void a_call_ends_with_its_flow_or_its_station(struct kunit *test)
{
	struct fixture *f = test->priv;
	unsigned int i;

	dial(f, 1, 21);
	f->callers[0].mute = 100;
	run(f, 30);
	KUNIT_EXPECT_EQ(test, f->calls.end, 0);
	KUNIT_EXPECT_EQ(test, f->callers[0].line.units, 0);

	dial(f, 1, 21);
	tutti_call_frame(f->callers[1].call, VOICE);
	for (i = 0; i < 200 && (!i || f->calls.end); i++) {
		tutti_calls_advance(&f->calls, &f->settings, f->room);
		receive(f, &f->callers[1]);
	}
	EXPECT_NEAR(test, i, 104, 1);
	KUNIT_EXPECT_EQ(test, f->callers[1].line.units, 0);
}

static void a_weak_station_gets_gain_and_a_lower_mcs(struct kunit *test)
{
	struct fixture *f = test->priv;
	const struct tutti_call *strong, *weak;

	dial(f, CALLS - 1, 22);
	dial(f, 1, 7);
	run(f, 10);
	strong = f->callers[0].call;
	weak = f->callers[CALLS - 1].call;
	/* 7 dB, and 6 of gain, less the margin and the 1.3 dB that this costs all. */
	KUNIT_EXPECT_EQ(test, weak->mcs, 3);
	KUNIT_EXPECT_GE(test, strong->mcs, 6);
	KUNIT_EXPECT_GE(test, tutti_level_gain_db(&f->settings, &weak->level, weak->mcs) -
			tutti_level_gain_db(&f->settings, &strong->level, strong->mcs),
			TUTTI_DB(4));

	f->settings.circuit_power = false;
	run(f, 10);
	KUNIT_EXPECT_GE(test, weak->mcs, 6);
	KUNIT_EXPECT_EQ(test, tutti_level_gain_db(&f->settings, &weak->level, weak->mcs), 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(only_a_steady_flow_is_a_call),
	KUNIT_CASE(silence_shortens_the_slot),
	KUNIT_CASE(a_change_counts_only_once_acknowledged),
	KUNIT_CASE(a_lost_change_is_recovered_within_five_slots),
	KUNIT_CASE(no_loss_sends_a_packet_astray),
	KUNIT_CASE(calls_without_a_circuit_wait_for_one),
	KUNIT_CASE(a_call_ends_with_its_flow_or_its_station),
	KUNIT_CASE(a_weak_station_gets_gain_and_a_lower_mcs),
	{}
};

static struct kunit_suite suite = {
	.name = "tutti-calls", .init = fixture_init, .test_cases = cases,
};

kunit_test_suite(suite);
