// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * HE PPDUs for the card, with the bits and the timing of the driver's encoder.
 */
#include "frame.h"
#include "he_ppdu.h"
#include "phy/precoder.h"

struct mode he_test_mode(const struct tutti_txvector *txv, unsigned int u)
{
	const struct tutti_rate *rate = &txv->users[u].rate;

	return (struct mode) {
		.format = TUTTI_FW_FORMAT_HE_SU + txv->he.kind, .width = rate->width,
		.nss = rate->nss, .mcs = rate->mcs, .ldpc = rate->ldpc,
		.gi = rate->he_gi ? TUTTI_FW_GI_1600 + rate->he_gi - 1 : TUTTI_FW_GI_800,
		.ru = txv->users[u].ru,
	};
}

/* As yet without users. */
struct tutti_txvector he_test_vector(unsigned int kind, unsigned int width)
{
	return (struct tutti_txvector) {
		.he = {
			.kind = kind, .beam_change = true, .bss_color = HE_TEST_COLOR,
			.ltf_size = 2, .txop_us = TUTTI_TXOP_UNSPECIFIED,
		},
		.users[0].rate = {
			.format = TUTTI_HE, .width = width, .he_gi = TUTTI_HE_GI_1600,
		},
	};
}

/* User n has the STA-ID n + 1. */
void he_test_add_user(struct tutti_txvector *txv, unsigned int ru, u8 nss, u8 mcs)
{
	struct tutti_tx_user user = {
		.rate = txv->users[0].rate, .ru = ru, .sta_id = txv->n_users + 1, .length = 200,
	};

	user.rate.nss = nss;
	user.rate.mcs = mcs;
	user.rate.ldpc = true;
	user.rate.ru_size = tutti_ru_size(ru);
	for (unsigned int u = 0; u < txv->n_users; u++)
		if (txv->users[u].ru == ru)
			user.first_stream += txv->users[u].rate.nss;
	txv->users[txv->n_users++] = user;
}

/* Each user gets one frame that fills its length. The PPDU has no mapping yet. */
void he_test_ppdu(struct ppdu *ppdu, const struct tutti_txvector *txv, unsigned int antennas)
{
	struct tutti_sig sig;

	assert_int_equal(tutti_sig_encode(txv, &sig), 0);
	*ppdu = (struct ppdu) { .antennas = antennas, .l_sig = sig.l_sig, .sig_a = sig.sig_a };
	for (unsigned int u = 0; u < txv->n_users; u++) {
		struct mode mode = he_test_mode(txv, u);
		struct ppdu_user *user = ppdu_add_user(ppdu, &mode, 1);

		if (txv->users[u].length)
			ppdu_add_mpdu(user, txv->users[u].length - DELIMITER_LEN - FCS_LEN, 0);
	}
	ppdu->n_sym = sig.timing.n_sym;
	ppdu->ldpc_extra = sig.timing.ldpc_extra_symbol;
	ppdu->he = (struct he_shape) {
		txv->he.ltf_size, sig.timing.n_ltf, sig.timing.pre_fec_factor, sig.timing.pe_us,
		txv->he.sig_b_mcs, sig.timing.sig_b_n_sym, !txv->he.beam_change,
	};
	memcpy(ppdu->he_sig_b, sig.he_sig_b, sizeof(ppdu->he_sig_b));
	precoder_standard_shifts(ppdu);
}

struct tb_order he_test_order(const struct tutti_txvector *txv, unsigned int u)
{
	const struct tutti_tx_user *user = &txv->users[u];
	struct tutti_timing timing;

	tutti_ppdu_timing(txv, &timing);
	return (struct tb_order) {
		.ul_length = timing.l_length, .width = user->rate.width,
		.gi_and_ltf = txv->he.ltf_size / 2, .ltf_symbols = timing.n_ltf / 2,
		.ldpc_extra = timing.ldpc_extra_symbol,
		.pre_fec_padding = timing.pre_fec_factor % 4,
		.pe_disambiguity = timing.pe_disambiguity, .sig_a2_reserved = 0x1ff,
		.ru = user->ru, .ldpc = user->rate.ldpc, .mcs = user->rate.mcs,
		.first_stream = user->first_stream, .nss = user->rate.nss,
		.bss_color = txv->he.bss_color,
	};
}
