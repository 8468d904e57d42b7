// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A station's reports: their detail, their rate and their segments. The
 * driver's parser is the independent reader.
 */
#include "rig.h"

#define SHORT_MPDU	3895

enum { COARSE = 1, FINE = 2 };

/* What the driver makes of station 1's frames; the last, and no other, must complete it. */
static struct tutti_report assembled(const struct rig *rig)
{
	const struct rig_reports *frames = &rig->reports[1];
	static struct tutti_segments segments;
	struct tutti_report report = {};

	assert_true(frames->n > 0);
	memset(&segments, 0, sizeof(segments));
	for (unsigned int i = 0; i < frames->n; i++)
		assert_int_equal(tutti_report_assemble(&report, &segments, frames->body[i],
						       frames->len[i]),
				 i + 1 < frames->n ? -EINPROGRESS : 0);
	return report;
}

/* Returns whether the AP's card counted a response. */
static bool run(struct rig *rig, struct rig_exchange *exchange)
{
	assert_int_equal(rig_send(rig, exchange), TUTTI_FW_STATUS_OK);
	return exchange->desc->results[0].responded;
}

static struct tutti_report sound_one(struct rig *rig, bool mu)
{
	struct rig_exchange exchange;

	rig_announce(rig, &exchange, 1, mu);
	assert_true(run(rig, &exchange));
	return assembled(rig);
}

/* The share of the true channel on one of the report's tones that its columns miss. */
static double missed(struct rig *rig, const struct tutti_report *report, unsigned int tone)
{
	const struct tones *all = tones_data(report->width, 0);
	unsigned int t = tones_nearest(all, tones_data(report->width, report->grouping)->k[tone]);
	struct response truth = channel_response(rig->air.channels[0][1], true, 0,
						 rig->air.nodes[0]->band.center_mhz, all);
	struct tutti_complex v[TUTTI_MAX_STREAMS];
	u16 angles[TUTTI_MAX_ANGLES];
	double caught = 0, power = 0;

	tutti_report_angles(report, tone, angles);
	for (unsigned int c = 0; c < report->nc; c++) {
		tutti_report_column(report, angles, c, v);
		for (unsigned int rx = 0; rx < report->nc; rx++) {
			double complex sum = 0;

			for (unsigned int a = 0; a < report->nr; a++) {
				sum += response_at(&truth, t, rx, a) * CMPLX(v[a].re, v[a].im);
				power += power_of(response_at(&truth, t, rx, a)) / report->nc;
			}
			caught += power_of(sum / TUTTI_V_ONE);
		}
	}
	return 1 - caught / power;
}

/* The driver's V must be the AP's card's, and the true channel's but for the codebook. */
static void check_content(struct rig *rig, const struct tutti_report *report)
{
	const struct feedback *kept = rig->function.radios[0]->peers[1].report;
	double step = M_PI / 2 / BIT(report->psi_bits), error = 0;
	struct tutti_complex v[TUTTI_MAX_STREAMS];
	u16 angles[TUTTI_MAX_ANGLES];

	assert_int_equal(kept->format.token, rig->token % 64);
	for (unsigned int t = 0; t < report->n_tones; t++) {
		unsigned int c = t % report->nc;

		tutti_report_angles(report, t, angles);
		tutti_report_column(report, angles, c, v);
		for (unsigned int a = 0; a < report->nr; a++)
			assert_near(cabs(CMPLX(v[a].re, v[a].im) / TUTTI_V_ONE -
					 kept->v[feedback_column(kept, t, c) + a]), 0, 0.002);
		error += missed(rig, report, t) / report->n_tones;
	}
	/* Rounding gives an angle a variance of step^2 / 12; a column has about nr that count. */
	assert_near(error, 0, report->nr * step * step / 12 + 0.0002);
}

