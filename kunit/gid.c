// SPDX-License-Identifier: GPL-2.0-or-later
#include "drivers/tutti/mu/gid.h"
#include "helpers.h"

#define STATIONS	32

static void nearly_any_four_stations_share_a_group(struct kunit *test)
{
	struct tutti_gid *gids = kunit_kcalloc(test, STATIONS, sizeof(*gids), GFP_KERNEL);
	int a, b, c, d, sets = 0, found = 0;

	for (a = 0; a < STATIONS; a++)
		tutti_gid_init(&gids[a], a);

	for (a = 0; a < STATIONS; a++) {
		for (b = 0; b < a; b++) {
			for (c = 0; c < b; c++) {
				for (d = 0; d < c; d++, sets++) {
					const struct tutti_gid *four[] = {
						&gids[a], &gids[b], &gids[c], &gids[d],
					};
					unsigned int id = tutti_gid_find(four, 4), taken = 0, i;

					for (i = 0; i < 4; i++)
						taken |= BIT(tutti_gid_position(four[i], id));
					found += id && id <= TUTTI_GID_LAST && taken == 0xf;
				}
			}
		}
	}
	KUNIT_EXPECT_GE(test, found * 1000 / sets, 995);
}

static void stations_with_the_same_positions_share_none(struct kunit *test)
{
	struct tutti_gid a, b;
	const struct tutti_gid *both[] = { &a, &b };

	tutti_gid_init(&a, 7);
	a.state = TUTTI_GID_ACKED;
	b = a;
	KUNIT_EXPECT_EQ(test, tutti_gid_find(both, 2), 0);

	tutti_gid_move(&b, 40, tutti_gid_position(&b, 40));
	KUNIT_EXPECT_EQ(test, b.state, TUTTI_GID_ACKED);
	tutti_gid_move(&b, 40, tutti_gid_position(&b, 40) ^ 2);
	KUNIT_EXPECT_EQ(test, tutti_gid_find(both, 2), 40);
	KUNIT_EXPECT_EQ(test, b.state, TUTTI_GID_UNTOLD);
}

static void the_frames_arrays(struct kunit *test)
{
	static const u8 members[] = { 0xfe, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x7f };
	static const u8 places[TUTTI_GID_POSITIONS_LEN] = { [0] = 0x0c, [1] = 0x02, [15] = 0x10 };
	u8 membership[TUTTI_GID_MEMBERSHIP_LEN], positions[TUTTI_GID_POSITIONS_LEN];
	struct tutti_gid gid = {};

	tutti_gid_move(&gid, 1, 3);
	tutti_gid_move(&gid, 4, 2);
	tutti_gid_move(&gid, 62, 1);
	tutti_gid_write(&gid, membership, positions);
	KUNIT_EXPECT_MEMEQ(test, membership, members, sizeof(members));
	KUNIT_EXPECT_MEMEQ(test, positions, places, sizeof(places));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(nearly_any_four_stations_share_a_group),
	KUNIT_CASE(stations_with_the_same_positions_share_none),
	KUNIT_CASE(the_frames_arrays),
	{}
};

static struct kunit_suite gid_suite = { .name = "tutti-gid", .test_cases = cases };
kunit_test_suite(gid_suite);
