/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_MU_OFDMA_H
#define TUTTI_MU_OFDMA_H

#include "group.h"

/* A backlog under this many octets is small frames; more is bulk. */
#define TUTTI_SMALL_BACKLOG	4096

/* Beyond its frames, an A-MPDU has delimiters, MICs and FCSs. */
static inline u32 tutti_psdu_octets(u32 backlog)
{
	return backlog + min(backlog / 8, 512U) + 16;
}

void tutti_ofdma_allocate(const struct tutti_round *round, struct tutti_group *group);
int tutti_ofdma_fade_db(const struct tutti_rate *rate, unsigned int branches);
u32 tutti_ofdma_relax(const struct tutti_round *round, struct tutti_group *group, bool uplink);
bool tutti_ofdma_decide(struct tutti_round *round, struct tutti_group *group);

#endif
