// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/prandom.h>

#include "allocations.h"

#define WORDS		65536
#define MOST_ON_AIR	12870

typedef u8 allocation[TUTTI_POSITIONS];

static const struct tutti_code_space all = { 8, 8, 8, true };

static bool may_be_sent(enum tutti_stream_code code, const u8 *nsts)
{
	unsigned int p;

	for (p = 0; p < TUTTI_POSITIONS; p++)
		if (nsts[p] > (code == TUTTI_CODE_FIXED ? 3 : 4))
			return false;
	return users_in(nsts, TUTTI_POSITIONS) >= 2 && belongs(code, &all, nsts);
}

/* Lists all that a code may send, and returns their number. */
static unsigned int list_all(struct kunit *test, enum tutti_stream_code code, allocation *list)
{
	allocation nsts = {};
	unsigned int n = 0;

	do {
		bool wanted = may_be_sent(code, nsts);

		if (tutti_code_expresses(code, nsts) != wanted)
			KUNIT_FAIL_AND_ABORT(test, "code %d: %8phN", code, nsts);
		if (wanted)
			memcpy(list[n++], nsts, sizeof(nsts));
	} while (next_allocation(&all, nsts));
	return n;
}

static void *zeroed(struct kunit *test, size_t n, size_t size)
{
	void *array = kunit_kcalloc(test, n, size, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, array);
	return array;
}

static void of_all_words_just_those_of_an_allocation_are_read(struct kunit *test)
{
	allocation *list = zeroed(test, MOST_ON_AIR, sizeof(*list)), nsts;
	/* By word: 1 + its place in the list, or 0. */
	u16 *owners = zeroed(test, WORDS, sizeof(*owners));
	unsigned int code, i, n;

	for (code = 0; code < TUTTI_CODES; code++) {
		memset(owners, 0, WORDS * sizeof(*owners));
		n = list_all(test, code, list);
		for (i = 0; i < n; i++) {
			u16 *owner = &owners[tutti_code_word(code, list[i])];

			KUNIT_ASSERT_EQ(test, *owner, 0);
			*owner = i + 1;
		}
		for (i = 0; i < WORDS; i++)
			if (tutti_code_read_word(code, i, nsts) != !!owners[i] ||
			    (owners[i] && memcmp(nsts, list[owners[i] - 1], sizeof(nsts))))
				KUNIT_FAIL_AND_ABORT(test, "code %u, word %04x", code, i);
	}
}

static void words_and_their_filler(struct kunit *test)
{
	static const struct {
		enum tutti_stream_code code;
		allocation nsts;
		const char *word;
	} rows[] = {
		{ TUTTI_CODE_FIXED, { 2, 1, 0, 0, 0, 0, 0, 3 }, "01 10 00 00 00 00 00 11" },
		{ TUTTI_CODE_UNARY_WHOLE, { 2, 1 }, "110 10 000000 11111" },
		{ TUTTI_CODE_UNARY_SHORT, { 2, 1 }, "110 10 00000 000000" },
		{ TUTTI_CODE_UNARY_CUT, { 2, 1 }, "110 10 000000 11111" },
		{ TUTTI_CODE_UNARY_CUT, { 4, 0, 4 }, "11110 0 1111 111111" },
		{ TUTTI_CODE_UNARY_ZEROS, { 2, 1 }, "110 10 0000000000 1" },
		{ TUTTI_CODE_UNARY_ONES, { 2, 1 }, "110 10 000000 11111" },
		/* After the nine with no stream before the last position, and 0,1,0. */
		{ TUTTI_CODE_RANK, { 0, 0, 0, 0, 0, 0, 1, 1 }, "01010000000000 11" },
		{ TUTTI_CODE_DESCENDING, { 1, 1 }, "000000 1111111111" },
		{ TUTTI_CODE_DESCENDING, { 2, 1 }, "111000 1111111111" },
		{ TUTTI_CODE_ASCENDING, { 0, 0, 0, 0, 0, 0, 1, 2 }, "100000 1111111111" },
		{ TUTTI_CODE_ASCENDING, { 1, 1, 1, 1, 1, 1, 1, 1 }, "100111 1111111111" },
		{ TUTTI_CODE_PRESET, { 3, 3 }, "0010 111111111111" },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(rows); i++)
		KUNIT_EXPECT_EQ_MSG(test, tutti_code_word(rows[i].code, rows[i].nsts),
				    bits(rows[i].word), "row %u", i);
}

/* Streams first, then users; 0 if it asks for more than there is somewhere. */
static unsigned int merit(const u8 *nsts, const u8 *most)
{
	unsigned int p;

	for (p = 0; p < TUTTI_POSITIONS; p++)
		if (nsts[p] > most[p])
			return 0;
	return 16 * sum_of(nsts, TUTTI_POSITIONS) + users_in(nsts, TUTTI_POSITIONS);
}

static void check_reduce(struct kunit *test, enum tutti_stream_code code, allocation *list,
			 unsigned int n, const u8 *most)
{
	unsigned int best = 0;
	allocation nsts;

	while (n--)
		best = max(best, merit(list[n], most));
	memcpy(nsts, most, sizeof(nsts));
	tutti_code_reduce(code, nsts);
	if (best ? merit(nsts, most) != best || !may_be_sent(code, nsts) :
		   sum_of(nsts, TUTTI_POSITIONS))
		KUNIT_FAIL(test, "code %d: %8phN became %8phN", code, most, nsts);
}

