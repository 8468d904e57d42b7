/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_CIRCUIT_H
#define CARD_BASEBAND_CIRCUIT_H

#include "phy/slot.h"
#include "util.h"

/**
 * struct point - a constellation symbol as it was received
 * @value: unbiased, but with its circuit's gain
 * @sinr: that it would have with the power of a training tone
 */
struct point {
	complex float value;
	float sinr;
};

/**
 * struct soft_circuit - a circuit's coded bits, in one block that free() releases
 * @worth: their likelihood ratios are in proportion to this, whatever the PPDU
 * @bits: span_coded_bits() of them
 */
struct soft_circuit {
	double worth;
	s8 bits[];
};

complex float *circuit_modulate(const struct circuit *circuit);
double circuit_amplitude(const struct span *span, const struct point *points);
struct soft_circuit *circuit_soften(const struct span *span, const struct point *points,
				    double *sinrs);
bool circuit_decode(const struct span *span, const struct soft_circuit *soft, u8 *octets);
bool circuit_decode_both(const struct span *span, const struct soft_circuit *a,
			 const struct soft_circuit *b, u8 *octets);

#endif
