// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Agree on extensions during association. The driver adds and reads the element
 * itself, so hostapd and wpa_supplicant need not know of it.
 */
#include "tutti.h"

#define HE_EXTENSIONS	(TUTTI_EXT_CSD_EXTRA | TUTTI_EXT_CSD_TRIGGER | TUTTI_EXT_CSD_OFDMA | \
			 TUTTI_EXT_CSD_RANDOM | TUTTI_EXT_TB_BEAM_CHANGE)

static u16 offered(const struct tutti_radio *radio)
{
	u16 possible = 0;

	if (tutti_has(radio, TUTTI_FW_CAP_SYMBOL_SPREADING))
		possible |= TUTTI_EXT_SYMBOL_SPREADING;
	if (tutti_has(radio, TUTTI_FW_CAP_HE))
		possible |= HE_EXTENSIONS;
	return tutti_settings_extensions(&radio->settings) & possible;
}

/* Where the elements begin in a frame of the association exchange; 0 in any other. */
static size_t elements_at(struct sk_buff *skb)
{
	__le16 fc = tutti_hdr(skb)->frame_control;

	if (ieee80211_has_protected(fc))
		return 0;
	if (ieee80211_is_assoc_req(fc))
		return offsetof(struct ieee80211_mgmt, u.assoc_req.variable);
	if (ieee80211_is_reassoc_req(fc))
		return offsetof(struct ieee80211_mgmt, u.reassoc_req.variable);
	if (ieee80211_is_assoc_resp(fc) || ieee80211_is_reassoc_resp(fc))
		return offsetof(struct ieee80211_mgmt, u.assoc_resp.variable);
	return 0;
}

/* For a frame on its way out. Without memory for the element, the link stays standard. */
void tutti_extension_announce(const struct tutti_radio *radio, struct tutti_sta *sta,
			      struct sk_buff *skb)
{
	u16 extensions = offered(radio);

	if (!elements_at(skb) || (IEEE80211_SKB_CB(skb)->flags & IEEE80211_TX_CTL_INJECTED))
		return;
	if (extensions &&
	    (skb_linearize(skb) || pskb_expand_head(skb, 0, TUTTI_ELEMENT_LEN, GFP_ATOMIC)))
		extensions = 0;
	if (extensions)
		tutti_element_write(skb_put(skb, TUTTI_ELEMENT_LEN), extensions);
	if (sta)
		sta->own_extensions = extensions;
}

/* These frames can be forged, so once a station is associated they can only withdraw. */
void tutti_extension_hear(struct tutti_sta *sta, struct sk_buff *skb)
{
	size_t at = elements_at(skb);
	u16 announced;

	if (!at || skb->len < at || skb_linearize(skb))
		return;
	announced = tutti_element_find(skb->data + at, skb->len - at);
	sta->peer_extensions = announced & (sta->associated ? sta->peer_extensions : U16_MAX);
}
