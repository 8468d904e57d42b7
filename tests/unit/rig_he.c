// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The rig's HE BSS, and its exchanges.
 */
#include "drivers/tutti/sig/csd.h"
#include "rig.h"

#define HE_MCS		4
#define BLOCK_ACK_ROOM	60
#define RESERVED_US	2000

void rig_set_color(struct rig *rig, unsigned int radio, u8 color)
{
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_VIF, .radio = radio };

	cmd.vif = (struct tutti_fw_cmd_vif) {
		.type = radio ? TUTTI_FW_VIF_STATION : TUTTI_FW_VIF_AP, .aid = radio,
		.bss_color = color,
	};
	rig_address(cmd.vif.addr, radio);
	rig_address(cmd.vif.bssid, 0);
	assert_int_equal(rig_command(rig, cmd), 0);
}

void rig_set_triggered(struct rig *rig, unsigned int station, bool enabled, bool extended)
{
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_TRIGGERED, .radio = station };
	unsigned int antennas = rig->air.nodes[station]->antennas;

	cmd.triggered.enabled = enabled;
	cmd.triggered.extended = extended;
	for (unsigned int a = 0; a < antennas; a++) {
		cmd.triggered.csd_antenna_ns[a] = tutti_csd_antenna_ns(antennas, a);
		cmd.triggered.csd_narrow_ns[a] = tutti_csd_ofdma_ns(a);
	}
	for (unsigned int table = 0; table < TUTTI_FW_TRIGGER_TABLES; table++)
		for (unsigned int s = 0; s < TUTTI_FW_MAX_STREAMS; s++)
			cmd.triggered.csd_stream_ns[table][s] = tutti_csd_trigger_ns(table, s);
	assert_int_equal(rig_command(rig, cmd), 0);
}

/* For TID 0, at its recipient. */
void rig_set_session(struct rig *rig, unsigned int radio, unsigned int peer, u16 ssn, u16 size)
{
	struct tutti_fw_cmd cmd = {
		.id = TUTTI_FW_CMD_BA, .radio = radio,
		.ba = { .peer = peer, .ssn = ssn, .size = size },
	};

	assert_int_equal(rig_command(rig, cmd), 0);
}

/* With four antennas at the AP. */
struct rig *rig_new_he(const char *model, unsigned int width, const struct site *stations)
{
	struct rig *rig = rig_new_ap(model, 4, width, stations, 1);

	rig_set_color(rig, 0, RIG_COLOR);
	for (unsigned int n = 1; n <= RIG_STATIONS; n++) {
		rig_set_color(rig, n, RIG_COLOR);
		rig_set_triggered(rig, n, true, false);
	}
	return rig;
}

static bool primary_is_upper(const struct rig *rig)
{
	const struct band *band = &rig->air.nodes[0]->band;

	return band->width == TUTTI_FW_WIDTH_160 && band->primary_mhz > band->center_mhz;
}

static void describe_user(struct rig *rig, struct tutti_fw_ppdu *ppdu,
			  const struct tutti_txvector *txv, unsigned int u)
{
	const struct tutti_tx_user *from = &txv->users[u];
	u8 ru = txv->he.kind == TUTTI_HE_SU ? tutti_ru_whole(from->rate.width) : from->ru;
	struct tutti_fw_user *user = &ppdu->users[u];

	user->ru = primary_is_upper(rig) ? tutti_ru_flip(ru) : ru;
	user->first_stream = from->first_stream;
	if (txv->he.kind == TUTTI_HE_TB)
		user->peer = from->sta_id;
	else if (u && user[-1].ru == user->ru)
		user->first_stream = user[-1].first_stream + user[-1].nsts;
}

