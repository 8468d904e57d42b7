// SPDX-License-Identifier: GPL-2.0-or-later
#include "drivers/tutti/sig/layout.h"
#include "helpers.h"

/* A loading reads from the right: 0x2468 gives the first stream 8 bits. */
static struct tutti_rate unequal(enum tutti_width width, u8 nss, u8 twelfths, u16 loading)
{
	return (struct tutti_rate) {
		.format = TUTTI_VHT, .width = width, .nss = nss, .ldpc = true,
		.layout = TUTTI_UNEQUAL, .twelfths = twelfths,
		.loading = { loading, loading, loading, loading },
	};
}

static struct tutti_rate apart(enum tutti_width width, u8 nss, u16 loading)
{
	return (struct tutti_rate) {
		.format = TUTTI_VHT, .width = width, .nss = nss, .ldpc = true,
		.layout = TUTTI_APART, .loading = { loading },
	};
}

static void bits_in_a_symbol(struct kunit *test)
{
	struct tutti_rate rate = unequal(TUTTI_80MHZ, 4, 9, 0x1246);

	KUNIT_EXPECT_EQ(test, tutti_rate_n_cbps(&rate), 13 * 234);
	KUNIT_EXPECT_EQ(test, tutti_rate_n_dbps(&rate), 2281);
	KUNIT_EXPECT_EQ(test, tutti_rate_kbps(&rate), 570250);
	KUNIT_EXPECT_EQ(test, tutti_length_within(&rate, 44), (10 * 2281 - 16) / 8);
	/* The subbands have 58, 59, 58 and 59 tones. */
	rate.loading[1] = 0x1248;
	rate.loading[2] = 0x1146;
	KUNIT_EXPECT_EQ(test, tutti_rate_n_cbps(&rate), 13 * 234 + 2 * 59 - 58);

	/* Each stream is rounded down by itself. */
	rate = apart(TUTTI_20MHZ, 3, 0x099);
	KUNIT_EXPECT_TRUE(test, tutti_rate_valid(&rate));
	KUNIT_EXPECT_EQ(test, tutti_rate_n_cbps(&rate), 17 * 52);
	KUNIT_EXPECT_EQ(test, tutti_rate_n_dbps(&rate), 346 + 346 + 26);
}

static void the_response_goes_by_the_first_stream(struct kunit *test)
{
	struct tutti_rate rate = unequal(TUTTI_80MHZ, 2, 10, 0x12);

	rate.mcs = 9;
	KUNIT_EXPECT_EQ(test, tutti_rate_response(&rate, TUTTI_OFDM_MASK).mcs, 3);
	rate = apart(TUTTI_80MHZ, 2, 0x93);
	KUNIT_EXPECT_EQ(test, tutti_rate_response(&rate, TUTTI_OFDM_MASK).mcs, 4);
}

static u64 sig_x_of(struct kunit *test, struct tutti_rate rate)
{
	return encode(test, single_user(rate, 100)).sig_x;
}

static void sig_x_by_its_bits(struct kunit *test)
{
	struct tutti_rate rate = unequal(TUTTI_80MHZ, 2, 10, 0x11);

	rate.loading[1] = 0x22;
	rate.loading[2] = 0x88;
	rate.loading[3] = 0x66;
	KUNIT_EXPECT_EQ(test, sig_x_of(test, rate),
			bits("11 0000000 0100000 0111000 1001000 1111 01101001 000000"));
	KUNIT_EXPECT_EQ(test, sig_x_of(test, unequal(TUTTI_80MHZ, 4, 9, 0x2468)),
			bits("01 1000110 1000110 1000110 1000110 1111 10011101 000000"));
	KUNIT_EXPECT_EQ(test, sig_x_of(test, apart(TUTTI_80MHZ, 4, 0x1479)),
			bits("1001 1110 0010 1000 111111111111111111 00100101 000000"));
	KUNIT_EXPECT_EQ(test, sig_x_of(test, vht(TUTTI_80MHZ, 4, 9)), 0);
}

