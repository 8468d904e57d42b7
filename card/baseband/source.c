// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From a field's bits to the tones of its symbols.
 */
#include "bcc.h"
#include "order.h"
#include "qam.h"
#include "source.h"

/* n bits fill whole symbols of the mode. */
struct source source_of_signal(struct mode mode, const u8 *bits, unsigned int n)
{
	struct source source = { mode, zalloc(2 * n), order_new(&mode, 0) };

	bcc_encode(source.coded, bits, 1, n, mode_code_rate(&mode));
	return source;
}

struct source source_of_word(struct mode mode, u64 word, unsigned int n)
{
	u8 bits[HE_SIG_A_BITS];

	bits_from_word(bits, word, n);
	return source_of_signal(mode, bits, n);
}

struct source source_of_data(const struct data_field *field, u32 service, const u8 *psdu,
			     u8 scrambler)
{
	u8 *scrambled = coding_scramble(field, service, psdu, scrambler);
	struct source source = {
		field->mode, coding_encode(field, scrambled),
		order_new(&field->mode, coding_encoder_bits(field)),
	};

	free(scrambled);
	return source;
}

void source_release(struct source *source)
{
	free(source->coded);
	free(source->order);
}

/* The data tones of each stream. A legacy symbol is copied to each 20 MHz. */
void source_symbol(const struct source *source, const struct layout *layout, unsigned int symbol,
		   struct row *x)
{
	const struct mode *mode = &source->mode;
	unsigned int all = mode_coded_bits(mode), tones = qam_tones(mode);
	const u8 *coded = source->coded + (size_t)symbol * all / mode_encoders(mode);
	u8 planes[MAX_CONSTELLATION_BITS * ROW_TONES];
	const u32 *order = source->order;

	for (unsigned int s = 0; s < mode->nss; s++) {
		for (struct run run = {}; qam_next(&run, mode, s, tones);) {
			for (unsigned int i = 0; i < run.bits * run.n; i++)
				planes[i] = coded[*order++];
			qam_map(&x[s], planes, run);
		}
	}
	for (unsigned int t = tones; t < layout->n_data; t++)
		row_set(x, t, row_get(x, t - tones));
}

void source_pilots(const struct pilots *pilots, const struct layout *layout, unsigned int symbol,
		   unsigned int stream, struct row *x)
{
	field_pilot_values(pilots, layout, symbol, stream, x->re + layout->n_data);
	memset(x->im + layout->n_data, 0, layout->n_pilots * sizeof(float));
}

/* L-SIG gains two known tones at each edge, which train them for HE-SIG-A. */
static void widen_l_sig(const struct layout *layout, struct row *x)
{
	memmove(x->re + 2, x->re, LEGACY_TONES * sizeof(x->re[0]));
	x->re[0] = -1;
	x->re[1] = -1;
	x->re[HE_SIGNAL_TONES - 2] = -1;
	x->re[HE_SIGNAL_TONES - 1] = 1;
	for (unsigned int t = HE_SIGNAL_TONES; t < layout->n_data; t++)
		x->re[t] = x->re[t - HE_SIGNAL_TONES];
}

/* On layout_of_he_signal(): symbol 0 is L-SIG, 1 is RL-SIG, and 2 and 3 are HE-SIG-A. */
void source_he_signal(const struct layout *layout, u32 l_sig, u64 sig_a, unsigned int symbol,
		      struct row *x)
{
	struct source source = symbol < 2 ?
		source_of_word(field_sig_mode(TUTTI_FW_FORMAT_LEGACY, 0), l_sig, L_SIG_BITS) :
		source_of_word(field_he_sig_mode(0), sig_a, HE_SIG_A_BITS);

	source_symbol(&source, layout, symbol == 3, x);
	source_release(&source);
	if (symbol < 2)
		widen_l_sig(layout, x);
	source_pilots(&l_sig_pilots, layout, symbol, 0, x);
}
