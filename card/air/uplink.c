// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A trigger-based PPDU at the link level, one resource unit at a time. The training fields
 * show the AP one channel for each stream index: the sum of those of all stations that use
 * that index on those tones. It designs its receiver for that, and meets the true channels.
 */
#include "phy/precoder.h"
#include "phy/weights.h"
#include "sinr.h"
#include "vector.h"

/* On a tone at an antenna. Below this, a stream's training is not told from noise. */
#define HEARD_SNR_DB	(-5)

struct sender {
	const struct burst *burst;
	struct spectra *g;
};

/**
 * struct uplink - the resource unit that a receiver was last asked about
 * @ru: which
 * @bits: of its largest constellation
 * @trained: the channel as the training fields show it
 * @exact: that is the whole truth
 * @owners: by stream: the strongest of the senders on it, or NULL
 * @noise: for which @sinr holds, or 0
 * @sinr: by stream and tone
 * @n_senders: entries of @senders
 * @senders: the stations with power in it
 */
struct uplink {
	unsigned int ru;
	unsigned int bits;
	struct spectra *trained;
	bool exact;
	const struct sender *owners[TUTTI_FW_MAX_STREAMS];
	double noise;
	double sinr[TUTTI_FW_MAX_STREAMS * MAX_TONES];
	unsigned int n_senders;
	struct sender senders[AIR_MAX_NODES];
};

void uplink_free(struct reception *rx)
{
	struct uplink *uplink = rx->uplink;

	if (!uplink)
		return;
	while (uplink->n_senders)
		free(uplink->senders[--uplink->n_senders].g);
	free(uplink->trained);
	free(uplink);
	rx->uplink = NULL;
}

static unsigned int first_stream(const struct sender *sender)
{
	return sender->burst->ppdu->users[0].first_stream;
}

static double mean_power(const struct spectrum *x, unsigned int n)
{
	double power[MAX_TONES];

	memset(power, 0, n * sizeof(*power));
	spectrum_add_power(power, x, n);
	return vector_sum(power, n) / n;
}

static double stream_power(const struct sender *sender, unsigned int stream)
{
	const struct spectra *g = sender->g;
	double sum = 0;

	for (unsigned int a = 0; a < g->rows; a++)
		sum += mean_power(spectra_at(g, a, stream - first_stream(sender)), g->n);
	return sum;
}

/* Amplitudes are against the mean power of the burst that the receiver is locked on to. */
static struct spectra *sender_channel(const struct reception *rx, const struct burst *burst,
				      unsigned int ru)
{
	const struct ppdu_user *user = &burst->ppdu->users[0];
	const struct tones *tones = &ru_plan(burst->band.width, ru)->judged;
	struct spectra *stray = user->mode.ru == ru ? NULL : precoder_tb_on(burst->ppdu, tones);
	struct spectra *g = sinr_channel(burst, rx->node, tones, stray ?: user->q);

	spectra_scale(g, sqrt(sinr_thermal_noise(rx->burst, rx->node) /
			      sinr_thermal_noise(burst, rx->node)));
	free(stray);
	return g;
}

static void train(struct uplink *uplink, const struct sender *sender)
{
	const struct spectra *g = sender->g;

	for (unsigned int own = 0, s = first_stream(sender); own < g->cols; own++, s++) {
		if (s >= uplink->trained->cols || uplink->owners[s])
			uplink->exact = false;
		if (s >= uplink->trained->cols)
			break;
		for (unsigned int a = 0; a < g->rows; a++)
			spectrum_add_scaled(spectra_at(uplink->trained, a, s),
					    spectra_at(g, a, own), 1, g->n);
		if (!uplink->owners[s] ||
		    stream_power(sender, s) > stream_power(uplink->owners[s], s))
			uplink->owners[s] = sender;
	}
}

static struct uplink *uplink_new(const struct reception *rx, unsigned int ru)
{
	struct uplink *uplink = zalloc(sizeof(*uplink));
	unsigned int streams = 0;

	for (unsigned int u = 0; u < rx->expected->n_users; u++) {
		const struct ppdu_user *user = &rx->expected->users[u];

		if (user->mode.ru != ru)
			continue;
		streams = max_t(u32, streams, user->first_stream + user->mode.nss);
		uplink->bits = max(uplink->bits, mode_constellation_bits(&user->mode));
	}
	uplink->ru = ru;
	uplink->exact = true;
	uplink->trained = spectra_new(rx->node->antennas, streams,
				      ru_plan(rx->burst->band.width, ru)->judged.n);
	return uplink;
}

static struct uplink *uplink_of(struct reception *rx, unsigned int ru)
{
	const struct burst *bursts[AIR_MAX_NODES];
	unsigned int n;

	if (rx->uplink && rx->uplink->ru == ru)
		return rx->uplink;
	uplink_free(rx);
	rx->uplink = uplink_new(rx, ru);

