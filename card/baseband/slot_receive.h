/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_SLOT_RECEIVE_H
#define CARD_BASEBAND_SLOT_RECEIVE_H

#include "circuit.h"
#include "receiver.h"

/* What is done to chips before they are uncovered. The card uses the first. */
enum chip_equaliser { CHIPS_MMSE, CHIPS_ZF, CHIPS_PHASE_ONLY };

/**
 * struct slot_points - a slot's data field, in one block that free() releases
 * @sinrs: of a symbol with the training field's power, by data tone
 * @points: by unit and symbol, so that each circuit's are in one piece
 */
struct slot_points {
	double sinrs[ROW_TONES];
	struct point points[];
};

struct slot_points *slot_receive(struct receiver *rx, enum chip_equaliser how);

static inline const struct point *heard_points(const struct slot_points *heard,
					       const struct span *span)
{
	return heard->points + UNIT_SYMBOLS * span->first_unit;
}

#endif
