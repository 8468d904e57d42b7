// SPDX-License-Identifier: GPL-2.0-or-later
#include "helpers.h"

#define NOBODY		2046
#define MAX_FIELDS	24

/* A content channel with its CRCs checked and taken off. */
struct channel {
	u64 common;
	unsigned int n_fields;
	u32 fields[MAX_FIELDS];
};

/* The standard's table, up to each code: 26 tones, 52 tones, 106 with y and z users, or none. */
static const struct {
	u8 last;
	const char *units;
} allocations[] = {
	{ 0, "111111111" }, { 1, "11111112" }, { 2, "11111211" }, { 3, "1111122" },
	{ 4, "11211111" }, { 5, "1121112" }, { 6, "1121211" }, { 7, "112122" },
	{ 8, "21111111" }, { 9, "2111112" }, { 10, "2111211" }, { 11, "211122" },
	{ 12, "2211111" }, { 13, "221112" }, { 14, "221211" }, { 15, "22122" },
	{ 23, "22-z" }, { 31, "z-22" }, { 39, "11111z" }, { 47, "1121z" }, { 55, "2111z" },
	{ 63, "221z" }, { 71, "z11111" }, { 79, "z1112" }, { 87, "z1211" }, { 95, "z122" },
	{ 111, "y-z" }, { 112, "22-22" }, { 127, NULL }, { 191, "y1z" }, { 255, NULL },
};

static u64 take(const u8 *octets, unsigned int *at, unsigned int n)
{
	unsigned int i;
	u64 value = 0;

	for (i = 0; i < n; i++, ++*at)
		value |= (u64)(octets[*at / 8] >> *at % 8 & 1) << i;
	return value;
}

static u64 take_block(struct kunit *test, const u8 *octets, unsigned int *at, unsigned int n)
{
	u64 value = take(octets, at, n), crc_and_tail = take(octets, at, 10);

	KUNIT_ASSERT_EQ(test, crc_and_tail, tutti_sig_crc8(value, n) & 0xf);
	return value;
}

static struct channel read(struct kunit *test, const struct tutti_txvector *txv, int c)
{
	static const u8 common_bits[] = { 8, 8, 17, 33 };
	struct tutti_sig sig = encode(test, *txv);
	struct channel channel = {};
	unsigned int at = 0;

	if (sig.he_sig_b_bits[c] && !(sig.sig_a & BIT(22)))
		channel.common = take_block(test, sig.he_sig_b[c], &at,
					    common_bits[txv->users[0].rate.width]);
	while (at < sig.he_sig_b_bits[c]) {
		bool pair = sig.he_sig_b_bits[c] - at > 31;
		u64 block = take_block(test, sig.he_sig_b[c], &at, pair ? 42 : 21);

		channel.fields[channel.n_fields++] = block & GENMASK(20, 0);
		if (pair)
			channel.fields[channel.n_fields++] = block >> 21;
	}
	KUNIT_ASSERT_EQ(test, at, sig.he_sig_b_bits[c]);
	return channel;
}

/* @ids has a digit for each User field's STA-ID, or a dash for nobody's. */
static void expect_channel(struct kunit *test, const struct tutti_txvector *txv, int c, u64 common,
			   const char *ids)
{
	struct channel channel = read(test, txv, c);
	char found[MAX_FIELDS + 1] = {};
	unsigned int i;

	for (i = 0; i < channel.n_fields; i++)
		found[i] = channel.fields[i] == NOBODY ? '-' : '0' + (channel.fields[i] & 0x7ff);
	KUNIT_EXPECT_EQ(test, channel.common, common);
	KUNIT_EXPECT_STREQ(test, &found[0], ids);
}

static void units_have_their_places(struct kunit *test)
{
	static const u8 slots[][3] = {
		{ RU(18), 18, 18 }, { RU(36) | 1, 73, 73 }, { RU(38), 2, 3 }, { RU(39), 5, 6 },
		{ RU(44), 16, 17 }, { RU(45), 19, 20 }, { RU(52), 35, 36 }, { RU(54), 5, 8 },
		{ RU(57), 19, 22 }, { RU(60) | 1, 70, 73 }, { RU(62), 9, 17 }, { RU(63), 19, 27 },
		{ RU(66), 19, 36 }, { RU(67) | 1, 37, 73 }, { RU(68) | 1, 0, 73 },
	};
	static const u8 wholes[] = { RU(61), RU(65), RU(67), RU(68) | 1 };
	int i;

	for (i = 0; i < ARRAY_SIZE(slots); i++) {
		KUNIT_EXPECT_EQ(test, tutti_ru_first_slot(slots[i][0]), slots[i][1]);
		KUNIT_EXPECT_EQ(test, tutti_ru_last_slot(slots[i][0]), slots[i][2]);
		KUNIT_EXPECT_EQ(test, tutti_ru_flip(slots[i][0]),
				slots[i][0] ^ (i < ARRAY_SIZE(slots) - 1));
	}
	for (i = 0; i < ARRAY_SIZE(wholes); i++) {
		KUNIT_EXPECT_EQ(test, tutti_ru_whole(i), wholes[i]);
		KUNIT_EXPECT_EQ(test, tutti_ru_tones(tutti_ru_size(wholes[i])),
				i < 2 ? 242 << i : 249 << i);
	}
}

