// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Slots from one card's rings to another's.
 */
#include "rig_slot.h"

#define LISTENED	TUTTI_FW_CIRCUIT_LISTENED
#define VOICE_LEN	100
#define MIC_LEN		8

static const struct span none, calls[] = { {}, { 0, 17, 4 }, { 17, 40, 1 }, { 60, 9, 7 } };

static void begin_calls(struct rig *rig, struct rig_slot *slot, const struct slot_header *header)
{
	rig_begin_slot(rig, slot, 0, header);
	for (int n = 1; n <= 3; n++) {
		rig_listen(rig, n, calls[n], none);
		rig_fill_circuit(rig, slot, calls[n], n);
	}
}

/* A bit for each station that has got its call. */
static unsigned int send_calls(struct rig *rig, struct rig_slot *slot)
{
	unsigned int got = 0;

	rig_send_slot(rig, slot);
	for (int n = 1; n <= 3; n++) {
		const struct rig_circuit *circuit = &rig->heard[n].circuits[LISTENED];

		assert_true(circuit->count <= 1 && circuit->head[0] == n * circuit->count);
		got |= circuit->count << (n - 1);
	}
	return got;
}

static void assert_circuit(const struct rig_circuit *got, struct span span, u8 octet)
{
	assert_int_equal(got->count, 1);
	assert_int_equal(got->info.l_sig, span.first_unit);
	assert_int_equal(got->info.mcs, span.mcs);
	assert_int_equal(got->info.len, span_octets(&span) - CIRCUIT_CRC_LEN);
	assert_memory_equal(got->head, ((u8 [8]) { octet }), 8);
}

TEST(circuits_arrive_under_every_cover)
{
	struct rig *rig = rig_new_slots("tgn-d", 40, 1);
	struct rig_slot slot;

	for (int i = 0; i < 10; i++) {
		struct slot_header header = rig_slot_header(36, i / 2, i % 2);
		unsigned int end = slot_units(&header.shape);

		header.common[TUTTI_FW_CIRCUIT_PACKETS] = (struct span) { end - 101, 101, 3 };
		header.common[TUTTI_FW_CIRCUIT_BROADCAST] = (struct span) { end - 141, 40, 0 };
		header.common[TUTTI_FW_CIRCUIT_CONTROL] = (struct span) { end - 147, 6, 0 };
		begin_calls(rig, &slot, &header);
		for (int kind = 1; kind < CIRCUIT_KINDS; kind++)
			rig_fill_circuit(rig, &slot, header.common[kind], 10 + kind);
		assert_int_equal(send_calls(rig, &slot), 7);
		assert_int_equal(slot.exchange.done.tx_done.airtime_us, 44 + 4 * 36);
		assert_circuit(&rig->heard[2].circuits[LISTENED], calls[2], 2);
		for (int kind = 1; kind < CIRCUIT_KINDS; kind++)
			assert_circuit(&rig->heard[4].circuits[kind], header.common[kind],
				       10 + kind);
		assert_true(rig->heard[1].events == 1 && rig->heard[1].slot.number == 37);
		assert_int_equal(rig->heard[1].slot.flags, TUTTI_FW_SLOT_ALONE);
		assert_true(rig->heard[4].events == 1 && !rig->heard[4].slot.flags);
	}
	rig_free(rig);
}

TEST(a_circuit_is_lost_to_a_wrong_belief)
{
	struct slot_header header = rig_slot_header(20, 0, true);
	struct rig *rig = rig_new_slots("awgn", 35, 1);
	struct rig_slot slot;

	begin_calls(rig, &slot, &header);
	rig_listen(rig, 1, (struct span) { 0, 17, 3 }, (struct span) { 0, 16, 4 });
	rig_listen(rig, 2, (struct span) { 18, 40, 1 }, (struct span) { 1000, 40, 1 });
	rig_listen(rig, 3, calls[3], calls[3]);
	assert_int_equal(send_calls(rig, &slot), 4);
	assert_true(rig->heard[1].events == 1 && !rig->heard[1].slot.flags);

	/* The header and the modulation disagree. */
	for (int i = 0; i < 5; i++) {
		begin_calls(rig, &slot, &header);
		slot.ppdu->cover += i == 1;
		slot.ppdu->hopping -= i == 2;
		slot.ppdu->slot_number += i == 3;
		slot.ppdu->n_sym += i == 4;
		assert_int_equal(send_calls(rig, &slot), i ? 0 : 7);
	}
	for (int bit = 0; bit < 2 * 48; bit++) {
		begin_calls(rig, &slot, &header);
		*(bit < 48 ? &slot.ppdu->sig_a : &slot.ppdu->sig_x) ^= BIT_ULL(bit % 48);
		assert_true(!send_calls(rig, &slot) && !rig->heard[1].events);
	}
	header.color++;
	begin_calls(rig, &slot, &header);
	assert_true(!send_calls(rig, &slot) && !rig->heard[1].events);
	rig_free(rig);
}

