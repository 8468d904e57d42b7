// SPDX-License-Identifier: GPL-2.0-or-later
#include "helpers.h"

#define BEFORE_CRC	GENMASK_ULL(33, 0)

static noinline_for_stack int refusal(struct tutti_txvector txv)
{
	struct tutti_sig sig;

	return tutti_sig_encode(&txv, &sig);
}

static struct tutti_txvector two_users(enum tutti_width width, u8 nss, u32 length)
{
	return (struct tutti_txvector) {
		.group_id = 62,
		.n_users = 2,
		.users = {
			{ .rate = vht(width, nss, 8), .position = 1, .length = length },
			{ .rate = vht(width, 1, 3), .position = 3, .length = 4 },
		},
	};
}

static void the_standards_crc_examples(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, tutti_sig_crc8(bits("1111000100100110000000001110000000"), 34),
			bits("10101000"));
	KUNIT_EXPECT_EQ(test, tutti_sig_crc8(bits("10011000000000000000011"), 23),
			bits("00011100"));
	/* HE-SIG-A keeps the first four bits of the same CRC. */
	KUNIT_EXPECT_EQ(test,
			tutti_sig_crc8(bits("110111000000001000000110000000000010011010"), 42) &
				0xf,
			bits("0111"));
}

static void the_standards_l_sig_example(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, encode(test, single_user(tutti_rate_legacy(5), 100)).l_sig,
			bits("1011 0 001001100000 0 000000"));
}

/* The standard's example is 1 Mbit/s for 192 us. */
static void dsss_headers(struct kunit *test)
{
	struct tutti_sig sig = encode(test, single_user(tutti_rate_legacy(8), 24));

	KUNIT_EXPECT_EQ(test, sig.sig_a,
			bits("01010000 00000000 0000001100000000 0101101101010111"));
	KUNIT_EXPECT_EQ(test, sig.timing.txtime_us, 384);
}

/* At 11 Mbit/s, 1026 octets and 1027 both take 747 us. */
static void the_dsss_length_extension(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, encode(test, single_user(tutti_rate_legacy(11), 1026)).sig_a >> 15 &
			0x1ffff, 747 << 1 | 1);
	KUNIT_EXPECT_EQ(test, encode(test, single_user(tutti_rate_legacy(11), 1027)).sig_a >> 15 &
			0x1ffff, 747 << 1);
}

static void the_standards_ht_sig_example(struct kunit *test)
{
	struct tutti_rate mcs15 = { TUTTI_HT, TUTTI_40MHZ, 2, 7 };
	struct tutti_sig sig = encode(test, single_user(mcs15, 100));

	KUNIT_EXPECT_EQ(test, sig.sig_a,
			bits("1111000 1 0010011000000000 1 1 1 0 00 0 0 00 10101000 000000"));
	/* One symbol after 40 us of preamble: LENGTH 15, at 6 Mbit/s. */
	KUNIT_EXPECT_EQ(test, sig.l_sig, bits("1101 0 111100000000 1 000000"));
}

static void ht_sig_flags(struct kunit *test)
{
	struct tutti_rate rate = { TUTTI_HT, TUTTI_20MHZ, 4, 7, true, true };
	struct tutti_txvector txv = single_user(rate, TUTTI_HT_MAX_LENGTH);

	txv.aggregation = true;
	KUNIT_EXPECT_EQ(test, encode(test, txv).sig_a & BEFORE_CRC,
			bits("1111100 0 1111111111111111 1 1 1 1 00 1 1 00"));
	txv.users[0].length++;
	KUNIT_EXPECT_EQ(test, refusal(txv), -EINVAL);
}

static void sig_a_at_160_mhz_with_eight_streams_and_ldpc(struct kunit *test)
{
	struct tutti_txvector txv = single_user(vht(TUTTI_160MHZ, 8, 9), 3118);

	txv.users[0].rate.ldpc = true;
	txv.partial_aid = TUTTI_MAX_PARTIAL_AID;
	txv.beamformed = true;
	KUNIT_EXPECT_EQ(test, encode(test, txv).sig_a & BEFORE_CRC,
			bits("11 1 0 111111 111 111111111 0 1  0 0 1 0 1001 1 1"));
}

