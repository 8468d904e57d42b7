// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The card's HE exchanges on samples, beside the link level.
 */
#include "baseband/fft.h"
#include "baseband/receiver.h"
#include "baseband/transmit.h"
#include "he_ppdu.h"
#include "phy/precoder.h"
#include "rig.h"

#define ALL_STATIONS	(BIT(RIG_STATIONS) - 1)

static const struct rig_ampdu full = { RIG_MPDUS, RIG_DATA_LEN, 0, 0 };

static struct rig *rig_of(bool waveform, const char *model, unsigned int width,
			  unsigned int antennas, double snr_db)
{
	struct rig *rig = rig_new_he(model, width, &(struct site) { antennas, snr_db, 0, NAN });

	rig->air.waveform = waveform;
	return rig;
}

static void sound(struct rig *rig)
{
	struct tutti_txvector ndp = rig_he_txvector(rig, TUTTI_HE_SU, 1, TUTTI_RU_WHOLE, 0);
	struct tutti_txvector tb = rig_he_txvector(rig, TUTTI_HE_TB, RIG_STATIONS, TUTTI_RU_106,
						   1000);
	struct tutti_report asked = { .he = true, .nc = 1, .grouping = 2, .codebook = 1, .mu = 1 };
	struct rig_exchange exchange;
	u8 *ndpa;

	rig_begin(rig, &exchange, 0);
	ndpa = rig_add_legacy(rig, &exchange, FRAME_NDPA, 1, CONTROL_BODY + 1 + 4 * RIG_STATIONS,
			      0);
	memset(ndpa + FRAME_RA, 0xff, ADDR_LEN);
	ndpa[CONTROL_BODY] = ++rig->token << 2 | NDPA_HE;
	for (unsigned int n = 1; n <= RIG_STATIONS; n++)
		put_unaligned_le32(tutti_he_sta_info(n, rig->air.snr_width, &asked, false),
				   ndpa + CONTROL_BODY + 4 * n - 3);
	ndp.users[0].rate.nss = rig->air.nodes[0]->antennas;
	rig_add_ppdu(rig, &exchange, &ndp)->steering = TUTTI_FW_STEER_DIRECT;
	rig_add_trigger(rig, &exchange, rig_trigger(TUTTI_TRIGGER_BFRP), &tb);
	assert_int_equal(rig_send(rig, &exchange), TUTTI_FW_STATUS_OK);
	for (unsigned int u = 0; u < RIG_STATIONS; u++)
		assert_true(exchange.desc->results[u].responded);
}

TEST(he_downlinks_on_samples_have_the_sinrs_of_the_link_level)
{
	static const u8 sizes[] = { TUTTI_RU_WHOLE, TUTTI_RU_52, TUTTI_RU_106 };
	double sinr_db[2][ARRAY_SIZE(sizes)][RIG_STATIONS];

	for (int waveform = 0; waveform < 2; waveform++) {
		struct rig *rig = rig_of(waveform, "tgn-d", TUTTI_FW_WIDTH_40, 1, 32);
		struct rig_exchange exchange;

		sound(rig);
		for (unsigned int i = 0; i < ARRAY_SIZE(sizes); i++) {
			struct tutti_txvector txv = rig_he_txvector(rig, TUTTI_HE_MU, RIG_STATIONS,
								    sizes[i], RIG_AMPDU_LEN);

			rig_he_data(rig, &exchange, &txv);
			assert_int_equal(rig_acked_users(rig, &exchange), ALL_STATIONS);
			for (int n = 0; n < RIG_STATIONS; n++)
				sinr_db[waveform][i][n] = rig_logged(rig, "data", n + 1,
								     LOG_SINR_DB);
		}
		rig_free(rig);
	}
	for (unsigned int i = 0; i < ARRAY_SIZE(sizes); i++)
		for (int n = 0; n < RIG_STATIONS; n++)
			assert_near(sinr_db[1][i][n], sinr_db[0][i][n], 2);
}

TEST(on_samples_a_wrong_bit_of_he_sig_a_or_b_loses_frames)
{
	struct rig *rig = rig_of(true, "tgn-b", TUTTI_FW_WIDTH_20, 1, 35);
	struct tutti_txvector txv = rig_he_txvector(rig, TUTTI_HE_MU, 4, TUTTI_RU_52,
						    RIG_AMPDU_LEN);
	struct rig_exchange exchange;

	rig_he_data(rig, &exchange, &txv);
	assert_int_equal(rig_acked_users(rig, &exchange), ALL_STATIONS);
	rig_he_data(rig, &exchange, &txv);
	exchange.desc->ppdus[0].sig_a ^= BIT(15);
	assert_int_equal(rig_acked_users(rig, &exchange), 0);
	/* The first block of User fields follows the 18 bits of the common one. */
	rig_he_data(rig, &exchange, &txv);
	exchange.desc->ppdus[0].he_sig_b[0][4] ^= BIT(2);
	assert_int_equal(rig_acked_users(rig, &exchange), 0xc);
	rig_free(rig);
}