TEST(only_a_waking_listener_hears_a_slot)
{
	struct slot_header header = rig_slot_header(20, 0, false);
	struct rig *rig = rig_new_slots("awgn", 35, 1);
	struct tutti_fw_cmd off = { .id = TUTTI_FW_CMD_CIRCUITS, .radio = 2 };
	struct rig_slot slot;

	begin_calls(rig, &slot, &header);
	rig->function.radios[1]->filter = TUTTI_FW_FILTER_DOZE;
	rig->function.radios[2]->filter = TUTTI_FW_FILTER_MONITOR;
	assert_int_equal(rig_command(rig, off), 0);
	assert_int_equal(send_calls(rig, &slot), 4);
	assert_true(!rig->heard[1].events && !rig->heard[2].events);

	/* An empty slot still has a header. */
	rig_begin_slot(rig, &slot, 0, &header);
	assert_true(!send_calls(rig, &slot) && rig->heard[3].events);
	rig_free(rig);
}

TEST(a_slot_follows_an_rts_and_suffers_collisions)
{
	struct slot_header header = rig_slot_header(20, 1, false);
	struct rig *rig = rig_new_slots("awgn", 35, 1);
	struct rig_exchange other;
	struct rig_slot slot;

	rig_listen(rig, 1, calls[1], none);
	rig_begin(rig, &slot.exchange, 0);
	rig_add_legacy(rig, &slot.exchange, FRAME_RTS, 2, CONTROL_BODY, TUTTI_FW_RESP_CTS);
	rig_add_slot(rig, &slot, &header);
	rig_fill_circuit(rig, &slot, calls[1], 1);
	assert_int_equal(send_calls(rig, &slot), 1);

	/* Both have rested, and send at once. The header survives what 256-QAM does not. */
	rig->air.nodes[4]->power_dbm -= 10;
	rig_listen(rig, 1, (struct span) { 0, 128, 9 }, none);
	for (int collide = 0; collide < 2; collide++) {
		rig_run(rig, US(5000));
		rig_begin(rig, &other, 4);
		rig_add_legacy(rig, &other, QOS_DATA, 0, 100, TUTTI_FW_RESP_NONE);
		rig_begin_slot(rig, &slot, 0, &header);
		rig_fill_circuit(rig, &slot, (struct span) { 0, 128, 9 }, 1);
		if (collide)
			rig_submit(rig, &other);
		assert_int_equal(send_calls(rig, &slot), !collide);
		assert_int_equal(rig->heard[1].events, 1);
	}
	rig_free(rig);
}

/* A prefix, and a protected frame for a station whose key is its number. */
static struct tutti_fw_buf *add_voice(struct rig *rig, struct rig_slot *slot, u8 station)
{
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_KEY };
	u8 frame[VOICE_LEN] = { QOS_DATA, FRAME_PROTECTED };
	struct tutti_fw_buf *buf;

	cmd.key = (struct tutti_fw_cmd_key) { station, TUTTI_FW_CIPHER_CCMP_128, 1, { station } };
	assert_int_equal(rig_command(rig, cmd), 0);
	rig_address(frame + FRAME_RA, station);
	memset(frame + FRAME_BODY + 2, 0x55, VOICE_LEN - FRAME_BODY - 2);
	rig_add_octets(rig, slot, &station, 1);
	buf = rig_add_octets(rig, slot, frame, sizeof(frame));
	*buf = (struct tutti_fw_buf) {
		.addr = buf->addr, .len = buf->len, .flags = TUTTI_FW_BUF_HEADLESS, .key_serial = 1,
		.mic_len = MIC_LEN, .peer = station,
	};
	return buf;
}

static bool opens(const u8 *body, u8 station, u8 key)
{
	u8 frame[VOICE_LEN + MIC_LEN] = { QOS_DATA, FRAME_PROTECTED }, plain[sizeof(frame)];
	struct cipher_job job = { frame, plain, sizeof(frame), false };
	struct cipher cipher = {};

	rig_address(frame + FRAME_RA, station);
	memcpy(frame + FRAME_BODY + 2, body, sizeof(frame) - FRAME_BODY - 2);
	cipher_set(&cipher, TUTTI_FW_CIPHER_CCMP_128, (u8 [16]) { key });
	cipher_run(&cipher, false, &job, 1);
	cipher_clear(&cipher);
	return job.done && plain[VOICE_LEN - 1] == 0x55;
}

