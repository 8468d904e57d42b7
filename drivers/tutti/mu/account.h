/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_MU_ACCOUNT_H
#define TUTTI_MU_ACCOUNT_H

#include <linux/types.h>

/**
 * struct tutti_account - the airtime that one kind of steering has saved a station
 * @balance_us: less what its soundings and losses have cost
 * @closed: it has not paid, and is not to be tried for now
 */
struct tutti_account {
	s32 balance_us;
	bool closed;
};

void tutti_account_init(struct tutti_account *account, bool mu);
void tutti_account_book(struct tutti_account *account, s32 saved_us);
void tutti_account_allow(struct tutti_account *account, u32 airtime_us);

#endif
