// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Triggered uplink data, from the AP's descriptor to each station's result.
 */
#include "mac/blockack.h"
#include "rig.h"

#define ALL_MPDUS	(BIT(RIG_MPDUS) - 1)
#define QUEUE_SIZE(n)	(QOS_QUEUE_SIZE_GIVEN | (n) << 8)

static const struct site near = { 1, 35, 0, NAN };
static const struct rig_ampdu full = { RIG_MPDUS, RIG_DATA_LEN, 0, QUEUE_SIZE(77) };

/* A BSS, the PPDU that its AP will ask for, and an exchange for each radio. */
struct scene {
	struct rig *rig;
	struct tutti_txvector tb;
	struct tutti_trigger trigger;
	struct rig_exchange of[1 + RIG_STATIONS];
};

static void begin(struct scene *scene, const char *model, const struct site *site,
		  unsigned int users, enum tutti_ru_size size)
{
	*scene = (struct scene) {
		.rig = rig_new_he(model, TUTTI_FW_WIDTH_80, site),
		.trigger = rig_trigger(TUTTI_TRIGGER_BASIC),
	};
	scene->tb = rig_he_txvector(scene->rig, TUTTI_HE_TB, users, size, RIG_AMPDU_LEN);
}

static void submit_held(struct scene *scene, struct rig_exchange *exchange)
{
	rig_hold(scene->rig, exchange->entry.radio, exchange->entry.queue);
	rig_submit(scene->rig, exchange);
}

static void offer(struct scene *scene, unsigned int station, const struct rig_ampdu *ampdu)
{
	rig_he_uplink(scene->rig, &scene->of[station], station, ampdu);
	submit_held(scene, &scene->of[station]);
}

static u8 *make_trigger(struct scene *scene)
{
	rig_begin(scene->rig, scene->of, 0);
	return rig_add_trigger(scene->rig, scene->of, scene->trigger, &scene->tb);
}

/* Send the AP's exchange, and let all that follows from it end. Returns its results. */
static const struct tutti_fw_result *run(struct scene *scene)
{
	assert_int_equal(rig_send(scene->rig, scene->of), TUTTI_FW_STATUS_OK);
	rig_run(scene->rig, US(100));
	return scene->of[0].desc->results;
}

static const struct tutti_fw_result *trigger(struct scene *scene)
{
	make_trigger(scene);
	return run(scene);
}

static const struct tutti_fw_result *outcome(const struct scene *scene, unsigned int station)
{
	assert_int_equal(scene->of[station].done.id, TUTTI_FW_EVENT_TX_DONE);
	assert_int_equal(scene->of[station].done.status, TUTTI_FW_STATUS_OK);
	return scene->of[station].desc->results;
}

static void check_user(const struct scene *scene, unsigned int u)
{
	const struct tutti_fw_result *heard = &scene->of[0].desc->results[u];
	const struct tutti_fw_result *sent = outcome(scene, u + 1);

	assert_true(heard->responded && sent->responded);
	assert_int_equal(heard->flags, TUTTI_FW_RESULT_HEARD);
	assert_int_equal(heard->n_mpdus, RIG_MPDUS);
	assert_int_equal(heard->n_failed, 0);
	assert_in_range(heard->sinr_qdb, 4 * 20, 4 * 60);
	assert_int_equal(sent->flags, TUTTI_FW_RESULT_TRIGGERED);
	assert_int_equal(sent->n_mpdus, RIG_MPDUS);
	assert_int_equal(sent->acked[0], ALL_MPDUS);
	assert_int_equal(sent->nsts, 1);
	assert_int_equal(sent->mcs, scene->tb.users[u].rate.mcs);
	assert_int_equal(sent->ru, scene->tb.users[u].ru);
	assert_int_equal(sent->gi, TUTTI_FW_GI_1600);
}

TEST(four_stations_send_together_in_mu_mimo_and_in_ofdma)
{
	for (unsigned int size = TUTTI_RU_WHOLE; size <= TUTTI_RU_242; size++) {
		struct scene scene;

		begin(&scene, "tgn-d", &near, 4, size);
		for (unsigned int u = 0; u < 4; u++) {
			scene.tb.users[u].rate.mcs = 5 + u % 2;
			offer(&scene, u + 1, &full);
		}
		trigger(&scene);
		for (unsigned int u = 0; u < 4; u++)
			check_user(&scene, u);
		assert_int_equal(scene.rig->data_received[0], 4 * RIG_MPDUS);
		assert_int_equal(scene.rig->last[0].info.format, TUTTI_FW_FORMAT_HE_TB);
		assert_int_equal(scene.rig->last[0].info.ru, scene.tb.users[3].ru);
		assert_int_equal(scene.rig->frames_received[1], 0);
		rig_free(scene.rig);
	}
}

