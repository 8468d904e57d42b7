// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The HE Capabilities element: the radio's own, and what a link makes of its peer's.
 */
#include <linux/bitfield.h>
#include <linux/sizes.h>

#include "tutti.h"

static void own_sounding(const struct tutti_radio *radio, bool ap, bool wide, u8 *phy)
{
	unsigned int more = radio->antennas - 1;

	if (tutti_has(radio, TUTTI_FW_CAP_BEAMFORMEE)) {
		phy[2] |= IEEE80211_HE_PHY_CAP2_NDP_4x_LTF_AND_3_2US;
		phy[4] |= IEEE80211_HE_PHY_CAP4_SU_BEAMFORMEE |
			  IEEE80211_HE_PHY_CAP4_BEAMFORMEE_MAX_STS_UNDER_80MHZ_8 |
			  (wide ? IEEE80211_HE_PHY_CAP4_BEAMFORMEE_MAX_STS_ABOVE_80MHZ_8 : 0);
		phy[5] |= IEEE80211_HE_PHY_CAP5_NG16_SU_FEEDBACK |
			  IEEE80211_HE_PHY_CAP5_NG16_MU_FEEDBACK;
		phy[6] |= IEEE80211_HE_PHY_CAP6_CODEBOOK_SIZE_42_SU |
			  IEEE80211_HE_PHY_CAP6_CODEBOOK_SIZE_75_MU;
		phy[7] |= FIELD_PREP(IEEE80211_HE_PHY_CAP7_MAX_NC_MASK, more);
	}
	if (!ap || !more || !tutti_has(radio, TUTTI_FW_CAP_BEAMFORMER))
		return;
	phy[3] |= IEEE80211_HE_PHY_CAP3_SU_BEAMFORMER;
	if (tutti_has(radio, TUTTI_FW_CAP_MU))
		phy[4] |= IEEE80211_HE_PHY_CAP4_MU_BEAMFORMER;
	phy[5] |= FIELD_PREP(IEEE80211_HE_PHY_CAP5_BEAMFORMEE_NUM_SND_DIM_UNDER_80MHZ_MASK, more) |
		  FIELD_PREP(IEEE80211_HE_PHY_CAP5_BEAMFORMEE_NUM_SND_DIM_ABOVE_80MHZ_MASK,
			     wide ? more : 0);
}

static void own_caps(const struct tutti_radio *radio, enum nl80211_band band, bool ap,
		     struct ieee80211_sta_he_cap *he)
{
	bool wide = band == NL80211_BAND_5GHZ && tutti_has(radio, TUTTI_FW_CAP_160MHZ);
	/* Two bits for each stream count: MCS 0 to 11 up to the antennas, then none. */
	__le16 map = cpu_to_le16(0xaaaa | 0xffff << 2 * radio->antennas);
	__le16 none = cpu_to_le16(0xffff);
	u8 *mac = he->he_cap_elem.mac_cap_info, *phy = he->he_cap_elem.phy_cap_info;

	*he = (struct ieee80211_sta_he_cap) {
		.has_he = true,
		.he_mcs_nss_supp = { map, map, wide ? map : none, wide ? map : none, none, none },
	};
	mac[3] = IEEE80211_HE_MAC_CAP3_MAX_AMPDU_LEN_EXP_EXT_3;
	phy[0] = band == NL80211_BAND_2GHZ ?
		 IEEE80211_HE_PHY_CAP0_CHANNEL_WIDTH_SET_40MHZ_IN_2G :
		 IEEE80211_HE_PHY_CAP0_CHANNEL_WIDTH_SET_40MHZ_80MHZ_IN_5G;
	if (wide)
		phy[0] |= IEEE80211_HE_PHY_CAP0_CHANNEL_WIDTH_SET_160MHZ_IN_5G;
	phy[1] = IEEE80211_HE_PHY_CAP1_LDPC_CODING_IN_PAYLOAD |
		 IEEE80211_HE_PHY_CAP1_HE_LTF_AND_GI_FOR_HE_PPDUS_0_8US |
		 (ap ? 0 : IEEE80211_HE_PHY_CAP1_DEVICE_CLASS_A);
	phy[2] = IEEE80211_HE_PHY_CAP2_UL_MU_FULL_MU_MIMO;
	phy[7] = IEEE80211_HE_PHY_CAP7_HE_SU_MU_PPDU_4XLTF_AND_08_US_GI;
	phy[9] = IEEE80211_HE_PHY_CAP9_TX_1024_QAM_LESS_THAN_242_TONE_RU |
		 IEEE80211_HE_PHY_CAP9_RX_1024_QAM_LESS_THAN_242_TONE_RU |
		 FIELD_PREP(IEEE80211_HE_PHY_CAP9_NOMINAL_PKT_PADDING_MASK,
			    TUTTI_OWN_PADDING_US / 8);
	own_sounding(radio, ap, wide, phy);
}

