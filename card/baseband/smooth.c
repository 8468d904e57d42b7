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

/* weights[MAX_REACH + j][t] is that of tone t + j in the fit at tone t. */
struct filter {
	float weights[2 * MAX_REACH + 1][ROW_TONES];
};

struct padded {
	float re[ROW_TONES + 2 * MAX_REACH];
	float im[ROW_TONES + 2 * MAX_REACH];
};

static void fit_tone(struct filter *filter, const struct layout *layout, int t, int reach)
{
	int first = t, last = t;
	double m[5] = {}, c[3];

	while (first && layout->k[t] - layout->k[first - 1] <= reach)
		first--;
	while (last + 1 < (int)layout->n_data && layout->k[last + 1] - layout->k[t] <= reach)
		last++;
	for (int i = first; i <= last; i++) {
		double term = 1;

		for (int power = 0; power < 5; power++, term *= layout->k[i] - layout->k[t])
			m[power] += term;
	}

	/* The first row of the inverse of the normal equations, by cofactors. */
	c[0] = m[2] * m[4] - m[3] * m[3];
	c[1] = m[2] * m[3] - m[1] * m[4];
	c[2] = m[1] * m[3] - m[2] * m[2];
	for (int i = first; i <= last; i++) {
		double d = layout->k[i] - layout->k[t];

		filter->weights[MAX_REACH + i - t][t] = (c[0] + c[1] * d + c[2] * d * d) /
							(c[0] * m[0] + c[1] * m[1] + c[2] * m[2]);
	}
}

static const struct filter *filters_of(const struct layout *layout)
{
	static struct filter *known[2][TUTTI_FW_WIDTH_160 + 1];
	struct filter **filters = &known[layout->legacy][layout->width];

	if (*filters)
		return *filters;
	*filters = zalloc(REACHES * sizeof(**filters));
	for (int i = 0; i < REACHES; i++)
		for (unsigned int t = 0; t < layout->n_data; t++)
			fit_tone(*filters + i, layout, t, REACH(i));
	return *filters;
}

static __vectorised void run_filter(struct row *out, const struct padded *in,
				    const struct filter *filter, int reach, size_t n)
{
	row_clear(out, n);
	for (size_t j = MAX_REACH - reach; j <= (size_t)MAX_REACH + reach; j++) {
#pragma omp simd
		for (size_t t = 0; t < n; t++) {
			out->re[t] += filter->weights[j][t] * in->re[t + j];
			out->im[t] += filter->weights[j][t] * in->im[t + j];
		}
	}
}

static complex float likeness(const struct row *h, const struct layout *layout, unsigned int lag)
{
	complex float sum = 0;

	for (unsigned int t = 0; t + lag < layout->n_data; t++)
		if (layout->k[t + lag] - layout->k[t] == lag)
			sum += conjf(row_get(h, t)) * row_get(h, t + lag);
	return sum;
}

/* The turn from tone to tone that the mean delay gives. The long lag is the less noisy. */
static float mean_turn(const struct row *h, const struct layout *layout)
{
	float rough = cargf(likeness(h, layout, 1));

	return rough + cargf(likeness(h, layout, LONG_LAG) * cexpf(-I * LONG_LAG * rough)) /
		       LONG_LAG;
}

/* Returns the error that is left, summed over the run. */
static double choose(struct row *h, const struct row *fits, const struct filter *filters,
		     unsigned int from, unsigned int to, double noise)
{
	double least = (to - from) * noise, error = least;
	const struct row *best = NULL;

	for (int i = 0; i < REACHES; i++) {
		double moved = 0, own = 0, risk;

		for (unsigned int t = from; t < to; t++) {
			moved += power_of(row_get(&fits[i], t) - row_get(h, t));
			own += filters[i].weights[MAX_REACH][t];
		}
		risk = moved + noise * (2 * own - (to - from));
		if (risk >= least || moved > MOST_MOVED * noise * (to - from - own))
			continue;
		least = risk;
		error = max(risk, noise * own);
		best = &fits[i];
	}
	for (unsigned int t = from; t < to && best; t++)
		row_set(h, t, row_get(best, t));
	return error;
}

/* Acts on the data tones, which each have that much noise. Returns the share that is left. */
double smooth(struct row *h, const struct layout *layout, double noise)
{
	unsigned int n = layout->n_data, runs = DIV_ROUND_UP(n, RUN_TONES);
	const struct filter *filters = filters_of(layout);
	float turn = mean_turn(h, layout);
	struct row fits[REACHES], delay;
	struct padded level = {};
	double error = 0;

	row_phasors(&delay, layout->k, 0, -turn, n);
	row_multiply(h, &delay, n);
	memcpy(level.re + MAX_REACH, h->re, n * sizeof(h->re[0]));
	memcpy(level.im + MAX_REACH, h->im, n * sizeof(h->im[0]));
	for (int i = 0; i < REACHES; i++)
		run_filter(&fits[i], &level, &filters[i], REACH(i), n);
	for (unsigned int run = 0; run < runs; run++)
		error += choose(h, fits, filters, run * n / runs, (run + 1) * n / runs, noise);

	row_phasors(&delay, layout->k, 0, turn, n);
	row_multiply(h, &delay, n);
	return error / (n * noise);
}
