// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The outcome of a PPDU at one receiver, from samples: those of the PPDU and of all
 * that collide with it go through their channels, and the baseband does what it can.
 */
#include "baseband/psdu.h"
#include "baseband/slot_receive.h"
#include "per.h"
#include "phy/precoder.h"
#include "propagate.h"
#include "reception.h"

/* Noise comes before the PPDU, for a time that the receiver does not know. */
#define LEAD_TICKS	40
#define TRAIL_TICKS	GUARD_TICKS
/* A preamble is looked for this long, and its header ends this much later. */
#define SEARCH_TICKS	(2 * LEAD_TICKS + BODY_TICKS)
#define HEADER_TICKS	(SEARCH_TICKS + STF_AT + BODY_TICKS)

/* Samples are made only as far as the receiver goes. Most stop at the header. */
struct listening {
	struct band band;
	u64 start_ns;
	unsigned int lead_ticks;
	struct samples *samples;
	size_t blocks;
	double noise;
	unsigned int n_paths;
	struct path *paths[2 * AIR_MAX_NODES];
	struct receiver *receiver;
	bool tried;
	bool trained;
	struct ppdu heard;
	struct slot_points *slot;
};

/* Amplitudes are such that the PPDU's own mean power would be one. */
static double relative_power(const struct reception *rx, const struct overlap *other)
{
	return air_mean_snr(other->from, rx->node, other->power_dbm, 0) /
	       air_mean_snr(rx->burst->from, rx->node, rx->burst->power_dbm, 0);
}

static void add_path(struct reception *rx, const struct overlap *from)
{
	struct listening *listening = rx->listening;
	struct route route = {
		.gain = sqrt(relative_power(rx, from)),
		.delay_ticks = (s64)(from->start - listening->start_ns) / TICK_NS,
		.offset_mhz = (int)from->band.center_mhz - (int)listening->band.center_mhz,
		.cfo_hz = (from->carrier_ppm - rx->node->carrier_ppm) * from->band.center_mhz,
	};
	struct taps taps;

	air_taps(from, rx->node, &taps);
	listening->paths[listening->n_paths++] = path_new(from->samples, &taps, &route,
							  listening->samples);
}

/* DSSS has no samples, and counts as noise. */
static void add_dsss(struct reception *rx, const struct overlap *other, size_t from, size_t to)
{
	struct listening *listening = rx->listening;
	u64 start = listening->start_ns;
	unsigned int width = listening->band.width;

	noise_add(listening->samples,
		  max_t(size_t, from, (max(other->start, start) - start) / TICK_NS << width),
		  min_t(size_t, to, (max(other->end, start) - start) / TICK_NS << width),
		  relative_power(rx, other), NULL, &rx->node->rng);
}

static void listen_until(struct reception *rx, size_t ticks)
{
	struct listening *listening = rx->listening;
	size_t block_size = BLOCK_TICKS << listening->band.width;

	ticks = min(ticks, listening->samples->n >> listening->band.width);
	for (; listening->blocks * BLOCK_TICKS < ticks; listening->blocks++) {
		size_t from = listening->blocks * block_size;

		for (unsigned int i = 0; i < listening->n_paths; i++)
			path_add_block(listening->paths[i], listening->blocks);
		for (unsigned int i = 0; i < rx->burst->n_overlaps; i++)
			if (!rx->burst->overlaps[i].samples)
				add_dsss(rx, &rx->burst->overlaps[i], from, from + block_size);
		noise_add(listening->samples, from, from + block_size, listening->noise,
			  &rx->node->interferer, &rx->node->rng);
	}
}

/* The radio's filters pass the channels that the PPDU has in common with it. */
static void begin(struct reception *rx)
{
	struct listening *listening = zalloc(sizeof(*listening));
	unsigned int lead = LEAD_TICKS + rng_next(&rx->node->rng) % LEAD_TICKS, width;
	const struct burst *burst = rx->burst, *all[AIR_MAX_NODES];
	size_t ticks = lead + (burst->samples->n >> burst->band.width) + TRAIL_TICKS;
	double snr;

	rx->listening = listening;
	listening->band = burst->band.width > rx->node->band.width ? rx->node->band : burst->band;
	width = listening->band.width;
	listening->lead_ticks = lead;
	listening->start_ns = burst->start - lead * TICK_NS;
	listening->samples = samples_new(width, rx->node->antennas, ticks << width);
	snr = air_mean_snr(burst->from, rx->node, burst->power_dbm, width);
	listening->noise = noise_for_snr(snr, false, width);
	listening->receiver = receiver_new(listening->samples, rx->node->receiver);
	listening->receiver->expected = rx->expected;

	for (unsigned int i = 0, n = air_companions(burst, all); i < n; i++) {
		struct overlap part = air_overlap_of(all[i]);

		add_path(rx, &part);
	}
	for (unsigned int i = 0; i < burst->n_overlaps; i++)
		if (burst->overlaps[i].samples)
			add_path(rx, &burst->overlaps[i]);
}

