// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The end of an exchange: put back what is to be sent again, and tell mac80211 about the rest.
 */
#include "trace.h"
#include "tutti.h"

/* An A-MPDU's failures are often rate control's experiments, so it gets more. */
#define AMPDU_TRIES		16

#define COLLISION_WEIGHT	128
#define COLLISION_ONE		65536

/* Far beyond any exchange; keeps a lying card from wrecking the airtime shares. */
#define MAX_AIRTIME_US		50000

/* One user's frames on their way back to mac80211, after the lock is dropped. */
struct farewell {
	struct ieee80211_sta *sta;
	struct tutti_rate rate;
	struct tutti_fw_result *result;
	struct sk_buff_head frames;
};

static unsigned int mark_acked(struct tutti_user *user, const struct tutti_fw_result *result)
{
	unsigned int i = 0, acked = 0;
	struct sk_buff *skb;

	user->n_sent = skb_queue_len(&user->frames);
	if (tutti_was_triggered(user, result))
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

static unsigned int max_tries(const struct tutti_radio *radio, const struct tutti_user *user)
{
	return user->aggregate ? AMPDU_TRIES : radio->hw->conf.short_frame_max_tx_count;
}

/* Whether no frame would be left to send again, were the exchange to fail. */
bool tutti_is_last_try(const struct tutti_radio *radio, const struct tutti_slot *slot)
{
	const struct tutti_user *user;

	for (user = slot->users; user < slot->users + slot->n_users; user++) {
		struct sk_buff *youngest = skb_peek_tail(&user->frames);

		if (!youngest || tutti_frame(youngest)->tries + 1 < max_tries(radio, user))
			return false;
	}
	return slot->n_users;
}

static bool may_retry(const struct tutti_radio *radio, const struct tutti_user *user,
		      struct sk_buff *skb)
{
	const struct tutti_frame *frame = tutti_frame(skb);

	/* Under a later key, its packet number would be a replay or worse. */
	if (frame->key_serial && (!user->sta || frame->key_serial != user->sta->key_serial))
		return false;
	/* Its session has ended meanwhile. */
	if (user->aggregate && user->tid && user->tid->ba != TUTTI_BA_ON)
		return false;
	return user->retry_queue && radio->running && frame->tries < max_tries(radio, user);
}

static void settle_group_frame(struct tutti_sta *sta, const struct tutti_frame *frame)
{
	if (sta && frame->gid_serial == sta->link.gid.serial)
		sta->link.gid.state = frame->acked ? TUTTI_GID_ACKED : TUTTI_GID_UNTOLD;
}

/* Sort a user's frames into those to send again and those that are done. */
static void settle_frames(struct tutti_radio *radio, struct tutti_user *user,
			  const struct tutti_outcome *outcome, struct sk_buff_head *done)
{
	bool wants_ack = tutti_expects_answer(user), sent = outcome->status == TUTTI_FW_STATUS_OK;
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

/* Returns how many users answered. */
static unsigned int read_results(struct tutti_radio *radio, const struct tutti_slot *slot,
				 struct tutti_outcome *outcome)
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

	if ((!sent && !no_cts) || !tutti_expects_answer(&slot->users[0]) ||
	    slot->purpose > TUTTI_FOR_REPORTS ||
	    tutti_was_triggered(&slot->users[0], outcome->results))
		return answers;

	/* Whoever sent over the start of the PPDU has not heard it. */
	collided = no_cts || (answers < slot->n_users && !slot->protected);
	radio->tx.collided = collided;
	radio->tx.collisions += collided * COLLISION_ONE / COLLISION_WEIGHT -
				DIV_ROUND_UP(radio->tx.collisions, COLLISION_WEIGHT);
	return answers;
}

static unsigned int settle(struct tutti_radio *radio, struct tutti_slot *slot,
			   struct tutti_outcome *outcome, struct farewell *farewells)
{
	unsigned int u, n, answers;

	spin_lock_bh(&radio->lock);
	tutti_slot_unmap(radio, slot);
	answers = read_results(radio, slot, outcome);
	tutti_count(radio, slot, outcome, answers);

	for (u = 0; u < slot->n_users; u++) {
		struct tutti_user *user = &slot->users[u];
		unsigned int acked = mark_acked(user, &outcome->results[u]);

		trace_tutti_done(radio, user, outcome->status, acked, outcome->airtime_us);
		if (user->sta)
			tutti_learn(radio, slot, outcome, u, acked);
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
	struct tutti_outcome outcome = { status, airtime_us, slot->results };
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
