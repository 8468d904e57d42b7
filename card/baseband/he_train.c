// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The channel of an HE PPDU: from the legacy fields for HE-SIG-A, and from HE-LTF for a
 * resource unit. With beam change 0 the first adds to the second.
 */
#include "comb.h"
#include "receiver.h"
#include "source.h"

#define L_LTF_SYMBOLS	2
/* Two estimates that differ by this many times their noise are not of one channel. */
#define MOST_DISCORD	2

static unsigned int known_at(unsigned int symbol)
{
	return symbol < L_LTF_SYMBOLS ? FIRST_BODY_AT + symbol * BODY_TICKS :
	       L_SIG_AT + (symbol - L_LTF_SYMBOLS) * SYMBOL_TICKS + GUARD_TICKS;
}

/* What takes a symbol's content and the rotation out of its tones; zero where it has none. */
static void undo_known(const struct receiver *rx, unsigned int symbol, struct row *undo)
{
	const struct layout *layout = rx->layout;

	if (symbol >= L_LTF_SYMBOLS)
		source_he_signal(layout, rx->l_sig, rx->sig_a, symbol - L_LTF_SYMBOLS, undo);
	for (unsigned int t = 0; t < layout->n; t++)
		row_set(undo, t, conjf(row_get(&layout->rotation, t)) *
				 (symbol < L_LTF_SYMBOLS ? layout->ltf[t] : undo->re[t]));
}

/* Add a symbol to the later ones, in their phase, which is the one that is tracked. */
static void add_known(struct receiver *rx, unsigned int symbol, float *counts)
{
	double complex turn = FLT_MIN;
	unsigned int n = rx->layout->n;
	struct row y[MAX_ANTENNAS], undo;

	front_symbol(rx, known_at(symbol), NULL, 0, y);
	undo_known(rx, symbol, &undo);
	for (unsigned int a = 0; a < rx->in->chains; a++) {
		row_multiply(&y[a], &undo, n);
		turn += row_inner(&y[a], &rx->preamble[a], n) / train_noise_at(rx, a);
	}
	for (unsigned int a = 0; a < rx->in->chains; a++)
		row_add_scaled(&rx->preamble[a], &y[a], turn / cabs(turn), n);
	for (unsigned int t = 0; t < n; t++)
		counts[t] += power_of(row_get(&undo, t));
}

/* Set the preamble's channel from L-LTF and so many decoded symbols after it. */
void he_gather_preamble(struct receiver *rx, unsigned int signals)
{
	const struct layout *layout = layout_of_he_signal(rx->in->width);
	struct lock lock = rx->lock;
	float counts[ROW_TONES];

	front_use(rx, layout, 0);
	memset(counts, 0, layout->n * sizeof(*counts));
	for (unsigned int a = 0; a < rx->in->chains; a++)
		row_clear(&rx->preamble[a], layout->n);
	for (unsigned int symbol = L_LTF_SYMBOLS + signals; symbol--;)
		add_known(rx, symbol, counts);
	for (unsigned int a = 0; a < rx->in->chains; a++)
		for (unsigned int t = 0; t < layout->n; t++)
			row_set(&rx->preamble[a], t, row_get(&rx->preamble[a], t) / counts[t]);
	rx->lock = lock;
}

/* Once RL-SIG is found. */
void he_train_signal(struct receiver *rx)
{
	const unsigned int signals = 2;

	he_gather_preamble(rx, signals);
	for (unsigned int a = 0; a < rx->in->chains; a++)
		row_copy(rx->h[a], &rx->preamble[a], rx->layout->n);
	train_silence_absent(rx);
	train_smooth(rx, NULL, 1.0 / (L_LTF_SYMBOLS + signals));
	train_rebase(rx, known_at(L_LTF_SYMBOLS + signals - 1), 1.0 / (L_LTF_SYMBOLS + signals));
}

