// SPDX-License-Identifier: GPL-2.0-or-later
#include "helpers.h"

static noinline_for_stack struct tutti_timing timing_of(struct kunit *test,
							struct tutti_txvector txv)
{
	return encode(test, txv).timing;
}

/* The standard's tables, which round to 100 kbit/s. */
static void bit_rates_are_the_standards(struct kunit *test)
{
	static const struct {
		u8 size, nss, mcs;
		u32 n_dbps, rate[3];
	} rows[] = {
		{ TUTTI_RU_26, 1, 0, 12, { 9, 8, 8 } },
		{ TUTTI_RU_52, 1, 7, 240, { 176, 167, 150 } },
		{ TUTTI_RU_106, 1, 9, 680, { 500, 472, 425 } },
		{ TUTTI_RU_242, 1, 0, 117, { 86, 81, 73 } },
		{ TUTTI_RU_242, 1, 9, 1560, { 1147, 1083, 975 } },
		{ TUTTI_RU_242, 1, 11, 1950, { 1434, 1354, 1219 } },
		{ TUTTI_RU_484, 2, 10, 7020, { 5162, 4875, 4388 } },
		{ TUTTI_RU_996, 1, 9, 6533, { 4804, 4537, 4083 } },
		{ TUTTI_RU_996, 1, 11, 8166, { 6004, 5671, 5104 } },
		{ TUTTI_RU_996, 2, 11, 16333, { 12010, 11342, 10208 } },
		{ TUTTI_RU_2X996, 8, 11, 130666, { 96078, 90740, 81666 } },
	};
	int i;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		struct tutti_rate rate = he(TUTTI_160MHZ, rows[i].nss, rows[i].mcs);

		rate.ru_size = rows[i].size;
		KUNIT_EXPECT_EQ(test, tutti_rate_n_dbps(&rate), rows[i].n_dbps);
		for (; rate.he_gi <= TUTTI_HE_GI_3200; rate.he_gi++)
			EXPECT_NEAR(test, tutti_rate_kbps(&rate),
				    100 * rows[i].rate[rate.he_gi], 50);
	}
}

static void bcc_has_limits_and_ldpc_none(struct kunit *test)
{
	int i, valid[2] = {};

	/* One step past the end of each table too. */
	for (i = 0; i < 2 * 5 * 10 * 13 * 9 * 4; i++) {
		struct tutti_rate rate = he(i / 2 % 5, i / 10 % 10, i / 100 % 13);

		rate.ldpc = i % 2;
		rate.ru_size = i / 1300 % 9;
		rate.he_gi = i / 11700;
		valid[rate.ldpc] += tutti_rate_valid(&rate);
	}
	/* With TUTTI_RU_WHOLE, the four widths have 5, 6, 7 and 8 sizes. */
	KUNIT_EXPECT_EQ(test, valid[1], (5 + 6 + 7 + 8) * 8 * 12 * 3);
	KUNIT_EXPECT_EQ(test, valid[0], (5 + 4 + 4 + 4) * 4 * 10 * 3);
}

static void responses_follow_the_modulation(struct kunit *test)
{
	struct tutti_rate slow = he(TUTTI_80MHZ, 2, 1), fast = he(TUTTI_20MHZ, 1, 11);

	KUNIT_EXPECT_EQ(test, tutti_rate_response(&slow, TUTTI_OFDM_MASK).mcs, 2);
	KUNIT_EXPECT_EQ(test, tutti_rate_response(&fast, TUTTI_OFDM_MASK).mcs, 7);
}

/* 117 bits a symbol, 30 a segment, 22 of overhead; 43.2 us, and 13.6 for each symbol. */
static void bcc_padding_by_hand(struct kunit *test)
{
	static const struct {
		u16 length, padding_us, n_sym, factor, psdu, pe_us, txtime_us, l_length;
		bool disambiguity;
	} rows[] = {
		{ 100, 0, 8, 1, 103, 0, 152, 94 }, { 103, 16, 8, 1, 103, 4, 156, 97 },
		{ 104, 8, 8, 2, 107, 0, 152, 94 }, { 107, 16, 8, 2, 107, 8, 160, 100 },
		{ 108, 8, 8, 3, 110, 4, 156, 97 }, { 110, 16, 8, 3, 110, 12, 164, 103 },
		{ 111, 8, 8, 4, 114, 8, 160, 100 }, { 114, 16, 8, 4, 114, 16, 168, 106, true },
		{ 115, 8, 9, 1, 118, 0, 166, 106 },
		/* L-SIG rounds these up by 0.8 us, and by the 1.6 that just make a symbol. */
		{ 67, 16, 5, 3, 67, 12, 124, 73 }, { 96, 16, 7, 3, 96, 12, 151, 94, true },
	};
	int i;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		struct tutti_txvector txv = he_su(he(TUTTI_20MHZ, 1, 0), rows[i].length);
		struct tutti_timing timing;

		txv.users[0].rate.ldpc = false;
		txv.he.padding_us = rows[i].padding_us;
		timing = timing_of(test, txv);
		KUNIT_EXPECT_EQ_MSG(test, timing.n_sym, rows[i].n_sym, "row %d", i);
		KUNIT_EXPECT_EQ_MSG(test, timing.pre_fec_factor, rows[i].factor, "row %d", i);
		KUNIT_EXPECT_EQ_MSG(test, timing.psdu_length[0], rows[i].psdu, "row %d", i);
		KUNIT_EXPECT_EQ_MSG(test, timing.pe_us, rows[i].pe_us, "row %d", i);
		KUNIT_EXPECT_EQ_MSG(test, timing.txtime_us, rows[i].txtime_us, "row %d", i);
		KUNIT_EXPECT_EQ_MSG(test, timing.l_length, rows[i].l_length, "row %d", i);
		KUNIT_EXPECT_EQ_MSG(test, timing.pe_disambiguity, rows[i].disambiguity,
				    "row %d", i);
	}
}

