// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From a PPDU to samples, field by field. All chains together have unit power
 * throughout. Symbols are not windowed.
 */
#include "fft.h"
#include "phy/spectra.h"
#include "psdu.h"
#include "transmitter.h"

#define MAX_STREAMS	TUTTI_FW_MAX_STREAMS

static void map_legacy(struct transmitter *tx)
{
	const struct layout *layout = layout_of(true, tx->out->width);

	tx->layout = layout;
	tx->streams = 1;
	for (unsigned int a = 0; a < tx->out->chains; a++) {
		double turns = -(double)tx->ppdu->csd_antenna_ns[a] / (BODY_TICKS * TICK_NS);

		for (unsigned int t = 0; t < layout->n; t++)
			row_set(&tx->q[a][0], t, cexp(2 * M_PI * I * turns * layout->k[t]) /
						 sqrt(tx->out->chains * layout->n));
		row_multiply(&tx->q[a][0], &layout->rotation, layout->n);
	}
}

static void map_streams(struct transmitter *tx)
{
	const struct layout *layout = layout_of(false, tx->out->width);
	double scale = 1 / sqrt(layout->n);

	tx->layout = layout;
	tx->streams = ppdu_trained(tx->ppdu);
	for (unsigned int i = 0; i < tx->out->chains * tx->streams; i++) {
		struct row *q = &tx->q[i / tx->streams][i % tx->streams];

		for (unsigned int t = 0; t < layout->n_data; t++)
			row_set(q, t, scale * spectrum_get(&tx->ppdu->q->cells[i], t));
		for (unsigned int p = 0; p < layout->n_pilots; p++)
			row_set(q, layout->n_data + p,
				scale * spectrum_get(&tx->ppdu->q_pilots->cells[i], p));
		row_multiply(q, &layout->rotation, layout->n);
	}
}

static void append(struct transmitter *tx, complex float *out, const complex float *body, size_t n)
{
	if (!tx->adding)
		memcpy(out, body, n * sizeof(*body));
	for (size_t i = 0; i < n && tx->adding; i++)
		out[i] += body[i];
}

/* Append x, after so many ticks of its own end, until it has lasted so many. */
void transmit_symbol(struct transmitter *tx, unsigned int guard_ticks, unsigned int ticks)
{
	const struct layout *layout = tx->layout;
	size_t size = layout->body_ticks << layout->width, n = ticks << layout->width;

	alignas(FFT_ALIGN) complex float bins[FFT_MAX], body[FFT_MAX];

	memset(bins, 0, size * sizeof(*bins));
	for (unsigned int a = 0; a < tx->out->chains && n; a++) {
		size_t from = size - (guard_ticks << layout->width);
		struct row sum;

		row_clear(&sum, layout->n);
		for (unsigned int s = 0; s < tx->streams; s++)
			row_add_product(&sum, &tx->q[a][s], &tx->x[s], layout->n);
		for (unsigned int t = 0; t < layout->n; t++)
			bins[(int)layout->k[t] & (size - 1)] = row_get(&sum, t);
		fft_inverse(size, bins, body);

		for (size_t done = 0, part; done < n; done += part, from = 0) {
			part = min(size - from, n - done);
			append(tx, tx->out->chain[a] + tx->at + done, body + from, part);
		}
	}
	tx->at += n;
}

void transmit_stf(struct transmitter *tx, unsigned int ticks)
{
	const struct layout *layout = tx->layout;

	for (unsigned int s = 0; s < tx->streams; s++)
		for (unsigned int t = 0; t < layout->n; t++)
			row_set(&tx->x[s], t,
				layout->stf[t] * CMPLXF(layout->stf_gain, layout->stf_gain));
	transmit_symbol(tx, 0, ticks);
}

static void set_ltf(struct transmitter *tx, unsigned int symbols, unsigned int symbol)
{
	bool common = field_ltf_has_common_pilots(ppdu_mode(tx->ppdu), &tx->ppdu->he);
	const struct layout *layout = tx->layout;

	for (unsigned int s = 0, row = tx->first_row; s < tx->streams; s++, row++) {
		complex float data = layout_ltf_cover(symbols, row, symbol);
		complex float pilot = layout_ltf_cover(symbols, common ? 0 : row, symbol);

		for (unsigned int t = 0; t < layout->n; t++)
			row_set(&tx->x[s], t, layout->ltf[t] * layout->ltf_gain *
					      (t < layout->n_data ? data : pilot));
	}
}

/* So many symbols, each of which lasts so many ticks with its guard. */
void transmit_ltf(struct transmitter *tx, unsigned int symbols, unsigned int guard_ticks,
		  unsigned int ticks)
{
	for (unsigned int symbol = 0; symbol < symbols; symbol++) {
		set_ltf(tx, symbols, symbol);
		transmit_symbol(tx, guard_ticks, ticks);
	}
}