/* An exchange for each radio. */
struct uplink {
	struct rig *rig;
	struct tutti_txvector tb;
	struct tutti_trigger trigger;
	struct rig_exchange of[1 + RIG_STATIONS];
};

static void prepare(struct uplink *up, struct rig *rig, unsigned int users, enum tutti_ru_size size)
{
	*up = (struct uplink) { .rig = rig, .trigger = rig_trigger(TUTTI_TRIGGER_BASIC) };
	up->tb = rig_he_txvector(rig, TUTTI_HE_TB, users, size, RIG_AMPDU_LEN);
}

static void trigger(struct uplink *up)
{
	for (unsigned int n = 1; n <= up->tb.n_users; n++) {
		rig_he_uplink(up->rig, &up->of[n], n, &full);
		rig_hold(up->rig, n, up->of[n].entry.queue);
		rig_submit(up->rig, &up->of[n]);
	}
	rig_begin(up->rig, up->of, 0);
	rig_add_trigger(up->rig, up->of, up->trigger, &up->tb);
	rig_submit(up->rig, up->of);
}

static const struct tutti_fw_result *finish(struct uplink *up)
{
	assert_int_equal(rig_wait(up->rig, up->of), TUTTI_FW_STATUS_OK);
	rig_run(up->rig, US(100));
	return up->of[0].desc->results;
}

/* One station is weaker, one has an MCS that is too high, and one does not answer. */
static void mixed_uplink(bool waveform, enum tutti_ru_size size, struct tutti_fw_result *results)
{
	struct uplink up;

	prepare(&up, rig_of(waveform, "tgn-d", TUTTI_FW_WIDTH_40, 1, 33), RIG_STATIONS, size);
	up.trigger.users[0].target_dbm = -62;
	up.trigger.users[1].target_dbm = -68;
	up.trigger.users[2].target_dbm = -81;
	up.tb.users[1].rate.mcs = 3;
	up.tb.users[2].rate.mcs = 11;
	rig_set_triggered(up.rig, 4, false, false);
	trigger(&up);
	memcpy(results, finish(&up), RIG_STATIONS * sizeof(*results));
	rig_free(up.rig);
}

TEST(each_triggered_station_is_measured_as_at_the_link_level)
{
	for (unsigned int size = TUTTI_RU_WHOLE; size <= TUTTI_RU_106; size += TUTTI_RU_106) {
		struct tutti_fw_result link[RIG_STATIONS], wave[RIG_STATIONS];

		mixed_uplink(false, size, link);
		mixed_uplink(true, size, wave);
		for (unsigned int u = 0; u < RIG_STATIONS; u++) {
			assert_int_equal(wave[u].flags, u < 3 ? TUTTI_FW_RESULT_HEARD : 0);
			assert_int_equal(wave[u].n_mpdus, u < 2 ? RIG_MPDUS : 0);
			assert_int_equal(!!wave[u].n_failed, u == 2);
			assert_near(wave[u].signal.rssi_dbm, link[u].signal.rssi_dbm, 1);
			assert_near((s16)wave[u].sinr_qdb, (s16)link[u].sinr_qdb, 4 * 3);
		}
	}
}

TEST(a_station_sets_its_carrier_by_the_triggers_samples)
{
	struct uplink up;

	prepare(&up, rig_of(true, "tgn-d", TUTTI_FW_WIDTH_20, 1, 30), RIG_STATIONS, TUTTI_RU_52);
	trigger(&up);
	for (unsigned int n = 1; n <= RIG_STATIONS; n++) {
		const struct node *ap = up.rig->air.nodes[0];
		double hz = (rig_on_air(up.rig, n)->carrier_ppm - ap->carrier_ppm) *
			    ap->band.center_mhz;

		assert_true(fabs(up.rig->air.nodes[n]->carrier_ppm - ap->carrier_ppm) > 1);
		assert_true(hz && fabs(hz) < 350);
	}
	finish(&up);
	assert_int_equal(up.rig->data_received[0], RIG_STATIONS * RIG_MPDUS);
	rig_free(up.rig);
}

