// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Parse a line of the vendor command. Nothing is acted on until all of it is good.
 */
#include <linux/array_size.h>
#include <linux/errno.h>
#include <linux/hex.h>
#include <linux/kstrtox.h>
#include <linux/sprintf.h>
#include <linux/string.h>

#include "request.h"

#define MAC_TEXT_LEN	17
#define VERBS		"get, set, session, stations, groups, stats, sound and circuits"

static const char *const verbs[] = {
	[TUTTI_VERB_GET] = "get",
	[TUTTI_VERB_SET] = "set",
	[TUTTI_VERB_SESSION] = "session",
	[TUTTI_VERB_STATIONS] = "stations",
	[TUTTI_VERB_GROUPS] = "groups",
	[TUTTI_VERB_STATS] = "stats",
	[TUTTI_VERB_SOUND] = "sound",
	[TUTTI_VERB_CIRCUITS] = "circuits",
};

static __printf(2, 3) int refuse(struct tutti_request *request, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	vsnprintf(request->error, sizeof(request->error), fmt, args);
	va_end(args);
	return -EINVAL;
}

static char *next_word(char **rest)
{
	char *word;

	do {
		word = strsep(rest, " \t");
	} while (word && !*word);
	return word;
}

static int parse_set(struct tutti_request *request, char *rest)
{
	char *value = next_word(&rest), *key;

	do {
		if (!value || !strchr(value, '='))
			return refuse(request,
				      "set takes KEY=VALUE, as in set mu=on, not \"%.40s\"",
				      value ?: "");
		key = strsep(&value, "=");
		if (tutti_setting_parse(&request->settings, key, value, request->error,
					sizeof(request->error)))
			return -EINVAL;
	} while ((value = next_word(&rest)));
	return 0;
}

static int parse_addrs(struct tutti_request *request, char *word, char *rest, unsigned int least,
		       unsigned int most, const char *usage)
{
	unsigned int i;

	for (; word && request->n_addrs < most; word = next_word(&rest)) {
		u8 *addr = request->addrs[request->n_addrs];

		if (strlen(word) != MAC_TEXT_LEN || !mac_pton(word, addr))
			return refuse(request, "%s such as 02:00:00:00:00:01, not \"%.40s\"", usage,
				      word);
		for (i = 0; i < request->n_addrs; i++)
			if (!memcmp(addr, request->addrs[i], sizeof(request->addrs[i])))
				return refuse(request, "%s, and %s is there twice", usage, word);
		request->n_addrs++;
	}
	return word || request->n_addrs < least ? refuse(request, "%s", usage) : 0;
}

static int parse_partner(struct tutti_request *request, char *rest)
{
	char *word = next_word(&rest);

	request->partner = true;
	if (word && !strcmp(word, "none") && !next_word(&rest))
		return 0;
	return parse_addrs(request, word, rest, 1, 1, "circuits partner takes none or one address");
}

static int parse_arguments(struct tutti_request *request, char *rest)
{
	const char *verb = verbs[request->verb];
	char *word;

	if (request->verb == TUTTI_VERB_SET)
		return parse_set(request, rest);

	word = next_word(&rest);
	switch (request->verb) {
	case TUTTI_VERB_SESSION:
		if (word && !strcmp(word, "auto") && !next_word(&rest))
			return 0;
		return parse_addrs(request, word, rest, 2, TUTTI_MAX_USERS,
				   "session takes auto, or 2 to 8 addresses");
	case TUTTI_VERB_SOUND:
		return parse_addrs(request, word, rest, 0, 1,
				   "sound takes nothing, or one address");
	case TUTTI_VERB_CIRCUITS:
		if (word && !strcmp(word, "partner"))
			return parse_partner(request, rest);
		fallthrough;
	case TUTTI_VERB_STATIONS:
	case TUTTI_VERB_GROUPS:
		if (word && (strncmp(word, "from=", 5) ||
			     kstrtouint(word + 5, 10, &request->from) || next_word(&rest)))
			return refuse(request, "%s takes nothing, or from=N%s", verb,
				      request->verb == TUTTI_VERB_CIRCUITS ? ", or partner" : "");
		return 0;
	default:
		return word ? refuse(request, "%s takes no arguments", verb) : 0;
	}
}

/**
 * tutti_request_parse() - parse a line
 * @request: zeros, but for the current settings; then the result
 * @text: need not end in a newline or a NUL
 * @len: octets of @text
 *
 * Return: 0, or -EINVAL with one printable line in &tutti_request.error.
 */
int tutti_request_parse(struct tutti_request *request, const void *text, size_t len)
{
	char line[TUTTI_REQUEST_MAX_LEN + 1], *rest = line, *verb;
	size_t i;

	if (len > TUTTI_REQUEST_MAX_LEN)
		return refuse(request, "a command is at most %u octets", TUTTI_REQUEST_MAX_LEN);
	memcpy(line, text, len);
	while (len && (!line[len - 1] || line[len - 1] == '\n' || line[len - 1] == '\r'))
		len--;
	line[len] = '\0';

	for (i = 0; i < len; i++)
		if ((line[i] < ' ' && line[i] != '\t') || line[i] > '~')
			return refuse(request, "a command is one line of printable ASCII");

	verb = next_word(&rest) ?: line + len;
	for (i = 0; i < ARRAY_SIZE(verbs); i++) {
		request->verb = i;
		if (!strcmp(verb, verbs[i]))
			return parse_arguments(request, rest);
	}
	return refuse(request, "unknown command \"%.40s\"; the commands are " VERBS, verb);
}
