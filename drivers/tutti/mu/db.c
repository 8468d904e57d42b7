// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/int_log.h>
#include <linux/minmax.h>

#include "db.h"

#define INTLOG_SHIFT	24
/* In 65536ths. */
#define OCTAVES_PER_DB	21771

/* Zero counts as one. */
int tutti_db(u32 ratio)
{
	return 10 * intlog10(max(ratio, 1U)) >> (INTLOG_SHIFT - TUTTI_DB_SHIFT);
}

/* Within 0.02 dB where the result is large; at most 2^30. */
u32 tutti_from_db(int db)
{
	u32 octaves = clamp(db, 0, TUTTI_DB(90)) * OCTAVES_PER_DB >> TUTTI_DB_SHIFT;
	u32 part = octaves & 0xffff;

	/* 2^x is close to 1 + 0.6565 x + 0.3435 x^2. */
	return (u64)(0x10000 + (part * (43024 + (part * 22512 >> 16)) >> 16)) << (octaves >> 16) >>
	       16;
}
