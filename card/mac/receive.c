// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a radio does with a PPDU: filter, deliver to the host, and answer.
 */
#include "blockack.h"
#include "bus/function.h"
#include "radio.h"

/* One PPDU on its way through the MAC. */
struct arrival {
	struct radio *radio;
	struct reception rx;
	struct tutti_fw_rx_info info;
	const struct mpdu *wants_block_ack;
	/* The MPDUs from this one on have been decrypted together. */
	const struct mpdu *first_opened;
	unsigned int n_opened;
	struct cipher_job opened[CIPHER_BATCH];
};

static bool monitoring(const struct radio *radio)
{
	return radio->filter & TUTTI_FW_FILTER_MONITOR;
}

/* Whether decoding could end in anything but a NAV. This only saves time. */
static bool of_interest(struct radio *radio, const struct ppdu *ppdu)
{
	if (monitoring(radio))
		return true;
	if (ppdu_is_ndp(ppdu))
		return radio->beamformee.vif;

	for (unsigned int u = 0; u < ppdu->n_users; u++) {
		const u8 *frame = ppdu->users[u].mpdus[0].data;

		if (frame_is_group(frame) || radio_find_vif(radio, frame + FRAME_RA))
			return true;
	}
	return false;
}

static bool partial_aid_fits(const struct vif *vif, const struct header *header)
{
	unsigned int hash = (vif->bssid[5] ^ vif->bssid[5] >> 4) & 0xf;

	if (vif->type == TUTTI_FW_VIF_AP)
		return header->group_id == GROUP_TO_AP &&
		       header->partial_aid == partial_bssid(vif->addr);
	return vif->type == TUTTI_FW_VIF_STATION && header->group_id == GROUP_FROM_AP &&
	       (!header->partial_aid || !vif->aid ||
		header->partial_aid == (vif->aid + (hash << 5)) % 512);
}

/* The radio's position in a PPDU, by the header alone; -1 if it has none. */
static int position_in(const struct radio *radio, const struct header *header)
{
	unsigned int group = header->group_id;

	if (header->mu) {
		if (!(radio->groups.membership[group / 8] & BIT(group % 8)))
			return -1;
		return radio->groups.position[group / 4] >> 2 * (group % 4) & 3;
	}
	if (header->mode.format != TUTTI_FW_FORMAT_VHT || monitoring(radio))
		return 0;
	for (int i = 0; i < TUTTI_FW_MAX_VIFS; i++)
		if (partial_aid_fits(&radio->vifs[i], header))
			return 0;
	return -1;
}

static s8 to_dbm(double snr_db)
{
	return clamp(lround(AIR_NOISE_DBM + snr_db), INT8_MIN, 0);
}

static void describe(struct arrival *arrival)
{
	const struct reception *rx = &arrival->rx;
	const struct burst *burst = rx->burst;
	struct radio *radio = arrival->radio;

	arrival->info = (struct tutti_fw_rx_info) {
		.tsf_us = cpu_to_le64(radio_tsf_us(radio, burst->start)),
		.sig_a = cpu_to_le64(burst->ppdu->sig_a),
		.flags = cpu_to_le16((rx->user->aggregate ? TUTTI_FW_RX_AMPDU : 0) |
				     (rx->header.beamformed ? TUTTI_FW_RX_BEAMFORMED : 0)),
		.freq_mhz = cpu_to_le16(radio->node.band.primary_mhz),
		.airtime_us = cpu_to_le16((burst->end - burst->start) / NSEC_PER_USEC),
		.ppdu_id = cpu_to_le16(++radio->ppdus_received),
		.radio = radio->index,
		.format = rx->mode.format,
		.width = rx->mode.width,
		.gi = rx->mode.sgi ? TUTTI_FW_GI_400 : TUTTI_FW_GI_800,
		.nss = rx->mode.nss,
		.mcs = rx->mode.mcs,
		.coding = rx->mode.ldpc ? TUTTI_FW_CODING_LDPC : TUTTI_FW_CODING_BCC,
		.l_sig = cpu_to_le16(ppdu_rate_and_length(burst->ppdu)),
		.signal.rssi_dbm = to_dbm(rx->snr_db),
		.signal.snr_qdb = cpu_to_le16(lround(4 * rx->snr_db)),
	};
	for (unsigned int a = 0; a < radio->node.antennas; a++)
		arrival->info.chain_dbm[a] = to_dbm(rx->chain_snr_db[a]);
}