/* The field lasts up to 128 us. Its pilots show how the phase moves meanwhile. */
static void read_ltf(struct receiver *rx, const struct mode *mode, unsigned int at)
{
	const struct he_shape *shape = &rx->header.he.shape;
	unsigned int ticks = he_ltf_ns(mode, shape) / TICK_NS, n_ltf = shape->n_ltf;
	bool tracked = field_ltf_has_common_pilots(mode, shape);
	struct pilots pilots = { .ht_streams = 1, .n_ltf = n_ltf };
	struct row y[MAX_ANTENNAS], undo;

	for (unsigned int t = 0; t < rx->layout->n; t++)
		row_set(&undo, t, rx->layout->ltf[t]);
	rx->window_ticks = shape->ltf_size * BODY_TICKS;
	at += field_guard_ticks(mode);
	for (unsigned int symbol = 0; symbol < n_ltf; symbol++) {
		front_symbol(rx, at + symbol * ticks, symbol && tracked ? &pilots : NULL, symbol,
			     y);
		for (unsigned int a = 0; a < rx->in->chains; a++)
			row_multiply(&y[a], &undo, rx->layout->n);
		train_add_ltf(rx, y, n_ltf, symbol);
		if (!symbol && tracked)
			train_rebase(rx, at, 1.0 / (n_ltf * n_ltf));
	}
	rx->window_ticks = HE_BODY_TICKS;
}

/* The legacy fields' tones that HE-LTF trains too, by their places in the two layouts. */
struct common_tones {
	unsigned int n;
	u16 legacy[ROW_TONES / 4];
	u16 unit[ROW_TONES / 4];
};

static void find_common(const struct receiver *rx, bool pilots, struct common_tones *common)
{
	const struct layout *legacy = layout_of_he_signal(rx->in->width);

	common->n = 0;
	for (unsigned int i = 0; i < legacy->n; i++) {
		int t = layout_tone(rx->layout, 4 * legacy->k[i] - rx->offset);

		if (t < 0 || (t >= (int)rx->layout->n_data && !pilots))
			continue;
		common->legacy[common->n] = i;
		common->unit[common->n++] = t;
	}
}

static float first_cover(const struct receiver *rx, unsigned int stream)
{
	return crealf(layout_ltf_cover(rx->header.he.shape.n_ltf, stream, 0));
}

/* The legacy fields carry the streams' sum, with the signs of P's first column. */
static void pair_up(const struct receiver *rx, const struct common_tones *common, unsigned int a,
		    struct row *legacy, struct row *sum)
{
	for (unsigned int i = 0; i < common->n; i++) {
		complex float all = 0;

		for (unsigned int s = 0; s < rx->streams; s++)
			all += first_cover(rx, s) * row_get(&rx->h[a][s], common->unit[i]);
		row_set(sum, i, all);
		row_set(legacy, i, row_get(&rx->preamble[a], common->legacy[i]));
	}
}

/*
 * By antenna, what the legacy fields show beyond HE-LTF, once brought to its gain and
 * phase. Returns the mean power of that, over the noise.
 */
static double find_surprise(const struct receiver *rx, const struct common_tones *common,
			    double legacy_share, struct row *surprise)
{
	double power = 0, discord = 0;
	struct row sums[MAX_ANTENNAS];
	double complex gain = 0;

	for (unsigned int a = 0; a < rx->in->chains; a++) {
		pair_up(rx, common, a, &surprise[a], &sums[a]);
		gain += row_inner(&surprise[a], &sums[a], common->n) / train_noise_at(rx, a);
		power += row_energy(&surprise[a], common->n) / train_noise_at(rx, a) -
			 common->n * legacy_share;
	}
	for (unsigned int a = 0; a < rx->in->chains && power > 0; a++) {
		row_scale(&surprise[a], gain / power, common->n);
		row_add_scaled(&surprise[a], &sums[a], -1, common->n);
		discord += row_energy(&surprise[a], common->n) / train_noise_at(rx, a);
	}
	return power > 0 ? discord / (common->n * rx->in->chains) : INFINITY;
}

/*
 * Each stream takes the part of the surprise that its own noise explains. Returns how
 * much of that noise is left on the common tones.
 */
