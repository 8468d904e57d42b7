// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The Trigger frame that calls for a trigger-based PPDU.
 */
#include "cli.h"
#include "sig.h"

static const char *const types[] = {
	[TUTTI_TRIGGER_BASIC] = "basic",
	[TUTTI_TRIGGER_BFRP] = "bfrp",
	[TUTTI_TRIGGER_MU_BAR] = "mu-bar",
	[TUTTI_TRIGGER_BSRP] = "bsrp",
};

void trigger_keys_start(struct trigger_keys *keys)
{
	*keys = (struct trigger_keys) {
		.trigger.ap_power_dbm = 20,
		.trigger.users[0].target_dbm = TUTTI_FULL_POWER,
		.ra = { 0xff, 0xff, 0xff, 0xff, 0xff, 0xff },
		.ta = { 0x02 },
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

static void address(const char *key, const char *text, u8 *addr)
{
	if (strlen(text) != strlen("02:00:00:00:00:00") || !mac_pton(text, addr))
		die(EXIT_MISTAKE, "%s must be a MAC address, not \"%s\"", key, text);
}

static bool take_common(struct trigger_keys *keys, const char *key, const char *text)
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
		address(key, text, *key == 'r' ? keys->ra : keys->ta);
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

/* False if the argument has some other key. */
bool trigger_take(struct trigger_keys *keys, const char *argument)
{
	char *text = strdupa(argument), *key = strsep(&text, "=");

	if (!text || !(take_common(keys, key, text) || take_user(keys->trigger.users, key, text)))
		return false;
	keys->given = argument;
	return true;
}

json_t *trigger_hex(struct trigger_keys *keys, const struct tutti_txvector *tb,
		    const struct tutti_timing *timing)
{
	struct tutti_trigger *trigger = &keys->trigger;
	char text[2 * TUTTI_TRIGGER_MAX_LEN + 1];
	u8 frame[TUTTI_TRIGGER_MAX_LEN];
	size_t len;

	trigger->ra = keys->ra;
	trigger->ta = keys->ta;
	for (unsigned int u = 1; u < tb->n_users; u++)
		trigger->users[u] = trigger->users[0];
	len = tutti_trigger_write(frame, trigger, tb, timing);
	for (size_t i = 0; i < len; i++)
		sprintf(text + 2 * i, "%02x", frame[i]);
	return json_stringn(text, 2 * len);
}
