// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Read a scenario, change it from the command line, and check it as a whole.
 */
#include <ini.h>
#include <search.h>

#include "scenario.h"

#define LONGEST_LINE	(PATH_MAX + 64)
#define BLANKS		" \t"

struct parser {
	struct scenario *scenario;
	char *rest;
	unsigned int line;
	int section;
	void *fields;
	void *seen_keys;
	char *error;
	bool failed;
};

static const struct station_set default_set = {
	.count = 4,
	.standard = STANDARD_NOT_GIVEN,
	.antennas = 1,
	.snr = 35,
	.snr2 = NAN,
	.bearing = NAN,
	.interferer = NAN,
	.extensions = true,
	.traffic = TRAFFIC_NOT_GIVEN,
};

/* With no station set yet: scenario_parse() adds the default one if it must. */
void scenario_init(struct scenario *scenario)
{
	*scenario = (struct scenario) {
		.air.seed = 1,
		.ap = {
			.standard = STANDARD_VHT,
			.width = TUTTI_80MHZ,
			.antennas = 4,
			.security = SECURITY_WPA2,
			.bss_color = 42,
			.handoff = true,
			.ssid = "tutti",
			.settings = tutti_default_settings,
		},
		.traffic = {
			.seconds = 2,
			.octets = UDP_MAX_OCTETS,
			.phases = PHASES_NOT_GIVEN,
			.activity = 0.5,
		},
	};
	while (strcmp(channel_names[scenario->air.channel], "tgn-d"))
		scenario->air.channel++;
}

static char *trim(char *text)
{
	size_t len = strlen(text += strspn(text, BLANKS));

	while (len && strchr(BLANKS, text[len - 1]))
		text[--len] = '\0';
	return text;
}

static struct station_set *find_set(struct scenario *scenario, const char *name)
{
	for (unsigned int i = 0; i < scenario->n_sets; i++)
		if (!strcasecmp(scenario->sets[i].name, name))
			return &scenario->sets[i];
	return NULL;
}

static struct station_set *add_set(struct scenario *scenario, const char *name, char *error)
{
	struct station_set *set = &scenario->sets[scenario->n_sets];

	if (find_set(scenario, name)) {
		text_fail(error,
			  "[stations%s%s] is there twice; name each set, as in [stations far]",
			  *name ? " " : "", name);
		return NULL;
	}
	if (scenario->n_sets == SCENARIO_MAX_SETS || strlen(name) >= sizeof(set->name)) {
		text_fail(error, "there may be %d station sets, with names of up to %zu octets",
			  SCENARIO_MAX_SETS, sizeof(set->name) - 1);
		return NULL;
	}

	*set = default_set;
	set->settings = tutti_default_settings;
	strscpy(set->name, name, sizeof(set->name));
	scenario->n_sets++;
	return set;
}

static void *fields_of(struct scenario *scenario, enum section_id id)
{
	if (id == SECTION_AIR)
		return &scenario->air;
	return id == SECTION_AP ? (void *)&scenario->ap : (void *)&scenario->traffic;
}

/* Splits "stations far" into its section, which is returned, and the set's name. */
static int split_title(char *title, const char *separators, const char **name, char *error)
{
	char *rest = trim(title), *word = strsep(&rest, separators);
	int id = section_find(word, error);

	*name = rest ? trim(rest) : "";
	if (id < 0 || id == SECTION_STATIONS || !**name)
		return id;
	text_fail(error, "[%s] takes no name; only [stations] does", word);
	return -1;
}

/* inih says nothing of a section without keys, which here is a whole station set. */
static bool open_section(struct parser *parser, char *line)
{
	char *end = strchr(line, ']');
	const char *name;

	if (!end || !strchr(";#", *trim(end + 1)))
		return text_fail(parser->error,
				 "a section's line is its name in brackets, as in [ap]");
	*end = '\0';
	parser->section = split_title(line + 1, BLANKS, &name, parser->error);
	if (parser->section < 0)
		return false;

	parser->fields = parser->section == SECTION_STATIONS ?
			 add_set(parser->scenario, name, parser->error) :
			 fields_of(parser->scenario, parser->section);
	return parser->fields;
}

