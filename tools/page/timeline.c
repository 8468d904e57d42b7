// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Boil the air's log down to sums over all of it, and the rows of one stretch.
 */
#include "page.h"

/* Of the data's octets. So late, the warm-up is over, and the traffic is not. */
#define FOCUS_SHARE	0.9

static enum use use_of(const struct air_ppdu *ppdu)
{
	static const char *const sounding[] = { "ndpa", "ndp", "poll", "report" };

	for (const struct air_row *row = ppdu->rows; row < air_ppdu_end(ppdu); row++)
		if (row->collided)
			return USE_COLLISION;
	if (!strcmp(ppdu->rows[0].format, "circuits"))
		return USE_SLOT;
	if (air_ppdu_has_data(ppdu))
		return ppdu->rows[0].from > 0 ? USE_UPLINK : ppdu->n_rows > 1 ? USE_MU : USE_SU;
	for (const struct air_row *row = ppdu->rows; row < air_ppdu_end(ppdu); row++)
		for (size_t i = 0; i < ARRAY_SIZE(sounding); i++)
			if (!strcmp(row->kind, sounding[i]))
				return USE_SOUNDING;
	return USE_OTHER;
}

static u64 data_octets(const struct air_ppdu *ppdu)
{
	u64 octets = 0;

	for (const struct air_row *row = ppdu->rows; row < air_ppdu_end(ppdu); row++)
		octets += air_row_is_data(row) || air_row_is_slot(row) ? row->octets : 0;
	return octets;
}

/* Returns the octets of data. */
static u64 survey(struct timeline *timeline, struct air_log *log)
{
	struct air_ppdu ppdu;
	const struct air_row *row = ppdu.rows;
	u64 octets = 0;

	while (air_log_next(log, &ppdu)) {
		if (!timeline->total_rows || row->start_us < timeline->first_us)
			timeline->first_us = row->start_us;
		timeline->total_rows += ppdu.n_rows;
		timeline->end_us = max(timeline->end_us, row->start_us + row->duration_us);
		octets += data_octets(&ppdu);
	}
	return octets;
}

static double bin_us(const struct timeline *timeline)
{
	return (double)(timeline->end_us - timeline->first_us) / TIMELINE_BINS;
}

static void add_busy_time(struct timeline *timeline, enum use use, u64 start_us, u64 end_us)
{
	double width = bin_us(timeline);
	double from = start_us - timeline->first_us, until = end_us - timeline->first_us;

	timeline->busy_us += until - from;
	for (int bin = min(from / width, TIMELINE_BINS); bin < TIMELINE_BINS && bin * width < until;
	     bin++)
		timeline->bins_us[bin][use] += min(until, (bin + 1) * width) -
					       max(from, bin * width);
}

static void keep_rows(struct timeline *timeline, const struct air_ppdu *ppdu)
{
	for (const struct air_row *row = ppdu->rows; row < air_ppdu_end(ppdu); row++) {
		timeline->uses[timeline->rows_passed % TIMELINE_MAX_ROWS] = use_of(ppdu);
		timeline->rows[timeline->rows_passed++ % TIMELINE_MAX_ROWS] = *row;
	}
}

static void gather(struct timeline *timeline, struct air_log *log, double focus_octets)
{
	u64 octets = 0, after_focus = 0, busy_until = 0;
	struct air_ppdu ppdu;

	while (air_log_next(log, &ppdu)) {
		u64 start_us = ppdu.rows[0].start_us, end_us = start_us + ppdu.rows[0].duration_us;

		for (const struct air_row *row = ppdu.rows; row < air_ppdu_end(&ppdu); row++)
			timeline->airtime_us[air_row_station(row)] +=
				(double)row->duration_us / ppdu.n_rows;
		/* PPDUs that collide are busy time only once. */
		if (end_us > busy_until)
			add_busy_time(timeline, use_of(&ppdu), max(start_us, busy_until), end_us);
		busy_until = max(busy_until, end_us);

		octets += data_octets(&ppdu);
		if (octets >= focus_octets && !after_focus)
			timeline->focus_us = start_us;
		after_focus += octets >= focus_octets ? ppdu.n_rows : 0;
		if (after_focus <= TIMELINE_MAX_ROWS / 2 ||
		    timeline->rows_passed < TIMELINE_MAX_ROWS)
			keep_rows(timeline, &ppdu);
	}
}

/* timeline is zero, and stays so if there is no log. */
void timeline_read(struct timeline *timeline, const char *path, unsigned int n_stations)
{
	struct air_log *log = air_log_open(path, 0, n_stations);
	u64 octets = survey(timeline, log);

	air_log_close(log);
	timeline->n_stations = n_stations;
	log = air_log_open(path, 0, n_stations);
	gather(timeline, log, FOCUS_SHARE * octets);
	air_log_close(log);
}

static json_t *describe_bins(const struct timeline *timeline)
{
	json_t *bins = json_array();

	for (int bin = 0; bin < TIMELINE_BINS; bin++) {
		json_t *shares = json_array();

		for (int use = 0; use < USES; use++)
			json_array_append_new(shares, json_real(timeline->bins_us[bin][use] /
								bin_us(timeline)));
		json_array_append_new(bins, shares);
	}
	return bins;
}

static json_t *describe_user(const struct air_row *row)
{
	json_t *user = json_pack("[i, s, i, i, i, i, i, o]", row->to, row->kind, row->nss, row->mcs,
				 row->octets, row->mpdus, row->received,
				 json_real(row->sinr_db) ?: json_null());

	if (row->ru_tones)
		json_array_append_new(user, json_pack("[i, i, i, i, o]", row->from, row->ru_tones,
						      row->first_stream, row->beam_change,
						      json_real(row->power_dbm) ?: json_null()));
	return user;
}

/* As lists, whose order timeline.js knows: names would be most of the page. */
static json_t *describe_ppdus(const struct timeline *timeline)
{
	u64 kept = min_t(u64, timeline->rows_passed, TIMELINE_MAX_ROWS);
	json_t *ppdus = json_array(), *users = NULL;

	for (u64 i = timeline->rows_passed - kept; i < timeline->rows_passed; i++) {
		const struct air_row *row = &timeline->rows[i % TIMELINE_MAX_ROWS];

		if (!row->user) {
			json_t *ppdu = json_pack("[I, i, i, i, s, i, i, []]", row->start_us,
						 row->duration_us,
						 timeline->uses[i % TIMELINE_MAX_ROWS], row->from,
						 row->format, row->width, row->steered);

			users = json_array_get(ppdu, json_array_size(ppdu) - 1);
			if (isalpha((u8)row->extension[0]))
				json_array_append_new(ppdu, json_string(row->extension));
			json_array_append_new(ppdus, ppdu);
		}
		if (users)
			json_array_append_new(users, describe_user(row));
	}
	return ppdus;
}

json_t *timeline_describe(const struct timeline *timeline)
{
	return json_pack("{s:i, s:I, s:I, s:I, s:o, s:o}", "stations", timeline->n_stations,
			 "first_us", timeline->first_us, "end_us", timeline->end_us,
			 "focus_us", timeline->focus_us, "bins", describe_bins(timeline),
			 "ppdus", describe_ppdus(timeline));
}
