// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Paced UDP and calls: at each of its ticks, a flow may send one packet.
 *
 * Pings would take as much airtime as such traffic does. Instead each packet is timed on its
 * one way, since both ends read the same clock.
 */
#include <netinet/ip.h>

#include "guest.h"

#define SEND_BUFFER	(2 << 20)
/* A packet that has not come this long after the end is lost. */
#define DRAIN_NS	NSEC_PER_SEC

static struct flow {
	struct udp_pair ends;
	/* Its per_second is 0 if the station has other traffic. */
	unsigned int per_second;
	/* Of a period. */
	double phase;
	u64 ticks;
	struct call call;
	/* By the number of a packet in the measured time; 0 once it has come. */
	u64 *sent_at;
	/* What came in the measured time, whenever that was sent. */
	u64 octets;
} flows[SCENARIO_MAX_STATIONS + 1];

/* Neighbouring seeds and stations must not start with neighbouring states. */
static void seed_random(unsigned short *random, u32 seed, unsigned int station)
{
	u64 x = (u64)seed << 32 | station;

	for (int i = 0; i < 3; i++) {
		x = (x ^ x >> 31) * 0x9e3779b97f4a7c15ULL;
		random[i] = x >> 48;
	}
}

static void start_flow(const struct measurement *m, unsigned int station)
{
	const struct scenario_traffic *traffic = &m->scenario.traffic;
	bool voice = traffic_of(m, station) == TRAFFIC_VOICE;
	struct flow *flow = &flows[station];
	unsigned short random[3];

	seed_random(random, m->scenario.air.seed, station);
	flow->ends = udp_open(m, station, SEND_BUFFER);
	flow->per_second = voice ? VOICE_PER_SECOND : traffic->per_second;
	flow->phase = erand48(random);
	/* Half a period off, so that the measured time begins and ends between ticks. */
	if (traffic->phases == PHASES_ALIGNED || (traffic->phases == PHASES_NOT_GIVEN && !voice))
		flow->phase = 0.5;
	if (!voice)
		return;
	/* As RFC 8325 has it, cfg80211 gives expedited forwarding the user priority 6. */
	set_option(flow->ends.sender, SOL_IP, IP_TOS, IPTOS_DSCP_EF);
	call_start(&flow->call, traffic->activity, random);
}

void paced_start(const struct measurement *m)
{
	for (unsigned int n = 1; n <= m->n_stations; n++)
		if (is_paced(m, n))
			start_flow(m, n);
}

/* A packet starts with its number, which is 0 in the warm-up. One that cannot be sent is lost. */
static void send_packet(struct measurement *m, unsigned int station, size_t octets, u64 now)
{
	struct tally *tally = &m->tallies[station];
	struct flow *flow = &flows[station];
	static u8 packet[UDP_MAX_OCTETS];

	if (m->from) {
		flow->sent_at = reallocarray(flow->sent_at, ++tally->sent + 1, sizeof(u64));
		if (!flow->sent_at)
			die(1, "out of memory");
		flow->sent_at[tally->sent] = now;
	}
	put_unaligned_le64(tally->sent, packet);
	send(flow->ends.sender, packet, octets, 0);
}

static u64 next_tick(const struct measurement *m, const struct flow *flow)
{
	return m->started + (u64)((flow->ticks + flow->phase) * NSEC_PER_SEC / flow->per_second);
}

static void tick(struct measurement *m, unsigned int station, u64 now)
{
	struct flow *flow = &flows[station];
	unsigned int octets = traffic_of(m, station) == TRAFFIC_VOICE ?
			      call_octets(&flow->call, flow->ticks) : m->scenario.traffic.octets;

	flow->ticks++;
	if (octets)
		send_packet(m, station, octets, now);
}

/* Sends what is due, and returns when more will be. */
u64 paced_send(struct measurement *m, u64 now)
{
	u64 next = U64_MAX;

	for (unsigned int n = 1; n <= m->n_stations; n++) {
		if (!flows[n].per_second)
			continue;
		if (next_tick(m, &flows[n]) <= now)
			tick(m, n, now);
		next = min(next, next_tick(m, &flows[n]));
	}
	return next;
}

/* A packet that comes twice counts once. */
static void receive(struct measurement *m, unsigned int station)
{
	struct tally *tally = &m->tallies[station];
	struct flow *flow = &flows[station];
	u8 head[8] = {};
	ssize_t len;

	while ((len = recv(flow->ends.receiver, head, sizeof(head), MSG_TRUNC)) >= 0) {
		u64 number = get_unaligned_le64(head), delay_ns;

		if (m->from && !m->until)
			flow->octets += len;
		if (!number || number > tally->sent || !flow->sent_at[number])
			continue;
		delay_ns = now_ns() - flow->sent_at[number];
		flow->sent_at[number] = 0;
		samples_add(&tally->delays, delay_ns);
		samples_add(&m->delays, delay_ns);
	}
}

void paced_watch(const struct measurement *m, struct pollfd *fds)
{
	for (const struct flow *flow = flows + 1; flow <= flows + m->n_stations; flow++)
		*fds++ = (struct pollfd) { flow->per_second ? flow->ends.receiver : -1, POLLIN, 0 };
}

void paced_serve(struct measurement *m, const struct pollfd *fds)
{
	for (unsigned int n = 1; n <= m->n_stations; n++)
		if (fds[n - 1].revents)
			receive(m, n);
}

void paced_finish(struct measurement *m)
{
	struct pollfd fds[SCENARIO_MAX_STATIONS];
	u64 deadline = m->until + DRAIN_NS, now;

	paced_watch(m, fds);
	for (unsigned int n = 1; n <= m->n_stations; n++) {
		struct tally *tally = &m->tallies[n];

		if (!flows[n].per_second)
			continue;
		while (tally->delays.n < tally->sent && (now = now_ns()) < deadline)
			if (poll_for(fds, m->n_stations, deadline - now))
				paced_serve(m, fds);
		tally->mbps = 8e3 * flows[n].octets / (m->until - m->from);
		tally->loss = tally->sent ? 1 - (double)tally->delays.n / tally->sent : NAN;
	}
}