static char *read_line(char *buf, int size, void *data)
{
	struct parser *parser = data;
	char *line = parser->failed ? NULL : strsep(&parser->rest, "\n");

	if (!line)
		return NULL;
	parser->line++;
	line = trim(line);

	if (*line == '[')
		parser->failed = !open_section(parser, line);
	if (strchr("[;#", *line))
		line = "";
	if (strlen(line) >= LONGEST_LINE)
		parser->failed = !text_fail(parser->error, "a line is at most %d octets",
					    LONGEST_LINE);
	strscpy(buf, line, size);
	return parser->failed ? NULL : buf;
}

static bool first_use(struct parser *parser, const char *key)
{
	int (*compare)(const void *a, const void *b) = (void *)strcasecmp;
	char *id;

	if (asprintf(&id, "%p %s", parser->fields, key) < 0)
		return text_fail(parser->error, "out of memory");
	if (!tfind(id, &parser->seen_keys, compare) && tsearch(id, &parser->seen_keys, compare))
		return true;
	free(id);
	return text_fail(parser->error, "%s is given twice in one section", key);
}

static int take_pair(void *data, const char *section __always_unused, const char *key,
		     const char *text)
{
	struct parser *parser = data;
	char *value = strdupa(text);
	size_t len = strlen(value);

	if (len >= 2 && strchr("\"'", value[0]) && value[len - 1] == value[0]) {
		value[len - 1] = '\0';
		value++;
	}

	if (!text_is_utf8(value))
		parser->failed = !text_fail(parser->error,
					    "%.40s is not UTF-8; save the file as UTF-8", key);
	else if (!parser->fields)
		parser->failed = !text_fail(parser->error,
					    "%.40s comes before any section, such as [ap]", key);
	else
		parser->failed = !section_assign(parser->section, parser->fields, key, value,
						 parser->error) || !first_use(parser, key);
	return !parser->failed;
}

bool scenario_parse(struct scenario *scenario, const void *bytes, size_t len, char *error)
{
	struct parser parser = { .scenario = scenario, .error = error };
	char *text;
	int bad_line;

	if (len > SCENARIO_MAX_BYTES)
		return text_fail(error, "a scenario is at most %d octets", SCENARIO_MAX_BYTES);
	text = text_decode(bytes, len, error);
	if (!text)
		return false;

	ini_max_line = LONGEST_LINE + 3;
	ini_inline_comment_prefixes = ";#";
	ini_stop_on_first_error = true;
	parser.rest = text;
	bad_line = ini_parse_stream(read_line, &parser, take_pair, &parser);
	tdestroy(parser.seen_keys, free);
	free(text);

	if (parser.failed || bad_line)
		return text_fail(error, "line %u: %s", parser.line,
				 parser.failed ? error :
						 "expected KEY = VALUE, [SECTION] or a ; comment");
	return scenario->n_sets || add_set(scenario, "", error);
}

/* Without a name: the set that has none, or failing that every set. */
static bool override_stations(struct scenario *scenario, const char *name, const char *key,
			      const char *value, char *error)
{
	struct station_set *set = find_set(scenario, name);

	if (set)
		return section_assign(SECTION_STATIONS, set, key, value, error);
	if (*name)
		return text_fail(error, "the scenario has no [stations %.40s]", name);
	for (unsigned int i = 0; i < scenario->n_sets; i++)
		if (!section_assign(SECTION_STATIONS, &scenario->sets[i], key, value, error))
			return false;
	return true;
}

