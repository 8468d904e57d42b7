// SPDX-License-Identifier: GPL-2.0-or-later
#include "drivers/tutti/mu/demand.h"
#include "helpers.h"

#define START_US	1000000
#define PERIOD_US	20000

static void send_one(struct tutti_demand *demand, u64 now_us)
{
	tutti_demand_told(demand, now_us, 304, true);
	tutti_demand_received(demand, 290);
}

static void the_size_told_includes_its_own_ppdu(struct kunit *test)
{
	struct tutti_demand demand = {};

	send_one(&demand, START_US);
	KUNIT_EXPECT_EQ(test, demand.queued, 0);
	tutti_demand_told(&demand, START_US, 3000, true);
	tutti_demand_received(&demand, 1000);
	KUNIT_EXPECT_EQ(test, demand.queued, 2000);
}

static void only_the_lately_active_are_polled(struct kunit *test)
{
	struct tutti_demand demand = {};

	tutti_demand_suspect(&demand, START_US);
	KUNIT_EXPECT_FALSE(test, demand.wanted);
	send_one(&demand, START_US);
	tutti_demand_suspect(&demand, START_US + 100);
	KUNIT_EXPECT_FALSE(test, demand.wanted);
	tutti_demand_suspect(&demand, 2 * START_US);
	KUNIT_EXPECT_FALSE(test, demand.wanted);
	tutti_demand_suspect(&demand, START_US + PERIOD_US);
	KUNIT_EXPECT_TRUE(test, demand.wanted);
}

static unsigned int polls_in(struct tutti_demand *demand, u64 *now_us, unsigned int periods,
			     u32 found)
{
	unsigned int polls = 0;

	for (; periods--; *now_us += PERIOD_US) {
		tutti_demand_suspect(demand, *now_us);
		if (demand->wanted) {
			polls++;
			tutti_demand_asking(demand, *now_us);
			tutti_demand_told(demand, *now_us, found, false);
			tutti_demand_polled(demand);
		}
		send_one(demand, *now_us + PERIOD_US / 2);
	}
	return polls;
}

static void polls_that_find_nothing_become_rare(struct kunit *test)
{
	struct tutti_demand demand = {};
	u64 now_us = START_US;

	KUNIT_EXPECT_EQ(test, polls_in(&demand, &now_us, 101, 304), 100);
	KUNIT_EXPECT_LE(test, polls_in(&demand, &now_us, 160, 0), 14);
	KUNIT_EXPECT_GE(test, polls_in(&demand, &now_us, 160, 304), 120);
}

static void a_silent_station_is_left_to_contend(struct kunit *test)
{
	struct tutti_demand demand = {};
	unsigned int triggers;

	tutti_demand_told(&demand, START_US, 100000, false);
	for (triggers = 0; demand.queued && triggers < 10; triggers++) {
		tutti_demand_asking(&demand, START_US);
		tutti_demand_triggered(&demand);
	}
	KUNIT_EXPECT_EQ(test, triggers, 3);
}

static void bulk_is_taken_to_go_on_until_denied(struct kunit *test)
{
	struct tutti_demand demand = {};

	tutti_demand_told(&demand, START_US, 100000, true);
	tutti_demand_received(&demand, 100000);
	tutti_demand_triggered(&demand);
	KUNIT_EXPECT_EQ(test, demand.queued, 100000);

	tutti_demand_asking(&demand, START_US);
	tutti_demand_told(&demand, START_US, 0, false);
	tutti_demand_triggered(&demand);
	KUNIT_EXPECT_EQ(test, demand.queued, 0);
}

static void bulk_that_was_contended_for_is_invited_while_it_is_recent(struct kunit *test)
{
	struct tutti_demand demand = {};

	tutti_demand_told(&demand, START_US, 100000, true);
	tutti_demand_received(&demand, 100000);
	tutti_demand_invite(&demand, START_US + 100000);
	KUNIT_EXPECT_EQ(test, demand.queued, 0);
	tutti_demand_invite(&demand, START_US + 5000);
	KUNIT_EXPECT_EQ(test, demand.queued, 100000);

	tutti_demand_told(&demand, START_US, 200, true);
	tutti_demand_received(&demand, 200);
	tutti_demand_invite(&demand, START_US + 5000);
	KUNIT_EXPECT_EQ(test, demand.queued, 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(the_size_told_includes_its_own_ppdu),
	KUNIT_CASE(only_the_lately_active_are_polled),
	KUNIT_CASE(polls_that_find_nothing_become_rare),
	KUNIT_CASE(a_silent_station_is_left_to_contend),
	KUNIT_CASE(bulk_is_taken_to_go_on_until_denied),
	KUNIT_CASE(bulk_that_was_contended_for_is_invited_while_it_is_recent),
	{}
};

static struct kunit_suite suite = { .name = "tutti-demand", .test_cases = cases };
kunit_test_suite(suite);