/* Sound with every codebook, grouping and feedback type. Returns how many took segments. */
static unsigned int try_every_kind(unsigned int width, unsigned int columns, u16 limit)
{
	struct rig *rig = rig_new_ap("tgn-d", 8, width, &(struct site) { columns, 50, 0, NAN }, 1);
	unsigned int segmented = 0, room = limit - REPORT_BODY - MIMO_CONTROL_LEN - FCS_LEN;

	for (int i = 0; i < 12; i++) {
		unsigned int codebook = i % 2, grouping = i / 2 % 3;
		struct tutti_report report = {};
		bool mu = i / 6;

		rig_set_feedback(rig, limit, BIT(grouping), COARSE + codebook);
		report = sound_one(rig, mu);
		assert_true(report.nr == 8 && report.nc == columns && report.mu == mu);
		assert_true(report.codebook == codebook && report.grouping == grouping);
		assert_int_equal(rig->reports[1].n, DIV_ROUND_UP(report.length, room));
		check_content(rig, &report);
		segmented += rig->reports[1].n > 1;
	}
	rig_free(rig);
	return segmented;
}

TEST(every_kind_of_report_reaches_the_driver_whole)
{
	for (unsigned int width = 0; width <= TUTTI_FW_WIDTH_160; width++)
		assert_int_equal(try_every_kind(width, 1 + width % 3, TUTTI_FW_MAX_MPDU_LEN), 0);
}

/* Coarse SU feedback on every fourth tone always fits one frame. */
TEST(every_kind_of_report_reaches_the_driver_in_segments)
{
	assert_int_equal(try_every_kind(TUTTI_FW_WIDTH_160, 7, SHORT_MPDU), 11);
}

/* Eight by eight at 160 MHz takes all eight segments of the smallest size. */
static struct rig *largest_report(void)
{
	struct rig *rig = rig_new_ap("tgn-b", 8, TUTTI_FW_WIDTH_160,
				     &(struct site) { 8, 40, 0, NAN }, 1);

	rig_set_feedback(rig, SHORT_MPDU, 1, FINE);
	return rig;
}

static unsigned int remaining_of(const u8 *body)
{
	return body[1] >> 4 & 7;
}

TEST(segments_are_full_and_in_order_in_one_ampdu)
{
	static const u16 limits[] = { SHORT_MPDU, 7991, 11454, 0 }, counts[] = { 8, 4, 3, 3 };
	struct rig *rig = largest_report();
	const struct rig_reports *frames = &rig->reports[1];

	for (size_t l = 0; l < ARRAY_SIZE(limits); l++) {
		rig_set_feedback(rig, limits[l], 1, FINE);
		assert_int_equal(sound_one(rig, true).length, TUTTI_VHT_MAX_REPORT_LEN);
		assert_int_equal(frames->n, counts[l]);
		assert_near(rig_logged(rig, "report", 0, LOG_MPDUS), counts[l], 0);
		for (unsigned int i = 0; i < frames->n; i++) {
			assert_int_equal(remaining_of(frames->body[i]), frames->n - 1 - i);
			assert_int_equal(frames->body[i][1] >> 7, !i);
			if (i + 1 < frames->n)
				assert_int_equal(REPORT_BODY + frames->len[i] + FCS_LEN,
						 limits[l] ?: 11454);
		}
	}
	rig_free(rig);
}

/* Station 1 is announced second, behind an AID that nobody has, so it waits for polls. */
static bool poll_twice(struct rig *rig, u8 first, u8 second)
{
	struct rig_exchange exchange;
	u8 *infos;

	rig_announce(rig, &exchange, 2, true);
	infos = memory_at(&rig->function.memory, exchange.desc->bufs[0].addr + CONTROL_BODY + 1, 4);
	infos[0] = 99;
	infos[2] = 1;
	rig_add_poll(rig, &exchange, 1, first);
	rig_add_poll(rig, &exchange, 1, second);
	return run(rig, &exchange);
}

