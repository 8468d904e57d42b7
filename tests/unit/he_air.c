// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * HE's downlink and sounding at the link level.
 */
#include "he_bench.h"
#include "phy/detail.h"

static void sound(unsigned int grouping, unsigned int ltf_size)
{
	struct tutti_txvector txv = he_test_vector(TUTTI_HE_SU, TUTTI_80MHZ);
	u8 nr = bench.nodes[0].antennas;

	bench.format = (struct feedback_format) { nr, 1, TUTTI_80MHZ, grouping, 1, true, 0, true };
	he_test_add_user(&txv, ru_whole(TUTTI_80MHZ), nr, 0);
	txv.users[0].length = 0;
	txv.users[0].rate.he_gi = ltf_size / 2;
	txv.he.ltf_size = ltf_size;
	bench_prepare(&txv, TUTTI_FW_STEER_DIRECT);
	bench_send_down();
}

TEST(downlink_ofdma_shares_the_power_among_the_tones_in_use)
{
	struct tutti_txvector txv = he_test_vector(TUTTI_HE_MU, TUTTI_80MHZ);
	double mean_gain = (484 + 26 * from_db(6)) / 996;

	bench_set_up("awgn", 1, 3, 1);
	he_test_add_user(&txv, ru_of(RU_484, 1), 1, 7);
	he_test_add_user(&txv, ru_of(RU_26, 3), 1, 11);
	bench_prepare(&txv, TUTTI_FW_STEER_EXPAND);
	bench.ppdus[0].users[1].gain_db = 6;
	bench_send_down();
	assert_near(bench.outcomes[0].sinr_db, bench_tone_db() - to_db(mean_gain), 0.05);
	assert_near(bench.outcomes[1].sinr_db, bench_tone_db() + 6 - to_db(mean_gain), 0.05);
	assert_true(bench.outcomes[0].decoded && bench.outcomes[1].decoded);
	assert_false(bench.outcomes[2].decoded);

	bench.ppdus[0].users[1].mode.mcs = 10;
	bench_send_down();
	assert_true(bench.outcomes[0].decoded && !bench.outcomes[1].decoded);
	bench.ppdus[0].he.pre_fec_factor = bench.ppdus[0].he.pre_fec_factor % 4 + 1;
	bench_send_down();
	assert_false(bench.outcomes[0].decoded);
	bench_take_down();
}

static double mean_steered_db(const char *model, unsigned int grouping)
{
	struct tutti_txvector txv = bench_sharing(TUTTI_HE_MU, 4, 11);
	double sum = 0;

	for (int seed = 0; seed < 8; seed++) {
		bench_set_up(model, 8, 4, seed);
		sound(grouping, 2);
		bench_prepare(&txv, TUTTI_FW_STEER_ZF);
		bench_send_down();
		for (int u = 0; u < 4; u++)
			sum += bench.outcomes[u].sinr_db / 32;
	}
	bench_take_down();
	return sum;
}

/* Zero forcing leaves each of 4 users 5 of 8 dimensions. In dB, such a gain has a mean of 6.5. */
TEST(he_zero_forcing_is_near_theory_and_suffers_from_grouping)
{
	double flat = mean_steered_db("flat", 0), fine = mean_steered_db("tgn-e", 0);

	assert_near(flat, bench_tone_db() - to_db(4) + 6.5, 1);
	assert_near(mean_steered_db("flat", 1), flat, 0.3);
	assert_near(fine, flat, 2);
	assert_true(mean_steered_db("tgn-e", 1) < fine - 4);
}

TEST(an_he_estimates_noise_falls_with_the_length_of_its_training)
{
	for (unsigned int size = 2; size <= 4; size *= 2) {
		double power[MAX_TONES] = {}, sum = 0;

		/* The station's cable is on the first antenna, so the others show only noise. */
		bench_set_up("awgn", 4, 1, size);
		sound(0, size);
		for (int s = 1; s < 4; s++)
			spectrum_add_power(power, spectra_at(bench.estimate.h, 0, s), 250);
		for (int t = 0; t < 250; t++)
			sum += power[t] / 750;
		assert_near(sum, 0.25 / size, 0.025 / size);
		assert_near(bench.estimate.error, 0.25 / size, 0.0001);
	}
	bench_take_down();
}

TEST(an_he_report_is_as_detailed_as_its_channel_needs)
{
	static const char *const models[] = { "tgn-e", "flat" };

	for (int grouping = 0; grouping < 2; grouping++) {
		bench_set_up(models[grouping], 4, 1, 1);
		sound(0, 2);
		detail_choose(&bench.estimate, ANY_GROUPING, ANY_CODEBOOK, &bench.format);
		assert_int_equal(bench.format.grouping, grouping);
		assert_true(feedback_valid(&bench.format));
	}
	bench_take_down();
}

TEST(a_bystander_reads_only_the_txop_of_a_multi_user_ppdu)
{
	struct tutti_txvector txv = bench_sharing(TUTTI_HE_MU, 2, 0);
	const struct burst *burst = &bench.nodes[0].burst;
	struct header header;

	bench_set_up("awgn", 2, 3, 1);
	txv.he.txop_us = 200;
	bench_prepare(&txv, TUTTI_FW_STEER_EXPAND);
	assert_true(precoder_build(&bench.ppdus[0], NULL));
	air_transmit(&bench.nodes[0], &bench.ppdus[0]);
	assert_false(link_overhear(burst, &bench.nodes[3]));
	assert_true(link_overhear_header(burst, &bench.nodes[3], &header));
	assert_int_equal(header.he.txop_us, 200);
	bench.nodes[3].site.snr_db = -15;
	assert_false(link_overhear_header(burst, &bench.nodes[3], &header));
	bench_finish();
	bench_take_down();
}
