// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The AP's beacons, and the frames that it holds for sleeping stations.
 */
#include "tutti.h"

/* What a DTIM may release before the next beacon is due. */
#define MAX_DTIM_FRAMES		128

struct tbtt {
	struct tutti_radio *radio;
	struct sk_buff_head beacons;
	struct sk_buff_head multicast;
};

static void adopt(struct tutti_radio *radio, struct ieee80211_vif *vif, struct sk_buff *skb,
		  enum tutti_frame_kind kind, struct sk_buff_head *queue)
{
	spin_lock_bh(&radio->lock);
	tutti_tx_adopt(skb, vif, NULL);
	tutti_frame(skb)->kind = kind;
	__skb_queue_tail(queue, skb);
	spin_unlock_bh(&radio->lock);
}

static void collect_beacon(void *data, u8 *mac, struct ieee80211_vif *vif)
{
	struct tbtt *tbtt = data;
	struct tutti_radio *radio = tbtt->radio;
	struct sk_buff *skb;

	if (vif->type != NL80211_IFTYPE_AP || !vif->bss_conf.enable_beacon)
		return;
	if (vif->bss_conf.csa_active && ieee80211_beacon_cntdwn_is_complete(vif, 0)) {
		ieee80211_csa_finish(vif, 0);
		return;
	}
	skb = ieee80211_beacon_get(radio->hw, vif, 0);
	if (!skb)
		return;
	adopt(radio, vif, skb, TUTTI_FRAME_BEACON, &tbtt->beacons);

	while (skb_queue_len(&tbtt->multicast) < MAX_DTIM_FRAMES &&
	       (skb = ieee80211_get_buffered_bc(radio->hw, vif)))
		adopt(radio, vif, skb, TUTTI_FRAME_MAC80211, &tbtt->multicast);
}

/* In the poll. The card holds these back until the TBTT itself. */
void tutti_tbtt(struct tutti_radio *radio)
{
	struct tbtt tbtt = { .radio = radio };

	/* The last round is still out: the medium is jammed, or the card is lying. */
	if (skb_queue_len_lockless(&radio->tx.beacons) > MAX_DTIM_FRAMES)
		return;

	__skb_queue_head_init(&tbtt.beacons);
	__skb_queue_head_init(&tbtt.multicast);
	ieee80211_iterate_active_interfaces_atomic(radio->hw, IEEE80211_IFACE_ITER_NORMAL,
						   collect_beacon, &tbtt);

	scoped_guard(spinlock_bh, &radio->lock) {
		if (radio->running) {
			skb_queue_splice_init(&tbtt.beacons, &radio->tx.beacons);
			skb_queue_splice_tail_init(&tbtt.multicast, &radio->tx.beacons);
		}
	}
	tutti_tx_discard(radio, &tbtt.beacons);
	tutti_tx_discard(radio, &tbtt.multicast);
	set_bit(radio->index, radio->card->pending);
}

void tutti_op_sta_notify(struct ieee80211_hw *hw, struct ieee80211_vif *vif,
			 enum sta_notify_cmd cmd, struct ieee80211_sta *pubsta)
{
	struct tutti_sta *sta = tutti_sta(pubsta);
	struct tutti_radio *radio = hw->priv;
	int tid;

	scoped_guard(spinlock_bh, &radio->lock) {
		sta->asleep = cmd == STA_NOTIFY_SLEEP;
		for (tid = 0; tid < IEEE80211_FIRST_TSPEC_TSID && sta->attached; tid++)
			tutti_tid_settled(radio, tutti_tid(pubsta->txq[tid]));
	}
	tutti_tx_kick(radio);
}

/* Returns whether frames are left. */
static bool take_buffered(struct tutti_radio *radio, struct ieee80211_sta *pubsta,
			  unsigned long tids, unsigned int n_frames, struct sk_buff_head *frames)
{
	bool more = false;
	int i;

	for (i = IEEE80211_FIRST_TSPEC_TSID - 1; i >= 0; i--) {
		struct tutti_tid *tid = tutti_tid(pubsta->txq[i]);

		if (!(tids & BIT(i)))
			continue;
		while (tutti_tid_peek(radio, tid) && skb_queue_len(frames) < n_frames)
			__skb_queue_tail(frames, __skb_dequeue(&tid->backlog));
		more |= !skb_queue_empty(&tid->backlog);
		tutti_tid_settled(radio, tid);
	}
	return more;
}

/* A PS-Poll or a U-APSD trigger asks for frames that were queued before the station slept. */
void tutti_op_release_buffered_frames(struct ieee80211_hw *hw, struct ieee80211_sta *pubsta,
				      u16 tids, int n_frames,
				      enum ieee80211_frame_release_type reason, bool more_data)
{
	struct tutti_radio *radio = hw->priv;
	struct sk_buff_head frames;
	struct sk_buff *skb;
	bool any;

	__skb_queue_head_init(&frames);
	scoped_guard(spinlock_bh, &radio->lock) {
		if (tutti_sta(pubsta)->attached)
			more_data |= take_buffered(radio, pubsta, tids, n_frames, &frames);

		skb_queue_walk(&frames, skb) {
			struct ieee80211_hdr *hdr = tutti_hdr(skb);
			bool last = skb_queue_is_last(&frames, skb);

			if (more_data || !last)
				hdr->frame_control |= cpu_to_le16(IEEE80211_FCTL_MOREDATA);
			if (!last)
				continue;
			IEEE80211_SKB_CB(skb)->flags |= IEEE80211_TX_STATUS_EOSP;
			if (reason == IEEE80211_FRAME_RELEASE_UAPSD &&
			    ieee80211_is_data_qos(hdr->frame_control))
				*ieee80211_get_qos_ctl(hdr) |= IEEE80211_QOS_CTL_EOSP;
		}
		any = !skb_queue_empty(&frames);
		skb_queue_splice_tail(&frames, &radio->tx.control);
	}

	if (any)
		tutti_tx_kick(radio);
	else
		ieee80211_send_eosp_nullfunc(pubsta, tids ? __ffs(tids) : 0);
}