static void wave_finish(struct reception *rx)
{
	struct listening *listening = rx->listening;

	while (listening->n_paths)
		path_free(listening->paths[--listening->n_paths]);
	samples_put(listening->samples);
	ppdu_release(&listening->heard);
	free(listening->slot);
	free(listening->receiver);
	free(listening);
}

/* A radio knows its own noise floor. Legacy tones are fewer, and so each is stronger. */
static void measure_signal(struct reception *rx, const double *powers)
{
	const struct listening *listening = rx->listening;
	unsigned int width = listening->band.width;
	double floor = listening->noise * (BODY_TICKS << width) * layout_of(false, width)->n /
		       layout_of(true, width)->n, sum = 0;

	for (unsigned int a = 0; a < rx->node->antennas; a++) {
		rx->chain_snr_db[a] = to_db(powers[a] / floor);
		sum += powers[a];
	}
	rx->snr_db = to_db(sum / (floor * rx->node->antennas));
}

/* From an offset in radians a sample. */
static void measure_carrier(struct reception *rx, double cfo)
{
	const struct band *band = &rx->listening->band;

	rx->carrier_ppm = rx->node->carrier_ppm +
			  cfo / (2 * M_PI) * band_mhz(band) * 1e6 / band->center_mhz;
}

/* An AP knows when the answers to its Trigger frame begin. */
static bool find(struct reception *rx)
{
	const struct listening *listening = rx->listening;
	unsigned int width = listening->band.width;
	long from = 0;

	return (rx->expected &&
		receiver_expect(listening->receiver, listening->lead_ticks << width)) ||
	       receiver_find(listening->receiver, &from, SEARCH_TICKS << width);
}

static bool wave_header(struct reception *rx)
{
	struct receiver *receiver;

	begin(rx);
	receiver = rx->listening->receiver;
	listen_until(rx, HEADER_TICKS + field_sig_x_ticks(ppdu_mode(rx->burst->ppdu)));
	/* The MAC keeps time by this PPDU, so the header of another that collided is no use. */
	if (!find(rx) || receiver->l_sig != rx->burst->ppdu->l_sig)
		return false;
	measure_signal(rx, receiver->powers);
	measure_carrier(rx, front_cfo(receiver));
	if (!sig_read_group(&receiver->header, rx->node->wide_groups))
		return false;
	rx->header = receiver->header;
	return rx->header.mode.width <= rx->node->band.width;
}

/* Once for all users. */
static bool train(struct reception *rx)
{
	struct listening *listening = rx->listening;

	if (!listening->tried) {
		listen_until(rx, SIZE_MAX);
		listening->trained = receiver_train(listening->receiver);
	}
	listening->tried = true;
	return listening->trained;
}

/* What the streams really carry. */
static struct ppdu_user *sent_on(const struct burst *burst, const struct header_user *user)
{
	const struct burst *all[AIR_MAX_NODES];
	struct ppdu_user *sent = NULL;

	if (!mode_is_he(&user->mode))
		return ppdu_user_on_stream(burst->ppdu, user->first_stream);
	for (unsigned int i = 0, n = air_companions(burst, all); i < n && !sent; i++)
		sent = ppdu_user_in_ru(all[i]->ppdu, user->mode.ru, user->first_stream);
	return sent;
}

static void take_frames(struct reception *rx, const struct decoded *decoded)
{
	struct ppdu *heard = &rx->listening->heard;
	struct ppdu_user *user;

	ppdu_release(heard);
	user = ppdu_add_user(heard, &rx->mode, TUTTI_FW_MAX_MPDUS);
	user->aggregate = rx->header.aggregate;
	rx->n_failed = psdu_read(user, decoded->psdu, decoded->length);
	memset(rx->decoded, true, user->n_mpdus);
	rx->user = user;
}

