/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * From a TXVECTOR to a PPDU's timing and signal fields. In every field, bit 0
 * is the first on the air.
 */
#ifndef TUTTI_SIG_PPDU_H
#define TUTTI_SIG_PPDU_H

#include "ru.h"
#include "service.h"
#include "stream_code.h"

#define TUTTI_MAX_USERS			8
#define TUTTI_VHT_MAX_USERS		4
#define TUTTI_VHT_MAX_USER_STREAMS	4
#define TUTTI_GID_TO_AP			0
#define TUTTI_GID_FROM_AP		63
#define TUTTI_MAX_PARTIAL_AID		511
#define TUTTI_MAX_BSS_COLOR		63
#define TUTTI_MAX_STA_ID		2047
#define TUTTI_MAX_SIG_B_MCS		5
#define TUTTI_TXOP_UNSPECIFIED		0xffff

#define TUTTI_MAX_PPDU_US		5484
#define TUTTI_LEGACY_MAX_LENGTH		4095
#define TUTTI_HT_MAX_LENGTH		65535
#define TUTTI_VHT_MAX_LENGTH		1048575
#define TUTTI_HE_MAX_LENGTH		6500631
#define TUTTI_HE_MAX_PE_US		16

#define TUTTI_L_SIG_BITS		24
#define TUTTI_SIG_A_BITS		48
#define TUTTI_SIG_X_BITS		48
#define TUTTI_SIG_X_US			8
#define TUTTI_HE_SIG_A_BITS		52
#define TUTTI_HE_SIG_B_LEN		64

/**
 * struct tutti_tx_user - one user of a PPDU
 * @rate: all users have the same format, width and guard interval
 * @position: in the group of a VHT MU PPDU, rising from user to user; to 3, or if wide to 7
 * @ru: HE MU and TB: its resource unit, which has the size that @rate says. In an MU
 *	PPDU those who share one take its streams in their order, the most streams first.
 * @first_stream: HE TB: among all of its resource unit. Users that overlap collide.
 * @sta_id: HE MU and TB: its AID
 * @length: octets; APEP_LENGTH for VHT and HE, where 0 makes a single-user PPDU an NDP
 */