/* 4900 bits a symbol and 1200 a segment. These would puncture 244 of 1944 and 308 of 2268. */
static void ldpc_takes_an_extra_segment(struct kunit *test)
{
	struct tutti_timing timing = timing_of(test, he_su(he(TUTTI_80MHZ, 1, 7), 1000));

	KUNIT_EXPECT_TRUE(test, timing.ldpc_extra_symbol);
	KUNIT_EXPECT_EQ(test, timing.n_sym, 2);
	KUNIT_EXPECT_EQ(test, timing.pre_fec_factor, 4);
	KUNIT_EXPECT_EQ(test, timing.psdu_length[0], (4900 + 3 * 1200 - 16) / 8);

	timing = timing_of(test, he_su(he(TUTTI_80MHZ, 1, 7), 1200));
	KUNIT_EXPECT_EQ(test, timing.n_sym, 3);
	KUNIT_EXPECT_EQ(test, timing.pre_fec_factor, 1);
	KUNIT_EXPECT_EQ(test, timing.psdu_length[0], (2 * 4900 - 16) / 8);
}

/* The example on MathWorks' page for wlanAPEPLength, which counts in fours. */
static void a_published_length(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, timing_of(test, he_su(he(TUTTI_20MHZ, 1, 0), 2920)).n_sym, 200);
	KUNIT_EXPECT_EQ(test, timing_of(test, he_su(he(TUTTI_20MHZ, 1, 0), 2924)).n_sym, 201);
}

static void the_longest_user_pads_all_and_bcc_fills_the_extra_segment(struct kunit *test)
{
	struct tutti_txvector txv = he_multi(TUTTI_HE_TB);
	struct tutti_timing timing;

	add_user(&txv, TUTTI_160MHZ, RU(61) | 1, 1)->rate.ldpc = false;
	add_user(&txv, TUTTI_160MHZ, RU(67), 1)->rate.mcs = 7;
	txv.users[1].length = 1000;
	timing = timing_of(test, txv);
	KUNIT_EXPECT_EQ(test, timing.n_sym, 2);
	KUNIT_EXPECT_EQ(test, timing.psdu_length[0], (2 * 117 - 22) / 8);
	KUNIT_EXPECT_EQ(test, timing.psdu_length[1], 1060);
	/* 40 us, an LTF of 8 and two symbols of 14.4. */
	KUNIT_EXPECT_EQ(test, timing.preamble_us, 48);
	KUNIT_EXPECT_EQ(test, timing.txtime_us, 77);
	KUNIT_EXPECT_EQ(test, timing.l_length, 40);
}

static void ndps_and_preambles(struct kunit *test)
{
	static const u8 n_ltf[] = { 1, 2, 4, 4, 6, 6, 8, 8 };
	static const u8 preamble_us[] = { 44, 51, 65, 65, 80, 80, 94, 94 };
	int i;

	for (i = 0; i < TUTTI_MAX_STREAMS; i++) {
		struct tutti_timing timing = timing_of(test, he_su(he(TUTTI_80MHZ, i + 1, 0), 0));

		KUNIT_EXPECT_EQ(test, tutti_preamble_us(TUTTI_HE, i + 1), preamble_us[i]);
		KUNIT_EXPECT_EQ(test, timing.preamble_us, preamble_us[i]);
		KUNIT_EXPECT_EQ(test, timing.n_ltf, n_ltf[i]);
		KUNIT_EXPECT_EQ(test, timing.n_sym + timing.psdu_length[0], 0);
		KUNIT_EXPECT_EQ(test, timing.txtime_us, preamble_us[i] + 4);
	}
}

static void older_formats_tell_their_preambles_too(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, timing_of(test, single_user(vht(0, 3, 0), 9)).preamble_us, 52);
	KUNIT_EXPECT_EQ(test, timing_of(test, single_user(tutti_rate_legacy(0), 9)).preamble_us,
			20);
	KUNIT_EXPECT_EQ(test, timing_of(test, single_user(tutti_rate_legacy(8), 9)).preamble_us,
			192);
}

