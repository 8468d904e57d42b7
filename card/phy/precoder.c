// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Spatial mapping: from streams to antennas, on every tone.
 */
#include "precoder.h"

/* Keeps the inverse finite when two reports are the same. */
#define ZF_LOADING	(1 / 1e9)

const s16 standard_stream_shifts_ns[TUTTI_FW_MAX_STREAMS] = {
	0, -400, -200, -600, -350, -650, -100, -750,
};

/* For the PPDUs that the card makes itself. The host shifts its own. */
void precoder_standard_shifts(struct ppdu *ppdu)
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

	for (unsigned int a = 0; a < ppdu->antennas; a++)
		ppdu->csd_antenna_ns[a] = -25 * steps_of_25_ns[ppdu->antennas][a];
	memcpy(ppdu->csd_stream_ns, standard_stream_shifts_ns, sizeof(ppdu->csd_stream_ns));
}

static void map_fixed(const struct ppdu *ppdu, int k, struct matrix *w)
{
	static double complex roots[MATRIX_MAX + 1][MATRIX_MAX];
	unsigned int n = ppdu->streams;

	if (roots[n][0] == 0)
		for (unsigned int i = 0; i < n; i++)
			roots[n][i] = cexp(2 * M_PI * I * i / n);

	for (unsigned int a = 0; a < ppdu->antennas; a++) {
		double complex shift = tone_delay(k, ppdu->csd_antenna_ns[a]);

		for (unsigned int s = 0; s < n; s++)
			w->col[s][a] = ppdu->steering == TUTTI_FW_STEER_DIRECT ?
				       a == s : shift * roots[n][a * s % n];
	}
}

/* Every user's reported columns, side by side, and the noise that each meets. */
static void gather_columns(const struct ppdu *ppdu, const struct feedback *const *reports, int k,
			   struct matrix *v, double *noise)
{
	v->rows = reports[0]->format.nr;
	v->cols = 0;
	for (unsigned int u = 0; u < ppdu->n_users; u++) {
		const struct feedback *report = reports[u];
		unsigned int tone = tones_nearest(feedback_tones(&report->format), k);

		for (unsigned int c = 0; c < ppdu->users[u].mode.nss; c++) {
			noise[v->cols] = ppdu->users[u].leak + from_db(-report->snr_db[tone][c]) *
					 ppdu->streams / report->format.nc;
			memcpy(v->col[v->cols++], report->v + feedback_column(report, tone, c),
			       v->rows * sizeof(v->col[0][0]));
		}
	}
}

/* W = V (V^H V + L)^-1. Antennas that were not sounded stay silent. */
static void map_zero_forcing(const struct ppdu *ppdu, const struct feedback *const *reports, int k,
			     struct matrix *w)
{
	double noise[MATRIX_MAX];
	struct matrix v, inverse;

	gather_columns(ppdu, reports, k, &v, noise);
	matrix_gram(&v, ZF_LOADING, &inverse);
	for (unsigned int s = 0; s < v.cols && ppdu->steering == TUTTI_FW_STEER_RZF; s++)
		inverse.col[s][s] += noise[s];
	matrix_invert(&inverse);

	for (unsigned int s = 0; s < v.cols; s++) {
		memset(w->col[s], 0, sizeof(w->col[s]));
		for (unsigned int i = 0; i < v.cols; i++)
			for (unsigned int a = 0; a < v.rows; a++)
				w->col[s][a] += v.col[i][a] * inverse.col[s][i];
	}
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

/**
 * precoder_build() - make a PPDU's q, with equal power for every stream
 * @ppdu: complete but for that
 * @reports: by user; needed only for zero forcing
 *
 * Return: false if a report is missing, or does not cover the PPDU.
 */
bool precoder_build(struct ppdu *ppdu, const struct feedback *const *reports)
{
	const struct tones *tones = tones_data(ppdu_mode(ppdu)->width, 0);
	unsigned int antennas = ppdu->antennas, streams = ppdu->streams;
	bool steered = ppdu_is_steered(ppdu);

	if (ppdu_mode(ppdu)->format == TUTTI_FW_FORMAT_LEGACY)
		return true;
	if (steered && !reports_fit(ppdu, reports))
		return false;

	free(ppdu->q);
	ppdu->q = zalloc(tones->n * antennas * streams * sizeof(*ppdu->q));
	for (unsigned int t = 0; t < tones->n; t++) {
		struct matrix w;

		if (steered)
			map_zero_forcing(ppdu, reports, tones->k[t], &w);
		else
			map_fixed(ppdu, tones->k[t], &w);

		for (unsigned int s = 0; s < streams; s++) {
			double complex scale = tone_delay(tones->k[t], ppdu->csd_stream_ns[s]);
			double power = FLT_MIN;

			for (unsigned int a = 0; a < antennas; a++)
				power += power_of(w.col[s][a]);
			scale /= sqrt(power * streams);
			for (unsigned int a = 0; a < antennas; a++)
				ppdu->q[(t * antennas + a) * streams + s] = scale * w.col[s][a];
		}
	}
	return true;
}
