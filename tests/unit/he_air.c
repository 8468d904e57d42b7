// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * HE at the link level, between radios that have no MAC.
 */
#include "air/sinr.h"
#include "he_ppdu.h"
#include "phy/detail.h"
#include "phy/precoder.h"

#define STATIONS	8
#define SNR_DB		30

struct outcome {
	bool heard;
	bool decoded;
	double snr_db;
	double sinr_db;
};

/* Node 0 is the AP. Outcomes are by user, who is station 1 on. */
static struct {
	struct air air;
	struct node nodes[1 + STATIONS];
	struct ppdu ppdus[1 + STATIONS];
	struct outcome outcomes[STATIONS];
	struct feedback *reports[STATIONS];
	struct feedback_format format;
	struct estimate estimate;
	unsigned int receptions;
	unsigned int idles;
	unsigned int overlaps;
} bench;

static void receive_user(struct reception *rx, unsigned int position, struct outcome *outcome)
{
	outcome->decoded = link_ops.data(rx, position) && rx->decoded[0];
	outcome->heard = rx->heard;
	outcome->snr_db = rx->snr_db;
	outcome->sinr_db = rx->sinr_db;
}

static void report(struct reception *rx, unsigned int u)
{
	struct feedback *exact;

	free(bench.estimate.h);
	free(bench.reports[u]);
	bench.estimate = link_ops.sound(rx, rx->header.nsts[0]);
	exact = estimate_modes(&bench.estimate, &bench.format);
	bench.reports[u] = feedback_quantise(exact, 1);
	memcpy(bench.reports[u]->snr_db, exact->snr_db, sizeof(exact->snr_db));
	free(exact);
}

static void receive(struct node *node, const struct burst *burst)
{
	struct reception rx = { .burst = burst, .node = node, .expected = &bench.ppdus[0] };

	bench.receptions += !node->index;
	bench.overlaps += burst->n_overlaps;
	if (!link_ops.header(&rx))
		return;
	for (unsigned int u = 0; !node->index && u < rx.expected->n_users; u++)
		receive_user(&rx, u, &bench.outcomes[u]);
	if (ppdu_is_ndp(burst->ppdu))
		report(&rx, node->index - 1);
	else if (!burst->from->index)
		receive_user(&rx, node->index, &bench.outcomes[node->index - 1]);
	link_ops.finish(&rx);
}

static void ignore(struct node *node __always_unused)
{
}

static void idle(struct node *node)
{
	bench.idles += !node->index;
}

static void clear(void)
{
	for (int i = 0; i <= STATIONS; i++)
		ppdu_release(&bench.ppdus[i]);
	memset(bench.outcomes, 0, sizeof(bench.outcomes));
}

static void take_down(void)
{
	clear();
	for (int u = 0; u < STATIONS; u++)
		free(bench.reports[u]);
	free(bench.estimate.h);
	air_release(&bench.air);
	memset(&bench, 0, sizeof(bench));
}

/* At 80 MHz, with stations of one antenna. */
static void set_up(const char *model, unsigned int antennas, unsigned int stations, u64 seed)
{
	static const struct node_ops ops = { ignore, receive, ignore, idle };

	take_down();
	bench.air.model = channel_model_find(model);
	bench.air.seed = seed;
	bench.air.snr_width = TUTTI_FW_WIDTH_80;
	for (unsigned int i = 0; i <= stations; i++) {
		struct node *node = &bench.nodes[i];

		node->ops = &ops;
		node->antennas = i ? 1 : antennas;
		node->site = (struct site) { node->antennas, i ? SNR_DB : INFINITY, 0, NAN };
		node->power_dbm = AIR_FULL_POWER_DBM;
		air_add_node(&bench.air, node);
		air_tune(node, true, &(struct band) { 5180, 5210, TUTTI_FW_WIDTH_80 });
	}
}

/* On a tone of a PPDU that fills the width. */
static double tone_db(void)
{
	return SNR_DB + to_db(4 * 242.0 / 996);
}

static void finish(void)
{
	clock_run_until(clock_now() + US(6000));
}

static void prepare(const struct tutti_txvector *txv, unsigned int steering)
{
	clear();
	he_test_ppdu(&bench.ppdus[0], txv, bench.nodes[0].antennas);
	bench.ppdus[0].steering = steering;
	if (steering != TUTTI_FW_STEER_EXPAND)
		memset(bench.ppdus[0].csd_mapping_ns, 0, sizeof(bench.ppdus[0].csd_mapping_ns));
}

