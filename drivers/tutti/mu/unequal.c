// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A constellation for each eigenmode, under one code.
 *
 * A code bears a certain loss of information on each constellation. Spread over all the
 * modes, what a strong one does not use up lets a weak one carry more.
 */
#include <linux/array_size.h>
#include <linux/bitops.h>

#include "equivocation.h"
#include "group.h"

#define LEVELS		5

static const u8 level_bits[LEVELS] = { 1, 2, 4, 6, 8 };

/* As in rc.c, for each constellation under each rate of LDPC. */
static const struct code {
	u8 twelfths;
	s16 need_cdb[LEVELS];
} codes[] = {
	{ 6, { -35, 260, 765, 1235, 1680 } },
	{ 8, { 110, 410, 990, 1515, 2015 } },
	{ 9, { 220, 520, 1115, 1665, 2195 } },
	{ 10, { 335, 640, 1260, 1820, 2375 } },
};

/* One stream in one subband. */
struct cell {
	s32 lost[LEVELS];
	u8 level;
};

struct plan {
	unsigned int nss;
	unsigned int n_cells;
	unsigned int tones;
	unsigned int levels;
	struct cell cells[TUTTI_SUBBANDS * TUTTI_LAYOUT_STREAMS];
};

/* The cell whose next constellation costs least for each bit, and is within the slack. */
static struct cell *cheapest_step(struct plan *plan, const s32 *bearable, s32 slack, s32 *cost)
{
	struct cell *best = NULL;
	int best_bits = 1;
	unsigned int i;

	for (i = 0; i < plan->n_cells; i++) {
		struct cell *cell = &plan->cells[i];
		unsigned int now = cell->level, next = now + 1;
		int bits;
		s32 more;

		/* SIG-X has no word for a mode that carries more than the one before. */
		if (next == plan->levels || (i % plan->nss && cell[-1].level < next))
			continue;
		more = cell->lost[next] - bearable[next] - cell->lost[now] + bearable[now];
		bits = level_bits[next] - level_bits[now];
		if (more > max(slack, 0) || (best && more * best_bits >= *cost * bits))
			continue;
		best = cell;
		best_bits = bits;
		*cost = more;
	}
	return best;
}

/* Returns the cells' data bits in twelfths, or 0 if even BPSK is too much. */
static unsigned int load(struct plan *plan, const struct code *code)
{
	s32 bearable[LEVELS], slack = 0, cost = 0;
	unsigned int i, bits = 0;
	struct cell *cell;

	for (i = 0; i < LEVELS; i++) {
		s16 need_db = TUTTI_CDB(code->need_cdb[i]);

		bearable[i] = plan->tones * tutti_equivocation(level_bits[i], &need_db, 1, 0);
	}
	for (i = 0; i < plan->n_cells; i++) {
		plan->cells[i].level = 0;
		slack += bearable[0] - plan->cells[i].lost[0];
	}
	while ((cell = cheapest_step(plan, bearable, slack, &cost))) {
		cell->level++;
		slack -= cost;
	}

	for (i = 0; i < plan->n_cells; i++)
		bits += level_bits[plan->cells[i].level];
	return slack < 0 ? 0 : bits * code->twelfths;
}

static void write_rate(const struct plan *plan, const struct code *code, struct tutti_rate *rate)
{
	unsigned int subband, s;

	rate->layout = TUTTI_UNEQUAL;
	rate->twelfths = code->twelfths;
	for (subband = 0; subband < TUTTI_SUBBANDS; subband++) {
		const struct cell *cells = plan->cells + subband * plan->nss % plan->n_cells;

		rate->loading[subband] = 0;
		for (s = 0; s < plan->nss; s++)
			rate->loading[subband] |= level_bits[cells[s].level] << 4 * s;
	}
}

/**
 * tutti_unequal_select() - choose the fastest loading that a link's eigenmodes carry
 * @link: the link
 * @by_subband: each quarter of the tones may have its own
 * @snr_db: from tutti_predict(), with %TUTTI_FINE
 * @rate: has the streams, and gets the loading
 *
 * Return: false if there is none.
 */
bool tutti_unequal_select(const struct tutti_link *link, bool by_subband, const s16 *snr_db,
			  struct tutti_rate *rate)
{
	unsigned int subbands = by_subband ? TUTTI_SUBBANDS : 1, i, level, most = 0;
	int offset_db = tutti_rc_offset_db(&link->rc, TUTTI_RC_UNEQUAL);
	struct tutti_rate top = tutti_caps_rate(&link->caps, rate->nss, rate->width,
						TUTTI_VHT_MAX_MCS);
	struct plan plan = {
		.nss = rate->nss,
		.n_cells = subbands * rate->nss,
		.tones = TUTTI_FINE / subbands,
		.levels = tutti_rate_modulation(&top)->n_bpscs / 2 + 1,
	};

	for (i = 0; i < plan.n_cells; i++) {
		const s16 *own = snr_db + i % plan.nss * TUTTI_FINE + i / plan.nss * plan.tones;

		for (level = 0; level < plan.levels; level++)
			plan.cells[i].lost[level] = tutti_equivocation(level_bits[level], own,
								       plan.tones, offset_db);
	}

	for (i = 0; i < ARRAY_SIZE(codes); i++) {
		unsigned int twelfths = load(&plan, &codes[i]);

		if (twelfths > most)
			write_rate(&plan, &codes[i], rate);
		most = max(most, twelfths);
	}
	if (most)
		tutti_caps_nominal(&link->caps, rate);
	return most;
}
