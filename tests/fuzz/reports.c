// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Beamforming reports: the driver's reading against the card's, the joining of
 * segments, and all that the driver decides from them.
 */
#include "drivers/tutti/mu/policy.h"
#include "fuzz.h"
#include "phy/feedback.h"

/* The rows and the width, which the stations of a round have in common. */
#define CONTROL_SHAPE		GENMASK(7, 3)
#define CONTROL_MU		BIT(11)
#define CONTROL_SEGMENT		GENMASK(15, 12)
#define CONTROL_ONLY_SEGMENT	BIT(15)
#define CONTROL_TOKEN		GENMASK(23, 18)
/* Beyond either field: it is HE's. */
#define CONTROL_IS_HE		BIT_ULL(63)

/* Among the bits of a drawn shape that CONTROL_SHAPE leaves. */
#define SHAPE_HE		BIT(0)
#define SHAPE_LONG_GI		BIT(1)

#define MAX_STEPS		40

/* What up to 56 roundings to 14 bits may add up to. */
#define V_TOLERANCE		0.002

static size_t control_len(u64 control)
{
	return feedback_control_len(control & CONTROL_IS_HE);
}

static u64 he_whole_width(u64 control)
{
	return CONTROL_IS_HE | FIELD_PREP(HE_CONTROL_RU_END,
					  feedback_last_ru(FIELD_GET(CONTROL_WIDTH, control)));
}

/* Few of all HE fields cover the whole width, so half are made to. */
static u64 draw_control(struct input *input)
{
	unsigned int options = draw(input, 1);
	u64 control = draw(input, TUTTI_MIMO_CONTROL_LEN);

	if (!(options & BIT(0)))
		return control;
	control |= (u64)draw(input, 2) << 24 | CONTROL_IS_HE;
	if (options & BIT(1))
		return control;
	return (control & ~(HE_CONTROL_RU_START | HE_CONTROL_RU_END)) | he_whole_width(control);
}

/*
 * A body of the length that its control field implies, plus excess, in a block
 * of just that size. A short pattern is repeated, so that a small input reaches
 * every tone of a long report.
 */
static u8 *draw_body(struct input *input, u64 control, int excess, size_t *len)
{
	u8 head[TUTTI_HE_MIMO_CONTROL_LEN], pattern[256], *body;
	unsigned int period = 1 + draw(input, 1);
	struct tutti_report report = { .he = control & CONTROL_IS_HE };
	size_t head_len = control_len(control);

	put_unaligned_le(control, head, head_len);
	tutti_report_parse(&report, head, head_len);
	*len = max((int)(head_len + report.length) + excess, 0);
	body = malloc(*len);
	draw_bytes(input, pattern, period);
	for (size_t at = head_len; at < *len; at += period)
		memcpy(body + at, pattern, min(period, *len - at));
	memcpy(body, head, min(head_len, *len));
	return body;
}

static void compare_tone(const struct tutti_report *report, const struct feedback *feedback,
			 unsigned int tone)
{
	struct tutti_complex v[TUTTI_MAX_ANTENNAS];
	u16 angles[TUTTI_MAX_ANGLES];

	tutti_report_angles(report, tone, angles);
	for (unsigned int c = 0; c < report->nc; c++) {
		size_t column = feedback_column(feedback, tone, c);
		double snr_db = tutti_report_snr_qdb(report, c) / 4.0;

		tutti_report_column(report, angles, c, v);
		for (unsigned int row = 0; row < report->nr; row++)
			assert(cabs((v[row].re + I * v[row].im) / TUTTI_V_ONE -
				    feedback->v[column + row]) < V_TOLERANCE);

		if (report->mu && report->he) {
			snr_db += tutti_report_delta_snr_db(report, tone, c);
		} else if (report->mu) {
			const struct tones *deltas = tones_data(report->width,
								report->grouping + 1);
			int k = feedback_tones(&feedback->format)->k[tone];

			snr_db += tutti_report_delta_snr_db(report, tones_nearest(deltas, k), c);
		}
		assert(snr_db == feedback->snr_db[tone][c]);
	}
}

