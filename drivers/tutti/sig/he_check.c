// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which TXVECTORs make an HE PPDU.
 */
#include <linux/stddef.h>

#include "csd.h"
#include "fields.h"
#include "he.h"

/* More would need a capability that is optional. */
#define MAX_SIG_B_SYMBOLS	16

unsigned int tutti_he_users_on(const struct tutti_txvector *txv, u8 ru)
{
	unsigned int u, n = 0;

	for (u = 0; u < txv->n_users; u++)
		n += txv->users[u].ru == ru;
	return n;
}

static const char *rate_fault(const struct tutti_txvector *txv, const struct tutti_tx_user *user)
{
	const struct tutti_rate *first = &txv->users[0].rate;
	struct tutti_rate any_coding = user->rate;

	any_coding.ldpc = true;
	if (!tutti_rate_valid(&any_coding))
		return "the MCS, streams, guard interval or resource unit are not HE's";
	if (user->length && !tutti_rate_valid(&user->rate))
		return "BCC goes up to 242 tones, 4 streams and MCS 9";
	if (user->rate.format != first->format || user->rate.width != first->width ||
	    user->rate.he_gi != first->he_gi)
		return "the users differ in format, width or guard interval";
	if (user->length > TUTTI_HE_MAX_LENGTH)
		return "the length is more than the format can carry";
	return NULL;
}

static const char *su_fault(const struct tutti_txvector *txv)
{
	const struct tutti_rate *rate = &txv->users[0].rate;

	if (txv->n_users > 1)
		return "an HE SU PPDU has one user";
	if (tutti_rate_ru_size(rate) != tutti_ru_size(tutti_ru_whole(rate->width)))
		return "an HE SU PPDU fills its width";
	if (!txv->he.beam_change && rate->nss > 2)
		return "beam change 0 is for at most 2 streams";
	if (!txv->users[0].length && txv->he.ltf_size != tutti_he_default_ltf(TUTTI_HE_SU,
									      rate->he_gi))
		return "an NDP has the 2x LTF, or the 4x LTF with the longest guard interval";
	return NULL;
}

static const char *unit_fault(const struct tutti_txvector *txv, const struct tutti_tx_user *user)
{
	if (!user->length)
		return "only a single-user PPDU can have length 0";
	if (!tutti_ru_valid(user->rate.width, user->ru))
		return "a resource unit lies outside the width";
	if (tutti_ru_size(user->ru) != tutti_rate_ru_size(&user->rate))
		return "a resource unit has another size than its user's rate";
	if (user->sta_id > TUTTI_MAX_STA_ID || user->sta_id == HE_STA_ID_UNUSED)
		return "a STA-ID is at most 2047, and 2046 stands for nobody";
	if (txv->he.kind == TUTTI_HE_TB && user->first_stream + user->rate.nss > TUTTI_MAX_STREAMS)
		return "a resource unit has at most 8 streams";
	if (txv->he.ltf_size == 1 && user->ru != tutti_ru_whole(user->rate.width))
		return "the 1x LTF is not for OFDMA";

	if (tutti_he_users_on(txv, user->ru) == 1)
		return NULL;
	if (tutti_ru_size(user->ru) < TUTTI_RU_106)
		return "users share only resource units of 106 tones or more";
	if (user->rate.nss > TUTTI_VHT_MAX_USER_STREAMS)
		return "a user that shares its resource unit has at most 4 streams";
	return NULL;
}

/* Between user u and those before it. */
static const char *neighbour_fault(const struct tutti_txvector *txv, unsigned int u)
{
	const struct tutti_tx_user *user = &txv->users[u], *other;
	bool mu = txv->he.kind == TUTTI_HE_MU;
	unsigned int nsts = user->rate.nss;

	for (other = txv->users; other < user; other++) {
		/* A TB PPDU carries no IDs, so they may be left out where no Trigger is made. */
		if (other->sta_id == user->sta_id && (mu || user->sta_id))
			return "two users have the same STA-ID";
		if (other->ru != user->ru && tutti_ru_overlap(other->ru, user->ru))
			return "two resource units overlap";
		if (other->ru != user->ru || !mu)
			continue;
		if (other->rate.nss < user->rate.nss)
			return "the users of a resource unit must come with the most streams first";
		nsts += other->rate.nss;
	}
	return nsts > TUTTI_MAX_STREAMS ? "a resource unit has at most 8 streams" : NULL;
}

static const char *sig_b_fault(const struct tutti_txvector *txv)
{
	if (txv->he.sig_b_mcs > TUTTI_MAX_SIG_B_MCS)
		return "HE-SIG-B has an MCS from 0 to 5";
	if (tutti_he_sig_b_bits(txv) > 8 * TUTTI_HE_SIG_B_LEN ||
	    tutti_he_sig_b_symbols(txv) > MAX_SIG_B_SYMBOLS)
		return "the users are too scattered for 16 symbols and 512 bits of HE-SIG-B";
	return NULL;
}

static const char *vector_fault(const struct tutti_txvector *txv)
{
	const struct tutti_he_vector *he = &txv->he;

	if (!txv->n_users || txv->n_users > TUTTI_MAX_USERS)
		return "an HE PPDU has 1 to 8 users";
	if (!tutti_he_gi_ltf_valid(he->kind, txv->users[0].rate.he_gi, he->ltf_size))
		return "this kind of PPDU does not have that guard interval with that LTF";
	if (he->bss_color > TUTTI_MAX_BSS_COLOR)
		return "the BSS colour is at most 63";
	if (he->padding_us % 8 || he->padding_us > TUTTI_HE_MAX_PE_US)
		return "the nominal packet padding is 0, 8 or 16 us";
	if (he->csd_table > TUTTI_CSD_ROUNDED)
		return "there is no such table of cyclic shifts";
	if (txv->spreading.generator || txv->spreading.trained)
		return "HE PPDUs are not spread";
	return NULL;
}

const char *tutti_he_fault(const struct tutti_txvector *txv)
{
	const char *fault = vector_fault(txv);
	unsigned int u;

	for (u = 0; u < txv->n_users && !fault; u++)
		fault = rate_fault(txv, &txv->users[u]);
	if (fault || txv->he.kind == TUTTI_HE_SU)
		return fault ?: su_fault(txv);

	for (u = 0; u < txv->n_users && !fault; u++)
		fault = unit_fault(txv, &txv->users[u]) ?: neighbour_fault(txv, u);
	if (fault || txv->he.kind == TUTTI_HE_TB)
		return fault;
	return sig_b_fault(txv);
}
