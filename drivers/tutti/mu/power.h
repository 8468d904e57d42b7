/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_MU_POWER_H
#define TUTTI_MU_POWER_H

#include "group.h"

void tutti_power_share(const struct tutti_round *round, struct tutti_group *group,
		       const s16 *sinr_db);

#endif
