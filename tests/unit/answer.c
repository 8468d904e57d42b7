// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Whether a station answers a Trigger frame, at what power, and with which shifts.
 */
#include "rig.h"

#define COMMON		(8 * CONTROL_BODY)
#define USER		(COMMON + 64)
#define NULL_ROOM	100

static const struct site near = { 1, 35, 0, NAN };

static struct tutti_txvector lone(struct rig *rig)
{
	return rig_he_txvector(rig, TUTTI_HE_TB, 1, TUTTI_RU_106, NULL_ROOM);
}

static u8 *begin_poll(struct rig *rig, struct rig_exchange *exchange, struct tutti_trigger trigger,
		      const struct tutti_txvector *tb)
{
	rig_begin(rig, exchange, 0);
	return rig_add_trigger(rig, exchange, trigger, tb);
}

static bool answered(struct rig *rig, struct rig_exchange *exchange)
{
	assert_int_equal(rig_send(rig, exchange), TUTTI_FW_STATUS_OK);
	return exchange->desc->results[0].responded;
}

static bool answers(struct rig *rig, bool cs_required)
{
	struct tutti_trigger trigger = rig_trigger(TUTTI_TRIGGER_BSRP);
	struct tutti_txvector tb = lone(rig);
	struct rig_exchange exchange;

	trigger.cs_required = cs_required;
	begin_poll(rig, &exchange, trigger, &tb);
	return answered(rig, &exchange);
}

/* Every bit that says who is to send, where, and how. */
TEST(a_wrong_bit_in_a_trigger_loses_the_answer)
{
	static const struct {
		unsigned int first;
		unsigned int last;
	} fields[] = {
		{ 8 * FRAME_TA, 8 * FRAME_TA + 47 }, { COMMON + 3, COMMON + 15 },
		{ COMMON + 18, COMMON + 27 }, { COMMON + 34, COMMON + 35 },
		{ COMMON + 53, COMMON + 53 }, { USER, USER + 31 },
	};
	struct rig *rig = rig_new_he("awgn", TUTTI_FW_WIDTH_80, &near);
	struct tutti_txvector tb = lone(rig);
	struct rig_exchange exchange;

	for (size_t i = 0; i < ARRAY_SIZE(fields); i++) {
		for (unsigned int bit = fields[i].first; bit <= fields[i].last; bit++) {
			begin_poll(rig, &exchange, rig_trigger(TUTTI_TRIGGER_BSRP), &tb)[bit / 8] ^=
				BIT(bit % 8);
			if (answered(rig, &exchange))
				fail_msg("bit %u does not matter", bit);
		}
	}
	assert_true(answers(rig, false));
	rig_free(rig);
}

TEST(a_truncated_or_malformed_trigger_leaves_the_frames_waiting)
{
	/* An octet and its value: the type, the AP's power, UL Length and the target. */
	static const u8 mistakes[][2] = { { 16, 0x03 }, { 19, 0xf0 }, { 17, 0 }, { 28, 100 } };
	struct rig *rig = rig_new_he("awgn", TUTTI_FW_WIDTH_80, &near);
	struct tutti_txvector tb = rig_he_txvector(rig, TUTTI_HE_TB, 1, 0, RIG_AMPDU_LEN);
	struct tutti_trigger trigger = rig_trigger(TUTTI_TRIGGER_BASIC);
	size_t whole = tutti_trigger_length(TUTTI_TRIGGER_BASIC, 1);
	struct rig_exchange exchange, waiting;

	rig_he_uplink(rig, &waiting, 1, &(struct rig_ampdu) { 1, 100, 0, 0 });
	rig_hold(rig, 1, TUTTI_FW_QUEUE_BE);
	rig_submit(rig, &waiting);
	trigger.ap_power_dbm = 36;
	for (size_t i = 0; i < ARRAY_SIZE(mistakes); i++) {
		begin_poll(rig, &exchange, trigger, &tb)[mistakes[i][0]] = mistakes[i][1];
		assert_false(answered(rig, &exchange));
	}
	for (size_t len = CONTROL_BODY; len <= whole; len++) {
		const u8 *frame = begin_poll(rig, &exchange, trigger, &tb);

		assert_false(waiting.done.id);
		assert_true(isnan(rig_logged(rig, "null", 0, LOG_START_US)));
		rig_begin(rig, &exchange, 0);
		memcpy(rig_add_legacy(rig, &exchange, FRAME_TRIGGER, 1, len, 0), frame, len);
		rig_send(rig, &exchange);
		rig_run(rig, US(1000));
	}
	assert_int_equal(waiting.desc->results[0].flags, TUTTI_FW_RESULT_TRIGGERED);
	rig_free(rig);
}