/* Counts in base 5, with the first stream as the highest digit, which is lexicographic order. */
static u16 nth_loading(unsigned int nss, unsigned int n)
{
	static const u8 n_bpscs[] = { 1, 2, 4, 6, 8 };
	u16 loading = 0;

	for (; nss; nss--, n /= 5)
		loading |= n_bpscs[n % 5] << 4 * (nss - 1);
	return loading;
}

static void every_loading_has_its_index_and_is_read_back(struct kunit *test)
{
	static const u8 counts[] = { 0, 5, 15, 35, 70 };
	unsigned int nss, n, index, all = 5;
	u64 sig_x;

	for (nss = 1; nss <= 4; nss++, all *= 5) {
		struct tutti_rate read = unequal(TUTTI_40MHZ, nss, 0, 0);

		for (n = 0, index = 0; n < all; n++) {
			struct tutti_rate rate = unequal(TUTTI_40MHZ, nss, 8, nth_loading(nss, n));

			if (!tutti_rate_valid(&rate))
				continue;
			sig_x = tutti_layout_sig_x(&rate);
			KUNIT_ASSERT_EQ(test, sig_x >> 23 & 0x7f, index++);
			KUNIT_ASSERT_TRUE(test, tutti_layout_read(sig_x, &read));
			KUNIT_ASSERT_MEMEQ(test, &read, &rate, sizeof(rate));
		}
		KUNIT_EXPECT_EQ(test, index, counts[nss]);
		for (; index < 128; index++) {
			sig_x = 0x3c0000000 | index << 2;
			KUNIT_EXPECT_FALSE(test, tutti_layout_read(sig_x, &read));
		}
	}
}

static void sig_x_with_a_wrong_mcs_or_filler_is_not_read(struct kunit *test)
{
	struct tutti_rate rate = apart(TUTTI_20MHZ, 2, 0);

	KUNIT_EXPECT_TRUE(test, tutti_layout_read(0x3ffffff09, &rate));
	KUNIT_EXPECT_EQ(test, rate.loading[0], 0x09);
	KUNIT_EXPECT_FALSE(test, tutti_layout_read(0x3ffffff0a, &rate));
	KUNIT_EXPECT_FALSE(test, tutti_layout_read(0x3fffffe09, &rate));
	KUNIT_EXPECT_FALSE(test, tutti_layout_read(0x1ffffff09, &rate));
}

static void a_layout_with_a_service_format(struct kunit *test)
{
	struct tutti_txvector txv = single_user(apart(TUTTI_20MHZ, 2, 0x09), 1000);
	struct tutti_sig sig;

	txv.service_format = TUTTI_SERVICE_BLOCKS256;
	KUNIT_ASSERT_EQ(test, tutti_sig_encode(&txv, &sig), 0);
	KUNIT_EXPECT_EQ(test, sig.sig_a & GENMASK_ULL(33, 0) & ~BIT_ULL(27),
			bits("00 0 0 111111 100 111 01 1111 0 1  00 1 0 1111 0 1"));
	KUNIT_EXPECT_EQ(test, sig.sig_b[0] & GENMASK(13, 0), bits("0010000000 1111"));
	KUNIT_EXPECT_EQ(test, sig.timing.preamble_us, 52);

	/* At 372 bits a symbol, 21 of them hold 974 octets. */
	txv.service_format = TUTTI_SERVICE_LAST16;
	KUNIT_ASSERT_EQ(test, tutti_sig_encode(&txv, &sig), 0);
	KUNIT_EXPECT_EQ(test, sig.sig_b[0] & 0x3ff, 22);
	KUNIT_EXPECT_EQ(test, sig.service[0], 26 << 4);

	txv.service_format = TUTTI_SERVICE_TOTAL24;
	KUNIT_ASSERT_EQ(test, tutti_sig_encode(&txv, &sig), 0);
	KUNIT_EXPECT_EQ(test, sig.timing.preamble_us, 48);
}

static void a_level_loading_lasts_as_its_mcs_does_and_sig_x(struct kunit *test)
{
	struct tutti_rate level = unequal(TUTTI_40MHZ, 2, 9, 0x44), equal = vht(TUTTI_40MHZ, 2, 4);
	u32 length;

	equal.ldpc = true;
	for (length = 1; length < 3000; length += 37)
		KUNIT_EXPECT_EQ(test, tutti_txtime_us(&level, length),
				tutti_txtime_us(&equal, length) + 8);
}

