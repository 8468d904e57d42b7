/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_PHY_SIG_H
#define CARD_PHY_SIG_H

#include "allocation.h"
#include "ppdu.h"

#define VHT_POSITIONS	4
#define GROUP_TO_AP	0
#define GROUP_FROM_AP	63

#define HE_NO_TXOP	(-1)

/**
 * struct he_header - the rest of HE-SIG-A. That of a trigger-based PPDU has no shape.
 * @shape: with the packet extension that L-SIG leaves
 * @bss_color: BSS Color
 * @uplink: UL/DL
 * @txop_us: TXOP, or %HE_NO_TXOP
 * @spatial_reuse: one subfield, or the four of a trigger-based PPDU
 * @pe_disambiguity: PE Disambiguity
 * @extended: SU and MU: the reserved bit announces cyclic shifts beyond the standard's
 * @sig_a2_reserved: trigger-based: as the Trigger frame gave it
 * @compressed_users: MU: the users of a compressed HE-SIG-B, or 0 if it is not
 */
struct he_header {
	struct he_shape shape;
	u8 bss_color;
	bool uplink;
	int txop_us;
	u16 spatial_reuse;
	bool pe_disambiguity;
	bool extended;
	u16 sig_a2_reserved;
	u8 compressed_users;
};

/**
 * struct header - what L-SIG and HT-SIG, VHT-SIG-A or HE-SIG-A say
 * @mode: of a single-user PPDU, whose layout needs SIG-X too; otherwise only format, width,
 *	guard interval and SERVICE format
 * @mu: a VHT MU PPDU
 * @wide: of eight positions. Until sig_read_wide() it has no streams and no symbols.
 * @word: wide: the stream code's
 * @one_less: VHT: Short GI N_SYM Disambiguation
 * @group_id: VHT
 * @partial_aid: VHT single-user; 0 if an extension has taken its place
 * @beamformed: VHT and HE single-user
 * @spreading: VHT single-user, if it is spread by symbol
 * @aggregate: HT
 * @ldpc_extra: VHT and HE
 * @nsts: by position; a single user has position 0
 * @ldpc: by position
 * @length: legacy and HT
 * @l_length: L-SIG's LENGTH
 * @n_sym: data symbols; 0 in a trigger-based PPDU, which does not tell
 * @he: HE
 * @slot: if the mode is a slot's; complete after sig_read_sig_x()
 */
struct header {
	struct mode mode;
	bool mu;
	bool wide;
	u16 word;
	bool one_less;
	u8 group_id;
	u16 partial_aid;
	bool beamformed;
	struct spreading spreading;
	bool aggregate;
	bool ldpc_extra;
	u8 nsts[WIDE_POSITIONS];
	bool ldpc[WIDE_POSITIONS];
	u32 length;
	u16 l_length;
	unsigned int n_sym;
	struct he_header he;
	struct slot_header slot;
};

/**
 * struct header_user - what the signal fields tell the holder of one position
 * @mode: of its streams
 * @first_stream: the first of them
 * @length: octets to decode. Between VHT-SIG-B and an extended SERVICE, the most that it can be.
 * @count: what VHT-SIG-B has counted
 * @sig_b: that field before its tail
 * @sig_b_bits: its size
 */
struct header_user {
	struct mode mode;
	unsigned int first_stream;
	u32 length;
	u32 count;
	u32 sig_b;
	u8 sig_b_bits;
};

static inline unsigned int sig_positions(const struct header *header)
{
	return header->wide ? WIDE_POSITIONS : header->mu ? VHT_POSITIONS : 1;
}

u8 sig_crc(u64 bits, unsigned int n);
bool sig_read_header(unsigned int format, u32 l_sig, u64 sig_a, struct header *header);
bool sig_read(const struct ppdu *ppdu, struct header *header);
bool sig_read_sig_x(struct header *header, u64 sig_x);
bool sig_read_wide(struct header *header, unsigned int code);
bool sig_read_group(struct header *header, const u8 *wide_groups);
unsigned int sig_first_stream(const struct header *header, unsigned int position);
unsigned int sig_trained(const struct header *header);
bool sig_read_sig_b(const struct header *header, unsigned int position, u32 sig_b,
		    struct header_user *user);
bool sig_read_service(struct header_user *user, u32 service);
bool sig_read_user(const struct header *header, unsigned int position, u32 sig_b, u32 service,
		   struct header_user *user);
void sig_write_response(struct ppdu *ppdu, u16 partial_aid);

#endif
