// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From samples to tones: gain, the converter, frequency and timing, and the pilots
 * that keep those two right.
 */
#include "fft.h"
#include "receiver.h"
#include "vector.h"

#define SHORT_GUARD_TICKS	(GUARD_TICKS / 2)
#define PLACING_SYMBOLS		16U
/* Cyclic shifts make the preamble seem early by up to this. */
#define LATEST_TICKS		4

/* What the pilots of one symbol say. Weights are their SNRs. */
struct pilot_sums {
	double complex sum;
	double complex moment;
	double weight;
	double weighted_k;
	double weighted_k2;
};

static long sample_at(const struct receiver *rx, long tick)
{
	return rx->found.start + tick * (1 << rx->in->width);
}

void front_tune(struct receiver *rx, double cfo)
{
	double complex turn = 1, step = cexp(-I * cfo);

	rx->found.cfo = cfo;
	for (int i = 0; i < BODY_TICKS << rx->in->width; i++, turn *= step)
		rx->mixer[i] = turn;
}

/* From a stretch of a short training field, no longer than a symbol's body. */
void front_set_gain(struct receiver *rx, unsigned int at, unsigned int ticks)
{
	complex float x[BODY_TICKS << TUTTI_FW_WIDTH_160];
	size_t n = ticks << rx->in->width;

	for (unsigned int a = 0; a < rx->in->chains; a++) {
		double energy = 0;

		samples_read(rx->in, a, sample_at(rx, at), n, x);
		for (size_t i = 0; i < n; i++)
			energy += power_of(x[i]);
		rx->range[a] = HEADROOM * sqrt(energy / n + FLT_MIN);
	}
}

/* How much a tick differs from the one a body later, of which it may be the copy. */
static double mismatch(const struct receiver *rx, long tick, double complex turn)
{
	complex float guard[MAX_CHANNELS], end[MAX_CHANNELS];
	size_t n = 1 << rx->in->width;
	double sum = 0;

	for (unsigned int a = 0; a < rx->in->chains; a++) {
		samples_read(rx->in, a, sample_at(rx, tick), n, guard);
		samples_read(rx->in, a, sample_at(rx, tick + BODY_TICKS), n, end);
		for (size_t i = 0; i < n; i++)
			sum += power_of(guard[i] * turn - end[i]);
	}
	return sum;
}

/*
 * The short guard interval has no room for the error that cyclic shifts bring to the
 * preamble's timing. They do not move the symbols' edges, so the window goes where the
 * guard is the truest copy. The fewer the samples, the more a move must show.
 */
void front_place_window(struct receiver *rx, unsigned int at, unsigned int n_sym)
{
	unsigned int symbols = min(n_sym, PLACING_SYMBOLS);
	double complex turn = cexp(I * rx->found.cfo * (BODY_TICKS << rx->in->width));
	double doubt = 1 / sqrt(symbols * rx->in->chains << rx->in->width), least = INFINITY;

	for (int early = -LATEST_TICKS; early < SHORT_GUARD_TICKS; early++) {
		double sum = 0;

		for (unsigned int n = 0; n < symbols; n++) {
			long first = at + n * (SHORT_GUARD_TICKS + BODY_TICKS) + SHORT_GUARD_TICKS;

			sum += mismatch(rx, first - early - 1, turn) +
			       mismatch(rx, first - early, turn);
		}
		sum *= 1 + doubt * abs(early - 2) / 2;
		if (sum < least) {
			least = sum;
			rx->lock.early = early;
		}
	}
}

static __vectorised void convert(complex float *x, const complex float *mixer, float range,
				 size_t n)
{
	float step = range / CONVERTER_LEVELS, per_step = 1 / step, *axes = (float *)x;
	const float *turns = (const float *)mixer;

#pragma omp simd
	for (size_t i = 0; i < 2 * n; i++)
		axes[i] = step * vector_round(vector_limit(axes[i] * per_step, CONVERTER_LEVELS));
#pragma omp simd
	for (size_t i = 0; i < 2 * n; i += 2) {
		float re = axes[i] * turns[i] - axes[i + 1] * turns[i + 1];

		axes[i + 1] = axes[i] * turns[i + 1] + axes[i + 1] * turns[i];
		axes[i] = re;
	}
}

static void transform(const struct receiver *rx, long from, struct row *y)
{
	alignas(FFT_ALIGN) complex float x[BODY_TICKS << TUTTI_FW_WIDTH_160];
	alignas(FFT_ALIGN) complex float bins[BODY_TICKS << TUTTI_FW_WIDTH_160];
	size_t size = BODY_TICKS << rx->in->width;

	for (unsigned int a = 0; a < rx->in->chains; a++) {
		samples_read(rx->in, a, from, size, x);
		convert(x, rx->mixer, rx->range[a], size);
		fft_forward(size, x, bins);
		for (unsigned int t = 0; t < rx->layout->n; t++)
			row_set(&y[a], t, bins[((int)rx->layout->k[t] + rx->offset) & (size - 1)]);
	}
}

