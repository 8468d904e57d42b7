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
#include "sinr.h"
#include "uncover.h"

#define L_SIG_OCTETS	3
#define SIG_A_OCTETS	6
#define SIG_X_OCTETS	6

static bool survives(struct node *node, const struct mode *mode, double sinr_db, u32 octets)
{
	return rng_uniform(&node->rng) >= per_at(mode, sinr_db, octets);
}

static double preamble_noise(const struct reception *rx)
{
	return sinr_noise_during(rx->burst, rx->node, 0, ppdu_preamble_ns(rx->burst->ppdu));
}

static double effective_db(struct reception *rx, const struct ppdu_user *user, double noise)
{
	struct sinrs sinrs;

	if (user->mode.format == TUTTI_FW_FORMAT_LEGACY)
		sinr_of_legacy(rx, noise, &sinrs);
	else if (user->mode.format == TUTTI_FW_FORMAT_HE_TB)
		uplink_sinrs(rx, user, noise, &sinrs);
	else
		sinr_of_streams(rx, user, noise, &sinrs);
	return per_effective_db(&user->mode, sinrs.value, sinrs.n);
}

static void measure_signal(struct reception *rx, const struct spectra *g, double noise)
{
	double to_snr = noise / sinr_thermal_noise(rx->burst, rx->node), sum = 0;
	double chains[TUTTI_FW_MAX_ANTENNAS];
	struct sinrs sinrs;

	sinr_of_copies(rx, g, noise, ALL_CHANNELS, &sinrs, chains);
	for (unsigned int a = 0; a < g->rows; a++) {
		rx->chain_snr_db[a] = to_db(chains[a] * to_snr);
		sum += chains[a];
	}
	rx->snr_db = to_db(sum * to_snr / g->rows);
	rx->carrier_ppm = rx->burst->carrier_ppm;
}

static bool field_survives(const struct reception *rx, const struct spectra *g, double noise,
			   unsigned int channels, const struct mode *mode, u32 octets)
{
	struct sinrs sinrs;

	sinr_of_copies(rx, g, noise, channels, &sinrs, NULL);
	return survives(rx->node, mode, per_effective_db(mode, sinrs.value, sinrs.n), octets);
}

/* HE-SIG-B's content channels take turns across the width. */
static bool signal_fields_survive(const struct reception *rx, const struct spectra *g, double noise)
{
	const struct ppdu *ppdu = rx->burst->ppdu;
	bool legacy = ppdu_mode(ppdu)->format == TUTTI_FW_FORMAT_LEGACY;
	struct mode mode = {
		.nss = 1,
		.mcs = mode_is_dsss(ppdu_mode(ppdu)) ? TUTTI_FW_FIRST_DSSS : 0,
	};
	u32 octets = L_SIG_OCTETS + (legacy ? 0 : SIG_A_OCTETS);

	if (mode_has_sig_x(ppdu_mode(ppdu)))
		octets += SIG_X_OCTETS;
	if (!field_survives(rx, g, noise, ALL_CHANNELS, &mode, octets))
		return false;
	if (ppdu_mode(ppdu)->format != TUTTI_FW_FORMAT_HE_MU)
		return true;

	mode = (struct mode) { .format = TUTTI_FW_FORMAT_VHT, .nss = 1, .mcs = ppdu->he.sig_b_mcs };
	octets = ppdu->he.sig_b_n_sym * mode_data_bits(&mode) / 8;
	return field_survives(rx, g, noise, 0x55, &mode, octets) &&
	       (!rx->burst->band.width || field_survives(rx, g, noise, 0xaa, &mode, octets));
}

static bool same_training(const struct ppdu *ppdu, const struct mode *mode,
			  const struct he_shape *shape)
{
	return mode->gi == ppdu_mode(ppdu)->gi && shape->ltf_size == ppdu->he.ltf_size &&
	       shape->n_ltf == ppdu->he.n_ltf;
}

/* Whether a receiver that believes the header finds the training fields. */
static bool finds_training(const struct ppdu *ppdu, const struct header *header)
{
	const struct he_shape *shape = &header->he.shape;

	if (!mode_is_he(&header->mode))
		return mode_training_symbols(sig_trained(header)) ==
		       mode_training_symbols(ppdu_trained(ppdu)) &&
		       mode_preamble_us(&header->mode, header->mu, 1) ==
		       mode_preamble_us(ppdu_mode(ppdu), ppdu->n_users > 1, 1);
	if (header->mode.format != ppdu_mode(ppdu)->format)
		return false;
	return ppdu_is_tb(ppdu) ||
	       (same_training(ppdu, &header->mode, shape) && shape->one_beam == ppdu->he.one_beam);
}

