// SPDX-License-Identifier: GPL-2.0-or-later
#include "helpers.h"

/* 6240 data bits a symbol, which is 780 octets. */
static struct tutti_txvector in_format(enum tutti_service_format format, u32 length)
{
	struct tutti_txvector txv = single_user(vht(TUTTI_80MHZ, 4, 9), length);

	txv.users[0].rate.ldpc = true;
	txv.service_format = format;
	return txv;
}

/* Each format's last row has its largest length. The CRCs are by long division. */
static const struct {
	enum tutti_service_format format;
	u32 length;
	const char *sig_b;
	const char *service;
} rows[] = {
	{ TUTTI_SERVICE_LAST16, 1, "1000000000 1111111111111",
	  "0000 100000000000" },
	{ TUTTI_SERVICE_LAST16, 778, "1000000000 1111111111111",
	  "0000 010100001100" },
	{ TUTTI_SERVICE_LAST16, 779, "0100000000 1111111111111",
	  "0000 100000000000" },
	{ TUTTI_SERVICE_LAST16, 797938, "1111111111 1111111111111",
	  "0000 001100001100" },
	{ TUTTI_SERVICE_LAST24, 1, "1000000000 1111111111111",
	  "0000000 100000000000 0110 0" },
	{ TUTTI_SERVICE_LAST24, 777, "1000000000 1111111111111",
	  "0000000 100100001100 0101 0" },
	{ TUTTI_SERVICE_LAST24, 778, "0100000000 1111111111111",
	  "0000000 100000000000 0010 0" },
	{ TUTTI_SERVICE_LAST24, 797937, "1111111111 1111111111111",
	  "0000000 001100001100 1011 0" },
	{ TUTTI_SERVICE_TOTAL24, 1, "",
	  "0000000 10000000000000000" },
	{ TUTTI_SERVICE_TOTAL24, 131071, "",
	  "0000000 11111111111111111" },
	{ TUTTI_SERVICE_TOTAL32, 1, "11111111111111111111111",
	  "000000 100000000000000000 00001100" },
	{ TUTTI_SERVICE_TOTAL32, 131072, "11111111111111111111111",
	  "000000 000000000000000001 11011101" },
	{ TUTTI_SERVICE_TOTAL32, 262143, "11111111111111111111111",
	  "000000 111111111111111111 01000011" },
	{ TUTTI_SERVICE_LONG32, 1, "11111111111111111111111",
	  "0000 10000000000000000000 00111010" },
	{ TUTTI_SERVICE_LONG32, 262144, "11111111111111111111111",
	  "0000 00000000000000000010 01100101" },
	{ TUTTI_SERVICE_LONG32, 1048575, "11111111111111111111111",
	  "0000 11111111111111111111 00001000" },
	{ TUTTI_SERVICE_BLOCKS512, 1, "100000000 1001 1 0101",
	  "0000000 111111111" },
	{ TUTTI_SERVICE_BLOCKS512, 512, "100000000 1001 1 0101",
	  "0000000 000000000" },
	{ TUTTI_SERVICE_BLOCKS512, 513, "010000000 1001 1 1010",
	  "0000000 111111111" },
	{ TUTTI_SERVICE_BLOCKS512, 261632, "111111111 1001 1 0110",
	  "0000000 000000000" },
	{ TUTTI_SERVICE_BLOCKS256, 1, "1000000000 1001 0001",
	  "0000000 11111111 0" },
	{ TUTTI_SERVICE_BLOCKS256, 256, "1000000000 1001 0001",
	  "0000000 00000000 0" },
	{ TUTTI_SERVICE_BLOCKS256, 257, "0100000000 1001 1110",
	  "0000000 11111111 0" },
	{ TUTTI_SERVICE_BLOCKS256, 261888, "1111111111 1001 0101",
	  "0000000 00000000 0" },
};

static void the_fields_of_every_format(struct kunit *test)
{
	struct tutti_txvector txv;
	struct tutti_sig sig;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		txv = in_format(rows[i].format, rows[i].length);
		KUNIT_ASSERT_EQ(test, tutti_sig_encode(&txv, &sig), 0);
		KUNIT_EXPECT_EQ_MSG(test, sig.sig_b[0], bits(rows[i].sig_b), "row %u", i);
		KUNIT_EXPECT_EQ_MSG(test, sig.service[0], bits(rows[i].service), "row %u", i);
		/* B2, and B13 to B21. */
		KUNIT_EXPECT_EQ(test, sig.sig_a & 0x3fe004, 0x3c0000 | rows[i].format << 13);
	}
}

static void an_octet_more_than_the_largest_is_refused(struct kunit *test)
{
	struct tutti_txvector txv;
	struct tutti_sig sig;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		if (i + 1 < ARRAY_SIZE(rows) && rows[i + 1].format == rows[i].format)
			continue;
		txv = in_format(rows[i].format, rows[i].length + 1);
		KUNIT_EXPECT_EQ(test, tutti_service_max_length(rows[i].format, &txv.users[0].rate),
				rows[i].length);
		KUNIT_EXPECT_EQ(test, tutti_sig_encode(&txv, &sig), -EINVAL);
	}
}

