/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_FIELD_H
#define CARD_BASEBAND_FIELD_H

#include "coding.h"
#include "layout.h"

#define L_SIG_BITS	24
#define SIG_A_BITS	48

/* Where the fields begin, in ticks from the start of the PPDU. */
#define L_LTF_AT	160
#define L_SIG_AT	320
#define SIG_A_AT	400
#define STF_AT		560
#define LTF_AT		640

/**
 * struct pilots - what the pilots of a field's first symbol are
 * @polarity: for layout_polarity()
 * @moving: the pattern moves from symbol to symbol
 * @ht_streams: for layout_pilots()
 */
struct pilots {
	unsigned int polarity;
	bool moving;
	unsigned int ht_streams;
};

extern const struct pilots l_sig_pilots, sig_a_pilots, sig_b_pilots;

struct pilots field_data_pilots(const struct mode *mode);
void field_pilot_values(const struct pilots *pilots, const struct layout *layout,
			unsigned int symbol, unsigned int stream, float *values);
struct mode field_sig_mode(unsigned int format, unsigned int width);
unsigned int field_sig_b_bits(unsigned int width);
int field_sig_b_source(unsigned int width, unsigned int bit);

#endif
