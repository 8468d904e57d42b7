// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the transmitter and the receiver must agree on about each field.
 */
#include "field.h"

const struct pilots l_sig_pilots = { 0, false, 1 };
const struct pilots sig_a_pilots = { 1, false, 1 };
const struct pilots sig_b_pilots = { 3, true, 1 };

struct pilots field_data_pilots(const struct mode *mode)
{
	if (mode->format == TUTTI_FW_FORMAT_LEGACY)
		return (struct pilots) { 1, false, 1 };
	if (mode->format == TUTTI_FW_FORMAT_HT)
		return (struct pilots) { 3, true, mode->nss };
	return (struct pilots) { 4, true, 1 };
}

/* One for each of the layout's pilots, in a symbol of the field. */
void field_pilot_values(const struct pilots *pilots, const struct layout *layout,
			unsigned int symbol, unsigned int stream, float *values)
{
	unsigned int period, turn = pilots->moving ? symbol : 0;
	const s8 *pattern = layout_pilots(layout, pilots->ht_streams, stream % pilots->ht_streams,
					  &period);
	int polarity = layout_polarity(pilots->polarity + symbol);

	for (unsigned int p = 0; p < layout->n_pilots; p++)
		values[p] = polarity * pattern[(p + turn) % period];
}

/* Signal fields are one stream of BPSK at rate 1/2. */
struct mode field_sig_mode(unsigned int format, unsigned int width)
{
	return (struct mode) { .format = format, .width = width, .nss = 1 };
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
