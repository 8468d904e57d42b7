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
	static const struct {
		enum tutti_fw_cap cap;
		u16 extensions;
	} needs[] = {
		{ TUTTI_FW_CAP_SYMBOL_SPREADING, TUTTI_EXT_SYMBOL_SPREADING },
		{ TUTTI_FW_CAP_HE, HE_EXTENSIONS },
		{ TUTTI_FW_CAP_WIDE_GROUPS, TUTTI_EXT_STREAM_CODE },
		{ TUTTI_FW_CAP_SERVICE, TUTTI_EXT_SERVICE_FORMAT },
		{ TUTTI_FW_CAP_LAYOUTS, TUTTI_EXT_UNEQUAL | TUTTI_EXT_STREAM_RATES },
		{ TUTTI_FW_CAP_SINR, TUTTI_EXT_STREAM_RATES },
		{ TUTTI_FW_CAP_BEAMFORMEE, TUTTI_EXT_EIGHT_ANTENNAS },
		{ TUTTI_FW_CAP_CIRCUITS, TUTTI_EXT_CIRCUITS },
	};
	u16 possible = U16_MAX;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(needs); i++)
		if (!tutti_has(radio, needs[i].cap))
			possible &= ~needs[i].extensions;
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
void tutti_extension_announce(struct tutti_radio *radio, struct tutti_sta *sta, struct sk_buff *skb)
{
	u16 extensions = offered(radio);

	if (!elements_at(skb) || (IEEE80211_SKB_CB(skb)->flags & IEEE80211_TX_CTL_INJECTED))
		return;
	if (extensions &&
	    (skb_linearize(skb) || pskb_expand_head(skb, 0, TUTTI_ELEMENT_LEN, GFP_ATOMIC)))
		extensions = 0;
	if (extensions)
		tutti_element_write(skb_put(skb, TUTTI_ELEMENT_LEN), extensions);
	if (!sta || !sta->attached)
		return;
	sta->own_extensions = extensions;
	tutti_sta_update_caps(radio, sta);
}

/* These frames can be forged, so once a station is associated they can only withdraw. */
void tutti_extension_hear(struct tutti_radio *radio, struct tutti_sta *sta, struct sk_buff *skb)
{
	size_t at = elements_at(skb);
	u16 announced;

	if (!at || skb->len < at || skb_linearize(skb))
		return;
	announced = tutti_element_find(skb->data + at, skb->len - at);
	sta->peer_extensions = announced & (sta->associated ? sta->peer_extensions : U16_MAX);
	tutti_sta_update_caps(radio, sta);
}
