/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_MU_REQUEST_H
#define TUTTI_MU_REQUEST_H

#include "../sig/ppdu.h"
#include "settings.h"

#define TUTTI_VENDOR_OUI	0x027475
#define TUTTI_VENDOR_SUBCMD	0x1

#define TUTTI_REQUEST_MAX_LEN	896
#define TUTTI_ERROR_LEN		704

enum tutti_verb {
	TUTTI_VERB_GET,
	TUTTI_VERB_SET,
	TUTTI_VERB_SESSION,
	TUTTI_VERB_STATIONS,
	TUTTI_VERB_GROUPS,
	TUTTI_VERB_STATS,
	TUTTI_VERB_SOUND,
	TUTTI_VERB_CIRCUITS,
};

/**
 * struct tutti_request - a line of the vendor command
 * @verb: its first word
 * @settings: the caller's, with the line's changes
 * @from: where a list goes on
 * @partner: the line is "circuits partner"
 * @n_addrs: entries of @addrs; 0 for "session auto", no partner, or to sound everyone
 * @addrs: the stations that it names
 * @error: why the line is bad
 */
struct tutti_request {
	enum tutti_verb verb;
	struct tutti_settings settings;
	unsigned int from;
	bool partner;
	unsigned int n_addrs;
	u8 addrs[TUTTI_MAX_USERS][6];
	char error[TUTTI_ERROR_LEN];
};

int tutti_request_parse(struct tutti_request *request, const void *text, size_t len);

#endif
