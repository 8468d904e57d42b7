// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * tutti phy sweep: packet errors over SNR. A packet's bits, channel and noise depend on
 * the seed and its number alone, so two curves differ only by what was asked to.
 */
#include "air/propagate.h"
#include "baseband/receiver.h"
#include "phy.h"
#include "phy/estimate.h"

#define CENTER_MHZ	5210
#define MAX_CFO_HZ	(40.0 * CENTER_MHZ)
#define LEAD_TICKS	40
#define MAX_POINTS	1000

static const char usage[] =
	"usage: tutti phy sweep legacy|ht|vht KEY=VALUE...\n"
	"\n"
	"Sends single-user PPDUs through a channel, a new one for each, and the receiver. Prints a\n"
	"line of JSON for each SNR: snr_db, packets, errors and per, and as missed those errors\n"
	"that came before the data field.\n"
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
	"\n"
	"example: tutti phy sweep vht mcs=7 length=1458 snr=16:24:1 estimate=ideal\n";

enum fate { RECEIVED, MISSED, GARBLED };

struct sweep {
	struct recipe recipe;
	struct ppdu ppdu;
	const struct channel_model *model;
	struct site sender;
	struct site listener;
	struct interferer interferer;
	unsigned int receiver;
	unsigned int ideal;
	double age_ms;
	double from_db;
	double to_db;
	double step_db;
	unsigned int packets;
	unsigned int errors;
	double until;
};

static void read_snrs(struct sweep *sweep, const char *text)
{
	char *rest = text ? strdupa(text) : NULL, *from = strsep(&rest, ":");
	char *to = strsep(&rest, ":");

	if (!from)
		die(EXIT_MISTAKE, "snr is missing; see tutti phy sweep --help");
	sweep->from_db = parse_number("snr's FROM", from, -20, 80, false);
	sweep->to_db = parse_number("snr's TO", to ?: from, sweep->from_db, 80, false);
	sweep->step_db = parse_number("snr's STEP", rest ?: "1", 100.0 / MAX_POINTS, 100, false);
}

static void check_antennas(struct sweep *sweep)
{
	const struct tutti_tx_user *user = &sweep->recipe.txv.users[0];

	if (tutti_txvector_is_mu(&sweep->recipe.txv) || !user->length)
		die(EXIT_MISTAKE, "a sweep needs gid 0 or 63, and a length above 0");
	if (sweep->recipe.mapping == MAPPING_EIGEN &&
	    (user->rate.format == TUTTI_LEGACY || sweep->recipe.antennas == 1))
		die(EXIT_MISTAKE, "steering=eigen needs ht or vht, and several antennas");
	sweep->sender.antennas = sweep->recipe.antennas;
	sweep->listener.antennas = sweep->listener.antennas ?: user->rate.nss;
	if (sweep->listener.antennas < user->rate.nss)
		die(EXIT_MISTAKE, "rx_antennas must be at least the %u streams", user->rate.nss);
}

static void read_arguments(struct sweep *sweep, char **argv)
{
	const char *snr = NULL, *channel = "awgn";
	double interferer_db = -INFINITY;
	unsigned int steering = -1;
	struct key keys[] = {
		{ "snr", .text = &snr },
		{ "packets", .whole = &sweep->packets, .low = 1, .high = 1e9 },
		{ "errors", .whole = &sweep->errors, .low = 1, .high = 1e9 },
		{ "until", .number = &sweep->until, .high = 1 },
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
		{}
	};

	recipe_read(&sweep->recipe, argv + 1, keys, "sweep");
	sweep->recipe.mapping = MAPPING_DIRECT + steering;
	recipe_encode(&sweep->recipe);
	check_antennas(sweep);
	read_snrs(sweep, snr);
	sweep->interferer.power = from_db(interferer_db);
	sweep->model = channel_model_find(channel);
	if (!sweep->model)
		die(EXIT_MISTAKE, "channel must be " MODEL_NAMES ", not \"%s\"", channel);
}

/* By the channel at time 0, with neither noise nor quantisation. */
static void steer(struct sweep *sweep, struct channel *channel)
{
	const struct mode *mode = ppdu_mode(&sweep->ppdu);
	struct feedback_format format = {
		.nr = sweep->sender.antennas, .nc = mode->nss, .width = mode->width,
	};
	struct response response = channel_response(channel, true, 0, CENTER_MHZ,
						    tones_data(mode->width, 0));
	struct feedback *report = estimate_modes(&(struct estimate) { .h = (void *)response.h },
						 &format);

	recipe_map(&sweep->recipe, &sweep->ppdu, report);
	free(report);
}

