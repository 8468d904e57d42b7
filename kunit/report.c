// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/prandom.h>
#include <linux/unaligned.h>

#include "drivers/tutti/mu/csi.h"
#include "helpers.h"

#define ONLY_SEGMENT	BIT(15)
#define MU_FINE		(BIT(10) | BIT(11))

static u32 control(u8 nr, u8 nc, enum tutti_width width, u32 rest)
{
	return (nc - 1) | (nr - 1) << 3 | width << 6 | rest;
}

/* In a buffer of just its size, so that KASAN sees any read past it. */
static int parse(struct kunit *test, struct tutti_report *report, u32 field, size_t len,
		 struct rnd_state *seed)
{
	u8 *body = kunit_kzalloc(test, len, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, body);
	if (seed)
		prandom_bytes_state(seed, body, len);
	put_unaligned_le24(field, body);
	return tutti_report_parse(report, body, len);
}

/* The lengths of frames from real stations, less header, category, action and FCS. */
static void only_the_exact_length_is_taken(struct kunit *test)
{
	u32 field = control(3, 2, TUTTI_80MHZ, MU_FINE | ONLY_SEGMENT);
	struct tutti_report report;

	KUNIT_EXPECT_EQ(test, parse(test, &report, field, 1531, NULL), 0);
	KUNIT_EXPECT_EQ(test, parse(test, &report, field, 1530, NULL), -EMSGSIZE);
	KUNIT_EXPECT_EQ(test, parse(test, &report, field, 1532, NULL), -EMSGSIZE);
	KUNIT_EXPECT_EQ(test,
			parse(test, &report, control(2, 1, TUTTI_20MHZ, MU_FINE | ONLY_SEGMENT),
			      123, NULL),
			0);
	KUNIT_EXPECT_EQ(test, tutti_report_parse(&report, "ab", 2), -EMSGSIZE);
}

static void impossible_shapes_are_refused(struct kunit *test)
{
	struct tutti_report report;

	KUNIT_EXPECT_EQ(test, parse(test, &report, control(1, 1, 0, ONLY_SEGMENT), 9, NULL),
			-EINVAL);
	KUNIT_EXPECT_EQ(test, parse(test, &report, control(2, 3, 0, ONLY_SEGMENT), 9, NULL),
			-EINVAL);
	KUNIT_EXPECT_EQ(test,
			parse(test, &report, control(2, 1, 0, ONLY_SEGMENT | 3 << 8), 9, NULL),
			-EINVAL);
	KUNIT_EXPECT_EQ(test, parse(test, &report, control(2, 1, 0, 0), 9, NULL), -EINPROGRESS);
}

/* V = (e^(j phi) cos psi, sin psi), with phi = 3 pi / 16 and psi = 5 pi / 16. */
static void a_two_by_one_matrix_by_hand(struct kunit *test)
{
	struct tutti_report report = { .nr = 2, .nc = 1 };
	struct tutti_complex v[2];

	KUNIT_ASSERT_EQ(test, tutti_report_layout(&report), 0);
	tutti_report_column(&report, (const u16 []) { 1, 2 }, 0, v);
	EXPECT_NEAR(test, v[0].re, 7568, 2);
	EXPECT_NEAR(test, v[0].im, 5057, 2);
	EXPECT_NEAR(test, v[1].re, 13623, 2);
	KUNIT_EXPECT_EQ(test, v[1].im, 0);
}

static void expect_orthonormal(struct kunit *test, const struct tutti_csi *csi)
{
	const int one = TUTTI_V_ONE * TUTTI_V_ONE;
	int i, j;
	s32 re, im;

	for (i = 0; i < csi->nc; i++) {
		for (j = 0; j <= i; j++) {
			tutti_csi_product(csi->v[0][i], csi->v[0][j], csi->nr, &re, &im);
			EXPECT_NEAR(test, re, i == j ? one : 0, one / 500);
			EXPECT_NEAR(test, im, 0, one / 500);
		}
	}
}

static void any_angles_give_orthonormal_columns(struct kunit *test)
{
	struct tutti_csi *csi = kunit_kzalloc(test, sizeof(*csi), GFP_KERNEL);
	struct rnd_state seed;
	int i;

	prandom_seed_state(&seed, 2);
	for (i = 0; i < 200; i++) {
		u32 r = prandom_u32_state(&seed);
		struct tutti_report report = {
			.nr = 2 + r % 7,
			.nc = 1 + (r >> 8) % (2 + r % 7),
			.width = r >> 16 & 3,
			.grouping = (r >> 18) % 3,
			.codebook = r >> 30 & 1,
			.mu = r >> 31,
		};
		u32 field = control(report.nr, report.nc, report.width, report.grouping << 8 |
				    report.codebook << 10 | report.mu << 11 | ONLY_SEGMENT);
		u16 angles[TUTTI_MAX_ANGLES];

		KUNIT_ASSERT_EQ(test, tutti_report_layout(&report), 0);
		KUNIT_ASSERT_EQ(test, parse(test, &report, field,
					    TUTTI_MIMO_CONTROL_LEN + report.length, &seed), 0);
		tutti_report_angles(&report, report.n_tones - 1, angles);
		tutti_csi_update(csi, &report);
		expect_orthonormal(test, csi);
		KUNIT_EXPECT_EQ(test, tutti_csi_update(csi, &report), 0);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(only_the_exact_length_is_taken),
	KUNIT_CASE(impossible_shapes_are_refused),
	KUNIT_CASE(a_two_by_one_matrix_by_hand),
	KUNIT_CASE(any_angles_give_orthonormal_columns),
	{}
};

static struct kunit_suite report_suite = { .name = "tutti-report", .test_cases = cases };
kunit_test_suite(report_suite);
