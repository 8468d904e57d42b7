// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A TID's backlog, its Block Ack session, and the A-MPDUs that come of them.
 */
#include "tutti.h"

#define SYMBOL_US(rate)		((rate)->format == TUTTI_HE ? 16 : 4)
#define ADDBA_INTERVAL		(HZ / 2)

/* An Ethernet packet as an A-MSDU subframe, and what an MPDU adds at most. */
#define SUBFRAME_LEN		1524
#define MPDU_OVERHEAD		64
/* In PPDUs. */
#define AMSDU_MEMORY		32

void tutti_tid_init(struct ieee80211_txq *txq)
{
	struct tutti_tid *tid = tutti_tid(txq);

	*tid = (struct tutti_tid) { .next_addba = jiffies };
	__skb_queue_head_init(&tid->backlog);
}

static u16 longest_window(const struct tutti_sta *sta)
{
	return tutti_pubsta(sta)->deflink.he_cap.has_he ? TUTTI_FW_HE_BA_WINDOW : TUTTI_BA_WINDOW;
}

static bool aggregatable(struct sk_buff *skb)
{
	const struct ieee80211_tx_info *info = IEEE80211_SKB_CB(skb);
	struct ieee80211_hdr *hdr = tutti_hdr(skb);

	return ieee80211_is_data_qos(hdr->frame_control) &&
	       ieee80211_is_data_present(hdr->frame_control) && !ieee80211_is_frag(hdr) &&
	       !(info->flags & (IEEE80211_TX_CTL_NO_ACK | IEEE80211_TX_CTL_USE_MINRATE |
				IEEE80211_TX_CTL_INJECTED));
}

/* With its own rate control, the driver must ask for sessions itself. */
static void consider_session(struct tutti_tid *tid, struct sk_buff *skb)
{
	struct ieee80211_txq *txq = tutti_txq(tid);

	if (tid->ba != TUTTI_BA_OFF || !txq->sta || time_before(jiffies, tid->next_addba) ||
	    tutti_sta(txq->sta)->link.caps.format == TUTTI_LEGACY || !aggregatable(skb))
		return;
	/* A circuit sends nothing again, and reordering would wait for what it has lost. */
	if (txq->ac == IEEE80211_AC_VO && txq->vif->type == NL80211_IFTYPE_AP &&
	    (tutti_extensions(tutti_sta(txq->sta)) & TUTTI_EXT_CIRCUITS))
		return;
	/* The last session may still be ending, which takes only a moment. */
	if (ieee80211_start_tx_ba_session(txq->sta, txq->tid, 0) != -EAGAIN)
		tid->next_addba = jiffies + ADDBA_INTERVAL;
}

/* The next frame to send, fetched from mac80211 if need be; or NULL. */
struct sk_buff *tutti_tid_peek(struct tutti_radio *radio, struct tutti_tid *tid)
{
	struct ieee80211_txq *txq = tutti_txq(tid);
	struct sk_buff *skb = skb_peek(&tid->backlog);

	if (skb)
		return skb;
	skb = ieee80211_tx_dequeue(radio->hw, txq);
	if (!skb)
		return NULL;

	/* The key handshake must not depend on a rate that is still a guess. */
	if (IEEE80211_SKB_CB(skb)->control.flags & IEEE80211_TX_CTRL_PORT_CTRL_PROTO)
		IEEE80211_SKB_CB(skb)->flags |= IEEE80211_TX_CTL_USE_MINRATE;
	tutti_tx_adopt(skb, txq->vif, tutti_sta(txq->sta));
	__skb_queue_tail(&tid->backlog, skb);
	tutti_circuits_note(radio, tid, skb);
	consider_session(tid, skb);
	return skb;
}

/* Frames have left a station's backlog, or have come back to it. */
void tutti_tid_settled(struct tutti_radio *radio, struct tutti_tid *tid)
{
	struct ieee80211_txq *txq = tutti_txq(tid);
	bool backlog = !skb_queue_empty(&tid->backlog);
	struct tutti_sta *sta = tutti_sta(txq->sta);

	if (sta->asleep)
		ieee80211_sta_set_buffered(txq->sta, txq->tid, backlog);
	else if (tutti_tid_wants_turn(tid))
		ieee80211_schedule_txq(radio->hw, txq);

	if (tid->ba == TUTTI_BA_DRAINING && !backlog && !tid->in_card) {
		tid->ba = TUTTI_BA_STARTING;
		ieee80211_start_tx_ba_cb_irqsafe(sta->vif, txq->sta->addr, txq->tid);
	}
}

