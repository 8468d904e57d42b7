// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Values as text, in and out. A mistake in one ends the program.
 */
#include "phy.h"

const char *const receiver_names[] = { "mmse", "zf", "sic", NULL };

unsigned int parse_word(const char *name, const char *text, const char *const *words)
{
	char list[256];
	size_t len = 0;

	for (unsigned int i = 0; words[i]; i++) {
		if (!strcmp(text, words[i]))
			return i;
		len += scnprintf(list + len, sizeof(list) - len, "%s%s",
				 !i ? "" : words[i + 1] ? ", " : " or ", words[i]);
	}
	die(EXIT_MISTAKE, "%s must be %s, not \"%s\"", name, list, text);
}

double parse_number(const char *name, const char *text, double low, double high, bool whole)
{
	char *end;
	double value = strtod(text, &end);

	if (end == text || *end || !(value >= low && value <= high) ||
	    (whole && value != floor(value)))
		die(EXIT_MISTAKE, "%s must be a %s from %.10g to %.10g, not \"%s\"", name,
		    whole ? "whole number" : "number", low, high, text);
	return value;
}

/* False if the argument has none of these keys. */
bool keys_take(struct key *keys, const char *argument)
{
	size_t len = strcspn(argument, "=");
	const char *value = argument + len + 1;
	struct key *key = keys;

	while (key->name && (strlen(key->name) != len || strncmp(key->name, argument, len)))
		key++;
	if (!key->name || !argument[len])
		return false;
	if (key->given)
		die(EXIT_MISTAKE, "%s is given twice", key->name);

	key->given = true;
	if (key->text)
		*key->text = value;
	else if (key->number)
		*key->number = parse_number(key->name, value, key->low, key->high, false);
	else if (key->words)
		*key->whole = parse_word(key->name, value, key->words);
	else
		*key->whole = parse_number(key->name, value, key->low, key->high, true);
	return true;
}

/* The caller frees it. */
char *hex_text(const u8 *octets, size_t len)
{
	static const char digits[] = "0123456789abcdef";
	char *text = zalloc(2 * len + 1);

	for (size_t i = 0; i < len; i++) {
		text[2 * i] = digits[octets[i] >> 4];
		text[2 * i + 1] = digits[octets[i] & 0xf];
	}
	return text;
}
