// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Find the stations that could share a PPDU, and sound them when that is due.
 */
#include "../mu/ofdma.h"
#include "../mu/policy.h"
#include "company.h"

/* Less than this goes out sooner than a sounding would. */
#define SOUNDING_BACKLOG	8192

/* One that had company this recently will soon have it again. */
#define COMPANY_US		50000

void tutti_company_join(struct tutti_company *company, struct tutti_sta *sta,
			struct tutti_tid *tid, u32 backlog)
{
	company->stas[company->n] = sta;
	company->tids[company->n] = tid;
	company->backlogs[company->n++] = backlog;
}

static bool in_session(const struct tutti_radio *radio, const struct tutti_sta *sta)
{
	unsigned int i;

	for (i = 0; i < radio->n_pinned; i++)
		if (ether_addr_equal(radio->pinned[i], tutti_pubsta(sta)->addr))
			return true;
	return !radio->n_pinned;
}

/* Who fixes the session or the sounding wants it whether or not it pays. */
static bool audited(const struct tutti_radio *radio)
{
	return !radio->n_pinned && !radio->settings.sounding_ms &&
	       tutti_policy(radio->settings.policy)->audited;
}

enum tutti_su_reason tutti_mu_barred(const struct tutti_radio *radio, const struct tutti_sta *sta,
				     u64 now_us)
{
	if (!radio->settings.mu || radio->settings.max_users == 1)
		return TUTTI_SU_MU_OFF;
	if (!sta->mu_capable)
		return TUTTI_SU_NOT_CAPABLE;
	if (!in_session(radio, sta))
		return TUTTI_SU_NOT_IN_SESSION;
	if (audited(radio) &&
	    (sta->link.mu_account.closed ||
	     tutti_sounding_outruns_nulls(&sta->link.sounding, &radio->settings, now_us)))
		return TUTTI_SU_NO_GAIN;
	return TUTTI_SU_NONE;
}

bool tutti_steerable(const struct tutti_radio *radio, const struct tutti_sta *sta, u64 now_us)
{
	const struct tutti_link *link = &sta->link;

	/* One report does not tell how soon it will be wrong. */
	return link->csi.nr == sta->sounded_antennas && link->csi.width == link->caps.width &&
	       (link->sounding.drift || link->sounding.drift_known ||
		radio->settings.sounding_ms) &&
	       tutti_sounding_fresh(&link->sounding, &radio->settings, now_us);
}

static struct tutti_tid *ready_tid(struct tutti_radio *radio, struct tutti_sta *sta, u8 ac)
{
	int i;

	for (i = 0; i < IEEE80211_FIRST_TSPEC_TSID; i++) {
		struct ieee80211_txq *txq = tutti_pubsta(sta)->txq[i];

		if (txq->ac == ac && (radio->n_pinned || tutti_airtime_may_join(tutti_tid(txq))) &&
		    tutti_agg_ready(radio, tutti_tid(txq)))
			return tutti_tid(txq);
	}
	return NULL;
}

/* Those that have waited longest come first. */
void tutti_company_gather(struct tutti_radio *radio, struct tutti_company *company, u8 ac)
{
	struct tutti_sta *first = company->stas[0], *sta;
	unsigned int room = min_t(u32, first->sounded_antennas,
				  tutti_link_users(&first->link, &radio->settings));
	struct tutti_tid *tid;

	list_for_each_entry(sta, &radio->stations, node) {
		if (sta == first || sta->asleep || tutti_mu_barred(radio, sta, company->now_us) ||
		    !tutti_sound_alike(first, sta))
			continue;
		/* A choice is not worth reports that will be stale before they are used. */
		if (company->n >= room &&
		    tutti_sounding_fleeting(&sta->link.sounding, &radio->settings))
			continue;
		tid = ready_tid(radio, sta, ac);
		if (!tid)
			continue;
		tutti_company_join(company, sta, tid, tutti_agg_backlog(tid));
		first->company_us = company->now_us;
		sta->company_us = company->now_us;
		if (company->n == TUTTI_MAX_CANDIDATES)
			break;
	}
}

