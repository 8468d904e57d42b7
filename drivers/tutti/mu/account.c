// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Whether steering pays, by what really arrived. Predictions can be wrong, and
 * the reports behind them cost airtime even when they advise against steering.
 * An account that is overdrawn closes, and reopens on a small allowance, which
 * is therefore all that steering can lose in the long run.
 */
#include <linux/minmax.h>

#include "account.h"

/* Of the station's other airtime. */
#define ALLOWANCE	128

/* Enough to find the rates; to try again; and to ride out some lost PPDUs. */
#define OPENING_US	4000
#define REOPENING_US	1000
#define CEILING_US	16000

void tutti_account_init(struct tutti_account *account)
{
	*account = (struct tutti_account) { .balance_us = OPENING_US };
}

/* saved_us is negative for a cost. */
void tutti_account_book(struct tutti_account *account, s32 saved_us)
{
	account->balance_us = clamp(account->balance_us + saved_us, -CEILING_US, CEILING_US);
	account->closed = account->balance_us < (account->closed ? REOPENING_US : 0);
}

/* The station was served without this kind of steering. */
void tutti_account_allow(struct tutti_account *account, u32 airtime_us)
{
	if (account->balance_us < OPENING_US)
		tutti_account_book(account, airtime_us / ALLOWANCE);
}