static void set_pilots(struct transmitter *tx, const struct pilots *pilots, unsigned int symbol)
{
	for (unsigned int s = 0; s < tx->streams; s++)
		source_pilots(pilots, tx->layout, symbol, s, &tx->x[s]);
}

/* Symbol n is turned by 90 degrees if bit n of turned is set: that shows the format. */
static void send_signal(struct transmitter *tx, u64 word, unsigned int n_bits,
			const struct pilots *pilots, unsigned int turned)
{
	struct mode mode = field_sig_mode(TUTTI_FW_FORMAT_LEGACY, 0);
	struct source source = source_of_word(mode, word, n_bits);

	for (unsigned int symbol = 0; symbol < n_bits / L_SIG_BITS; symbol++) {
		source_symbol(&source, tx->layout, symbol, tx->x);
		for (unsigned int t = 0; t < tx->layout->n_data && (turned & BIT(symbol)); t++)
			row_set(tx->x, t, I * row_get(tx->x, t));
		set_pilots(tx, pilots, symbol);
		transmit_symbol(tx, GUARD_TICKS, SYMBOL_TICKS);
	}
	source_release(&source);
}

/* The streams of a PPDU that is spread by symbol, onto all that were trained. */
static void spread(struct transmitter *tx, unsigned int symbol)
{
	const struct ppdu *ppdu = tx->ppdu;
	float scale = sqrtf((float)tx->streams / ppdu->streams);

	for (unsigned int t = 0; t < tx->layout->n_data && ppdu->spreading.trained; t++) {
		const struct matrix *v = spreading_matrix(&ppdu->spreading, tx->streams,
							  tx->layout->k[t], symbol);

		complex float sums[MAX_STREAMS] = {};

		for (unsigned int s = 0; s < ppdu->streams; s++)
			for (unsigned int row = 0; row < tx->streams; row++)
				sums[row] += v->col[s][row] * row_get(&tx->x[s], t);
		for (unsigned int row = 0; row < tx->streams; row++)
			row_set(&tx->x[row], t, scale * sums[row]);
	}
}

static void long_sig_b(const struct layout *layout, u32 sig_b, struct row *symbol)
{
	unsigned int width = layout->width, n = layout->n_data / 2;
	struct source source;
	u8 bits[ROW_TONES / 2];

	for (unsigned int i = 0; i < n; i++) {
		int from = field_sig_b_source(width, i);

		bits[i] = from >= 0 && (sig_b >> from & 1);
	}
	source = source_of_signal(field_sig_mode(TUTTI_FW_FORMAT_VHT, width), bits, n);
	source_symbol(&source, layout, 0, symbol);
	source_release(&source);
}

static void short_sig_b(const struct layout *layout, u32 sig_b, struct row *symbol)
{
	struct mode mode = field_sig_mode(TUTTI_FW_FORMAT_LEGACY, 0);
	struct source source = source_of_word(mode, sig_b, SHORT_SIG_B_BITS);
	const struct layout *legacy = layout_of(true, layout->width);
	struct row copies;

	source_symbol(&source, legacy, 0, &copies);
	source_release(&source);
	row_clear(symbol, layout->n_data);
	for (unsigned int t = 0; t < legacy->n_data; t++)
		row_set(symbol, field_short_sig_b_tone(layout->width, t), row_get(&copies, t));
}

static void set_sig_b(struct transmitter *tx, const struct ppdu_user *user)
{
	struct row symbol;

	if (mode_has_short_sig_b(&user->mode))
		short_sig_b(tx->layout, user->sig_b, &symbol);
	else
		long_sig_b(tx->layout, user->sig_b, &symbol);
	for (unsigned int s = user->first_stream; s < user->first_stream + user->mode.nss; s++) {
		row_clear(&tx->x[s], tx->layout->n_data);
		row_add_scaled(&tx->x[s], &symbol,
			       layout_ltf_cover(mode_training_symbols(tx->streams), s, 0),
			       tx->layout->n_data);
	}
}

static void send_sig_b(struct transmitter *tx)
{
	const struct ppdu *ppdu = tx->ppdu;

	for (unsigned int u = 0; u < ppdu->n_users; u++)
		set_sig_b(tx, &ppdu->users[u]);
	spread(tx, 0);
	set_pilots(tx, &sig_b_pilots, 0);
	for (unsigned int s = 0; s < tx->streams && mode_has_short_sig_b(ppdu_mode(ppdu)); s++)
		row_scale(&tx->x[s], field_short_sig_b_gain(tx->layout->width), tx->layout->n);
	transmit_symbol(tx, GUARD_TICKS, SYMBOL_TICKS);
}

