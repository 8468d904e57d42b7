// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Copy an exchange out of host memory, check it, and encrypt its frames.
 */
#include "bus/function.h"
#include "radio.h"

#define TIMESTAMP_END	(FRAME_BODY + 8)

struct fetch {
	struct radio *radio;
	struct exchange *exchange;
	unsigned int n_bufs;
	struct tutti_fw_buf bufs[TUTTI_FW_MAX_BUFS];
	/* Frames of one user that wait to be encrypted together. */
	struct cipher *cipher;
	unsigned int n_clear;
	struct mpdu *clear[CIPHER_BATCH];
};

/* The buffer after an MPDU's last, or NULL if the MPDU does not end in time. */
static const struct tutti_fw_buf *measure_mpdu(const struct tutti_fw_buf *buf,
					       const struct tutti_fw_buf *end, u32 *len)
{
	for (*len = 0; buf < end; buf++) {
		*len += le16_to_cpu(buf->len);
		if (!(buf->flags & TUTTI_FW_BUF_MORE))
			return buf + 1;
	}
	return NULL;
}

static bool gather_mpdu(struct fetch *fetch, const struct tutti_fw_buf *buf,
			const struct tutti_fw_buf *end, u8 *data)
{
	for (; buf < end; data += le16_to_cpu(buf++->len))
		if (!function_read(fetch->radio->function, le64_to_cpu(buf->addr), data,
				   le16_to_cpu(buf->len)))
			return false;
	return true;
}

static void encrypt_batch(struct fetch *fetch)
{
	struct cipher_job jobs[CIPHER_BATCH];
	struct mpdu **clear = fetch->clear;

	if (!fetch->n_clear)
		return;
	for (unsigned int i = 0; i < fetch->n_clear; i++)
		jobs[i] = (struct cipher_job) {
			.in = clear[i]->data, .out = clear[i]->data, .len = clear[i]->len,
		};
	cipher_run(fetch->cipher, true, jobs, fetch->n_clear);
	for (unsigned int i = 0; i < fetch->n_clear; i++)
		clear[i]->omitted = !jobs[i].done;
	fetch->n_clear = 0;
}

static void protect(struct fetch *fetch, const struct ppdu_user *user,
		    const struct tutti_fw_buf *buf, struct mpdu *mpdu)
{
	struct cipher *cipher = radio_cipher_for(fetch->radio, user->peer, buf);

	mpdu->omitted = true;
	if (!cipher)
		return;

	fetch->cipher = cipher;
	fetch->clear[fetch->n_clear++] = mpdu;
	if (fetch->n_clear == CIPHER_BATCH)
		encrypt_batch(fetch);
}

static bool fetch_mpdus(struct fetch *fetch, struct ppdu_user *user,
			const struct tutti_fw_buf *buf, const struct tutti_fw_buf *end)
{
	unsigned int pad_delimiters = 0;

	fetch->n_clear = 0;
	while (buf < end) {
		u32 len;
		const struct tutti_fw_buf *next = measure_mpdu(buf, end, &len);
		struct mpdu *mpdu;

		if (!next || len < ACK_LEN || (buf->flags & TUTTI_FW_BUF_HEADLESS) ||
		    len + buf->mic_len + FCS_LEN > TUTTI_FW_MAX_MPDU_LEN ||
		    user->n_mpdus == (user->aggregate ? TUTTI_FW_MAX_MPDUS : 1))
			return false;

		mpdu = ppdu_add_mpdu(user, len + buf->mic_len, pad_delimiters);
		if (!gather_mpdu(fetch, buf, next, mpdu->data) ||
		    len < frame_header_len(mpdu->data))
			return false;
		if (buf->key_serial)
			protect(fetch, user, buf, mpdu);
		if ((buf->flags & TUTTI_FW_BUF_TIMESTAMP) && len >= TIMESTAMP_END)
			fetch->exchange->timestamped = mpdu;

		pad_delimiters = buf->pad_delimiters;
		buf = next;
	}
	encrypt_batch(fetch);
	return true;
}

static bool fetch_user(struct fetch *fetch, const struct tutti_fw_ppdu *desc, struct ppdu *ppdu)
{
	const struct tutti_fw_user *from = &desc->users[ppdu->n_users];
	unsigned int first = le16_to_cpu(from->first_buf), n_bufs = le16_to_cpu(from->n_bufs);
	struct ppdu_user *user = descriptor_add_user(fetch->radio, desc, ppdu);

	return user && first + n_bufs <= fetch->n_bufs &&
	       fetch_mpdus(fetch, user, fetch->bufs + first, fetch->bufs + first + n_bufs);
}

static u8 fetch_ppdu(struct fetch *fetch, const struct tutti_fw_ppdu *desc, struct step *step)
{
	u8 status = descriptor_begin(fetch->radio, desc, &step->ppdu);

	if (status != TUTTI_FW_STATUS_OK)
		return status;
	if (desc->format == TUTTI_FW_FORMAT_CIRCUITS &&
	    !fetch_slot(fetch->radio, desc, fetch->bufs, fetch->n_bufs, &step->ppdu))
		return TUTTI_FW_STATUS_INVALID;
	for (unsigned int u = 0; u < desc->n_users; u++)
		if (!fetch_user(fetch, desc, &step->ppdu))
			return TUTTI_FW_STATUS_INVALID;
	return descriptor_finish(desc, fetch->exchange, step) ? status : TUTTI_FW_STATUS_INVALID;
}

static u8 fetch_exchange(struct radio *radio, struct exchange *exchange)
{
	static struct fetch fetch;
	const struct tutti_fw_tx *entry = &exchange->entry;
	struct tutti_fw_ppdu descs[TUTTI_FW_MAX_PPDUS];
	u64 addr = le64_to_cpu(entry->addr);
	u8 status = TUTTI_FW_STATUS_OK;

	fetch.radio = radio;
	fetch.exchange = exchange;
	fetch.n_bufs = le16_to_cpu(entry->n_bufs);
	if (entry->queue >= TUTTI_FW_QUEUES || !entry->n_ppdus ||
	    entry->n_ppdus > TUTTI_FW_MAX_PPDUS || fetch.n_bufs > TUTTI_FW_MAX_BUFS ||
	    radio->edca.queues[entry->queue].depth == TUTTI_FW_QUEUE_DEPTH)
		return TUTTI_FW_STATUS_INVALID;
	if (!radio->node.enabled)
		return TUTTI_FW_STATUS_FLUSHED;

	if (!function_read(radio->function, addr + offsetof(struct tutti_fw_exchange, ppdus),
			   descs, entry->n_ppdus * sizeof(descs[0])) ||
	    !function_read(radio->function, addr + offsetof(struct tutti_fw_exchange, bufs),
			   fetch.bufs, fetch.n_bufs * sizeof(fetch.bufs[0])))
		return TUTTI_FW_STATUS_INVALID;

	for (unsigned int i = 0; i < entry->n_ppdus && status == TUTTI_FW_STATUS_OK; i++)
		status = fetch_ppdu(&fetch, &descs[i], &exchange->steps[i]);
	return status;
}

void radio_submit(struct radio *radio, const struct tutti_fw_tx *entry)
{
	struct exchange *exchange = zalloc(sizeof(*exchange));
	u8 status;

	exchange->entry = *entry;
	status = fetch_exchange(radio, exchange);
	if (status == TUTTI_FW_STATUS_OK)
		edca_enqueue(radio, exchange);
	else
		exchange_complete(radio, exchange, status, clock_now());
}