static void each_width_has_its_units_in_rising_order(struct kunit *test)
{
	static const u8 totals[] = { 16, 33, 68, 137 };
	int width, size, n, valid, listed;

	for (width = TUTTI_20MHZ; width <= TUTTI_160MHZ; width++) {
		for (n = 0, valid = 0; n <= U8_MAX; n++)
			valid += tutti_ru_valid(width, n);
		for (size = TUTTI_RU_26, listed = 0; size <= TUTTI_RU_2X996; size++) {
			int last = -1;

			for (n = 0; n < tutti_ru_count(width, size); n++, listed++) {
				u8 ru = tutti_ru_nth(width, size, n);

				KUNIT_ASSERT_TRUE(test, tutti_ru_valid(width, ru));
				KUNIT_ASSERT_EQ(test, tutti_ru_size(ru), size);
				KUNIT_ASSERT_GT(test, (int)tutti_ru_first_slot(ru), last);
				last = tutti_ru_last_slot(ru);
			}
		}
		KUNIT_EXPECT_EQ(test, valid, totals[width]);
		KUNIT_EXPECT_EQ(test, listed, totals[width]);
	}
}

static void user_fields(struct kunit *test)
{
	struct tutti_txvector txv = he_multi(TUTTI_HE_MU);
	struct channel channel;

	add_user(&txv, TUTTI_20MHZ, RU(53), 6)->rate.mcs = 11;
	add_user(&txv, TUTTI_20MHZ, RU(54), 2)->rate.mcs = 9;
	add_user(&txv, TUTTI_20MHZ, RU(54), 2)->rate.ldpc = false;
	txv.users[0].sta_id = 2007;
	txv.beamformed = true;
	channel = read(test, &txv, 0);
	KUNIT_EXPECT_EQ(test, channel.fields[0], bits("11101011111 101 1 1101 0 1"));
	KUNIT_EXPECT_EQ(test, channel.fields[1], bits("01000000000 0010 1001 0 1"));
	KUNIT_EXPECT_EQ(test, channel.fields[2], bits("11000000000 0010 0000 0 0"));
	txv.beamformed = false;
	KUNIT_EXPECT_EQ(test, read(test, &txv, 0).fields[0], bits("11101011111 101 0 1101 0 1"));
	KUNIT_EXPECT_EQ(test, encode(test, txv).he_sig_b_bits[1], 0);
}

static void every_spatial_configuration(struct kunit *test)
{
	/* The standard's table, in the order of its codes. */
	static const char *const table[] = {
		"11 21 31 41 22 32 42 33 43 44 ",
		"111 211 311 411 221 321 421 331 431 222 322 422 332 ",
		"1111 2111 3111 4111 2211 3211 4211 3311 2221 3221 2222 ",
		"11111 21111 31111 41111 22111 32111 22211 ",
		"111111 211111 311111 221111 ", "1111111 2111111 ", "11111111 ",
	};
	int n, code, u;

	for (n = 2; n <= TUTTI_MAX_USERS; n++) {
		for (code = 0; table[n - 2][code * (n + 1)]; code++) {
			struct tutti_txvector txv = he_multi(TUTTI_HE_MU);
			struct channel channel;

			for (u = 0; u < n; u++)
				add_user(&txv, 0, RU(61), table[n - 2][code * (n + 1) + u] - '0');
			channel = read(test, &txv, 0);
			KUNIT_ASSERT_EQ(test, channel.n_fields, n);
			for (u = 0; u < n; u++)
				KUNIT_EXPECT_EQ(test, channel.fields[u] >> 11 & 0xf, code);
		}
	}
}

