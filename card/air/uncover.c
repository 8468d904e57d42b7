// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From the SNRs of a slot's tones to the SINRs of its circuits' symbols.
 *
 * MMSE leaves a chip on a tone of SNR x with the share a = x / (1 + x) of its amplitude, and with
 * noise of a (1 - a). Two rows of Sylvester's matrix multiply to the row whose index is the
 * exclusive or of theirs, so the transform of the shares tells what each row leaks into any other.
 */
#include "per.h"
#include "uncover.h"
#include "vector.h"

/* 16-QAM at rate 3/4, and the flat SNR that it needs. */
#define TYPICAL_BITS	4
#define TYPICAL_DB	11
#define TYPICAL_ROUNDS	3

/**
 * struct window - the chips of a symbol, which depend only on the tone that the first is on
 * @noise: after uncovering
 * @coupling: the power that gets from a row to another, by the exclusive or of the two
 */
struct window {
	double noise;
	double coupling[];
};

/**
 * struct uncovering - one receiver's view of a slot
 * @shape: the slot's
 * @snrs: of the training field, by data tone
 * @error: of the channel's estimate, over the noise
 * @powers: Walsh: of the symbols, by a lane's unit and then by lane
 * @windows: Walsh: by first tone, made at first use
 */
struct uncovering {
	const struct slot_shape *shape;
	double snrs[MAX_TONES];
	double error;
	double *powers;
	struct window *windows[MAX_TONES];
};

static double share_of(double snr)
{
	return snr / (1 + snr);
}

/* The slot must outlast it. */
struct uncovering *uncover_new(const struct slot *slot, const double *snrs, double error)
{
	unsigned int lanes = slot_lanes(&slot->shape), units = slot_lane_units(&slot->shape);
	struct uncovering *uncovering = zalloc(sizeof(*uncovering));

	uncovering->shape = &slot->shape;
	uncovering->error = error;
	memcpy(uncovering->snrs, snrs, slot->shape.n_tones * sizeof(*snrs));
	if (!slot->shape.cover)
		return uncovering;

	uncovering->powers = zalloc(lanes * units * sizeof(double));
	for (unsigned int c = 0; c < slot->n_circuits; c++) {
		const struct span *span = &slot->circuits[c].span;

		for (unsigned int u = span->first_unit; u < span->first_unit + span->n_units; u++)
			uncovering->powers[u % units * lanes + u / units] = slot->circuits[c].power;
	}
	return uncovering;
}

void uncover_free(struct uncovering *uncovering)
{
	if (!uncovering)
		return;
	for (unsigned int t = 0; t < uncovering->shape->n_tones; t++)
		free(uncovering->windows[t]);
	free(uncovering->powers);
	free(uncovering);
}

static struct window *window_new(const struct uncovering *uncovering, unsigned int first)
{
	unsigned int chips = slot_lanes(uncovering->shape);
	struct window *window = zalloc(sizeof(*window) + chips * sizeof(double));

	for (unsigned int j = 0; j < chips; j++) {
		double snr = uncovering->snrs[(first + j) % uncovering->shape->n_tones];

		window->coupling[j] = share_of(snr) / chips;
		window->noise += window->coupling[j] / (1 + snr);
	}
	slot_transform(window->coupling, chips);
	for (unsigned int j = 0; j < chips; j++)
		window->coupling[j] *= window->coupling[j];
	return window;
}

static double covered_sinr(struct uncovering *uncovering, struct lane_symbol at)
{
	const struct slot_shape *shape = uncovering->shape;
	unsigned int lanes = slot_lanes(shape), own = slot_row(shape, at), turn = own - at.lane;
	const double *powers = uncovering->powers + at.m / UNIT_SYMBOLS * lanes;
	unsigned int first = slot_chip_place(shape, at.m * lanes).tone;
	double heard = 0, load = 0, signal;
	const struct window *window;

	if (!uncovering->windows[first])
		uncovering->windows[first] = window_new(uncovering, first);
	window = uncovering->windows[first];
	for (unsigned int lane = 0; lane < lanes; lane++) {
		heard += powers[lane] * window->coupling[((lane + turn) & (lanes - 1)) ^ own];
		load += powers[lane];
	}
	signal = powers[at.lane] * window->coupling[0];
	return signal / (max(heard - signal, 0) + FLT_MIN +
			 window->noise * (1 + uncovering->error * load / lanes));
}

/* Of the i-th symbol of one of the slot's circuits. The estimate's error grows with the power. */
double uncover_sinr(struct uncovering *uncovering, const struct circuit *circuit, unsigned int i)
{
	const struct slot_shape *shape = uncovering->shape;
	struct lane_symbol at = slot_symbol(shape, &circuit->span, i);

	if (shape->cover)
		return covered_sinr(uncovering, at);
	return circuit->power * uncovering->snrs[slot_tone_place(shape, at).tone] /
	       (1 + uncovering->error * circuit->power);
}

/*
 * The flat SNR that needs the same gain as these. At their own level, strong tones would
 * saturate the constellation and count for too little.
 */
static double level_db(const double *snrs, unsigned int n)
{
	double scaled[MAX_TONES], db = to_db(vector_sum(snrs, n) / n + FLT_MIN);

	for (int round = 0; round < TYPICAL_ROUNDS; round++) {
		double gain = from_db(TYPICAL_DB - db);

		for (unsigned int t = 0; t < n; t++)
			scaled[t] = gain * snrs[t];
		db += per_flat_db(TYPICAL_BITS, scaled, n) - TYPICAL_DB;
	}
	return db;
}

/* A circuit that does not hop keeps to its set of tones, and may be moved to any. */
static double worst_set_db(const double *snrs, unsigned int per_set)
{
	double set[MAX_TONES / TONE_LANES], worst_db = INFINITY;

	for (unsigned int lane = 0; lane < TONE_LANES; lane++) {
		for (unsigned int i = 0; i < per_set; i++)
			set[i] = snrs[TONE_LANES * i + lane];
		worst_db = min(worst_db, level_db(set, per_set));
	}
	return worst_db;
}

/* As &tutti_fw_slot.sinr_qdb has it: with all lanes at the training field's power. */
double uncover_typical_db(const struct slot_shape *shape, const double *snrs)
{
	unsigned int n = shape->n_tones, chips = slot_lanes(shape);
	double sinrs[MAX_TONES], lost = 0;

	if (!shape->cover && !shape->hopping)
		return worst_set_db(snrs, n / TONE_LANES);
	if (!shape->cover)
		return level_db(snrs, n / TONE_LANES * TONE_LANES);

	/* What MMSE takes from the signal is just what it leaves of noise and interference. */
	for (unsigned int j = 0; j < chips; j++)
		lost += 1 / (1 + snrs[j % n]);
	for (unsigned int t = 0; t < n; t++) {
		sinrs[t] = chips / max(lost, FLT_MIN) - 1;
		lost += 1 / (1 + snrs[(t + chips) % n]) - 1 / (1 + snrs[t]);
	}
	return level_db(sinrs, n);
}
