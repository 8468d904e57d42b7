/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_PHY_MODE_H
#define CARD_PHY_MODE_H

#include "firmware-if/phy.h"

#define SERVICE_BITS		16
#define MAX_CONSTELLATION_BITS	10
#define VHT_MCS_COUNT		10
#define SIG_X_BITS		48
#define SIG_X_US		8

/*
 * How one user's data field is modulated. A wide legacy PPDU is a duplicate. Only HE has
 * gi, an &enum tutti_fw_gi in place of sgi, and ru, which ru.h explains.
 *
 * The rest are VHT's extensions: an &enum tutti_fw_service and an &enum tutti_fw_layout. An
 * unequal mode has a code rate in twelfths, and in loading the coded bits by subband and stream.
 * Streams apart have their MCSs in loading[0]. With either, mcs is mode_nearest_mcs().
 * A slot of circuits has the mode of one VHT stream at MCS 0 with LDPC, and slot.
 */
struct mode {
	u8 format;
	u8 width;
	u8 nss;
	u8 mcs;
	bool sgi;
	bool ldpc;
	u8 gi;
	u8 ru;
	u8 service;
	u8 layout;
	u8 code_rate;
	u8 loading[TUTTI_FW_SUBBANDS][TUTTI_FW_LAYOUT_STREAMS];
	bool slot;
};

enum sig_b_counts {
	COUNTS_WORDS,
	COUNTS_SYMBOLS,
	COUNTS_BLOCKS,
	COUNTS_NOTHING,
};

/**
 * struct service_format - the SERVICE field
 * @name: as the driver's setting has it
 * @bits: all of it
 * @scrambler_bits: the zeros that begin it; the rest of the scrambler's first seven bits are zero
 * @length_bits: of its length field
 * @crc_bits: of its CRC
 * @sig_b: &enum sig_b_counts: what VHT-SIG-B tells of the length
 */
struct service_format {
	const char *name;
	u8 bits;
	u8 scrambler_bits;
	u8 length_bits;
	u8 crc_bits;
	u8 sig_b;
};

const struct service_format *mode_service(const struct mode *mode);

static inline unsigned int mode_service_bits(const struct mode *mode)
{
	return mode_service(mode)->bits;
}

static inline bool mode_has_sig_b(const struct mode *mode, bool mu)
{
	return mode->format == TUTTI_FW_FORMAT_VHT && !mode->slot &&
	       (mu || mode->service != TUTTI_FW_SERVICE_TOTAL24);
}

static inline bool mode_has_sig_x(const struct mode *mode)
{
	return mode->layout || mode->slot;
}

/* Of 24 bits, on SIG-A's tones. */
static inline bool mode_has_short_sig_b(const struct mode *mode)
{
	return mode_service(mode)->sig_b == COUNTS_BLOCKS;
}

static inline bool mode_is_he(const struct mode *mode)
{
	return mode->format >= TUTTI_FW_FORMAT_HE_SU;
}

static inline bool mode_is_dsss(const struct mode *mode)
{
	return mode->format == TUTTI_FW_FORMAT_LEGACY && mode->mcs >= TUTTI_FW_FIRST_DSSS;
}

/* Half the distance between neighbours, in a constellation of unit power. */
static inline double constellation_unit(unsigned int bits)
{
	return bits == 1 ? 1 : sqrt(1.5 / ((1 << bits) - 1));
}

unsigned int mode_legacy_kbps(const struct mode *mode);
bool mode_valid(const struct mode *mode);
bool mode_equal(const struct mode *a, const struct mode *b);
unsigned int mode_constellation_bits(const struct mode *mode);
unsigned int mode_coded_bits(const struct mode *mode);
unsigned int mode_data_bits(const struct mode *mode);
unsigned int mode_code_rate(const struct mode *mode);
unsigned int mode_encoders(const struct mode *mode);
unsigned int mode_symbols(const struct mode *mode, u32 octets);
unsigned int mode_ldpc_words(const struct mode *mode, long payload, long room, unsigned int *size);
bool mode_ldpc_starved(const struct mode *mode, long payload, long room);
bool mode_ldpc_extra(const struct mode *mode, u32 octets, unsigned int n_sym);
unsigned int mode_guard_ns(const struct mode *mode);
unsigned int mode_symbol_ns(const struct mode *mode);
unsigned int mode_preamble_us(const struct mode *mode, bool mu, unsigned int streams);
unsigned int mode_training_symbols(unsigned int streams);

/* loading.c */
unsigned int mode_subband_start(unsigned int tones, unsigned int subband);
unsigned int mode_subband_of(unsigned int tones, unsigned int tone);
struct mode mode_of_stream(const struct mode *mode, unsigned int stream);
unsigned int mode_stream_bits(const struct mode *mode, unsigned int subband, unsigned int stream);
bool mode_loading_valid(const struct mode *mode);
unsigned int mode_nearest_mcs(const struct mode *mode);

#endif
