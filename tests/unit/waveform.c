// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The card on samples, beside the link level.
 */
#include "air/propagate.h"
#include "baseband/receiver.h"
#include "baseband/transmit.h"
#include "phy/precoder.h"
#include "rig.h"

#define NULL_FRAME	0x48

static struct rig *rig_of(bool waveform, const char *model, unsigned int antennas, double snr_db)
{
	struct rig *rig = rig_new(model, &(struct site) { antennas, snr_db, 0, NAN }, 1);

	rig->air.waveform = waveform;
	return rig;
}

static unsigned int send(struct rig *rig, const struct tutti_txvector *txv)
{
	struct rig_exchange exchange;

	rig_data(rig, &exchange, txv);
	return rig_acked_users(rig, &exchange);
}

TEST(reports_from_samples_steer_as_well_as_the_link_level_says)
{
	struct tutti_txvector txv = rig_txvector(4, 1, 3);
	double sinr_db[2][RIG_STATIONS];

	for (int waveform = 0; waveform < 2; waveform++) {
		struct rig *rig = rig_of(waveform, "tgn-d", 1, 30);

		rig_sound(rig, 4);
		assert_int_equal(send(rig, &txv), 0xf);
		for (int n = 0; n < RIG_STATIONS; n++)
			sinr_db[waveform][n] = rig_logged(rig, "data", n + 1, LOG_SINR_DB);
		rig_free(rig);
	}
	for (int n = 0; n < RIG_STATIONS; n++)
		assert_near(sinr_db[1][n], sinr_db[0][n], 2);
}

TEST(on_samples_any_wrong_bit_loses_frames)
{
	struct tutti_txvector txv = rig_txvector(2, 1, 7);
	struct rig *rig = rig_of(true, "tgn-d", 1, 40);
	struct rig_exchange exchange;

	rig_sound(rig, 2);
	for (int bit = 0; bit < 42; bit += 5) {
		rig_data(rig, &exchange, &txv)->sig_a ^= BIT(bit);
		assert_int_equal(rig_acked_users(rig, &exchange), 0);
	}
	rig_data(rig, &exchange, &txv)->l_sig ^= BIT(9);
	assert_int_equal(rig_acked_users(rig, &exchange), 0);
	rig_data(rig, &exchange, &txv)->users[1].sig_b ^= BIT(12);
	assert_int_equal(rig_acked_users(rig, &exchange), 1);
	rig_data(rig, &exchange, &txv)->users[0].service ^= BIT(12);
	assert_int_equal(rig_acked_users(rig, &exchange), 2);
	rig_set_position(rig, 2, 0);
	assert_int_equal(send(rig, &txv), 1);
	rig_free(rig);
}

TEST(an_interferer_is_nulled_by_mmse_and_not_by_zero_forcing)
{
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_RECEIVER, .radio = 1 };
	struct tutti_txvector fast = rig_txvector(1, 1, 7), slow = rig_txvector(1, 1, 0);

	for (int waveform = 0; waveform < 2; waveform++) {
		struct rig *rig = rig_of(waveform, "tgn-d", 2, 32);

		rig->air.nodes[1]->interferer = (struct interferer) { from_db(22), 40 };
		assert_int_equal(send(rig, &fast), 1);
		cmd.receiver.receiver = TUTTI_FW_RECEIVER_ZF;
		assert_int_equal(rig_command(rig, cmd), 0);
		assert_int_equal(send(rig, &fast), 0);
		assert_int_equal(send(rig, &slow), 1);
		cmd.receiver.receiver = TUTTI_FW_RECEIVER_SIC + 1;
		assert_int_equal(rig_command(rig, cmd), TUTTI_FW_STATUS_INVALID);
		rig_free(rig);
	}
}

TEST(a_ppdu_spread_by_symbol_is_undone_as_its_bits_say)
{
	struct tutti_txvector txv = rig_txvector(1, 2, 4);
	struct rig_exchange exchange;

	txv.spreading = (struct tutti_spreading) {
		TUTTI_FW_SPREADING_PRODUCT, TUTTI_FW_ORDER_RANDOM, 4,
	};
	for (int waveform = 0; waveform < 2; waveform++) {
		struct rig *rig = rig_of(waveform, "flat", 2, 35);

		assert_int_equal(send(rig, &txv), 1);
		rig_data(rig, &exchange, &txv)->spreading_order = TUTTI_FW_ORDER_PERMUTED;
		assert_int_equal(rig_acked_users(rig, &exchange), 0);

		rig_data(rig, &exchange, &txv)->trained_streams = 5;
		assert_int_equal(rig_send(rig, &exchange), TUTTI_FW_STATUS_INVALID);
		rig_data(rig, &exchange, &txv)->spreading = TUTTI_FW_SPREADING_RANDOM + 1;
		assert_int_equal(rig_send(rig, &exchange), TUTTI_FW_STATUS_INVALID);
		rig_free(rig);
	}
}

