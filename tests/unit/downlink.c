// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The card's HE exchanges from an AP: data, sounding, and descriptors with mistakes.
 */
#include "rig.h"

static const struct site near = { 1, 35, 0, NAN };

static struct rig *new_bss(void)
{
	return rig_new_he("awgn", TUTTI_FW_WIDTH_80, &near);
}

static struct tutti_txvector single(struct rig *rig)
{
	return rig_he_txvector(rig, TUTTI_HE_SU, 1, TUTTI_RU_WHOLE, RIG_AMPDU_LEN);
}

static struct tutti_txvector ofdma(struct rig *rig)
{
	return rig_he_txvector(rig, TUTTI_HE_MU, 4, TUTTI_RU_242, RIG_AMPDU_LEN);
}

static unsigned int send_data(struct rig *rig, const struct tutti_txvector *txv)
{
	struct rig_exchange exchange;

	rig_he_data(rig, &exchange, txv);
	return rig_acked_users(rig, &exchange);
}

TEST(he_su_data_is_delivered_with_its_rate_and_acknowledged)
{
	for (unsigned int width = 0; width <= TUTTI_FW_WIDTH_160; width++) {
		struct rig *rig = rig_new_he("awgn", width, &(struct site) { 1, 50, 0, NAN });
		const struct tutti_fw_rx_info *info = &rig->last[1].info;
		struct tutti_txvector txv = single(rig);

		for (u8 mcs = 0; mcs <= TUTTI_HE_MAX_MCS; mcs++) {
			txv.users[0].rate.mcs = mcs;
			txv.users[0].rate.ldpc = width || mcs > 9;
			txv.he.beam_change = mcs & 1;
			txv.he.padding_us = 8 * (mcs % 3);
			assert_int_equal(send_data(rig, &txv), 1);
			assert_int_equal(info->mcs, mcs);
		}
		assert_int_equal(info->format, TUTTI_FW_FORMAT_HE_SU);
		assert_int_equal(info->gi, TUTTI_FW_GI_1600);
		assert_int_equal(info->ru, tutti_ru_whole(width));
		assert_near(rig_logged(rig, "ba", 0, LOG_MCS), 4, 0);
		rig_free(rig);
	}
}

TEST(ofdma_data_is_acknowledged_on_an_mu_bar)
{
	struct rig *rig = new_bss();

	for (unsigned int size = TUTTI_RU_26; size <= TUTTI_RU_242; size++) {
		struct tutti_txvector txv = rig_he_txvector(rig, TUTTI_HE_MU, 4, size,
							    RIG_AMPDU_LEN);

		txv.users[0].rate.mcs = 7;
		for (unsigned int u = 1; u < 4; u++)
			txv.users[u].rate.mcs = 6;
		assert_int_equal(send_data(rig, &txv), 0xf);
		for (unsigned int u = 0; u < 4; u++) {
			assert_int_equal(rig->last[u + 1].info.format, TUTTI_FW_FORMAT_HE_MU);
			assert_int_equal(rig->last[u + 1].info.ru, txv.users[u].ru);
			assert_int_equal(rig->last[u + 1].info.mcs, txv.users[u].rate.mcs);
		}
	}
	/* Neither the Trigger frames nor the BlockAcks trouble a host. */
	assert_int_equal(rig->frames_received[0], 0);
	assert_int_equal(rig->frames_received[1], 4 * RIG_MPDUS);
	rig_free(rig);
}

TEST(b0_of_a_resource_unit_follows_the_primary_channel)
{
	struct rig *rig = rig_new_he("awgn", TUTTI_FW_WIDTH_160, &near);
	struct tutti_txvector txv = rig_he_txvector(rig, TUTTI_HE_MU, 2, TUTTI_RU_996,
						    RIG_AMPDU_LEN);
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_RADIO };

	assert_int_equal(send_data(rig, &txv), 3);
	assert_int_equal(rig->last[1].info.ru, 67 << 1);
	for (; cmd.radio <= RIG_STATIONS; cmd.radio++) {
		cmd.tune = (struct tutti_fw_cmd_radio) {
			5320, 5250, TUTTI_FW_WIDTH_160, true, cmd.radio ? 1 : 4,
			AIR_FULL_POWER_DBM, 0,
		};
		assert_int_equal(rig_command(rig, cmd), 0);
	}
	assert_int_equal(send_data(rig, &txv), 3);
	assert_int_equal(rig->last[1].info.ru, 67 << 1 | 1);
	txv = single(rig);
	assert_int_equal(send_data(rig, &txv), 1);
	rig_free(rig);
}

