// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Paced UDP: at each tick, one packet to or from every station.
 *
 * Pings would take as much airtime as such traffic does. Instead each packet is timed on its
 * one way, since both ends read the same clock.
 */
#include "guest.h"

#define SEND_BUFFER	(2 << 20)
/* A packet that has not come this long after the end is lost. */
#define DRAIN_NS	NSEC_PER_SEC

static struct udp_pair pairs[SCENARIO_MAX_STATIONS + 1];
static struct pollfd fds[SCENARIO_MAX_STATIONS];
/* Over the measured time: the ticks in it, and what came in it, whenever that was sent. */
static u64 counted_ticks;
static u64 octets[SCENARIO_MAX_STATIONS + 1];

void paced_start(const struct measurement *m)
{
	for (unsigned int n = 1; n <= m->n_stations; n++) {
		pairs[n] = udp_open(m, n, SEND_BUFFER);
		fds[n - 1] = (struct pollfd) { pairs[n].receiver, POLLIN, 0 };
	}
}

/* Each packet starts with the time. One that cannot be sent is lost. */
static void send_all(const struct measurement *m, u64 now)
{
	static u8 packet[UDP_MAX_OCTETS];

	put_unaligned_le64(now, packet);
	for (unsigned int n = 1; n <= m->n_stations; n++)
		send(pairs[n].sender, packet, m->scenario.traffic.octets, 0);
	counted_ticks += !!m->from;
}

static void receive(struct measurement *m, unsigned int station)
{
	u8 sent[8];
	ssize_t len;

	while ((len = recv(pairs[station].receiver, sent, sizeof(sent), MSG_TRUNC)) >= 0) {
		if (m->from && !m->until)
			octets[station] += len;
		if (m->from && get_unaligned_le64(sent) >= m->from)
			samples_add(&m->tallies[station].delays,
				    now_ns() - get_unaligned_le64(sent));
	}
}

static void receive_for(struct measurement *m, u64 wait_ns)
{
	struct timespec wait = { wait_ns / NSEC_PER_SEC, wait_ns % NSEC_PER_SEC };

	if (ppoll(fds, m->n_stations, &wait, NULL) <= 0)
		return;
	for (unsigned int n = 1; n <= m->n_stations; n++)
		if (fds[n - 1].revents)
			receive(m, n);
}

/* Returns the time at which it stopped. */
u64 paced_run_until(struct measurement *m, u64 until)
{
	static u64 ticks;
	u64 now;

	while ((now = now_ns()) < until) {
		/* Half a period off, so that the measured time begins and ends between ticks. */
		u64 next = m->started + (2 * ticks + 1) * (NSEC_PER_SEC / 2) /
					m->scenario.traffic.per_second;

		if (next <= now) {
			send_all(m, now);
			ticks++;
		}
		receive_for(m, max(min(until, next), now) - now);
	}
	return now;
}

void paced_finish(struct measurement *m)
{
	u64 deadline = m->until + DRAIN_NS, now;

	for (unsigned int n = 1; n <= m->n_stations; n++) {
		struct tally *tally = &m->tallies[n];

		while (tally->delays.n < counted_ticks && (now = now_ns()) < deadline)
			receive_for(m, deadline - now);
		tally->mbps = 8e3 * octets[n] / (m->until - m->from);
		tally->loss = counted_ticks ? 1 - (double)tally->delays.n / counted_ticks : NAN;
	}
}
