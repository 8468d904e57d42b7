// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Take noise out of a channel estimate by fitting parabolas across tones.
 *
 * How far a channel is smooth depends on its delays and on the precoder, and a
 * receiver is told neither. So each run of tones takes the reach, perhaps none,
 * whose error is least by Stein's unbiased estimate.
 */
#include "smooth.h"
#include "vector.h"

#define REACHES		4
#define REACH(i)	(3 << (i))
#define MAX_REACH	REACH(REACHES - 1)
#define RUN_TONES	26
#define LONG_LAG	4
/* A weak, rough channel is best fitted by nothing, which no decoder can use. */
#define MOST_MOVED	1.5

/**
 * struct smoother - the fits for a set of tones
 * @n: tones
 * @k: where they are, rising, with neighbours 1 apart
 * @noise: of each, against the others'
 * @weights: by reach. In row MAX_REACH + j, element t is that of tone t + j in the fit at t.
 */
struct smoother {
	unsigned int n;
	float k[ROW_TONES];
	float noise[ROW_TONES];
	float weights[];
};

struct padded {
	float re[ROW_TONES + 2 * MAX_REACH];
	float im[ROW_TONES + 2 * MAX_REACH];
};

static size_t row_at(const struct smoother *smoother, int reach_index, int j)
{
	return (size_t)(reach_index * (2 * MAX_REACH + 1) + MAX_REACH + j) * smoother->n;
}

static void fit_tone(struct smoother *smoother, int t, int reach_index)
{
	int first = t, last = t, reach = REACH(reach_index);
	const float *k = smoother->k;
	double m[5] = {}, c[3];

	while (first && k[t] - k[first - 1] <= reach)
		first--;
	while (last + 1 < (int)smoother->n && k[last + 1] - k[t] <= reach)
		last++;
	for (int i = first; i <= last; i++) {
		double term = 1 / smoother->noise[i];

		for (int power = 0; power < 5; power++, term *= k[i] - k[t])
			m[power] += term;
	}

	/* The first row of the inverse of the normal equations, by cofactors. */
	c[0] = m[2] * m[4] - m[3] * m[3];
	c[1] = m[2] * m[3] - m[1] * m[4];
	c[2] = m[1] * m[3] - m[2] * m[2];
	for (int i = first; i <= last; i++) {
		double d = k[i] - k[t];

		smoother->weights[row_at(smoother, reach_index, i - t) + t] =
			(c[0] + c[1] * d + c[2] * d * d) /
			(c[0] * m[0] + c[1] * m[1] + c[2] * m[2]) / smoother->noise[i];
	}
}

/* Each tone needs two others within the least reach. Without noise, all have the same. */
struct smoother *smoother_new(const float *k, const float *noise, unsigned int n)
{
	struct smoother *smoother = zalloc(sizeof(*smoother) +
					   REACHES * (2 * MAX_REACH + 1) * n * sizeof(float));

	smoother->n = n;
	for (unsigned int t = 0; t < n; t++) {
		smoother->k[t] = k[t];
		smoother->noise[t] = noise ? noise[t] : 1;
	}
	for (int i = 0; i < REACHES; i++)
		for (unsigned int t = 0; t < n; t++)
			fit_tone(smoother, t, i);
	return smoother;
}

static __vectorised void run_filter(struct row *out, const struct padded *in,
				    const struct smoother *smoother, int reach_index)
{
	size_t n = smoother->n;

	row_clear(out, n);
	for (int j = -REACH(reach_index); j <= REACH(reach_index); j++) {
		const float *weights = smoother->weights + row_at(smoother, reach_index, j);
		const float *re = in->re + MAX_REACH + j, *im = in->im + MAX_REACH + j;

#pragma omp simd
		for (size_t t = 0; t < n; t++) {
			out->re[t] += weights[t] * re[t];
			out->im[t] += weights[t] * im[t];
		}
	}
}