/* Decrypt an MPDU, with as many of those after it as have the same two addresses. */
static void open_batch(struct arrival *arrival, const struct mpdu *first, struct cipher *cipher)
{
	static u8 plain[CIPHER_BATCH][TUTTI_FW_MAX_MPDU_LEN];
	const struct ppdu_user *user = arrival->rx.user;
	const struct mpdu *mpdu = first;
	unsigned int n = 0;

	for (; n < CIPHER_BATCH && mpdu < user->mpdus + user->n_mpdus; n++, mpdu++) {
		if (!frame_has_ta(mpdu->data) ||
		    memcmp(mpdu->data + FRAME_RA, first->data + FRAME_RA, 2 * ADDR_LEN))
			break;
		arrival->opened[n] = (struct cipher_job) { mpdu->data, plain[n], mpdu->len, false };
	}
	cipher_run(cipher, false, arrival->opened, n);
	arrival->first_opened = first;
	arrival->n_opened = n;
}

/* NULL unless the key opens it. MPDUs must be asked for in their order. */
static const u8 *decrypt(struct arrival *arrival, const struct mpdu *mpdu, struct cipher *cipher)
{
	const struct cipher_job *job;

	if (!arrival->n_opened || mpdu >= arrival->first_opened + arrival->n_opened)
		open_batch(arrival, mpdu, cipher);
	job = &arrival->opened[mpdu - arrival->first_opened];
	return job->done ? job->out : NULL;
}

/* A frame that the peer's key does not open goes up as it is. */
static bool deliver(struct arrival *arrival, const struct mpdu *mpdu, struct peer *peer)
{
	const u8 *plain = peer && peer->key_serial ? decrypt(arrival, mpdu, &peer->cipher) : NULL;
	struct tutti_fw_rx_info info = arrival->info;
	const u8 *data = mpdu->data;
	size_t len = mpdu->len;

	if (plain) {
		info.flags |= cpu_to_le16(TUTTI_FW_RX_DECRYPTED);
		data = plain;
		len -= peer->cipher.mic_len;
	}
	if (!function_receive(arrival->radio->function, &info, data, len))
		return false;
	arrival->info.airtime_us = 0;
	return true;
}

static void block_ack(struct arrival *arrival, const u8 *request, unsigned int tid)
{
	struct radio *radio = arrival->radio;
	struct vif *vif = radio_find_vif(radio, request + FRAME_RA);
	struct scoreboard *board = scoreboard_of(radio_find_peer(radio, vif, request + FRAME_TA),
						 tid);
	u8 body[BA_MAX_PART_LEN];

	if (board)
		reply_control(radio, vif, &arrival->rx.mode, request, FRAME_BA, body,
			      blockack_write(board, tid, body));
}

static void take_bar(struct arrival *arrival, const struct mpdu *mpdu, struct peer *peer)
{
	const u8 *body = mpdu->data + CONTROL_BODY;
	struct scoreboard *board;

	if (mpdu->len < CONTROL_BODY + BAR_BODY_LEN)
		return;
	board = scoreboard_of(peer, bar_tid(body));
	if (!board)
		return;
	scoreboard_move(board, bar_ssn(body));
	block_ack(arrival, mpdu->data, bar_tid(body));
}

static void take_control(struct arrival *arrival, const struct mpdu *mpdu, const struct vif *vif,
			 struct peer *peer)
{
	struct radio *radio = arrival->radio;
	const u8 *frame = mpdu->data;
	bool delivered = false;

	if (frame[0] == FRAME_BAR || frame[0] == FRAME_PS_POLL || monitoring(radio))
		delivered = deliver(arrival, mpdu, NULL);

	if (frame[0] == FRAME_BAR && delivered)
		take_bar(arrival, mpdu, peer);
	else if (frame[0] == FRAME_PS_POLL && delivered)
		reply_control(radio, vif, &arrival->rx.mode, frame, FRAME_ACK, NULL, 0);
	else if (frame[0] == FRAME_RTS && nav_allows_cts(radio, frame))
		reply_control(radio, vif, &arrival->rx.mode, frame, FRAME_CTS, NULL, 0);
	else if (frame[0] == FRAME_NDPA)
		beamformee_announcement(radio, mpdu);
	else if (frame[0] == FRAME_REPORT_POLL)
		beamformee_poll(radio, mpdu);
}

static void take_unicast(struct arrival *arrival, const struct mpdu *mpdu, const struct vif *vif,
			 struct peer *peer)
{
	const u8 *frame = mpdu->data;
	u8 qos = frame_is_qos(frame) ? frame[frame_qos_offset(frame)] : 0;
	struct scoreboard *board = scoreboard_of(peer, qos & QOS_TID);

	if (!deliver(arrival, mpdu, peer))
		return;
	doze_received(arrival->radio, mpdu);
	if (board && frame_is_qos(frame) && !(frame[0] & FRAME_NO_DATA))
		scoreboard_mark(board, frame_seq(frame));

