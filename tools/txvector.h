/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TOOLS_TXVECTOR_H
#define TOOLS_TXVECTOR_H

#include <jansson.h>

#include "drivers/tutti/sig/ppdu.h"

#define TXVECTOR_KEY_NAMES	"width, gid, nsts, mcs, length, coding, sgi, paid"

enum txvector_key {
	KEY_WIDTH, KEY_GID, KEY_NSTS, KEY_MCS, KEY_LENGTH, KEY_CODING, KEY_SGI, KEY_PAID,
	KEY_BEAMFORMED,
	/* VHT only. Of a key that has words, the value is the word's place among them. */
	KEY_STREAM_CODE, KEY_UNARY_FORM, KEY_STREAM_ORDER, KEY_SERVICE_FORMAT, KEY_BITS,
	KEY_CODE_RATE, KEY_STREAM_MCS,
	/* HE only. */
	KEY_KIND, KEY_GI, KEY_LTF, KEY_RU, KEY_STA_ID, KEY_FIRST_STREAM, KEY_COLOR, KEY_UPLINK,
	KEY_BEAM_CHANGE, KEY_PADDING, KEY_TXOP, KEY_SIG_B_MCS, KEY_EXTENDED, KEY_CSD_TRIGGER,
	KEY_CSD_OFDMA, TXVECTOR_KEYS
};

struct key_list {
	unsigned int n;
	u32 values[TUTTI_MAX_USERS];
};

/* A PPDU as KEY=VALUE arguments describe it. */
struct txvector_keys {
	enum tutti_format format;
	struct key_list lists[TXVECTOR_KEYS];
};

/* These end the program at a mistake. */
bool txvector_take(struct txvector_keys *keys, const char *argument);
void txvector_imply(struct txvector_keys *keys);
void txvector_make(const struct txvector_keys *keys, struct tutti_txvector *txv);
void txvector_encode(const struct tutti_txvector *txv, struct tutti_sig *sig);

const char *txvector_key_name(enum txvector_key key);
json_t *bit_string(u64 bits, unsigned int n);
json_t *txvector_describe(const struct tutti_txvector *txv, const struct tutti_sig *sig);

/* txvector_ext.c: VHT's extensions. */
extern const char *const stream_codes[], *const unary_forms[], *const stream_orders[];
extern const char *const service_formats[], *const code_rates[];
extern const u8 code_rate_twelfths[];
bool loading_parse(const char *text, u32 *loading);
enum tutti_stream_code txvector_stream_code(const struct key_list *lists);
void txvector_make_ext(const struct key_list *lists, struct tutti_txvector *txv);
void txvector_describe_ext(json_t *result, const struct tutti_txvector *txv,
			   const struct tutti_sig *sig);

/* txvector_he.c, whose part the functions above call for themselves. */
extern const char *const he_kinds[];
bool ru_parse(const char *text, u32 *ru);
json_t *ru_name(u8 ru);
void txvector_make_he(const struct key_list *lists, struct tutti_txvector *txv);
json_t *txvector_describe_he(const struct tutti_txvector *txv, const struct tutti_sig *sig);

#endif
