// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Training sequences, pilots and tone rotation.
 */
#include "bits.h"
#include "layout.h"
#include "phy/ru.h"
#include "sequences.h"

#define LEFT	"++--++-+-++++++--++-+-++++"
#define RIGHT	"+--++-+-+-----++--+-+-++++"
#define HALF_80	LEFT "+" RIGHT "---++-+-++-" LEFT "+" RIGHT

/* Each is centred on subcarrier 0. The short field has every fourth subcarrier. */
static const char short_training[] = "+-+--+0--++++";
static const char legacy_training[] = LEFT "0" RIGHT;
static const char *const long_training[] = {
	[TUTTI_FW_WIDTH_20] = "++" LEFT "0" RIGHT "--",
	[TUTTI_FW_WIDTH_40] = LEFT "+" RIGHT "---+000-++-" LEFT "+" RIGHT,
	[TUTTI_FW_WIDTH_80] = HALF_80 "+-+-000+--+" HALF_80,
};

/* A subcarrier, counted from the centre of its own part of the width. */
static int within(int k, unsigned int width, unsigned int part_width)
{
	int size = 64 << part_width;

	return (k + (32 << width)) % size - size / 2;
}

static complex float rotation_at(unsigned int width, int k)
{
	if (width == TUTTI_FW_WIDTH_20)
		return 1;
	if (width == TUTTI_FW_WIDTH_40)
		return k < 0 ? 1 : I;
	return within(k, width, TUTTI_FW_WIDTH_80) < -64 ? 1 : -1;
}

static void add_tones(struct layout *layout, const struct tones *tones, int centre)
{
	unsigned int width = layout->width, segment = min_t(u32, width, TUTTI_FW_WIDTH_80);

	for (unsigned int i = 0; i < tones->n; i++) {
		int k = centre + tones->k[i], in_20 = within(k, width, TUTTI_FW_WIDTH_20);
		unsigned int t = layout->n++;

		layout->k[t] = k;
		row_set(&layout->rotation, t, rotation_at(width, k));
		layout->stf[t] = k % 4 ? 0 : sequence_at(short_training, in_20 / 4);
		layout->ltf[t] = layout->legacy ?
				 sequence_at(legacy_training, in_20) :
				 sequence_at(long_training[segment], within(k, width, segment));
	}
}

/* The short field is to have the power of so many tones. */
static void finish(struct layout *layout, unsigned int tones)
{
	unsigned int short_tones = 0;

	layout->n_pilots = layout->n - layout->n_data;
	for (unsigned int t = 0; t < layout->n; t++)
		short_tones += !!layout->stf[t];
	layout->stf_gain = sqrt(tones / (2.0 * short_tones));
}

static struct layout *layout_new(bool legacy, unsigned int width, unsigned int body_ticks)
{
	struct layout *layout = alloc_aligned(alignof(*layout), sizeof(*layout));

	memset(layout, 0, sizeof(*layout));
	layout->ltf_gain = 1;
	layout->body_ticks = body_ticks;
	layout->width = width;
	layout->legacy = legacy;
	return layout;
}

const struct layout *layout_of(bool legacy, unsigned int width)
{
	static struct layout *known[2][TUTTI_FW_WIDTH_160 + 1];
	struct layout *layout = known[legacy][width];

	if (layout)
		return layout;
	layout = layout_new(legacy, width, BODY_TICKS);
	add_tones(layout, legacy ? tones_legacy(width) : tones_data(width, 0), 0);
	layout->n_data = layout->n;
	add_tones(layout, tones_pilots(legacy, width), 0);
	finish(layout, layout->n);
	known[legacy][width] = layout;
	return layout;
}

/* Before HE-STF. The training fields lack the four extra tones, and their power too. */
const struct layout *layout_of_he_signal(unsigned int width)
{
	static struct layout *known[TUTTI_FW_WIDTH_160 + 1];
	struct layout *layout = known[width];

	if (layout)
		return layout;
	layout = layout_new(true, width, BODY_TICKS);
	for (int centre = 32 - (32 << width); centre < 32 << width; centre += 64)
		add_tones(layout, tones_data(TUTTI_FW_WIDTH_20, 0), centre);
	layout->n_data = layout->n;
	add_tones(layout, tones_pilots(true, width), 0);
	finish(layout, layout_of(true, width)->n);
	known[width] = layout;
	return layout;
}

