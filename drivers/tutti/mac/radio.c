// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Make a wiphy of a radio.
 */
#include "tutti.h"

static void describe_hw(struct ieee80211_hw *hw)
{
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

	hw->queues = IEEE80211_NUM_ACS;
	hw->max_rates = 1;
	hw->max_report_rates = 1;
	hw->max_rx_aggregation_subframes = TUTTI_BA_WINDOW;
	hw->max_tx_aggregation_subframes = TUTTI_BA_WINDOW;
	hw->max_tx_fragments = TUTTI_MAX_FRAGMENTS;
	hw->vif_data_size = sizeof(struct tutti_vif);
	hw->sta_data_size = sizeof(struct tutti_sta);
	hw->txq_data_size = sizeof(struct tutti_tid);
}

static void describe_wiphy(const struct tutti_radio *radio, struct wiphy *wiphy)
{
	wiphy->interface_modes = BIT(NL80211_IFTYPE_AP) | BIT(NL80211_IFTYPE_STATION);
	wiphy->max_ap_assoc_sta = TUTTI_MAX_STATIONS;
	wiphy->available_antennas_tx = BIT(radio->info.antennas) - 1;
	wiphy->available_antennas_rx = wiphy->available_antennas_tx;

	/* Not AQL, which would charge the users of an MU PPDU as if they took turns. */
	wiphy_ext_feature_set(wiphy, NL80211_EXT_FEATURE_AIRTIME_FAIRNESS);
	wiphy_ext_feature_set(wiphy, NL80211_EXT_FEATURE_ACK_SIGNAL_SUPPORT);
	wiphy_ext_feature_set(wiphy, NL80211_EXT_FEATURE_CAN_REPLACE_PTK0);
	tutti_vendor_init(wiphy);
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
	spin_lock_init(&radio->lock);
	INIT_LIST_HEAD(&radio->stations);

	err = tutti_fw_get_info(radio);
	radio->antennas = radio->info.antennas;
	err = err ?: tutti_bands_init(radio) ?: tutti_tx_init(radio);
	if (err) {
		tutti_radio_free(radio);
		return ERR_PTR(err);
	}

	SET_IEEE80211_DEV(hw, tutti_bus_dev(&card->bus));
	SET_IEEE80211_PERM_ADDR(hw, radio->info.addr);
	describe_hw(hw);
	describe_wiphy(radio, hw->wiphy);
	return radio;
}

/* Not registered, and with nothing in a running card. */
void tutti_radio_free(struct tutti_radio *radio)
{
	tutti_tx_free(radio);
	tutti_bands_free(radio);
	ieee80211_free_hw(radio->hw);
}
