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

#define MAX_STEPS		40

/* What up to 56 roundings to 14 bits may add up to. */
#define V_TOLERANCE		0.002

/*
 * A body of the length that its control field implies, plus excess, in a block
 * of just that size. A short pattern is repeated, so that a small input reaches
 * every tone of a long report.
 */
static u8 *draw_body(struct input *input, u32 control, int excess, size_t *len)
{
	u8 head[TUTTI_MIMO_CONTROL_LEN], pattern[256], *body;
	unsigned int period = 1 + draw(input, 1);
	struct tutti_report report = {};

	put_unaligned_le24(control, head);
	tutti_report_parse(&report, head, sizeof(head));
	*len = max((int)(sizeof(head) + report.length) + excess, 0);
	body = malloc(*len);
	draw_bytes(input, pattern, period);
	for (size_t at = sizeof(head); at < *len; at += period)
		memcpy(body + at, pattern, min(period, *len - at));
	memcpy(body, head, min(sizeof(head), *len));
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

		if (report->mu) {
			const struct tones *deltas = tones_data(report->width,
								report->grouping + 1);
			int k = feedback_tones(&feedback->format)->k[tone];

			snr_db += tutti_report_delta_snr_db(report, tones_nearest(deltas, k), c);
		}
		assert(snr_db == feedback->snr_db[tone][c]);
	}
}

/* Coverage does not lead a fuzzer to the lengths on either side of the right one. */
static void check_neighbours(const u8 *body, size_t len)
{
	u8 *longer = memcpy(zalloc(len + 1), body, len);
	struct tutti_report report = {};

	assert(tutti_report_parse(&report, longer, len - 1) &&
	       !feedback_decode(false, longer, len - 1));
	assert(tutti_report_parse(&report, longer, len + 1) &&
	       !feedback_decode(false, longer, len + 1));
	free(longer);
}

/* Were the two to differ, the card would steer by a report that the driver lacks. */
static void compare_readers(struct input *input)
{
	u32 control = draw(input, TUTTI_MIMO_CONTROL_LEN);
	int excess = draw(input, 1) & 1 ? (s8)draw(input, 1) : 0;
	struct tutti_report report = {};
	struct tutti_csi csi = {};
	size_t len;
	u8 *body = draw_body(input, control, excess, &len);
	struct feedback *feedback = feedback_decode(false, body, len);

	assert(!tutti_report_parse(&report, body, len) == !!feedback);
	if (feedback) {
		check_neighbours(body, len);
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
	u32 control = (get_unaligned_le24(whole) & ~CONTROL_SEGMENT) |
		      FIELD_PREP(CONTROL_SEGMENT, !i << 3 | (DIV_ROUND_UP(length, cut) - 1 - i));
	u8 *body = zalloc(TUTTI_MIMO_CONTROL_LEN + len);
	int err;

	put_unaligned_le24(control, body);
	memcpy(body + TUTTI_MIMO_CONTROL_LEN, whole + TUTTI_MIMO_CONTROL_LEN + i * cut,
	       min(len, right));
	err = tutti_report_assemble(report, segments, body, TUTTI_MIMO_CONTROL_LEN + len);
	free(body);
	return err;
}

/* Two reports' segments in any order: one is complete just when all of it came in a row. */
static void assemble_two(struct input *input, struct tutti_segments *segments)
{
	u32 control = (draw(input, 3) & ~CONTROL_SEGMENT) | CONTROL_ONLY_SEGMENT;
	unsigned int have = 0, current = 0, n;
	struct tutti_report report = {};
	size_t len, length, cut;
	u8 *whole[2] = {
		draw_body(input, control, 0, &len),
		draw_body(input, control ^ CONTROL_TOKEN, 0, &len),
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
		assert(!memcmp(report.data, whole[which] + TUTTI_MIMO_CONTROL_LEN, length));
		have = 0;
	}
out:
	free(whole[0]);
	free(whole[1]);
}

/* Any frames at all: a report that comes of them has no octet that they did not bring. */
static void assemble_anything(struct input *input, struct tutti_segments *segments)
{
	u32 shape = draw(input, 3) & ~CONTROL_SEGMENT;
	struct tutti_report report = {};

	for (int steps = 0; steps < MAX_STEPS && input->left; steps++) {
		u32 control = shape ^ draw(input, 1) << 11;
		size_t len = draw(input, 2) % (TUTTI_MAX_REPORT_LEN + 8);
		u8 *body = memset(malloc(len), 0xff, len);

		if (len >= TUTTI_MIMO_CONTROL_LEN)
			put_unaligned_le24(control, body);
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

static bool hear_report(struct input *input, struct tutti_link *link, u32 mask, u32 common,
			u64 now_us)
{
	u32 control = (draw(input, 2) & ~mask) | common;
	struct tutti_report report = {};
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
			  u32 shape, bool alone)
{
	u32 mask = CONTROL_SHAPE | CONTROL_SEGMENT | (alone ? 0 : CONTROL_MU);
	u32 common = (shape & CONTROL_SHAPE) | CONTROL_ONLY_SEGMENT | (alone ? 0 : CONTROL_MU);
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
		.format = TUTTI_VHT,
		.width = link->csi.width,
		.sgi = options & BIT(1) ? 0xf : 0,
		.ldpc = options & BIT(2),
		.nss = 1 + (options >> 3) % TUTTI_MAX_STREAMS,
	};
	for (unsigned int i = 0; i < link->caps.nss; i++)
		link->caps.mcs[i] = GENMASK(TUTTI_VHT_MAX_MCS - (options >> 6) % 3, 0);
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

	assert(group->n_members >= 1 && group->n_members <= round->settings->max_users);
	assert(group->members[0].candidate == 0);
	assert(group->steered || group->n_members == 1);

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
		if (group->n_members > 1)
			positions |= BIT(tutti_gid_position(&link->gid, group->group_id));
	}
	assert(hweight32(candidates) == (int)group->n_members);
	assert(group->n_members == 1 || hweight32(positions) == (int)group->n_members);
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
	settings.max_users = TUTTI_VHT_MAX_USERS - (options >> 1) % TUTTI_VHT_MAX_USERS;
	if (options & BIT(3)) {
		settings.rate = (1 + draw_below(input, TUTTI_MAX_STREAMS)) << 8;
		settings.rate |= draw_below(input, TUTTI_VHT_MAX_MCS + 1);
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