/* What undoes a phase and a timing, for a window that began so many samples late. */
static void correction(const struct receiver *rx, long shift, double phase, double timing,
		       unsigned int first, unsigned int n, struct row *turns)
{
	double shift_turn = -2 * M_PI * shift / (BODY_TICKS << rx->in->width);
	double angle = shift_turn * rx->offset - phase -
		       rx->found.cfo * (((long)rx->lock.at << rx->in->width) + shift);

	row_phasors(turns, rx->layout->k + first, remainder(angle, 2 * M_PI),
		    shift_turn + 2 * M_PI * timing / BODY_TICKS, n);
}

static struct pilot_sums sum_pilots(const struct receiver *rx, const struct pilots *pilots,
				    unsigned int symbol, const struct row *y,
				    const struct row *turns)
{
	const struct layout *layout = rx->layout;
	float values[MAX_STREAMS][MAX_PILOTS];
	struct pilot_sums sums = {};

	for (unsigned int s = 0; s < rx->pilot_streams; s++)
		field_pilot_values(pilots, layout, symbol, s, values[s]);

	for (unsigned int p = 0, t = layout->n_data; p < layout->n_pilots; p++, t++) {
		double complex expected[MAX_ANTENNAS], got[MAX_ANTENNAS], product = 0;
		double snr = 0, k = layout->k[t];

		for (unsigned int a = 0; a < rx->in->chains; a++) {
			got[a] = row_get(&y[a], t) * row_get(turns, p);
			expected[a] = 0;
			for (unsigned int s = 0; s < rx->pilot_streams; s++)
				expected[a] += values[s][p] * row_get(&rx->h[a][s], t);
		}
		matrix_apply_lower(&rx->whitener, expected);
		matrix_apply_lower(&rx->whitener, got);
		for (unsigned int a = 0; a < rx->in->chains; a++) {
			product += conj(expected[a]) * got[a];
			snr += power_of(expected[a]);
		}
		sums.sum += product;
		sums.moment += k * product;
		sums.weight += snr;
		sums.weighted_k += k * snr;
		sums.weighted_k2 += k * k * snr;
	}
	return sums;
}

/* Fit a line to the pilots' phases: its height is the phase, and its slope the timing. */
static void track(struct lock *lock, const struct pilot_sums *sums)
{
	const double ticks_per_slope = -BODY_TICKS / (2 * M_PI);
	double centre = sums->weighted_k / sums->weight, angle = carg(sums->sum), slope;
	double leverage = sums->weighted_k2 - centre * sums->weighted_k;

	if (!(leverage > FLT_MIN))
		return;
	slope = cimag((sums->moment - centre * sums->sum) * conj(sums->sum)) /
		((cabs(sums->sum) + FLT_MIN) * leverage);
	/* Anything steeper is not a drift. */
	slope = clamp(slope, 1 / ticks_per_slope, -1 / ticks_per_slope);
	tracker_update(&lock->timing, slope * ticks_per_slope,
		       ticks_per_slope * ticks_per_slope / (2 * leverage));
	tracker_update(&lock->phase, angle, 1 / (2 * sums->weight));
}

/**
 * front_symbol() - read a symbol
 * @rx: the receiver
 * @body_at: the tick after its guard interval
 * @pilots: of its field; NULL for a training symbol
 * @symbol: its number in that field
 * @y: gets each antenna's tones
 */
void front_symbol(struct receiver *rx, unsigned int body_at, const struct pilots *pilots,
		  unsigned int symbol, struct row *y)
{
	const struct layout *layout = rx->layout;
	struct lock *lock = &rx->lock;
	const double *phase = lock->phase.x, *timing = lock->timing.x;
	struct row turns;
	long shift;

	tracker_advance(&lock->phase, (int)body_at - lock->at);
	tracker_advance(&lock->timing, (int)body_at - lock->at);
	lock->at = body_at;
	shift = lround((timing[TRACKED] - lock->early) * (1 << rx->in->width));
	transform(rx, sample_at(rx, body_at) + shift, y);

	if (pilots && !rx->ideal) {
		struct pilot_sums sums;

		correction(rx, shift, phase[TRACKED] + phase[TRACKED_BIAS],
			   timing[TRACKED] + timing[TRACKED_BIAS], layout->n_data, layout->n_pilots,
			   &turns);
		sums = sum_pilots(rx, pilots, symbol, y, &turns);
		track(lock, &sums);
	}

	correction(rx, shift, phase[TRACKED], timing[TRACKED], 0, layout->n, &turns);
	for (unsigned int a = 0; a < rx->in->chains; a++)
		row_multiply(&y[a], &turns, layout->n);
}