static bool link_header(struct reception *rx)
{
	const struct burst *burst = rx->burst;
	struct spectra *g = sinr_legacy_channel(rx);
	double noise = preamble_noise(rx);
	bool survived;

	measure_signal(rx, g, noise);
	interferer_whiten(&rx->node->interferer, sinr_thermal_noise(burst, rx->node), noise, g);
	survived = signal_fields_survive(rx, g, noise);
	free(g);
	if (!survived || !sig_read(burst->ppdu, &rx->header) ||
	    !sig_read_group(&rx->header, rx->node->wide_groups))
		return false;

	/* L-SIG has no width. A receiver sees which channels hold a copy. */
	if (rx->header.mode.format == TUTTI_FW_FORMAT_LEGACY) {
		rx->header.mode.width = burst->band.width;
		return true;
	}
	return rx->header.mode.width <= rx->node->band.width &&
	       rx->header.mode.width == burst->band.width &&
	       finds_training(burst->ppdu, &rx->header);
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

static void draw_under_one_code(struct reception *rx, const struct ppdu_user *user, u32 length)
{
	const struct burst *burst = rx->burst;
	double training_noise = preamble_noise(rx), noise = sinr_thermal_noise(burst, rx->node);
	double sinr_db = effective_db(rx, user, noise);
	u64 start_ns = 0;

	rx->sinr_db = sinr_db;
	for (unsigned int i = 0; i < user->n_mpdus; i++) {
		const struct mpdu *mpdu = &user->mpdus[i];
		u64 end_ns = ppdu_octet_ns(burst->ppdu, user, mpdu->end);
		double now = noise;

		/* A collision on the training fields spoils the estimate for good. */
		if (burst->n_overlaps)
			now = max(sinr_noise_during(burst, rx->node, start_ns, end_ns),
				  training_noise);
		if (now != noise) {
			noise = now;
			sinr_db = effective_db(rx, user, noise);
		}
		rx->decoded[i] = !mpdu->omitted && mpdu->end <= length &&
				 survives(rx->node, &user->mode, sinr_db, mpdu->len + FCS_LEN);
		rx->n_failed += !mpdu->omitted && !rx->decoded[i];
		start_ns = end_ns;
	}
}

/* Of a user that the receiver follows for so many octets. */
static void draw_mpdus(struct reception *rx, struct ppdu_user *user, u32 length)
{
	rx->mode = user->mode;
	rx->user = user;
	rx->sent = user;
	if (user->mode.layout == TUTTI_FW_LAYOUT_APART)
		apart_draw_mpdus(rx, length);
	else
		draw_under_one_code(rx, user, length);
	if (rx->wants_sinrs)
		sinr_estimate(rx, preamble_noise(rx));
}

static bool same_payload(const struct ppdu *ppdu, const struct ppdu_user *user, unsigned int n_sym,
			 const struct he_shape *shape, bool ldpc_extra)
{
	return n_sym == ppdu->n_sym && shape->pre_fec_factor == ppdu->he.pre_fec_factor &&
	       (!user->mode.ldpc || ldpc_extra == ppdu->ldpc_extra);
}

/* Its own part of an HE MU PPDU, if it finds one. */
static bool find_in_sig_b(struct reception *rx, unsigned int sta_id, struct he_user *told)
{
	const struct he_shape *shape = &rx->header.he.shape;
	const struct ppdu *ppdu = rx->burst->ppdu;
	const struct he_user *found;
	struct he_sig_b sig_b;

	if (!he_read_sig_b(&rx->header, ppdu->he_sig_b, &sig_b) ||
	    shape->sig_b_mcs != ppdu->he.sig_b_mcs || shape->sig_b_n_sym != ppdu->he.sig_b_n_sym)
		return false;
	found = he_find_user(&sig_b, sta_id);
	if (!found)
		return false;
	*told = *found;
	rx->header.beamformed = told->beamformed;
	return true;
}

static bool he_data(struct reception *rx, unsigned int sta_id)
{
	const struct header *header = &rx->header;
	struct he_user told = { .mode = header->mode, .ru_streams = header->mode.nss };
	struct ppdu *ppdu = rx->burst->ppdu;
	struct ppdu_user *user;

	if (header->mode.format == TUTTI_FW_FORMAT_HE_MU && !find_in_sig_b(rx, sta_id, &told))
		return false;
	user = ppdu_user_in_ru(ppdu, told.mode.ru, told.first_stream);
	if (!user || !mode_equal(&told.mode, &user->mode) || told.mode.nss > rx->node->antennas ||
	    told.ru_streams != ppdu_ru_streams(ppdu, told.mode.ru) ||
	    !same_payload(ppdu, user, header->n_sym, &header->he.shape, header->ldpc_extra))
		return false;
	draw_mpdus(rx, user, he_room(ppdu, user));
	return true;
}

static bool tb_data(struct reception *rx, unsigned int u)
{
	const struct ppdu *expected = rx->expected;
	const struct ppdu_user *wanted;
	const struct burst *burst;
	struct ppdu_user *user;

	rx->user = NULL;
	rx->sent = NULL;
	rx->heard = false;
	rx->n_failed = 0;
	if (!expected || u >= expected->n_users ||
	    ppdu_mode(expected)->width != rx->header.mode.width)
		return false;
	wanted = &expected->users[u];
	burst = uplink_measure(rx, wanted);
	if (rx->heard)
		rx->sinr_db = effective_db(rx, wanted, sinr_thermal_noise(rx->burst, rx->node));
	if (!burst)
		return false;

	user = &burst->ppdu->users[0];
	if (!mode_equal(&wanted->mode, &user->mode) || wanted->first_stream != user->first_stream ||
	    !same_training(burst->ppdu, &wanted->mode, &expected->he) ||
	    !same_payload(burst->ppdu, user, expected->n_sym, &expected->he, expected->ldpc_extra))
		return false;
	draw_mpdus(rx, user, he_room(expected, wanted));
	return true;
}

static bool link_data(struct reception *rx, unsigned int position)
{
	struct ppdu *ppdu = rx->burst->ppdu;
	struct header_user told;
	struct ppdu_user *user;

	if (mode_is_he(&rx->header.mode))
		return ppdu_is_tb(ppdu) ? tb_data(rx, position) : he_data(rx, position);

	user = ppdu_user_on_stream(ppdu, sig_first_stream(&rx->header, position));
	if (!user || !rx->header.nsts[position] || rx->header.nsts[position] > rx->node->antennas ||
	    !sig_read_user(&rx->header, position, user->sig_b, user->service, &told) ||
	    !in_step(ppdu, user, &rx->header, &told))
		return false;
	draw_mpdus(rx, user, told.length);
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

	if (ppdu->n_users > 1 || ppdu_is_ndp(ppdu) || ppdu->slot ||
	    ppdu->streams > node->antennas || user->mode.format > TUTTI_FW_FORMAT_HE_SU)
		return false;
	if (user->mode.format == TUTTI_FW_FORMAT_LEGACY)
		gain *= 1 << min(burst->band.width, node->band.width);
	else if (burst->band.width > node->band.width)
		return false;
	return survives(node, &user->mode,
			to_db(gain / sinr_noise_during(burst, node, 0, burst->end - burst->start)),
			user->mpdus[0].len + FCS_LEN);
}

/* Likewise for the signal fields of an OFDM PPDU. */
bool link_overhear_header(const struct burst *burst, struct node *node, struct header *header)
{
	double gain = node->antennas << min(burst->band.width, node->band.width);
	double noise = sinr_noise_during(burst, node, 0, ppdu_preamble_ns(burst->ppdu));

	return survives(node, &(struct mode) { .nss = 1 }, to_db(gain / noise),
			L_SIG_OCTETS + SIG_A_OCTETS) &&
	       sig_read(burst->ppdu, header);
}

/* The noise of an estimate falls with the length of the training fields. */
static struct estimate link_sound(struct reception *rx, unsigned int streams)
{
	const struct burst *burst = rx->burst;
	const struct ppdu *ppdu = burst->ppdu;
	bool he = mode_is_he(ppdu_mode(ppdu));
	const struct tones *tones = estimate_tones(he, burst->band.width);
	unsigned int length = he ? ppdu->he.n_ltf * ppdu->he.ltf_size :
				   mode_training_symbols(streams);
	struct node *node = rx->node;
	double noise = sinr_noise_during(burst, node, 0, burst->end - burst->start);
	struct spectra *g = sinr_channel(burst, node, tones, ppdu->q);
	struct estimate estimate = {
		.h = spectra_new(g->rows, streams, g->n),
		.error = (double)streams / (length * SMOOTHING_GAIN),
		.he = he,
	};

	interferer_whiten(&node->interferer, sinr_thermal_noise(burst, node), noise, g);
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
	sinr_blur(estimate.h, estimate.error, &node->rng);
	return estimate;
}

static void link_finish(struct reception *rx)
{
	uplink_free(rx);
	uncover_free(rx->uncovering);
}

const struct reception_ops link_ops = {
	.header = link_header,
	.data = link_data,
	.sound = link_sound,
	.slot = link_slot,
	.circuit = link_circuit,
	.finish = link_finish,
};
