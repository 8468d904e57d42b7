/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_PHY_HE_SIG_H
#define CARD_PHY_HE_SIG_H

#include "sig.h"

#define HE_SIG_A_BITS		52
#define HE_STA_ID_NOBODY	2046
/* HE-SIG-A counts HE-SIG-B's symbols up to here. There may be more. */
#define HE_SIG_B_MANY		16
#define HE_MAX_USER_FIELDS	(2 * 8 * HE_SIG_B_OCTETS / 26)

/**
 * struct he_user - a User field of HE-SIG-B, and what follows from its place
 * @sta_id: whom it is for
 * @mode: with the resource unit
 * @first_stream: in that unit
 * @ru_streams: of all the unit's users
 * @beamformed: for a unit's only user
 */
struct he_user {
	u16 sta_id;
	struct mode mode;
	u8 first_stream;
	u8 ru_streams;
	bool beamformed;
};

/**
 * struct he_sig_b - what HE-SIG-B says
 * @allocation: the RU Allocation subfields, by 20 MHz channel from the lowest
 * @center: the Center 26-tone RU subfields, by content channel
 * @n_users: entries of @users
 * @users: but for those with a wrong CRC, with no valid mode, or for nobody
 */
struct he_sig_b {
	u8 allocation[8];
	bool center[2];
	unsigned int n_users;
	struct he_user users[HE_MAX_USER_FIELDS];
};

/**
 * struct tb_order - a Trigger frame's Common Info and one User Info, as the subfields have them
 * @ul_length: UL Length
 * @width: UL BW
 * @gi_and_ltf: GI And HE-LTF Type
 * @ltf_symbols: Number Of HE-LTF Symbols And Midamble Periodicity
 * @ldpc_extra: LDPC Extra Symbol Segment
 * @pre_fec_padding: Pre-FEC Padding Factor
 * @pe_disambiguity: PE Disambiguity
 * @spatial_reuse: UL Spatial Reuse
 * @sig_a2_reserved: UL HE-SIG-A2 Reserved
 * @ru: RU Allocation, but B0 means the upper 80 MHz
 * @ldpc: UL FEC Coding Type
 * @mcs: UL HE-MCS
 * @first_stream: Starting Spatial Stream, from 0
 * @nss: Number Of Spatial Streams, plus one
 * @bss_color: not from the frame
 */
struct tb_order {
	u16 ul_length;
	u8 width;
	u8 gi_and_ltf;
	u8 ltf_symbols;
	bool ldpc_extra;
	u8 pre_fec_padding;
	bool pe_disambiguity;
	u16 spatial_reuse;
	u16 sig_a2_reserved;
	u8 ru;
	bool ldpc;
	u8 mcs;
	u8 first_stream;
	u8 nss;
	u8 bss_color;
};

/* he_sig_a.c; sig_read_header() calls the first. */
bool he_read_sig_a(u64 sig_a, struct header *header);
bool he_count_symbols(struct header *header);
void he_write_su(struct ppdu *ppdu, unsigned int bss_color, int txop_us);
struct ppdu_user *he_begin_tb(struct ppdu *ppdu, const struct tb_order *order,
			      unsigned int max_mpdus);
void he_write_tb(struct ppdu *ppdu, const struct tb_order *order, int txop_us);

/* he_sig_b.c */
unsigned int he_sig_b_symbol_bits(unsigned int mcs);
unsigned int he_sig_b_user_bits(unsigned int users);
bool he_read_sig_b(struct header *header, const u8 channels[][HE_SIG_B_OCTETS],
		   struct he_sig_b *sig_b);
const struct he_user *he_find_user(const struct he_sig_b *sig_b, unsigned int sta_id);

#endif
