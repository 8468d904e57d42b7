// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Whether to spread a PPDU. Without a fresh report, that lets one codeword meet many
 * channels. On top of eigenvectors, it evens out a user's streams.
 */
#include "../sig/element.h"
#include "spread.h"

/**
 * tutti_spread() - fill in a TXVECTOR's spreading
 * @txv: complete but for that; steered if it says that it is beamformed
 * @settings: the radio's
 * @antennas: the radio's
 * @extensions: those agreed with the first user
 */
void tutti_spread(struct tutti_txvector *txv, const struct tutti_settings *settings,
		  unsigned int antennas, u16 extensions)
{
	unsigned int format = txv->users[0].rate.format, nsts = tutti_txvector_nsts(txv);
	bool to_mix = txv->beamformed ? settings->spreading_steered && nsts > txv->n_users :
					antennas > 1;

	if (txv->users[0].rate.layout == TUTTI_UNEQUAL)
		return;
	if (!settings->spreading || format == TUTTI_LEGACY || format == TUTTI_HE || !to_mix)
		return;

	txv->spreading.generator = settings->spreading;
	txv->spreading.order = settings->spreading_order;
	if (settings->spreading_span == TUTTI_SPAN_SYMBOL && format == TUTTI_VHT &&
	    !tutti_txvector_is_mu(txv) && (extensions & TUTTI_EXT_SYMBOL_SPREADING))
		txv->spreading.trained = txv->beamformed ? nsts : antennas;
}
