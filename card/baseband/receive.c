// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A PPDU, field by field. Everything about it is learnt from the samples.
 */
#include "bcc.h"
#include "demap.h"

/* The first so many data symbols improve the channel estimate, if there are enough of them. */
#define REFINING_SYMBOLS	128U
#define FEWEST_REFINING_SYMBOLS	4
/*
 * That is not worth its time with this SINR in units of the constellation, even were the
 * estimate's error twice what it seems. It is 3 dB more than any code rate needs.
 */
#define AMPLE_DISTANCE		5

/* Noise at 0 dB moves a symbol's lean by about 0.08. */
#define CLEAR_LEAN		0.25f

/* The last path may end this much after the samples do. */
#define END_SLACK_TICKS		6

/* The samples must outlast it. free() releases it. */
struct receiver *receiver_new(const struct samples *in, unsigned int kind)
{
	struct receiver *rx = alloc_aligned(alignof(*rx), sizeof(*rx));

	rx->in = in;
	rx->kind = kind;
	rx->ideal = false;
	return rx;
}

static u64 decode_signal(const s8 *soft, unsigned int n_bits)
{
	u8 bits[SIG_A_BITS];

	bcc_decode(bits, 1, soft, n_bits, RATE_HALF, true);
	return bits_to_word(bits, n_bits);
}

/* From -1 for a BPSK symbol on the real axis, to 1 for one on the imaginary. */
static float lean_of(const struct demapper *demapper, const struct row *z)
{
	float real = FLT_MIN, imaginary = 0;

	for (unsigned int t = 0; t < demapper->tones; t++) {
		real += demapper->weights[0][t] * fabsf(z->re[t]);
		imaginary += demapper->weights[0][t] * fabsf(z->im[t]);
	}
	return (imaginary - real) / (imaginary + real);
}

/* HT turns both symbols by 90 degrees, and VHT the second. */
static bool try_format(struct receiver *rx, const struct demapper *demapper, const struct row *z,
		       unsigned int format)
{
	s8 soft[2 * SIG_A_BITS];
	struct header header;
	struct row upright;
	u64 sig_a;

	for (unsigned int n = 0; n < 2; n++) {
		row_clear(&upright, demapper->tones);
		row_add_scaled(&upright, &z[n], n || format == TUTTI_FW_FORMAT_HT ? -I : 1,
			       demapper->tones);
		demapper_soften(demapper, &upright, soft + n * SIG_A_BITS);
	}
	sig_a = decode_signal(soft, SIG_A_BITS);
	if (!sig_read_header(format, rx->l_sig, sig_a, &header))
		return false;
	rx->sig_a = sig_a;
	rx->header = header;
	return true;
}

/*
 * The two symbols after L-SIG show the format; a legacy PPDU has its data there.
 * Where noise hides their axes, the CRC decides.
 */
static bool read_sig_a(struct receiver *rx, const struct demapper *demapper)
{
	struct row y[MAX_ANTENNAS], z[2];
	struct lock before = rx->lock;
	float leans[2];

	for (unsigned int n = 0; n < 2; n++) {
		front_symbol(rx, SIG_A_AT + n * SYMBOL_TICKS + GUARD_TICKS, &sig_a_pilots, n, y);
		demapper_equalise(demapper, y, &z[n]);
		leans[n] = lean_of(demapper, &z[n]);
	}
	if (leans[1] > -CLEAR_LEAN &&
	    ((leans[0] < CLEAR_LEAN && try_format(rx, demapper, z, TUTTI_FW_FORMAT_VHT)) ||
	     (leans[0] > -CLEAR_LEAN && try_format(rx, demapper, z, TUTTI_FW_FORMAT_HT))))
		return true;
	rx->lock = before;
	return leans[1] < CLEAR_LEAN / 2;
}

/* L-SIG has no width. The narrowest that covers all the copies stands for it. */
static unsigned int width_of_copies(const struct receiver *rx)
{
	unsigned int first = 0, last = (1 << rx->in->width) - 1;

	while (!rx->copies[first])
		first++;
	while (!rx->copies[last])
		last--;
	return fls(first ^ last);
}