static void send_down(void)
{
	assert_true(precoder_build(&bench.ppdus[0], (const struct feedback **)bench.reports));
	air_transmit(&bench.nodes[0], &bench.ppdus[0]);
	finish();
}

static void answer(unsigned int station, const struct tb_order *order, int power_dbm)
{
	struct ppdu *ppdu = &bench.ppdus[station];

	ppdu->antennas = 1;
	ppdu_add_mpdu(he_begin_tb(ppdu, order, 1), 40, 0);
	he_write_tb(ppdu, order, HE_NO_TXOP);
	precoder_standard_shifts(ppdu);
	assert_true(precoder_build(ppdu, NULL));
	air_transmit_with(&bench.nodes[station], ppdu, power_dbm, 0);
}

/* The first so many users answer as they were told. */
static void trigger(const struct tutti_txvector *txv, unsigned int obedient)
{
	prepare(txv, TUTTI_FW_STEER_EXPAND);
	for (unsigned int u = 0; u < obedient; u++) {
		struct tb_order order = he_test_order(txv, u);

		answer(u + 1, &order, AIR_FULL_POWER_DBM);
	}
}

static struct tutti_txvector sharing(unsigned int kind, unsigned int users, u8 mcs)
{
	struct tutti_txvector txv = he_test_vector(kind, TUTTI_80MHZ);

	while (users--)
		he_test_add_user(&txv, ru_whole(TUTTI_80MHZ), 1, mcs);
	return txv;
}

static void sound(unsigned int grouping, unsigned int ltf_size)
{
	struct tutti_txvector txv = he_test_vector(TUTTI_HE_SU, TUTTI_80MHZ);
	u8 nr = bench.nodes[0].antennas;

	bench.format = (struct feedback_format) { nr, 1, TUTTI_80MHZ, grouping, 1, true, 0, true };
	he_test_add_user(&txv, ru_whole(TUTTI_80MHZ), nr, 0);
	txv.users[0].length = 0;
	txv.users[0].rate.he_gi = ltf_size / 2;
	txv.he.ltf_size = ltf_size;
	prepare(&txv, TUTTI_FW_STEER_DIRECT);
	send_down();
}

TEST(downlink_ofdma_shares_the_power_among_the_tones_in_use)
{
	struct tutti_txvector txv = he_test_vector(TUTTI_HE_MU, TUTTI_80MHZ);
	double mean_gain = (484 + 26 * from_db(6)) / 996;

	set_up("awgn", 1, 3, 1);
	he_test_add_user(&txv, ru_of(RU_484, 1), 1, 7);
	he_test_add_user(&txv, ru_of(RU_26, 3), 1, 11);
	prepare(&txv, TUTTI_FW_STEER_EXPAND);
	bench.ppdus[0].users[1].gain_db = 6;
	send_down();
	assert_near(bench.outcomes[0].sinr_db, tone_db() - to_db(mean_gain), 0.05);
	assert_near(bench.outcomes[1].sinr_db, tone_db() + 6 - to_db(mean_gain), 0.05);
	assert_true(bench.outcomes[0].decoded && bench.outcomes[1].decoded);
	assert_false(bench.outcomes[2].decoded);

	bench.ppdus[0].users[1].mode.mcs = 10;
	send_down();
	assert_true(bench.outcomes[0].decoded && !bench.outcomes[1].decoded);
	bench.ppdus[0].he.pre_fec_factor = bench.ppdus[0].he.pre_fec_factor % 4 + 1;
	send_down();
	assert_false(bench.outcomes[0].decoded);
	take_down();
}

static double mean_steered_db(const char *model, unsigned int grouping)
{
	struct tutti_txvector txv = sharing(TUTTI_HE_MU, 4, 11);
	double sum = 0;

	for (int seed = 0; seed < 8; seed++) {
		set_up(model, 8, 4, seed);
		sound(grouping, 2);
		prepare(&txv, TUTTI_FW_STEER_ZF);
		send_down();
		for (int u = 0; u < 4; u++)
			sum += bench.outcomes[u].sinr_db / 32;
	}
	take_down();
	return sum;
}

/* Zero forcing leaves each of 4 users 5 of 8 dimensions. In dB, such a gain has a mean of 6.5. */
TEST(he_zero_forcing_is_near_theory_and_suffers_from_grouping)
{
	double flat = mean_steered_db("flat", 0), fine = mean_steered_db("tgn-e", 0);

	assert_near(flat, tone_db() - to_db(4) + 6.5, 1);
	assert_near(mean_steered_db("flat", 1), flat, 0.3);
	assert_near(fine, flat, 2);
	assert_true(mean_steered_db("tgn-e", 1) < fine - 4);
}

