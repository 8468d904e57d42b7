// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Streams with constellations or codes of their own, and SIG-X, which describes them.
 */
#include <linux/string.h>

#include "fields.h"
#include "layout.h"

#define CODE_RATES	4
#define CONSTELLATIONS	5
#define MAX_N_BPSCS	8

/* Both are numbered as in SIG-X, where a constellation is half its bits. */
static const u8 code_twelfths[CODE_RATES] = { 6, 8, 9, 10 };
static const struct tutti_modulation modulations[CODE_RATES][CONSTELLATIONS] = {
	{ { 1, 1, 2 }, { 2, 1, 2 }, { 4, 1, 2 }, { 6, 1, 2 }, { 8, 1, 2 } },
	{ { 1, 2, 3 }, { 2, 2, 3 }, { 4, 2, 3 }, { 6, 2, 3 }, { 8, 2, 3 } },
	{ { 1, 3, 4 }, { 2, 3, 4 }, { 4, 3, 4 }, { 6, 3, 4 }, { 8, 3, 4 } },
	{ { 1, 5, 6 }, { 2, 5, 6 }, { 4, 5, 6 }, { 6, 5, 6 }, { 8, 5, 6 } },
};

/* How many non-increasing sequences of k + 1 constellations start below c: C(c + k, k + 1). */
static const u8 sequences_below[TUTTI_LAYOUT_STREAMS][CONSTELLATIONS] = {
	{ 0, 1, 2, 3, 4 }, { 0, 1, 3, 6, 10 }, { 0, 1, 4, 10, 20 }, { 0, 1, 5, 15, 35 },
};

/* %CODE_RATES if there is none. */
static unsigned int code_of(const struct tutti_rate *rate)
{
	unsigned int code = 0;

	while (code < CODE_RATES && code_twelfths[code] != rate->twelfths)
		code++;
	return code;
}

static const char *unequal_fault(const struct tutti_rate *rate)
{
	unsigned int b, s, bits, before;

	if (!rate->nss || rate->nss > TUTTI_LAYOUT_STREAMS)
		return "unequal modulation has 1 to 4 streams";
	if (code_of(rate) == CODE_RATES)
		return "the code rate is 1/2, 2/3, 3/4 or 5/6";
	for (b = 0; b < TUTTI_SUBBANDS; b++) {
		for (s = 0, before = MAX_N_BPSCS; s < rate->nss; s++, before = bits) {
			bits = tutti_rate_nibble(rate, b, s);
			if (!bits || bits > MAX_N_BPSCS || (bits > 1 && bits % 2))
				return "a stream has 1, 2, 4, 6 or 8 bits on a tone";
			if (bits > before)
				return "no stream has more bits on a tone than the one before it";
		}
	}
	return NULL;
}

static const char *apart_fault(const struct tutti_rate *rate)
{
	unsigned int s;

	if (rate->nss < 2 || rate->nss > TUTTI_LAYOUT_STREAMS)
		return "2 to 4 streams can be coded apart";
	for (s = 0; s < rate->nss; s++)
		if (tutti_rate_nibble(rate, 0, s) > TUTTI_VHT_MAX_MCS)
			return "a stream's MCS is 0 to 9";
	return NULL;
}

/* Why a rate whose layout is not equal is not valid; or NULL. */
const char *tutti_layout_fault(const struct tutti_rate *rate)
{
	if (rate->layout > TUTTI_APART)
		return "there is no such layout";
	if (rate->format != TUTTI_VHT || rate->width > TUTTI_160MHZ || !rate->ldpc)
		return "streams that differ need VHT and LDPC";
	if (rate->mcs > TUTTI_VHT_MAX_MCS)
		return "the nominal MCS is 0 to 9";
	return rate->layout == TUTTI_UNEQUAL ? unequal_fault(rate) : apart_fault(rate);
}

const struct tutti_modulation *tutti_unequal_modulation(const struct tutti_rate *rate)
{
	return &modulations[code_of(rate)][tutti_rate_nibble(rate, 0, 0) / 2];
}

