// SPDX-License-Identifier: GPL-2.0-or-later
#include "allocations.h"

#define SPACE(...)	(&(const struct tutti_code_space) { __VA_ARGS__ })

/* KUNIT_ASSERT is too slow for a million, and would not say which one failed. */
static bool round_trips(enum tutti_stream_code code, const struct tutti_code_space *space,
			const u8 *nsts, unsigned int index, int *longest)
{
	u8 back[TUTTI_POSITIONS] = {};
	u32 string;
	int n = tutti_code_encode(code, space, nsts, &string);

	*longest = max(*longest, n);
	if (n < 0 || (u64)string >> n)
		return false;
	if (code >= TUTTI_CODE_RANK &&
	    string != (code == TUTTI_CODE_PRESET ? preset_number(nsts) : index))
		return false;
	/* What follows a string must not matter, but for the zero that ends the short form. */
	string |= ~0ULL << (n + (code == TUTTI_CODE_UNARY_SHORT));
	return tutti_code_decode(code, space, string, back) == n &&
	       !memcmp(back, nsts, TUTTI_POSITIONS);
}

static void check_space(struct kunit *test, enum tutti_stream_code code,
			const struct tutti_code_space *space)
{
	u8 nsts[TUTTI_POSITIONS] = {};
	unsigned int count = 0;
	int longest = 0;
	u32 string;

	do {
		if (belongs(code, space, nsts) ? round_trips(code, space, nsts, count++, &longest) :
		    tutti_code_encode(code, space, nsts, &string) == -EINVAL)
			continue;
		KUNIT_FAIL_AND_ABORT(test, "code %d, N %d, S %d, T %d: %8phN", code,
				     space->positions, space->streams, space->each, nsts);
	} while (next_allocation(space, nsts));

	KUNIT_ASSERT_EQ(test, tutti_code_count(code, space), count);
	if (count)
		KUNIT_ASSERT_EQ(test, tutti_code_size(code, space), longest);
}

static void check_codes(struct kunit *test, u8 n, u8 s, u8 t)
{
	enum tutti_stream_code code;

	for (code = 0; code < TUTTI_CODES; code++)
		check_space(test, code, SPACE(n, s, t));
	check_space(test, TUTTI_CODE_DESCENDING, SPACE(n, s, t, true));
	check_space(test, TUTTI_CODE_ASCENDING, SPACE(n, s, t, true));
}

static void every_allocation_round_trips(struct kunit *test)
{
	u8 n, s;

	for (n = 1; n <= 8; n++)
		for (s = 1; s <= 8; s++)
			check_codes(test, n, s, s);
}

static void and_with_fewer_streams_to_a_user(struct kunit *test)
{
	u8 n, s, t;

	for (n = 1; n <= 4; n++)
		for (s = 1; s <= 8; s++)
			for (t = 1; t <= 8; t++)
				check_codes(test, n, s, t);
	for (t = 1; t <= 3; t++)
		check_codes(test, 8, 8, t);
}

static void the_table_for_three_users_and_two_streams(struct kunit *test)
{
	/* Fixed, the five unary forms, and rank. */
	static const char *const table[] = {
		"000000 000010 000001 001000 001010 000100 100000 100010 101000 010000",
		"000 0010 00110 0100 01010 01100 1000 10010 10100 11000",
		"00 001 0011 010 0101 0110 100 1001 1010 1100",
		"000 0010 0011 0100 0101 011 1000 1001 101 11",
		"0000 0010 0011 0100 0101 0110 1000 1001 1010 1100",
		"00011 00101 00110 01001 01010 01100 10001 10010 10100 11000",
		"0000 1000 0100 1100 0010 1010 0110 1110 0001 1001",
	};
	static const u8 allocations[10][3] = {
		{ 0, 0, 0 }, { 0, 0, 1 }, { 0, 0, 2 }, { 0, 1, 0 }, { 0, 1, 1 }, { 0, 2, 0 },
		{ 1, 0, 0 }, { 1, 0, 1 }, { 1, 1, 0 }, { 2, 0, 0 },
	};
	unsigned int code, i;
	u32 string;

	for (code = 0; code < ARRAY_SIZE(table); code++) {
		char row[80], *rest = row, *wanted;

		strscpy(row, table[code], sizeof(row));
		for (i = 0; i < ARRAY_SIZE(allocations); i++) {
			int n = tutti_code_encode(code, SPACE(3, 2, 2), allocations[i], &string);

			wanted = strsep(&rest, " ");
			KUNIT_EXPECT_EQ(test, n, strlen(wanted));
			KUNIT_EXPECT_EQ(test, string, bits(wanted));
		}
	}
}

static void counts_and_sizes(struct kunit *test)
{
	static const struct {
		enum tutti_stream_code code;
		struct tutti_code_space space;
		u16 count;
		u8 size;
	} rows[] = {
		{ TUTTI_CODE_FIXED, { 4, 8, 4 }, 355, 12 },
		{ TUTTI_CODE_FIXED, { 8, 8, 3 }, 8938, 16 },
		{ TUTTI_CODE_UNARY_ZEROS, { 8, 8, 8 }, 12870, 15 },
		{ TUTTI_CODE_UNARY_ONES, { 8, 8, 8 }, 12870, 16 },
		{ TUTTI_CODE_RANK, { 4, 8, 8 }, 495, 9 },
		{ TUTTI_CODE_RANK, { 4, 8, 4 }, 355, 9 },
		{ TUTTI_CODE_RANK, { 6, 8, 8 }, 3003, 12 },
		{ TUTTI_CODE_RANK, { 8, 8, 8 }, 12870, 14 },
		{ TUTTI_CODE_DESCENDING, { 4, 8, 8 }, 53, 6 },
		{ TUTTI_CODE_DESCENDING, { 8, 8, 8 }, 67, 7 },
		{ TUTTI_CODE_DESCENDING, { 8, 8, 8, true }, 58, 6 },
		{ TUTTI_CODE_ASCENDING, { 4, 8, 8 }, 53, 6 },
		{ TUTTI_CODE_ASCENDING, { 8, 8, 8 }, 67, 7 },
		{ TUTTI_CODE_ASCENDING, { 8, 8, 8, true }, 58, 6 },
		{ TUTTI_CODE_PRESET, { 8, 8, 8 }, 16, 4 },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		KUNIT_EXPECT_EQ(test, tutti_code_count(rows[i].code, &rows[i].space),
				rows[i].count);
		KUNIT_EXPECT_EQ(test, tutti_code_size(rows[i].code, &rows[i].space), rows[i].size);
	}
}

static void what_is_beyond_a_space_has_no_string(struct kunit *test)
{
	static const u8 over_s[] = { 2, 2, 1 }, over_t[] = { 3, 3, 0 };
	enum tutti_stream_code code;
	u32 string;

	for (code = 0; code < TUTTI_CODES; code++) {
		KUNIT_EXPECT_EQ(test, tutti_code_encode(code, SPACE(3, 4, 2), over_s, &string),
				-EINVAL);
		KUNIT_EXPECT_EQ(test, tutti_code_encode(code, SPACE(3, 8, 2), over_t, &string),
				-EINVAL);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE_SLOW(every_allocation_round_trips),
	KUNIT_CASE_SLOW(and_with_fewer_streams_to_a_user),
	KUNIT_CASE(the_table_for_three_users_and_two_streams),
	KUNIT_CASE(counts_and_sizes),
	KUNIT_CASE(what_is_beyond_a_space_has_no_string),
	{}
};

static struct kunit_suite stream_code_suite = { .name = "tutti-stream-code", .test_cases = cases };
kunit_test_suite(stream_code_suite);
