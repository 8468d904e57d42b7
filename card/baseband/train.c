// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the long training fields show: the frequency offset, the noise and the channel.
 */
#include "phy/tones.h"
#include "receiver.h"
#include "smooth.h"

#define STF_PAIR_AT	28
#define FIRST_BODY_AT	(L_LTF_AT + 2 * GUARD_TICKS)
#define EARLY_TICKS	3

/* The converter allows no more than this, whatever two symbols happen to show. */
#define LEAST_NOISE	(1 / 1e5)
/* Two antennas' noise is taken to be related once chance would explain it this rarely. */
#define SIGNIFICANCE	9

/* A channel has a copy if its SNR is this much, and this share of the strongest one's. */
#define LEAST_COPY_SNR	0.3
#define LEAST_COPY_SHARE (1 / 300.0)

/* Two clocks may differ by 40 ppm. Their noise is half a degree in a symbol. */
#define CLOCK_ERROR	(20 / 1e6)
#define PHASE_WANDER	(1 / 1e6)

void train_set_noise(struct receiver *rx, const struct matrix *noise)
{
	rx->noise = *noise;
	matrix_whitener(noise, &rx->whitener);
}

static void read_pair(struct receiver *rx, unsigned int at, struct row y[2][MAX_ANTENNAS])
{
	front_symbol(rx, at, NULL, 0, y[0]);
	front_symbol(rx, at + BODY_TICKS, NULL, 0, y[1]);
}

/* How far a field has turned between two bodies, on the tones that it has. */
static double complex turn_within(struct receiver *rx, unsigned int at, const s8 *sequence)
{
	struct row y[2][MAX_ANTENNAS];
	double complex turn = 0;

	read_pair(rx, at, y);
	for (unsigned int a = 0; a < rx->in->chains; a++)
		for (unsigned int t = 0; t < rx->layout->n; t++)
			if (sequence[t])
				turn += conjf(row_get(&y[0][a], t)) * row_get(&y[1][a], t);
	return turn;
}

static double complex inner(const struct row *x, const struct row *y, unsigned int n)
{
	double complex sum = 0;

	for (unsigned int t = 0; t < n; t++)
		sum += conjf(row_get(x, t)) * row_get(y, t);
	return sum;
}

/* From the two symbols' difference. An interferer is taken to have one direction on all tones. */
static void estimate_noise(struct receiver *rx, const struct row *difference, double least)
{
	unsigned int antennas = rx->in->chains, n = rx->layout->n;
	struct matrix noise = { antennas, antennas, {} };
	bool coloured = false;

	for (unsigned int col = 0; col < antennas; col++) {
		for (unsigned int row = 0; row < antennas; row++)
			noise.col[col][row] = inner(&difference[col], &difference[row], n) /
					      (2 * n);
		noise.col[col][col] = creal(noise.col[col][col]) * (1 + LEAST_NOISE) + least;
	}
	for (unsigned int col = 0; col < antennas; col++)
		for (unsigned int row = 0; row < col; row++)
			coloured |= n * power_of(noise.col[col][row]) >
				    SIGNIFICANCE * creal(noise.col[col][col] * noise.col[row][row]);
	for (unsigned int col = 0; col < antennas && !coloured; col++)
		for (unsigned int row = 0; row < antennas; row++)
			noise.col[col][row] *= row == col;
	train_set_noise(rx, &noise);
}

static double noise_at(const struct receiver *rx, unsigned int antenna)
{
	return creal(rx->noise.col[antenna][antenna]);
}

static void whiten(struct receiver *rx, unsigned int s)
{
	const struct matrix *w = &rx->whitener;

	for (unsigned int a = w->rows; a--;) {
		row_scale(&rx->h[a][s], w->col[a][a], rx->layout->n);
		for (unsigned int b = 0; b < a; b++)
			row_add_scaled(&rx->h[a][s], &rx->h[b][s], w->col[b][a], rx->layout->n);
	}
}