static void full_band_users_are_split_evenly(struct kunit *test)
{
	struct tutti_txvector txv = he_multi(TUTTI_HE_MU);

	/* One alone has the field that tells its streams. */
	add_user(&txv, TUTTI_160MHZ, RU(68) | 1, 4);
	expect_channel(test, &txv, 1, 0, "");
	KUNIT_EXPECT_EQ(test, read(test, &txv, 0).fields[0] >> 11 & 0xf, 3);
	while (txv.n_users < 5)
		add_user(&txv, TUTTI_160MHZ, RU(68) | 1, 1);
	expect_channel(test, &txv, 0, 0, "123");
	expect_channel(test, &txv, 1, 0, "45");
}

static void symbols_by_mcs(struct kunit *test)
{
	static const u8 n_sym[] = { 8, 4, 3, 2, 2, 1 };
	struct tutti_txvector txv = he_multi(TUTTI_HE_MU);

	while (txv.n_users < TUTTI_MAX_USERS)
		add_user(&txv, TUTTI_20MHZ, RU(61), 1);
	for (; txv.he.sig_b_mcs <= TUTTI_MAX_SIG_B_MCS; txv.he.sig_b_mcs++)
		KUNIT_EXPECT_EQ(test, encode(test, txv).timing.sig_b_n_sym,
				n_sym[txv.he.sig_b_mcs]);
}

static void add_if_room(struct tutti_txvector *txv, u8 ru)
{
	if (txv->n_users < TUTTI_MAX_USERS)
		add_user(txv, TUTTI_20MHZ, ru, 1);
}

/* 0 to 24: each pair is empty, has one or both units of 26 tones, or is one of 52. Else 106. */
static void fill_half(struct tutti_txvector *txv, int half, int way)
{
	int i;

	for (i = 24; i < way; i++)
		add_if_room(txv, RU(53 + half));
	for (i = 0; i < 2 && way < 25; i++, way /= 5) {
		if (way % 5 == 4)
			add_if_room(txv, RU(37 + 2 * half + i));
		if (way % 5 & 2)
			add_if_room(txv, RU(5 * half + 2 * i + 1));
		if (way % 5 & 1)
			add_if_room(txv, RU(5 * half + 2 * i));
	}
}

/* As a station would: each User field belongs to the next unit that the code names. */
static void expect_all_found(struct kunit *test, const struct tutti_txvector *txv,
			     const struct channel *channel, const char *units)
{
	unsigned int code = channel->common, shift = code < 96 || code > 111 ? 3 : 2;
	unsigned int slot = 0, f = 0, found = 0, n;

	for (; *units; slot += *units == '2' ? 2 : *units > '2' ? 4 : 1, units++) {
		u8 ru = *units == '1' ? RU(slot) : *units == '2' ? RU(37 + slot / 2) :
								  RU(53 + slot / 5);

		n = *units > '2' ? (code >> (*units == 'y' ? shift : 0)) % BIT(shift) + 1 : 1;
		for (; n && *units != '-'; n--) {
			u32 id = channel->fields[f++] & 0x7ff;

			if (id == NOBODY)
				continue;
			KUNIT_ASSERT_EQ_MSG(test, txv->users[id - 1].ru, ru, "code %u", code);
			found |= BIT(id - 1);
		}
	}
	KUNIT_ASSERT_EQ(test, f, channel->n_fields);
	KUNIT_ASSERT_EQ(test, found, BIT(txv->n_users) - 1);
}

static void every_way_to_fill_20_mhz(struct kunit *test)
{
	bool seen[ARRAY_SIZE(allocations)] = {};
	int i, row;

	for (i = 1; i < 33 * 33 * 2; i++) {
		struct tutti_txvector txv = he_multi(TUTTI_HE_MU);
		struct channel channel;

		fill_half(&txv, 1, i % 33);
		if (i >= 33 * 33)
			add_if_room(&txv, RU(4));
		fill_half(&txv, 0, i / 33 % 33);
		channel = read(test, &txv, 0);
		for (row = 0; channel.common > allocations[row].last; row++)
			;
		KUNIT_ASSERT_NOT_NULL(test, allocations[row].units);
		expect_all_found(test, &txv, &channel, allocations[row].units);
		seen[row] = true;
	}
	for (row = 0; row < ARRAY_SIZE(allocations); row++)
		KUNIT_EXPECT_EQ_MSG(test, seen[row], !!allocations[row].units, "row %d", row);
}

static noinline_for_stack u64 common_of(struct kunit *test, const struct tutti_txvector *txv, int c)
{
	return read(test, txv, c).common;
}

