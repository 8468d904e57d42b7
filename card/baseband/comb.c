// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From the tones of a resource unit that HE-LTF trains to all of them. It may skip one
 * in two or three in four, and its pilots do not tell several streams apart.
 */
#include "comb.h"
#include "smooth.h"

#define TEETH	4
/*
 * On every fourth tone, delays that are 64 ticks apart look alike. Cyclic shifts only
 * ever advance a stream, so none is taken to be more than 24 ticks late.
 */
#define LATEST_TURN	(-2 * M_PI * 24 / BODY_TICKS)

/* A tone as a weighted sum of trained ones. */
struct between {
	unsigned int first;
	float weights[TEETH];
};

/**
 * struct comb - the trained tones of a layout
 * @next: of those that have been made
 * @layout: as comb_of() got it
 * @pilots: likewise
 * @legacy_noise: likewise
 * @step: from one to the next, in subcarriers
 * @n: how many
 * @tones: which of the layout's they are, rising in frequency
 * @smoother: for them
 * @between: for each of the layout's
 */
struct comb {
	struct comb *next;
	const struct layout *layout;
	bool pilots;
	float legacy_noise;
	unsigned int step;
	unsigned int n;
	u16 tones[ROW_TONES];
	struct smoother *smoother;
	struct between between[];
};

static float k_of(const struct comb *comb, unsigned int tooth)
{
	return comb->layout->k[comb->tones[tooth]];
}

static void find_teeth(struct comb *comb)
{
	const struct layout *layout = comb->layout, *legacy = layout_of_he_signal(layout->width);
	float places[ROW_TONES], noise[ROW_TONES];

	comb->step = lroundf(layout->ltf_gain * layout->ltf_gain);
	for (int k = layout->k[0]; k <= layout->k[layout->n_data - 1]; k++) {
		int t = layout_tone(layout, k);

		if (t < 0 || !layout->ltf[t] || (t >= (int)layout->n_data && !comb->pilots))
			continue;
		places[comb->n] = k / (int)comb->step;
		noise[comb->n] = k % 4 || layout_tone(legacy, k / 4) < 0 ? 1 : comb->legacy_noise;
		comb->tones[comb->n++] = t;
	}
	comb->smoother = smoother_new(places, noise, comb->n);
}

/* A cubic through the nearest four; beyond the ends a line, which adds less noise. */
static struct between fit_between(const struct comb *comb, float k)
{
	unsigned int above = 0, from = 0, to = TEETH;
	struct between between = {};

	while (above < comb->n && k_of(comb, above) < k)
		above++;
	between.first = clamp((int)above - TEETH / 2, 0, (int)comb->n - TEETH);
	if (!above)
		to = 2;
	else if (above == comb->n)
		from = TEETH - 2;

	for (unsigned int i = from; i < to; i++) {
		float own = k_of(comb, between.first + i);

		between.weights[i] = 1;
		for (unsigned int j = between.first + from; j < between.first + to; j++)
			if (j != between.first + i)
				between.weights[i] *= (k - k_of(comb, j)) / (own - k_of(comb, j));
	}
	return between;
}

/**
 * comb_of() - the trained tones
 * @layout: of a resource unit
 * @pilots: they train each stream too
 * @legacy_noise: that of a tone which the legacy fields share, against the others'
 *
 * Return: a comb that lasts for ever.
 */
const struct comb *comb_of(const struct layout *layout, bool pilots, float legacy_noise)
{
	static struct comb *known;
	struct comb *comb;

	for (comb = known; comb; comb = comb->next)
		if (comb->layout == layout && comb->pilots == pilots &&
		    comb->legacy_noise == legacy_noise)
			return comb;

	comb = zalloc(sizeof(*comb) + layout->n * sizeof(comb->between[0]));
	comb->layout = layout;
	comb->pilots = pilots;
	comb->legacy_noise = legacy_noise;
	find_teeth(comb);
	for (unsigned int t = 0; t < layout->n; t++)
		comb->between[t] = fit_between(comb, layout->k[t]);
	comb->next = known;
	known = comb;
	return comb;
}

/* The mean over the trained tones, and how many they are. */
double comb_power(const struct comb *comb, const struct row *h, unsigned int *tones)
{
	double sum = 0;

	for (unsigned int i = 0; i < comb->n; i++)
		sum += power_of(row_get(h, comb->tones[i]));
	*tones = comb->n;
	return sum / comb->n;
}

/* Smooth the trained tones, and fill in the rest. Returns the share of the noise that is left. */
double comb_fill(const struct comb *comb, struct row *h, double noise)
{
	const struct layout *layout = comb->layout;
	struct row teeth, delay;
	double left;
	float turn;

	for (unsigned int i = 0; i < comb->n; i++)
		row_set(&teeth, i, row_get(h, comb->tones[i]));
	left = smoother_run(comb->smoother, &teeth, noise, &turn);
	if (comb->step == 4 && turn < LATEST_TURN)
		turn += 2 * M_PI;

	for (unsigned int t = 0; t < layout->n; t++) {
		const struct between *between = &comb->between[t];

		complex float sum = 0;

		for (unsigned int i = 0; i < TEETH; i++)
			sum += between->weights[i] * row_get(&teeth, between->first + i);
		row_set(h, t, sum);
	}
	row_phasors(&delay, layout->k, 0, turn / comb->step, layout->n);
	row_multiply(h, &delay, layout->n);
	return left;
}
