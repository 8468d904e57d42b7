// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * HE sounding in the card, with the driver's STA Info fields and its parser of the reports.
 */
#include "rig.h"

#define NG_4	2
#define NG_16	4

static const struct site near = { 1, 35, 0, NAN };

/* Returns the announcement. A lone station answers at once. */
static u8 *announce(struct rig *rig, struct rig_exchange *exchange, unsigned int stations,
		    const struct tutti_report *asked)
{
	struct tutti_txvector ndp = rig_he_txvector(rig, TUTTI_HE_SU, 1, TUTTI_RU_WHOLE, 0);
	struct tutti_fw_ppdu *ppdu;
	u8 *ndpa;

	rig_begin(rig, exchange, 0);
	ndpa = rig_add_legacy(rig, exchange, FRAME_NDPA, 1, CONTROL_BODY + 1 + 4 * stations, 0);
	if (stations > 1)
		memset(ndpa + FRAME_RA, 0xff, ADDR_LEN);
	ndpa[CONTROL_BODY] = ++rig->token << 2 | NDPA_HE;
	for (unsigned int n = 1; n <= stations; n++) {
		put_unaligned_le32(tutti_he_sta_info(n, rig->air.snr_width, asked, stations == 1),
				   ndpa + CONTROL_BODY + 4 * n - 3);
		rig->reports[n].n = 0;
	}
	ndp.users[0].rate.nss = rig->air.nodes[0]->antennas;
	ndp.users[0].rate.mcs = 0;
	ppdu = rig_add_ppdu(rig, exchange, &ndp);
	ppdu->steering = TUTTI_FW_STEER_DIRECT;
	ppdu->response = stations > 1 ? TUTTI_FW_RESP_NONE : TUTTI_FW_RESP_REPORT;
	return ndpa;
}

/* Returns the Trigger frame. */
static u8 *poll(struct rig *rig, struct rig_exchange *exchange, unsigned int stations, u32 room)
{
	struct tutti_txvector tb = rig_he_txvector(rig, TUTTI_HE_TB, stations, TUTTI_RU_242, room);

	return rig_add_trigger(rig, exchange, rig_trigger(TUTTI_TRIGGER_BFRP), &tb);
}

static unsigned int responders(struct rig *rig, struct rig_exchange *exchange)
{
	unsigned int users = 0;

	assert_int_equal(rig_send(rig, exchange), TUTTI_FW_STATUS_OK);
	for (unsigned int u = 0; u < TUTTI_FW_MAX_USERS; u++)
		users |= exchange->desc->results[u].responded << u;
	return users;
}

static struct tutti_report parsed(struct rig *rig, unsigned int station)
{
	const struct rig_reports *reports = &rig->reports[station];
	struct tutti_report report = { .he = true };

	assert_int_equal(reports->n, 1);
	assert_int_equal(tutti_report_parse(&report, reports->body[0], reports->len[0]), 0);
	assert_int_equal(report.token, rig->token);
	assert_int_equal(report.nr, rig->air.nodes[0]->antennas);
	return report;
}

TEST(a_lone_he_station_reports_at_once_and_is_steered_by_it)
{
	for (unsigned int width = 0; width <= TUTTI_FW_WIDTH_160; width++) {
		struct rig *rig = rig_new_he("tgn-d", width, &near);
		struct tutti_txvector txv = rig_he_txvector(rig, TUTTI_HE_SU, 1, 0, RIG_AMPDU_LEN);
		struct rig_exchange exchange;
		double unsteered_db;

		rig_set_feedback(rig, 0, width & 1 ? 4 : 2, 2);
		announce(rig, &exchange, 1, NULL);
		assert_int_equal(responders(rig, &exchange), 1);
		assert_int_equal(rig->last[0].info.format, TUTTI_FW_FORMAT_HE_SU);
		assert_int_equal(parsed(rig, 1).grouping, width & 1 ? NG_16 : NG_4);
		assert_false(parsed(rig, 1).mu);

		rig_he_data(rig, &exchange, &txv);
		rig_send(rig, &exchange);
		unsteered_db = rig_logged(rig, "data", 1, LOG_SINR_DB);
		rig_he_data(rig, &exchange, &txv);
		exchange.desc->ppdus[0].steering = TUTTI_FW_STEER_ZF;
		memset(exchange.desc->ppdus[0].csd_mapping_ns, 0, 2 * TUTTI_FW_MAX_ANTENNAS);
		assert_int_equal(rig_acked_users(rig, &exchange), 1);
		assert_true(rig_logged(rig, "data", 1, LOG_SINR_DB) > unsteered_db + 4);
		rig_free(rig);
	}
}

