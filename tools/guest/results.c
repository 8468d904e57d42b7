// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A measurement as JSON, and as a table.
 */
#include "guest.h"

#define RESULTS_VERSION	1

/* What could not be measured is null. */
static json_t *rounded(double value, int digits)
{
	return isnan(value) ? json_null() : json_real(round(value * exp10(digits)) / exp10(digits));
}

static json_t *percentile(struct samples *samples, unsigned int percent)
{
	return rounded(samples_percentile(samples, percent), 2);
}

static json_t *describe_ppdus(const struct ppdu_counts *ppdus)
{
	return json_pack("{s:i, s:i, s:i, s:i, s:i}", "su", ppdus->su, "mu", ppdus->mu,
			 "ofdma", ppdus->ofdma, "trigger_based", ppdus->trigger_based,
			 "slots", ppdus->slots);
}

/* Paced traffic may be a few kbit/s. */
static json_t *describe_mbps(const struct measurement *m, double mbps)
{
	return rounded(mbps, m->paced ? 5 : 2);
}

static json_t *describe_packets(size_t sent, size_t received)
{
	return json_pack("{s:I, s:I}", "sent", (json_int_t)sent, "received", (json_int_t)received);
}

static json_t *describe_station(struct measurement *m, unsigned int n)
{
	const char *set = scenario_set_of(&m->scenario, n)->name;
	struct tally *tally = &m->tallies[n];
	double share = m->busy_us ? tally->airtime_us / m->busy_us : 0;

	return json_pack("{s:s, s:o, s:s, s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o}",
			 "name", format(STATION_NAME, n),
			 "set", json_string(set) ?: json_null(),
			 "kind", traffic_names[traffic_of(m, n)],
			 "mbps", describe_mbps(m, tally->mbps),
			 "loss", rounded(tally->loss, 5),
			 "airtime_share", rounded(share, 4),
			 "rtt_ms_p50", percentile(&m->pinger.rtts[n], 50),
			 "rtt_ms_p99", percentile(&m->pinger.rtts[n], 99),
			 "delay_ms_p50", percentile(&tally->delays, 50),
			 "delay_ms_p99", percentile(&tally->delays, 99),
			 "packets", is_paced(m, n) ?
				    describe_packets(tally->sent, tally->delays.n) : json_null(),
			 "ppdus", describe_ppdus(&tally->ppdus));
}

static json_t *describe(struct measurement *m)
{
	double seconds = (double)(m->until - m->from) / NSEC_PER_SEC, total = 0;
	json_t *stations = json_array();
	size_t sent = 0;

	for (unsigned int n = 1; n <= m->n_stations; n++) {
		total += m->tallies[n].mbps;
		sent += m->tallies[n].sent;
		json_array_append_new(stations, describe_station(m, n));
	}
	return json_pack("{s:i, s:s, s:s, s:b, s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o}",
			 "version", RESULTS_VERSION,
			 "kind", traffic_names[m->scenario.traffic.kind],
			 "direction", direction_names[m->scenario.traffic.direction],
			 "paced", m->paced,
			 "total_mbps", describe_mbps(m, total),
			 "loss", rounded(sent ? 1 - (double)m->delays.n / sent : NAN, 5),
			 "delay_ms_p50", percentile(&m->delays, 50),
			 "delay_ms_p99", percentile(&m->delays, 99),
			 "packets", m->paced ? describe_packets(sent, m->delays.n) : json_null(),
			 "airtime_used", rounded(min(m->busy_us / USEC_PER_SEC / seconds, 1), 4),
			 "virtual_s", rounded(seconds, 3),
			 "wall_s", rounded(m->wall_s, 3),
			 "ppdus", describe_ppdus(&m->ppdus),
			 "stations", stations);
}

static double number(const json_t *object, const char *key)
{
	return json_number_value(json_object_get(object, key));
}

static void print_cell(const json_t *object, const char *key, int width, double scale,
		       const char *unit)
{
	if (json_is_null(json_object_get(object, key)))
		printf("%*s", width, "-");
	else
		printf("%*.1f%s", width - (int)strlen(unit), scale * number(object, key), unit);
}

static void print_paced_totals(const json_t *results)
{
	const json_t *packets = json_object_get(results, "packets");

	printf("Of %.0f paced packets, %.0f were lost (%.2f%%)", number(packets, "sent"),
	       number(packets, "sent") - number(packets, "received"),
	       100 * number(results, "loss"));
	if (number(packets, "received"))
		printf("; delay p50 %.1f ms, p99 %.1f ms", number(results, "delay_ms_p50"),
		       number(results, "delay_ms_p99"));
	puts(".");
}

static void print_air(const json_t *results, bool paced)
{
	const json_t *ppdus = json_object_get(results, "ppdus");

	printf("%.0f single-user and %.0f multi-user data PPDUs; the air was %.*f%% busy.\n",
	       number(ppdus, "su"), number(ppdus, "mu"), paced,
	       100 * number(results, "airtime_used"));
	if (number(ppdus, "ofdma") || number(ppdus, "trigger_based"))
		printf("Of those PPDUs, %.0f used OFDMA and %.0f were trigger-based.\n",
		       number(ppdus, "ofdma"), number(ppdus, "trigger_based"));
	if (number(ppdus, "slots"))
		printf("There were also %.0f slots of circuits.\n", number(ppdus, "slots"));
}

static void print_table(const json_t *results, bool paced)
{
	const json_t *station;
	int decimals = paced ? 3 : 1;
	size_t i;

	printf("station    Mbit/s    loss  airtime  %s\n",
	       paced ? "delay p50 ms  delay p99 ms" : "rtt p50 ms  rtt p99 ms");
	json_array_foreach(json_object_get(results, "stations"), i, station) {
		printf("%-7s%10.*f", json_string_value(json_object_get(station, "name")), decimals,
		       number(station, "mbps"));
		print_cell(station, "loss", 8, 100, "%");
		print_cell(station, "airtime_share", 9, 100, "%");
		print_cell(station, paced ? "delay_ms_p50" : "rtt_ms_p50", paced ? 14 : 12, 1, "");
		print_cell(station, paced ? "delay_ms_p99" : "rtt_ms_p99", paced ? 14 : 12, 1, "");
		putchar('\n');
	}
	printf("total  %10.*f\n\n", decimals, number(results, "total_mbps"));
	if (paced)
		print_paced_totals(results);
	print_air(results, paced);
	printf("%g s on the simulated card took %.1f s.\n", number(results, "virtual_s"),
	       number(results, "wall_s"));
}

/* The last measurement of a run is also left for --out. */
void results_print(struct measurement *m, bool json)
{
	FILE *file = fopen(GUEST_DIR "/" FILE_RESULTS, "we");
	json_t *results = describe(m);

	if (!file)
		die(1, "cannot write " FILE_RESULTS ": %m");
	print_json(file, results);
	fclose(file);

	if (json)
		print_json(stdout, results);
	else
		print_table(results, m->paced);
}
