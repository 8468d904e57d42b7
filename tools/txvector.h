/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TOOLS_TXVECTOR_H
#define TOOLS_TXVECTOR_H

#include <jansson.h>

#include "drivers/tutti/sig/ppdu.h"

#define TXVECTOR_KEY_NAMES	"width, gid, nsts, mcs, length, coding, sgi, paid"

enum txvector_key {
	KEY_WIDTH, KEY_GID, KEY_NSTS, KEY_MCS, KEY_LENGTH, KEY_CODING, KEY_SGI, KEY_PAID,
	KEY_BEAMFORMED, TXVECTOR_KEYS
};

struct key_list {
	unsigned int n;
	u32 values[TUTTI_VHT_MAX_USERS];
};

/* A PPDU as KEY=VALUE arguments describe it. */
struct txvector_keys {
	enum tutti_format format;
	struct key_list lists[TXVECTOR_KEYS];
};

/* These end the program at a mistake. */
bool txvector_take(struct txvector_keys *keys, const char *argument);
void txvector_make(const struct txvector_keys *keys, struct tutti_txvector *txv);
void txvector_encode(const struct tutti_txvector *txv, struct tutti_sig *sig);

json_t *bit_string(u64 bits, unsigned int n);
json_t *txvector_describe(const struct tutti_txvector *txv, const struct tutti_sig *sig);

#endif
