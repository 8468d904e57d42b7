/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_AIR_LINK_H
#define CARD_AIR_LINK_H

#include "medium.h"
#include "phy/estimate.h"
#include "phy/sig.h"

/**
 * struct reception - what one radio makes of one PPDU
 * @header: its first signal fields
 * @snr_db: mean power at an antenna, over the noise in 20 MHz
 * @chain_snr_db: the same for each antenna
 * @mode: that the signal fields give for this radio's streams
 * @user: what those streams really carry
 * @sinr_db: their effective SINR before any collision
 * @decoded: by MPDU
 */
struct reception {
	struct header header;
	double snr_db;
	double chain_snr_db[TUTTI_FW_MAX_ANTENNAS];
	struct mode mode;
	struct ppdu_user *user;
	double sinr_db;
	bool decoded[TUTTI_FW_MAX_MPDUS];
};

bool link_header(const struct burst *burst, struct node *node, struct reception *rx);
bool link_data(const struct burst *burst, struct node *node, unsigned int position,
	       struct reception *rx);
bool link_overhear(const struct burst *burst, struct node *node);
struct estimate link_sound(const struct burst *burst, struct node *node, unsigned int streams);

#endif
