// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Trigger-based PPDUs at the link level.
 */
#include "he_bench.h"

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
	bench_prepare(txv, TUTTI_FW_STEER_EXPAND);
	for (unsigned int u = 0; u < obedient; u++) {
		struct tb_order order = he_test_order(txv, u);

		answer(u + 1, &order, AIR_FULL_POWER_DBM);
	}
}

TEST(a_stations_whole_power_goes_into_its_resource_unit)
{
	struct tutti_txvector txv = he_test_vector(TUTTI_HE_TB, TUTTI_80MHZ);
	struct tb_order order;

	bench_set_up("awgn", 1, 3, 1);
	he_test_add_user(&txv, ru_of(RU_484, 1), 1, 7);
	he_test_add_user(&txv, ru_of(RU_52, 2), 1, 7);
	he_test_add_user(&txv, ru_of(RU_26, 18), 1, 7);
	trigger(&txv, 1);
	order = he_test_order(&txv, 1);
	answer(2, &order, AIR_FULL_POWER_DBM - 12);
	bench_finish();

	assert_true(bench.receptions == 1 && bench.idles == 1 && !bench.overlaps);
	assert_near(bench.outcomes[0].sinr_db, bench_tone_db() + to_db(996.0 / 484), 0.05);
	assert_near(bench.outcomes[1].sinr_db, bench_tone_db() + to_db(996.0 / 52) - 12, 0.05);
	assert_near(bench.outcomes[0].snr_db, SNR_DB + to_db(4), 0.01);
	assert_near(bench.outcomes[1].snr_db, SNR_DB + to_db(4) - 12, 0.01);
	assert_true(bench.outcomes[0].decoded && bench.outcomes[1].decoded);
	assert_false(bench.outcomes[2].heard || bench.outcomes[2].decoded);
	bench_take_down();
}

/* Of 4 users at 6 antennas, on Rayleigh channels. */
static double mean_uplink_gain(unsigned int receiver)
{
	struct tutti_txvector txv = bench_sharing(TUTTI_HE_TB, 4, 1);
	double sum = 0;

	for (int seed = 0; seed < 100; seed++) {
		bench_set_up("flat", 6, 4, seed);
		bench.nodes[0].receiver = receiver;
		trigger(&txv, 4);
		bench_finish();
		for (int u = 0; u < 4; u++)
			sum += from_db(bench.outcomes[u].sinr_db - bench_tone_db()) / 400;
	}
	bench_take_down();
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
	bench_set_up("awgn", 4, 3, 1);
	trigger(txv, 2);
	answer(3, order, AIR_FULL_POWER_DBM);
	bench_finish();
}

TEST(two_stations_on_one_stream_ruin_each_other)
{
	struct tutti_txvector txv = bench_sharing(TUTTI_HE_TB, 3, 4);
	struct tb_order order = he_test_order(&txv, 2);

	disobey(&txv, &order);
	for (int u = 0; u < 3; u++)
		assert_true(bench.outcomes[u].decoded);

	/* The output is the mean of two symbols, which is half a symbol from either. */
	order.first_stream = 1;
	disobey(&txv, &order);
	assert_near(bench.outcomes[0].sinr_db, bench_tone_db() + to_db(4), 0.05);
	assert_near(bench.outcomes[1].sinr_db, to_db(2), 0.05);
	assert_true(bench.outcomes[0].decoded && bench.outcomes[1].heard);
	assert_false(bench.outcomes[1].decoded || bench.outcomes[2].heard);
	bench_take_down();
}

TEST(a_station_that_disobeys_its_trigger_loses_its_frames)
{
	struct tutti_txvector txv = bench_sharing(TUTTI_HE_TB, 3, 4);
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
	bench_take_down();
}

TEST(companions_outlast_one_that_is_jammed_or_cut_short)
{
	struct tutti_txvector txv = he_test_vector(TUTTI_HE_TB, TUTTI_80MHZ);

	he_test_add_user(&txv, ru_of(RU_242, 0), 1, 0);
	he_test_add_user(&txv, ru_of(RU_26, 30), 1, 0);
	for (int cut = 0; cut < 2; cut++) {
		bench_set_up("awgn", 4, 2, 1);
		trigger(&txv, 2);
		assert_ptr_equal(bench.nodes[0].locked, &bench.nodes[1].burst);
		if (cut)
			air_abort(&bench.nodes[1]);
		else
			bench.nodes[1].faults.lost_until = CLOCK_NEVER;
		bench_finish();
		assert_true(bench.receptions == 1 && bench.idles == 1);
		assert_true(!bench.outcomes[0].heard && bench.outcomes[1].decoded);
	}
	bench_take_down();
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
