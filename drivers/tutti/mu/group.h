/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Who shares the next PPDU, with how many streams, and at what rates.
 */
#ifndef TUTTI_MU_GROUP_H
#define TUTTI_MU_GROUP_H

#include "account.h"
#include "gid.h"
#include "predict.h"
#include "rc.h"
#include "sounding.h"

#define TUTTI_MAX_CANDIDATES	8

/* All that decisions know of a station. */
struct tutti_link {
	struct tutti_caps caps;
	struct tutti_rc rc;
	struct tutti_gid gid;
	struct tutti_sounding sounding;
	struct tutti_account su_account;
	struct tutti_account mu_account;
	struct tutti_csi csi;
};

/**
 * struct tutti_candidate - a station with frames to send
 * @link: the station
 * @backlog: octets that one PPDU could take from it
 * @steerable: its report is fresh, and of the link's width
 * @unsteered_kbps: its rate without a report; from tutti_group_solo()
 * @solo_kbps: its best rate if it were sent alone; likewise
 */
struct tutti_candidate {
	const struct tutti_link *link;
	u32 backlog;
	bool steerable;
	u32 unsteered_kbps;
	u32 solo_kbps;
};

/**
 * struct tutti_round - one decision's inputs
 * @settings: the radio's
 * @now_us: on the clock of &struct tutti_sounding
 * @max_us: the longest PPDU
 * @member_us: a PPDU may also last no longer than this for each of its members
 * @n_candidates: entries of @candidates
 * @candidates: the first must be served. If there are more, all are steerable,
 *	with MU reports of one size, and know their groups.
 */
struct tutti_round {
	const struct tutti_settings *settings;
	u64 now_us;
	u32 max_us;
	u32 member_us;
	unsigned int n_candidates;
	struct tutti_candidate candidates[TUTTI_MAX_CANDIDATES];
};

/**
 * struct tutti_member - one user of a decision
 * @candidate: its index in the round
 * @rc_mode: as in &tutti_rc.modes
 * @gain_qdb: the power of its streams against the others'
 * @leak: from tutti_predict_leak()
 * @rate: with its number of streams
 */
struct tutti_member {
	u8 candidate;
	u8 rc_mode;
	s8 gain_qdb;
	u32 leak;
	struct tutti_rate rate;
};

/**
 * struct tutti_group - one decision
 * @steered: by the members' reports
 * @group_id: with more than one member
 * @n_members: entries of @members
 * @members: the first is the first candidate
 * @max_us: the longest that the PPDU may be
 * @score: the members' goodput, as a share of their solo rates
 * @sinr_db: the sum of the streams' mean SINRs
 */
struct tutti_group {
	bool steered;
	u8 group_id;
	unsigned int n_members;
	struct tutti_member members[TUTTI_VHT_MAX_USERS];
	u32 max_us;
	u32 score;
	int sinr_db;
};

void tutti_group_solo(struct tutti_round *round, unsigned int candidate, struct tutti_group *group);
bool tutti_group_grow(const struct tutti_round *round, struct tutti_group *group,
		      unsigned int candidate);
bool tutti_group_rate(const struct tutti_round *round, struct tutti_group *group,
		      enum tutti_detail detail);
bool tutti_group_grow_best(const struct tutti_round *round, struct tutti_group *group);
bool tutti_group_at_ceiling(const struct tutti_link *link, const struct tutti_settings *settings);

#endif
