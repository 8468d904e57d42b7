/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What an HE AP asks of its stations, and how they tell it of their queues.
 */
#ifndef TUTTI_SIG_TRIGGER_H
#define TUTTI_SIG_TRIGGER_H

#include "ppdu.h"
#include "report.h"

/* An MU-BAR to eight stations, without its FCS. */
#define TUTTI_TRIGGER_MAX_LEN	96
#define TUTTI_FULL_POWER	127

/* Numbered as in the Common Info field. */
enum tutti_trigger_type {
	TUTTI_TRIGGER_BASIC,
	TUTTI_TRIGGER_BFRP,
	TUTTI_TRIGGER_MU_BAR,
	TUTTI_TRIGGER_BSRP = 4,
};

/**
 * struct tutti_trigger_user - what a Trigger frame tells a station, beside its rate
 * @target_dbm: at which it should arrive, held to -110 to -20; or %TUTTI_FULL_POWER
 * @preferred_aci: Basic: the lowest access category to send, 0 for best effort
 * @tid: MU-BAR: of the BlockAck
 * @ssn: MU-BAR: its starting sequence number
 */
struct tutti_trigger_user {
	s8 target_dbm;
	u8 preferred_aci;
	u8 tid;
	u16 ssn;
};

/**
 * struct tutti_trigger - what a Trigger frame says, beside the PPDU that it calls for
 * @type: &enum tutti_trigger_type
 * @duration_us: the Duration field
 * @ra: the one station, or the broadcast address
 * @ta: the AP
 * @ap_power_dbm: of the PPDU that carries the frame, held to -20 to 40
 * @cs_required: stations answer only if the medium is idle
 * @flip_ru: the primary channel is in the upper 80 MHz; ignored below 160 MHz
 * @users: in the order of the TXVECTOR's
 */
struct tutti_trigger {
	u8 type;
	u16 duration_us;
	const u8 *ra;
	const u8 *ta;
	s8 ap_power_dbm;
	bool cs_required;
	bool flip_ru;
	struct tutti_trigger_user users[TUTTI_MAX_USERS];
};

size_t tutti_trigger_length(enum tutti_trigger_type type, unsigned int n_users);
size_t tutti_trigger_write(u8 *frame, const struct tutti_trigger *trigger,
			   const struct tutti_txvector *tb, const struct tutti_timing *timing);
u8 tutti_queue_size_encode(u32 octets);
u32 tutti_queue_size_decode(u8 queue_size);
u32 tutti_he_sta_info(u16 aid, enum tutti_width width, const struct tutti_report *asked,
		      bool alone);

#endif
