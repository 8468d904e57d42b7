// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The SINRs that the true channel gives a transmitter's precoder at a receiver.
 */
#include "phy/weights.h"
#include "sinr.h"
#include "vector.h"

/* Colliding PPDUs count as noise. */
double sinr_noise_during(const struct burst *burst, const struct node *node, u64 from_ns,
			 u64 to_ns)
{
	double noise = 1;

	for (unsigned int i = 0; i < burst->n_overlaps; i++) {
		const struct overlap *other = &burst->overlaps[i];

		if (other->start < burst->start + to_ns && other->end > burst->start + from_ns)
			noise += air_mean_snr(other->from, node, other->power_dbm,
					      other->band.width);
	}
	return noise / air_mean_snr(burst->from, node, burst->power_dbm, burst->band.width);
}

double sinr_thermal_noise(const struct burst *burst, const struct node *node)
{
	return 1 / air_mean_snr(burst->from, node, burst->power_dbm, burst->band.width);
}

/* HE's tones fill more of a channel than VHT's, for which an SNR is given. */
double sinr_he_density(unsigned int width)
{
	return 4.0 * (tones_data(width, 0)->n + tones_pilots(false, width)->n) /
	       ru_tones(ru_whole(width));
}

/* From the streams of a mapping on some tones to the node's antennas. The caller frees it. */
struct spectra *sinr_channel(const struct burst *burst, const struct node *node,
			     const struct tones *tones, const struct spectra *q)
{
	struct response response = air_response(burst, node, tones);
	struct spectra *g = spectra_new(node->antennas, q->cols, tones->n);

	for (unsigned int rx = 0; rx < g->rows; rx++)
		for (unsigned int s = 0; s < g->cols; s++)
			for (unsigned int a = 0; a < q->rows; a++)
				spectrum_add_product(spectra_at(g, rx, s),
						     response_path(&response, rx, a),
						     spectra_at(q, a, s), g->n);
	if (tones->he)
		spectra_scale(g, sqrt(sinr_he_density(burst->band.width)));
	return g;
}

/* Companions send the same legacy fields, which add up. */
static void add_companions(const struct reception *rx, const struct tones *tones, struct spectra *g)
{
	double own = rx->burst->ppdu->antennas * sinr_thermal_noise(rx->burst, rx->node);
	const struct burst *bursts[AIR_MAX_NODES];
	unsigned int n = air_companions(rx->burst, bursts);

	for (unsigned int i = 0; i < n; i++) {
		struct spectra *part = sinr_channel(bursts[i], rx->node, tones,
						    bursts[i]->ppdu->q_legacy);

		for (unsigned int a = 0; a < g->rows; a++)
			spectrum_add_scaled(spectra_at(g, a, 0), spectra_at(part, a, 0),
					    sqrt(own / sinr_thermal_noise(bursts[i], rx->node)),
					    g->n);
		free(part);
	}
}

/* On each tone of each copy of the legacy fields, with unit power for each antenna of the burst. */
struct spectra *sinr_legacy_channel(const struct reception *rx)
{
	const struct tones *tones = tones_legacy(rx->burst->band.width);
	struct spectra *g = spectra_new(rx->node->antennas, 1, tones->n);
	const struct ppdu *ppdu = rx->burst->ppdu;
	struct response response;

	if (ppdu->q_legacy) {
		add_companions(rx, tones, g);
		return g;
	}
	response = air_response(rx->burst, rx->node, tones);
	for (unsigned int row = 0; row < g->rows; row++)
		for (unsigned int a = 0; a < ppdu->antennas; a++)
			spectrum_add_product(spectra_at(g, row, 0),
					     response_path(&response, row, a),
					     spectrum_of_delay(tones, ppdu->csd_antenna_ns[a]),
					     g->n);
	return g;
}

/* Add one antenna's SNRs, with its copies combined. Returns their mean. */
static __vectorised double add_copies(const struct spectrum *g, const double *gain, size_t n,
				      double *sinr)
{
	double power[MAX_TONES];

	memset(power, 0, n * sizeof(*power));
	spectrum_add_power(power, g, n);
	for (size_t copy = 0; copy < n; copy += LEGACY_TONES) {
#pragma omp simd
		for (size_t t = 0; t < LEGACY_TONES; t++) {
			power[copy + t] *= gain[copy + t];
			sinr[t] += power[copy + t];
		}
	}
	return vector_sum(power, n) / LEGACY_TONES;
}

/**
 * sinr_of_copies() - combine all antennas, and the copies of a legacy field that the radio hears
 * @rx: the reception
 * @g: from sinr_legacy_channel()
 * @noise: at each antenna
 * @channels: a bit for each 20 MHz of the PPDU that holds a copy
 * @sinrs: the result
 * @chains: gets each antenna's mean, unless it is NULL
 */
__vectorised void sinr_of_copies(const struct reception *rx, const struct spectra *g, double noise,
				 unsigned int channels, struct sinrs *sinrs, double *chains)
{
	double scale = 1 / (rx->burst->ppdu->antennas * noise), gain[MAX_TONES];
	const struct tones *tones = tones_legacy(rx->burst->band.width);
	int center_mhz = rx->burst->band.center_mhz;
	struct band band = rx->node->band;
	size_t n = tones->n;

#pragma omp simd
	for (size_t t = 0; t < n; t++)
		gain[t] = band_covers(&band, center_mhz + tones->k[t] * 5 / 16) ? scale : 0;
	for (size_t t = 0; t < n; t += LEGACY_TONES, channels >>= 1)
		if (!(channels & 1))
			memset(gain + t, 0, LEGACY_TONES * sizeof(*gain));

	sinrs->n = LEGACY_TONES;
	memset(sinrs->value, 0, LEGACY_TONES * sizeof(sinrs->value[0]));
	for (unsigned int a = 0; a < g->rows; a++) {
		double mean = add_copies(spectra_at(g, a, 0), gain, g->n, sinrs->value);

		if (chains)
			chains[a] = mean;
	}
}

