// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The legacy, HT, VHT and HE rate tables.
 */
#include <linux/array_size.h>
#include <linux/bitops.h>
#include <linux/math.h>

#include "layout.h"

#define LEGACY_DATA_TONES	48

/* One BCC encoder serves up to 300 Mbit/s in HT and 600 Mbit/s in VHT. */
#define HT_DBPS_PER_ENCODER	1080
#define VHT_DBPS_PER_ENCODER	2160

#define HE_BCC_MAX_STREAMS	4

static const u16 vht_data_tones[] = { 52, 108, 234, 468 };

/* The short count is that of one of the last symbol's segments. */
static const struct {
	u16 all;
	u16 data;
	u16 data_short;
} ru_tones[] = {
	[TUTTI_RU_26] = { 26, 24, 6 },
	[TUTTI_RU_52] = { 52, 48, 12 },
	[TUTTI_RU_106] = { 106, 102, 24 },
	[TUTTI_RU_242] = { 242, 234, 60 },
	[TUTTI_RU_484] = { 484, 468, 120 },
	[TUTTI_RU_996] = { 996, 980, 240 },
	[TUTTI_RU_2X996] = { 1992, 1960, 492 },
};

static const struct tutti_modulation legacy_modulations[TUTTI_LEGACY_RATES] = {
	{ 1, 1, 2 }, { 1, 3, 4 }, { 2, 1, 2 }, { 2, 3, 4 },
	{ 4, 1, 2 }, { 4, 3, 4 }, { 6, 2, 3 }, { 6, 3, 4 },
};

static const struct tutti_modulation mcs_modulations[TUTTI_HE_MAX_MCS + 1] = {
	{ 1, 1, 2 }, { 2, 1, 2 }, { 2, 3, 4 }, { 4, 1, 2 }, { 4, 3, 4 },
	{ 6, 2, 3 }, { 6, 3, 4 }, { 6, 5, 6 }, { 8, 3, 4 }, { 8, 5, 6 },
	{ 10, 3, 4 }, { 10, 5, 6 },
};

/* The stream counts at which a VHT MCS is not valid, whatever the coding. */
static const u16 vht_invalid_nss[TUTTI_160MHZ + 1][TUTTI_VHT_MAX_MCS + 1] = {
	[TUTTI_20MHZ][9] = BIT(1) | BIT(2) | BIT(4) | BIT(5) | BIT(7) | BIT(8),
	[TUTTI_80MHZ][6] = BIT(3) | BIT(7),
	[TUTTI_80MHZ][9] = BIT(6),
	[TUTTI_160MHZ][9] = BIT(3),
};

/* For any size but %TUTTI_RU_WHOLE. */
unsigned int tutti_ru_tones(enum tutti_ru_size size)
{
	return ru_tones[size].all;
}

static bool he_rate_valid(const struct tutti_rate *rate)
{
	if (rate->width > TUTTI_160MHZ || rate->ru_size > TUTTI_RU_242 + rate->width ||
	    rate->he_gi > TUTTI_HE_GI_3200 || rate->sgi)
		return false;
	if (rate->ldpc)
		return rate->nss <= TUTTI_MAX_STREAMS && rate->mcs <= TUTTI_HE_MAX_MCS;
	return rate->nss <= HE_BCC_MAX_STREAMS && rate->mcs <= TUTTI_VHT_MAX_MCS &&
	       tutti_rate_ru_size(rate) <= TUTTI_RU_242;
}

bool tutti_rate_valid(const struct tutti_rate *rate)
{
	if (!rate->nss)
		return false;
	if (rate->layout)
		return !tutti_layout_fault(rate);

	switch (rate->format) {
	case TUTTI_LEGACY:
		return rate->width == TUTTI_20MHZ && rate->nss == 1 &&
		       rate->mcs < TUTTI_LEGACY_RATES + TUTTI_DSSS_RATES && !rate->sgi &&
		       !rate->ldpc;
	case TUTTI_HT:
		return rate->width <= TUTTI_40MHZ && rate->nss <= TUTTI_HT_MAX_STREAMS &&
		       rate->mcs <= TUTTI_HT_MAX_MCS;
	case TUTTI_VHT:
		return rate->width <= TUTTI_160MHZ && rate->nss <= TUTTI_MAX_STREAMS &&
		       rate->mcs <= TUTTI_VHT_MAX_MCS &&
		       !(vht_invalid_nss[rate->width][rate->mcs] & BIT(rate->nss));
	case TUTTI_HE:
		return he_rate_valid(rate);
	default:
		return false;
	}
}