/* But for the tail, and an SU PPDU's two that the 4-bit CRC misses and that change no reception. */
TEST(a_wrong_bit_in_he_sig_a_loses_the_frame)
{
	struct rig *rig = new_bss();
	struct tutti_txvector txvs[] = { single(rig), ofdma(rig) };
	struct rig_exchange exchange;

	for (unsigned int i = 0; i < 2 * 46; i++) {
		rig_he_data(rig, &exchange, &txvs[i % 2]);
		exchange.desc->ppdus[0].sig_a ^= BIT_ULL(i / 2);
		assert_int_equal(rig_acked_users(rig, &exchange), i == 2 * 18 || i == 2 * 40);
	}
	rig_free(rig);
}

/* Each content channel has 21 bits of common field, a tail, and 46 bits for two users. */
TEST(a_wrong_bit_in_he_sig_b_loses_a_user_of_its_content_channel)
{
	struct rig *rig = new_bss();
	struct tutti_txvector txv = ofdma(rig);
	struct rig_exchange exchange;

	for (unsigned int i = 0; i < 2 * (27 + 46); i++) {
		unsigned int channel = i % 2, bit = i / 2, own = 0x5 << channel, lost;

		if (bit >= 21 && bit < 27)
			continue;
		rig_he_data(rig, &exchange, &txv);
		exchange.desc->ppdus[0].he_sig_b[channel][bit / 8] ^= BIT(bit % 8);
		lost = rig_acked_users(rig, &exchange) ^ 0xf;
		if (!(lost & own) || (bit >= 27 && (lost & ~own)))
			fail_msg("bit %u of channel %u loses %#x", bit, channel, lost);
	}
	rig_free(rig);
}

TEST(another_colour_direction_or_sta_id_is_dropped)
{
	struct rig *rig = new_bss();
	struct tutti_txvector su = single(rig), mu = ofdma(rig);

	su.he.bss_color++;
	mu.he.bss_color++;
	assert_int_equal(send_data(rig, &su), 0);
	assert_int_equal(send_data(rig, &mu), 0);
	rig_set_color(rig, 1, RIG_COLOR + 1);
	assert_int_equal(send_data(rig, &su), 1);
	su.he.uplink = true;
	assert_int_equal(send_data(rig, &su), 0);

	rig_set_color(rig, 1, RIG_COLOR);
	mu.he.bss_color = RIG_COLOR;
	mu.users[2].sta_id = 77;
	assert_int_equal(send_data(rig, &mu), 0xb);
	rig_free(rig);
}

TEST(an_mu_bar_that_skips_a_lost_frame_reaches_the_host)
{
	struct rig *rig = new_bss();
	struct tutti_txvector txv = ofdma(rig);
	struct rig_exchange exchange;

	rig->seq = 9;
	rig_he_data(rig, &exchange, &txv);
	assert_int_equal(rig_acked_users(rig, &exchange), 0xf);
	assert_int_equal(rig->last[1].head[0], FRAME_BAR);
	assert_int_equal(get_unaligned_le16(rig->last[1].head + CONTROL_BODY + 2), 9 << 4);
	assert_int_equal(send_data(rig, &txv), 0xf);
	assert_int_equal(rig->last[1].head[0], QOS_DATA);
	rig_free(rig);
}

TEST(a_window_of_256_frames_crosses_the_wrap)
{
	struct rig *rig = new_bss();
	struct tutti_txvector txv = rig_he_txvector(rig, TUTTI_HE_SU, 1, TUTTI_RU_WHOLE, 256 * 108);
	struct rig_ampdu ampdu = { 256, 100, 3700, 0 };
	struct rig_exchange exchange;

	rig_set_session(rig, 1, 0, ampdu.seq, 256);
	for (int round = 0; round < 4; round++, ampdu.seq += 256 + round) {
		unsigned int lost = 63 + 64 * round;
		struct tutti_fw_ppdu *ppdu;

		rig_begin(rig, &exchange, 0);
		ppdu = rig_add_ppdu(rig, &exchange, &txv);
		ppdu->response = TUTTI_FW_RESP_BLOCK_ACK;
		rig_add_ampdu(rig, &exchange, ppdu->users, 1, &ampdu);
		/* It goes to somebody else. */
		((u8 *)memory_at(&rig->function.memory, exchange.desc->bufs[lost].addr, 32))[8] = 9;
		assert_int_equal(rig_send(rig, &exchange), TUTTI_FW_STATUS_OK);
		for (unsigned int i = 0; i < 256; i++)
			assert_int_equal(exchange.desc->results[0].acked[i / 8] >> i % 8 & 1,
					 i != lost);
	}
	/* 56 octets at 24 Mbit/s. */
	assert_near(rig_logged(rig, "ba", 0, LOG_DURATION_US), 40, 0);
	rig_free(rig);
}