	if ((qos & QOS_ACK_POLICY) || frame[0] == FRAME_ACTION_NO_ACK)
		return;
	if (!arrival->rx.user->aggregate)
		reply_control(arrival->radio, vif, &arrival->rx.mode, frame, FRAME_ACK, NULL, 0);
	else if (frame_is_qos(frame))
		arrival->wants_block_ack = mpdu;
}

static void take_group(struct arrival *arrival, const struct mpdu *mpdu)
{
	struct radio *radio = arrival->radio;
	const u8 *frame = mpdu->data;
	bool own_bss = frame_has_ta(frame) && radio_find_bss(radio, frame + FRAME_TA);
	bool wanted = frame_type(frame) == FRAME_TYPE_MGMT || own_bss;

	if (frame[0] == FRAME_NDPA) {
		beamformee_announcement(radio, mpdu);
		wanted = false;
	} else if (frame[0] == FRAME_BEACON && !own_bss) {
		wanted = radio->filter & TUTTI_FW_FILTER_ALL_BEACONS;
	} else if (frame[0] == FRAME_BEACON && mpdu->len >= FRAME_BODY + 8) {
		radio->tsf_offset_us = get_unaligned_le64(frame + FRAME_BODY) -
				       arrival->rx.burst->start / NSEC_PER_USEC -
				       ppdu_preamble_us(arrival->rx.burst->ppdu);
	}
	if (own_bss)
		doze_received(radio, mpdu);
	nav_update(radio, frame);
	if (wanted || monitoring(radio))
		deliver(arrival, mpdu, NULL);
}

static void take_mpdu(struct arrival *arrival, const struct mpdu *mpdu)
{
	struct radio *radio = arrival->radio;
	const u8 *frame = mpdu->data;
	const struct vif *vif = radio_find_vif(radio, frame + FRAME_RA);
	struct peer *peer;

	if (frame_is_group(frame)) {
		take_group(arrival, mpdu);
		return;
	}
	if (!vif) {
		nav_update(radio, frame);
		if (monitoring(radio))
			deliver(arrival, mpdu, NULL);
		return;
	}

	arrival->rx.sent->received++;
	peer = frame_has_ta(frame) ? radio_find_peer(radio, vif, frame + FRAME_TA) : NULL;
	if (frame_type(frame) == FRAME_TYPE_CONTROL)
		take_control(arrival, mpdu, vif, peer);
	else
		take_unicast(arrival, mpdu, vif, peer);
	initiator_offer(radio, mpdu, &arrival->info.signal);
}

/* Returns whether any frame could be read. */
static bool take_ppdu(struct arrival *arrival)
{
	struct reception *rx = &arrival->rx;
	const struct reception_ops *ops = reception_ops(rx);
	struct radio *radio = arrival->radio;
	bool any = false;
	int position;

	if (!ops->header(rx))
		return false;
	if (!rx->header.n_sym && ppdu_is_ndp(rx->burst->ppdu)) {
		beamformee_ndp(radio, rx);
		return true;
	}
	position = position_in(radio, &rx->header);
	if (position < 0 || ppdu_is_ndp(rx->burst->ppdu) || !ops->data(rx, position))
		return false;

	if (radio_find_vif(radio, rx->sent->mpdus[0].data + FRAME_RA))
		rx->sent->sinr_db = rx->sinr_db;
	describe(arrival);
	for (unsigned int i = 0; i < rx->user->n_mpdus; i++) {
		if (rx->decoded[i])
			take_mpdu(arrival, &rx->user->mpdus[i]);
		any |= rx->decoded[i];
	}

	if (arrival->wants_block_ack) {
		const u8 *frame = arrival->wants_block_ack->data;

		block_ack(arrival, frame, frame_tid(frame));
	}
	return any;
}

void radio_receive(struct radio *radio, const struct burst *burst)
{
	if (!doze_hears(radio, burst))
		return;
	if (of_interest(radio, burst->ppdu)) {
		struct arrival arrival = {
			.radio = radio, .rx.burst = burst, .rx.node = &radio->node,
		};

		radio->survey.rx_ns += burst->end - burst->start;
		radio->edca.garbled = !take_ppdu(&arrival);
		if (reception_ops(&arrival.rx)->finish)
			reception_ops(&arrival.rx)->finish(&arrival.rx);
		return;
	}

	radio->edca.garbled = !link_overhear(burst, &radio->node);
	if (!radio->edca.garbled)
		nav_update(radio, burst->ppdu->users[0].mpdus[0].data);
}