static void the_fullest_unit_sets_the_ltfs(struct kunit *test)
{
	struct tutti_txvector mu = he_multi(TUTTI_HE_MU), tb = he_multi(TUTTI_HE_TB);

	add_user(&mu, TUTTI_20MHZ, RU(53), 2);
	add_user(&mu, TUTTI_20MHZ, RU(54), 2);
	KUNIT_EXPECT_EQ(test, timing_of(test, mu).n_ltf, 2);
	add_user(&mu, TUTTI_20MHZ, RU(53), 1);
	KUNIT_EXPECT_EQ(test, timing_of(test, mu).n_ltf, 4);
	/* HE-SIG-B has 18 + 52 + 31 bits, which take four symbols. */
	KUNIT_EXPECT_EQ(test, timing_of(test, mu).preamble_us, 36 + 4 * 4 + 4 * 8);

	add_user(&tb, TUTTI_20MHZ, RU(61), 1)->first_stream = 4;
	add_user(&tb, TUTTI_20MHZ, RU(61), 1)->first_stream = 4;
	KUNIT_EXPECT_EQ(test, timing_of(test, tb).n_ltf, 6);
}

/* By the standard's equations for a receiver, in nanoseconds. */
static void expect_recovered(struct kunit *test, const struct tutti_txvector *txv)
{
	struct tutti_timing timing = timing_of(test, *txv);
	u32 gi = 800 << txv->users[0].rate.he_gi, m = txv->he.kind == TUTTI_HE_MU ? 1 : 2;
	u32 preamble = (txv->he.kind == TUTTI_HE_TB ? 20000 : 16000) + 4000 * timing.sig_b_n_sym +
		       timing.n_ltf * (3200 * txv->he.ltf_size + gi);
	u32 rest = (timing.l_length + m + 3) / 3 * 4000 - preamble;
	u32 n_sym = rest / (12800 + gi) - timing.pe_disambiguity;

	KUNIT_ASSERT_EQ(test, (timing.l_length + m) % 3, 0);
	KUNIT_ASSERT_EQ(test, n_sym, timing.n_sym);
	KUNIT_ASSERT_EQ(test, (rest - n_sym * (12800 + gi)) / 4000 * 4, timing.pe_us);
	KUNIT_ASSERT_GE(test, timing.psdu_length[0], txv->users[0].length);
}

static void a_receiver_finds_the_symbols_and_the_extension(struct kunit *test)
{
	int i;

	for (i = 0; i < 3 * 3 * 3 * 3 * 100; i++) {
		struct tutti_txvector txv = he_multi(i % 3);
		struct tutti_tx_user *user = add_user(&txv, TUTTI_20MHZ, RU(61), 1 + i % 4);

		user->rate.he_gi = i / 3 % 3;
		user->length = 1 + i / 81 * 3;
		txv.he.ltf_size = 1 << i / 9 % 3;
		txv.he.padding_us = i / 27 % 3 * 8;
		if (tutti_he_gi_ltf_valid(txv.he.kind, user->rate.he_gi, txv.he.ltf_size))
			expect_recovered(test, &txv);
	}
}

static void lengths_within_fit_and_waste_little(struct kunit *test)
{
	u32 i, length, data_us, most_us;

	for (i = 0; i < 7 * 12 * 3 * 20; i++) {
		struct tutti_rate rate = he(TUTTI_160MHZ, 1 + i % 2, i / 7 % 12);

		rate.ru_size = TUTTI_RU_26 + i % 7;
		rate.he_gi = i / 84 % 3;
		data_us = 90 + i / 252 * 271;
		/* The NDP has the same preamble, and 4 us of extension. */
		most_us = tutti_txtime_us(&rate, 0) - 4 + data_us;
		length = tutti_length_within(&rate, data_us);
		KUNIT_ASSERT_GT(test, length, 0);
		KUNIT_ASSERT_LE(test, tutti_txtime_us(&rate, length), most_us);
		/* Less than a symbol, and what a last one that is not full saves in extension. */
		KUNIT_ASSERT_GT(test, tutti_txtime_us(&rate, length) + 16 + 12, most_us);
		KUNIT_ASSERT_EQ(test, tutti_length_within(&rate, i % 29), 0);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(bit_rates_are_the_standards),
	KUNIT_CASE(bcc_has_limits_and_ldpc_none),
	KUNIT_CASE(responses_follow_the_modulation),
	KUNIT_CASE(bcc_padding_by_hand),
	KUNIT_CASE(ldpc_takes_an_extra_segment),
	KUNIT_CASE(a_published_length),
	KUNIT_CASE(the_longest_user_pads_all_and_bcc_fills_the_extra_segment),
	KUNIT_CASE(ndps_and_preambles),
	KUNIT_CASE(older_formats_tell_their_preambles_too),
	KUNIT_CASE(the_fullest_unit_sets_the_ltfs),
	KUNIT_CASE(a_receiver_finds_the_symbols_and_the_extension),
	KUNIT_CASE(lengths_within_fit_and_waste_little),
	{}
};

static struct kunit_suite he_timing_suite = { .name = "tutti-he-timing", .test_cases = cases };
kunit_test_suite(he_timing_suite);
