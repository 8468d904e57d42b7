// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Where frames enter the driver, and where they leave it unsent.
 */
#include "tutti.h"

/* Four users at 160 MHz fill the longest PPDU with about 1500 packets; eight have more. */
#define DATA_BUFS	2048
#define SINGLE_BUFS	(TUTTI_MAX_FRAGMENTS + TUTTI_FW_MAX_PPDUS)

/* Only a flood of probe requests or injected frames gets here. */
#define MAX_CONTROL_FRAMES	512

#define FLUSH_TIMEOUT	(HZ / 2)

static unsigned int bufs_of(const struct tutti_radio *radio, enum tutti_slot_id id)
{
	bool eight = tutti_has(radio, TUTTI_FW_CAP_HE | TUTTI_FW_CAP_WIDE_GROUPS) &&
		     radio->antennas > 2;

	if (id <= TUTTI_SLOT_DATA1)
		return eight ? TUTTI_FW_MAX_BUFS : DATA_BUFS;
	return id >= TUTTI_SLOT_CIRCUITS ? TUTTI_SLOT_BUFS : SINGLE_BUFS;
}

int tutti_tx_init(struct tutti_radio *radio)
{
	struct tutti_tx *tx = &radio->tx;
	int i, err = 0;

	BUILD_BUG_ON(TUTTI_SLOTS * TUTTI_FW_MAX_RADIOS > TUTTI_BUS_MAX_EXCHANGES);

	__skb_queue_head_init(&tx->control);
	__skb_queue_head_init(&tx->beacons);
	init_waitqueue_head(&tx->idle);
	for (i = 0; i < IEEE80211_NUM_ACS; i++)
		tx->max_ppdu_us[i] = TUTTI_MAX_PPDU_US;
	for (i = 0; i < TUTTI_SLOTS && !err; i++)
		err = tutti_slot_alloc(radio, &tx->slots[i], bufs_of(radio, i));
	return err;
}

/* With the card stopped. */
void tutti_tx_free(struct tutti_radio *radio)
{
	int i;

	for (i = 0; i < TUTTI_SLOTS; i++)
		tutti_slot_free(radio, &radio->tx.slots[i]);
}

void tutti_tx_kick(struct tutti_radio *radio)
{
	if (!test_and_set_bit(radio->index, radio->card->pending))
		tutti_bus_kick(&radio->card->bus);
}

/* Replace mac80211's control information, whose pointers will not last, by ours. */
void tutti_tx_adopt(struct sk_buff *skb, struct ieee80211_vif *vif, struct tutti_sta *sta)
{
	struct ieee80211_tx_info *info = IEEE80211_SKB_CB(skb);
	const struct ieee80211_key_conf *key = info->control.hw_key;
	struct ieee80211_hdr *hdr = tutti_hdr(skb);
	u16 basic_rates = vif ? tutti_vif(vif)->basic_rates : 0;
	struct tutti_rate rate = {};

	/* A scan takes an interface out of its own band. */
	if (info->band != NL80211_BAND_2GHZ || (info->flags & IEEE80211_TX_CTL_NO_CCK_RATE))
		basic_rates &= TUTTI_OFDM_MASK;
	if ((info->control.flags & IEEE80211_TX_CTRL_RATE_INJECT) &&
	    tutti_rate_from_tx(info->band, &info->control.rates[0], &rate))
		rate.ldpc = rate.format != TUTTI_LEGACY && (info->flags & IEEE80211_TX_CTL_LDPC);

	if (vif && (info->flags & IEEE80211_TX_CTL_ASSIGN_SEQ)) {
		if (ieee80211_is_first_frag(hdr->seq_ctrl))
			tutti_vif(vif)->seq = ieee80211_sn_inc(tutti_vif(vif)->seq);
		le16p_replace_bits(&hdr->seq_ctrl, tutti_vif(vif)->seq, IEEE80211_SCTL_SEQ);
	}

	*tutti_frame(skb) = (struct tutti_frame) {
		.peer = sta && sta->attached ? sta->peer : TUTTI_FW_NO_PEER,
		.basic_rates = basic_rates,
		.key_serial = key ? key->hw_key_idx : 0,
		.mic_len = key ? key->icv_len : 0,
		.rate = rate,
	};
}

/* An Action frame of the driver's own, with room for its category and all after that. */
struct sk_buff *tutti_tx_action(const struct tutti_sta *sta, size_t room)
{
	struct sk_buff *skb = alloc_skb(sizeof(struct ieee80211_hdr_3addr) + room,
					GFP_ATOMIC | __GFP_NOWARN);
	const u8 *peer = tutti_pubsta(sta)->addr;
	struct ieee80211_hdr_3addr *hdr;

	if (!skb)
		return NULL;
	hdr = skb_put_zero(skb, sizeof(*hdr));
	hdr->frame_control = cpu_to_le16(IEEE80211_FTYPE_MGMT | IEEE80211_STYPE_ACTION);
	memcpy(hdr->addr1, peer, ETH_ALEN);
	memcpy(hdr->addr2, sta->vif->addr, ETH_ALEN);
	memcpy(hdr->addr3, sta->vif->type == NL80211_IFTYPE_AP ? sta->vif->addr : peer, ETH_ALEN);
	return skb;
}

