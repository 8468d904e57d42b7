// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Bits per symbol and symbols per packet. This is written apart from the
 * driver's sig/ on purpose: each checks the other on every PPDU.
 */
#include "mode.h"
#include "ru.h"

/* Coded bits on a tone, and the code rate in twelfths. */
static const struct scheme {
	u8 bits;
	u8 twelfths;
} legacy_schemes[] = {
	{ 1, 6 }, { 1, 9 }, { 2, 6 }, { 2, 9 }, { 4, 6 }, { 4, 9 }, { 6, 8 }, { 6, 9 },
	/* For the effective SNR, DSSS counts as BPSK. */
	{ 1, 6 }, { 1, 6 }, { 1, 6 }, { 1, 6 },
}, mcs_schemes[] = {
	{ 1, 6 }, { 2, 6 }, { 2, 9 }, { 4, 6 }, { 4, 9 }, { 6, 8 }, { 6, 9 }, { 6, 10 },
	{ 8, 9 }, { 8, 10 }, { 10, 9 }, { 10, 10 },
};

static const struct scheme *scheme_of(const struct mode *mode)
{
	return (mode->format == TUTTI_FW_FORMAT_LEGACY ? legacy_schemes : mcs_schemes) + mode->mcs;
}

static unsigned int loaded_bits(const struct mode *mode)
{
	unsigned int tones = tones_data(mode->width, 0)->n, bits = 0;

	for (int b = 0; b < TUTTI_FW_SUBBANDS; b++)
		for (unsigned int s = 0; s < mode->nss; s++)
			bits += mode_stream_bits(mode, b, s) *
				(mode_subband_start(tones, b + 1) - mode_subband_start(tones, b));
	return bits;
}

unsigned int mode_coded_bits(const struct mode *mode)
{
	unsigned int tones = LEGACY_TONES;

	if (mode->layout)
		return loaded_bits(mode);
	if (mode_is_he(mode))
		tones = ru_data_tones(mode->ru);
	else if (mode->format != TUTTI_FW_FORMAT_LEGACY)
		tones = tones_data(mode->width, 0)->n;
	return tones * mode->nss * scheme_of(mode)->bits;
}

static bool vht_excluded(const struct mode *mode)
{
	if (mode_coded_bits(mode) * scheme_of(mode)->twelfths % 12)
		return true;
	if (mode->width == TUTTI_FW_WIDTH_80 && mode->mcs == 6)
		return mode->nss % 4 == 3;
	return mode->mcs == 9 && mode->width >= TUTTI_FW_WIDTH_80 &&
	       mode->nss << mode->width == 24;
}

static bool he_mode_valid(const struct mode *mode)
{
	if (mode->format > TUTTI_FW_FORMAT_HE_TB || !ru_valid(mode->width, mode->ru) || mode->sgi ||
	    mode->gi == TUTTI_FW_GI_400 || mode->gi > TUTTI_FW_GI_3200 ||
	    (mode->format == TUTTI_FW_FORMAT_HE_SU && mode->ru != ru_whole(mode->width)))
		return false;
	if (mode->ldpc)
		return mode->nss <= TUTTI_FW_MAX_STREAMS && mode->mcs < ARRAY_SIZE(mcs_schemes);
	return mode->nss <= 4 && mode->mcs < VHT_MCS_COUNT && ru_size(mode->ru) <= RU_242;
}

bool mode_valid(const struct mode *mode)
{
	if (!mode->nss || mode->width > TUTTI_FW_WIDTH_160)
		return false;
	if ((mode->service || mode->layout) &&
	    (mode->format != TUTTI_FW_FORMAT_VHT || mode->service > TUTTI_FW_SERVICE_BLOCKS256))
		return false;
	if (mode_is_he(mode))
		return he_mode_valid(mode);
	if (mode->gi || mode->ru)
		return false;
	if (mode->layout)
		return mode_loading_valid(mode) && mode->mcs == mode_nearest_mcs(mode);
	if (mode->format == TUTTI_FW_FORMAT_LEGACY)
		return mode->nss == 1 && mode->mcs < ARRAY_SIZE(legacy_schemes) && !mode->sgi &&
		       !mode->ldpc && !(mode_is_dsss(mode) && mode->width);
	if (mode->format == TUTTI_FW_FORMAT_HT)
		return mode->nss <= 4 && mode->mcs < 8 && mode->width <= TUTTI_FW_WIDTH_40;
	return mode->format == TUTTI_FW_FORMAT_VHT && mode->nss <= TUTTI_FW_MAX_STREAMS &&
	       mode->mcs < VHT_MCS_COUNT && !vht_excluded(mode);
}

bool mode_equal(const struct mode *a, const struct mode *b)
{
	return a->format == b->format && a->width == b->width && a->nss == b->nss &&
	       a->mcs == b->mcs && a->sgi == b->sgi && a->ldpc == b->ldpc && a->gi == b->gi &&
	       a->ru == b->ru && a->service == b->service && a->layout == b->layout &&
	       a->slot == b->slot && a->code_rate == b->code_rate &&
	       !memcmp(a->loading, b->loading, sizeof(a->loading));
}

/* With a layout, ask mode_stream_bits() instead. */
unsigned int mode_constellation_bits(const struct mode *mode)
{
	return scheme_of(mode)->bits;
}

