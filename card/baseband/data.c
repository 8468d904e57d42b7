// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * One user's data field, from its symbols to its PSDU.
 */
#include "demap.h"
#include "ldpc.h"

/* The first so many data symbols improve the channel estimate, if there are enough of them. */
#define REFINING_SYMBOLS	128U
#define FEWEST_REFINING_SYMBOLS	4
/*
 * That is not worth its time with this SINR in units of the constellation, even were the
 * estimate's error twice what it seems. It is 3 dB more than any code rate needs.
 */
#define AMPLE_DISTANCE		5

/**
 * struct reader - a receiver's way through a data field
 * @demapper: of the user's streams
 * @rx: the receiver
 * @field: its size
 * @pilots: its pilots
 * @rows: by antenna, the tones of the symbols that are held, and then of a later one
 * @held: how many are
 * @after_held: the lock at their end
 * @next: the symbol that is to be demapped
 * @last: the tones of the one before
 * @soft: the coded bits so far
 * @decoded: streams apart: the coded bits of those that have been decoded
 */
struct reader {
	struct demapper demapper;
	struct receiver *rx;
	struct data_field field;
	struct pilots pilots;
	struct row *rows;
	unsigned int held;
	struct lock after_held;
	unsigned int next;
	struct row *last;
	s8 *soft;
	u8 *decoded;
};

