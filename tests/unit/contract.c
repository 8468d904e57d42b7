// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The card's side of firmware-if/, with a host that makes mistakes.
 */
#include "rig.h"

static const struct site near = { 1, 30, 0, NAN };

TEST(the_structures_have_the_sizes_of_version_1)
{
	assert_int_equal(sizeof(struct tutti_fw_regs), 192);
	assert_int_equal(sizeof(struct tutti_fw_ring), 128);
	assert_int_equal(sizeof(struct tutti_fw_tx), 16);
	assert_int_equal(sizeof(struct tutti_fw_buf), 16);
	assert_int_equal(sizeof(struct tutti_fw_user), 32);
	assert_int_equal(sizeof(struct tutti_fw_ppdu), 512);
	assert_int_equal(sizeof(struct tutti_fw_exchange), 8 * 48 + 12 * 512);
	assert_int_equal(sizeof(struct tutti_fw_rx), 64);
	assert_int_equal(sizeof(struct tutti_fw_cmd), 128);
	assert_int_equal(sizeof(struct tutti_fw_event), 64);
}

TEST(only_the_major_version_must_match)
{
	struct rig *rig = rig_new("awgn", &near, 1);

	assert_int_equal(rig_handshake(rig, TUTTI_FW_VERSION + 0x10000),
			 TUTTI_FW_STATE_BAD_VERSION);
	assert_int_equal(rig_handshake(rig, TUTTI_FW_VERSION + 7), TUTTI_FW_STATE_RUNNING);
	rig_free(rig);
}

TEST(a_ring_index_out_of_range_halts_the_card)
{
	struct rig *rig = rig_new("awgn", &near, 1);

	rig->rings[TUTTI_FW_RING_TX]->host_index += 100000;
	function_doorbell(&rig->function);
	rig_run(rig, US(20));
	assert_int_equal(rig->function.regs->state, TUTTI_FW_STATE_FAULT);
	rig_free(rig);
}

TEST(bad_commands_are_refused)
{
	struct rig *rig = rig_new("awgn", &near, 1);
	struct tutti_fw_cmd cmd = { .id = 200 };

	assert_int_equal(rig_command(rig, cmd), TUTTI_FW_STATUS_UNSUPPORTED);
	cmd = (struct tutti_fw_cmd) { .id = TUTTI_FW_CMD_INFO, .radio = 5 };
	assert_int_equal(rig_command(rig, cmd), TUTTI_FW_STATUS_INVALID);
	cmd = (struct tutti_fw_cmd) { .id = TUTTI_FW_CMD_RADIO };
	cmd.tune = (struct tutti_fw_cmd_radio) { 5180, 5290, TUTTI_FW_WIDTH_80, true, 4, 20, 0 };
	assert_int_equal(rig_command(rig, cmd), TUTTI_FW_STATUS_INVALID);
	assert_int_equal(rig->air.nodes[0]->band.center_mhz, 5210);
	rig_free(rig);
}

TEST(he_commands_out_of_range_are_refused)
{
	static const struct tutti_fw_cmd cmds[] = {
		{ .id = TUTTI_FW_CMD_VIF, .vif.bss_color = 64 },
		{ .id = TUTTI_FW_CMD_BA, .ba = { .peer = 1, .size = 257 } },
		{ TUTTI_FW_CMD_EDCA, .edca = { .aifsn = 2, .mu_timer_tu = 8, .mu_aifsn = 16 } },
		{ TUTTI_FW_CMD_EDCA, .edca = { .aifsn = 2, .mu_timer_tu = 8, .mu_cw_min = 1 } },
		{ .id = TUTTI_FW_CMD_TRIGGERED, .triggered.enabled = 2 },
		{ .id = TUTTI_FW_CMD_TRIGGERED, .triggered.extended = 2 },
	};
	struct rig *rig = rig_new("awgn", &near, 1);
	static struct radio before;

	memcpy(&before, rig->function.radios[0], sizeof(before));
	for (size_t i = 0; i < ARRAY_SIZE(cmds); i++)
		assert_int_equal(rig_command(rig, cmds[i]), TUTTI_FW_STATUS_INVALID);
	assert_memory_equal(&before, rig->function.radios[0], sizeof(before));
	rig_free(rig);
}

