// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From per-tone SINRs to a packet error rate: find the flat SNR at which the
 * constellation carries the same mutual information, and read an AWGN curve.
 */
#include "per.h"
#include "vector.h"

#define GRID_LOW_DB	(-20)
#define GRID_STEP_DB	0.25
#define GRID_POINTS	240

#define MAX_LEVELS	32
#define BATCH		256

#define SHORT_OCTETS	32
#define LONG_OCTETS	1458

/* Of a level at distance d, against the true one's. exp() is slow to underflow. */
static double likelihood(double d, double noise)
{
	double exponent = -d * (d + 2 * noise);

	return exponent < DBL_MIN_EXP * M_LN2 ? 0 : exp(exponent);
}

/* The bits that noise takes from one axis of a constellation. */
static double axis_loss(unsigned int levels, double spacing)
{
	const double step = 0.125;
	double loss = 0;

	for (double noise = -6; noise <= 6; noise += step) {
		/* Summed over the n nearest levels on either side. */
		double below[MAX_LEVELS] = {}, above[MAX_LEVELS] = {}, sum = 0;

		for (unsigned int n = 1; n < levels; n++) {
			double d = spacing * n;

			below[n] = below[n - 1] + likelihood(d, noise);
			above[n] = above[n - 1] + likelihood(-d, noise);
		}
		/* The upper half of the levels mirrors the lower. */
		for (unsigned int sent = 0; sent < levels / 2; sent++)
			sum += 2 * log1p(below[sent] + above[levels - 1 - sent]);
		loss += sum * exp(-noise * noise);
	}
	return loss * step / (sqrt(M_PI) * M_LN2 * levels);
}

/* Over the grid. The loss, unlike the information, keeps its digits near zero. */
static const double *loss_table(unsigned int bits)
{
	static double tables[MAX_CONSTELLATION_BITS / 2 + 1][GRID_POINTS];
	unsigned int axes = bits > 1 ? 2 : 1, levels = 1 << (bits / axes);
	double *table = tables[bits / 2];

	if (table[0])
		return table;
	for (int i = 0; i < GRID_POINTS; i++) {
		double energy = from_db(GRID_LOW_DB + i * GRID_STEP_DB) / axes;

		table[i] = axes * axis_loss(levels, sqrt(12 * energy / (levels * levels - 1)));
	}
	return table;
}

/* The summed loss of up to BATCH tones. */
static __vectorised double batch_loss(const double *table, const double *sinr, size_t n,
				      double *lowest_db)
{
	double db[BATCH], loss[BATCH], lowest = *lowest_db;

	vector_to_db(db, sinr, n);
#pragma omp simd reduction(min : lowest)
	for (size_t t = 0; t < n; t++) {
		lowest = min(lowest, db[t]);
		db[t] = clamp((db[t] - GRID_LOW_DB) / GRID_STEP_DB, 0.0, GRID_POINTS - 1.001);
	}
#pragma omp simd
	for (size_t t = 0; t < n; t++) {
		int i = db[t];

		loss[t] = table[i] + (db[t] - i) * (table[i + 1] - table[i]);
	}
	*lowest_db = lowest;
	return vector_sum(loss, n);
}

/* Of tones that have one constellation. */
double per_flat_db(unsigned int bits, const double *sinr, unsigned int n)
{
	const double *table = loss_table(bits);
	double loss = 0, lowest_db = INFINITY, at;
	int i = 0;

	for (unsigned int t = 0; t < n; t += BATCH)
		loss += batch_loss(table, sinr + t, min_t(size_t, n - t, BATCH), &lowest_db) / n;

	/* Where every tone carries all its bits, the weakest is the best guide. */
	if (loss <= table[GRID_POINTS - 1] || loss < 1 / 1e12)
		return lowest_db;
	while (i < GRID_POINTS - 2 && table[i + 1] > loss)
		i++;
	at = i + (table[i] - loss) / (table[i] - table[i + 1]);
	return max(GRID_LOW_DB + at * GRID_STEP_DB, lowest_db);
}

/* The SINRs go by stream and tone. Of streams that are coded apart, the first counts. */
double per_effective_db(const struct mode *mode, const double *sinr, unsigned int n)
{
	if (mode->layout == TUTTI_FW_LAYOUT_UNEQUAL)
		return unequal_effective_db(mode, sinr, n);
	return per_flat_db(mode_constellation_bits(mode), sinr, mode->layout ? n / mode->nss : n);
}

/* The log of the expected errors in one octet. */
static double log_hazard(const struct per_curve *curve, double snr_db, u32 curve_octets)
{
	double x = snr_db - curve->knee_db;

	/* The parabola holds only where it was fitted, and where it falls. */
	if (x < 0 || curve->bend > 0)
		return curve->slope * x - log(curve_octets);
	return curve->slope * x + curve->bend * x * x - log(curve_octets);
}

double per_ldpc_hazard(unsigned int mcs, double snr_db)
{
	return log_hazard(&per_ldpc[mcs], snr_db, LONG_OCTETS);
}

/* The inverse of that, near the knee. */
double per_ldpc_snr_db(unsigned int mcs, double hazard)
{
	return per_ldpc[mcs].knee_db + (hazard + log(LONG_OCTETS)) / per_ldpc[mcs].slope;
}

double per_at(const struct mode *mode, double snr_db, u32 octets)
{
	static const u8 legacy_curves[] = { 0, 2, 1, 2, 3, 4, 5, 6 };
	unsigned int curve = mode->mcs;
	double hazard, weight;

	if (mode_is_dsss(mode)) {
		/* No data covers these. They keep their usual distance from 6 Mbit/s. */
		snr_db += 5 - 3 * (mode->mcs - TUTTI_FW_FIRST_DSSS);
		curve = 0;
	} else if (mode->format == TUTTI_FW_FORMAT_LEGACY) {
		curve = legacy_curves[mode->mcs];
		/* 9 Mbit/s has no curve, but QPSK is BPSK twice at half the power. */
		if (mode->mcs == 1)
			snr_db += to_db(2);
	}

	if (mode->ldpc) {
		hazard = mode->layout == TUTTI_FW_LAYOUT_UNEQUAL ? unequal_hazard(mode, snr_db) :
								   per_ldpc_hazard(curve, snr_db);
		octets = max_t(u32, octets, PER_CODEWORD_OCTETS);
	} else {
		weight = clamp(log((double)octets / SHORT_OCTETS) /
			       log((double)LONG_OCTETS / SHORT_OCTETS), 0, 1);
		hazard = weight * log_hazard(&per_bcc_long[curve], snr_db, LONG_OCTETS) +
			 (1 - weight) * log_hazard(&per_bcc_short[curve], snr_db, SHORT_OCTETS);
	}
	return -expm1(-exp(hazard) * octets);
}
