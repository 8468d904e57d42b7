// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Stations and their keys.
 */
#include "tutti.h"

/* By the address of an associated station. */
struct tutti_sta *tutti_sta_find(struct tutti_radio *radio, const u8 *addr)
{
	struct tutti_sta *sta;

	lockdep_assert_held(&radio->lock);
	list_for_each_entry(sta, &radio->stations, node)
		if (sta->associated && ether_addr_equal(tutti_pubsta(sta)->addr, addr))
			return sta;
	return NULL;
}

/* The AP that the radio is associated with, or NULL. */
struct tutti_sta *tutti_own_ap(struct tutti_radio *radio)
{
	struct tutti_sta *sta = list_first_entry_or_null(&radio->stations, struct tutti_sta, node);

	return sta && sta->associated && sta->vif->type == NL80211_IFTYPE_STATION ? sta : NULL;
}

static int add(struct tutti_radio *radio, struct ieee80211_vif *vif, struct tutti_sta *sta)
{
	unsigned int peer = 0;
	int tid, err;

	while (peer < TUTTI_MAX_STATIONS && radio->peers[peer])
		peer++;
	if (peer == TUTTI_MAX_STATIONS)
		return -ENOSPC;

	sta->vif = vif;
	sta->peer = peer;
	err = tutti_fw_set_peer(radio, sta, true);
	if (err)
		return err;

	spin_lock_bh(&radio->lock);
	for (tid = 0; tid < IEEE80211_NUM_TIDS; tid++) {
		struct ieee80211_txq *txq = tutti_pubsta(sta)->txq[tid];

		tutti_tid_init(txq);
		/* After a reset it may hold frames, whose sender waits for them to go. */
		ieee80211_return_txq(radio->hw, txq, false);
	}
	tutti_rc_init(&sta->link.rc);
	tutti_sta_update_caps(radio, sta);
	sta->attached = true;
	radio->peers[peer] = sta;
	list_add_tail(&sta->node, &radio->stations);
	spin_unlock_bh(&radio->lock);
	return 0;
}

static u16 max_mpdu_len(const struct ieee80211_sta_vht_cap *vht)
{
	switch (vht->cap & IEEE80211_VHT_CAP_MAX_MPDU_MASK) {
	case IEEE80211_VHT_CAP_MAX_MPDU_LENGTH_11454:
		return IEEE80211_MAX_MPDU_LEN_VHT_11454;
	case IEEE80211_VHT_CAP_MAX_MPDU_LENGTH_7991:
		return IEEE80211_MAX_MPDU_LEN_VHT_7991;
	default:
		return IEEE80211_MAX_MPDU_LEN_VHT_3895;
	}
}

static void set_associated(struct tutti_radio *radio, struct tutti_sta *sta, bool associated)
{
	struct tutti_rate slowest = tutti_rate_legacy(0);

	spin_lock_bh(&radio->lock);
	sta->associated = associated;
	tutti_sta_update_caps(radio, sta);
	tutti_agg_size_amsdus(radio, sta, &slowest);
	/* A station forgets its groups when it associates. */
	tutti_gid_init(&sta->link.gid, sta->peer);
	sta->link.wide = (struct tutti_wide_link) { .aid = tutti_pubsta(sta)->aid };
	sta->link.sounding = (struct tutti_sounding) {};
	tutti_account_init(&sta->link.su_account, false);
	tutti_account_init(&sta->link.mu_account, true);
	sta->su_reason = TUTTI_SU_ALONE;
	tutti_circuits_forget(radio, sta);
	memset(sta->demands, 0, sizeof(sta->demands));
	spin_unlock_bh(&radio->lock);

	if (sta->vif->type != NL80211_IFTYPE_STATION)
		return;
	tutti_fw_set_triggered(radio, sta);
	tutti_wide_join(radio, sta);
	tutti_line_join(radio, sta);
	if (associated) {
		radio->ap_max_mpdu_len = max_mpdu_len(&tutti_pubsta(sta)->deflink.vht_cap);
		tutti_fw_set_feedback(radio);
	}
}

void tutti_op_sta_pre_rcu_remove(struct ieee80211_hw *hw, struct ieee80211_vif *vif,
				 struct ieee80211_sta *pubsta)
{
	struct tutti_sta *sta = tutti_sta(pubsta);
	struct tutti_radio *radio = hw->priv;
	struct sk_buff_head unsent;

	if (!sta->attached)
		return;

	__skb_queue_head_init(&unsent);
	scoped_guard(spinlock_bh, &radio->lock) {
		sta->attached = false;
		list_del(&sta->node);
		tutti_tx_forget(radio, sta, &unsent);
	}
	tutti_tx_discard(radio, &unsent);
}

static void remove(struct tutti_radio *radio, struct tutti_sta *sta)
{
	/* A station whose insertion failed comes here with no grace period. */
	if (sta->attached) {
		tutti_op_sta_pre_rcu_remove(radio->hw, sta->vif, tutti_pubsta(sta));
		synchronize_net();
	}
	if (radio->peers[sta->peer] != sta)
		return;

	tutti_fw_set_peer(radio, sta, false);
	spin_lock_bh(&radio->lock);
	radio->peers[sta->peer] = NULL;
	spin_unlock_bh(&radio->lock);
}

