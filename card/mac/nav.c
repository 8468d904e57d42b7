// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Virtual carrier sense.
 */
#include "radio.h"

#define MAX_NAV_US		32767
/* Two SIFS and slots, a CTS at 6 Mbit/s, and the time that a PPDU takes to show. */
#define RTS_TIMEOUT_NS		(2 * SIFS_NS + 2 * SLOT_NS + US(44) + US(20))

/* Nothing has followed the RTS: the medium was not taken after all. */
static void rts_came_to_nothing(struct timer *timer)
{
	struct radio *radio = container_of(timer, struct radio, nav.rts_timer);

	radio->nav.until = 0;
	edca_resume(radio);
}

/* From a frame for somebody else, which has just ended. */
void nav_update(struct radio *radio, const u8 *frame)
{
	u16 duration_us = get_unaligned_le16(frame + FRAME_DURATION);
	struct nav *nav = &radio->nav;

	if (duration_us > MAX_NAV_US || clock_now() + US(duration_us) <= nav->until)
		return;

	/* Whoever began the exchange holds the medium; a CTS or an Ack goes to it. */
	if (nav->until <= clock_now())
		memcpy(nav->holder, frame + (frame_has_ta(frame) ? FRAME_TA : FRAME_RA), ADDR_LEN);
	nav->until = clock_now() + US(duration_us);

	nav->rts_timer.expire = rts_came_to_nothing;
	if (frame[0] == FRAME_RTS)
		timer_arm(&nav->rts_timer, clock_now() + RTS_TIMEOUT_NS);
}

/* A NAV silences no answer to the one who set it. */
bool nav_allows_cts(const struct radio *radio, const u8 *rts)
{
	return radio->nav.until <= clock_now() || addr_equal(radio->nav.holder, rts + FRAME_TA);
}

void nav_clear(struct radio *radio)
{
	timer_cancel(&radio->nav.rts_timer);
	radio->nav.until = 0;
}