static void sig_a_with_empty_positions_and_mixed_coding(struct kunit *test)
{
	struct tutti_txvector txv = two_users(TUTTI_40MHZ, 4, 100);

	KUNIT_EXPECT_EQ(test, encode(test, txv).sig_a & BEFORE_CRC,
			bits("10 1 0 011111 000 001 000 100 0 1  0 0 1 0 0 1 0 1 1 1"));
	/* 216 bits in a 648-bit word would lose 108 of 324 parity bits. */
	txv.users[1].rate.ldpc = true;
	KUNIT_EXPECT_EQ(test, encode(test, txv).sig_a >> 24 & 0x3ff, bits("0 0 1 1 0 1 1 1 1 1"));
}

static void short_guard_interval_disambiguation(struct kunit *test)
{
	struct tutti_rate rate = vht(TUTTI_20MHZ, 1, 0);
	struct tutti_sig nine, ten;

	rate.sgi = true;
	nine = encode(test, single_user(rate, 26));
	ten = encode(test, single_user(rate, 27));
	KUNIT_EXPECT_EQ(test, nine.timing.n_sym, 9);
	KUNIT_EXPECT_EQ(test, ten.timing.n_sym, 10);
	KUNIT_EXPECT_EQ(test, nine.l_sig, ten.l_sig);
	KUNIT_EXPECT_EQ(test, nine.sig_a >> 24 & 3, bits("11"));
	KUNIT_EXPECT_EQ(test, ten.sig_a >> 24 & 3, bits("10"));
}

static void sig_b_rounds_lengths_up(struct kunit *test)
{
	u32 length;

	for (length = 97; length <= 100; length++)
		KUNIT_EXPECT_EQ(test, encode(test, two_users(TUTTI_160MHZ, 1, length)).sig_b[0],
				bits("1001100000000000000 0001 000000"));
	KUNIT_EXPECT_EQ(test, encode(test, two_users(TUTTI_20MHZ, 1, 101)).sig_b[0],
			bits("0101100000000000 0001 000000"));
	KUNIT_EXPECT_EQ(test, encode(test, single_user(vht(TUTTI_160MHZ, 1, 0), 1)).sig_b[0],
			bits("100000000000000000000 11 000000"));
}

static void the_longest_lengths(struct kunit *test)
{
	struct tutti_txvector txv = single_user(vht(TUTTI_160MHZ, 8, 9), TUTTI_VHT_MAX_LENGTH);

	KUNIT_EXPECT_EQ(test, encode(test, txv).sig_b[0], bits("000000000000000000100 11 000000"));
	txv.users[0].length++;
	KUNIT_EXPECT_EQ(test, refusal(txv), -EINVAL);

	/* At 40 MHz an MU SIG-B runs out of bits before the PPDU runs out of time. */
	txv = two_users(TUTTI_40MHZ, 4, 524284);
	txv.users[0].rate.mcs = 9;
	txv.users[0].rate.sgi = true;
	txv.users[1].rate.sgi = true;
	KUNIT_EXPECT_EQ(test, encode(test, txv).sig_b[0], bits("11111111111111111 1001 000000"));
	txv.users[0].length++;
	KUNIT_EXPECT_EQ(test, refusal(txv), -E2BIG);
}

static void the_longest_ppdu(struct kunit *test)
{
	/* 1361 symbols of 26 bits. */
	struct tutti_sig sig = encode(test, single_user(vht(TUTTI_20MHZ, 1, 0), 4420));

	KUNIT_EXPECT_EQ(test, sig.timing.txtime_us, TUTTI_MAX_PPDU_US);
	KUNIT_EXPECT_EQ(test, sig.l_sig, bits("1101 0 111111111111 1 000000"));
	KUNIT_EXPECT_EQ(test, refusal(single_user(vht(TUTTI_20MHZ, 1, 0), 4421)), -E2BIG);
}

