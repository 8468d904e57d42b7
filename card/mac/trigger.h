/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_MAC_TRIGGER_H
#define CARD_MAC_TRIGGER_H

#include "phy/he_sig.h"

#define TRIGGER_FULL_POWER	127

enum trigger_type {
	TRIGGER_BASIC	= 0,
	TRIGGER_BFRP	= 1,
	TRIGGER_MU_BAR	= 2,
	TRIGGER_BSRP	= 4,
};

/**
 * struct trigger - a Trigger frame's Common Info field, and the User Info field in hand
 * @type: &enum trigger_type
 * @cs_required: stations must find the medium idle
 * @ap_power_dbm: at which the frame was sent, in each 20 MHz
 * @order: what it calls for. B0 of the resource unit still means the secondary 80 MHz.
 * @aid: of whom
 * @usable: the User Info has no reserved value, and asks for nothing that the card lacks
 * @target_dbm: at the AP, or %TRIGGER_FULL_POWER
 * @preferred_queue: Basic: &enum tutti_fw_queue
 * @segments: BFRP: a bit for each segment that is wanted
 * @bar: MU-BAR: the body of a compressed BlockAckReq
 * @next: the next User Info field
 * @end: of the frame
 */
struct trigger {
	u8 type;
	bool cs_required;
	int ap_power_dbm;
	struct tb_order order;
	u16 aid;
	bool usable;
	int target_dbm;
	u8 preferred_queue;
	u8 segments;
	const u8 *bar;
	const u8 *next;
	const u8 *end;
};

bool trigger_read(const struct mpdu *mpdu, struct trigger *trigger);
bool trigger_next_user(struct trigger *trigger);
bool trigger_find(const struct mpdu *mpdu, u16 aid, struct trigger *trigger);

#endif
