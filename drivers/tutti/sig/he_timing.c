// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Symbol counts, padding and durations of HE PPDUs. The data field is counted in
 * segments, four to a symbol, and time in ticks of 0.8 us, which divide every field.
 */
#include <linux/math.h>
#include <linux/minmax.h>

#include "he.h"

#define SEGMENTS		4
#define TICK_NS			800
#define TICKS(us)		((us) * 5 / 4)
#define LEGACY_SYMBOL_US	4
#define LEGACY_PREAMBLE_US	20
/* Up to HE-SIG-A, and with it. */
#define COMMON_PREAMBLE_US	32
#define STF_US			4
#define TB_STF_US		8
#define LTF_1X_NS		3200
#define NDP_PE_US		4

static u32 ceil_us(u32 ticks)
{
	return DIV_ROUND_UP(4 * ticks, 5);
}

static u32 symbol_ticks(const struct tutti_rate *rate)
{
	return tutti_he_symbol_ns(rate->he_gi) / TICK_NS;
}

static u32 ltf_ticks(unsigned int ltf_size, enum tutti_he_gi gi)
{
	return (ltf_size * LTF_1X_NS + tutti_he_gi_ns(gi)) / TICK_NS;
}

u32 tutti_he_su_preamble_us(unsigned int nsts)
{
	return COMMON_PREAMBLE_US + STF_US +
	       ceil_us(tutti_n_ltf(nsts) * ltf_ticks(2, TUTTI_HE_GI_800));
}

/* The streams of the resource unit that has the most. */
static unsigned int most_streams(const struct tutti_txvector *txv)
{
	unsigned int u, v, most = 0;

	for (u = 0; u < txv->n_users; u++) {
		const struct tutti_tx_user *user = &txv->users[u];
		unsigned int end = user->rate.nss;

		if (txv->he.kind == TUTTI_HE_TB)
			end += user->first_stream;
		for (v = 0; v < u && txv->he.kind == TUTTI_HE_MU; v++)
			if (txv->users[v].ru == user->ru)
				end += txv->users[v].rate.nss;
		most = max(most, end);
	}
	return most;
}

static u32 preamble_ticks(const struct tutti_txvector *txv, const struct tutti_timing *timing)
{
	u32 stf_us = txv->he.kind == TUTTI_HE_TB ? TB_STF_US : STF_US;

	return TICKS(COMMON_PREAMBLE_US + timing->sig_b_n_sym * LEGACY_SYMBOL_US + stf_us) +
	       timing->n_ltf * ltf_ticks(txv->he.ltf_size, txv->users[0].rate.he_gi);
}

static u32 n_dbps_short(const struct tutti_rate *rate)
{
	const struct tutti_modulation *mod = tutti_rate_modulation(rate);

	return tutti_rate_n_cbps_short(rate) * mod->code_num / mod->code_den;
}

static u32 data_bits(const struct tutti_rate *rate, u32 segments)
{
	return segments / SEGMENTS * tutti_rate_n_dbps(rate) +
	       segments % SEGMENTS * n_dbps_short(rate);
}

static u32 coded_bits(const struct tutti_rate *rate, u32 segments)
{
	return segments / SEGMENTS * tutti_rate_n_cbps(rate) +
	       segments % SEGMENTS * tutti_rate_n_cbps_short(rate);
}

static u32 octets(const struct tutti_rate *rate, u32 segments)
{
	u32 bits = data_bits(rate, segments), overhead = tutti_overhead_bits(rate);

	return bits > overhead ? (bits - overhead) / 8 : 0;
}

static u32 initial_segments(const struct tutti_txvector *txv)
{
	unsigned int u;
	u32 most = 0;

	for (u = 0; u < txv->n_users; u++) {
		const struct tutti_tx_user *user = &txv->users[u];
		u32 bits = 8 * user->length + tutti_overhead_bits(&user->rate);
		u32 n_dbps = tutti_rate_n_dbps(&user->rate);
		u32 last = DIV_ROUND_UP(bits % n_dbps, n_dbps_short(&user->rate));

		/* The fourth segment has all that three leave, which may be more than one. */
		if (user->length)
			most = max(most, bits / n_dbps * SEGMENTS + min_t(u32, last, SEGMENTS));
	}
	return most;
}

static bool any_extra_segment(const struct tutti_txvector *txv, u32 segments)
{
	unsigned int u;

	for (u = 0; u < txv->n_users && segments; u++) {
		const struct tutti_rate *rate = &txv->users[u].rate;

		if (rate->ldpc && tutti_ldpc_needs_extra(rate, data_bits(rate, segments),
							 coded_bits(rate, segments)))
			return true;
	}
	return false;
}

static void pad(const struct tutti_txvector *txv, struct tutti_timing *timing)
{
	u32 initial = initial_segments(txv), segments, empty;
	unsigned int u;

	timing->ldpc_extra_symbol = any_extra_segment(txv, initial);
	segments = initial + timing->ldpc_extra_symbol;
	timing->n_sym = DIV_ROUND_UP(segments, SEGMENTS);
	empty = SEGMENTS * timing->n_sym - segments;
	timing->pre_fec_factor = SEGMENTS - empty;

	/* Each empty segment gives the receiver 4 us of the time that it has asked for. */
	timing->pe_us = segments ? max(txv->he.padding_us - 4 * (int)empty, 0) : NDP_PE_US;

	/* LDPC fills the extra segment with parity, and BCC with more padding. */
	for (u = 0; u < txv->n_users; u++) {
		const struct tutti_rate *rate = &txv->users[u].rate;

		timing->psdu_length[u] = octets(rate, rate->ldpc ? initial : segments);
	}
}

void tutti_he_timing(const struct tutti_txvector *txv, struct tutti_timing *timing)
{
	u32 symbol = symbol_ticks(&txv->users[0].rate), preamble, without_pe, spoofed_us;
	bool mu = txv->he.kind == TUTTI_HE_MU;

	*timing = (struct tutti_timing) {
		.n_ltf = tutti_n_ltf(most_streams(txv)),
		.sig_b_n_sym = mu ? tutti_he_sig_b_symbols(txv) : 0,
	};
	pad(txv, timing);

	preamble = preamble_ticks(txv, timing);
	without_pe = preamble + timing->n_sym * symbol;
	timing->preamble_us = ceil_us(preamble);
	timing->txtime_us = ceil_us(without_pe) + timing->pe_us;

	/* The length's remainder by 3 tells an MU PPDU from the other two. */
	spoofed_us = DIV_ROUND_UP(timing->txtime_us, LEGACY_SYMBOL_US) * LEGACY_SYMBOL_US;
	timing->l_length = (spoofed_us - LEGACY_PREAMBLE_US) / LEGACY_SYMBOL_US * 3 - 3 -
			   (mu ? 1 : 2);
	timing->pe_disambiguity = TICKS(spoofed_us) - without_pe >= symbol;
}

/* One segment is kept free, which this user's LDPC or another's may take. */
u32 tutti_he_length_within(const struct tutti_rate *rate, u32 data_us)
{
	u32 n_sym;

	if (data_us < TUTTI_HE_MAX_PE_US)
		return 0;
	n_sym = TICKS(data_us - TUTTI_HE_MAX_PE_US) / symbol_ticks(rate);
	return n_sym ? octets(rate, SEGMENTS * n_sym - 1) : 0;
}