TEST(on_samples_a_wide_ppdu_reaches_those_who_know_its_code)
{
	struct rig *rig = rig_new_bss("tgn-d", 8, TUTTI_FW_WIDTH_80,
				      &(struct site) { 1, 45, 0, NAN }, RIG_MAX_STATIONS, 1);
	struct tutti_txvector txv = rig_txvector(RIG_MAX_STATIONS, 1, 2);

	for (unsigned int n = 1; n <= RIG_MAX_STATIONS; n++)
		rig_set_wide(rig, n, CODE_RANK, n - 1);
	rig->air.waveform = true;
	rig_sound(rig, RIG_MAX_STATIONS);
	txv.wide = true;
	txv.stream_code = CODE_RANK;
	txv.service_format = TUTTI_SERVICE_BLOCKS512;
	assert_int_equal(send(rig, &txv), 0xff);
	rig_set_wide(rig, 2, CODE_UNARY_WHOLE, 1);
	rig_set_wide(rig, 8, 0, -1);
	txv.service_format = TUTTI_SERVICE_LAST16;
	assert_int_equal(send(rig, &txv), 0x7d);
	rig_free(rig);
}

TEST(samples_show_the_sinrs_after_cancellation_that_the_link_level_does)
{
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_RECEIVER, .radio = 1 };
	struct tutti_txvector txv = rig_txvector(1, 4, 0);
	struct tutti_fw_sinr sinrs[2];

	cmd.receiver.report_sinr = true;
	txv.users[0].rate.ldpc = true;
	txv.users[0].rate.layout = TUTTI_APART;
	txv.users[0].rate.loading[0] = 0x4321;
	for (int waveform = 0; waveform < 2; waveform++) {
		struct rig *rig = rig_of(waveform, "tgn-d", 4, 30);

		assert_int_equal(rig_command(rig, cmd), 0);
		assert_int_equal(send(rig, &txv), 1);
		assert_int_equal(rig->sinr_events[1], 1);
		sinrs[waveform] = rig->sinr;
		rig_free(rig);
	}
	/* Only samples have the estimate's error, which costs 0 to 3 dB. */
	for (int median = 6; median < TUTTI_FW_SINR_VALUES; median += 12)
		assert_near(sinrs[1].sinr_hdb[median] / 2.0, sinrs[0].sinr_hdb[median] / 2.0 - 1.5,
			    1.5);
}

/* Over some channels: the weakest of them, with no cyclic shifts. */
static double worst_sinr_db(u8 generator)
{
	struct tutti_txvector txv = rig_txvector(1, 1, 7);
	double worst_db = INFINITY;

	txv.spreading.generator = generator;
	for (int seed = 1; seed <= 30; seed++) {
		struct rig *rig = rig_new("flat", &(struct site) { 1, 22, 0, NAN }, seed);
		struct rig_exchange exchange;
		struct tutti_fw_ppdu *ppdu = rig_data(rig, &exchange, &txv);

		memset(ppdu->csd_antenna_ns, 0, sizeof(ppdu->csd_antenna_ns));
		rig_send(rig, &exchange);
		worst_db = fmin(worst_db, rig_logged(rig, "data", 1, LOG_SINR_DB));
		rig_free(rig);
	}
	return worst_db;
}

TEST(at_the_link_level_spreading_fills_the_fades)
{
	assert_true(worst_sinr_db(TUTTI_FW_SPREADING_OFF) < 10);
	assert_true(worst_sinr_db(TUTTI_FW_SPREADING_RANDOM) > 12);
}

TEST(spreading_on_eigenvectors_keeps_the_other_users_nulls)
{
	struct tutti_txvector txv = rig_txvector(2, 2, 4);

	txv.spreading.generator = TUTTI_FW_SPREADING_FOURIER;
	for (int waveform = 0; waveform < 2; waveform++) {
		struct rig *rig = rig_of(waveform, "tgn-d", 2, 38);

		rig_sound(rig, 2);
		assert_int_equal(send(rig, &txv), 3);
		rig_free(rig);
	}
}

