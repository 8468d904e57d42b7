// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The fields of an HE PPDU. From HE-STF on, each resource unit is made by itself and
 * added to the others.
 */
#include "phy/precoder.h"
#include "transmitter.h"

static void map_signal(struct transmitter *tx)
{
	const struct layout *layout = layout_of_he_signal(tx->out->width);

	tx->layout = layout;
	tx->streams = 1;
	for (unsigned int a = 0; a < tx->out->chains; a++) {
		for (unsigned int t = 0; t < layout->n; t++)
			row_set(&tx->q[a][0], t,
				precoder_legacy_at(tx->ppdu, layout->k[t], a) / sqrt(layout->n));
		row_multiply(&tx->q[a][0], &layout->rotation, layout->n);
	}
}

static struct source encode_content(const struct ppdu *ppdu, unsigned int channel)
{
	unsigned int n = ppdu->he.sig_b_n_sym * he_sig_b_symbol_bits(ppdu->he.sig_b_mcs);
	u8 *bits = zalloc(n + 8 * HE_SIG_B_OCTETS);
	struct source source;

	bits_from_octets(bits, ppdu->he_sig_b[channel], HE_SIG_B_OCTETS);
	source = source_of_signal(field_he_sig_mode(ppdu->he.sig_b_mcs), bits, n);
	free(bits);
	return source;
}

/* The 20 MHz channels take the two content channels in turn. */
static void send_sig_b(struct transmitter *tx)
{
	struct source sources[] = { encode_content(tx->ppdu, 0), encode_content(tx->ppdu, 1) };
	const struct layout *layout = tx->layout;
	struct row content[2];

	for (unsigned int symbol = 0; symbol < tx->ppdu->he.sig_b_n_sym; symbol++) {
		for (unsigned int c = 0; c < 2; c++)
			source_symbol(&sources[c], layout, symbol, &content[c]);
		for (unsigned int t = 0; t < layout->n_data; t++)
			row_set(tx->x, t, row_get(&content[t / HE_SIGNAL_TONES % 2], t) *
					  field_he_sig_b_sign(t));
		source_pilots(&l_sig_pilots, layout, HE_SIGNAL_SYMBOLS + symbol, 0, tx->x);
		transmit_symbol(tx, GUARD_TICKS, SYMBOL_TICKS);
	}
	for (unsigned int c = 0; c < 2; c++)
		source_release(&sources[c]);
}

static void send_signal_fields(struct transmitter *tx)
{
	map_signal(tx);
	transmit_stf(tx, L_LTF_AT);
	transmit_ltf(tx, 1, 2 * GUARD_TICKS, L_SIG_AT - L_LTF_AT);
	for (unsigned int symbol = 0; symbol < HE_SIGNAL_SYMBOLS; symbol++) {
		source_he_signal(tx->layout, tx->ppdu->l_sig, tx->ppdu->sig_a, symbol, tx->x);
		transmit_symbol(tx, GUARD_TICKS, SYMBOL_TICKS);
	}
	if (tx->ppdu->he.sig_b_n_sym)
		send_sig_b(tx);
}

/* A station sends only its own of the unit's streams. */
static void map_unit(struct transmitter *tx, const struct ppdu_user *user)
{
	const struct ppdu *ppdu = tx->ppdu;
	const struct layout *layout = layout_of_unit(&user->mode, ppdu->he.ltf_size);
	float scale = 1 / sqrt(ru_tones(ru_whole(layout->width)));

	tx->layout = layout;
	tx->first_row = ppdu_is_tb(ppdu) ? user->first_stream : 0;
	tx->streams = ppdu_is_tb(ppdu) ? user->mode.nss : ppdu_ru_streams(ppdu, user->mode.ru);
	for (unsigned int t = 0; t < layout->n; t++) {
		for (unsigned int s = 0; s < tx->streams; s++) {
			const complex float *column = precoder_at(ppdu, layout->k[t], s);

			for (unsigned int a = 0; a < tx->out->chains; a++)
				row_set(&tx->q[a][s], t, scale * column[a]);
		}
	}
}

/*
 * The packet extension may hold anything of the data's power. The last symbol starts over:
 * were it to run on, it would hide its end from a receiver that places its window.
 */
static void send_unit(struct transmitter *tx, const struct ppdu_user *user, const u8 *const *psdus,
		      u8 scrambler)
{
	const struct he_shape *shape = &tx->ppdu->he;

	map_unit(tx, user);
	transmit_stf(tx, field_he_stf_ticks(&user->mode));
	transmit_ltf(tx, shape->n_ltf, field_guard_ticks(&user->mode),
		     he_ltf_ns(&user->mode, shape) / TICK_NS);
	if (tx->ppdu->n_sym)
		transmit_data(tx, user->mode.ru, psdus, scrambler);
	transmit_symbol(tx, GUARD_TICKS, shape->pe_us * TICKS_PER_US);
}

void he_transmit(struct transmitter *tx, const u8 *const *psdus, u8 scrambler)
{
	const struct ppdu *ppdu = tx->ppdu;
	size_t stf_at;

	send_signal_fields(tx);
	stf_at = tx->at;
	for (unsigned int u = 0; u < ppdu->n_users; u++) {
		if (ppdu->users[u].first_stream && !ppdu_is_tb(ppdu))
			continue;
		tx->at = stf_at;
		send_unit(tx, &ppdu->users[u], psdus, scrambler);
		tx->adding = true;
	}
}
