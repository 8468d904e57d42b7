// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/fixp-arith.h>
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
	struct tutti_report report = {};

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
	struct tutti_report report = {};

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
		tutti_csi_update(csi, &report, 0);
		expect_orthonormal(test, csi);
		KUNIT_EXPECT_EQ(test, tutti_csi_update(csi, &report, 0), 0);
	}
}

/* With one row below the first, V shows the sine and the cosine of each angle. */
static void every_angle_has_its_sine(struct kunit *test)
{
	struct tutti_report report = { .nr = 2, .nc = 1, .mu = true, .codebook = 1 };
	struct tutti_complex v[2];
	u16 k;

	KUNIT_ASSERT_EQ(test, tutti_report_layout(&report), 0);
	for (k = 0; k < 512; k++) {
		u32 angle = (2 * k + 1) * 180, turn = 360 * 512;

		tutti_report_column(&report, (const u16 []) { k, 0 }, 0, v);
		EXPECT_NEAR(test, v[0].re, fixp_cos32_rad(angle, turn) >> 17, 3);
		EXPECT_NEAR(test, v[0].im, fixp_sin32_rad(angle, turn) >> 17, 3);
	}
}

/* Three by two at 80 MHz with fine MU feedback, which CUT cuts in three. */
#define LENGTH		1528
#define CUT		600

/* Octets 0 to LENGTH of data are one report, and those from 1 are another. */
struct sender {
	struct tutti_segments segments;
	struct tutti_report report;
	u8 data[LENGTH + CUT];
	u8 token;
};

static struct sender *new_sender(struct kunit *test)
{
	struct sender *sender = kunit_kzalloc(test, sizeof(*sender), GFP_KERNEL);
	struct rnd_state seed;

	KUNIT_ASSERT_NOT_NULL(test, sender);
	prandom_seed_state(&seed, 3);
	prandom_bytes_state(&seed, sender->data, sizeof(sender->data));
	return sender;
}

static int send(struct kunit *test, struct sender *sender, bool first, u8 remaining, u32 offset,
		u32 len)
{
	u32 rest = MU_FINE | remaining << 12 | first << 15 | sender->token << 18;
	u8 *body = kunit_kmalloc(test, TUTTI_MIMO_CONTROL_LEN + len, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, body);
	put_unaligned_le24(control(3, 2, TUTTI_80MHZ, rest), body);
	memcpy(body + TUTTI_MIMO_CONTROL_LEN, sender->data + offset, len);
	return tutti_report_assemble(&sender->report, &sender->segments, body,
				     TUTTI_MIMO_CONTROL_LEN + len);
}

/* Segment i of the report that starts at data[from]. */
static int send_cut(struct kunit *test, struct sender *sender, u32 from, u32 cut, u32 i)
{
	return send(test, sender, !i, DIV_ROUND_UP(LENGTH, cut) - 1 - i, from + i * cut,
		    min(cut, LENGTH - i * cut));
}

/* Digits are segments of the first report, and letters from a of the second. */
static void expect_waiting(struct kunit *test, struct sender *sender, const char *order)
{
	for (; *order; order++)
		KUNIT_EXPECT_EQ_MSG(test, send_cut(test, sender, *order >= 'a', CUT,
						   *order - (*order >= 'a' ? 'a' : '0')),
				    -EINPROGRESS, "at %s", order);
}

static void expect_completed(struct kunit *test, struct sender *sender, u32 from, u32 cut, u32 i)
{
	KUNIT_ASSERT_EQ(test, send_cut(test, sender, from, cut, i), 0);
	KUNIT_EXPECT_EQ(test, sender->report.token, sender->token);
	KUNIT_EXPECT_EQ(test, sender->report.n_segments, DIV_ROUND_UP(LENGTH, cut));
	KUNIT_ASSERT_EQ(test, sender->report.length, LENGTH);
	KUNIT_EXPECT_EQ(test, memcmp(sender->report.data, sender->data + from, LENGTH), 0);
}

