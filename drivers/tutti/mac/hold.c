// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Hold bulk data back for the moment in which more of it is about to come.
 *
 * After a PPDU to stations that answer, the next is made only once they have: it
 * then does not collide with them, and has the data that their answers set free.
 * And one's own answers to a long PPDU are gathered into one exchange.
 */
#include "tutti.h"

/* An answer that has collided once still comes within this. */
#define ANSWER_US	600
/* The BlockAck and AIFS take longer, so this costs no airtime. */
#define GATHER_US	50

static enum hrtimer_restart release(struct hrtimer *timer)
{
	struct tutti_radio *radio = container_of(timer, struct tutti_radio, tx.hold_timer);

	tutti_tx_kick(radio);
	return HRTIMER_NORESTART;
}

static void hold(struct tutti_radio *radio, unsigned int us)
{
	radio->tx.held_until = ktime_add_us(ktime_get(), us);
	hrtimer_start(&radio->tx.hold_timer, radio->tx.held_until, HRTIMER_MODE_ABS_SOFT);
}

void tutti_hold_init(struct tutti_radio *radio)
{
	hrtimer_init(&radio->tx.hold_timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_SOFT);
	radio->tx.hold_timer.function = release;
}

bool tutti_held(struct tutti_radio *radio, u8 ac)
{
	if (ktime_before(ktime_get(), radio->tx.held_until))
		return ac >= IEEE80211_AC_BE;
	bitmap_zero(radio->tx.awaited, TUTTI_FW_MAX_PEERS);
	return false;
}

/* A station has acknowledged an A-MPDU. */
void tutti_hold_served(struct tutti_radio *radio, struct tutti_sta *sta, u32 airtime_us)
{
	if (!tutti_pace_served(&sta->pace, tutti_now_us(), airtime_us) || !radio->running)
		return;
	__set_bit(sta->peer, radio->tx.awaited);
	hold(radio, ANSWER_US);
}

/* A data PPDU has come. */
void tutti_hold_heard(struct tutti_radio *radio, struct tutti_sta *sta, u16 airtime_us)
{
	bool awaited = __test_and_clear_bit(sta->peer, radio->tx.awaited);
	bool more = !bitmap_empty(radio->tx.awaited, TUTTI_FW_MAX_PEERS);

	tutti_pace_heard(&sta->pace, airtime_us);
	if (awaited || (!more && airtime_us >= TUTTI_BULK_US))
		hold(radio, more ? ANSWER_US : GATHER_US);
}
