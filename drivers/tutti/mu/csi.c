// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Keep what grouping needs of a report, and measure how far the channel moved.
 */
#include <linux/errno.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "csi.h"

/* a^H b for unit vectors, with 2 * TUTTI_V_SHIFT bits of fraction. */
void tutti_csi_product(const struct tutti_complex *a, const struct tutti_complex *b,
		       unsigned int n, s32 *re, s32 *im)
{
	unsigned int i;

	*re = 0;
	*im = 0;
	for (i = 0; i < n; i++) {
		*re += a[i].re * b[i].re + a[i].im * b[i].im;
		*im += a[i].re * b[i].im - a[i].im * b[i].re;
	}
}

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
	return max_t(s64, lengths - along, 0) / ((1LL << 4 * TUTTI_V_SHIFT) / TUTTI_MISMATCH_ONE);
}

/* Angles come in steps of pi / 2^(psi_bits + 1), and a row has two. */
static u32 quantisation(const struct tutti_report *report)
{
	return (report->nr - 1) * (TUTTI_MISMATCH_ONE / 4) >> 2 * report->psi_bits;
}

/* The mismatch that noise in the station's estimate could cause. */
static u32 estimation_noise(const struct tutti_report *report)
{
	int halvings = tutti_report_snr_qdb(report, 0) / 12;

	return report->nr * TUTTI_MISMATCH_ONE >> clamp(halvings, 3, 24);
}

static unsigned int sample(unsigned int i, unsigned int n_tones)
{
	return (2 * i + 1) * n_tones / (2 * TUTTI_CSI_TONES);
}

static int column_snr_db(const struct tutti_report *report, unsigned int i, unsigned int column)
{
	int snr_db = TUTTI_QDB(tutti_report_snr_qdb(report, column)) + tutti_db(report->nc);

	if (!report->mu)
		return snr_db;
	return snr_db + TUTTI_DB(tutti_report_delta_snr_db(report, sample(i, report->n_delta_tones),
							   column));
}

/**
 * tutti_csi_update() - take in a report
 * @csi: the station's digest
 * @report: a whole one
 *
 * Return: how far the first column has moved beyond what quantisation and noise
 * explain, as a mismatch; or -ENODATA without a like report to compare with.
 */
int tutti_csi_update(struct tutti_csi *csi, const struct tutti_report *report)
{
	bool comparable = csi->nr == report->nr && csi->width == report->width;
	int explained = csi->quantisation + quantisation(report) + 2 * estimation_noise(report);
	unsigned int i, column;
	int moved = 0;

	csi->nr = report->nr;
	csi->nc = min_t(u8, report->nc, TUTTI_CSI_COLUMNS);
	csi->width = report->width;
	csi->mu = report->mu;
	csi->quantisation = quantisation(report);

	for (i = 0; i < TUTTI_CSI_TONES; i++) {
		struct tutti_complex before[TUTTI_MAX_ANTENNAS];
		u16 angles[TUTTI_MAX_ANGLES];

		memcpy(before, csi->v[i][0], sizeof(before));
		tutti_report_angles(report, sample(i, report->n_tones), angles);
		for (column = 0; column < csi->nc; column++) {
			tutti_report_column(report, angles, column, csi->v[i][column]);
			csi->snr_db[column][i] = column_snr_db(report, i, column);
		}
		moved += mismatch(before, csi->v[i][0], csi->nr) / TUTTI_CSI_TONES;
	}
	return comparable ? max(moved - explained, 0) : -ENODATA;
}
