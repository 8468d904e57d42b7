// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Hand a received frame to the host: describe its PPDU, and decrypt it.
 */
#include "arrival.h"
#include "bus/function.h"

static s8 to_dbm(double snr_db)
{
	return clamp(lround(AIR_NOISE_DBM + snr_db), INT8_MIN, 0);
}

struct tutti_fw_signal arrival_signal(const struct arrival *arrival)
{
	return (struct tutti_fw_signal) {
		.rssi_dbm = to_dbm(arrival->rx.snr_db),
		.snr_qdb = cpu_to_le16(lround(4 * arrival->rx.snr_db)),
	};
}

/* Begin with a user's frames. */
void arrival_describe(struct arrival *arrival)
{
	const struct reception *rx = &arrival->rx;
	const struct burst *burst = rx->burst;
	struct radio *radio = arrival->radio;

	arrival->n_opened = 0;
	arrival->info = (struct tutti_fw_rx_info) {
		.tsf_us = cpu_to_le64(radio_tsf_us(radio, burst->start)),
		.sig_a = cpu_to_le64(burst->ppdu->sig_a),
		.flags = cpu_to_le16((rx->user->aggregate ? TUTTI_FW_RX_AMPDU : 0) |
				     (rx->header.beamformed ? TUTTI_FW_RX_BEAMFORMED : 0)),
		.freq_mhz = cpu_to_le16(radio->node.band.primary_mhz),
		.airtime_us = cpu_to_le16(ppdu_duration_us(burst->ppdu)),
		.ppdu_id = cpu_to_le16(radio->ppdus_received),
		.radio = radio->index,
		.format = rx->mode.format,
		.width = rx->mode.width,
		.gi = rx->mode.sgi ? TUTTI_FW_GI_400 : rx->mode.gi,
		.nss = rx->mode.nss,
		.mcs = rx->mode.mcs,
		.coding = rx->mode.ldpc ? TUTTI_FW_CODING_LDPC : TUTTI_FW_CODING_BCC,
		.ru = mode_is_he(&rx->mode) ? radio_turn_ru(radio, rx->mode.width, rx->mode.ru) : 0,
		.l_sig = cpu_to_le16(ppdu_rate_and_length(burst->ppdu)),
		.signal = arrival_signal(arrival),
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
bool arrival_deliver(struct arrival *arrival, const struct mpdu *mpdu, struct peer *peer)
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