TEST(headless_frames_have_their_own_peers_keys)
{
	const size_t record = 1 + VOICE_LEN - FRAME_BODY - 2 + MIC_LEN;
	struct slot_header header = rig_slot_header(20, 0, false);
	struct rig *rig = rig_new_slots("awgn", 35, 1);
	struct span span = { 5, 30, 4 };
	u8 *copy = memset(rig_allocate(rig, 400), 0xff, 400), zeros[400] = {};
	struct rig_slot slot;

	rig_listen(rig, 1, span, none);
	rig_begin_slot(rig, &slot, 0, &header);
	rig_add_circuit(&slot, span)->copy_addr = rig_dma(rig, copy);
	add_voice(rig, &slot, 1);
	add_voice(rig, &slot, 2);
	add_voice(rig, &slot, 3)->key_serial++;
	rig_send_slot(rig, &slot);

	assert_memory_equal(rig->heard[1].circuits[LISTENED].head, copy, 356);
	assert_true(copy[0] == 1 && copy[record] == 2 && copy[2 * record] == 3);
	assert_int_equal(copy[356], 0xff);
	assert_true(opens(copy + 1, 1, 1) && opens(copy + record + 1, 2, 2));
	assert_false(opens(copy + record + 1, 2, 1));
	assert_memory_equal(copy + 2 * record + 1, zeros, 356 - 2 * record - 1);
	assert_int_equal(rig_logged(rig, "slot", 1, LOG_MPDUS + 1), 1);
	assert_non_null(strstr(rig->log, "\tslot\tcircuits\t80\t1\t0\t0\t1\t4\t360\t1\t1\t"));
	assert_non_null(strstr(rig->log, "\ttones\n"));
	rig_free(rig);
}

/* Station 1's logged SINR at 12 dB, beside a louder circuit. */
static double sinr_of(const char *model, u8 cover, struct span own, struct span other,
		      double louder_db)
{
	struct slot_header header = rig_slot_header(128, cover, false);
	struct rig *rig = rig_new_slots(model, 12, 1);
	struct rig_slot slot;
	double db;

	rig_listen(rig, 1, own, none);
	rig_begin_slot(rig, &slot, 0, &header);
	rig_add_circuit(&slot, own);
	add_voice(rig, &slot, 1);
	rig_add_circuit(&slot, other)->gain_qdb = 4 * louder_db;
	rig_send_slot(rig, &slot);
	db = rig_logged(rig, "slot", 1, LOG_SINR_DB);
	rig_free(rig);
	return db;
}

/* Each has about a quarter of the slot. */
static double sinr_beside(u8 cover, double louder_db)
{
	return sinr_of("awgn", cover, (struct span) { 0, 208, 3 }, (struct span) { 260, 208, 3 },
		       louder_db);
}

/* What half a lane loses when half of another is sent with it, and not after it. */
static double disturbance_db(const char *model)
{
	struct span own = { 0, 29, 3 };

	return sinr_of(model, 1, own, (struct span) { 8 * 58 + 29, 29, 3 }, 12) -
	       sinr_of(model, 1, own, (struct span) { 8 * 58, 29, 3 }, 12);
}

TEST(gains_share_the_power_out)
{
	for (double db = -9; db <= 9; db += 6) {
		double power = 234 * 128 / (208 * 32 * (1 + from_db(db)));

		assert_near(sinr_beside(0, db), 12 + to_db(power / (1 + power / 4)), 0.1);
	}
}

/* On a flat channel a louder user takes power, and adds a little to the estimate's error. */
TEST(covered_users_disturb_each_other_only_through_unequal_chips)
{
	double share_db = to_db(1 + from_db(9)) - to_db(1 + from_db(-9));

	for (u8 cover = 1; cover <= SLOT_MAX_COVER; cover++)
		assert_near(sinr_beside(cover, -9) - sinr_beside(cover, 9), share_db, 0.4);
	assert_near(disturbance_db("awgn"), to_db((1 + 2.0 / 4) / (1 + 2 / (1 + from_db(12)) / 4)),
		    0.15);
	assert_true(disturbance_db("tgn-d") > disturbance_db("awgn") + 1);
}

TEST(the_slots_event_has_an_estimate)
{
	struct slot_header header = rig_slot_header(20, 1, false);
	struct rig *rig = rig_new_slots("awgn", 10, 1);
	double sum = 0, squares = 0;
	struct rig_slot slot;

	for (int i = 0; i < 100; i++) {
		rig_begin_slot(rig, &slot, 0, &header);
		rig_send_slot(rig, &slot);
		sum += (s16)rig->heard[1].slot.sinr_qdb / 4.0;
		squares += pow((s16)rig->heard[1].slot.sinr_qdb / 4.0, 2);
	}
	assert_near(sum / 100, 10, 0.3);
	assert_near(sqrt(squares / 100 - pow(sum / 100, 2)), 0.35, 0.15);
	rig_free(rig);
}