static void segments_come_in_any_order(struct kunit *test)
{
	/* From one segment to eight, with a last one of one octet, and one as long as the rest. */
	static const u16 cuts[] = { LENGTH, LENGTH - 1, 764, CUT, 509, 350, 300, 250, 191 };
	struct sender *sender = new_sender(test);
	u8 order[TUTTI_MAX_SEGMENTS];
	struct rnd_state seed;
	u32 round, i, j;

	prandom_seed_state(&seed, 4);
	for (round = 0; round < 20 * ARRAY_SIZE(cuts); round++) {
		u32 cut = cuts[round % ARRAY_SIZE(cuts)], n = DIV_ROUND_UP(LENGTH, cut);

		for (i = 0; i < n; i++) {
			j = prandom_u32_state(&seed) % (i + 1);
			order[i] = i;
			swap(order[i], order[j]);
		}
		for (i = 0; i < n - 1; i++)
			KUNIT_ASSERT_EQ(test, send_cut(test, sender, round, cut, order[i]),
					-EINPROGRESS);
		expect_completed(test, sender, round, cut, order[i]);
	}
}

static void a_repeated_segment_changes_nothing(struct kunit *test)
{
	struct sender *sender = new_sender(test);

	expect_waiting(test, sender, "02020");
	expect_completed(test, sender, 0, CUT, 1);
	expect_waiting(test, sender, "11");
}

static void a_changed_segment_starts_another_report(struct kunit *test)
{
	struct sender *sender = new_sender(test);

	expect_waiting(test, sender, "01ac");
	expect_completed(test, sender, 1, CUT, 1);
}

static void wrong_segments_spoil_nothing(struct kunit *test)
{
	static const struct {
		bool first;
		u8 remaining;
		u32 len;
	} wrong[] = {
		{ false, 1, 0 }, { false, 1, CUT - 1 }, { false, 1, CUT + 1 },
		{ true, 2, CUT + 1 }, { true, 1, LENGTH }, { true, 1, LENGTH + 1 },
		{ false, 0, 0 }, { false, 0, LENGTH - 2 * CUT - 1 }, { false, 0, LENGTH - CUT },
		{ false, 0, LENGTH }, { true, 0, CUT },
		/* Flags that do not go with the length, and a cut into nine. */
		{ true, 1, CUT }, { false, 2, CUT }, { false, 3, CUT }, { false, 7, 190 },
	};
	static const char *const held[] = { "01", "02", "12" };
	struct sender *sender = new_sender(test);
	u32 i, j;

	for (i = 0; i < ARRAY_SIZE(held); i++) {
		expect_waiting(test, sender, held[i]);
		for (j = 0; j < ARRAY_SIZE(wrong); j++)
			KUNIT_EXPECT_EQ_MSG(test, send(test, sender, wrong[j].first,
						       wrong[j].remaining, 7, wrong[j].len),
					    -EMSGSIZE, "case %u after %s", j, held[i]);
		sender->token++;
		KUNIT_EXPECT_EQ(test, send(test, sender, false, 7, 0, 0), -EMSGSIZE);
		sender->token--;
		expect_completed(test, sender, 0, CUT, 2 - i);
	}

	expect_waiting(test, sender, "2");
	KUNIT_EXPECT_EQ(test, send(test, sender, true, 2, 0, CUT + 1), -EMSGSIZE);
	expect_waiting(test, sender, "0");
	expect_completed(test, sender, 0, CUT, 1);
}

static void tokens_are_never_mixed(struct kunit *test)
{
	struct sender *sender = new_sender(test);

	expect_waiting(test, sender, "01");
	sender->token = 1;
	expect_waiting(test, sender, "c");
	sender->token = 0;
	expect_waiting(test, sender, "2");
	sender->token = 1;
	expect_waiting(test, sender, "ab");
	expect_completed(test, sender, 1, CUT, 2);
}

/* Or they would still be there when their token comes round again. */
static void a_whole_report_ends_the_wait_for_segments(struct kunit *test)
{
	struct sender *sender = new_sender(test);

	expect_waiting(test, sender, "12");
	sender->token = 1;
	expect_completed(test, sender, 2, LENGTH, 0);
	sender->token = 0;
	expect_waiting(test, sender, "ab");
	expect_completed(test, sender, 1, CUT, 2);
}

