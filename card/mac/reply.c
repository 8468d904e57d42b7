// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The PPDUs that the card makes itself, SIFS after the one that asked for them.
 */
#include "phy/precoder.h"
#include "radio.h"

/* 6, 12 and 24 Mbit/s, and all of DSSS. */
#define MANDATORY_RATES	(BIT(0) | BIT(2) | BIT(4) | GENMASK(11, TUTTI_FW_FIRST_DSSS))

static void transmit_reply(struct timer *timer)
{
	struct radio *radio = container_of(timer, struct radio, reply_timer);

	air_transmit(&radio->node, &radio->reply);
}

/**
 * reply_begin() - make a reply's PPDU and the start of its frame
 * @radio: the replying radio
 * @mode: for the PPDU
 * @kind: of frame
 * @len: of the frame, without its FCS
 * @ra: its receiver
 * @reserved_until: the end of the NAV that the request set
 *
 * Return: the frame, to finish before reply_send(); NULL if the radio is busy.
 */
u8 *reply_begin(struct radio *radio, const struct mode *mode, enum frame_kind kind, size_t len,
		const u8 *ra, u64 reserved_until)
{
	struct ppdu *ppdu = &radio->reply;
	u64 end;
	u8 *frame;

	if (radio->initiator.exchange || ppdu->n_users)
		return NULL;

	ppdu->antennas = radio->node.antennas;
	frame = ppdu_add_mpdu(ppdu_add_user(ppdu, mode, 1), len, 0)->data;
	ppdu_count_symbols(ppdu);

	end = clock_now() + SIFS_NS + US(ppdu_duration_us(ppdu));
	frame[0] = kind;
	put_unaligned_le16((max(reserved_until, end) - end) / NSEC_PER_USEC,
			   frame + FRAME_DURATION);
	memcpy(frame + FRAME_RA, ra, ADDR_LEN);
	return frame;
}

void reply_send(struct radio *radio, u16 partial_aid)
{
	sig_write_response(&radio->reply, partial_aid);
	precoder_standard_shifts(&radio->reply);
	precoder_build(&radio->reply, NULL);
	radio->reply_timer.expire = transmit_reply;
	timer_arm(&radio->reply_timer, clock_now() + SIFS_NS);
}

/* The reply must not be on the air. */
void reply_cancel(struct radio *radio)
{
	timer_cancel(&radio->reply_timer);
	ppdu_release(&radio->reply);
}

/* The highest basic rate that is no faster than the request's modulation. */
static u8 response_rate(const struct vif *vif, const struct mode *request)
{
	static const u8 reference_rates[] = { 0, 2, 3, 4, 5, 6, 7, 7, 7, 7 };
	unsigned int reference = request->mcs, allowed;

	if (request->format != TUTTI_FW_FORMAT_LEGACY)
		reference = reference_rates[reference];
	allowed = GENMASK(reference, mode_is_dsss(request) ? TUTTI_FW_FIRST_DSSS : 0);
	return fls((allowed & vif->basic_rates) ?: allowed & MANDATORY_RATES) - 1;
}

/* An Ack or a CTS; or, with a body, a BlockAck. */
void reply_control(struct radio *radio, const struct vif *vif, const struct mode *request_mode,
		   const u8 *request, enum frame_kind kind, const u8 *body, size_t body_len)
{
	struct mode mode = {
		.format = TUTTI_FW_FORMAT_LEGACY,
		.width = min(request_mode->width, radio->node.band.width),
		.nss = 1,
		.mcs = response_rate(vif, request_mode),
	};
	u16 duration_us = request[0] == FRAME_PS_POLL ? 0 :
			  get_unaligned_le16(request + FRAME_DURATION);
	u8 *frame = reply_begin(radio, &mode, kind, body ? CONTROL_BODY + body_len : ACK_LEN,
				request + FRAME_TA, clock_now() + US(duration_us));

	if (!frame)
		return;
	if (body) {
		memcpy(frame + FRAME_TA, vif->addr, ADDR_LEN);
		memcpy(frame + CONTROL_BODY, body, body_len);
	}
	reply_send(radio, 0);
}
