// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/prandom.h>

#include "helpers.h"

static struct tutti_timing timing_of(struct tutti_rate rate, bool ldpc, u32 length)
{
	struct tutti_timing timing;
	struct tutti_txvector txv;

	rate.ldpc = ldpc;
	txv = single_user(rate, length);
	tutti_ppdu_timing(&txv, &timing);
	return timing;
}

static void well_known_legacy_durations(struct kunit *test)
{
	struct tutti_rate slowest = tutti_rate_legacy(0), basic = tutti_rate_legacy(4);

	KUNIT_EXPECT_EQ(test, tutti_txtime_us(&slowest, 14), 44);
	KUNIT_EXPECT_EQ(test, tutti_txtime_us(&basic, 14), 28);
	KUNIT_EXPECT_EQ(test, tutti_txtime_us(&basic, 32), 32);
	KUNIT_EXPECT_EQ(test, tutti_txtime_us(&slowest, 4095), 5484);
}

static void training_fields_come_in_pairs(struct kunit *test)
{
	static const u8 ndp_us[] = { 40, 44, 52, 52, 60, 60, 68, 68 };
	int nsts;

	for (nsts = 1; nsts <= TUTTI_MAX_STREAMS; nsts++)
		KUNIT_EXPECT_EQ(test, timing_of(vht(TUTTI_160MHZ, nsts, 0), false, 0).txtime_us,
				ndp_us[nsts - 1]);
	KUNIT_EXPECT_EQ(test, tutti_preamble_us(TUTTI_HT, 3), 48);
}

static void one_octet_more_takes_another_symbol(struct kunit *test)
{
	/* 3120 bits to a symbol, less SERVICE and the tails of two encoders. */
	struct tutti_rate rate = vht(TUTTI_160MHZ, 1, 9);

	KUNIT_EXPECT_EQ(test, timing_of(rate, false, 386).n_sym, 1);
	KUNIT_EXPECT_EQ(test, timing_of(rate, false, 386).psdu_length[0], 386);
	KUNIT_EXPECT_EQ(test, timing_of(rate, false, 387).n_sym, 2);
}

/* Worked by hand. At 20 MHz and MCS 0 a symbol has 26 data bits and 52 coded ones. */
static void ldpc_extra_symbol(struct kunit *test)
{
	static const struct {
		u32 length;
		u32 n_sym;
		bool extra;
	} rows[] = {
		/* 7 symbols: 142 of 324 parity bits would go, which is over 30%. */
		{ 20, 8, true },
		/* 12 symbols: 12 of 324 go. */
		{ 37, 12, false },
		/* 13 symbols need a 1296-bit word, and 310 of its 648 would go. */
		{ 38, 14, true },
		/* 37 symbols: 10 of 972. */
		{ 118, 37, false },
		/* 38 symbols take two 1296-bit words: 308 of 1296, and as many shortened. */
		{ 119, 39, true },
		/* 449 symbols: 13 words of 1944, and 962 of 12636 go. */
		{ 1455, 449, false },
	};
	int i;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		struct tutti_timing timing = timing_of(vht(TUTTI_20MHZ, 1, 0), true,
						       rows[i].length);

		KUNIT_EXPECT_EQ_MSG(test, timing.n_sym, rows[i].n_sym, "row %d", i);
		KUNIT_EXPECT_EQ_MSG(test, timing.ldpc_extra_symbol, rows[i].extra, "row %d", i);
		KUNIT_EXPECT_EQ(test, timing.psdu_length[0],
				((rows[i].n_sym - rows[i].extra) * 26 - 16) / 8);
	}
}

/* HT does not pad first: 816 bits in a 1944-bit word lose 54 of 486 parity bits, and 642 zeros. */
static void ht_ldpc_spares_a_word_that_is_mostly_shortened(struct kunit *test)
{
	struct tutti_rate rate = { TUTTI_HT, TUTTI_20MHZ, 1, 4 };

	KUNIT_EXPECT_EQ(test, timing_of(rate, true, 100).n_sym, 6);
}

static void a_bcc_user_gets_an_ldpc_users_extra_symbol(struct kunit *test)
{
	struct tutti_txvector txv = {
		.group_id = 1,
		.n_users = 2,
		.users = {
			{ .rate = vht(TUTTI_20MHZ, 1, 0), .length = 19 },
			{ .rate = vht(TUTTI_20MHZ, 1, 0), .position = 1, .length = 4 },
		},
	};
	struct tutti_timing timing;

	/* The BCC user sets 7 symbols, which the short LDPC user must fill. */
	txv.users[1].rate.ldpc = true;
	tutti_ppdu_timing(&txv, &timing);
	KUNIT_EXPECT_EQ(test, timing.n_sym, 8);
	KUNIT_EXPECT_EQ(test, timing.psdu_length[0], (8 * 26 - 22) / 8);
	KUNIT_EXPECT_EQ(test, timing.psdu_length[1], (7 * 26 - 16) / 8);
}

static void a_length_within_a_time_fits_it_closely(struct kunit *test)
{
	struct rnd_state seed;
	int i;

	prandom_seed_state(&seed, 1);
	for (i = 0; i < 5000; i++) {
		u32 r = prandom_u32_state(&seed), data_us = 8 + (r >> 16) % 5400, took_us;
		struct tutti_rate rate = vht(r & 3, 1 + (r >> 2 & 3), (r >> 4 & 0xff) % 10);

		rate.sgi = r & BIT(12);
		rate.ldpc = r & BIT(13);
		if (!tutti_rate_valid(&rate) || !tutti_length_within(&rate, data_us))
			continue;
		took_us = tutti_txtime_us(&rate, tutti_length_within(&rate, data_us)) -
			  tutti_preamble_us(TUTTI_VHT, rate.nss);
		KUNIT_ASSERT_LE(test, took_us, data_us);
		KUNIT_ASSERT_GE(test, took_us + 12, data_us);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(well_known_legacy_durations),
	KUNIT_CASE(training_fields_come_in_pairs),
	KUNIT_CASE(one_octet_more_takes_another_symbol),
	KUNIT_CASE(ldpc_extra_symbol),
	KUNIT_CASE(ht_ldpc_spares_a_word_that_is_mostly_shortened),
	KUNIT_CASE(a_bcc_user_gets_an_ldpc_users_extra_symbol),
	KUNIT_CASE(a_length_within_a_time_fits_it_closely),
	{}
};

static struct kunit_suite timing_suite = { .name = "tutti-timing", .test_cases = cases };
kunit_test_suite(timing_suite);