TEST(an_he_estimates_noise_falls_with_the_length_of_its_training)
{
	for (unsigned int size = 2; size <= 4; size *= 2) {
		double power[MAX_TONES] = {}, sum = 0;

		/* The station's cable is on the first antenna, so the others show only noise. */
		set_up("awgn", 4, 1, size);
		sound(0, size);
		for (int s = 1; s < 4; s++)
			spectrum_add_power(power, spectra_at(bench.estimate.h, 0, s), 250);
		for (int t = 0; t < 250; t++)
			sum += power[t] / 750;
		assert_near(sum, 0.25 / size, 0.025 / size);
		assert_near(bench.estimate.error, 0.25 / size, 0.0001);
	}
	take_down();
}

TEST(an_he_report_is_as_detailed_as_its_channel_needs)
{
	static const char *const models[] = { "tgn-e", "flat" };

	for (int grouping = 0; grouping < 2; grouping++) {
		set_up(models[grouping], 4, 1, 1);
		sound(0, 2);
		detail_choose(&bench.estimate, ANY_GROUPING, ANY_CODEBOOK, &bench.format);
		assert_int_equal(bench.format.grouping, grouping);
		assert_true(feedback_valid(&bench.format));
	}
	take_down();
}

TEST(a_stations_whole_power_goes_into_its_resource_unit)
{
	struct tutti_txvector txv = he_test_vector(TUTTI_HE_TB, TUTTI_80MHZ);
	struct tb_order order;

	set_up("awgn", 1, 3, 1);
	he_test_add_user(&txv, ru_of(RU_484, 1), 1, 7);
	he_test_add_user(&txv, ru_of(RU_52, 2), 1, 7);
	he_test_add_user(&txv, ru_of(RU_26, 18), 1, 7);
	trigger(&txv, 1);
	order = he_test_order(&txv, 1);
	answer(2, &order, AIR_FULL_POWER_DBM - 12);
	finish();

	assert_true(bench.receptions == 1 && bench.idles == 1 && !bench.overlaps);
	assert_near(bench.outcomes[0].sinr_db, tone_db() + to_db(996.0 / 484), 0.05);
	assert_near(bench.outcomes[1].sinr_db, tone_db() + to_db(996.0 / 52) - 12, 0.05);
	assert_near(bench.outcomes[0].snr_db, SNR_DB + to_db(4), 0.01);
	assert_near(bench.outcomes[1].snr_db, SNR_DB + to_db(4) - 12, 0.01);
	assert_true(bench.outcomes[0].decoded && bench.outcomes[1].decoded);
	assert_false(bench.outcomes[2].heard || bench.outcomes[2].decoded);
	take_down();
}

/* Of 4 users at 6 antennas, on Rayleigh channels. */
static double mean_uplink_gain(unsigned int receiver)
{
	struct tutti_txvector txv = sharing(TUTTI_HE_TB, 4, 1);
	double sum = 0;

	for (int seed = 0; seed < 100; seed++) {
		set_up("flat", 6, 4, seed);
		bench.nodes[0].receiver = receiver;
		trigger(&txv, 4);
		finish();
		for (int u = 0; u < 4; u++)
			sum += from_db(bench.outcomes[u].sinr_db - tone_db()) / 400;
	}
	take_down();
	return sum;
}

/* Nulling the others leaves 3 dimensions. Cancelling them leaves 3, 4, 5 and 6, or better. */
TEST(the_uplinks_sinr_is_that_of_theory)
{
	double zf = mean_uplink_gain(TUTTI_FW_RECEIVER_ZF);

	assert_near(zf, 3, 0.3);
	assert_near(mean_uplink_gain(TUTTI_FW_RECEIVER_MMSE), zf + 0.01, 0.01);
	assert_near(mean_uplink_gain(TUTTI_FW_RECEIVER_SIC), 4.5, 0.5);
}

/* On cables, each of three stations reaches an antenna of its own. The third disobeys. */
static void disobey(const struct tutti_txvector *txv, const struct tb_order *order)
{
	set_up("awgn", 4, 3, 1);
	trigger(txv, 2);
	answer(3, order, AIR_FULL_POWER_DBM);
	finish();
}

