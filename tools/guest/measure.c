// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * tutti measure: the scenario's traffic, with pings beside it unless some is paced.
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

/* Sends the pings that are due, and returns when the next one is. */
static u64 ping_stations(struct measurement *m, u64 now)
{
	static u64 pings;
	u64 next;

	while ((next = m->started + pings * PING_PERIOD_NS(m->n_stations) / m->n_stations) <= now)
		ping_send(&m->pinger, pings++ % m->n_stations + 1);
	return next;
}

static void receive_for(struct measurement *m, bool saturated, u64 wait_ns)
{
	static struct pollfd fds[1 + 3 * SCENARIO_MAX_STATIONS];
	struct pollfd *paced = fds + 1, *udp = paced + m->paced * m->n_stations;

	fds[0] = (struct pollfd) { m->pinger.fd, POLLIN, 0 };
	if (m->paced)
		paced_watch(m, paced);
	if (saturated)
		udp_watch(m, udp);
	if (!poll_for(fds, udp - fds + saturated * 2 * m->n_stations, wait_ns))
		return;
	if (fds[0].revents)
		ping_receive(&m->pinger);
	if (m->paced)
		paced_serve(m, paced);
	if (saturated)
		udp_serve(m, udp);
}

/* Returns the time at which it stopped. */
static u64 run_until(struct measurement *m, u64 until)
{
	bool saturated = is_saturated(m);
	u64 now;

	while ((now = now_ns()) < until) {
		u64 next = m->paced ? paced_send(m, now) : ping_stations(m, now);

		if (saturated)
			next = min(next, now + TICK_NS);
		receive_for(m, saturated, clamp(next, now, until) - now);
	}
	return now;
}

static void measure(struct measurement *m)
{
	struct air_mark from, until;

	for (unsigned int n = 1; n <= m->n_stations; n++)
		m->paced |= is_paced(m, n);
	ping_open(&m->pinger);
	if (is_saturated(m))
		udp_start(m);
	paced_start(m);
	tcp_start(m);

	m->started = now_ns();
	m->pinger.count_from = m->started + WARM_UP_NS;
	m->from = run_until(m, m->started + WARM_UP_NS);
	udp_begin_counting(m);
	from = air_mark();
	m->until = run_until(m, m->from + m->scenario.traffic.seconds * NSEC_PER_SEC);
	until = air_mark();

	/* Paced packets that are still on their way are timed, so nothing may hold them up. */
	tcp_stop(m);
	paced_finish(m);
	if (is_saturated(m))
		udp_finish(m);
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