void rig_describe_he(struct rig *rig, struct tutti_fw_ppdu *ppdu, const struct tutti_txvector *txv,
		     const struct tutti_sig *sig)
{
	static const u8 gis[] = { TUTTI_FW_GI_800, TUTTI_FW_GI_1600, TUTTI_FW_GI_3200 };
	bool extra = txv->he.kind == TUTTI_HE_TB && sig->timing.ldpc_extra_symbol;

	ppdu->format = TUTTI_FW_FORMAT_HE_SU + txv->he.kind;
	ppdu->gi = gis[txv->users[0].rate.he_gi];
	ppdu->flags = (txv->he.beam_change ? TUTTI_FW_PPDU_BEAM_CHANGE : 0) |
		      (extra ? TUTTI_FW_PPDU_LDPC_EXTRA : 0);
	ppdu->he_ltf_size = txv->he.ltf_size;
	ppdu->he_n_ltf = sig->timing.n_ltf;
	ppdu->he_pre_fec_factor = sig->timing.pre_fec_factor;
	ppdu->he_pe_us = sig->timing.pe_us;
	ppdu->he_sig_b_mcs = txv->he.sig_b_mcs;
	ppdu->he_sig_b_n_sym = sig->timing.sig_b_n_sym;
	memcpy(ppdu->he_sig_b_bits, sig->he_sig_b_bits, sizeof(ppdu->he_sig_b_bits));
	memcpy(ppdu->he_sig_b, sig->he_sig_b, sizeof(ppdu->he_sig_b));
	if (txv->users[0].length)
		memcpy(ppdu->csd_mapping_ns, ppdu->csd_antenna_ns, sizeof(ppdu->csd_mapping_ns));
	for (unsigned int u = 0; u < txv->n_users; u++)
		describe_user(rig, ppdu, txv, u);
}

/* One stream for each of the first stations: side by side in units of a size, or all in one. */
struct tutti_txvector rig_he_txvector(struct rig *rig, enum tutti_he_kind kind,
				      unsigned int n_users, enum tutti_ru_size size, u32 length)
{
	unsigned int width = rig->air.snr_width;
	struct tutti_txvector txv = {
		.he = {
			.kind = kind, .beam_change = true, .bss_color = RIG_COLOR, .ltf_size = 2,
			.txop_us = TUTTI_TXOP_UNSPECIFIED,
		},
		.n_users = n_users,
	};

	for (unsigned int u = 0; u < n_users; u++)
		txv.users[u] = (struct tutti_tx_user) {
			.rate = {
				.format = TUTTI_HE, .width = width, .nss = 1, .mcs = HE_MCS,
				.ldpc = true, .he_gi = TUTTI_HE_GI_1600, .ru_size = size,
			},
			.ru = size ? tutti_ru_nth(width, size, u) : tutti_ru_whole(width),
			.first_stream = kind == TUTTI_HE_TB && !size ? u : 0,
			.sta_id = u + 1,
			.length = length,
		};
	return txv;
}

/* To everybody, for full power. */
struct tutti_trigger rig_trigger(enum tutti_trigger_type type)
{
	struct tutti_trigger trigger = {
		.type = type, .duration_us = RESERVED_US, .ap_power_dbm = AIR_FULL_POWER_DBM,
		.ra = (const u8 *)"\xff\xff\xff\xff\xff\xff",
	};

	for (unsigned int u = 0; u < TUTTI_MAX_USERS; u++)
		trigger.users[u].target_dbm = TUTTI_FULL_POWER;
	return trigger;
}

