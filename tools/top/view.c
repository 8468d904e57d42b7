// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Lay a sample out, in the room that there is.
 */
#include "top.h"

#define MAX_LINE	160
/* Of a station's row with a whole address, less its bar. */
#define ROW_WIDTH	73
#define MIN_BAR		7
#define MAX_BAR		26
/* A narrow terminal gets the last two octets of an address. */
#define ADDRESS_LEN	17
#define SHORT_ADDRESS	5

#define HOME		"\033[H"
#define ERASE_LINE	"\033[K"
#define ERASE_BELOW	"\033[J"
#define BOLD		"\033[1m"
#define REVERSE		"\033[7m"
#define PLAIN		"\033[m"

struct view {
	const struct top_screen *screen;
	int rows_left;
	int address_len;
	int bar_len;
	/* The airtime that fills a bar. */
	double bar_us;
	int n_stations;
	const struct top_station *stations[TOP_MAX_STATIONS];
	int n_group_lines;
	char group_lines[TOP_MAX_STATIONS][MAX_LINE];
};

static __printf(3, 4) void put_line(struct view *view, const char *style, const char *fmt, ...)
{
	char line[MAX_LINE];
	va_list args;

	if (view->rows_left-- <= 0)
		return;
	va_start(args, fmt);
	vsnprintf(line, sizeof(line), fmt, args);
	va_end(args);

	if (view->screen->terminal)
		printf(ERASE_LINE "%s%.*s%s\n", style, view->screen->columns, line,
		       *style ? PLAIN : "");
	else
		puts(line);
}

static double ratio(double part, double whole)
{
	return whole ? part / whole : 0;
}

static double mbps(const struct top_station *station)
{
	return station->counters[STA_TX_BYTES].per_s * 8 / 1e6;
}

static double airtime_us(const struct top_station *station)
{
	return station->counters[STA_AIRTIME_US].per_s;
}

static void put_totals(struct view *view, const struct top_sample *sample)
{
	const struct top_counter *radio = sample->counters;
	double mu = radio[RADIO_MU_PPDUS].per_s, ppdus = mu + radio[RADIO_SU_PPDUS].per_s;
	double total_mbps = 0, total_us = 0;

	for (int i = 0; i < view->n_stations; i++) {
		total_mbps += mbps(view->stations[i]);
		total_us += airtime_us(view->stations[i]);
	}
	put_line(view, BOLD, "%s: %d station%s, %.1f Mbit/s, %.0f%% airtime", sample->interface,
		 view->n_stations, view->n_stations == 1 ? "" : "s", total_mbps,
		 100 * total_us / USEC_PER_SEC);
	put_line(view, "",
		 "%.0f PPDUs/s, %.0f%% MU with %.1f users, %.1f%% retries, %.1f soundings/s",
		 ppdus, 100 * ratio(mu, ppdus), ratio(radio[RADIO_MU_USERS].per_s, mu),
		 100 * ratio(radio[RADIO_MPDUS_RETRIED].per_s, radio[RADIO_MPDUS_SENT].per_s),
		 radio[RADIO_SOUNDINGS].per_s);
}

/* An AP's, a second AP's or a station's; no line while there are no slots. */
static void put_slot_totals(struct view *view, const struct top_counter *radio)
{
	double slots = radio[RADIO_SLOTS].per_s;

	if (slots)
		put_line(view, "",
			 "%.0f slots/s with %.1f voice and %.1f others; %.1f changes/s, %.1f lost/s",
			 slots, radio[RADIO_CIRCUIT_PACKETS].per_s / slots,
			 radio[RADIO_SLOT_PACKETS].per_s / slots,
			 radio[RADIO_CIRCUIT_CHANGES].per_s, radio[RADIO_CIRCUIT_LOSSES].per_s);
	else if (radio[RADIO_SLOTS_HEARD].per_s)
		put_line(view, "",
			 "%.0f slots/s heard; packets/s: %.0f alone, %.0f by echo, %.0f combined",
			 radio[RADIO_SLOTS_HEARD].per_s, radio[RADIO_CIRCUIT_ALONE].per_s,
			 radio[RADIO_CIRCUIT_ECHO].per_s, radio[RADIO_CIRCUIT_COMBINED].per_s);
	else if (radio[RADIO_ECHOES].per_s)
		put_line(view, "", "%.0f echoes/s", radio[RADIO_ECHOES].per_s);
}