static u32 sum_apart(const struct tutti_rate *rate, u32 (*count)(const struct tutti_rate *))
{
	unsigned int s;
	u32 sum = 0;

	for (s = 0; s < rate->nss; s++) {
		struct tutti_rate stream = tutti_rate_stream(rate, s);

		sum += count(&stream);
	}
	return sum;
}

u32 tutti_layout_n_cbps(const struct tutti_rate *rate, u32 n_sd)
{
	unsigned int b, s;
	u32 n_cbps = 0;

	if (rate->layout == TUTTI_APART)
		return sum_apart(rate, tutti_rate_n_cbps);

	for (b = 0; b < TUTTI_SUBBANDS; b++) {
		u32 tones = (b + 1) * n_sd / TUTTI_SUBBANDS - b * n_sd / TUTTI_SUBBANDS;

		for (s = 0; s < rate->nss; s++)
			n_cbps += tones * tutti_rate_nibble(rate, b, s);
	}
	return n_cbps;
}

u32 tutti_layout_n_dbps(const struct tutti_rate *rate)
{
	if (rate->layout == TUTTI_APART)
		return sum_apart(rate, tutti_rate_n_dbps);
	return tutti_rate_n_cbps(rate) * rate->twelfths / 12;
}

static unsigned int subband_shift(unsigned int subband)
{
	return SIG_X_CODE_BITS + SIG_X_SUBBAND_BITS * subband;
}

static u64 subband_index(const struct tutti_rate *rate, unsigned int b)
{
	unsigned int s, index = 0;

	for (s = 0; s < rate->nss; s++)
		index += sequences_below[rate->nss - 1 - s][tutti_rate_nibble(rate, b, s) / 2];
	return index;
}

/* SIG-X up to its CRC. */
u64 tutti_layout_sig_x(const struct tutti_rate *rate)
{
	unsigned int b;
	u64 bits;

	if (rate->layout == TUTTI_APART)
		return rate->loading[0] | GENMASK_ULL(SIG_A_CRC_COVERS - 1, 4 * rate->nss);

	bits = code_of(rate) | GENMASK_ULL(SIG_A_CRC_COVERS - 1, subband_shift(TUTTI_SUBBANDS));
	for (b = 0; b < TUTTI_SUBBANDS; b++)
		bits |= subband_index(rate, b) << subband_shift(b);
	return bits;
}

static u16 subband_loading(unsigned int nss, unsigned int index)
{
	unsigned int s, c;
	u16 loading = 0;

	for (s = 0; s < nss; s++) {
		const u8 *below = sequences_below[nss - 1 - s];

		for (c = CONSTELLATIONS - 1; below[c] > index; c--)
			;
		index -= below[c];
		loading |= modulations[0][c].n_bpscs << 4 * s;
	}
	return loading;
}

/**
 * tutti_layout_read() - take a loading from SIG-X
 * @sig_x: the field; its CRC and tail are not looked at
 * @rate: has all that VHT-SIG-A says, and gets the code rate and the loading
 *
 * Return: whether the field is one that tutti_layout_sig_x() makes.
 */
bool tutti_layout_read(u64 sig_x, struct tutti_rate *rate)
{
	unsigned int b;

	if (!rate->layout || rate->nss > TUTTI_LAYOUT_STREAMS)
		return false;

	memset(rate->loading, 0, sizeof(rate->loading));
	if (rate->layout == TUTTI_APART) {
		rate->loading[0] = sig_x & (BIT(4 * rate->nss) - 1);
	} else {
		rate->twelfths = code_twelfths[sig_x % CODE_RATES];
		for (b = 0; b < TUTTI_SUBBANDS; b++)
			rate->loading[b] = subband_loading(rate->nss, sig_x >> subband_shift(b) &
							   GENMASK(SIG_X_SUBBAND_BITS - 1, 0));
	}
	return !tutti_layout_fault(rate) &&
	       tutti_layout_sig_x(rate) == (sig_x & GENMASK_ULL(SIG_A_CRC_COVERS - 1, 0));
}
