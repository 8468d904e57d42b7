// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Count PPDUs and airtime from the air's log, and not from the driver's word.
 */
#include <sys/stat.h>

#include "guest.h"
#include "vendor.h"

#define AIR_LOG		GUEST_DIR "/" FILE_AIR_LOG

/* The first columns of the log. */
enum { START_US, DURATION_US, WALL_US, FROM, TO, KIND, FORMAT, WIDTH, USERS, USER, COLUMNS };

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

/* The station that has this address, or 0. */
static unsigned int station_at(const struct measurement *m, const char *text)
{
	u8 addr[6];

	if (!mac_pton(text, addr) || memcmp(addr, "\x02\0\0\0\0", 5) || addr[5] > m->n_stations)
		return 0;
	return addr[5];
}

static void count_row(struct measurement *m, char *const *cells, double airtime_us)
{
	struct tally *tally = &m->tallies[station_at(m, cells[FROM]) ?: station_at(m, cells[TO])];
	unsigned int users = max(strtoul(cells[USERS], NULL, 10), 1UL);
	bool first = !strcmp(cells[USER], "0");

	tally->airtime_us += airtime_us / users;
	if (strcmp(cells[KIND], "data"))
		return;
	tally->su_ppdus += users == 1;
	tally->mu_ppdus += users > 1;
	m->su_ppdus += users == 1;
	m->mu_ppdus += users > 1 && first;
}

void air_account(struct measurement *m, struct air_mark from, struct air_mark until)
{
	double busy_until = from.tsf_us, first_wall_us = NAN;
	FILE *log = fopen(AIR_LOG, "re");
	char line[512], *cells[COLUMNS];

	if (!log || fseek(log, from.offset, SEEK_SET))
		die(1, "cannot read " AIR_LOG ": %m");

	while (fgets(line, sizeof(line), log)) {
		char *rest = line;
		double start, end;

		for (int c = 0; c < COLUMNS; c++)
			cells[c] = strsep(&rest, "\t");
		if (!rest || strtod(cells[START_US], NULL) >= until.tsf_us)
			continue;

		start = max(strtod(cells[START_US], NULL), from.tsf_us);
		end = min(strtod(cells[START_US], NULL) + strtod(cells[DURATION_US], NULL),
			  until.tsf_us);
		count_row(m, cells, max(end - start, 0));

		/* PPDUs that collide, and the users of one, are busy time only once. */
		m->busy_us += max(end - max(start, busy_until), 0);
		busy_until = max(busy_until, end);
		if (isnan(first_wall_us))
			first_wall_us = strtod(cells[WALL_US], NULL);
		m->wall_s = (strtod(cells[WALL_US], NULL) - first_wall_us) / USEC_PER_SEC;
	}
	fclose(log);
}