/* SECTION.KEY=VALUE, where the value is taken as it is. */
bool scenario_override(struct scenario *scenario, const char *assignment, char *error)
{
	const char *equals = strchrnul(assignment, '='), *name;
	char *title = strndupa(assignment, min(equals - assignment, 256)),
	     *key = strrchr(title, '.');
	int id;

	if (!*equals || !key)
		return text_fail(error, "expected SECTION.KEY=VALUE, as in ap.mu=off");
	*key++ = '\0';

	id = split_title(title, BLANKS ".", &name, error);
	if (id == SECTION_STATIONS)
		return override_stations(scenario, name, trim(key), equals + 1, error);
	return id >= 0 && section_assign(id, fields_of(scenario, id), trim(key), equals + 1, error);
}

unsigned int scenario_stations(const struct scenario *scenario)
{
	unsigned int n = 0;

	for (unsigned int i = 0; i < scenario->n_sets; i++)
		n += scenario->sets[i].count;
	return n;
}

/* Stations are numbered from 1. */
const struct station_set *scenario_set_of(const struct scenario *scenario, unsigned int station)
{
	const struct station_set *set = scenario->sets;

	while (station > set->count)
		station -= set++->count;
	return set;
}

bool scenario_ap_is_he(const struct scenario_ap *ap)
{
	return *ap->hostapd ? ap->hostapd_has_he : ap->standard == STANDARD_HE;
}

enum traffic_kind scenario_traffic_of(const struct scenario *scenario, unsigned int station)
{
	u32 own = scenario_set_of(scenario, station)->traffic;

	return own == TRAFFIC_NOT_GIVEN ? scenario->traffic.kind : own;
}

bool scenario_has_traffic(const struct scenario *scenario, enum traffic_kind kind)
{
	for (unsigned int n = scenario_stations(scenario); n; n--)
		if (scenario_traffic_of(scenario, n) == kind)
			return true;
	return false;
}

/* Whether there is a second AP. */
bool scenario_has_partner(const struct scenario *scenario)
{
	for (unsigned int i = 0; i < scenario->n_sets; i++)
		if (scenario->sets[i].count && !isnan(scenario->sets[i].snr2))
			return true;
	return false;
}

/* The most that a set's stations can use. */
enum standard scenario_standard_of(const struct scenario *scenario, const struct station_set *set)
{
	if (set->standard != STANDARD_NOT_GIVEN)
		return set->standard;
	return *scenario->ap.hostapd ? STANDARD_HE : scenario->ap.standard;
}

bool scenario_uses_he(const struct scenario *scenario, const struct station_set *set)
{
	return scenario_ap_is_he(&scenario->ap) &&
	       scenario_standard_of(scenario, set) == STANDARD_HE;
}

/* For what no single key shows. It also fills in the defaults that follow from other keys. */
bool scenario_check(struct scenario *scenario, char *error)
{
	unsigned int stations = scenario_stations(scenario);
	const struct scenario_ap *ap = &scenario->ap;

	if (!stations || stations > SCENARIO_MAX_STATIONS)
		return text_fail(error,
				 "[stations] count must come to 1 to %d over all sets, not %u",
				 SCENARIO_MAX_STATIONS, stations);
	if (*ap->hostapd && scenario_has_partner(scenario))
		return text_fail(error, "[stations] snr2 does not go with [ap] hostapd: %s",
				 "the second AP's configuration is generated");
	if (ap->band == BAND_2GHZ && ap->standard == STANDARD_VHT)
		return text_fail(error, "[ap] standard must be he, ht or legacy with band = 2.4");
	if (ap->band == BAND_2GHZ && ap->standard == STANDARD_HE && ap->width > TUTTI_40MHZ)
		return text_fail(error, "[ap] width must be 20 or 40 with band = 2.4");
	if (ap->standard == STANDARD_HT && ap->width > TUTTI_40MHZ)
		return text_fail(error, "[ap] width must be 20 or 40 with standard = ht");
	if (ap->standard == STANDARD_LEGACY && ap->width > TUTTI_20MHZ)
		return text_fail(error, "[ap] width must be 20 with standard = legacy");
	return scenario_settle_settings(scenario, error);
}
