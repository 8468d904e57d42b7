// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A second AP, and what a station makes of a slot and its echo.
 */
#include "rig_slot.h"

#define SECOND_AP	RIG_STATIONS
#define ALONE		TUTTI_FW_SLOT_ALONE
#define COMBINED	TUTTI_FW_SLOT_COMBINED

/* It fills the slot, and needs about 12 dB. */
static const struct span call = { 0, 26, 4 }, none;

static struct rig *two_aps(const char *model, double snr_db, double snr2_db)
{
	struct rig *rig = rig_new_slots(model, snr_db, 1);

	rig->air.nodes[SECOND_AP]->second_ap = true;
	rig->air.nodes[SECOND_AP]->site.snr_db = INFINITY;
	rig->air.nodes[1]->snr2_db = snr2_db;
	rig_listen(rig, 1, call, none);
	return rig;
}

/* Returns station 1's flags, but for that of an echo. */
static unsigned int send(struct rig *rig, bool echo, u8 number, u8 octet)
{
	struct slot_header header = rig_slot_header(4, 0, false);
	struct rig_slot slot;

	header.echo = echo;
	header.shape.number = number;
	rig_begin_slot(rig, &slot, echo ? SECOND_AP : 0, &header);
	rig_fill_circuit(rig, &slot, call, octet);
	rig_send_slot(rig, &slot);
	assert_int_equal(rig->heard[1].slot.flags & TUTTI_FW_SLOT_ECHO, echo);
	return rig->heard[1].slot.flags & ~TUTTI_FW_SLOT_ECHO;
}

static unsigned int delivered(const struct rig *rig)
{
	return rig->heard[1].circuits[TUTTI_FW_CIRCUIT_LISTENED].count;
}

TEST(an_echo_is_added_only_to_its_own_slot)
{
	struct rig *rig = two_aps("awgn", 10, 10);

	assert_true(!send(rig, false, 1, 7) && !delivered(rig));
	assert_false(send(rig, false, 2, 7));
	/* What is kept outlasts a later slot, and a change of the listened circuits. */
	rig_listen(rig, 1, (struct span) { 30, 4, 0 }, call);
	assert_true(send(rig, true, 1, 7) == COMBINED && delivered(rig) == 1);
	assert_true(!send(rig, true, 1, 7) && !delivered(rig));

	assert_true(!send(rig, true, 2, 8) && !delivered(rig));
	assert_true(!send(rig, true, 3, 7) && !delivered(rig));
	assert_false(send(rig, false, 4, 7));
	rig_run(rig, US(64 * 20000));
	assert_true(!send(rig, true, 4, 7) && !delivered(rig));
	rig_free(rig);
}

TEST(a_circuit_is_delivered_once)
{
	struct rig *rig = two_aps("awgn", 25, 25);

	for (int round = 0; round < 2; round++) {
		assert_true(send(rig, false, 1, 7) == ALONE && delivered(rig) == 1);
		assert_true(send(rig, true, 1, 7) == ALONE && !delivered(rig));
	}
	/* Its slot was missed. */
	assert_true(send(rig, true, 2, 7) == ALONE && delivered(rig) == 1);
	assert_true(send(rig, true, 2, 7) == ALONE && !delivered(rig));
	fflush(rig->air.log);
	assert_non_null(strstr(rig->log, "\t-\techo\tcircuits\t"));

	rig->air.nodes[0]->faults = (struct node_faults) { "slot", clock_now() + US(10000), 0, 0 };
	assert_true(!send(rig, false, 3, 7) && !rig->heard[1].events);
	assert_true(send(rig, true, 3, 7) == ALONE && delivered(rig) == 1);
	rig_free(rig);
}

static double loss_at(double snr_db, double snr2_db, bool echo)
{
	struct rig *rig = two_aps("awgn", snr_db, snr2_db);
	unsigned int got = 0, slots = 600;

	for (unsigned int i = 0; i < slots; i++) {
		send(rig, false, i % SLOT_NUMBERS, 7);
		got += delivered(rig);
		if (echo)
			send(rig, true, i % SLOT_NUMBERS, 7);
		got += echo && delivered(rig);
	}
	rig_free(rig);
	return 1 - (double)got / slots;
}

TEST(combining_adds_the_snrs)
{
	double alone = loss_at(11.6, 0, false);

	assert_near(alone, 0.4, 0.3);
	assert_near(loss_at(11.6 - to_db(2), 11.6 - to_db(2), true), alone, 0.08);
	assert_near(loss_at(11.6 + to_db(0.3), 11.6 + to_db(0.7), true), alone, 0.08);
}

static double complex first_path(struct rig *rig, unsigned int from, unsigned int to)
{
	struct overlap sent = { .from = rig->air.nodes[from], .band.center_mhz = 5210 };
	struct taps taps;

	air_taps(&sent, rig->air.nodes[to], &taps);
	return taps.gain[0][0][0];
}

static double link_db(struct rig *rig, unsigned int from, unsigned int to)
{
	return to_db(air_mean_snr(rig->air.nodes[from], rig->air.nodes[to], AIR_FULL_POWER_DBM,
				  TUTTI_FW_WIDTH_80));
}

TEST(a_second_ap_has_links_of_its_own)
{
	struct rig *rig = two_aps("tgn-d", 25, 13), *plain = rig_new_slots("tgn-d", 25, 1);

	assert_near(link_db(rig, SECOND_AP, 1), 13, 0.001);
	assert_near(link_db(rig, 1, SECOND_AP), 13, 0.001);
	assert_near(link_db(rig, 0, 1), 25, 0.001);
	assert_true(first_path(rig, 0, 1) == first_path(plain, 0, 1));
	assert_true(first_path(rig, SECOND_AP, 1) != first_path(rig, 0, 1));
	assert_true(first_path(rig, SECOND_AP, 1) == first_path(rig, 1, SECOND_AP));
	rig_free(rig);
	rig_free(plain);
}
