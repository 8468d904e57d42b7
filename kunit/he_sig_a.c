// SPDX-License-Identifier: GPL-2.0-or-later
#include "drivers/tutti/sig/csd.h"
#include "helpers.h"

#define EXPECT_FAULT(test, txv, word) \
	KUNIT_EXPECT_NOT_NULL(test, strstr(tutti_txvector_fault(&(txv)) ?: "", word))

static noinline_for_stack void expect_sig_a(struct kunit *test, struct tutti_txvector txv,
					    const char *text)
{
	u64 wanted = bits(text);

	KUNIT_EXPECT_EQ(test, encode(test, txv).sig_a,
			wanted | (u64)(tutti_sig_crc8(wanted, 42) & 0xf) << 42);
}

/* Bits of HE-SIG-A1, with those of HE-SIG-A2 from 26 on. */
static noinline_for_stack u32 field(struct kunit *test, struct tutti_txvector txv, int first, int n)
{
	return encode(test, txv).sig_a >> first & (BIT(n) - 1);
}

/* The example's bits happen to be those of this PPDU. */
static void the_standards_example(struct kunit *test)
{
	struct tutti_txvector txv = he_su(he(TUTTI_20MHZ, 1, 7), 100);

	txv.users[0].rate.ldpc = false;
	txv.users[0].rate.he_gi = TUTTI_HE_GI_3200;
	txv.he.ltf_size = 4;
	KUNIT_EXPECT_EQ(test, encode(test, txv).sig_a,
			bits("110111000000001000000110000000000010011010 0111 000000"));
}

static void single_user_fields(struct kunit *test)
{
	struct tutti_txvector txv = he_su(he(TUTTI_80MHZ, 1, 7), 1000);

	txv.he = (struct tutti_he_vector) {
		.uplink = true, .bss_color = 37, .ltf_size = 2, .padding_us = 16, .txop_us = 100,
		.extended = true,
	};
	txv.beamformed = true;
	expect_sig_a(test, txv, "1 0 1 1110 0 101001 1 0000 01 10 000 0001100 1 1 0 1 00 1 0 0");
	/* LENGTH is 46. */
	KUNIT_EXPECT_EQ(test, encode(test, txv).l_sig, bits("1101 0 011101000000 1 000000"));
}

static void single_user_rates(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, field(test, he_su(he(TUTTI_20MHZ, 7, 0), 9), 23, 3), 6);
	KUNIT_EXPECT_EQ(test, field(test, he_su(he(TUTTI_160MHZ, 1, 11), 9), 3, 4), 11);
	KUNIT_EXPECT_EQ(test, field(test, he_su(he(TUTTI_160MHZ, 1, 11), 9), 19, 2), 3);
	KUNIT_EXPECT_EQ(test, field(test, he_su(he(TUTTI_20MHZ, 1, 0), 2920), 33, 2), bits("10"));
}

static void an_ndp_forbids_reuse_and_names_a_possible_coding(struct kunit *test)
{
	struct tutti_txvector txv = he_su(he(TUTTI_40MHZ, 8, 0), 0);

	txv.users[0].rate.ldpc = false;
	expect_sig_a(test, txv, "1 1 0 0000 0 000000 1 1111 10 10 111 0000000 1 0 0 0 00 0 1 0");
}

static void txop_rounds_down(struct kunit *test)
{
	static const u16 rows[][2] = {
		{ 7, 0 }, { 8, 2 }, { 511, 126 }, { 512, 1 }, { 639, 1 }, { 640, 3 },
		{ 8448, 125 }, { 32767, 125 }, { TUTTI_TXOP_UNSPECIFIED, 127 },
	};
	int i, kind;

	for (kind = TUTTI_HE_SU; kind <= TUTTI_HE_TB; kind++) {
		struct tutti_txvector txv = he_multi(kind);

		add_user(&txv, TUTTI_20MHZ, RU(61), 1);
		for (i = 0; i < ARRAY_SIZE(rows); i++) {
			txv.he.txop_us = rows[i][0];
			KUNIT_EXPECT_EQ(test, field(test, txv, 26, 7), rows[i][1]);
		}
	}
}

static void guard_intervals_and_ltfs(struct kunit *test)
{
	/* By kind, guard interval, and LTF of 1, 2 and 4. TB's codes are the Trigger frame's. */
	static const char *const codes[][3] = {
		{ "013", "-2-", "--3" }, { "-10", "-2-", "--3" }, { "---", "01-", "--2" },
	};
	int i;

	for (i = 0; i < 27; i++) {
		int kind = i / 9, gi = i / 3 % 3, code = codes[kind][gi][i % 3];
		struct tutti_txvector txv = he_multi(kind);

		add_user(&txv, TUTTI_20MHZ, RU(61), 1)->rate.he_gi = gi;
		txv.he.ltf_size = 1 << i % 3;
		KUNIT_EXPECT_EQ(test, tutti_he_gi_ltf_valid(kind, gi, txv.he.ltf_size),
				code != '-');
		if (code == '-')
			EXPECT_FAULT(test, txv, "LTF");
		else if (kind != TUTTI_HE_TB)
			KUNIT_EXPECT_EQ(test, field(test, txv, 21 + 2 * kind, 2), code - '0');
		/* DCM and STBC together mean 0.8 us with the 4x LTF. */
		if (code != '-' && kind == TUTTI_HE_SU)
			KUNIT_EXPECT_EQ(test, field(test, txv, 7, 1) + field(test, txv, 35, 1),
					i == 2 ? 2 : 0);
		if (kind != TUTTI_HE_TB || gi)
			KUNIT_EXPECT_EQ(test, tutti_he_default_ltf(kind, gi), gi == 2 ? 4 : 2);
	}
}

