// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What an exchange that is over teaches of its stations, and adds to the counters.
 */
#include "tutti.h"

/* After this many, the station may have missed its Group ID frame after all. */
#define MAX_MU_MISSES		8

#define SHORTFALL_DB		TUTTI_DB(6)

static void learn(const struct tutti_radio *radio, const struct tutti_slot *slot,
		  const struct tutti_user *user, unsigned int acked, u32 airtime_us)
{
	struct tutti_sta *sta = user->sta;
	struct tutti_link *link = &sta->link;
	struct tutti_rc_outcome rc_outcome = {
		.mode = user->rc_mode,
		.rate = user->rate,
		.sent = user->n_sent,
		.acked = acked,
		.maybe_collided = !acked && !slot->protected,
		.fading = link->sounding.drift_known &&
			  tutti_sounding_fleeting(&link->sounding, &radio->settings),
	};

	if (user->adaptive && tutti_expects_answer(user) &&
	    !(user->relaxed && acked == user->n_sent))
		tutti_rc_update(&link->rc, &link->caps, &rc_outcome);
	/* A beam that gave no faster rate would still have had the margin to save these. */
	if (!slot->steered && slot->n_users == 1 && acked && !rc_outcome.fading)
		tutti_account_book(&link->su_account,
				   airtime_us * (user->n_sent - acked) / user->n_sent);
	/* Perhaps the station has begun to move. */
	if (slot->steered && !acked && !radio->settings.sounding_ms)
		link->sounding.asked_us = 0;
	if (slot->n_users == 1 || tutti_is_he(sta))
		return;

	sta->mu_misses = acked ? 0 : (sta->mu_misses + 1) % MAX_MU_MISSES;
	if (acked || sta->mu_misses)
		return;
	link->wide.known = 0;
	if (link->gid.state == TUTTI_GID_ACKED)
		link->gid.state = TUTTI_GID_UNTOLD;
}

static bool carries_data(const struct tutti_user *user)
{
	struct sk_buff *skb = skb_peek(&user->frames);

	return skb && ieee80211_is_data_present(tutti_hdr(skb)->frame_control);
}

/* The AP chose the rate. Where that worked and was no lower, so would the station's own. */
static void adopt_trigger(struct tutti_user *user, const struct tutti_fw_result *result,
			  unsigned int acked)
{
	struct tutti_rate rate = user->rate;

	user->sta->triggered_us = tutti_now_us();
	user->adaptive &= acked == user->n_sent && result->mcs >= rate.mcs &&
			  result->nsts >= rate.nss &&
			  result->ru / 2 == tutti_ru_whole(rate.width) / 2;
	rate.nss = result->nsts;
	rate.mcs = result->mcs;
	if (!user->adaptive && tutti_he_read_rate(result->ru, result->gi, &rate) &&
	    tutti_rate_valid(&rate))
		user->rate = rate;
}

/* One that power control has turned down shows its link only by falling short. */
static void note_signal(const struct tutti_user *user, const struct tutti_fw_result *result)
{
	int snr_db = TUTTI_QDB((s16)le16_to_cpu(result->signal.snr_qdb));
	struct tutti_rc *rc = &user->sta->link.rc;

	if (!user->backoff_db || snr_db < rc->snr_db - user->backoff_db - SHORTFALL_DB)
		tutti_rc_heard(rc, snr_db);
}

void tutti_learn(const struct tutti_radio *radio, struct tutti_slot *slot,
		 const struct tutti_outcome *outcome, unsigned int u, unsigned int acked)
{
	const struct tutti_fw_result *result = &outcome->results[u];
	struct tutti_user *user = &slot->users[u];
	struct tutti_sta *sta = user->sta;

	if (result->responded)
		note_signal(user, result);
	if (outcome->status == TUTTI_FW_STATUS_NO_REPORT)
		sta->link.sounding.heard_us = 0;

	if (outcome->status != TUTTI_FW_STATUS_OK || !carries_data(user))
		return;
	if (tutti_was_triggered(user, result))
		adopt_trigger(user, result, acked);
	learn(radio, slot, user, acked, outcome->airtime_us);
	sta->tx_bytes += user->acked_octets;
	sta->last_rate = user->rate;
	sta->su_ppdus += slot->n_users == 1;
	sta->mu_ppdus += slot->n_users > 1;
}

void tutti_count(struct tutti_radio *radio, const struct tutti_slot *slot,
		 const struct tutti_outcome *outcome, unsigned int answers)
{
	bool sent = outcome->status == TUTTI_FW_STATUS_OK;
	bool no_cts = outcome->status == TUTTI_FW_STATUS_NO_CTS;
	bool on_trigger = tutti_was_triggered(&slot->users[0], &outcome->results[0]);
	u64 *stats = radio->stats;

	stats[TUTTI_STAT_TX_AIRTIME_US] += outcome->airtime_us;
	stats[TUTTI_STAT_RTS_SENT] += slot->protected && (sent || no_cts) && !on_trigger;
	stats[TUTTI_STAT_RTS_UNANSWERED] += no_cts;
	stats[TUTTI_STAT_TX_ERRORS] += !sent && !no_cts &&
				       outcome->status != TUTTI_FW_STATUS_FLUSHED;
	if (!sent)
		return;

	stats[TUTTI_STAT_WIDE_PPDUS] += slot->wide;
	stats[TUTTI_STAT_SERVICE_PPDUS] += !!slot->service_format;
	stats[TUTTI_STAT_UNEQUAL_PPDUS] += slot->users[0].rate.layout == TUTTI_UNEQUAL;
	stats[TUTTI_STAT_STREAM_RATE_PPDUS] += slot->users[0].rate.layout == TUTTI_APART;
	if (slot->purpose == TUTTI_FOR_CIRCUITS) {
		stats[TUTTI_STAT_SLOTS]++;
	} else if (slot->purpose == TUTTI_FOR_ECHO) {
		stats[TUTTI_STAT_ECHOES]++;
	} else if (on_trigger) {
		stats[TUTTI_STAT_TB_PPDUS]++;
	} else if (slot->purpose == TUTTI_FOR_STATUS) {
		stats[TUTTI_STAT_STATUS_POLLS]++;
	} else if (slot->purpose == TUTTI_FOR_UPLINK) {
		stats[TUTTI_STAT_TRIGGERS]++;
	} else if (slot->purpose == TUTTI_FOR_REPORTS) {
		stats[TUTTI_STAT_SOUNDINGS]++;
		stats[TUTTI_STAT_REPORTS_MISSED] += slot->n_users - answers;
	} else if (slot->n_users > 1) {
		stats[TUTTI_STAT_MU_PPDUS]++;
		stats[TUTTI_STAT_MU_USERS] += slot->n_users;
		stats[TUTTI_STAT_OFDMA_PPDUS] += slot->ofdma;
	} else if (carries_data(&slot->users[0])) {
		stats[TUTTI_STAT_SU_PPDUS]++;
		stats[TUTTI_STAT_STEERED_SU_PPDUS] += slot->steered;
		stats[TUTTI_STAT_BEAM_CHANGE_0_PPDUS] += slot->same_beam;
	}
}
