// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From a slot's samples to the symbols of its lanes: equalise, deinterleave and uncover.
 */
#include "equalise.h"
#include "slot_receive.h"

/**
 * struct uncoverer - the way from chips to symbols
 * @shape: of the slot
 * @heard: gets the symbols
 * @gains: by tone: what the chips are weighted by
 * @noises: by tone: the noise of a chip after that
 * @grid: the chips, unbiased, by symbol and tone
 */
struct uncoverer {
	const struct slot_shape *shape;
	struct slot_points *heard;
	double gains[ROW_TONES];
	double noises[ROW_TONES];

	const complex float *grid;
};

/* The caller frees the tones, which are unbiased, by symbol. */
static complex float *read_grid(struct receiver *rx, double *sinrs)
{
	const struct header *header = &rx->header;
	struct wanted wanted = { .receiver = rx->kind, .count = 1, .bits = 1 };
	struct equaliser *eq = equaliser_new(rx, &header->mode, &wanted);
	unsigned int ticks = mode_symbol_ns(&header->mode) / TICK_NS, at = receiver_data_at(header);
	complex float *grid = zalloc(header->n_sym * eq->n * sizeof(*grid));
	struct pilots pilots = field_data_pilots(&header->mode, NULL);
	struct row y[MAX_ANTENNAS], z;

	equaliser_design(eq, rx, 0);
	for (unsigned int t = 0; t < eq->n; t++)
		sinrs[t] = eq->sinr[0][t] / (1 + rx->error) + FLT_MIN;
	if (header->mode.sgi)
		front_place_window(rx, at, header->n_sym);
	for (unsigned int n = 0; n < header->n_sym; n++) {
		front_symbol(rx, at + (n + 1) * ticks - BODY_TICKS, &pilots, n, y);
		equaliser_run(eq, y, &z);
		for (unsigned int t = 0; t < eq->n; t++)
			grid[n * eq->n + t] = row_get(&z, t);
	}
	free(eq);
	return grid;
}

static void pick_tones(const struct slot_shape *shape, const complex float *grid,
		       struct slot_points *heard)
{
	unsigned int length = UNIT_SYMBOLS * slot_lane_units(shape);
	struct point *point = heard->points;

	for (struct lane_symbol at = {}; at.lane < TONE_LANES; at.lane++) {
		for (at.m = 0; at.m < length; at.m++, point++) {
			struct place place = slot_tone_place(shape, at);

			point->value = grid[place.symbol * shape->n_tones + place.tone];
			point->sinr = heard->sinrs[place.tone];
		}
	}
}

static double chip_gain(enum chip_equaliser how, double sinr)
{
	if (how == CHIPS_MMSE)
		return sinr / (1 + sinr);
	return how == CHIPS_ZF ? 1 : sqrt(sinr);
}

/* Of the lanes' m-th symbols, which have the same chips. */
static struct point *point_at(const struct uncoverer *un, struct lane_symbol at, unsigned int units)
{
	return &un->heard->points[at.lane * units * UNIT_SYMBOLS + at.m];
}

/* Their SINRs count only the noise so far. */
static void uncover_period(const struct uncoverer *un, unsigned int m)
{
	unsigned int w = slot_lanes(un->shape), units = slot_lane_units(un->shape);
	double re[SLOT_MAX_LANES], im[SLOT_MAX_LANES], gain = 0, noise = 0, scale;

	for (unsigned int j = 0, p = m * w; j < w; j++, p++) {
		struct place place = slot_chip_place(un->shape, p);
		complex float chip = un->grid[place.symbol * un->shape->n_tones + place.tone];
		double weight = un->gains[place.tone] * layout_polarity(p);

		re[j] = weight * crealf(chip);
		im[j] = weight * cimagf(chip);
		gain += un->gains[place.tone];
		noise += un->noises[place.tone];
	}
	slot_transform(re, w);
	slot_transform(im, w);
	scale = sqrt(w) / gain;
	for (struct lane_symbol at = { 0, m }; at.lane < w; at.lane++) {
		struct point *point = point_at(un, at, units);
		unsigned int row = slot_row(un->shape, at);

		point->value = CMPLX(re[row], im[row]) * scale;
		point->sinr = gain * gain / (w * noise);
	}
}

