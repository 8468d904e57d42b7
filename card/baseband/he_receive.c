// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The signal fields of an HE PPDU, and the way to one user's resource unit.
 */
#include "bcc.h"
#include "demap.h"

/* The longest content channel. */
#define SIG_B_BITS	(8 * HE_SIG_B_OCTETS)

/* A user is there with this many deviations of the noise, and this share of its unit's power. */
#define PRESENCE	4
#define LEAST_SHARE	(1 / 500.0)

/* After L-SIG and RL-SIG. */
bool he_read_header(struct receiver *rx)
{
	struct mode mode = field_he_sig_mode(0);
	struct row y[MAX_ANTENNAS], z;
	struct demapper demapper;
	s8 soft[2 * HE_SIG_A_BITS];

	/* L-LTF is weaker than the rest, by the four extra tones. */
	for (unsigned int a = 0; a < rx->in->chains; a++)
		rx->powers[a] *= (double)layout_of_he_signal(0)->n / layout_of(true, 0)->n;
	he_train_signal(rx);
	demapper_init(&demapper, rx, &mode, 0, 0, 1);
	for (unsigned int n = 0; n < 2; n++) {
		front_symbol(rx, SIG_A_AT + (1 + n) * SYMBOL_TICKS + GUARD_TICKS, &l_sig_pilots,
			     2 + n, y);
		demapper_equalise(&demapper, y, &z);
		demapper_soften(&demapper, &z, soft + n * HE_SIG_A_BITS);
	}
	demapper_release(&demapper);

	rx->sig_a = preamble_decode_word(soft, HE_SIG_A_BITS);
	return sig_read_header(TUTTI_FW_FORMAT_HE_SU, rx->l_sig, rx->sig_a, &rx->header);
}

/* Only every other 20 MHz has a copy of a content channel. */
static void keep_content(struct demapper *demapper, unsigned int channel, unsigned int channels)
{
	for (unsigned int t = 0; t < demapper->eq->n; t++)
		if (t / HE_SIGNAL_TONES % channels != channel)
			demapper->eq->sinr[0][t] = 0;
	demapper_weigh(demapper, NULL);
}

static void read_content(struct receiver *rx, unsigned int channel, unsigned int channels,
			 unsigned int symbols, u8 *octets)
{
	struct mode mode = field_he_sig_mode(rx->header.he.shape.sig_b_mcs);
	unsigned int n = symbols * mode_data_bits(&mode), step = mode_coded_bits(&mode);
	u8 *bits = zalloc(n + SIG_B_BITS);
	s8 *soft = zalloc(symbols * step);
	struct row y[MAX_ANTENNAS], z;
	struct demapper demapper;

	demapper_init(&demapper, rx, &mode, 0, 0, 1);
	keep_content(&demapper, channel, channels);
	for (unsigned int symbol = 0; symbol < symbols; symbol++) {
		front_symbol(rx, HE_SIG_B_AT + symbol * SYMBOL_TICKS + GUARD_TICKS, &l_sig_pilots,
			     HE_SIGNAL_SYMBOLS + symbol, y);
		demapper_equalise(&demapper, y, &z);
		for (unsigned int t = 0; t < HE_SIGNAL_TONES; t++)
			row_set(&z, t, row_get(&z, t) * field_he_sig_b_sign(t));
		demapper_soften(&demapper, &z, soft + symbol * step);
	}
	demapper_release(&demapper);

	bcc_decode(bits, 1, soft, n, mode_code_rate(&mode), false);
	bits_to_octets(octets, bits, HE_SIG_B_OCTETS);
	free(bits);
	free(soft);
}

/* Where HE-SIG-A only says that there are many symbols, the last that are read may be none. */
static bool read_sig_b(struct receiver *rx)
{
	const struct he_shape *shape = &rx->header.he.shape;
	unsigned int symbols = DIV_ROUND_UP(SIG_B_BITS, he_sig_b_symbol_bits(shape->sig_b_mcs));
	unsigned int channels = rx->header.mode.width ? 2 : 1;
	struct lock before = rx->lock;

	if (shape->sig_b_n_sym < HE_SIG_B_MANY)
		symbols = shape->sig_b_n_sym;
	memset(rx->contents, 0, sizeof(rx->contents));
	for (unsigned int channel = 0; channel < channels; channel++) {
		rx->lock = before;
		read_content(rx, channel, channels, symbols, rx->contents[channel]);
	}
	if (symbols > shape->sig_b_n_sym)
		rx->lock = before;
	return he_read_sig_b(&rx->header, rx->contents, &rx->sig_b);
}