/* For the antennas in use. HE has LDPC wherever there are more than 20 MHz. */
void tutti_he_set_caps(struct tutti_radio *radio, enum nl80211_band band)
{
	struct ieee80211_sband_iftype_data *data = radio->he_caps[band];

	if (!tutti_has(radio, TUTTI_FW_CAP_HE) || !tutti_has(radio, TUTTI_FW_CAP_LDPC))
		return;
	data[0].types_mask = BIT(NL80211_IFTYPE_AP);
	data[1].types_mask = BIT(NL80211_IFTYPE_STATION);
	own_caps(radio, band, true, &data[0].he_cap);
	own_caps(radio, band, false, &data[1].he_cap);
	_ieee80211_set_sband_iftype_data(&radio->bands[band], data,
					 ARRAY_SIZE(radio->he_caps[band]));
}

static const struct ieee80211_sta_he_cap *peer_caps(const struct tutti_sta *sta)
{
	return &tutti_pubsta(sta)->deflink.he_cap;
}

static u16 mcs_of(__le16 map, unsigned int stream)
{
	unsigned int code = le16_to_cpu(map) >> 2 * stream & 3;

	return code == IEEE80211_HE_MCS_NOT_SUPPORTED ? 0 : GENMASK(TUTTI_HT_MAX_MCS + 2 * code, 0);
}

/* The settings' guard interval and LTF, as far as the peer has them. */
static void choose_training(const struct tutti_settings *settings, const u8 *phy,
			    struct tutti_sta *sta)
{
	unsigned int gi = settings->he_gi ? settings->he_gi - 1 : TUTTI_HE_GI_800;
	unsigned int ltf_size = tutti_settings_ltf(settings);

	if (ltf_size == 4 && !(phy[7] & IEEE80211_HE_PHY_CAP7_HE_SU_MU_PPDU_4XLTF_AND_08_US_GI))
		gi = TUTTI_HE_GI_3200;
	if (ltf_size == 1 && !(phy[1] & IEEE80211_HE_PHY_CAP1_HE_LTF_AND_GI_FOR_HE_PPDUS_0_8US))
		ltf_size = 0;
	sta->link.caps.he_gi = gi;
	sta->he.ltf_size = ltf_size;
}

/* Thresholds would ask for no more than the most. */
static u8 padding_us(const u8 *phy)
{
	if (phy[6] & IEEE80211_HE_PHY_CAP6_PPE_THRESHOLD_PRESENT)
		return 16;
	return 8 * min_t(u8, FIELD_GET(IEEE80211_HE_PHY_CAP9_NOMINAL_PKT_PADDING_MASK, phy[9]), 2);
}

/* On top of the link's width, and of what HT and VHT say. */
void tutti_he_read_rates(const struct tutti_radio *radio, struct tutti_sta *sta)
{
	const struct ieee80211_he_mcs_nss_supp *maps = &peer_caps(sta)->he_mcs_nss_supp;
	const struct ieee80211_he_cap_elem *elem = &peer_caps(sta)->he_cap_elem;
	u32 longest = sta->link.caps.format == TUTTI_VHT ? SZ_1M : SZ_64K;
	struct tutti_caps *caps = &sta->link.caps;
	const u8 *phy = elem->phy_cap_info;
	unsigned int i;

	caps->format = TUTTI_HE;
	caps->sgi = 0;
	caps->ldpc = phy[1] & IEEE80211_HE_PHY_CAP1_LDPC_CODING_IN_PAYLOAD;
	caps->narrow_1024 = phy[9] & IEEE80211_HE_PHY_CAP9_RX_1024_QAM_LESS_THAN_242_TONE_RU;
	if (!caps->ldpc)
		caps->width = TUTTI_20MHZ;
	for (i = 0; i < TUTTI_MAX_STREAMS && (caps->ldpc || i < TUTTI_HT_MAX_STREAMS); i++)
		caps->mcs[i] = mcs_of(caps->width == TUTTI_160MHZ ? maps->rx_mcs_160 :
								    maps->rx_mcs_80, i);
	for (; i < TUTTI_MAX_STREAMS; i++)
		caps->mcs[i] = 0;
	choose_training(&radio->settings, phy, sta);
	sta->he.padding_us = padding_us(phy);

	/* HE extends the exponent only where that is at its limit. */
	if (sta->max_ampdu_length == longest - 1)
		longest <<= FIELD_GET(IEEE80211_HE_MAC_CAP3_MAX_AMPDU_LEN_EXP_MASK,
				      elem->mac_cap_info[3]);
	else
		longest = sta->max_ampdu_length + 1;
	sta->max_ampdu_length = min_t(u32, longest - 1, TUTTI_HE_MAX_LENGTH);
}