static u64 next_access_us(struct rig *rig, unsigned int station)
{
	struct rig_exchange exchange;
	u64 from_us = clock_now() / NSEC_PER_USEC;

	rig_begin(rig, &exchange, station);
	rig_add_legacy(rig, &exchange, QOS_DATA, 0, 100, TUTTI_FW_RESP_ACK);
	rig_send(rig, &exchange);
	return exchange.done.tx_done.tsf_us - from_us;
}

TEST(only_an_he_bystander_takes_its_nav_from_the_txop_field)
{
	for (int he = 0; he <= 1; he++) {
		struct rig *rig = new_bss();
		struct tutti_txvector txv = rig_he_txvector(rig, TUTTI_HE_MU, 2, TUTTI_RU_484,
							    RIG_AMPDU_LEN);
		struct rig_exchange exchange;

		rig->function.radios[3]->missing_caps = he ? 0 : TUTTI_FW_CAP_HE;
		txv.he.txop_us = 2560;
		rig_he_data(rig, &exchange, &txv);
		exchange.entry.n_ppdus = 1;
		rig_send(rig, &exchange);
		assert_near(next_access_us(rig, 3), he ? 2660 : 160, 80);
		rig_free(rig);
	}
}

TEST(a_radio_without_he_refuses_it_and_does_not_hear_it)
{
	static const struct tutti_fw_cmd refused[] = {
		{ .id = TUTTI_FW_CMD_VIF, .radio = 1, .vif.bss_color = 1 },
		{ .id = TUTTI_FW_CMD_BA, .radio = 1, .ba.size = 65 },
		{ .id = TUTTI_FW_CMD_EDCA, .radio = 1, .edca = { .aifsn = 2, .mu_timer_tu = 8 } },
		{ .id = TUTTI_FW_CMD_TRIGGERED, .radio = 1 },
	};
	struct rig *rig = rig_new("awgn", &near, 1);
	struct tutti_txvector txv = single(rig), vht = rig_txvector(1, 1, 2);
	struct rig_exchange exchange;

	rig->function.radios[1]->missing_caps = TUTTI_FW_CAP_HE;
	rig_command(rig, (struct tutti_fw_cmd) { .id = TUTTI_FW_CMD_INFO, .radio = 1 });
	assert_int_equal(rig->answer.info.missing_caps, TUTTI_FW_CAP_HE);
	assert_true(rig->function.regs->caps & TUTTI_FW_CAP_HE);
	for (size_t i = 0; i < ARRAY_SIZE(refused); i++) {
		struct tutti_fw_cmd cmd = refused[i];

		assert_int_not_equal(rig_command(rig, cmd), TUTTI_FW_STATUS_OK);
		cmd.radio = 2;
		assert_int_equal(rig_command(rig, cmd), TUTTI_FW_STATUS_OK);
	}
	rig_he_uplink(rig, &exchange, 1, &(struct rig_ampdu) { 1, 100, 0, 0 });
	assert_int_equal(rig_send(rig, &exchange), TUTTI_FW_STATUS_UNSUPPORTED);
	assert_int_equal(send_data(rig, &txv), 0);
	rig_data(rig, &exchange, &vht);
	assert_int_equal(rig_acked_users(rig, &exchange), 1);
	rig_free(rig);
}