/* Streams apart count on cancellation, and their symbols mean little until they are decoded. */
static bool worth_refining(const struct receiver *rx, const struct demapper *demapper,
			   unsigned int symbols)
{
	double unit = constellation_unit(demapper->eq->wanted.bits);
	unsigned int estimated = rx->in->chains > 1 ? rx->streams : 1;
	double sinr = demapper->typical_sinr / (1 + 2 * rx->error * estimated);

	return !rx->ideal && !rx->header.spreading.trained && demapper->eq->n == demapper->tones &&
	       !demapper->eq->wanted.apart && symbols >= FEWEST_REFINING_SYMBOLS &&
	       sinr * unit * unit < AMPLE_DISTANCE;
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

static void read_symbol(struct reader *reader, unsigned int n, struct row *y)
{
	struct receiver *rx = reader->rx;
	unsigned int ticks = mode_symbol_ns(&rx->header.mode) / TICK_NS;

	front_symbol(rx, receiver_data_at(&rx->header) + (n + 1) * ticks - rx->layout->body_ticks,
		     &reader->pilots, n, y);
}

/* Settle the equaliser on the first of so many symbols. */
static void hold_symbols(struct reader *reader, unsigned int symbols)
{
	struct receiver *rx = reader->rx;

	reader->held = min(symbols, REFINING_SYMBOLS);
	reader->rows = rows_new((reader->held + 1) * rx->in->chains);
	if (rx->header.mode.sgi)
		front_place_window(rx, receiver_data_at(&rx->header), rx->header.n_sym);
	for (unsigned int n = 0; n < reader->held; n++)
		read_symbol(reader, n, reader->rows + n * rx->in->chains);
	reader->after_held = rx->lock;
	if (worth_refining(rx, &reader->demapper, reader->held))
		refine(rx, reader->demapper.eq, reader->rows, reader->held);
}

/* Go on to the soft bits of so many octets. False if the signal ends before they do. */
static bool read_octets(struct reader *reader, u32 octets)
{
	unsigned int symbols = coding_symbols_for(&reader->field, octets);
	struct demapper *demapper = &reader->demapper;
	size_t step = mode_coded_bits(&demapper->mode) / mode_encoders(&demapper->mode);
	struct receiver *rx = reader->rx;
	struct row z[MAX_STREAMS];

	for (; reader->next < symbols; reader->next++) {
		unsigned int n = reader->next;

		reader->last = reader->rows + min(n, reader->held) * rx->in->chains;
		if (n >= reader->held)
			read_symbol(reader, n, reader->last);
		if (rx->header.spreading.trained) {
			equaliser_design(demapper->eq, rx, 1 + n);
			demapper_weigh(demapper, NULL);
		}
		if (reader->decoded)
			demapper_recall(demapper, reader->decoded + n * step);
		demapper_equalise(demapper, reader->last, z);
		demapper_soften(demapper, z, reader->soft + n * step);
	}
	return !carrier_lost(rx, reader->last);
}

/* It confirms VHT-SIG-B, and in an extended format says where the PSDU ends. */
static bool take_service(struct decoded *out, u32 service)
{
	unsigned int skipped = mode_service(&out->user.mode)->scrambler_bits;

	out->service = service;
	if (!sig_read_service(&out->user, service >> skipped << skipped))
		return false;
	out->length = min(out->length, out->user.length);
	return true;
}

static bool decode_together(struct reader *reader, struct decoded *out)
{
	const struct data_field *field = &reader->field;
	bool extended = field->mode.service;
	u32 service;

	if (extended && !(read_octets(reader, 0) &&
			  take_service(out, coding_decode(field, reader->soft, NULL, 0))))
		return false;
	if (!read_octets(reader, out->length))
		return false;
	out->psdu = zalloc(out->length);
	service = coding_decode(field, reader->soft, out->psdu, out->length);
	return extended || take_service(out, service);
}

/* One pass over the symbols for each stream, with those before it subtracted. */
static bool decode_apart(struct reader *reader, struct decoded *out)
{
	const struct data_field *field = &reader->field;
	u8 *bits = zalloc(coding_encoder_bits(field) + LDPC_MAX_BITS), *part = bits;
	struct equaliser *eq = reader->demapper.eq;
	bool good = true;

	reader->decoded = zalloc(coding_encoder_bits(field));
	for (unsigned int s = 0; s < field->mode.nss && good; s++) {
		eq->n_decoded = s;
		eq->turns = s + 1;
		reader->next = 0;
		reader->rx->lock = reader->after_held;
		good = read_octets(reader, out->length);
		part += coding_decode_stream(field, s, reader->soft, part, reader->decoded);
	}
	out->psdu = zalloc(out->length);
	good = good && take_service(out, coding_descramble(field, bits, out->psdu, out->length));
	free(reader->decoded);
	free(bits);
	return good;
}

static void begin(struct reader *reader, struct decoded *out)
{
	const struct mode *mode = &reader->field.mode;
	size_t encoder_bits = coding_encoder_bits(&reader->field);
	struct demapper *demapper = &reader->demapper;

	reader->pilots = field_data_pilots(mode, &reader->rx->header.he.shape);
	reader->next = 0;
	reader->soft = zalloc(encoder_bits * mode_encoders(mode));
	reader->decoded = NULL;
	demapper_init(demapper, reader->rx, mode, encoder_bits, out->user.first_stream, mode->nss);
	out->n_sinrs = mode->nss * demapper->tones;
	/* An AP picks rates by these, and refining flatters an MCS that is too high. */
	if (mode_is_he(mode))
		demapper_weigh(demapper, out->sinrs);
	hold_symbols(reader, coding_symbols_for(&reader->field, out->length));
	demapper_weigh(demapper, mode_is_he(mode) ? NULL : out->sinrs);
	/* Streams apart keep the estimate's error, so their rates must allow for it. */
	for (unsigned int i = 0; i < out->n_sinrs && demapper->eq->wanted.apart; i++)
		out->sinrs[i] /= 1 + reader->rx->error * mode->nss;
}

/* For the user that out has. False if it has no PSDU, the signal ends early or SERVICE is bad. */
bool data_decode(struct receiver *rx, struct decoded *out)
{
	const struct header *header = &rx->header;
	struct reader reader;
	bool good;

	reader.rx = rx;
	reader.field = (struct data_field) {
		out->user.mode, header->n_sym, header->ldpc_extra, out->user.length,
		header->he.shape.pre_fec_factor,
	};
	out->length = min(out->user.length, coding_psdu_length(&reader.field));
	if (!out->length)
		return false;

	begin(&reader, out);
	good = (reader.demapper.eq->wanted.apart ? decode_apart : decode_together)(&reader, out);
	out->cfo = front_cfo(rx);
	demapper_release(&reader.demapper);
	free(reader.rows);
	free(reader.soft);
	return good;
}