TEST(polls_select_segments_and_only_a_whole_report_counts)
{
	static const u8 order[] = { 5, 2, 0, 7, 6, 4, 3, 1 };
	struct rig *rig = largest_report();
	const struct rig_reports *frames = &rig->reports[1];
	struct tutti_report report = {};

	assert_false(poll_twice(rig, 0xf0, 0x07));
	assert_int_equal(frames->n, 7);
	assert_null(rig->function.radios[0]->peers[1].report);

	/* What an earlier sounding left must not fill the gap, even with its token. */
	rig->token--;
	assert_false(poll_twice(rig, 0x08, 0));
	assert_int_equal(frames->n, 1);

	assert_true(poll_twice(rig, 0x25, 0xda));
	assert_int_equal(frames->n, 8);
	for (int i = 0; i < 8; i++)
		assert_int_equal(remaining_of(frames->body[i]), order[i]);
	report = assembled(rig);
	check_content(rig, &report);
	rig_free(rig);
}

TEST(a_poll_for_segments_that_do_not_exist_gets_no_answer)
{
	struct rig *rig = rig_new("flat", &(struct site) { 1, 30, 0, NAN }, 1);

	assert_false(poll_twice(rig, 0xfe, 0));
	assert_int_equal(rig->reports[1].n, 0);
	assert_true(poll_twice(rig, 0xfe, 0x01));
	rig_free(rig);
}

TEST(segments_that_are_cut_short_make_no_report)
{
	struct rig *rig = largest_report();

	rig->air.nodes[1]->faults.reports_cut_until = CLOCK_NEVER;
	assert_false(poll_twice(rig, 0xff, 0));
	assert_int_equal(rig->reports[1].n, 8);
	rig_free(rig);
}

/* Feed three segments of a report of 1,466 octets, with these lengths and second octets. */
static bool assembles(const size_t *lens, const u8 *octets)
{
	static u8 body[2048] = { 0x98 };
	struct feedback *feedback = NULL;
	struct assembly assembly = {};
	bool whole;

	for (int i = 0; i < 3 && !feedback; i++) {
		body[1] = octets[i];
		feedback = assembly_add(&assembly, false, body, MIMO_CONTROL_LEN + lens[i]);
	}
	whole = feedback;
	free(feedback);
	assembly_clear(&assembly);
	return whole;
}

TEST(segments_that_do_not_belong_together_make_no_report)
{
	static const size_t good_lens[] = { 600, 600, 266 };
	static const u8 good_octets[] = { 0xac, 0x1c, 0x0c };

	assert_true(assembles(good_lens, good_octets));
	assert_false(assembles((size_t []) { 600, 600, 267 }, good_octets));
	assert_false(assembles((size_t []) { 601, 599, 266 }, good_octets));
	assert_false(assembles((size_t []) { 400, 400, 666 }, good_octets));
	assert_false(assembles(good_lens, (u8 []) { 0x2c, 0x1c, 0x0c }));
	assert_false(assembles(good_lens, (u8 []) { 0xac, 0x18, 0x0c }));
	assert_false(assembles(good_lens, (u8 []) { 0xbc, 0x1c, 0x0c }));
}

TEST(a_bad_feedback_command_changes_nothing_and_a_reset_forgets)
{
	static const struct tutti_fw_cmd_feedback bad[] = {
		{ 3839, 1, FINE }, { 11455, 1, FINE }, { 0, 3, FINE }, { 0, 8, FINE }, { 0, 1, 3 },
	};
	struct rig *rig = rig_new("tgn-d", &(struct site) { 1, 35, 0, NAN }, 1);
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_FEEDBACK, .radio = 1 };
	struct tutti_report report = {};

	rig_set_feedback(rig, 7991, 4, COARSE);
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		cmd.feedback = bad[i];
		assert_int_equal(rig_command(rig, cmd), TUTTI_FW_STATUS_INVALID);
	}
	report = sound_one(rig, true);
	assert_true(report.grouping == 2 && !report.codebook);

	rig_handshake(rig, TUTTI_FW_VERSION);
	assert_memory_equal(&rig->function.radios[1]->feedback, "\0\0\0\0", sizeof(bad[0]));
	rig_free(rig);
}

