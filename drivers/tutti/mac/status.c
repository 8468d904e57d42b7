// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The end of an exchange: learn from it, put back what is to be sent again, and
 * tell mac80211 about the rest.
 */
#include "trace.h"
#include "tutti.h"

/* An A-MPDU's failures are often rate control's experiments, so it gets more. */
#define AMPDU_TRIES		16

#define COLLISION_WEIGHT	128
#define COLLISION_ONE		65536

/* After this many, the station may have missed its Group ID frame after all. */
#define MAX_MU_MISSES		8

#define SHORTFALL_DB		TUTTI_DB(6)

/* Far beyond any exchange; keeps a lying card from wrecking the airtime shares. */
#define MAX_AIRTIME_US		50000

/* One completion, as far as all its users share it. */
struct outcome {
	enum tutti_fw_status status;
	u32 airtime_us;
	struct tutti_fw_result *results;
};

/* One user's frames on their way back to mac80211, after the lock is dropped. */
struct farewell {
	struct ieee80211_sta *sta;
	struct tutti_rate rate;
	struct tutti_fw_result *result;
	struct sk_buff_head frames;
};

static bool expects_answer(const struct tutti_user *user)
{
	struct sk_buff *skb = skb_peek(&user->frames);

	return !skb || !((IEEE80211_SKB_CB(skb)->flags & IEEE80211_TX_CTL_NO_ACK) ||
			 is_multicast_ether_addr(tutti_hdr(skb)->addr1));
}

/* Whether a station's frames went out upon its AP's Trigger frame. */
static bool triggered(const struct tutti_user *user, const struct tutti_fw_result *result)
{
	return user->aggregate && user->rate.format == TUTTI_HE &&
	       (result->flags & TUTTI_FW_RESULT_TRIGGERED);
}

static unsigned int mark_acked(struct tutti_user *user, const struct tutti_fw_result *result)
{
	unsigned int i = 0, acked = 0;
	struct sk_buff *skb;

	user->n_sent = skb_queue_len(&user->frames);
	if (triggered(user, result))
		user->n_sent = clamp_t(u16, le16_to_cpu(result->n_mpdus), 1, user->n_sent);

	skb_queue_walk(&user->frames, skb) {
		/* A BlockAckReq is answered, not listed in the answer. */
		bool ok = result->responded && i < user->n_sent &&
			  (!user->aggregate || result->acked[i / 8] & BIT(i % 8));

		tutti_frame(skb)->acked = ok;
		user->acked_octets += ok ? tutti_mpdu_length(skb) : 0;
		acked += ok;
		i++;
	}
	return acked;
}

static bool may_retry(const struct tutti_radio *radio, const struct tutti_user *user,
		      struct sk_buff *skb)
{
	const struct tutti_frame *frame = tutti_frame(skb);

	/* Under a later key, its packet number would be a replay or worse. */
	if (frame->key_serial && (!user->sta || frame->key_serial != user->sta->key_serial))
		return false;
	return user->retry_queue && radio->running &&
	       frame->tries <
		       (user->aggregate ? AMPDU_TRIES : radio->hw->conf.short_frame_max_tx_count);
}

static void settle_group_frame(struct tutti_sta *sta, const struct tutti_frame *frame)
{
	if (sta && frame->gid_serial == sta->link.gid.serial)
		sta->link.gid.state = frame->acked ? TUTTI_GID_ACKED : TUTTI_GID_UNTOLD;
}

