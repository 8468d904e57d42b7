/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_MU_EQUIVOCATION_H
#define TUTTI_MU_EQUIVOCATION_H

#include <linux/types.h>

u32 tutti_equivocation(unsigned int n_bpscs, const s16 *snr_db, unsigned int n, int offset_db);
int tutti_equivocation_db(unsigned int n_bpscs, u32 sum, unsigned int n);

#endif
