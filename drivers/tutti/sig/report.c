// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Parse a VHT compressed beamforming report in place, and rebuild V from its
 * angles in fixed point.
 */
#include <linux/bitfield.h>
#include <linux/errno.h>
#include <linux/fixp-arith.h>
#include <linux/math.h>
#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/unaligned.h>

#include "report.h"

#define MIMO_NC_INDEX		GENMASK(2, 0)
#define MIMO_NR_INDEX		GENMASK(5, 3)
#define MIMO_WIDTH		GENMASK(7, 6)
#define MIMO_GROUPING		GENMASK(9, 8)
#define MIMO_CODEBOOK		BIT(10)
#define MIMO_FEEDBACK_MU	BIT(11)
#define MIMO_REMAINING		GENMASK(14, 12)
#define MIMO_FIRST		BIT(15)
#define MIMO_TOKEN		GENMASK(23, 18)

#define MAX_GROUPING		2
#define SNR_ZERO_QDB		(22 * 4)
#define DELTA_SNR_BITS		4

/* A whole turn, in a unit that divides both a degree and the finest angle. */
#define TURN			(360 * 512)

/* By width and grouping. The SNRs come on the tones of the next grouping. */
static const u16 tone_counts[TUTTI_160MHZ + 1][MAX_GROUPING + 2] = {
	{ 52, 30, 16, 10 },
	{ 108, 58, 30, 16 },
	{ 234, 122, 62, 32 },
	{ 468, 244, 124, 64 },
};

/* By feedback type and codebook. A phi angle has two bits more. */
static const u8 psi_sizes[2][2] = { { 2, 4 }, { 5, 7 } };

static u32 bits_per_tone(const struct tutti_report *report)
{
	return report->n_angles / 2 * (report->phi_bits + report->psi_bits);
}

static u32 mu_exclusive_offset(const struct tutti_report *report)
{
	return report->nc + DIV_ROUND_UP(report->n_tones * bits_per_tone(report), 8);
}

/* Work out a report's sizes from its nr, nc, width, grouping, codebook and mu. */
int tutti_report_layout(struct tutti_report *report)
{
	const u16 *tones = tone_counts[report->width];

	if (report->nr < 2 || report->nc > report->nr || report->grouping > MAX_GROUPING)
		return -EINVAL;

	report->psi_bits = psi_sizes[report->mu][report->codebook];
	report->phi_bits = report->psi_bits + 2;
	report->n_angles = report->nc * (2 * report->nr - report->nc - 1);
	report->n_tones = tones[report->grouping];
	report->n_delta_tones = report->mu ? tones[report->grouping + 1] : 0;
	report->length = mu_exclusive_offset(report) +
			 DIV_ROUND_UP(report->n_delta_tones * report->nc * DELTA_SNR_BITS, 8);
	return 0;
}

/**
 * tutti_report_parse() - check a report and find its parts
 * @report: the result, which points into @body
 * @body: the frame from its MIMO Control field on, without the FCS
 * @len: octets of @body
 *
 * Return: 0; -EINVAL for an impossible MIMO Control field; -EINPROGRESS for one
 * segment of several; or -EMSGSIZE if the length is not the one that the field
 * implies.
 */
int tutti_report_parse(struct tutti_report *report, const u8 *body, size_t len)
{
	u32 control;

	if (len < TUTTI_MIMO_CONTROL_LEN)
		return -EMSGSIZE;

	control = get_unaligned_le24(body);
	*report = (struct tutti_report) {
		.nc = FIELD_GET(MIMO_NC_INDEX, control) + 1,
		.nr = FIELD_GET(MIMO_NR_INDEX, control) + 1,
		.width = FIELD_GET(MIMO_WIDTH, control),
		.grouping = FIELD_GET(MIMO_GROUPING, control),
		.codebook = FIELD_GET(MIMO_CODEBOOK, control),
		.mu = FIELD_GET(MIMO_FEEDBACK_MU, control),
		.remaining_segments = FIELD_GET(MIMO_REMAINING, control),
		.first_segment = FIELD_GET(MIMO_FIRST, control),
		.token = FIELD_GET(MIMO_TOKEN, control),
		.data = body + TUTTI_MIMO_CONTROL_LEN,
	};

	if (tutti_report_layout(report))
		return -EINVAL;
	if (report->remaining_segments || !report->first_segment)
		return -EINPROGRESS;
	return len - TUTTI_MIMO_CONTROL_LEN == report->length ? 0 : -EMSGSIZE;
}

static void restart(struct tutti_segments *segments, u32 control)
{
	segments->control = control;
	segments->segment_len = 0;
	segments->last_len = 0;
	segments->have = 0;
}

/* All but the last are equally long, so each tells where it belongs. */
static int segment_offset(const struct tutti_report *report, const struct tutti_segments *segments,
			  u32 len)
{
	u32 n_segments;

	if (!len || len >= report->length)
		return -EMSGSIZE;
	if (!report->remaining_segments)
		return report->length - len;

	n_segments = DIV_ROUND_UP(report->length, len);
	if ((segments->segment_len && len != segments->segment_len) ||
	    n_segments > FIELD_MAX(MIMO_REMAINING) + 1 ||
	    report->remaining_segments >= n_segments ||
	    report->first_segment != (report->remaining_segments == n_segments - 1))
		return -EMSGSIZE;
	return (n_segments - 1 - report->remaining_segments) * len;
}

