// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Channels, rates and capabilities, as cfg80211 wants them.
 */
#include <linux/bitfield.h>

#include "tutti.h"

static const struct channel_run {
	enum nl80211_band band;
	u8 first;
	u8 last;
	u8 step;
} channel_runs[] = {
	{ NL80211_BAND_2GHZ, 1, 13, 1 },
	{ NL80211_BAND_5GHZ, 36, 64, 4 },
	{ NL80211_BAND_5GHZ, 100, 144, 4 },
	{ NL80211_BAND_5GHZ, 149, 177, 4 },
};

/* A band's table of rates has the DSSS ones first, if at all. */
static unsigned int dsss_rates(enum nl80211_band band)
{
	return band == NL80211_BAND_2GHZ ? TUTTI_DSSS_RATES : 0;
}

static struct tutti_rate band_rate(enum nl80211_band band, unsigned int index)
{
	if (index < dsss_rates(band))
		return tutti_rate_legacy(TUTTI_LEGACY_RATES + index);
	return tutti_rate_legacy(index - dsss_rates(band));
}

int tutti_band_rate_index(enum nl80211_band band, const struct tutti_rate *rate)
{
	return rate->mcs + (tutti_rate_is_dsss(rate) ? -TUTTI_LEGACY_RATES : dsss_rates(band));
}

/* From a bitmap over a band's table to one in the numbering of sig/rate.h. */
u16 tutti_legacy_rates(enum nl80211_band band, u32 band_rates)
{
	return (band_rates >> dsss_rates(band) & TUTTI_OFDM_MASK) |
	       (band_rates & (BIT(dsss_rates(band)) - 1)) << TUTTI_LEGACY_RATES;
}

/* Leaves the rate alone, and returns false, if there is no such rate. */
bool tutti_rate_from_tx(enum nl80211_band band, const struct ieee80211_tx_rate *from,
			struct tutti_rate *rate)
{
	struct tutti_rate wanted = {
		.width = from->flags & IEEE80211_TX_RC_160_MHZ_WIDTH ? TUTTI_160MHZ :
			 from->flags & IEEE80211_TX_RC_80_MHZ_WIDTH ? TUTTI_80MHZ :
			 from->flags & IEEE80211_TX_RC_40_MHZ_WIDTH ? TUTTI_40MHZ : TUTTI_20MHZ,
		.sgi = from->flags & IEEE80211_TX_RC_SHORT_GI,
	};

	if (from->flags & IEEE80211_TX_RC_VHT_MCS) {
		wanted.format = TUTTI_VHT;
		wanted.nss = ieee80211_rate_get_vht_nss(from);
		wanted.mcs = ieee80211_rate_get_vht_mcs(from);
	} else if (from->flags & IEEE80211_TX_RC_MCS) {
		wanted.format = TUTTI_HT;
		wanted.nss = from->idx / 8 + 1;
		wanted.mcs = from->idx % 8;
	} else if (from->idx < TUTTI_LEGACY_RATES + dsss_rates(band)) {
		wanted = band_rate(band, from->idx);
	}

	if (from->idx < 0 || !tutti_rate_valid(&wanted))
		return false;
	*rate = wanted;
	return true;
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
		info->legacy = tutti_rate_kbps(rate) / 100;
	} else if (rate->format == TUTTI_HT) {
		info->flags |= RATE_INFO_FLAGS_MCS;
		info->mcs = 8 * (rate->nss - 1) + rate->mcs;
	} else {
		info->flags |= rate->format == TUTTI_HE ? RATE_INFO_FLAGS_HE_MCS :
							  RATE_INFO_FLAGS_VHT_MCS;
		info->mcs = rate->mcs;
		info->nss = rate->nss;
		info->he_gi = rate->he_gi;
	}
	if (rate->ru_size) {
		info->bw = RATE_INFO_BW_HE_RU;
		info->he_ru_alloc = NL80211_RATE_INFO_HE_RU_ALLOC_26 + rate->ru_size - TUTTI_RU_26;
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
	if (tutti_has(radio, TUTTI_FW_CAP_SINR))
		vht->cap |= IEEE80211_VHT_CAP_HTC_VHT |
			    IEEE80211_VHT_CAP_VHT_LINK_ADAPTATION_VHT_UNSOL_MFB;
	if (tutti_has(radio, TUTTI_FW_CAP_160MHZ))
		vht->cap |= IEEE80211_VHT_CAP_SUPP_CHAN_WIDTH_160MHZ |
			    IEEE80211_VHT_CAP_SHORT_GI_160;
}

/* For the antennas in use. */
void tutti_bands_set_caps(struct tutti_radio *radio)
{
	init_ht(radio, &radio->bands[NL80211_BAND_2GHZ].ht_cap);
	init_ht(radio, &radio->bands[NL80211_BAND_5GHZ].ht_cap);
	init_vht(radio, &radio->bands[NL80211_BAND_5GHZ].vht_cap);
	tutti_he_set_caps(radio, NL80211_BAND_2GHZ);
	tutti_he_set_caps(radio, NL80211_BAND_5GHZ);
}

/* cfg80211 writes each wiphy's regulatory state into these, so each has its own. */
static int init_band(struct tutti_radio *radio, enum nl80211_band id)
{
	struct ieee80211_supported_band *band = &radio->bands[id];
	unsigned int n_rates = TUTTI_LEGACY_RATES + dsss_rates(id);

	band->channels = kcalloc(TUTTI_CHANNELS, sizeof(*band->channels), GFP_KERNEL);
	band->bitrates = kcalloc(n_rates, sizeof(*band->bitrates), GFP_KERNEL);
	if (!band->channels || !band->bitrates)
		return -ENOMEM;

	for (; band->n_bitrates < n_rates; band->n_bitrates++) {
		struct tutti_rate rate = band_rate(id, band->n_bitrates);

		band->bitrates[band->n_bitrates].bitrate = tutti_rate_kbps(&rate) / 100;
	}
	if (id == NL80211_BAND_5GHZ || tutti_has(radio, TUTTI_FW_CAP_2GHZ))
		radio->hw->wiphy->bands[id] = band;
	return 0;
}

int tutti_bands_init(struct tutti_radio *radio)
{
	int err = init_band(radio, NL80211_BAND_2GHZ) ?: init_band(radio, NL80211_BAND_5GHZ);
	const struct channel_run *run;
	unsigned int number, n = 0;

	if (err)
		return err;

	for (run = channel_runs; run < channel_runs + ARRAY_SIZE(channel_runs); run++) {
		struct ieee80211_supported_band *band = &radio->bands[run->band];

		for (number = run->first; number <= run->last; number += run->step)
			band->channels[band->n_channels++] = (struct ieee80211_channel) {
				.band = run->band,
				.center_freq = ieee80211_channel_to_frequency(number, run->band),
				.hw_value = n++,
				.max_power = radio->info.max_power_dbm,
			};
	}
	tutti_bands_set_caps(radio);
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
