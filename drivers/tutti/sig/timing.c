// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Symbol counts and durations.
 */
#include <linux/math.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "fields.h"
#include "he.h"

#define SERVICE_BITS		16
#define TAIL_BITS		6
#define SYMBOL_US		4
#define LEGACY_PREAMBLE_US	20
#define SIG_A_US		8
#define DSSS_PREAMBLE_US	192

unsigned int tutti_txvector_nsts(const struct tutti_txvector *txv)
{
	unsigned int u, nsts = 0;

	for (u = 0; u < txv->n_users; u++)
		nsts += txv->users[u].rate.nss;
	return nsts;
}

/* The streams of the training fields. */
unsigned int tutti_txvector_trained(const struct tutti_txvector *txv)
{
	return txv->spreading.trained ?: tutti_txvector_nsts(txv);
}

unsigned int tutti_n_ltf(unsigned int nsts)
{
	return nsts == 1 ? 1 : 2 * DIV_ROUND_UP(nsts, 2);
}

/* For HE, that of a single-user PPDU with the 2x LTF and 0.8 us, rounded up. */
u32 tutti_preamble_us(enum tutti_format format, unsigned int nsts)
{
	unsigned int n_stf = 1, n_sig_b = format == TUTTI_VHT;

	if (format == TUTTI_LEGACY)
		return LEGACY_PREAMBLE_US;
	if (format == TUTTI_HE)
		return tutti_he_su_preamble_us(nsts);
	return LEGACY_PREAMBLE_US + SIG_A_US + (n_stf + tutti_n_ltf(nsts) + n_sig_b) * SYMBOL_US;
}

/* The most that extensions add to a VHT PPDU: SIG-X, and a symbol for a longer SERVICE. */
u32 tutti_extension_room_us(const struct tutti_txvector *txv)
{
	return txv->users[0].rate.layout || txv->service_format ? TUTTI_SIG_X_US + SYMBOL_US : 0;
}

u32 tutti_overhead_bits(const struct tutti_rate *rate)
{
	return SERVICE_BITS + (rate->ldpc ? 0 : TAIL_BITS * tutti_rate_n_es(rate));
}

/* Whether fitting n_pld bits into n_avbits would puncture too much parity. */
bool tutti_ldpc_needs_extra(const struct tutti_rate *rate, int n_pld, int n_avbits)
{
	const struct tutti_modulation *mod = tutti_rate_modulation(rate);
	int num = mod->code_num, den = mod->code_den, parity = den - num;
	int spare = (n_avbits - n_pld) * den;
	int n_cw = 1, l_ldpc = 1944, n_shrt, n_punc, n_parity;

	if (n_avbits <= 648) {
		l_ldpc = spare >= 912 * parity ? 1296 : 648;
	} else if (n_avbits <= 1296) {
		l_ldpc = spare >= 1464 * parity ? 1944 : 1296;
	} else if (n_avbits > 2592) {
		n_cw = DIV_ROUND_UP(n_pld, 1944 * num / den);
	} else if (n_avbits > 1944) {
		n_cw = 2;
		l_ldpc = spare >= 2916 * parity ? 1944 : 1296;
	}

	n_parity = n_cw * (l_ldpc * parity / den);
	n_shrt = max(0, n_cw * l_ldpc - n_parity - n_pld);
	n_punc = max(0, n_cw * l_ldpc - n_avbits - n_shrt);

	return (10 * n_punc > n_parity && 10 * n_shrt * parity < 12 * n_punc * num) ||
	       10 * n_punc > 3 * n_parity;
}

/* As tutti_overhead_bits(), in any SERVICE format. */
static u32 overhead_bits(const struct tutti_txvector *txv, const struct tutti_rate *rate)
{
	return tutti_overhead_bits(rate) - SERVICE_BITS +
	       tutti_service_layouts[txv->service_format].bits;
}

static u32 initial_symbols(const struct tutti_txvector *txv)
{
	unsigned int u;
	u32 n_sym = 0;

	for (u = 0; u < txv->n_users; u++) {
		const struct tutti_tx_user *user = &txv->users[u];
		u32 bits = 8 * user->length + overhead_bits(txv, &user->rate);

		if (user->length)
			n_sym = max(n_sym, DIV_ROUND_UP(bits, tutti_rate_n_dbps(&user->rate)));
	}
	return n_sym;
}

/* VHT pads to the end of the symbol before it encodes. */
static bool vht_needs_extra(const struct tutti_rate *rate, u32 n_sym_init)
{
	return tutti_ldpc_needs_extra(rate, n_sym_init * tutti_rate_n_dbps(rate),
				      n_sym_init * tutti_rate_n_cbps(rate));
}

static bool needs_extra(const struct tutti_tx_user *user, u32 n_sym_init)
{
	const struct tutti_rate *rate = &user->rate;
	unsigned int s;

	if (rate->format != TUTTI_VHT)
		return tutti_ldpc_needs_extra(rate, 8 * user->length + SERVICE_BITS,
					      n_sym_init * tutti_rate_n_cbps(rate));
	if (rate->layout != TUTTI_APART)
		return vht_needs_extra(rate, n_sym_init);

	for (s = 0; s < rate->nss; s++) {
		struct tutti_rate stream = tutti_rate_stream(rate, s);

		if (vht_needs_extra(&stream, n_sym_init))
			return true;
	}
	return false;
}

