/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_MU_SPREAD_H
#define TUTTI_MU_SPREAD_H

#include "../sig/ppdu.h"
#include "settings.h"

void tutti_spread(struct tutti_txvector *txv, const struct tutti_settings *settings,
		  unsigned int antennas, u16 extensions);

#endif