static void an_ndp_at_160_mhz_repeats_the_80_mhz_pattern(struct kunit *test)
{
	struct tutti_sig sig = encode(test, single_user(vht(TUTTI_160MHZ, 8, 0), 0));

	KUNIT_EXPECT_EQ(test, sig.sig_b[0], bits("01010011001011111110010 000000"));
	KUNIT_EXPECT_EQ(test, sig.timing.n_sym, 0);
}

static void impossible_ppdus_are_refused(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, refusal(two_users(TUTTI_80MHZ, 5, 100)), -EINVAL);
	KUNIT_EXPECT_EQ(test, refusal(two_users(TUTTI_80MHZ, 1, 0)), -EINVAL);
	KUNIT_EXPECT_EQ(test, refusal(single_user(vht(TUTTI_80MHZ, 3, 6), 100)), -EINVAL);
	KUNIT_EXPECT_EQ(test, refusal(single_user(tutti_rate_legacy(0), 0)), -EINVAL);
}

static void impossible_groups_are_refused(struct kunit *test)
{
	struct tutti_txvector txv = two_users(TUTTI_80MHZ, 1, 100);

	txv.group_id = TUTTI_GID_FROM_AP;
	KUNIT_EXPECT_EQ(test, refusal(txv), -EINVAL);

	txv = two_users(TUTTI_80MHZ, 1, 100);
	txv.users[1].position = txv.users[0].position;
	KUNIT_EXPECT_EQ(test, refusal(txv), -EINVAL);

	txv = two_users(TUTTI_80MHZ, 4, 100);
	txv.users[1] = (struct tutti_tx_user) {
		.rate = vht(TUTTI_80MHZ, 4, 0), .position = 2, .length = 4
	};
	KUNIT_EXPECT_EQ(test, refusal(txv), 0);
	txv.users[txv.n_users++] = (struct tutti_tx_user) {
		.rate = vht(TUTTI_80MHZ, 1, 0), .position = 3, .length = 4
	};
	KUNIT_EXPECT_EQ(test, refusal(txv), -EINVAL);
}

/* The standard's example. */
static void partial_aids(struct kunit *test)
{
	static const u8 bssid[] = { 0x00, 0x21, 0x6a, 0xac, 0x53, 0x52 };

	KUNIT_EXPECT_EQ(test, tutti_partial_aid(bssid, 0), 164);
	KUNIT_EXPECT_EQ(test, tutti_partial_aid(bssid, 5), 229);
	KUNIT_EXPECT_EQ(test, tutti_partial_aid(bssid, 2007), (2007 + 224) % 512);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(the_standards_crc_examples),
	KUNIT_CASE(the_standards_l_sig_example),
	KUNIT_CASE(dsss_headers),
	KUNIT_CASE(the_dsss_length_extension),
	KUNIT_CASE(the_standards_ht_sig_example),
	KUNIT_CASE(ht_sig_flags),
	KUNIT_CASE(sig_a_at_160_mhz_with_eight_streams_and_ldpc),
	KUNIT_CASE(sig_a_with_empty_positions_and_mixed_coding),
	KUNIT_CASE(short_guard_interval_disambiguation),
	KUNIT_CASE(sig_b_rounds_lengths_up),
	KUNIT_CASE(the_longest_lengths),
	KUNIT_CASE(the_longest_ppdu),
	KUNIT_CASE(an_ndp_at_160_mhz_repeats_the_80_mhz_pattern),
	KUNIT_CASE(impossible_ppdus_are_refused),
	KUNIT_CASE(impossible_groups_are_refused),
	KUNIT_CASE(partial_aids),
	{}
};

static struct kunit_suite encode_suite = { .name = "tutti-encode", .test_cases = cases };
kunit_test_suite(encode_suite);
