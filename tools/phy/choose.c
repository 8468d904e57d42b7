// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The mode that delivers most through a known channel, by the link level's errors.
 */
#include "air/per.h"
#include "choose.h"
#include "txvector.h"
#include "util.h"

static const u8 constellations[] = { 1, 2, 4, 6, 8 };

static unsigned int tones_of(const struct mode *mode)
{
	return tones_data(mode->width, 0)->n;
}

double bits_per_tone(const struct mode *mode)
{
	return (double)mode_data_bits(mode) / tones_of(mode);
}

/* A packet has a part on each stream that is coded apart, and needs them all. */
double link_per(const struct link *link, const struct mode *mode)
{
	unsigned int tones = tones_of(mode);
	double good = 1;

	if (mode->layout != TUTTI_FW_LAYOUT_APART)
		return per_at(mode, per_effective_db(mode, link->sinrs, mode->nss * tones),
			      link->length);
	for (unsigned int s = 0; s < mode->nss; s++) {
		struct mode own = mode_of_stream(mode, s);

		good *= 1 - per_at(&own, per_effective_db(&own, link->sinrs + s * tones, tones),
				   link->length * bits_per_tone(&own) / bits_per_tone(mode));
	}
	return 1 - good;
}

/* Returns whether it is better. */
static bool consider(const struct link *link, struct mode mode, struct choice *best)
{
	double goodput;

	if (mode.layout && !mode_loading_valid(&mode))
		return false;
	mode.mcs = mode_nearest_mcs(&mode);
	if (!mode_valid(&mode) || bits_per_tone(&mode) <= best->goodput)
		return false;
	goodput = bits_per_tone(&mode) * (1 - link_per(link, &mode));
	if (goodput <= best->goodput)
		return false;
	*best = (struct choice) { mode, goodput };
	return true;
}

void choose_equal(const struct link *link, struct choice *best)
{
	struct mode mode = link->plain;

	for (mode.mcs = 0; mode.mcs < VHT_MCS_COUNT; mode.mcs++)
		consider(link, mode, best);
}

/* Try every constellation on this stream and the later ones, the same in all subbands. */
static void load_from(const struct link *link, struct mode mode, unsigned int stream,
		      struct choice *best)
{
	if (stream == mode.nss) {
		consider(link, mode, best);
		return;
	}
	for (size_t c = 0; c < ARRAY_SIZE(constellations); c++) {
		if (stream && constellations[c] > mode.loading[0][stream - 1])
			break;
		for (int b = 0; b < TUTTI_FW_SUBBANDS; b++)
			mode.loading[b][stream] = constellations[c];
		load_from(link, mode, stream + 1, best);
	}
}

static void load_at_rate(const struct link *link, unsigned int rate, struct choice *best)
{
	struct mode mode = link->plain;

	mode.layout = TUTTI_FW_LAYOUT_UNEQUAL;
	mode.code_rate = code_rate_twelfths[rate];
	load_from(link, mode, 0, best);
}

void choose_unequal(const struct link *link, struct choice *best)
{
	for (unsigned int rate = 0; code_rates[rate]; rate++)
		load_at_rate(link, rate, best);
}

/* Change one entry of the loading at a time, for as long as that helps. */
static void climb(const struct link *link, struct choice *choice, unsigned int subbands,
		  const u8 *values, size_t n)
{
	for (bool rose = true; rose;) {
		rose = false;
		for (unsigned int i = 0; i < subbands * choice->mode.nss * n; i++) {
			struct mode mode = choice->mode;

			mode.loading[i / n % subbands][i / n / subbands] = values[i % n];
			rose |= !mode_equal(&mode, &choice->mode) && consider(link, mode, choice);
		}
	}
}

/* There are too many to try. Climb from the best without subbands at each code rate. */
void choose_subbands(const struct link *link, struct choice *best)
{
	for (unsigned int rate = 0; code_rates[rate]; rate++) {
		struct choice own = { .goodput = -1 };

		load_at_rate(link, rate, &own);
		climb(link, &own, TUTTI_FW_SUBBANDS, constellations, ARRAY_SIZE(constellations));
		consider(link, own.mode, best);
	}
}

/* The link's SINRs are those after cancellation. A lone stream has nothing to be apart from. */
void choose_apart(const struct link *link, struct choice *best)
{
	static const u8 all[VHT_MCS_COUNT] = { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9 };
	struct choice own = { link->plain, -1 };

	if (link->plain.nss == 1) {
		choose_equal(link, best);
		return;
	}
	own.mode.layout = TUTTI_FW_LAYOUT_APART;
	climb(link, &own, 1, all, ARRAY_SIZE(all));
	consider(link, own.mode, best);
}
