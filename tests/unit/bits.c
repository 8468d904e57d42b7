// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The card acts on a PPDU's bits, and steers by its reports.
 */
#include "drivers/tutti/mu/predict.h"
#include "rig.h"

static const struct site near = { 1, 40, 0, NAN };

static struct rig *sounded(const struct site *site, unsigned int n_stations)
{
	struct rig *rig = rig_new("tgn-d", site, 1);

	rig_sound(rig, n_stations);
	return rig;
}

/* Send one PPDU under the signal fields of another. */
static unsigned int send_as(struct rig *rig, const struct tutti_txvector *real,
			    const struct tutti_txvector *claimed)
{
	struct rig_exchange exchange;
	struct tutti_fw_ppdu *ppdu = rig_data(rig, &exchange, real);
	struct tutti_sig sig;

	assert_int_equal(tutti_sig_encode(claimed, &sig), 0);
	ppdu->sig_a = sig.sig_a;
	for (unsigned int u = 0; u < real->n_users; u++) {
		ppdu->users[u].sig_b = sig.sig_b[u];
		ppdu->users[u].service = sig.service[u];
	}
	return rig_acked_users(rig, &exchange);
}

TEST(a_wrong_stream_count_loses_that_users_frames)
{
	struct rig *rig = sounded(&(struct site) { 2, 40, 0, NAN }, 3);
	struct tutti_txvector real = rig_txvector(3, 1, 2), claimed = real;

	assert_int_equal(send_as(rig, &real, &claimed), 0x7);
	claimed.users[2].rate.nss = 2;
	assert_int_equal(send_as(rig, &real, &claimed), 0x3);

	/* Those after it look for their streams in the wrong place, too. */
	claimed = real;
	claimed.users[1].rate.nss = 2;
	assert_int_equal(send_as(rig, &real, &claimed), 0x1);
	rig_free(rig);
}

TEST(a_wrong_position_loses_that_users_frames)
{
	struct tutti_txvector txv = rig_txvector(4, 1, 2);
	struct rig *rig = sounded(&near, 4);

	assert_int_equal(send_as(rig, &txv, &txv), 0xf);
	rig_set_position(rig, 3, 1);
	assert_int_equal(send_as(rig, &txv, &txv), 0xb);
	rig_set_position(rig, 3, -1);
	assert_int_equal(send_as(rig, &txv, &txv), 0xb);
	rig_set_position(rig, 3, 2);
	assert_int_equal(send_as(rig, &txv, &txv), 0xf);
	rig_free(rig);
}

TEST(a_wrong_group_mcs_coding_or_partial_aid_loses_frames)
{
	struct tutti_txvector real = rig_txvector(4, 1, 2), claimed = real;
	struct rig *rig = sounded(&near, 4);

	claimed.group_id++;
	assert_int_equal(send_as(rig, &real, &claimed), 0);
	claimed = real;
	claimed.users[1].rate.mcs++;
	assert_int_equal(send_as(rig, &real, &claimed), 0xd);
	claimed = real;
	claimed.users[3].rate.ldpc = false;
	assert_int_equal(send_as(rig, &real, &claimed), 0x7);

	real = rig_txvector(1, 1, 2);
	claimed = real;
	claimed.partial_aid = 1;
	assert_int_equal(send_as(rig, &real, &claimed), 1);
	claimed.partial_aid = 2;
	assert_int_equal(send_as(rig, &real, &claimed), 0);
	rig_free(rig);
}

TEST(any_wrong_bit_of_sig_b_or_its_crc_loses_that_users_frames)
{
	struct tutti_txvector txv = rig_txvector(4, 1, 2);
	struct rig *rig = sounded(&near, 4);
	struct rig_exchange exchange;

	for (unsigned int bit = 0; bit < tutti_sig_b_bits(TUTTI_80MHZ); bit++) {
		rig_data(rig, &exchange, &txv)->users[bit % 4].sig_b ^= BIT(bit);
		assert_int_equal(rig_acked_users(rig, &exchange), 0xf ^ BIT(bit % 4));
	}
	for (unsigned int bit = 8; bit < 16; bit++) {
		rig_data(rig, &exchange, &txv)->users[bit % 4].service ^= BIT(bit);
		assert_int_equal(rig_acked_users(rig, &exchange), 0xf ^ BIT(bit % 4));
	}
	rig_free(rig);
}

TEST(any_wrong_bit_of_l_sig_or_sig_a_loses_every_frame)
{
	struct tutti_txvector kinds[] = { rig_txvector(4, 1, 2), rig_txvector(1, 1, 2),
					  rig_txvector(1, 1, 2) };
	struct rig *rig = sounded(&near, 4);
	struct rig_exchange exchange;

	kinds[2].users[0].rate.format = TUTTI_HT;
	kinds[2].users[0].rate.width = TUTTI_40MHZ;
	kinds[2].aggregation = true;
	for (const struct tutti_txvector *txv = kinds; txv < kinds + ARRAY_SIZE(kinds); txv++) {
		for (unsigned int bit = 0; bit < TUTTI_SIG_A_BITS; bit++) {
			rig_data(rig, &exchange, txv)->sig_a ^= BIT(bit);
			assert_int_equal(rig_acked_users(rig, &exchange), 0);
		}
		for (unsigned int bit = 0; bit < TUTTI_L_SIG_BITS; bit++) {
			rig_data(rig, &exchange, txv)->l_sig ^= BIT(bit);
			assert_int_equal(rig_acked_users(rig, &exchange), 0);
		}
		assert_int_equal(send_as(rig, txv, txv), BIT(txv->n_users) - 1);
	}
	rig_free(rig);
}

