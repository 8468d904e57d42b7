/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_MU_UPLINK_H
#define TUTTI_MU_UPLINK_H

#include "group.h"

void tutti_uplink_mimo(const struct tutti_round *round, struct tutti_group *group);
void tutti_uplink_ofdma(struct tutti_round *round, struct tutti_group *group, bool control);
void tutti_uplink_measured(struct tutti_link *link, unsigned int rc_mode, int model_db,
			   int sinr_db);

#endif