const struct tutti_modulation *tutti_rate_modulation(const struct tutti_rate *rate)
{
	if (rate->format == TUTTI_LEGACY)
		return &legacy_modulations[rate->mcs];
	if (!rate->layout)
		return &mcs_modulations[rate->mcs];
	if (rate->layout == TUTTI_APART)
		return &mcs_modulations[tutti_rate_nibble(rate, 0, 0)];
	return tutti_unequal_modulation(rate);
}

static u32 data_tones(const struct tutti_rate *rate)
{
	if (rate->format == TUTTI_HE)
		return ru_tones[tutti_rate_ru_size(rate)].data;
	return rate->format == TUTTI_LEGACY ? LEGACY_DATA_TONES : vht_data_tones[rate->width];
}

u32 tutti_rate_n_cbps(const struct tutti_rate *rate)
{
	if (rate->layout)
		return tutti_layout_n_cbps(rate, data_tones(rate));
	return data_tones(rate) * rate->nss * tutti_rate_modulation(rate)->n_bpscs;
}

/* HE only. */
u32 tutti_rate_n_cbps_short(const struct tutti_rate *rate)
{
	return ru_tones[tutti_rate_ru_size(rate)].data_short * rate->nss *
	       tutti_rate_modulation(rate)->n_bpscs;
}

u32 tutti_rate_n_dbps(const struct tutti_rate *rate)
{
	const struct tutti_modulation *mod;

	if (rate->layout)
		return tutti_layout_n_dbps(rate);
	mod = tutti_rate_modulation(rate);
	return tutti_rate_n_cbps(rate) * mod->code_num / mod->code_den;
}

u32 tutti_rate_n_es(const struct tutti_rate *rate)
{
	u32 n_cbps = tutti_rate_n_cbps(rate), n_dbps = tutti_rate_n_dbps(rate);
	u32 n_es;

	if (rate->format == TUTTI_HE || rate->layout)
		return 1;
	if (rate->format != TUTTI_VHT)
		return DIV_ROUND_UP(n_dbps, HT_DBPS_PER_ENCODER);

	/* The standard's tables take the fewest that share both counts evenly. */
	n_es = DIV_ROUND_UP(n_dbps, VHT_DBPS_PER_ENCODER);
	while (n_dbps % n_es || n_cbps % n_es)
		n_es++;
	return n_es;
}

u32 tutti_rate_kbps(const struct tutti_rate *rate)
{
	static const u16 dsss_kbps[TUTTI_DSSS_RATES] = { 1000, 2000, 5500, 11000 };

	if (tutti_rate_is_dsss(rate))
		return dsss_kbps[rate->mcs - TUTTI_LEGACY_RATES];
	if (rate->format == TUTTI_HE)
		return tutti_rate_n_dbps(rate) * 10000 / (tutti_he_symbol_ns(rate->he_gi) / 100);
	return tutti_rate_n_dbps(rate) * 10000 / (rate->sgi ? 36 : 40);
}

/* The one of a set that all can read; 6 Mbit/s if the set is empty. */
struct tutti_rate tutti_rate_lowest(u16 legacy_rates)
{
	return tutti_rate_legacy(__ffs64((legacy_rates & TUTTI_DSSS_MASK) ?: legacy_rates ?: 1));
}

/**
 * tutti_rate_response() - the legacy rate at which an Ack, CTS or BlockAck comes
 * @rate: of the frame that asks for it
 * @basic_rates: of the BSS
 *
 * Return: the fastest basic rate, or failing that mandatory rate, whose
 * modulation and coding are no higher than those of @rate.
 */
struct tutti_rate tutti_rate_response(const struct tutti_rate *rate, u16 basic_rates)
{
	bool dsss = tutti_rate_is_dsss(rate);
	unsigned int i, allowed = dsss ? GENMASK(rate->mcs, TUTTI_LEGACY_RATES) : 0;

	for (i = 0; i < TUTTI_LEGACY_RATES && !dsss; i++) {
		const struct tutti_modulation *mod = tutti_rate_modulation(rate);
		const struct tutti_modulation *legacy = &legacy_modulations[i];

		if (legacy->n_bpscs * legacy->code_num * mod->code_den <=
		    mod->n_bpscs * mod->code_num * legacy->code_den)
			allowed |= BIT(i);
	}
	return tutti_rate_legacy(fls((allowed & basic_rates) ?:
				     allowed & TUTTI_MANDATORY_RATES) - 1);
}
