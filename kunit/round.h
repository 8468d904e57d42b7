/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The fixture of suites that decide a round: four antennas, and no candidate yet.
 */
#ifndef TUTTI_KUNIT_ROUND_H
#define TUTTI_KUNIT_ROUND_H

#include "drivers/tutti/mu/policy.h"
#include "helpers.h"

#define ANTENNAS	4
#define NOW_US		1000000

struct fixture {
	struct tutti_settings settings;
	struct tutti_link links[TUTTI_MAX_CANDIDATES];
	struct tutti_round round;
	struct tutti_group group;
};

static inline int fixture_init(struct kunit *test)
{
	struct fixture *f = kunit_kzalloc(test, sizeof(*f), GFP_KERNEL);

	if (!f)
		return -ENOMEM;
	f->settings = tutti_default_settings;
	f->round = (struct tutti_round) {
		&f->settings, NOW_US, TUTTI_MAX_PPDU_US, TUTTI_MAX_PPDU_US, .antennas = ANTENNAS,
	};
	test->priv = f;
	return 0;
}

#endif
