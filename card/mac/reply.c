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

	air_transmit_with(&radio->node, &radio->reply, radio->reply_power_dbm,
			  radio->reply_carrier_ppm);
}

/* The reply, still without a user. NULL if the radio is busy. */
struct ppdu *reply_claim(struct radio *radio)
{
	if ((radio->initiator.exchange && !radio->initiator.acknowledging) || radio->reply.n_users)
		return NULL;

	radio->reply.sampled = radio->node.air->waveform;
	radio->reply.antennas = radio->node.antennas;
	return &radio->reply;
}

/* Start a single-user reply, for frames and then reply_send(). NULL if the radio is busy. */
struct ppdu_user *reply_begin(struct radio *radio, const struct mode *mode, unsigned int n_mpdus)
{
	struct ppdu_user *user;

	if (!reply_claim(radio))
		return NULL;
	user = ppdu_add_user(&radio->reply, mode, n_mpdus);
	user->aggregate = n_mpdus > 1;
	return user;
}

/* For one more frame. Only a trigger-based reply has its length beforehand. */
bool reply_has_room(const struct radio *radio, size_t len, unsigned int pad_delimiters)
{
	const struct ppdu *ppdu = &radio->reply;

	return !ppdu_is_tb(ppdu) ||
	       ppdu_length_with(ppdu->users, len, pad_delimiters) <= he_room(ppdu, ppdu->users);
}

static u8 *add_frame(struct ppdu_user *user, enum frame_kind kind, size_t len, const u8 *ra)
{
	u8 *frame = ppdu_add_mpdu(user, len, 0)->data;

	frame[0] = kind;
	memcpy(frame + FRAME_RA, ra, ADDR_LEN);
	return frame;
}

/* Returns the frame, of len octets without its FCS, for the caller to finish. */
u8 *reply_add_to_ap(struct ppdu_user *user, enum frame_kind kind, size_t len, const struct vif *vif)
{
	u8 *frame = add_frame(user, kind, len, vif->bssid);

	memcpy(frame + FRAME_TA, vif->addr, ADDR_LEN);
	memcpy(frame + FRAME_ADDR3, vif->bssid, ADDR_LEN);
	return frame;
}

/* An Ack or a CTS; or, with a body, a BlockAck. */
void reply_add_control(struct ppdu_user *user, enum frame_kind kind, const u8 *ra, const u8 *ta,
		       const u8 *body, size_t body_len)
{
	u8 *frame = add_frame(user, kind, body ? CONTROL_BODY + body_len : ACK_LEN, ra);

	if (!body)
		return;
	memcpy(frame + FRAME_TA, ta, ADDR_LEN);
	memcpy(frame + CONTROL_BODY, body, body_len);
}

/* Give the frames what will be left of the request's NAV, and return that in microseconds. */
unsigned int reply_reserve(struct radio *radio, u64 reserved_until)
{
	const struct ppdu_user *user = radio->reply.users;
	u64 end = clock_now() + SIFS_NS + ppdu_duration_ns(&radio->reply);
	unsigned int left_us = DIV_ROUND_UP(max(reserved_until, end) - end, NSEC_PER_USEC);

	for (unsigned int i = 0; i < user->n_mpdus; i++)
		put_unaligned_le16(left_us, user->mpdus[i].data + FRAME_DURATION);
	return left_us;
}

/* The reply has its signal fields and its shifts. */
void reply_schedule(struct radio *radio, int power_dbm, double carrier_ppm)
{
	precoder_build(&radio->reply, NULL);
	radio->reply_power_dbm = power_dbm;
	radio->reply_carrier_ppm = carrier_ppm;
	radio->reply_timer.expire = transmit_reply;
	timer_arm(&radio->reply_timer, clock_now() + SIFS_NS);
}

/* Only a legacy reply may come from no station. reserved_until ends the request's NAV. */
void reply_send(struct radio *radio, const struct vif *station, u64 reserved_until)
{
	struct ppdu *ppdu = &radio->reply;
	unsigned int left_us;

	ppdu_count_symbols(ppdu);
	left_us = reply_reserve(radio, reserved_until);
	if (mode_is_he(ppdu_mode(ppdu)))
		he_write_su(ppdu, station->bss_color, left_us);
	else
		sig_write_response(ppdu, station ? partial_bssid(station->bssid) : 0);
	precoder_standard_shifts(ppdu);
	reply_schedule(radio, radio->node.power_dbm, radio->node.carrier_ppm);
}

/* The reply must not be on the air. */
void reply_cancel(struct radio *radio)
{
	timer_cancel(&radio->reply_timer);
	ppdu_release(&radio->reply);
}

/* The fastest OFDM rate that has at most so many twelfths of a data bit on a tone. */
static unsigned int rate_within(unsigned int twelfths)
{
	struct mode mode = { .mcs = TUTTI_FW_FIRST_DSSS - 1 };

	while (mode.mcs && mode_constellation_bits(&mode) * mode_code_rate(&mode) > twelfths)
		mode.mcs--;
	return mode.mcs;
}

/* The highest basic rate that is no faster than the request's modulation. */
static u8 response_rate(const struct vif *vif, const struct mode *request)
{
	static const u8 reference_rates[] = { 0, 2, 3, 4, 5, 6, 7, 7, 7, 7, 7, 7 };
	unsigned int reference = request->mcs, allowed;

	if (request->layout == TUTTI_FW_LAYOUT_UNEQUAL)
		reference = rate_within(request->loading[0][0] * request->code_rate);
	else if (request->format != TUTTI_FW_FORMAT_LEGACY)
		reference = reference_rates[reference];
	allowed = GENMASK(reference, mode_is_dsss(request) ? TUTTI_FW_FIRST_DSSS : 0);
	return fls((allowed & vif->basic_rates) ?: allowed & MANDATORY_RATES) - 1;
}

/* Send a frame as reply_add_control() makes it, at the rate for responses. */
void reply_control(struct radio *radio, const struct vif *vif, const struct mode *request_mode,
		   const u8 *request, enum frame_kind kind, const u8 *body, size_t body_len)
{
	struct mode mode = {
		.format = TUTTI_FW_FORMAT_LEGACY,
		.width = min(request_mode->width, radio->node.band.width),
		.nss = 1,
		.mcs = response_rate(vif, request_mode),
	};
	struct ppdu_user *user = reply_begin(radio, &mode, 1);

	if (!user)
		return;
	reply_add_control(user, kind, request + FRAME_TA, vif->addr, body, body_len);
	reply_send(radio, NULL, request[0] == FRAME_PS_POLL ? 0 : reserved_by(request));
}