TEST(a_trigger_may_be_for_one_address)
{
	struct rig *rig = rig_new_he("awgn", TUTTI_FW_WIDTH_80, &near);
	struct tutti_trigger trigger = rig_trigger(TUTTI_TRIGGER_BSRP);
	struct tutti_txvector tb = lone(rig);
	struct rig_exchange exchange;

	for (unsigned int to = 1; to <= 2; to++) {
		trigger.ra = rig->air.nodes[to]->addr;
		begin_poll(rig, &exchange, trigger, &tb);
		assert_int_equal(answered(rig, &exchange), to == 1);
	}
	rig_free(rig);
}

TEST(only_a_strangers_nav_keeps_a_station_from_answering)
{
	struct rig *rig = rig_new_he("awgn", TUTTI_FW_WIDTH_80, &near);
	struct rig_exchange exchange;
	u8 *frame;

	/* Each Trigger frame comes within the NAV of the last. */
	assert_true(answers(rig, true));
	assert_true(answers(rig, true));

	/* The AP sends it, so that it does not defer itself. */
	rig_begin(rig, &exchange, 0);
	frame = rig_add_legacy(rig, &exchange, QOS_DATA, 1, 100, 0);
	frame[FRAME_RA + 5] = 0x77;
	frame[FRAME_TA + 5] = 0x78;
	put_unaligned_le16(1500, frame + FRAME_DURATION);
	assert_int_equal(rig_send(rig, &exchange), TUTTI_FW_STATUS_OK);
	assert_true(answers(rig, false));
	assert_false(answers(rig, true));
	rig_run(rig, US(1500));
	assert_true(answers(rig, true));
	rig_free(rig);
}

/* The stations hear -53 dBm of the AP's 20, and have 30 dB to play with. */
TEST(power_control_reaches_its_target_within_the_stations_range)
{
	static const s8 targets[][2] = {
		{ -60, -60 }, { -75, -75 }, { -30, -53 }, { TUTTI_FULL_POWER, -53 }, { -100, -83 },
	};
	struct rig *rig = rig_new_he("awgn", TUTTI_FW_WIDTH_80, &near);
	struct tutti_txvector tb = rig_he_txvector(rig, TUTTI_HE_TB, 2, TUTTI_RU_106, NULL_ROOM);
	struct tutti_trigger trigger = rig_trigger(TUTTI_TRIGGER_BSRP);
	struct rig_exchange exchange;

	rig->air.nodes[2]->site.snr_db = 45;
	trigger.users[1].target_dbm = -65;
	for (size_t i = 0; i < ARRAY_SIZE(targets); i++) {
		trigger.users[0].target_dbm = targets[i][0];
		begin_poll(rig, &exchange, trigger, &tb);
		assert_true(answered(rig, &exchange));
		assert_near(exchange.desc->results[0].signal.rssi_dbm, targets[i][1], 1);
		assert_near(exchange.desc->results[1].signal.rssi_dbm, -65, 1);
		assert_int_equal(rig->last[0].info.signal.rssi_dbm,
				 exchange.desc->results[1].signal.rssi_dbm);
	}
	rig_free(rig);
}

