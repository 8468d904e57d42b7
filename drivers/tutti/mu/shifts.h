/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_MU_SHIFTS_H
#define TUTTI_MU_SHIFTS_H

#include "../sig/csd.h"
#include "settings.h"

/**
 * struct tutti_occasion - what the shifts of an HE PPDU depend on, besides its TXVECTOR
 * @settings: the radio's
 * @antennas: the radio's
 * @extensions: those that all its users have agreed on
 * @opens_txop: no PPDU comes before it in its exchange
 * @retry: it repeats a frame
 * @seed: differs from PPDU to PPDU
 */
struct tutti_occasion {
	const struct tutti_settings *settings;
	u8 antennas;
	u16 extensions;
	bool opens_txop;
	bool retry;
	u32 seed;
};

bool tutti_shifts_may_keep_beam(const struct tutti_txvector *txv);
void tutti_shifts_choose(struct tutti_txvector *txv, const struct tutti_occasion *occasion,
			 s16 *mapping_ns);
void tutti_shifts_trigger(struct tutti_txvector *txv, const struct tutti_settings *settings,
			  u16 extensions);

#endif
