// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The page's totals, and its table of stations with a bar beside each figure.
 */
#include "page.h"

/* NaN for what was not measured. */
static double number(const json_t *object, const char *key)
{
	const json_t *value = json_object_get(object, key);

	return json_is_number(value) ? json_number_value(value) : NAN;
}

static const char *word(const json_t *object, const char *key)
{
	return json_string_value(json_object_get(object, key)) ?: "";
}

static double highest(const json_t *stations, const char *key)
{
	const json_t *station;
	double value = NAN;
	size_t i;

	json_array_foreach(stations, i, station)
		value = fmax(value, number(station, key));
	return value;
}

static void put_number(FILE *out, double value, int decimals)
{
	if (isfinite(value))
		fprintf(out, "%.*f", decimals, value);
	else
		fputs("&ndash;", out);
}

static void put_tile(FILE *out, const char *label, double value, int decimals, const char *unit)
{
	fprintf(out, "<div><dt>%s</dt><dd>", label);
	put_number(out, value, decimals);
	fprintf(out, " <small>%s</small></dd></div>\n", unit);
}

/* Paced traffic is slow, and has one-way delays in place of round trips. */
static const struct terms {
	int decimals;
	int air_decimals;
	const char *p50;
	const char *p99;
	const char *worst;
	const char *heading;
	const char *note;
} terms_by_pacing[] = {
	{ 1, 0, "rtt_ms_p50", "rtt_ms_p99", "Worst p99 round trip", "Round trip",
	  "Round trips are of pings beside it." },
	{ 3, 1, "delay_ms_p50", "delay_ms_p99", "Worst p99 delay", "Delay",
	  "It is paced, and the delays are its own, one way." },
};

static const struct terms *terms_of(const json_t *results)
{
	return &terms_by_pacing[json_is_true(json_object_get(results, "paced"))];
}

static void put_totals(FILE *out, const json_t *results)
{
	const json_t *ppdus = json_object_get(results, "ppdus");
	double mu = number(ppdus, "mu"), all = mu + number(ppdus, "su");
	const struct terms *terms = terms_of(results);

	fputs("<dl class=\"tiles\">\n", out);
	put_tile(out, "Total goodput", number(results, "total_mbps"), terms->decimals, "Mbit/s");
	put_tile(out, terms->worst, highest(json_object_get(results, "stations"), terms->p99), 1,
		 "ms");
	put_tile(out, "Air busy", 100 * number(results, "airtime_used"), terms->air_decimals,
		 "%");
	put_tile(out, "Multi-user", 100 * mu / all, 0, "% of data PPDUs");
	if (number(ppdus, "ofdma") > 0)
		put_tile(out, "OFDMA", 100 * number(ppdus, "ofdma") / all, 0, "% of data PPDUs");
	if (number(ppdus, "trigger_based") > 0)
		put_tile(out, "Trigger-based", 100 * number(ppdus, "trigger_based") / all, 0,
			 "% of data PPDUs");
	if (isfinite(number(results, "loss")))
		put_tile(out, "Lost", 100 * number(results, "loss"), 2, "% of paced packets");
	if (number(ppdus, "slots") > 0)
		put_tile(out, "Slots", number(ppdus, "slots") / number(results, "virtual_s"), 0,
			 "a second");
	fputs("</dl>\n", out);
}

static void put_cell(FILE *out, double value, int decimals)
{
	fputs("<td>", out);
	put_number(out, value, decimals);
	fputs("</td>", out);
}

static void put_bar(FILE *out, const char *class, double share)
{
	if (share > 0)
		fprintf(out, "<i class=\"%s\" style=\"width:%.1f%%\"></i>", class,
			100 * min(share, 1));
}

static void put_figure(FILE *out, const char *class, double value, int decimals, double full)
{
	put_cell(out, value, decimals);
	fputs("<td class=\"bar\"><div>", out);
	put_bar(out, class, value / full);
	fputs("</div></td>", out);
}

static void start_row(FILE *out, const struct scenario *scenario, unsigned int n)
{
	fprintf(out, "<tr><th>" STATION_NAME " <small>", n);
	html_text(out, scenario_set_of(scenario, n)->name);
	fputs("</small></th>", out);
}

static void put_measured(FILE *out, const struct scenario *scenario, const json_t *results)
{
	const json_t *stations = json_object_get(results, "stations");
	const struct terms *terms = terms_of(results);
	double full_ms = highest(stations, terms->p99);

	fputs("<p>Over ", out);
	put_number(out, number(results, "virtual_s"), 2);
	fputs(" s after a warm-up. Traffic: ", out);
	html_text(out, word(results, "kind"));
	fputs(", ", out);
	html_text(out, word(results, "direction"));
	fprintf(out, ". %s</p>\n", terms->note);
	fputs("<div class=\"wide\"><table id=\"stations\">\n<tr><th>Station</th>", out);
	fputs("<th colspan=\"2\">Goodput, Mbit/s</th>", out);
	fprintf(out, "<th colspan=\"3\">%s, ms <b class=\"p50\"></b>p50 ", terms->heading);
	fputs("<b class=\"p99\"></b>p99</th><th colspan=\"2\">Airtime, % of busy</th>", out);
	fputs("<th>Loss, %</th></tr>\n", out);

	for (unsigned int n = 1; n <= scenario_stations(scenario); n++) {
		const json_t *station = json_array_get(stations, n - 1);

		start_row(out, scenario, n);
		put_figure(out, "goodput", number(station, "mbps"), terms->decimals,
			   highest(stations, "mbps"));
		put_cell(out, number(station, terms->p50), 1);
		put_cell(out, number(station, terms->p99), 1);
		fputs("<td class=\"bar\"><div>", out);
		put_bar(out, "p99", number(station, terms->p99) / full_ms);
		put_bar(out, "p50", number(station, terms->p50) / full_ms);
		fputs("</div></td>", out);
		put_figure(out, "airtime", 100 * number(station, "airtime_share"), 1,
			   100 * highest(stations, "airtime_share"));
		put_cell(out, 100 * number(station, "loss"), 1);
		fputs("</tr>\n", out);
	}
}

static void put_unmeasured(FILE *out, const struct scenario *scenario,
			   const struct timeline *timeline)
{
	double percent = 100 / timeline->busy_us, full = 0;

	fputs("<p>This run measured no goodput or latency; <code>tutti measure</code> ", out);
	fputs("in the guest does. Airtime is over the whole run.</p>\n", out);
	fputs("<div class=\"wide\"><table id=\"stations\" class=\"brief\">\n", out);
	fputs("<tr><th>Station</th><th colspan=\"2\">Airtime, % of busy</th></tr>\n", out);

	for (unsigned int n = 1; n <= timeline->n_stations; n++)
		full = max(full, timeline->airtime_us[n]);
	for (unsigned int n = 1; n <= timeline->n_stations; n++) {
		start_row(out, scenario, n);
		put_figure(out, "airtime", timeline->airtime_us[n] * percent, 1, full * percent);
		fputs("</tr>\n", out);
	}
}

/* results is NULL if the run has none. */
void figures_write(FILE *out, const struct scenario *scenario, const json_t *results,
		   const struct timeline *timeline)
{
	if (results)
		put_totals(out, results);
	fputs("<section><h2>Stations</h2>\n", out);
	if (results)
		put_measured(out, scenario, results);
	else
		put_unmeasured(out, scenario, timeline);
	fputs("</table></div></section>\n", out);
}
