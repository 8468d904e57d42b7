// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * TCP, with a stock iperf3 at each end. The server is always the receiver.
 */
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "guest.h"

#define FIRST_PORT	5300
#define LISTEN_US	50000
#define FINISH_STEPS	3000
#define FINISH_STEP_US	10000

enum { SERVER, CLIENT };

static pid_t pids[SCENARIO_MAX_STATIONS + 1][2];

static char *log_path(unsigned int station, int end)
{
	return format(GUEST_DIR "/iperf3-" STATION_NAME "-%s.log", station,
		      end == SERVER ? "server" : "client");
}

void tcp_start(const struct measurement *m, double seconds)
{
	for (unsigned int n = 1; n <= m->n_stations; n++) {
		unlink(log_path(n, SERVER));
		unlink(log_path(n, CLIENT));
		pids[n][SERVER] = start_program(receiver_of(m, n), log_path(n, SERVER),
						COMMAND("iperf3", "--server", "--one-off", "--json",
							"--interval", "0.1", "--port",
							format("%u", FIRST_PORT + n)));
	}

	usleep(LISTEN_US);
	/*
	 * A client spins until its server says go, and spinning takes next to no
	 * virtual time: it must make way at once, not at the end of its time slice.
	 */
	for (unsigned int n = 1; n <= m->n_stations; n++)
		pids[n][CLIENT] = start_program(sender_of(m, n), log_path(n, CLIENT),
						COMMAND("chrt", "--idle", "0", "iperf3", "--json",
							"--client",
							format(RADIO_IP, receiver_of(m, n) + 1),
							"--time", format("%.0f", ceil(seconds)),
							"--port", format("%u", FIRST_PORT + n)));
}

/* What the receiver counted between two times of its own test. */
static double received_mbps(const json_t *report, double from_s, double until_s)
{
	const json_t *interval;
	double bits = 0;
	size_t i;

	json_array_foreach(json_object_get(report, "intervals"), i, interval) {
		double start, end, bytes;

		if (!json_unpack((json_t *)interval, "{s:{s:F, s:F, s:F}}", "sum", "start", &start,
				 "end", &end, "bytes", &bytes) && end > start)
			bits += 8 * bytes * max(min(end, until_s) - max(start, from_s), 0) /
				(end - start);
	}
	return bits / (until_s - from_s) / 1e6;
}

/* The share of segments that were sent again, over the whole test. */
static double resent_share(json_t *report)
{
	double mss, bytes, retransmits;

	if (json_unpack(report, "{s:{s:F}, s:{s:{s:F, s:F}}}", "start", "tcp_mss_default", &mss,
			"end", "sum_sent", "bytes", &bytes, "retransmits", &retransmits) || !bytes)
		return NAN;
	return min(retransmits * mss / bytes, 1);
}

static json_t *load_report(unsigned int station, int end, int *steps)
{
	json_t *report;

	/* On a dead link iperf3 never ends; it still reports when it is told to stop. */
	while (!waitpid(pids[station][end], NULL, WNOHANG)) {
		if (++*steps > FINISH_STEPS)
			kill(pids[station][end], *steps > 2 * FINISH_STEPS ? SIGKILL : SIGTERM);
		usleep(FINISH_STEP_US);
	}

	report = json_load_file(log_path(station, end), JSON_DISABLE_EOF_CHECK, NULL);
	if (end == SERVER && !json_array_size(json_object_get(report, "intervals")))
		die(1, "iperf3 measured nothing for " STATION_NAME ": %s", station,
		    json_string_value(json_object_get(report, "error")) ?:
		    last_line(log_path(station, end)));
	return report;
}

void tcp_finish(struct measurement *m)
{
	double from_s = (double)(m->from - m->started) / NSEC_PER_SEC;
	int steps = 0;

	for (unsigned int n = 1; n <= m->n_stations; n++) {
		m->tallies[n].mbps = received_mbps(load_report(n, SERVER, &steps), from_s,
						   from_s + m->scenario.traffic.seconds);
		m->tallies[n].loss = resent_share(load_report(n, CLIENT, &steps));
	}
}