static bool read_header(struct receiver *rx)
{
	struct mode mode = field_sig_mode(TUTTI_FW_FORMAT_LEGACY, 0);
	struct row y[MAX_ANTENNAS], z;
	struct demapper demapper;
	s8 soft[2 * L_SIG_BITS];
	bool good;

	demapper_init(&demapper, rx, &mode, 0, 0, 1);
	front_symbol(rx, L_SIG_AT + GUARD_TICKS, &l_sig_pilots, 0, y);
	demapper_equalise(&demapper, y, &z);
	demapper_soften(&demapper, &z, soft);
	rx->l_sig = decode_signal(soft, L_SIG_BITS);
	rx->sig_a = 0;

	good = sig_read_header(TUTTI_FW_FORMAT_LEGACY, rx->l_sig, 0, &rx->header);
	if (good && !rx->header.mode.mcs)
		good = read_sig_a(rx, &demapper);
	if (rx->header.mode.format == TUTTI_FW_FORMAT_LEGACY)
		rx->header.mode.width = width_of_copies(rx);
	demapper_release(&demapper);
	return good;
}

/* Find the next PPDU whose first signal fields hold. from and until are as for detect(). */
bool receiver_find(struct receiver *rx, long *from, long until)
{
	while (detect(rx->in, from, until, &rx->found)) {
		memset(&rx->header, 0, sizeof(rx->header));
		if (train_legacy(rx) && read_header(rx))
			return true;
	}
	return false;
}

static unsigned int data_at(const struct header *header)
{
	return mode_preamble_us(header->mode.format, sig_trained(header)) * TICKS_PER_US;
}

static unsigned int symbol_ticks(const struct header *header)
{
	return BODY_TICKS + (GUARD_TICKS >> header->mode.sgi);
}

/* The sample after the PPDU's last. */
long receiver_end(const struct receiver *rx)
{
	long ticks = data_at(&rx->header) + rx->header.n_sym * symbol_ticks(&rx->header);

	return rx->found.start + (ticks << rx->in->width);
}

/* After receiver_find(). False if the samples do not hold the whole PPDU. */
bool receiver_train(struct receiver *rx)
{
	unsigned int channels = 1 << rx->header.mode.width, strongest = 0;

	if (rx->header.mode.width > rx->in->width ||
	    receiver_end(rx) > (long)rx->in->n + (END_SLACK_TICKS << rx->in->width))
		return false;
	if (rx->header.mode.format == TUTTI_FW_FORMAT_LEGACY)
		return true;

	for (int c = 1; c < 1 << rx->in->width; c++)
		if (rx->copies[c] > rx->copies[strongest])
			strongest = c;
	train_streams(rx, strongest / channels * channels);
	return true;
}

/* An ideal receiver's preamble was clean. The samples after it have this noise. */
void receiver_assume(struct receiver *rx, const struct matrix *sample_noise)
{
	struct matrix noise = *sample_noise;

	for (unsigned int col = 0; col < noise.cols; col++)
		for (unsigned int row = 0; row < noise.rows; row++)
			noise.col[col][row] *= BODY_TICKS << rx->in->width;
	train_set_noise(rx, &noise);
	for (unsigned int a = 0; a < noise.rows; a++)
		rx->range[a] = hypot(rx->range[a], HEADROOM * sqrt(creal(sample_noise->col[a][a])));
}

