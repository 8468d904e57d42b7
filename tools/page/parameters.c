// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The scenario, as the page lists it.
 */
#include "page.h"

static const char *const securities[] = {
	[SECURITY_OPEN] = "open", [SECURITY_WPA2] = "wpa2", [SECURITY_WPA3] = "wpa3",
};

static __printf(3, 4) void put(FILE *out, const char *key, const char *fmt, ...)
{
	char value[PATH_MAX];
	va_list args;

	va_start(args, fmt);
	vsnprintf(value, sizeof(value), fmt, args);
	va_end(args);
	fprintf(out, "<dt>%s</dt><dd>", key);
	html_text(out, value);
	fputs("</dd>\n", out);
}

static void start_list(FILE *out, const char *title, const char *name)
{
	fprintf(out, "<div><h3>%s <small>", title);
	html_text(out, name);
	fputs("</small></h3><dl>\n", out);
}

static void end_list(FILE *out)
{
	fputs("</dl></div>\n", out);
}

static void put_run(FILE *out, const struct page *page)
{
	const struct scenario *scenario = page->scenario;

	start_list(out, "Air and traffic", "");
	put(out, "channel", "%s", channel_names[scenario->air.channel]);
	put(out, "seed", "%u", scenario->air.seed);
	put(out, "machine", "%s", page->machine);
	if (!page->command) {
		put(out, "kind", "%s", traffic_names[scenario->traffic.kind]);
		put(out, "direction", "%s", direction_names[scenario->traffic.direction]);
		put(out, "seconds", "%g", scenario->traffic.seconds);
	}
	if (!page->command && scenario_has_traffic(scenario, TRAFFIC_UDP)) {
		put(out, "octets", "%u", scenario->traffic.octets);
		if (scenario->traffic.per_second)
			put(out, "per_second", "%u", scenario->traffic.per_second);
	}
	if (!page->command && scenario_has_traffic(scenario, TRAFFIC_VOICE))
		put(out, "activity", "%g", scenario->traffic.activity);
	if (!page->command && scenario->traffic.phases != PHASES_NOT_GIVEN)
		put(out, "phases", "%s", phases_names[scenario->traffic.phases]);
	end_list(out);
}

static void put_ap(FILE *out, const struct scenario *scenario)
{
	const struct scenario_ap *ap = &scenario->ap;

	start_list(out, "AP", "");
	put(out, "antennas", "%u", ap->antennas);
	if (*ap->hostapd) {
		put(out, "hostapd", "%s", ap->hostapd);
	} else {
		put(out, "standard", "%s", standard_names[ap->standard]);
		put(out, "band", "%s GHz", ap->band == BAND_2GHZ ? "2.4" : "5");
		put(out, "width", "%u MHz", tutti_width_mhz(ap->width));
		put(out, "security", "%s", securities[ap->security]);
		put(out, "ssid", "%s", ap->ssid);
		if (ap->standard == STANDARD_HE)
			put(out, "bss_color", "%u", ap->bss_color);
	}
	if (scenario_has_partner(scenario))
		put(out, "handoff", "%s", ap->handoff ? "on" : "off");
	end_list(out);
}

static void put_settings(FILE *out, const struct page *page)
{
	char pair[64];

	start_list(out, "Driver", page->command ? "at the start" : "");
	for (unsigned int i = 0; tutti_setting_name(i); i++) {
		tutti_setting_format(&page->scenario->ap.settings, i, pair, sizeof(pair));
		put(out, tutti_setting_name(i), "%s", strchr(pair, '=') + 1);
	}
	end_list(out);
}

static void put_set(FILE *out, const struct scenario *scenario, const struct station_set *set,
		    unsigned int first)
{
	start_list(out, "Stations", set->name);
	if (set->count == 1)
		put(out, "name", STATION_NAME, first);
	else
		put(out, "names", STATION_NAME " to " STATION_NAME, first, first + set->count - 1);
	put(out, "standard", "%s", standard_names[scenario_standard_of(scenario, set)]);
	put(out, "antennas", "%u", set->antennas);
	put(out, "snr", "%g dB", set->snr);
	if (!isnan(set->snr2))
		put(out, "snr2", "%g dB", set->snr2);
	put(out, "speed", "%g km/h", set->speed);
	if (!isnan(set->bearing))
		put(out, "bearing", "%g degrees", set->bearing);
	put(out, "powersave", "%s", set->powersave ? "on" : "off");
	put(out, "extensions", "%s", set->extensions ? "on" : "off");
	if (set->traffic != TRAFFIC_NOT_GIVEN)
		put(out, "traffic", "%s", traffic_names[set->traffic]);
	end_list(out);
}

void parameters_write(FILE *out, const struct page *page)
{
	const struct scenario *scenario = page->scenario;
	unsigned int first = 1;

	fputs("<section><h2>Scenario</h2><div id=\"scenario\">\n", out);
	put_run(out, page);
	put_ap(out, scenario);
	put_settings(out, page);
	for (unsigned int i = 0; i < scenario->n_sets; first += scenario->sets[i++].count)
		if (scenario->sets[i].count)
			put_set(out, scenario, &scenario->sets[i], first);
	fputs("</div></section>\n", out);
}