TEST(the_answer_and_the_multi_sta_block_ack_follow_the_trigger)
{
	u64 reserved_until, tb_start, tb_end, ba_end;
	const struct burst *burst;
	struct scene scene;

	begin(&scene, "awgn", &near, 1, TUTTI_RU_WHOLE);
	offer(&scene, 1, &full);
	make_trigger(&scene);
	rig_submit(scene.rig, scene.of);
	tb_start = rig_on_air(scene.rig, 0)->end + SIFS_NS;
	reserved_until = tb_start - SIFS_NS + US(scene.trigger.duration_us);

	burst = rig_on_air(scene.rig, 1);
	tb_end = burst->end;
	assert_int_equal(burst->start, tb_start);
	assert_near(burst->carrier_ppm, scene.rig->air.nodes[0]->carrier_ppm, 0.01);
	assert_in_range(tb_end + US(frame_duration_us(burst->ppdu->users[0].mpdus[3].data)),
			reserved_until, reserved_until + 999);
	burst = rig_on_air(scene.rig, 0);
	ba_end = burst->end;
	assert_int_equal(burst->start, tb_end + SIFS_NS);
	assert_int_equal(ppdu_mode(burst->ppdu)->mcs, scene.rig->legacy_rate);
	assert_in_range(ba_end + US(frame_duration_us(burst->ppdu->users[0].mpdus[0].data)),
			reserved_until, reserved_until + 999);
	assert_int_equal(scene.rig->data_received[0], RIG_MPDUS);
	assert_false(scene.of[0].done.id);

	rig_wait(scene.rig, scene.of);
	assert_near(scene.of[0].done.tx_done.tsf_us + scene.of[0].done.tx_done.airtime_us,
		    ba_end / 1000.0, 2);
	assert_near(scene.of[1].done.tx_done.airtime_us, (ba_end - tb_start) / 1000.0, 1);
	rig_free(scene.rig);
}

/* Returns a bit for each station that had a frame acknowledged. */
static unsigned int two_on_streams(bool samples, unsigned int second_stream)
{
	unsigned int through = 0;
	struct scene scene;

	begin(&scene, "tgn-b", &near, 2, TUTTI_RU_WHOLE);
	scene.rig->air.waveform = samples;
	scene.tb.users[1].first_stream = second_stream;
	for (unsigned int n = 1; n <= 2; n++) {
		scene.trigger.users[n - 1].target_dbm = -62;
		offer(&scene, n, &full);
	}
	trigger(&scene);
	for (unsigned int n = 1; n <= 2; n++) {
		assert_int_equal(outcome(&scene, n)->n_mpdus, RIG_MPDUS);
		assert_true(scene.of[0].desc->results[n - 1].flags & TUTTI_FW_RESULT_HEARD);
		through |= !!outcome(&scene, n)->acked[0] << (n - 1);
	}
	assert_int_equal(scene.rig->data_received[0], hweight32(through) * RIG_MPDUS);
	rig_free(scene.rig);
	return through;
}

TEST(two_stations_on_one_stream_collide_at_the_link_level)
{
	assert_int_equal(two_on_streams(false, 1), 3);
	assert_int_equal(two_on_streams(false, 0), 0);
}

TEST(two_stations_on_one_stream_collide_in_their_samples)
{
	assert_int_equal(two_on_streams(true, 1), 3);
	assert_int_equal(two_on_streams(true, 0), 0);
}

TEST(a_station_that_drowns_another_is_acknowledged_alone)
{
	struct scene scene;

	begin(&scene, "flat", &(struct site) { 1, 45, 0, NAN }, 2, TUTTI_RU_WHOLE);
	scene.tb.users[1].first_stream = 0;
	scene.trigger.users[0].target_dbm = -110;
	offer(&scene, 1, &full);
	offer(&scene, 2, &full);
	assert_int_equal(trigger(&scene)[0].n_mpdus, 0);
	assert_false(outcome(&scene, 1)->responded);
	assert_int_equal(outcome(&scene, 2)->acked[0], ALL_MPDUS);
	assert_int_equal(scene.rig->data_received[0], RIG_MPDUS);
	rig_free(scene.rig);
}

TEST(as_many_frames_go_as_fit_or_else_a_qos_null)
{
	struct scene scene;

	begin(&scene, "awgn", &near, 1, TUTTI_RU_52);
	offer(&scene, 1, &full);
	scene.tb.users[0].length = RIG_MPDU_LEN - 30;
	assert_int_equal(trigger(&scene)->n_mpdus, 1);
	assert_int_equal(scene.rig->last[0].head[0], FRAME_QOS_NULL);
	assert_int_equal(get_unaligned_le16(scene.rig->last[0].head + FRAME_BODY),
			 QUEUE_SIZE(77) | QOS_NO_ACK);
	assert_false(scene.of[1].done.id);
	assert_true(isnan(rig_logged(scene.rig, "ba", 0, LOG_START_US)));

	scene.tb.users[0].length = 3 * RIG_MPDU_LEN;
	assert_int_equal(trigger(&scene)->n_mpdus, 3);
	assert_int_equal(outcome(&scene, 1)->n_mpdus, 3);
	assert_int_equal(outcome(&scene, 1)->acked[0], 7);
	rig_free(scene.rig);
}

