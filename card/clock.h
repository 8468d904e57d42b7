/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The one clock of all radios and the air, in nanoseconds. A machine's back end
 * decides when it moves.
 */
#ifndef CARD_CLOCK_H
#define CARD_CLOCK_H

#define CLOCK_NEVER	((u64)INT64_MAX)
#define US(us)		((u64)(us) * NSEC_PER_USEC)

struct timer {
	void (*expire)(struct timer *timer);
	u64 when;
	bool armed;
	struct timer *next;
};

u64 clock_now(void);
u64 clock_next(void);
void clock_set(u64 when);
void clock_run_until(u64 when);

void timer_arm(struct timer *timer, u64 when);
void timer_cancel(struct timer *timer);

#endif
