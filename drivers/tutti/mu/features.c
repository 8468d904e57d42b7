// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the settings add up to: the extensions that they turn on, and whether they can work.
 */
#include <linux/array_size.h>
#include <linux/errno.h>
#include <linux/sprintf.h>

#include "../sig/element.h"
#include "settings.h"

#define FIXED_CODE_STREAMS	3

static int check_rate(const struct tutti_settings *settings, unsigned int antennas,
		      enum tutti_format format, enum tutti_width width, char *error, size_t size)
{
	struct tutti_rate rate = {
		.format = format == TUTTI_HE ? TUTTI_HE : TUTTI_VHT,
		.width = width,
		.nss = tutti_settings_nss(settings),
		.mcs = tutti_settings_mcs(settings),
		.ldpc = true,
	};

	if (!settings->rate || (rate.nss <= antennas && tutti_rate_valid(&rate)))
		return 0;

	if (rate.nss > antennas)
		scnprintf(error, size, "rate must have NSS 1 to %u, the number of antennas, not %u",
			  antennas, rate.nss);
	else if (rate.mcs > TUTTI_VHT_MAX_MCS)
		scnprintf(error, size, "rate must have MCS 0 to 9 without HE, not %u", rate.mcs);
	else
		scnprintf(error, size,
			  "rate %u:%u does not exist at %u MHz; with NSS %u, any other MCS from 0 to 9 does",
			  rate.nss, rate.mcs, tutti_width_mhz(width), rate.nss);
	return -EINVAL;
}

static const char *layout_conflict(const struct tutti_settings *s)
{
	if (s->spreading_span == TUTTI_SPAN_SYMBOL &&
	    (s->service_format || s->unequal_modulation || s->stream_rates))
		return "spreading_span=symbol needs the bits of VHT-SIG-A that this extension uses";
	if (s->unequal_modulation && !s->beamforming)
		return "unequal_modulation needs eigenmodes, and so beamforming=on";
	if (s->unequal_modulation && s->spreading_steered)
		return "unequal_modulation needs the modes that spreading_steered=on would mix";
	if (s->rate && (s->unequal_modulation || s->stream_rates || s->rate_feedback))
		return "unequal_modulation, stream_rates and rate_feedback need rate=auto";
	return NULL;
}

static const char *conflict(const struct tutti_settings *s, enum tutti_format format)
{
	if (s->he_gi && s->he_ltf &&
	    !tutti_he_gi_ltf_valid(TUTTI_HE_SU, s->he_gi - 1, tutti_settings_ltf(s)))
		return "he_gi=1600 needs he_ltf=2, and he_gi=3200 needs he_ltf=4";
	if (s->max_users > TUTTI_VHT_MAX_USERS && format != TUTTI_HE && !s->stream_code)
		return "max_users above 4 needs HE or a stream_code; VHT has four positions";
	if (s->stream_code == TUTTI_FAMILY_FIXED && tutti_settings_nss(s) > FIXED_CODE_STREAMS)
		return "stream_code=fixed has no word for a rate of over 3 streams";
	if (s->group_ac && s->positions)
		return "group_ac=on needs positions=frame, since only the frame names a category";
	return layout_conflict(s);
}

/* Whether a radio can use the settings; if not, -EINVAL and a line in error. */
int tutti_settings_check(const struct tutti_settings *settings, unsigned int antennas,
			 enum tutti_format format, enum tutti_width width, char *error, size_t size)
{
	const char *reason = conflict(settings, format);

	if (!reason)
		return check_rate(settings, antennas, format, width, error, size);
	scnprintf(error, size, "%s", reason);
	return -EINVAL;
}

/* Those that the settings turn on, as &enum tutti_extension. */
u16 tutti_settings_extensions(const struct tutti_settings *settings)
{
	u16 vht = (settings->stream_code ? TUTTI_EXT_STREAM_CODE : 0) |
		  (settings->service_format ? TUTTI_EXT_SERVICE_FORMAT : 0) |
		  (settings->unequal_modulation ? TUTTI_EXT_UNEQUAL : 0) |
		  (settings->stream_rates ? TUTTI_EXT_STREAM_RATES : 0);

	return vht | (vht ? TUTTI_EXT_EIGHT_ANTENNAS : 0) |
	       (settings->spreading_span == TUTTI_SPAN_SYMBOL ? TUTTI_EXT_SYMBOL_SPREADING : 0) |
	       (settings->circuits ? TUTTI_EXT_CIRCUITS : 0) |
	       (settings->csd_extra ? TUTTI_EXT_CSD_EXTRA : 0) |
	       (settings->csd_trigger ? TUTTI_EXT_CSD_TRIGGER : 0) |
	       (settings->csd_ofdma ? TUTTI_EXT_CSD_OFDMA : 0) |
	       (settings->csd_random ? TUTTI_EXT_CSD_RANDOM : 0) |
	       (settings->beam_change == TUTTI_BEAM_CHANGE_0 ? TUTTI_EXT_TB_BEAM_CHANGE : 0);
}

/* By its bit in &enum tutti_extension; NULL past the last. */
const char *tutti_extension_name(unsigned int bit)
{
	static const char *const names[] = {
		"spreading_span", "csd_extra", "csd_trigger", "csd_ofdma", "csd_random",
		"tb_beam_change", "stream_code", "service_format", "unequal_modulation",
		"stream_rates", "eight_antennas", "circuits",
	};

	return bit < ARRAY_SIZE(names) ? names[bit] : NULL;
}

/* For settings whose stream_code is not the standard. */
enum tutti_stream_code tutti_settings_code(const struct tutti_settings *settings)
{
	switch (settings->stream_code) {
	case TUTTI_FAMILY_FIXED:
		return TUTTI_CODE_FIXED;
	case TUTTI_FAMILY_UNARY:
		return TUTTI_CODE_UNARY_WHOLE + settings->unary_form;
	case TUTTI_FAMILY_ORDERED:
		return TUTTI_CODE_DESCENDING + settings->stream_order;
	case TUTTI_FAMILY_PRESET:
		return TUTTI_CODE_PRESET;
	default:
		return TUTTI_CODE_RANK;
	}
}