static float add_preamble(struct receiver *rx, bool pilots, double share)
{
	double legacy_share = 1.0 / (L_LTF_SYMBOLS + HE_SIGNAL_SYMBOLS);
	double expected = rx->streams * share + legacy_share;
	struct row surprise[MAX_ANTENNAS];
	struct common_tones common;

	find_common(rx, pilots, &common);
	if (!(find_surprise(rx, &common, legacy_share, surprise) < MOST_DISCORD * expected))
		return 1;
	for (unsigned int i = 0; i < rx->in->chains * rx->streams; i++) {
		unsigned int a = i / rx->streams, s = i % rx->streams;
		float part = first_cover(rx, s) * share / expected;
		struct row *h = &rx->h[a][s];

		for (unsigned int t = 0; t < common.n; t++)
			row_set(h, common.unit[t],
				row_get(h, common.unit[t]) + part * row_get(&surprise[a], t));
	}
	return 1 - share / expected;
}

/* Before smoothing, the noise in them is known. */
static void measure_streams(struct receiver *rx, const struct comb *comb, double share)
{
	for (unsigned int a = 0; a < rx->in->chains; a++)
		for (unsigned int s = 0; s < rx->streams; s++)
			rx->stream_powers[a][s] =
				comb_power(comb, &rx->h[a][s], &rx->trained_tones) -
				share * train_noise_at(rx, a);
}

/* For the resource unit of a mode, which has so many streams. */
void he_train_unit(struct receiver *rx, const struct mode *mode, unsigned int streams)
{
	const struct he_shape *shape = &rx->header.he.shape;
	unsigned int stf_at = field_he_stf_at(shape), stf_ticks = field_he_stf_ticks(mode);
	bool pilots = streams == 1 || !field_ltf_has_common_pilots(mode, shape);
	double share = 1.0 / shape->n_ltf;
	float legacy_noise = 1;

	train_begin(rx, layout_of_unit(mode, shape->ltf_size), streams);
	/* Whole periods, clear of both ends. */
	front_set_gain(rx, stf_at + stf_ticks / HE_STF_PERIODS,
		       stf_ticks / HE_STF_PERIODS * (HE_STF_PERIODS - 2));
	read_ltf(rx, mode, stf_at + stf_ticks);
	measure_streams(rx, comb_of(rx->layout, pilots, 1), share);

	/* The legacy fields of a narrower unit's station lie on top of its neighbours'. */
	if (shape->one_beam && ru_size(mode->ru) >= RU_242)
		legacy_noise = add_preamble(rx, pilots, share);
	train_smooth(rx, comb_of(rx->layout, pilots, legacy_noise), share);
	rx->pilot_streams = streams;
	train_rebase(rx, rx->lock.at, streams * rx->error);
}

static void add_interferer(const struct receiver *rx, unsigned int s, unsigned int t,
			   struct matrix *covariance)
{
	for (unsigned int col = 0; col < covariance->cols; col++)
		for (unsigned int row = 0; row < covariance->rows; row++)
			covariance->col[col][row] += (double complex)row_get(&rx->h[row][s], t) *
						     conjf(row_get(&rx->h[col][s], t));
}

/*
 * Each station of a trigger-based PPDU drifts by itself. Track the one that has these
 * streams, with a null on the others' pilots; their data is nulled whatever its phase.
 */
void he_follow_station(struct receiver *rx, unsigned int first, unsigned int count)
{
	rx->first_pilot_stream = first;
	rx->pilot_streams = count;
	rx->pilots_apart = count < rx->streams;
	for (unsigned int p = 0; p < rx->layout->n_pilots && rx->pilots_apart; p++) {
		struct matrix covariance = rx->noise;

		for (unsigned int s = 0; s < rx->streams; s++)
			if (s < first || s >= first + count)
				add_interferer(rx, s, rx->layout->n_data + p, &covariance);
		matrix_whitener(&covariance, &rx->pilot_whiteners[p]);
	}
	if (rx->pilots_apart)
		rx->lock.phase.p[TRACKED_RATE][TRACKED_RATE] += pow(TRIGGERED_CFO, 2);
}
