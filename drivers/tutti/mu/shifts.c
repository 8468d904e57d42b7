// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An HE PPDU's beam change, and the cyclic shifts of its spatial mapping.
 */
#include "../sig/element.h"
#include "../sig/ru.h"
#include "shifts.h"

#define EXTRA_STEP_NS	200

/* Whether beam change 0 is allowed, were the PPDU not its TXOP's first. */
bool tutti_shifts_may_keep_beam(const struct tutti_txvector *txv)
{
	return txv->users[0].rate.format == TUTTI_HE && txv->he.kind == TUTTI_HE_SU &&
	       txv->users[0].rate.nss <= 2;
}

static unsigned int extra_ns(const struct tutti_occasion *occasion)
{
	return occasion->extensions & TUTTI_EXT_CSD_EXTRA ?
	       occasion->settings->csd_extra * EXTRA_STEP_NS : 0;
}

static bool keeps_beam(const struct tutti_txvector *txv, const struct tutti_occasion *occasion)
{
	if (!tutti_shifts_may_keep_beam(txv) || occasion->opens_txop)
		return false;
	if (occasion->settings->beam_change != TUTTI_BEAM_CHANGE_AUTO)
		return occasion->settings->beam_change == TUTTI_BEAM_CHANGE_0;
	/* Unshifted, spare antennas would form a beam that points nowhere in particular. */
	return txv->beamformed || txv->users[0].rate.nss == occasion->antennas ||
	       extra_ns(occasion);
}

static bool any_narrow(const struct tutti_txvector *txv)
{
	unsigned int u;

	for (u = 0; u < txv->n_users; u++)
		if (tutti_rate_ru_size(&txv->users[u].rate) < TUTTI_RU_242)
			return true;
	return false;
}

static bool at_random(const struct tutti_occasion *occasion)
{
	unsigned int when = occasion->settings->csd_random;

	return (occasion->extensions & TUTTI_EXT_CSD_RANDOM) &&
	       (when == TUTTI_CSD_RANDOM_ALWAYS ||
		(when == TUTTI_CSD_RANDOM_RETRY && occasion->retry));
}

static bool wants_long_shifts(const struct tutti_txvector *txv,
			      const struct tutti_settings *settings, u16 extensions)
{
	return (extensions & TUTTI_EXT_CSD_OFDMA) && settings->csd_ofdma && any_narrow(txv);
}

/* Shifts of microseconds leave no two tones alike, so the LTF must cover each. */
static void train_every_tone(struct tutti_txvector *txv)
{
	unsigned int u;

	txv->he.ltf_size = 4;
	for (u = 0; u < txv->n_users; u++)
		if (!tutti_he_gi_ltf_valid(txv->he.kind, txv->users[u].rate.he_gi, 4))
			txv->users[u].rate.he_gi = TUTTI_HE_GI_3200;
}

/**
 * tutti_shifts_choose() - fill in beam change, and choose the antennas' shifts
 * @txv: HE SU or MU; steered if it says that it is beamformed. It is marked if it uses an
 *	extension, and may get a longer LTF and guard interval.
 * @occasion: the rest
 * @mapping_ns: by antenna
 */
void tutti_shifts_choose(struct tutti_txvector *txv, const struct tutti_occasion *occasion,
			 s16 *mapping_ns)
{
	bool free = !txv->beamformed && occasion->antennas > 1;
	bool narrow = free && wants_long_shifts(txv, occasion->settings, occasion->extensions);
	bool random = free && at_random(occasion);
	unsigned int a, extra;

	txv->he.beam_change = !keeps_beam(txv, occasion);
	extra = free && !txv->he.beam_change ? extra_ns(occasion) : 0;
	txv->he.extended = narrow || random || extra;
	if (narrow)
		train_every_tone(txv);

	for (a = 0; a < occasion->antennas; a++) {
		if (narrow)
			mapping_ns[a] = tutti_csd_ofdma_ns(a);
		else if (random)
			mapping_ns[a] = 0;
		else if (free && txv->he.beam_change)
			mapping_ns[a] = tutti_csd_antenna_ns(occasion->antennas, a);
		else
			mapping_ns[a] = tutti_csd_extra_ns(extra, occasion->antennas, a);
		if (random)
			mapping_ns[a] += tutti_csd_random_ns(occasion->seed, a);
	}
}

/* The same for a trigger-based PPDU, whose stations hold the tables. */
void tutti_shifts_trigger(struct tutti_txvector *txv, const struct tutti_settings *settings,
			  u16 extensions)
{
	txv->he.beam_change = !(extensions & TUTTI_EXT_TB_BEAM_CHANGE) ||
			      settings->beam_change != TUTTI_BEAM_CHANGE_0;
	txv->he.csd_table = extensions & TUTTI_EXT_CSD_TRIGGER ? settings->csd_trigger :
								 TUTTI_CSD_SAME;
	txv->he.csd_ofdma = wants_long_shifts(txv, settings, extensions);
	if (txv->he.csd_ofdma)
		train_every_tone(txv);
}
