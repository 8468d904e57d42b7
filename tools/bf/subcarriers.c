// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The subcarriers that a report's values belong to.
 */
#include "bf.h"

/* 160 MHz is twice 80, this far to either side. */
#define HALF_160_OFFSET	128

/* The positive half; the other is its mirror image. */
static const struct layout {
	int lowest;
	int highest;
	int pilots[4];
} layouts[] = {
	[TUTTI_20MHZ] = { 1, 28, { 7, 21 } },
	[TUTTI_40MHZ] = { 2, 58, { 11, 25, 53 } },
	[TUTTI_80MHZ] = { 2, 122, { 11, 39, 75, 103 } },
};

/* Groups are counted from the band's edge, and the subcarrier beside DC is always there. */
static bool is_reported(const struct layout *layout, unsigned int grouping, int k)
{
	for (size_t i = 0; i < ARRAY_SIZE(layout->pilots); i++)
		if (k == layout->pilots[i])
			return false;
	return k == layout->lowest || (k > layout->lowest && !((layout->highest - k) %
							       BIT(grouping)));
}

static unsigned int list(const struct layout *layout, unsigned int grouping, int centre,
			 int *indices)
{
	unsigned int n = 0;

	for (int k = -layout->highest; k <= layout->highest; k++)
		if (is_reported(layout, grouping, abs(k)))
			indices[n++] = centre + k;
	return n;
}

static unsigned int list_vht(enum tutti_width width, unsigned int grouping, int *indices)
{
	unsigned int n;

	if (width != TUTTI_160MHZ)
		return list(&layouts[width], grouping, 0, indices);
	n = list(&layouts[TUTTI_80MHZ], grouping, -HALF_160_OFFSET, indices);
	return n + list(&layouts[TUTTI_80MHZ], grouping, HALF_160_OFFSET, indices + n);
}

/* Fills indices, which has room for BF_MAX_TONES, and returns how many there are. */
unsigned int bf_subcarriers(const struct tutti_report *report, bool of_deltas, int *indices)
{
	/* VHT has an SNR for every other subcarrier that has angles, and HE for each. */
	if (!report->he)
		return list_vht(report->width, report->grouping + of_deltas, indices);
	tutti_report_he_subcarriers(report, indices);
	return report->n_tones;
}
