// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Open calls as voice begins to flow, and keep back the frames that are to go in a slot.
 */
#include <linux/etherdevice.h>

#include "tutti.h"

/* More than this is better off in an A-MPDU, which is acknowledged. */
#define SMALL_BACKLOG		2048
#define DATA_WAIT_US		5000
#define BROADCAST_OCTETS	400

/* An unsteered slot against the station's own frames, until it reports. */
#define GUESS_MARGIN_DB		TUTTI_DB(6)

#define QOS_HEADER_LEN		sizeof(struct ieee80211_qos_hdr)

static enum hrtimer_restart slot_due(struct hrtimer *timer)
{
	tutti_tx_kick(container_of(timer, struct tutti_radio, circuits.timer));
	return HRTIMER_NORESTART;
}

void tutti_circuits_init(struct tutti_radio *radio)
{
	__skb_queue_head_init(&radio->circuits.broadcast);
	hrtimer_init(&radio->circuits.timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_SOFT);
	radio->circuits.timer.function = slot_due;
	tutti_line_init(radio);
}

/* Before the setting is turned on. */
int tutti_circuits_prepare(struct tutti_radio *radio)
{
	struct tutti_circuits *circuits = &radio->circuits;

	if (!circuits->room)
		circuits->room = dma_alloc_coherent(tutti_bus_dev(&radio->card->bus),
						    sizeof(*circuits->room), &circuits->dma,
						    GFP_KERNEL);
	return circuits->room ? 0 : -ENOMEM;
}

/* With the card stopped. */
void tutti_circuits_free(struct tutti_radio *radio)
{
	struct tutti_circuits *circuits = &radio->circuits;

	hrtimer_cancel(&circuits->timer);
	if (circuits->room)
		dma_free_coherent(tutti_bus_dev(&radio->card->bus), sizeof(*circuits->room),
				  circuits->room, circuits->dma);
}

/* Whether a station would hear the radio's next slot. A radio has slots for one BSS at a time. */
bool tutti_circuits_reach(const struct tutti_radio *radio, const struct tutti_sta *sta)
{
	const struct tutti_caps *caps = &sta->link.caps;

	return radio->settings.circuits && (tutti_extensions(sta) & TUTTI_EXT_CIRCUITS) &&
	       sta->vif->type == NL80211_IFTYPE_AP && !sta->asleep && caps->ldpc &&
	       caps->format >= TUTTI_VHT && caps->width == radio->width &&
	       tutti_pubsta(sta)->aid <= U8_MAX &&
	       (!radio->circuits.vif || radio->circuits.vif == sta->vif);
}

struct tutti_level tutti_circuits_level(const struct tutti_sta *sta)
{
	const struct tutti_link *link = &sta->link;

	if (sta->call)
		return sta->call->level;
	return (struct tutti_level) {
		.sinr_db = link->rc.snr_db - tutti_db(BIT(link->caps.width)) - GUESS_MARGIN_DB,
	};
}

/* Whether a record can say all of its header, and nobody waits to hear of its fate. */
static bool fits_record(struct sk_buff *skb)
{
	struct ieee80211_hdr *hdr = tutti_hdr(skb);

	return ieee80211_is_data_qos(hdr->frame_control) &&
	       ieee80211_is_data_present(hdr->frame_control) && !ieee80211_is_frag(hdr) &&
	       ieee80211_hdrlen(hdr->frame_control) == QOS_HEADER_LEN && !skb_is_nonlinear(skb) &&
	       !(IEEE80211_SKB_CB(skb)->flags & (IEEE80211_TX_CTL_USE_MINRATE |
						 IEEE80211_TX_CTL_REQ_TX_STATUS |
						 IEEE80211_TX_CTL_INJECTED));
}

struct tutti_record tutti_circuits_record(struct sk_buff *skb)
{
	struct ieee80211_hdr *hdr = tutti_hdr(skb);

	return (struct tutti_record) {
		.len = skb->len - QOS_HEADER_LEN + tutti_frame(skb)->mic_len,
		.seq = ieee80211_get_sn(hdr),
		.tid = ieee80211_get_tid(hdr),
		.protected = ieee80211_has_protected(hdr->frame_control),
		.amsdu = *ieee80211_get_qos_ctl(hdr) & IEEE80211_QOS_CTL_A_MSDU_PRESENT,
		.source = ether_addr_equal(hdr->addr3, hdr->addr2) ? NULL : hdr->addr3,
	};
}

size_t tutti_circuits_record_len(struct sk_buff *skb)
{
	struct tutti_record record = tutti_circuits_record(skb);

	return record.len + (record.source ? TUTTI_RECORD_MAX_HEAD : TUTTI_RECORD_HEAD_LEN);
}

static void open_call(struct tutti_radio *radio, struct tutti_sta *sta)
{
	struct tutti_circuits *circuits = &radio->circuits;

	sta->call = tutti_call_open(&circuits->calls, &radio->settings, tutti_pubsta(sta)->aid,
				    tutti_circuits_level(sta).sinr_db);
	if (!sta->call)
		return;
	circuits->callers[sta->call - circuits->calls.calls] = sta;
	if (circuits->vif)
		return;

	/* Half a period from the first call's frames, which then never race the slot. */
	circuits->vif = sta->vif;
	circuits->due = ktime_add_us(ktime_get(), TUTTI_SLOT_US / 2);
	hrtimer_start(&circuits->timer, circuits->due, HRTIMER_MODE_ABS_SOFT);
}

