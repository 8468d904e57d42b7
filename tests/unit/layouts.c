// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Streams that differ, against theory and through the card; and the SINRs that a host is told.
 */
#include "air/per.h"
#include "phy/weights.h"
#include "rig.h"

#define TONES	52

static const u8 constellations[] = { 1, 2, 4, 6, 8 }, code_rates[] = { 6, 8, 9, 10 };

static struct mode unequal_mode(unsigned int first, unsigned int second, unsigned int twelfths)
{
	struct mode mode = {
		.format = TUTTI_FW_FORMAT_VHT, .nss = 2, .ldpc = true,
		.layout = TUTTI_FW_LAYOUT_UNEQUAL, .code_rate = twelfths,
	};

	for (int b = 0; b < TUTTI_FW_SUBBANDS; b++) {
		mode.loading[b][0] = first;
		mode.loading[b][1] = second;
	}
	return mode;
}

static double loss(struct mode mode, double first_db, double second_db)
{
	double sinr[2 * TONES];

	for (int t = 0; t < 2 * TONES; t++)
		sinr[t] = from_db(t < TONES ? first_db : second_db);
	return per_at(&mode, per_effective_db(&mode, sinr, 2 * TONES), 3000);
}

TEST(thresholds_rise_in_order_and_keep_their_distance_from_capacity)
{
	/* Es/N0 at which BPSK's capacity is the code rate. */
	static const double bpsk_db[] = { -2.82, -0.70, 0.38, 1.57 };

	for (int r = 0; r < 4; r++) {
		assert_near(per_threshold_db(1, code_rates[r]) - bpsk_db[r], 2.2, 0.5);
		for (int c = 0; c < 5; c++) {
			unsigned int bits = constellations[c], rate = code_rates[r];
			double db = per_threshold_db(bits, rate);

			assert_near(db - to_db(exp2(bits * rate / 12.0) - 1), 3.6, 1.6);
			assert_true(!r || db > per_threshold_db(bits, code_rates[r - 1]) + 1);
			assert_near(loss(unequal_mode(bits, bits, rate), db, db), 0.05, 0.002);
		}
	}
}

TEST(an_unequal_mode_with_one_constellation_fares_as_its_mcs)
{
	struct mode equal = { .format = TUTTI_FW_FORMAT_VHT, .nss = 2, .ldpc = true };

	for (; equal.mcs < VHT_MCS_COUNT; equal.mcs++) {
		unsigned int bits = mode_constellation_bits(&equal);
		struct mode same = unequal_mode(bits, bits, mode_code_rate(&equal));

		assert_int_equal(mode_nearest_mcs(&same), equal.mcs);
		for (double db = -4; db < 30; db += 0.2)
			assert_near(loss(same, db + 4, db), loss(equal, db + 4, db), 0.001);
	}
}

/* A dead stream erases its bits, and a code of rate R bears less than 1 - R of erasures. */
TEST(each_stream_of_an_unequal_mode_counts_by_its_bits)
{
	double high_db = per_threshold_db(6, 9), low_db = per_threshold_db(2, 9);

	assert_near(loss(unequal_mode(8, 1, 9), 60, -60), 0, 0.01);
	assert_near(loss(unequal_mode(6, 2, 9), 60, -60), 1, 0.001);
	assert_near(loss(unequal_mode(6, 2, 6), 60, -60), 0, 0.001);
	assert_near(loss(unequal_mode(6, 2, 6), -60, 60), 1, 0.001);

	/* With each stream at its own threshold, the two are at theirs. */
	assert_true(loss(unequal_mode(6, 2, 9), high_db + 0.2, low_db + 0.2) < 0.05);
	assert_true(loss(unequal_mode(6, 2, 9), high_db - 0.2, low_db - 0.2) > 0.05);
}

TEST(each_subband_is_judged_in_its_own_constellation)
{
	struct mode mode = unequal_mode(2, 1, 9);
	double sinr[2 * TONES];

	mode.loading[2][0] = 8;
	for (unsigned int strong = 0; strong < TUTTI_FW_SUBBANDS; strong++) {
		for (unsigned int t = 0; t < 2 * TONES; t++)
			sinr[t] = from_db(t / (TONES / 4) == strong ? 24 : 7);
		assert_near(per_at(&mode, per_effective_db(&mode, sinr, 2 * TONES), 3000),
			    strong != 2, 0.001);
	}
	for (unsigned int t = 0; t < 234; t++)
		assert_int_equal(mode_subband_of(234, t), (t >= 58) + (t >= 117) + (t >= 175));
}

