/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_MU_WIDE_H
#define TUTTI_MU_WIDE_H

#include "../sig/action.h"
#include "settings.h"

/**
 * struct tutti_wide_link - a station's part in its AP's wide groups; each mask is by group ID
 * @aid: its association ID
 * @member: the groups that list it
 * @known: those of them that it has acknowledged as they are now
 * @sent: those in the frame that is on its way, unless they have changed since
 * @telling: there is such a frame
 * @positions: by group ID
 */
struct tutti_wide_link {
	u16 aid;
	u64 member;
	u64 known;
	u64 sent;
	bool telling;
	u8 positions[TUTTI_WIDE_GROUPS + 1];
};

/**
 * struct tutti_wide_table - an AP's wide groups, by group ID
 * @groups: with no members while unused
 * @used_us: when each was made or last had a PPDU
 * @granted_us: when the last was made
 */
struct tutti_wide_table {
	struct tutti_wide_group groups[TUTTI_WIDE_GROUPS + 1];
	u64 used_us[TUTTI_WIDE_GROUPS + 1];
	u64 granted_us;
};

/**
 * struct tutti_wish - a group that a decision has missed
 * @n: entries of @candidates
 * @n_members: the first so many were chosen, and have the most streams first
 * @urgent: nothing near it exists
 * @candidates: as the round numbers them
 */
struct tutti_wish {
	u8 n;
	u8 n_members;
	bool urgent;
	u8 candidates[TUTTI_POSITIONS];
};

static inline unsigned int tutti_wide_position(const struct tutti_wide_link *link, unsigned int id)
{
	return id > TUTTI_WIDE_GROUPS ? link->aid % TUTTI_POSITIONS : link->positions[id];
}

/* Whether a code can leave only the positions at one end empty. */
static inline bool tutti_code_is_ordered(enum tutti_stream_code code)
{
	return code >= TUTTI_CODE_DESCENDING;
}

/* The position of a group's nth station, with the most streams first. */
static inline unsigned int tutti_wide_seat(enum tutti_stream_code code, unsigned int n)
{
	n %= TUTTI_POSITIONS;
	return code == TUTTI_CODE_ASCENDING ? TUTTI_POSITIONS - 1 - n : n;
}

u64 tutti_wide_usable(const struct tutti_wide_table *table, const struct tutti_settings *settings,
		      unsigned int aci);
unsigned int tutti_wide_oldest(const struct tutti_wide_table *table);
void tutti_wide_leave(struct tutti_wide_link *link, unsigned int id);
void tutti_wide_enter(struct tutti_wide_table *table, struct tutti_wide_link *link,
		      unsigned int id, unsigned int position);
void tutti_wide_told(struct tutti_wide_link *link, bool acked);

#endif
