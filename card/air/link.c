// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The link-level outcome of a PPDU at one receiver.
 *
 * The receiver sets itself up from the signal fields. Where that is not how the
 * PPDU was made, it decodes garbage. Otherwise each MPDU's fate is drawn from
 * the SINRs that the true channel gives the transmitter's precoder.
 */
#include "per.h"
#include "phy/precoder.h"
#include "phy/weights.h"
#include "reception.h"
#include "vector.h"

#define L_SIG_OCTETS	3
#define SIG_A_OCTETS	6

/* Keeping only the guard interval's quarter of the impulse response. */
#define SMOOTHING_GAIN	4

/* A PPDU that is spread by symbol is judged by about as many as a codeword spans. */
#define SPREAD_SYMBOLS	4

struct sinrs {
	unsigned int n;
	double value[MAX_TONES * TUTTI_FW_MAX_STREAMS * SPREAD_SYMBOLS];
};

static bool survives(struct node *node, const struct mode *mode, double sinr_db, u32 octets)
{
	return rng_uniform(&node->rng) >= per_at(mode, sinr_db, octets);
}

/* Noise on a tone over the burst's mean power. Colliding PPDUs count as noise. */
static double noise_during(const struct burst *burst, const struct node *node, u64 from_ns,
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

static double thermal_noise(const struct burst *burst, const struct node *node)
{
	return 1 / air_mean_snr(burst->from, node, burst->power_dbm, burst->band.width);
}

/* The channel of the legacy fields, on each tone of each copy. */
static struct spectra *legacy_channel(const struct burst *burst, const struct node *node,
				      const struct tones *tones)
{
	struct response response = air_response(burst, node, tones);
	struct spectra *g = spectra_new(node->antennas, 1, tones->n);

	for (unsigned int rx = 0; rx < g->rows; rx++)
		for (unsigned int a = 0; a < burst->ppdu->antennas; a++)
			spectrum_add_product(spectra_at(g, rx, 0), response_path(&response, rx, a),
					     spectrum_of_delay(tones,
							       burst->ppdu->csd_antenna_ns[a]),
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

/* The legacy fields, with all antennas and all copies in the channel combined. */
static __vectorised void legacy_sinrs(const struct burst *burst, const struct node *node,
				      double noise, struct sinrs *sinrs, double *chains)
{
	const struct tones *tones = tones_legacy(burst->band.width);
	struct spectra *g = legacy_channel(burst, node, tones);
	double scale = 1 / (burst->ppdu->antennas * noise), gain[MAX_TONES];
	struct band band = node->band;
	int center_mhz = burst->band.center_mhz;
	size_t n = tones->n;

#pragma omp simd
	for (size_t t = 0; t < n; t++)
		gain[t] = band_covers(&band, center_mhz + tones->k[t] * 5 / 16) ? scale : 0;

	memset(sinrs->value, 0, LEGACY_TONES * sizeof(sinrs->value[0]));
	for (unsigned int rx = 0; rx < g->rows && chains; rx++)
		chains[rx] = add_copies(spectra_at(g, rx, 0), gain, n, sinrs->value);

	sinrs->n = LEGACY_TONES;
	memset(sinrs->value, 0, LEGACY_TONES * sizeof(sinrs->value[0]));
	interferer_whiten(&node->interferer, thermal_noise(burst, node), noise, g);
	for (unsigned int rx = 0; rx < g->rows; rx++)
		add_copies(spectra_at(g, rx, 0), gain, n, sinrs->value);
	free(g);
}

/* The channel from the PPDU's trained streams to the node's antennas, on the data tones. */
static struct spectra *stream_channel(const struct burst *burst, const struct node *node)
{
	const struct tones *tones = tones_data(burst->band.width, 0);
	struct response response = air_response(burst, node, tones);
	const struct spectra *q = burst->ppdu->q;
	struct spectra *g = spectra_new(node->antennas, q->cols, tones->n);

	for (unsigned int rx = 0; rx < g->rows; rx++)
		for (unsigned int s = 0; s < g->cols; s++)
			for (unsigned int a = 0; a < q->rows; a++)
				spectrum_add_product(spectra_at(g, rx, s),
						     response_path(&response, rx, a),
						     spectra_at(q, a, s), g->n);
	return g;
}

/* For any receiver and any spreading, tone by tone. */
static void any_sinrs(const struct burst *burst, const struct node *node,
		      const struct ppdu_user *user, const struct spectra *g, double noise,
		      struct sinrs *sinrs)
{
	const struct spreading *spreading = &burst->ppdu->spreading;
	const struct tones *tones = tones_data(burst->band.width, 0);
	struct wanted wanted = {
		node->receiver, user->first_stream, user->mode.nss,
		mode_constellation_bits(&user->mode),
	};
	unsigned int symbols = spreading->trained ? SPREAD_SYMBOLS : 1;
	struct matrix covariance, h;
	struct weights weights;

	interferer_covariance(&node->interferer, thermal_noise(burst, node), noise, g->rows,
			      &covariance);
	sinrs->n = 0;
	for (unsigned int i = 0; i < symbols * g->n; i++) {
		spectra_tone(g, i % g->n, &h);
		if (spreading->trained)
			spreading_apply(spreading, &h, wanted.count, tones->k[i % g->n],
					1 + i / g->n);
		weights_design(&weights, &wanted, &h, &covariance);
		for (unsigned int s = 0; s < wanted.count; s++)
			sinrs->value[sinrs->n++] = weights.sinr[s];
	}
}

static void stream_sinrs(const struct burst *burst, const struct node *node,
			 const struct ppdu_user *user, double noise, struct sinrs *sinrs)
{
	struct spectra *g = stream_channel(burst, node);

	if (node->receiver != TUTTI_FW_RECEIVER_MMSE || burst->ppdu->spreading.trained) {
		any_sinrs(burst, node, user, g, noise, sinrs);
	} else {
		sinrs->n = user->mode.nss * g->n;
		interferer_whiten(&node->interferer, thermal_noise(burst, node), noise, g);
		spectra_mmse_sinr(g, noise, user->first_stream, user->mode.nss, sinrs->value);
	}
	free(g);
}

static double effective_db(const struct burst *burst, const struct node *node,
			   const struct ppdu_user *user, double noise)
{
	struct sinrs sinrs;

	if (user->mode.format == TUTTI_FW_FORMAT_LEGACY)
		legacy_sinrs(burst, node, noise, &sinrs, NULL);
	else
		stream_sinrs(burst, node, user, noise, &sinrs);
	return per_effective_db(&user->mode, sinrs.value, sinrs.n);
}

static bool link_header(struct reception *rx)
{
	const struct burst *burst = rx->burst;
	const struct ppdu *ppdu = burst->ppdu;
	struct node *node = rx->node;
	bool legacy = ppdu_mode(ppdu)->format == TUTTI_FW_FORMAT_LEGACY;
	struct mode signal_field_mode = {
		.nss = 1,
		.mcs = mode_is_dsss(ppdu_mode(ppdu)) ? TUTTI_FW_FIRST_DSSS : 0,
	};
	double noise = noise_during(burst, node, 0, US(ppdu_preamble_us(ppdu)));
	double to_snr = noise / thermal_noise(burst, node), sum = 0;
	double chains[TUTTI_FW_MAX_ANTENNAS] = {};
	struct sinrs sinrs;

	legacy_sinrs(burst, node, noise, &sinrs, chains);
	for (unsigned int a = 0; a < node->antennas; a++) {
		rx->chain_snr_db[a] = to_db(chains[a] * to_snr);
		sum += chains[a];
	}
	rx->snr_db = to_db(sum * to_snr / node->antennas);

	if (!survives(node, &signal_field_mode,
		      per_effective_db(&signal_field_mode, sinrs.value, sinrs.n),
		      L_SIG_OCTETS + (legacy ? 0 : SIG_A_OCTETS)) ||
	    !sig_read(ppdu, &rx->header))
		return false;

	/* L-SIG has no width. A receiver sees which channels hold a copy. */
	if (legacy) {
		rx->header.mode.width = burst->band.width;
		return true;
	}
	return rx->header.mode.width <= node->band.width &&
	       rx->header.mode.width == burst->band.width &&
	       mode_training_symbols(sig_trained(&rx->header)) ==
	       mode_training_symbols(ppdu_trained(ppdu));
}

static bool same_spreading(const struct spreading *told, const struct spreading *made)
{
	return told->trained == made->trained &&
	       (!made->trained ||
		(told->generator == made->generator && told->order == made->order));
}

/* Whether a receiver that believes the signal fields can follow the data field. */
static bool in_step(const struct ppdu *ppdu, const struct ppdu_user *user,
		    const struct header *header, const struct header_user *told)
{
	if (!mode_equal(&told->mode, &user->mode) || header->n_sym != ppdu->n_sym ||
	    (user->mode.ldpc && header->ldpc_extra != ppdu->ldpc_extra) ||
	    !same_spreading(&header->spreading, &ppdu->spreading))
		return false;
	if (user->mode.format == TUTTI_FW_FORMAT_VHT)
		return true;
	/* A lone MPDU's FCS is found by the length. */
	return header->aggregate == user->aggregate &&
	       (user->aggregate || told->length == user->length);
}

static bool link_data(struct reception *rx, unsigned int position)
{
	const struct burst *burst = rx->burst;
	struct ppdu *ppdu = burst->ppdu;
	struct node *node = rx->node;
	struct ppdu_user *user = ppdu_user_on_stream(ppdu, sig_first_stream(&rx->header, position));
	double training_noise = noise_during(burst, node, 0, US(ppdu_preamble_us(ppdu)));
	double noise = thermal_noise(burst, node), sinr_db;
	struct header_user told;
	u64 start_ns;

	if (!user || !rx->header.nsts[position] || rx->header.nsts[position] > node->antennas ||
	    !sig_read_user(&rx->header, position, user->sig_b, user->service, &told) ||
	    !in_step(ppdu, user, &rx->header, &told))
		return false;

	rx->mode = told.mode;
	rx->user = user;
	rx->sent = user;
	rx->sinr_db = effective_db(burst, node, user, noise);

	sinr_db = rx->sinr_db;
	start_ns = 0;
	for (unsigned int i = 0; i < user->n_mpdus; i++) {
		const struct mpdu *mpdu = &user->mpdus[i];
		u64 end_ns = ppdu_octet_ns(ppdu, user, mpdu->end);
		double now = noise;

		/* A collision on the training fields spoils the estimate for good. */
		if (burst->n_overlaps)
			now = max(noise_during(burst, node, start_ns, end_ns), training_noise);
		if (now != noise) {
			noise = now;
			sinr_db = effective_db(burst, node, user, noise);
		}
		rx->decoded[i] = !mpdu->omitted && mpdu->end <= told.length &&
				 survives(node, &user->mode, sinr_db, mpdu->len + FCS_LEN);
		start_ns = end_ns;
	}
	return true;
}

/*
 * Whether a bystander decodes the first MPDU, which only sets its NAV. That is
 * not worth a channel between every two stations: the mean SNR decides.
 */
bool link_overhear(const struct burst *burst, struct node *node)
{
	const struct ppdu *ppdu = burst->ppdu;
	const struct ppdu_user *user = &ppdu->users[0];
	double gain = (double)node->antennas / ppdu->streams;

	if (ppdu->n_users > 1 || ppdu_is_ndp(ppdu) || ppdu->streams > node->antennas)
		return false;
	if (user->mode.format == TUTTI_FW_FORMAT_LEGACY)
		gain *= 1 << min(burst->band.width, node->band.width);
	else if (burst->band.width > node->band.width)
		return false;
	return survives(node, &user->mode,
			to_db(gain / noise_during(burst, node, 0, burst->end - burst->start)),
			user->mpdus[0].len + FCS_LEN);
}

static void add_noise(struct estimate *estimate, struct rng *rng)
{
	struct spectra *h = estimate->h;
	size_t n = h->n * h->rows * h->cols, i = 0;
	double *re = zalloc(2 * n * sizeof(*re)), *im = re + n;

	vector_gaussians(rng, estimate->error, re, im, n);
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

static struct estimate link_sound(struct reception *rx, unsigned int streams)
{
	const struct burst *burst = rx->burst;
	const struct tones *tones = tones_data(burst->band.width, 0);
	struct node *node = rx->node;
	double noise = noise_during(burst, node, 0, burst->end - burst->start);
	struct spectra *g = stream_channel(burst, node);
	struct estimate estimate = {
		.h = spectra_new(g->rows, streams, g->n),
		.error = (double)streams / (mode_training_symbols(streams) * SMOOTHING_GAIN),
	};

	interferer_whiten(&node->interferer, thermal_noise(burst, node), noise, g);
	for (unsigned int s = 0; s < min(streams, g->cols); s++) {
		/* It takes out the shifts that the standard prescribes. */
		const struct spectrum *unshift =
			spectrum_of_delay(tones, -standard_stream_shifts_ns[s]);

		for (unsigned int a = 0; a < g->rows; a++) {
			spectrum_multiply(spectra_at(g, a, s), unshift, g->n);
			spectrum_add_scaled(spectra_at(estimate.h, a, s), spectra_at(g, a, s),
					    sqrt(streams / noise), g->n);
		}
	}
	free(g);
	add_noise(&estimate, &node->rng);
	return estimate;
}

const struct reception_ops link_ops = { link_header, link_data, link_sound, NULL };