/* After a reset of the card, mac80211 adds them all again. */
void tutti_sta_forget_all(struct tutti_radio *radio)
{
	int i;

	for (i = 0; i < TUTTI_MAX_STATIONS; i++) {
		struct tutti_sta *sta = radio->peers[i];

		if (sta)
			tutti_op_sta_pre_rcu_remove(radio->hw, sta->vif, tutti_pubsta(sta));
	}
	synchronize_net();

	spin_lock_bh(&radio->lock);
	memset(radio->peers, 0, sizeof(radio->peers));
	spin_unlock_bh(&radio->lock);
}

int tutti_op_sta_state(struct ieee80211_hw *hw, struct ieee80211_vif *vif,
		       struct ieee80211_sta *pubsta, enum ieee80211_sta_state old,
		       enum ieee80211_sta_state new)
{
	struct tutti_sta *sta = tutti_sta(pubsta);
	struct tutti_radio *radio = hw->priv;

	if (old == IEEE80211_STA_NOTEXIST)
		return add(radio, vif, sta);
	if (new == IEEE80211_STA_NOTEXIST)
		remove(radio, sta);
	else if ((old >= IEEE80211_STA_ASSOC) != (new >= IEEE80211_STA_ASSOC))
		set_associated(radio, sta, new >= IEEE80211_STA_ASSOC);
	return 0;
}

void tutti_op_sta_rc_update(struct ieee80211_hw *hw, struct ieee80211_vif *vif,
			    struct ieee80211_sta *pubsta, u32 changed)
{
	struct tutti_radio *radio = hw->priv;

	spin_lock_bh(&radio->lock);
	if (tutti_sta(pubsta)->attached)
		tutti_sta_update_caps(radio, tutti_sta(pubsta));
	spin_unlock_bh(&radio->lock);
}

void tutti_op_sta_statistics(struct ieee80211_hw *hw, struct ieee80211_vif *vif,
			     struct ieee80211_sta *pubsta, struct station_info *sinfo)
{
	struct tutti_sta *sta = tutti_sta(pubsta);
	struct tutti_radio *radio = hw->priv;
	struct tutti_rate rate;

	scoped_guard(spinlock_bh, &radio->lock)
		rate = sta->last_rate.nss ? sta->last_rate : tutti_rate_legacy(0);
	tutti_rate_to_info(&rate, &sinfo->txrate);
	sinfo->filled |= BIT_ULL(NL80211_STA_INFO_TX_BITRATE);
}

static enum tutti_fw_cipher fw_cipher(u32 suite)
{
	switch (suite) {
	case WLAN_CIPHER_SUITE_CCMP:
		return TUTTI_FW_CIPHER_CCMP_128;
	case WLAN_CIPHER_SUITE_CCMP_256:
		return TUTTI_FW_CIPHER_CCMP_256;
	case WLAN_CIPHER_SUITE_GCMP:
		return TUTTI_FW_CIPHER_GCMP_128;
	case WLAN_CIPHER_SUITE_GCMP_256:
		return TUTTI_FW_CIPHER_GCMP_256;
	default:
		return TUTTI_FW_CIPHER_NONE;
	}
}

/*
 * The card takes pairwise keys for data; mac80211 does the rest in software. A
 * frame names its key by serial, so that it never goes out under a later one.
 */
int tutti_op_set_key(struct ieee80211_hw *hw, enum set_key_cmd cmd, struct ieee80211_vif *vif,
		     struct ieee80211_sta *pubsta, struct ieee80211_key_conf *key)
{
	enum tutti_fw_cipher cipher = fw_cipher(key->cipher);
	struct tutti_sta *sta = tutti_sta(pubsta);
	struct tutti_radio *radio = hw->priv;
	int err;

	if (!sta || !cipher || !(key->flags & IEEE80211_KEY_FLAG_PAIRWISE) || key->keyidx ||
	    !tutti_has(radio, TUTTI_FW_CAP_CIPHERS))
		return -EOPNOTSUPP;

	if (cmd == DISABLE_KEY) {
		scoped_guard(spinlock_bh, &radio->lock)
			sta->key_serial = 0;
		tutti_fw_set_key(radio, sta, TUTTI_FW_CIPHER_NONE, NULL);
		return 0;
	}

	sta->last_key_serial = sta->last_key_serial % U8_MAX + 1;
	key->hw_key_idx = sta->last_key_serial;
	key->flags |= IEEE80211_KEY_FLAG_GENERATE_IV | IEEE80211_KEY_FLAG_SW_MGMT_TX;
	err = tutti_fw_set_key(radio, sta, cipher, key);

	spin_lock_bh(&radio->lock);
	sta->key_serial = err ? 0 : key->hw_key_idx;
	spin_unlock_bh(&radio->lock);
	return err;
}
