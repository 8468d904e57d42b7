// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Keep what grouping needs of a report, and measure how far the channel moved.
 */
#include <linux/errno.h>
#include <linux/math.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "csi.h"

/* Tones that are compared with the next one reported. */
#define NEIGHBOURS	8

/* In 256ths. Less is not worth the lag; more would lag too far behind a slow drift. */
#define LEAST_MEMORY	64
#define MOST_MEMORY	192

static u32 mismatch(const struct tutti_complex *a, const struct tutti_complex *b, unsigned int n)
{
	s64 lengths, along;
	s32 re, im, aa, bb;

	/* Rounding leaves the lengths off by as much as a still channel moves. */
	tutti_csi_product(a, a, n, &aa, &im);
	tutti_csi_product(b, b, n, &bb, &im);
	tutti_csi_product(a, b, n, &re, &im);
	lengths = (s64)aa * bb;
	along = (s64)re * re + (s64)im * im;
	return max_t(s64, lengths - along, 0) / ((1LL << 4 * TUTTI_V_SHIFT) / TUTTI_POWER_ONE);
}

/* Angles come in steps of pi / 2^(psi_bits + 1), and a row has two. */
static u32 quantisation(const struct tutti_report *report)
{
	return (report->nr - 1) * (TUTTI_POWER_ONE / 4) >> 2 * report->psi_bits;
}

/* The station's estimate, if it smooths across tones, is some 6 dB above its noise. */
static u32 estimation_error(const struct tutti_csi *csi)
{
	return min(csi->mean_noise / 4 * (csi->nr - 1), TUTTI_POWER_ONE / 4U);
}

/* Every grouping has the outermost tones, so this is nearly the same tone in each. */
static unsigned int sample(unsigned int i, unsigned int n_tones)
{
	return ((2 * i + 1) * (n_tones - 1) + TUTTI_CSI_TONES) / (2 * TUTTI_CSI_TONES);
}

static u32 column_noise(const struct tutti_report *report, unsigned int i, unsigned int column)
{
	int snr_db = TUTTI_QDB(tutti_report_snr_qdb(report, column)) + tutti_db(report->nc);

	if (report->mu)
		snr_db += TUTTI_DB(tutti_report_delta_snr_db(report,
							     sample(i, report->n_delta_tones),
							     column));
	return tutti_from_db(tutti_db(TUTTI_POWER_ONE) - snr_db);
}

static u32 from_next_tone(const struct tutti_csi *csi, const struct tutti_report *report,
			  unsigned int i)
{
	struct tutti_complex next[TUTTI_MAX_ANTENNAS];
	u16 angles[TUTTI_MAX_ANGLES];

	tutti_report_angles(report, sample(i, report->n_tones) + 1, angles);
	tutti_report_column(report, angles, 0, next);
	return mismatch(csi->v[i][0], next, csi->nr);
}

/* What the card makes of its two columns; see &tutti_fw_ppdu.report_memory. */
static void blend(struct tutti_complex *v, const struct tutti_complex *old, unsigned int n,
		  int memory)
{
	s32 re, im, length;
	unsigned int i;

	tutti_csi_product(old, v, n, &re, &im);
	re >>= TUTTI_V_SHIFT;
	im >>= TUTTI_V_SHIFT;
	length = int_sqrt(re * re + im * im) + 1;
	re = re * memory * 64 / length;
	im = im * memory * 64 / length;

	for (i = 0; i < n; i++) {
		v[i].re = (v[i].re * (256 - memory) * 64 + old[i].re * re - old[i].im * im) >>
			  TUTTI_V_SHIFT;
		v[i].im = (v[i].im * (256 - memory) * 64 + old[i].re * im + old[i].im * re) >>
			  TUTTI_V_SHIFT;
	}

	tutti_csi_product(v, v, n, &re, &im);
	length = int_sqrt(re) + 1;
	for (i = 0; i < n; i++) {
		v[i].re = v[i].re * TUTTI_V_ONE / length;
		v[i].im = v[i].im * TUTTI_V_ONE / length;
	}
}

/*
 * The weight that the digest deserves beside the next report, if by then the channel
 * has moved this far. On a still channel, the mean of a few reports has far less of
 * the station's noise.
 */