/* The copies add up before they are decoded, since each ends in a tail. */
static u32 read_sig_b(struct receiver *rx, unsigned int first, unsigned int count)
{
	unsigned int width = rx->layout->width, n_ltf = mode_training_symbols(rx->streams);
	struct mode mode = field_sig_mode(TUTTI_FW_FORMAT_VHT, width);
	s8 soft[ROW_TONES], sums[2 * SIG_A_BITS] = {};
	unsigned int size = field_sig_b_bits(width);
	struct row y[MAX_ANTENNAS], z[MAX_STREAMS];
	int copies = rx->layout->n_data / 2 / size;
	int totals[2 * SIG_A_BITS] = {};
	struct demapper demapper;

	demapper_init(&demapper, rx, &mode, 0, first, count);
	for (unsigned int s = 0; s < count; s++)
		demapper.covers[s] = crealf(layout_ltf_cover(n_ltf, first + s, 0));
	front_symbol(rx, LTF_AT + n_ltf * SYMBOL_TICKS + GUARD_TICKS, &sig_b_pilots, 0, y);
	demapper_equalise(&demapper, y, z);
	demapper_soften(&demapper, z, soft);
	demapper_release(&demapper);

	for (unsigned int i = 0; i < rx->layout->n_data; i++)
		if (field_sig_b_source(width, i / 2) >= 0)
			totals[2 * field_sig_b_source(width, i / 2) + i % 2] += soft[i];
	for (unsigned int i = 0; i < 2 * size; i++)
		sums[i] = totals[i] / copies;
	return decode_signal(sums, size);
}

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
	unsigned int ticks = symbol_ticks(&rx->header), at = data_at(&rx->header);
	size_t step = mode_coded_bits(&demapper->mode) / mode_encoders(&demapper->mode);
	struct pilots pilots = field_data_pilots(&demapper->mode);
	struct row *rows = rows_new(held * antennas), *y = rows, z[MAX_STREAMS];
	bool whole;

	if (rx->header.mode.sgi)
		front_place_window(rx, at, rx->header.n_sym);
	at += ticks - BODY_TICKS;
	for (unsigned int n = 0; n < held; n++)
		front_symbol(rx, at + n * ticks, &pilots, n, rows + n * antennas);
	if (worth_refining(rx, demapper, held))
		refine(rx, demapper->eq, rows, held);
	demapper_weigh(demapper, sinrs);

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

static bool decode_data(struct receiver *rx, struct decoded *out)
{
	const struct header *header = &rx->header;
	struct data_field field = {
		out->user.mode, header->n_sym, header->ldpc_extra, out->user.length,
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
	whole = read_data(rx, &demapper, coding_symbols_for(&field, out->length), soft, out->sinrs);
	if (whole) {
		out->psdu = zalloc(out->length);
		out->service = coding_decode(&field, soft, out->psdu, out->length);
	}
	demapper_release(&demapper);
	free(soft);
	return whole;
}

static bool decode_user(struct receiver *rx, unsigned int position, struct decoded *out)
{
	const struct header *header = &rx->header;
	unsigned int count = header->nsts[position];

	if (!count || (count > rx->in->chains && header->n_sym))
		return false;
	if (header->mode.format == TUTTI_FW_FORMAT_VHT)
		out->sig_b = read_sig_b(rx, sig_first_stream(header, position), count);
	if (!header->n_sym) {
		out->user = (struct header_user) { .mode = header->mode };
		return true;
	}
	return sig_read_sig_b(header, position, out->sig_b, &out->user) && decode_data(rx, out) &&
	       sig_service_fits(&out->user, out->service & ~GENMASK(SCRAMBLER_BITS - 1, 0));
}

/**
 * receiver_decode() - decode one user's part, after receiver_train()
 * @rx: the receiver, which can then decode another's
 * @position: of the user; 0 in a single-user PPDU
 * @out: the result; that of an NDP has no PSDU
 *
 * Return: false if the position has no streams or more than there are antennas, if
 * the signal ends early, or if SERVICE does not confirm VHT-SIG-B.
 */
bool receiver_decode(struct receiver *rx, unsigned int position, struct decoded *out)
{
	struct lock trained = rx->lock;
	bool good;

	memset(out, 0, offsetof(struct decoded, sinrs));
	good = decode_user(rx, position, out);
	rx->lock = trained;
	if (!good) {
		free(out->psdu);
		out->psdu = NULL;
	}
	return good;
}
