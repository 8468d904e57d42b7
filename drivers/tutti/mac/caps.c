// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a link can do, from the capabilities that mac80211 has already cut down to
 * those that both ends have.
 */
#include <linux/bitfield.h>

#include "tutti.h"

#define MIN_AMPDU_EXPONENT	13

static void ht_caps(struct tutti_sta *sta, const struct ieee80211_sta_ht_cap *ht)
{
	static const u16 spacings_ns[] = { 0, 250, 500, 1000, 2000, 4000, 8000, 16000 };
	struct tutti_caps *caps = &sta->link.caps;
	int i;

	*caps = (struct tutti_caps) {
		.format = TUTTI_HT,
		.ldpc = ht->cap & IEEE80211_HT_CAP_LDPC_CODING,
	};
	caps->sgi = (ht->cap & IEEE80211_HT_CAP_SGI_20 ? BIT(TUTTI_20MHZ) : 0) |
		    (ht->cap & IEEE80211_HT_CAP_SGI_40 ? BIT(TUTTI_40MHZ) : 0);
	for (i = 0; i < TUTTI_HT_MAX_STREAMS; i++)
		caps->mcs[i] = ht->mcs.rx_mask[i];

	sta->max_ampdu_length = BIT(MIN_AMPDU_EXPONENT + (ht->ampdu_factor & 3)) - 1;
	sta->mpdu_spacing_ns = spacings_ns[ht->ampdu_density % ARRAY_SIZE(spacings_ns)];
}

static void vht_caps(struct tutti_sta *sta, const struct ieee80211_sta_vht_cap *vht)
{
	u16 map = le16_to_cpu(vht->vht_mcs.rx_mcs_map);
	struct tutti_caps *caps = &sta->link.caps;
	int i;

	caps->format = TUTTI_VHT;
	caps->ldpc = vht->cap & IEEE80211_VHT_CAP_RXLDPC;
	caps->sgi |= (vht->cap & IEEE80211_VHT_CAP_SHORT_GI_80 ? BIT(TUTTI_80MHZ) : 0) |
		     (vht->cap & IEEE80211_VHT_CAP_SHORT_GI_160 ? BIT(TUTTI_160MHZ) : 0);
	for (i = 0; i < TUTTI_MAX_STREAMS; i++, map >>= 2)
		caps->mcs[i] = (map & 3) == IEEE80211_VHT_MCS_NOT_SUPPORTED ? 0 :
			       GENMASK(TUTTI_HT_MAX_MCS + (map & 3), 0);

	sta->max_ampdu_length =
		BIT(MIN_AMPDU_EXPONENT +
		    FIELD_GET(IEEE80211_VHT_CAP_MAX_A_MPDU_LENGTH_EXPONENT_MASK, vht->cap)) - 1;
}

static void sounding_caps(const struct tutti_radio *radio, struct tutti_sta *sta, u32 cap)
{
	const struct ieee80211_bss_conf *bss = &sta->vif->bss_conf;
	u8 antennas = min_t(u8, radio->antennas,
			    FIELD_GET(IEEE80211_VHT_CAP_BEAMFORMEE_STS_MASK, cap) + 1);

	/* hostapd announces no more than four. */
	if (tutti_extensions(sta) & TUTTI_EXT_EIGHT_ANTENNAS)
		antennas = radio->antennas;
	if (sta->vif->type != NL80211_IFTYPE_AP || !bss->vht_su_beamformer || antennas < 2 ||
	    !(cap & IEEE80211_VHT_CAP_SU_BEAMFORMEE_CAPABLE))
		return;
	sta->sounded_antennas = antennas;
	sta->mu_capable = bss->vht_mu_beamformer && (cap & IEEE80211_VHT_CAP_MU_BEAMFORMEE_CAPABLE);
}

static void vht_extras(struct tutti_sta *sta, u32 cap)
{
	struct tutti_caps *caps = &sta->link.caps;

	caps->extensions = tutti_extensions(sta);
	if (!caps->ldpc)
		caps->extensions &= ~(TUTTI_EXT_UNEQUAL | TUTTI_EXT_STREAM_RATES);
	sta->takes_mfb = cap & IEEE80211_VHT_CAP_HTC_VHT;
}

/* No more streams than the peer takes now, and none for which it has no MCS. */
static void limit_streams(const struct tutti_radio *radio, const struct ieee80211_link_sta *peer,
			  struct tutti_caps *caps)
{
	unsigned int most = min_t(u8, radio->antennas, peer->rx_nss);

	/* A dozing receiver's chains would have to be woken by an RTS first. */
	if (peer->smps_mode == IEEE80211_SMPS_STATIC || peer->smps_mode == IEEE80211_SMPS_DYNAMIC)
		most = 1;
	while (caps->skipped_nss + 1 < most && !caps->mcs[caps->skipped_nss])
		caps->skipped_nss++;
	caps->nss = caps->skipped_nss + 1;
	while (caps->nss < most && caps->mcs[caps->nss])
		caps->nss++;
}