TEST(a_wrong_symbol_count_or_buffer_is_refused)
{
	struct tutti_txvector txv = rig_txvector(1, 1, 2);
	struct rig *rig = rig_new("awgn", &near, 1);
	struct rig_exchange exchange;

	rig_data(rig, &exchange, &txv)->n_sym++;
	assert_int_equal(rig_send(rig, &exchange), TUTTI_FW_STATUS_INVALID);
	rig_data(rig, &exchange, &txv)->format = TUTTI_FW_FORMAT_CIRCUITS + 1;
	assert_int_equal(rig_send(rig, &exchange), TUTTI_FW_STATUS_UNSUPPORTED);
	rig_data(rig, &exchange, &txv);
	exchange.desc->bufs[1].addr = -8ULL;
	assert_int_equal(rig_send(rig, &exchange), TUTTI_FW_STATUS_INVALID);
	rig_free(rig);
}

TEST(a_frame_for_an_old_key_is_not_sent)
{
	struct tutti_txvector txv = rig_txvector(1, 1, 2);
	struct rig *rig = rig_new("awgn", &near, 1);
	struct rig_exchange exchange;

	rig_data(rig, &exchange, &txv);
	exchange.desc->bufs[2].key_serial = 5;
	rig_send(rig, &exchange);
	assert_int_equal(exchange.desc->results[0].acked[0], 0xb);
	assert_int_equal(rig->data_received[1], 3);
	rig_free(rig);
}

/* The sanitizers do most of the asserting. */
TEST(any_damaged_exchange_is_completed)
{
	struct tutti_txvector txv = rig_txvector(4, 1, 2);
	struct rig *rig = rig_new("flat", &near, 1);
	unsigned int outcomes[2] = {};
	struct rig_exchange exchange;
	struct rng rng = { 1 };

	rig_sound(rig, 4);
	for (int i = 0; i < 1500; i++) {
		struct tutti_fw_ppdu *ppdus = rig_data(rig, &exchange, &txv);

		for (int n = 0; n <= i % 3; n++) {
			u64 r = rng_next(&rng);
			u8 *places[] = {
				(u8 *)&ppdus[r >> 8 & 3] + (r >> 16) % 24,
				(u8 *)ppdus[r >> 8 & 3].users + (r >> 16) % 128,
				(u8 *)exchange.desc->bufs + (r >> 16) % 320,
				memory_at(&rig->function.memory,
					  exchange.desc->bufs[r >> 8 & 15].addr, 32),
			};

			if (places[r & 3])
				*places[r & 3] ^= r >> 56 & r >> 48;
		}
		outcomes[rig_send(rig, &exchange) == TUTTI_FW_STATUS_OK]++;
	}
	assert_true(outcomes[0] > 100 && outcomes[1] > 100);
	assert_int_equal(rig->function.regs->state, TUTTI_FW_STATE_RUNNING);
	rig_free(rig);
}

static bool run_one(struct cipher *cipher, bool encrypt, const u8 *in, u8 *out, size_t len)
{
	struct cipher_job job = { in, out, len, false };

	cipher_run(cipher, encrypt, &job, 1);
	return job.done;
}