TEST(two_stations_on_one_stream_ruin_each_other)
{
	struct tutti_txvector txv = sharing(TUTTI_HE_TB, 3, 4);
	struct tb_order order = he_test_order(&txv, 2);

	disobey(&txv, &order);
	for (int u = 0; u < 3; u++)
		assert_true(bench.outcomes[u].decoded);

	/* The output is the mean of two symbols, which is half a symbol from either. */
	order.first_stream = 1;
	disobey(&txv, &order);
	assert_near(bench.outcomes[0].sinr_db, tone_db() + to_db(4), 0.05);
	assert_near(bench.outcomes[1].sinr_db, to_db(2), 0.05);
	assert_true(bench.outcomes[0].decoded && bench.outcomes[1].heard);
	assert_false(bench.outcomes[1].decoded || bench.outcomes[2].heard);
	take_down();
}

TEST(a_station_that_disobeys_its_trigger_loses_its_frames)
{
	struct tutti_txvector txv = sharing(TUTTI_HE_TB, 3, 4);
	struct tb_order orders[4];

	for (int i = 0; i < 4; i++)
		orders[i] = he_test_order(&txv, 2);
	orders[0].mcs--;
	orders[1].ru = ru_of(RU_484, 0);
	orders[2].pre_fec_padding ^= 1;
	for (int i = 0; i < 3; i++) {
		disobey(&txv, &orders[i]);
		assert_true(bench.outcomes[1].decoded && bench.outcomes[2].heard);
		assert_false(bench.outcomes[2].decoded || bench.overlaps);
	}

	orders[3].ul_length += 30;
	disobey(&txv, &orders[3]);
	assert_true(bench.overlaps && !bench.outcomes[1].decoded && !bench.outcomes[2].decoded);
	take_down();
}

TEST(companions_outlast_one_that_is_jammed_or_cut_short)
{
	struct tutti_txvector txv = he_test_vector(TUTTI_HE_TB, TUTTI_80MHZ);

	he_test_add_user(&txv, ru_of(RU_242, 0), 1, 0);
	he_test_add_user(&txv, ru_of(RU_26, 30), 1, 0);
	for (int cut = 0; cut < 2; cut++) {
		set_up("awgn", 4, 2, 1);
		trigger(&txv, 2);
		assert_ptr_equal(bench.nodes[0].locked, &bench.nodes[1].burst);
		if (cut)
			air_abort(&bench.nodes[1]);
		else
			bench.nodes[1].faults.lost_until = CLOCK_NEVER;
		finish();
		assert_true(bench.receptions == 1 && bench.idles == 1);
		assert_true(!bench.outcomes[0].heard && bench.outcomes[1].decoded);
	}
	take_down();
}

static void compare_mappings(const struct ppdu *ppdu)
{
	const struct tones *judged = &ru_plan(TUTTI_80MHZ, ppdu_mode(ppdu)->ru)->judged;
	const struct tones *legacy = tones_legacy(TUTTI_80MHZ);
	double power = 0;

	for (unsigned int a = 0; a < ppdu->antennas; a++) {
		for (unsigned int t = 0; t < judged->n; t++)
			assert_near(cabs(precoder_at(ppdu, judged->k[t], 1)[a] -
					 spectrum_get(spectra_at(ppdu->users[0].q, a, 1), t)),
				    0, 0.00001);
		for (unsigned int t = 0; t < legacy->n; t++) {
			double complex x = precoder_legacy_at(ppdu, legacy->k[t], a);

			assert_near(cabs(x - spectrum_get(spectra_at(ppdu->q_legacy, a, 0), t)), 0,
				    0.00001);
			power += power_of(x) / legacy->n;
		}
	}
	assert_near(power, 1, 0.0001);
}

TEST(the_baseband_and_the_link_level_get_the_same_mapping)
{
	struct tutti_txvector txv = he_test_vector(TUTTI_HE_TB, TUTTI_80MHZ);

	he_test_add_user(&txv, ru_of(RU_106, 5), 2, 0);
	he_test_add_user(&txv, ru_of(RU_106, 5), 2, 0);
	for (int one_beam = 0; one_beam < 2; one_beam++) {
		struct ppdu ppdu = { .antennas = 4, .sampled = true };
		struct tb_order order = he_test_order(&txv, 1);
		int k = ru_plan(TUTTI_80MHZ, order.ru)->low;

		he_begin_tb(&ppdu, &order, 1);
		precoder_standard_shifts(&ppdu);
		ppdu.he.one_beam = one_beam;
		ppdu.csd_mapping_ns[2] = -3050;
		assert_true(precoder_build(&ppdu, NULL));
		compare_mappings(&ppdu);
		/* Its first stream is the third of all. */
		assert_near(cabs(precoder_at(&ppdu, k, 0)[2] -
				 sqrt(996.0 / 106 / 8) * cexp(2 * M_PI * I * k * 3250 / 12800)),
			    0, 0.00001);
		ppdu_release(&ppdu);
	}
}
