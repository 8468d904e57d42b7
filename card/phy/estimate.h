/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_PHY_ESTIMATE_H
#define CARD_PHY_ESTIMATE_H

#include "feedback.h"
#include "spectra.h"

/**
 * struct estimate - all that a station knows of its channel after an NDP
 * @h: from the sounded antennas to its own, on estimate_tones(). An element's power
 *	is the SNR if that one antenna had the AP's whole power.
 * @error: the power of the noise in an element
 * @he: the NDP was HE
 */
struct estimate {
	struct spectra *h;
	double error;
	bool he;
};

static inline const struct tones *estimate_tones(bool he, unsigned int width)
{
	return he ? tones_he_reported(width, 0) : tones_data(width, 0);
}

struct feedback *estimate_modes(const struct estimate *estimate,
				const struct feedback_format *format);
void estimate_uplink(const struct estimate *estimate, unsigned int width, double *snr);

#endif
