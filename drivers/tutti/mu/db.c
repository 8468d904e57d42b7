// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/array_size.h>
#include <linux/int_log.h>
#include <linux/math.h>
#include <linux/minmax.h>

#include "db.h"

#define INTLOG_SHIFT	24

/* Zero counts as one. */
int tutti_db(u32 ratio)
{
	return 10 * intlog10(max(ratio, 1U)) >> (INTLOG_SHIFT - TUTTI_DB_SHIFT);
}

/* The sum of two powers. */
int tutti_db_add(int a_db, int b_db)
{
	/* What the weaker adds when it is 0, 2, 4... dB down. */
	static const u16 extra_db[] = { 771, 544, 373, 249, 164, 106, 68, 43, 28, 17, 11, 7, 4, 0 };
	unsigned int gap = abs(a_db - b_db), i = gap / TUTTI_DB(2);
	int part = gap % TUTTI_DB(2);

	if (i >= ARRAY_SIZE(extra_db) - 1)
		return max(a_db, b_db);
	return max(a_db, b_db) + extra_db[i] - (extra_db[i] - extra_db[i + 1]) * part / TUTTI_DB(2);
}
