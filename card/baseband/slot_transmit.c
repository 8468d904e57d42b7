// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A slot's data field: each circuit's symbols on its set of tones, or under its cover.
 */
#include "circuit.h"
#include "transmitter.h"

/* By symbol and tone with sets of tones; by chip period and row with covers. */
static size_t index_of(const struct slot_shape *shape, struct lane_symbol at)
{
	struct place place;

	if (shape->cover)
		return at.m * slot_lanes(shape) + slot_row(shape, at);
	place = slot_tone_place(shape, at);
	return place.symbol * shape->n_tones + place.tone;
}

static complex float *new_grid(const struct slot_shape *shape)
{
	return zalloc(shape->n_sym * shape->n_tones * sizeof(complex float));
}

static complex float *gather(const struct slot *slot)
{
	const struct slot_shape *shape = &slot->shape;

	complex float *all = new_grid(shape);

	for (unsigned int c = 0; c < slot->n_circuits; c++) {
		complex float *symbols = circuit_modulate(&slot->circuits[c]);
		const struct span *span = &slot->circuits[c].span;

		for (unsigned int i = 0; i < span_symbols(span); i++)
			all[index_of(shape, slot_symbol(shape, span, i))] = symbols[i];
		free(symbols);
	}
	return all;
}

/* Cover, sum and interleave. The rows are freed. */
static complex float *cover(const struct slot_shape *shape, complex float *rows)
{
	unsigned int w = slot_lanes(shape), chips = UNIT_SYMBOLS * slot_units(shape);
	double re[SLOT_MAX_LANES], im[SLOT_MAX_LANES], scale = 1 / sqrt(w);
	complex float *grid = new_grid(shape);

	for (unsigned int p = 0; p < chips; p += w) {
		for (unsigned int row = 0; row < w; row++) {
			re[row] = crealf(rows[p + row]);
			im[row] = cimagf(rows[p + row]);
		}
		slot_transform(re, w);
		slot_transform(im, w);
		for (unsigned int j = 0; j < w; j++) {
			struct place place = slot_chip_place(shape, p + j);

			grid[place.symbol * shape->n_tones + place.tone] =
				CMPLX(re[j], im[j]) * (scale * layout_polarity(p + j));
		}
	}
	free(rows);
	return grid;
}

void slot_transmit(struct transmitter *tx)
{
	const struct mode *mode = ppdu_mode(tx->ppdu);
	const struct slot_shape *shape = &tx->ppdu->slot->shape;
	struct pilots pilots = field_data_pilots(mode, NULL);
	complex float *grid = gather(tx->ppdu->slot);
	unsigned int guard_ticks = field_guard_ticks(mode);

	if (shape->cover)
		grid = cover(shape, grid);
	for (unsigned int n = 0; n < shape->n_sym; n++) {
		for (unsigned int t = 0; t < shape->n_tones; t++)
			row_set(tx->x, t, grid[n * shape->n_tones + t]);
		source_pilots(&pilots, tx->layout, n, 0, tx->x);
		transmit_symbol(tx, guard_ticks, guard_ticks + BODY_TICKS);
	}
	free(grid);
}
