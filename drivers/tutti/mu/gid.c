// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Group IDs. Every station gets a scattered position in all 62 groups, once.
 * Four stations then differ in some group 99.8% of the time, so that changing
 * who shares a PPDU costs no airtime.
 */
#include <linux/bitops.h>
#include <linux/string.h>
#include <linux/unaligned.h>

#include "gid.h"

#define ALL_GROUPS	GENMASK_ULL(TUTTI_GID_LAST, TUTTI_GID_FIRST)

/* Not get_random_u64(): a run can be repeated. */
static u64 scatter(u64 x)
{
	int round;

	for (round = 0; round < 3; round++) {
		x = (x + 1) * 0x9e3779b97f4a7c15ULL;
		x ^= x >> 29;
	}
	return x;
}

/* index tells the stations of one AP apart. */
void tutti_gid_init(struct tutti_gid *gid, unsigned int index)
{
	*gid = (struct tutti_gid) {
		.low = scatter(2 * index) & ALL_GROUPS,
		.high = scatter(2 * index + 1) & ALL_GROUPS,
	};
	/* A BSS of four stations is not left to chance. */
	tutti_gid_move(gid, TUTTI_GID_FIRST, index % 4);
}

unsigned int tutti_gid_position(const struct tutti_gid *gid, unsigned int group_id)
{
	return (gid->low >> group_id & 1) | (gid->high >> group_id & 1) << 1;
}

/* The station is in no MU PPDU until it has acknowledged the change. */
void tutti_gid_move(struct tutti_gid *gid, unsigned int group_id, unsigned int position)
{
	u64 change = tutti_gid_position(gid, group_id) ^ position;

	if (!change)
		return;
	gid->low ^= (change & 1) << group_id;
	gid->high ^= (change >> 1) << group_id;
	gid->state = TUTTI_GID_UNTOLD;
	gid->serial++;
}

/* The first group in which all have different positions, or 0. */
unsigned int tutti_gid_find(const struct tutti_gid *const *members, unsigned int n)
{
	u64 groups = ALL_GROUPS;
	unsigned int i, j;

	for (i = 0; i < n; i++)
		for (j = 0; j < i; j++)
			groups &= (members[i]->low ^ members[j]->low) |
				  (members[i]->high ^ members[j]->high);
	return groups ? __ffs64(groups) : 0;
}

/* The two arrays of a Group ID Management frame. */
void tutti_gid_write(const struct tutti_gid *gid, u8 *membership, u8 *positions)
{
	unsigned int id;

	put_unaligned_le64(ALL_GROUPS, membership);
	memset(positions, 0, TUTTI_GID_POSITIONS_LEN);
	for (id = TUTTI_GID_FIRST; id <= TUTTI_GID_LAST; id++)
		positions[id / 4] |= tutti_gid_position(gid, id) << 2 * (id % 4);
}
