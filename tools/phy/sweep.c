// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * tutti phy sweep: packet errors or the best rates over SNR, or HE-STF's power over channels.
 */
#include "baseband/receiver.h"
#include "sweep.h"

#define MAX_POINTS	1000

static const char usage[] =
	"usage: tutti phy sweep legacy|ht|vht|he KEY=VALUE...\n"
	"\n"
	"Sends PPDUs through a channel, a new one for each, and the receiver. Prints a line of\n"
	"JSON for each SNR: snr_db, packets, errors and per, and as missed those errors that came\n"
	"before the data field. Of an MU PPDU the first user counts. Of a trigger-based one\n"
	"each station does, and has its own channel. VHT must be single-user or wide.\n"
	"\n"
	"%s\n"
	"  snr=FROM:TO:STEP  dB on a tone at one antenna, unsteered and averaged over fading\n"
	"  packets=N       at most, for each SNR (1000)\n"
	"  errors=N        go on to the next SNR after so many (100)\n"
	"  until=PER       end after the first SNR whose errors are below this share\n"
	"  channel=MODEL   " MODEL_NAMES " (awgn)\n"
	"  rx_antennas=N   by default, one for each stream\n"
	"  receiver=NAME   mmse (the default), zf or sic\n"
	"  estimate=HOW    real (the default), or ideal: no noise on the preamble, and no offset\n"
	"  steering=HOW    direct, expand, or eigen: the channel's true eigenvectors\n"
	"  age_ms=N speed=KMH   how old those are (0), and how fast the channel changes (0)\n"
	"  interferer=DB interferer_bearing=DEGREES   a plane wave of noise, over the thermal\n"
	"  tries=2         send a lost packet again through its channel, and print second_errors\n"
	"  measure=stf     he: in place of errors, how HE-STF's power at an antenna differs from\n"
	"                  the data's over the channels, in dB: mean, sd, p2_5 and p97_5\n"
	"  measure=model   single-user vht: per as the link level has it, for the same channels\n"
	"  measure=rates   likewise without mcs: the data bits on a tone that each channel's best\n"
	"                  rate delivers, as equal, and as unequal and subband on eigenmodes or\n"
	"                  else as apart; and the capacity\n"
	"  measure=goodput  the same from sending those rates, chosen with margin=DB (0) to spare\n"
	"\n"
	"example: tutti phy sweep vht mcs=7 length=1458 snr=16:24:1 estimate=ideal\n";

enum measure { ERRORS, STF, MODEL, RATES, GOODPUT };

struct plan {
	struct snrs snrs;
	unsigned int packets;
	unsigned int errors;
	double until;
	unsigned int measure;
	double margin_db;
};

struct snrs parse_snrs(const char *text, const char *command)
{
	char *rest = text ? strdupa(text) : NULL, *from = strsep(&rest, ":");
	char *to = strsep(&rest, ":");
	struct snrs snrs;
	double to_db;

	if (!from)
		die(EXIT_MISTAKE, "snr is missing; see tutti phy %s --help", command);
	snrs.from_db = parse_number("snr's FROM", from, -20, 80, false);
	to_db = parse_number("snr's TO", to ?: from, snrs.from_db, 80, false);
	snrs.step_db = parse_number("snr's STEP", rest ?: "1", 100.0 / MAX_POINTS, 100, false);
	snrs.n = (to_db - snrs.from_db) / snrs.step_db + 1.001;
	return snrs;
}

const struct channel_model *parse_channel(const char *name)
{
	const struct channel_model *model = channel_model_find(name);

	if (!model)
		die(EXIT_MISTAKE, "channel must be " MODEL_NAMES ", not \"%s\"", name);
	return model;
}

static void check_ppdu(const struct sweep *sweep, const struct plan *plan)
{
	const struct recipe *recipe = &sweep->recipe;
	const struct tutti_tx_user *user = &recipe->txv.users[0];
	bool he = user->rate.format == TUTTI_HE, eigen = recipe->mapping == MAPPING_EIGEN;

	if ((!he && tutti_txvector_is_mu(&recipe->txv) && !recipe->txv.wide) || !user->length)
		die(EXIT_MISTAKE, "a sweep needs %sa length above 0",
		    he ? "" : "gid 0 or 63 or a stream_code, and ");
	if (eigen && (user->rate.format == TUTTI_LEGACY || recipe->antennas == 1))
		die(EXIT_MISTAKE, "steering=eigen needs ht, vht or he, and several antennas");
	if (he && recipe->txv.he.kind != TUTTI_HE_SU && (eigen || sweep->ideal))
		die(EXIT_MISTAKE, "steering=eigen and estimate=ideal need kind=su");
	if (recipe->txv.wide && eigen)
		die(EXIT_MISTAKE, "steering=eigen is for a single user");
	if (plan->measure == STF && !he)
		die(EXIT_MISTAKE, "measure=stf needs he");
	if (plan->measure >= MODEL &&
	    (user->rate.format != TUTTI_VHT || recipe->txv.wide || recipe->settings.spreading))
		die(EXIT_MISTAKE, "this measure needs single-user vht without spreading");
}