TEST(a_trigger_takes_the_preferred_queue_and_a_poll_sees_all)
{
	struct rig_ampdu voice = { 1, 100, 0, QUEUE_SIZE(5) | 6 };
	struct rig_exchange urgent;
	struct scene scene;

	begin(&scene, "awgn", &near, 1, TUTTI_RU_WHOLE);
	offer(&scene, 1, &full);
	rig_he_uplink(scene.rig, &urgent, 1, &voice);
	urgent.entry.queue = TUTTI_FW_QUEUE_VO;
	urgent.desc->ppdus[0].users[0].flags = 0;
	submit_held(&scene, &urgent);

	scene.trigger.type = TUTTI_TRIGGER_BSRP;
	assert_int_equal(trigger(&scene)->n_mpdus, 2);
	assert_int_equal(scene.rig->data_received[0], 0);
	scene.trigger.type = TUTTI_TRIGGER_BASIC;
	trigger(&scene);
	assert_int_equal(outcome(&scene, 1)->acked[0], ALL_MPDUS);
	assert_false(urgent.done.id);

	/* An S-MPDU, of a TID that has no session. */
	trigger(&scene);
	assert_int_equal(urgent.desc->results[0].acked[0], 1);
	trigger(&scene);
	assert_int_equal(get_unaligned_le16(scene.rig->last[0].head + FRAME_BODY),
			 QUEUE_SIZE(0) | QOS_NO_ACK);
	rig_free(scene.rig);
}

TEST(a_multi_sta_block_ack_mixes_windows_and_crosses_the_wrap)
{
	struct rig_ampdu many = { 200, 60, 4000, 0 };
	struct scene scene;

	begin(&scene, "awgn", &near, 3, TUTTI_RU_242);
	scene.tb.users[0].length = 200 * 68;
	rig_set_session(scene.rig, 0, 1, many.seq, 256);
	rig_set_session(scene.rig, 0, 2, 0, 0);
	offer(&scene, 1, &many);
	offer(&scene, 2, &full);
	offer(&scene, 3, &full);
	trigger(&scene);
	for (unsigned int i = 0; i < 32; i++)
		assert_int_equal(outcome(&scene, 1)->acked[i], i < 25 ? 0xff : 0);
	assert_false(outcome(&scene, 2)->responded);
	check_user(&scene, 2);
	rig_free(scene.rig);
}

TEST(a_multi_sta_block_ack_that_is_cut_short_acknowledges_nothing)
{
	u8 sent[32] = { QOS_DATA }, acked = 0;
	struct scoreboard board = { .bits = 256, .received = { 1 } };
	struct mpdu frame = { .data = sent, .len = sizeof(sent) };
	struct ppdu_user user = { .aggregate = true, .n_mpdus = 1, .mpdus = &frame };
	struct multi_sta ba = {};

	blockack_add_station(&ba, 4, sent, NULL);
	blockack_add_station(&ba, 5, sent, &board);
	for (size_t len = 0; len <= ba.len; len++) {
		struct mpdu cut = { .data = zalloc(CONTROL_BODY + len), .len = CONTROL_BODY + len };

		cut.data[0] = FRAME_BA;
		memcpy(cut.data + CONTROL_BODY, ba.body, len);
		assert_int_equal(blockack_match_station(&cut, 5, &user, 1, &acked), len == ba.len);
		assert_int_equal(acked, len == ba.len);
		free(cut.data);
	}
}

TEST(triggered_frames_are_encrypted_and_decrypted_for_each_station)
{
	struct scene scene;

	begin(&scene, "awgn", &near, 2, TUTTI_RU_WHOLE);
	for (u8 n = 1; n <= 2; n++) {
		struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_KEY, .radio = n };
		u8 *frame = rig_he_uplink(scene.rig, &scene.of[n], n, &(struct rig_ampdu) {
			1, RIG_DATA_LEN, 0, 0,
		});

		cmd.key = (struct tutti_fw_cmd_key) { 0, TUTTI_FW_CIPHER_CCMP_128, 1, { n } };
		assert_int_equal(rig_command(scene.rig, cmd), 0);
		cmd.radio = 0;
		cmd.key.peer = n;
		assert_int_equal(rig_command(scene.rig, cmd), 0);
		frame[1] = FRAME_PROTECTED;
		scene.of[n].desc->bufs[0].len -= 8;
		scene.of[n].desc->bufs[0].mic_len = 8;
		scene.of[n].desc->bufs[0].key_serial = 1;
		submit_held(&scene, &scene.of[n]);
	}
	trigger(&scene);
	assert_int_equal(scene.rig->last[0].head[FRAME_TA + 5], 2);
	assert_true(scene.rig->last[0].info.flags & TUTTI_FW_RX_DECRYPTED);
	assert_true(scene.rig->last[0].info.airtime_us);
	rig_free(scene.rig);
}

