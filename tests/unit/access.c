// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The card's MAC timing, against the standard's numbers and against theory.
 */
#include "rig.h"

#define DATA	0x08

static const struct site near = { 1, 30, 0, NAN };

static u8 *one_frame(struct rig *rig, struct rig_exchange *exchange, unsigned int from)
{
	rig_begin(rig, exchange, from);
	return rig_add_legacy(rig, exchange, DATA, !from, 100, TUTTI_FW_RESP_ACK);
}

static double end_of(struct rig *rig, const char *kind, unsigned int to)
{
	return rig_logged(rig, kind, to, LOG_START_US) + rig_logged(rig, kind, to, LOG_DURATION_US);
}

TEST(a_response_comes_after_sifs_at_a_basic_rate)
{
	struct rig *rig = rig_new("awgn", &near, 1);
	struct rig_exchange exchange;

	one_frame(rig, &exchange, 0);
	rig_send(rig, &exchange);
	assert_true(exchange.desc->results[0].responded);
	assert_near(rig_logged(rig, "ack", 0, LOG_START_US), end_of(rig, "data", 1) + 16, 0);
	assert_near(rig_logged(rig, "ack", 0, LOG_DURATION_US), 28, 0);
	assert_int_equal(exchange.done.tx_done.airtime_us, 56 + 16 + 28);
	rig_free(rig);
}

TEST(backoffs_are_aifs_and_a_uniform_number_of_slots)
{
	struct rig *rig = rig_new("awgn", &near, 1);
	unsigned int slots[16] = {};
	struct rig_exchange exchange;
	u64 idle_from = 0;

	for (int i = 0; i <= 1600; i++) {
		unsigned int gap;

		one_frame(rig, &exchange, 0);
		rig_send(rig, &exchange);
		gap = exchange.done.tx_done.tsf_us - idle_from - 43;
		if (i) {
			assert_true(gap % 9 == 0 && gap / 9 < 16);
			slots[gap / 9]++;
		}
		idle_from = exchange.done.tx_done.tsf_us + exchange.done.tx_done.airtime_us;
	}
	for (int n = 0; n < 16; n++)
		assert_near(slots[n], 100, 35);
	rig_free(rig);
}

/* Bianchi's model gives 23% for four saturated stations with windows of 16 to 1024. */
TEST(saturated_stations_collide_as_often_as_theory_says)
{
	struct rig *rig = rig_new("awgn", &near, 1);
	struct rig_exchange exchanges[1 + RIG_STATIONS];
	unsigned int sent = 0, lost = 0;

	for (unsigned int n = 1; n <= RIG_STATIONS; n++) {
		one_frame(rig, &exchanges[n], n);
		rig_submit(rig, &exchanges[n]);
	}
	while (sent < 4000) {
		rig_run(rig, clock_next() - clock_now());
		for (unsigned int n = 1; n <= RIG_STATIONS; n++) {
			if (!exchanges[n].done.id)
				continue;
			sent++;
			lost += !exchanges[n].desc->results[0].responded;
			rig_submit(rig, &exchanges[n]);
		}
	}
	assert_near((double)lost / sent, 0.23, 0.03);
	rig_free(rig);
}

/* In slots, after four exchanges that nobody answered, of which the last had these flags. */
static double mean_backoff_after_failures(u8 flags)
{
	struct rig *rig = rig_new("awgn", &near, 1);
	struct rig_exchange exchange;
	double sum = 0;

	for (int i = 0; i < 200; i++) {
		for (int tries = 1; tries <= 4; tries++) {
			one_frame(rig, &exchange, 0)[FRAME_RA + 5] = 0x77;
			exchange.entry.flags = tries == 4 ? flags : 0;
			rig_send(rig, &exchange);
			assert_false(exchange.desc->results[0].responded);
		}
		sum += rig->function.radios[0]->edca.queues[TUTTI_FW_QUEUE_BE].backoff;
		one_frame(rig, &exchange, 0);
		rig_send(rig, &exchange);
	}
	rig_free(rig);
	return sum / 200;
}

