// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Spatial mapping: from streams to antennas, on every tone.
 */
#include "precoder.h"
#include "spectra.h"
#include "vector.h"

/* Keeps the inverse finite when two reports are the same. */
#define ZF_LOADING	(1 / 1e9)

const s16 standard_stream_shifts_ns[TUTTI_FW_MAX_STREAMS] = {
	0, -400, -200, -600, -350, -650, -100, -750,
};

int standard_antenna_shift_ns(unsigned int antennas, unsigned int antenna)
{
	static const u8 steps_of_25_ns[][TUTTI_FW_MAX_ANTENNAS] = {
		[2] = { 0, 8 },
		[3] = { 0, 4, 8 },
		[4] = { 0, 2, 4, 6 },
		[5] = { 0, 7, 1, 2, 3 },
		[6] = { 0, 8, 1, 6, 7, 5 },
		[7] = { 0, 8, 6, 1, 7, 3, 2 },
		[8] = { 0, 7, 6, 5, 1, 4, 2, 8 },
	};

	return -25 * steps_of_25_ns[antennas][antenna];
}

/* For the PPDUs that the card makes itself. The host shifts its own. */
void precoder_standard_shifts(struct ppdu *ppdu)
{
	for (unsigned int a = 0; a < ppdu->antennas; a++)
		ppdu->csd_antenna_ns[a] = standard_antenna_shift_ns(ppdu->antennas, a);
	memcpy(ppdu->csd_stream_ns, standard_stream_shifts_ns, sizeof(ppdu->csd_stream_ns));
}

static bool spread_by_tone(const struct ppdu *ppdu)
{
	return ppdu->spreading.generator && !ppdu->spreading.trained;
}

static struct spectra *map_fixed(const struct ppdu *ppdu, const struct tones *tones)
{
	struct spectra *w = spectra_new(ppdu->antennas, ppdu_trained(ppdu), tones->n);
	bool direct = ppdu->steering == TUTTI_FW_STEER_DIRECT;

	for (unsigned int a = 0; a < w->rows; a++) {
		const struct spectrum *shift =
			spectrum_of_delay(tones, direct ? 0 : ppdu->csd_antenna_ns[a]);

		for (unsigned int s = 0; s < w->cols; s++)
			spectrum_add_scaled(spectra_at(w, a, s), shift,
					    direct ? a == s : cexp(2 * M_PI * I * a * s / w->cols),
					    w->n);
	}
	return w;
}

static struct spectra *map_spread(const struct ppdu *ppdu, const struct tones *tones)
{
	struct spectra *w = spectra_new(ppdu->antennas, ppdu->streams, tones->n);

	for (unsigned int t = 0; t < w->n; t++) {
		const struct matrix *v = spreading_matrix(&ppdu->spreading, w->rows, tones->k[t],
							  0);

		for (unsigned int a = 0; a < w->rows; a++)
			for (unsigned int s = 0; s < w->cols; s++)
				spectrum_set(spectra_at(w, a, s), t, v->col[s][a]);
	}
	for (unsigned int a = 0; a < w->rows; a++)
		for (unsigned int s = 0; s < w->cols; s++)
			spectrum_multiply(spectra_at(w, a, s),
					  spectrum_of_delay(tones, ppdu->csd_antenna_ns[a]), w->n);
	return w;
}

/* Mix a user's streams among themselves, which leaves the other users' nulls as they are. */
static void spread_user(const struct ppdu *ppdu, const struct ppdu_user *user,
			const struct tones *tones, struct spectra *q)
{
	struct matrix own = { .rows = q->rows, .cols = user->mode.nss };
	unsigned int first = user->first_stream;

	for (unsigned int t = 0; t < q->n; t++) {
		for (unsigned int s = 0; s < own.cols; s++)
			for (unsigned int a = 0; a < own.rows; a++)
				own.col[s][a] = spectrum_get(spectra_at(q, a, first + s), t);
		spreading_apply(&ppdu->spreading, &own, own.cols, tones->k[t], 0);
		for (unsigned int s = 0; s < own.cols; s++)
			for (unsigned int a = 0; a < own.rows; a++)
				spectrum_set(spectra_at(q, a, first + s), t, own.col[s][a]);
	}
}