static struct samples *through_air(const struct sweep *sweep, const struct samples *sent,
				   const struct channel *channel, double noise, struct rng *rng)
{
	struct route route = {
		.gain = 1,
		.delay_ticks = LEAD_TICKS + rng_next(rng) % LEAD_TICKS,
		.cfo_hz = (2 * rng_uniform(rng) - 1) * (sweep->ideal ? 0 : MAX_CFO_HZ),
	};
	size_t clean = route.delay_ticks + ppdu_preamble_us(&sweep->ppdu) * TICKS_PER_US;
	size_t n = sent->n + ((route.delay_ticks + GUARD_TICKS) << sent->width);
	struct samples *got = samples_new(sent->width, sweep->listener.antennas, n);
	struct path *path;
	struct taps taps;

	channel_taps(channel, true, sweep->age_ms * NSEC_PER_MSEC, CENTER_MHZ, &taps);
	path = path_new(sent, &taps, &route, got);
	for (size_t block = 0; block * BLOCK_TICKS << got->width < got->n; block++)
		path_add_block(path, block);
	path_free(path);
	noise_add(got, sweep->ideal ? clean << got->width : 0, n, noise, &sweep->interferer, rng);
	return got;
}

static enum fate receive(const struct sweep *sweep, struct receiver *rx, double noise,
			 const u8 *psdu)
{
	const struct ppdu *ppdu = &sweep->ppdu;
	u32 length = ppdu->users[0].length;
	static struct decoded decoded;
	struct matrix covariance;
	long from = 0;
	bool good;

	rx->ideal = sweep->ideal;
	if (!receiver_find(rx, &from, (2 * LEAD_TICKS + BODY_TICKS) << rx->in->width) ||
	    rx->l_sig != ppdu->l_sig || rx->sig_a != ppdu->sig_a || !receiver_train(rx))
		return MISSED;
	if (sweep->ideal) {
		interferer_covariance(&sweep->interferer, noise, noise, rx->in->chains,
				      &covariance);
		receiver_assume(rx, &covariance);
	}

	good = receiver_decode(rx, 0, &decoded) && decoded.length >= length &&
	       !memcmp(decoded.psdu, psdu, length);
	free(decoded.psdu);
	if (good)
		return RECEIVED;
	return decoded.sig_b == ppdu->users[0].sig_b ? GARBLED : MISSED;
}

static enum fate try_packet(struct sweep *sweep, unsigned int number, double noise)
{
	u32 room = sweep->recipe.sig.timing.psdu_length[0];
	struct samples *sent, *got;
	struct channel *channel;
	u8 *psdu = zalloc(room);
	struct receiver *rx;
	enum fate fate;
	struct rng rng;

	rng_init(&rng, sweep->recipe.seed, RNG_CHANNEL, number);
	channel = channel_new(sweep->model, &sweep->sender, &sweep->listener, 0, &rng);
	if (sweep->recipe.mapping == MAPPING_EIGEN)
		steer(sweep, channel);

	rng_init(&rng, sweep->recipe.seed, RNG_RECEIVER, number);
	for (u32 i = 0; i < room; i++)
		psdu[i] = rng_next(&rng);
	sent = transmit_psdus(&sweep->ppdu, (const u8 *[]) { psdu },
			      1 + rng_next(&rng) % SCRAMBLER_PERIOD);
	got = through_air(sweep, sent, channel, noise, &rng);
	rx = receiver_new(got, sweep->receiver);
	fate = receive(sweep, rx, noise, psdu);

	free(rx);
	samples_put(sent);
	samples_put(got);
	channel_free(channel);
	free(psdu);
	return fate;
}

/* Returns the share of errors. */
static double measure(struct sweep *sweep, double snr_db)
{
	const struct mode *mode = ppdu_mode(&sweep->ppdu);
	double noise = noise_for_snr(from_db(snr_db), mode->format == TUTTI_FW_FORMAT_LEGACY,
				     mode->width);
	unsigned int packets = 0, errors = 0, missed = 0;
	json_t *line;

	while (packets < sweep->packets && errors < sweep->errors) {
		enum fate fate = try_packet(sweep, packets++, noise);

		errors += fate != RECEIVED;
		missed += fate == MISSED;
	}
	line = json_pack("{s:f, s:i, s:i, s:i, s:f}", "snr_db", snr_db, "packets", packets,
			 "errors", errors, "missed", missed, "per", (double)errors / packets);
	print_json(stdout, line);
	json_decref(line);
	return (double)errors / packets;
}

int sweep_main(int argc, char **argv)
{
	static struct sweep sweep = {
		.sender.bearing_deg = NAN, .listener.bearing_deg = NAN,
		.packets = 1000, .errors = 100,
	};
	unsigned int points;

	help_if_asked(argc, argv, format(usage, recipe_usage));
	read_arguments(&sweep, argv);
	recipe_make(&sweep.recipe, &sweep.ppdu);
	if (sweep.recipe.mapping != MAPPING_EIGEN)
		recipe_map(&sweep.recipe, &sweep.ppdu, NULL);

	points = (sweep.to_db - sweep.from_db) / sweep.step_db + 1.001;
	for (unsigned int i = 0; i < points; i++)
		if (measure(&sweep, sweep.from_db + i * sweep.step_db) < sweep.until)
			break;
	return 0;
}