static void place_antennas(struct sweep *sweep, const struct plan *plan)
{
	const struct ppdu *whole = &sweep->whole;
	unsigned int streams = ppdu_is_tb(whole) || sweep->recipe.txv.wide ? whole->streams :
									    ppdu_mode(whole)->nss;

	if (plan->measure == STF)
		streams = 1;
	sweep->sender.antennas = sweep->recipe.antennas;
	sweep->listener.antennas = sweep->listener.antennas ?: streams;
	if (sweep->listener.antennas < streams)
		die(EXIT_MISTAKE, "rx_antennas must be at least the %u streams", streams);
}

/* Where the rates are to be chosen, MCS 0 stands in for them. */
static void open_rates(struct sweep *sweep, const struct plan *plan)
{
	struct key_list *lists = sweep->recipe.keys.lists;

	if (plan->margin_db && plan->measure != GOODPUT)
		die(EXIT_MISTAKE, "margin needs measure=goodput");
	if (plan->measure < RATES)
		return;
	if (lists[KEY_MCS].n || lists[KEY_CODING].n || lists[KEY_NSTS].values[0] != 1 ||
	    lists[KEY_PAID].n || sweep->receiver == TUTTI_FW_RECEIVER_SIC)
		die(EXIT_MISTAKE, "this measure chooses the rates: give no %s",
		    "mcs, nsts, coding, bits, stream_mcs, paid or receiver=sic");
	lists[KEY_MCS].n = 1;
}

static void read_arguments(struct sweep *sweep, struct plan *plan, char **argv)
{
	const char *snr = NULL, *channel = "awgn";
	double interferer_db = -INFINITY;
	unsigned int steering = -1;
	struct key keys[] = {
		{ "snr", .text = &snr },
		{ "packets", .whole = &plan->packets, .low = 1, .high = 1e9 },
		{ "errors", .whole = &plan->errors, .low = 1, .high = 1e9 },
		{ "until", .number = &plan->until, .high = 1 },
		{ "channel", .text = &channel },
		{ "rx_antennas", .whole = &sweep->listener.antennas, .low = 1,
		  .high = MAX_ANTENNAS },
		{ "receiver", .whole = &sweep->receiver, .words = receiver_names },
		{ "estimate", .whole = &sweep->ideal, .words = WORDS("real", "ideal") },
		{ "steering", .whole = &steering, .words = WORDS("direct", "expand", "eigen") },
		{ "age_ms", .number = &sweep->age_ms, .high = 1e6 },
		{ "speed", .number = &sweep->listener.speed_kmh, .high = 300 },
		{ "interferer", .number = &interferer_db, .low = -20, .high = 60 },
		{ "interferer_bearing", .number = &sweep->interferer.bearing_deg, .low = -90,
		  .high = 90 },
		{ "tries", .whole = &sweep->tries, .low = 1, .high = 2 },
		{ "measure", .whole = &plan->measure,
		  .words = WORDS("errors", "stf", "model", "rates", "goodput") },
		{ "margin", .number = &plan->margin_db, .low = -20, .high = 20 },
		{}
	};

	recipe_read(&sweep->recipe, argv + 1, keys, "sweep");
	sweep->recipe.mapping = MAPPING_DIRECT + steering;
	open_rates(sweep, plan);
	recipe_encode(&sweep->recipe);
	check_ppdu(sweep, plan);
	if (plan->measure != STF)
		plan->snrs = parse_snrs(snr, "sweep");
	sweep->interferer.power = from_db(interferer_db);
	sweep->model = parse_channel(channel);
}

