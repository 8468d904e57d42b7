// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What only an HE PPDU has: in its TXVECTOR, and in the card's terms.
 */
#include "tutti.h"

static const u8 card_intervals[] = {
	[TUTTI_HE_GI_800] = TUTTI_FW_GI_800,
	[TUTTI_HE_GI_1600] = TUTTI_FW_GI_1600,
	[TUTTI_HE_GI_3200] = TUTTI_FW_GI_3200,
};

/* Complete a TXVECTOR that has the rates of a slot's first users, which are stations. */
void tutti_he_vector(const struct tutti_slot *slot, enum tutti_he_kind kind,
		     struct tutti_txvector *txv)
{
	const struct tutti_sta *first = slot->users[0].sta;
	const struct tutti_rate *rate = &txv->users[0].rate;
	struct tutti_he_vector *he = &txv->he;
	unsigned int u;

	*he = (struct tutti_he_vector) {
		.kind = kind,
		.uplink = first->vif->type == NL80211_IFTYPE_STATION,
		.beam_change = true,
		.bss_color = tutti_vif(first->vif)->bss_color,
		.ltf_size = first->he.ltf_size,
		.sig_b_mcs = kind == TUTTI_HE_MU ? TUTTI_MAX_SIG_B_MCS : 0,
		.txop_us = TUTTI_TXOP_UNSPECIFIED,
	};
	if (kind == TUTTI_HE_TB || !tutti_he_gi_ltf_valid(kind, rate->he_gi, he->ltf_size))
		he->ltf_size = tutti_he_default_ltf(kind, rate->he_gi);

	for (u = 0; u < txv->n_users; u++) {
		const struct tutti_sta *sta = slot->users[u].sta;

		txv->users[u].sta_id = tutti_pubsta(sta)->aid;
		he->padding_us = max(he->padding_us, sta->he.padding_us);
		he->sig_b_mcs = min_t(u8, he->sig_b_mcs,
				      tutti_rc_sig_b_mcs(&sta->link.rc, rate->width));
	}
	if (kind == TUTTI_HE_TB)
		he->padding_us = TUTTI_OWN_PADDING_US;
}

/* Those that all of a slot's users have agreed on. */
u16 tutti_he_extensions(const struct tutti_slot *slot)
{
	u16 extensions = U16_MAX;
	unsigned int u;

	for (u = 0; u < slot->n_users; u++)
		extensions &= tutti_extensions(slot->users[u].sta);
	return extensions;
}

static void describe_users(const struct tutti_radio *radio, const struct tutti_txvector *txv,
			   struct tutti_fw_ppdu *desc)
{
	enum tutti_width width = txv->users[0].rate.width;
	unsigned int u, streams = 0;

	for (u = 0; u < txv->n_users; u++) {
		const struct tutti_tx_user *user = &txv->users[u];
		u8 ru = txv->he.kind == TUTTI_HE_SU ? tutti_ru_whole(width) : user->ru;

		if (txv->he.kind == TUTTI_HE_TB)
			streams = user->first_stream;
		else if (u && user->ru != user[-1].ru)
			streams = 0;
		desc->users[u].first_stream = streams;
		desc->users[u].ru = tutti_card_ru(radio, width, ru);
		streams += user->rate.nss;
	}
}

/* On top of what every descriptor has. */
void tutti_he_describe(const struct tutti_radio *radio, const struct tutti_txvector *txv,
		       const struct tutti_sig *sig, struct tutti_fw_ppdu *desc)
{
	const struct tutti_timing *timing = &sig->timing;
	bool extra = txv->he.kind == TUTTI_HE_TB && timing->ldpc_extra_symbol;

	BUILD_BUG_ON(sizeof(desc->he_sig_b) != sizeof(sig->he_sig_b));

	desc->format = TUTTI_FW_FORMAT_HE_SU + txv->he.kind;
	desc->gi = card_intervals[txv->users[0].rate.he_gi];
	desc->flags = cpu_to_le16((txv->he.beam_change ? TUTTI_FW_PPDU_BEAM_CHANGE : 0) |
				  (extra ? TUTTI_FW_PPDU_LDPC_EXTRA : 0));
	desc->he_ltf_size = txv->he.ltf_size;
	desc->he_n_ltf = timing->n_ltf;
	desc->he_pre_fec_factor = timing->pre_fec_factor;
	desc->he_pe_us = timing->pe_us;
	desc->he_sig_b_mcs = txv->he.sig_b_mcs;
	desc->he_sig_b_n_sym = timing->sig_b_n_sym;
	desc->he_sig_b_bits[0] = cpu_to_le16(sig->he_sig_b_bits[0]);
	desc->he_sig_b_bits[1] = cpu_to_le16(sig->he_sig_b_bits[1]);
	memcpy(desc->he_sig_b, sig->he_sig_b, sizeof(desc->he_sig_b));
	describe_users(radio, txv, desc);
}

/* Add the card's resource unit and guard interval to a rate; false if they cannot be. */
bool tutti_he_read_rate(u8 ru, u8 gi, struct tutti_rate *rate)
{
	const u8 *known = memchr(card_intervals, gi, sizeof(card_intervals));

	if (!known || rate->width > TUTTI_160MHZ || !tutti_ru_valid(rate->width, ru))
		return false;
	rate->he_gi = known - card_intervals;
	rate->ru_size = ru == tutti_ru_whole(rate->width) ? TUTTI_RU_WHOLE : tutti_ru_size(ru);
	return true;
}
