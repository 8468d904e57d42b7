/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Decibels in fixed point. In mu/, whatever ends in _db counts 256ths of a dB.
 */
#ifndef TUTTI_MU_DB_H
#define TUTTI_MU_DB_H

#include <linux/types.h>

#define TUTTI_DB_SHIFT		8
#define TUTTI_DB(db)		((db) * (1 << TUTTI_DB_SHIFT))
#define TUTTI_QDB(quarters)	((quarters) * (1 << (TUTTI_DB_SHIFT - 2)))
#define TUTTI_CDB(hundredths)	(TUTTI_DB(hundredths) / 100)

int tutti_db(u32 ratio);
u32 tutti_from_db(int db);

#endif
