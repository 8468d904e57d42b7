/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Who shares the next PPDU, with how many streams, and at what rates.
 */
#ifndef TUTTI_MU_GROUP_H
#define TUTTI_MU_GROUP_H

#include "gid.h"
#include "rc.h"
#include "sounding.h"

#define TUTTI_MAX_CANDIDATES	8

/* All that decisions know of a station. */
struct tutti_link {
	struct tutti_caps caps;
	struct tutti_rc rc;
	struct tutti_gid gid;
	struct tutti_sounding sounding;
	struct tutti_csi csi;
};

/**
 * struct tutti_candidate - a station with frames to send
 * @link: the station
 * @backlog: octets that one PPDU could take from it
 * @steerable: its report is fresh, and of the link's width
 * @solo_kbps: its rate if it were sent alone; from tutti_group_solo()
 */
struct tutti_candidate {
	const struct tutti_link *link;
	u32 backlog;
	bool steerable;
	u32 solo_kbps;
};

/**
 * struct tutti_round - one decision's inputs
 * @settings: the radio's
 * @now_us: on the clock of &struct tutti_sounding
 * @max_us: the longest PPDU
 * @n_candidates: entries of @candidates
 * @candidates: the first must be served. If there are more, all are steerable,
 *	with MU reports of one size, and know their groups.
 */
struct tutti_round {
	const struct tutti_settings *settings;
	u64 now_us;
	u32 max_us;
	unsigned int n_candidates;
	struct tutti_candidate candidates[TUTTI_MAX_CANDIDATES];
};

struct tutti_member {
	u8 candidate;
	u8 rc_mode;
	struct tutti_rate rate;
};

/**
 * struct tutti_group - one decision
 * @steered: by the members' reports
 * @group_id: with more than one member
 * @n_members: entries of @members
 * @members: the first is the first candidate
 * @score: the members' goodputs, each as a share of its solo rate, summed
 */
struct tutti_group {
	bool steered;
	u8 group_id;
	unsigned int n_members;
	struct tutti_member members[TUTTI_VHT_MAX_USERS];
	u32 score;
};

/* group.c */
void tutti_group_solo(struct tutti_round *round, unsigned int candidate, struct tutti_group *group);
bool tutti_group_grow(const struct tutti_round *round, struct tutti_group *group,
		      unsigned int candidate);
bool tutti_group_rate(const struct tutti_round *round, struct tutti_group *group);
bool tutti_group_at_ceiling(const struct tutti_link *link, const struct tutti_settings *settings);

/* policy.c */
void tutti_policy_choose(struct tutti_round *round, struct tutti_group *group);
void tutti_policy_pinned(struct tutti_round *round, struct tutti_group *group);

#endif