static void reducing_keeps_the_most_streams_and_then_users(struct kunit *test)
{
	allocation *list = zeroed(test, MOST_ON_AIR, sizeof(*list)), most;
	unsigned int code, i, p, n;
	struct rnd_state state;

	prandom_seed_state(&state, 1);
	for (code = 0; code < TUTTI_CODES; code++) {
		n = list_all(test, code, list);
		/* Where there is less to search there are more trials; some have few users. */
		for (i = 0; i < 400000 / (n + 200); i++) {
			for (p = 0; p < TUTTI_POSITIONS; p++) {
				u32 draw = prandom_u32_state(&state);

				most[p] = draw / 4 % 8 < i % 8 ? 0 : 1 + draw % 4;
			}
			check_reduce(test, code, list, n, most);
		}
	}
}

static struct tutti_txvector wide(enum tutti_stream_code code, const u8 *nsts)
{
	struct tutti_txvector txv = { .group_id = 5, .wide = true, .stream_code = code };
	unsigned int p;

	for (p = 0; p < TUTTI_POSITIONS; p++)
		if (nsts[p])
			txv.users[txv.n_users++] = (struct tutti_tx_user) {
				.rate = vht(TUTTI_80MHZ, nsts[p], p), .position = p, .length = 100,
			};
	return txv;
}

static void a_wide_ppdu_has_its_word_in_sig_a(struct kunit *test)
{
	static const allocation nsts = { 1, 1, 1, 1, 1, 1, 1, 1 };
	struct tutti_txvector txv = wide(TUTTI_CODE_UNARY_WHOLE, nsts);
	struct tutti_sig sig;

	KUNIT_ASSERT_EQ(test, tutti_sig_encode(&txv, &sig), 0);
	KUNIT_EXPECT_EQ(test, sig.sig_a & GENMASK_ULL(33, 0),
			bits("01 0 0 101000 101010101010 0 1  00 0 0 1010 1 1"));
	KUNIT_EXPECT_EQ(test, sig.sig_b[7], bits("1001100000000000000 1110"));
	KUNIT_EXPECT_EQ(test, sig.timing.preamble_us, 68);

	txv.service_format = TUTTI_SERVICE_BLOCKS512;
	KUNIT_ASSERT_EQ(test, tutti_sig_encode(&txv, &sig), 0);
	KUNIT_EXPECT_EQ(test, sig.sig_a & GENMASK_ULL(33, 0),
			bits("01 0 0 101000 101010101010 0 1  00 0 0 1010 0 0"));
	KUNIT_EXPECT_EQ(test, sig.sig_b[7] & GENMASK(13, 0), bits("100000000 1110 0"));
}

static void wide_ppdus_that_cannot_be(struct kunit *test)
{
	static const allocation nsts = { 1, 2, 0, 0, 0, 0, 0, 4 };
	struct tutti_txvector txv = wide(TUTTI_CODE_RANK, nsts);

	KUNIT_EXPECT_NULL(test, tutti_txvector_fault(&txv));
	EXPECT_FAULT_IF(test, &txv, txv.wide, false, "0 to 3");
	EXPECT_FAULT_IF(test, &txv, txv.users[2].position, 8, "0 to 7");
	EXPECT_FAULT_IF(test, &txv, txv.users[2].rate.nss, 5, "at most 4");
	EXPECT_FAULT_IF(test, &txv, txv.users[0].rate.nss, 4, "at most 8");
	EXPECT_FAULT_IF(test, &txv, txv.users[1].rate.ldpc, true, "same coding");
	EXPECT_FAULT_IF(test, &txv, txv.n_users, 1, "at least 2");
	EXPECT_FAULT_IF(test, &txv, txv.n_users, 9, "2 to 8");
	EXPECT_FAULT_IF(test, &txv, txv.group_id, 63, "1 to 62");
	EXPECT_FAULT_IF(test, &txv, txv.stream_code, TUTTI_CODES, "no such");
	EXPECT_FAULT_IF(test, &txv, txv.stream_code, TUTTI_CODE_FIXED, "cannot express");
	EXPECT_FAULT_IF(test, &txv, txv.stream_code, TUTTI_CODE_ASCENDING, "cannot express");
	EXPECT_FAULT_IF(test, &txv, txv.users[0].rate.format, TUTTI_HE, "VHT");
}

static struct kunit_case cases[] = {
	KUNIT_CASE_SLOW(of_all_words_just_those_of_an_allocation_are_read),
	KUNIT_CASE(words_and_their_filler),
	KUNIT_CASE_SLOW(reducing_keeps_the_most_streams_and_then_users),
	KUNIT_CASE(a_wide_ppdu_has_its_word_in_sig_a),
	KUNIT_CASE(wide_ppdus_that_cannot_be),
	{}
};

static struct kunit_suite stream_word_suite = { .name = "tutti-stream-word", .test_cases = cases };
kunit_test_suite(stream_word_suite);