static void read_uplink(const struct tutti_radio *radio, struct tutti_sta *sta)
{
	const struct ieee80211_he_mcs_nss_supp *maps = &peer_caps(sta)->he_mcs_nss_supp;
	const u8 *phy = peer_caps(sta)->he_cap_elem.phy_cap_info;
	struct tutti_uplink *uplink = &sta->link.uplink;
	struct tutti_caps *caps = &uplink->caps;
	unsigned int i;

	*caps = sta->link.caps;
	caps->he_gi = caps->he_gi == TUTTI_HE_GI_3200 || sta->he.ltf_size == 4 ? TUTTI_HE_GI_3200 :
										 TUTTI_HE_GI_1600;
	caps->narrow_1024 = phy[9] & IEEE80211_HE_PHY_CAP9_TX_1024_QAM_LESS_THAN_242_TONE_RU;
	for (i = 0; i < TUTTI_MAX_STREAMS; i++)
		caps->mcs[i] &= mcs_of(caps->width == TUTTI_160MHZ ? maps->tx_mcs_160 :
								     maps->tx_mcs_80, i);
	while (caps->nss > caps->skipped_nss && !caps->mcs[caps->nss - 1])
		caps->nss--;
	if (caps->nss == caps->skipped_nss)
		caps->format = TUTTI_LEGACY;
	uplink->mimo = sta->vif->bss_conf.he_full_ul_mumimo && radio->antennas > 1 &&
		       (phy[2] & IEEE80211_HE_PHY_CAP2_UL_MU_FULL_MU_MIMO);
}

static void read_sounding(const struct tutti_radio *radio, struct tutti_sta *sta)
{
	const u8 *phy = peer_caps(sta)->he_cap_elem.phy_cap_info;
	const struct ieee80211_bss_conf *bss = &sta->vif->bss_conf;
	u8 more = sta->link.caps.width == TUTTI_160MHZ ?
		  FIELD_GET(IEEE80211_HE_PHY_CAP4_BEAMFORMEE_MAX_STS_ABOVE_80MHZ_MASK, phy[4]) :
		  FIELD_GET(IEEE80211_HE_PHY_CAP4_BEAMFORMEE_MAX_STS_UNDER_80MHZ_MASK, phy[4]);

	if (!bss->he_su_beamformer || radio->antennas < 2 || !more ||
	    !(phy[4] & IEEE80211_HE_PHY_CAP4_SU_BEAMFORMEE))
		return;
	sta->sounded_antennas = min_t(u8, radio->antennas, more + 1);
	sta->mu_capable = bss->he_mu_beamformer && tutti_triggerable(sta);
	sta->he.max_columns = FIELD_GET(IEEE80211_HE_PHY_CAP7_MAX_NC_MASK, phy[7]) + 1;
	sta->he.any_feedback = (phy[5] & IEEE80211_HE_PHY_CAP5_NG16_MU_FEEDBACK) &&
			       (phy[6] & IEEE80211_HE_PHY_CAP6_CODEBOOK_SIZE_75_MU);
}

/* What an AP may ask of a station whose rates are known. */
void tutti_he_read_multi_user(const struct tutti_radio *radio, struct tutti_sta *sta)
{
	const u8 *mac = peer_caps(sta)->he_cap_elem.mac_cap_info;

	if (sta->vif->type != NL80211_IFTYPE_AP)
		return;
	/* The driver's Trigger frames have no padding to give a station time. */
	if (!(mac[1] & IEEE80211_HE_MAC_CAP1_TF_MAC_PAD_DUR_MASK))
		read_uplink(radio, sta);
	read_sounding(radio, sta);
}
