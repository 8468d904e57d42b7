// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A scenario's sections and keys, and the values that each takes.
 */
#include "scenario.h"

#define MAX_KEYS	64
#define WORDS(...)	((const char *const []) { __VA_ARGS__, NULL })

const char *const channel_names[] = { "awgn", "flat", "tgn-b", "tgn-c", "tgn-d", "tgn-e", NULL };
const char *const traffic_names[] = { "udp", "tcp", "none", "voice", NULL };
const char *const phases_names[] = { "spread", "aligned", NULL };
const char *const direction_names[] = { "down", "up", NULL };
const char *const standard_names[] = { "he", "vht", "ht", "legacy", NULL };
static const char *const off_on[] = { "off", "on", NULL };
static const char *const section_names[] = { "air", "ap", "stations", "traffic", NULL };

enum kind { WORD, WHOLE, REAL, TEXT };

struct key {
	const char *name;
	size_t offset;
	enum kind kind;
	const char *const *words;
	double low;
	double high;
};

#define AIR(field)	offsetof(struct scenario_air, field)
#define AP(field)	offsetof(struct scenario_ap, field)
#define SET(field)	offsetof(struct station_set, field)
#define TRAFFIC(field)	offsetof(struct scenario_traffic, field)

static const struct key air_keys[] = {
	{ "channel", AIR(channel), WORD, .words = channel_names },
	{ "phy", AIR(waveform), WORD, .words = WORDS("link", "waveform") },
	{ "seed", AIR(seed), WHOLE, .low = 0, .high = U32_MAX },
	{ "capture", AIR(whole_capture), WORD, .words = WORDS("short", "whole") },
	{}
};

static const struct key ap_keys[] = {
	{ "standard", AP(standard), WORD, .words = standard_names },
	{ "band", AP(band), WORD, .words = WORDS("5", "2.4") },
	{ "width", AP(width), WORD, .words = WORDS("20", "40", "80", "160") },
	{ "antennas", AP(antennas), WHOLE, .low = 1, .high = 8 },
	{ "security", AP(security), WORD, .words = WORDS("open", "wpa2", "wpa3") },
	{ "bss_color", AP(bss_color), WHOLE, .low = 1, .high = 63 },
	{ "handoff", AP(handoff), WORD, .words = off_on },
	{ "ssid", AP(ssid), TEXT, .low = 1, .high = SSID_MAX_LEN },
	{ "hostapd", AP(hostapd), TEXT, .low = 1, .high = PATH_MAX - 1 },
	{}
};

static const struct key station_keys[] = {
	{ "count", SET(count), WHOLE, .low = 0, .high = SCENARIO_MAX_STATIONS },
	{ "standard", SET(standard), WORD, .words = standard_names },
	{ "antennas", SET(antennas), WHOLE, .low = 1, .high = 8 },
	{ "snr", SET(snr), REAL, .low = -10, .high = 80 },
	{ "snr2", SET(snr2), REAL, .low = -10, .high = 80 },
	{ "speed", SET(speed), REAL, .low = 0, .high = 300 },
	{ "bearing", SET(bearing), REAL, .low = -360, .high = 360 },
	{ "interferer", SET(interferer), REAL, .low = -20, .high = 60 },
	{ "interferer_bearing", SET(interferer_bearing), REAL, .low = -90, .high = 90 },
	{ "powersave", SET(powersave), WORD, .words = off_on },
	{ "extensions", SET(extensions), WORD, .words = off_on },
	{ "traffic", SET(traffic), WORD, .words = traffic_names },
	{}
};

static const struct key traffic_keys[] = {
	{ "kind", TRAFFIC(kind), WORD, .words = traffic_names },
	{ "direction", TRAFFIC(direction), WORD, .words = direction_names },
	{ "seconds", TRAFFIC(seconds), REAL, .low = 0.1, .high = SCENARIO_MAX_SECONDS },
	{ "octets", TRAFFIC(octets), WHOLE, .low = UDP_MIN_OCTETS, .high = UDP_MAX_OCTETS },
	{ "per_second", TRAFFIC(per_second), WHOLE, .low = 0, .high = 10000 },
	{ "phases", TRAFFIC(phases), WORD, .words = phases_names },
	{ "activity", TRAFFIC(activity), REAL, .low = 0.01, .high = 1 },
	{}
};

/* settings is 0 in a section that is not about a radio. */
static const struct section {
	const struct key *keys;
	size_t settings;
} sections[SECTIONS] = {
	[SECTION_AIR] = { air_keys, 0 },
	[SECTION_AP] = { ap_keys, AP(settings) },
	[SECTION_STATIONS] = { station_keys, SET(settings) },
	[SECTION_TRAFFIC] = { traffic_keys, 0 },
};