/* IEEE 802.11's CCMP test vector. */
TEST(ccmp_gives_the_standards_example)
{
	static const u8 key[] = "\xc9\x7c\x1f\x67\xce\x37\x11\x85\x51\x4a\x8a\x19\xf2\xbd\xd5\x2f";
	static const u8 sealed[] =
		"\xf3\xd0\xa2\xfe\x9a\x3d\xbf\x23\x42\xa6\x43\xe4\x32\x46\xe8\x0c"
		"\x3c\x04\xd0\x19\x78\x45\xce\x0b\x16\xf9\x76\x23";
	static const u8 clear[60] =
		"\x08\x48\xc3\x2c\x0f\xd2\xe1\x28\xa5\x7c\x50\x30\xf1\x84\x44\x08"
		"\xab\xae\xa5\xb8\xfc\xba\x80\x33\x0c\xe7\x00\x20\x76\x97\x03\xb5"
		"\xf8\xba\x1a\x55\xd0\x2f\x85\xae\x96\x7b\xb6\x2f\xb6\xcd\xa8\xeb"
		"\x7e\x78\xa0\x50";
	struct cipher cipher = {};
	u8 frame[60], opened[60];

	memcpy(frame, clear, sizeof(frame));
	cipher_set(&cipher, TUTTI_FW_CIPHER_CCMP_128, key);
	assert_true(run_one(&cipher, true, frame, frame, sizeof(frame)));
	assert_memory_equal(frame + 32, sealed, 28);
	assert_true(run_one(&cipher, false, frame, opened, sizeof(frame)));
	assert_memory_equal(opened, clear, 52);
	frame[FRAME_ADDR3] ^= 1;
	assert_false(run_one(&cipher, false, frame, opened, sizeof(frame)));
	cipher_clear(&cipher);
}

/* Of random headers and lengths. Frame 1 is not protected, and frame 2 is then damaged. */
static void compare_batch(struct cipher *cipher, unsigned int n, size_t longest, struct rng *rng)
{
	static u8 clear[CIPHER_BATCH][TUTTI_FW_MAX_MPDU_LEN], alone[TUTTI_FW_MAX_MPDU_LEN];
	struct cipher_job sealed[CIPHER_BATCH], opened[CIPHER_BATCH];

	for (unsigned int i = 0; i < n; i++) {
		size_t len = i ? 61 + rng_next(rng) % (longest - 60) : longest;
		u8 *frame = zalloc(len);

		for (size_t at = 0; at < len; at++)
			clear[i][at] = rng_next(rng);
		clear[i][0] = (clear[i][0] & FRAME_QOS) | FIELD_PREP(FRAME_TYPE, FRAME_TYPE_DATA);
		clear[i][1] = (clear[i][1] | FRAME_PROTECTED) ^ (i == 1 ? FRAME_PROTECTED : 0);
		sealed[i] = (struct cipher_job) { frame, memcpy(frame, clear[i], len), len, false };
		opened[i] = (struct cipher_job) { frame, zalloc(len), len, false };
	}

	cipher_run(cipher, true, sealed, n);
	for (unsigned int i = 0; i < n; i++) {
		assert_int_equal(sealed[i].done, i != 1);
		if (run_one(cipher, true, clear[i], alone, sealed[i].len))
			assert_memory_equal(sealed[i].out, alone, sealed[i].len);
	}

	sealed[2].out[sealed[2].len - 1 - rng_next(rng) % 17] ^= 1;
	cipher_run(cipher, false, opened, n);
	for (unsigned int i = 0; i < n; i++) {
		assert_int_equal(opened[i].done, i != 1 && i != 2);
		if (opened[i].done)
			assert_memory_equal(opened[i].out, clear[i],
					    opened[i].len - cipher->mic_len);
		free(sealed[i].out);
		free(opened[i].out);
	}
}

/* A frame alone is all libcrypto's work. */
TEST(a_batch_is_encrypted_as_its_frames_are_alone)
{
	struct rng rng = { 1 };

	for (int suite = TUTTI_FW_CIPHER_CCMP_128; suite <= TUTTI_FW_CIPHER_GCMP_256; suite++) {
		struct cipher cipher = {};

		cipher_set(&cipher, suite, (const u8 *)"thirty-two octets make this key.");
		for (unsigned int n = 3; n <= CIPHER_BATCH; n++)
			compare_batch(&cipher, n, n % 4 ? 100 + n : TUTTI_FW_MAX_MPDU_LEN, &rng);
		cipher_clear(&cipher);
	}
}
