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

	nav_clear(radio);
	edca_resume(radio);
}

static bool with_own_ap(struct radio *radio, const u8 *frame)
{
	return radio_find_bss(radio, frame + FRAME_RA) ||
	       (frame_has_ta(frame) && radio_find_bss(radio, frame + FRAME_TA));
}

/* From a frame for somebody else, which has just ended. */
void nav_update(struct radio *radio, const u8 *frame)
{
	u16 duration_us = frame_duration_us(frame);
	struct nav *nav = &radio->nav;

	if (duration_us > MAX_NAV_US)
		return;
	if (radio->triggered.enabled && !with_own_ap(radio, frame))
		nav->foreign_until = max(nav->foreign_until, reserved_by(frame));
	if (reserved_by(frame) <= nav->until)
		return;

	/* Whoever began the exchange holds the medium; a CTS or an Ack goes to it. */
	if (nav->until <= clock_now())
		memcpy(nav->holder, frame + (frame_has_ta(frame) ? FRAME_TA : FRAME_RA), ADDR_LEN);
	nav->until = reserved_by(frame);

	nav->rts_timer.expire = rts_came_to_nothing;
	if (frame[0] == FRAME_RTS)
		timer_arm(&nav->rts_timer, clock_now() + RTS_TIMEOUT_NS);
}

static const struct vif *vif_of_color(const struct radio *radio, unsigned int color)
{
	for (int i = 0; i < TUTTI_FW_MAX_VIFS && color; i++)
		if (radio->vifs[i].type && radio->vifs[i].bss_color == color)
			return &radio->vifs[i];
	return NULL;
}

/* From a PPDU of which no frame was read. False unless its header tells how long to wait. */
bool nav_update_from_header(struct radio *radio, const struct header *header)
{
	const struct vif *own = vif_of_color(radio, header->he.bss_color);
	u64 until = clock_now() + US(header->he.txop_us);
	struct nav *nav = &radio->nav;

	if (!mode_is_he(&header->mode) || header->he.txop_us == HE_NO_TXOP)
		return false;
	if (!own)
		nav->foreign_until = max(nav->foreign_until, until);
	if (nav->until <= clock_now()) {
		memset(nav->holder, 0, ADDR_LEN);
		if (own)
			memcpy(nav->holder, own->bssid, ADDR_LEN);
	}
	nav->until = max(nav->until, until);
	return true;
}

bool nav_allows_answer(const struct radio *radio)
{
	return radio->nav.foreign_until <= clock_now();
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
	radio->nav.foreign_until = 0;
}
