// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Copy a slot's circuits out of host memory, check them, and encrypt their frames.
 */
#include "bus/function.h"
#include "radio.h"

/* The rest of a circuit's octets, before its CRC. */
struct room {
	u8 *at;
	size_t len;
};

static u8 *claim(struct room *room, size_t len)
{
	if (len > room->len)
		return NULL;
	room->at += len;
	room->len -= len;
	return room->at - len;
}

static bool encrypt(struct radio *radio, const struct tutti_fw_buf *buf, struct mpdu *mpdu)
{
	struct cipher_job job = { .in = mpdu->data, .out = mpdu->data, .len = mpdu->len };
	struct cipher *cipher = radio_cipher_for(radio, buf->peer, buf);

	if (cipher)
		cipher_run(cipher, true, &job, 1);
	return job.done;
}

/* The PPDU keeps the whole MPDU, for the capture. */
static bool fetch_headless(struct radio *radio, const struct tutti_fw_buf *buf,
			   struct ppdu_user *user, struct room *room)
{
	u32 len = le16_to_cpu(buf->len), header;
	struct mpdu *mpdu;
	u8 *body;

	if (len < FRAME_BODY || len + buf->mic_len + FCS_LEN > TUTTI_FW_MAX_MPDU_LEN)
		return false;
	mpdu = ppdu_add_mpdu(user, len + buf->mic_len, 0);
	if (!function_read(radio->function, le64_to_cpu(buf->addr), mpdu->data, len))
		return false;
	header = frame_header_len(mpdu->data);
	body = frame_is_qos(mpdu->data) && len >= header ? claim(room, mpdu->len - header) : NULL;
	if (!body)
		return false;

	mpdu->omitted = buf->key_serial && !encrypt(radio, buf, mpdu);
	if (!mpdu->omitted)
		memcpy(body, mpdu->data + header, mpdu->len - header);
	return true;
}

/* Octets that were meant to be encrypted must not go out as they are. */
static bool fetch_plain(struct radio *radio, const struct tutti_fw_buf *buf, struct room *room)
{
	size_t len = le16_to_cpu(buf->len);
	u8 *octets = claim(room, len);

	return octets && !buf->flags && !buf->key_serial && !buf->mic_len &&
	       function_read(radio->function, le64_to_cpu(buf->addr), octets, len);
}

static bool fetch_circuit(struct radio *radio, const struct tutti_fw_circuit *from,
			  const struct tutti_fw_buf *buf, struct ppdu *ppdu)
{
	struct span span = { le16_to_cpu(from->first_unit), le16_to_cpu(from->n_units), from->mcs };
	struct circuit *circuit = slot_add_circuit(ppdu->slot, &span, from->gain_qdb / 4.0);
	struct ppdu_user *user = ppdu->users;
	unsigned int first_mpdu = user->n_mpdus;
	struct room room;

	if (!circuit)
		return false;
	room = (struct room) { circuit->octets, span_octets(&span) - CIRCUIT_CRC_LEN };
	for (unsigned int i = 0; i < le16_to_cpu(from->n_bufs); i++, buf++)
		if (buf->flags == TUTTI_FW_BUF_HEADLESS ? !fetch_headless(radio, buf, user, &room) :
							  !fetch_plain(radio, buf, &room))
			return false;
	circuit->n_mpdus = user->n_mpdus - first_mpdu;
	if (circuit->n_mpdus)
		circuit->to = user->mpdus[first_mpdu].data + FRAME_RA;
	return !from->copy_addr ||
	       function_write(radio->function, le64_to_cpu(from->copy_addr), circuit->octets,
			      span_octets(&span) - CIRCUIT_CRC_LEN);
}

/* After descriptor_begin(), with all the exchange's buffers. False if it is not valid. */
bool fetch_slot(struct radio *radio, const struct tutti_fw_ppdu *desc,
		const struct tutti_fw_buf *bufs, unsigned int n_bufs, struct ppdu *ppdu)
{
	struct slot_shape shape = {
		.n_sym = le16_to_cpu(desc->n_sym), .cover = desc->cover, .hopping = desc->hopping,
		.number = desc->slot_number,
	};
	struct tutti_fw_circuit circuits[TUTTI_FW_MAX_CIRCUITS];
	unsigned int used = 0;

	if (desc->n_circuits && !function_read(radio->function, le64_to_cpu(desc->circuits_addr),
					       circuits, desc->n_circuits * sizeof(*circuits)))
		return false;
	for (unsigned int c = 0; c < desc->n_circuits; c++) {
		unsigned int own = le16_to_cpu(circuits[c].n_bufs);

		if (le16_to_cpu(circuits[c].first_buf) + own > n_bufs)
			return false;
		used += own;
	}

	ppdu_begin_slot(ppdu, desc->width, desc->gi == TUTTI_FW_GI_400, shape, used);
	for (unsigned int c = 0; c < desc->n_circuits; c++)
		if (!fetch_circuit(radio, &circuits[c], bufs + le16_to_cpu(circuits[c].first_buf),
				   ppdu))
			return false;
	slot_seal(ppdu->slot);
	return true;
}