unsigned int mode_data_bits(const struct mode *mode)
{
	unsigned int bits = 0;

	if (mode->layout != TUTTI_FW_LAYOUT_APART)
		return mode_coded_bits(mode) * mode_code_rate(mode) / 12;
	for (unsigned int s = 0; s < mode->nss; s++) {
		struct mode own = mode_of_stream(mode, s);

		bits += mode_data_bits(&own);
	}
	return bits;
}

unsigned int mode_legacy_kbps(const struct mode *mode)
{
	static const u16 dsss_kbps[] = { 1000, 2000, 5500, 11000 };

	if (mode_is_dsss(mode))
		return dsss_kbps[mode->mcs - TUTTI_FW_FIRST_DSSS];
	return mode_data_bits(mode) * 250;
}

/* In twelfths. */
unsigned int mode_code_rate(const struct mode *mode)
{
	return mode->code_rate ?: scheme_of(mode)->twelfths;
}

unsigned int mode_encoders(const struct mode *mode)
{
	unsigned int data = mode_data_bits(mode), coded = mode_coded_bits(mode), n = 1;

	if (mode->ldpc || mode_is_he(mode))
		return 1;
	if (mode->format != TUTTI_FW_FORMAT_VHT)
		return data > 1080 ? 2 : 1;
	while (data > 2160 * n || data % n || coded % n)
		n++;
	return n;
}

/* Before any extra symbol for LDPC. DSSS counts microseconds. */
unsigned int mode_symbols(const struct mode *mode, u32 octets)
{
	unsigned int tail = mode->ldpc ? 0 : 6 * mode_encoders(mode);

	if (mode_is_dsss(mode))
		return DIV_ROUND_UP(8000 * octets, mode_legacy_kbps(mode));
	return DIV_ROUND_UP(mode_service_bits(mode) + 8 * octets + tail, mode_data_bits(mode));
}

/* How many codewords carry the payload in room for so many coded bits, and their size. */
unsigned int mode_ldpc_words(const struct mode *mode, long payload, long room, unsigned int *size)
{
	static const struct {
		long room, words, margin, size, roomy_size;
	} short_packets[] = {
		{ 648, 1, 912, 648, 1296 },
		{ 1296, 1, 1464, 1296, 1944 },
		{ 1944, 1, 0, 1944, 1944 },
		{ 2592, 2, 2916, 1296, 1944 },
	};
	long data = mode_code_rate(mode);

	for (size_t i = 0; i < ARRAY_SIZE(short_packets); i++) {
		bool roomy = 12 * (room - payload) >= short_packets[i].margin * (12 - data);

		if (room > short_packets[i].room)
			continue;
		*size = roomy ? short_packets[i].roomy_size : short_packets[i].size;
		return short_packets[i].words;
	}
	*size = 1944;
	return DIV_ROUND_UP(payload, 162 * data);
}

/* Whether the codewords would be punctured so far that they need more room. */
bool mode_ldpc_starved(const struct mode *mode, long payload, long room)
{
	long data = mode_code_rate(mode), check = 12 - data, bits, shortened, punctured;
	unsigned int size;

	bits = mode_ldpc_words(mode, payload, room, &size);
	bits *= size;
	shortened = max(bits * data / 12 - payload, 0);
	punctured = max(bits - shortened - room, 0);
	if (40 * punctured > bits * check)
		return true;
	return 120 * punctured > bits * check && 5 * shortened * check < 6 * punctured * data;
}

bool mode_ldpc_extra(const struct mode *mode, u32 octets, unsigned int n_sym)
{
	long payload = mode->format == TUTTI_FW_FORMAT_HT ? SERVICE_BITS + 8 * octets :
							    n_sym * mode_data_bits(mode);

	if (mode->layout != TUTTI_FW_LAYOUT_APART)
		return mode->ldpc &&
		       mode_ldpc_starved(mode, payload, n_sym * mode_coded_bits(mode));
	for (unsigned int s = 0; s < mode->nss; s++) {
		struct mode own = mode_of_stream(mode, s);

		if (mode_ldpc_extra(&own, octets, n_sym))
			return true;
	}
	return false;
}

unsigned int mode_training_symbols(unsigned int streams)
{
	return streams + (streams > 1 && streams % 2);
}

/* Of an OFDM data symbol. */
unsigned int mode_guard_ns(const struct mode *mode)
{
	static const u16 guards_ns[] = {
		[TUTTI_FW_GI_800] = 800, [TUTTI_FW_GI_1600] = 1600, [TUTTI_FW_GI_3200] = 3200,
	};

	return guards_ns[mode->gi] >> mode->sgi;
}

unsigned int mode_symbol_ns(const struct mode *mode)
{
	return (mode_is_he(mode) ? 12800 : 3200) + mode_guard_ns(mode);
}

/* Not for HE. */
unsigned int mode_preamble_us(const struct mode *mode, bool mu, unsigned int streams)
{
	if (mode->format == TUTTI_FW_FORMAT_LEGACY)
		return 20;
	return 32 + (mode_has_sig_x(mode) ? SIG_X_US : 0) + 4 * mode_training_symbols(streams) +
	       4 * mode_has_sig_b(mode, mu);
}