static bool spoil(struct rig_slot *slot, struct tutti_fw_buf *voice, u8 *frame, int way)
{
	struct tutti_fw_circuit *circuit = &slot->circuits[1];
	struct tutti_fw_ppdu *ppdu = slot->ppdu;
	const struct {
		void *field;
		size_t size;
		u64 value;
	} ways[] = {
#define WAY(field, value) { &(field), sizeof(field), value }
		WAY(ppdu->n_users, 1), WAY(ppdu->n_sym, 0), WAY(ppdu->n_sym, 1361),
		WAY(ppdu->width, 4), WAY(ppdu->gi, TUTTI_FW_GI_1600), WAY(ppdu->cover, 5),
		WAY(ppdu->steering, TUTTI_FW_STEER_ZF), WAY(ppdu->response, TUTTI_FW_RESP_ACK),
		WAY(ppdu->flags, TUTTI_FW_PPDU_ON_TRIGGER), WAY(ppdu->layout, 1),
		WAY(ppdu->service_format, 1), WAY(ppdu->spreading, 1), WAY(ppdu->hopping, 2),
		WAY(ppdu->slot_number, 64), WAY(ppdu->sig_x, BIT_ULL(48)),
		WAY(ppdu->n_circuits, 65),
		WAY(ppdu->circuits_addr, 8), WAY(ppdu->format, TUTTI_FW_FORMAT_VHT),
		WAY(circuit->first_unit, 16), WAY(circuit->first_unit, 104),
		WAY(circuit->n_units, 0), WAY(circuit->n_units, 21), WAY(circuit->mcs, 10),
		WAY(circuit->n_bufs, 3), WAY(circuit->first_buf, U16_MAX),
		WAY(circuit->copy_addr, 8), WAY(voice->addr, 8), WAY(voice->len, FRAME_BODY + 1),
		WAY(voice->flags, 0), WAY(voice->flags, TUTTI_FW_BUF_HEADLESS | TUTTI_FW_BUF_MORE),
		WAY(voice[-1].addr, 8), WAY(voice[-1].len, 157), WAY(frame[0], FRAME_BEACON),
#undef WAY
	};

	if (way >= (int)ARRAY_SIZE(ways))
		return false;
	put_unaligned_le(ways[way].value, ways[way].field, ways[way].size);
	return true;
}

TEST(bad_slots_are_refused)
{
	struct slot_header header = rig_slot_header(20, 0, false);
	struct rig *rig = rig_new_slots("awgn", 35, 1);
	struct rig_slot slot;
	bool spoilt = true;

	for (int way = 0; spoilt; way++) {
		struct tutti_fw_buf *voice;

		rig_begin_slot(rig, &slot, 0, &header);
		rig_fill_circuit(rig, &slot, calls[1], 1);
		rig_add_circuit(&slot, calls[2]);
		voice = add_voice(rig, &slot, 2);
		spoilt = spoil(&slot, voice, memory_at(&rig->function.memory, voice->addr, 1), way);
		if (rig_send(rig, &slot.exchange) != (spoilt ? TUTTI_FW_STATUS_INVALID : 0))
			fail_msg("way %d has status %d", way, slot.exchange.done.status);
	}
	rig_free(rig);
}

TEST(bad_listening_changes_nothing)
{
	static const struct tutti_fw_cmd_circuits bad[] = {
		{ 2, RIG_SLOT_COLOR, {} }, { 1, 16, {} }, { 1, 0, { {}, { 0, 9, 10 } } },
		{ 1, 0, { { 0, 2, 0 } } },
	};
	struct slot_header header = rig_slot_header(20, 0, false);
	struct rig *rig = rig_new_slots("awgn", 35, 1);
	struct rig_slot slot;

	begin_calls(rig, &slot, &header);
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_int_equal(rig_command(rig, (struct tutti_fw_cmd) {
			.id = TUTTI_FW_CMD_CIRCUITS, .radio = 1, .circuits = bad[i],
		}), TUTTI_FW_STATUS_INVALID);
	assert_int_equal(send_calls(rig, &slot), 7);
	assert_true(rig->function.regs->caps & TUTTI_FW_CAP_CIRCUITS);
	radio_reset(rig->function.radios[1]);
	assert_false(rig->function.radios[1]->listener.asked.enabled);
	rig_free(rig);
}
