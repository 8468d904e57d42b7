/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_FIELD_H
#define CARD_BASEBAND_FIELD_H

#include "coding.h"
#include "layout.h"
#include "phy/he_sig.h"

#define L_SIG_BITS	24
#define SHORT_SIG_B_BITS 24
#define SIG_A_BITS	48

/* Where the fields begin, in ticks from the start of the PPDU. SIG-X delays the last two. */
#define L_LTF_AT	160
#define L_SIG_AT	320
#define SIG_A_AT	400
#define STF_AT		560
#define LTF_AT		640

/* L-SIG, RL-SIG and HE-SIG-A. */
#define HE_SIGNAL_SYMBOLS	4
#define HE_STF_PERIODS		5
#define HE_SIG_B_AT		(L_SIG_AT + HE_SIGNAL_SYMBOLS * SYMBOL_TICKS)

/**
 * struct pilots - what the pilots of a field's first symbol are
 * @polarity: for layout_polarity()
 * @moving: the pattern moves from symbol to symbol
 * @ht_streams: for layout_pilots()
 * @n_ltf: if not 0, the field is HE-LTF, with so many symbols; see field_pilot_values()
 */
struct pilots {
	unsigned int polarity;
	bool moving;
	unsigned int ht_streams;
	unsigned int n_ltf;
};

extern const struct pilots l_sig_pilots, sig_a_pilots, sig_b_pilots;

static inline unsigned int field_guard_ticks(const struct mode *mode)
{
	return mode_guard_ns(mode) / TICK_NS;
}

static inline unsigned int field_sig_x_ticks(const struct mode *mode)
{
	return mode_has_sig_x(mode) ? SIG_X_US * TICKS_PER_US : 0;
}

static inline unsigned int field_he_stf_at(const struct he_shape *shape)
{
	return HE_SIG_B_AT + shape->sig_b_n_sym * SYMBOL_TICKS;
}

static inline unsigned int field_he_stf_ticks(const struct mode *mode)
{
	return SYMBOL_TICKS << (mode->format == TUTTI_FW_FORMAT_HE_TB);
}

/* Keeps the peaks of HE-SIG-B's padding down, by data tone. */
static inline int field_he_sig_b_sign(unsigned int tone)
{
	return tone % HE_SIGNAL_TONES >= HE_SIGNAL_TONES / 2 && tone % 2 ? -1 : 1;
}

struct pilots field_data_pilots(const struct mode *mode, const struct he_shape *shape);
bool field_ltf_has_common_pilots(const struct mode *mode, const struct he_shape *shape);
void field_pilot_values(const struct pilots *pilots, const struct layout *layout,
			unsigned int symbol, unsigned int stream, float *values);
struct mode field_sig_mode(unsigned int format, unsigned int width);
struct mode field_he_sig_mode(unsigned int mcs);
unsigned int field_sig_b_bits(unsigned int width);
int field_sig_b_source(unsigned int width, unsigned int bit);
unsigned int field_short_sig_b_tone(unsigned int width, unsigned int legacy_tone);
float field_short_sig_b_gain(unsigned int width);

#endif
