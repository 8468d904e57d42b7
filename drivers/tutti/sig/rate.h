/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_SIG_RATE_H
#define TUTTI_SIG_RATE_H

#include <linux/types.h>

#define TUTTI_MAX_STREAMS	8
#define TUTTI_HT_MAX_STREAMS	4
#define TUTTI_HE_MAX_MCS	11
#define TUTTI_VHT_MAX_MCS	9
#define TUTTI_HT_MAX_MCS	7
#define TUTTI_LEGACY_RATES	8
/* After the OFDM rates come 1, 2, 5.5 and 11 Mbit/s. These are bitmaps over both. */
#define TUTTI_DSSS_RATES	4
#define TUTTI_OFDM_MASK		0x0ff
#define TUTTI_DSSS_MASK		0xf00
#define TUTTI_MANDATORY_RATES	0xf15
#define TUTTI_SUBBANDS		4
#define TUTTI_LAYOUT_STREAMS	4

enum tutti_format {
	TUTTI_LEGACY,
	TUTTI_HT,
	TUTTI_VHT,
	TUTTI_HE,
};

/* Numbered as in VHT-SIG-A. */
enum tutti_width {
	TUTTI_20MHZ,
	TUTTI_40MHZ,
	TUTTI_80MHZ,
	TUTTI_160MHZ,
};

enum tutti_he_gi {
	TUTTI_HE_GI_800,
	TUTTI_HE_GI_1600,
	TUTTI_HE_GI_3200,
};

enum tutti_ru_size {
	/* Whichever fills the width. */
	TUTTI_RU_WHOLE,
	TUTTI_RU_26,
	TUTTI_RU_52,
	TUTTI_RU_106,
	TUTTI_RU_242,
	TUTTI_RU_484,
	TUTTI_RU_996,
	TUTTI_RU_2X996,
};

/* How the streams are modulated. All but the first are extensions of VHT, with LDPC. */
enum tutti_layout {
	TUTTI_EQUAL,
	/* Under one code, with a constellation for each stream and subband. */
	TUTTI_UNEQUAL,
	/* Each coded by itself, with its own MCS. */
	TUTTI_APART,
};

/**
 * struct tutti_rate - how one user's data field is modulated
 * @format: &enum tutti_format
 * @width: &enum tutti_width
 * @nss: spatial streams; without STBC these are the space-time streams too
 * @mcs: of each stream; for legacy rates, 0 to 7 stand for 6 to 54 Mbit/s, and
 *	8 to 11 for 1 to 11 Mbit/s. Only nominal unless @layout is equal.
 * @sgi: short guard interval; never with HE
 * @ldpc: LDPC instead of BCC, which in HE ends at 242 tones, 4 streams and MCS 9
 * @he_gi: HE: &enum tutti_he_gi
 * @ru_size: HE: &enum tutti_ru_size
 * @layout: &enum tutti_layout
 * @twelfths: unequal: the code rate; 6, 8, 9 or 10
 * @loading: four bits for each stream, the first lowest. Unequal: by subband, its coded bits
 *	on a tone, which never rise from stream to stream. Apart: its MCS, in the first word.
 */
struct tutti_rate {
	u8 format;
	u8 width;
	u8 nss;
	u8 mcs;
	bool sgi;
	bool ldpc;
	u8 he_gi;
	u8 ru_size;
	u8 layout;
	u8 twelfths;
	u16 loading[TUTTI_SUBBANDS];
};

struct tutti_modulation {
	u8 n_bpscs;
	u8 code_num;
	u8 code_den;
};

static inline unsigned int tutti_width_mhz(enum tutti_width width)
{
	return 20 << width;
}

static inline struct tutti_rate tutti_rate_legacy(unsigned int index)
{
	return (struct tutti_rate) { .format = TUTTI_LEGACY, .nss = 1, .mcs = index };
}

static inline bool tutti_rate_is_dsss(const struct tutti_rate *rate)
{
	return rate->format == TUTTI_LEGACY && rate->mcs >= TUTTI_LEGACY_RATES;
}

static inline enum tutti_ru_size tutti_rate_ru_size(const struct tutti_rate *rate)
{
	return rate->ru_size ?: TUTTI_RU_242 + rate->width;
}

static inline unsigned int tutti_rate_nibble(const struct tutti_rate *rate, unsigned int subband,
					     unsigned int stream)
{
	return rate->loading[subband] >> 4 * stream & 0xf;
}

/* One of the streams that are coded apart, as a rate by itself. */
static inline struct tutti_rate tutti_rate_stream(const struct tutti_rate *rate,
						  unsigned int stream)
{
	return (struct tutti_rate) {
		.format = TUTTI_VHT, .width = rate->width, .nss = 1,
		.mcs = tutti_rate_nibble(rate, 0, stream), .sgi = rate->sgi, .ldpc = true,
	};
}

static inline unsigned int tutti_he_gi_ns(enum tutti_he_gi gi)
{
	return 800 << gi;
}

static inline unsigned int tutti_he_symbol_ns(enum tutti_he_gi gi)
{
	return 12800 + tutti_he_gi_ns(gi);
}

unsigned int tutti_ru_tones(enum tutti_ru_size size);
struct tutti_rate tutti_rate_lowest(u16 legacy_rates);
bool tutti_rate_valid(const struct tutti_rate *rate);

/*
 * These take a valid rate, and the first five one that is not DSSS. Where streams differ, the
 * modulation is that of the first stream in the first subband.
 */
const struct tutti_modulation *tutti_rate_modulation(const struct tutti_rate *rate);
u32 tutti_rate_n_cbps(const struct tutti_rate *rate);
u32 tutti_rate_n_dbps(const struct tutti_rate *rate);
u32 tutti_rate_n_cbps_short(const struct tutti_rate *rate);
u32 tutti_rate_n_es(const struct tutti_rate *rate);
u32 tutti_rate_kbps(const struct tutti_rate *rate);
struct tutti_rate tutti_rate_response(const struct tutti_rate *rate, u16 basic_rates);

#endif
