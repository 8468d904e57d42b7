// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which tone and symbol of a slot carries what, and with which power.
 */
#include <zlib.h>

#include "slot.h"

#define HOP_STEP	5

static unsigned int lane_tones(const struct slot_shape *shape)
{
	return shape->n_tones / TONE_LANES;
}

unsigned int slot_lane_units(const struct slot_shape *shape)
{
	if (!shape->cover)
		return lane_tones(shape) * shape->n_sym / UNIT_SYMBOLS;
	return shape->n_tones * shape->n_sym / (UNIT_SYMBOLS * slot_lanes(shape));
}

unsigned int slot_units(const struct slot_shape *shape)
{
	return slot_lanes(shape) * slot_lane_units(shape);
}

/* Whether both put every symbol in the same place. */
bool slot_shape_equal(const struct slot_shape *a, const struct slot_shape *b)
{
	return a->n_tones == b->n_tones && a->n_sym == b->n_sym && a->cover == b->cover &&
	       a->hopping == b->hopping && !(a->hopping && a->number % slot_lanes(a) !=
							   b->number % slot_lanes(a));
}

/* The i-th symbol of a circuit that the slot holds. */
struct lane_symbol slot_symbol(const struct slot_shape *shape, const struct span *span,
			       unsigned int i)
{
	unsigned int length = UNIT_SYMBOLS * slot_lane_units(shape);

	i += UNIT_SYMBOLS * span->first_unit;
	return (struct lane_symbol) { i / length, i % length };
}

/* With sets of tones. */
struct place slot_tone_place(const struct slot_shape *shape, struct lane_symbol at)
{
	unsigned int symbol = at.m / lane_tones(shape), set = at.lane;

	if (shape->hopping)
		set = (set + HOP_STEP * symbol + shape->number) % TONE_LANES;
	return (struct place) { symbol, TONE_LANES * (at.m % lane_tones(shape)) + set };
}

/* With Walsh covers: the row that covers a symbol. */
unsigned int slot_row(const struct slot_shape *shape, struct lane_symbol at)
{
	return shape->hopping ? (at.lane + at.m + shape->number) % slot_lanes(shape) : at.lane;
}

/* Chip j of the lanes' m-th symbols has p = m * slot_lanes() + j. */
struct place slot_chip_place(const struct slot_shape *shape, unsigned int p)
{
	unsigned int tone = p % shape->n_tones;

	return (struct place) { (p / shape->n_tones + tone) % shape->n_sym, tone };
}

/* Multiply by Sylvester's matrix of this order, in place and unscaled. */
void slot_transform(double *chips, unsigned int n)
{
	for (unsigned int half = 1; half < n; half *= 2) {
		for (double *low = chips; low < chips + n; low += 2 * half) {
			for (unsigned int j = 0; j < half; j++) {
				double high = low[half + j];

				low[half + j] = low[j] - high;
				low[j] += high;
			}
		}
	}
}

u32 span_coded_bits(const struct span *span)
{
	struct mode mode = span_mode(span);

	return span_symbols(span) * mode_constellation_bits(&mode);
}

/* With the CRC. */
u32 span_octets(const struct span *span)
{
	struct mode mode = span_mode(span);

	return span_coded_bits(span) * mode_code_rate(&mode) / 12 / 8;
}

/* A circuit must hold more than its CRC. */
bool span_valid(const struct span *span)
{
	return span->mcs < VHT_MCS_COUNT && span_octets(span) > CIRCUIT_CRC_LEN;
}

bool slot_holds(const struct slot_shape *shape, const struct span *span)
{
	return span_valid(span) && span->first_unit + span->n_units <= slot_units(shape);
}

static bool overlap(const struct span *a, const struct span *b)
{
	return a->first_unit < b->first_unit + b->n_units &&
	       b->first_unit < a->first_unit + a->n_units;
}

/* Its octets are zeros. NULL if the slot has no such room. */
struct circuit *slot_add_circuit(struct slot *slot, const struct span *span, double gain_db)
{
	struct circuit *circuit = slot->circuits;

	if (slot->n_circuits == ARRAY_SIZE(slot->circuits) || !slot_holds(&slot->shape, span))
		return NULL;
	for (; circuit < slot->circuits + slot->n_circuits; circuit++)
		if (overlap(&circuit->span, span))
			return NULL;

	slot->n_circuits++;
	*circuit = (struct circuit) {
		.span = *span,
		.gain_db = gain_db,
		.octets = zalloc(span_octets(span)),
		.sinr_db = NAN,
	};
	return circuit;
}

/* Once all circuits have their octets: add the CRCs, and share the power out. */
void slot_seal(struct slot *slot)
{
	struct circuit *circuit, *end = slot->circuits + slot->n_circuits;
	double energy = 0;

	for (circuit = slot->circuits; circuit < end; circuit++) {
		u32 len = span_octets(&circuit->span) - CIRCUIT_CRC_LEN;

		put_unaligned_le32(crc32(0, circuit->octets, len), circuit->octets + len);
		energy += from_db(circuit->gain_db) * span_symbols(&circuit->span);
	}
	for (circuit = slot->circuits; circuit < end; circuit++)
		circuit->power = from_db(circuit->gain_db) * slot->shape.n_tones *
				 slot->shape.n_sym / energy;
}

/* The circuit with just these units and this MCS, or NULL. */
struct circuit *slot_find_circuit(struct slot *slot, const struct span *span)
{
	for (unsigned int c = 0; c < slot->n_circuits; c++)
		if (span_equal(&slot->circuits[c].span, span))
			return &slot->circuits[c];
	return NULL;
}

void slot_free(struct slot *slot)
{
	for (unsigned int c = 0; slot && c < slot->n_circuits; c++)
		free(slot->circuits[c].octets);
	free(slot);
}
