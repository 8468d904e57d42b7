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

#define MAX_BATCH	44
#define FIRST_PORT	9000
#define READS		64

#define QUEUED_PPDUS	2.5
#define MIN_QUEUED	32
/* For all flows together; mac80211 drops packets beyond 8192. */
#define MAX_QUEUED	6000
/* What the kernel adds to a payload in its buffer, and beside the buffer. */
#define HEADROOM	512
#define SKB_COST	256
#define PACE		1.2
#define RECEIVE_BUFFER	(16 << 20)
#define DRAIN_STEPS	200
#define DRAIN_STEP_US	5000

static struct flow {
	struct udp_pair ends;
	unsigned int payload;
	unsigned int batch;
	double packets_per_ns;
	double queued;
	double allowed_from;
	u64 sent;
	u64 octets;
	u64 highest;
	u64 first_counted;
} flows[SCENARIO_MAX_STATIONS + 1];

static double top_packets_per_ns(const struct scenario *scenario, unsigned int station)
{
	const struct station_set *set = scenario_set_of(scenario, station);
	bool he = scenario_uses_he(scenario, set);
	struct tutti_rate rate = {
		.format = he ? TUTTI_HE : TUTTI_VHT,
		.width = *scenario->ap.hostapd ? TUTTI_160MHZ : scenario->ap.width,
		.nss = min(scenario->ap.antennas, set->antennas),
		.mcs = he ? TUTTI_HE_MAX_MCS : TUTTI_VHT_MAX_MCS,
		.sgi = !he,
		.ldpc = he,
	};

	while (!tutti_rate_valid(&rate))
		rate.mcs--;
	return tutti_rate_kbps(&rate) / (8e6 * scenario->traffic.octets);
}

struct udp_pair udp_open(const struct measurement *m, unsigned int station, int send_buffer)
{
	struct sockaddr_in to = radio_address(receiver_of(m, station), FIRST_PORT + station);
	struct udp_pair ends = {
		.sender = radio_socket(sender_of(m, station), SOCK_DGRAM, 0),
		.receiver = radio_socket(receiver_of(m, station), SOCK_DGRAM, 0),
	};

	set_option(ends.receiver, SOL_SOCKET, SO_RCVBUFFORCE, RECEIVE_BUFFER);
	set_option(ends.sender, SOL_SOCKET, SO_SNDBUFFORCE, send_buffer);
	if (bind(ends.receiver, (struct sockaddr *)&to, sizeof(to)) ||
	    connect(ends.sender, (struct sockaddr *)&to, sizeof(to)))
		die(1, "cannot set up UDP for " STATION_NAME ": %m", station);
	return ends;
}

/* What a queued packet is charged to its socket. */
static unsigned int packet_cost(unsigned int payload)
{
	return BIT(fls(payload + HEADROOM - 1)) + SKB_COST;
}

void udp_start(const struct measurement *m)
{
	for (unsigned int n = 1; n <= m->n_stations; n++) {
		struct flow *flow = &flows[n];

		flow->ends = (struct udp_pair) { -1, -1 };
		if (traffic_of(m, n) != TRAFFIC_UDP)
			continue;
		flow->payload = m->scenario.traffic.octets;
		flow->packets_per_ns = top_packets_per_ns(&m->scenario, n);
		flow->queued = clamp(QUEUED_PPDUS * flow->packets_per_ns * TUTTI_MAX_PPDU_US *
				     NSEC_PER_USEC, MIN_QUEUED, MAX_QUEUED / m->n_stations);
		flow->batch = min(flow->queued / 4, MAX_BATCH);

		flow->ends = udp_open(m, n, flow->queued * packet_cost(flow->payload));
		set_option(flow->ends.receiver, SOL_UDP, UDP_GRO, 1);
		set_option(flow->ends.sender, SOL_UDP, UDP_SEGMENT, flow->payload);
	}
}

void udp_watch(const struct measurement *m, struct pollfd *fds)
{
	u64 now = now_ns();

	for (const struct flow *flow = flows + 1; flow <= flows + m->n_stations; flow++) {
		*fds++ = (struct pollfd) { flow->allowed_from <= now ? flow->ends.sender : -1,
					  POLLOUT, 0 };
		*fds++ = (struct pollfd) { flow->ends.receiver, POLLIN, 0 };
	}
}

/* Each packet starts with its number. */
static void send_batch(struct flow *flow, u64 now)
{
	static u8 packets[MAX_BATCH * UDP_MAX_OCTETS];
	double burst_ns = flow->queued / flow->packets_per_ns;

	for (unsigned int i = 0; i < flow->batch; i++)
		put_unaligned_le64(flow->sent + i + 1, packets + i * flow->payload);
	if (send(flow->ends.sender, packets, flow->batch * flow->payload, 0) > 0)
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
	n = recvmmsg(flow->ends.receiver, messages, READS, MSG_TRUNC, NULL);
	for (int i = 0; i < n; i++) {
		flow->octets += messages[i].msg_len;
		flow->highest = max(flow->highest, get_unaligned_le64(numbers[i]) +
						   messages[i].msg_len / flow->payload - 1);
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
		u64 received;

		if (traffic_of(m, n) != TRAFFIC_UDP)
			continue;
		received = flow->octets / flow->payload;
		m->tallies[n].mbps = 8e3 * flow->octets / (m->until - m->from);
		m->tallies[n].loss = expected ? max(1 - received / expected, 0) : 1;
		while (steps < DRAIN_STEPS && !ioctl(flow->ends.sender, SIOCOUTQ, &queued) &&
		       queued)
			steps += !usleep(DRAIN_STEP_US);
	}
}
