// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * One circuit, between its octets and its constellation symbols.
 */
#include <zlib.h>

#include "circuit.h"
#include "coding.h"
#include "ldpc.h"
#include "qam.h"

#define ALL_ONES	0x7f
/* The deviation of a QAM symbol's amplitude, as its power shows it. */
#define AMPLITUDE_SCATTER	0.32
/* An empty circuit counts as this far below the noise. */
#define LEAST_SINR	0.001
#define POWER_ROUNDS	2
#define DECIDED_ROUNDS	3

/* A row holds a piece of a circuit at a time. */
struct piece {
	struct row z;
	float sinr[ROW_TONES];
};

static unsigned int bits_of(const struct span *span)
{
	struct mode mode = span_mode(span);

	return mode_constellation_bits(&mode);
}

static struct run piece_at(const struct span *span, unsigned int at)
{
	return (struct run) { bits_of(span), 0, min_t(u32, span_symbols(span) - at, ROW_TONES) };
}

static u8 *encode(const struct circuit *circuit)
{
	const struct span *span = &circuit->span;
	u8 *bits = zalloc(8 * span_octets(span)), *coded = zalloc(span_coded_bits(span));
	struct mode mode = span_mode(span);

	bits_from_octets(bits, circuit->octets, span_octets(span));
	scramble(bits, 8 * span_octets(span), scrambler_start(ALL_ONES));
	coding_encode_block(&mode, bits, 8 * span_octets(span), coded, span_coded_bits(span));
	free(bits);
	return coded;
}

/* Its symbols, with its power. The caller frees them. */
complex float *circuit_modulate(const struct circuit *circuit)
{
	complex float *symbols = zalloc(span_symbols(&circuit->span) * sizeof(*symbols));
	u8 planes[MAX_CONSTELLATION_BITS * ROW_TONES], *coded = encode(circuit);
	float amplitude = sqrt(circuit->power);
	struct row x;

	for (unsigned int at = 0; at < span_symbols(&circuit->span); at += ROW_TONES) {
		struct run run = piece_at(&circuit->span, at);

		for (unsigned int i = 0; i < run.n; i++)
			for (unsigned int b = 0; b < run.bits; b++)
				planes[b * run.n + i] = coded[(at + i) * run.bits + b];
		qam_map(&x, planes, run);
		for (unsigned int i = 0; i < run.n; i++)
			symbols[at + i] = amplitude * row_get(&x, i);
	}
	free(coded);
	return symbols;
}

/* On the scale of the constellation. */
static void load(struct piece *piece, const struct point *points, unsigned int n, float amplitude)
{
	for (unsigned int i = 0; i < n; i++) {
		row_set(&piece->z, i, points[i].value / amplitude);
		piece->sinr[i] = points[i].sinr * amplitude * amplitude;
	}
}

/* What the symbols have beyond their noise. Those in a fade count for little. */
static double amplitude_by_power(const struct point *points, unsigned int n)
{
	double power = 1;

	for (int round = 0; round < POWER_ROUNDS; round++) {
		double sum = 0, weights = DBL_MIN, sinrs = FLT_MIN;

		for (unsigned int i = 0; i < n; i++) {
			double sinr = points[i].sinr, spread = 1 + power * sinr;
			double weight = sinr / (spread * spread);

			sum += weight * (sinr * power_of(points[i].value) - 1);
			weights += weight * sinr;
			sinrs += sinr;
		}
		power = max(sum / weights, LEAST_SINR * n / sinrs);
	}
	return sqrt(power);
}

/* How far the symbols are from the points that they seem to be. */
static double misfit(const struct span *span, const struct point *points, double amplitude)
{
	struct run run = piece_at(span, 0);
	float doubt[ROW_TONES];
	struct piece piece;
	struct row sent;
	double sum = 0;

	load(&piece, points, run.n, amplitude);
	qam_expect(&sent, doubt, &piece.z, piece.sinr, run);
	for (unsigned int i = 0; i < run.n; i++)
		sum += points[i].sinr *
		       (power_of(row_get(&piece.z, i) - row_get(&sent, i)) + doubt[i]);
	return sum;
}

/* The power of a few symbols of a dense constellation can be wrong by a whole level. */
static double search_amplitude(const struct span *span, const struct point *points, double start)
{
	double step = 0.3 / (1 << bits_of(span) / 2), least = INFINITY, best = start;
	int reach = 3 * AMPLITUDE_SCATTER / sqrt(span_symbols(span)) / step;

	for (int i = -reach; i <= reach && reach && bits_of(span) > 2; i++) {
		double amplitude = start * (1 + i * step), error = misfit(span, points, amplitude);

		if (error < least) {
			least = error;
			best = amplitude;
		}
	}
	return best;
}