static void set_mu_edca(struct rig *rig, u8 mu_aifsn)
{
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_EDCA, .radio = 1 };

	cmd.edca = (struct tutti_fw_cmd_edca) {
		.queue = TUTTI_FW_QUEUE_BE, .aifsn = 3, .mu_timer_tu = 8, .mu_aifsn = mu_aifsn,
	};
	assert_int_equal(rig_command(rig, cmd), 0);
}

/* How long after the Trigger's NAV a station gets the medium by itself, with a window of 0. */
static double wait_after_trigger(u8 mu_aifsn, bool acknowledged)
{
	struct queue *queue;
	struct scene scene;
	double wait_us;

	begin(&scene, "awgn", &near, 1, TUTTI_RU_WHOLE);
	queue = &scene.rig->function.radios[1]->edca.queues[TUTTI_FW_QUEUE_BE];
	set_mu_edca(scene.rig, mu_aifsn);
	rig_set_session(scene.rig, 0, 1, 0, acknowledged ? 64 : 0);
	offer(&scene, 1, &full);
	queue->failures = 3;
	trigger(&scene);
	assert_int_equal(outcome(&scene, 1)->responded, acknowledged);
	assert_true(queue->failures == 3 && queue->backoff > 1000000);

	queue->backoff = 0;
	rig_send(scene.rig, &scene.of[1]);
	assert_int_equal(outcome(&scene, 1)->flags, 0);
	wait_us = scene.of[1].done.tx_done.tsf_us -
		  scene.rig->function.radios[1]->nav.until / 1000.0;
	rig_free(scene.rig);
	return wait_us;
}

TEST(mu_edca_holds_after_acknowledged_data_until_its_timer_ends)
{
	assert_near(wait_after_trigger(15, true), 16 + 15 * 9, 1);
	assert_near(wait_after_trigger(15, false), 16 + 3 * 9, 1);
	/* The timer starts within the Trigger's 2 ms. */
	assert_near(wait_after_trigger(0, true), 8192 - 2000 + 300, 100);
}

TEST(silence_or_a_lost_block_ack_still_ends_both_exchanges)
{
	const struct queue *queue;
	struct scene scene;

	begin(&scene, "awgn", &near, 2, TUTTI_RU_WHOLE);
	queue = &scene.rig->function.radios[0]->edca.queues[TUTTI_FW_QUEUE_BE];
	rig_set_triggered(scene.rig, 1, false, false);
	rig_set_triggered(scene.rig, 2, false, false);
	offer(&scene, 1, &full);
	assert_int_equal(trigger(&scene)->flags, 0);
	assert_int_equal(scene.of[0].done.tx_done.airtime_us, 36 + 25 + 20);
	assert_int_equal(queue->failures, 1);

	rig_set_triggered(scene.rig, 1, true, false);
	scene.rig->air.nodes[0]->faults = (struct node_faults) { "ba", CLOCK_NEVER, 0, 0 };
	assert_int_equal(trigger(&scene)[1].flags, 0);
	assert_int_equal(queue->failures, 0);
	assert_int_equal(outcome(&scene, 1)->flags, TUTTI_FW_RESULT_TRIGGERED);
	assert_int_equal(outcome(&scene, 1)->n_mpdus, RIG_MPDUS);
	assert_false(outcome(&scene, 1)->responded || outcome(&scene, 1)->acked[0]);
	rig_free(scene.rig);
}

/* At each moment of the exchange in turn. */
TEST(switching_off_during_a_trigger_based_exchange_completes_it)
{
	for (unsigned int i = 0; i < 2 * 30; i++) {
		struct tutti_fw_cmd off = { .id = TUTTI_FW_CMD_RADIO, .radio = i % 2 };
		struct scene scene;

		begin(&scene, "awgn", &near, 2, TUTTI_RU_WHOLE);
		offer(&scene, 1, &full);
		offer(&scene, 2, &full);
		make_trigger(&scene);
		rig_submit(scene.rig, scene.of);
		rig_on_air(scene.rig, 0);
		rig_run(scene.rig, US(11 * (i / 2)));
		assert_int_equal(rig_command(scene.rig, off), 0);
		rig_run(scene.rig, US(1000));
		assert_true(scene.of[0].done.id && scene.of[off.radio].done.id);
		rig_free(scene.rig);
	}
}
