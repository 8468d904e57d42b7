// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The driver's settings for each radio of a scenario.
 */
#include "scenario.h"

#define AT(field)	offsetof(struct tutti_settings, field)

/* Zero turns each of these off. */
static const size_t extensions[] = {
	AT(spreading_span), AT(csd_extra), AT(csd_trigger), AT(csd_ofdma), AT(csd_random),
	AT(stream_code), AT(unary_form), AT(stream_order), AT(positions), AT(group_ac),
	AT(service_format), AT(unequal_modulation), AT(stream_rates), AT(circuits),
};

/* A station's own choice goes before the AP's. */
static u32 extension(const struct station_set *set, u32 own, u32 aps)
{
	return set->extensions ? own ?: aps : 0;
}

/* A station has the AP's extensions as well as its own, or none at all. */
static struct tutti_settings settings_of_set(const struct tutti_settings *ap,
					     const struct station_set *set)
{
	struct tutti_settings own = set->settings;

	for (size_t i = 0; i < ARRAY_SIZE(extensions); i++) {
		u32 *field = (void *)&own + extensions[i];

		*field = extension(set, *field, *(const u32 *)((const void *)ap + extensions[i]));
	}
	/* These two are standard, so a station keeps its own. */
	own.rate_feedback |= extension(set, 0, ap->rate_feedback);
	if (own.beam_change != TUTTI_BEAM_CHANGE_1)
		own.beam_change = extension(set, own.beam_change,
					    ap->beam_change == TUTTI_BEAM_CHANGE_0 ?
					    TUTTI_BEAM_CHANGE_0 : TUTTI_BEAM_CHANGE_AUTO);
	return own;
}

struct tutti_settings scenario_settings_of(const struct scenario *scenario, unsigned int station)
{
	return settings_of_set(&scenario->ap.settings, scenario_set_of(scenario, station));
}

static bool check_set(const struct scenario *scenario, const struct station_set *set, char *error)
{
	struct tutti_settings settings = settings_of_set(&scenario->ap.settings, set);
	enum tutti_format format = scenario_uses_he(scenario, set) ? TUTTI_HE : TUTTI_VHT;

	if (tutti_settings_check(&set->settings, set->antennas, format, scenario->ap.width, error,
				 SCENARIO_ERROR_LEN))
		return text_fail(error, "[stations] %s", error);
	if (tutti_settings_check(&settings, set->antennas, format, scenario->ap.width, error,
				 SCENARIO_ERROR_LEN))
		return text_fail(error, "[stations] with extensions = %s: %s",
				 set->extensions ? "on, as at the AP" : "off", error);
	return true;
}

bool scenario_settle_settings(struct scenario *scenario, char *error)
{
	struct scenario_ap *ap = &scenario->ap;
	enum tutti_format format = scenario_ap_is_he(ap) ? TUTTI_HE : TUTTI_VHT;

	if (format == TUTTI_VHT && ap->settings.max_users > TUTTI_VHT_MAX_USERS &&
	    !ap->stream_code_given)
		ap->settings.stream_code = TUTTI_FAMILY_RANK;

	if (tutti_settings_check(&ap->settings, ap->antennas, format, ap->width, error,
				 SCENARIO_ERROR_LEN))
		return text_fail(error, "[ap] %s", error);
	for (unsigned int i = 0; i < scenario->n_sets; i++)
		if (!check_set(scenario, &scenario->sets[i], error))
			return false;
	return true;
}
