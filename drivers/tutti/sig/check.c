// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Why a TXVECTOR makes no PPDU. HE has he_check.c.
 */
#include "he.h"
#include "layout.h"

static const u32 max_lengths[] = {
	[TUTTI_LEGACY] = TUTTI_LEGACY_MAX_LENGTH,
	[TUTTI_HT] = TUTTI_HT_MAX_LENGTH,
	[TUTTI_VHT] = TUTTI_VHT_MAX_LENGTH,
};

static unsigned int positions(const struct tutti_txvector *txv)
{
	return txv->wide ? TUTTI_POSITIONS : TUTTI_VHT_MAX_USERS;
}

static const char *user_fault(const struct tutti_txvector *txv, unsigned int u)
{
	const struct tutti_rate *first = &txv->users[0].rate;
	const struct tutti_tx_user *user = &txv->users[u];
	const struct tutti_rate *rate = &user->rate;
	bool mu = tutti_txvector_is_mu(txv);

	if (!tutti_rate_valid(rate))
		return rate->layout ? tutti_layout_fault(rate) :
				      "the MCS is not valid for this width and stream count";
	if (rate->format != first->format || rate->width != first->width ||
	    rate->sgi != first->sgi)
		return "the users differ in format, width or guard interval";
	if (user->length > max_lengths[rate->format])
		return "the length is more than the format can carry";
	if (!user->length && (mu || rate->format != TUTTI_VHT))
		return "only a single-user VHT PPDU can have length 0";
	if (txv->service_format &&
	    user->length > tutti_service_max_length(txv->service_format, rate))
		return "the length is more than the SERVICE format can say";
	if (!mu)
		return NULL;

	if (rate->layout)
		return "only a single user's streams can differ in modulation or code";
	if (rate->nss > TUTTI_VHT_MAX_USER_STREAMS)
		return "a user of an MU PPDU has at most 4 streams";
	if (user->position >= positions(txv) ||
	    (u && user->position <= txv->users[u - 1].position))
		return txv->wide ? "the positions must rise, from 0 to 7" :
				   "the positions must rise, from 0 to 3";
	return NULL;
}

static const char *wide_fault(const struct tutti_txvector *txv)
{
	u8 nsts[TUTTI_POSITIONS];
	unsigned int u;

	if (txv->n_users < 2)
		return "a stream code needs a group ID from 1 to 62 and at least 2 users";
	if (txv->stream_code >= TUTTI_CODES)
		return "there is no such stream code";
	for (u = 1; u < txv->n_users; u++)
		if (txv->users[u].rate.ldpc != txv->users[0].rate.ldpc)
			return "under a stream code all users have the same coding";

	tutti_txvector_allocation(txv, nsts);
	if (!tutti_code_expresses(txv->stream_code, nsts))
		return "the stream code cannot express this allocation";
	return NULL;
}

static const char *extension_fault(const struct tutti_txvector *txv)
{
	const struct tutti_tx_user *first = &txv->users[0];

	if (!txv->wide && !txv->service_format && !first->rate.layout)
		return NULL;
	if (first->rate.format != TUTTI_VHT || !first->length)
		return "stream codes, SERVICE formats and loadings are for VHT PPDUs with data";
	if (txv->service_format >= TUTTI_SERVICE_FORMATS)
		return "there is no such SERVICE format";
	if (txv->spreading.trained)
		return "spreading by symbol goes with no stream code, SERVICE format or loading";
	return NULL;
}

/* Why no PPDU can be made of a TXVECTOR, its duration aside; or NULL. */
const char *tutti_txvector_fault(const struct tutti_txvector *txv)
{
	const char *fault = extension_fault(txv);
	unsigned int u;

	if (fault)
		return fault;
	if (txv->users[0].rate.format == TUTTI_HE)
		return tutti_he_fault(txv);
	if (!txv->n_users || txv->n_users > positions(txv))
		return txv->wide ? "a PPDU has 2 to 8 users under a stream code" :
				   "a PPDU has 1 to 4 users";
	if (txv->group_id > TUTTI_GID_FROM_AP || txv->partial_aid > TUTTI_MAX_PARTIAL_AID)
		return "the group ID or the partial AID is too large";
	if (txv->n_users > 1 && !tutti_txvector_is_mu(txv))
		return "several users need a VHT group ID from 1 to 62";

	for (u = 0; u < txv->n_users; u++) {
		fault = user_fault(txv, u);
		if (fault)
			return fault;
	}
	if (tutti_txvector_nsts(txv) > TUTTI_MAX_STREAMS)
		return "a PPDU has at most 8 streams";
	if (txv->spreading.trained &&
	    (txv->users[0].rate.format != TUTTI_VHT || tutti_txvector_is_mu(txv) ||
	     !txv->users[0].length || txv->spreading.trained < tutti_txvector_nsts(txv) ||
	     txv->spreading.trained > TUTTI_MAX_STREAMS))
		return "spreading by symbol is for single-user VHT data, and all its streams";
	return txv->wide ? wide_fault(txv) : NULL;
}
