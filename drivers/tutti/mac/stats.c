// SPDX-License-Identifier: GPL-2.0-or-later
#include "stats.h"

const char tutti_stat_names[TUTTI_STATS][ETH_GSTRING_LEN] = {
	[TUTTI_STAT_SU_PPDUS] = "su_ppdus",
	[TUTTI_STAT_MU_PPDUS] = "mu_ppdus",
	[TUTTI_STAT_MU_USERS] = "mu_users",
	[TUTTI_STAT_STEERED_SU_PPDUS] = "steered_su_ppdus",
	[TUTTI_STAT_MPDUS_SENT] = "mpdus_sent",
	[TUTTI_STAT_MPDUS_RETRIED] = "mpdus_retried",
	[TUTTI_STAT_MPDUS_DROPPED] = "mpdus_dropped",
	[TUTTI_STAT_RTS_SENT] = "rts_sent",
	[TUTTI_STAT_RTS_UNANSWERED] = "rts_unanswered",
	[TUTTI_STAT_SOUNDINGS] = "soundings",
	[TUTTI_STAT_REPORTS] = "reports",
	[TUTTI_STAT_REPORTS_MISSED] = "reports_missed",
	[TUTTI_STAT_REPORTS_REJECTED] = "reports_rejected",
	[TUTTI_STAT_GROUP_FRAMES] = "group_frames",
	[TUTTI_STAT_BEACONS] = "beacons",
	[TUTTI_STAT_TX_AIRTIME_US] = "tx_airtime_us",
	[TUTTI_STAT_TX_ERRORS] = "tx_errors",
	[TUTTI_STAT_RX_MPDUS] = "rx_mpdus",
	[TUTTI_STAT_RX_MU_PPDUS] = "rx_mu_ppdus",
	[TUTTI_STAT_RX_ERRORS] = "rx_errors",
	[TUTTI_STAT_RESETS] = "resets",
};
