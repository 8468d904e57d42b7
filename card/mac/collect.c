// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The AP's side of a trigger-based PPDU: receive it user by user, and acknowledge them together.
 */
#include "arrival.h"
#include "blockack.h"
#include "trigger.h"

/* Where users share a stream, the frames on it may be another's. */
static bool sent_by(const struct radio *radio, const struct ppdu_user *expected, const u8 *frame)
{
	return frame_has_ta(frame) &&
	       (expected->peer >= TUTTI_FW_MAX_PEERS ||
		addr_equal(radio->peers[expected->peer].addr, frame + FRAME_TA));
}

static unsigned int take_frames(struct arrival *arrival, unsigned int u)
{
	struct reception *rx = &arrival->rx;
	unsigned int n = 0;

	arrival_describe(arrival);
	for (unsigned int i = 0; i < rx->user->n_mpdus; i++) {
		const struct mpdu *mpdu = &rx->user->mpdus[i];

		if (!rx->decoded[i] ||
		    !sent_by(arrival->radio, &rx->expected->users[u], mpdu->data))
			continue;
		n++;
		arrival_take(arrival, mpdu);
		if (radio_find_vif(arrival->radio, mpdu->data + FRAME_RA))
			initiator_take(arrival->radio, u, mpdu);
	}
	return n;
}

static unsigned int collect_user(struct arrival *arrival, unsigned int u)
{
	struct tutti_fw_result *result = &arrival->radio->initiator.exchange->results[u];
	struct reception *rx = &arrival->rx;
	unsigned int n = 0;

	arrival->to_acknowledge = NULL;
	if (reception_ops(rx)->data(rx, u)) {
		rx->sent->sinr_db = rx->sinr_db;
		n = take_frames(arrival, u);
	}
	if (!rx->heard)
		return n;

	result->flags |= TUTTI_FW_RESULT_HEARD;
	result->signal = arrival_signal(arrival);
	result->n_mpdus = cpu_to_le16(n);
	result->n_failed = cpu_to_le16(rx->n_failed);
	result->sinr_qdb = cpu_to_le16(lround(4 * clamp(rx->sinr_db, -100.0, 100.0)));
	return n;
}

/* An A-MPDU outside a session gets no answer. */
static void add_to_block_ack(struct arrival *arrival, u16 aid, struct multi_sta *ba)
{
	const u8 *frame = arrival->to_acknowledge;
	bool aggregate = arrival->rx.user->aggregate;
	const struct scoreboard *board = NULL;

	if (aggregate)
		board = scoreboard_of(radio_find_sender(arrival->radio, frame), frame_tid(frame));
	if (board || !aggregate)
		blockack_add_station(ba, aid, frame, board);
}

static void send_block_ack(struct arrival *arrival, const struct ppdu *asked,
			   const struct multi_sta *ba)
{
	static const u8 everybody[ADDR_LEN] = { 0xff, 0xff, 0xff, 0xff, 0xff, 0xff };
	const u8 *trigger = asked->users[0].mpdus[0].data;
	u64 trigger_end = arrival->rx.burst->start - SIFS_NS;
	struct radio *radio = arrival->radio;
	struct ppdu_user *user;

	radio->initiator.acknowledging = true;
	user = reply_begin(radio, ppdu_mode(asked), 1);
	reply_add_control(user, FRAME_BA, everybody, trigger + FRAME_TA, ba->body, ba->len);
	reply_send(radio, NULL, trigger_end + US(frame_duration_us(trigger)));
}

/* After the header. Returns whether any frame could be read. */
bool collect_users(struct arrival *arrival)
{
	const struct step *step = initiator_expected(arrival->radio);
	const struct ppdu *asked = &step[-1].ppdu;
	struct trigger trigger;
	bool listed = trigger_read(asked->users[0].mpdus, &trigger);
	struct multi_sta ba = {};
	unsigned int frames = 0;

	for (unsigned int u = 0; u < step->ppdu.n_users; u++) {
		listed = listed && trigger_next_user(&trigger);
		frames += collect_user(arrival, u);
		if (listed && arrival->to_acknowledge && step->response == TUTTI_FW_RESP_DATA)
			add_to_block_ack(arrival, trigger.aid, &ba);
	}
	if (ba.len)
		send_block_ack(arrival, asked, &ba);
	return frames;
}
