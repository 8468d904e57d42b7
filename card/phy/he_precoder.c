// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The mapping of an HE PPDU: one for each resource unit, with the whole power shared among
 * the tones in use, and the one of the fields before HE-STF.
 */
#include "unit.h"

/* The mean of its streams' gains. */
static double unit_gain(const struct unit *unit)
{
	const struct ppdu_user *users = unit->ppdu->users;
	double sum = 0;

	for (unsigned int u = unit->first; u < unit->end; u++)
		sum += users[u].mode.nss * from_db(users[u].gain_db);
	return sum / unit->streams;
}

/* On each of a unit's tones, against a PPDU that fills its width. */
static double unit_amplitude(const struct unit *unit)
{
	const struct ppdu *ppdu = unit->ppdu;
	struct unit other;
	double sum = 0;

	for (unsigned int u = 0; u < ppdu->n_users; u = other.end) {
		other = unit_at(ppdu, u, NULL);
		sum += unit_gain(&other) * ru_tones(ppdu->users[u].mode.ru);
	}
	return sqrt(unit_gain(unit) * ru_tones(ru_whole(ppdu_mode(ppdu)->width)) / sum);
}

static struct spectra *map_with_power(const struct unit *unit, const struct tones *tones)
{
	struct spectra *q = unit_map(unit, tones);

	spectra_scale(q, unit_amplitude(unit));
	return q;
}

/* A station's trigger-based PPDU on any tones; zero outside its unit. The caller frees it. */
struct spectra *precoder_tb_on(const struct ppdu *ppdu, const struct tones *tones)
{
	const struct ru_plan *plan = ru_plan(ppdu_mode(ppdu)->width, ppdu_mode(ppdu)->ru);
	struct unit unit = unit_at(ppdu, 0, NULL);
	struct spectra *q = map_with_power(&unit, tones);

	for (unsigned int t = 0; t < tones->n; t++)
		if (tones->k[t] < plan->low || tones->k[t] > plan->high)
			for (unsigned int i = 0; i < q->rows * q->cols; i++)
				spectrum_set(&q->cells[i], t, 0);
	return q;
}

static void fill_table(const struct unit *unit, int low, int high)
{
	struct tones tones = { .he = true };

	for (; low <= high; low += tones.n) {
		struct spectra *q;

		tones.n = min(high + 1 - low, MAX_TONES);
		for (unsigned int t = 0; t < tones.n; t++)
			tones.k[t] = low + t;
		q = map_with_power(unit, &tones);
		for (unsigned int t = 0; t < tones.n; t++)
			for (unsigned int s = 0; s < q->cols; s++)
				for (unsigned int a = 0; a < q->rows; a++)
					precoder_at(unit->ppdu, tones.k[t], s)[a] =
						spectrum_get(spectra_at(q, a, s), t);
		free(q);
	}
}

static void tabulate(const struct unit *unit)
{
	const struct mode *mode = &unit->ppdu->users[unit->first].mode;
	const struct ru_plan *plan = ru_plan(mode->width, mode->ru);
	int edge = 128 << mode->width;

	if (unit->end - unit->first == unit->ppdu->n_users)
		fill_table(unit, -edge, edge - 1);
	else
		fill_table(unit, plan->low, plan->high);
}

/* The first column of the P matrix, at one of the PPDU's own streams. */
static int first_training_sign(const struct ppdu *ppdu, unsigned int stream)
{
	return ppdu->he.n_ltf != 6 && (ppdu->users[0].first_stream + stream) % 4 == 3 ? -1 : 1;
}

/* A station sends the legacy fields only in the channels that hold its unit. */
static double legacy_amplitude(const struct ppdu *ppdu, int k)
{
	const struct mode *mode = ppdu_mode(ppdu);
	unsigned int channels;

	if (!ppdu_is_tb(ppdu))
		return 1;
	channels = ru_channels(mode->width, mode->ru);
	if (!(channels & BIT((k + (32 << mode->width)) / 64)))
		return 0;
	return sqrt((double)(1 << mode->width) / hweight32(channels));
}

double complex precoder_legacy_at(const struct ppdu *ppdu, int k, unsigned int antenna)
{
	const struct mode *mode = ppdu_mode(ppdu);
	double complex sum = 0;

	if (!ppdu->he.one_beam)
		return cexp(-2 * M_PI * I * k * ppdu->csd_antenna_ns[antenna] / 3200) *
		       legacy_amplitude(ppdu, k) / sqrt(ppdu->antennas);
	for (unsigned int s = 0; s < ppdu->streams; s++)
		sum += first_training_sign(ppdu, s) * precoder_at(ppdu, 4 * k, s)[antenna];
	return sum * legacy_amplitude(ppdu, k) *
	       sqrt((double)ru_tones(mode->ru) / ru_tones(ru_whole(mode->width)));
}

static void add_one_beam(const struct unit *unit, const struct tones *legacy, struct spectra *sum)
{
	struct tones tones = { .n = legacy->n, .he = true };
	struct spectra *q;

	for (unsigned int t = 0; t < tones.n; t++)
		tones.k[t] = 4 * legacy->k[t];
	q = unit_map(unit, &tones);
	for (unsigned int a = 0; a < q->rows; a++)
		for (unsigned int s = 0; s < q->cols; s++)
			spectrum_add_scaled(spectra_at(sum, a, 0), spectra_at(q, a, s),
					    first_training_sign(unit->ppdu, s), q->n);
	free(q);
}

/* What precoder_legacy_at() gives, on the data tones. */
static struct spectra *map_legacy(const struct unit *unit)
{
	const struct ppdu *ppdu = unit->ppdu;
	const struct tones *tones = tones_legacy(ppdu_mode(ppdu)->width);
	struct spectra *q = spectra_new(ppdu->antennas, 1, tones->n);
	double amplitude[MAX_TONES];

	if (ppdu->he.one_beam)
		add_one_beam(unit, tones, q);
	for (unsigned int a = 0; a < q->rows && !ppdu->he.one_beam; a++)
		spectrum_add_scaled(spectra_at(q, a, 0),
				    spectrum_of_delay(tones, ppdu->csd_antenna_ns[a]),
				    1 / sqrt(q->rows), q->n);

	for (unsigned int t = 0; t < q->n; t++)
		amplitude[t] = t % LEGACY_TONES ? amplitude[t - 1] :
						  legacy_amplitude(ppdu, tones->k[t]);
	for (unsigned int a = 0; a < q->rows; a++)
		spectrum_scale(spectra_at(q, a, 0), spectra_at(q, a, 0), amplitude, q->n);
	return q;
}

/* The PPDU has no mapping yet, and the reports fit. */
void he_precoder_build(struct ppdu *ppdu, const struct feedback *const *reports)
{
	unsigned int width = ppdu_mode(ppdu)->width;
	struct unit unit = unit_at(ppdu, 0, reports);

	if (ppdu->he.one_beam || ppdu_is_tb(ppdu))
		ppdu->q_legacy = map_legacy(&unit);
	if (ppdu_is_ndp(ppdu))
		ppdu->q = map_with_power(&unit, tones_he_reported(width, 0));
	if (ppdu->sampled)
		ppdu->q_table = zalloc((256 << width) * ppdu->streams * ppdu->antennas *
				       sizeof(*ppdu->q_table));
	for (unsigned int u = 0; u < ppdu->n_users; u = unit.end) {
		struct ppdu_user *user = &ppdu->users[u];

		unit = unit_at(ppdu, u, reports);
		user->q = map_with_power(&unit, &ru_plan(width, user->mode.ru)->judged);
		if (ppdu->sampled)
			tabulate(&unit);
	}
}
