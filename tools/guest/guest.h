/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What runs inside a guest. Radio 0 is the AP, and radio N is station N.
 */
#ifndef TOOLS_GUEST_H
#define TOOLS_GUEST_H

#include <netinet/in.h>
#include <poll.h>

#include "cli.h"
#include "plan.h"

#define COMMAND(...)	((const char *const []) { __VA_ARGS__, NULL })

/* system.c */
u64 now_ns(void);
void enter_namespace(unsigned int radio);
int radio_socket(unsigned int radio, int type, int protocol);
void set_option(int fd, int level, int name, int value);
bool poll_for(struct pollfd *fds, unsigned int n, u64 ns);
struct sockaddr_in radio_address(unsigned int radio, u16 port);
pid_t start_program(unsigned int radio, const char *log, const char *const *argv);
void run_program(unsigned int radio, const char *const *argv);

/* network.c */
void network_start(const struct scenario *scenario);

/* join.c */
void await_stations(unsigned int n_stations);

/* command.c */
int command_run(const struct plan *plan);

/* samples.c */
struct samples {
	size_t n;
	double *ms;
};

void samples_add(struct samples *samples, u64 ns);
double samples_percentile(struct samples *samples, unsigned int percent);

/* ping.c */
struct pinger {
	int fd;
	u64 count_from;
	struct samples rtts[SCENARIO_MAX_STATIONS + 1];
};

void ping_open(struct pinger *pinger);
void ping_send(const struct pinger *pinger, unsigned int station);
void ping_receive(struct pinger *pinger);

/* PPDUs with data. Each but a slot is either su or mu, and may be the next two as well. */
struct ppdu_counts {
	unsigned int su;
	unsigned int mu;
	unsigned int ofdma;
	unsigned int trigger_based;
	unsigned int slots;
};

/* What was measured of one station. */
struct tally {
	double mbps;
	double loss;
	double airtime_us;
	struct ppdu_counts ppdus;
	/* Paced packets: those sent in the measured time, and those of them that came. */
	size_t sent;
	struct samples delays;
};

/**
 * struct measurement - one run of traffic
 * @scenario: with the command line's changes
 * @n_stations: all of which take part
 * @paced: some have paced traffic, so there are no pings
 * @started: when the warm-up began
 * @from: when the measured time begins
 * @until: and ends
 * @busy_us: of the air, in the measured time
 * @wall_s: that the measured time took
 * @ppdus: of all stations
 * @pinger: the round trips
 * @delays: of all stations' paced packets
 * @tallies: by station
 */
struct measurement {
	struct scenario scenario;
	unsigned int n_stations;
	bool paced;
	u64 started;
	u64 from;
	u64 until;
	double busy_us;
	double wall_s;
	struct ppdu_counts ppdus;
	struct pinger pinger;
	struct samples delays;
	struct tally tallies[SCENARIO_MAX_STATIONS + 1];
};

static inline unsigned int sender_of(const struct measurement *m, unsigned int station)
{
	return m->scenario.traffic.direction == DIRECTION_UP ? station : 0;
}

static inline unsigned int receiver_of(const struct measurement *m, unsigned int station)
{
	return station - sender_of(m, station);
}

static inline enum traffic_kind traffic_of(const struct measurement *m, unsigned int station)
{
	return scenario_traffic_of(&m->scenario, station);
}

static inline bool is_paced(const struct measurement *m, unsigned int station)
{
	return traffic_of(m, station) == TRAFFIC_VOICE ||
	       (traffic_of(m, station) == TRAFFIC_UDP && m->scenario.traffic.per_second);
}

static inline bool is_saturated(const struct measurement *m)
{
	return scenario_has_traffic(&m->scenario, TRAFFIC_UDP) && !m->scenario.traffic.per_second;
}

/* udp.c; fds has two entries for each station */
struct udp_pair {
	int sender;
	int receiver;
};

struct udp_pair udp_open(const struct measurement *m, unsigned int station, int send_buffer);
void udp_start(const struct measurement *m);
void udp_watch(const struct measurement *m, struct pollfd *fds);
void udp_serve(const struct measurement *m, const struct pollfd *fds);
void udp_begin_counting(const struct measurement *m);
void udp_finish(struct measurement *m);

/* voice.c */
#define VOICE_PER_SECOND	50

struct call {
	double activity;
	unsigned short random[3];
	bool talking;
	/* In frames. */
	double change_at;
	unsigned int silent_frames;
};

void call_start(struct call *call, double activity, const unsigned short *random);
unsigned int call_octets(struct call *call, u64 frame);

/* paced.c; fds has an entry for each station */
void paced_start(const struct measurement *m);
u64 paced_send(struct measurement *m, u64 now);
void paced_watch(const struct measurement *m, struct pollfd *fds);
void paced_serve(struct measurement *m, const struct pollfd *fds);
void paced_finish(struct measurement *m);

/* tcp.c */
void tcp_start(const struct measurement *m);
void tcp_stop(const struct measurement *m);
void tcp_finish(struct measurement *m);

/* airtime.c */
struct air_mark {
	long offset;
	u64 tsf_us;
};

struct air_mark air_mark(void);
void air_account(struct measurement *m, struct air_mark from, struct air_mark until);

/* results.c */
void results_print(struct measurement *m, bool json);

#endif
