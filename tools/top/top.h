/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TOOLS_TOP_H
#define TOOLS_TOP_H

#include "firmware-if/phy.h"

#define TOP_MAX_STATIONS	TUTTI_FW_MAX_PEERS
/* Enough for a group of eight AIDs. */
#define TOP_WORD_LEN		40

/* Counters of a station, and of the radio. */
enum { STA_TX_BYTES, STA_AIRTIME_US, STA_SU_PPDUS, STA_MU_PPDUS, STA_COUNTERS };
enum {
	RADIO_SU_PPDUS,
	RADIO_MU_PPDUS,
	RADIO_MU_USERS,
	RADIO_MPDUS_SENT,
	RADIO_MPDUS_RETRIED,
	RADIO_SOUNDINGS,
	RADIO_OFDMA_PPDUS,
	RADIO_TRIGGERS,
	RADIO_UL_MU_PPDUS,
	RADIO_UL_OFDMA_PPDUS,
	RADIO_UL_USERS,
	RADIO_WIDE_PPDUS,
	RADIO_SERVICE_PPDUS,
	RADIO_UNEQUAL_PPDUS,
	RADIO_STREAM_RATE_PPDUS,
	RADIO_SLOTS,
	RADIO_ECHOES,
	RADIO_CIRCUIT_PACKETS,
	RADIO_SLOT_PACKETS,
	RADIO_CIRCUIT_CHANGES,
	RADIO_CIRCUIT_LOSSES,
	RADIO_SLOTS_HEARD,
	RADIO_CIRCUIT_ALONE,
	RADIO_CIRCUIT_ECHO,
	RADIO_CIRCUIT_COMBINED,
	RADIO_COUNTERS
};

struct top_counter {
	u64 total;
	double per_s;
};

/* A line of "stations". What is only shown stays text. */
struct top_station {
	unsigned int aid;
	char address[TOP_WORD_LEN];
	char rate[TOP_WORD_LEN];
	char snr_db[TOP_WORD_LEN];
	char feedback_age_ms[TOP_WORD_LEN];
	char sounding_ms[TOP_WORD_LEN];
	char su_reason[TOP_WORD_LEN];
	char group_id[TOP_WORD_LEN];
	char group[TOP_WORD_LEN];
	char loading[TOP_WORD_LEN];
	struct top_counter counters[STA_COUNTERS];
};

struct top_sample {
	const char *interface;
	double time_s;
	struct top_counter counters[RADIO_COUNTERS];
	unsigned int n_stations;
	struct top_station stations[TOP_MAX_STATIONS];
};

/* Where a view goes. Rows and columns are INT_MAX unless it is a terminal. */
struct top_screen {
	bool terminal;
	int rows;
	int columns;
};

/* top.c; argv[0] is "top" */
int top_main(const char *interface, int argc, char **argv);

/* sample.c */
double top_now_s(void);
void top_take_sample(struct top_sample *sample, const char *interface);
void top_find_rates(struct top_sample *sample, const struct top_sample *before);

/* view.c */
void top_draw(const struct top_sample *sample, const struct top_screen *screen);

#endif
