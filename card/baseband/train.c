// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the long training fields show: the frequency offset, the noise and the channel.
 */
#include "phy/tones.h"
#include "receiver.h"
#include "smooth.h"

#define STF_PAIR_AT	28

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

static void follow_pilots(struct receiver *rx, unsigned int count)
{
	rx->first_pilot_stream = 0;
	rx->pilot_streams = count;
	rx->pilots_apart = false;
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

/* From the two symbols' difference. An interferer is taken to have one direction on all tones. */
static void estimate_noise(struct receiver *rx, const struct row *difference, double least)
{
	unsigned int antennas = rx->in->chains, n = rx->layout->n;
	struct matrix noise = { antennas, antennas, {} };
	bool coloured = false;

	for (unsigned int col = 0; col < antennas; col++) {
		for (unsigned int row = 0; row < antennas; row++)
			noise.col[col][row] = row_inner(&difference[col], &difference[row], n) /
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

double train_noise_at(const struct receiver *rx, unsigned int antenna)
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

static double smooth_turned(struct row *h, const struct layout *layout, double noise)
{
	double left = smooth(h, layout, noise);

	row_multiply(h, &layout->rotation, layout->n);
	return left;
}

/*
 * From an estimate without the rotation, which has that share of a symbol's noise; in
 * a resource unit, on the tones of the comb. Unless it is whitened, smoothing spreads
 * an interferer to where no null is.
 */
void train_smooth(struct receiver *rx, const struct comb *comb, double share)
{
	rx->error = 0;
	for (unsigned int s = 0; s < rx->streams; s++) {
		whiten(rx, s);
		for (unsigned int a = 0; a < rx->in->chains; a++)
			rx->error += comb ? comb_fill(comb, &rx->h[a][s], share) :
					    smooth_turned(&rx->h[a][s], rx->layout, share);
		unwhiten(rx, s);
	}
	rx->error *= share / (rx->in->chains * rx->streams);
}

/* From sums of training symbols. */
static void finish_estimate(struct receiver *rx, double share)
{
	const struct layout *layout = rx->layout;
	struct row undo;

	for (unsigned int t = 0; t < layout->n; t++)
		row_set(&undo, t, conjf(row_get(&layout->rotation, t)) * layout->ltf[t]);
	for (unsigned int a = 0; a < rx->in->chains; a++)
		for (unsigned int s = 0; s < rx->streams; s++)
			row_multiply(&rx->h[a][s], &undo, layout->n);
	train_smooth(rx, NULL, share);
}

/* The estimate holds for the middle of its symbols. Its pilots have that share of noise. */
void train_rebase(struct receiver *rx, unsigned int middle, double pilot_share)
{
	const struct layout *layout = rx->layout;
	struct lock *lock = &rx->lock;
	double snr = FLT_MIN, leverage = FLT_MIN;

	for (unsigned int t = layout->n_data; t < layout->n; t++) {
		for (unsigned int i = 0; i < rx->in->chains * rx->pilot_streams; i++) {
			unsigned int a = i / rx->pilot_streams, s = i % rx->pilot_streams;
			double own = power_of(row_get(&rx->h[a][s], t)) / train_noise_at(rx, a);

			snr += own;
			leverage += own * pow(2 * M_PI * layout->k[t] / layout->body_ticks, 2);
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

/* The 20 MHz channels that have no copy of the legacy fields. */
void train_silence_absent(struct receiver *rx)
{
	for (unsigned int t = 0; t < rx->layout->n; t++)
		for (unsigned int a = 0; a < rx->in->chains; a++)
			if (!rx->copies[channel_of(rx->layout, t)])
				row_set(rx->h[a], t, 0);
}

/* Returns the SNR of all the copies' tones together. */
static double find_copies(struct receiver *rx)
{
	const struct layout *layout = rx->layout;
	unsigned int channels = 1 << layout->width, per_copy = layout->n / channels;
	double strongest = 0, sum = 0;

	memset(rx->copies, 0, sizeof(rx->copies));
	for (unsigned int a = 0; a < rx->in->chains; a++) {
		rx->powers[a] = 0;
		for (unsigned int t = 0; t < layout->n; t++) {
			double power = (power_of(row_get(rx->h[a], t)) -
					train_noise_at(rx, a) / 2) / per_copy;

			rx->powers[a] += power;
			rx->copies[channel_of(layout, t)] += power / train_noise_at(rx, a);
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
	train_silence_absent(rx);
	return sum;
}

static void find_cfo(struct receiver *rx)
{
	double complex turn;

	front_tune(rx, rx->found.cfo);
	turn = turn_within(rx, STF_PAIR_AT, rx->layout->stf) +
	       turn_within(rx, FIRST_BODY_AT, rx->layout->ltf);
	front_tune(rx, rx->found.cfo + carg(turn) / (BODY_TICKS << rx->in->width));
}

/* After detect(), or for stations that were triggered. False if the field holds no signal. */
bool train_legacy(struct receiver *rx, bool triggered)
{
	unsigned int antennas = rx->in->chains, n;
	struct row y[2][MAX_ANTENNAS];
	double energy = 0, snr, doubt;

	front_use(rx, layout_of(true, rx->in->width), 0);
	rx->streams = 1;
	follow_pilots(rx, 1);
	rx->lock = (struct lock) { .early = EARLY_TICKS };
	n = rx->layout->n;

	front_set_gain(rx, BODY_TICKS, BODY_TICKS);
	if (rx->ideal || triggered)
		front_tune(rx, 0);
	else
		find_cfo(rx);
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
	doubt = (1 + antennas * n / (3 * snr)) / (2 * snr * pow(BODY_TICKS, 2));
	tracker_init(&rx->lock.phase, triggered ? pow(TRIGGERED_CFO, 2) : doubt, PHASE_WANDER);
	tracker_init(&rx->lock.timing, pow(CLOCK_ERROR, 2), 0);
	train_rebase(rx, FIRST_BODY_AT + BODY_TICKS / 2, 0.5);
	return true;
}

/* Turn from the legacy fields to a layout with so many streams. */
void train_begin(struct receiver *rx, const struct layout *layout, unsigned int streams)
{
	int offset = 64 * rx->first_channel + (32 << layout->width) - (32 << rx->in->width);

	front_use(rx, layout, offset * (int)layout->body_ticks / BODY_TICKS);
	rx->streams = streams;
	follow_pilots(rx, rx->header.mode.format == TUTTI_FW_FORMAT_HT ? streams : 1);
	for (unsigned int a = 0; a < rx->in->chains; a++)
		for (unsigned int s = 0; s < streams; s++)
			row_clear(&rx->h[a][s], layout->n);
}

void train_add_ltf(struct receiver *rx, const struct row *y, unsigned int n_ltf,
		   unsigned int symbol)
{
	for (unsigned int a = 0; a < rx->in->chains; a++)
		for (unsigned int s = 0; s < rx->streams; s++)
			row_add_scaled(&rx->h[a][s], &y[a],
				       conjf(layout_ltf_cover(n_ltf, s, symbol)) / n_ltf,
				       rx->layout->n);
}

/* After the header of an HT or a VHT PPDU. */
void train_streams(struct receiver *rx)
{
	unsigned int streams = sig_trained(&rx->header), n_ltf = mode_training_symbols(streams);
	unsigned int late = field_sig_x_ticks(&rx->header.mode), at = late + LTF_AT + GUARD_TICKS;
	struct row y[MAX_ANTENNAS];

	train_begin(rx, layout_of(false, rx->header.mode.width), streams);
	/* Steering may have changed the power. */
	front_set_gain(rx, late + STF_AT + GUARD_TICKS, 3 * GUARD_TICKS);
	for (unsigned int symbol = 0; symbol < n_ltf; symbol++) {
		front_symbol(rx, at + symbol * SYMBOL_TICKS, NULL, 0, y);
		train_add_ltf(rx, y, n_ltf, symbol);
	}
	finish_estimate(rx, 1.0 / n_ltf);
	train_rebase(rx, at + (n_ltf - 1) * SYMBOL_TICKS / 2, (double)rx->pilot_streams / n_ltf);
}
