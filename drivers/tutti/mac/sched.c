// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Fill a radio's free slots. mac80211's airtime scheduler says whose turn it is.
 */
#include "tutti.h"

static void schedule_queue(struct tutti_radio *radio, struct sk_buff_head *queue,
			   enum tutti_slot_id id, enum tutti_fw_queue access)
{
	struct tutti_slot *slot = &radio->tx.slots[id];

	if (slot->busy || skb_queue_empty(queue))
		return;
	tutti_slot_begin(slot, access);
	tutti_serve_single(radio, slot, queue, NULL);
}

static void serve(struct tutti_radio *radio, struct tutti_slot *slot, struct tutti_tid *tid,
		  bool may_sound)
{
	u8 ac = tutti_txq(tid)->ac;

	set_bit(ac, &radio->tx.busy_acs);
	tutti_slot_begin(slot, ac);
	tutti_serve(radio, slot, tid, may_sound);
}

/* Offer turns until one is used; returns whether it went to a debt, and not to the slot. */
static bool take_turn(struct tutti_radio *radio, struct tutti_slot *slot, u8 ac)
{
	struct ieee80211_hw *hw = radio->hw;
	struct tutti_tid *tid, *next;
	struct ieee80211_txq *txq;
	bool repaid = false;
	LIST_HEAD(held);

	ieee80211_txq_schedule_start(hw, ac);
	while (!slot->busy && !repaid && (txq = ieee80211_next_txq(hw, ac))) {
		struct tutti_sta *sta = tutti_sta(txq->sta);

		/* Waking up puts a sleeper's queues back. */
		if (sta && (!sta->attached || sta->asleep))
			continue;

		/* Returned at once, an empty queue would end the round for the rest. */
		tid = tutti_tid(txq);
		list_add_tail(&tid->held, &held);
		repaid = tutti_airtime_repay(tid);
		if (!repaid && tutti_tid_peek(radio, tid) && !tutti_circuits_claim(radio, tid))
			serve(radio, slot, tid, true);
	}

	list_for_each_entry_safe(tid, next, &held, held)
		ieee80211_return_txq(hw, tutti_txq(tid), tutti_tid_wants_turn(tid));
	ieee80211_txq_schedule_end(hw, ac);
	return repaid;
}

static void schedule_ac(struct tutti_radio *radio, struct tutti_slot *slot, u8 ac)
{
	struct tutti_tid *tid = radio->tx.sounded_for[ac];

	/* The reports are at their best now. */
	radio->tx.sounded_for[ac] = NULL;
	if (tid && !tutti_sta(tutti_txq(tid)->sta)->asleep && !tid->in_slot &&
	    tutti_tid_peek(radio, tid))
		serve(radio, slot, tid, false);

	while (!slot->busy && take_turn(radio, slot, ac))
		;
}

/* The two directions share the AP's accesses by airtime. */
static void schedule_both_ways(struct tutti_radio *radio, struct tutti_slot *slot, u8 ac)
{
	struct tutti_tx *tx = &radio->tx;
	bool held = tutti_held(radio, ac);
	bool uplink_first = held || (tx->uplink_lead_us <= 0 && !tx->sounded_for[ac]);

	if (uplink_first)
		tutti_uplink_serve(radio, slot, ac);
	if (!slot->busy && !held)
		schedule_ac(radio, slot, ac);
	if (!slot->busy && !uplink_first)
		tutti_uplink_serve(radio, slot, ac);
}

static void fill_slots(struct tutti_radio *radio)
{
	struct tutti_tx *tx = &radio->tx;
	u8 ac;

	BUILD_BUG_ON(TUTTI_FW_QUEUE_VO != (int)IEEE80211_AC_VO ||
		     TUTTI_FW_QUEUE_BK != (int)IEEE80211_AC_BK);

	tutti_circuits_serve(radio);
	for (ac = 0; ac < IEEE80211_NUM_ACS; ac++) {
		struct tutti_slot *slot = &tx->slots[TUTTI_SLOT_DATA0];

		if (slot->busy)
			slot = &tx->slots[TUTTI_SLOT_DATA1];
		if (!slot->busy && !test_bit(ac, &tx->busy_acs))
			schedule_both_ways(radio, slot, ac);
	}

	schedule_queue(radio, &tx->beacons, TUTTI_SLOT_BEACON, TUTTI_FW_QUEUE_BEACON);
	schedule_queue(radio, &tx->control, TUTTI_SLOT_CONTROL, TUTTI_FW_QUEUE_VO);
	if (radio->sound_now && !tx->slots[TUTTI_SLOT_CONTROL].busy)
		tutti_sound_requested(radio, &tx->slots[TUTTI_SLOT_CONTROL]);
}

/* In the function's poll. */
void tutti_schedule(struct tutti_radio *radio)
{
	struct tutti_slot *slot;

	spin_lock_bh(&radio->lock);
	if (radio->running)
		fill_slots(radio);
	spin_unlock_bh(&radio->lock);

	for (slot = radio->tx.slots; slot < radio->tx.slots + TUTTI_SLOTS; slot++) {
		if (slot->busy && slot->failed) {
			tutti_tx_complete(radio, slot, TUTTI_FW_STATUS_INVALID, 0);
			tutti_tx_kick(radio);
		}
	}
	if (wq_has_sleeper(&radio->tx.idle))
		wake_up(&radio->tx.idle);
}