static void the_longest_report_fits(struct kunit *test)
{
	struct tutti_report report = {
		.nr = 8, .nc = 8, .width = TUTTI_160MHZ, .codebook = 1, .mu = true,
	};

	KUNIT_ASSERT_EQ(test, tutti_report_layout(&report), 0);
	KUNIT_EXPECT_EQ(test, report.length, TUTTI_VHT_MAX_REPORT_LEN);
	report.he = true;
	KUNIT_EXPECT_EQ(test, tutti_report_layout(&report), -EINVAL);
	report.grouping = TUTTI_HE_NG_4;
	KUNIT_ASSERT_EQ(test, tutti_report_layout(&report), 0);
	KUNIT_EXPECT_EQ(test, report.length, TUTTI_MAX_REPORT_LEN);
}

static int parse_he(struct tutti_report *report, const char *control, size_t len)
{
	static u8 body[256];

	put_unaligned_le64(bits(control), body);
	report->he = true;
	return tutti_report_parse(report, body, TUTTI_HE_MIMO_CONTROL_LEN + len);
}

static void he_mimo_control(struct kunit *test)
{
	struct tutti_report report;

	/* One SNR, and 32 tones with two angles of 9 bits, two of 7 and an SNR of 4. */
	KUNIT_ASSERT_EQ(test, parse_he(&report, "000 010 10 1 1 10 000 1 0000000 1000100 101001",
				       1 + 32 * 36 / 8), 0);
	KUNIT_EXPECT_TRUE(test, report.he && report.mu && !report.partial);
	KUNIT_EXPECT_EQ(test, report.grouping, TUTTI_HE_NG_16);
	KUNIT_EXPECT_EQ(test, report.n_delta_tones, 32);
	KUNIT_EXPECT_EQ(test, report.token, 37);

	/* The middle unit of 20 MHz has -16 to 16 in fours, less 0, and -2 and 2. */
	KUNIT_ASSERT_EQ(test, parse_he(&report, "000 100 00 0 0 00 000 1 0010000 0010000", 9), 0);
	KUNIT_EXPECT_TRUE(test, report.partial && !report.mu);
	KUNIT_EXPECT_EQ(test, report.n_tones, 10);

	KUNIT_EXPECT_EQ(test, parse_he(&report, "000 100 00 0 0 00 000 1 0010000 1100000", 9),
			-EINVAL);
	KUNIT_EXPECT_EQ(test, parse_he(&report, "000 100 00 0 0 00 000 1 0000000 1001000", 9),
			-EINVAL);
	KUNIT_EXPECT_EQ(test, parse_he(&report, "000 100 00 0 0 01 000 1 0000000 0001000", 9),
			-EOPNOTSUPP);
}

/* The two MIMO Control fields have the same bits. */
static void he_and_vht_segments_are_never_mixed(struct kunit *test)
{
	struct sender *sender = new_sender(test);
	struct tutti_report *report = &sender->report;
	u8 body[32] = { 0x08, 0x90 };

	/* 1 + 52 x 6 / 8 octets in VHT; for the lowest HE unit, 1 + 8 x 6 / 8. */
	KUNIT_EXPECT_EQ(test, tutti_report_assemble(report, &sender->segments, body, 3 + 20),
			-EINPROGRESS);
	report->he = true;
	body[1] = 0;
	KUNIT_EXPECT_EQ(test, tutti_report_assemble(report, &sender->segments, body, 5 + 3),
			-EINPROGRESS);
	body[1] = 0x90;
	KUNIT_EXPECT_EQ(test, tutti_report_assemble(report, &sender->segments, body, 5 + 4), 0);
	KUNIT_EXPECT_EQ(test, report->n_segments, 2);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(only_the_exact_length_is_taken),
	KUNIT_CASE(impossible_shapes_are_refused),
	KUNIT_CASE(a_two_by_one_matrix_by_hand),
	KUNIT_CASE(any_angles_give_orthonormal_columns),
	KUNIT_CASE(every_angle_has_its_sine),
	KUNIT_CASE(segments_come_in_any_order),
	KUNIT_CASE(a_repeated_segment_changes_nothing),
	KUNIT_CASE(a_changed_segment_starts_another_report),
	KUNIT_CASE(wrong_segments_spoil_nothing),
	KUNIT_CASE(tokens_are_never_mixed),
	KUNIT_CASE(a_whole_report_ends_the_wait_for_segments),
	KUNIT_CASE(the_longest_report_fits),
	KUNIT_CASE(he_mimo_control),
	KUNIT_CASE(he_and_vht_segments_are_never_mixed),
	{}
};

static struct kunit_suite report_suite = { .name = "tutti-report", .test_cases = cases };
kunit_test_suite(report_suite);
