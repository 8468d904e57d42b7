/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * From a TXVECTOR to a PPDU's timing and signal fields. In every field, bit 0
 * is the first on the air.
 */
#ifndef TUTTI_SIG_PPDU_H
#define TUTTI_SIG_PPDU_H

#include "rate.h"

#define TUTTI_VHT_MAX_USERS		4
#define TUTTI_VHT_MAX_USER_STREAMS	4
#define TUTTI_GID_TO_AP			0
#define TUTTI_GID_FROM_AP		63
#define TUTTI_MAX_PARTIAL_AID		511

#define TUTTI_MAX_PPDU_US		5484
#define TUTTI_LEGACY_MAX_LENGTH		4095
#define TUTTI_HT_MAX_LENGTH		65535
#define TUTTI_VHT_MAX_LENGTH		1048575

#define TUTTI_L_SIG_BITS		24
#define TUTTI_SIG_A_BITS		48

/**
 * struct tutti_tx_user - one user of a PPDU
 * @rate: all users have the same format, width and guard interval
 * @position: in the group of an MU PPDU, rising from user to user
 * @length: octets; APEP_LENGTH for VHT, where 0 makes an NDP
 */
struct tutti_tx_user {
	struct tutti_rate rate;
	u8 position;
	u32 length;
};

/**
 * struct tutti_spreading - spatial spreading
 * @generator: of the matrices, as the card numbers them; 0 for none
 * @order: in which they are taken, likewise
 * @trained: 0 where they vary by tone only, which is standard. Otherwise they vary
 *	by symbol too, over so many trained streams; VHT single-user only.
 */
struct tutti_spreading {
	u8 generator;
	u8 order;
	u8 trained;
};

/**
 * struct tutti_txvector - what to send
 * @group_id: VHT; 1 to 62 make an MU PPDU
 * @partial_aid: VHT single-user
 * @beamformed: HT and VHT single-user
 * @aggregation: HT; the PSDU is an A-MPDU
 * @spreading: HT and VHT
 * @n_users: entries of @users
 * @users: the users
 */
struct tutti_txvector {
	u8 group_id;
	u16 partial_aid;
	bool beamformed;
	bool aggregation;
	struct tutti_spreading spreading;
	u8 n_users;
	struct tutti_tx_user users[TUTTI_VHT_MAX_USERS];
};

struct tutti_timing {
	u32 n_sym;
	u32 txtime_us;
	bool ldpc_extra_symbol;
	u32 psdu_length[TUTTI_VHT_MAX_USERS];
};

struct tutti_sig {
	struct tutti_timing timing;
	u32 l_sig;
	u64 sig_a;
	u32 sig_b[TUTTI_VHT_MAX_USERS];
	u16 service[TUTTI_VHT_MAX_USERS];
};

static inline bool tutti_txvector_is_mu(const struct tutti_txvector *txv)
{
	return txv->users[0].rate.format == TUTTI_VHT &&
	       txv->group_id != TUTTI_GID_TO_AP && txv->group_id != TUTTI_GID_FROM_AP;
}

/* timing.c */
unsigned int tutti_txvector_nsts(const struct tutti_txvector *txv);
unsigned int tutti_txvector_trained(const struct tutti_txvector *txv);
u32 tutti_preamble_us(enum tutti_format format, unsigned int nsts);
void tutti_ppdu_timing(const struct tutti_txvector *txv, struct tutti_timing *timing);
u32 tutti_txtime_us(const struct tutti_rate *rate, u32 length);
u32 tutti_length_within(const struct tutti_rate *rate, u32 data_us);

/* encode.c */
const char *tutti_txvector_fault(const struct tutti_txvector *txv);
int tutti_sig_encode(const struct tutti_txvector *txv, struct tutti_sig *sig);
unsigned int tutti_sig_b_bits(enum tutti_width width);
u8 tutti_sig_crc8(u64 bits, unsigned int n_bits);
u16 tutti_partial_aid(const u8 *bssid, u16 aid);

#endif