/**
 * tutti_report_assemble() - like tutti_report_parse(), but for segments too
 * @report: the result, which points into @body or into @segments
 * @segments: those that have come from the same sender, in any order
 * @body: the frame from its MIMO Control field on, without the FCS
 * @len: octets of @body
 *
 * Return: as from tutti_report_parse(), but 0 for the segment that completes a report.
 */
int tutti_report_assemble(struct tutti_report *report, struct tutti_segments *segments,
			  const u8 *body, size_t len)
{
	int err = tutti_report_parse(report, body, len), offset;
	u32 control, n_segments;

	if (err != -EINPROGRESS)
		return err;

	control = get_unaligned_le24(body) & ~(MIMO_REMAINING | MIMO_FIRST);
	if (control != segments->control || segments->have & BIT(report->remaining_segments))
		restart(segments, control);

	len = min_t(size_t, len - TUTTI_MIMO_CONTROL_LEN, report->length);
	offset = segment_offset(report, segments, len);
	if (offset < 0)
		return offset;
	memcpy(segments->data + offset, report->data, len);
	segments->have |= BIT(report->remaining_segments);
	if (report->remaining_segments)
		segments->segment_len = len;
	else
		segments->last_len = len;

	if (!segments->segment_len)
		return -EINPROGRESS;
	n_segments = DIV_ROUND_UP(report->length, segments->segment_len);
	if (segments->have != BIT(n_segments) - 1)
		return -EINPROGRESS;

	err = (n_segments - 1) * segments->segment_len + segments->last_len == report->length ?
	      0 : -EMSGSIZE;
	restart(segments, 0);
	report->data = segments->data;
	return err;
}

/* A column's SNR, averaged over the tones, in quarter dB. */
int tutti_report_snr_qdb(const struct tutti_report *report, unsigned int column)
{
	return (s8)report->data[column] + SNR_ZERO_QDB;
}

/* A field of at most nine bits; nothing past its last octet is read. */
static u16 get_bits(const u8 *data, u32 offset, unsigned int n_bits)
{
	const u8 *first = data + offset / 8;
	u16 word = offset % 8 + n_bits > 8 ? get_unaligned_le16(first) : *first;

	return word >> offset % 8 & (BIT(n_bits) - 1);
}

/* How far a column's SNR on one tone is from its average. */
int tutti_report_delta_snr_db(const struct tutti_report *report, unsigned int delta_tone,
			      unsigned int column)
{
	int delta = get_bits(report->data + mu_exclusive_offset(report),
			     (delta_tone * report->nc + column) * DELTA_SNR_BITS, DELTA_SNR_BITS);

	return delta < 8 ? delta : delta - 16;
}

/* One tone's quantised angles in frame order: by column, its phis then its psis. */
void tutti_report_angles(const struct tutti_report *report, unsigned int tone, u16 *angles)
{
	u32 offset = 8 * report->nc + tone * bits_per_tone(report);
	unsigned int column, i;

	for (column = 0; column < report->nc; column++) {
		unsigned int pairs = report->nr - 1 - column;

		for (i = 0; i < 2 * pairs; i++) {
			unsigned int n_bits = i < pairs ? report->phi_bits : report->psi_bits;

			*angles++ = get_bits(report->data, offset, n_bits);
			offset += n_bits;
		}
	}
}

/* Turn the point (x, y) by the middle of step k, of 1 << bits steps to a turn. */
static void rotate(s16 *x, s16 *y, u16 k, unsigned int bits)
{
	u32 angle = (2 * k + 1) * (TURN >> (bits + 1));
	s64 sine = fixp_sin32_rad(angle, TURN), cosine = fixp_cos32_rad(angle, TURN);
	s64 old_x = *x, half = 1LL << 30;

	*x = (cosine * old_x - sine * *y + half) >> 31;
	*y = (sine * old_x + cosine * *y + half) >> 31;
}

/**
 * tutti_report_column() - rebuild one column of V
 * @report: the report
 * @angles: one tone's, from tutti_report_angles()
 * @column: below nc
 * @v: room for nr elements
 *
 * V is a product of phase shifts and Givens rotations, one set for each column.
 * They act on a unit vector from the last to the first.
 */
void tutti_report_column(const struct tutti_report *report, const u16 *angles,
			 unsigned int column, struct tutti_complex *v)
{
	int nr = report->nr, i, row;

	memset(v, 0, nr * sizeof(*v));
	v[column].re = TUTTI_V_ONE;

	for (i = column; i >= 0; i--) {
		const u16 *phi = angles + i * (2 * nr - i - 1);
		const u16 *psi = phi + nr - 1 - i;

		/* Psi spans a quarter turn, hence two bits more. */
		for (row = nr - 1; row > i; row--) {
			rotate(&v[i].re, &v[row].re, psi[row - i - 1], report->psi_bits + 2);
			rotate(&v[i].im, &v[row].im, psi[row - i - 1], report->psi_bits + 2);
		}
		for (row = i; row < nr - 1; row++)
			rotate(&v[row].re, &v[row].im, phi[row - i], report->phi_bits);
	}
}
