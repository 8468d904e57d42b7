// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A station's power save. It dozes after a quiet spell, once its AP has
 * acknowledged that, and wakes for a frame to send or for its bit in a TIM. A
 * frame in a U-APSD category leaves it dozing, and triggers a service period.
 */
#include "tutti.h"

#define QUIET	(HZ / 10)

static void queue_work_in(struct tutti_radio *radio, unsigned long delay)
{
	wiphy_delayed_work_queue(radio->hw->wiphy, &radio->doze.work, delay);
}

static bool send_null(struct tutti_radio *radio, struct tutti_sta *ap, bool dozing)
{
	struct sk_buff *skb = alloc_skb(sizeof(struct ieee80211_hdr_3addr), GFP_ATOMIC);
	struct ieee80211_hdr_3addr *hdr;

	if (!skb)
		return false;

	hdr = skb_put_zero(skb, sizeof(*hdr));
	hdr->frame_control = cpu_to_le16(IEEE80211_FTYPE_DATA | IEEE80211_STYPE_NULLFUNC |
					 IEEE80211_FCTL_TODS | (dozing ? IEEE80211_FCTL_PM : 0));
	memcpy(hdr->addr1, tutti_pubsta(ap)->addr, ETH_ALEN);
	memcpy(hdr->addr2, ap->vif->addr, ETH_ALEN);
	memcpy(hdr->addr3, hdr->addr1, ETH_ALEN);

	tutti_tx_own(radio, ap, skb, TUTTI_FRAME_NULL);
	return true;
}

/* Returns whether the card must be told. */
static bool advance(struct tutti_radio *radio)
{
	bool away = radio->hw->conf.flags & IEEE80211_CONF_OFFCHANNEL;
	struct tutti_doze *doze = &radio->doze;
	struct tutti_sta *ap;
	bool allowed, was_dozing, changed;

	spin_lock_bh(&radio->lock);
	ap = radio->running ? tutti_own_ap(radio) : NULL;
	allowed = ap && ap->vif->cfg.ps;
	was_dozing = doze->state == TUTTI_DOZING;

	if (doze->state != TUTTI_AWAKE && (doze->wake || !allowed)) {
		doze->state = TUTTI_AWAKE;
		doze->last_busy = jiffies;
		/* mac80211 has told the AP itself that a scan takes the station away. */
		if (ap && !away)
			send_null(radio, ap, false);
	} else if (doze->state == TUTTI_DOZE_GRANTED) {
		doze->state = TUTTI_DOZING;
	} else if (doze->state == TUTTI_AWAKE && allowed && !away &&
		   time_after_eq(jiffies, doze->last_busy + QUIET) && send_null(radio, ap, true)) {
		doze->state = TUTTI_DOZE_ASKED;
	}
	doze->wake = false;

	if (doze->state == TUTTI_AWAKE && allowed)
		queue_work_in(radio, QUIET / 2);
	changed = was_dozing != (doze->state == TUTTI_DOZING);
	spin_unlock_bh(&radio->lock);
	return changed;
}

static void doze_work(struct wiphy *wiphy, struct wiphy_work *work)
{
	struct tutti_radio *radio = container_of(work, struct tutti_radio, doze.work.work);

	if (advance(radio))
		tutti_fw_tune(radio);
	tutti_tx_kick(radio);
}

void tutti_doze_init(struct tutti_radio *radio)
{
	radio->doze.last_busy = jiffies;
	wiphy_delayed_work_init(&radio->doze.work, doze_work);
}

/* mac80211 has allowed power save, or has forbidden it. */
void tutti_doze_update(struct tutti_radio *radio)
{
	doze_work(radio->hw->wiphy, &radio->doze.work.work);
}

void tutti_doze_stop(struct tutti_radio *radio)
{
	scoped_guard(spinlock_bh, &radio->lock)
		radio->doze.state = TUTTI_AWAKE;
	wiphy_delayed_work_cancel(radio->hw->wiphy, &radio->doze.work);
}

static void busy(struct tutti_radio *radio)
{
	radio->doze.last_busy = jiffies;
	if (radio->doze.state != TUTTI_AWAKE && !radio->doze.wake) {
		radio->doze.wake = true;
		queue_work_in(radio, 0);
	}
}

/* With the lock held, for each frame on its way to the AP. */
void tutti_doze_sending(struct tutti_radio *radio, struct sk_buff *skb)
{
	struct ieee80211_hdr *hdr = tutti_hdr(skb);

	if (tutti_frame(skb)->kind == TUTTI_FRAME_NULL || ieee80211_is_ctl(hdr->frame_control))
		return;
	if (ieee80211_is_data_present(hdr->frame_control))
		hdr->frame_control &= ~cpu_to_le16(IEEE80211_FCTL_PM);

	if (radio->doze.state == TUTTI_DOZING && !radio->doze.wake &&
	    ieee80211_is_data_qos(hdr->frame_control) &&
	    (radio->doze.uapsd_acs & BIT(skb_get_queue_mapping(skb))))
		hdr->frame_control |= cpu_to_le16(IEEE80211_FCTL_PM);
	else
		busy(radio);
}

/* With the lock held, when the frame that asked to doze is done. */
void tutti_doze_answered(struct tutti_radio *radio, bool acked)
{
	if (radio->doze.state != TUTTI_DOZE_ASKED)
		return;
	/* Unanswered, it may still have arrived: then the AP must hear otherwise. */
	radio->doze.state = TUTTI_DOZE_GRANTED;
	radio->doze.wake |= !acked;
	queue_work_in(radio, 0);
}

/* With the lock held, for the first frame of each PPDU from the AP. */
void tutti_doze_received(struct tutti_radio *radio, struct tutti_sta *ap, struct sk_buff *skb)
{
	size_t start = offsetof(struct ieee80211_mgmt, u.beacon.variable);
	struct ieee80211_hdr *hdr = tutti_hdr(skb);
	const struct element *tim;

	if (radio->doze.state != TUTTI_DOZING) {
		if (!is_multicast_ether_addr(hdr->addr1))
			busy(radio);
		return;
	}

	if (!ieee80211_is_beacon(hdr->frame_control) || skb_headlen(skb) < start)
		return;
	tim = cfg80211_find_elem(WLAN_EID_TIM, skb->data + start, skb_headlen(skb) - start);
	if (tim && ieee80211_check_tim((const void *)tim->data, tim->datalen, ap->vif->cfg.aid))
		busy(radio);
}