/* At 26 bits a symbol, SERVICE and the first octet take two, and octets straddle symbols. */
static void the_last_symbol_at_the_lowest_rate(struct kunit *test)
{
	static const struct { u32 length, symbols, octets; } lasts[] = {
		{ 1, 2, 1 }, { 3, 2, 3 }, { 4, 3, 1 }, { 6, 3, 3 }, { 7, 4, 1 }, { 10, 4, 4 },
		{ 3321, 1023, 3 },
	};
	struct tutti_txvector txv = single_user(vht(TUTTI_20MHZ, 1, 0), 1);
	struct tutti_sig sig;
	unsigned int i;

	txv.service_format = TUTTI_SERVICE_LAST24;
	for (i = 0; i < ARRAY_SIZE(lasts); i++) {
		txv.users[0].length = lasts[i].length;
		KUNIT_ASSERT_EQ(test, tutti_sig_encode(&txv, &sig), 0);
		KUNIT_EXPECT_EQ(test, sig.sig_b[0], 0xffc00 | lasts[i].symbols);
		KUNIT_EXPECT_EQ(test, sig.service[0] >> 7 & 0xfff, lasts[i].octets);
	}
	EXPECT_FAULT_IF(test, &txv, txv.users[0].length, 3322, "SERVICE format");
}

static void service_counts_in_the_timing(struct kunit *test)
{
	/* 10 octets and a tail leave 18 bits of four symbols. */
	static const struct { u8 n_sym, txtime_us, psdu_length; } wanted[TUTTI_SERVICE_FORMATS] = {
		{ 4, 56, 10 }, { 4, 56, 10 }, { 5, 60, 12 }, { 5, 56, 12 }, { 5, 60, 11 },
		{ 5, 60, 11 }, { 4, 56, 10 }, { 4, 56, 10 },
	};
	struct tutti_txvector txv = single_user(vht(TUTTI_20MHZ, 1, 0), 10);
	struct tutti_timing timing;

	for (; txv.service_format < TUTTI_SERVICE_FORMATS; txv.service_format++) {
		tutti_ppdu_timing(&txv, &timing);
		KUNIT_EXPECT_EQ(test, timing.n_sym, wanted[txv.service_format].n_sym);
		KUNIT_EXPECT_EQ(test, timing.txtime_us, wanted[txv.service_format].txtime_us);
		KUNIT_EXPECT_EQ(test, timing.psdu_length[0],
				wanted[txv.service_format].psdu_length);
	}
}

static void an_mu_ppdu_says_its_format_in_reserved_bits(struct kunit *test)
{
	static const char *const sig_bs[TUTTI_SERVICE_FORMATS] = {
		"1001100000000000 1100", "0001000000 111111 1100", "0001000000 111111 1100",
		"1111111111111111 1100", "1111111111111111 1100", "1111111111111111 1100",
		"100000000 1100 0 0110", "1000000000 1100 0000",
	};
	struct tutti_txvector txv = single_user(vht(TUTTI_20MHZ, 1, 3), 100);
	struct tutti_sig sig;
	unsigned int f;

	txv.group_id = 1;
	for (f = 0; f < TUTTI_SERVICE_FORMATS; f++) {
		txv.service_format = f;
		KUNIT_ASSERT_EQ(test, tutti_sig_encode(&txv, &sig), 0);
		KUNIT_EXPECT_EQ(test, (~sig.sig_a >> 23 & 1) + 2 * (~sig.sig_a >> 32 & 3), f);
		KUNIT_EXPECT_EQ(test, sig.sig_a & (BIT_ULL(2) | BIT_ULL(31)), 0x80000004);
		KUNIT_EXPECT_EQ(test, sig.sig_b[0], bits(sig_bs[f]));
		KUNIT_EXPECT_EQ(test, sig.timing.preamble_us, 40);
	}
}

static void formats_that_cannot_be(struct kunit *test)
{
	struct tutti_txvector txv = in_format(TUTTI_SERVICE_LONG32, 100);

	EXPECT_FAULT_IF(test, &txv, txv.service_format, TUTTI_SERVICE_FORMATS, "no such");
	EXPECT_FAULT_IF(test, &txv, txv.users[0].length, 0, "with data");
	EXPECT_FAULT_IF(test, &txv, txv.users[0].rate.format, TUTTI_HT, "VHT");
	EXPECT_FAULT_IF(test, &txv, txv.spreading.trained, 4, "spreading by symbol");
}

static struct kunit_case cases[] = {
	KUNIT_CASE(the_fields_of_every_format),
	KUNIT_CASE(an_octet_more_than_the_largest_is_refused),
	KUNIT_CASE(the_last_symbol_at_the_lowest_rate),
	KUNIT_CASE(service_counts_in_the_timing),
	KUNIT_CASE(an_mu_ppdu_says_its_format_in_reserved_bits),
	KUNIT_CASE(formats_that_cannot_be),
	{}
};

static struct kunit_suite service_suite = { .name = "tutti-service", .test_cases = cases };
kunit_test_suite(service_suite);
