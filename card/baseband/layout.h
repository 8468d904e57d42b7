/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_LAYOUT_H
#define CARD_BASEBAND_LAYOUT_H

#include "phy/mode.h"
#include "row.h"
#include "samples.h"

#define MAX_PILOTS	32
/* The data tones of HE-SIG-A and HE-SIG-B in 20 MHz. */
#define HE_SIGNAL_TONES	52

/**
 * struct layout - the tones of a symbol: those for data, rising, and then the pilots
 * @rotation: what each is multiplied by, to keep the peaks of a wide symbol down
 * @k: their subcarriers
 * @stf: the short training field, over 1 + j
 * @ltf: the long one
 * @stf_gain: gives the one its power
 * @ltf_gain: and the other
 * @body_ticks: of a symbol, whose inverse is the step of @k
 * @width: &enum tutti_fw_width
 * @legacy: it has a copy of the legacy tones in each 20 MHz
 * @n_data: data tones
 * @n_pilots: pilots
 * @n: both together
 */
struct layout {
	struct row rotation;
	float k[ROW_TONES];
	s8 stf[ROW_TONES];
	s8 ltf[ROW_TONES];
	float stf_gain;
	float ltf_gain;
	unsigned int body_ticks;
	unsigned int width;
	bool legacy;
	unsigned int n_data;
	unsigned int n_pilots;
	unsigned int n;
};

const struct layout *layout_of(bool legacy, unsigned int width);
const struct layout *layout_of_he_signal(unsigned int width);
const struct layout *layout_of_unit(const struct mode *mode, unsigned int ltf_size);
int layout_tone(const struct layout *layout, int k);
complex float layout_ltf_cover(unsigned int symbols, unsigned int stream, unsigned int symbol);
int layout_polarity(unsigned int symbol);
const s8 *layout_pilots(const struct layout *layout, unsigned int ht_streams, unsigned int stream,
			unsigned int *period);

#endif