TEST(triggered_reports_are_as_announced_and_steer_an_he_mu_ppdu)
{
	struct rig *rig = rig_new_he("tgn-b", TUTTI_FW_WIDTH_80, &near);
	struct tutti_txvector txv = rig_he_txvector(rig, TUTTI_HE_MU, 3, 0, RIG_AMPDU_LEN);
	struct rig_exchange exchange;

	rig_he_data(rig, &exchange, &txv);
	assert_int_equal(rig_send(rig, &exchange), TUTTI_FW_STATUS_NO_REPORT);
	for (unsigned int i = 0; i < 8; i++) {
		struct tutti_report asked = {
			.nc = 1, .grouping = i & 1 ? NG_4 : NG_16, .codebook = i >> 1 & 1,
			.mu = i >> 2,
		};

		announce(rig, &exchange, 3, &asked);
		poll(rig, &exchange, 3, 2000);
		assert_int_equal(responders(rig, &exchange), 7);
		for (unsigned int n = 1; n <= 3; n++) {
			assert_int_equal(parsed(rig, n).grouping, asked.grouping);
			assert_int_equal(parsed(rig, n).codebook, asked.codebook || i == 4);
			assert_int_equal(parsed(rig, n).mu, asked.mu);
		}
	}
	rig_he_data(rig, &exchange, &txv);
	assert_int_equal(rig_acked_users(rig, &exchange), 7);
	rig_free(rig);
}

/* Every kind of HE PPDU, and every answer. */
TEST(sounding_and_downlink_data_work_on_samples)
{
	struct rig *rig = rig_new_he("tgn-b", TUTTI_FW_WIDTH_40, &near);
	struct tutti_report asked = { .nc = 1, .grouping = NG_4, .codebook = 1, .mu = true };
	struct tutti_txvector txvs[] = {
		rig_he_txvector(rig, TUTTI_HE_SU, 1, TUTTI_RU_WHOLE, RIG_AMPDU_LEN),
		rig_he_txvector(rig, TUTTI_HE_MU, 2, TUTTI_RU_WHOLE, RIG_AMPDU_LEN),
		rig_he_txvector(rig, TUTTI_HE_MU, 4, TUTTI_RU_106, RIG_AMPDU_LEN),
	};
	struct rig_exchange exchange;

	rig->air.waveform = true;
	announce(rig, &exchange, 1, NULL);
	assert_int_equal(responders(rig, &exchange), 1);
	announce(rig, &exchange, 2, &asked);
	poll(rig, &exchange, 2, 1000);
	assert_int_equal(responders(rig, &exchange), 3);
	for (size_t i = 0; i < ARRAY_SIZE(txvs); i++) {
		rig_he_data(rig, &exchange, &txvs[i]);
		assert_int_equal(rig_acked_users(rig, &exchange), BIT(txvs[i].n_users) - 1);
	}
	rig_free(rig);
}

/* Four columns of MU feedback take 7,000 octets at 160 MHz. */
TEST(an_he_report_goes_in_the_segments_that_fit)
{
	struct rig *rig = rig_new_he("tgn-b", TUTTI_FW_WIDTH_160, &(struct site) { 4, 35, 0, NAN });
	struct tutti_report asked = { .nc = 4, .grouping = NG_4, .codebook = 1, .mu = true };
	struct rig_exchange exchange;
	u8 *trigger;

	rig_set_feedback(rig, 3895, 0, 0);
	announce(rig, &exchange, 2, &asked);
	poll(rig, &exchange, 2, 8000);
	assert_int_equal(responders(rig, &exchange), 3);
	assert_int_equal(rig->reports[1].n, 2);

	announce(rig, &exchange, 2, &asked);
	poll(rig, &exchange, 2, 4000);
	assert_int_equal(responders(rig, &exchange), 0);
	assert_int_equal(rig->reports[1].n, 1);

	announce(rig, &exchange, 2, &asked);
	poll(rig, &exchange, 2, 4000);
	trigger = poll(rig, &exchange, 2, 4000);
	trigger[tutti_trigger_length(TUTTI_TRIGGER_BFRP, 1) - 1] = BIT(0);
	assert_int_equal(responders(rig, &exchange), 1);

	announce(rig, &exchange, 2, &asked);
	poll(rig, &exchange, 2, 100);
	assert_int_equal(responders(rig, &exchange), 0);
	assert_int_equal(rig->last[0].head[0], FRAME_QOS_NULL);
	assert_int_equal(exchange.desc->results[1].flags, TUTTI_FW_RESULT_HEARD);
	rig_free(rig);
}

/* Another AID, a later start, an earlier end, and CQI. */
TEST(a_station_does_not_report_what_it_cannot_measure)
{
	static const u32 changes[] = { BIT(9), BIT(11), BIT(20), BIT(26) };
	struct rig *rig = rig_new_he("awgn", TUTTI_FW_WIDTH_80, &near);
	struct tutti_report asked = { .nc = 1, .grouping = NG_4, .mu = true };
	struct rig_exchange exchange;

	for (size_t i = 0; i < ARRAY_SIZE(changes); i++) {
		put_unaligned_le32(tutti_he_sta_info(1, TUTTI_80MHZ, &asked, false) ^ changes[i],
				   announce(rig, &exchange, 2, &asked) + CONTROL_BODY + 1);
		poll(rig, &exchange, 2, 2000);
		assert_int_equal(responders(rig, &exchange), 2);
	}
	rig_free(rig);
}