/* Coverage does not lead a fuzzer to the lengths on either side of the right one. */
static void check_neighbours(bool he, const u8 *body, size_t len)
{
	u8 *longer = memcpy(zalloc(len + 1), body, len);
	struct tutti_report report = { .he = he };

	assert(tutti_report_parse(&report, longer, len - 1) &&
	       !feedback_decode(he, longer, len - 1));
	assert(tutti_report_parse(&report, longer, len + 1) &&
	       !feedback_decode(he, longer, len + 1));
	free(longer);
}

/* tutti bf reads these too, but no NDP Announcement of the driver's can ask for them. */
static bool is_unasked(const struct tutti_report *report)
{
	return report->partial ||
	       (report->mu && report->grouping == TUTTI_HE_NG_16 && !report->codebook);
}

/* Were the two to differ, the card would steer by a report that the driver lacks. */
static void compare_readers(struct input *input)
{
	u64 control = draw_control(input);
	int excess = draw(input, 1) & 1 ? (s8)draw(input, 1) : 0;
	struct tutti_report report = { .he = control & CONTROL_IS_HE };
	struct tutti_csi csi = {};
	size_t len;
	u8 *body = draw_body(input, control, excess, &len);
	struct feedback *feedback = feedback_decode(report.he, body, len);

	assert((!tutti_report_parse(&report, body, len) && !is_unasked(&report)) == !!feedback);
	if (feedback) {
		check_neighbours(report.he, body, len);
		assert(report.token == feedback->format.token);
		assert(report.n_tones == feedback_tones(&feedback->format)->n);
		compare_tone(&report, feedback, draw_below(input, report.n_tones));
		compare_tone(&report, feedback, report.n_tones - 1);
		assert(tutti_csi_update(&csi, &report, 0) == -ENODATA);
		assert(tutti_csi_update(&csi, &report, 0) == 0);
	}
	free(feedback);
	free(body);
}

/* Segment i of a whole body, made longer or shorter by excess. */
static int send_segment(struct tutti_report *report, struct tutti_segments *segments,
			const u8 *whole, size_t length, size_t cut, unsigned int i, int excess)
{
	size_t right = min(cut, length - i * cut), len = max((int)right + excess, 0);
	u64 control = (feedback_control(report->he, whole) & ~CONTROL_SEGMENT) |
		      FIELD_PREP(CONTROL_SEGMENT, !i << 3 | (DIV_ROUND_UP(length, cut) - 1 - i));
	size_t head_len = tutti_report_control_len(report);
	u8 *body = zalloc(head_len + len);
	int err;

	put_unaligned_le(control, body, head_len);
	memcpy(body + head_len, whole + head_len + i * cut, min(len, right));
	err = tutti_report_assemble(report, segments, body, head_len + len);
	free(body);
	return err;
}

/* Two reports' segments in any order: one is complete just when all of it came in a row. */
static void assemble_two(struct input *input, struct tutti_segments *segments)
{
	u64 control = (draw_control(input) & ~CONTROL_SEGMENT) | CONTROL_ONLY_SEGMENT;
	unsigned int have = 0, current = 0, n;
	struct tutti_report report = { .he = control & CONTROL_IS_HE };
	size_t len, length, cut;
	u8 *whole[2] = {
		draw_body(input, control, 0, &len),
		draw_body(input, control ^ (report.he ? HE_CONTROL_TOKEN : CONTROL_TOKEN), 0, &len),
	};

	if (tutti_report_parse(&report, whole[0], len))
		goto out;
	length = report.length;
	cut = DIV_ROUND_UP(length, TUTTI_MAX_SEGMENTS);
	cut += draw_below(input, length - cut);
	n = DIV_ROUND_UP(length, cut);

	for (int steps = 0; steps < MAX_STEPS && input->left; steps++) {
		unsigned int step = draw(input, 1), i = step % n, which = step >> 7;
		/* Only one that is not the last shows every other length to be wrong. */
		bool known = which == current && have & (BIT(n - 1) - 1);
		int excess = known && step & BIT(6) ? (s8)draw(input, 1) : 0;
		int err = send_segment(&report, segments, whole[which], length, cut, i, excess);

		if (excess) {
			assert(err == -EMSGSIZE);
			continue;
		}
		have = (which == current ? have : 0) | BIT(i);
		current = which;
		assert(err == (have == BIT(n) - 1 ? 0 : -EINPROGRESS));
		if (err)
			continue;
		assert(report.n_segments == n);
		assert(!memcmp(report.data, whole[which] + control_len(control), length));
		have = 0;
	}
out:
	free(whole[0]);
	free(whole[1]);
}