TEST(a_receiver_stops_at_the_length_in_sig_b)
{
	struct tutti_txvector real = rig_txvector(1, 1, 2), claimed = real;
	struct rig *rig = rig_new("awgn", &near, 1);
	struct rig_exchange exchange;
	struct tutti_fw_user *user = rig_data(rig, &exchange, &real)->users;
	struct tutti_sig sig;

	claimed.users[0].length -= 4;
	assert_int_equal(tutti_sig_encode(&claimed, &sig), 0);
	user->sig_b = sig.sig_b[0];
	user->service = sig.service[0];
	rig_send(rig, &exchange);
	assert_int_equal(exchange.desc->results[0].acked[0], 0x7);
	rig_free(rig);
}

static double mean_sinr_db(struct rig *rig)
{
	struct tutti_txvector txv = rig_txvector(4, 1, 4);
	struct rig_exchange exchange;
	double sum = 0;

	rig_data(rig, &exchange, &txv);
	rig_send(rig, &exchange);
	for (unsigned int n = 1; n <= 4; n++)
		sum += rig_logged(rig, "data", n, LOG_SINR_DB);
	return sum / 4;
}

TEST(a_stale_report_lowers_the_sinr_on_a_moving_channel_only)
{
	struct rig *rig = sounded(&(struct site) { 1, 35, 1, NAN }, 4);
	double fresh = mean_sinr_db(rig), later, stale;

	rig_run(rig, US(10000));
	later = mean_sinr_db(rig);
	rig_run(rig, US(200000));
	stale = mean_sinr_db(rig);
	assert_true(later < fresh - 3);
	assert_true(stale < later - 6);
	rig_sound(rig, 4);
	assert_near(mean_sinr_db(rig), fresh, 3);
	rig_free(rig);

	rig = sounded(&(struct site) { 1, 35, 0, NAN }, 4);
	fresh = mean_sinr_db(rig);
	rig_run(rig, US(200000));
	assert_near(mean_sinr_db(rig), fresh, 0);
	rig_free(rig);
}

TEST(there_is_no_steering_without_a_report)
{
	struct tutti_txvector txv = rig_txvector(3, 1, 2);
	struct rig *rig = sounded(&near, 2);
	struct rig_exchange exchange;

	rig_data(rig, &exchange, &txv);
	assert_int_equal(rig_send(rig, &exchange), TUTTI_FW_STATUS_NO_REPORT);
	assert_true(isnan(rig_logged(rig, "data", 1, LOG_START_US)));
	rig_free(rig);
}

/* On cables, four antennas gain 6 dB, and four users share that out again. */
TEST(sinrs_on_a_clean_channel_are_those_of_theory)
{
	struct rig *rig = rig_new("awgn", &(struct site) { 1, 20, 0, NAN }, 1);
	struct tutti_txvector txv = rig_txvector(1, 1, 4);
	struct rig_exchange exchange;

	rig_data(rig, &exchange, &txv);
	rig_send(rig, &exchange);
	assert_near(rig_logged(rig, "data", 1, LOG_SINR_DB), 20, 0.05);

	rig_sound(rig, 4);
	rig_data(rig, &exchange, &txv)->steering = TUTTI_FW_STEER_ZF;
	rig_send(rig, &exchange);
	assert_near(rig_logged(rig, "data", 1, LOG_SINR_DB), 26, 0.1);

	/* Less the leak that noise in the estimates causes: 3/16 of the noise. */
	assert_near(mean_sinr_db(rig), 20 - to_db(1 + 3.0 / 16), 0.4);
	rig_free(rig);
}

/* The driver's fixed point on the reports, against the card's floating point on the channel. */
TEST(the_drivers_prediction_is_close_to_the_outcome)
{
	static struct tutti_csi csi[3];
	struct tutti_predicted_user users[3];
	struct tutti_txvector txv = rig_txvector(3, 1, 9);
	s16 sinr_db[3][TUTTI_CSI_TONES];
	struct rig_exchange exchange;

	for (u64 seed = 1; seed <= 5; seed++) {
		struct rig *rig = rig_new("tgn-d", &(struct site) { 1, 18, 0, NAN }, seed);

		rig_sound(rig, 3);
		rig_data(rig, &exchange, &txv);
		rig_send(rig, &exchange);
		for (int u = 0; u < 3; u++) {
			struct tutti_report report = {};

			assert_int_equal(tutti_report_parse(&report, rig->reports[u + 1].body[0],
							    rig->reports[u + 1].len[0]), 0);
			tutti_csi_update(&csi[u], &report, 0);
			users[u] = (struct tutti_predicted_user) { &csi[u], 1, 0 };
		}
		tutti_predict(users, 3, false, TUTTI_FINE, sinr_db[0]);
		for (int u = 0; u < 3; u++) {
			double mean_db = 0;

			for (int t = 0; t < TUTTI_CSI_TONES; t++)
				mean_db += sinr_db[u][t] / 256.0 / TUTTI_CSI_TONES;
			assert_near(rig_logged(rig, "data", u + 1, LOG_SINR_DB), mean_db, 1.5);
		}
		rig_free(rig);
	}
}
