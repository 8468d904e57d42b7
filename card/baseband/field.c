// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the transmitter and the receiver must agree on about each field.
 */
#include "field.h"

const struct pilots l_sig_pilots = { 0, false, 1, 0 };
const struct pilots sig_a_pilots = { 1, false, 1, 0 };
const struct pilots sig_b_pilots = { 3, true, 1, 0 };

struct pilots field_data_pilots(const struct mode *mode, const struct he_shape *shape)
{
	if (mode->format == TUTTI_FW_FORMAT_LEGACY)
		return sig_a_pilots;
	if (mode->format == TUTTI_FW_FORMAT_HT)
		return (struct pilots) { 3, true, mode->nss, 0 };
	return (struct pilots) { 4 + (mode_is_he(mode) ? shape->sig_b_n_sym : 0), true, 1, 0 };
}

/* Whether all streams' pilots take the first row of P, so that they can be tracked as one. */
bool field_ltf_has_common_pilots(const struct mode *mode, const struct he_shape *shape)
{
	return mode->format >= TUTTI_FW_FORMAT_VHT &&
	       (mode->format != TUTTI_FW_FORMAT_HE_TB || shape->ltf_size > 1);
}

/*
 * One for each of the layout's pilots, in a symbol of the field. In HE-LTF they are over
 * the estimate so far, to which each earlier symbol has added its share.
 */
void field_pilot_values(const struct pilots *pilots, const struct layout *layout,
			unsigned int symbol, unsigned int stream, float *values)
{
	unsigned int period, turn = pilots->moving ? symbol : 0;
	const s8 *pattern = layout_pilots(layout, pilots->ht_streams, stream % pilots->ht_streams,
					  &period);
	int polarity = layout_polarity(pilots->polarity + symbol);

	for (unsigned int p = 0; p < layout->n_pilots; p++)
		values[p] = polarity * pattern[(p + turn) % period];
	for (unsigned int p = 0; p < layout->n_pilots && pilots->n_ltf; p++)
		values[p] = layout->ltf[layout->n_data + p] * (float)pilots->n_ltf / symbol *
			    crealf(layout_ltf_cover(pilots->n_ltf, 0, symbol));
}

/* Signal fields are one stream of BPSK at rate 1/2. */
struct mode field_sig_mode(unsigned int format, unsigned int width)
{
	return (struct mode) { .format = format, .width = width, .nss = 1 };
}

/* HE-SIG-A and HE-SIG-B have the tones and the interleaver of VHT at 20 MHz. */
struct mode field_he_sig_mode(unsigned int mcs)
{
	return (struct mode) { .format = TUTTI_FW_FORMAT_VHT, .nss = 1, .mcs = mcs };
}

/* Of one copy of VHT-SIG-B, with its tail. */
unsigned int field_sig_b_bits(unsigned int width)
{
	static const u8 sizes[] = { 26, 27, 29, 29 };

	return sizes[width];
}

/* Which bit of a copy stands at a place in the symbol; -1 for the pad after four copies. */
int field_sig_b_source(unsigned int width, unsigned int bit)
{
	unsigned int size = field_sig_b_bits(width);

	bit %= 4 * size + 1;
	return bit == 4 * size ? -1 : (int)(bit % size);
}

/* Which of VHT's data tones one of SIG-A's is. VHT's pilots are where SIG-A has some of its. */
unsigned int field_short_sig_b_tone(unsigned int width, unsigned int legacy_tone)
{
	return layout_tone(layout_of(false, width), layout_of(true, width)->k[legacy_tone]);
}

/* What gives those tones and the data field's pilots the total power of VHT-LTF. */
float field_short_sig_b_gain(unsigned int width)
{
	const struct layout *layout = layout_of(false, width);

	return sqrtf((float)layout->n / (layout_of(true, width)->n_data + layout->n_pilots));
}