/* Decoding and subtracting achieves capacity, which is the sum over the eigenmodes. */
TEST(the_rates_of_streams_apart_add_up_to_capacity)
{
	struct wanted wanted = { .receiver = TUTTI_FW_RECEIVER_ZF, .count = 4, .apart = true };
	struct matrix g = { .rows = 4, .cols = 4 }, noise = g, v;
	double gains[MATRIX_MAX], surplus = 0;
	struct rng rng = { 7 };
	struct weights weights;

	for (int i = 0; i < 16; i++) {
		g.col[i / 4][i % 4] = 9 * CMPLX(rng_uniform(&rng) - 0.5, rng_uniform(&rng) - 0.5);
		noise.col[i / 4][i % 4] = i / 4 == i % 4;
	}
	weights_design(&weights, &wanted, &g, &noise);
	matrix_eigenmodes(&g, 4, &v, gains);
	for (int s = 0; s < 4; s++) {
		assert_int_equal(weights.stream[s], s);
		surplus += log2(1 + weights.sinr[s]) - log2(1 + gains[s]);
	}
	assert_near(surplus, 0, 1 / 1e6);
}

/* Each stream has an antenna of its own at both ends, and this SNR. */
static struct rig *cabled(unsigned int streams, double snr_db)
{
	return rig_new_ap("awgn", streams, TUTTI_FW_WIDTH_80,
			  &(struct site) { streams, snr_db, 0, NAN }, 1);
}

/* 64 frames of 1000 octets; apart if there is no code rate. */
static struct tutti_fw_ppdu *prepare(struct rig *rig, struct rig_exchange *exchange, u16 loading,
				     u8 twelfths)
{
	struct tutti_txvector txv = rig_txvector(1, rig->air.nodes[0]->antennas, 0);
	struct tutti_rate *rate = &txv.users[0].rate;
	struct tutti_fw_ppdu *ppdu;

	rate->layout = twelfths ? TUTTI_UNEQUAL : TUTTI_APART;
	rate->twelfths = twelfths;
	for (int b = 0; b < (twelfths ? TUTTI_SUBBANDS : 1); b++)
		rate->loading[b] = loading;
	txv.users[0].length = 64 * RIG_MPDU_LEN;
	rig_begin(rig, exchange, 0);
	ppdu = rig_add_ppdu(rig, exchange, &txv);
	ppdu->steering = TUTTI_FW_STEER_DIRECT;
	ppdu->response = TUTTI_FW_RESP_BLOCK_ACK;
	rig_add_ampdu(rig, exchange, ppdu->users, 1,
		      &(struct rig_ampdu) { 64, RIG_DATA_LEN, rig->seq, 0 });
	rig->seq = (rig->seq + 64) & SEQ_MASK;
	return ppdu;
}

static u64 acked(struct rig *rig, struct rig_exchange *exchange)
{
	assert_int_equal(rig_send(rig, exchange), TUTTI_FW_STATUS_OK);
	return get_unaligned_le64(exchange->desc->results[0].acked);
}

static u64 send(struct rig *rig, u16 loading, u8 twelfths)
{
	struct rig_exchange exchange;

	prepare(rig, &exchange, loading, twelfths);
	return acked(rig, &exchange);
}

TEST(an_unequal_ppdu_arrives_above_its_threshold_and_only_as_sig_x_tells_it)
{
	struct rig *rig = cabled(2, per_threshold_db(4, 8) + 1.5);
	struct rig_exchange exchange;

	assert_int_equal(send(rig, 0x44, 8), ~0ULL);
	assert_int_equal(send(rig, 0x44, 10), 0);
	assert_int_equal(send(rig, 0x48, 8), 0);
	assert_int_equal(send(rig, 0x14, 9), ~0ULL);
	assert_int_equal(rig->last[1].info.mcs, 4);

	/* As many bits as 16-QAM twice, and easier than 64-QAM with QPSK, but not what it says. */
	prepare(rig, &exchange, 0x26, 6)->loading[3] = 0x44;
	assert_int_equal(acked(rig, &exchange), 0);
	assert_int_equal(send(rig, 0x26, 6), ~0ULL);
	rig_free(rig);
}

/* MCS 3, 7 and 1 carry 2, 5 and 1 bits on a tone: the first stream has 16 of the 64 frames. */
TEST(a_stream_that_fails_takes_the_later_ones_with_it)
{
	struct rig *rig = cabled(3, 12);

	assert_int_equal(send(rig, 0x133, 0), ~0ULL);
	assert_int_equal(send(rig, 0x173, 0), GENMASK_ULL(15, 0));
	assert_int_equal(send(rig, 0x713, 0), GENMASK_ULL(23, 0));
	assert_int_equal(send(rig, 0x117, 0), 0);
	assert_int_equal(rig->last[1].info.mcs, 3);
	rig_free(rig);
}

