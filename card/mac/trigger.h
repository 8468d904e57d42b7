/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_MAC_TRIGGER_H
#define CARD_MAC_TRIGGER_H

#include "phy/ppdu.h"

#define TRIGGER_FULL_POWER	INT_MAX

enum trigger_type {
	TRIGGER_BASIC	= 0,
	TRIGGER_BFRP	= 1,
	TRIGGER_MU_BAR	= 2,
	TRIGGER_BSRP	= 4,
};

/**
 * struct trigger - a Trigger frame's Common Info field
 * @type: &enum trigger_type
 * @l_length: the answers' L-SIG LENGTH
 * @cs_required: stations must find the medium idle
 * @width: &enum tutti_fw_width
 * @gi: &enum tutti_fw_gi
 * @ltf_size: 1, 2 or 4
 * @n_ltf: HE-LTF symbols
 * @ldpc_extra: there is an extra symbol segment
 * @ap_power_dbm: at which the frame was sent, in each 20 MHz
 * @pre_fec_factor: 1 to 4
 * @pe_disambiguity: the packet extension could pass for a symbol
 * @spatial_reuse: for HE-SIG-A
 * @reserved: UL HE-SIG-A2 Reserved, likewise
 * @next: the first User Info field that has not been read
 * @end: of the frame
 */
struct trigger {
	u8 type;
	u16 l_length;
	bool cs_required;
	u8 width;
	u8 gi;
	u8 ltf_size;
	u8 n_ltf;
	bool ldpc_extra;
	int ap_power_dbm;
	u8 pre_fec_factor;
	bool pe_disambiguity;
	u16 spatial_reuse;
	u16 reserved;
	const u8 *next;
	const u8 *end;
};

/**
 * struct trigger_user - a User Info field
 * @aid: whom it is for
 * @usable: it has no reserved value, and asks for nothing that the card lacks
 * @ru: with B0 for the secondary 80 MHz
 * @ldpc: the code
 * @mcs: 0 to 15
 * @first_stream: within the resource unit
 * @nss: streams
 * @target_dbm: at the AP, or %TRIGGER_FULL_POWER
 * @preferred_queue: Basic: &enum tutti_fw_queue
 * @segments: BFRP: a bit for each segment that is wanted
 * @bar: MU-BAR: the body of a compressed BlockAckReq
 */
struct trigger_user {
	u16 aid;
	bool usable;
	u8 ru;
	bool ldpc;
	u8 mcs;
	u8 first_stream;
	u8 nss;
	int target_dbm;
	u8 preferred_queue;
	u8 segments;
	const u8 *bar;
};

bool trigger_read(const struct mpdu *mpdu, struct trigger *trigger);
bool trigger_next_user(struct trigger *trigger, struct trigger_user *user);
bool trigger_find(const struct mpdu *mpdu, u16 aid, struct trigger *trigger,
		  struct trigger_user *user);

#endif
