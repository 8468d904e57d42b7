// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a radio does with a PPDU: filter, deliver to the host, and answer.
 */
#include "arrival.h"
#include "blockack.h"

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

/* The control frames that may be for one station or for many. */
static void take_any_control(struct arrival *arrival, const struct mpdu *mpdu)
{
	if (mpdu->data[0] == FRAME_NDPA)
		beamformee_announcement(arrival->radio, mpdu);
	else if (mpdu->data[0] == FRAME_TRIGGER)
		answer_trigger(arrival, mpdu);
	else if (mpdu->data[0] == FRAME_BA)
		offer_take_ack(arrival->radio, mpdu, &arrival->info.signal);
}

static void take_control(struct arrival *arrival, const struct mpdu *mpdu, const struct vif *vif,
			 struct peer *peer)
{
	struct radio *radio = arrival->radio;
	const u8 *frame = mpdu->data;
	bool delivered = false;

	if (frame[0] == FRAME_BAR || frame[0] == FRAME_PS_POLL || radio_monitors(radio))
		delivered = arrival_deliver(arrival, mpdu, NULL);

	if (frame[0] == FRAME_BAR && delivered)
		take_bar(arrival, mpdu, peer);
	else if (frame[0] == FRAME_PS_POLL && delivered)
		reply_control(radio, vif, &arrival->rx.mode, frame, FRAME_ACK, NULL, 0);
	else if (frame[0] == FRAME_RTS && nav_allows_cts(radio, frame))
		reply_control(radio, vif, &arrival->rx.mode, frame, FRAME_CTS, NULL, 0);
	else if (frame[0] == FRAME_REPORT_POLL)
		beamformee_poll(radio, mpdu);
	else
		take_any_control(arrival, mpdu);
}

static void take_unicast(struct arrival *arrival, const struct mpdu *mpdu, struct peer *peer)
{
	const u8 *frame = mpdu->data;
	u8 qos = frame_is_qos(frame) ? frame[frame_qos_offset(frame)] : 0;
	struct scoreboard *board = scoreboard_of(peer, qos & QOS_TID);

	if (!arrival_deliver(arrival, mpdu, peer))
		return;
	doze_received(arrival->radio, mpdu);
	if (peer && frame_type(frame) == FRAME_TYPE_DATA && !(frame[0] & FRAME_NO_DATA))
		arrival->data_from = peer;
	if (board && frame_is_qos(frame) && !(frame[0] & FRAME_NO_DATA))
		scoreboard_mark(board, frame_seq(frame));

	if ((qos & QOS_ACK_POLICY) || frame[0] == FRAME_ACTION_NO_ACK)
		return;
	if (!arrival->rx.user->aggregate || frame_is_qos(frame))
		arrival->to_acknowledge = frame;
}

static void take_group(struct arrival *arrival, const struct mpdu *mpdu)
{
	struct radio *radio = arrival->radio;
	const u8 *frame = mpdu->data;
	bool own_bss = frame_has_ta(frame) && radio_find_bss(radio, frame + FRAME_TA);
	bool wanted = frame_type(frame) == FRAME_TYPE_MGMT || own_bss;

	if (frame_type(frame) == FRAME_TYPE_CONTROL) {
		take_any_control(arrival, mpdu);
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
	if (wanted || radio_monitors(radio))
		arrival_deliver(arrival, mpdu, NULL);
}

/* A frame that has passed its FCS. */
void arrival_take(struct arrival *arrival, const struct mpdu *mpdu)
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
		if (radio_monitors(radio))
			arrival_deliver(arrival, mpdu, NULL);
		return;
	}

	arrival->rx.sent->received++;
	peer = frame_has_ta(frame) ? radio_find_peer(radio, vif, frame + FRAME_TA) : NULL;
	if (frame_type(frame) == FRAME_TYPE_CONTROL)
		take_control(arrival, mpdu, vif, peer);
	else
		take_unicast(arrival, mpdu, peer);
	initiator_offer(radio, mpdu, &arrival->info.signal);
}

