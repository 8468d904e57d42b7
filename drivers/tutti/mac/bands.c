// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Channels, rates and capabilities, as cfg80211 wants them.
 */
#include <linux/bitfield.h>

#include "tutti.h"

/* Runs of channels, 20 MHz apart. */
static const struct {
	u8 first;
	u8 last;
} channel_runs_5ghz[] = { { 36, 64 }, { 100, 144 }, { 149, 177 } };

static const u16 ofdm_bitrates[TUTTI_LEGACY_RATES] = { 60, 90, 120, 180, 240, 360, 480, 540 };

/* From a bitmap over a band's rates to one in which bit 0 is 6 Mbit/s. */
u8 tutti_ofdm_rates(enum nl80211_band band, u32 rates)
{
	return rates;
}

void tutti_rate_to_info(const struct tutti_rate *rate, struct rate_info *info)
{
	static const u8 widths[] = {
		RATE_INFO_BW_20, RATE_INFO_BW_40, RATE_INFO_BW_80, RATE_INFO_BW_160,
	};

	*info = (struct rate_info) {
		.flags = rate->sgi ? RATE_INFO_FLAGS_SHORT_GI : 0,
		.bw = widths[rate->width],
	};
	if (rate->format == TUTTI_LEGACY) {
		info->legacy = ofdm_bitrates[rate->mcs];
	} else if (rate->format == TUTTI_HT) {
		info->flags |= RATE_INFO_FLAGS_MCS;
		info->mcs = 8 * (rate->nss - 1) + rate->mcs;
	} else {
		info->flags |= RATE_INFO_FLAGS_VHT_MCS;
		info->mcs = rate->mcs;
		info->nss = rate->nss;
	}
}

static void init_ht(const struct tutti_radio *radio, struct ieee80211_sta_ht_cap *ht)
{
	*ht = (struct ieee80211_sta_ht_cap) {
		.ht_supported = true,
		.cap = IEEE80211_HT_CAP_SUP_WIDTH_20_40 | IEEE80211_HT_CAP_SGI_20 |
		       IEEE80211_HT_CAP_SGI_40 | IEEE80211_HT_CAP_MAX_AMSDU |
		       FIELD_PREP(IEEE80211_HT_CAP_SM_PS, WLAN_HT_CAP_SM_PS_DISABLED),
		.ampdu_factor = IEEE80211_HT_MAX_AMPDU_64K,
		.ampdu_density = IEEE80211_HT_MPDU_DENSITY_NONE,
		.mcs.tx_params = IEEE80211_HT_MCS_TX_DEFINED,
	};
	if (tutti_has(radio, TUTTI_FW_CAP_LDPC))
		ht->cap |= IEEE80211_HT_CAP_LDPC_CODING;
	memset(ht->mcs.rx_mask, 0xff, min_t(u8, radio->antennas, TUTTI_HT_MAX_STREAMS));
}

static u32 vht_beamforming(const struct tutti_radio *radio)
{
	bool mu = tutti_has(radio, TUTTI_FW_CAP_MU);
	u32 cap = 0;

	if (tutti_has(radio, TUTTI_FW_CAP_BEAMFORMEE))
		cap |= IEEE80211_VHT_CAP_SU_BEAMFORMEE_CAPABLE |
		       FIELD_PREP(IEEE80211_VHT_CAP_BEAMFORMEE_STS_MASK, TUTTI_MAX_STREAMS - 1) |
		       (mu ? IEEE80211_VHT_CAP_MU_BEAMFORMEE_CAPABLE : 0);
	if (tutti_has(radio, TUTTI_FW_CAP_BEAMFORMER) && radio->antennas > 1)
		cap |= IEEE80211_VHT_CAP_SU_BEAMFORMER_CAPABLE |
		       FIELD_PREP(IEEE80211_VHT_CAP_SOUNDING_DIMENSIONS_MASK, radio->antennas - 1) |
		       (mu ? IEEE80211_VHT_CAP_MU_BEAMFORMER_CAPABLE : 0);
	return cap;
}

static void init_vht(const struct tutti_radio *radio, struct ieee80211_sta_vht_cap *vht)
{
	/* Two bits for each stream count: MCS 0 to 9 up to the antennas, then none. */
	__le16 map = cpu_to_le16(0xaaaa | 0xffff << 2 * radio->antennas);

	*vht = (struct ieee80211_sta_vht_cap) {
		.vht_supported = tutti_has(radio, TUTTI_FW_CAP_VHT),
		.cap = IEEE80211_VHT_CAP_MAX_MPDU_LENGTH_11454 | IEEE80211_VHT_CAP_SHORT_GI_80 |
		       IEEE80211_VHT_CAP_MAX_A_MPDU_LENGTH_EXPONENT_MASK | vht_beamforming(radio),
		.vht_mcs = { .rx_mcs_map = map, .tx_mcs_map = map },
	};
	if (tutti_has(radio, TUTTI_FW_CAP_LDPC))
		vht->cap |= IEEE80211_VHT_CAP_RXLDPC;
	if (tutti_has(radio, TUTTI_FW_CAP_160MHZ))
		vht->cap |= IEEE80211_VHT_CAP_SUPP_CHAN_WIDTH_160MHZ |
			    IEEE80211_VHT_CAP_SHORT_GI_160;
}

/* cfg80211 writes each wiphy's regulatory state into these, so each has its own. */
int tutti_bands_init(struct tutti_radio *radio)
{
	struct ieee80211_supported_band *band = &radio->bands[NL80211_BAND_5GHZ];
	unsigned int i, number, n = 0;

	for (i = 0; i < ARRAY_SIZE(channel_runs_5ghz); i++)
		n += (channel_runs_5ghz[i].last - channel_runs_5ghz[i].first) / 4 + 1;
	band->channels = kcalloc(n, sizeof(*band->channels), GFP_KERNEL);
	band->bitrates = kcalloc(TUTTI_LEGACY_RATES, sizeof(*band->bitrates), GFP_KERNEL);
	if (!band->channels || !band->bitrates)
		return -ENOMEM;

	for (i = 0; i < ARRAY_SIZE(channel_runs_5ghz); i++)
		for (number = channel_runs_5ghz[i].first; number <= channel_runs_5ghz[i].last;
		     number += 4)
			band->channels[band->n_channels++] = (struct ieee80211_channel) {
				.band = NL80211_BAND_5GHZ,
				.center_freq = ieee80211_channel_to_frequency(number,
									      NL80211_BAND_5GHZ),
				.hw_value = number,
				.max_power = radio->info.max_power_dbm,
			};
	for (i = 0; i < TUTTI_LEGACY_RATES; i++)
		band->bitrates[band->n_bitrates++].bitrate = ofdm_bitrates[i];

	init_ht(radio, &band->ht_cap);
	init_vht(radio, &band->vht_cap);
	radio->hw->wiphy->bands[NL80211_BAND_5GHZ] = band;
	return 0;
}

void tutti_bands_free(struct tutti_radio *radio)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(radio->bands); i++) {
		kfree(radio->bands[i].channels);
		kfree(radio->bands[i].bitrates);
	}
}
