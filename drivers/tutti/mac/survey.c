// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Share the card's clocks out among the channels that the radio has been on.
 */
#include "tutti.h"

static void advance(u64 *total, u64 *base, __le64 clock)
{
	u64 now = le64_to_cpu(clock);

	/* A reset takes the clocks back to zero. */
	*total += now >= *base ? now - *base : now;
	*base = now;
}

void tutti_survey_update(struct tutti_radio *radio)
{
	struct tutti_survey *base = &radio->survey_base, *total;
	struct tutti_fw_clocks clocks;

	if (!radio->running || !radio->surveyed || tutti_fw_get_clocks(radio, &clocks))
		return;

	total = &radio->surveys[radio->surveyed->hw_value];
	advance(&total->on_us, &base->on_us, clocks.on_us);
	advance(&total->busy_us, &base->busy_us, clocks.busy_us);
	advance(&total->tx_us, &base->tx_us, clocks.tx_us);
	advance(&total->rx_us, &base->rx_us, clocks.rx_us);
	radio->noise_dbm = clocks.noise_dbm;
}

static struct ieee80211_channel *nth_channel(struct wiphy *wiphy, int index)
{
	int band;

	for (band = NL80211_BAND_2GHZ; band <= NL80211_BAND_5GHZ; band++) {
		if (wiphy->bands[band] && index < wiphy->bands[band]->n_channels)
			return &wiphy->bands[band]->channels[index];
		if (wiphy->bands[band])
			index -= wiphy->bands[band]->n_channels;
	}
	return NULL;
}

int tutti_op_get_survey(struct ieee80211_hw *hw, int index, struct survey_info *survey)
{
	struct tutti_radio *radio = hw->priv;
	const struct tutti_survey *total;

	survey->channel = nth_channel(hw->wiphy, index);
	if (!survey->channel)
		return -ENOENT;
	if (survey->channel == radio->surveyed && radio->running) {
		tutti_survey_update(radio);
		survey->filled = SURVEY_INFO_IN_USE;
	}

	total = &radio->surveys[survey->channel->hw_value];
	if (!total->on_us)
		return 0;
	survey->filled |= SURVEY_INFO_NOISE_DBM | SURVEY_INFO_TIME | SURVEY_INFO_TIME_BUSY |
			  SURVEY_INFO_TIME_TX | SURVEY_INFO_TIME_RX;
	survey->noise = radio->noise_dbm;
	survey->time = div_u64(total->on_us, USEC_PER_MSEC);
	survey->time_busy = div_u64(total->busy_us, USEC_PER_MSEC);
	survey->time_tx = div_u64(total->tx_us, USEC_PER_MSEC);
	survey->time_rx = div_u64(total->rx_us, USEC_PER_MSEC);
	return 0;
}
