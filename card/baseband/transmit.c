// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From a PPDU to samples, field by field. All chains together have unit power
 * throughout. Symbols are not windowed.
 */
#include "bcc.h"
#include "fft.h"
#include "order.h"
#include "phy/spectra.h"
#include "psdu.h"
#include "qam.h"
#include "transmit.h"

#define MAX_STREAMS	TUTTI_FW_MAX_STREAMS

/* x is a symbol's streams, and q takes them to the antennas, with the tones' rotation. */
struct transmitter {
	struct row x[MAX_STREAMS];
	struct row q[TUTTI_FW_MAX_ANTENNAS][MAX_STREAMS];
	const struct ppdu *ppdu;
	const struct layout *layout;
	unsigned int streams;
	struct samples *out;
	size_t at;
};

/* A user's coded bits, on their way to the tones. */
struct source {
	struct mode mode;
	u8 *coded;
	u32 *order;
};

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

/* Append x, after so many ticks of its own end, until it has lasted so many. */
static void emit(struct transmitter *tx, unsigned int guard_ticks, unsigned int ticks)
{
	const struct layout *layout = tx->layout;
	size_t size = BODY_TICKS << layout->width, n = ticks << layout->width;

	alignas(FFT_ALIGN) complex float bins[BODY_TICKS << TUTTI_FW_WIDTH_160];
	alignas(FFT_ALIGN) complex float body[BODY_TICKS << TUTTI_FW_WIDTH_160];

	memset(bins, 0, size * sizeof(*bins));
	for (unsigned int a = 0; a < tx->out->chains; a++) {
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
			memcpy(tx->out->chain[a] + tx->at + done, body + from,
			       part * sizeof(*body));
		}
	}
	tx->at += n;
}

static void send_stf(struct transmitter *tx, unsigned int ticks)
{
	const struct layout *layout = tx->layout;
	float scale = sqrt(layout->n / (2.0 * (STF_TONES << layout->width)));

	for (unsigned int s = 0; s < tx->streams; s++)
		for (unsigned int t = 0; t < layout->n; t++)
			row_set(&tx->x[s], t, layout->stf[t] * CMPLXF(scale, scale));
	emit(tx, 0, ticks);
}

/* VHT covers all streams' pilots alike, so that they can be tracked as one. */
static void set_ltf(struct transmitter *tx, unsigned int symbols, unsigned int symbol)
{
	bool vht = ppdu_mode(tx->ppdu)->format == TUTTI_FW_FORMAT_VHT;
	const struct layout *layout = tx->layout;

	for (unsigned int s = 0; s < tx->streams; s++) {
		complex float data = layout_ltf_cover(symbols, s, symbol);
		complex float pilot = layout_ltf_cover(symbols, vht ? 0 : s, symbol);

		for (unsigned int t = 0; t < layout->n; t++)
			row_set(&tx->x[s], t, layout->ltf[t] * (t < layout->n_data ? data : pilot));
	}
}

static void set_pilots(struct transmitter *tx, const struct pilots *pilots, unsigned int symbol)
{
	const struct layout *layout = tx->layout;

	for (unsigned int s = 0; s < tx->streams; s++) {
		field_pilot_values(pilots, layout, symbol, s, tx->x[s].re + layout->n_data);
		memset(tx->x[s].im + layout->n_data, 0, layout->n_pilots * sizeof(float));
	}
}

/* A legacy symbol is copied to each 20 MHz. */
static void set_data(const struct layout *layout, struct row *x, const struct source *source,
		     unsigned int symbol)
{
	const struct mode *mode = &source->mode;
	unsigned int bits = mode_constellation_bits(mode), all = mode_coded_bits(mode);
	unsigned int tones = all / (bits * mode->nss);
	const u8 *coded = source->coded + (size_t)symbol * all / mode_encoders(mode);
	u8 planes[MAX_CONSTELLATION_BITS * ROW_TONES];

	for (unsigned int s = 0; s < mode->nss; s++) {
		const u32 *order = source->order + s * bits * tones;

		for (unsigned int i = 0; i < bits * tones; i++)
			planes[i] = coded[order[i]];
		qam_map(&x[s], planes, bits, tones);
	}
	for (unsigned int t = tones; t < layout->n_data; t++)
		row_set(x, t, row_get(x, t - tones));
}

static struct source encode_signal(struct mode mode, const u8 *bits, unsigned int n)
{
	struct source source = { mode, zalloc(2 * n), order_new(&mode, 0) };

	bcc_encode(source.coded, bits, 1, n, RATE_HALF);
	return source;
}

static void source_release(struct source *source)
{
	free(source->coded);
	free(source->order);
}

