/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_MAC_BLOCKACK_H
#define CARD_MAC_BLOCKACK_H

#include "radio.h"

/* The first field of a BlockAck's body, and of a BlockAckReq's. */
#define BA_CONTROL_LEN		2
#define BA_CONTROL_TYPE		GENMASK(4, 1)
#define BA_CONTROL_TID		GENMASK(15, 12)
#define BA_TYPE_COMPRESSED	2
#define BA_TYPE_MULTI_STA	11

#define BAR_BODY_LEN		4
/* Of a compressed BlockAck, and of one station's part of a Multi-STA one. */
#define BA_MAX_PART_LEN		(4 + TUTTI_FW_HE_BA_WINDOW / 8)

/* The body of a Multi-STA BlockAck in the making; zero it to start. */
struct multi_sta {
	size_t len;
	u8 body[BA_CONTROL_LEN + TUTTI_FW_MAX_USERS * BA_MAX_PART_LEN];
};

static inline unsigned int bar_tid(const u8 *body)
{
	return FIELD_GET(BA_CONTROL_TID, get_unaligned_le16(body));
}

static inline u16 bar_ssn(const u8 *body)
{
	return get_unaligned_le16(body + BA_CONTROL_LEN) >> 4;
}

size_t blockack_write(const struct scoreboard *board, unsigned int tid, u8 *body);
void blockack_add_station(struct multi_sta *ba, u16 aid, const u8 *frame,
			  const struct scoreboard *board);
bool blockack_match(const struct mpdu *ba, const struct ppdu_user *sent, u8 *acked);
bool blockack_match_station(const struct mpdu *ba, u16 aid, const struct ppdu_user *sent,
			    unsigned int n_sent, u8 *acked);

#endif
