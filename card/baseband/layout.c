// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Training sequences, pilots and tone rotation.
 */
#include "bits.h"
#include "layout.h"
#include "phy/tones.h"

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

static int sign_at(const char *sequence, int k)
{
	int edge = strlen(sequence) / 2;

	if (abs(k) > edge)
		return 0;
	return (sequence[k + edge] == '+') - (sequence[k + edge] == '-');
}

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

static void add_tones(struct layout *layout, const struct tones *tones)
{
	unsigned int width = layout->width, segment = min_t(u32, width, TUTTI_FW_WIDTH_80);

	for (unsigned int i = 0; i < tones->n; i++) {
		int k = tones->k[i], in_20 = within(k, width, TUTTI_FW_WIDTH_20);
		unsigned int t = layout->n++;

		layout->k[t] = k;
		row_set(&layout->rotation, t, rotation_at(width, k));
		layout->stf[t] = k % 4 ? 0 : sign_at(short_training, in_20 / 4);
		layout->ltf[t] = layout->legacy ?
				 sign_at(legacy_training, in_20) :
				 sign_at(long_training[segment], within(k, width, segment));
	}
}

const struct layout *layout_of(bool legacy, unsigned int width)
{
	static struct layout layouts[2][TUTTI_FW_WIDTH_160 + 1];
	struct layout *layout = &layouts[legacy][width];

	if (layout->n)
		return layout;
	layout->width = width;
	layout->legacy = legacy;
	add_tones(layout, legacy ? tones_legacy(width) : tones_data(width, 0));
	layout->n_data = layout->n;
	add_tones(layout, tones_pilots(legacy, width));
	layout->n_pilots = layout->n - layout->n_data;
	return layout;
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
 * @ht_streams: of an HT PPDU; otherwise 1, since VHT's streams all have one pattern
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
	static const s8 wide[] = { 1, 1, 1, -1, -1, 1, 1, 1 };

	if (layout->legacy || layout->width == TUTTI_FW_WIDTH_20) {
		*period = ARRAY_SIZE(narrow[0]);
		return narrow[ht_streams * (ht_streams - 1) / 2 + stream];
	}
	if (layout->width == TUTTI_FW_WIDTH_40) {
		*period = ARRAY_SIZE(medium[0]);
		return medium[(ht_streams > 1) + stream];
	}
	*period = ARRAY_SIZE(wide);
	return wide;
}
