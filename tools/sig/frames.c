// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The Trigger frame that calls for a trigger-based PPDU, and the STA Info that
 * announces an NDP.
 */
#include "cli.h"
#include "sig.h"

#define MAX_AID	2007

static const char *const types[] = {
	[TUTTI_TRIGGER_BASIC] = "basic",
	[TUTTI_TRIGGER_BFRP] = "bfrp",
	[TUTTI_TRIGGER_MU_BAR] = "mu-bar",
	[TUTTI_TRIGGER_BSRP] = "bsrp",
};

void frame_keys_start(struct frame_keys *keys)
{
	*keys = (struct frame_keys) {
		.trigger.ap_power_dbm = 20,
		.trigger.users[0].target_dbm = TUTTI_FULL_POWER,
		.ra = { 0xff, 0xff, 0xff, 0xff, 0xff, 0xff },
		.ta = { 0x02 },
		.asked = { .nc = 1, .grouping = TUTTI_HE_NG_4 },
		.aid = 1,
	};
}

static u8 type_of(const char *text)
{
	for (size_t type = 0; type < ARRAY_SIZE(types); type++)
		if (types[type] && !strcmp(text, types[type]))
			return type;
	die(EXIT_MISTAKE, "trigger must be basic, bfrp, mu-bar or bsrp, not \"%s\"", text);
}

static int number(const char *key, const char *text, int low, int high)
{
	char *end;
	long value = strtol(text, &end, 10);

	if (end == text || *end || value < low || value > high)
		die(EXIT_MISTAKE, "%s must be %d to %d, not \"%s\"", key, low, high, text);
	return value;
}

static void parse_addr(const char *key, const char *text, u8 *addr)
{
	if (strlen(text) != strlen("02:00:00:00:00:00") || !mac_pton(text, addr))
		die(EXIT_MISTAKE, "%s must be a MAC address, not \"%s\"", key, text);
}

static bool take_common(struct frame_keys *keys, const char *key, const char *text)
{
	struct tutti_trigger *trigger = &keys->trigger;

	if (!strcmp(key, "trigger"))
		trigger->type = type_of(text);
	else if (!strcmp(key, "duration"))
		trigger->duration_us = number(key, text, 0, S16_MAX);
	else if (!strcmp(key, "ap_power"))
		trigger->ap_power_dbm = number(key, text, -20, 40);
	else if (!strcmp(key, "cs_required"))
		trigger->cs_required = number(key, text, 0, 1);
	else if (!strcmp(key, "primary_upper"))
		trigger->flip_ru = number(key, text, 0, 1);
	else if (!strcmp(key, "ra") || !strcmp(key, "ta"))
		parse_addr(key, text, *key == 'r' ? keys->ra : keys->ta);
	else
		return false;
	return true;
}

static bool take_user(struct tutti_trigger_user *user, const char *key, const char *text)
{
	if (!strcmp(key, "target"))
		user->target_dbm = number(key, text, -110, -20);
	else if (!strcmp(key, "aci"))
		user->preferred_aci = number(key, text, 0, 3);
	else if (!strcmp(key, "tid"))
		user->tid = number(key, text, 0, 15);
	else if (!strcmp(key, "ssn"))
		user->ssn = number(key, text, 0, 4095);
	else
		return false;
	return true;
}

static bool is_second(const char *key, const char *text, const char *first, const char *second)
{
	if (strcmp(text, first) && strcmp(text, second))
		die(EXIT_MISTAKE, "%s must be %s or %s, not \"%s\"", key, first, second, text);
	return !strcmp(text, second);
}

static bool take_asked(struct frame_keys *keys, const char *key, const char *text)
{
	struct tutti_report *asked = &keys->asked;

	if (!strcmp(key, "aid")) {
		keys->aid = number(key, text, 0, MAX_AID);
		return true;
	}
	if (!strcmp(key, "feedback"))
		asked->mu = is_second(key, text, "su", "mu");
	else if (!strcmp(key, "ng"))
		asked->grouping = is_second(key, text, "4", "16") ? TUTTI_HE_NG_16 : TUTTI_HE_NG_4;
	else if (!strcmp(key, "codebook"))
		asked->codebook = number(key, text, 0, 1);
	else if (!strcmp(key, "nc"))
		asked->nc = number(key, text, 1, TUTTI_MAX_STREAMS);
	else
		return false;
	keys->triggered = true;
	return true;
}

/* False if the argument has some other key. */
bool frame_keys_take(struct frame_keys *keys, const char *argument)
{
	char *text = strdupa(argument), *key = strsep(&text, "=");

	if (text && (take_common(keys, key, text) || take_user(keys->trigger.users, key, text)))
		keys->for_trigger = argument;
	else if (text && take_asked(keys, key, text))
		keys->for_ndp = argument;
	else
		return false;
	return true;
}

static void put_hex(json_t *result, const char *name, const u8 *octets, size_t len)
{
	char text[2 * TUTTI_TRIGGER_MAX_LEN + 1];

	for (size_t i = 0; i < len; i++)
		sprintf(text + 2 * i, "%02x", octets[i]);
	json_object_set_new(result, name, json_stringn(text, 2 * len));
}

void frame_describe(json_t *result, struct frame_keys *keys, const struct tutti_txvector *txv,
		    const struct tutti_timing *timing)
{
	struct tutti_trigger *trigger = &keys->trigger;
	u8 octets[TUTTI_TRIGGER_MAX_LEN];

	if (keys->for_trigger && txv->he.kind != TUTTI_HE_TB)
		die(EXIT_MISTAKE, "%s is for the Trigger frame of kind=tb", keys->for_trigger);
	if (keys->for_ndp && timing->n_sym)
		die(EXIT_MISTAKE, "%s is for the announcement of an NDP, which has length=0",
		    keys->for_ndp);

	if (txv->he.kind == TUTTI_HE_TB) {
		trigger->ra = keys->ra;
		trigger->ta = keys->ta;
		for (unsigned int u = 1; u < txv->n_users; u++)
			trigger->users[u] = trigger->users[0];
		put_hex(result, "trigger", octets,
			tutti_trigger_write(octets, trigger, txv, timing));
	} else if (!timing->n_sym) {
		put_unaligned_le32(tutti_he_sta_info(keys->aid, txv->users[0].rate.width,
						     &keys->asked, !keys->triggered), octets);
		put_hex(result, "sta_info", octets, sizeof(u32));
	}
}