/* A tone through the taps, against the response that the link level has on it. */
TEST(samples_meet_the_channel_of_the_link_level)
{
	struct site site = { 2, 30, 3, NAN };
	struct rng rng = { 1 };
	struct channel *channel = channel_new(channel_model_find("tgn-e"), &site, &site, 0, &rng);
	const struct tones *tones = tones_data(TUTTI_FW_WIDTH_80, 0);
	struct taps taps;

	channel_taps(channel, false, 777777, 5210, &taps);
	for (unsigned int t = 20; t < 214; t += 9) {
		struct response response = channel_response(channel, false, 777777, 5210, tones);
		struct samples *in = samples_new(TUTTI_FW_WIDTH_80, 2, 2000);
		struct samples *out = samples_new(TUTTI_FW_WIDTH_80, 2, 2000);
		struct path *path = path_new(in, &taps, &(struct route) { .gain = 1 }, out);

		for (size_t i = 0; i < in->n; i++)
			in->chain[1][i] = cexp(2 * M_PI * I * tones->k[t] * i / 256);
		path_add_block(path, 1);
		assert_near(cabs(out->chain[0][1024] - response_at(&response, t, 0, 1)), 0, 0.03);
		path_free(path);
		samples_put(in);
		samples_put(out);
	}
	channel_free(channel);
}

TEST(a_narrow_station_reads_its_copy_of_a_wide_frame)
{
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_RADIO, .radio = 1 };
	struct rig *rig = rig_of(true, "tgn-d", 1, 30);
	struct rig_exchange exchange;

	cmd.tune = (struct tutti_fw_cmd_radio) { 5180, 5180, 0, true, 1, AIR_FULL_POWER_DBM, 0 };
	assert_int_equal(rig_command(rig, cmd), 0);
	rig_begin(rig, &exchange, 0);
	rig_add_legacy(rig, &exchange, NULL_FRAME, 1, 500, TUTTI_FW_RESP_ACK);
	exchange.desc->ppdus[0].width = TUTTI_FW_WIDTH_80;
	assert_int_equal(rig_send(rig, &exchange), TUTTI_FW_STATUS_OK);
	assert_true(exchange.desc->results[0].responded);
	rig_free(rig);
}

/* Fields that pass their checks, and say anything at all of the symbols that follow. */
static void forge(struct ppdu *ppdu, unsigned int code, struct rng *rng)
{
	bool vht = ppdu_mode(ppdu)->format == TUTTI_FW_FORMAT_VHT;
	struct header header;

	do {
		ppdu->l_sig = 0xb | 3 * (1 + rng_next(rng) % 30) << 5;
		ppdu->l_sig |= __builtin_parity(ppdu->l_sig) << 17;
		ppdu->sig_a = rng_next(rng) & (vht ? 0x3fffffff6 : 0xcf001f9f);
		if (vht && rng_next(rng) % 2)
			ppdu->sig_a |= 63 << 4;
		ppdu->sig_a |= (u64)sig_crc(ppdu->sig_a, 34) << 34;
	} while (!sig_read(ppdu, &header) || (header.wide && !sig_read_wide(&header, code)));
	ppdu->users[0].sig_b = rng_next(rng) & (rng_next(rng) % 2 ? 0x3801ff : 0x7fffff);
}

TEST(no_signal_fields_upset_the_receiver)
{
	static struct decoded decoded;
	unsigned int trained = 0;
	struct rng rng = { 1 };

	for (int i = 0; i < 200; i++) {
		struct mode mode = {
			.format = i % 8 ? TUTTI_FW_FORMAT_VHT : TUTTI_FW_FORMAT_HT,
			.width = TUTTI_FW_WIDTH_40, .nss = 2,
		};
		struct ppdu ppdu = { .antennas = 2, .sampled = true, .steering = 1 };
		struct samples *samples;
		struct receiver *rx;
		long from = 0;

		ppdu_add_mpdu(ppdu_add_user(&ppdu, &mode, 1), 400, 0);
		ppdu_count_symbols(&ppdu);
		precoder_standard_shifts(&ppdu);
		precoder_build(&ppdu, NULL);
		forge(&ppdu, i % STREAM_CODES, &rng);
		samples = transmit_frames(&ppdu, 1);
		rx = receiver_new(samples, i % 3);

		assert_true(receiver_find(rx, &from, 100));
		assert_int_equal(rx->sig_a, ppdu.sig_a);
		if (rx->header.wide) {
			assert_false(receiver_train(rx));
			assert_true(sig_read_wide(&rx->header, i % STREAM_CODES));
		}
		for (int p = 0; p < VHT_POSITIONS && (p || receiver_train(rx)); p++, trained++)
			if (receiver_decode(rx, p, &decoded))
				free(decoded.psdu);
		free(rx);
		samples_put(samples);
		ppdu_release(&ppdu);
	}
	assert_true(trained > 200);
}
