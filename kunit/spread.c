// SPDX-License-Identifier: GPL-2.0-or-later
#include "drivers/tutti/mu/spread.h"
#include "drivers/tutti/sig/element.h"
#include "helpers.h"

static struct tutti_spreading chosen(const struct tutti_settings *settings, unsigned int antennas,
				     u8 nss, bool steered, u16 extensions)
{
	struct tutti_txvector txv = single_user(vht(TUTTI_80MHZ, nss, 3), 100);

	txv.beamformed = steered;
	tutti_spread(&txv, settings, antennas, extensions);
	return txv.spreading;
}

static void by_default_only_what_is_unsteered_is_spread(struct kunit *test)
{
	struct tutti_txvector legacy = single_user(tutti_rate_legacy(3), 100);
	struct tutti_settings settings = tutti_default_settings;

	KUNIT_EXPECT_NE(test, chosen(&settings, 4, 1, false, U16_MAX).generator, 0);
	KUNIT_EXPECT_EQ(test, chosen(&settings, 4, 1, false, U16_MAX).trained, 0);
	KUNIT_EXPECT_EQ(test, chosen(&settings, 4, 2, true, 0).generator, 0);
	KUNIT_EXPECT_EQ(test, chosen(&settings, 1, 1, false, 0).generator, 0);
	tutti_spread(&legacy, &settings, 4, 0);
	KUNIT_EXPECT_EQ(test, legacy.spreading.generator, 0);

	settings.spreading_steered = true;
	KUNIT_EXPECT_NE(test, chosen(&settings, 4, 2, true, 0).generator, 0);
	KUNIT_EXPECT_EQ(test, chosen(&settings, 4, 1, true, 0).generator, 0);
}

static void spreading_by_symbol_needs_both_ends(struct kunit *test)
{
	struct tutti_settings settings = tutti_default_settings;
	u16 agreed = TUTTI_EXT_SYMBOL_SPREADING;

	settings.spreading_span = TUTTI_SPAN_SYMBOL;
	settings.spreading_steered = true;
	KUNIT_EXPECT_EQ(test, chosen(&settings, 4, 1, false, agreed).trained, 4);
	KUNIT_EXPECT_EQ(test, chosen(&settings, 4, 2, true, agreed).trained, 2);
	KUNIT_EXPECT_EQ(test, chosen(&settings, 4, 1, false, ~agreed).trained, 0);
}

static void the_signal_fields_tell_of_spreading(struct kunit *test)
{
	struct tutti_txvector txv = single_user(vht(TUTTI_20MHZ, 1, 0), 100);
	struct tutti_sig plain, sig;

	KUNIT_ASSERT_EQ(test, tutti_sig_encode(&txv, &plain), 0);
	txv.spreading = (struct tutti_spreading) { 4, 2, 0 };
	KUNIT_ASSERT_EQ(test, tutti_sig_encode(&txv, &sig), 0);
	KUNIT_EXPECT_EQ(test, (sig.sig_a ^ plain.sig_a) & GENMASK_ULL(33, 0), BIT_ULL(32));

	txv.spreading.trained = 4;
	KUNIT_ASSERT_EQ(test, tutti_sig_encode(&txv, &sig), 0);
	KUNIT_EXPECT_EQ(test, sig.sig_a & GENMASK_ULL(33, 0),
			bits("00 1 0 111111 000 110 001 01 1 0 1 0 0 0 0 0000 0 0"));
	KUNIT_EXPECT_EQ(test, sig.timing.txtime_us, plain.timing.txtime_us + 12);

	txv.users[0].rate.nss = 5;
	KUNIT_EXPECT_EQ(test, tutti_sig_encode(&txv, &sig), -EINVAL);
}

static void only_a_whole_element_of_ours_announces(struct kunit *test)
{
	static const u8 ours[] = { 221, 7, 0x02, 0x74, 0x75, 1, 1, 0x01, 0x80 };
	u8 frame[5 + TUTTI_ELEMENT_LEN + 1] = { 221, 3, 0x02, 0x74, 0x75 };
	unsigned int i;

	tutti_element_write(frame + 5, 0x8001);
	KUNIT_EXPECT_MEMEQ(test, frame + 5, ours, sizeof(ours));
	for (i = 0; i <= sizeof(frame); i++)
		KUNIT_EXPECT_EQ(test, tutti_element_find(frame, i), i < 14 ? 0 : 0x8001);

	for (i = 5; i < 12; i++) {
		frame[i]--;
		KUNIT_EXPECT_EQ(test, tutti_element_find(frame, sizeof(frame)), 0);
		frame[i]++;
	}
	frame[6]++;
	KUNIT_EXPECT_EQ(test, tutti_element_find(frame, sizeof(frame)), 0x8001);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(by_default_only_what_is_unsteered_is_spread),
	KUNIT_CASE(spreading_by_symbol_needs_both_ends),
	KUNIT_CASE(the_signal_fields_tell_of_spreading),
	KUNIT_CASE(only_a_whole_element_of_ours_announces),
	{}
};

static struct kunit_suite spread_suite = { .name = "tutti-spread", .test_cases = cases };
kunit_test_suite(spread_suite);