void sinr_of_legacy(const struct reception *rx, double noise, struct sinrs *sinrs)
{
	struct spectra *g = sinr_legacy_channel(rx);

	interferer_whiten(&rx->node->interferer, sinr_thermal_noise(rx->burst, rx->node), noise, g);
	sinr_of_copies(rx, g, noise, ALL_CHANNELS, sinrs, NULL);
	free(g);
}

/* For any receiver and any spreading, tone by tone. */
static void any_sinrs(const struct burst *burst, const struct node *node,
		      const struct ppdu_user *user, const struct spectra *g, double noise,
		      struct sinrs *sinrs)
{
	const struct spreading *spreading = &burst->ppdu->spreading;
	const struct tones *tones = tones_data(burst->band.width, 0);
	struct wanted wanted = {
		.receiver = node->receiver, .first = user->first_stream, .count = user->mode.nss,
		.bits = mode_constellation_bits(&user->mode),
	};
	unsigned int symbols = spreading->trained ? SPREAD_SYMBOLS : 1;
	struct matrix covariance, h;
	struct weights weights;

	interferer_covariance(&node->interferer, sinr_thermal_noise(burst, node), noise, g->rows,
			      &covariance);
	wanted.apart = user->mode.layout == TUTTI_FW_LAYOUT_APART;
	sinrs->n = wanted.count * symbols * g->n;
	for (unsigned int i = 0; i < symbols * g->n; i++) {
		if (user->mode.layout == TUTTI_FW_LAYOUT_UNEQUAL)
			wanted.loading = user->mode.loading[mode_subband_of(g->n, i)];
		spectra_tone(g, i % g->n, &h);
		if (spreading->trained)
			spreading_apply(spreading, &h, wanted.count, tones->k[i % g->n],
					1 + i / g->n);
		weights_design(&weights, &wanted, &h, &covariance);
		for (unsigned int n = 0; n < wanted.count; n++)
			sinrs->value[weights.stream[n] * symbols * g->n + i] = weights.sinr[n];
	}
}

/* With all the streams of a user's resource unit. */
static struct spectra *stream_channel(const struct reception *rx, const struct mode *mode)
{
	struct ppdu *ppdu = rx->burst->ppdu;

	if (!mode_is_he(mode))
		return sinr_channel(rx->burst, rx->node, tones_data(mode->width, 0), ppdu->q);
	return sinr_channel(rx->burst, rx->node, &ru_plan(mode->width, mode->ru)->judged,
			    ppdu_user_in_ru(ppdu, mode->ru, 0)->q);
}

/* By stream and tone. It frees g. */
static void equalise(const struct reception *rx, const struct ppdu_user *user, struct spectra *g,
		     double noise, struct sinrs *sinrs)
{
	const struct burst *burst = rx->burst;
	const struct node *node = rx->node;

	if (node->receiver != TUTTI_FW_RECEIVER_MMSE || burst->ppdu->spreading.trained ||
	    user->mode.layout == TUTTI_FW_LAYOUT_APART) {
		any_sinrs(burst, node, user, g, noise, sinrs);
	} else {
		sinrs->n = user->mode.nss * g->n;
		interferer_whiten(&node->interferer, sinr_thermal_noise(burst, node), noise, g);
		spectra_mmse_sinr(g, noise, user->first_stream, user->mode.nss, sinrs->value);
	}
	free(g);
}

void sinr_of_streams(const struct reception *rx, const struct ppdu_user *user, double noise,
		     struct sinrs *sinrs)
{
	equalise(rx, user, stream_channel(rx, &user->mode), noise, sinrs);
}

/* Add noise of this power to each element. */
void sinr_blur(struct spectra *h, double error, struct rng *rng)
{
	size_t n = h->n * h->rows * h->cols, i = 0;
	double *re = zalloc(2 * n * sizeof(*re)), *im = re + n;

	vector_gaussians(rng, error, re, im, n);
	for (unsigned int t = 0; t < h->n; t++) {
		for (unsigned int s = 0; s < h->cols; s++) {
			for (unsigned int rx = 0; rx < h->rows; rx++, i++) {
				spectra_at(h, rx, s)->re[t] += re[i];
				spectra_at(h, rx, s)->im[t] += im[i];
			}
		}
	}
	free(re);
}

/*
 * What the radio takes @rx->user's SINRs to be. It has the channel from the training fields,
 * and the noise from the difference of L-LTF's two symbols on each tone and antenna.
 */
void sinr_estimate(struct reception *rx, double noise)
{
	const struct ppdu *ppdu = rx->burst->ppdu;
	unsigned int length = mode_is_he(&rx->mode) ? ppdu->he.n_ltf * ppdu->he.ltf_size :
						      mode_training_symbols(ppdu_trained(ppdu));
	unsigned int readings = rx->node->antennas * LEGACY_TONES << rx->mode.width;
	struct spectra *g = stream_channel(rx, &rx->mode);
	static struct sinrs sinrs;
	double re, im;

	sinr_blur(g, noise / (length * SMOOTHING_GAIN), &rx->node->rng);
	vector_gaussians(&rx->node->rng, 2.0 / readings, &re, &im, 1);
	/* Too high a reading of the noise is the same as too weak a channel. */
	spectra_scale(g, exp(-re / 2));
	equalise(rx, rx->user, g, noise, &sinrs);
	rx->sinrs = sinrs.value;
	rx->n_sinrs = sinrs.n;
}