static struct rig *one_antenna_stations(const char *model, double snr_db, u64 seed)
{
	struct rig *rig = rig_new(model, &(struct site) { 1, snr_db, 0, NAN }, seed);

	rig->legacy_rate = 0;
	return rig;
}

TEST(a_station_reports_as_much_as_its_channel_calls_for)
{
	static const struct {
		const char *model;
		double snr_db;
		bool mu;
		u8 told_grouping, told_codebook, grouping, codebook;
	} cases[] = {
		{ "tgn-d", 35, true, 0, 0, 1, FINE },
		{ "tgn-d", 15, true, 0, 0, 1, COARSE },
		{ "tgn-d", 10, true, 0, 0, 2, COARSE },
		{ "tgn-d", 3, true, 0, 0, 4, COARSE },
		{ "tgn-d", 35, false, 0, 0, 4, FINE },
		/* More tones would tell nothing new. */
		{ "flat", 35, true, 0, 0, 4, FINE },
		/* Fine angles are wasted on tones so far apart. */
		{ "tgn-d", 35, true, 4, 0, 4, COARSE },
		{ "tgn-d", 3, true, 0, FINE, 4, FINE },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct rig *rig = one_antenna_stations(cases[i].model, cases[i].snr_db, 1);
		struct tutti_report report = {};

		rig_set_feedback(rig, 0, cases[i].told_grouping, cases[i].told_codebook);
		report = sound_one(rig, cases[i].mu);
		assert_int_equal(BIT(report.grouping), cases[i].grouping);
		assert_int_equal(COARSE + report.codebook, cases[i].codebook);
		rig_free(rig);
	}
}

/* The mean SINR of steered data after a sounding. Adds the first report's length to octets. */
static double steered_db(struct rig *rig, unsigned int n_users, size_t *octets)
{
	struct tutti_txvector txv = rig_txvector(n_users, 1, 8);
	struct rig_exchange exchange;
	double sum = 0;

	if (n_users > 1)
		rig_sound(rig, n_users);
	else
		sound_one(rig, false);
	*octets += rig->reports[1].len[0];
	rig_data(rig, &exchange, &txv)->steering = TUTTI_FW_STEER_ZF;
	rig_send(rig, &exchange);
	for (unsigned int n = 1; n <= n_users; n++)
		sum += rig_logged(rig, "data", n, LOG_SINR_DB) / n_users;
	return sum;
}

TEST(short_reports_cost_little_sinr)
{
	for (unsigned int n_users = 1; n_users <= 3; n_users += 2) {
		size_t chosen = 0, finest = 0;
		double loss_db = 0;

		for (int seed = 0; seed < 12; seed++) {
			struct rig *rig = one_antenna_stations(seed % 2 ? "tgn-d" : "tgn-e",
							       6 + seed / 2, seed);

			loss_db -= steered_db(rig, n_users, &chosen) / 12;
			rig_set_feedback(rig, 0, 1, FINE);
			loss_db += steered_db(rig, n_users, &finest) / 12;
			rig_free(rig);
		}
		assert_near(loss_db, 0.1, 0.1);
		assert_true(chosen < 0.6 * finest);
	}
}

/* MCS 2 needs about 8 dB, and four antennas make 11 of 5. */
TEST(reports_arrive_without_crawling)
{
	unsigned int sent = 0, lost = 0;
	double mcs = 0;

	for (int seed = 0; seed < 10; seed++) {
		struct site walking = { 1 + seed % 2, 5, 3, NAN };
		struct rig *rig = rig_new("tgn-d", &walking, seed);
		struct rig_exchange exchange;

		rig->legacy_rate = 0;
		for (int i = 0; i < 20; i++, sent++) {
			rig_announce(rig, &exchange, 1, true);
			lost += !run(rig, &exchange);
			mcs += rig_logged(rig, "report", 0, LOG_MCS);
			rig_run(rig, US(30000));
		}
		rig_free(rig);
	}
	assert_true(lost <= sent / 100);
	assert_true(mcs / sent > 1.6);
}
