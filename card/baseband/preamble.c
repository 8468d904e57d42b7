// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * L-SIG, and the symbols after it that show a PPDU's format.
 */
#include "bcc.h"
#include "demap.h"
#include "source.h"

/* Noise at 0 dB moves a symbol's lean by about 0.08. */
#define CLEAR_LEAN		0.25f

/* A symbol's likeness to L-SIG is 1 for RL-SIG. Legacy data scatters about 0 by 0.2. */
#define MAY_ECHO		0.55f
#define SURE_ECHO		0.9f

/* Of a signal field that ends in a tail. */
u64 preamble_decode_word(const s8 *soft, unsigned int n_bits)
{
	u8 bits[HE_SIG_A_BITS];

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
	sig_a = preamble_decode_word(soft, SIG_A_BITS);
	if (!sig_read_header(format, rx->l_sig, sig_a, &header))
		return false;
	rx->sig_a = sig_a;
	rx->header = header;
	return true;
}

static float echo_of(const struct receiver *rx, const struct demapper *demapper,
		     const struct row *z)
{
	struct source source = source_of_word(demapper->mode, rx->l_sig, L_SIG_BITS);
	float sum = 0, weight = FLT_MIN;
	struct row l_sig;

	source_symbol(&source, rx->layout, 0, &l_sig);
	source_release(&source);
	for (unsigned int t = 0; t < demapper->tones; t++) {
		sum += demapper->weights[0][t] * z->re[t] * l_sig.re[t];
		weight += demapper->weights[0][t];
	}
	return sum / weight;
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

static bool read_sig_x(struct receiver *rx, const struct demapper *demapper)
{
	struct row y[MAX_ANTENNAS], z;
	s8 soft[2 * SIG_X_BITS];

	for (unsigned int n = 0; n < 2; n++) {
		front_symbol(rx, STF_AT + n * SYMBOL_TICKS + GUARD_TICKS, &sig_a_pilots, n, y);
		demapper_equalise(demapper, y, &z);
		demapper_soften(demapper, &z, soft + n * SIG_X_BITS);
	}
	rx->sig_x = preamble_decode_word(soft, SIG_X_BITS);
	return sig_read_sig_x(&rx->header, rx->sig_x);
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

/* HE repeats L-SIG, and has a length that is no multiple of three. */
static float read_rl_sig(struct receiver *rx, const struct demapper *demapper)
{
	struct row y[MAX_ANTENNAS], z;
	struct lock before = rx->lock;
	float echo;

	if (rx->header.length % 3 == 0)
		return 0;
	front_symbol(rx, SIG_A_AT + GUARD_TICKS, &sig_a_pilots, 0, y);
	demapper_equalise(demapper, y, &z);
	echo = echo_of(rx, demapper, &z);
	if (echo < MAY_ECHO)
		rx->lock = before;
	return echo;
}

/* may_be_he is cleared where it only seemed to be, and the PPDU deserves another reading. */
static bool read_header(struct receiver *rx, bool *may_be_he)
{
	struct mode mode = field_sig_mode(TUTTI_FW_FORMAT_LEGACY, 0);
	struct row y[MAX_ANTENNAS], z;
	struct demapper demapper;
	s8 soft[2 * L_SIG_BITS];
	float echo = 0;
	bool good;

	demapper_init(&demapper, rx, &mode, 0, 0, 1);
	front_symbol(rx, L_SIG_AT + GUARD_TICKS, &l_sig_pilots, 0, y);
	demapper_equalise(&demapper, y, &z);
	demapper_soften(&demapper, &z, soft);
	rx->l_sig = preamble_decode_word(soft, L_SIG_BITS);
	rx->sig_a = 0;

	good = sig_read_header(TUTTI_FW_FORMAT_LEGACY, rx->l_sig, 0, &rx->header);
	if (good && !rx->header.mode.mcs && *may_be_he)
		echo = read_rl_sig(rx, &demapper);
	if (echo >= MAY_ECHO) {
		good = he_read_header(rx);
		*may_be_he = good || echo > SURE_ECHO;
	} else if (good && !rx->header.mode.mcs) {
		good = read_sig_a(rx, &demapper) &&
		       (!mode_has_sig_x(&rx->header.mode) || read_sig_x(rx, &demapper));
	}
	if (rx->header.mode.format == TUTTI_FW_FORMAT_LEGACY)
		rx->header.mode.width = width_of_copies(rx);
	demapper_release(&demapper);
	return good;
}

static bool read_preamble(struct receiver *rx, bool triggered, bool *may_be_he)
{
	memset(&rx->header, 0, sizeof(rx->header));
	return train_legacy(rx, triggered) && read_header(rx, may_be_he);
}

/* Find the next PPDU whose first signal fields hold. from and until are as for detect(). */
bool receiver_find(struct receiver *rx, long *from, long until)
{
	while (detect(rx->in, from, until, &rx->found)) {
		bool may_be_he = true;

		if (read_preamble(rx, false, &may_be_he) ||
		    (!may_be_he && read_preamble(rx, false, &may_be_he)))
			return true;
	}
	return false;
}

/* In place of that: whether a trigger-based PPDU begins where its Trigger frame told it to. */
bool receiver_expect(struct receiver *rx, long start)
{
	rx->found = (struct detection) { .start = start };
	return read_preamble(rx, true, &(bool) { true }) &&
	       rx->header.mode.format == TUTTI_FW_FORMAT_HE_TB;
}