static bool take_user(struct reception *rx, const struct decoded *decoded)
{
	rx->header = rx->listening->receiver->header;
	rx->mode = decoded->user.mode;
	rx->mode.width = rx->header.mode.width;
	rx->sinr_db = per_effective_db(&rx->mode, decoded->sinrs, decoded->n_sinrs);
	rx->sinrs = decoded->sinrs;
	rx->n_sinrs = decoded->n_sinrs;
	rx->sent = sent_on(rx->burst, &decoded->user);
	measure_carrier(rx, decoded->cfo);
	take_frames(rx, decoded);
	free(decoded->psdu);
	return rx->sent;
}

/* A frame that holds proves a station that was too weak to show in HE-LTF. */
static bool take_station(struct reception *rx, const struct decoded *decoded)
{
	bool good = decoded->psdu && take_user(rx, decoded), any = rx->user && rx->user->n_mpdus;

	rx->heard = decoded->present || any;
	if (!rx->heard)
		return false;
	measure_signal(rx, decoded->powers);
	if (!decoded->psdu && decoded->n_sinrs)
		rx->sinr_db = per_effective_db(&decoded->user.mode, decoded->sinrs,
					       decoded->n_sinrs);
	/* It sent something, even if no delimiter is left of it. */
	rx->n_failed = max_t(u32, rx->n_failed, !any);
	return good;
}

static bool wave_data(struct reception *rx, unsigned int position)
{
	static struct decoded decoded;

	rx->user = NULL;
	rx->sent = NULL;
	rx->heard = false;
	rx->n_failed = 0;
	rx->sinr_db = 0;
	memset(rx->decoded, false, sizeof(rx->decoded));
	if (!train(rx))
		return false;

	receiver_decode(rx->listening->receiver, position, &decoded);
	if (rx->header.mode.format == TUTTI_FW_FORMAT_HE_TB)
		return take_station(rx, &decoded);
	return decoded.psdu && take_user(rx, &decoded);
}

static void sound_stream(const struct receiver *receiver, const struct tones *tones,
			 unsigned int s, struct spectra *h)
{
	const struct spectrum *unshift = spectrum_of_delay(tones, -standard_stream_shifts_ns[s]);

	for (unsigned int t = 0; t < tones->n; t++) {
		double complex column[MAX_ANTENNAS];
		int own = layout_tone(receiver->layout, tones->k[t]);

		for (unsigned int a = 0; a < h->rows; a++)
			column[a] = row_get(&receiver->h[a][s], own) * sqrt(h->cols) *
				    spectrum_get(unshift, t);
		matrix_apply_lower(&receiver->whitener, column);
		for (unsigned int a = 0; a < h->rows; a++)
			spectrum_set(spectra_at(h, a, s), t, column[a]);
	}
}

static struct estimate wave_sound(struct reception *rx, unsigned int streams)
{
	struct receiver *receiver = rx->listening->receiver;
	bool he = mode_is_he(&rx->header.mode);
	const struct tones *tones = estimate_tones(he, rx->header.mode.width);
	struct estimate estimate = { spectra_new(rx->node->antennas, streams, tones->n), 1, he };

	if (!train(rx) || receiver->layout->legacy)
		return estimate;
	estimate.error = streams * receiver->error;
	for (unsigned int s = 0; s < min(streams, receiver->streams); s++)
		sound_stream(receiver, tones, s, estimate.h);
	return estimate;
}

static bool wave_slot(struct reception *rx)
{
	struct listening *listening = rx->listening;

	if (!train(rx))
		return false;
	listening->slot = slot_receive(listening->receiver, CHIPS_MMSE);
	rx->sinrs = listening->slot->sinrs;
	rx->n_sinrs = rx->header.slot.shape.n_tones;
	return true;
}

static void wave_circuit(struct reception *rx, struct circuit_rx *circuit)
{
	const struct span *span = &circuit->span;
	double *sinrs = zalloc(span_symbols(span) * sizeof(*sinrs));
	struct mode mode = span_mode(span);
	struct soft_circuit *soft;

	soft = circuit_soften(span, heard_points(rx->listening->slot, span), sinrs);
	circuit->sinr_db = per_effective_db(&mode, sinrs, span_symbols(span));
	circuit->alone = circuit_decode(span, soft, circuit->octets);
	circuit->decoded = circuit->alone ||
			   (circuit->kept &&
			    circuit_decode_both(span, soft, circuit->kept, circuit->octets));
	if (circuit->decoded)
		free(soft);
	else
		circuit->soft = soft;
	free(sinrs);
}

const struct reception_ops wave_ops = {
	.header = wave_header,
	.data = wave_data,
	.sound = wave_sound,
	.slot = wave_slot,
	.circuit = wave_circuit,
	.finish = wave_finish,
};