/* Any frames at all: a report that comes of them has no octet that they did not bring. */
static void assemble_anything(struct input *input, struct tutti_segments *segments)
{
	u64 shape = draw_control(input) & ~CONTROL_SEGMENT;
	struct tutti_report report = {};

	for (int steps = 0; steps < MAX_STEPS && input->left; steps++) {
		u64 control = shape ^ draw(input, 1) << 11;
		size_t len = draw(input, 2) % (TUTTI_MAX_REPORT_LEN + 8);
		u8 *body = memset(malloc(len), 0xff, len);

		/* Now and then a frame of the other format comes between. */
		report.he = !!(control & CONTROL_IS_HE) ^ (len % 16 == 15);
		if (len >= tutti_report_control_len(&report))
			put_unaligned_le(control, body, tutti_report_control_len(&report));
		if (!tutti_report_assemble(&report, segments, body, len)) {
			assert(!memchr(report.data, 0, report.length));
			memset(segments->data, 0, sizeof(segments->data));
		}
		free(body);
	}
}

static void assemble(struct input *input)
{
	struct tutti_segments *segments = zalloc(sizeof(*segments));

	if (draw(input, 1) & 1)
		assemble_two(input, segments);
	else
		assemble_anything(input, segments);
	free(segments);
}

static bool hear_report(struct input *input, struct tutti_link *link, u64 mask, u64 common,
			u64 now_us)
{
	u64 control = (draw(input, 2) & ~mask) | common;
	struct tutti_report report = { .he = control & CONTROL_IS_HE };
	size_t len;
	u8 *body = draw_body(input, control, 0, &len);
	bool valid = !tutti_report_parse(&report, body, len);
	u8 memory = tutti_csi_memory(&link->csi, draw(input, 1) << 4);

	if (valid)
		tutti_sounding_heard(&link->sounding, &link->csi, now_us,
				     tutti_csi_update(&link->csi, &report, memory));
	free(body);
	return valid;
}

static void add_candidate(struct input *input, struct tutti_round *round, struct tutti_link *link,
			  u64 shape, bool alone)
{
	bool he = shape & SHAPE_HE;
	u64 mu = alone ? 0 : he ? FIELD_PREP(HE_CONTROL_TYPE, 1) : CONTROL_MU;
	u64 mask = CONTROL_SHAPE | CONTROL_SEGMENT | mu;
	u64 common = (shape & CONTROL_SHAPE) | CONTROL_ONLY_SEGMENT | mu |
		     (he ? he_whole_width(shape) : 0);
	unsigned int top_mcs = he ? TUTTI_HE_MAX_MCS : TUTTI_VHT_MAX_MCS;
	unsigned int options = draw(input, 1);
	bool heard = false;

	*link = (struct tutti_link) {};
	for (unsigned int n = 1 + (options & 1); n; n--) {
		round->now_us += draw(input, 2);
		heard |= hear_report(input, link, mask, common, round->now_us);
	}
	if (!heard)
		return;

	link->caps = (struct tutti_caps) {
		.format = he ? TUTTI_HE : TUTTI_VHT,
		.width = link->csi.width,
		.sgi = !he && options & BIT(1) ? 0xf : 0,
		.he_gi = he && shape & SHAPE_LONG_GI ? TUTTI_HE_GI_3200 : TUTTI_HE_GI_800,
		.ldpc = he || options & BIT(2),
		.nss = 1 + (options >> 3) % TUTTI_MAX_STREAMS,
	};
	for (unsigned int i = 0; i < link->caps.nss; i++)
		link->caps.mcs[i] = GENMASK(top_mcs - (options >> 6) % 3, 0);
	tutti_rc_init(&link->rc);
	tutti_rc_heard(&link->rc, TUTTI_DB((s8)draw(input, 1)));
	tutti_gid_init(&link->gid, draw_below(input, TUTTI_FW_MAX_PEERS));
	round->candidates[round->n_candidates++] = (struct tutti_candidate) {
		.link = link,
		.backlog = 1 + 16 * draw(input, 2),
		.steerable = true,
	};
}

