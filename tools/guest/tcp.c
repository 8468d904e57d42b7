// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * TCP, with a stock iperf3 at each end.
 *
 * An iperf3 client spins while it waits for its server, and virtual time then
 * crawls. It does so at the start if it is the sender, and always at the end. So
 * the client receives, and both are stopped by a signal, on which they report.
 */
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "guest.h"

#define FIRST_PORT	5300
#define LISTEN_US	50000
#define STEPS		3000
#define STEP_US		10000
#define ESTABLISHED	1

enum { SERVER, CLIENT };

static pid_t pids[SCENARIO_MAX_STATIONS + 1][2];

static char *log_path(unsigned int station, int end)
{
	return format(GUEST_DIR "/iperf3-" STATION_NAME "-%s.log", station,
		      end == SERVER ? "server" : "client");
}

/* Whether the client has its data connection, beside the one for control. */
static bool connected(unsigned int station)
{
	unsigned int port, state, n = 0;
	char line[256];
	FILE *table;

	snprintf(line, sizeof(line), "/proc/%d/net/tcp", pids[station][CLIENT]);
	table = fopen(line, "re");
	if (!table)
		return false;
	while (fgets(line, sizeof(line), table))
		n += sscanf(line, "%*u: %*x:%*x %*x:%x %x", &port, &state) == 2 &&
		     port == FIRST_PORT + station && state == ESTABLISHED;
	fclose(table);
	return n >= 2;
}

/* The first station after that one with TCP, or 0. */
static unsigned int next_flow(const struct measurement *m, unsigned int station)
{
	while (++station <= m->n_stations)
		if (traffic_of(m, station) == TRAFFIC_TCP)
			return station;
	return 0;
}

void tcp_start(const struct measurement *m)
{
	int steps = 0;

	for (unsigned int n = next_flow(m, 0); n; n = next_flow(m, n)) {
		unlink(log_path(n, SERVER));
		unlink(log_path(n, CLIENT));
		pids[n][SERVER] = start_program(sender_of(m, n), log_path(n, SERVER),
						COMMAND("iperf3", "--server", "--one-off", "--json",
							"--port", format("%u", FIRST_PORT + n)));
	}

	if (next_flow(m, 0))
		usleep(LISTEN_US);
	for (unsigned int n = next_flow(m, 0); n; n = next_flow(m, n))
		pids[n][CLIENT] = start_program(receiver_of(m, n), log_path(n, CLIENT),
						COMMAND("iperf3", "--json", "--reverse", "--client",
							format(RADIO_IP, sender_of(m, n) + 1),
							"--interval", "0.1", "--time", "0",
							"--port", format("%u", FIRST_PORT + n)));

	for (unsigned int n = next_flow(m, 0); n; n = next_flow(m, n))
		while (!connected(n) && steps++ < STEPS)
			usleep(STEP_US);
}

/* What the receiver counted in the last seconds of its test. */
static double received_mbps(const json_t *report, double seconds)
{
	const json_t *intervals = json_object_get(report, "intervals"), *interval;
	double until_s = 0, bits = 0;
	size_t i;

	json_unpack(json_array_get(intervals, json_array_size(intervals) - 1), "{s:{s:F}}", "sum",
		    "end", &until_s);
	json_array_foreach(intervals, i, interval) {
		double start, end, bytes;

		if (!json_unpack((json_t *)interval, "{s:{s:F, s:F, s:F}}", "sum", "start", &start,
				 "end", &end, "bytes", &bytes) && end > start)
			bits += 8 * bytes * max(end - max(start, until_s - seconds), 0) /
				(end - start);
	}
	return bits / seconds / 1e6;
}

/* The share of segments that were sent again, over the whole test. */
static double resent_share(json_t *client, json_t *server)
{
	double mss, bytes, retransmits;

	if (json_unpack(client, "{s:{s:F}}", "start", "tcp_mss_default", &mss) ||
	    json_unpack(server, "{s:{s:{s:F, s:F}}}", "end", "sum_sent", "bytes", &bytes,
			"retransmits", &retransmits) || !bytes)
		return NAN;
	return min(retransmits * mss / bytes, 1);
}

static json_t *load_report(unsigned int station, int end, int *steps)
{
	while (!waitpid(pids[station][end], NULL, WNOHANG)) {
		if (++*steps > STEPS)
			kill(pids[station][end], SIGKILL);
		usleep(STEP_US);
	}
	return json_load_file(log_path(station, end), JSON_DISABLE_EOF_CHECK, NULL);
}

void tcp_stop(const struct measurement *m)
{
	for (unsigned int n = next_flow(m, 0); n; n = next_flow(m, n)) {
		kill(pids[n][CLIENT], SIGTERM);
		kill(pids[n][SERVER], SIGTERM);
	}
}

void tcp_finish(struct measurement *m)
{
	int steps = 0;

	for (unsigned int n = next_flow(m, 0); n; n = next_flow(m, n)) {
		json_t *client = load_report(n, CLIENT, &steps);

		if (!json_array_size(json_object_get(client, "intervals")))
			die(1, "iperf3 measured nothing for " STATION_NAME ": %s", n,
			    json_string_value(json_object_get(client, "error")) ?:
			    last_line(log_path(n, CLIENT)));
		m->tallies[n].mbps = received_mbps(client, m->scenario.traffic.seconds);
		m->tallies[n].loss = resent_share(client, load_report(n, SERVER, &steps));
	}
}