TEST(two_stations_on_one_stream_collide_on_samples)
{
	for (unsigned int stream = 0; stream < 2; stream++) {
		struct uplink up;

		prepare(&up, rig_of(true, "tgn-b", TUTTI_FW_WIDTH_20, 1, 35), 2, TUTTI_RU_WHOLE);
		up.tb.users[1].first_stream = stream;
		up.trigger.users[0].target_dbm = -64;
		up.trigger.users[1].target_dbm = -64;
		trigger(&up);
		finish(&up);
		assert_int_equal(up.rig->data_received[0], stream * 2 * RIG_MPDUS);
		rig_free(up.rig);
	}
}

/* From the turn between neighbouring tones of a long training symbol at 20 MHz. */
static double shift_ns(const struct samples *samples, unsigned int antenna, unsigned int at,
		       const struct layout *layout)
{
	double complex turn = 0;
	unsigned int size = layout->body_ticks;

	alignas(FFT_ALIGN) complex float x[HE_BODY_TICKS], bins[HE_BODY_TICKS];

	samples_read(samples, antenna, at, size, x);
	fft_forward(size, x, bins);
	for (unsigned int t = 1; t < layout->n_data; t++)
		if (layout->k[t] - layout->k[t - 1] == 1)
			turn += layout->ltf[t] * layout->ltf[t - 1] *
				bins[(int)layout->k[t] & (size - 1)] *
				conjf(bins[(int)layout->k[t - 1] & (size - 1)]);
	return -carg(turn) / (2 * M_PI) * size * TICK_NS;
}

static void assert_shifts(const struct burst *burst, unsigned int antenna, int legacy_ns,
			  int later_ns)
{
	const struct ppdu *ppdu = burst->ppdu;
	unsigned int ltf_at = field_he_stf_at(&ppdu->he) + field_he_stf_ticks(ppdu_mode(ppdu));

	assert_near(shift_ns(burst->samples, antenna, FIRST_BODY_AT, layout_of(true, 0)), legacy_ns,
		    1);
	assert_near(shift_ns(burst->samples, antenna, ltf_at + field_guard_ticks(ppdu_mode(ppdu)),
			     layout_of_unit(ppdu_mode(ppdu), 4)), later_ns, 1);
}

static void train_every_tone(struct tutti_txvector *txv)
{
	txv->he.ltf_size = 4;
	for (unsigned int u = 0; u < txv->n_users; u++)
		txv->users[u].rate.he_gi = TUTTI_HE_GI_3200;
}

TEST(a_station_shifts_its_samples_by_the_table_that_the_trigger_names)
{
	static const s16 tables[][RIG_STATIONS] = {
		{ 0, -400, -200, -600 }, { 0, -800, -400, -1200 }, { 0, -800, -400, -1000 },
	};

	for (unsigned int i = 0; i < 4 * ARRAY_SIZE(tables); i++) {
		bool one_beam = i & 1, extended = i & 2;
		struct uplink up;

		prepare(&up, rig_of(true, "flat", 0, 1, 35), RIG_STATIONS, TUTTI_RU_WHOLE);
		train_every_tone(&up.tb);
		up.tb.he.csd_table = i / 4;
		up.tb.he.beam_change = !one_beam;
		for (unsigned int n = 1; n <= RIG_STATIONS; n++)
			rig_set_triggered(up.rig, n, true, extended);
		trigger(&up);
		for (unsigned int n = 1; n <= RIG_STATIONS; n++) {
			int ns = tables[extended ? i / 4 : 0][n - 1];

			assert_shifts(rig_on_air(up.rig, n), 0, one_beam && extended ? ns : 0, ns);
		}
		rig_free(up.rig);
	}
}

TEST(a_station_shifts_its_antennas_further_in_a_narrow_unit)
{
	static const s16 narrow[] = { 0, -2000, -1000, -3000 };

	for (unsigned int on = 0; on < 2; on++) {
		struct uplink up;

		prepare(&up, rig_of(true, "flat", 0, 4, 35), 1, TUTTI_RU_106);
		train_every_tone(&up.tb);
		up.tb.he.csd_ofdma = on;
		rig_set_triggered(up.rig, 1, true, true);
		trigger(&up);
		for (int a = 0; a < 4; a++)
			assert_shifts(rig_on_air(up.rig, 1), a, -50 * a, on ? narrow[a] : -50 * a);
		assert_int_equal(finish(&up)->n_mpdus, RIG_MPDUS);
		rig_free(up.rig);
	}
}

