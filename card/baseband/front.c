// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From samples to tones: gain, the converter, frequency and timing, and the pilots
 * that keep those two right.
 */
#include "fft.h"
#include "receiver.h"
#include "vector.h"

#define PLACING_SYMBOLS		16U
#define EARLIEST_TICKS		7
#define PLACES			40

/**
 * struct placing - how a format's window is placed, in ticks
 * @guard: of its symbols
 * @body: likewise
 * @latest: cyclic shifts make the preamble seem early by up to this
 * @usual: how early the window is without them
 * @before: how many before its first are compared with their copies
 * @after: and after
 */
struct placing {
	int guard;
	int body;
	int latest;
	int usual;
	int before;
	int after;
};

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

/* offset is the subcarrier of the samples at the layout's centre. */
void front_use(struct receiver *rx, const struct layout *layout, int offset)
{
	rx->layout = layout;
	rx->offset = offset;
	rx->window_ticks = layout->body_ticks;
}

static void fill_mixer(struct receiver *rx, unsigned int ticks)
{
	double complex turn = 1, step = cexp(-I * rx->found.cfo);

	for (size_t i = 0; i < ticks << rx->in->width; i++, turn *= step)
		rx->mixer[i] = turn;
}

void front_tune(struct receiver *rx, double cfo)
{
	rx->found.cfo = cfo;
	fill_mixer(rx, BODY_TICKS);
}

/* With what the pilots have shown since. */
double front_cfo(const struct receiver *rx)
{
	return rx->found.cfo + rx->lock.phase.x[TRACKED_RATE] / (1 << rx->in->width);
}

/* For HE's long symbols, whose tones are so close that a small offset mixes them. */
void front_retune(struct receiver *rx)
{
	double *phase = rx->lock.phase.x;

	rx->found.cfo = front_cfo(rx);
	phase[TRACKED] -= phase[TRACKED_RATE] * rx->lock.at;
	phase[TRACKED_RATE] = 0;
	fill_mixer(rx, HE_BODY_TICKS);
}

/* From a stretch of a short training field, no longer than an HE symbol's body. */
void front_set_gain(struct receiver *rx, unsigned int at, unsigned int ticks)
{
	complex float x[FFT_MAX];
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
static double mismatch(const struct receiver *rx, long tick, int body, double complex turn)
{
	complex float guard[MAX_CHANNELS], end[MAX_CHANNELS];
	size_t n = 1 << rx->in->width;
	double sum = 0;

	for (unsigned int a = 0; a < rx->in->chains; a++) {
		samples_read(rx->in, a, sample_at(rx, tick), n, guard);
		samples_read(rx->in, a, sample_at(rx, tick + body), n, end);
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
	static const struct placing placings[] = {
		{ GUARD_TICKS / 2, BODY_TICKS, 4, 2, 1, 0 },
		{ GUARD_TICKS, HE_BODY_TICKS, 16, 4, 6, 1 },
	};
	const struct placing *how = &placings[mode_is_he(&rx->header.mode)];
	int symbols = min(n_sym, PLACING_SYMBOLS), span = how->before + 1 + how->after;
	double complex turn = cexp(I * rx->found.cfo * (how->body << rx->in->width));
	double doubt = 2 / (span * sqrt(symbols * rx->in->chains << rx->in->width));
	long first = (long)at + how->guard - EARLIEST_TICKS - how->before;
	double ticks[PLACES] = {}, least = INFINITY;

	for (int n = 0; n < symbols; n++)
		for (int i = 0; i < EARLIEST_TICKS + how->latest + span; i++)
			ticks[i] += mismatch(rx, first + n * (how->guard + how->body) + i,
					     how->body, turn);
	for (int early = -how->latest; early <= EARLIEST_TICKS; early++) {
		double sum = vector_sum(ticks + EARLIEST_TICKS - early, span) *
			     (1 + doubt * abs(early - how->usual) / 2);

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

/* A window shorter than the layout's body has only every second or fourth tone. */
static void transform(const struct receiver *rx, long from, struct row *y)
{
	const struct layout *layout = rx->layout;
	size_t size = rx->window_ticks << rx->in->width;
	int sparse = fls(layout->body_ticks) - fls(rx->window_ticks);

	alignas(FFT_ALIGN) complex float x[FFT_MAX], bins[FFT_MAX];

	for (unsigned int a = 0; a < rx->in->chains; a++) {
		samples_read(rx->in, a, from, size, x);
		convert(x, rx->mixer, rx->range[a], size);
		fft_forward(size, x, bins);
		for (unsigned int t = 0; t < layout->n; t++)
			row_set(&y[a], t,
				bins[((int)layout->k[t] + rx->offset) >> sparse & (size - 1)]);
		/* A tone has the same noise in every field. */
		if (rx->window_ticks > BODY_TICKS)
			row_scale(&y[a], sqrtf((float)BODY_TICKS / rx->window_ticks), layout->n);
	}
}

/* What undoes a phase and a timing, for a window that began so many samples late. */
static void correction(const struct receiver *rx, long shift, double phase, double timing,
		       unsigned int first, unsigned int n, struct row *turns)
{
	double shift_turn = -2 * M_PI * shift / (rx->layout->body_ticks << rx->in->width);
	double angle = shift_turn * rx->offset - phase -
		       rx->found.cfo * (((long)rx->lock.at << rx->in->width) + shift);

	row_phasors(turns, rx->layout->k + first, remainder(angle, 2 * M_PI),
		    shift_turn + 2 * M_PI * timing / rx->layout->body_ticks, n);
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
		const struct matrix *whitener = rx->pilots_apart ? &rx->pilot_whiteners[p] :
								   &rx->whitener;
		double snr = 0, k = layout->k[t];

		for (unsigned int a = 0; a < rx->in->chains; a++) {
			got[a] = row_get(&y[a], t) * row_get(turns, p);
			expected[a] = 0;
			for (unsigned int s = 0; s < rx->pilot_streams; s++)
				expected[a] += values[s][p] *
					       row_get(&rx->h[a][rx->first_pilot_stream + s], t);
		}
		matrix_apply_lower(whitener, expected);
		matrix_apply_lower(whitener, got);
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
static void track(struct lock *lock, const struct pilot_sums *sums, int body_ticks)
{
	const double ticks_per_slope = -body_ticks / (2 * M_PI);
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
		track(lock, &sums, layout->body_ticks);
	}

	correction(rx, shift, phase[TRACKED], timing[TRACKED], 0, layout->n, &turns);
	for (unsigned int a = 0; a < rx->in->chains; a++)
		row_multiply(&y[a], &turns, layout->n);
}