static void multi_user_fields(struct kunit *test)
{
	struct tutti_txvector txv = he_multi(TUTTI_HE_MU);

	/* Three users, five streams; the last has 1000 octets at MCS 7, and the extra segment. */
	add_user(&txv, TUTTI_80MHZ, RU(67), 2);
	add_user(&txv, TUTTI_80MHZ, RU(67), 2);
	add_user(&txv, TUTTI_80MHZ, RU(67), 1)->rate.mcs = 7;
	txv.users[2].length = 1000;
	txv.he.bss_color = 11;
	txv.he.sig_b_mcs = 4;
	txv.he.padding_us = 16;
	expect_sig_a(test, txv, "0 001 0 110100 0000 010 0100 1 01 0 0000000 1 110 1 0 00 1");

	/* 18 + 52 bits of HE-SIG-B in three symbols; 30 bits of data in three segments of 12. */
	txv = he_multi(TUTTI_HE_MU);
	add_user(&txv, TUTTI_20MHZ, RU(53), 1)->rate.ldpc = false;
	add_user(&txv, TUTTI_20MHZ, RU(54), 1)->rate.ldpc = false;
	txv.he.uplink = true;
	txv.he.extended = true;
	expect_sig_a(test, txv, "1 000 0 000000 0000 000 0100 0 01 0 0000000 0 000 0 0 11 0");
}

static void trigger_based_fields(struct kunit *test)
{
	struct tutti_txvector txv = he_multi(TUTTI_HE_TB);

	add_user(&txv, TUTTI_80MHZ, RU(3), 1);
	txv.he.bss_color = 50;
	txv.he.txop_us = 512;
	expect_sig_a(test, txv, "0 010011 0000 0000 0000 0000 1 01 1000000 111111111");

	txv.he.csd_table = TUTTI_CSD_DOUBLE;
	KUNIT_EXPECT_EQ(test, field(test, txv, 33, 9), 0x1df);
	txv.he.csd_table = TUTTI_CSD_ROUNDED;
	txv.he.csd_ofdma = true;
	KUNIT_EXPECT_EQ(test, field(test, txv, 33, 9), 0x13f);
	txv.he.beam_change = false;
	KUNIT_EXPECT_EQ(test, field(test, txv, 33, 9), 0x03f);
}

/* Make it one without fault, with users on the two 242-tone units, for the caller to spoil. */
static struct tutti_txvector *fresh(struct tutti_txvector *txv, enum tutti_he_kind kind)
{
	*txv = he_multi(kind);
	add_user(txv, TUTTI_40MHZ, RU(61), 2);
	add_user(txv, TUTTI_40MHZ, RU(62), 2);
	return txv;
}

static void what_makes_no_ppdu_of_any_kind(struct kunit *test)
{
	struct tutti_txvector txv;

	KUNIT_EXPECT_NULL(test, tutti_txvector_fault(fresh(&txv, TUTTI_HE_MU)));
	KUNIT_EXPECT_NULL(test, tutti_txvector_fault(fresh(&txv, TUTTI_HE_TB)));
	fresh(&txv, TUTTI_HE_MU)->n_users = 9;
	EXPECT_FAULT(test, txv, "8 users");
	fresh(&txv, TUTTI_HE_MU)->he.kind = 3;
	EXPECT_FAULT(test, txv, "kind");
	fresh(&txv, TUTTI_HE_MU)->he.bss_color = 64;
	EXPECT_FAULT(test, txv, "colour");
	fresh(&txv, TUTTI_HE_MU)->he.padding_us = 4;
	EXPECT_FAULT(test, txv, "padding");
	fresh(&txv, TUTTI_HE_MU)->he.padding_us = 24;
	EXPECT_FAULT(test, txv, "padding");
	fresh(&txv, TUTTI_HE_TB)->he.csd_table = 3;
	EXPECT_FAULT(test, txv, "table");
	fresh(&txv, TUTTI_HE_MU)->spreading.generator = 1;
	EXPECT_FAULT(test, txv, "spread");
	fresh(&txv, TUTTI_HE_MU)->users[1].rate.mcs = 12;
	EXPECT_FAULT(test, txv, "MCS");
	fresh(&txv, TUTTI_HE_MU)->users[1].rate.sgi = true;
	EXPECT_FAULT(test, txv, "guard");
	fresh(&txv, TUTTI_HE_MU)->users[1].rate.he_gi = 0;
	EXPECT_FAULT(test, txv, "differ");
	fresh(&txv, TUTTI_HE_MU)->users[1].length = 6500632;
	EXPECT_FAULT(test, txv, "length");
}

