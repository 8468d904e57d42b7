/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * report.html: a run as one page that needs nothing else.
 */
#ifndef TOOLS_PAGE_H
#define TOOLS_PAGE_H

#include <jansson.h>

#include "air_log.h"
#include "plan.h"

#define FILE_PAGE		"report.html"

/* These bound the page's size, however long the run. */
#define TIMELINE_MAX_ROWS	20000
#define TIMELINE_BINS		400

/* What airtime went to. timeline.js has these in the same order. */
enum use { USE_MU, USE_SU, USE_UPLINK, USE_SOUNDING, USE_OTHER, USE_COLLISION, USE_SLOT, USES };

/**
 * struct timeline - the air's log, boiled down to a fixed size
 * @n_stations: in the scenario
 * @total_rows: in the log
 * @first_us: the start of the first PPDU
 * @end_us: the end of the last
 * @focus_us: a time at which there was traffic, if there was any
 * @busy_us: with any PPDU on the air
 * @airtime_us: by radio; the users of an MU PPDU have equal parts
 * @bins_us: the busy time in equal parts of the run, by &enum use
 * @rows_passed: through @rows, which is a ring
 * @rows: those around @focus_us
 * @uses: of each one's PPDU
 */
struct timeline {
	unsigned int n_stations;
	u64 total_rows;
	u64 first_us;
	u64 end_us;
	u64 focus_us;
	double busy_us;
	double airtime_us[SCENARIO_MAX_STATIONS + 1];
	double bins_us[TIMELINE_BINS][USES];
	u64 rows_passed;
	struct air_row rows[TIMELINE_MAX_ROWS];
	u8 uses[TIMELINE_MAX_ROWS];
};

/**
 * struct page - what a page is made from
 * @scenario: as it was run
 * @scenario_path: as the user gave it
 * @command: the user's own, or NULL
 * @machine: the guest's kind
 * @succeeded: the run came to its end, with status 0
 * @dir: has the air's log and the results, or lacks them
 */
struct page {
	const struct scenario *scenario;
	const char *scenario_path;
	char *const *command;
	const char *machine;
	bool succeeded;
	const char *dir;
};

/* page.c */
void page_write(const struct page *page, const char *path);

/* html.c */
void html_text(FILE *out, const char *text);
void html_json(FILE *out, const json_t *value);

/* figures.c */
void figures_write(FILE *out, const struct scenario *scenario, const json_t *results,
		   const struct timeline *timeline);

/* parameters.c */
void parameters_write(FILE *out, const struct page *page);

/* timeline.c */
void timeline_read(struct timeline *timeline, const char *path, unsigned int n_stations);
json_t *timeline_describe(const struct timeline *timeline);

#endif
