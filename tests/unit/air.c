// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Channels and error curves, against the shared data and against theory.
 */
#include "air/channel.h"
#include "air/per.h"
#include "unit.h"

#define DRAWS	1500

struct probe {
	u64 time_ns;
	unsigned int tone;
	unsigned int antenna;
};

/* The mean of h(b) times the conjugate of h at time 0, tone 0 and antenna 0. */
static double complex correlation(const char *model, const struct site *station, struct probe b)
{
	static const struct tones two_tones = { .n = 2, .k = { 0, 8 } };
	struct site ap = { 2, INFINITY, 0, NAN };
	double complex sum = 0;
	struct rng rng = { 7 };

	for (int i = 0; i < DRAWS; i++) {
		struct channel *channel = channel_new(channel_model_find(model), &ap, station, 0,
						      &rng);
		struct response response = channel_response(channel, true, 0, 5210, &two_tones);
		double complex first = response_at(&response, 0, 0, 0);

		response = channel_response(channel, true, b.time_ns, 5210, &two_tones);
		sum += response_at(&response, b.tone, 0, b.antenna) * conj(first);
		channel_free(channel);
	}
	return sum / DRAWS;
}

TEST(the_taps_are_those_of_tgn)
{
	struct table table;
	int rows = 0;

	for (table_open(&table, "channel/tgn-taps.tsv"); table_next(&table); rows++) {
		char name[] = { 't', 'g', 'n', '-', tolower(*table.cells[0]), 0 };
		const struct channel_model *model = channel_model_find(name);
		const struct model_cluster *cluster =
			&model->clusters[(int)table_number(&table, 1) - 1];
		int tap = table_number(&table, 2) - 1;

		assert_near(model->delay_ns[tap], table_number(&table, 3), 0);
		assert_near(cluster->power_db[tap - cluster->first_tap], table_number(&table, 4),
			    0);
		assert_near(cluster->departure.mean_deg, table_number(&table, 7), 0);
	}
	assert_int_equal(rows, 95);
}

/* Over a small step in frequency, |R|^2 falls by (2 pi df rms)^2. */
TEST(a_channel_has_unit_power_and_its_models_delay_spread)
{
	struct site station = { 1, 30, 0, NAN };
	double power = creal(correlation("tgn-d", &station, (struct probe) {}));
	double kept = cabs(correlation("tgn-d", &station, (struct probe) { .tone = 1 })) / power;

	assert_near(power, 1, 0.08);
	assert_near(kept * kept, 1 / (1 + pow(2 * M_PI * 2.5e6 * 50 / 1e9, 2)), 0.06);
}

/* The bell spectrum's autocorrelation is exp(-2 pi fd t / 3), and 3 km/h is 14.5 Hz. */
TEST(a_moving_channel_ages_as_tgn_says)
{
	struct site station = { 1, 30, 3, NAN };

	for (int ms = 20; ms <= 80; ms *= 2)
		assert_near(creal(correlation("flat", &station,
					      (struct probe) { .time_ns = ms * NSEC_PER_MSEC })),
			    exp(-2 * M_PI * 14.48 * ms / 3000), 0.08);
}

TEST(only_a_bearing_correlates_the_antennas)
{
	struct site placed = { 1, 30, 0, 30 };
	struct probe next_antenna = { .antenna = 1 };

	assert_near(cabs(correlation("tgn-b", &(struct site) { 1, 30, 0, NAN }, next_antenna)), 0,
		    0.07);
	assert_true(cabs(correlation("tgn-b", &placed, next_antenna)) > 0.4);
}

TEST(a_channel_is_reciprocal)
{
	struct rng rng = { 1 };
	struct channel *channel = channel_new(channel_model_find("tgn-c"),
					      &(struct site) { 4, INFINITY, 0, NAN },
					      &(struct site) { 2, 30, 5, NAN }, 0, &rng);
	struct response down = channel_response(channel, true, 1000, 5210, tones_data(0, 0));
	struct response up = channel_response(channel, false, 1000, 5210, tones_data(0, 0));

	assert_true(response_at(&down, 9, 1, 3) == response_at(&up, 9, 3, 1));
	assert_true(response_at(&down, 9, 1, 3) != response_at(&up, 9, 2, 1));
	channel_free(channel);
}

TEST(the_error_curves_are_within_a_db_of_another_simulators)
{
	struct table table;
	int compared = 0;

	for (table_open(&table, "per/awgn-per.tsv"); table_next(&table);) {
		struct mode mode = {
			.format = TUTTI_FW_FORMAT_VHT, .width = 2, .nss = 1,
			.mcs = table_number(&table, 2), .ldpc = !strcmp(table.cells[0], "LDPC"),
		};
		double snr_db = table_number(&table, 3), per = table_number(&table, 4);

		if (mode.mcs > 9 || per < 0.01 || per > 0.9)
			continue;
		assert_true(per_at(&mode, snr_db - 1, table_number(&table, 1)) > per);
		assert_true(per_at(&mode, snr_db + 1, table_number(&table, 1)) < per);
		compared++;
	}
	assert_true(compared > 100);
}

TEST(errors_fall_with_snr_and_rise_with_length)
{
	for (int i = 0; i < 20; i++) {
		struct mode mode = {
			.format = TUTTI_FW_FORMAT_VHT, .width = 2, .nss = 1, .mcs = i / 2,
			.ldpc = i % 2,
		};

		assert_near(per_at(&mode, -15, 14), 1, 0.000001);
		assert_near(per_at(&mode, 40, 11000), 0, 1 / 1e9);
		for (double db = -10; db < 35; db += 0.5) {
			assert_true(per_at(&mode, db + 0.5, 1500) <= per_at(&mode, db, 1500));
			assert_true(per_at(&mode, db, 3000) >= per_at(&mode, db, 1500));
		}
	}
}

/* QPSK carries one bit at 0.19 dB, which is what a perfect and a dead tone average. */
TEST(the_effective_snr_keeps_the_mutual_information)
{
	struct mode qpsk = { .format = TUTTI_FW_FORMAT_VHT, .nss = 1, .mcs = 1 };

	assert_near(per_effective_db(&qpsk, (double []) { 1e5, 1 / 1e5 }, 2), 0.19, 0.1);
	for (double db = -10; db < 60; db += 3.3)
		assert_near(per_effective_db(&qpsk, (double[]){ from_db(db), from_db(db) }, 2), db,
			    0.01);
}
