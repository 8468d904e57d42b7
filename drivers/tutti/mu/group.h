/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Who shares the next PPDU, with how many streams, and at what rates.
 */
#ifndef TUTTI_MU_GROUP_H
#define TUTTI_MU_GROUP_H

#include <linux/minmax.h>

#include "../sig/element.h"
#include "account.h"
#include "advice.h"
#include "gid.h"
#include "predict.h"
#include "rc.h"
#include "sounding.h"
#include "wide.h"

#define TUTTI_MAX_CANDIDATES	8

/**
 * struct tutti_uplink - what an AP's decisions know of a station that it triggers
 * @caps: the rates that it can send; not HE if it cannot be triggered
 * @mimo: both ends can do uplink MU-MIMO
 * @bias_db: by the streams of a PPDU less one: how far its SINR has been above the model's
 */
struct tutti_uplink {
	struct tutti_caps caps;
	bool mimo;
	s16 bias_db[TUTTI_MAX_STREAMS];
};

/* All that decisions know of a station. */
struct tutti_link {
	struct tutti_caps caps;
	struct tutti_rc rc;
	struct tutti_gid gid;
	struct tutti_wide_link wide;
	struct tutti_advice advice;
	struct tutti_sounding sounding;
	struct tutti_account su_account;
	struct tutti_account mu_account;
	struct tutti_uplink uplink;
	struct tutti_csi csi;
};

/**
 * struct tutti_candidate - a station with frames to send
 * @link: the station
 * @backlog: octets that one PPDU could take from it
 * @steerable: its report is fresh, and of the link's width
 * @ahead: how far it is ahead of its share of the airtime, in 256ths of what would bar it
 * @unsteered_kbps: its rate without a report; from tutti_group_solo()
 * @solo_kbps: its best rate if it were sent alone; likewise
 */
struct tutti_candidate {
	const struct tutti_link *link;
	u32 backlog;
	bool steerable;
	u16 ahead;
	u32 unsteered_kbps;
	u32 solo_kbps;
};

/**
 * struct tutti_round - one decision's inputs
 * @settings: the radio's
 * @now_us: on the clock of &struct tutti_sounding
 * @max_us: the longest PPDU
 * @member_us: a PPDU may also last no longer than this for each of its members
 * @antennas: the radio's
 * @wide_groups: the IDs of the wide groups that may be used, a bit for each
 * @n_candidates: entries of @candidates
 * @candidates: the first must be served. All have one format and width. If a policy is
 *	to group them, they are steerable, with MU reports of one size, and know their groups.
 */
struct tutti_round {
	const struct tutti_settings *settings;
	u64 now_us;
	u32 max_us;
	u32 member_us;
	u8 antennas;
	u64 wide_groups;
	unsigned int n_candidates;
	struct tutti_candidate candidates[TUTTI_MAX_CANDIDATES];
};

/**
 * struct tutti_member - one user of a decision
 * @candidate: its index in the round
 * @rc_mode: as in &tutti_rc.modes
 * @gain_qdb: the power of its streams against the others'
 * @position: VHT: in its group
 * @ru: HE: its resource unit, unless the PPDU is single-user
 * @relaxed: its rate is lower than it need be, so that its success proves nothing
 * @backoff_db: in the uplink: how far it is to stay below its full power
 * @model_db: in uplink MU-MIMO: the SINR that was expected, before any bias
 * @leak: from tutti_predict_leak()
 * @rate: with its number of streams
 */
struct tutti_member {
	u8 candidate;
	u8 rc_mode;
	s8 gain_qdb;
	u8 position;
	u8 ru;
	bool relaxed;
	s16 backoff_db;
	s16 model_db;
	u32 leak;
	struct tutti_rate rate;
};

/**
 * struct tutti_group - one decision
 * @steered: by the members' reports
 * @ofdma: the members have resource units of their own
 * @group_id: VHT, with more than one member
 * @n_members: entries of @members
 * @members: the first is the first candidate
 * @max_us: the longest that the PPDU may be
 * @score: the members' goodput, as a share of their solo rates
 * @sinr_db: the sum of the streams' mean SINRs
 */
struct tutti_group {
	bool steered;
	bool ofdma;
	u8 group_id;
	unsigned int n_members;
	struct tutti_member members[TUTTI_MAX_USERS];
	u32 max_us;
	u32 score;
	int sinr_db;
};

/* Whether a link's MU PPDUs have groups of eight positions. */
static inline bool tutti_link_wide(const struct tutti_link *link,
				   const struct tutti_settings *settings)
{
	return (link->caps.extensions & TUTTI_EXT_STREAM_CODE) && settings->stream_code;
}

/* Whether they have the standard's groups of four. */
static inline bool tutti_link_has_gids(const struct tutti_link *link,
				       const struct tutti_settings *settings)
{
	return link->caps.format != TUTTI_HE && !tutti_link_wide(link, settings);
}

static inline unsigned int tutti_link_users(const struct tutti_link *link,
					    const struct tutti_settings *settings)
{
	return tutti_settings_users(settings, !tutti_link_has_gids(link, settings));
}

/* The fastest that the settings allow. */
static inline unsigned int tutti_top_mcs(const struct tutti_settings *settings)
{
	return settings->rate ? tutti_settings_mcs(settings) : TUTTI_HE_MAX_MCS;
}

/* The streams that the settings fix for a link, or 0. */
static inline unsigned int tutti_fixed_nss(const struct tutti_caps *caps,
					   const struct tutti_settings *settings)
{
	return min(tutti_settings_nss(settings), caps->nss);
}

/* group.c */
void tutti_group_solo(struct tutti_round *round, unsigned int candidate, struct tutti_group *group);
bool tutti_group_grow(const struct tutti_round *round, struct tutti_group *group,
		      unsigned int candidate);
bool tutti_group_rate(const struct tutti_round *round, struct tutti_group *group,
		      enum tutti_detail detail);
bool tutti_group_grow_best(const struct tutti_round *round, struct tutti_group *group);
bool tutti_group_at_ceiling(const struct tutti_link *link, const struct tutti_settings *settings);

/* unequal.c */
bool tutti_unequal_select(const struct tutti_link *link, bool by_subband, const s16 *snr_db,
			  struct tutti_rate *rate);

/* wide.c */
bool tutti_wide_place(const struct tutti_round *round, struct tutti_group *group);
bool tutti_wide_substitute(const struct tutti_round *round, const struct tutti_group *wish,
			   struct tutti_group *group);

#endif
