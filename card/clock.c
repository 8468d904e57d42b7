// SPDX-License-Identifier: GPL-2.0-or-later
#include "clock.h"

static u64 now;

/* Soonest first; timers of one instant expire in the order of their arming. */
static struct timer *timers;

u64 clock_now(void)
{
	return now;
}

u64 clock_next(void)
{
	return timers ? timers->when : CLOCK_NEVER;
}

/* Move on without expiring anything: no timer may be due before then. */
void clock_set(u64 when)
{
	now = max(now, when);
}

void clock_run_until(u64 when)
{
	while (clock_next() <= when) {
		struct timer *timer = timers;

		timer_cancel(timer);
		clock_set(timer->when);
		timer->expire(timer);
	}
	clock_set(when);
}

void timer_arm(struct timer *timer, u64 when)
{
	struct timer **link = &timers;

	timer_cancel(timer);
	timer->when = max(when, now);
	while (*link && (*link)->when <= timer->when)
		link = &(*link)->next;
	timer->next = *link;
	timer->armed = true;
	*link = timer;
}

void timer_cancel(struct timer *timer)
{
	struct timer **link = &timers;

	if (!timer->armed)
		return;
	while (*link != timer)
		link = &(*link)->next;
	*link = timer->next;
	timer->armed = false;
}