/* Whether an A-MPDU can be made of the TID's next frames. */
bool tutti_agg_ready(struct tutti_radio *radio, struct tutti_tid *tid)
{
	struct sk_buff *skb;

	if (tid->ba != TUTTI_BA_ON || tid->in_card ||
	    tutti_sta(tutti_txq(tid)->sta)->link.caps.format == TUTTI_LEGACY)
		return false;
	skb = tutti_tid_peek(radio, tid);
	return skb && aggregatable(skb);
}

static u16 window_offset(const struct sk_buff *first, const struct sk_buff *skb)
{
	return ieee80211_sn_sub(ieee80211_get_sn(tutti_hdr(skb)),
				ieee80211_get_sn(tutti_hdr(first)));
}

/* About how many octets wait, if only so many of the frames in mac80211's queue count. */
unsigned long tutti_tid_octets(struct tutti_tid *tid, unsigned long room)
{
	unsigned long frames, octets;
	struct sk_buff *skb;

	ieee80211_txq_get_depth(tutti_txq(tid), &frames, &octets);
	if (frames > room)
		octets = octets / frames * room;
	skb_queue_walk(&tid->backlog, skb)
		octets += skb->len;
	return octets;
}

/* About how many octets the window would let one A-MPDU take. */
u32 tutti_agg_backlog(struct tutti_tid *tid)
{
	u16 used = window_offset(skb_peek(&tid->backlog), skb_peek_tail(&tid->backlog)) + 1;

	return min_t(unsigned long, tutti_tid_octets(tid, tid->window - min(used, tid->window)),
		     tutti_sta(tutti_txq(tid)->sta)->max_ampdu_length);
}

/* Empty delimiters after an MPDU, to keep the spacing that the receiver needs. */
unsigned int tutti_agg_pad_delimiters(const struct tutti_user *user, struct sk_buff *skb)
{
	u32 subframe = TUTTI_DELIMITER_LEN + ALIGN(tutti_mpdu_length(skb), 4), spacing;

	if (!user->aggregate || !user->sta->mpdu_spacing_ns)
		return 0;
	spacing = DIV_ROUND_UP(DIV_ROUND_UP(tutti_rate_kbps(&user->rate), 1000) *
			       user->sta->mpdu_spacing_ns, 8000);
	spacing -= min(spacing, subframe);
	return min_t(u32, DIV_ROUND_UP(spacing, TUTTI_DELIMITER_LEN), U8_MAX);
}

static unsigned int buffers_of(struct sk_buff *skb)
{
	struct sk_buff *fragment;
	unsigned int n = 1;

	skb_walk_frags(skb, fragment)
		n++;
	return n;
}

/**
 * tutti_agg_fill() - move as many of a TID's frames as fit into an A-MPDU
 * @radio: the radio
 * @slot: with all its users, who share its buffers
 * @user: whose TID is ready, and whose rate is chosen
 * @data_us: the longest data field
 *
 * The first frame is always taken.
 *
 * Return: @data_us, less the time at its end that the next frame did not fit.
 */
u32 tutti_agg_fill(struct tutti_radio *radio, const struct tutti_slot *slot,
		   struct tutti_user *user, u32 data_us)
{
	unsigned int max_bufs = (slot->max_bufs - TUTTI_FW_MAX_PPDUS) / slot->n_users;
	u32 room = tutti_length_within(&user->rate, data_us);
	u32 max_length = min(room, user->sta->max_ampdu_length);
	struct sk_buff *first = skb_peek(&user->tid->backlog), *skb;
	u32 next_subframe = 0, bufs = 0, length = 0;

	if (slot->service_format)
		max_length = min(max_length,
				 tutti_service_max_length(slot->service_format, &user->rate));
	user->aggregate = true;
	for (skb = first; skb && aggregatable(skb); skb = tutti_tid_peek(radio, user->tid)) {
		length = next_subframe + TUTTI_DELIMITER_LEN + tutti_mpdu_length(skb);
		bufs += buffers_of(skb);
		if (skb != first && (length > max_length || bufs > max_bufs ||
				     window_offset(first, skb) >= user->tid->window ||
				     skb_queue_len(&user->frames) == user->tid->window))
			break;

		__skb_unlink(skb, &user->tid->backlog);
		__skb_queue_tail(&user->frames, skb);
		user->length = length;
		next_subframe = ALIGN(length, 4) +
				TUTTI_DELIMITER_LEN * tutti_agg_pad_delimiters(user, skb);
	}
	user->drained = !skb;

	if (length <= room || user->length >= room)
		return data_us;
	/* Rounding to symbols must not cost a like user its last frame. */
	return min(data_us, data_us + 2 * SYMBOL_US(&user->rate) -
			    (room - user->length) * 8000 / tutti_rate_kbps(&user->rate));
}