static void unwhiten(struct receiver *rx, unsigned int s)
{
	const struct matrix *w = &rx->whitener;

	for (unsigned int a = 0; a < w->rows; a++) {
		for (unsigned int b = 0; b < a; b++)
			row_add_scaled(&rx->h[a][s], &rx->h[b][s], -w->col[b][a], rx->layout->n);
		row_scale(&rx->h[a][s], 1 / creal(w->col[a][a]), rx->layout->n);
	}
}

/*
 * From sums of training symbols, each of which has that share of a symbol's noise.
 * Unless they are whitened, smoothing spreads an interferer to where no null is.
 */
static void finish_estimate(struct receiver *rx, double share)
{
	const struct layout *layout = rx->layout;
	struct row undo;

	for (unsigned int t = 0; t < layout->n; t++)
		row_set(&undo, t, conjf(row_get(&layout->rotation, t)) * layout->ltf[t]);

	rx->error = 0;
	for (unsigned int s = 0; s < rx->streams; s++) {
		whiten(rx, s);
		for (unsigned int a = 0; a < rx->in->chains; a++) {
			row_multiply(&rx->h[a][s], &undo, layout->n);
			rx->error += smooth(&rx->h[a][s], layout, share);
			row_multiply(&rx->h[a][s], &layout->rotation, layout->n);
		}
		unwhiten(rx, s);
	}
	rx->error *= share / (rx->in->chains * rx->streams);
}

/* The estimate holds for the middle of its symbols. Its pilots are not smoothed. */
static void rebase(struct receiver *rx, unsigned int middle, double pilot_share)
{
	const struct layout *layout = rx->layout;
	struct lock *lock = &rx->lock;
	double snr = FLT_MIN, leverage = FLT_MIN;

	for (unsigned int t = layout->n_data; t < layout->n; t++) {
		for (unsigned int i = 0; i < rx->in->chains * rx->pilot_streams; i++) {
			unsigned int a = i / rx->pilot_streams, s = i % rx->pilot_streams;
			double own = power_of(row_get(&rx->h[a][s], t)) / noise_at(rx, a);

			snr += own;
			leverage += own * pow(2 * M_PI * layout->k[t] / BODY_TICKS, 2);
		}
	}
	tracker_advance(&lock->phase, (int)middle - lock->at);
	tracker_advance(&lock->timing, (int)middle - lock->at);
	lock->at = middle;
	tracker_rebase(&lock->phase, pilot_share / (2 * snr));
	tracker_rebase(&lock->timing, pilot_share / (2 * leverage));
}

static unsigned int channel_of(const struct layout *layout, unsigned int tone)
{
	return ((int)layout->k[tone] + (32 << layout->width)) / 64;
}

/* Silence the channels that have no copy. Returns the SNR of all the others' tones together. */
static double find_copies(struct receiver *rx)
{
	const struct layout *layout = rx->layout;
	unsigned int channels = 1 << layout->width, per_copy = layout->n / channels;
	double strongest = 0, sum = 0;

	memset(rx->copies, 0, sizeof(rx->copies));
	for (unsigned int a = 0; a < rx->in->chains; a++) {
		rx->powers[a] = 0;
		for (unsigned int t = 0; t < layout->n; t++) {
			double power = (power_of(row_get(rx->h[a], t)) - noise_at(rx, a) / 2) /
				       per_copy;

			rx->powers[a] += power;
			rx->copies[channel_of(layout, t)] += power / noise_at(rx, a);
		}
		rx->powers[a] = max(rx->powers[a], 0.0);
	}

	for (unsigned int c = 0; c < channels; c++)
		strongest = max(strongest, rx->copies[c]);
	for (unsigned int c = 0; c < channels; c++) {
		if (rx->copies[c] < clamp(strongest * LEAST_COPY_SHARE, LEAST_COPY_SNR, strongest))
			rx->copies[c] = 0;
		sum += rx->copies[c] * per_copy;
	}
	for (unsigned int t = 0; t < layout->n; t++)
		for (unsigned int a = 0; a < rx->in->chains; a++)
			if (!rx->copies[channel_of(layout, t)])
				row_set(rx->h[a], t, 0);
	return sum;
}