/* Of a PPDU that fills so many symbols before any extra one. */
static bool has_extra(struct tutti_rate rate, u32 n_sym)
{
	struct tutti_txvector txv = single_user(rate, (n_sym * tutti_rate_n_dbps(&rate) - 16) / 8);
	struct tutti_timing timing;

	txv.users[0].rate.ldpc = true;
	tutti_ppdu_timing(&txv, &timing);
	return timing.n_sym > n_sym;
}

static void any_stream_coded_apart_can_add_the_extra_symbol(struct kunit *test)
{
	unsigned int n_sym, seen = 0;

	for (n_sym = 1; n_sym < 100; n_sym++) {
		bool first = has_extra(vht(TUTTI_40MHZ, 1, 7), n_sym);
		bool second = has_extra(vht(TUTTI_40MHZ, 1, 1), n_sym);

		KUNIT_EXPECT_EQ(test, has_extra(apart(TUTTI_40MHZ, 2, 0x17), n_sym),
				first || second);
		KUNIT_EXPECT_EQ(test, has_extra(apart(TUTTI_40MHZ, 2, 0x71), n_sym),
				first || second);
		seen |= BIT(first + second);
	}
	/* There were lengths at which neither stream needed it, just one, and both. */
	KUNIT_EXPECT_EQ(test, seen, 0x7);
}

static void layouts_that_cannot_be(struct kunit *test)
{
	struct tutti_txvector txv = single_user(unequal(TUTTI_80MHZ, 2, 6, 0x24), 100);

	EXPECT_FAULT_IF(test, &txv, txv.users[0].rate.loading[3], 0x42, "before it");
	EXPECT_FAULT_IF(test, &txv, txv.users[0].rate.loading[2], 0x23, "1, 2, 4, 6 or 8");
	EXPECT_FAULT_IF(test, &txv, txv.users[0].rate.loading[1], 0x2a, "1, 2, 4, 6 or 8");
	EXPECT_FAULT_IF(test, &txv, txv.users[0].rate.nss, 3, "1, 2, 4, 6 or 8");
	EXPECT_FAULT_IF(test, &txv, txv.users[0].rate.nss, 5, "1 to 4");
	EXPECT_FAULT_IF(test, &txv, txv.users[0].rate.twelfths, 7, "code rate");
	EXPECT_FAULT_IF(test, &txv, txv.users[0].rate.ldpc, false, "LDPC");
	EXPECT_FAULT_IF(test, &txv, txv.users[0].rate.layout, 3, "no such");
	EXPECT_FAULT_IF(test, &txv, txv.users[0].length, 0, "with data");
	EXPECT_FAULT_IF(test, &txv, txv.group_id, 1, "single user");
	EXPECT_FAULT_IF(test, &txv, txv.spreading.trained, 4, "spreading by symbol");

	txv.users[0].rate = apart(TUTTI_80MHZ, 2, 0x99);
	EXPECT_FAULT_IF(test, &txv, txv.users[0].rate.nss, 1, "2 to 4");
	EXPECT_FAULT_IF(test, &txv, txv.users[0].rate.loading[0], 0xa9, "0 to 9");
}

static struct kunit_case cases[] = {
	KUNIT_CASE(bits_in_a_symbol),
	KUNIT_CASE(the_response_goes_by_the_first_stream),
	KUNIT_CASE(sig_x_by_its_bits),
	KUNIT_CASE(every_loading_has_its_index_and_is_read_back),
	KUNIT_CASE(sig_x_with_a_wrong_mcs_or_filler_is_not_read),
	KUNIT_CASE(a_layout_with_a_service_format),
	KUNIT_CASE(a_level_loading_lasts_as_its_mcs_does_and_sig_x),
	KUNIT_CASE(any_stream_coded_apart_can_add_the_extra_symbol),
	KUNIT_CASE(layouts_that_cannot_be),
	{}
};

static struct kunit_suite layout_suite = { .name = "tutti-layout", .test_cases = cases };
kunit_test_suite(layout_suite);