/* Rate control moves within one family, and OFDM is the better. */
static void legacy_caps(struct tutti_caps *caps, u16 rates, const struct tutti_rate_mask *allowed)
{
	rates = (rates & ~allowed->no_legacy) ?: rates;
	*caps = (struct tutti_caps) {
		.format = TUTTI_LEGACY,
		.nss = 1,
		.mcs[0] = (rates & TUTTI_OFDM_MASK) ?: rates,
	};
}

/* Returns whether any rate is left. */
static bool apply_mask(const struct tutti_radio *radio, struct tutti_sta *sta,
		       const struct tutti_rate_mask *allowed)
{
	struct tutti_caps *caps = &sta->link.caps;
	int i;

	for (i = 0; i < TUTTI_MAX_STREAMS; i++)
		caps->mcs[i] &= caps->format == TUTTI_HE ? ~allowed->no_he[i] :
				caps->format == TUTTI_VHT ? ~allowed->no_vht[i] :
				i < TUTTI_HT_MAX_STREAMS ? ~allowed->no_ht[i] : 0;
	if (allowed->no_sgi)
		caps->sgi = 0;
	caps->ldpc &= tutti_has(radio, TUTTI_FW_CAP_LDPC);
	caps->skipped_nss = 0;
	limit_streams(radio, &tutti_pubsta(sta)->deflink, caps);
	return caps->mcs[caps->skipped_nss];
}

/* The best format that both ends have and that the user allows. */
static void choose_format(struct tutti_radio *radio, struct tutti_sta *sta)
{
	const struct ieee80211_link_sta *peer = &tutti_pubsta(sta)->deflink;
	enum nl80211_band band = sta->vif->bss_conf.chanreq.oper.chan ?
				 sta->vif->bss_conf.chanreq.oper.chan->band : NL80211_BAND_5GHZ;
	const struct tutti_rate_mask *allowed = &tutti_vif(sta->vif)->allowed[band];
	bool ht = sta->associated && peer->ht_cap.ht_supported;
	u8 width = min_t(u8, peer->bandwidth, radio->width);
	struct tutti_caps *caps = &sta->link.caps;

	if (ht && peer->he_cap.has_he) {
		ht_caps(sta, &peer->ht_cap);
		if (peer->vht_cap.vht_supported)
			vht_caps(sta, &peer->vht_cap);
		caps->width = width;
		tutti_he_read_rates(radio, sta);
		if (apply_mask(radio, sta, allowed)) {
			tutti_he_read_multi_user(radio, sta);
			return;
		}
	}
	if (ht && peer->vht_cap.vht_supported) {
		ht_caps(sta, &peer->ht_cap);
		vht_caps(sta, &peer->vht_cap);
		caps->width = width;
		if (apply_mask(radio, sta, allowed)) {
			sounding_caps(radio, sta, peer->vht_cap.cap);
			vht_extras(sta, peer->vht_cap.cap);
			return;
		}
	}
	if (ht) {
		ht_caps(sta, &peer->ht_cap);
		caps->width = min_t(u8, width, TUTTI_40MHZ);
		if (apply_mask(radio, sta, allowed))
			return;
	}
	legacy_caps(caps, tutti_legacy_rates(band, peer->supp_rates[band]), allowed);
}

void tutti_sta_update_caps(struct tutti_radio *radio, struct tutti_sta *sta)
{
	u8 old_width = sta->link.caps.width, old_antennas = sta->sounded_antennas;
	bool was_he = tutti_is_he(sta);

	lockdep_assert_held(&radio->lock);

	sta->sounded_antennas = 0;
	sta->mu_capable = false;
	sta->takes_mfb = false;
	sta->he = (struct tutti_he_peer) {};
	sta->link.uplink.caps.format = TUTTI_LEGACY;
	choose_format(radio, sta);

	/* A report of another shape is of no use, and a new one should not wait. */
	if (sta->link.caps.width != old_width || sta->sounded_antennas != old_antennas)
		sta->link.sounding.asked_us = 0;
	if (tutti_is_he(sta) != was_he)
		sta->link.sounding = (struct tutti_sounding) {};
}

int tutti_op_set_bitrate_mask(struct ieee80211_hw *hw, struct ieee80211_vif *vif,
			      const struct cfg80211_bitrate_mask *mask)
{
	struct tutti_radio *radio = hw->priv;
	struct tutti_sta *sta;
	int band, i;

	spin_lock_bh(&radio->lock);
	for (band = NL80211_BAND_2GHZ; band <= NL80211_BAND_5GHZ; band++) {
		struct tutti_rate_mask *allowed = &tutti_vif(vif)->allowed[band];

		allowed->no_legacy = ~tutti_legacy_rates(band, mask->control[band].legacy);
		allowed->no_sgi = mask->control[band].gi == NL80211_TXRATE_FORCE_LGI;
		for (i = 0; i < TUTTI_HT_MAX_STREAMS; i++)
			allowed->no_ht[i] = ~mask->control[band].ht_mcs[i];
		for (i = 0; i < TUTTI_MAX_STREAMS; i++) {
			allowed->no_vht[i] = ~mask->control[band].vht_mcs[i];
			allowed->no_he[i] = ~mask->control[band].he_mcs[i];
		}
	}
	list_for_each_entry(sta, &radio->stations, node)
		tutti_sta_update_caps(radio, sta);
	spin_unlock_bh(&radio->lock);
	return 0;
}