/* An HE tone is one of a PPDU that fills the width. */
static double noise_at(const struct mode *mode, double snr_db)
{
	if (mode_is_he(mode))
		return (HE_BODY_TICKS << mode->width) /
		       (ru_tones(ru_whole(mode->width)) * from_db(snr_db));
	return noise_for_snr(from_db(snr_db), mode->format == TUTTI_FW_FORMAT_LEGACY, mode->width);
}

/* Returns the share of errors. */
static double measure_errors(struct sweep *sweep, const struct plan *plan, double snr_db)
{
	double noise = noise_at(ppdu_mode(&sweep->whole), snr_db), per;
	struct tally tally = {};
	json_t *line;

	for (unsigned int n = 0; tally.packets < plan->packets && tally.errors < plan->errors; n++)
		trial_packet(sweep, n, noise, &tally);
	per = (double)tally.errors / tally.packets;
	line = json_pack("{s:f, s:i, s:i, s:i, s:f}", "snr_db", snr_db, "packets", tally.packets,
			 "errors", tally.errors, "missed", tally.missed, "per", per);
	if (sweep->tries > 1)
		json_object_set_new(line, "second_errors", json_integer(tally.second_errors));
	print_json(stdout, line);
	json_decref(line);
	return per;
}

static double measure_model(struct sweep *sweep, const struct plan *plan, double snr_db)
{
	double per = 0;
	json_t *line;

	for (unsigned int n = 0; n < plan->packets; n++)
		per += rates_model_per(sweep, n, snr_db) / plan->packets;
	line = json_pack("{s:f, s:i, s:f}", "snr_db", snr_db, "packets", plan->packets, "per", per);
	print_json(stdout, line);
	json_decref(line);
	return per;
}

/* Returns whether the sweep is to go on. */
static bool measure_at(struct sweep *sweep, const struct plan *plan, double snr_db)
{
	json_t *line;

	if (plan->measure == ERRORS)
		return measure_errors(sweep, plan, snr_db) >= plan->until;
	if (plan->measure == MODEL)
		return measure_model(sweep, plan, snr_db) >= plan->until;
	line = rates_measure(sweep, plan->packets, snr_db, plan->margin_db,
			     plan->measure == GOODPUT);
	print_json(stdout, line);
	json_decref(line);
	return true;
}

static int rising(const void *a, const void *b)
{
	const double *x = a, *y = b;

	return (*x > *y) - (*x < *y);
}

static void measure_stf(struct sweep *sweep, unsigned int n)
{
	double *db = zalloc(n * sizeof(*db)), mean = 0, variance = 0;

	for (unsigned int i = 0; i < n; i++) {
		db[i] = trial_stf_db(sweep, i);
		mean += db[i] / n;
	}
	for (unsigned int i = 0; i < n; i++)
		variance += pow(db[i] - mean, 2) / n;
	qsort(db, n, sizeof(*db), rising);
	print_json(stdout, json_pack("{s:i, s:f, s:f, s:f, s:f}", "packets", n, "mean", mean,
				     "sd", sqrt(variance), "p2_5", db[n / 40],
				     "p97_5", db[n - 1 - n / 40]));
	free(db);
}

static void make_ppdus(struct sweep *sweep)
{
	const struct recipe *recipe = &sweep->recipe;

	recipe_make(recipe, ALL_SENDERS, &sweep->whole);
	for (unsigned int i = 0; i < recipe_senders(recipe); i++) {
		recipe_make(recipe, i, &sweep->sent[i]);
		if (recipe->mapping != MAPPING_EIGEN)
			recipe_map(recipe, &sweep->sent[i], NULL);
	}
}

void sweep_set_mode(struct sweep *sweep, const struct mode *mode)
{
	ppdu_release(&sweep->whole);
	ppdu_release(sweep->sent);
	recipe_set_mode(&sweep->recipe, mode);
	make_ppdus(sweep);
}

int sweep_main(int argc, char **argv)
{
	static struct sweep sweep = { .sender.bearing_deg = NAN, .listener.bearing_deg = NAN };
	struct plan plan = { .packets = 1000, .errors = 100 };
	const struct snrs *snrs = &plan.snrs;

	help_if_asked(argc, argv, format(usage, recipe_usage));
	read_arguments(&sweep, &plan, argv);
	make_ppdus(&sweep);
	place_antennas(&sweep, &plan);
	if (plan.measure == STF) {
		measure_stf(&sweep, plan.packets);
		return 0;
	}

	for (unsigned int i = 0; i < snrs->n; i++)
		if (!measure_at(&sweep, &plan, snrs->from_db + i * snrs->step_db))
			break;
	return 0;
}
