// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A PPDU after its first signal fields. Everything about it is learnt from the samples.
 */
#include "demap.h"
#include "order.h"
#include "phy/tones.h"

/* The last path may end this much after the samples do. */
#define END_SLACK_TICKS		6

/* The samples must outlast it. free() releases it. */
struct receiver *receiver_new(const struct samples *in, unsigned int kind)
{
	struct receiver *rx = alloc_aligned(alignof(*rx), sizeof(*rx));

	rx->in = in;
	rx->kind = kind;
	rx->ideal = false;
	rx->expected = NULL;
	return rx;
}

unsigned int receiver_data_at(const struct header *header)
{
	if (mode_is_he(&header->mode))
		return he_preamble_ns(&header->mode, &header->he.shape) / TICK_NS;
	return mode_preamble_us(&header->mode, header->mu, sig_trained(header)) * TICKS_PER_US;
}

/* The sample after the PPDU's last symbol. A packet extension may follow. */
long receiver_end(const struct receiver *rx)
{
	long ticks = receiver_data_at(&rx->header) +
		     rx->header.n_sym * mode_symbol_ns(&rx->header.mode) / TICK_NS;

	return rx->found.start + (ticks << rx->in->width);
}

/*
 * After receiver_find(). False if the samples do not hold the whole PPDU, if HE-SIG-B
 * fails, if it is trigger-based and not expected, or wide and its header not completed.
 */
bool receiver_train(struct receiver *rx)
{
	unsigned int channels = 1 << rx->header.mode.width, strongest = 0;
	bool he = mode_is_he(&rx->header.mode);

	if (rx->header.wide && !rx->header.n_sym)
		return false;
	if (rx->header.mode.width > rx->in->width || (he && !he_read_shape(rx)) ||
	    receiver_end(rx) > (long)rx->in->n + (END_SLACK_TICKS << rx->in->width))
		return false;
	if (rx->header.mode.format == TUTTI_FW_FORMAT_LEGACY)
		return true;

	for (int c = 1; c < 1 << rx->in->width; c++)
		if (rx->copies[c] > rx->copies[strongest])
			strongest = c;
	rx->first_channel = strongest / channels * channels;
	if (he)
		he_train(rx);
	else
		train_streams(rx);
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

/* These two add up the copies of each coded bit, and return how many there are. */
static int add_long_copies(const struct layout *layout, const s8 *soft, int *totals)
{
	for (unsigned int i = 0; i < layout->n_data; i++)
		if (field_sig_b_source(layout->width, i / 2) >= 0)
			totals[2 * field_sig_b_source(layout->width, i / 2) + i % 2] += soft[i];
	return layout->n_data / 2 / field_sig_b_bits(layout->width);
}

/* By tone, order says where its soft bit is. */
static int add_short_copies(unsigned int width, const u32 *order, const s8 *soft, int *totals)
{
	struct mode mode = field_sig_mode(TUTTI_FW_FORMAT_LEGACY, 0);
	u32 *own = order_new(&mode, 0);

	for (unsigned int t = 0; t < layout_of(true, width)->n_data; t++)
		totals[own[t % LEGACY_TONES]] += soft[order[field_short_sig_b_tone(width, t)]];
	free(own);
	return 1 << width;
}

/* The copies add up before they are decoded, since each ends in a tail. */
static u32 read_sig_b(struct receiver *rx, unsigned int first, unsigned int count)
{
	unsigned int width = rx->layout->width, n_ltf = mode_training_symbols(rx->streams);
	unsigned int at = receiver_data_at(&rx->header) - BODY_TICKS;
	struct mode mode = field_sig_mode(TUTTI_FW_FORMAT_VHT, width);
	bool is_short = mode_has_short_sig_b(&rx->header.mode);
	unsigned int size = is_short ? SHORT_SIG_B_BITS : field_sig_b_bits(width);
	s8 soft[ROW_TONES], sums[2 * SIG_A_BITS] = {};
	struct row y[MAX_ANTENNAS], z[MAX_STREAMS];
	int totals[2 * SIG_A_BITS] = {}, copies;
	struct demapper demapper;

	demapper_init(&demapper, rx, &mode, 0, first, count);
	for (unsigned int s = 0; s < count; s++)
		demapper.covers[s] = crealf(layout_ltf_cover(n_ltf, first + s, 0));
	front_symbol(rx, at, &sig_b_pilots, 0, y);
	demapper_equalise(&demapper, y, z);
	demapper_soften(&demapper, z, soft);
	copies = is_short ? add_short_copies(width, demapper.order, soft, totals) :
			    add_long_copies(rx->layout, soft, totals);
	demapper_release(&demapper);

	for (unsigned int i = 0; i < 2 * size; i++)
		sums[i] = totals[i] / copies;
	return preamble_decode_word(sums, size);
}

static bool decode_user(struct receiver *rx, unsigned int position, struct decoded *out)
{
	const struct header *header = &rx->header;
	unsigned int count = header->nsts[position];

	if (header->mode.slot || !count || (count > rx->in->chains && header->n_sym))
		return false;
	if (mode_has_sig_b(&header->mode, header->mu))
		out->sig_b = read_sig_b(rx, sig_first_stream(header, position), count);
	if (!header->n_sym) {
		out->user = (struct header_user) { .mode = header->mode };
		return true;
	}
	return sig_read_sig_b(header, position, out->sig_b, &out->user) && data_decode(rx, out);
}

/* Refining turns a user's channel to its own data, and spoils it as a null for the others. */
static bool decode_he_user(struct receiver *rx, struct decoded *out)
{
	unsigned int first = out->user.first_stream, nss = out->user.mode.nss;
	unsigned int kept = nss < rx->streams ? rx->in->chains * nss : 0;
	struct row *trained;
	bool good;

	if (!rx->header.n_sym || nss > rx->in->chains)
		return !rx->header.n_sym;
	if (rx->header.mode.format == TUTTI_FW_FORMAT_HE_TB)
		he_follow_station(rx, first, nss);

	trained = rows_new(kept + 1);
	for (unsigned int i = 0; i < kept; i++)
		row_copy(&trained[i], &rx->h[i / nss][first + i % nss], rx->layout->n);
	good = data_decode(rx, out);
	for (unsigned int i = 0; i < kept; i++)
		row_copy(&rx->h[i / nss][first + i % nss], &trained[i], rx->layout->n);
	free(trained);
	return good;
}

/**
 * receiver_decode() - decode one user's part, after receiver_train()
 * @rx: the receiver, which can then decode another's
 * @position: of the user; 0 in a single-user PPDU, its STA-ID in an HE MU PPDU, and its
 *	place in &receiver.expected in a trigger-based one
 * @out: the result; that of an NDP has no PSDU
 *
 * Return: false if the position has no streams or more than there are antennas, if
 * the signal ends early, or if SERVICE does not confirm VHT-SIG-B. A slot has no users.
 */
bool receiver_decode(struct receiver *rx, unsigned int position, struct decoded *out)
{
	bool he = mode_is_he(&rx->header.mode), good;
	struct lock trained;

	memset(out, 0, offsetof(struct decoded, sinrs));
	if (he && !he_find(rx, position, out))
		return false;

	trained = rx->lock;
	good = he ? decode_he_user(rx, out) : decode_user(rx, position, out);
	rx->lock = trained;
	if (!good) {
		free(out->psdu);
		out->psdu = NULL;
	}
	return good;
}
