// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * mac80211's callbacks for the radio and its interfaces.
 */
#include <linux/bitfield.h>

#include "tutti.h"

/* Room in a TXOP for an RTS and four users' acknowledgements. */
#define TXOP_OVERHEAD_US	450

static enum tutti_width width_of(const struct cfg80211_chan_def *chandef)
{
	switch (chandef->width) {
	case NL80211_CHAN_WIDTH_40:
		return TUTTI_40MHZ;
	case NL80211_CHAN_WIDTH_80:
		return TUTTI_80MHZ;
	case NL80211_CHAN_WIDTH_160:
		return TUTTI_160MHZ;
	default:
		return TUTTI_20MHZ;
	}
}

static int retune(struct tutti_radio *radio, bool running)
{
	const struct cfg80211_chan_def *chandef = &radio->hw->conf.chandef;
	struct tutti_sta *sta;

	tutti_survey_update(radio);
	radio->surveyed = chandef->chan;
	scoped_guard(spinlock_bh, &radio->lock) {
		radio->running = running && !radio->forgotten;
		radio->monitoring = radio->hw->conf.flags & IEEE80211_CONF_MONITOR;
		radio->width = width_of(chandef);
		radio->primary_mhz = chandef->chan ? chandef->chan->center_freq : 0;
		radio->upper_primary = radio->width == TUTTI_160MHZ &&
				       radio->primary_mhz > chandef->center_freq1;
		list_for_each_entry(sta, &radio->stations, node)
			tutti_sta_update_caps(radio, sta);
	}
	return tutti_fw_tune(radio);
}

static void tutti_op_stop(struct ieee80211_hw *hw, bool suspend)
{
	struct tutti_radio *radio = hw->priv;

	tutti_doze_stop(radio);
	/* The card completes every exchange before it answers. */
	retune(radio, false);
	hrtimer_cancel(&radio->tx.hold_timer);
	hrtimer_cancel(&radio->circuits.timer);
	wiphy_work_cancel(hw->wiphy, &radio->memberships_work);
	wiphy_work_cancel(hw->wiphy, &radio->circuits.line_work);
	tutti_tx_purge(radio);
}

static int tutti_op_start(struct ieee80211_hw *hw)
{
	struct tutti_radio *radio = hw->priv;
	int err;

	if (READ_ONCE(radio->card->dead))
		return -ENODEV;

	if (radio->forgotten) {
		tutti_doze_stop(radio);
		tutti_sta_forget_all(radio);
		memset(radio->vifs, 0, sizeof(radio->vifs));
		WRITE_ONCE(radio->forgotten, false);
	}
	err = retune(radio, true) ?: tutti_fw_set_receiver(radio);
	if (err)
		tutti_op_stop(hw, false);
	/* Power control needs the noise floor. */
	tutti_survey_update(radio);
	return err;
}

static int tutti_op_config(struct ieee80211_hw *hw, u32 changed)
{
	struct tutti_radio *radio = hw->priv;

	if (!(changed & (IEEE80211_CONF_CHANGE_CHANNEL | IEEE80211_CONF_CHANGE_POWER |
			 IEEE80211_CONF_CHANGE_MONITOR)))
		return 0;
	return retune(radio, radio->running);
}

static void tutti_op_configure_filter(struct ieee80211_hw *hw, unsigned int changed,
				      unsigned int *flags, u64 multicast)
{
	struct tutti_radio *radio = hw->priv;

	/* Multicast and probe requests always come through, and a monitor gets all. */
	*flags &= FIF_ALLMULTI | FIF_PROBE_REQ | FIF_PSPOLL | FIF_BCN_PRBRESP_PROMISC |
		  FIF_CONTROL | FIF_OTHER_BSS;
	radio->filter = *flags & FIF_BCN_PRBRESP_PROMISC ? TUTTI_FW_FILTER_ALL_BEACONS : 0;
	tutti_fw_tune(radio);
}

static int tutti_op_add_interface(struct ieee80211_hw *hw, struct ieee80211_vif *vif)
{
	struct tutti_radio *radio = hw->priv;
	unsigned int index = 0;
	int err;

	while (index < TUTTI_FW_MAX_VIFS && radio->vifs[index])
		index++;
	if (index == TUTTI_FW_MAX_VIFS)
		return -ENOSPC;

	/* The rest lasts through a reset; mac80211 does not repeat the rate mask. */
	tutti_vif(vif)->index = index;
	vif->driver_flags |= IEEE80211_VIF_SUPPORTS_UAPSD;
	if (vif->txq)
		tutti_tid_init(vif->txq);
	err = tutti_fw_set_vif(radio, vif, true);
	if (!err)
		radio->vifs[index] = vif;
	return err;
}

static void tutti_op_remove_interface(struct ieee80211_hw *hw, struct ieee80211_vif *vif)
{
	struct tutti_radio *radio = hw->priv;

	tutti_fw_set_vif(radio, vif, false);
	if (vif->bss_conf.mu_mimo_owner)
		tutti_fw_set_groups(radio, &(struct ieee80211_mu_group_data) {});
	radio->vifs[tutti_vif(vif)->index] = NULL;
}

/* hostapd may name it in its beacons only. */
static u8 color_of(const struct ieee80211_vif *vif)
{
	const struct ieee80211_bss_conf *bss = &vif->bss_conf;

	if (!bss->he_support || (vif->type == NL80211_IFTYPE_STATION && !vif->cfg.assoc))
		return 0;
	return (bss->he_bss_color.color & TUTTI_MAX_BSS_COLOR) ?:
	       FIELD_GET(IEEE80211_HE_OPERATION_BSS_COLOR_MASK, bss->he_oper.params);
}

