/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_PHY_MODE_H
#define CARD_PHY_MODE_H

#include "firmware-if/phy.h"

#define SERVICE_BITS		16
#define MAX_CONSTELLATION_BITS	10

/*
 * How one user's data field is modulated. A wide legacy PPDU is a duplicate. Only HE has
 * gi, an &enum tutti_fw_gi in place of sgi, and ru, which ru.h explains.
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
};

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
unsigned int mode_preamble_us(unsigned int format, unsigned int streams);
unsigned int mode_training_symbols(unsigned int streams);

#endif