u8 tutti_csi_memory(const struct tutti_csi *csi, u32 moved)
{
	/* Movement adds up from report to report, which noise does not. */
	u32 memory = 256 * csi->report_jitter / (csi->report_jitter + csi->jitter + 4 * moved + 1);

	return csi->nc != 1 || memory < LEAST_MEMORY ? 0 : min_t(u32, memory, MOST_MEMORY);
}

/*
 * How far a first column is from the span of so many old ones, were it as far in
 * every other direction. Within the span, noise alone turns columns of like strength.
 */
static u32 outside(struct tutti_complex (*old)[TUTTI_MAX_ANTENNAS], unsigned int columns,
		   const struct tutti_complex *v, unsigned int nr)
{
	u32 apart = mismatch(old[0], v, nr);
	unsigned int column;

	for (column = 1; column < columns; column++) {
		s32 re, im;

		tutti_csi_product(old[column], v, nr, &re, &im);
		apart -= min_t(u64, apart, ((s64)re * re + (s64)im * im) >>
					   (4 * TUTTI_V_SHIFT - TUTTI_POWER_SHIFT));
	}
	return apart * (nr - 1) / (nr - columns);
}

/* Returns how far the reported first column is from so many old ones. */
static u32 update_tone(struct tutti_csi *csi, const struct tutti_report *report, unsigned int i,
		       unsigned int old_columns, struct tutti_complex (*old)[TUTTI_MAX_ANTENNAS])
{
	u16 angles[TUTTI_MAX_ANGLES];
	unsigned int column;

	memcpy(old, csi->v[i], sizeof(csi->v[i]));
	tutti_report_angles(report, sample(i, report->n_tones), angles);
	for (column = 0; column < csi->nc; column++) {
		tutti_report_column(report, angles, column, csi->v[i][column]);
		csi->noise[column][i] = column_noise(report, i, column);
	}
	return outside(old, old_columns, csi->v[i][0], csi->nr);
}

/**
 * tutti_csi_update() - take in a report
 * @csi: the station's digest
 * @report: a whole one
 * @memory: from tutti_csi_memory(), as the card was given it
 *
 * Return: how far the first column has moved beyond what quantisation and noise
 * explain, as a mismatch; or -ENODATA without a like report to compare with.
 */
int tutti_csi_update(struct tutti_csi *csi, const struct tutti_report *report, u8 memory)
{
	bool comparable = csi->nr == report->nr && csi->width == report->width &&
			  csi->grouping == report->grouping;
	unsigned int span = comparable ? min_t(u8, csi->nc, csi->nr - 1) : 1;
	u32 apart = 0, between = 0, noise = 0, moved;
	unsigned int i;

	if (!comparable || csi->nc != 1 || report->nc != 1)
		memory = 0;
	csi->nr = report->nr;
	csi->nc = min_t(u8, report->nc, TUTTI_CSI_COLUMNS);
	csi->width = report->width;
	csi->grouping = report->grouping;
	csi->mu = report->mu;

	for (i = 0; i < TUTTI_CSI_TONES; i++) {
		struct tutti_complex old[TUTTI_CSI_COLUMNS][TUTTI_MAX_ANTENNAS];

		apart += update_tone(csi, report, i, span, old);
		noise += csi->noise[0][i];
		if (report->grouping && i % (TUTTI_CSI_TONES / NEIGHBOURS) == 0)
			between += from_next_tone(csi, report, i);
		if (memory)
			blend(csi->v[i][0], old[0], csi->nr, memory);
	}
	csi->mean_noise = noise / TUTTI_CSI_TONES;
	csi->report_jitter = quantisation(report) + estimation_error(csi);

	/* With a margin, or chance alone would look like movement half the time. */
	apart /= TUTTI_CSI_TONES;
	moved = apart - min(apart, (csi->jitter + csi->report_jitter) * 5 / 4);
	csi->jitter = ((u64)(csi->jitter + moved) * memory * memory +
		       (u64)csi->report_jitter * (256 - memory) * (256 - memory)) >> 16;

	/* A tone that was left out is steered like the nearest that was not; in HE, between two. */
	between /= NEIGHBOURS;
	between -= min(between, 2 * csi->report_jitter);
	csi->error = csi->jitter + between / (report->he ? 64 : 8);
	return comparable ? (int)moved : -ENODATA;
}
