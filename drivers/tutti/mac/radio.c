// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Make a wiphy of a radio.
 */
#include <net/ieee80211_radiotap.h>

#include "tutti.h"

static const struct ieee80211_iface_limit ap_limit = {
	.max = TUTTI_FW_MAX_VIFS,
	.types = BIT(NL80211_IFTYPE_AP),
};

/* A station is alone on its radio, since its AP sets the TSF. */
static const struct ieee80211_iface_combination several_bsss = {
	.limits = &ap_limit,
	.n_limits = 1,
	.max_interfaces = TUTTI_FW_MAX_VIFS,
	.num_different_channels = 1,
	.beacon_int_infra_match = true,
};

static void describe_hw(const struct tutti_radio *radio, struct ieee80211_hw *hw)
{
	u16 window = tutti_has(radio, TUTTI_FW_CAP_HE) ? TUTTI_FW_HE_BA_WINDOW : TUTTI_BA_WINDOW;

	ieee80211_hw_set(hw, SIGNAL_DBM);
	ieee80211_hw_set(hw, HAS_RATE_CONTROL);
	ieee80211_hw_set(hw, REPORTS_TX_ACK_STATUS);
	ieee80211_hw_set(hw, AMPDU_AGGREGATION);
	ieee80211_hw_set(hw, SUPPORT_FAST_XMIT);
	ieee80211_hw_set(hw, TX_AMSDU);
	ieee80211_hw_set(hw, TX_FRAG_LIST);
	ieee80211_hw_set(hw, SUPPORTS_AMSDU_IN_AMPDU);
	ieee80211_hw_set(hw, MFP_CAPABLE);
	ieee80211_hw_set(hw, HOST_BROADCAST_PS_BUFFERING);
	ieee80211_hw_set(hw, WANT_MONITOR_VIF);
	/* Were mac80211 to time power save, it would give up its fast paths. */
	ieee80211_hw_set(hw, SUPPORTS_PS);
	ieee80211_hw_set(hw, SUPPORTS_DYNAMIC_PS);

	hw->queues = IEEE80211_NUM_ACS;
	hw->uapsd_queues = IEEE80211_WMM_IE_STA_QOSINFO_AC_VO;
	hw->radiotap_vht_details |= IEEE80211_RADIOTAP_VHT_KNOWN_BEAMFORMED;
	hw->max_rates = 1;
	hw->max_report_rates = 1;
	hw->max_rx_aggregation_subframes = window;
	hw->max_tx_aggregation_subframes = window;
	hw->max_tx_fragments = TUTTI_MAX_FRAGMENTS;
	hw->vif_data_size = sizeof(struct tutti_vif);
	hw->sta_data_size = sizeof(struct tutti_sta);
	hw->txq_data_size = sizeof(struct tutti_tid);
}

static void describe_wiphy(const struct tutti_radio *radio, struct wiphy *wiphy)
{
	wiphy->interface_modes = BIT(NL80211_IFTYPE_AP) | BIT(NL80211_IFTYPE_STATION);
	wiphy->iface_combinations = &several_bsss;
	wiphy->n_iface_combinations = 1;
	wiphy->flags |= WIPHY_FLAG_AP_UAPSD | WIPHY_FLAG_HAS_CHANNEL_SWITCH;
	wiphy->flags &= ~WIPHY_FLAG_PS_ON_BY_DEFAULT;
	wiphy->features |= NL80211_FEATURE_AP_MODE_CHAN_WIDTH_CHANGE;
	wiphy->max_ap_assoc_sta = TUTTI_MAX_STATIONS;
	wiphy->available_antennas_tx = BIT(radio->info.antennas) - 1;
	wiphy->available_antennas_rx = wiphy->available_antennas_tx;

	/* Not AQL, which would charge the users of an MU PPDU as if they took turns. */
	wiphy_ext_feature_set(wiphy, NL80211_EXT_FEATURE_AIRTIME_FAIRNESS);
	wiphy_ext_feature_set(wiphy, NL80211_EXT_FEATURE_ACK_SIGNAL_SUPPORT);
	wiphy_ext_feature_set(wiphy, NL80211_EXT_FEATURE_CAN_REPLACE_PTK0);
	wiphy_ext_feature_set(wiphy, NL80211_EXT_FEATURE_MU_MIMO_AIR_SNIFFER);
	tutti_vendor_init(wiphy);
}

/* One will do: a report's segments come in one A-MPDU. */
static int alloc_segments(struct tutti_radio *radio)
{
	if (radio->info.antennas == 1)
		return 0;
	radio->segments = kvzalloc(sizeof(*radio->segments), GFP_KERNEL);
	return radio->segments ? 0 : -ENOMEM;
}

/* Ready to be registered. */
struct tutti_radio *tutti_radio_alloc(struct tutti_card *card, unsigned int index)
{
	struct ieee80211_hw *hw = ieee80211_alloc_hw(sizeof(struct tutti_radio), &tutti_ops);
	struct tutti_radio *radio;
	int err;

	if (!hw)
		return ERR_PTR(-ENOMEM);

	radio = hw->priv;
	radio->hw = hw;
	radio->card = card;
	radio->index = index;
	radio->settings = tutti_default_settings;
	radio->sender = TUTTI_FW_NO_PEER;
	spin_lock_init(&radio->lock);
	INIT_LIST_HEAD(&radio->stations);
	tutti_doze_init(radio);
	tutti_hold_init(radio);
	tutti_wide_init(radio);
	tutti_circuits_init(radio);

	err = tutti_fw_get_info(radio);
	radio->antennas = radio->info.antennas;
	err = err ?: tutti_bands_init(radio) ?: tutti_tx_init(radio) ?: alloc_segments(radio);
	if (err) {
		tutti_radio_free(radio);
		return ERR_PTR(err);
	}

	SET_IEEE80211_DEV(hw, tutti_bus_dev(&card->bus));
	SET_IEEE80211_PERM_ADDR(hw, radio->info.addr);
	describe_hw(radio, hw);
	describe_wiphy(radio, hw->wiphy);
	return radio;
}

/* Not registered, and with nothing in a running card. */
void tutti_radio_free(struct tutti_radio *radio)
{
	hrtimer_cancel(&radio->tx.hold_timer);
	tutti_circuits_free(radio);
	kvfree(radio->segments);
	tutti_tx_free(radio);
	tutti_bands_free(radio);
	ieee80211_free_hw(radio->hw);
}
