// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The link-level outcome of a PPDU at one receiver.
 *
 * The receiver sets itself up from the signal fields. Where that is not how the
 * PPDU was made, it decodes garbage. Otherwise each MPDU's fate is drawn from
 * the SINRs that the true channel gives the transmitter's precoder.
 */
#include "link.h"
#include "per.h"
#include "phy/precoder.h"
#include "vector.h"

#define L_SIG_OCTETS	3
#define SIG_A_OCTETS	6

/* Keeping only the guard interval's quarter of the impulse response. */
#define SMOOTHING_GAIN	4

struct sinrs {
	unsigned int n;
	double value[MAX_TONES * TUTTI_FW_MAX_STREAMS];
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
			noise += air_mean_snr(other->from, node, other->power_dbm, other->width);
	}
	return noise / air_mean_snr(burst->from, node, burst->power_dbm, burst->band.width);
}

static double thermal_noise(const struct burst *burst, const struct node *node)
{
	return 1 / air_mean_snr(burst->from, node, burst->power_dbm, burst->band.width);
}

/* The power of the legacy fields at one antenna, on each tone of each copy. */
static void legacy_power(const struct ppdu *ppdu, const struct tones *tones,
			 const struct response *response, unsigned int rx, double *power)
{
	struct spectrum sum;

	spectrum_clear(&sum, tones->n);
	for (unsigned int a = 0; a < ppdu->antennas; a++)
		spectrum_add_product(&sum, response_path(response, rx, a),
				     spectrum_of_delay(tones, ppdu->csd_antenna_ns[a]), tones->n);
	memset(power, 0, tones->n * sizeof(*power));
	spectrum_add_power(power, &sum, tones->n);
}

/* The legacy fields, with all antennas and all copies in the channel combined. */
static __vectorised void legacy_sinrs(const struct burst *burst, const struct node *node,
				      double noise, struct sinrs *sinrs, double *chains)
{
	const struct tones *tones = tones_legacy(burst->band.width);
	struct response response = air_response(burst, node, tones);
	double scale = 1 / (burst->ppdu->antennas * noise), gain[MAX_TONES];
	struct band band = node->band;
	int center_mhz = burst->band.center_mhz;
	size_t n = tones->n;

#pragma omp simd
	for (size_t t = 0; t < n; t++)
		gain[t] = band_covers(&band, center_mhz + tones->k[t] * 5 / 16) ? scale : 0;

	sinrs->n = LEGACY_TONES;
	memset(sinrs->value, 0, LEGACY_TONES * sizeof(sinrs->value[0]));
	for (unsigned int rx = 0; rx < node->antennas; rx++) {
		double power[MAX_TONES];

		legacy_power(burst->ppdu, tones, &response, rx, power);
		for (size_t copy = 0; copy < tones->n; copy += LEGACY_TONES) {
#pragma omp simd
			for (size_t t = 0; t < LEGACY_TONES; t++) {
				power[copy + t] *= gain[copy + t];
				sinrs->value[t] += power[copy + t];
			}
		}
		if (chains)
			chains[rx] = vector_sum(power, n) / LEGACY_TONES;
	}
}

/* The channel from the PPDU's streams to the node's antennas, on the data tones. */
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

static void stream_sinrs(const struct burst *burst, const struct node *node,
			 const struct ppdu_user *user, double noise, struct sinrs *sinrs)
{
	struct spectra *g = stream_channel(burst, node);

	sinrs->n = user->mode.nss * g->n;
	spectra_mmse_sinr(g, noise, user->first_stream, user->mode.nss, sinrs->value);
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

/* Measure the preamble, and read the signal fields that all receivers share. */
bool link_header(const struct burst *burst, struct node *node, struct reception *rx)
{
	const struct ppdu *ppdu = burst->ppdu;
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
	       mode_training_symbols(sig_first_stream(&rx->header, VHT_POSITIONS)) ==
	       mode_training_symbols(ppdu->streams);
}

static struct ppdu_user *user_on_stream(struct ppdu *ppdu, unsigned int stream)
{
	for (unsigned int u = 0; u < ppdu->n_users; u++)
		if (ppdu->users[u].first_stream == stream)
			return &ppdu->users[u];
	return NULL;
}

/* Whether a receiver that believes the signal fields can follow the data field. */
static bool in_step(const struct ppdu *ppdu, const struct ppdu_user *user,
		    const struct header *header, const struct header_user *told)
{
	if (!mode_equal(&told->mode, &user->mode) || header->n_sym != ppdu->n_sym ||
	    (user->mode.ldpc && header->ldpc_extra != ppdu->ldpc_extra))
		return false;
	if (user->mode.format == TUTTI_FW_FORMAT_VHT)
		return true;
	/* A lone MPDU's FCS is found by the length. */
	return header->aggregate == user->aggregate &&
	       (user->aggregate || told->length == user->length);
}

/**
 * link_data() - receive the data field, after link_header()
 * @burst: the PPDU
 * @node: the receiver
 * @position: its position in the header's group; 0 for a single-user PPDU
 * @rx: the result
 *
 * Return: whether it got as far as the MPDUs.
 */
bool link_data(const struct burst *burst, struct node *node, unsigned int position,
	       struct reception *rx)
{
	struct ppdu *ppdu = burst->ppdu;
	struct ppdu_user *user = user_on_stream(ppdu, sig_first_stream(&rx->header, position));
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

/* A station's noisy estimate of an NDP's channel, as eigenmodes. */
struct feedback *link_sound(const struct burst *burst, struct node *node,
			    const struct feedback_format *format)
{
	const struct tones *all = tones_data(format->width, 0), *tones = feedback_tones(format);
	struct spectra *g = stream_channel(burst, node);
	double noise = noise_during(burst, node, 0, burst->end - burst->start);
	double error = sqrt(noise / (mode_training_symbols(format->nr) * SMOOTHING_GAIN));
	struct feedback *feedback = feedback_new(format);

	/* It takes out the shifts that the standard prescribes. */
	for (unsigned int s = 0; s < g->cols; s++)
		for (unsigned int rx = 0; rx < g->rows; rx++)
			spectrum_multiply(spectra_at(g, rx, s),
					  spectrum_of_delay(all, -standard_stream_shifts_ns[s]),
					  g->n);

	for (unsigned int t = 0; t < tones->n; t++) {
		struct matrix h = { .rows = g->rows, .cols = format->nr }, v;
		unsigned int tone = tones_nearest(all, tones->k[t]);
		double gains[MATRIX_MAX];

		for (unsigned int s = 0; s < h.cols; s++) {
			for (unsigned int rx = 0; rx < h.rows; rx++) {
				h.col[s][rx] = error * rng_gaussian(&node->rng);
				if (s < g->cols)
					h.col[s][rx] += spectrum_get(spectra_at(g, rx, s), tone);
			}
		}

		matrix_eigenmodes(&h, format->nc, &v, gains);
		for (unsigned int c = 0; c < format->nc; c++) {
			memcpy(feedback->v + feedback_column(feedback, t, c), v.col[c],
			       format->nr * sizeof(v.col[c][0]));
			feedback->snr_db[t][c] = to_db(gains[c] * format->nr / format->nc / noise);
		}
	}
	free(g);
	return feedback;
}