static void acknowledge(struct arrival *arrival, const u8 *frame)
{
	struct radio *radio = arrival->radio;

	if (arrival->rx.user->aggregate)
		block_ack(arrival, frame, frame_tid(frame));
	else
		reply_control(radio, radio_find_vif(radio, frame + FRAME_RA), &arrival->rx.mode,
			      frame, FRAME_ACK, NULL, 0);
}

/* After the header. Returns whether any frame could be read. */
static bool take_own_part(struct arrival *arrival)
{
	struct reception *rx = &arrival->rx;
	struct radio *radio = arrival->radio;
	int position = address_position(radio, &rx->header);
	bool any = false;

	rx->wants_sinrs = quality_wanted(radio, &rx->header);
	if (position < 0 || ppdu_is_ndp(rx->burst->ppdu) || !reception_ops(rx)->data(rx, position))
		return false;

	if (radio_find_vif(radio, rx->sent->mpdus[0].data + FRAME_RA))
		rx->sent->sinr_db = rx->sinr_db;
	arrival_describe(arrival);
	for (unsigned int i = 0; i < rx->user->n_mpdus; i++) {
		if (rx->decoded[i])
			arrival_take(arrival, &rx->user->mpdus[i]);
		any |= rx->decoded[i];
	}
	if (arrival->to_acknowledge)
		acknowledge(arrival, arrival->to_acknowledge);
	if (rx->wants_sinrs && arrival->data_from)
		quality_report(arrival);
	return any;
}

/* After the header. Returns whether anything came of it. */
static bool take_ppdu(struct arrival *arrival)
{
	struct reception *rx = &arrival->rx;

	if (!address_has_color(arrival->radio, &rx->header))
		return false;
	if (rx->header.mode.format == TUTTI_FW_FORMAT_HE_TB)
		return rx->expected && collect_users(arrival);
	if (rx->header.mode.slot || rx->burst->ppdu->slot)
		return rx->header.mode.slot && listen_to_slot(arrival);
	if (rx->header.n_sym || !ppdu_is_ndp(rx->burst->ppdu))
		return take_own_part(arrival);
	beamformee_ndp(arrival->radio, rx);
	return true;
}

/* Returns whether the radio knows how long the medium stays taken. */
static bool decode(struct radio *radio, const struct burst *burst)
{
	const struct step *step = initiator_expected(radio);
	struct arrival arrival = {
		.radio = radio,
		.rx.burst = burst,
		.rx.node = &radio->node,
		.rx.expected = step ? &step->ppdu : NULL,
	};
	struct reception *rx = &arrival.rx;
	bool header = reception_ops(rx)->header(rx), taken;

	radio->ppdus_received++;
	radio->survey.rx_ns += burst->end - burst->start;
	taken = header && take_ppdu(&arrival);
	if (reception_ops(rx)->finish)
		reception_ops(rx)->finish(rx);
	if (taken && rx->header.mode.format == TUTTI_FW_FORMAT_HE_TB)
		initiator_collected(radio);
	return taken || (header && nav_update_from_header(radio, &rx->header));
}

/* Likewise, for a PPDU that is for others. */
static bool overhear(struct radio *radio, const struct burst *burst)
{
	struct header header;

	if (link_overhear(burst, &radio->node)) {
		nav_update(radio, burst->ppdu->users[0].mpdus[0].data);
		return true;
	}
	return mode_is_he(ppdu_mode(burst->ppdu)) &&
	       link_overhear_header(burst, &radio->node, &header) &&
	       nav_update_from_header(radio, &header);
}

void radio_receive(struct radio *radio, const struct burst *burst)
{
	if (!doze_hears(radio, burst))
		return;
	if (mode_is_he(ppdu_mode(burst->ppdu)) && !radio_has_he(radio))
		radio->edca.garbled = true;
	else if (address_may_concern(radio, burst->ppdu))
		radio->edca.garbled = !decode(radio, burst);
	else
		radio->edca.garbled = !overhear(radio, burst);
}
