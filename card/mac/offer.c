// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A station's waiting exchanges, as a Trigger frame sees them: their frames, or their sizes.
 */
#include "blockack.h"

#define QOS_NULL_LEN	(FRAME_BODY + 2)

/* The frames that an exchange offers to a vif's AP, or NULL. */
static const struct ppdu_user *offered(const struct exchange *exchange, const struct vif *vif)
{
	const struct step *step = exchange->on_trigger;
	const struct ppdu_user *user = step ? step->ppdu.users : NULL;

	return user && addr_equal(user->mpdus[0].data + FRAME_RA, vif->bssid) &&
	       addr_equal(user->mpdus[0].data + FRAME_TA, vif->addr) ? user : NULL;
}

static struct exchange *first_offer(const struct queue *queue, const struct vif *vif)
{
	struct exchange *exchange = STAILQ_FIRST(&queue->exchanges);

	while (exchange && !offered(exchange, vif))
		exchange = STAILQ_NEXT(exchange, link);
	return exchange;
}

static struct tutti_fw_result *result_of(struct exchange *exchange)
{
	return &exchange->results[exchange->on_trigger->responder];
}

/* The empty delimiters that the host put before a frame. */
static unsigned int padding_before(const struct ppdu_user *user, unsigned int i)
{
	const struct mpdu *mpdu = &user->mpdus[i];

	if (!i)
		return 0;
	return (mpdu->end - FCS_LEN - mpdu->len - ALIGN(mpdu[-1].end, 4)) / DELIMITER_LEN - 1;
}

static unsigned int copy_frames(struct radio *radio, const struct ppdu_user *from)
{
	struct ppdu_user *user = radio->reply.users;

	for (unsigned int i = 0; i < from->n_mpdus; i++) {
		const struct mpdu *mpdu = &from->mpdus[i];
		struct mpdu *copy;

		if (!reply_has_room(radio, mpdu->len, padding_before(from, i)))
			break;
		copy = ppdu_add_mpdu(user, mpdu->len, padding_before(from, i));
		memcpy(copy->data, mpdu->data, mpdu->len);
		copy->omitted = mpdu->omitted;
		user->aggregate = from->aggregate;
	}
	return user->n_mpdus;
}

static void take_over(struct radio *radio, const struct vif *vif, struct exchange *exchange)
{
	struct tutti_fw_result *result = result_of(exchange);
	const struct ppdu_user *user = radio->reply.users;

	edca_withdraw(radio, exchange);
	radio->offer = (struct offer) {
		.exchange = exchange, .aid = vif->aid, .start = clock_now() + SIFS_NS,
	};
	result->flags = TUTTI_FW_RESULT_TRIGGERED;
	result->n_mpdus = cpu_to_le16(user->n_mpdus);
	result->nsts = user->mode.nss;
	result->mcs = user->mode.mcs;
	result->ru = radio_turn_ru(radio, user->mode.width, user->mode.ru);
	result->gi = user->mode.gi;
}

/* Put into the reply as much of one exchange as fits. If nothing does, it goes on waiting. */
void offer_add_data(struct radio *radio, const struct vif *vif, unsigned int preferred_queue)
{
	struct exchange *exchange = first_offer(&radio->edca.queues[preferred_queue], vif);

	for (unsigned int i = 0; i <= TUTTI_FW_QUEUE_BK && !exchange; i++)
		exchange = first_offer(&radio->edca.queues[i], vif);
	if (exchange && copy_frames(radio, offered(exchange, vif)))
		take_over(radio, vif, exchange);
}

static void add_null(struct radio *radio, const struct vif *vif, unsigned int tid, u8 queue_size)
{
	u8 *frame;

	if (!reply_has_room(radio, QOS_NULL_LEN, 0))
		return;
	frame = reply_add_to_ap(radio->reply.users, FRAME_QOS_NULL, QOS_NULL_LEN, vif);
	frame[1] = FRAME_TO_DS | (vif->power_save ? FRAME_POWER_SAVE : 0);
	frame[FRAME_BODY] = tid | QOS_QUEUE_SIZE_GIVEN | QOS_NO_ACK;
	frame[FRAME_BODY + 1] = queue_size;
}

/* Put into the reply a QoS Null for each exchange, or one that says that nothing waits. */
void offer_add_status(struct radio *radio, const struct vif *vif)
{
	for (unsigned int i = 0; i <= TUTTI_FW_QUEUE_BK; i++) {
		const struct exchange *exchange = STAILQ_FIRST(&radio->edca.queues[i].exchanges);

		for (; exchange; exchange = STAILQ_NEXT(exchange, link)) {
			const struct ppdu_user *user = offered(exchange, vif);
			const u8 *frame = user ? user->mpdus[0].data : NULL;

			if (frame)
				add_null(radio, vif, frame_tid(frame),
					 frame[frame_qos_offset(frame) + 1]);
		}
	}
	if (!radio->reply.users[0].n_mpdus)
		add_null(radio, vif, 0, 0);
}

/* Hand back the exchange that a Trigger frame took, if there is one. */
void offer_end(struct radio *radio, u8 status)
{
	struct offer *offer = &radio->offer;
	struct exchange *exchange = offer->exchange;

	if (!exchange)
		return;
	timer_cancel(&offer->timer);
	offer->exchange = NULL;
	exchange_complete(radio, exchange, status, min(offer->start, clock_now()));
}

static void give_up(struct timer *timer)
{
	offer_end(container_of(timer, struct radio, offer.timer), TUTTI_FW_STATUS_OK);
}

static void check_response(struct timer *timer)
{
	const struct burst *arriving = container_of(timer, struct radio, offer.timer)->node.locked;

	timer->expire = give_up;
	timer_arm(timer, arriving ? arriving->end : clock_now() + RX_START_DELAY_NS);
}

/* The reply, which is still there, has ended. */
void offer_sent(struct radio *radio)
{
	if (!radio->offer.exchange || !ppdu_is_tb(&radio->reply))
		return;
	doze_sent(radio, &radio->reply);
	radio->offer.timer.expire = check_response;
	timer_arm(&radio->offer.timer, clock_now() + PIFS_NS);
}

/* A BlockAck has just ended; it may be the awaited one. */
void offer_take_ack(struct radio *radio, const struct mpdu *ba,
		    const struct tutti_fw_signal *signal)
{
	static const u8 none[TUTTI_FW_MAX_MPDUS / 8];
	struct exchange *exchange = radio->offer.exchange;
	struct tutti_fw_result *result;

	if (!radio->offer.timer.armed)
		return;
	result = result_of(exchange);
	if (!blockack_match_station(ba, radio->offer.aid, exchange->on_trigger->ppdu.users,
				    le16_to_cpu(result->n_mpdus), result->acked))
		return;

	result->responded = true;
	result->signal = *signal;
	if (memcmp(result->acked, none, sizeof(none)))
		edca_start_mu(radio, exchange->entry.queue);
	offer_end(radio, TUTTI_FW_STATUS_OK);
}