/* The first stream has 48 frames and is marginal. The second has 16 and could not fail alone. */
TEST(errors_reach_a_later_stream_only_at_their_own_time)
{
	struct rig *rig = cabled(2, per_threshold_db(4, 9) - 0.2);
	unsigned int lost = 0, followed = 0, spared = 0;

	for (int round = 0; round < 20; round++) {
		u64 got = send(rig, 0x14, 0);

		for (int i = 1; i < 14 && got; i++) {
			bool later = got >> (48 + i) & 1;

			lost += !(got >> (3 * i + 1) & 1);
			followed += !(got >> (3 * i + 1) & 1) && !later;
			/* The parts end in padding, so the frames are not quite in step. */
			if ((got >> (3 * i - 1) & 0x3f) == 0x3f) {
				assert_true(later);
				spared++;
			}
		}
	}
	assert_in_range(lost, 5, 60);
	assert_int_equal(followed, lost);
	assert_true(spared > 50);
	rig_free(rig);
}

static void spoil(struct tutti_fw_ppdu *ppdu, unsigned int how)
{
	static const u16 loadings[] = { 0x0042, 0x0043, 0x004a, 0x0008, 0x0124 };

	if (how < ARRAY_SIZE(loadings))
		ppdu->loading[2] = loadings[how];
	if (how >= 5 && how <= 7)
		ppdu->layout = (how - 3) % 4;
	ppdu->code_rate += how == 8;
	ppdu->service_format += 8 * (how == 9);
	ppdu->sig_x |= (u64)(how == 10) << 48;
	ppdu->users[0].coding = how != 11;
	ppdu->format -= how == 12;
	ppdu->n_sym += how == 13;
	if (how == 14) {
		ppdu->steering = TUTTI_FW_STEER_EXPAND;
		ppdu->spreading = TUTTI_FW_SPREADING_FOURIER;
		ppdu->trained_streams = 2;
	} else if (how == 15) {
		ppdu->users[0].n_bufs = 0;
		ppdu->n_sym = 0;
	}
}

TEST(a_descriptor_with_an_impossible_extension_is_refused)
{
	struct rig *rig = cabled(2, 30);
	struct rig_exchange exchange;

	for (unsigned int how = 0; how <= 16; how++) {
		spoil(prepare(rig, &exchange, 0x24, 6), how);
		if (rig_send(rig, &exchange) != (how < 16 ? TUTTI_FW_STATUS_INVALID : 0))
			fail_msg("mistake %u", how);
	}
	prepare(rig, &exchange, 0x99, 0)->loading[0] = 0x9a;
	assert_int_equal(rig_send(rig, &exchange), TUTTI_FW_STATUS_INVALID);
	rig_free(rig);
}

static u8 ask_for_sinrs(struct rig *rig, unsigned int radio, u8 value)
{
	return rig_command(rig, (struct tutti_fw_cmd) {
		.id = TUTTI_FW_CMD_RECEIVER, .radio = radio, .receiver.report_sinr = value,
	});
}

TEST(a_host_that_asks_gets_estimates_of_the_sinrs_in_both_modes)
{
	for (int waveform = 0; waveform < 2; waveform++) {
		struct tutti_txvector txv = rig_txvector(1, 2, 1);
		struct rig *rig = cabled(2, 10);
		const s8 *hdb = rig->sinr.sinr_hdb;
		struct rig_exchange exchange;

		rig->air.waveform = waveform;
		for (u8 value = 0; value < 2; value++) {
			assert_int_equal(ask_for_sinrs(rig, 1, value), TUTTI_FW_STATUS_OK);
			rig_data(rig, &exchange, &txv)->steering = TUTTI_FW_STEER_DIRECT;
			assert_int_equal(rig_acked_users(rig, &exchange), 1);
			assert_int_equal(rig->sinr_events[1], value);
		}
		assert_int_equal(ask_for_sinrs(rig, 1, 2), TUTTI_FW_STATUS_INVALID);
		assert_int_equal(rig->sinr.nss, 2);
		assert_int_equal(rig->sinr.width, TUTTI_FW_WIDTH_80);
		for (int s = 0; s < 2; s++, hdb += 24) {
			assert_near(hdb[12] / 2.0, 10, 1);
			/* The channel is flat: all the spread is the estimate's. */
			assert_in_range(hdb[23] - hdb[0], 1, 8);
		}
		rig_free(rig);
	}
}

