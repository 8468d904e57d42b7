// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which subcarriers carry data, and which pilots.
 */
#include "firmware-if/phy.h"
#include "tones.h"

#define GROUPINGS	4

static const struct plan {
	int inner;
	int edge;
	int pilots[4];
} legacy_plan = { 1, 26, { 7, 21 } }, vht_plans[] = {
	[TUTTI_FW_WIDTH_20] = { 1, 28, { 7, 21 } },
	[TUTTI_FW_WIDTH_40] = { 2, 58, { 11, 25, 53 } },
	[TUTTI_FW_WIDTH_80] = { 2, 122, { 11, 39, 75, 103 } },
};

static bool is_pilot(const struct plan *plan, int k)
{
	for (size_t i = 0; i < ARRAY_SIZE(plan->pilots); i++)
		if (k && abs(k) == plan->pilots[i])
			return true;
	return false;
}

static bool in_plan(const struct plan *plan, int k, int step)
{
	k = abs(k);
	if (is_pilot(plan, k))
		return false;
	return k == plan->inner || (k > plan->inner && (plan->edge - k) % step == 0);
}

/* Lay copies of a plan side by side, each fft_size subcarriers wide. */
static void fill(struct tones *tones, const struct plan *plan, int step, int copies, int fft_size)
{
	for (int copy = 0; copy < copies; copy++)
		for (int k = -plan->edge; k <= plan->edge; k++)
			if (in_plan(plan, k, step))
				tones->k[tones->n++] = k + (2 * copy + 1 - copies) * fft_size / 2;
}

/* The legacy tones of every 20 MHz of a width, one channel after the other. */
const struct tones *tones_legacy(unsigned int width)
{
	static struct tones sets[TUTTI_FW_WIDTH_160 + 1];

	if (!sets[width].n)
		fill(&sets[width], &legacy_plan, 1, 1 << width, 64);
	return &sets[width];
}

/* The HT and VHT data tones, or the one in 1 << grouping that a report gives. */
const struct tones *tones_data(unsigned int width, unsigned int grouping)
{
	static struct tones sets[TUTTI_FW_WIDTH_160 + 1][GROUPINGS];
	struct tones *tones = &sets[width][grouping];
	bool two_segments = width == TUTTI_FW_WIDTH_160;

	if (!tones->n)
		fill(tones, &vht_plans[width - two_segments], 1 << grouping, 1 + two_segments, 256);
	return tones;
}

/* Those of an HE report on the whole width, with an Ng of 4 or, for grouping 1, of 16. */
const struct tones *tones_he_reported(unsigned int width, unsigned int grouping)
{
	static const u16 edges[] = { 122, 244, 500, 500 };
	static struct tones sets[TUTTI_FW_WIDTH_160 + 1][2];
	struct tones *tones = &sets[width][grouping];
	int edge = edges[width], ng = 4 << 2 * grouping, copies = 1 + (width == TUTTI_FW_WIDTH_160);

	if (tones->n)
		return tones;
	tones->he = true;
	for (int copy = 0; copy < copies; copy++)
		for (int k = -edge; k <= edge; k++)
			if (abs(k) == edge || (!width && abs(k) == 2) ||
			    (k && (abs(k) - 4) % ng == 0))
				tones->k[tones->n++] = k + (2 * copy + 1 - copies) * 512;
	return tones;
}

const struct tones *tones_pilots(bool legacy, unsigned int width)
{
	static struct tones sets[2][TUTTI_FW_WIDTH_160 + 1];
	unsigned int part = legacy ? TUTTI_FW_WIDTH_20 : min_t(u32, width, TUTTI_FW_WIDTH_80);
	const struct plan *plan = legacy ? &legacy_plan : &vht_plans[part];
	struct tones *tones = &sets[legacy][width];
	int size = 64 << part, edge = 32 << width;

	if (tones->n)
		return tones;
	for (int k = -edge; k < edge; k++)
		if (is_pilot(plan, (k + edge) % size - size / 2))
			tones->k[tones->n++] = k;
	return tones;
}

unsigned int tones_nearest(const struct tones *tones, int k)
{
	unsigned int low = 0, high = tones->n - 1;

	while (high - low > 1) {
		unsigned int middle = (low + high) / 2;

		if (tones->k[middle] <= k)
			low = middle;
		else
			high = middle;
	}
	return k - tones->k[low] <= tones->k[high] - k ? low : high;
}

/* tones_nearest() for each of the wanted ones. */
void tones_map(const struct tones *tones, const struct tones *wanted, u16 *nearest)
{
	unsigned int i = 0;

	for (unsigned int t = 0; t < wanted->n; t++) {
		while (i + 1 < tones->n && tones->k[i] + tones->k[i + 1] < 2 * wanted->k[t])
			i++;
		nearest[t] = i;
	}
}