/* With the lock held, queue a frame that the driver has made. */
void tutti_tx_own(struct tutti_radio *radio, struct tutti_sta *sta, struct sk_buff *skb,
		  enum tutti_frame_kind kind)
{
	IEEE80211_SKB_CB(skb)->flags = IEEE80211_TX_CTL_ASSIGN_SEQ;
	tutti_tx_adopt(skb, sta->vif, sta);
	tutti_frame(skb)->kind = kind;
	/* These come often, and only over a link that works. */
	if (kind == TUTTI_FRAME_WIDE_GROUPS || kind == TUTTI_FRAME_ADVICE)
		tutti_frame(skb)->rate = tutti_rc_control_rate(&sta->link.rc,
							       tutti_frame(skb)->basic_rates);
	__skb_queue_tail(&radio->tx.control, skb);
}

void tutti_op_tx(struct ieee80211_hw *hw, struct ieee80211_tx_control *control, struct sk_buff *skb)
{
	struct tutti_radio *radio = hw->priv;

	scoped_guard(spinlock_bh, &radio->lock) {
		if (radio->running && skb_queue_len(&radio->tx.control) < MAX_CONTROL_FRAMES) {
			tutti_extension_announce(radio, tutti_sta(control->sta), skb);
			tutti_tx_adopt(skb, IEEE80211_SKB_CB(skb)->control.vif,
				       tutti_sta(control->sta));
			__skb_queue_tail(&radio->tx.control, skb);
			skb = NULL;
		}
	}

	if (skb)
		ieee80211_free_txskb(hw, skb);
	else
		tutti_tx_kick(radio);
}

/* Scheduling waits for the poll, by when a burst of frames has arrived whole. */
void tutti_op_wake_tx_queue(struct ieee80211_hw *hw, struct ieee80211_txq *txq)
{
	struct tutti_radio *radio = hw->priv;

	if (test_bit(txq->ac, &radio->tx.busy_acs))
		return;
	set_bit(txq->ac, &radio->tx.woken_acs);
	tutti_tx_kick(radio);
}

static void forget_peer(struct sk_buff_head *frames, u8 peer)
{
	struct sk_buff *skb;

	skb_queue_walk(frames, skb)
		if (tutti_frame(skb)->peer == peer)
			tutti_frame(skb)->peer = TUTTI_FW_NO_PEER;
}

/* Drop every reference to a station. A frame that bids it farewell still goes out. */
void tutti_tx_forget(struct tutti_radio *radio, struct tutti_sta *sta, struct sk_buff_head *unsent)
{
	struct tutti_slot *slot;
	struct tutti_user *user;
	int tid;

	lockdep_assert_held(&radio->lock);

	for (tid = 0; tid < IEEE80211_NUM_TIDS; tid++)
		skb_queue_splice_tail_init(&tutti_tid(tutti_pubsta(sta)->txq[tid])->backlog,
					   unsent);
	tutti_circuits_forget(radio, sta);
	forget_peer(&radio->tx.control, sta->peer);
	memset(radio->tx.sounded_for, 0, sizeof(radio->tx.sounded_for));

	for (slot = radio->tx.slots; slot < radio->tx.slots + TUTTI_SLOTS; slot++) {
		for (user = slot->users; user < slot->users + slot->n_users; user++) {
			if (user->sta != sta)
				continue;
			forget_peer(&user->frames, sta->peer);
			if (user->tid)
				user->retry_queue = NULL;
			user->sta = NULL;
			user->tid = NULL;
		}
	}
}

/* Without the lock. */
void tutti_tx_discard(struct tutti_radio *radio, struct sk_buff_head *frames)
{
	struct sk_buff *skb;

	while ((skb = __skb_dequeue(frames))) {
		if (tutti_frame(skb)->kind == TUTTI_FRAME_MAC80211)
			ieee80211_free_txskb(radio->hw, skb);
		else
			dev_kfree_skb(skb);
	}
}

/* Drop what waits for the control and beacon slots. */
void tutti_tx_purge(struct tutti_radio *radio)
{
	struct sk_buff_head frames;
	struct tutti_sta *sta;

	__skb_queue_head_init(&frames);
	scoped_guard(spinlock_bh, &radio->lock) {
		skb_queue_splice_tail_init(&radio->tx.control, &frames);
		skb_queue_splice_tail_init(&radio->tx.beacons, &frames);
		list_for_each_entry(sta, &radio->stations, node) {
			if (sta->link.gid.state == TUTTI_GID_SENT)
				sta->link.gid.state = TUTTI_GID_UNTOLD;
			tutti_wide_told(&sta->link.wide, false);
		}
	}
	tutti_tx_discard(radio, &frames);
}

static bool flushed(struct tutti_radio *radio)
{
	struct tutti_tx *tx = &radio->tx;
	bool busy;

	spin_lock_bh(&radio->lock);
	busy = radio->running &&
	       (tx->busy_acs || tx->slots[TUTTI_SLOT_CONTROL].busy ||
		!skb_queue_empty(&tx->control) || hrtimer_active(&tx->hold_timer) ||
		test_bit(radio->index, radio->card->pending));
	spin_unlock_bh(&radio->lock);
	return !busy || READ_ONCE(radio->card->bus.broken);
}

void tutti_op_flush(struct ieee80211_hw *hw, struct ieee80211_vif *vif, u32 queues, bool drop)
{
	struct tutti_radio *radio = hw->priv;

	/* The queues are shared: dropping would hit other interfaces' frames too. */
	wait_event_timeout(radio->tx.idle, flushed(radio), FLUSH_TIMEOUT);
}