/* What a stream's noise and leak are against its power, on each tone. */
static void regularise(const struct ppdu *ppdu, const struct ppdu_user *user,
		       const struct feedback *report, unsigned int column, const u16 *nearest,
		       unsigned int n, double *loading)
{
	double noise[MAX_TONES], share = (double)ppdu->streams / report->format.nc;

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

/* V is every user's reported columns, side by side. Antennas that were not sounded stay silent. */
static struct spectra *map_zero_forcing(const struct ppdu *ppdu, const struct tones *tones,
					const struct feedback *const *reports)
{
	struct spectra *w, *v = spectra_new(reports[0]->format.nr, ppdu->streams, tones->n);
	double loading[TUTTI_FW_MAX_STREAMS][MAX_TONES];
	u16 nearest[MAX_TONES];

	for (unsigned int u = 0; u < ppdu->n_users; u++) {
		const struct ppdu_user *user = &ppdu->users[u];

		tones_map(feedback_tones(&reports[u]->format), tones, nearest);
		for (unsigned int c = 0; c < user->mode.nss; c++) {
			unsigned int s = user->first_stream + c;

			gather_column(reports[u], c, nearest, v, s);
			for (unsigned int t = 0; t < v->n; t++)
				loading[s][t] = ZF_LOADING;
			if (ppdu->steering == TUTTI_FW_STEER_RZF)
				regularise(ppdu, user, reports[u], c, nearest, v->n, loading[s]);
		}
	}
	w = spectra_zero_forcing(v, ppdu->antennas, loading);
	free(v);
	return w;
}

static bool reports_fit(const struct ppdu *ppdu, const struct feedback *const *reports)
{
	for (unsigned int u = 0; u < ppdu->n_users; u++) {
		const struct feedback_format *format = reports[u] ? &reports[u]->format : NULL;

		if (!format || format->width != ppdu_mode(ppdu)->width ||
		    format->nc < ppdu->users[u].mode.nss || format->nr != reports[0]->format.nr ||
		    format->nr > ppdu->antennas || format->nr < ppdu->streams)
			return false;
	}
	return true;
}

static void share_power(const struct ppdu *ppdu, struct spectra *q)
{
	double powers[TUTTI_FW_MAX_STREAMS], sum = 0;
	const struct ppdu_user *user = ppdu->users;

	for (unsigned int s = 0; s < q->cols; s++) {
		if (user + 1 < ppdu->users + ppdu->n_users && s == user[1].first_stream)
			user++;
		powers[s] = from_db(user->gain_db);
		sum += powers[s];
	}
	for (unsigned int s = 0; s < q->cols; s++)
		powers[s] /= sum;
	spectra_normalise(q, powers);
}

void precoder_shift_streams(const struct ppdu *ppdu, const struct tones *tones, struct spectra *q)
{
	for (unsigned int s = 0; s < q->cols; s++)
		for (unsigned int a = 0; a < q->rows; a++)
			spectrum_multiply(spectra_at(q, a, s),
					  spectrum_of_delay(tones, ppdu->csd_stream_ns[s]), q->n);
}

static struct spectra *map(const struct ppdu *ppdu, const struct feedback *const *reports,
			   const struct tones *tones)
{
	bool steered = ppdu_is_steered(ppdu);
	struct spectra *q;

	if (steered)
		q = map_zero_forcing(ppdu, tones, reports);
	else
		q = spread_by_tone(ppdu) ? map_spread(ppdu, tones) : map_fixed(ppdu, tones);
	share_power(ppdu, q);
	for (unsigned int u = 0; u < ppdu->n_users && steered && spread_by_tone(ppdu); u++)
		if (ppdu->users[u].mode.nss > 1)
			spread_user(ppdu, &ppdu->users[u], tones, q);
	precoder_shift_streams(ppdu, tones, q);
	return q;
}

/* Whether the card can spread a PPDU in the way that it asks for. */
bool precoder_can_spread(const struct ppdu *ppdu)
{
	const struct spreading *spreading = &ppdu->spreading;
	unsigned int format = ppdu_mode(ppdu)->format;

	if (!spreading_valid(spreading))
		return false;
	if (!spreading->trained)
		return !spreading->generator ||
		       (format != TUTTI_FW_FORMAT_LEGACY &&
			ppdu->steering != TUTTI_FW_STEER_DIRECT);
	return format == TUTTI_FW_FORMAT_VHT && ppdu->n_users == 1 && !ppdu_is_ndp(ppdu) &&
	       spreading->trained >= ppdu->streams &&
	       spreading->trained <= (ppdu_is_steered(ppdu) ? ppdu->streams : ppdu->antennas);
}

/**
 * precoder_build() - make a PPDU's q, with unit power on every tone
 * @ppdu: complete but for that
 * @reports: by user; needed only for zero forcing
 *
 * Return: false if a report is missing, or does not cover the PPDU.
 */
bool precoder_build(struct ppdu *ppdu, const struct feedback *const *reports)
{
	unsigned int width = ppdu_mode(ppdu)->width;

	if (ppdu_mode(ppdu)->format == TUTTI_FW_FORMAT_LEGACY)
		return true;
	if (ppdu_is_steered(ppdu) && !reports_fit(ppdu, reports))
		return false;

	free(ppdu->q);
	free(ppdu->q_pilots);
	ppdu->q = map(ppdu, reports, tones_data(width, 0));
	ppdu->q_pilots = ppdu->sampled ? map(ppdu, reports, tones_pilots(false, width)) : NULL;
	return true;
}