/*
 * Have mac80211 make A-MSDUs just long enough for half a window to fill a PPDU, so that
 * one lost MPDU does not cut the next PPDU short. It makes them as they are queued, so
 * they must do for the fastest of the recent rates.
 */
void tutti_agg_size_amsdus(struct tutti_radio *radio, struct tutti_sta *sta,
			   const struct tutti_rate *rate)
{
	struct ieee80211_sta_aggregates *agg = &tutti_pubsta(sta)->deflink.agg;
	u32 longest = rate->format >= TUTTI_VHT ? IEEE80211_MAX_MPDU_LEN_VHT_11454 :
						  IEEE80211_MAX_MPDU_LEN_HT_BA;
	u32 kbps = max(tutti_rate_kbps(rate), sta->amsdu_kbps - sta->amsdu_kbps / AMSDU_MEMORY);
	u32 per_mpdu = kbps / 8000 * TUTTI_MAX_PPDU_US / (longest_window(sta) / 2);
	u32 subframes = per_mpdu / (SUBFRAME_LEN + MPDU_OVERHEAD) + 1;
	u32 len = min(subframes * SUBFRAME_LEN + MPDU_OVERHEAD, longest - MPDU_OVERHEAD);

	sta->amsdu_kbps = kbps;
	/* To mac80211, 0 means no limit. */
	if (!radio->settings.amsdu || rate->format == TUTTI_LEGACY)
		len = 1;

	if (agg->max_rc_amsdu_len != len) {
		agg->max_rc_amsdu_len = len;
		ieee80211_sta_recalc_aggregates(tutti_pubsta(sta));
	}
}

/*
 * The receiver has dropped its window, and would take these for new. And one by one they would
 * keep the next session waiting for as many channel accesses.
 */
static void give_up_retries(struct tutti_radio *radio, struct tutti_tid *tid,
			    struct sk_buff_head *dropped)
{
	struct sk_buff *skb;

	while ((skb = skb_peek(&tid->backlog)) && tutti_frame(skb)->tries) {
		__skb_queue_tail(dropped, __skb_dequeue(&tid->backlog));
		radio->stats[TUTTI_STAT_MPDUS_DROPPED]++;
	}
}

static int tx_session(struct tutti_radio *radio, struct ieee80211_vif *vif,
		      const struct ieee80211_ampdu_params *params, struct sk_buff_head *dropped)
{
	struct tutti_tid *tid = tutti_tid(params->sta->txq[params->tid]);

	switch (params->action) {
	case IEEE80211_AMPDU_TX_START:
		/* Frames from before the session's first must not arrive after it starts. */
		if (tid->in_card || !skb_queue_empty(&tid->backlog)) {
			tid->ba = TUTTI_BA_DRAINING;
			return IEEE80211_AMPDU_TX_START_DELAY_ADDBA;
		}
		tid->ba = TUTTI_BA_STARTING;
		return IEEE80211_AMPDU_TX_START_IMMEDIATE;
	case IEEE80211_AMPDU_TX_OPERATIONAL:
		tid->ba = TUTTI_BA_ON;
		tid->window = clamp_t(u16, params->buf_size, 1,
				      longest_window(tutti_sta(params->sta)));
		return 0;
	default:
		if (tid->ba == TUTTI_BA_ON)
			give_up_retries(radio, tid, dropped);
		/* What is left goes out frame by frame. */
		tid->ba = TUTTI_BA_OFF;
		if (params->action == IEEE80211_AMPDU_TX_STOP_CONT)
			ieee80211_stop_tx_ba_cb_irqsafe(vif, params->sta->addr, params->tid);
		return 0;
	}
}

int tutti_op_ampdu_action(struct ieee80211_hw *hw, struct ieee80211_vif *vif,
			  struct ieee80211_ampdu_params *params)
{
	struct tutti_sta *sta = tutti_sta(params->sta);
	struct tutti_radio *radio = hw->priv;
	struct sk_buff_head dropped;
	int ret;

	switch (params->action) {
	case IEEE80211_AMPDU_RX_START:
		return tutti_fw_set_ba(radio, sta, params->tid, params->ssn, params->buf_size);
	case IEEE80211_AMPDU_RX_STOP:
		tutti_fw_set_ba(radio, sta, params->tid, 0, 0);
		return 0;
	default:
		__skb_queue_head_init(&dropped);
		spin_lock_bh(&radio->lock);
		ret = tx_session(radio, vif, params, &dropped);
		spin_unlock_bh(&radio->lock);
		tutti_tx_discard(radio, &dropped);
		return ret;
	}
}