TEST(the_sinrs_of_eigenmodes_fall_from_stream_to_stream_with_any_receiver)
{
	struct rig *rig = rig_new("tgn-d", &(struct site) { 3, 30, 0, NAN }, 1);
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_RECEIVER, .radio = 1, .receiver = { 0, 1 } };
	struct tutti_txvector txv = rig_txvector(1, 3, 1);
	struct rig_exchange exchange;

	txv.beamformed = true;
	rig_sound(rig, 1);
	for (; cmd.receiver.receiver <= TUTTI_FW_RECEIVER_SIC; cmd.receiver.receiver++) {
		rig_command(rig, cmd);
		rig->sinr.beamformed = 0;
		rig_data(rig, &exchange, &txv)->steering = TUTTI_FW_STEER_ZF;
		assert_int_equal(rig_acked_users(rig, &exchange), 1);
		assert_true(rig->sinr.beamformed);
		for (int i = 0; i < 2 * 16; i++)
			assert_true(rig->sinr.sinr_hdb[i] > rig->sinr.sinr_hdb[i + 16]);
	}
	rig_free(rig);
}

TEST(an_he_su_ppdu_brings_sinrs_and_an_mu_ppdu_none)
{
	struct rig *rig = rig_new_he("awgn", TUTTI_FW_WIDTH_80, &(struct site) { 1, 35, 0, NAN });
	struct tutti_txvector txvs[] = {
		rig_he_txvector(rig, TUTTI_HE_SU, 1, TUTTI_RU_WHOLE, RIG_AMPDU_LEN),
		rig_he_txvector(rig, TUTTI_HE_MU, 4, TUTTI_RU_242, RIG_AMPDU_LEN),
	};
	struct rig_exchange exchange;

	ask_for_sinrs(rig, 1, 1);
	for (size_t i = 0; i < ARRAY_SIZE(txvs); i++) {
		rig_he_data(rig, &exchange, &txvs[i]);
		assert_true(rig_acked_users(rig, &exchange) & 1);
		assert_int_equal(rig->sinr_events[1], 1);
	}
	assert_int_equal(rig->sinr.format, TUTTI_FW_FORMAT_HE_SU);
	assert_near(rig->sinr.sinr_hdb[24] / 2.0, 35, 1);
	rig_free(rig);
}

TEST(a_qos_null_keeps_its_ht_control_and_brings_no_sinrs)
{
	struct tutti_txvector txv = rig_txvector(1, 1, 1);
	struct rig *rig = cabled(2, 30);
	struct rig_exchange exchange;
	u8 *frame;

	ask_for_sinrs(rig, 1, 1);
	txv.users[0].length = DELIMITER_LEN + 30 + FCS_LEN;
	rig_begin(rig, &exchange, 0);
	frame = rig_add_frame(rig, &exchange, rig_add_ppdu(rig, &exchange, &txv)->users,
			      QOS_DATA | FRAME_NO_DATA, 1, 30);
	exchange.desc->ppdus[0].response = TUTTI_FW_RESP_ACK;
	frame[1] = FRAME_ORDER;
	put_unaligned_le32(0x2abc9601, frame + 26);
	assert_int_equal(rig_send(rig, &exchange), TUTTI_FW_STATUS_OK);
	assert_true(exchange.desc->results[0].responded);
	assert_int_equal(rig->last[1].info.len, 30);
	assert_int_equal(rig->last[1].head[1], FRAME_ORDER);
	assert_memory_equal(rig->last[1].head + 26, frame + 26, 4);
	assert_int_equal(rig->sinr_events[1], 0);
	rig_free(rig);
}

TEST(sinrs_are_left_out_while_the_event_ring_is_over_half_full)
{
	struct rig *rig = cabled(2, 30);
	struct tutti_fw_ring *events = rig->rings[TUTTI_FW_RING_EVENT];
	u32 half = rig->function.rings[TUTTI_FW_RING_EVENT].n_entries / 2;
	struct rig_exchange exchange;

	ask_for_sinrs(rig, 1, 1);
	for (u32 unread = half; unread <= half + 1; unread++) {
		u64 end;

		prepare(rig, &exchange, 0x24, 0);
		rig_submit(rig, &exchange);
		end = rig_on_air(rig, 0)->end;
		events->host_index -= unread;
		clock_run_until(end);
		events->host_index += unread;
		rig_wait(rig, &exchange);
		assert_int_equal(rig->sinr_events[1], 1);
	}
	assert_int_equal(rig->sinr.layout, TUTTI_FW_LAYOUT_APART);
	rig_free(rig);
}