static complex float likeness(const struct smoother *smoother, const struct row *h,
			      unsigned int lag)
{
	complex float sum = 0;

	for (unsigned int t = 0; t + lag < smoother->n; t++)
		if (smoother->k[t + lag] - smoother->k[t] == lag)
			sum += conjf(row_get(h, t)) * row_get(h, t + lag);
	return sum;
}

/* The turn from tone to tone that the mean delay gives. The long lag is the less noisy. */
static float mean_turn(const struct smoother *smoother, const struct row *h)
{
	complex float far = likeness(smoother, h, LONG_LAG);
	float rough = cargf(likeness(smoother, h, 1));

	/* The narrowest resource unit may have no run of tones that long. */
	return far ? rough + cargf(far * cexpf(-I * LONG_LAG * rough)) / LONG_LAG : rough;
}

/* Returns the error that is left, summed over the run. */
static double choose(const struct smoother *smoother, struct row *h, const struct row *fits,
		     unsigned int from, unsigned int to, double noise)
{
	const struct row *best = NULL;
	double all = 0, least, error;

	for (unsigned int t = from; t < to; t++)
		all += smoother->noise[t];
	least = all * noise;
	error = least;

	for (int i = 0; i < REACHES; i++) {
		double moved = 0, own = 0, risk;

		for (unsigned int t = from; t < to; t++) {
			moved += power_of(row_get(&fits[i], t) - row_get(h, t));
			own += smoother->weights[row_at(smoother, i, 0) + t] * smoother->noise[t];
		}
		risk = moved + noise * (2 * own - all);
		if (risk >= least || moved > MOST_MOVED * noise * (all - own))
			continue;
		least = risk;
		error = max(risk, noise * own);
		best = &fits[i];
	}
	for (unsigned int t = from; t < to && best; t++)
		row_set(h, t, row_get(best, t));
	return error;
}

static void pad(float *padded, const float *x, size_t n)
{
	memset(padded, 0, MAX_REACH * sizeof(*x));
	memcpy(padded + MAX_REACH, x, n * sizeof(*x));
	memset(padded + MAX_REACH + n, 0, MAX_REACH * sizeof(*x));
}

/**
 * smoother_run() - smooth an estimate, and leave it without its mean delay
 * @smoother: for its tones
 * @h: the estimate
 * @noise: of a tone whose own is 1
 * @turn: gets that of the delay, from tone to tone
 *
 * Return: the share of @noise that is left.
 */
double smoother_run(const struct smoother *smoother, struct row *h, double noise, float *turn)
{
	unsigned int n = smoother->n, runs = DIV_ROUND_UP(n, RUN_TONES);
	struct row fits[REACHES], delay;
	struct padded level;
	double error = 0;

	*turn = mean_turn(smoother, h);
	row_phasors(&delay, smoother->k, 0, -*turn, n);
	row_multiply(h, &delay, n);
	pad(level.re, h->re, n);
	pad(level.im, h->im, n);
	for (int i = 0; i < REACHES; i++)
		run_filter(&fits[i], &level, smoother, i);
	for (unsigned int run = 0; run < runs; run++)
		error += choose(smoother, h, fits, run * n / runs, (run + 1) * n / runs, noise);
	return error / (n * noise);
}

static const struct smoother *smoother_of(const struct layout *layout)
{
	static struct smoother *known[3][TUTTI_FW_WIDTH_160 + 1];
	bool he = layout->legacy && layout->n_data >> layout->width == HE_SIGNAL_TONES;
	struct smoother **smoother = &known[layout->legacy + he][layout->width];

	if (!*smoother)
		*smoother = smoother_new(layout->k, NULL, layout->n_data);
	return *smoother;
}

/*
 * Acts on the data tones of any layout but a resource unit's. Each has that much noise.
 * Returns the share that is left.
 */
double smooth(struct row *h, const struct layout *layout, double noise)
{
	struct row delay;
	float turn;
	double left = smoother_run(smoother_of(layout), h, noise, &turn);

	row_phasors(&delay, layout->k, 0, turn, layout->n_data);
	row_multiply(h, &delay, layout->n_data);
	return left;
}
