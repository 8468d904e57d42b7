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

/* Start a reply, for reply_add() and reply_send(). NULL if the radio is busy. */
struct ppdu_user *reply_begin(struct radio *radio, const struct mode *mode, unsigned int n_mpdus)
{
	struct ppdu_user *user;

	if (radio->initiator.exchange || radio->reply.n_users)
		return NULL;

	radio->reply.sampled = radio->node.air->waveform;
	radio->reply.antennas = radio->node.antennas;
	user = ppdu_add_user(&radio->reply, mode, n_mpdus);
	user->aggregate = n_mpdus > 1;
	return user;
}

/* Returns the frame, of len octets without its FCS, for the caller to finish. */
u8 *reply_add(struct ppdu_user *user, enum frame_kind kind, size_t len, const u8 *ra)
{
	u8 *frame = ppdu_add_mpdu(user, len, 0)->data;

	frame[0] = kind;
	memcpy(frame + FRAME_RA, ra, ADDR_LEN);
	return frame;
}

/* reserved_until is the end of the NAV that the request set. */
void reply_send(struct radio *radio, u16 partial_aid, u64 reserved_until)
{
	const struct ppdu_user *user = &radio->reply.users[0];
	u64 end;

	ppdu_count_symbols(&radio->reply);
	end = clock_now() + SIFS_NS + US(ppdu_duration_us(&radio->reply));
	for (unsigned int i = 0; i < user->n_mpdus; i++)
		put_unaligned_le16((max(reserved_until, end) - end) / NSEC_PER_USEC,
				   user->mpdus[i].data + FRAME_DURATION);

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
	struct ppdu_user *user = reply_begin(radio, &mode, 1);
	u8 *frame;

	if (!user)
		return;
	frame = reply_add(user, kind, body ? CONTROL_BODY + body_len : ACK_LEN, request + FRAME_TA);
	if (body) {
		memcpy(frame + FRAME_TA, vif->addr, ADDR_LEN);
		memcpy(frame + CONTROL_BODY, body, body_len);
	}
	reply_send(radio, 0, clock_now() + US(duration_us));
}