/* After detect(). False if the field holds no signal. */
bool train_legacy(struct receiver *rx)
{
	unsigned int antennas = rx->in->chains, n;
	struct row y[2][MAX_ANTENNAS];
	double energy = 0, snr;
	double complex turn;

	rx->layout = layout_of(true, rx->in->width);
	rx->offset = 0;
	rx->streams = 1;
	rx->pilot_streams = 1;
	rx->lock = (struct lock) { .early = EARLY_TICKS };
	n = rx->layout->n;

	front_set_gain(rx, BODY_TICKS, BODY_TICKS);
	front_tune(rx, rx->found.cfo);
	turn = turn_within(rx, STF_PAIR_AT, rx->layout->stf) +
	       turn_within(rx, FIRST_BODY_AT, rx->layout->ltf);
	front_tune(rx, rx->ideal ? 0 : rx->found.cfo + carg(turn) / (BODY_TICKS << rx->in->width));
	read_pair(rx, FIRST_BODY_AT, y);

	for (unsigned int a = 0; a < antennas; a++) {
		row_clear(rx->h[a], n);
		row_add_scaled(rx->h[a], &y[0][a], 0.5, n);
		row_add_scaled(rx->h[a], &y[1][a], 0.5, n);
		row_add_scaled(&y[0][a], &y[1][a], -1, n);
		energy = max_t(double, energy, row_energy(rx->h[a], n));
	}
	estimate_noise(rx, y[0], LEAST_NOISE * energy / n + FLT_MIN);
	snr = find_copies(rx);
	if (!(snr > 0))
		return false;

	finish_estimate(rx, 0.5);
	tracker_init(&rx->lock.phase,
		     (1 + antennas * n / (3 * snr)) / (2 * snr * pow(BODY_TICKS, 2)), PHASE_WANDER);
	tracker_init(&rx->lock.timing, pow(CLOCK_ERROR, 2), 0);
	rebase(rx, FIRST_BODY_AT + BODY_TICKS / 2, 0.5);
	return true;
}

/* After the header. The PPDU covers the 20 MHz channels from first_channel on. */
void train_streams(struct receiver *rx, unsigned int first_channel)
{
	const struct layout *layout = layout_of(false, rx->header.mode.width);
	unsigned int streams = sig_trained(&rx->header), n_ltf = mode_training_symbols(streams);
	struct row y[MAX_ANTENNAS];

	rx->layout = layout;
	rx->offset = 64 * first_channel + (32 << layout->width) - (32 << rx->in->width);
	rx->streams = streams;
	rx->pilot_streams = rx->header.mode.format == TUTTI_FW_FORMAT_HT ? streams : 1;

	/* Steering may have changed the power. */
	front_set_gain(rx, STF_AT + GUARD_TICKS, 3 * GUARD_TICKS);
	for (unsigned int a = 0; a < rx->in->chains; a++)
		for (unsigned int s = 0; s < streams; s++)
			row_clear(&rx->h[a][s], layout->n);

	for (unsigned int symbol = 0; symbol < n_ltf; symbol++) {
		front_symbol(rx, LTF_AT + symbol * SYMBOL_TICKS + GUARD_TICKS, NULL, 0, y);
		for (unsigned int a = 0; a < rx->in->chains; a++)
			for (unsigned int s = 0; s < streams; s++)
				row_add_scaled(&rx->h[a][s], &y[a],
					       conjf(layout_ltf_cover(n_ltf, s, symbol)) / n_ltf,
					       layout->n);
	}
	finish_estimate(rx, 1.0 / n_ltf);
	rebase(rx, LTF_AT + GUARD_TICKS + (n_ltf - 1) * SYMBOL_TICKS / 2,
	       (double)rx->pilot_streams / n_ltf);
}
