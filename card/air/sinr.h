/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_AIR_SINR_H
#define CARD_AIR_SINR_H

#include "reception.h"

/* A PPDU that is spread by symbol is judged by about as many as a codeword spans. */
#define SPREAD_SYMBOLS	4
#define ALL_CHANNELS	0xff
/* An estimate keeps only 0.8 us of the impulse response, out of 3.2. */
#define SMOOTHING_GAIN	4

struct sinrs {
	unsigned int n;
	double value[MAX_TONES * TUTTI_FW_MAX_STREAMS * SPREAD_SYMBOLS];
};

/* sinr.c. Noise is on a tone, over the burst's mean power. */
double sinr_noise_during(const struct burst *burst, const struct node *node, u64 from_ns,
			 u64 to_ns);
double sinr_thermal_noise(const struct burst *burst, const struct node *node);
double sinr_he_density(unsigned int width);
struct spectra *sinr_channel(const struct burst *burst, const struct node *node,
			     const struct tones *tones, const struct spectra *q);
struct spectra *sinr_legacy_channel(const struct reception *rx);
void sinr_of_copies(const struct reception *rx, const struct spectra *g, double noise,
		    unsigned int channels, struct sinrs *sinrs, double *chains);
void sinr_of_legacy(const struct reception *rx, double noise, struct sinrs *sinrs);
void sinr_of_streams(const struct reception *rx, const struct ppdu_user *user, double noise,
		     struct sinrs *sinrs);
void sinr_estimate(struct reception *rx, double noise);
void sinr_blur(struct spectra *h, double error, struct rng *rng);

/* apart.c */
void apart_draw_mpdus(struct reception *rx, u32 length);

/* link_slot.c */
bool link_slot(struct reception *rx);
void link_circuit(struct reception *rx, struct circuit_rx *circuit);

/* uplink.c */
const struct burst *uplink_measure(struct reception *rx, const struct ppdu_user *expected);
void uplink_sinrs(struct reception *rx, const struct ppdu_user *expected, double noise,
		  struct sinrs *sinrs);
void uplink_free(struct reception *rx);

#endif