/* The group must be one that can be sent. */
static void check_group(const struct tutti_round *round, const struct tutti_group *group)
{
	unsigned int streams = 0, candidates = 0, positions = 0;
	bool by_position = group->n_members > 1 && group->members[0].rate.format == TUTTI_VHT;

	assert(group->n_members >= 1 && group->n_members <= round->settings->max_users);
	assert(group->members[0].candidate == 0);
	assert(group->steered || group->ofdma || group->n_members == 1);

	for (unsigned int i = 0; i < group->n_members; i++) {
		const struct tutti_member *member = &group->members[i];
		const struct tutti_link *link;

		assert(member->candidate < round->n_candidates);
		link = round->candidates[member->candidate].link;
		assert(tutti_rate_valid(&member->rate) && member->rate.nss <= link->caps.nss);
		assert(member->rc_mode < TUTTI_RC_MODES);
		streams += member->rate.nss;
		assert(!group->steered ||
		       (member->rate.nss <= link->csi.nc && streams <= link->csi.nr));
		candidates |= BIT(member->candidate);
		if (by_position)
			positions |= BIT(tutti_gid_position(&link->gid, group->group_id));
	}
	assert(hweight32(candidates) == (int)group->n_members);
	assert(!by_position || hweight32(positions) == (int)group->n_members);
}

static void decide(struct input *input)
{
	static struct tutti_link links[TUTTI_MAX_CANDIDATES];
	struct tutti_settings settings = tutti_default_settings;
	struct tutti_round round = {
		.settings = &settings,
		.now_us = USEC_PER_SEC,
		.max_us = TUTTI_MAX_PPDU_US,
	};
	unsigned int stations = 1 + draw_below(input, TUTTI_MAX_CANDIDATES);
	unsigned int shape = draw(input, 1), options = draw(input, 1);
	struct tutti_group group;

	settings.beamforming = !(options & BIT(0));
	settings.max_users = TUTTI_MAX_USERS - draw_below(input, TUTTI_MAX_USERS);
	round.antennas = FIELD_GET(CONTROL_NR, shape) + 1;
	if (options & BIT(3)) {
		settings.rate = (1 + draw_below(input, TUTTI_MAX_STREAMS)) << 8;
		settings.rate |= draw_below(input, TUTTI_HE_MAX_MCS + 1);
	}
	for (unsigned int i = 0; i < stations; i++)
		add_candidate(input, &round, &links[i], shape, stations == 1);
	if (!round.n_candidates)
		return;

	round.now_us += draw(input, 3);
	round.member_us = TUTTI_MAX_PPDU_US >> draw_below(input, 4);
	do {
		settings.policy = draw_below(input, 8);
	} while (!tutti_policy(settings.policy));
	tutti_policy_decide(&round, options & BIT(4), &group);
	check_group(&round, &group);
}

int fuzz_one(const u8 *data, size_t size)
{
	struct input input = { data, size };
	unsigned int part = draw_below(&input, 3);

	if (part == 1)
		decide(&input);
	else if (part == 2)
		assemble(&input);
	else
		compare_readers(&input);
	return 0;
}
