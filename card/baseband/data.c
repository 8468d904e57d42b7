// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * One user's data field, from its symbols to its PSDU.
 */
#include "demap.h"

/* The first so many data symbols improve the channel estimate, if there are enough of them. */
#define REFINING_SYMBOLS	128U
#define FEWEST_REFINING_SYMBOLS	4
/*
 * That is not worth its time with this SINR in units of the constellation, even were the
 * estimate's error twice what it seems. It is 3 dB more than any code rate needs.
 */
#define AMPLE_DISTANCE		5

static bool worth_refining(const struct receiver *rx, const struct demapper *demapper,
			   unsigned int symbols)
{
	double unit = constellation_unit(demapper->eq->wanted.bits);
	unsigned int estimated = rx->in->chains > 1 ? rx->streams : 1;
	double sinr = demapper->typical_sinr / (1 + 2 * rx->error * estimated);

	return !rx->ideal && !rx->header.spreading.trained && demapper->eq->n == demapper->tones &&
	       symbols >= FEWEST_REFINING_SYMBOLS && sinr * unit * unit < AMPLE_DISTANCE;
}

/* Whether a symbol has so little of the power that was trained that the PPDU must be gone. */
static bool carrier_lost(const struct receiver *rx, const struct row *y)
{
	double got = 0, signal = 0, noise = 0;
	unsigned int n = rx->layout->n_data;

	for (unsigned int a = 0; a < rx->in->chains; a++) {
		got += row_energy(&y[a], n);
		noise += n * creal(rx->noise.col[a][a]);
		for (unsigned int s = 0; s < rx->streams; s++)
			signal += row_energy(&rx->h[a][s], n);
	}
	return signal > 4 * noise && got < noise + signal / 8;
}

/* So many symbols' soft bits. False if the signal ends before they do. */
static bool read_data(struct receiver *rx, struct demapper *demapper, unsigned int symbols,
		      s8 *soft, double *sinrs)
{
	unsigned int antennas = rx->in->chains, held = min(symbols, REFINING_SYMBOLS);
	unsigned int ticks = mode_symbol_ns(&rx->header.mode) / TICK_NS;
	unsigned int at = receiver_data_at(&rx->header);
	size_t step = mode_coded_bits(&demapper->mode) / mode_encoders(&demapper->mode);
	struct pilots pilots = field_data_pilots(&demapper->mode, &rx->header.he.shape);
	struct row *rows = rows_new(held * antennas), *y = rows, z[MAX_STREAMS];
	bool whole;

	if (rx->header.mode.sgi)
		front_place_window(rx, at, rx->header.n_sym);
	at += ticks - rx->layout->body_ticks;
	for (unsigned int n = 0; n < held; n++)
		front_symbol(rx, at + n * ticks, &pilots, n, rows + n * antennas);
	if (worth_refining(rx, demapper, held))
		refine(rx, demapper->eq, rows, held);
	demapper_weigh(demapper, mode_is_he(&demapper->mode) ? NULL : sinrs);

	for (unsigned int n = 0; n < symbols; n++) {
		if (n < held)
			y = rows + n * antennas;
		else
			front_symbol(rx, at + n * ticks, &pilots, n, y);
		if (rx->header.spreading.trained) {
			equaliser_design(demapper->eq, rx, 1 + n);
			demapper_weigh(demapper, NULL);
		}
		demapper_equalise(demapper, y, z);
		demapper_soften(demapper, z, soft + n * step);
	}
	whole = !carrier_lost(rx, y);
	free(rows);
	return whole;
}

/* For the user that out has. False if it has no PSDU, or if the signal ends early. */
bool data_decode(struct receiver *rx, struct decoded *out)
{
	const struct header *header = &rx->header;
	struct data_field field = {
		out->user.mode, header->n_sym, header->ldpc_extra, out->user.length,
		header->he.shape.pre_fec_factor,
	};
	size_t encoder_bits = coding_encoder_bits(&field);
	struct demapper demapper;
	bool whole;
	s8 *soft;

	out->length = min(out->user.length, coding_psdu_length(&field));
	if (!out->length)
		return false;

	soft = zalloc(encoder_bits * mode_encoders(&field.mode));
	demapper_init(&demapper, rx, &field.mode, encoder_bits, out->user.first_stream,
		      field.mode.nss);
	out->n_sinrs = field.mode.nss * demapper.tones;
	/* An AP picks rates by these, and refining flatters an MCS that is too high. */
	if (mode_is_he(&field.mode))
		demapper_weigh(&demapper, out->sinrs);
	whole = read_data(rx, &demapper, coding_symbols_for(&field, out->length), soft, out->sinrs);
	if (whole) {
		out->psdu = zalloc(out->length);
		out->service = coding_decode(&field, soft, out->psdu, out->length);
	}
	out->cfo = front_cfo(rx);
	demapper_release(&demapper);
	free(soft);
	return whole;
}
