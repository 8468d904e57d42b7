// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A scenario file, and after it any overrides, each on a line that begins "--set ".
 */
#include "fuzz.h"
#include "tools/scenario/scenario.h"

#define SEPARATOR	"\n--set "

static const char *part_end(const char *part, const char *end)
{
	return memmem(part, end - part, SEPARATOR, strlen(SEPARATOR)) ?: end;
}

static bool load(struct scenario *scenario, const char *text, const char *end, char *error)
{
	const char *at = part_end(text, end);
	bool ok;

	scenario_init(scenario);
	ok = scenario_parse(scenario, text, at - text, error);
	while (ok && at != end) {
		char *assignment;

		text = at + strlen(SEPARATOR);
		at = part_end(text, end);
		assignment = strndup(text, at - text);
		ok = scenario_override(scenario, assignment, error);
		free(assignment);
	}
	return ok && scenario_check(scenario, error);
}

/* What the code that runs a scenario takes for granted. */
static void check_loaded(const struct scenario *scenario)
{
	unsigned int stations = scenario_stations(scenario);
	const struct scenario_ap *ap = &scenario->ap;

	assert(scenario->n_sets >= 1 && scenario->n_sets <= SCENARIO_MAX_SETS);
	assert(stations >= 1 && stations <= SCENARIO_MAX_STATIONS);
	assert(channel_names[scenario->air.channel] && traffic_names[scenario->traffic.kind]);
	assert(scenario->traffic.seconds > 0 && scenario->traffic.seconds <= SCENARIO_MAX_SECONDS);
	assert(ap->antennas >= 1 && ap->antennas <= TUTTI_MAX_STREAMS);
	assert(ap->width <= TUTTI_160MHZ);
	assert(ap->ssid[0] && memchr(ap->ssid, 0, sizeof(ap->ssid)));
	assert(memchr(ap->hostapd, 0, sizeof(ap->hostapd)));

	for (unsigned int station = 1; station <= stations; station++) {
		const struct station_set *set = scenario_set_of(scenario, station);

		assert(set < scenario->sets + scenario->n_sets);
		assert(set->antennas >= 1 && set->antennas <= TUTTI_MAX_STREAMS);
		assert(isfinite(set->snr) && isfinite(set->speed) && !isinf(set->bearing));
		assert(memchr(set->name, 0, sizeof(set->name)));
	}
}

int fuzz_one(const u8 *data, size_t size)
{
	static struct scenario scenario;
	char error[SCENARIO_ERROR_LEN] = "";

	if (load(&scenario, (const char *)data, (const char *)data + size, error))
		check_loaded(&scenario);
	else
		assert(error[0] && !strpbrk(error, "\r\n"));
	return 0;
}
