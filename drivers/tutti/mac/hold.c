// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Hold bulk data back for the moment in which more of it is about to come.
 *
 * After a PPDU to stations that answer, the next is made only once they have: it
 * then does not collide with them, and has the data that their answers set free.
 * And a burst of packets, such as one's own answers to a long PPDU, is gathered
 * into one exchange.
 */
#include "tutti.h"

/* An answer that has collided once still comes within this. */
#define ANSWER_US	600
/* The BlockAck and AIFS take longer, so this costs no airtime. */
#define GATHER_US	50
/* Out of an idle spell, the first packet waits this long for the rest of its burst. */
#define BURST_US	20
#define IDLE_US		200

static enum hrtimer_restart release(struct hrtimer *timer)
{
	struct tutti_radio *radio = container_of(timer, struct tutti_radio, tx.hold_timer);

	tutti_tx_kick(radio);
	return HRTIMER_NORESTART;
}

static void start_timer(struct tutti_tx *tx)
{
	hrtimer_start(&tx->hold_timer, tx->held_until, HRTIMER_MODE_ABS_SOFT);
}

/* The timer runs only once something has been held back. */
static void hold(struct tutti_radio *radio, unsigned int us)
{
	radio->tx.held_until = ktime_add_us(ktime_get(), us);
	if (hrtimer_is_queued(&radio->tx.hold_timer))
		start_timer(&radio->tx);
}

void tutti_hold_init(struct tutti_radio *radio)
{
	hrtimer_init(&radio->tx.hold_timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_SOFT);
	radio->tx.hold_timer.function = release;
}

/* Whether an access category must wait. If so, the radio is kicked when it may go. */
bool tutti_held(struct tutti_radio *radio, u8 ac)
{
	struct tutti_tx *tx = &radio->tx;
	s64 left_ns = ktime_sub(tx->held_until, ktime_get());

	if (left_ns <= 0)
		bitmap_zero(tx->awaited, TUTTI_FW_MAX_PEERS);
	if (ac < IEEE80211_AC_BE)
		return false;

	if (test_and_clear_bit(ac, &tx->woken_acs) && left_ns < -IDLE_US * NSEC_PER_USEC)
		hold(radio, BURST_US);
	else if (left_ns <= 0)
		return false;
	if (!hrtimer_is_queued(&tx->hold_timer))
		start_timer(tx);
	return true;
}

/* A station has acknowledged an A-MPDU. Returns whether its answer is awaited. */
bool tutti_hold_served(struct tutti_radio *radio, struct tutti_sta *sta, u32 airtime_us)
{
	if (!tutti_pace_served(&sta->pace, tutti_now_us(), airtime_us) || !radio->running)
		return false;
	__set_bit(sta->peer, radio->tx.awaited);
	hold(radio, ANSWER_US);
	return true;
}

/* A data PPDU has come. */
void tutti_hold_heard(struct tutti_radio *radio, struct tutti_sta *sta, u16 airtime_us)
{
	bool awaited = __test_and_clear_bit(sta->peer, radio->tx.awaited);
	bool more = !bitmap_empty(radio->tx.awaited, TUTTI_FW_MAX_PEERS);

	tutti_pace_heard(&sta->pace, tutti_now_us(), airtime_us);
	if (awaited || (!more && airtime_us >= TUTTI_BULK_US))
		hold(radio, more ? ANSWER_US : GATHER_US);
}
