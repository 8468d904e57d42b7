// SPDX-License-Identifier: GPL-2.0-or-later
#include "drivers/tutti/sig/csd.h"
#include "helpers.h"

static void exactly_ten_vht_rates_are_invalid(struct kunit *test)
{
	static const u8 invalid[][3] = {
		{ TUTTI_20MHZ, 1, 9 }, { TUTTI_20MHZ, 2, 9 }, { TUTTI_20MHZ, 4, 9 },
		{ TUTTI_20MHZ, 5, 9 }, { TUTTI_20MHZ, 7, 9 }, { TUTTI_20MHZ, 8, 9 },
		{ TUTTI_80MHZ, 3, 6 }, { TUTTI_80MHZ, 7, 6 }, { TUTTI_80MHZ, 6, 9 },
		{ TUTTI_160MHZ, 3, 9 },
	};
	struct tutti_rate rate;
	int i, valid = 0;

	for (i = 0; i < ARRAY_SIZE(invalid); i++) {
		rate = vht(invalid[i][0], invalid[i][1], invalid[i][2]);
		KUNIT_EXPECT_FALSE_MSG(test, tutti_rate_valid(&rate), "row %d", i);
	}
	/* One step past the end of each table too. */
	for (i = 0; i < 5 * 10 * 11; i++) {
		rate = vht(i % 5, i / 5 % 10, i / 50);
		valid += tutti_rate_valid(&rate);
	}
	KUNIT_EXPECT_EQ(test, valid, 4 * 8 * 10 - 10);
}

static void bit_rates_are_the_standards(struct kunit *test)
{
	static const struct {
		struct tutti_rate rate;
		u32 kbps;
	} rows[] = {
		{ { TUTTI_LEGACY, TUTTI_20MHZ, 1, 0 }, 6000 },
		{ { TUTTI_LEGACY, TUTTI_20MHZ, 1, 1 }, 9000 },
		{ { TUTTI_LEGACY, TUTTI_20MHZ, 1, 7 }, 54000 },
		{ { TUTTI_HT, TUTTI_20MHZ, 1, 7 }, 65000 },
		{ { TUTTI_HT, TUTTI_40MHZ, 4, 7, true }, 600000 },
		{ { TUTTI_VHT, TUTTI_20MHZ, 3, 9 }, 260000 },
		{ { TUTTI_VHT, TUTTI_80MHZ, 1, 9, true }, 433333 },
		{ { TUTTI_VHT, TUTTI_160MHZ, 8, 9, true }, 6933333 },
	};
	int i;

	for (i = 0; i < ARRAY_SIZE(rows); i++)
		KUNIT_EXPECT_EQ(test, tutti_rate_kbps(&rows[i].rate), rows[i].kbps);
}

/* The rows of the standard that one encoder for each 600 Mbit/s does not give. */
static void irregular_encoder_counts(struct kunit *test)
{
	static const u8 rows[][4] = {
		{ TUTTI_80MHZ, 7, 2, 3 }, { TUTTI_80MHZ, 7, 7, 6 }, { TUTTI_80MHZ, 7, 8, 6 },
		{ TUTTI_80MHZ, 8, 7, 6 }, { TUTTI_160MHZ, 4, 7, 6 }, { TUTTI_160MHZ, 5, 8, 8 },
		{ TUTTI_160MHZ, 6, 7, 8 }, { TUTTI_160MHZ, 7, 4, 6 }, { TUTTI_160MHZ, 7, 7, 9 },
		{ TUTTI_160MHZ, 7, 8, 12 }, { TUTTI_160MHZ, 7, 9, 12 },
	};
	struct tutti_rate rate;
	int i;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		rate = vht(rows[i][0], rows[i][1], rows[i][2]);
		KUNIT_EXPECT_EQ_MSG(test, tutti_rate_n_es(&rate), rows[i][3], "row %d", i);
	}
}

static void ht_takes_a_second_encoder_above_300_mbps(struct kunit *test)
{
	struct tutti_rate mcs15 = { TUTTI_HT, TUTTI_40MHZ, 2, 7 };
	struct tutti_rate mcs21 = { TUTTI_HT, TUTTI_40MHZ, 3, 5 };

	KUNIT_EXPECT_EQ(test, tutti_rate_n_es(&mcs15), 1);
	KUNIT_EXPECT_EQ(test, tutti_rate_n_es(&mcs21), 2);
}