/* The Trigger frame, which is returned, and the PPDU that is expected after it. */
u8 *rig_add_trigger(struct rig *rig, struct rig_exchange *exchange, struct tutti_trigger trigger,
		    const struct tutti_txvector *tb)
{
	static const u8 responses[] = {
		[TUTTI_TRIGGER_BASIC] = TUTTI_FW_RESP_DATA,
		[TUTTI_TRIGGER_BFRP] = TUTTI_FW_RESP_REPORT,
		[TUTTI_TRIGGER_MU_BAR] = TUTTI_FW_RESP_BLOCK_ACK,
		[TUTTI_TRIGGER_BSRP] = TUTTI_FW_RESP_DATA,
	};
	u8 *frame = rig_add_legacy(rig, exchange, FRAME_TRIGGER, 1,
				   tutti_trigger_length(trigger.type, tb->n_users), 0);
	struct tutti_timing timing;

	exchange->desc->ppdus[exchange->entry.n_ppdus - 1].width = tb->users[0].rate.width;
	trigger.ap_power_dbm -= 3 * tb->users[0].rate.width;
	trigger.ta = rig->air.nodes[0]->addr;
	trigger.flip_ru = primary_is_upper(rig);
	tutti_ppdu_timing(tb, &timing);
	tutti_trigger_write(frame, &trigger, tb, &timing);
	rig_add_ppdu(rig, exchange, tb)->response = responses[trigger.type];
	return frame;
}

/* RIG_MPDUS frames for each user. An MU PPDU has an MU-BAR after it, which is returned. */
u8 *rig_he_data(struct rig *rig, struct rig_exchange *exchange, const struct tutti_txvector *txv)
{
	struct tutti_txvector tb = rig_he_txvector(rig, TUTTI_HE_TB, txv->n_users, TUTTI_RU_52,
						   BLOCK_ACK_ROOM);
	struct tutti_trigger trigger = rig_trigger(TUTTI_TRIGGER_MU_BAR);
	bool mu = txv->he.kind == TUTTI_HE_MU;
	struct rig_ampdu ampdu = { RIG_MPDUS, RIG_DATA_LEN, rig->seq, mu ? QOS_ACK_POLICY : 0 };
	struct tutti_fw_ppdu *ppdu;

	rig_begin(rig, exchange, 0);
	ppdu = rig_add_ppdu(rig, exchange, txv);
	ppdu->response = mu ? TUTTI_FW_RESP_NONE : TUTTI_FW_RESP_BLOCK_ACK;
	if (mu && txv->users[0].ru == txv->users[1].ru) {
		ppdu->steering = TUTTI_FW_STEER_ZF;
		memset(ppdu->csd_mapping_ns, 0, sizeof(ppdu->csd_mapping_ns));
	}
	for (unsigned int u = 0; u < txv->n_users; u++) {
		rig_add_ampdu(rig, exchange, &ppdu->users[u], u + 1, &ampdu);
		trigger.users[u].ssn = rig->seq;
	}
	rig->seq = (rig->seq + RIG_MPDUS) & SEQ_MASK;
	return mu ? rig_add_trigger(rig, exchange, trigger, &tb) : NULL;
}

/* A station's A-MPDU, which a Trigger frame may take. Returns its first frame. */
u8 *rig_he_uplink(struct rig *rig, struct rig_exchange *exchange, unsigned int station,
		  const struct rig_ampdu *ampdu)
{
	u32 length = ampdu->n * (DELIMITER_LEN + ampdu->len + FCS_LEN);
	struct tutti_txvector txv = rig_he_txvector(rig, TUTTI_HE_SU, 1, TUTTI_RU_WHOLE, length);
	struct tutti_fw_ppdu *ppdu;

	txv.he.uplink = true;
	rig_begin(rig, exchange, station);
	ppdu = rig_add_ppdu(rig, exchange, &txv);
	ppdu->flags |= TUTTI_FW_PPDU_ON_TRIGGER;
	ppdu->response = TUTTI_FW_RESP_BLOCK_ACK;
	return rig_add_ampdu(rig, exchange, ppdu->users, 0, ampdu);
}

/* Give a station's queue a backoff of nine minutes, so that its exchanges wait for a Trigger. */
void rig_hold(struct rig *rig, unsigned int station, unsigned int queue)
{
	struct queue *held = &rig->function.radios[station]->edca.queues[queue];

	held->backoff = 60000000;
	held->rested = false;
}