/* The line is empty while all PPDUs are standard. */
static void put_extension_totals(struct view *view, const struct top_counter *radio)
{
	static const char *const names[] = { "wide", "other SERVICE", "unequal", "apart" };
	double ppdus = radio[RADIO_MU_PPDUS].per_s + radio[RADIO_SU_PPDUS].per_s;
	char line[MAX_LINE] = "";
	int len = 0;

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (radio[RADIO_WIDE_PPDUS + i].per_s)
			len += scnprintf(line + len, sizeof(line) - len, "%s%.0f%% %s",
					 len ? ", " : "",
					 100 * ratio(radio[RADIO_WIDE_PPDUS + i].per_s, ppdus),
					 names[i]);
	put_line(view, "", "%s", line);
}

/* While there is neither OFDMA nor a triggered uplink, the line is for VHT's extensions. */
static void put_he_totals(struct view *view, const struct top_counter *radio)
{
	double ofdma = radio[RADIO_OFDMA_PPDUS].per_s, triggers = radio[RADIO_TRIGGERS].per_s;

	if (!ofdma && !triggers) {
		put_extension_totals(view, radio);
		return;
	}
	put_line(view, "",
		 "%.0f%% OFDMA; up: %.0f triggers/s, %.0f%% MU with %.1f users, %.0f%% OFDMA",
		 100 * ratio(ofdma, radio[RADIO_MU_PPDUS].per_s + radio[RADIO_SU_PPDUS].per_s),
		 triggers, 100 * ratio(radio[RADIO_UL_MU_PPDUS].per_s, triggers),
		 ratio(radio[RADIO_UL_USERS].per_s, radio[RADIO_UL_MU_PPDUS].per_s),
		 100 * ratio(radio[RADIO_UL_OFDMA_PPDUS].per_s, triggers));
}

/* Milliseconds in four places; buf is TOP_WORD_LEN long. */
static const char *duration(char *buf, const char *ms)
{
	u64 s = strtoull(ms, NULL, 10) / 1000;

	if (!isdigit((u8)*ms))
		return "-";
	if (s < 10)
		return ms;
	if (s < 1000)
		scnprintf(buf, TOP_WORD_LEN, "%llus", s);
	else if (s < 1000 * 60)
		scnprintf(buf, TOP_WORD_LEN, "%llum", s / 60);
	else
		scnprintf(buf, TOP_WORD_LEN, "%llud", s / (24 * 3600));
	return buf;
}

static bool is_loaded(const struct top_station *station)
{
	return strcmp(station->loading, "equal") && strcmp(station->loading, "-");
}

/* Streams that differ have no one MCS. buf is TOP_WORD_LEN long. */
static const char *rate_of(char *buf, const struct top_station *station)
{
	if (!is_loaded(station))
		return strcmp(station->rate, "0:0") ? station->rate : "-";
	scnprintf(buf, TOP_WORD_LEN, "%.1s:*", station->rate);
	return buf;
}

static void put_station(struct view *view, const struct top_station *station)
{
	double mu = station->counters[STA_MU_PPDUS].per_s;
	double ppdus = mu + station->counters[STA_SU_PPDUS].per_s;
	char bar[MAX_BAR + 1] = {}, share[8] = "-", age[TOP_WORD_LEN], interval[TOP_WORD_LEN];
	char rate[TOP_WORD_LEN];
	int skipped = max((int)strlen(station->address) - view->address_len, 0);

	memset(bar, '.', view->bar_len);
	memset(bar, '#', lround(view->bar_len * airtime_us(station) / view->bar_us));
	if (ppdus)
		scnprintf(share, sizeof(share), "%.0f", 100 * mu / ppdus);
	put_line(view, "", "%3u %s %4s %3s %6.1f %5.1f %s %3s %4s %4s %s%s%s", station->aid,
		 station->address + skipped, rate_of(rate, station),
		 station->snr_db, mbps(station), 100 * airtime_us(station) / USEC_PER_SEC, bar,
		 share, duration(age, station->feedback_age_ms),
		 duration(interval, station->sounding_ms), station->su_reason,
		 is_loaded(station) ? " " : "", is_loaded(station) ? station->loading : "");
}

static int by_aid(const void *a, const void *b)
{
	const struct top_station *const *x = a, *const *y = b;

	return (int)(*x)->aid - (int)(*y)->aid;
}

