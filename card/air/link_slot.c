// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The link-level outcome of a slot's circuits at one receiver. Each codeword is judged by the
 * SINRs of its own symbols; maximum-ratio combining adds those of two PPDUs.
 */
#include "per.h"
#include "sinr.h"
#include "uncover.h"

/* Of a longer codeword only a sample is looked at. */
#define WORD_SAMPLES	256

/**
 * struct copy - what one PPDU gave of a circuit; this is &circuit_rx.soft
 * @error_rate: with which it failed by itself
 * @octets: that were sent; they follow @sinrs
 * @words: codewords
 * @word_size: of each, before it is shortened and punctured
 * @samples: of each
 * @sinrs: by codeword and sample
 */
struct copy {
	double error_rate;
	const u8 *octets;
	unsigned int words;
	unsigned int word_size;
	unsigned int samples;
	double sinrs[];
};

/* Every circuit's symbols are spread over the slot, and a collision spoils them all. */
bool link_slot(struct reception *rx)
{
	const struct burst *burst = rx->burst;
	const struct ppdu *ppdu = burst->ppdu;
	double noise = sinr_noise_during(burst, rx->node, 0, burst->end - burst->start);
	struct sinrs sinrs;

	if (!ppdu->slot)
		return false;
	rx->user = ppdu->users;
	rx->mode = rx->user->mode;
	sinr_of_streams(rx, rx->user, noise, &sinrs);
	rx->uncovering = uncover_new(ppdu->slot, sinrs.value, 1.0 / SMOOTHING_GAIN);
	sinr_estimate(rx, sinr_noise_during(burst, rx->node, 0, ppdu_preamble_ns(ppdu)));
	return true;
}

/* One symbol from each of n equal runs. A fixed place in them could keep to a few tones. */
static unsigned int sampled(unsigned int symbols, unsigned int n, unsigned int i)
{
	unsigned int from = (u64)symbols * i / n, to = (u64)symbols * (i + 1) / n;
	struct rng rng = { i };

	return to - from > 1 ? from + rng_next(&rng) % (to - from) : from;
}

static struct copy *copy_new(struct reception *rx, const struct circuit *sent)
{
	unsigned int symbols = span_symbols(&sent->span), len = span_octets(&sent->span), size;
	struct mode mode = span_mode(&sent->span);
	unsigned int words = mode_ldpc_words(&mode, 8 * len, span_coded_bits(&sent->span), &size);
	unsigned int samples = min_t(u32, symbols / words, WORD_SAMPLES), n = words * samples;
	struct copy *copy = zalloc(sizeof(*copy) + n * sizeof(double) + len);

	copy->octets = memcpy(copy->sinrs + n, sent->octets, len);
	copy->words = words;
	copy->word_size = size;
	copy->samples = samples;
	for (unsigned int i = 0; i < n; i++)
		copy->sinrs[i] = uncover_sinr(rx->uncovering, sent, sampled(symbols, n, i));
	return copy;
}

/* With another copy's SINRs added, unless that is NULL. It also gives the worst codeword's. */
static double error_rate(const struct span *span, const struct copy *copy, const struct copy *other,
			 double *worst_db)
{
	double sent_bits = (double)span_coded_bits(span) / copy->words, hazard = 0;
	struct mode mode = span_mode(span);

	*worst_db = INFINITY;
	for (unsigned int w = 0, at = 0; w < copy->words; w++) {
		double sinrs[WORD_SAMPLES], db;

		for (unsigned int i = 0; i < copy->samples; i++, at++)
			sinrs[i] = copy->sinrs[at] + (other ? other->sinrs[at] : 0);
		db = per_effective_db(&mode, sinrs, copy->samples);
		hazard += per_word_hazard(&mode, copy->word_size, sent_bits, db);
		*worst_db = min(*worst_db, db);
	}
	return -expm1(-hazard);
}

/*
 * Both have failed, this one by a draw under its error rate. The same draw decides, so that over
 * all draws the two fail together at the rate of their sum, or of both failing if that is less.
 */
static bool combines(const struct circuit_rx *circuit, const struct copy *copy, double draw)
{
	const struct copy *kept = circuit->kept;
	double db;

	return kept && !memcmp(kept->octets, copy->octets, span_octets(&circuit->span)) &&
	       draw * kept->error_rate >= error_rate(&circuit->span, copy, kept, &db);
}

/* A receiver that has the shape, the units or the MCS wrong decodes garbage. */
void link_circuit(struct reception *rx, struct circuit_rx *circuit)
{
	struct ppdu *ppdu = rx->burst->ppdu;
	const struct circuit *sent = slot_find_circuit(ppdu->slot, &circuit->span);
	struct copy *copy;
	double draw;

	if (!sent || !slot_shape_equal(&rx->header.slot.shape, &ppdu->slot->shape) ||
	    !mode_equal(&rx->header.mode, ppdu_mode(ppdu)))
		return;
	copy = copy_new(rx, sent);
	copy->error_rate = error_rate(&circuit->span, copy, NULL, &circuit->sinr_db);
	draw = rng_uniform(&rx->node->rng);
	circuit->alone = draw >= copy->error_rate;
	circuit->decoded = circuit->alone || combines(circuit, copy, draw);
	if (!circuit->decoded) {
		circuit->soft = copy;
		return;
	}
	memcpy(circuit->octets, sent->octets, span_octets(&circuit->span));
	free(copy);
}
