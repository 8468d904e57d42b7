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
#define ALLOWANCE	256

/* Enough to try again; and to ride out some lost PPDUs. */
#define REOPENING_US	1000
#define CEILING_US	16000
/* So that one accident does not close it for seconds. */
#define FLOOR_US	(-2000)

/*
 * What it may spend on finding the rates. A lone beam nearly always pays, and bears
 * a lost PPDU alone.
 */
#define MU_OPENING_US	3000

void tutti_account_init(struct tutti_account *account, bool mu)
{
	*account = (struct tutti_account) { .balance_us = mu ? MU_OPENING_US : CEILING_US };
}

/* saved_us is negative for a cost. */
void tutti_account_book(struct tutti_account *account, s32 saved_us)
{
	account->balance_us = clamp(account->balance_us + saved_us, FLOOR_US, CEILING_US);
	account->closed = account->balance_us < (account->closed ? REOPENING_US : 0);
}

/* The station was served without this kind of steering. */
void tutti_account_allow(struct tutti_account *account, u32 airtime_us)
{
	if (account->balance_us < MU_OPENING_US)
		tutti_account_book(account, airtime_us / ALLOWANCE);
}