/* By lane: what one of its units has beyond the noise. */
static void measure_lanes(const struct uncoverer *un, unsigned int first_m, double *powers)
{
	unsigned int units = slot_lane_units(un->shape);

	for (struct lane_symbol at = { 0, first_m }; at.lane < slot_lanes(un->shape); at.lane++) {
		const struct point *points = point_at(un, at, units);
		double sum = 0, weights = DBL_MIN;

		for (unsigned int i = 0; i < UNIT_SYMBOLS; i++) {
			sum += points[i].sinr * power_of(points[i].value) - 1;
			weights += points[i].sinr;
		}
		powers[at.lane] = max(sum / weights, 0.0);
	}
}

/*
 * Unequal chip gains couple rows r and s by element r ^ s of the gains' transform.
 * shares gets the part of a row's power that goes to each other one.
 */
static void find_coupling(const struct uncoverer *un, unsigned int m, double *shares)
{
	unsigned int w = slot_lanes(un->shape);
	double all = 0;

	for (unsigned int j = 0; j < w; j++)
		shares[j] = un->gains[slot_chip_place(un->shape, m * w + j).tone];
	slot_transform(shares, w);
	for (unsigned int k = 0; k < w; k++) {
		shares[k] *= shares[k];
		all += shares[k];
	}
	shares[0] = 0;
	for (unsigned int k = 0; k < w; k++)
		shares[k] /= all;
}

/* The leakage is a convolution over the rows, and so a product of transforms. */
static void add_leakage(const struct uncoverer *un, unsigned int m, const double *powers)
{
	unsigned int w = slot_lanes(un->shape), units = slot_lane_units(un->shape);
	double shares[SLOT_MAX_LANES], leaks[SLOT_MAX_LANES];
	struct lane_symbol at = { 0, m };

	find_coupling(un, m, shares);
	for (at.lane = 0; at.lane < w; at.lane++)
		leaks[slot_row(un->shape, at)] = powers[at.lane];
	slot_transform(shares, w);
	slot_transform(leaks, w);
	for (unsigned int k = 0; k < w; k++)
		leaks[k] *= shares[k] / w;
	slot_transform(leaks, w);
	for (at.lane = 0; at.lane < w; at.lane++) {
		struct point *point = point_at(un, at, units);

		point->sinr /= 1 + point->sinr * max(leaks[slot_row(un->shape, at)], 0.0);
	}
}

static void uncover(const struct slot_shape *shape, const complex float *grid,
		    enum chip_equaliser how, struct slot_points *heard)
{
	struct uncoverer un = { .shape = shape, .grid = grid, .heard = heard };
	double powers[SLOT_MAX_LANES];

	for (unsigned int t = 0; t < shape->n_tones; t++) {
		un.gains[t] = chip_gain(how, heard->sinrs[t]);
		un.noises[t] = un.gains[t] * un.gains[t] / heard->sinrs[t];
	}
	for (unsigned int m = 0; m < UNIT_SYMBOLS * slot_lane_units(shape); m += UNIT_SYMBOLS) {
		for (unsigned int i = 0; i < UNIT_SYMBOLS; i++)
			uncover_period(&un, m + i);
		measure_lanes(&un, m, powers);
		for (unsigned int i = 0; i < UNIT_SYMBOLS; i++)
			add_leakage(&un, m + i, powers);
	}
}

/* After receiver_train(), of a PPDU whose header says that it is a slot. */
struct slot_points *slot_receive(struct receiver *rx, enum chip_equaliser how)
{
	const struct slot_shape *shape = &rx->header.slot.shape;
	struct slot_points *heard = zalloc(sizeof(*heard) +
					  UNIT_SYMBOLS * slot_units(shape) * sizeof(struct point));
	complex float *grid = read_grid(rx, heard->sinrs);

	if (shape->cover)
		uncover(shape, grid, how, heard);
	else
		pick_tones(shape, grid, heard);
	free(grid);
	return heard;
}
