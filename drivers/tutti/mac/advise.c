// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Rate feedback on the air: one rate in the HT Control field of a QoS Null, or a rate for
 * each stream in an Action frame.
 */
#include <linux/unaligned.h>

#include "tutti.h"

#define VOICE_TID	7

static struct sk_buff *mfb_frame(const struct tutti_sta *sta,
				 const struct tutti_rate_feedback *feedback)
{
	struct sk_buff *skb = tutti_tx_action(sta, IEEE80211_QOS_CTL_LEN + IEEE80211_HT_CTL_LEN);
	u16 direction = sta->vif->type == NL80211_IFTYPE_AP ? IEEE80211_FCTL_FROMDS :
							      IEEE80211_FCTL_TODS;

	if (!skb)
		return NULL;
	/* Its addresses are those of an Action frame. */
	tutti_hdr(skb)->frame_control = cpu_to_le16(IEEE80211_FTYPE_DATA | direction |
						    IEEE80211_STYPE_QOS_NULLFUNC |
						    IEEE80211_FCTL_ORDER);
	put_unaligned_le16(VOICE_TID, skb_put(skb, IEEE80211_QOS_CTL_LEN));
	put_unaligned_le32(tutti_mfb_write(feedback), skb_put(skb, IEEE80211_HT_CTL_LEN));
	return skb;
}

static struct sk_buff *streams_frame(const struct tutti_sta *sta,
				     const struct tutti_rate_feedback *feedback)
{
	struct sk_buff *skb = tutti_tx_action(sta, TUTTI_STREAM_RATES_LEN);

	if (skb)
		skb_put(skb, tutti_stream_rates_write(skb_tail_pointer(skb), feedback));
	return skb;
}

static bool worth_advice(const struct tutti_radio *radio, const struct tutti_sta *sta,
			 const struct tutti_fw_sinr *event)
{
	const struct tutti_caps *caps = &sta->link.caps;

	if (!sta->attached || sta->asleep || caps->format != TUTTI_VHT ||
	    event->format != TUTTI_FW_FORMAT_VHT || !event->nss || event->nss > caps->nss ||
	    event->width > caps->width)
		return false;
	if (event->layout == TUTTI_FW_LAYOUT_APART)
		return (caps->extensions & TUTTI_EXT_STREAM_RATES) &&
		       event->nss <= TUTTI_LAYOUT_STREAMS;
	return !event->layout && radio->settings.rate_feedback && sta->takes_mfb;
}

static void advise(struct tutti_radio *radio, struct tutti_sta *sta,
		   const struct tutti_fw_sinr *event)
{
	bool apart = event->layout == TUTTI_FW_LAYOUT_APART;
	struct tutti_rate_feedback feedback = {
		.nss = event->nss,
		.width = event->width,
		.steered = event->beamformed,
	};
	s16 sinr_db[TUTTI_FW_SINR_VALUES];
	struct sk_buff *skb;
	unsigned int i;

	for (i = 0; i < TUTTI_FW_SINR_VALUES; i++)
		sinr_db[i] = TUTTI_QDB(2 * event->sinr_hdb[i]);
	tutti_advice_choose(&sta->link.caps, sinr_db, TUTTI_FW_SINR_VALUES / event->nss, apart,
			    &feedback);
	if (!tutti_adviser_due(&sta->adviser, tutti_now_us(), apart, &feedback))
		return;

	skb = apart ? streams_frame(sta, &feedback) : mfb_frame(sta, &feedback);
	if (!skb)
		return;
	tutti_tx_own(radio, sta, skb, TUTTI_FRAME_ADVICE);
	set_bit(radio->index, radio->card->pending);
}

/* In the poll. */
void tutti_advise(struct tutti_radio *radio, const struct tutti_fw_sinr *event)
{
	struct tutti_sta *sta;

	spin_lock(&radio->lock);
	sta = event->peer < TUTTI_MAX_STATIONS ? radio->peers[event->peer] : NULL;
	/* With frames waiting, more would only be older by the time that they went. */
	if (radio->running && sta && skb_queue_len(&radio->tx.control) < TUTTI_MAX_USERS &&
	    worth_advice(radio, sta, event))
		advise(radio, sta, event);
	spin_unlock(&radio->lock);
}

static void take(struct tutti_radio *radio, struct tutti_sta *sta, bool apart,
		 const struct tutti_rate_feedback *feedback)
{
	radio->stats[TUTTI_STAT_RATE_FEEDBACKS] += tutti_advice_heard(&sta->link.advice,
								      tutti_now_us(), apart,
								      feedback);
}

/* For any frame from the station whose header is whole. */
void tutti_advice_hear_mfb(struct tutti_radio *radio, struct tutti_sta *sta, struct sk_buff *skb)
{
	__le16 fc = tutti_hdr(skb)->frame_control;
	struct tutti_rate_feedback feedback = {};

	if (radio->settings.rate_feedback && ieee80211_is_data_qos(fc) && ieee80211_has_order(fc) &&
	    tutti_mfb_read(get_unaligned_le32(skb->data + ieee80211_hdrlen(fc) -
					      IEEE80211_HT_CTL_LEN), &feedback))
		take(radio, sta, false, &feedback);
}

void tutti_advice_hear_streams(struct tutti_radio *radio, struct tutti_sta *sta, const u8 *body,
			       size_t len)
{
	struct tutti_rate_feedback feedback = {};

	if ((sta->link.caps.extensions & TUTTI_EXT_STREAM_RATES) &&
	    !tutti_stream_rates_read(body, len, &feedback))
		take(radio, sta, true, &feedback);
}
