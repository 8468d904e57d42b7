// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Where each coded bit of a symbol goes: the stream and segment parsers, and then
 * BCC's interleaver or LDPC's tone mapper, as one table.
 */
#include "order.h"
#include "phy/ru.h"
#include "qam.h"

/* For one segment of one stream. */
static const struct shape {
	u16 tones;
	u8 columns;
	u8 rotation;
	u8 rotation_above_4;
	u8 ldpc_distance;
} legacy_shape = { 48, 16, 0, 0, 1 }, shapes[] = {
	[TUTTI_FW_WIDTH_20] = { 52, 13, 11, 6, 4 },
	[TUTTI_FW_WIDTH_40] = { 108, 18, 29, 13, 6 },
	[TUTTI_FW_WIDTH_80] = { 234, 26, 58, 28, 9 },
	[TUTTI_FW_WIDTH_160] = { 234, 26, 58, 28, 9 },
}, unit_shapes[] = {
	[RU_26] = { 24, 8, 2, 0, 1 },
	[RU_52] = { 48, 16, 11, 0, 3 },
	[RU_106] = { 102, 17, 29, 0, 6 },
	[RU_242] = { 234, 26, 58, 0, 9 },
	[RU_484] = { .tones = 468, .ldpc_distance = 12 },
	[RU_996] = { .tones = 980, .ldpc_distance = 20 },
	[RU_2X996] = { .tones = 980, .ldpc_distance = 20 },
};

struct symbol {
	const struct shape *shape;
	unsigned int streams;
	unsigned int encoders;
	unsigned int segments;
	/* On a tone, and on one axis of it. */
	unsigned int bits;
	unsigned int axis_bits;
};

static unsigned int interleaved(const struct symbol *symbol, unsigned int stream, unsigned int k)
{
	static const u8 steps[] = { 0, 2, 1, 3 }, steps_above_4[] = { 0, 5, 2, 7, 3, 6, 1, 4 };
	const struct shape *shape = symbol->shape;
	unsigned int n = shape->tones * symbol->bits, s = symbol->axis_bits;
	unsigned int i = n / shape->columns * (k % shape->columns) + k / shape->columns;
	unsigned int j = i / s * s + (i + n - shape->columns * i / n) % s;
	unsigned int tones = symbol->streams > 4 ? steps_above_4[stream] * shape->rotation_above_4 :
						   steps[stream] * shape->rotation;

	return (j + n - tones * symbol->bits) % n;
}

static unsigned int mapped_tone(const struct shape *shape, unsigned int tone)
{
	unsigned int run = shape->tones / shape->ldpc_distance;

	return shape->ldpc_distance * (tone % run) + tone / run;
}

static unsigned int tone_mapped(const struct symbol *symbol, unsigned int k)
{
	return mapped_tone(symbol->shape, k / symbol->bits) * symbol->bits + k % symbol->bits;
}

/* Which of its stream's bits a segment's bit k is. What fills no block goes axis by axis. */
static unsigned int before_segments(const struct symbol *symbol, unsigned int segment,
				    unsigned int k)
{
	unsigned int s = symbol->axis_bits, block = s * symbol->encoders;
	unsigned int start = k / block * block, rest = k % block;

	if (symbol->segments == 1)
		return k;
	if (start + block <= symbol->shape->tones * symbol->bits)
		return 2 * start + segment * block + rest;
	return 2 * start + rest / s * 2 * s + segment * s + rest % s;
}

/* Which encoder's which bit a stream's bit k is. The same goes for what fills no block. */
static unsigned int before_streams(const struct symbol *symbol, unsigned int stream, unsigned int k,
				   unsigned int *encoder)
{
	unsigned int s = symbol->axis_bits, group = k / s, encoders = symbol->encoders;
	unsigned int groups = symbol->segments * symbol->shape->tones * symbol->bits / s;
	unsigned int blocks = groups / encoders, spare, turn;

	if (group < blocks * encoders) {
		*encoder = group % encoders;
		return (group / encoders * symbol->streams + stream) * s + k % s;
	}
	spare = groups % encoders * symbol->streams / encoders;
	turn = (group - blocks * encoders) * symbol->streams + stream;
	*encoder = turn / spare;
	return (blocks * symbol->streams + turn % spare) * s + k % s;
}

