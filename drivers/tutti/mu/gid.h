/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_MU_GID_H
#define TUTTI_MU_GID_H

#include <linux/types.h>

#define TUTTI_GID_FIRST			1
#define TUTTI_GID_LAST			62
#define TUTTI_GID_MEMBERSHIP_LEN	8
#define TUTTI_GID_POSITIONS_LEN		16

enum tutti_gid_state {
	TUTTI_GID_UNTOLD,
	TUTTI_GID_SENT,
	TUTTI_GID_ACKED,
};

/**
 * struct tutti_gid - a station's positions; it is a member of every group
 * @low: bit n is the low bit of its position in group n
 * @high: the high bits
 * @state: whether the station knows
 * @serial: counts changes, so that an Ack for older positions is not mistaken
 */
struct tutti_gid {
	u64 low;
	u64 high;
	enum tutti_gid_state state;
	u8 serial;
};

void tutti_gid_init(struct tutti_gid *gid, unsigned int index);
unsigned int tutti_gid_position(const struct tutti_gid *gid, unsigned int group_id);
void tutti_gid_move(struct tutti_gid *gid, unsigned int group_id, unsigned int position);
unsigned int tutti_gid_find(const struct tutti_gid *const *members, unsigned int n);
void tutti_gid_write(const struct tutti_gid *gid, u8 *membership, u8 *positions);

#endif
