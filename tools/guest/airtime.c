// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Count PPDUs and airtime from the air's log, and not from the driver's word.
 */
#include <sys/stat.h>

#include "air_log.h"
#include "guest.h"
#include "vendor.h"

#define AIR_LOG		GUEST_DIR "/" FILE_AIR_LOG

/* The AP's TSF is the card's clock. The PPDUs that end after it lie after the offset. */
struct air_mark air_mark(void)
{
	struct air_mark mark = {};
	char *stats, *tsf;
	struct stat st;

	if (stat(AIR_LOG, &st))
		die(1, "cannot read " AIR_LOG ": %m");
	mark.offset = st.st_size;

	stats = vendor_ask(AP_INTERFACE, "stats");
	tsf = strstr(stats, "tsf_us=");
	if (!tsf)
		die(1, "the AP's card does not answer");
	mark.tsf_us = strtoull(tsf + strlen("tsf_us="), NULL, 10);
	free(stats);
	return mark;
}

static void count_data(struct ppdu_counts *counts, const struct air_ppdu *ppdu)
{
	counts->su += ppdu->n_rows == 1;
	counts->mu += ppdu->n_rows > 1;
	counts->ofdma += air_ppdu_is_ofdma(ppdu);
	counts->trigger_based += air_row_is_trigger_based(ppdu->rows);
}

static void count_ppdu(struct measurement *m, const struct air_ppdu *ppdu, double airtime_us)
{
	for (const struct air_row *row = ppdu->rows; row < air_ppdu_end(ppdu); row++) {
		struct tally *tally = &m->tallies[air_row_station(row)];

		tally->airtime_us += airtime_us / ppdu->n_rows;
		if (air_row_is_data(row))
			count_data(&tally->ppdus, ppdu);
		tally->ppdus.slots += air_row_is_slot(row);
	}
	if (air_ppdu_has_data(ppdu))
		count_data(&m->ppdus, ppdu);
	m->ppdus.slots += air_row_is_slot(ppdu->rows);
}

void air_account(struct measurement *m, struct air_mark from, struct air_mark until)
{
	struct air_log *log = air_log_open(AIR_LOG, from.offset, m->n_stations);
	double busy_until = from.tsf_us, first_wall_us = NAN;
	struct air_ppdu ppdu;

	if (!log)
		die(1, "cannot read " AIR_LOG ": %m");

	while (air_log_next(log, &ppdu)) {
		const struct air_row *row = ppdu.rows;
		double start = max(row->start_us, from.tsf_us);
		double end = min(row->start_us + row->duration_us, until.tsf_us);

		if (row->start_us >= until.tsf_us)
			continue;
		count_ppdu(m, &ppdu, max(end - start, 0));

		/* PPDUs that collide are busy time only once. */
		m->busy_us += max(end - max(start, busy_until), 0);
		busy_until = max(busy_until, end);
		if (isnan(first_wall_us))
			first_wall_us = row->wall_us;
		m->wall_s = (row->wall_us - first_wall_us) / USEC_PER_SEC;
	}
	air_log_close(log);
}