static unsigned int on_tones(const struct symbol *symbol, const struct mode *mode,
			     unsigned int stream, unsigned int k)
{
	if (!mode->ldpc)
		return interleaved(symbol, stream, k);
	return mode->format >= TUTTI_FW_FORMAT_VHT ? tone_mapped(symbol, k) : k;
}

static const struct shape *shape_of(const struct mode *mode)
{
	if (mode_is_he(mode))
		return &unit_shapes[ru_size(mode->ru)];
	return mode->format == TUTTI_FW_FORMAT_LEGACY ? &legacy_shape : &shapes[mode->width];
}

/* The symbol's coded bits begin at start. */
static void order_equal(u32 *order, const struct mode *mode, size_t encoder_bits, u32 start)
{
	const struct shape *shape = shape_of(mode);
	struct symbol symbol = {
		.shape = shape,
		.streams = mode->nss,
		.encoders = mode_encoders(mode),
		.segments = 1 + (shape == &shapes[TUTTI_FW_WIDTH_160] ||
				 shape == &unit_shapes[RU_2X996]),
		.bits = mode_constellation_bits(mode),
		.axis_bits = DIV_ROUND_UP(mode_constellation_bits(mode), 2),
	};
	unsigned int tones = symbol.shape->tones, bits = symbol.bits;

	for (unsigned int part = 0; part < symbol.streams * symbol.segments; part++) {
		unsigned int stream = part / symbol.segments, segment = part % symbol.segments;

		for (unsigned int k = 0; k < tones * bits; k++) {
			unsigned int to = on_tones(&symbol, mode, stream, k), encoder;
			unsigned int from = before_streams(&symbol, stream,
							   before_segments(&symbol, segment, k),
							   &encoder);
			unsigned int plane = stream * bits + to % bits;

			order[(plane * symbol.segments + segment) * tones + to / bits] =
				start + encoder * encoder_bits + from;
		}
	}
}

/* Tone by tone as the tone mapper takes them, a segment at a time, and then stream by stream. */
static void order_unequal(u32 *order, const struct mode *mode)
{
	const struct shape *shape = shape_of(mode);
	unsigned int tones = qam_tones(mode);
	u32 next[ROW_TONES], dealt = 0;

	for (unsigned int i = 0; i < tones; i++) {
		unsigned int within = i % shape->tones, t = i - within + mapped_tone(shape, within);

		next[t] = dealt;
		for (unsigned int s = 0; s < mode->nss; s++)
			dealt += mode_stream_bits(mode, mode_subband_of(tones, t), s);
	}
	for (unsigned int s = 0; s < mode->nss; s++)
		for (struct run run = {}; qam_next(&run, mode, s, tones);)
			for (unsigned int i = 0; i < run.bits * run.n; i++)
				*order++ = next[run.first + i % run.n]++;
}

static void order_apart(u32 *order, const struct mode *mode)
{
	for (u32 s = 0, start = 0; s < mode->nss; s++) {
		struct mode own = mode_of_stream(mode, s);

		order_equal(order + start, &own, 0, start);
		start += mode_coded_bits(&own);
	}
}

/**
 * order_new() - tabulate the first symbol
 * @mode: a legacy one has the tones of one copy
 * @encoder_bits: from one encoder's coded bits to the next's
 *
 * Return: by stream, then by run, then by bit of the constellation, then by data
 * tone, the index of the coded bit. The caller frees it.
 */
u32 *order_new(const struct mode *mode, size_t encoder_bits)
{
	u32 *order = zalloc(mode_coded_bits(mode) * sizeof(*order));

	if (mode->layout == TUTTI_FW_LAYOUT_UNEQUAL)
		order_unequal(order, mode);
	else if (mode->layout == TUTTI_FW_LAYOUT_APART)
		order_apart(order, mode);
	else
		order_equal(order, mode, encoder_bits, 0);
	return order;
}