/* Sort a user's frames into those to send again and those that are done. */
static void settle_frames(struct tutti_radio *radio, struct tutti_user *user,
			  const struct outcome *outcome, struct sk_buff_head *done)
{
	bool wants_ack = expects_answer(user), sent = outcome->status == TUTTI_FW_STATUS_OK;
	struct sk_buff *skb, *last_dropped = NULL;
	unsigned int tried = user->n_sent;
	struct sk_buff_head again;

	__skb_queue_head_init(&again);
	while ((skb = __skb_dequeue(&user->frames))) {
		struct tutti_frame *frame = tutti_frame(skb);

		/* A refusal counts as a try too, or it could go on for ever. */
		sent &= tried > 0;
		radio->stats[TUTTI_STAT_MPDUS_RETRIED] += sent && frame->tries;
		radio->stats[TUTTI_STAT_MPDUS_SENT] += sent;
		radio->stats[TUTTI_STAT_BEACONS] += sent && frame->kind == TUTTI_FRAME_BEACON;
		radio->stats[TUTTI_STAT_GROUP_FRAMES] += sent &&
							 (frame->kind == TUTTI_FRAME_GROUP_ID ||
							  frame->kind == TUTTI_FRAME_WIDE_GROUPS);
		frame->tries += tried > 0;
		tried -= tried > 0;

		if (sent && !wants_ack) {
			frame->acked = true;
		} else if (!frame->acked && may_retry(radio, user, skb)) {
			__skb_queue_tail(&again, skb);
			continue;
		} else if (!frame->acked) {
			radio->stats[TUTTI_STAT_MPDUS_DROPPED]++;
			last_dropped = skb;
		}
		if (frame->kind == TUTTI_FRAME_GROUP_ID)
			settle_group_frame(user->sta, frame);
		if (frame->kind == TUTTI_FRAME_WIDE_GROUPS && user->sta)
			tutti_wide_told(&user->sta->link.wide, frame->acked);
		if (frame->kind == TUTTI_FRAME_NULL &&
		    ieee80211_has_pm(tutti_hdr(skb)->frame_control))
			tutti_doze_answered(radio, frame->acked);
		__skb_queue_tail(done, skb);
	}

	/* mac80211 then sends a BlockAckReq, so that the receiver stops waiting. */
	if (last_dropped && user->tid && user->tid->ba == TUTTI_BA_ON)
		IEEE80211_SKB_CB(last_dropped)->flags |= IEEE80211_TX_STAT_AMPDU_NO_BACK;
	if (user->retry_queue)
		skb_queue_splice(&again, user->retry_queue);
}

static void learn(const struct tutti_radio *radio, const struct tutti_slot *slot,
		  const struct tutti_user *user, unsigned int acked)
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

	if (user->adaptive && expects_answer(user) && !(user->relaxed && acked == user->n_sent))
		tutti_rc_update(&link->rc, &link->caps, &rc_outcome);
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

static void settle_station(const struct tutti_radio *radio, struct tutti_slot *slot,
			   const struct outcome *outcome, unsigned int u, unsigned int acked)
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
	if (triggered(user, result))
		adopt_trigger(user, result, acked);
	learn(radio, slot, user, acked);
	sta->tx_bytes += user->acked_octets;
	sta->last_rate = user->rate;
	sta->su_ppdus += slot->n_users == 1;
	sta->mu_ppdus += slot->n_users > 1;
}

