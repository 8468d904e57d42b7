// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * One slot of tutti phy slots, at each SNR. Its channels depend on the seed and its number
 * alone, so two curves differ only by what was asked to.
 */
#include "drivers/tutti/sig/slot.h"
#include "phy/precoder.h"
#include "slots.h"

struct slot_trial {
	const struct calls *calls;
	struct rng rng;
	struct ppdu ppdu;
	const struct circuit *own;
	const struct circuit *other;
	/* By AP: what reaches the antennas, without noise. */
	struct samples *clean[MAX_APS];
};

static unsigned int units_of(const struct calls *calls, unsigned int mcs)
{
	return tutti_circuit_units(calls->octets, mcs);
}

/* The driver's encoder makes the header. */
static void write_header(struct slot_trial *trial, unsigned int number, bool echo)
{
	const struct calls *calls = trial->calls;
	unsigned int units = (calls->n - 1) * units_of(calls, calls->mcs) +
			     units_of(calls, calls->own_mcs);
	struct tutti_slot_vector vector = {
		.width = calls->width, .cover = calls->cover, .hopping = calls->hopping,
		.echo = echo, .number = number % SLOT_NUMBERS, .voice_units = units,
	};
	struct tutti_slot_sig sig;

	if (units > TUTTI_VOICE_UNITS || tutti_slot_encode(&vector, &sig))
		die(EXIT_MISTAKE, "the calls need %u units, and a slot has %u for voice", units,
		    TUTTI_VOICE_UNITS);
	if (!echo)
		ppdu_begin_slot(&trial->ppdu, calls->width, false, (struct slot_shape) {
			0, sig.n_sym, vector.cover, vector.hopping, vector.number }, 1);
	trial->ppdu.l_sig = sig.l_sig;
	trial->ppdu.sig_a = sig.sig_a;
	trial->ppdu.sig_x = sig.sig_x;
}

static void add_calls(struct slot_trial *trial, unsigned int own)
{
	const struct calls *calls = trial->calls;
	struct slot *slot = trial->ppdu.slot;
	struct span span = {};

	for (unsigned int c = 0; c < calls->n; c++, span.first_unit += span.n_units) {
		struct circuit *circuit;

		span.mcs = c == own ? calls->own_mcs : calls->mcs;
		span.n_units = units_of(calls, span.mcs);
		circuit = slot_add_circuit(slot, &span, c == own ? calls->own_gain_db : 0);
		for (u32 i = 0; i < calls->octets; i++)
			circuit->octets[i] = rng_next(&trial->rng);
	}
	slot_seal(slot);
	trial->own = &slot->circuits[own];
	trial->other = &slot->circuits[(own + 1) % calls->n];
}

static struct samples *send(struct slot_trial *trial, unsigned int channel_number)
{
	const struct calls *calls = trial->calls;
	struct samples *sent = transmit_frames(&trial->ppdu, 0), *got;
	struct route route = { .gain = 1 };
	struct channel *channel;
	struct rng rng;

	rng_init(&rng, calls->seed, RNG_CHANNEL, channel_number);
	channel = channel_new(calls->model, &calls->sender, &calls->listener, 0, &rng);
	route.delay_ticks = LEAD_TICKS + rng_next(&rng) % LEAD_TICKS;
	route.cfo_hz = calls->leakage ? 0 : (2 * rng_uniform(&rng) - 1) * MAX_CFO_HZ;
	got = samples_new(sent->width, calls->listener.antennas,
			  sent->n + ((route.delay_ticks + GUARD_TICKS) << sent->width));
	trial_propagate(sent, channel, 0, &route, got);
	channel_free(channel);
	samples_put(sent);
	return got;
}

static bool acquire(const struct slot_trial *trial, struct receiver *rx, double noise)
{
	struct matrix covariance;
	long from = 0;

	rx->ideal = trial->calls->leakage;
	if (!receiver_find(rx, &from, (2 * LEAD_TICKS + BODY_TICKS) << rx->in->width) ||
	    !rx->header.mode.slot ||
	    !slot_shape_equal(&rx->header.slot.shape, &trial->ppdu.slot->shape) ||
	    !receiver_train(rx))
		return false;
	if (rx->ideal) {
		interferer_covariance(&(struct interferer) {}, noise, noise, rx->in->chains,
				      &covariance);
		receiver_assume(rx, &covariance);
		rx->error = 0;
	}
	return true;
}

