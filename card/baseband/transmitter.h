/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_TRANSMITTER_H
#define CARD_BASEBAND_TRANSMITTER_H

#include "source.h"
#include "transmit.h"

/**
 * struct transmitter - a PPDU's samples in the making
 * @x: a symbol's streams
 * @q: takes them to the antennas, with the tones' rotation
 * @ppdu: what is sent
 * @layout: of @x and @q
 * @streams: of @x
 * @first_row: that of the matrix P for the first of them
 * @out: the samples
 * @at: the next of them
 * @adding: another resource unit is there already
 */
struct transmitter {
	struct row x[TUTTI_FW_MAX_STREAMS];
	struct row q[TUTTI_FW_MAX_ANTENNAS][TUTTI_FW_MAX_STREAMS];
	const struct ppdu *ppdu;
	const struct layout *layout;
	unsigned int streams;
	unsigned int first_row;
	struct samples *out;
	size_t at;
	bool adding;
};

/* transmit.c */
void transmit_symbol(struct transmitter *tx, unsigned int guard_ticks, unsigned int ticks);
void transmit_stf(struct transmitter *tx, unsigned int ticks);
void transmit_ltf(struct transmitter *tx, unsigned int symbols, unsigned int guard_ticks,
		  unsigned int ticks);
void transmit_data(struct transmitter *tx, unsigned int ru, const u8 *const *psdus, u8 scrambler);

/* he_transmit.c */
void he_transmit(struct transmitter *tx, const u8 *const *psdus, u8 scrambler);

/* slot_transmit.c */
void slot_transmit(struct transmitter *tx);

#endif