static void every_count_on_a_wide_unit(struct kunit *test)
{
	struct tutti_txvector ru_242 = he_multi(TUTTI_HE_MU), ru_484 = ru_242, ru_996 = ru_242;
	u32 n;

	for (n = 1; n <= TUTTI_MAX_USERS; n++) {
		add_user(&ru_242, TUTTI_40MHZ, RU(62), 1);
		add_user(&ru_484, TUTTI_80MHZ, RU(66), 1);
		add_user(&ru_996, TUTTI_160MHZ, RU(67), 1);
		expect_channel(test, &ru_242, 0, 113, "");
		KUNIT_EXPECT_EQ(test, common_of(test, &ru_242, 1), 191 + n);
		KUNIT_EXPECT_EQ(test, common_of(test, &ru_484, 0),
				113 | (199 + (n + 1) / 2) << 8);
		KUNIT_EXPECT_EQ(test, common_of(test, &ru_484, 1),
				113 | (n > 1 ? 199 + n / 2 : 114) << 8);
		KUNIT_EXPECT_EQ(test, common_of(test, &ru_996, 0), 0x717173cf + (n + 1) / 2);
		KUNIT_EXPECT_EQ(test, common_of(test, &ru_996, 1),
				0x71717300 | (n > 1 ? 207 + n / 2 : 115));
	}
	expect_channel(test, &ru_484, 0, 0xcb71, "1234");
	expect_channel(test, &ru_996, 1, 0x717173d3, "5678");
}

static void channels_take_turns_and_centres_come_last(struct kunit *test)
{
	static const u8 rus_80[] = { RU(18), RU(64), RU(56), RU(61), RU(45) };
	static const u8 rus_160[] = { RU(18) | 1, RU(66) | 1, RU(65), RU(66), RU(62) | 1 };
	struct tutti_txvector txv = he_multi(TUTTI_HE_MU);
	int i;

	for (i = 0; i < ARRAY_SIZE(rus_80); i++)
		add_user(&txv, TUTTI_80MHZ, rus_80[i], 1);
	expect_channel(test, &txv, 0, 0x110c0, "45--1");
	expect_channel(test, &txv, 1, 0x1c060, "-32");

	/* A wide unit's one user goes where there are fewer so far. */
	txv.n_users = 0;
	for (i = 0; i < ARRAY_SIZE(rus_160); i++)
		add_user(&txv, TUTTI_160MHZ, rus_160[i], 1);
	expect_channel(test, &txv, 0, 0x0c87172c8, "32");
	expect_channel(test, &txv, 1, 0x172c0c872, "451");
	add_user(&txv, TUTTI_160MHZ, RU(18), 1);
	expect_channel(test, &txv, 0, 0x1c87172c8, "326");
}

/* One 26-tone user in a subchannel takes five User fields, and one in each half seven. */
static void scattered_users_are_refused(struct kunit *test)
{
	struct tutti_txvector txv = he_multi(TUTTI_HE_MU);

	add_user(&txv, TUTTI_160MHZ, RU(0), 1);
	add_user(&txv, TUTTI_160MHZ, RU(19), 1);
	add_user(&txv, TUTTI_160MHZ, RU(0) | 1, 1);
	KUNIT_EXPECT_NOT_NULL(test, tutti_txvector_fault(&txv));
	txv.he.sig_b_mcs = 1;
	KUNIT_EXPECT_EQ(test, encode(test, txv).he_sig_b_bits[0], 43 + 7 * 52 + 31);
	add_user(&txv, TUTTI_160MHZ, RU(8), 1);
	add_user(&txv, TUTTI_160MHZ, RU(63) | 1, 1);
	KUNIT_EXPECT_EQ(test, encode(test, txv).he_sig_b_bits[0], 511);
	add_user(&txv, TUTTI_160MHZ, RU(18), 1);
	KUNIT_EXPECT_NOT_NULL(test, tutti_txvector_fault(&txv));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(units_have_their_places),
	KUNIT_CASE(each_width_has_its_units_in_rising_order),
	KUNIT_CASE(user_fields),
	KUNIT_CASE(every_spatial_configuration),
	KUNIT_CASE(full_band_users_are_split_evenly),
	KUNIT_CASE(symbols_by_mcs),
	KUNIT_CASE(every_way_to_fill_20_mhz),
	KUNIT_CASE(every_count_on_a_wide_unit),
	KUNIT_CASE(channels_take_turns_and_centres_come_last),
	KUNIT_CASE(scattered_users_are_refused),
	{}
};

static struct kunit_suite he_sig_b_suite = { .name = "tutti-he-sig-b", .test_cases = cases };
kunit_test_suite(he_sig_b_suite);