	n = air_companions(rx->burst, bursts);
	for (unsigned int i = 0; i < n; i++) {
		struct sender *sender = &rx->uplink->senders[rx->uplink->n_senders];

		if (!ru_overlap(rx->burst->band.width, ppdu_mode(bursts[i]->ppdu)->ru, ru))
			continue;
		*sender = (struct sender) { bursts[i], sender_channel(rx, bursts[i], ru) };
		rx->uplink->n_senders++;
		train(rx->uplink, sender);
	}
	return rx->uplink;
}

/**
 * uplink_measure() - find a user in the training fields, and set its signal strength
 * @rx: of a PPDU as wide as the expected one
 * @expected: the user
 *
 * Return: the strongest burst on its first stream; NULL if there is none, or if it is not heard.
 */
const struct burst *uplink_measure(struct reception *rx, const struct ppdu_user *expected)
{
	const struct uplink *uplink = uplink_of(rx, expected->mode.ru);
	const struct sender *owner = uplink->owners[expected->first_stream];
	const struct spectra *h = uplink->trained;
	unsigned int width = expected->mode.width;
	double noise = sinr_thermal_noise(rx->burst, rx->node), mean = 0;
	double to_20_mhz = (double)(ru_tones(uplink->ru) << width) / ru_tones(ru_whole(width)) /
			   sinr_he_density(width);

	for (unsigned int a = 0; a < h->rows; a++) {
		double snr = 0;

		for (unsigned int s = 0; s < expected->mode.nss; s++)
			snr += mean_power(spectra_at(h, a, expected->first_stream + s), h->n) /
			       noise;
		rx->chain_snr_db[a] = to_db(snr * to_20_mhz);
		mean += snr / h->rows;
	}
	rx->snr_db = to_db(mean * to_20_mhz);
	rx->heard = to_db(mean) >= HEARD_SNR_DB;
	return rx->heard && owner ? owner->burst : NULL;
}

/* Of weights that should bring out a stream's owner, and nothing else. */
static double true_sinr(const struct uplink *uplink, unsigned int tone, unsigned int stream,
			const double complex w[], const struct matrix *covariance)
{
	const struct sender *sender = uplink->senders, *end = sender + uplink->n_senders;
	double error = FLT_MIN;

	for (unsigned int col = 0; col < covariance->cols; col++)
		for (unsigned int row = 0; row < covariance->rows; row++)
			error += creal(conj(w[row]) * covariance->col[col][row] * w[col]);
	for (; sender < end; sender++) {
		for (unsigned int s = 0; s < sender->g->cols; s++) {
			double complex off = -(sender == uplink->owners[stream] &&
					       first_stream(sender) + s == stream);

			for (unsigned int a = 0; a < sender->g->rows; a++)
				off += conj(w[a]) * spectrum_get(spectra_at(sender->g, a, s), tone);
			error += power_of(off);
		}
	}
	return 1 / error;
}

/* With a wrong channel there is nothing right to subtract, and so no cancellation. */
static void judge_tones(struct uplink *uplink, unsigned int receiver,
			const struct matrix *covariance)
{
	const struct spectra *trained = uplink->trained;
	struct wanted wanted = {
		.receiver = receiver, .count = trained->cols, .bits = uplink->bits,
	};
	struct weights weights;
	struct matrix h;

	if (receiver == TUTTI_FW_RECEIVER_SIC && !uplink->exact)
		wanted.receiver = TUTTI_FW_RECEIVER_MMSE;
	for (unsigned int t = 0; t < trained->n; t++) {
		spectra_tone(trained, t, &h);
		weights_design(&weights, &wanted, &h, covariance);
		for (unsigned int turn = 0; turn < wanted.count; turn++) {
			unsigned int s = weights.stream[turn];
			double sinr = weights.sinr[turn];

			if (sinr && !uplink->exact)
				sinr = true_sinr(uplink, t, s, weights.w[turn], covariance);
			uplink->sinr[s * trained->n + t] = sinr;
		}
	}
}

static void judge(const struct reception *rx, struct uplink *uplink, double noise)
{
	const struct node *node = rx->node;
	struct matrix covariance;

	uplink->noise = noise;
	if (uplink->exact && node->receiver == TUTTI_FW_RECEIVER_MMSE && !node->interferer.power) {
		spectra_mmse_sinr(uplink->trained, noise, 0, uplink->trained->cols, uplink->sinr);
		return;
	}
	interferer_covariance(&node->interferer, sinr_thermal_noise(rx->burst, node), noise,
			      node->antennas, &covariance);
	judge_tones(uplink, node->receiver, &covariance);
}

void uplink_sinrs(struct reception *rx, const struct ppdu_user *expected, double noise,
		  struct sinrs *sinrs)
{
	struct uplink *uplink = uplink_of(rx, expected->mode.ru);
	unsigned int tones = uplink->trained->n;

	if (noise != uplink->noise)
		judge(rx, uplink, noise);
	sinrs->n = expected->mode.nss * tones;
	memcpy(sinrs->value, uplink->sinr + expected->first_stream * tones,
	       sinrs->n * sizeof(sinrs->value[0]));
}
