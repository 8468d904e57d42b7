// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Keep what grouping needs of a report, and measure how far the channel moved.
 */
#include <linux/errno.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "csi.h"

/* Tones that are compared with the next one reported. */
#define NEIGHBOURS	8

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

static unsigned int sample(unsigned int i, unsigned int n_tones)
{
	return (2 * i + 1) * n_tones / (2 * TUTTI_CSI_TONES);
}

static u32 column_noise(const struct tutti_report *report, unsigned int i, unsigned int column)
{
	int snr_db = TUTTI_QDB(tutti_report_snr_qdb(report, column)) + tutti_db(report->nc);
	unsigned int delta_tone = sample(i, report->n_delta_tones);

	if (report->mu)
		snr_db += TUTTI_DB(tutti_report_delta_snr_db(report, delta_tone, column));
	return tutti_from_db(tutti_db(TUTTI_POWER_ONE) - snr_db);
}

/* A tone that was left out is steered like the nearest that was not. */
static u32 grouping_error(const struct tutti_csi *csi, const struct tutti_report *report)
{
	unsigned int i, between = 0;

	if (!report->grouping)
		return 0;
	for (i = 0; i < TUTTI_CSI_TONES; i += TUTTI_CSI_TONES / NEIGHBOURS) {
		struct tutti_complex next[TUTTI_MAX_ANTENNAS];
		u16 angles[TUTTI_MAX_ANGLES];

		tutti_report_angles(report, sample(i, report->n_tones) + 1, angles);
		tutti_report_column(report, angles, 0, next);
		between += mismatch(csi->v[i][0], next, csi->nr) / NEIGHBOURS;
	}
	return (between - min(between, 2 * csi->jitter)) / 8;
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
	bool comparable = csi->nr == report->nr && csi->width == report->width &&
			  csi->grouping == report->grouping;
	int explained = csi->jitter, moved = 0;
	unsigned int i, column;

	csi->nr = report->nr;
	csi->nc = min_t(u8, report->nc, TUTTI_CSI_COLUMNS);
	csi->width = report->width;
	csi->grouping = report->grouping;
	csi->mu = report->mu;
	csi->mean_noise = 0;

	for (i = 0; i < TUTTI_CSI_TONES; i++) {
		struct tutti_complex before[TUTTI_MAX_ANTENNAS];
		u16 angles[TUTTI_MAX_ANGLES];

		memcpy(before, csi->v[i][0], sizeof(before));
		tutti_report_angles(report, sample(i, report->n_tones), angles);
		for (column = 0; column < csi->nc; column++) {
			tutti_report_column(report, angles, column, csi->v[i][column]);
			csi->noise[column][i] = column_noise(report, i, column);
		}
		csi->mean_noise += csi->noise[0][i];
		moved += mismatch(before, csi->v[i][0], csi->nr);
	}
	csi->mean_noise /= TUTTI_CSI_TONES;
	csi->jitter = quantisation(report) + estimation_error(csi);
	csi->error = csi->jitter + grouping_error(csi, report);

	/* With a margin, or chance alone would look like movement half the time. */
	explained = (explained + csi->jitter) * 5 / 4;
	return comparable ? max(moved / TUTTI_CSI_TONES - explained, 0) : -ENODATA;
}