/* For each frame that comes from mac80211. */
void tutti_circuits_note(struct tutti_radio *radio, struct tutti_tid *tid, struct sk_buff *skb)
{
	struct tutti_sta *sta = tutti_sta(tutti_txq(tid)->sta);

	if (tutti_txq(tid)->ac != IEEE80211_AC_VO || !sta || !tutti_circuits_reach(radio, sta) ||
	    skb->len > TUTTI_VOICE_OCTETS || !fits_record(skb))
		return;
	if (!sta->call && tutti_flow_is_call(&sta->flow, tutti_now_us()))
		open_call(radio, sta);
	if (sta->call)
		tutti_call_frame(sta->call, tutti_circuits_record_len(skb));
}

/* The next frame of a station that slots reach, if it may go in one; or NULL. */
struct sk_buff *tutti_circuits_next(struct tutti_radio *radio, struct tutti_tid *tid)
{
	const struct tutti_call *call = tutti_sta(tutti_txq(tid)->sta)->call;
	struct sk_buff *skb;

	if (tid->in_card && !tid->in_slot)
		return NULL;
	skb = tutti_tid_peek(radio, tid);
	if (!skb || !fits_record(skb) || tutti_frame(skb)->tries ||
	    tutti_tid_octets(tid, ULONG_MAX) > SMALL_BACKLOG)
		return NULL;
	return tutti_txq(tid)->ac != IEEE80211_AC_VO || (call && tutti_call_holds(call)) ? skb :
											   NULL;
}

/* Only a lone frame waits. Overtaken by a later one, it would be dropped as a replay. */
static bool claim_broadcast(struct tutti_radio *radio, struct tutti_tid *tid)
{
	struct tutti_circuits *circuits = &radio->circuits;
	struct tutti_sta *sta;
	unsigned long later;
	struct sk_buff *skb;

	if (tutti_txq(tid)->vif != circuits->vif)
		return false;
	if (radio->tx.slots[TUTTI_SLOT_CIRCUITS].busy && circuits->vector.broadcast_units)
		return true;

	skb_queue_splice_init(&circuits->broadcast, &tid->backlog);
	ieee80211_txq_get_depth(tutti_txq(tid), &later, NULL);
	skb = skb_peek(&tid->backlog);
	if (later || skb_queue_len(&tid->backlog) > 1 || skb->len > BROADCAST_OCTETS ||
	    skb_is_nonlinear(skb) || !is_multicast_ether_addr(tutti_hdr(skb)->addr1))
		return false;
	list_for_each_entry(sta, &radio->stations, node)
		if (sta->vif == circuits->vif && sta->associated &&
		    !tutti_circuits_reach(radio, sta))
			return false;
	__skb_queue_tail(&circuits->broadcast, __skb_dequeue(&tid->backlog));
	return true;
}

/* Whether a TID that has a frame is to let its turn go, for the sake of a slot. */
bool tutti_circuits_claim(struct tutti_radio *radio, struct tutti_tid *tid)
{
	struct ieee80211_txq *txq = tutti_txq(tid);

	/* Its later frames must not overtake those in the slot. */
	if (tid->in_slot)
		return true;
	if (!radio->circuits.vif)
		return false;
	if (!txq->sta)
		return claim_broadcast(radio, tid);
	if (txq->ac >= IEEE80211_AC_BE &&
	    ktime_us_delta(radio->circuits.due, ktime_get()) > DATA_WAIT_US)
		return false;
	return tutti_circuits_reach(radio, tutti_sta(txq->sta)) && tutti_circuits_next(radio, tid);
}

/* A status frame from the category on, straight from the air. */
void tutti_circuits_hear(struct tutti_radio *radio, struct tutti_sta *sta, const u8 *body,
			 size_t len)
{
	struct tutti_status status;

	if (!sta->call || !tutti_status_read(body, len, &status))
		return;
	radio->stats[TUTTI_STAT_CIRCUIT_LOSSES] += status.lost;
	radio->stats[TUTTI_STAT_CIRCUIT_CHANGES] += tutti_call_status(sta->call, &status);
}

/* The station is leaving. With the last call the interface is let go, as it may be next. */
void tutti_circuits_forget(struct tutti_radio *radio, struct tutti_sta *sta)
{
	struct tutti_circuits *circuits = &radio->circuits;

	if (!sta->call)
		return;
	circuits->callers[sta->call - circuits->calls.calls] = NULL;
	*sta->call = (struct tutti_call) {};
	sta->call = NULL;
	if (!memchr_inv(circuits->callers, 0, sizeof(circuits->callers))) {
		circuits->vif = NULL;
		skb_queue_splice_tail_init(&circuits->broadcast, &radio->tx.control);
		tutti_tx_kick(radio);
	}
}
