// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * UML's clock follows the card's. The two share a page with the time, the
 * guest's next wish to run, and how far it may run without asking; the socket
 * only passes the turn. Debian 12's headers predate that page, so its layout
 * stands here.
 */
#include <err.h>
#include <fcntl.h>
#include <linux/um_timetravel.h>
#include <sys/mman.h>
#include <unistd.h>

#include "calendar.h"
#include "clock.h"
#include "socket.h"

#define PAGE_VERSION	2
#define CAP_TIME_SHARE	1
#define FLAG_WANTS_RUN	1

enum { CARD, GUEST, CLIENTS };

struct calendar_page {
	u32 version;
	u32 len;
	u64 free_until;
	u64 now;
	u16 running;
	u16 max_clients;
	u8 rest_of_header[4096 - 28];
	struct {
		u32 caps;
		u32 flags;
		u64 request;
		u8 rest[128 - 16];
	} clients[CLIENTS];
};

static bool share_page(struct calendar *calendar, struct um_timetravel_msg *ack)
{
	/* The guest expects a log file with the page, and closes it unused. */
	int fds[] = { memfd_create("calendar", 0), open("/dev/null", O_WRONLY) };
	struct calendar_page *page = MAP_FAILED;
	bool sent;

	if (fds[0] >= 0 && fds[1] >= 0 && !ftruncate(fds[0], sizeof(*page)))
		page = mmap(NULL, sizeof(*page), PROT_READ | PROT_WRITE, MAP_SHARED, fds[0], 0);
	if (page == MAP_FAILED)
		err(1, "cannot share the calendar");

	page->version = PAGE_VERSION;
	page->len = sizeof(*page);
	page->running = GUEST;
	page->max_clients = CLIENTS;
	page->clients[CARD].caps = CAP_TIME_SHARE;
	calendar->page = page;
	calendar_publish(calendar);

	ack->time = GUEST;
	sent = socket_send(calendar->fd, ack, sizeof(*ack), fds, ARRAY_SIZE(fds));
	close(fds[0]);
	close(fds[1]);
	return sent;
}

/* Serve one message. False once the guest has gone. */
bool calendar_serve(struct calendar *calendar)
{
	struct um_timetravel_msg msg;
	u32 op;

	if (!socket_receive(calendar->fd, &msg, sizeof(msg), NULL))
		return false;
	op = msg.op;
	msg.op = UM_TIMETRAVEL_ACK;

	if (op == UM_TIMETRAVEL_START)
		return share_page(calendar, &msg);
	if (!calendar->page || (op != UM_TIMETRAVEL_WAIT && op != UM_TIMETRAVEL_GET_TOD))
		errx(1, "the guest does not use the shared calendar; it needs Linux 6.12");

	if (op == UM_TIMETRAVEL_WAIT) {
		calendar->guest_waits = true;
		calendar->page->running = CARD;
		return true;
	}
	msg.time = calendar->epoch_ns + clock_now();
	return socket_send(calendar->fd, &msg, sizeof(msg), NULL, 0);
}

/* The guest notes its time before it touches a device. */
u64 calendar_guest_time(const struct calendar *calendar)
{
	return calendar->page->now;
}

u64 calendar_guest_request(const struct calendar *calendar)
{
	if (!(calendar->page->clients[GUEST].flags & FLAG_WANTS_RUN))
		return CLOCK_NEVER;
	return calendar->page->clients[GUEST].request;
}

void calendar_publish(struct calendar *calendar)
{
	calendar->page->now = clock_now();
	calendar->page->free_until = clock_next();
}

bool calendar_run_guest(struct calendar *calendar)
{
	struct um_timetravel_msg run = { .op = UM_TIMETRAVEL_RUN, .time = clock_now() };

	calendar_publish(calendar);
	calendar->page->running = GUEST;
	calendar->guest_waits = false;
	return socket_send(calendar->fd, &run, sizeof(run), NULL, 0);
}