/* For OFDMA, if the first has small frames only; returns whether it has got company. */
bool tutti_company_gather_small(struct tutti_radio *radio, struct tutti_company *company, u8 ac)
{
	struct tutti_sta *first = company->stas[0], *sta;
	struct tutti_tid *tid;
	u32 backlog;

	if (!radio->settings.mu || !radio->settings.ofdma || radio->n_pinned ||
	    !tutti_triggerable(first) || company->backlogs[0] >= TUTTI_SMALL_BACKLOG)
		return false;

	list_for_each_entry(sta, &radio->stations, node) {
		if (company->n == tutti_settings_users(&radio->settings, true))
			break;
		if (sta == first || sta->asleep || !tutti_triggerable(sta) ||
		    !tutti_alike(first, sta))
			continue;
		tid = ready_tid(radio, sta, ac);
		if (!tid)
			continue;
		backlog = tutti_agg_backlog(tid);
		if (backlog < TUTTI_SMALL_BACKLOG)
			tutti_company_join(company, sta, tid, backlog);
	}
	return company->n > 1;
}

static bool wants_reports(const struct tutti_radio *radio, const struct tutti_company *company)
{
	const struct tutti_sta *first = company->stas[0];
	u32 backlog = 0;
	unsigned int i;

	for (i = 0; i < company->n; i++)
		backlog += company->backlogs[i];
	if (company->n > 1)
		return backlog >= SOUNDING_BACKLOG || radio->n_pinned;
	return backlog >= SOUNDING_BACKLOG && radio->settings.beamforming &&
	       first->sounded_antennas && !(audited(radio) && first->link.su_account.closed) &&
	       !tutti_group_at_ceiling(&first->link, &radio->settings);
}

static unsigned int find_due(const struct tutti_radio *radio, const struct tutti_company *company,
			     bool early, struct tutti_sta **due)
{
	unsigned int i, n = 0;

	for (i = 0; i < company->n; i++) {
		struct tutti_sta *sta = company->stas[i];

		if ((company->n > 1 && !sta->asked_mu) ||
		    tutti_sounding_due(&sta->link.sounding, &radio->settings, company->now_us,
				       early))
			due[n++] = sta;
	}
	return n;
}

static bool wants_mu_feedback(const struct tutti_radio *radio, const struct tutti_sta *sta,
			      u64 now_us)
{
	/* Only that has an SNR for each tone. */
	if (radio->settings.unequal_modulation == TUTTI_UNEQUAL_SUBBAND && sta->mu_capable &&
	    (sta->link.caps.extensions & TUTTI_EXT_UNEQUAL))
		return true;
	return now_us - sta->company_us < COMPANY_US && !tutti_mu_barred(radio, sta, now_us);
}

/* Returns whether the slot, which is begun and empty, went to a sounding. */
bool tutti_company_sound(struct tutti_radio *radio, struct tutti_slot *slot,
			 const struct tutti_company *company)
{
	struct tutti_sta *due[TUTTI_MAX_CANDIDATES], *first = company->stas[0];
	unsigned int i;

	if (!wants_reports(radio, company))
		return false;

	for (i = 0; company->n > 1 && i < company->n; i++) {
		if (tutti_link_has_gids(&first->link, &radio->settings))
			tutti_tell_groups(radio, company->stas[i]);
		else
			tutti_wide_tell(radio, company->stas[i]);
	}
	if (!find_due(radio, company, false, due))
		return false;

	tutti_sound(radio, slot, due, find_due(radio, company, true, due),
		    wants_mu_feedback(radio, first, company->now_us));
	return true;
}

static enum tutti_su_reason mu_unready(const struct tutti_radio *radio, const struct tutti_sta *sta,
				       u64 now_us)
{
	if (tutti_link_has_gids(&sta->link, &radio->settings) &&
	    sta->link.gid.state != TUTTI_GID_ACKED)
		return TUTTI_SU_NO_GROUP;
	if (!tutti_steerable(radio, sta, now_us) || !sta->link.csi.mu ||
	    !(sta->link.sounding.drift_known || radio->settings.sounding_ms))
		return TUTTI_SU_NO_FEEDBACK;
	return TUTTI_SU_NONE;
}

/* Leave out those that cannot be in an MU PPDU yet; returns why none is left. */
enum tutti_su_reason tutti_company_keep_ready(const struct tutti_radio *radio,
					      struct tutti_company *company)
{
	enum tutti_su_reason reason = mu_unready(radio, company->stas[0], company->now_us);
	unsigned int i, n = company->n;

	company->n = 1;
	if (n == 1)
		return TUTTI_SU_ALONE;
	for (i = 1; i < n && !reason; i++)
		if (!mu_unready(radio, company->stas[i], company->now_us))
			tutti_company_join(company, company->stas[i], company->tids[i],
					   company->backlogs[i]);
	return reason ?: company->n == 1 ? TUTTI_SU_ALONE : TUTTI_SU_NONE;
}
