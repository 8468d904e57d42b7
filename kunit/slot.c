// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A slot's header and packets, against bits worked out from Documentation/circuits.rst.
 */
#include "drivers/tutti/sig/packet.h"
#include "drivers/tutti/sig/slot.h"
#include "helpers.h"

static void the_header_has_every_field(struct kunit *test)
{
	struct tutti_slot_vector vector = {
		TUTTI_80MHZ, .cover = 2, .hopping = true, .color = 9, .number = 37,
		.voice_units = 100, .control_units = 6, .broadcast_units = 20, .packets_units = 33,
		.packets_mcs = 5,
	};
	struct tutti_slot_sig sig;

	KUNIT_ASSERT_EQ(test, tutti_slot_encode(&vector, &sig), 0);
	/* 159 units are 5 to a lane: 5120 chips, on 234 tones. */
	KUNIT_EXPECT_EQ(test, sig.n_sym, 22);
	KUNIT_EXPECT_EQ(test, sig.txtime_us, 44 + 88);
	KUNIT_EXPECT_EQ(test, sig.l_sig >> 5 & 0xfff, 81);
	KUNIT_EXPECT_EQ(test, sig.packets, 127);
	KUNIT_EXPECT_EQ(test, sig.broadcast, 107);
	KUNIT_EXPECT_EQ(test, sig.control, 101);
	KUNIT_EXPECT_EQ(test, sig.sig_a,
			tutti_sig_with_crc(bits("01 0 0 111111 000 010 11 1001 01 0010 10 11 01")));
	KUNIT_EXPECT_EQ(test, sig.sig_x,
			tutti_sig_with_crc(bits("101001 110000 1010000 10000100000 1010")));
}

static void a_slot_is_as_short_as_its_units_allow(struct kunit *test)
{
	struct tutti_slot_vector v = {};
	struct tutti_slot_sig sig;

	for (v.width = TUTTI_20MHZ; v.width <= TUTTI_160MHZ; v.width++) {
		for (v.cover = 0; v.cover <= 4; v.cover++) {
			for (v.voice_units = 1; v.voice_units <= 1024; v.voice_units += 31) {
				KUNIT_ASSERT_EQ(test, tutti_slot_encode(&v, &sig), 0);
				KUNIT_ASSERT_GE(test, sig.packets, v.voice_units);
				KUNIT_ASSERT_LT(test, tutti_slot_units(&v, sig.n_sym - 1),
						v.voice_units);
			}
		}
	}
}

static void impossible_slots_are_refused(struct kunit *test)
{
	static const struct tutti_slot_vector bad[] = {
		{ .cover = 5 }, { .number = 64 }, { .voice_units = 1025 }, { .control_units = 3 },
		{ .broadcast_units = 512 }, { .packets_units = 2048 }, { .packets_mcs = 10 },
	};
	struct tutti_slot_vector endless = { .voice_units = 1024, .packets_units = 2047 };
	struct tutti_slot_sig sig;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(bad); i++)
		KUNIT_EXPECT_EQ(test, tutti_slot_encode(&bad[i], &sig), -EINVAL);
	KUNIT_EXPECT_EQ(test, tutti_slot_encode(&endless, &sig), -E2BIG);
}

static void circuits_hold_what_their_units_carry(struct kunit *test)
{
	unsigned int mcs, octets;

	KUNIT_EXPECT_EQ(test, tutti_circuit_octets(TUTTI_SHARED_UNITS, 0), 4);
	KUNIT_EXPECT_EQ(test, tutti_circuit_octets(14, 5), 14 * 16 - 4);
	KUNIT_EXPECT_EQ(test, tutti_circuit_octets(10, 9), 266 - 4);
	for (mcs = 0; mcs <= TUTTI_VHT_MAX_MCS; mcs++) {
		for (octets = 1; octets < 700; octets += 13) {
			unsigned int units = tutti_circuit_units(octets, mcs);

			KUNIT_ASSERT_GE(test, tutti_circuit_octets(units, mcs), octets);
			KUNIT_ASSERT_LT(test, tutti_circuit_octets(units - 1, mcs), octets);
		}
	}
}

static void packets_have_their_layouts(struct kunit *test)
{
	static const u8 source[] = { 2, 0, 0, 0, 0, 9 };
	struct tutti_assignment assignment = { { TUTTI_PACKET_ACTIVE_AGAIN, 0x155, 9, 7 }, 14, 5 };
	struct tutti_record record = { 2, 0xabc, 6, true, false, source }, read;
	struct tutti_status status = { 9, true, 3, 41, true, -2 };
	u8 to[16];

	KUNIT_ASSERT_EQ(test, tutti_packet_write(to, &assignment.packet), 3);
	KUNIT_EXPECT_MEMEQ(test, to, "\x57\x95\x07", 3);
	KUNIT_ASSERT_EQ(test, tutti_assignment_write(to, &assignment), 5);
	KUNIT_EXPECT_MEMEQ(test, to, "\x07\x57\x95\x0e\x05", 5);
	KUNIT_ASSERT_EQ(test, tutti_status_write(to, &status), 10);
	KUNIT_EXPECT_MEMEQ(test, to, "\x7f\x02\x74\x75\x04\x01\x39\x03\x29\xfe", 10);
	KUNIT_EXPECT_EQ(test, tutti_status_read(to, 9, &status), 0);

	KUNIT_ASSERT_EQ(test, tutti_record_write(to, &record), 10);
	KUNIT_EXPECT_MEMEQ(test, to, "\x02\xc0\xab\x2e\x02\x00\x00\x00\x00\x09", 10);
	KUNIT_EXPECT_EQ(test, tutti_record_read(to, 11, &read), 0);
	KUNIT_ASSERT_EQ(test, tutti_record_read(to, 12, &read), 12);
	KUNIT_EXPECT_EQ(test, read.seq, 0xabc);
	KUNIT_EXPECT_PTR_EQ(test, read.body, (const u8 *)to + 10);
}

static void senseless_assignments_end_the_list(struct kunit *test)
{
	static const struct tutti_assignment bad[] = {
		{ { TUTTI_PACKET_NEW_CIRCUIT, 20, 0, 0 }, 14, 5 },
		{ { TUTTI_PACKET_NEW_CIRCUIT, 4, 0, 1 }, 14, 5 },
		{ { TUTTI_PACKET_GOING_SILENT, 20, 0, 1 }, 14, 5 },
		{ { TUTTI_PACKET_NO_CHANGE, 20, 0, 1 }, 14, 5 },
		{ { TUTTI_PACKET_NEW_CIRCUIT, 20, 0, 1 }, 14, 10 },
	};
	struct tutti_assignment read;
	u8 text[TUTTI_ASSIGNMENT_LEN];
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(bad); i++) {
		tutti_assignment_write(text, &bad[i]);
		KUNIT_EXPECT_EQ(test, tutti_assignment_read(text, sizeof(text), &read), 0);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(the_header_has_every_field),
	KUNIT_CASE(a_slot_is_as_short_as_its_units_allow),
	KUNIT_CASE(impossible_slots_are_refused),
	KUNIT_CASE(circuits_hold_what_their_units_carry),
	KUNIT_CASE(packets_have_their_layouts),
	KUNIT_CASE(senseless_assignments_end_the_list),
	{}
};

static struct kunit_suite suite = { .name = "tutti-slot", .test_cases = cases };
kunit_test_suite(suite);