/* NULL if the header is lost. */
static struct slot_points *hear(struct slot_trial *trial, unsigned int ap, double snr_db)
{
	const struct samples *clean = trial->clean[ap];
	struct samples *got = samples_new(clean->width, clean->chains, clean->n);
	double noise = noise_for_snr(from_db(snr_db), false, clean->width);
	struct receiver *rx = receiver_new(got, TUTTI_FW_RECEIVER_MMSE);
	struct slot_points *heard = NULL;

	for (unsigned int a = 0; a < got->chains; a++)
		samples_read(clean, a, 0, got->n, got->chain[a]);
	if (!trial->calls->leakage)
		noise_add(got, 0, got->n, noise, NULL, &trial->rng);
	if (acquire(trial, rx, noise))
		heard = slot_receive(rx, trial->calls->equalise);
	free(rx);
	samples_put(got);
	return heard;
}

static struct soft_circuit *soften(const struct slot_points *heard, const struct circuit *circuit)
{
	return heard ? circuit_soften(&circuit->span, heard_points(heard, &circuit->span), NULL) :
		       NULL;
}

/* From one copy, or with a second from both. */
static bool lost(const struct circuit *circuit, const struct soft_circuit *soft,
		 const struct soft_circuit *second)
{
	const struct span *span = &circuit->span;
	u8 *octets = zalloc(span_octets(span));
	bool good = soft && (second ? circuit_decode_both(span, soft, second, octets) :
				      circuit_decode(span, soft, octets)) &&
		    !memcmp(octets, circuit->octets, span_octets(span));

	free(octets);
	return !good;
}

static void count_errors(struct slot_trial *trial, struct losses *losses)
{
	struct soft_circuit *own[MAX_APS] = {}, *other = NULL;
	bool all_lost = true;

	for (unsigned int ap = 0; ap < trial->calls->aps; ap++) {
		struct slot_points *heard = hear(trial, ap, losses->snr_db);
		bool failed;

		own[ap] = soften(heard, trial->own);
		failed = lost(trial->own, own[ap], NULL);
		losses->own[ap] += failed;
		all_lost &= failed;
		if (!ap)
			other = soften(heard, trial->other);
		free(heard);
	}
	losses->other += lost(trial->other, other, NULL);
	losses->both += all_lost;
	losses->combined += all_lost && (!own[1] || lost(trial->own, own[0], own[1]));
	for (unsigned int ap = 0; ap < MAX_APS; ap++)
		free(own[ap]);
	free(other);
}

static double leakage_db(struct slot_trial *trial, double snr_db)
{
	struct slot_points *heard = hear(trial, 0, snr_db);
	const struct span *span = &trial->own->span;
	double error = DBL_MIN;

	complex float *sent = circuit_modulate(trial->own);

	if (!heard)
		die(EXIT_FAILURE, "a slot's header was lost without noise; try another seed");
	for (unsigned int i = 0; i < span_symbols(span); i++)
		error += power_of(heard_points(heard, span)[i].value - sent[i]);
	free(sent);
	free(heard);
	return to_db(error / (span_symbols(span) * trial->own->power));
}

void slot_trial(const struct calls *calls, unsigned int number, struct losses *losses,
		unsigned int n_snrs)
{
	struct slot_trial trial = {
		.calls = calls, .ppdu = { .antennas = calls->sender.antennas, .sampled = true },
	};

	rng_init(&trial.rng, calls->seed, RNG_RECEIVER, number);
	write_header(&trial, number, false);
	add_calls(&trial, number % calls->n);
	precoder_standard_shifts(&trial.ppdu);
	precoder_build(&trial.ppdu, NULL);
	for (unsigned int ap = 0; ap < calls->aps; ap++) {
		if (ap)
			write_header(&trial, number, true);
		trial.clean[ap] = send(&trial, MAX_APS * number + ap);
	}

	for (unsigned int i = 0; i < n_snrs; i++) {
		if (calls->leakage)
			losses[i].leakage_db += leakage_db(&trial, losses[i].snr_db);
		else
			count_errors(&trial, &losses[i]);
	}
	for (unsigned int ap = 0; ap < calls->aps; ap++)
		samples_put(trial.clean[ap]);
	ppdu_release(&trial.ppdu);
}