TEST(the_window_doubles_with_each_failure_but_a_last_try)
{
	assert_near(mean_backoff_after_failures(0), 255 / 2.0, 16);
	assert_near(mean_backoff_after_failures(TUTTI_FW_TX_LAST_TRY), 15 / 2.0, 1);
}

TEST(a_bystander_keeps_to_the_nav)
{
	struct rig *rig = rig_new("awgn", &near, 1);
	struct rig_exchange exchange;
	double reserved_until;

	put_unaligned_le16(3000, one_frame(rig, &exchange, 0) + FRAME_DURATION);
	rig_send(rig, &exchange);
	reserved_until = end_of(rig, "data", 1) + 3000;

	one_frame(rig, &exchange, 2);
	rig_send(rig, &exchange);
	assert_near(exchange.done.tx_done.tsf_us, reserved_until + 43 + 67.5, 67.5);
	rig_free(rig);
}

TEST(an_unanswered_rts_ends_the_exchange_and_the_nav)
{
	struct rig *rig = rig_new("awgn", &near, 1);
	struct rig_exchange exchange;
	u8 *rts;

	rig_begin(rig, &exchange, 0);
	rts = rig_add_legacy(rig, &exchange, FRAME_RTS, 1, CONTROL_BODY, TUTTI_FW_RESP_CTS);
	rig_add_legacy(rig, &exchange, DATA, 1, 100, TUTTI_FW_RESP_ACK);
	assert_int_equal(rig_send(rig, &exchange), TUTTI_FW_STATUS_OK);
	assert_near(rig_logged(rig, "data", 1, LOG_START_US), end_of(rig, "cts", 0) + 16, 0);

	rts[FRAME_RA + 5] = 0x77;
	put_unaligned_le16(5000, rts + FRAME_DURATION);
	assert_int_equal(rig_send(rig, &exchange), TUTTI_FW_STATUS_NO_CTS);
	one_frame(rig, &exchange, 2);
	rig_send(rig, &exchange);
	assert_true(exchange.done.tx_done.tsf_us < end_of(rig, "rts", 0x77) + 400);
	rig_free(rig);
}

TEST(a_beacon_waits_for_its_tbtt_and_carries_the_tsf)
{
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_VIF };
	struct rig *rig = rig_new("awgn", &near, 1);
	struct rig_exchange exchange;

	cmd.vif = (struct tutti_fw_cmd_vif) {
		.type = TUTTI_FW_VIF_AP, .addr = { 2, 0, 0, 0, 1, 0 }, .beacon_interval_tu = 100,
	};
	assert_int_equal(rig_command(rig, cmd), 0);
	rig->function.radios[1]->tsf_offset_us = 123456;
	while (!rig->tbtts)
		rig_run(rig, US(100));

	rig_begin(rig, &exchange, 0);
	exchange.entry.queue = TUTTI_FW_QUEUE_BEACON;
	memset(rig_add_legacy(rig, &exchange, FRAME_BEACON, 1, 60, 0) + FRAME_RA, 0xff, ADDR_LEN);
	exchange.desc->bufs[0].flags = TUTTI_FW_BUF_TIMESTAMP;
	rig_send(rig, &exchange);
	assert_int_equal(exchange.done.tx_done.tsf_us % 102400, 0);
	assert_int_equal(rig->function.radios[1]->tsf_offset_us, 0);
	rig_free(rig);
}

TEST(the_scoreboard_follows_the_sequence_across_its_wrap)
{
	struct scoreboard board = { .bits = BA_WINDOW, .start = 4090 };

	scoreboard_mark(&board, 4095);
	scoreboard_mark(&board, 1);
	scoreboard_mark(&board, 4000);
	assert_int_equal(board.received[0], BIT(5) | BIT(7));
	scoreboard_mark(&board, 64);
	assert_int_equal(board.start, 1);
	assert_int_equal(board.received[0], BIT(0) | BIT(63));
	scoreboard_move(&board, 4095);
	assert_int_equal(board.start, 1);
	scoreboard_move(&board, 500);
	assert_int_equal(board.received[0], 0);
}
