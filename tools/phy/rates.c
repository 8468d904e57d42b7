// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A sweep's channels as the link level judges them, and what the best modes for each deliver.
 */
#include "choose.h"
#include "phy/weights.h"
#include "sweep.h"

enum { EQUAL, UNEQUAL, SUBBAND, APART, SCHEMES };

static const struct scheme {
	const char *name;
	void (*choose)(const struct link *link, struct choice *best);
} schemes[SCHEMES] = {
	[EQUAL] = { "equal", choose_equal },
	[UNEQUAL] = { "unequal", choose_unequal },
	[SUBBAND] = { "subband", choose_subbands },
	[APART] = { "apart", choose_apart },
};

/* Constellations that fall from stream to stream need eigenmodes, which leave none to cancel. */
static bool suits(const struct sweep *sweep, unsigned int scheme)
{
	bool eigenmodes = sweep->recipe.mapping == MAPPING_EIGEN || sweep->sender.antennas == 1;

	return scheme == EQUAL || eigenmodes == (scheme != APART);
}

/* g is from the mode's streams to the antennas. */
static void judge(const struct sweep *sweep, const struct spectra *g, double snr_db, bool apart,
		  struct link *link)
{
	const struct mode *mode = ppdu_mode(&sweep->whole);
	struct wanted wanted = {
		.receiver = sweep->receiver, .count = mode->nss, .apart = apart,
		.bits = mode_constellation_bits(mode),
	};
	struct matrix noise, h;
	struct weights weights;

	link->plain = (struct mode) { mode->format, mode->width, mode->nss, .ldpc = true };
	link->length = sweep->whole.users[0].length;
	interferer_covariance(&sweep->interferer, from_db(-snr_db), from_db(-snr_db), g->rows,
			      &noise);
	for (unsigned int t = 0; t < g->n; t++) {
		if (mode->layout == TUTTI_FW_LAYOUT_UNEQUAL)
			wanted.loading = mode->loading[mode_subband_of(g->n, t)];
		spectra_tone(g, t, &h);
		weights_design(&weights, &wanted, &h, &noise);
		for (unsigned int turn = 0; turn < mode->nss; turn++)
			link->sinrs[weights.stream[turn] * g->n + t] = weights.sinr[turn];
	}
}

/* The link level's chance that it loses one of the sweep's packets. */
double rates_model_per(struct sweep *sweep, unsigned int number, double snr_db)
{
	const struct mode *mode = ppdu_mode(&sweep->whole);
	struct spectra *g = trial_channel(sweep, number, true);
	static struct link link;

	judge(sweep, g, snr_db, mode->layout == TUTTI_FW_LAYOUT_APART, &link);
	free(g);
	return link_per(&link, mode);
}

/* The level up to which so much power fills the modes, whose floors are one over their gains. */
static double water_level(const double *gains, unsigned int n, double power)
{
	double low = 0, high = 1e9;

	for (int round = 0; round < 60; round++) {
		double level = (low + high) / 2, used = 0;

		for (unsigned int i = 0; i < n; i++)
			used += fmax(level - 1 / gains[i], 0);
		*(used > power ? &high : &low) = level;
	}
	return low;
}

/* A sender that knows the channel fills modes and tones. Another gives all antennas the same. */
static double capacity(struct sweep *sweep, unsigned int number, double snr)
{
	struct spectra *h = trial_channel(sweep, number, false);
	unsigned int rank = min(h->rows, h->cols), n = rank * h->n;
	double gains[MATRIX_MAX * MAX_TONES], level, sum = 0;
	struct matrix tone, v;

	for (unsigned int t = 0; t < h->n; t++) {
		spectra_tone(h, t, &tone);
		matrix_eigenmodes(&tone, rank, &v, gains + rank * t);
	}
	level = water_level(gains, n, snr * h->n);
	for (unsigned int i = 0; i < n; i++)
		sum += log2(suits(sweep, APART) ? 1 + gains[i] * snr / h->cols :
						  fmax(level * gains[i], 1)) / h->n;
	free(h);
	return sum;
}

static void choose_all(struct sweep *sweep, unsigned int number, double snr_db,
		       struct choice *best)
{
	unsigned int most = min(sweep->sender.antennas, sweep->listener.antennas);
	struct mode mode = { TUTTI_FW_FORMAT_VHT, ppdu_mode(&sweep->whole)->width, .ldpc = true };
	static struct link link;

	for (mode.nss = 1; mode.nss <= min_t(u32, most, TUTTI_FW_LAYOUT_STREAMS); mode.nss++) {
		struct spectra *g;

		sweep_set_mode(sweep, &mode);
		g = trial_channel(sweep, number, true);
		for (unsigned int i = 0; i < SCHEMES; i++) {
			if (!suits(sweep, i))
				continue;
			if (i == EQUAL || i == APART)
				judge(sweep, g, snr_db, i == APART, &link);
			schemes[i].choose(&link, &best[i]);
		}
		free(g);
	}
}

static double send(struct sweep *sweep, unsigned int number, double snr_db,
		   const struct mode *mode)
{
	struct tally tally = {};

	sweep_set_mode(sweep, mode);
	trial_packet(sweep, number, noise_for_snr(from_db(snr_db), false, mode->width), &tally);
	return tally.errors ? 0 : bits_per_tone(mode);
}

/**
 * rates_measure() - choose the best mode of each scheme for each channel
 * @sweep: whose PPDU it changes
 * @channels: how many
 * @snr_db: as in any sweep
 * @margin_db: choose as if the SNR were so much lower
 * @sampled: send a packet of each choice, in place of believing the link level
 *
 * Return: the means in data bits on a tone, by scheme and for the channels' capacity.
 */
json_t *rates_measure(struct sweep *sweep, unsigned int channels, double snr_db, double margin_db,
		      bool sampled)
{
	double sums[SCHEMES] = {}, limit = 0;
	json_t *line;

	for (unsigned int n = 0; n < channels; n++) {
		struct choice best[SCHEMES] = { [0 ... SCHEMES - 1] = { .goodput = -1 } };

		choose_all(sweep, n, snr_db - margin_db, best);
		limit += capacity(sweep, n, from_db(snr_db));
		for (unsigned int i = 0; i < SCHEMES; i++)
			if (suits(sweep, i))
				sums[i] += sampled ? send(sweep, n, snr_db, &best[i].mode) :
						     best[i].goodput;
	}
	line = json_pack("{s:f, s:i, s:f}", "snr_db", snr_db, "packets", channels,
			 "capacity", limit / channels);
	for (unsigned int i = 0; i < SCHEMES; i++)
		if (suits(sweep, i))
			json_object_set_new(line, schemes[i].name, json_real(sums[i] / channels));
	return line;
}
