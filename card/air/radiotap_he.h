/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_AIR_RADIOTAP_HE_H
#define CARD_AIR_RADIOTAP_HE_H

#include "medium.h"
#include "phy/he_sig.h"

/* The HE field, and for an MU PPDU the HE-MU field. */
struct radiotap_he {
	u16 data[6];
	u16 mu_flags[2];
	u8 allocation[2][4];
};

struct radiotap_he radiotap_he(const struct burst *burst, const struct ppdu_user *user,
			       struct header header);

#endif