/* From HE-STF on, for the resource unit of a mode. */
const struct layout *layout_of_unit(const struct mode *mode, unsigned int ltf_size)
{
	static struct layout *known[TUTTI_FW_WIDTH_160 + 1][U8_MAX + 1][3][2];
	bool triggered = mode->format == TUTTI_FW_FORMAT_HE_TB;
	struct layout **place = &known[mode->width][mode->ru][ltf_size / 2][triggered];
	const struct ru_plan *plan = ru_plan(mode->width, mode->ru);
	struct layout *layout = *place;

	if (layout)
		return layout;
	layout = layout_new(false, mode->width, HE_BODY_TICKS);
	layout->ltf_gain = sqrt(4 / ltf_size);
	layout->n_data = plan->n_data;
	layout->n = plan->n_data + plan->n_pilots;
	for (unsigned int t = 0; t < layout->n; t++) {
		int k = t < plan->n_data ? plan->data[t] : plan->pilots[t - plan->n_data];

		layout->k[t] = k;
		row_set(&layout->rotation, t, 1);
		layout->stf[t] = sequence_he_stf(mode->width, triggered, k);
		layout->ltf[t] = sequence_he_ltf(mode->width, ltf_size, k);
	}
	finish(layout, layout->n);
	*place = layout;
	return layout;
}

/* Which tone a subcarrier is, or -1. */
int layout_tone(const struct layout *layout, int k)
{
	unsigned int low = 0, high = layout->n_data - 1;

	while (low < high) {
		unsigned int middle = (low + high) / 2;

		if (layout->k[middle] < k)
			low = middle + 1;
		else
			high = middle;
	}
	if (layout->k[low] == k)
		return low;
	for (unsigned int t = layout->n_data; t < layout->n; t++)
		if (layout->k[t] == k)
			return t;
	return -1;
}

/* The matrix P, which tells the streams apart over so many long training symbols. */
complex float layout_ltf_cover(unsigned int symbols, unsigned int stream, unsigned int symbol)
{
	int sign = symbol % 4 == (stream + 1) % 4 ? -1 : 1;

	if (symbols == 6)
		return cexp(-2 * M_PI * I * stream * symbol / 6) * (symbol % 4 == 1 ? -1 : 1);
	return stream >= 4 && symbol >= 4 ? -sign : sign;
}

/* Of all pilots of a symbol, counted from L-SIG and without the training fields. */
int layout_polarity(unsigned int symbol)
{
	static u8 sequence[SCRAMBLER_PERIOD];
	static bool known;

	if (!known)
		scramble(sequence, SCRAMBLER_PERIOD, scrambler_start(0x7f));
	known = true;
	return sequence[symbol % SCRAMBLER_PERIOD] ? -1 : 1;
}

/**
 * layout_pilots() - the pattern of a stream's pilots
 * @layout: the tones
 * @ht_streams: of an HT PPDU; otherwise 1, since later formats' streams all have one pattern
 * @stream: below @ht_streams
 * @period: gets the pattern's length
 *
 * Return: the pattern. From HT on, it moves by one pilot with each data symbol.
 */
const s8 *layout_pilots(const struct layout *layout, unsigned int ht_streams, unsigned int stream,
			unsigned int *period)
{
	/* For one stream, for each of two, of three, and of four. */
	static const s8 narrow[][4] = {
		{ 1, 1, 1, -1 },
		{ 1, 1, -1, -1 }, { 1, -1, -1, 1 },
		{ 1, 1, -1, -1 }, { 1, -1, 1, -1 }, { -1, 1, 1, -1 },
		{ 1, 1, 1, -1 }, { 1, 1, -1, 1 }, { 1, -1, 1, 1 }, { -1, 1, 1, 1 },
	};
	/* For one stream, and for each of several. */
	static const s8 medium[][6] = {
		{ 1, 1, 1, -1, -1, 1 },
		{ 1, 1, -1, -1, -1, -1 }, { 1, 1, 1, -1, 1, 1 }, { 1, -1, 1, -1, -1, 1 },
		{ -1, 1, 1, 1, -1, 1 },
	};
	static const s8 wide[] = { 1, 1, 1, -1, -1, 1, 1, 1 }, pair[] = { 1, -1 };

	if (layout->n_pilots == ARRAY_SIZE(pair)) {
		*period = ARRAY_SIZE(pair);
		return pair;
	}
	if (layout->legacy || layout->n_pilots == ARRAY_SIZE(narrow[0])) {
		*period = ARRAY_SIZE(narrow[0]);
		return narrow[ht_streams * (ht_streams - 1) / 2 + stream];
	}
	if (layout->n_pilots == ARRAY_SIZE(medium[0])) {
		*period = ARRAY_SIZE(medium[0]);
		return medium[(ht_streams > 1) + stream];
	}
	*period = ARRAY_SIZE(wide);
	return wide;
}
