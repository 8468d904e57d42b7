/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The bodies of the two vendor action frames, from the category on; and MCS feedback in the
 * HT Control field. What is read comes straight from the air.
 */
#ifndef TUTTI_SIG_ACTION_H
#define TUTTI_SIG_ACTION_H

#include "rate.h"
#include "stream_code.h"

/* Wide groups 1 to 52 come by frame. In the others a station's position is its AID mod 8. */
#define TUTTI_WIDE_GROUPS		52
#define TUTTI_WIDE_AID_GROUP(code)	(TUTTI_WIDE_GROUPS + 1 + (code))
#define TUTTI_WIDE_MEMBERS		16
#define TUTTI_GROUP_IDS			64

#define TUTTI_ACTION_HEAD_LEN		6
/* The most that one group takes, and that a whole body of stream rates does. */
#define TUTTI_WIDE_GROUP_LEN		(3 + 2 * TUTTI_WIDE_MEMBERS)
#define TUTTI_STREAM_RATES_LEN		(TUTTI_ACTION_HEAD_LEN + 2 + TUTTI_LAYOUT_STREAMS)

/* Not even MCS 0. */
#define TUTTI_NO_MCS			15

enum tutti_action {
	TUTTI_ACTION_NONE,
	TUTTI_ACTION_GROUPS = 2,
	TUTTI_ACTION_STREAM_RATES,
	TUTTI_ACTION_STATUS,
};

/**
 * struct tutti_wide_group - a group of eight positions
 * @code: &enum tutti_stream_code
 * @aci_mask: the access categories that it serves, a bit for each ACI
 * @n: members
 * @aids: by member
 * @positions: by member; several may share one
 */
struct tutti_wide_group {
	u8 code;
	u8 aci_mask;
	u8 n;
	u16 aids[TUTTI_WIDE_MEMBERS];
	u8 positions[TUTTI_WIDE_MEMBERS];
};

/* What a station knows of one wide group. */
struct tutti_membership {
	bool member;
	u8 code;
	u8 position;
};

/**
 * struct tutti_rate_feedback - the rate that a receiver asks for
 * @nss: streams; up to 8 in an MFB, and 4 in a frame of stream rates
 * @width: &enum tutti_width
 * @steered: it was estimated from a beamformed PPDU
 * @ldpc: and from one with LDPC; stream rates are always for LDPC
 * @snr_db: MFB only: the mean over tones and streams, -10 to 53
 * @mcs: by stream, or %TUTTI_NO_MCS. An MFB has one for all: the first is written, and all are
 *	read.
 */
struct tutti_rate_feedback {
	u8 nss;
	u8 width;
	bool steered;
	bool ldpc;
	s8 snr_db;
	u8 mcs[TUTTI_LAYOUT_STREAMS];
};

/* The writers return the octets that they wrote. */
size_t tutti_action_write_head(u8 *body, enum tutti_action action);
enum tutti_action tutti_action_of(const u8 *body, size_t len);

size_t tutti_wide_group_write(u8 *to, u8 id, const struct tutti_wide_group *group);
int tutti_wide_groups_read(const u8 *body, size_t len, u16 aid,
			   struct tutti_membership table[TUTTI_GROUP_IDS]);

size_t tutti_stream_rates_write(u8 *body, const struct tutti_rate_feedback *feedback);
int tutti_stream_rates_read(const u8 *body, size_t len, struct tutti_rate_feedback *feedback);

u32 tutti_mfb_write(const struct tutti_rate_feedback *feedback);
bool tutti_mfb_read(u32 ht_control, struct tutti_rate_feedback *feedback);

#endif