static int by_airtime(const void *a, const void *b)
{
	const struct top_station *const *x = a, *const *y = b;

	return (airtime_us(*x) < airtime_us(*y)) - (airtime_us(*x) > airtime_us(*y)) ?:
	       by_aid(a, b);
}

static void put_stations(struct view *view, int room)
{
	int n = view->n_stations, shown = n <= room ? n : max(room - 1, 0);

	put_line(view, REVERSE, "AID %-*s RATE SNR MBIT/S  AIR%% %*s MU%%  AGE  INT %-*s",
		 view->address_len, view->address_len == ADDRESS_LEN ? "STATION" : "STA",
		 view->bar_len, "", view->screen->terminal ? 14 : 0, "SU_REASON");
	if (!n)
		return;

	qsort(view->stations, n, sizeof(view->stations[0]), by_airtime);
	view->bar_us = max(airtime_us(view->stations[0]), (double)USEC_PER_SEC / n);
	qsort(view->stations, shown, sizeof(view->stations[0]), by_aid);
	for (int i = 0; i < shown; i++)
		put_station(view, view->stations[i]);
	if (shown < n)
		put_line(view, "", "    and %d more, with less airtime", n - shown);
}

static bool has_group(const struct top_station *station)
{
	return station->counters[STA_MU_PPDUS].per_s && isdigit((u8)station->group[0]);
}

static bool is_first_of_group(const struct view *view, int i)
{
	const struct top_station *station = view->stations[i];

	for (int j = 0; j < i; j++)
		if (has_group(view->stations[j]) &&
		    !strcmp(view->stations[j]->group_id, station->group_id) &&
		    !strcmp(view->stations[j]->group, station->group))
			return false;
	return has_group(station);
}

/* Those of the stations' last MU PPDUs, if they had any since the sample before. */
static void list_groups(struct view *view)
{
	static const char label[] = "Groups (ID:AIDs)";
	int width = min(view->screen->columns, ROW_WIDTH + view->bar_len);
	char *line = view->group_lines[0], item[2 * TOP_WORD_LEN + 4];
	int len = strscpy(line, label, MAX_LINE), n = 0;

	view->n_group_lines = 1;
	for (int i = 0; i < view->n_stations; i++) {
		if (!is_first_of_group(view, i))
			continue;
		if (len + scnprintf(item, sizeof(item), "  %s:%s", view->stations[i]->group_id,
				    view->stations[i]->group) > width && n) {
			line = view->group_lines[view->n_group_lines++];
			len = scnprintf(line, MAX_LINE, "%*s", (int)strlen(label), "");
		}
		len += scnprintf(line + len, MAX_LINE - len, "%s", item);
		n++;
	}
	if (!n)
		strscpy(line + len, "  none", MAX_LINE - len);
}

static void put_groups(struct view *view)
{
	put_line(view, "", "%s", "");
	for (int i = 0; i < view->n_group_lines; i++) {
		bool cut = view->rows_left == 1 && i + 1 < view->n_group_lines;

		put_line(view, "", "%s", cut && i ? "    and more groups" : view->group_lines[i]);
	}
}

void top_draw(const struct top_sample *sample, const struct top_screen *screen)
{
	bool narrow = screen->columns < ROW_WIDTH + MIN_BAR;
	struct view view = {
		.screen = screen,
		/* The cursor rests on the last row. */
		.rows_left = screen->rows - 1,
		.address_len = narrow ? SHORT_ADDRESS : ADDRESS_LEN,
		.bar_len = clamp(screen->columns - ROW_WIDTH, MIN_BAR, MAX_BAR),
		.n_stations = sample->n_stations,
	};
	int room;

	for (int i = 0; i < view.n_stations; i++)
		view.stations[i] = &sample->stations[i];
	qsort(view.stations, view.n_stations, sizeof(view.stations[0]), by_aid);
	list_groups(&view);

	if (screen->terminal)
		fputs(HOME, stdout);
	put_totals(&view, sample);
	put_slot_totals(&view, sample->counters);
	put_he_totals(&view, sample->counters);
	/* Less the heading, and the empty line before the groups. */
	room = view.rows_left - 2;
	put_stations(&view, room - min(view.n_group_lines, max(room / 4, 2)));
	put_groups(&view);
	fputs(screen->terminal ? ERASE_BELOW : "\n", stdout);
}
