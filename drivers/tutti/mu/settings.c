// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Settings as text. The vendor command and the scenario reader share this file.
 */
#include <linux/array_size.h>
#include <linux/errno.h>
#include <linux/kstrtox.h>
#include <linux/sprintf.h>
#include <linux/stddef.h>
#include <linux/string.h>

#include "policy.h"
#include "settings.h"

enum kind {
	CHOICE,
	POLICY,
	NUMBER,
	NUMBER_OR_AUTO,
	RATE_OR_AUTO,
};

static const char *const off_on[] = { "off", "on", NULL };
static const char *const precoders[] = { "rzf", "zf", NULL };
static const char *const one_two_four[] = { "auto", "1", "2", "4", NULL };
static const char *const codebooks[] = { "auto", "coarse", "fine", NULL };
static const char *const spans[] = { "tone", "symbol", NULL };
static const char *const intervals[] = { "auto", "800", "1600", "3200", NULL };
static const char *const beam_changes[] = { "auto", "0", "1", NULL };
static const char *const extra_shifts[] = { "none", "200", "400", NULL };
static const char *const trigger_tables[] = { "same", "double", "rounded", NULL };
static const char *const occasions[] = { "off", "retry", "always", NULL };
static const char *const unary_forms[] = { "whole", "short", "cut", "zeros", "ones", NULL };
static const char *const stream_orders[] = { "descending", "ascending", NULL };
static const char *const position_sources[] = { "frame", "aid", NULL };
static const char *const unequal_kinds[] = { "off", "on", "subband", NULL };
static const char *const covers[] = { "tones", "walsh", NULL };
static const char *const cover_lengths[] = { "16", "32", "64", "128", NULL };

static const char *const code_families[] = {
	"standard", "fixed", "unary", "rank", "ordered", "preset", NULL
};

/* These four are in the order in which the card numbers them. */
static const char *const service_formats[] = {
	"standard", "last16", "last24", "total24", "total32", "long32", "blocks512", "blocks256",
	NULL
};

static const char *const generators[] = {
	"off", "hadamard", "fourier", "rotation", "product", "random", NULL
};

static const char *const orders[] = { "sequential", "random", "permuted", NULL };
static const char *const receivers[] = { "mmse", "zf", "sic", NULL };

#define FIELD(field)	.name = #field, .offset = offsetof(struct tutti_settings, field)
#define WORDS(list)	.kind = CHOICE, .words = (list)
#define SWITCH		WORDS(off_on), .allowed = "on or off"

static const struct setting {
	const char *name;
	size_t offset;
	enum kind kind;
	const char *const *words;
	u32 min;
	u32 max;
	const char *allowed;
} settings_table[] = {
	{ FIELD(mu), SWITCH },
	{ FIELD(beamforming), SWITCH },
	{ FIELD(max_users), .kind = NUMBER_OR_AUTO, .max = TUTTI_MAX_USERS,
	  .allowed = "auto or 1 to 8" },
	{ FIELD(sounding_ms), .kind = NUMBER_OR_AUTO, .max = 60000,
	  .allowed = "auto or 1 to 60000" },
	{ FIELD(rate), .kind = RATE_OR_AUTO,
	  .allowed = "auto or NSS:MCS, with NSS 1 to 8 and MCS 0 to 11" },
	{ FIELD(amsdu), SWITCH },
	{ FIELD(policy), .kind = POLICY, .allowed = "one of" },
	{ FIELD(precoder), WORDS(precoders), .allowed = "rzf or zf" },
	{ FIELD(power_sharing), SWITCH },
	{ FIELD(ppdu_us), .kind = NUMBER_OR_AUTO, .min = TUTTI_MIN_PPDU_US,
	  .max = TUTTI_MAX_PPDU_US, .allowed = "auto or 400 to 5484" },
	{ FIELD(feedback_ng), WORDS(one_two_four), .allowed = "auto, 1, 2 or 4" },
	{ FIELD(feedback_codebook), WORDS(codebooks), .allowed = "auto, coarse or fine" },
	{ FIELD(spreading), WORDS(generators),
	  .allowed = "off, hadamard, fourier, rotation, product or random" },
	{ FIELD(spreading_order), WORDS(orders), .allowed = "sequential, random or permuted" },
	{ FIELD(spreading_span), WORDS(spans), .allowed = "tone or symbol" },
	{ FIELD(spreading_steered), SWITCH },
	{ FIELD(receiver), WORDS(receivers), .allowed = "zf, mmse or sic" },
	{ FIELD(ofdma), SWITCH },
	{ FIELD(uplink_mu), SWITCH },
	{ FIELD(he_gi), WORDS(intervals), .allowed = "auto, 800, 1600 or 3200" },
	{ FIELD(he_ltf), WORDS(one_two_four), .allowed = "auto, 1, 2 or 4" },
	{ FIELD(beam_change), WORDS(beam_changes), .allowed = "auto, 0 or 1" },
	{ FIELD(csd_extra), WORDS(extra_shifts), .allowed = "none, 200 or 400" },
	{ FIELD(csd_trigger), WORDS(trigger_tables), .allowed = "same, double or rounded" },
	{ FIELD(csd_ofdma), SWITCH },
	{ FIELD(csd_random), WORDS(occasions), .allowed = "off, retry or always" },
	{ FIELD(stream_code), WORDS(code_families),
	  .allowed = "standard, fixed, unary, rank, ordered or preset" },
	{ FIELD(unary_form), WORDS(unary_forms), .allowed = "whole, short, cut, zeros or ones" },
	{ FIELD(stream_order), WORDS(stream_orders), .allowed = "descending or ascending" },
	{ FIELD(positions), WORDS(position_sources), .allowed = "frame or aid" },
	{ FIELD(group_ac), SWITCH },
	{ FIELD(service_format), WORDS(service_formats),
	  .allowed = "standard, last16, last24, total24, total32, long32, blocks512 or blocks256" },
	{ FIELD(unequal_modulation), WORDS(unequal_kinds), .allowed = "off, on or subband" },
	{ FIELD(stream_rates), SWITCH },
	{ FIELD(rate_feedback), SWITCH },
	{ FIELD(circuits), SWITCH },
	{ FIELD(circuit_cover), WORDS(covers), .allowed = "tones or walsh" },
	{ FIELD(walsh_chips), WORDS(cover_lengths), .allowed = "16, 32, 64 or 128" },
	{ FIELD(circuit_hopping), SWITCH },
	{ FIELD(circuit_power), SWITCH },
	{ FIELD(max_circuits), .kind = NUMBER, .max = TUTTI_MAX_CALLS, .allowed = "1 to 60" },
};