#define MISTAKE(ppdu, field, value) \
	{ offsetof(struct tutti_fw_exchange, ppdus[ppdu].field), value, #ppdu "." #field }

/* Of an MU PPDU, an MU-BAR and the expected PPDU. Each value replaces a field's first octet. */
TEST(a_mistake_in_an_he_descriptor_is_refused)
{
	static const struct {
		size_t offset;
		u8 value;
		const char *name;
	} mistakes[] = {
		MISTAKE(0, n_sym, 200), MISTAKE(0, he_pre_fec_factor, 0), MISTAKE(0, he_pe_us, 20),
		MISTAKE(0, gi, TUTTI_FW_GI_400), MISTAKE(0, he_ltf_size, 3),
		MISTAKE(0, he_n_ltf, 0), MISTAKE(0, flags, 0), MISTAKE(0, flags, 5),
		MISTAKE(0, spreading, 1), MISTAKE(0, he_sig_b_mcs, 6),
		MISTAKE(0, he_sig_b_n_sym, 1),
		MISTAKE(0, he_sig_b_bits[0], 0), MISTAKE(0, he_sig_b_bits[1], 255),
		MISTAKE(0, users[1].ru, 0), MISTAKE(0, users[1].ru, 61 << 1),
		MISTAKE(0, users[1].ru, 62 << 1 | 1), MISTAKE(0, users[1].ru, 69 << 1),
		MISTAKE(0, users[1].mcs, 12), MISTAKE(0, users[1].n_bufs, 0),
		MISTAKE(0, users[1].first_stream, 1), MISTAKE(0, response, TUTTI_FW_RESP_DATA),
		MISTAKE(0, format, TUTTI_FW_FORMAT_HE_SU), MISTAKE(1, response, TUTTI_FW_RESP_ACK),
		MISTAKE(2, response, TUTTI_FW_RESP_NONE), MISTAKE(2, data_ppdu, 1),
		MISTAKE(2, data_ppdu, 2), MISTAKE(2, n_sym, 0), MISTAKE(2, he_pre_fec_factor, 5),
		MISTAKE(2, users[0].n_bufs, 1), MISTAKE(2, users[0].first_stream, 4),
		MISTAKE(2, users[0].first_stream, 1), MISTAKE(2, users[0].ru, 61 << 1),
		MISTAKE(2, he_sig_b_bits[0], 1),
	};
	struct rig *rig = new_bss();
	struct tutti_txvector txv = ofdma(rig);
	struct rig_exchange exchange;

	for (size_t i = 0; i < ARRAY_SIZE(mistakes); i++) {
		rig_he_data(rig, &exchange, &txv);
		((u8 *)exchange.desc)[mistakes[i].offset] = mistakes[i].value;
		if (rig_send(rig, &exchange) != TUTTI_FW_STATUS_INVALID)
			fail_msg("%s = %u was taken", mistakes[i].name, mistakes[i].value);
	}
	rig_he_data(rig, &exchange, &txv)[0] = FRAME_BAR;
	assert_int_equal(rig_send(rig, &exchange), TUTTI_FW_STATUS_INVALID);
	rig_he_data(rig, &exchange, &txv);
	exchange.desc->ppdus[0].users[0].flags |= TUTTI_FW_USER_DCM;
	assert_int_equal(rig_send(rig, &exchange), TUTTI_FW_STATUS_UNSUPPORTED);
	assert_true(isnan(rig_logged(rig, "data", 1, LOG_START_US)));
	assert_int_equal(send_data(rig, &txv), 0xf);
	rig_free(rig);
}

/* The sanitizers do most of the asserting. */
TEST(any_damaged_he_exchange_is_completed)
{
	struct rig *rig = rig_new_he("flat", TUTTI_FW_WIDTH_80, &near);
	struct tutti_txvector txv = ofdma(rig);
	unsigned int outcomes[2] = {};
	struct rig_exchange exchange;
	struct rng rng = { 1 };

	for (int i = 0; i < 1000; i++) {
		u8 *trigger = rig_he_data(rig, &exchange, &txv);

		for (int n = 0; n <= i % 3; n++) {
			u64 r = rng_next(&rng);
			struct tutti_fw_ppdu *ppdu = &exchange.desc->ppdus[(r >> 8) % 3];
			u8 *places[] = {
				(u8 *)ppdu + (r >> 16) % 86, (u8 *)ppdu->users + (r >> 16) % 128,
				ppdu->he_sig_b[0] + (r >> 16) % 10, trigger + (r >> 16) % 60,
			};

			*places[r & 3] ^= r >> 56 & r >> 48;
		}
		outcomes[rig_send(rig, &exchange) == TUTTI_FW_STATUS_OK]++;
	}
	assert_true(outcomes[0] > 100 && outcomes[1] > 100);
	assert_int_equal(rig->function.regs->state, TUTTI_FW_STATE_RUNNING);
	rig_free(rig);
}
