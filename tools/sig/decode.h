/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TOOLS_SIG_DECODE_H
#define TOOLS_SIG_DECODE_H

#include "drivers/tutti/sig/fields.h"
#include "sig.h"

#define TAIL_BITS	6

/* The keys from SIG_B on have a value for each user. */
enum { L_SIG, RL_SIG, SIG_A, SIG_X, KIND, SIG_B, SERVICE_CRC8, SERVICE, N_KEYS };

/* What one key was given. Functions take an array of these, by key. */
struct texts {
	unsigned int n;
	char *items[TUTTI_MAX_USERS];
};

/* decode.c */
u64 exact_bits(const struct texts *given, int key, unsigned int i, unsigned int n);

/* decode_vht.c */
void decode_vht(json_t *result, const struct texts *given, enum tutti_stream_code code);

/* decode_service.c */
void decode_vht_users(json_t *result, const struct texts *given, const struct tutti_txvector *txv);

#endif
