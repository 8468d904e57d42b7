// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Tell the host a PPDU's SINRs, from which it can choose its peer's rates.
 */
#include "arrival.h"
#include "bus/function.h"

#define HALF_DBS	256

bool quality_wanted(const struct radio *radio, const struct header *header)
{
	return radio->report_sinr && !header->mu && (header->mode.format == TUTTI_FW_FORMAT_VHT ||
						     header->mode.format == TUTTI_FW_FORMAT_HE_SU);
}

/* Counting them by their rounded values saves sorting them. */
static void take_quantiles(const double *sinr, unsigned int tones, s8 *hdb, unsigned int n)
{
	unsigned int counts[HALF_DBS] = {}, passed = 0;
	int value = INT8_MIN;

	for (unsigned int t = 0; t < tones; t++)
		counts[lround(fmin(fmax(2 * to_db(sinr[t]), INT8_MIN), INT8_MAX)) - INT8_MIN]++;
	for (unsigned int i = 0; i < n; i++) {
		while (passed + counts[value - INT8_MIN] <= (2 * i + 1) * tones / (2 * n))
			passed += counts[value++ - INT8_MIN];
		hdb[i] = value;
	}
}

/* After the frames, if a peer's data was among them. */
void quality_report(const struct arrival *arrival)
{
	const struct reception *rx = &arrival->rx;
	unsigned int tones = rx->n_sinrs / rx->mode.nss, n = TUTTI_FW_SINR_VALUES / rx->mode.nss;
	struct radio *radio = arrival->radio;
	struct tutti_fw_event event = { .id = TUTTI_FW_EVENT_SINR, .radio = radio->index };

	if (!tones || !function_has_spare_events(radio->function))
		return;
	event.sinr = (struct tutti_fw_sinr) {
		.peer = arrival->data_from - radio->peers,
		.format = rx->mode.format,
		.width = rx->mode.width,
		.nss = rx->mode.nss,
		.layout = rx->mode.layout,
		.beamformed = rx->header.beamformed,
	};
	for (unsigned int s = 0; s < rx->mode.nss; s++)
		take_quantiles(rx->sinrs + s * tones, tones, event.sinr.sinr_hdb + s * n, n);
	function_event(radio->function, &event);
}