static void what_makes_no_ppdu_of_several(struct kunit *test)
{
	struct tutti_txvector txv;

	fresh(&txv, TUTTI_HE_MU)->users[1].length = 0;
	EXPECT_FAULT(test, txv, "length 0");
	fresh(&txv, TUTTI_HE_MU)->users[1].ru = RU(63);
	EXPECT_FAULT(test, txv, "outside");
	fresh(&txv, TUTTI_HE_MU)->users[1].ru = RU(62) | 1;
	EXPECT_FAULT(test, txv, "outside");
	fresh(&txv, TUTTI_HE_MU)->users[1].ru = RU(56);
	EXPECT_FAULT(test, txv, "size");
	fresh(&txv, TUTTI_HE_MU)->users[1].sta_id = 1;
	EXPECT_FAULT(test, txv, "same");
	fresh(&txv, TUTTI_HE_TB)->users[1].sta_id = 2046;
	EXPECT_FAULT(test, txv, "nobody");
	fresh(&txv, TUTTI_HE_MU)->he.sig_b_mcs = 6;
	EXPECT_FAULT(test, txv, "SIG-B");
	add_user(fresh(&txv, TUTTI_HE_TB), TUTTI_40MHZ, RU(13), 1);
	EXPECT_FAULT(test, txv, "overlap");
	add_user(fresh(&txv, TUTTI_HE_MU), TUTTI_40MHZ, RU(61), 3);
	EXPECT_FAULT(test, txv, "most streams");
	add_user(fresh(&txv, TUTTI_HE_TB), TUTTI_40MHZ, RU(61), 5);
	EXPECT_FAULT(test, txv, "4 streams");
	fresh(&txv, TUTTI_HE_TB)->users[1].first_stream = 7;
	EXPECT_FAULT(test, txv, "8 streams");
	fresh(&txv, TUTTI_HE_TB)->he.ltf_size = 1;
	EXPECT_FAULT(test, txv, "OFDMA");
	for (fresh(&txv, TUTTI_HE_MU); txv.n_users < 6;)
		add_user(&txv, TUTTI_40MHZ, RU(61), 2);
	EXPECT_FAULT(test, txv, "8 streams");
	txv.n_users = 0;
	add_user(&txv, TUTTI_20MHZ, RU(37), 1);
	add_user(&txv, TUTTI_20MHZ, RU(37), 1);
	EXPECT_FAULT(test, txv, "106");
}

static void what_makes_no_single_user_ppdu(struct kunit *test)
{
	struct tutti_txvector txv = he_su(he(TUTTI_40MHZ, 3, 0), 1);
	struct tutti_sig sig;

	txv.users[0].rate.ldpc = false;
	EXPECT_FAULT(test, txv, "BCC");
	txv.users[0].rate.ru_size = TUTTI_RU_242;
	EXPECT_FAULT(test, txv, "fills");
	txv = he_su(he(TUTTI_40MHZ, 3, 0), 0);
	txv.he.ltf_size = 1;
	EXPECT_FAULT(test, txv, "NDP");
	txv.he.beam_change = false;
	EXPECT_FAULT(test, txv, "beam change");
	txv.users[txv.n_users++] = txv.users[0];
	EXPECT_FAULT(test, txv, "one user");

	/* 43.2 us and 400 symbols come to 5483.2. */
	txv = he_su(he(TUTTI_20MHZ, 1, 0), (400 * 117 - 22) / 8);
	txv.users[0].rate.ldpc = false;
	KUNIT_EXPECT_EQ(test, encode(test, txv).timing.l_length, 4093);
	txv.users[0].length++;
	KUNIT_EXPECT_EQ(test, tutti_sig_encode(&txv, &sig), -E2BIG);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(the_standards_example),
	KUNIT_CASE(single_user_fields),
	KUNIT_CASE(single_user_rates),
	KUNIT_CASE(an_ndp_forbids_reuse_and_names_a_possible_coding),
	KUNIT_CASE(txop_rounds_down),
	KUNIT_CASE(guard_intervals_and_ltfs),
	KUNIT_CASE(multi_user_fields),
	KUNIT_CASE(trigger_based_fields),
	KUNIT_CASE(what_makes_no_ppdu_of_any_kind),
	KUNIT_CASE(what_makes_no_ppdu_of_several),
	KUNIT_CASE(what_makes_no_single_user_ppdu),
	{}
};

static struct kunit_suite he_sig_a_suite = { .name = "tutti-he-sig-a", .test_cases = cases };
kunit_test_suite(he_sig_a_suite);