/* Symbol n is turned by 90 degrees if bit n of turned is set: that shows the format. */
static void send_signal(struct transmitter *tx, u64 word, unsigned int n_bits,
			const struct pilots *pilots, unsigned int turned)
{
	struct source source;
	u8 bits[SIG_A_BITS];

	bits_from_word(bits, word, n_bits);
	source = encode_signal(field_sig_mode(TUTTI_FW_FORMAT_LEGACY, 0), bits, n_bits);
	for (unsigned int symbol = 0; symbol < n_bits / L_SIG_BITS; symbol++) {
		set_data(tx->layout, tx->x, &source, symbol);
		for (unsigned int t = 0; t < tx->layout->n_data && (turned & BIT(symbol)); t++)
			row_set(tx->x, t, I * row_get(tx->x, t));
		set_pilots(tx, pilots, symbol);
		emit(tx, GUARD_TICKS, SYMBOL_TICKS);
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

static void set_sig_b(struct transmitter *tx, const struct ppdu_user *user)
{
	unsigned int width = user->mode.width, n = tx->layout->n_data / 2;
	struct source source;
	u8 bits[ROW_TONES / 2];
	struct row symbol;

	for (unsigned int i = 0; i < n; i++) {
		int from = field_sig_b_source(width, i);

		bits[i] = from >= 0 && (user->sig_b >> from & 1);
	}
	source = encode_signal(field_sig_mode(TUTTI_FW_FORMAT_VHT, width), bits, n);
	set_data(tx->layout, &symbol, &source, 0);
	source_release(&source);

	for (unsigned int s = user->first_stream; s < user->first_stream + user->mode.nss; s++) {
		row_clear(&tx->x[s], tx->layout->n_data);
		row_add_scaled(&tx->x[s], &symbol,
			       layout_ltf_cover(mode_training_symbols(tx->streams), s, 0),
			       tx->layout->n_data);
	}
}

static void send_preamble(struct transmitter *tx)
{
	const struct ppdu *ppdu = tx->ppdu;
	unsigned int format = ppdu_mode(ppdu)->format, n_ltf;

	map_legacy(tx);
	send_stf(tx, L_LTF_AT);
	set_ltf(tx, 1, 0);
	emit(tx, 2 * GUARD_TICKS, L_SIG_AT - L_LTF_AT);
	send_signal(tx, ppdu->l_sig, L_SIG_BITS, &l_sig_pilots, 0);
	if (format == TUTTI_FW_FORMAT_LEGACY)
		return;
	send_signal(tx, ppdu->sig_a, SIG_A_BITS, &sig_a_pilots,
		    format == TUTTI_FW_FORMAT_HT ? BIT(0) | BIT(1) : BIT(1));

	map_streams(tx);
	send_stf(tx, SYMBOL_TICKS);
	n_ltf = mode_training_symbols(tx->streams);
	for (unsigned int symbol = 0; symbol < n_ltf; symbol++) {
		set_ltf(tx, n_ltf, symbol);
		emit(tx, GUARD_TICKS, SYMBOL_TICKS);
	}
	if (format == TUTTI_FW_FORMAT_HT)
		return;

	for (unsigned int u = 0; u < ppdu->n_users; u++)
		set_sig_b(tx, &ppdu->users[u]);
	spread(tx, 0);
	set_pilots(tx, &sig_b_pilots, 0);
	emit(tx, GUARD_TICKS, SYMBOL_TICKS);
}

struct data_field transmit_field(const struct ppdu *ppdu, unsigned int user)
{
	return (struct data_field) {
		ppdu->users[user].mode, ppdu->n_sym, ppdu->ldpc_extra, ppdu->users[user].length,
	};
}

static void send_data(struct transmitter *tx, const u8 *const *psdus, u8 scrambler,
		      unsigned int guard_ticks)
{
	const struct ppdu *ppdu = tx->ppdu;
	struct pilots pilots = field_data_pilots(ppdu_mode(ppdu));
	struct source sources[TUTTI_FW_MAX_USERS];

	for (unsigned int u = 0; u < ppdu->n_users; u++) {
		struct data_field field = transmit_field(ppdu, u);
		u8 *scrambled = coding_scramble(&field, ppdu->users[u].service, psdus[u],
						scrambler);

		sources[u].mode = field.mode;
		sources[u].coded = coding_encode(&field, scrambled);
		sources[u].order = order_new(&field.mode, coding_encoder_bits(&field));
		free(scrambled);
	}

	for (unsigned int symbol = 0; symbol < ppdu->n_sym; symbol++) {
		for (unsigned int u = 0; u < ppdu->n_users; u++)
			set_data(tx->layout, tx->x + ppdu->users[u].first_stream, &sources[u],
				 symbol);
		spread(tx, 1 + symbol);
		set_pilots(tx, &pilots, symbol);
		emit(tx, guard_ticks, guard_ticks + BODY_TICKS);
	}
	for (unsigned int u = 0; u < ppdu->n_users; u++)
		source_release(&sources[u]);
}

/**
 * transmit_psdus() - make a PPDU's samples
 * @ppdu: not DSSS; from HT on, with its precoder on the pilots too
 * @psdus: by user, each of coding_psdu_length()
 * @scrambler: from scrambler_start()
 *
 * Return: a chain for each antenna.
 */
struct samples *transmit_psdus(const struct ppdu *ppdu, const u8 *const *psdus, u8 scrambler)
{
	struct transmitter *tx = alloc_aligned(alignof(*tx), sizeof(*tx));
	const struct mode *mode = ppdu_mode(ppdu);
	unsigned int guard_ticks = GUARD_TICKS >> mode->sgi;
	size_t ticks = ppdu_preamble_us(ppdu) * TICKS_PER_US +
		       ppdu->n_sym * (guard_ticks + BODY_TICKS);
	struct samples *out = samples_new(mode->width, ppdu->antennas, ticks << mode->width);

	tx->ppdu = ppdu;
	tx->out = out;
	tx->at = 0;
	send_preamble(tx);
	if (ppdu->n_sym)
		send_data(tx, psdus, scrambler, guard_ticks);
	free(tx);
	return out;
}

/* The same, with PSDUs made of the users' frames. */
struct samples *transmit_frames(const struct ppdu *ppdu, u8 scrambler)
{
	u8 *psdus[TUTTI_FW_MAX_USERS];
	struct samples *out;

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