static void responses_take_the_fastest_basic_rate_not_above(struct kunit *test)
{
	struct tutti_rate mcs0 = vht(TUTTI_80MHZ, 2, 0), mcs2 = vht(TUTTI_80MHZ, 1, 2);
	struct tutti_rate mcs9 = vht(TUTTI_80MHZ, 1, 9);

	KUNIT_EXPECT_EQ(test, tutti_rate_response(&mcs0, 0x15).mcs, 0);
	KUNIT_EXPECT_EQ(test, tutti_rate_response(&mcs2, 0x15).mcs, 2);
	KUNIT_EXPECT_EQ(test, tutti_rate_response(&mcs2, 0xff).mcs, 3);
	KUNIT_EXPECT_EQ(test, tutti_rate_response(&mcs9, 0x15).mcs, 4);
	KUNIT_EXPECT_EQ(test, tutti_rate_response(&mcs9, 0xff).mcs, 7);
	KUNIT_EXPECT_EQ(test, tutti_rate_response(&mcs2, 0x80).mcs, 2);
}

static void cyclic_shifts_are_the_standards(struct kunit *test)
{
	static const s16 streams[] = { 0, -400, -200, -600, -350, -650, -100, -750 };
	static const s16 antennas[] = {
		0,
		0, -200,
		0, -100, -200,
		0, -50, -100, -150,
		0, -175, -25, -50, -75,
		0, -200, -25, -150, -175, -125,
		0, -200, -150, -25, -175, -75, -50,
		0, -175, -150, -125, -25, -100, -50, -200,
	};
	int n, i, at = 0;

	for (n = 1; n <= TUTTI_MAX_ANTENNAS; n++) {
		KUNIT_EXPECT_EQ(test, tutti_csd_stream_ns(n - 1), streams[n - 1]);
		for (i = 0; i < n; i++, at++)
			KUNIT_EXPECT_EQ(test, tutti_csd_antenna_ns(n, i), antennas[at]);
	}
}

static void the_extensions_shift_tables(struct kunit *test)
{
	static const s16 trigger[][TUTTI_MAX_STREAMS] = {
		[TUTTI_CSD_SAME] = { 0, -400, -200, -600, -350, -650, -100, -750 },
		[TUTTI_CSD_DOUBLE] = { 0, -800, -400, -1200, -700, -1300, -200, -1500 },
		[TUTTI_CSD_ROUNDED] = { 0, -800, -400, -1000, -600, -1200, -200, -1400 },
	};
	static const s16 ofdma[] = { 0, -2000, -1000, -3000, -1150, -3050, -100, -3150 };
	int i, n;

	for (i = 0; i < TUTTI_MAX_ANTENNAS; i++) {
		for (n = TUTTI_CSD_SAME; n <= TUTTI_CSD_ROUNDED; n++)
			KUNIT_EXPECT_EQ(test, tutti_csd_trigger_ns(n, i), trigger[n][i]);
		KUNIT_EXPECT_EQ(test, tutti_csd_ofdma_ns(i), ofdma[i]);
		for (n = i + 1; n <= TUTTI_MAX_ANTENNAS; n++) {
			s16 plain = tutti_csd_antenna_ns(n, i);

			KUNIT_EXPECT_EQ(test, tutti_csd_extra_ns(0, n, i), 0);
			KUNIT_EXPECT_EQ(test, tutti_csd_extra_ns(200, n, i), plain);
			KUNIT_EXPECT_EQ(test, tutti_csd_extra_ns(400, n, i), 2 * plain);
		}
	}
}

/* Even from seeds that count up, two antennas take every pair of the 17 shifts. */
static void random_shifts_cover_their_range(struct kunit *test)
{
	u32 seen[17] = {}, seed, repeats = 0;

	for (seed = 0; seed < 17 * 17 * 16; seed++) {
		int a = -tutti_csd_random_ns(seed, 1), b = -tutti_csd_random_ns(seed, 7);

		KUNIT_ASSERT_EQ(test, tutti_csd_random_ns(seed, 0), 0);
		KUNIT_ASSERT_TRUE(test, a >= 0 && a <= 400 && a % 25 == 0 && b >= 0 && b <= 400);
		seen[a / 25] |= BIT(b / 25);
		repeats += a == -tutti_csd_random_ns(seed + 1, 1);
	}
	for (seed = 0; seed < ARRAY_SIZE(seen); seed++)
		KUNIT_EXPECT_EQ(test, seen[seed], BIT(17) - 1);
	EXPECT_NEAR(test, repeats, 17 * 16, 64);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(exactly_ten_vht_rates_are_invalid),
	KUNIT_CASE(bit_rates_are_the_standards),
	KUNIT_CASE(irregular_encoder_counts),
	KUNIT_CASE(ht_takes_a_second_encoder_above_300_mbps),
	KUNIT_CASE(responses_take_the_fastest_basic_rate_not_above),
	KUNIT_CASE(cyclic_shifts_are_the_standards),
	KUNIT_CASE(the_extensions_shift_tables),
	KUNIT_CASE(random_shifts_cover_their_range),
	{}
};

static struct kunit_suite rate_suite = { .name = "tutti-rate", .test_cases = cases };
kunit_test_suite(rate_suite);
