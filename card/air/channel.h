/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_AIR_CHANNEL_H
#define CARD_AIR_CHANNEL_H

#include "models.h"
#include "phy/matrix.h"
#include "phy/spectra.h"

/**
 * struct site - a radio's place in the air
 * @antennas: half a wavelength apart, in a line
 * @snr_db: on its link to the AP; INFINITY at the AP itself
 * @speed_kmh: sets how fast its channels change
 * @bearing_deg: from the AP; NAN leaves the antennas uncorrelated
 */
struct site {
	unsigned int antennas;
	double snr_db;
	double speed_kmh;
	double bearing_deg;
};

/* A channel on some tones at some instant, seen from one of its ends. */
struct response {
	const struct spectra *h;
	bool reversed;
};

static inline const struct spectrum *response_path(const struct response *response,
						   unsigned int rx, unsigned int tx)
{
	return spectra_at(response->h, response->reversed ? tx : rx, response->reversed ? rx : tx);
}

static inline double complex response_at(const struct response *response, unsigned int tone,
					 unsigned int rx, unsigned int tx)
{
	return spectrum_get(response_path(response, rx, tx), tone);
}

/* A channel's paths at some instant, by delay, receiving antenna and sending antenna. */
struct taps {
	unsigned int n;
	const u16 *delay_ns;

	double complex gain[MODEL_MAX_TAPS][MATRIX_MAX][MATRIX_MAX];
};

struct channel *channel_new(const struct channel_model *model, const struct site *near,
			    const struct site *far, unsigned int first_cable, struct rng *rng);
void channel_free(struct channel *channel);
void channel_taps(const struct channel *channel, bool towards_far, u64 time_ns,
		  unsigned int center_mhz, struct taps *taps);
struct response channel_response(struct channel *channel, bool towards_far, u64 time_ns,
				 unsigned int center_mhz, const struct tones *tones);

#endif
