// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * tutti measure: the scenario's traffic, with pings beside it unless it is paced.
 */
#include <getopt.h>
#include <unistd.h>

#include "guest.h"

#define WARM_UP_NS	NSEC_PER_SEC
/* Pings take airtime too: ten a second for each station, and fewer in a crowd. */
#define PING_PERIOD_NS(stations)	(clamp((stations) * 12, 100U, 400U) * NSEC_PER_MSEC)
/* A sender that is held back is looked at again after this long. */
#define TICK_NS		NSEC_PER_MSEC
/* For the PPDU that is on the air at the end to reach the log. */
#define LAST_PPDU_US	6000

static const char usage[] =
	"usage: tutti measure [--set traffic.KEY=VALUE]... [--json]\n"
	"\n"
	"In a guest of `tutti run FILE -- COMMAND`: runs the scenario's traffic and prints the\n"
	"results, as tutti run does without a command. The driver's settings stay as they are,\n"
	"so one guest can be measured before and after a change.\n";

static const struct option options[] = {
	{ "set", required_argument, NULL, 's' },
	{ "json", no_argument, NULL, 'j' },
	{}
};

/* Returns the time at which it stopped. */
static u64 run_until(struct measurement *m, u64 until)
{
	static struct pollfd fds[1 + 2 * SCENARIO_MAX_STATIONS];
	bool udp = m->scenario.traffic.kind == TRAFFIC_UDP;
	static u64 pings;
	u64 now;

	fds[0] = (struct pollfd) { m->pinger.fd, POLLIN, 0 };
	while ((now = now_ns()) < until) {
		u64 next_ping = m->started + pings * PING_PERIOD_NS(m->n_stations) / m->n_stations;
		u64 wait_ns = min(until, next_ping) - now;

		if (next_ping <= now) {
			ping_send(&m->pinger, pings++ % m->n_stations + 1);
			continue;
		}
		if (udp) {
			udp_watch(m, fds + 1);
			wait_ns = min_t(u64, wait_ns, TICK_NS);
		}
		if (ppoll(fds, 1 + udp * 2 * m->n_stations, &(struct timespec) { 0, wait_ns },
			  NULL) <= 0)
			continue;
		if (fds[0].revents)
			ping_receive(&m->pinger);
		if (udp)
			udp_serve(m, fds + 1);
	}
	return now;
}

static void measure(struct measurement *m)
{
	const struct scenario_traffic *traffic = &m->scenario.traffic;
	u64 (*run)(struct measurement *m, u64 until) = is_paced(m) ? paced_run_until : run_until;
	struct air_mark from, until;

	ping_open(&m->pinger);
	if (traffic->kind == TRAFFIC_UDP)
		(is_paced(m) ? paced_start : udp_start)(m);
	if (traffic->kind == TRAFFIC_TCP)
		tcp_start(m);

	m->started = now_ns();
	m->pinger.count_from = m->started + WARM_UP_NS;
	m->from = run(m, m->started + WARM_UP_NS);
	udp_begin_counting(m);
	from = air_mark();
	m->until = run(m, m->from + traffic->seconds * NSEC_PER_SEC);
	until = air_mark();

	if (traffic->kind == TRAFFIC_UDP)
		(is_paced(m) ? paced_finish : udp_finish)(m);
	if (traffic->kind == TRAFFIC_TCP)
		tcp_finish(m);
	usleep(LAST_PPDU_US);
	air_account(m, from, until);
}

int measure_main(int argc, char **argv)
{
	static struct measurement m;
	char error[SCENARIO_ERROR_LEN];
	bool json = false;
	int option;

	help_if_asked(argc, argv, usage);
	m.scenario = read_plan()->scenario;
	m.n_stations = scenario_stations(&m.scenario);

	while ((option = getopt_long(argc, argv, ":", options, NULL)) != -1) {
		if (option == 'j')
			json = true;
		else if (option != 's')
			die_of_option(option, argv, "measure");
		else if (strncasecmp(optarg, "traffic.", strlen("traffic.")))
			die(EXIT_MISTAKE, "--set %s: only [traffic] can change in a running guest",
			    optarg);
		else if (!scenario_override(&m.scenario, optarg, error))
			die(EXIT_MISTAKE, "--set %s: %s", optarg, error);
	}
	if (optind < argc)
		die(EXIT_MISTAKE, "unexpected \"%s\"; see tutti measure --help", argv[optind]);

	measure(&m);
	results_print(&m, json);
	return 0;
}