static void send_preamble(struct transmitter *tx)
{
	const struct ppdu *ppdu = tx->ppdu;
	unsigned int format = ppdu_mode(ppdu)->format;

	map_legacy(tx);
	transmit_stf(tx, L_LTF_AT);
	transmit_ltf(tx, 1, 2 * GUARD_TICKS, L_SIG_AT - L_LTF_AT);
	send_signal(tx, ppdu->l_sig, L_SIG_BITS, &l_sig_pilots, 0);
	if (format == TUTTI_FW_FORMAT_LEGACY)
		return;
	send_signal(tx, ppdu->sig_a, SIG_A_BITS, &sig_a_pilots,
		    format == TUTTI_FW_FORMAT_HT ? BIT(0) | BIT(1) : BIT(1));
	if (mode_has_sig_x(ppdu_mode(ppdu)))
		send_signal(tx, ppdu->sig_x, SIG_X_BITS, &sig_a_pilots, 0);

	map_streams(tx);
	transmit_stf(tx, SYMBOL_TICKS);
	transmit_ltf(tx, mode_training_symbols(tx->streams), GUARD_TICKS, SYMBOL_TICKS);
	if (mode_has_sig_b(ppdu_mode(ppdu), ppdu->n_users > 1))
		send_sig_b(tx);
}

struct data_field transmit_field(const struct ppdu *ppdu, unsigned int user)
{
	return (struct data_field) {
		ppdu->users[user].mode, ppdu->n_sym, ppdu->ldpc_extra, ppdu->users[user].length,
		ppdu->he.pre_fec_factor,
	};
}

/* Of the users of a resource unit, which before HE are all in unit 0. */
void transmit_data(struct transmitter *tx, unsigned int ru, const u8 *const *psdus, u8 scrambler)
{
	const struct ppdu *ppdu = tx->ppdu;
	struct pilots pilots = field_data_pilots(ppdu_mode(ppdu), &ppdu->he);
	unsigned int guard_ticks = field_guard_ticks(ppdu_mode(ppdu)), n = 0;
	struct source sources[TUTTI_FW_MAX_USERS];
	struct row *streams[TUTTI_FW_MAX_USERS];

	for (unsigned int u = 0; u < ppdu->n_users; u++) {
		struct data_field field = transmit_field(ppdu, u);

		if (field.mode.ru != ru)
			continue;
		streams[n] = &tx->x[ppdu->users[u].first_stream - tx->first_row];
		sources[n++] = source_of_data(&field, ppdu->users[u].service, psdus[u], scrambler);
	}

	for (unsigned int symbol = 0; symbol < ppdu->n_sym; symbol++) {
		for (unsigned int i = 0; i < n; i++)
			source_symbol(&sources[i], tx->layout, symbol, streams[i]);
		spread(tx, 1 + symbol);
		set_pilots(tx, &pilots, symbol);
		transmit_symbol(tx, guard_ticks, guard_ticks + tx->layout->body_ticks);
	}
	while (n--)
		source_release(&sources[n]);
}

/**
 * transmit_psdus() - make a PPDU's samples
 * @ppdu: not DSSS; from HT on, with the precoder of a sampled one
 * @psdus: by user, each of coding_psdu_length(); a slot has its circuits instead
 * @scrambler: from scrambler_start()
 *
 * Return: a chain for each antenna.
 */
struct samples *transmit_psdus(const struct ppdu *ppdu, const u8 *const *psdus, u8 scrambler)
{
	struct transmitter *tx = alloc_aligned(alignof(*tx), sizeof(*tx));
	const struct mode *mode = ppdu_mode(ppdu);
	size_t ticks = (ppdu_preamble_ns(ppdu) + (u64)ppdu->n_sym * mode_symbol_ns(mode)) /
		       TICK_NS + (mode_is_he(mode) ? ppdu->he.pe_us * TICKS_PER_US : 0);
	struct samples *out = samples_new(mode->width, ppdu->antennas, ticks << mode->width);

	tx->ppdu = ppdu;
	tx->first_row = 0;
	tx->out = out;
	tx->at = 0;
	tx->adding = false;
	if (mode_is_he(mode)) {
		he_transmit(tx, psdus, scrambler);
	} else {
		send_preamble(tx);
		if (ppdu->slot)
			slot_transmit(tx);
		else if (ppdu->n_sym)
			transmit_data(tx, 0, psdus, scrambler);
	}
	free(tx);
	return out;
}

/* The same, with PSDUs made of the users' frames. */
struct samples *transmit_frames(const struct ppdu *ppdu, u8 scrambler)
{
	u8 *psdus[TUTTI_FW_MAX_USERS];
	struct samples *out;

	if (ppdu->slot)
		return transmit_psdus(ppdu, NULL, 0);
	for (unsigned int u = 0; u < ppdu->n_users; u++) {
		struct data_field field = transmit_field(ppdu, u);

		psdus[u] = zalloc(coding_psdu_length(&field));
		psdu_write(&ppdu->users[u], psdus[u], coding_psdu_length(&field));
	}
	out = transmit_psdus(ppdu, (const u8 *const *)psdus, scrambler);
	for (unsigned int u = 0; u < ppdu->n_users; u++)
		free(psdus[u]);
	return out;
}