/* By least squares, with each symbol's expected value in place of the unknown one. */
static double fit_amplitude(const struct span *span, const struct point *points, double amplitude)
{
	double along = 0, energy = DBL_MIN;
	float doubt[ROW_TONES];
	struct piece piece;
	struct row sent;

	for (unsigned int at = 0; at < span_symbols(span); at += ROW_TONES) {
		struct run run = piece_at(span, at);

		load(&piece, points + at, run.n, amplitude);
		qam_expect(&sent, doubt, &piece.z, piece.sinr, run);
		for (unsigned int i = 0; i < run.n; i++) {
			complex float x = row_get(&sent, i);

			along += piece.sinr[i] * crealf(row_get(&piece.z, i) * conjf(x));
			energy += piece.sinr[i] * (power_of(x) + doubt[i]);
		}
	}
	return along > 0 ? amplitude * along / energy : amplitude;
}

/* No gain is signalled. This is the circuit's amplitude, over that of a training tone. */
double circuit_amplitude(const struct span *span, const struct point *points)
{
	double amplitude = amplitude_by_power(points, span_symbols(span));

	amplitude = search_amplitude(span, points, amplitude);
	for (int round = 0; round < DECIDED_ROUNDS; round++)
		amplitude = fit_amplitude(span, points, amplitude);
	return amplitude;
}

static double typical_sinr(const struct point *points, unsigned int n, float power)
{
	double sum = 0;

	for (unsigned int i = 0; i < n; i++)
		sum += logf(1 + power * points[i].sinr);
	return expm1(sum / n) + FLT_EPSILON;
}

/* sinrs, unless NULL, gets each symbol's. */
struct soft_circuit *circuit_soften(const struct span *span, const struct point *points,
				    double *sinrs)
{
	struct soft_circuit *soft = zalloc(sizeof(*soft) + span_coded_bits(span));
	double amplitude = circuit_amplitude(span, points), scale;
	s8 planes[MAX_CONSTELLATION_BITS * ROW_TONES];
	struct piece piece;

	soft->worth = typical_sinr(points, span_symbols(span), amplitude * amplitude);
	scale = NEAREST_SOFT / (soft->worth * constellation_unit(bits_of(span)));
	for (unsigned int at = 0; at < span_symbols(span); at += ROW_TONES) {
		struct run run = piece_at(span, at);

		load(&piece, points + at, run.n, amplitude);
		for (unsigned int i = 0; i < run.n; i++) {
			if (sinrs)
				sinrs[at + i] = piece.sinr[i];
			piece.sinr[i] *= scale;
		}
		qam_demap(planes, &piece.z, piece.sinr, run);
		for (unsigned int i = 0; i < run.n; i++)
			for (unsigned int b = 0; b < run.bits; b++)
				soft->bits[(at + i) * run.bits + b] = planes[b * run.n + i];
	}
	return soft;
}

/* octets gets span_octets(). Returns whether their CRC holds. */
bool circuit_decode(const struct span *span, const struct soft_circuit *soft, u8 *octets)
{
	u32 n = span_octets(span), len = n - CIRCUIT_CRC_LEN;
	u8 *bits = zalloc(8 * n + LDPC_MAX_BITS), crc[CIRCUIT_CRC_LEN];
	struct mode mode = span_mode(span);

	coding_decode_block(&mode, soft->bits, span_coded_bits(span), bits, 8 * n);
	scramble(bits, 8 * n, scrambler_start(ALL_ONES));
	bits_to_octets(octets, bits, n);
	free(bits);
	put_unaligned_le32(crc32(0, octets, len), crc);
	return !memcmp(crc, octets + len, sizeof(crc));
}

/* The same, from the sum of two copies' soft bits. */
bool circuit_decode_both(const struct span *span, const struct soft_circuit *a,
			 const struct soft_circuit *b, u8 *octets)
{
	struct soft_circuit *sum = zalloc(sizeof(*sum) + span_coded_bits(span));
	float share = a->worth / (a->worth + b->worth);
	bool good;

	for (u32 i = 0, n = span_coded_bits(span); i < n; i++)
		sum->bits[i] = lrintf(share * a->bits[i] + (1 - share) * b->bits[i]);
	good = circuit_decode(span, sum, octets);
	free(sum);
	return good;
}
