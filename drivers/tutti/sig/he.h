/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The parts of the HE encoder. Its users call those of ppdu.h instead.
 */
#ifndef TUTTI_SIG_HE_H
#define TUTTI_SIG_HE_H

#include "ppdu.h"

/* timing.c */
unsigned int tutti_n_ltf(unsigned int nsts);
u32 tutti_overhead_bits(const struct tutti_rate *rate);
bool tutti_ldpc_needs_extra(const struct tutti_rate *rate, int n_pld, int n_avbits);

/* he_check.c */
unsigned int tutti_he_users_on(const struct tutti_txvector *txv, u8 ru);
const char *tutti_he_fault(const struct tutti_txvector *txv);

/* he_timing.c */
u32 tutti_he_su_preamble_us(unsigned int nsts);
void tutti_he_timing(const struct tutti_txvector *txv, struct tutti_timing *timing);
u32 tutti_he_length_within(const struct tutti_rate *rate, u32 data_us);

/* he_sig_a.c */
int tutti_he_gi_ltf_code(enum tutti_he_kind kind, enum tutti_he_gi gi, unsigned int ltf_size);
u16 tutti_he_tb_reserved(const struct tutti_he_vector *he);
u64 tutti_he_sig_a(const struct tutti_txvector *txv, const struct tutti_timing *timing);

/* he_sig_b.c */
bool tutti_he_full_band(const struct tutti_txvector *txv);
unsigned int tutti_he_sig_b_bits(const struct tutti_txvector *txv);
unsigned int tutti_he_sig_b_symbols(const struct tutti_txvector *txv);
void tutti_he_sig_b(const struct tutti_txvector *txv, struct tutti_sig *sig);

/* he_spatial.c */
bool tutti_he_spatial_streams(unsigned int n_users, unsigned int code, u8 *nsts);
unsigned int tutti_he_spatial_code(const struct tutti_txvector *txv, u8 ru);

#endif
