// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Ask the driver for its counters, and turn two such samples into rates.
 */
#include <time.h>

#include "top.h"
#include "vendor.h"

static const char *const station_keys[STA_COUNTERS] = {
	[STA_TX_BYTES] = "tx_bytes",
	[STA_AIRTIME_US] = "airtime_us",
	[STA_SU_PPDUS] = "su_ppdus",
	[STA_MU_PPDUS] = "mu_ppdus",
};

static const char *const radio_keys[RADIO_COUNTERS] = {
	[RADIO_SU_PPDUS] = "su_ppdus",
	[RADIO_MU_PPDUS] = "mu_ppdus",
	[RADIO_MU_USERS] = "mu_users",
	[RADIO_MPDUS_SENT] = "mpdus_sent",
	[RADIO_MPDUS_RETRIED] = "mpdus_retried",
	[RADIO_SOUNDINGS] = "soundings",
	[RADIO_OFDMA_PPDUS] = "ofdma_ppdus",
	[RADIO_TRIGGERS] = "triggers",
	[RADIO_UL_MU_PPDUS] = "ul_mu_ppdus",
	[RADIO_UL_OFDMA_PPDUS] = "ul_ofdma_ppdus",
	[RADIO_UL_USERS] = "ul_users",
	[RADIO_WIDE_PPDUS] = "wide_ppdus",
	[RADIO_SERVICE_PPDUS] = "service_ppdus",
	[RADIO_UNEQUAL_PPDUS] = "unequal_ppdus",
	[RADIO_STREAM_RATE_PPDUS] = "stream_rate_ppdus",
	[RADIO_SLOTS] = "slots",
	[RADIO_ECHOES] = "echoes",
	[RADIO_CIRCUIT_PACKETS] = "circuit_packets",
	[RADIO_SLOT_PACKETS] = "slot_packets",
	[RADIO_CIRCUIT_CHANGES] = "circuit_changes",
	[RADIO_CIRCUIT_LOSSES] = "circuit_losses",
	[RADIO_SLOTS_HEARD] = "slots_heard",
	[RADIO_CIRCUIT_ALONE] = "circuit_alone",
	[RADIO_CIRCUIT_ECHO] = "circuit_echo",
	[RADIO_CIRCUIT_COMBINED] = "circuit_combined",
};

double top_now_s(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec + (double)now.tv_nsec / NSEC_PER_SEC;
}

/* The rest of the text from a key's value on, or "-". */
static const char *value_of(const char *text, const char *key)
{
	size_t len = strlen(key);

	while (*text) {
		if (!strncmp(text, key, len) && text[len] == '=')
			return text + len + 1;
		text += strcspn(text, "\n ");
		text += !!*text;
	}
	return "-";
}

static void read_word(char *word, const char *text, const char *key)
{
	const char *value = value_of(text, key);

	scnprintf(word, TOP_WORD_LEN, "%.*s", (int)strcspn(value, "\n "), value);
}

static void read_counters(struct top_counter *counters, const char *text, const char *const *keys,
			  size_t n)
{
	for (size_t i = 0; i < n; i++)
		counters[i] = (struct top_counter) {
			.total = strtoull(value_of(text, keys[i]), NULL, 10),
		};
}

static void read_station(struct top_station *station, const char *line)
{
	station->aid = strtoul(value_of(line, "aid"), NULL, 10);
	read_word(station->address, line, "station");
	read_word(station->rate, line, "rate");
	read_word(station->snr_db, line, "snr_db");
	read_word(station->feedback_age_ms, line, "feedback_age_ms");
	read_word(station->sounding_ms, line, "sounding_ms");
	read_word(station->su_reason, line, "su_reason");
	/* HE has no group IDs. */
	read_word(station->group_id, line, "format");
	if (strcmp(station->group_id, "he"))
		read_word(station->group_id, line, "group_id");
	read_word(station->group, line, "group");
	read_word(station->loading, line, "loading");
	read_counters(station->counters, line, station_keys, STA_COUNTERS);
}

/* Returns where the next page starts, or 0. */
static unsigned int read_page(struct top_sample *sample, unsigned int from)
{
	char request[32], *reply, *line;
	unsigned int next = 0;

	scnprintf(request, sizeof(request), "stations from=%u", from);
	reply = vendor_ask(sample->interface, request);
	for (char *rest = reply; (line = strsep(&rest, "\n"));) {
		if (!strncmp(line, "next=", 5))
			next = strtoul(line + 5, NULL, 10);
		else if (*line && sample->n_stations < TOP_MAX_STATIONS)
			read_station(&sample->stations[sample->n_stations++], line);
	}
	free(reply);
	return next;
}

void top_take_sample(struct top_sample *sample, const char *interface)
{
	char *stats = vendor_ask(interface, "stats");
	unsigned int from = 0;

	sample->interface = interface;
	sample->time_s = top_now_s();
	sample->n_stations = 0;
	read_counters(sample->counters, stats, radio_keys, RADIO_COUNTERS);
	free(stats);
	do {
		from = read_page(sample, from);
	} while (from);
}

/* A station that is new, or has joined again, counts from zero. */
static void find_rates(struct top_counter *now, const struct top_counter *before, size_t n,
		       double seconds)
{
	for (size_t i = 0; i < n && before; i++)
		if (now[i].total < before[i].total)
			before = NULL;
	for (size_t i = 0; i < n; i++)
		now[i].per_s = (now[i].total - (before ? before[i].total : 0)) / seconds;
}

static const struct top_counter *counters_of(const struct top_sample *sample, const char *address)
{
	for (unsigned int i = 0; i < sample->n_stations; i++)
		if (!strcmp(sample->stations[i].address, address))
			return sample->stations[i].counters;
	return NULL;
}

void top_find_rates(struct top_sample *sample, const struct top_sample *before)
{
	double seconds = sample->time_s - before->time_s;

	find_rates(sample->counters, before->counters, RADIO_COUNTERS, seconds);
	for (unsigned int i = 0; i < sample->n_stations; i++) {
		struct top_station *station = &sample->stations[i];

		find_rates(station->counters, counters_of(before, station->address), STA_COUNTERS,
			   seconds);
	}
}