static void tutti_op_bss_info_changed(struct ieee80211_hw *hw, struct ieee80211_vif *vif,
				      struct ieee80211_bss_conf *bss, u64 changed)
{
	struct tutti_radio *radio = hw->priv;

	if ((changed & BSS_CHANGED_BASIC_RATES) && bss->chanreq.oper.chan) {
		spin_lock_bh(&radio->lock);
		tutti_vif(vif)->basic_rates = tutti_legacy_rates(bss->chanreq.oper.chan->band,
								 bss->basic_rates);
		spin_unlock_bh(&radio->lock);
	}
	if (changed & (BSS_CHANGED_ASSOC | BSS_CHANGED_BSSID | BSS_CHANGED_BASIC_RATES |
		       BSS_CHANGED_BEACON_ENABLED | BSS_CHANGED_BEACON_INT |
		       BSS_CHANGED_HE_BSS_COLOR)) {
		scoped_guard(spinlock_bh, &radio->lock)
			tutti_vif(vif)->bss_color = color_of(vif);
		tutti_fw_set_vif(radio, vif, true);
	}
	if (changed & BSS_CHANGED_TXPOWER)
		tutti_fw_tune(radio);
	if (changed & (BSS_CHANGED_PS | BSS_CHANGED_ASSOC))
		tutti_doze_update(radio);
	if (changed & BSS_CHANGED_MU_GROUPS)
		tutti_fw_set_groups(radio, &bss->mu_group);
}

static int tutti_op_conf_tx(struct ieee80211_hw *hw, struct ieee80211_vif *vif,
			    unsigned int link_id, u16 ac,
			    const struct ieee80211_tx_queue_params *params)
{
	int limit_us = params->txop ? params->txop * 32 - TXOP_OVERHEAD_US : TUTTI_MAX_PPDU_US;
	struct tutti_radio *radio = hw->priv;

	scoped_guard(spinlock_bh, &radio->lock) {
		radio->tx.max_ppdu_us[ac] = clamp(limit_us, TUTTI_MIN_PPDU_US, TUTTI_MAX_PPDU_US);
		radio->doze.uapsd_acs = (radio->doze.uapsd_acs & ~BIT(ac)) | params->uapsd << ac;
	}
	return tutti_fw_set_edca(radio, ac, params);
}

static u64 tutti_op_get_tsf(struct ieee80211_hw *hw, struct ieee80211_vif *vif)
{
	struct tutti_fw_clocks clocks;

	return tutti_fw_get_clocks(hw->priv, &clocks) ? U64_MAX : le64_to_cpu(clocks.tsf_us);
}

/* The threshold is read from the wiphy for each PPDU. */
static int tutti_op_set_rts_threshold(struct ieee80211_hw *hw, u32 value)
{
	return 0;
}

static int tutti_op_get_antenna(struct ieee80211_hw *hw, u32 *tx, u32 *rx)
{
	struct tutti_radio *radio = hw->priv;

	*tx = BIT(radio->antennas) - 1;
	*rx = *tx;
	return 0;
}

/* Only while the radio is off. The card counts its antennas from the first. */
static int tutti_op_set_antenna(struct ieee80211_hw *hw, u32 tx, u32 rx)
{
	struct tutti_radio *radio = hw->priv;

	if (tx != rx || !tx || !is_power_of_2(tx + 1))
		return -EINVAL;
	radio->antennas = hweight32(tx);
	tutti_bands_set_caps(radio);
	return 0;
}

static void tutti_op_reconfig_complete(struct ieee80211_hw *hw, enum ieee80211_reconfig_type type)
{
	tutti_doze_update(hw->priv);
	tutti_tx_kick(hw->priv);
}

const struct ieee80211_ops tutti_ops = {
	.start = tutti_op_start,
	.stop = tutti_op_stop,
	.config = tutti_op_config,
	.configure_filter = tutti_op_configure_filter,
	.get_antenna = tutti_op_get_antenna,
	.set_antenna = tutti_op_set_antenna,
	.get_survey = tutti_op_get_survey,
	.reconfig_complete = tutti_op_reconfig_complete,
	.get_et_strings = tutti_op_get_et_strings,
	.get_et_sset_count = tutti_op_get_et_sset_count,
	.get_et_stats = tutti_op_get_et_stats,
	.get_tsf = tutti_op_get_tsf,
	.set_rts_threshold = tutti_op_set_rts_threshold,

	.add_chanctx = ieee80211_emulate_add_chanctx,
	.remove_chanctx = ieee80211_emulate_remove_chanctx,
	.change_chanctx = ieee80211_emulate_change_chanctx,
	.switch_vif_chanctx = ieee80211_emulate_switch_vif_chanctx,

	.add_interface = tutti_op_add_interface,
	.remove_interface = tutti_op_remove_interface,
	.bss_info_changed = tutti_op_bss_info_changed,
	.set_bitrate_mask = tutti_op_set_bitrate_mask,
	.conf_tx = tutti_op_conf_tx,

	.sta_state = tutti_op_sta_state,
	.sta_pre_rcu_remove = tutti_op_sta_pre_rcu_remove,
	.sta_rc_update = tutti_op_sta_rc_update,
	.sta_statistics = tutti_op_sta_statistics,
	.sta_notify = tutti_op_sta_notify,
	.set_key = tutti_op_set_key,

	.tx = tutti_op_tx,
	.wake_tx_queue = tutti_op_wake_tx_queue,
	.release_buffered_frames = tutti_op_release_buffered_frames,
	.ampdu_action = tutti_op_ampdu_action,
	.flush = tutti_op_flush,
};
