/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_MU_SETTINGS_H
#define TUTTI_MU_SETTINGS_H

#include "../sig/ppdu.h"
#include "../sig/stream_code.h"

/* The least that a limit on a PPDU's length may be. */
#define TUTTI_MIN_PPDU_US	400

#define TUTTI_MAX_CALLS		60

/* The last values of feedback_ng and of feedback_codebook. */
#define TUTTI_FEEDBACK_NG_4	3
#define TUTTI_FEEDBACK_FINE	2

enum tutti_precoder {
	TUTTI_PRECODER_RZF,
	TUTTI_PRECODER_ZF,
};

enum tutti_span {
	TUTTI_SPAN_TONE,
	TUTTI_SPAN_SYMBOL,
};

enum tutti_beam_change {
	TUTTI_BEAM_CHANGE_AUTO,
	TUTTI_BEAM_CHANGE_0,
	TUTTI_BEAM_CHANGE_1,
};

enum tutti_csd_random {
	TUTTI_CSD_RANDOM_OFF,
	TUTTI_CSD_RANDOM_RETRY,
	TUTTI_CSD_RANDOM_ALWAYS,
};

enum tutti_code_family {
	TUTTI_FAMILY_STANDARD,
	TUTTI_FAMILY_FIXED,
	TUTTI_FAMILY_UNARY,
	TUTTI_FAMILY_RANK,
	TUTTI_FAMILY_ORDERED,
	TUTTI_FAMILY_PRESET,
};

enum tutti_unequal {
	TUTTI_UNEQUAL_OFF,
	TUTTI_UNEQUAL_ON,
	TUTTI_UNEQUAL_SUBBAND,
};

/* A radio's settings. Zero in a field that can be "auto" means that. */
struct tutti_settings {
	u32 mu;
	u32 beamforming;
	u32 max_users;
	u32 sounding_ms;
	u32 rate;
	u32 amsdu;
	u32 policy;
	u32 precoder;
	u32 power_sharing;
	u32 ppdu_us;
	u32 feedback_ng;
	u32 feedback_codebook;
	u32 spreading;
	u32 spreading_order;
	u32 spreading_span;
	u32 spreading_steered;
	u32 receiver;
	u32 ofdma;
	u32 uplink_mu;
	u32 he_gi;
	u32 he_ltf;
	u32 beam_change;
	u32 csd_extra;
	u32 csd_trigger;
	u32 csd_ofdma;
	u32 csd_random;
	u32 stream_code;
	u32 unary_form;
	u32 stream_order;
	u32 positions;
	u32 group_ac;
	u32 service_format;
	u32 unequal_modulation;
	u32 stream_rates;
	u32 rate_feedback;
	u32 circuits;
	u32 circuit_cover;
	u32 walsh_chips;
	u32 circuit_hopping;
	u32 circuit_power;
	u32 max_circuits;
};

/* eight: the PPDU can have so many, as HE and wide groups can. */
static inline unsigned int tutti_settings_users(const struct tutti_settings *settings, bool eight)
{
	unsigned int most = eight ? TUTTI_MAX_USERS : TUTTI_VHT_MAX_USERS;

	return settings->max_users && settings->max_users < most ? settings->max_users : most;
}

/* 1, 2 or 4; or 0 for auto. */
static inline unsigned int tutti_settings_ltf(const struct tutti_settings *settings)
{
	return (1 << settings->he_ltf) / 2;
}

static inline u8 tutti_settings_nss(const struct tutti_settings *settings)
{
	return settings->rate >> 8;
}

static inline u8 tutti_settings_mcs(const struct tutti_settings *settings)
{
	return settings->rate & 0xff;
}

extern const struct tutti_settings tutti_default_settings;

/* settings.c */
const char *tutti_setting_name(unsigned int index);
int tutti_setting_parse(struct tutti_settings *settings, const char *key, const char *value,
			char *error, size_t size);
int tutti_setting_format(const struct tutti_settings *settings, unsigned int index, char *buf,
			 size_t size);

/* features.c */
int tutti_settings_check(const struct tutti_settings *settings, unsigned int antennas,
			 enum tutti_format format, enum tutti_width width, char *error,
			 size_t size);
u16 tutti_settings_extensions(const struct tutti_settings *settings);
const char *tutti_extension_name(unsigned int bit);
enum tutti_stream_code tutti_settings_code(const struct tutti_settings *settings);

#endif
