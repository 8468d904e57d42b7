/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_PHY_DETAIL_H
#define CARD_PHY_DETAIL_H

#include "estimate.h"

/* A bit for each value of the MIMO Control field's subfield. */
#define ANY_GROUPING	GENMASK(FEEDBACK_MAX_GROUPING, 0)
#define ANY_CODEBOOK	GENMASK(1, 0)

void detail_choose(const struct estimate *estimate, unsigned int groupings, unsigned int codebooks,
		   struct feedback_format *format);

#endif
