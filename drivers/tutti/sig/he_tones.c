// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The subcarriers of an HE beamforming report. Each width and Ng has a grid of them,
 * and a report has the shortest run of it that encloses its 26-tone units.
 */
#include "report.h"
#include "ru.h"

/* 160 MHz is twice 80, this far to either side. */
#define HALF_160_OFFSET	512
#define GRID_START	4
#define INNERMOST_20MHZ	2
#define OUTERMOST_20MHZ	122

/* The lowest subcarrier of each 26-tone unit that has any below DC. */
static const s16 unit_starts[][TUTTI_SLOTS_80MHZ / 2 + 1] = {
	[TUTTI_20MHZ] = { -121, -95, -68, -42, -16 },
	[TUTTI_40MHZ] = { -243, -217, -189, -163, -136, -109, -83, -55, -29 },
	[TUTTI_80MHZ] = { -499, -473, -445, -419, -392, -365, -339, -311, -285, -257, -231, -203,
			  -177, -150, -123, -97, -69, -43, -16 },
};

/* By width, for Ng 4 and 16. */
static const u16 grid_sizes[][2] = { { 64, 20 }, { 122, 32 }, { 250, 64 }, { 500, 128 } };

static unsigned int grid_size(enum tutti_width width, unsigned int grouping)
{
	return grid_sizes[width][grouping == TUTTI_HE_NG_16];
}

/* The nth of those above DC. 20 MHz has one more at either end. */
static int above_dc(enum tutti_width width, unsigned int grouping, unsigned int n)
{
	if (width != TUTTI_20MHZ)
		return GRID_START + (n << grouping);
	if (n == grid_size(width, grouping) / 2 - 1)
		return OUTERMOST_20MHZ;
	return n ? GRID_START + ((n - 1) << grouping) : INNERMOST_20MHZ;
}

static int grid(enum tutti_width width, unsigned int grouping, unsigned int n)
{
	unsigned int half = grid_size(width, grouping) / 2;
	int centre = 0;

	if (width == TUTTI_160MHZ) {
		centre = n < half ? -HALF_160_OFFSET : HALF_160_OFFSET;
		width = TUTTI_80MHZ;
		n %= half;
		half /= 2;
	}
	return n < half ? centre - above_dc(width, grouping, half - 1 - n) :
			  centre + above_dc(width, grouping, n - half);
}

static int unit_start(enum tutti_width width, unsigned int slot)
{
	unsigned int mirror;
	int centre = 0;

	if (width == TUTTI_160MHZ) {
		centre = slot < TUTTI_SLOTS_80MHZ ? -HALF_160_OFFSET : HALF_160_OFFSET;
		width = TUTTI_80MHZ;
		slot %= TUTTI_SLOTS_80MHZ;
	}
	mirror = tutti_ru_count(width, TUTTI_RU_26) - 1 - slot;
	return centre + (slot <= mirror ? unit_starts[width][slot] :
					  -(unit_starts[width][mirror] + 25));
}

/* How many of the grid's subcarriers a report that starts with this unit leaves out. */
static unsigned int skipped(const struct tutti_report *report, unsigned int slot)
{
	int start = unit_start(report->width, slot);
	unsigned int n = 0;

	while (grid(report->width, report->grouping, n + 1) <= start)
		n++;
	return n;
}

/* All is symmetric about DC, so the upper end is the lower one's mirror image. */
unsigned int tutti_report_he_tones(const struct tutti_report *report)
{
	unsigned int last = tutti_ru_count(report->width, TUTTI_RU_26) - 1;

	return grid_size(report->width, report->grouping) - skipped(report, report->ru_start) -
	       skipped(report, last - report->ru_end);
}

/* The n_tones subcarriers that an HE report's angles and SNRs belong to. */
void tutti_report_he_subcarriers(const struct tutti_report *report, int *indices)
{
	unsigned int first = skipped(report, report->ru_start), tone;

	for (tone = 0; tone < report->n_tones; tone++)
		indices[tone] = grid(report->width, report->grouping, first + tone);
}
