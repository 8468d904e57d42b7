// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Regularised zero forcing and the users' powers, against theory.
 */
#include "phy/precoder.h"
#include "rig.h"

#define SEEDS	4

/* The same direction in a plane, and the same SNR, on every tone. */
static struct feedback *report_towards(double angle, double snr_db)
{
	struct feedback *report = feedback_new(&(struct feedback_format) { .nr = 2, .nc = 1 });

	for (unsigned int t = 0; t < feedback_tones(&report->format)->n; t++) {
		report->v[2 * t] = cos(angle) * I;
		report->v[2 * t + 1] = sin(angle);
		report->snr_db[t][0] = snr_db;
	}
	return report;
}

static double amplitude_at(const struct ppdu *ppdu, const struct feedback *report, int stream)
{
	return cabs(conj(report->v[0]) * spectrum_get(spectra_at(ppdu->q, 0, stream), 7) +
		    conj(report->v[1]) * spectrum_get(spectra_at(ppdu->q, 1, stream), 7));
}

/*
 * With a correlation r between two users, and a loading L for the other one, a
 * stream reaches that one with r L, and its own with 1 + L - r^2.
 */
TEST(a_regularised_stream_leaks_as_theory_says)
{
	static const double snr_db[] = { 6, 13 }, leaks[] = { 0.02, 0.3 };
	struct feedback *reports[] = { report_towards(0.3, 6), report_towards(1, 13) };
	struct mode mode = { .format = TUTTI_FW_FORMAT_VHT, .nss = 1 };
	struct ppdu ppdu = { .antennas = 2, .steering = TUTTI_FW_STEER_RZF };
	double r = cos(0.7);

	for (int u = 0; u < 2; u++)
		ppdu_add_user(&ppdu, &mode, 0)->leak = leaks[u];
	assert_true(precoder_build(&ppdu, (const struct feedback **)reports));
	for (int u = 0; u < 2; u++) {
		double loading = leaks[!u] + 2 / from_db(snr_db[!u]);
		double own = amplitude_at(&ppdu, reports[u], u);

		assert_near(amplitude_at(&ppdu, reports[!u], u) / own,
			    r * loading / (1 + loading - r * r), 0.000001);
	}

	ppdu.steering = TUTTI_FW_STEER_ZF;
	assert_true(precoder_build(&ppdu, (const struct feedback **)reports));
	assert_near(amplitude_at(&ppdu, reports[1], 0), 0, 0.000001);
	assert_near(amplitude_at(&ppdu, reports[0], 0), sqrt((1 - r * r) / 2), 0.000001);

	ppdu_release(&ppdu);
	free(reports[0]);
	free(reports[1]);
}

/* The mean over four users, at an MCS whose constellation suits the SNR. */
static double mean_sinr_db(struct rig *rig, u8 mcs, u8 steering, u16 leak)
{
	struct tutti_txvector txv = rig_txvector(4, 1, mcs);
	struct rig_exchange exchange;
	struct tutti_fw_ppdu *ppdu = rig_data(rig, &exchange, &txv);
	double sum = 0;

	ppdu->steering = steering;
	for (int u = 0; u < 4; u++)
		ppdu->users[u].leak = leak;
	assert_int_equal(rig_send(rig, &exchange), TUTTI_FW_STATUS_OK);
	for (unsigned int n = 1; n <= 4; n++)
		sum += rig_logged(rig, "data", n, LOG_SINR_DB);
	return sum / 4;
}

/* What regularising gains over zero forcing, some time after a sounding. */
static double gain_db(double snr_db, double speed_kmh, u64 age_ns, u8 mcs, u16 leak)
{
	struct site station = { 1, snr_db, speed_kmh, NAN };
	double gain = 0;

	for (int seed = 1; seed <= SEEDS; seed++) {
		struct rig *rig = rig_new("tgn-d", &station, seed);

		rig->legacy_rate = 0;
		rig_sound(rig, 4);
		rig_run(rig, age_ns);
		gain -= mean_sinr_db(rig, mcs, TUTTI_FW_STEER_ZF, leak);
		gain += mean_sinr_db(rig, mcs, TUTTI_FW_STEER_RZF, leak);
		rig_free(rig);
	}
	return gain / SEEDS;
}

TEST(regularising_wins_at_low_snr_and_changes_nothing_at_high)
{
	assert_true(gain_db(8, 0, 0, 1, 0) > 2);
	assert_near(gain_db(50, 0, 0, 8, 0), 0, 0.2);
}

/* A leak of 0.1 is about what 30 ms at 1 km/h bring. */
TEST(a_leak_helps_a_stale_report_and_harms_a_fresh_one)
{
	assert_true(gain_db(40, 1, US(30000), 3, 6554) > gain_db(40, 1, US(30000), 3, 0) + 1);
	assert_true(gain_db(40, 0, 0, 8, 6554) < -6);
}

/* On cables each of two users has 3 dB more than unsteered. Here they split 4 to 1. */
TEST(users_share_the_power_by_their_gains)
{
	struct rig *rig = rig_new("awgn", &(struct site) { 1, 15, 0, NAN }, 1);
	struct tutti_txvector txv = rig_txvector(2, 1, 8);
	struct rig_exchange exchange;
	struct tutti_fw_ppdu *ppdu;

	rig_sound(rig, 2);
	ppdu = rig_data(rig, &exchange, &txv);
	ppdu->users[0].gain_qdb = 16;
	ppdu->users[1].gain_qdb = -8;
	rig_send(rig, &exchange);

	/* The estimate's noise leaks in a quarter of the other's share. */
	assert_near(rig_logged(rig, "data", 1, LOG_SINR_DB), 15 + to_db(4 * 0.8 / 1.05), 0.25);
	assert_near(rig_logged(rig, "data", 2, LOG_SINR_DB), 15 + to_db(4 * 0.2 / 1.2), 0.25);
	rig_free(rig);
}

/* The leak at each of four users on cables, over the noise, after eight soundings. */
static double leak_after_soundings(u8 memory)
{
	struct rig *rig = rig_new("awgn", &(struct site) { 1, 15, 0, NAN }, 1);
	struct rig_exchange exchange;
	double sinr_db;

	rig_set_feedback(rig, 0, 1, 2);
	for (int i = 0; i < 8; i++) {
		rig_announce(rig, &exchange, 4, true);
		for (unsigned int n = 2; n <= 4; n++)
			rig_add_poll(rig, &exchange, n, 0xff);
		for (unsigned int p = 0; p < exchange.entry.n_ppdus; p++)
			exchange.desc->ppdus[p].report_memory = memory;
		rig_send(rig, &exchange);
	}
	sinr_db = mean_sinr_db(rig, 8, TUTTI_FW_STEER_ZF, 0);
	rig_free(rig);
	return from_db(15 - sinr_db) - 1;
}

/* A running mean with a weight of one half keeps a third of the noise. */
TEST(averaged_reports_leak_less)
{
	assert_near(leak_after_soundings(0), 3.0 / 16, 0.03);
	assert_near(leak_after_soundings(128), 1.0 / 16, 0.03);
}
