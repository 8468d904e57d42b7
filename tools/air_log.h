/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TOOLS_AIR_LOG_H
#define TOOLS_AIR_LOG_H

#include "firmware-if/circuits.h"
#include "firmware-if/phy.h"

/* Radio 0 is either AP, and radio N is station N. */
#define NO_RADIO	(-1)
#define AIR_WORD_LEN	32

/* One user of one PPDU, or a circuit of a slot. A column that the log lacks reads as zero. */
struct air_row {
	u64 start_us;
	u64 wall_us;
	u32 duration_us;
	int from;
	int to;
	char kind[AIR_WORD_LEN];
	char format[AIR_WORD_LEN];
	char extension[AIR_WORD_LEN];
	u32 width;
	u32 users;
	u32 user;
	u32 steered;
	u32 nss;
	u32 mcs;
	u32 octets;
	u32 mpdus;
	u32 received;
	u32 collided;
	u32 ru_tones;
	u32 beam_change;
	u32 first_stream;
	double sinr_db;
	double power_dbm;
};

/* All the answers to one Trigger frame are one PPDU. A slot can have the most rows. */
struct air_ppdu {
	unsigned int n_rows;
	struct air_row rows[TUTTI_FW_MAX_CIRCUITS];
};

static inline const struct air_row *air_ppdu_end(const struct air_ppdu *ppdu)
{
	return ppdu->rows + ppdu->n_rows;
}

static inline bool air_row_is_data(const struct air_row *row)
{
	return !strcmp(row->kind, "data");
}

/* A second AP's echo is not one. */
static inline bool air_row_is_slot(const struct air_row *row)
{
	return !strcmp(row->kind, "slot");
}

static inline bool air_row_is_trigger_based(const struct air_row *row)
{
	return !strcmp(row->format, "he-tb");
}

/* The station at either end, or 0. */
static inline unsigned int air_row_station(const struct air_row *row)
{
	return row->from > 0 ? row->from : max(row->to, 0);
}

struct air_log;

struct air_log *air_log_open(const char *path, long offset, unsigned int n_stations);
bool air_log_next(struct air_log *log, struct air_ppdu *ppdu);
void air_log_close(struct air_log *log);
bool air_ppdu_has_data(const struct air_ppdu *ppdu);
bool air_ppdu_is_ofdma(const struct air_ppdu *ppdu);

#endif