const struct tutti_settings tutti_default_settings = {
	.mu = true,
	.beamforming = true,
	.amsdu = true,
	.power_sharing = true,
	.spreading = 1,
	.ofdma = true,
	.uplink_mu = true,
	.circuit_power = true,
	.max_circuits = TUTTI_MAX_CALLS,
};

/* NULL past the last. */
const char *tutti_setting_name(unsigned int index)
{
	return index < ARRAY_SIZE(settings_table) ? settings_table[index].name : NULL;
}

static bool parse_rate(const char *text, u32 *value)
{
	unsigned int nss = text[0] - '0', mcs;

	if (nss < 1 || nss > TUTTI_MAX_STREAMS || text[1] != ':' || kstrtouint(text + 2, 10, &mcs))
		return false;
	*value = nss << 8 | mcs;
	return mcs <= TUTTI_HE_MAX_MCS;
}

/* NULL for the one after the last, and for a setting that takes no words. */
static const char *word_of(const struct setting *setting, u32 value)
{
	if (setting->kind == POLICY)
		return tutti_policy(value) ? tutti_policy(value)->name : NULL;
	return setting->kind == CHOICE ? setting->words[value] : NULL;
}

static bool parse_value(const struct setting *setting, const char *text, u32 *value)
{
	*value = 0;
	if (word_of(setting, 0)) {
		while (word_of(setting, *value) && strcmp(text, word_of(setting, *value)))
			++*value;
		return word_of(setting, *value);
	}
	if (setting->kind != NUMBER && !strcmp(text, "auto"))
		return true;
	if (setting->kind == RATE_OR_AUTO)
		return parse_rate(text, value);
	return !kstrtouint(text, 10, value) && *value && *value >= setting->min &&
	       *value <= setting->max;
}

static void explain_value(const struct setting *setting, const char *value, char *error,
			  size_t size)
{
	size_t len = scnprintf(error, size, "%s must be %s", setting->name, setting->allowed);
	unsigned int i;

	for (i = 0; setting->kind == POLICY && word_of(setting, i); i++)
		len += scnprintf(error + len, size - len, "%s %s", i ? "," : "",
				 word_of(setting, i));
	scnprintf(error + len, size - len, ", not \"%.40s\"", value);
}

static void explain_unknown(const char *key, char *error, size_t size)
{
	size_t len = scnprintf(error, size, "unknown setting \"%.40s\"; the settings are", key);
	unsigned int i;

	for (i = 0; tutti_setting_name(i); i++)
		len += scnprintf(error + len, size - len, "%s %s", i ? "," : "",
				 tutti_setting_name(i));
}

/**
 * tutti_setting_parse() - change one setting
 * @settings: untouched on failure
 * @key: its name
 * @value: its new value
 * @error: on failure, one line that names the key and what is allowed
 * @size: of @error
 *
 * Return: 0; -ENOENT for an unknown key; or -EINVAL for a bad value.
 */
int tutti_setting_parse(struct tutti_settings *settings, const char *key, const char *value,
			char *error, size_t size)
{
	const struct setting *setting;
	u32 parsed;

	for (setting = settings_table; setting < settings_table + ARRAY_SIZE(settings_table);
	     setting++) {
		if (strcmp(key, setting->name))
			continue;
		if (!parse_value(setting, value, &parsed)) {
			explain_value(setting, value, error, size);
			return -EINVAL;
		}
		*(u32 *)((u8 *)settings + setting->offset) = parsed;
		return 0;
	}

	explain_unknown(key, error, size);
	return -ENOENT;
}

/* As key=value; returns the length. */
int tutti_setting_format(const struct tutti_settings *settings, unsigned int index, char *buf,
			 size_t size)
{
	const struct setting *setting = &settings_table[index];
	u32 value = *(const u32 *)((const u8 *)settings + setting->offset);

	if (word_of(setting, value) || !value)
		return scnprintf(buf, size, "%s=%s", setting->name,
				 word_of(setting, value) ?: "auto");
	if (setting->kind == RATE_OR_AUTO)
		return scnprintf(buf, size, "%s=%u:%u", setting->name, tutti_settings_nss(settings),
				 tutti_settings_mcs(settings));
	return scnprintf(buf, size, "%s=%u", setting->name, value);
}
