/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_PHY_TONES_H
#define CARD_PHY_TONES_H

#include "util.h"

/* Those of an HE report at 160 MHz. HE data has more, and is taken in part or in pieces. */
#define MAX_TONES	500
#define LEGACY_TONES	48

/* Subcarriers, rising, counted in steps of 312.5 kHz from a PPDU's centre; for HE, of a quarter. */
struct tones {
	unsigned int n;
	s16 k[MAX_TONES];
	bool he;
};

const struct tones *tones_legacy(unsigned int width);
const struct tones *tones_data(unsigned int width, unsigned int grouping);
const struct tones *tones_he_reported(unsigned int width, unsigned int grouping);
const struct tones *tones_pilots(bool legacy, unsigned int width);
unsigned int tones_nearest(const struct tones *tones, int k);
void tones_map(const struct tones *tones, const struct tones *wanted, u16 *nearest);

#endif
