// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * How much detail a report needs: the shortest whose errors do not matter. An
 * error is the share of a column's power that the AP would send astray.
 */
#include "detail.h"

#define CODEBOOKS	2
#define GROUPINGS	(FEEDBACK_MAX_GROUPING + 1)

/* What other users' streams may leak in, against the noise. */
#define MU_LEAK_DB	(-8)
/* Of beamforming gain, over all columns together. */
#define SU_LOSS_DB	0.15
/* Where no report is good enough, one this near to the best will do. */
#define NEAR_ENOUGH	1.25
/* Beyond this, two tones have nothing to do with each other. */
#define UNRELATED	0.9
/* The kurtosis of an exponential delay profile. */
#define KURTOSIS	9

/* The eigenmodes on the tones of the coarsest grouping, from which every format is judged. */
struct probe {
	struct feedback *modes;
	unsigned int n;
	double snr[MAX_TONES][MATRIX_MAX];
};

/*
 * The SNR that goes astray when column c of another V stands in for a tone's own.
 * Turning towards another reported column costs only as their gains differ.
 */
static double astray(const struct probe *probe, unsigned int tone, unsigned int c,
		     const struct feedback *other, unsigned int other_tone)
{
	const struct feedback *own = probe->modes;
	size_t stand_in = feedback_column(other, other_tone, c);
	const double *snr = probe->snr[tone];
	double kept = 0;

	for (unsigned int j = 0; j < own->format.nc; j++) {
		double complex inner = 0;
		size_t column = feedback_column(own, tone, j);

		for (unsigned int row = 0; row < own->format.nr; row++)
			inner += conj(own->v[column + row]) * other->v[stand_in + row];
		kept += power_of(inner) * min(snr[j], snr[c]) / max(snr[j], snr[c]);
	}
	return snr[c] * (1 - kept);
}

/*
 * A column's error from one tone to the next; it grows with the distance squared.
 * Between neighbours the estimate's noise would drown it, so it is measured further apart.
 */
static double turn_per_tone(const struct probe *probe, unsigned int c, double noise)
{
	const struct feedback_format *format = &probe->modes->format;
	const struct tones *tones = feedback_tones(format);
	double by_noise = 2 * (format->nr - format->nc) * noise / format->nc;
	double lost = 0, all = FLT_MIN, error;
	int step = format->he ? 16 : 4;

	for (unsigned int t = 1; t < probe->n; t++) {
		if (tones->k[t] - tones->k[t - 1] != step)
			continue;
		lost += astray(probe, t, c, probe->modes, t - 1) - by_noise;
		all += probe->snr[t][c];
	}

	/* It has begun to level off at that distance. */
	error = clamp(lost / all, 0, UNRELATED);
	return error / (1 - error) / (step * step);
}

/* From a data tone to the nearest that is reported. */
static double mean_square_distance(const struct feedback_format *format)
{
	const struct tones *all = tones_data(format->width, 0), *reported = feedback_tones(format);
	u16 nearest[MAX_TONES];
	int sum = 0;

	tones_map(reported, all, nearest);
	for (unsigned int t = 0; t < all->n; t++) {
		int distance = all->k[t] - reported->k[nearest[t]];

		sum += distance * distance;
	}
	return (double)sum / all->n;
}

/* HE is interpolated, which leaves only the bend of a column's path between two tones. */
static double grouping_error(const struct feedback_format *format, double square, double turn)
{
	double ng = 4 << 2 * format->grouping;

	if (!format->he)
		return turn * square;
	return KURTOSIS * turn * turn * pow(ng, 4) / 120;
}

static bool allowed(struct feedback_format format, unsigned int groupings, unsigned int codebooks)
{
	return groupings & BIT(format.grouping) && codebooks & BIT(format.codebook) &&
	       feedback_valid(&format);
}

/* Each column's error under a codebook, by trying it. */
static void try_codebook(const struct probe *probe, unsigned int codebook, double *errors)
{
	struct feedback *quantised = feedback_quantise(probe->modes, codebook);

	for (unsigned int c = 0; c < quantised->format.nc; c++) {
		double lost = 0, all = 0;

		for (unsigned int t = 0; t < probe->n; t++) {
			lost += astray(probe, t, c, quantised, t);
			all += probe->snr[t][c];
		}
		errors[c] = lost / all;
	}
	free(quantised);
}

/* MU feedback also steers single-user PPDUs. */
static double tolerance(const struct feedback *modes, unsigned int c)
{
	double su = (1 - from_db(-SU_LOSS_DB)) / modes->format.nc;

	if (!modes->format.mu)
		return su;
	return min(from_db(MU_LEAK_DB - feedback_mean_snr_db(modes, c)), su);
}

/* Each allowed format's error over the tolerance, in its worst column. Returns the least. */
static double judge(const struct estimate *estimate, struct feedback_format format,
		    unsigned int groupings, unsigned int codebooks, double excess[][CODEBOOKS])
{
	double turn[MATRIX_MAX], limit[MATRIX_MAX], steps[CODEBOOKS][MATRIX_MAX], least = INFINITY;
	struct probe probe;

	format.grouping = format.he ? 1 : FEEDBACK_MAX_GROUPING;
	probe.modes = estimate_modes(estimate, &format);
	probe.n = feedback_tones(&format)->n;
	for (unsigned int t = 0; t < probe.n; t++)
		for (unsigned int c = 0; c < format.nc; c++)
			probe.snr[t][c] = from_db(probe.modes->snr_db[t][c]);
	for (unsigned int c = 0; c < format.nc; c++) {
		turn[c] = turn_per_tone(&probe, c, estimate->error);
		limit[c] = tolerance(probe.modes, c);
	}
	for (unsigned int book = 0; book < CODEBOOKS; book++)
		try_codebook(&probe, book, steps[book]);
	free(probe.modes);

	for (format.grouping = 0; format.grouping < GROUPINGS; format.grouping++) {
		double square = format.he ? 0 : mean_square_distance(&format);

		for (unsigned int book = 0; book < CODEBOOKS; book++) {
			double worst = 0;

			format.codebook = book;
			for (unsigned int c = 0; c < format.nc; c++)
				worst = max(worst, (steps[book][c] +
						    grouping_error(&format, square, turn[c])) /
						   limit[c]);
			if (!allowed(format, groupings, codebooks))
				worst = INFINITY;
			excess[format.grouping][book] = worst;
			least = min(least, worst);
		}
	}
	return least;
}

/**
 * detail_choose() - set a report's grouping and codebook
 * @estimate: of the channel
 * @groupings: those to choose from
 * @codebooks: likewise
 * @format: complete but for those two
 */
void detail_choose(const struct estimate *estimate, unsigned int groupings, unsigned int codebooks,
		   struct feedback_format *format)
{
	double excess[GROUPINGS][CODEBOOKS] = {}, enough = 1;
	struct feedback_format other = *format;
	size_t shortest = SIZE_MAX;

	if (hweight32(groupings) > 1 || hweight32(codebooks) > 1)
		enough = max(NEAR_ENOUGH * judge(estimate, other, groupings, codebooks, excess), 1);
	for (other.grouping = 0; other.grouping < GROUPINGS; other.grouping++) {
		for (other.codebook = 0; other.codebook < CODEBOOKS; other.codebook++) {
			if (!allowed(other, groupings, codebooks) ||
			    excess[other.grouping][other.codebook] > enough ||
			    feedback_length(&other) >= shortest)
				continue;
			shortest = feedback_length(&other);
			*format = other;
		}
	}
}