static bool any_extra_symbol(const struct tutti_txvector *txv, u32 n_sym_init)
{
	unsigned int u;

	for (u = 0; u < txv->n_users; u++) {
		const struct tutti_tx_user *user = &txv->users[u];

		if (user->rate.ldpc && user->length && needs_extra(user, n_sym_init))
			return true;
	}
	return false;
}

static u32 psdu_length(const struct tutti_txvector *txv, const struct tutti_tx_user *user,
		       const struct tutti_timing *timing)
{
	const struct tutti_rate *rate = &user->rate;
	u32 n_sym = timing->n_sym - (rate->ldpc && timing->ldpc_extra_symbol);

	if (rate->format != TUTTI_VHT || !user->length)
		return user->length;
	return (n_sym * tutti_rate_n_dbps(rate) - overhead_bits(txv, rate)) / 8;
}

static void dsss_timing(const struct tutti_tx_user *user, struct tutti_timing *timing)
{
	u32 n_sym = DIV_ROUND_UP(8000 * user->length, tutti_rate_kbps(&user->rate));

	*timing = (struct tutti_timing) {
		.n_sym = n_sym,
		.txtime_us = DSSS_PREAMBLE_US + n_sym,
		.preamble_us = DSSS_PREAMBLE_US,
		.psdu_length[0] = user->length,
	};
}

static void ofdm_timing(const struct tutti_txvector *txv, struct tutti_timing *timing)
{
	const struct tutti_rate *rate = &txv->users[0].rate;
	unsigned int u, trained = tutti_txvector_trained(txv);
	u32 n_sym = initial_symbols(txv);
	bool extra = any_extra_symbol(txv, n_sym);

	n_sym += extra;
	*timing = (struct tutti_timing) {
		.n_sym = n_sym,
		.preamble_us = tutti_preamble_us(rate->format, trained),
		.l_length = txv->users[0].length,
		.ldpc_extra_symbol = extra,
	};

	if (rate->layout)
		timing->preamble_us += TUTTI_SIG_X_US;
	if (txv->service_format && !tutti_txvector_sig_b_bits(txv))
		timing->preamble_us -= SYMBOL_US;

	/* Short symbols are rounded up to the long ones that L-SIG counts. */
	timing->txtime_us = timing->preamble_us +
			    SYMBOL_US * (rate->sgi ? DIV_ROUND_UP(9 * n_sym, 10) : n_sym);
	for (u = 0; u < txv->n_users; u++)
		timing->psdu_length[u] = psdu_length(txv, &txv->users[u], timing);
	if (rate->format == TUTTI_LEGACY)
		return;

	timing->n_ltf = tutti_n_ltf(trained);
	/* What keeps a legacy receiver quiet for as long, at 6 Mbit/s. */
	timing->l_length = (timing->txtime_us - LEGACY_PREAMBLE_US) / SYMBOL_US * 3 - 3;
}

/**
 * tutti_ppdu_timing() - count a PPDU's symbols and time it
 * @txv: one for which tutti_txvector_fault() finds nothing
 * @timing: the result, which may exceed %TUTTI_MAX_PPDU_US
 */
void tutti_ppdu_timing(const struct tutti_txvector *txv, struct tutti_timing *timing)
{
	const struct tutti_tx_user *first = &txv->users[0];

	if (first->rate.format == TUTTI_HE)
		tutti_he_timing(txv, timing);
	else if (tutti_rate_is_dsss(&first->rate))
		dsss_timing(first, timing);
	else
		ofdm_timing(txv, timing);
}

/* The duration of a single-user PPDU; in HE, with the most packet extension. */
u32 tutti_txtime_us(const struct tutti_rate *rate, u32 length)
{
	struct tutti_timing timing;
	struct tutti_txvector txv;

	/* Zeroing the other seven users would take half as long as the timing itself. */
	memset(&txv, 0, offsetof(struct tutti_txvector, users));
	txv.users[txv.n_users++] = (struct tutti_tx_user) { .rate = *rate, .length = length };
	if (rate->format == TUTTI_HE) {
		txv.he.ltf_size = tutti_he_default_ltf(TUTTI_HE_SU, rate->he_gi);
		txv.he.padding_us = TUTTI_HE_MAX_PE_US;
	}
	tutti_ppdu_timing(&txv, &timing);
	return timing.txtime_us;
}

/*
 * A length that fits a data field of data_us, even if LDPC adds a symbol, and HE an extension.
 * A SERVICE of more than 16 bits takes its further octets out of this.
 */
u32 tutti_length_within(const struct tutti_rate *rate, u32 data_us)
{
	u32 n_sym = data_us / SYMBOL_US;

	if (rate->format == TUTTI_HE)
		return tutti_he_length_within(rate, data_us);
	if (rate->sgi)
		n_sym = n_sym * 10 / 9;
	if (n_sym < 2)
		return 0;
	return ((n_sym - 1) * tutti_rate_n_dbps(rate) - tutti_overhead_bits(rate)) / 8;
}
