// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Spatial mapping: from streams to antennas, on every tone.
 */
#include "unit.h"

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
	if (ppdu->streams < ppdu->antennas)
		memcpy(ppdu->csd_mapping_ns, ppdu->csd_antenna_ns, sizeof(ppdu->csd_mapping_ns));
}

static bool spread_by_tone(const struct ppdu *ppdu)
{
	return ppdu->spreading.generator && !ppdu->spreading.trained;
}

/* The users from this one on that share its resource unit. */
struct unit unit_at(const struct ppdu *ppdu, unsigned int first,
		    const struct feedback *const *reports)
{
	struct unit unit = { ppdu, first, first, 0, reports };

	while (unit.end < ppdu->n_users &&
	       ppdu->users[unit.end].mode.ru == ppdu->users[first].mode.ru)
		unit.streams += ppdu->users[unit.end++].mode.nss;
	return unit;
}

/* HE's shifts and tones are too many to keep. */
static const struct spectrum *shift_of(const struct tones *tones, int ns, struct spectrum *room)
{
	if (!tones->he)
		return spectrum_of_delay(tones, ns);
	spectrum_delay(room, tones, ns);
	return room;
}

static struct spectra *map_fixed(const struct unit *unit, const struct tones *tones)
{
	const struct ppdu *ppdu = unit->ppdu;
	struct spectra *w = spectra_new(ppdu->antennas, ppdu->spreading.trained ?: unit->streams,
					tones->n);
	bool direct = ppdu->steering == TUTTI_FW_STEER_DIRECT;
	struct spectrum room;

	for (unsigned int a = 0; a < w->rows; a++) {
		const struct spectrum *shift =
			shift_of(tones, direct || tones->he ? 0 : ppdu->csd_antenna_ns[a], &room);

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

static void share_power(const struct unit *unit, struct spectra *q)
{
	const struct ppdu_user *user = unit->ppdu->users + unit->first;
	double powers[TUTTI_FW_MAX_STREAMS], sum = 0;

	for (unsigned int s = 0; s < q->cols; s++) {
		if (user + 1 < unit->ppdu->users + unit->end && s == user[1].first_stream)
			user++;
		powers[s] = from_db(user->gain_db);
		sum += powers[s];
	}
	for (unsigned int s = 0; s < q->cols; s++)
		powers[s] /= sum;
	spectra_normalise(q, powers);
}

/* A station's streams in a trigger-based PPDU are shifted by their index among all. */
void precoder_shift_streams(const struct ppdu *ppdu, const struct tones *tones, struct spectra *q)
{
	const s16 *shifts_ns = ppdu->csd_stream_ns + ppdu->users[0].first_stream;
	struct spectrum room;

	for (unsigned int s = 0; s < q->cols; s++) {
		const struct spectrum *shift = shifts_ns[s] ? shift_of(tones, shifts_ns[s], &room) :
							      NULL;

		for (unsigned int a = 0; a < q->rows && shift; a++)
			spectrum_multiply(spectra_at(q, a, s), shift, q->n);
	}
}

static void shift_antennas(const s16 *shifts_ns, const struct tones *tones, struct spectra *q)
{
	struct spectrum shift;

	for (unsigned int a = 0; a < q->rows; a++) {
		if (!shifts_ns[a])
			continue;
		spectrum_delay(&shift, tones, shifts_ns[a]);
		for (unsigned int s = 0; s < q->cols; s++)
			spectrum_multiply(spectra_at(q, a, s), &shift, q->n);
	}
}

/* From a unit's streams to the antennas, with all shifts and with unit power on every tone. */
struct spectra *unit_map(const struct unit *unit, const struct tones *tones)
{
	const struct ppdu *ppdu = unit->ppdu;
	bool steered = ppdu_is_steered(ppdu);
	struct spectra *q;

	if (steered)
		q = unit_steer(unit, tones);
	else
		q = spread_by_tone(ppdu) ? map_spread(ppdu, tones) : map_fixed(unit, tones);
	share_power(unit, q);
	for (unsigned int u = 0; u < ppdu->n_users && steered && spread_by_tone(ppdu); u++)
		if (ppdu->users[u].mode.nss > 1)
			spread_user(ppdu, &ppdu->users[u], tones, q);
	precoder_shift_streams(ppdu, tones, q);
	if (tones->he)
		shift_antennas(ppdu->csd_mapping_ns, tones, q);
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
		       (format != TUTTI_FW_FORMAT_LEGACY && format <= TUTTI_FW_FORMAT_VHT &&
			ppdu->steering != TUTTI_FW_STEER_DIRECT);
	return format == TUTTI_FW_FORMAT_VHT && ppdu->n_users == 1 && !ppdu_is_ndp(ppdu) &&
	       spreading->trained >= ppdu->streams &&
	       spreading->trained <= (ppdu_is_steered(ppdu) ? ppdu->streams : ppdu->antennas);
}

/**
 * precoder_build() - make a PPDU's mapping
 * @ppdu: complete but for that
 * @reports: by user; needed only for zero forcing
 *
 * Return: false if a report is missing, or does not cover the PPDU.
 */
bool precoder_build(struct ppdu *ppdu, const struct feedback *const *reports)
{
	const struct mode *mode = ppdu_mode(ppdu);
	struct unit unit;

	if (mode->format == TUTTI_FW_FORMAT_LEGACY)
		return true;
	for (unsigned int u = 0; u < ppdu->n_users; u = unit.end) {
		unit = unit_at(ppdu, u, reports);
		if (ppdu_is_steered(ppdu) && (ppdu_is_tb(ppdu) || !unit_reports_fit(&unit)))
			return false;
	}

	ppdu_drop_mapping(ppdu);
	if (mode_is_he(mode)) {
		he_precoder_build(ppdu, reports);
		return true;
	}
	unit = unit_at(ppdu, 0, reports);
	ppdu->q = unit_map(&unit, tones_data(mode->width, 0));
	if (ppdu->sampled)
		ppdu->q_pilots = unit_map(&unit, tones_pilots(false, mode->width));
	return true;
}
