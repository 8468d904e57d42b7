/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_MU_SETTINGS_H
#define TUTTI_MU_SETTINGS_H

#include "../sig/rate.h"

/* The least that a limit on a PPDU's length may be. */
#define TUTTI_MIN_PPDU_US	400

enum tutti_precoder {
	TUTTI_PRECODER_RZF,
	TUTTI_PRECODER_ZF,
};

enum tutti_span {
	TUTTI_SPAN_TONE,
	TUTTI_SPAN_SYMBOL,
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
};

static inline u8 tutti_settings_nss(const struct tutti_settings *settings)
{
	return settings->rate >> 8;
}

static inline u8 tutti_settings_mcs(const struct tutti_settings *settings)
{
	return settings->rate & 0xff;
}

extern const struct tutti_settings tutti_default_settings;

const char *tutti_setting_name(unsigned int index);
int tutti_setting_parse(struct tutti_settings *settings, const char *key, const char *value,
			char *error, size_t size);
int tutti_setting_format(const struct tutti_settings *settings, unsigned int index, char *buf,
			 size_t size);
int tutti_settings_check(const struct tutti_settings *settings, unsigned int antennas,
			 enum tutti_width width, char *error, size_t size);

#endif