static int find_word(const char *const *words, const char *word)
{
	for (int i = 0; words[i]; i++)
		if (!strcasecmp(word, words[i]))
			return i;
	return -1;
}

static bool refuse_word(const char *what, const char *word, const char *const *words, char *error)
{
	const char *closest = text_closest(word, words);
	char list[SCENARIO_ERROR_LEN];

	text_list(list, sizeof(list), words, "and");
	if (closest)
		return text_fail(error, "unknown %s \"%.40s\"; did you mean %s? The %ss are %s",
				 what, word, closest, what, list);
	return text_fail(error, "unknown %s \"%.40s\"; the %ss are %s", what, word, what, list);
}

/* An &enum section_id, or -1. */
int section_find(const char *name, char *error)
{
	int id = find_word(section_names, name);

	if (id < 0)
		refuse_word("section", name, section_names, error);
	return id;
}

static bool assign_number(const struct key *key, void *field, const char *value, char *error)
{
	char *end;
	double number = strtod(value, &end);

	/* strtod() would also take hex, "inf" and "nan". */
	if (!*value || *end || value[strspn(value, "0123456789+-.eE")] || number < key->low ||
	    number > key->high || (key->kind == WHOLE && number != floor(number)))
		return text_fail(error, "%s must be a %s from %.10g to %.10g, not \"%.40s\"",
				 key->name, key->kind == WHOLE ? "whole number" : "number",
				 key->low, key->high, value);
	if (key->kind == WHOLE)
		*(u32 *)field = number;
	else
		*(double *)field = number;
	return true;
}

static bool assign(const struct key *key, void *field, const char *value, char *error)
{
	char list[SCENARIO_ERROR_LEN];
	int word;

	if (key->kind == TEXT) {
		if (strlen(value) < key->low || strlen(value) > key->high)
			return text_fail(error, "%s must be %.0f to %.0f octets long", key->name,
					 key->low, key->high);
		strscpy(field, value, key->high + 1);
		return true;
	}
	if (key->kind != WORD)
		return assign_number(key, field, value, error);

	word = find_word(key->words, value);
	if (word >= 0) {
		*(u32 *)field = word;
		return true;
	}
	text_list(list, sizeof(list), key->words, "or");
	return text_fail(error, "%s must be %s, not \"%.40s\"", key->name, list, value);
}

static bool assign_setting(struct tutti_settings *settings, const char *key, const char *value,
			   char *error)
{
	char lower[64];

	strscpy(lower, value, sizeof(lower));
	for (char *c = lower; *c; c++)
		*c = tolower((u8)*c);
	return !tutti_setting_parse(settings, key, strlen(value) < sizeof(lower) ? lower : value,
				    error, SCENARIO_ERROR_LEN);
}

/* Returns how many are the section's own, and not the driver's settings. */
static int list_keys(enum section_id id, const char **names)
{
	int own = 0, n;

	for (; sections[id].keys[own].name; own++)
		names[own] = sections[id].keys[own].name;
	for (n = own; sections[id].settings && tutti_setting_name(n - own); n++)
		names[n] = tutti_setting_name(n - own);
	names[n] = NULL;
	return own;
}

static bool misplaced_or_unknown(enum section_id id, const char *key, char *error)
{
	const char *names[MAX_KEYS];

	list_keys(id, names);
	refuse_word("key", key, names, error);
	for (int other = 0; other < SECTIONS; other++) {
		list_keys(other, names);
		if (find_word(names, key) >= 0)
			return text_fail(error, "%s; %s belongs in [%s]", error, key,
					 section_names[other]);
	}
	return false;
}

/* fields is the section's own structure. */
bool section_assign(enum section_id id, void *fields, const char *key, const char *value,
		    char *error)
{
	const struct section *section = &sections[id];
	const char *names[MAX_KEYS];
	int own = list_keys(id, names), i = find_word(names, key);
	bool ok;

	if (i < 0)
		ok = misplaced_or_unknown(id, key, error);
	else if (i < own)
		ok = assign(&section->keys[i], fields + section->keys[i].offset, value, error);
	else
		ok = assign_setting(fields + section->settings, names[i], value, error);
	if (ok && id == SECTION_AP && !strcmp(names[i], "stream_code"))
		((struct scenario_ap *)fields)->stream_code_given = true;
	return ok || text_fail(error, "[%s] %s", section_names[id], error);
}