static void count_exchange(struct tutti_radio *radio, const struct tutti_slot *slot,
			   const struct outcome *outcome, unsigned int answers)
{
	bool sent = outcome->status == TUTTI_FW_STATUS_OK;
	bool no_cts = outcome->status == TUTTI_FW_STATUS_NO_CTS;
	bool on_trigger = triggered(&slot->users[0], &outcome->results[0]);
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

/* Returns how many users answered. */
static unsigned int read_results(struct tutti_radio *radio, const struct tutti_slot *slot,
				 struct outcome *outcome)
{
	bool sent = outcome->status == TUTTI_FW_STATUS_OK;
	bool no_cts = outcome->status == TUTTI_FW_STATUS_NO_CTS;
	size_t size = slot->n_users * sizeof(outcome->results[0]);
	unsigned int u, answers = 0;
	bool collided;

	if (sent)
		memcpy(outcome->results, slot->desc->results, size);
	else
		memset(outcome->results, 0, size);
	for (u = 0; u < slot->n_users; u++)
		answers += !!outcome->results[u].responded;

	if ((!sent && !no_cts) || !expects_answer(&slot->users[0]) ||
	    slot->purpose > TUTTI_FOR_REPORTS || triggered(&slot->users[0], outcome->results))
		return answers;

	/* Whoever sent over the start of the PPDU has not heard it. */
	collided = no_cts || (answers < slot->n_users && !slot->protected);
	radio->tx.collided = collided;
	radio->tx.collisions += collided * COLLISION_ONE / COLLISION_WEIGHT -
				DIV_ROUND_UP(radio->tx.collisions, COLLISION_WEIGHT);
	return answers;
}

static unsigned int settle(struct tutti_radio *radio, struct tutti_slot *slot,
			   struct outcome *outcome, struct farewell *farewells)
{
	unsigned int u, n, answers;

	spin_lock_bh(&radio->lock);
	tutti_slot_unmap(radio, slot);
	answers = read_results(radio, slot, outcome);
	count_exchange(radio, slot, outcome, answers);

	for (u = 0; u < slot->n_users; u++) {
		struct tutti_user *user = &slot->users[u];
		unsigned int acked = mark_acked(user, &outcome->results[u]);

		trace_tutti_done(radio, user, outcome->status, acked, outcome->airtime_us);
		if (user->sta)
			settle_station(radio, slot, outcome, u, acked);
	}
	if (tutti_slot_is_uplink(slot))
		tutti_uplink_done(radio, slot, outcome->results);
	if (slot->purpose == TUTTI_FOR_CIRCUITS)
		tutti_circuits_done(radio, outcome->airtime_us);
	else if (slot->users[0].tid && outcome->airtime_us >= TUTTI_BULK_US)
		radio->circuits.busy_us = tutti_now_us();
	tutti_airtime_settle(radio, slot, outcome->airtime_us,
			     outcome->status == TUTTI_FW_STATUS_OK &&
			     (answers || slot->protected || slot->purpose == TUTTI_FOR_REPORTS));

	for (n = 0; n < slot->n_users && !skb_queue_empty(&slot->users[n].frames); n++) {
		struct tutti_user *user = &slot->users[n];
		struct farewell *farewell = &farewells[n];

		*farewell = (struct farewell) {
			.sta = tutti_pubsta(user->sta),
			.rate = user->rate,
			.result = &outcome->results[n],
		};
		__skb_queue_head_init(&farewell->frames);
		settle_frames(radio, user, outcome, &farewell->frames);
		if (user->tid) {
			user->tid->in_card = false;
			tutti_tid_settled(radio, user->tid);
		}
	}

	if (slot - radio->tx.slots <= TUTTI_SLOT_DATA1)
		clear_bit(slot->queue, &radio->tx.busy_acs);
	slot->n_users = 0;
	slot->busy = false;
	spin_unlock_bh(&radio->lock);
	return n;
}

static void report_frame(struct tutti_radio *radio, const struct farewell *farewell,
			 struct ieee80211_rate_status *rate, struct sk_buff *skb)
{
	struct ieee80211_tx_info *info = IEEE80211_SKB_CB(skb);
	struct tutti_frame frame = *tutti_frame(skb);
	struct ieee80211_tx_status status = {
		.sta = farewell->sta,
		.info = info,
		.skb = skb,
		.rates = rate,
		.n_rates = 1,
	};

	if (frame.kind != TUTTI_FRAME_MAC80211) {
		dev_kfree_skb(skb);
		return;
	}

	/* mac80211 counts retries from this table; the rate itself is in @rate. */
	memset(&info->status, 0, sizeof(info->status));
	info->status.rates[0].count = frame.tries;
	info->status.rates[1].idx = -1;
	rate->try_count = frame.tries;

	if (frame.acked && !farewell->result->responded) {
		info->flags |= IEEE80211_TX_STAT_NOACK_TRANSMITTED;
	} else if (frame.acked) {
		info->flags |= IEEE80211_TX_STAT_ACK;
		info->status.ack_signal = min_t(s8, farewell->result->signal.rssi_dbm, 0);
		info->status.flags = IEEE80211_TX_STATUS_ACK_SIGNAL_VALID;
	}
	ieee80211_tx_status_ext(radio->hw, &status);
}

/* In the poll, or in its place, with the lock not held. */
void tutti_tx_complete(struct tutti_radio *radio, struct tutti_slot *slot,
		       enum tutti_fw_status status, u32 airtime_us)
{
	struct outcome outcome = { status, airtime_us, slot->results };
	struct farewell farewells[TUTTI_MAX_USERS];
	unsigned int i, n = settle(radio, slot, &outcome, farewells);

	for (i = 0; i < n; i++) {
		struct ieee80211_rate_status rate = {};
		struct sk_buff *skb;

		tutti_rate_to_info(&farewells[i].rate, &rate.rate_idx);
		while ((skb = __skb_dequeue(&farewells[i].frames)))
			report_frame(radio, &farewells[i], &rate, skb);
	}
}

void tutti_tx_done(struct tutti_radio *radio, const struct tutti_fw_event *event)
{
	u16 token = le16_to_cpu(event->token);

	if (token >= TUTTI_SLOTS || !radio->tx.slots[token].busy) {
		tutti_bus_fault(&radio->card->bus, "completion of unknown exchange %u", token);
		return;
	}
	if (event->status == TUTTI_FW_STATUS_INVALID ||
	    event->status == TUTTI_FW_STATUS_UNSUPPORTED)
		dev_warn_ratelimited(tutti_bus_dev(&radio->card->bus),
				     "radio %u refused an exchange\n", radio->index);
	if (token == TUTTI_SLOT_CIRCUITS && event->status == TUTTI_FW_STATUS_NO_CTS &&
	    tutti_circuits_retry(radio))
		return;

	tutti_tx_complete(radio, &radio->tx.slots[token], event->status,
			  min_t(u32, le32_to_cpu(event->tx_done.airtime_us), MAX_AIRTIME_US));
	if (token == TUTTI_SLOT_CIRCUITS && event->status == TUTTI_FW_STATUS_OK)
		tutti_echo_send(radio);
	set_bit(radio->index, radio->card->pending);
}