/* A trigger-based PPDU says nothing of its own shape. */
static bool take_expected(struct receiver *rx)
{
	const struct ppdu *expected = rx->expected;

	if (!expected || ppdu_mode(expected)->width != rx->header.mode.width)
		return false;
	rx->header.mode.gi = ppdu_mode(expected)->gi;
	rx->header.he.shape = expected->he;
	rx->header.n_sym = expected->n_sym;
	rx->header.ldpc_extra = expected->ldpc_extra;
	return true;
}

/* The rest of what all users share. False if that cannot be known. */
bool he_read_shape(struct receiver *rx)
{
	if (rx->header.mode.format == TUTTI_FW_FORMAT_HE_TB)
		return take_expected(rx);
	return rx->header.mode.format == TUTTI_FW_FORMAT_HE_SU || read_sig_b(rx);
}

/*
 * Shifts make the preamble seem early, with beam change 0 by up to 800 ns. The shortest
 * guard interval has no room for that.
 */
void he_train(struct receiver *rx)
{
	const struct header *header = &rx->header;
	unsigned int guard_ticks = field_guard_ticks(&header->mode);
	bool placed = header->n_sym && guard_ticks == GUARD_TICKS;

	front_retune(rx);
	if (placed)
		front_place_window(rx, receiver_data_at(header), header->n_sym);
	if (header->he.shape.one_beam)
		he_gather_preamble(rx, HE_SIGNAL_SYMBOLS);
	if (!placed)
		rx->lock.early = guard_ticks / 4;

	rx->before_units = rx->lock;
	if (header->mode.format == TUTTI_FW_FORMAT_HE_SU)
		he_train_unit(rx, &header->mode, header->mode.nss);
}

/* A Trigger frame may leave some unused. */
static unsigned int expected_streams(const struct ppdu *expected, unsigned int ru)
{
	unsigned int streams = 0;

	for (unsigned int u = 0; u < expected->n_users; u++) {
		const struct ppdu_user *user = &expected->users[u];

		if (user->mode.ru == ru)
			streams = max_t(u32, streams, user->first_stream + user->mode.nss);
	}
	return streams;
}

/* Returns the streams of its resource unit, or 0 if there is no such user. */
static unsigned int find_user(struct receiver *rx, unsigned int position, struct header_user *user)
{
	const struct he_user *field;

	if (rx->header.mode.format == TUTTI_FW_FORMAT_HE_SU) {
		user->mode = rx->header.mode;
		return position ? 0 : user->mode.nss;
	}
	if (rx->header.mode.format == TUTTI_FW_FORMAT_HE_TB) {
		if (position >= rx->expected->n_users)
			return 0;
		user->mode = rx->expected->users[position].mode;
		user->first_stream = rx->expected->users[position].first_stream;
		return expected_streams(rx->expected, user->mode.ru);
	}

	field = he_find_user(&rx->sig_b, position);
	if (!field)
		return 0;
	user->mode = field->mode;
	user->first_stream = field->first_stream;
	rx->header.beamformed = field->beamformed;
	return field->ru_streams;
}

/* Powers are as a legacy tone's would be, summed over the copies. */
static void measure_user(const struct receiver *rx, struct decoded *out)
{
	unsigned int first = out->user.first_stream, nss = out->user.mode.nss;
	double own = 0, all = 0, doubt = sqrt((double)nss * rx->in->chains / rx->trained_tones);

	for (unsigned int a = 0; a < rx->in->chains; a++) {
		double power = 0;

		for (unsigned int s = 0; s < rx->streams; s++) {
			all += rx->stream_powers[a][s] / train_noise_at(rx, a);
			power += s >= first && s < first + nss ? rx->stream_powers[a][s] : 0;
		}
		own += power / train_noise_at(rx, a);
		out->powers[a] = max(power, 0.0) * rx->layout->n /
				 (4 * layout_of(true, TUTTI_FW_WIDTH_20)->n);
	}
	out->present = own > PRESENCE * doubt / rx->header.he.shape.n_ltf &&
		       own > LEAST_SHARE * all;
}

/* Train the resource unit of a position, as receiver_decode() takes it, unless that is done. */
bool he_find(struct receiver *rx, unsigned int position, struct decoded *out)
{
	const struct he_shape *shape = &rx->header.he.shape;
	struct header_user *user = &out->user;
	unsigned int streams = find_user(rx, position, user);

	if (!streams || streams > shape->n_ltf)
		return false;
	if (rx->layout != layout_of_unit(&user->mode, shape->ltf_size)) {
		rx->lock = rx->before_units;
		he_train_unit(rx, &user->mode, streams);
	}
	user->length = U32_MAX;
	measure_user(rx, out);
	return true;
}