struct tutti_tx_user {
	struct tutti_rate rate;
	u8 position;
	u8 ru;
	u8 first_stream;
	u16 sta_id;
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

enum tutti_he_kind {
	TUTTI_HE_SU,
	TUTTI_HE_MU,
	TUTTI_HE_TB,
};

/**
 * struct tutti_he_vector - what only an HE PPDU has
 * @kind: &enum tutti_he_kind
 * @uplink: SU and MU: it goes to an AP
 * @beam_change: the fields before HE-STF have a spatial mapping of their own. SU may do
 *	without, up to two streams; TB too, as an extension. MU ignores it.
 * @bss_color: 0 to 63
 * @ltf_size: 1, 2 or 4
 * @padding_us: the most nominal packet padding that a receiver needs: 0, 8 or 16
 * @sig_b_mcs: MU: 0 to 5
 * @txop_us: what is left of the TXOP after the PPDU, or %TUTTI_TXOP_UNSPECIFIED
 * @extended: SU and MU: it has the shifts of an extension, and so a reserved bit is clear
 * @csd_table: TB: &enum tutti_csd_table
 * @csd_ofdma: TB: narrow resource units have shifts by antenna, as an extension
 */
struct tutti_he_vector {
	u8 kind;
	bool uplink;
	bool beam_change;
	u8 bss_color;
	u8 ltf_size;
	u8 padding_us;
	u8 sig_b_mcs;
	u16 txop_us;
	bool extended;
	u8 csd_table;
	bool csd_ofdma;
};

/**
 * struct tutti_txvector - what to send
 * @group_id: VHT; 1 to 62 make an MU PPDU
 * @partial_aid: VHT single-user
 * @beamformed: HT and VHT single-user; HE users that have a resource unit to themselves
 * @aggregation: HT; the PSDU is an A-MPDU
 * @wide: VHT MU: the group has eight positions, as an extension
 * @stream_code: if so, the group's &enum tutti_stream_code
 * @service_format: VHT data: &enum tutti_service_format. With this or a layout, a single-user
 *	PPDU has no partial AID.
 * @spreading: HT and VHT
 * @he: HE
 * @n_users: entries of @users
 * @users: the users; of an HE TB PPDU, those of all stations together
 */
struct tutti_txvector {
	u8 group_id;
	u16 partial_aid;
	bool beamformed;
	bool aggregation;
	bool wide;
	u8 stream_code;
	u8 service_format;
	struct tutti_spreading spreading;
	struct tutti_he_vector he;
	u8 n_users;
	struct tutti_tx_user users[TUTTI_MAX_USERS];
};

/**
 * struct tutti_timing - how long a PPDU and its parts are
 * @n_sym: data symbols
 * @txtime_us: rounded up
 * @preamble_us: all before the data field, rounded up; the lengths do not change it
 * @l_length: LENGTH in L-SIG; 0 for DSSS
 * @n_ltf: HT, VHT or HE training symbols
 * @ldpc_extra_symbol: in HE, the extra symbol segment
 * @pre_fec_factor: HE: 1 to 4, as signalled, which is after any extra segment
 * @pe_us: HE: the packet extension
 * @pe_disambiguity: HE: by L-SIG alone, the extension would be taken for a symbol
 * @sig_b_n_sym: HE MU: symbols of HE-SIG-B
 * @psdu_length: by user, with the MAC's padding
 */
struct tutti_timing {
	u32 n_sym;
	u32 txtime_us;
	u16 preamble_us;
	u16 l_length;
	u8 n_ltf;
	bool ldpc_extra_symbol;
	u8 pre_fec_factor;
	u8 pe_us;
	bool pe_disambiguity;
	u8 sig_b_n_sym;
	u32 psdu_length[TUTTI_MAX_USERS];
};

/**
 * struct tutti_sig - the signal fields of a PPDU
 * @timing: its timing
 * @l_sig: which RL-SIG repeats
 * @sig_a: the DSSS header, HT-SIG, VHT-SIG-A or HE-SIG-A
 * @sig_x: the field after VHT-SIG-A, unless the layout is equal
 * @sig_b: VHT-SIG-B, by user
 * @service: by user, less the scrambler's seed
 * @he_sig_b: HE MU: the content channels, bit 0 of octet 0 first
 * @he_sig_b_bits: the length of each, with its CRCs and tails but no padding
 */
struct tutti_sig {
	struct tutti_timing timing;
	u32 l_sig;
	u64 sig_a;
	u64 sig_x;
	u32 sig_b[TUTTI_MAX_USERS];
	u32 service[TUTTI_MAX_USERS];
	u8 he_sig_b[2][TUTTI_HE_SIG_B_LEN];
	u16 he_sig_b_bits[2];
};

/* A VHT MU or an HE MU PPDU; not a trigger-based one. */
static inline bool tutti_txvector_is_mu(const struct tutti_txvector *txv)
{
	if (txv->users[0].rate.format == TUTTI_HE)
		return txv->he.kind == TUTTI_HE_MU;
	return txv->users[0].rate.format == TUTTI_VHT &&
	       txv->group_id != TUTTI_GID_TO_AP && txv->group_id != TUTTI_GID_FROM_AP;
}

/* The streams at each position of a VHT MU PPDU's group. */
static inline void tutti_txvector_allocation(const struct tutti_txvector *txv,
					     u8 nsts[TUTTI_POSITIONS])
{
	unsigned int i;

	for (i = 0; i < TUTTI_POSITIONS; i++)
		nsts[i] = 0;
	for (i = 0; i < txv->n_users; i++)
		nsts[txv->users[i].position] = txv->users[i].rate.nss;
}

/* timing.c */
unsigned int tutti_txvector_nsts(const struct tutti_txvector *txv);
unsigned int tutti_txvector_trained(const struct tutti_txvector *txv);
u32 tutti_preamble_us(enum tutti_format format, unsigned int nsts);
u32 tutti_extension_room_us(const struct tutti_txvector *txv);
void tutti_ppdu_timing(const struct tutti_txvector *txv, struct tutti_timing *timing);
u32 tutti_txtime_us(const struct tutti_rate *rate, u32 length);
u32 tutti_length_within(const struct tutti_rate *rate, u32 data_us);

/* check.c */
const char *tutti_txvector_fault(const struct tutti_txvector *txv);

/* encode.c */
int tutti_sig_encode(const struct tutti_txvector *txv, struct tutti_sig *sig);
u8 tutti_sig_crc8(u64 bits, unsigned int n_bits);
u64 tutti_sig_with_crc(u64 bits);
u32 tutti_sig_l_sig(unsigned int legacy_rate, u32 length);
u8 tutti_sig_crc4(u64 bits, unsigned int n_bits);
u16 tutti_partial_aid(const u8 *bssid, u16 aid);

/* service.c */
unsigned int tutti_sig_b_bits(enum tutti_width width);
unsigned int tutti_txvector_sig_b_bits(const struct tutti_txvector *txv);
int tutti_service_encode(const struct tutti_txvector *txv, unsigned int u, struct tutti_sig *sig);

/* he_sig_a.c */
bool tutti_he_gi_ltf_valid(enum tutti_he_kind kind, enum tutti_he_gi gi, unsigned int ltf_size);
unsigned int tutti_he_default_ltf(enum tutti_he_kind kind, enum tutti_he_gi gi);

#endif
