// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Zero forcing from the users' reports. VHT takes the nearest reported tone. HE reports at
 * most every fourth, and is interpolated.
 */
#include "unit.h"
#include "vector.h"

/* Keeps the inverse finite when two reports are the same. */
#define ZF_LOADING	(1 / 1e9)

/* What a stream's noise and leak are against its power, on each tone. */
static void regularise(const struct unit *unit, const struct ppdu_user *user,
		       const struct feedback *report, unsigned int column, const u16 *nearest,
		       unsigned int n, double *loading)
{
	double noise[MAX_TONES], share = (double)unit->streams / report->format.nc;

	for (unsigned int t = 0; t < n; t++)
		noise[t] = -report->snr_db[nearest[t]][column];
	vector_from_db(noise, noise, n);
	for (unsigned int t = 0; t < n; t++)
		loading[t] += user->leak + noise[t] * share;
}

static void gather_column(const struct feedback *report, unsigned int column, const u16 *nearest,
			  struct spectra *v, unsigned int stream)
{
	for (unsigned int row = 0; row < v->rows; row++) {
		struct spectrum *cell = spectra_at(v, row, stream);

		for (unsigned int t = 0; t < v->n; t++)
			spectrum_set(cell, t,
				     report->v[feedback_column(report, nearest[t], column) + row]);
	}
}

/* A column's own phase is free. This one, on each tone, brings it nearest to the tone before. */
static void smooth_phases(const struct feedback *report, unsigned int column,
			  double complex turns[])
{
	turns[0] = 1;
	for (unsigned int t = 1; t < feedback_tones(&report->format)->n; t++) {
		double complex inner = FLT_EPSILON;
		size_t before = feedback_column(report, t - 1, column);
		size_t here = feedback_column(report, t, column);

		for (unsigned int row = 0; row < report->format.nr; row++)
			inner += report->v[before + row] * conj(report->v[here + row]);
		turns[t] = turns[t - 1] * (inner / sqrt(power_of(inner)));
	}
}

static void interpolate_column(const struct feedback *report, unsigned int column,
			       const struct tones *tones, struct spectra *v, unsigned int stream)
{
	const struct tones *reported = feedback_tones(&report->format);
	double complex turns[MAX_TONES];
	unsigned int low = 0;

	smooth_phases(report, column, turns);
	for (unsigned int t = 0; t < v->n; t++) {
		size_t below, above;
		double way;

		while (low + 2 < reported->n && reported->k[low + 1] < tones->k[t])
			low++;
		below = feedback_column(report, low, column);
		above = feedback_column(report, low + 1, column);
		way = clamp((double)(tones->k[t] - reported->k[low]) /
			    (reported->k[low + 1] - reported->k[low]), 0, 1);
		for (unsigned int row = 0; row < v->rows; row++)
			spectrum_set(spectra_at(v, row, stream), t,
				     (1 - way) * turns[low] * report->v[below + row] +
				     way * turns[low + 1] * report->v[above + row]);
	}
}

static void gather_user(const struct unit *unit, unsigned int u, const struct tones *tones,
			struct spectra *v, double loading[][MAX_TONES])
{
	const struct ppdu_user *user = &unit->ppdu->users[u];
	const struct feedback *report = unit->reports[u];
	u16 nearest[MAX_TONES];

	tones_map(feedback_tones(&report->format), tones, nearest);
	for (unsigned int c = 0; c < user->mode.nss; c++) {
		unsigned int s = user->first_stream + c;

		if (tones->he)
			interpolate_column(report, c, tones, v, s);
		else
			gather_column(report, c, nearest, v, s);
		for (unsigned int t = 0; t < v->n; t++)
			loading[s][t] = ZF_LOADING;
		if (unit->ppdu->steering == TUTTI_FW_STEER_RZF)
			regularise(unit, user, report, c, nearest, v->n, loading[s]);
	}
}

/* V is every user's reported columns, side by side. Antennas that were not sounded stay silent. */
struct spectra *unit_steer(const struct unit *unit, const struct tones *tones)
{
	unsigned int sounded = unit->reports[unit->first]->format.nr;
	struct spectra *w, *v = spectra_new(sounded, unit->streams, tones->n);
	double loading[TUTTI_FW_MAX_STREAMS][MAX_TONES];

	for (unsigned int u = unit->first; u < unit->end; u++)
		gather_user(unit, u, tones, v, loading);
	w = spectra_zero_forcing(v, unit->ppdu->antennas, loading);
	free(v);
	return w;
}

bool unit_reports_fit(const struct unit *unit)
{
	const struct feedback *const *reports = unit->reports;

	for (unsigned int u = unit->first; u < unit->end; u++) {
		const struct feedback_format *format = reports[u] ? &reports[u]->format : NULL;
		const struct mode *mode = &unit->ppdu->users[u].mode;

		if (!format || format->he != mode_is_he(mode) || format->width != mode->width ||
		    format->nc < mode->nss || format->nr != reports[unit->first]->format.nr ||
		    format->nr > unit->ppdu->antennas || format->nr < unit->streams)
			return false;
	}
	return true;
}
