/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A slot of circuits, as Documentation/circuits.rst defines it.
 */
#ifndef CARD_PHY_SLOT_H
#define CARD_PHY_SLOT_H

#include "firmware-if/circuits.h"
#include "mode.h"
#include "tones.h"

#define UNIT_SYMBOLS		32
#define TONE_LANES		13
#define SLOT_MAX_COVER		4
#define SLOT_MAX_LANES		128
#define SLOT_NUMBERS		64
#define SLOT_COLORS		16
#define CIRCUIT_CRC_LEN		4
#define CIRCUIT_KINDS		(TUTTI_FW_CIRCUIT_PACKETS + 1)

/**
 * struct slot_shape - all that decides where a slot's symbols lie
 * @n_tones: data tones
 * @n_sym: data symbols
 * @cover: 0 for sets of tones, or 1 to %SLOT_MAX_COVER for 16 to 128 chips
 * @hopping: whether the sets or the covers hop
 * @number: of the slot
 */
struct slot_shape {
	unsigned int n_tones;
	unsigned int n_sym;
	u8 cover;
	bool hopping;
	u8 number;
};

/* What a receiver must know of a circuit. Without units there is none. */
struct span {
	unsigned int first_unit;
	unsigned int n_units;
	unsigned int mcs;
};

/* One of a circuit's constellation symbols: the m-th of a lane. */
struct lane_symbol {
	unsigned int lane;
	unsigned int m;
};

/* A data symbol and a data tone, both from 0. Tones rise. */
struct place {
	unsigned int symbol;
	unsigned int tone;
};

/**
 * struct circuit - what is really sent on some units
 * @span: which, and how
 * @gain_db: against the other circuits
 * @power: of each constellation symbol, over that of a training tone. A cover shares it out
 *	among its chips.
 * @octets: span_octets() of them, with the CRC
 * @n_mpdus: for the capture: how many of the PPDU's MPDUs are in them
 * @to: for the log: the receiver address in its first headless MPDU, or NULL
 * @sinr_db: for the log: the effective SINR at that radio, or NAN
 * @received: for the log: whether that radio, or without one any, decoded it
 */
struct circuit {
	struct span span;
	double gain_db;
	double power;
	u8 *octets;
	unsigned int n_mpdus;
	const u8 *to;
	double sinr_db;
	bool received;
};

struct slot {
	struct slot_shape shape;
	unsigned int n_circuits;
	struct circuit circuits[TUTTI_FW_MAX_CIRCUITS];
};

/**
 * struct slot_header - what VHT-SIG-A and SIG-X say of a slot
 * @shape: its number is from SIG-X
 * @color: of its BSS
 * @echo: it is a second AP's copy
 * @common: from SIG-X, by &enum tutti_fw_circuit_kind. The first is unused.
 */
struct slot_header {
	struct slot_shape shape;
	u8 color;
	bool echo;
	struct span common[CIRCUIT_KINDS];
};

static inline unsigned int slot_lanes(const struct slot_shape *shape)
{
	return shape->cover ? 8 << shape->cover : TONE_LANES;
}

/* Chip j of a row of Sylvester's matrix. */
static inline int slot_chip_sign(unsigned int row, unsigned int j)
{
	return __builtin_parity(row & j) ? -1 : 1;
}

static inline unsigned int span_symbols(const struct span *span)
{
	return UNIT_SYMBOLS * span->n_units;
}

static inline bool span_equal(const struct span *a, const struct span *b)
{
	return a->first_unit == b->first_unit && a->n_units == b->n_units && a->mcs == b->mcs;
}

/* Only for its constellation and code: VHT may exclude it. */
static inline struct mode span_mode(const struct span *span)
{
	return (struct mode) {
		.format = TUTTI_FW_FORMAT_VHT, .nss = 1, .mcs = span->mcs, .ldpc = true,
	};
}

unsigned int slot_lane_units(const struct slot_shape *shape);
unsigned int slot_units(const struct slot_shape *shape);
bool slot_shape_equal(const struct slot_shape *a, const struct slot_shape *b);
struct lane_symbol slot_symbol(const struct slot_shape *shape, const struct span *span,
			       unsigned int i);
struct place slot_tone_place(const struct slot_shape *shape, struct lane_symbol at);
unsigned int slot_row(const struct slot_shape *shape, struct lane_symbol at);
struct place slot_chip_place(const struct slot_shape *shape, unsigned int p);
void slot_transform(double *chips, unsigned int n);

u32 span_coded_bits(const struct span *span);
u32 span_octets(const struct span *span);
bool span_valid(const struct span *span);
bool slot_holds(const struct slot_shape *shape, const struct span *span);

struct circuit *slot_add_circuit(struct slot *slot, const struct span *span, double gain_db);
void slot_seal(struct slot *slot);
struct circuit *slot_find_circuit(struct slot *slot, const struct span *span);
void slot_free(struct slot *slot);

#endif