TEST(a_qos_null_repeats_what_the_host_said_of_power_save)
{
	struct rig *rig = rig_new_he("awgn", TUTTI_FW_WIDTH_80, &near);
	struct rig_exchange exchange;

	for (int i = 0; i < 3; i++) {
		u8 flags = FRAME_TO_DS | (i == 1 ? FRAME_POWER_SAVE : 0);

		rig_begin(rig, &exchange, 1);
		rig_add_legacy(rig, &exchange, FRAME_QOS_NULL, 0, 26, TUTTI_FW_RESP_ACK)[1] = flags;
		rig_send(rig, &exchange);
		assert_true(answers(rig, false));
		assert_int_equal(rig->last[0].info.format, TUTTI_FW_FORMAT_HE_TB);
		assert_int_equal(rig->last[0].head[1], flags);
	}
	rig_free(rig);
}

TEST(triggers_neither_wake_a_dozing_station_nor_keep_it_awake)
{
	struct rig *rig = rig_new_he("awgn", TUTTI_FW_WIDTH_80, &near);
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_RADIO, .radio = 1 };
	struct rig_exchange exchange;

	cmd.tune = (struct tutti_fw_cmd_radio) {
		5180, 5210, TUTTI_FW_WIDTH_80, true, 1, AIR_FULL_POWER_DBM, TUTTI_FW_FILTER_DOZE,
	};
	assert_int_equal(rig_command(rig, cmd), 0);
	assert_false(answers(rig, false));
	rig_begin(rig, &exchange, 1);
	rig_add_legacy(rig, &exchange, FRAME_QOS_NULL, 0, 26, TUTTI_FW_RESP_ACK);
	rig_send(rig, &exchange);
	rig_run(rig, US(15000));
	assert_true(answers(rig, false));
	rig_run(rig, US(6000));
	assert_false(answers(rig, false));
	rig_free(rig);
}

TEST(bystanders_do_not_decode_a_trigger_based_exchange)
{
	struct rig *rig = rig_new_he("tgn-d", TUTTI_FW_WIDTH_80, &near);

	assert_true(answers(rig, false));
	assert_int_equal(rig->function.radios[2]->survey.rx_ns, 0);
	assert_null(rig->air.channels[1][2]);
	assert_true(rig->function.radios[2]->nav.until > clock_now());
	rig_free(rig);
}

/* The station's PPDU as it goes on the air; its pointers are stale. */
static struct ppdu answer_to(struct rig *rig, const struct tutti_txvector *tb)
{
	struct rig_exchange exchange;
	struct ppdu ppdu;

	begin_poll(rig, &exchange, rig_trigger(TUTTI_TRIGGER_BSRP), tb);
	rig_submit(rig, &exchange);
	ppdu = *rig_on_air(rig, 1)->ppdu;
	rig_wait(rig, &exchange);
	assert_true(exchange.desc->results[0].responded);
	return ppdu;
}

TEST(a_station_applies_the_shifts_that_the_trigger_asks_for)
{
	static const s16 fourth_stream_ns[] = { -600, -1200, -1000 };
	struct rig *rig = rig_new_he("tgn-b", TUTTI_FW_WIDTH_80, &(struct site) { 2, 35, 0, NAN });

	for (unsigned int i = 0; i < 3 * 16; i++) {
		bool extended = i & 1, narrow = i & 2;
		struct tutti_txvector tb = rig_he_txvector(rig, TUTTI_HE_TB, 1,
							   narrow ? TUTTI_RU_106 : 0, NULL_ROOM);
		struct ppdu ppdu;

		rig_set_triggered(rig, 1, true, extended);
		tb.users[0].first_stream = 3;
		tb.users[0].rate.he_gi = TUTTI_HE_GI_3200;
		tb.he.ltf_size = 4;
		tb.he.csd_ofdma = i & 4;
		tb.he.beam_change = !(i & 8) || !extended;
		tb.he.csd_table = i / 16;
		ppdu = answer_to(rig, &tb);
		assert_int_equal(ppdu.users[0].first_stream, 3);
		assert_int_equal(ppdu.csd_stream_ns[3], fourth_stream_ns[extended ? i / 16 : 0]);
		assert_int_equal(ppdu.csd_antenna_ns[1], -200);
		assert_int_equal(ppdu.csd_mapping_ns[1], (i & 7) == 7 ? -2000 : -200);
		assert_int_equal(ppdu.he.one_beam, !tb.he.beam_change);
	}
	rig_free(rig);
}
