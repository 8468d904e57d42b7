// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Saturating UDP. System calls are what a guest is slow at, so packets go in and
 * out in batches; iperf3 makes a call for each.
 *
 * A sender keeps its socket buffer full, which holds a few PPDUs' worth of
 * packets in mac80211's queue. It is also paced, just above the top rate of the
 * link: were packets to vanish as fast as they are sent, it would never block,
 * and virtual time would stand still.
 */
#include <linux/sockios.h>
#include <netinet/udp.h>
#include <unistd.h>

#include "drivers/tutti/sig/ppdu.h"
#include "guest.h"

#define PAYLOAD		1472
#define MAX_BATCH	44
#define FIRST_PORT	9000
#define READS		64

#define QUEUED_PPDUS	2.5
#define MIN_QUEUED	32
/* For all flows together; mac80211 drops packets beyond 8192. */
#define MAX_QUEUED	6000
/* What a queued packet is charged to its socket. */
#define PACKET_COST	2304
#define PACE		1.2
#define RECEIVE_BUFFER	(16 << 20)
#define DRAIN_STEPS	200
#define DRAIN_STEP_US	5000

static struct flow {
	int sender;
	int receiver;
	unsigned int batch;
	double packets_per_ns;
	double queued;
	double allowed_from;
	u64 sent;
	u64 octets;
	u64 highest;
	u64 first_counted;
} flows[SCENARIO_MAX_STATIONS + 1];

static void set_option(int fd, int level, int name, int value)
{
	if (setsockopt(fd, level, name, &value, sizeof(value)))
		die(1, "setsockopt: %m");
}

static double top_packets_per_ns(const struct scenario *scenario, unsigned int station)
{
	struct tutti_rate rate = {
		.format = TUTTI_VHT,
		.width = *scenario->ap.hostapd ? TUTTI_160MHZ : scenario->ap.width,
		.nss = min(scenario->ap.antennas, scenario_set_of(scenario, station)->antennas),
		.mcs = TUTTI_VHT_MAX_MCS,
		.sgi = true,
	};

	while (!tutti_rate_valid(&rate))
		rate.mcs--;
	return tutti_rate_kbps(&rate) / (8e6 * PAYLOAD);
}

void udp_start(const struct measurement *m)
{
	for (unsigned int n = 1; n <= m->n_stations; n++) {
		struct sockaddr_in to = radio_address(receiver_of(m, n), FIRST_PORT + n);
		struct flow *flow = &flows[n];

		flow->packets_per_ns = top_packets_per_ns(&m->scenario, n);
		flow->queued = clamp(QUEUED_PPDUS * flow->packets_per_ns * TUTTI_MAX_PPDU_US *
				     NSEC_PER_USEC, MIN_QUEUED, MAX_QUEUED / m->n_stations);
		flow->batch = min(flow->queued / 4, MAX_BATCH);

		flow->receiver = radio_socket(receiver_of(m, n), SOCK_DGRAM, 0);
		set_option(flow->receiver, SOL_SOCKET, SO_RCVBUFFORCE, RECEIVE_BUFFER);
		set_option(flow->receiver, SOL_UDP, UDP_GRO, 1);
		flow->sender = radio_socket(sender_of(m, n), SOCK_DGRAM, 0);
		set_option(flow->sender, SOL_SOCKET, SO_SNDBUFFORCE, flow->queued * PACKET_COST);
		set_option(flow->sender, SOL_UDP, UDP_SEGMENT, PAYLOAD);

		if (bind(flow->receiver, (struct sockaddr *)&to, sizeof(to)) ||
		    connect(flow->sender, (struct sockaddr *)&to, sizeof(to)))
			die(1, "cannot set up UDP for " STATION_NAME ": %m", n);
	}
}

void udp_watch(const struct measurement *m, struct pollfd *fds)
{
	u64 now = now_ns();

	for (const struct flow *flow = flows + 1; flow <= flows + m->n_stations; flow++) {
		*fds++ = (struct pollfd) { flow->allowed_from <= now ? flow->sender : -1, POLLOUT,
					  0 };
		*fds++ = (struct pollfd) { flow->receiver, POLLIN, 0 };
	}
}

/* Each packet starts with its number. */
static void send_batch(struct flow *flow, u64 now)
{
	static u8 packets[MAX_BATCH][PAYLOAD];
	double burst_ns = flow->queued / flow->packets_per_ns;

	for (unsigned int i = 0; i < flow->batch; i++)
		put_unaligned_le64(flow->sent + i + 1, packets[i]);
	if (send(flow->sender, packets, flow->batch * PAYLOAD, 0) > 0)
		flow->sent += flow->batch;
	flow->allowed_from = max(flow->allowed_from, now - burst_ns) +
			     flow->batch / (PACE * flow->packets_per_ns);
}

/* Only the number is copied; the kernel checks the rest, and gives its length. */
static void receive_batch(struct flow *flow)
{
	struct mmsghdr messages[READS];
	struct iovec vectors[READS];
	u8 numbers[READS][8];
	int n;

	for (int i = 0; i < READS; i++) {
		vectors[i] = (struct iovec) { numbers[i], sizeof(numbers[i]) };
		messages[i].msg_hdr = (struct msghdr) { .msg_iov = &vectors[i], .msg_iovlen = 1 };
	}
	n = recvmmsg(flow->receiver, messages, READS, MSG_TRUNC, NULL);
	for (int i = 0; i < n; i++) {
		flow->octets += messages[i].msg_len;
		flow->highest = max(flow->highest, get_unaligned_le64(numbers[i]) +
						   messages[i].msg_len / PAYLOAD - 1);
	}
}

void udp_serve(const struct measurement *m, const struct pollfd *fds)
{
	u64 now = now_ns();

	for (struct flow *flow = flows + 1; flow <= flows + m->n_stations; flow++) {
		if ((fds++)->revents)
			send_batch(flow, now);
		if ((fds++)->revents)
			receive_batch(flow);
	}
}

void udp_begin_counting(const struct measurement *m)
{
	for (struct flow *flow = flows + 1; flow <= flows + m->n_stations; flow++) {
		flow->octets = 0;
		flow->first_counted = flow->highest;
	}
}

/* Leaves the queues empty for whatever comes next. */
void udp_finish(struct measurement *m)
{
	int steps = 0, queued;

	for (unsigned int n = 1; n <= m->n_stations; n++) {
		const struct flow *flow = &flows[n];
		double expected = flow->highest - flow->first_counted;

		m->tallies[n].mbps = 8e3 * flow->octets / (m->until - m->from);
		m->tallies[n].loss = expected ? max(1 - flow->octets / PAYLOAD / expected, 0) : 1;
		while (steps < DRAIN_STEPS && !ioctl(flow->sender, SIOCOUTQ, &queued) && queued)
			steps += !usleep(DRAIN_STEP_US);
	}
}