TEST(the_descriptors_shifts_reach_the_samples_with_either_beam_change)
{
	static const s16 mapping[] = { 0, -375, -25, -250 };

	for (unsigned int one_beam = 0; one_beam < 2; one_beam++) {
		struct rig *rig = rig_of(true, "tgn-b", 0, 1, 35);
		struct tutti_txvector txv = rig_he_txvector(rig, TUTTI_HE_SU, 1, 0, RIG_AMPDU_LEN);
		struct rig_exchange exchange;

		train_every_tone(&txv);
		txv.he.beam_change = !one_beam;
		rig_he_data(rig, &exchange, &txv);
		memcpy(exchange.desc->ppdus[0].csd_mapping_ns, mapping, sizeof(mapping));
		rig_submit(rig, &exchange);
		for (int a = 0; a < 4; a++)
			assert_shifts(rig_on_air(rig, 0), a, one_beam ? mapping[a] : -50 * a,
				      mapping[a]);
		rig_wait(rig, &exchange);
		assert_int_equal(rig->data_received[1], RIG_MPDUS);
		rig_free(rig);
	}
}

/* Two paths, 300 ns apart and well ahead of the window. */
static complex float two_paths(float k)
{
	return cexp(2 * M_PI * I * k * 1000 / 12800) + 0.5 * cexp(2 * M_PI * I * k * 700 / 12800);
}

TEST(every_unit_is_filled_in_from_its_trained_tones)
{
	for (unsigned int i = 0; i < 4 * 3 * 2 * 140; i++) {
		struct mode mode = {
			.format = TUTTI_FW_FORMAT_HE_MU, .width = i % 4, .ru = i / 24,
		};
		const struct layout *layout;
		double error = 0;
		struct row h;

		if (!ru_valid(mode.width, mode.ru))
			continue;
		layout = layout_of_unit(&mode, BIT(i / 4 % 3));
		assert_true(isfinite(layout->stf_gain));
		for (unsigned int t = 0; t < layout->n; t++)
			row_set(&h, t, layout->ltf[t] ? two_paths(layout->k[t]) : 99);
		comb_fill(comb_of(layout, i / 12 % 2, 1), &h, 1 / 1e6);
		for (unsigned int t = 0; t < layout->n; t++)
			error += power_of(row_get(&h, t) - two_paths(layout->k[t])) / layout->n;
		assert_true(to_db(error) < (i / 4 % 3 ? -35 : -20));
	}
}

/* Fields that pass their checks, and say anything at all of the symbols that follow. */
static void forge(struct ppdu *ppdu, struct rng *rng)
{
	u64 true_sig_a = ppdu->sig_a;
	u32 true_l_sig = ppdu->l_sig;
	struct header header;

	do {
		ppdu->l_sig = true_l_sig & GENMASK(16, 0);
		ppdu->l_sig -= 3 * (rng_next(rng) % 8) << 5;
		ppdu->l_sig |= __builtin_parity(ppdu->l_sig) << 17;
		ppdu->sig_a = (true_sig_a ^ (rng_next(rng) & rng_next(rng) & rng_next(rng))) &
			      GENMASK_ULL(41, 0);
		ppdu->sig_a |= (u64)(sig_crc(ppdu->sig_a, 42) & 0xf) << 42;
	} while (!sig_read(ppdu, &header));
}

TEST(no_he_signal_fields_upset_the_receiver)
{
	static struct decoded decoded;
	unsigned int decodes = 0;
	struct rng rng = { 1 };

	for (int i = 0; i < 200; i++) {
		struct tutti_txvector txv = he_test_vector(i % 2, TUTTI_FW_WIDTH_40);
		struct samples *samples;
		struct receiver *rx;
		struct ppdu ppdu;
		long from = 0;

		he_test_add_user(&txv, ru_of(i % 2 ? i / 2 % 4 : RU_484, 0), 2, 4);
		he_test_ppdu(&ppdu, &txv, 2);
		ppdu.sampled = true;
		precoder_build(&ppdu, NULL);
		forge(&ppdu, &rng);
		samples = transmit_frames(&ppdu, 1);
		rx = receiver_new(samples, i % 3);

		assert_true(receiver_find(rx, &from, 100));
		assert_int_equal(rx->sig_a, ppdu.sig_a);
		if (receiver_train(rx) &&
		    receiver_decode(rx, i % 2 ? txv.users[0].sta_id : 0, &decoded)) {
			free(decoded.psdu);
			decodes++;
		}
		free(rx);
		samples_put(samples);
		ppdu_release(&ppdu);
	}
	assert_true(decodes > 50);
}
