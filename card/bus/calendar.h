/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BUS_CALENDAR_H
#define CARD_BUS_CALENDAR_H

/* The card's end of UML's time-travel protocol. */
struct calendar {
	int fd;
	u64 epoch_ns;
	bool guest_waits;
	struct calendar_page *page;
};

bool calendar_serve(struct calendar *calendar);
u64 calendar_guest_time(const struct calendar *calendar);
u64 calendar_guest_request(const struct calendar *calendar);
void calendar_publish(struct calendar *calendar);
bool calendar_run_guest(struct calendar *calendar);

#endif
