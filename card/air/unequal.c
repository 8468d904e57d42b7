// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Errors of one LDPC code over several constellations.
 *
 * The decoder sees only soft bits, so a code needs much the same information in a coded bit
 * whichever constellation brings it. A constellation and code rate that make no MCS get the
 * worse of two measured curves: that of the nearest MCS with the code rate, at equal information,
 * and that of the nearest with the constellation, at an equal distance in dB from capacity.
 */
#include "per.h"
#include "phy/tones.h"

#define CONSTELLATIONS	5
#define MAX_LEVELS	16
#define LOW_DB		(-20)
#define STEP_DB		0.25
#define POINTS		240
#define LEAST_LOSS	(1 / 1e12)

#define THRESHOLD_OCTETS	3000
#define THRESHOLD_PER		0.05

static unsigned int bits_of(unsigned int constellation)
{
	return 2 * constellation ?: 1;
}

/* In nats, summed over the Gray-coded bits of an axis: the doubt that this noise leaves. */
static double doubt(unsigned int levels, double spacing, unsigned int sent, double noise)
{
	double likelihoods[MAX_LEVELS], sum = 0;

	for (unsigned int l = 0; l < levels; l++) {
		double d = spacing * ((int)l - (int)sent);

		likelihoods[l] = exp(max(-d * (d + 2 * noise), -100.0));
	}
	for (unsigned int bit = 1; bit < levels; bit <<= 1) {
		double sides[2] = {};

		for (unsigned int l = 0; l < levels; l++)
			sides[!!(((l ^ sent) ^ (l ^ sent) >> 1) & bit)] += likelihoods[l];
		sum += log1p(sides[1] / sides[0]);
	}
	return sum;
}

static double compute_loss(unsigned int bits, double snr_db)
{
	unsigned int axes = bits > 1 ? 2 : 1, levels = 1 << (bits / axes);
	double spacing = sqrt(12 * from_db(snr_db) / axes / (levels * levels - 1)), loss = 0;
	const double step = 0.25;

	for (double noise = -6; noise <= 6; noise += step)
		for (unsigned int sent = 0; sent < levels / 2; sent++)
			loss += 2 * doubt(levels, spacing, sent, noise) * exp(-noise * noise);
	return loss * step * axes / (sqrt(M_PI) * M_LN2 * levels * bits);
}

/* The log of what a coded bit lacks of one bit of information, over the grid. */
static const double *log_losses(unsigned int bits)
{
	static double tables[CONSTELLATIONS][POINTS];
	double *table = tables[bits / 2];

	if (!table[0])
		for (int i = 0; i < POINTS; i++)
			table[i] = log(compute_loss(bits, LOW_DB + i * STEP_DB));
	return table;
}

static double loss_at(unsigned int bits, double snr_db)
{
	double at = clamp((snr_db - LOW_DB) / STEP_DB, 0.0, POINTS - 1.001);
	const double *table = log_losses(bits) + (int)at;

	return exp(table[0] + (at - (int)at) * (table[1] - table[0]));
}

static double db_for_loss(unsigned int bits, double loss)
{
	const double *table = log_losses(bits);
	double wanted = log(max(loss, LEAST_LOSS));
	int i = 0;

	while (i < POINTS - 2 && table[i + 1] > wanted)
		i++;
	return LOW_DB + STEP_DB * (i + max((table[i] - wanted) / (table[i] - table[i + 1]), 0.0));
}

/* The nearest MCS that has this code rate, or else this constellation. */
static struct mode nearest_measured(unsigned int bits, unsigned int twelfths, bool same_rate)
{
	struct mode mode = { .format = TUTTI_FW_FORMAT_VHT }, best = mode;
	int least = INT_MAX;

	for (; mode.mcs < VHT_MCS_COUNT; mode.mcs++) {
		int in_bits = abs((int)mode_constellation_bits(&mode) - (int)bits);
		int in_rate = abs((int)mode_code_rate(&mode) - (int)twelfths);

		if (!(same_rate ? in_rate : in_bits) && in_bits + in_rate < least) {
			least = in_bits + in_rate;
			best = mode;
		}
	}
	return best;
}

static double hazard_by_gap(unsigned int bits, unsigned int twelfths, double loss)
{
	struct mode measured = nearest_measured(bits, twelfths, false);
	double gap_db = db_for_loss(bits, loss) - db_for_loss(bits, 1 - twelfths / 12.0);

	return per_ldpc_hazard(measured.mcs,
			       db_for_loss(bits, 1 - mode_code_rate(&measured) / 12.0) + gap_db);
}

/* QPSK is BPSK twice, and has more measured code rates. */
static double pair_hazard(unsigned int bits, unsigned int twelfths, double loss)
{
	struct mode measured = nearest_measured(bits, twelfths, true);
	unsigned int its_bits = mode_constellation_bits(&measured);
	double hazard = per_ldpc_hazard(measured.mcs, db_for_loss(its_bits, loss));

	if (its_bits == bits)
		return hazard;
	return max(hazard, hazard_by_gap(max(bits, 2U), twelfths, loss));
}

/* Of the coded bits. The subbands are equal but for a tone. */
static double share_of(const struct mode *mode, unsigned int bits)
{
	unsigned int own = 0, all = 0;

	for (int b = 0; b < TUTTI_FW_SUBBANDS; b++) {
		for (unsigned int s = 0; s < mode->nss; s++) {
			all += mode->loading[b][s];
			own += mode->loading[b][s] == bits ? bits : 0;
		}
	}
	return (double)own / all;
}

/* The SINRs of the tones and streams that have this constellation. Returns how many. */
static unsigned int gather(const struct mode *mode, unsigned int bits, const double *sinr,
			   unsigned int tones, double *own)
{
	unsigned int n = 0;

	for (unsigned int s = 0; s < mode->nss; s++)
		for (unsigned int t = 0; t < tones; t++)
			if (mode->loading[mode_subband_of(tones, t)][s] == bits)
				own[n++] = sinr[s * tones + t];
	return n;
}

/* The flat SNR at which the mode's first constellation has the mean information of a coded bit. */
double unequal_effective_db(const struct mode *mode, const double *sinr, unsigned int n)
{
	double own[TUTTI_FW_LAYOUT_STREAMS * MAX_TONES], loss = 0;

	for (int c = 0; c < CONSTELLATIONS; c++) {
		unsigned int bits = bits_of(c);
		unsigned int count = gather(mode, bits, sinr, n / mode->nss, own);

		if (count)
			loss += share_of(mode, bits) * loss_at(bits, per_flat_db(bits, own, count));
	}
	return db_for_loss(mode->loading[0][0], loss);
}

/* Like per_ldpc_hazard(), at such an SNR. */
double unequal_hazard(const struct mode *mode, double snr_db)
{
	double loss = loss_at(mode->loading[0][0], snr_db), hazard = 0;

	for (int c = 0; c < CONSTELLATIONS; c++) {
		double share = share_of(mode, bits_of(c));

		if (share)
			hazard += share * pair_hazard(bits_of(c), mode->code_rate, loss);
	}
	return hazard;
}

/* Where up to 256-QAM, under LDPC at a rate in twelfths, loses 5% of frames of 3000 octets. */
double per_threshold_db(unsigned int bits, unsigned int twelfths)
{
	double wanted = log(-log1p(-THRESHOLD_PER) / THRESHOLD_OCTETS), db = LOW_DB;

	for (double step = 32; step > 1 / 1e3; step /= 2)
		if (pair_hazard(bits, twelfths, loss_at(bits, db + step)) > wanted)
			db += step;
	return db;
}
