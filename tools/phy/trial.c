// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * One packet of a sweep. Its bits, channel and noise depend on the seed and its number
 * alone, so two curves differ only by what was asked to.
 */
#include "baseband/receiver.h"
#include "phy/estimate.h"
#include "sweep.h"

/* What 802.11ax allows a station that has set its carrier by a Trigger frame. */
#define TRIGGERED_CFO_HZ 350

enum fate { RECEIVED, MISSED, GARBLED };

struct trial {
	struct sweep *sweep;
	unsigned int senders;
	struct channel *channels[TUTTI_MAX_USERS];
	u8 *psdus[TUTTI_MAX_USERS];
	struct rng rng;
	unsigned int number;
	long lead_ticks;
};

/* By the channel at time 0, with neither noise nor quantisation. */
static struct feedback *true_report(const struct sweep *sweep, struct channel *channel)
{
	const struct mode *mode = ppdu_mode(&sweep->whole);
	struct feedback_format format = {
		.nr = sweep->sender.antennas, .nc = mode->nss, .width = mode->width,
		.he = mode_is_he(mode),
	};
	struct response response = channel_response(channel, true, 0, CENTER_MHZ,
						    estimate_tones(format.he, mode->width));

	return estimate_modes(&(struct estimate) { (void *)response.h, 0, format.he }, &format);
}

/* Where the mapping depends on the packet. */
static void map(struct trial *trial, bool retry)
{
	struct sweep *sweep = trial->sweep;
	const struct recipe *recipe = &sweep->recipe;
	struct feedback *report = NULL;

	if (recipe->mapping == MAPPING_EIGEN)
		report = true_report(sweep, trial->channels[0]);
	if (recipe->random)
		recipe_shift_mapping(recipe, sweep->sent, retry,
				     (recipe->seed << 24) + 2 * trial->number + retry);
	if (report || recipe->random)
		recipe_map(recipe, sweep->sent, report);
	free(report);
}

static void begin(struct trial *trial, struct sweep *sweep, unsigned int number)
{
	const struct recipe *recipe = &sweep->recipe;

	*trial = (struct trial) {
		.sweep = sweep, .senders = recipe_senders(recipe), .number = number,
	};
	rng_init(&trial->rng, recipe->seed, RNG_CHANNEL, number);
	for (unsigned int i = 0; i < trial->senders; i++)
		trial->channels[i] = channel_new(sweep->model, &sweep->sender, &sweep->listener, 0,
						 &trial->rng);

	rng_init(&trial->rng, recipe->seed, RNG_RECEIVER, number);
	for (unsigned int u = 0; u < recipe->txv.n_users; u++) {
		trial->psdus[u] = zalloc(recipe->sig.timing.psdu_length[u]);
		for (u32 i = 0; i < recipe->sig.timing.psdu_length[u]; i++)
			trial->psdus[u][i] = rng_next(&trial->rng);
	}
}

static void end(struct trial *trial)
{
	for (unsigned int i = 0; i < TUTTI_MAX_USERS; i++) {
		channel_free(trial->channels[i]);
		free(trial->psdus[i]);
	}
}

/* Through the channel as it is at a time. */
void trial_propagate(const struct samples *sent, const struct channel *channel, u64 time_ns,
		     const struct route *route, struct samples *got)
{
	struct path *path;
	struct taps taps;

	channel_taps(channel, true, time_ns, CENTER_MHZ, &taps);
	path = path_new(sent, &taps, route, got);
	for (size_t block = 0; block * BLOCK_TICKS << got->width < got->n; block++)
		path_add_block(path, block);
	path_free(path);
}

static void add_sender(struct trial *trial, unsigned int sender, const struct samples *sent,
		       struct samples *got)
{
	const struct sweep *sweep = trial->sweep;
	double most_hz = ppdu_is_tb(&sweep->whole) ? TRIGGERED_CFO_HZ : MAX_CFO_HZ;
	struct route route = {
		.gain = 1,
		.delay_ticks = trial->lead_ticks,
		.cfo_hz = (2 * rng_uniform(&trial->rng) - 1) * (sweep->ideal ? 0 : most_hz),
	};

	trial_propagate(sent, trial->channels[sender], sweep->age_ms * NSEC_PER_MSEC, &route, got);
}

/* What reaches the antennas, without noise. */
static struct samples *send(struct trial *trial, bool retry)
{
	const struct sweep *sweep = trial->sweep;
	struct samples *got = NULL;

	map(trial, retry);
	for (unsigned int i = 0; i < trial->senders; i++) {
		u8 scrambler = 1 + rng_next(&trial->rng) % SCRAMBLER_PERIOD;
		const u8 *const *psdus = (const u8 *const *)trial->psdus + i;
		struct samples *sent = transmit_psdus(&sweep->sent[i], psdus, scrambler);

		if (!got) {
			trial->lead_ticks = LEAD_TICKS + rng_next(&trial->rng) % LEAD_TICKS;
			got = samples_new(sent->width, sweep->listener.antennas, sent->n +
					  ((trial->lead_ticks + GUARD_TICKS) << sent->width));
		}
		add_sender(trial, i, sent, got);
		samples_put(sent);
	}
	return got;
}

static bool acquire(const struct trial *trial, struct receiver *rx, double noise)
{
	const struct sweep *sweep = trial->sweep;
	unsigned int width = rx->in->width;
	struct matrix covariance;
	long from = 0;

	rx->ideal = sweep->ideal;
	rx->expected = &sweep->whole;
	if (!(ppdu_is_tb(&sweep->whole) ? receiver_expect(rx, trial->lead_ticks << width) :
	      receiver_find(rx, &from, (2 * LEAD_TICKS + BODY_TICKS) << width)) ||
	    rx->l_sig != sweep->whole.l_sig || rx->sig_a != sweep->whole.sig_a ||
	    (rx->header.wide && !sig_read_wide(&rx->header, sweep->recipe.txv.stream_code)) ||
	    !receiver_train(rx))
		return false;
	if (sweep->ideal) {
		interferer_covariance(&sweep->interferer, noise, noise, rx->in->chains,
				      &covariance);
		receiver_assume(rx, &covariance);
	}
	return true;
}

static enum fate decode(const struct trial *trial, struct receiver *rx, unsigned int u)
{
	const struct ppdu_user *user = &trial->sweep->whole.users[u];
	bool by_id = user->mode.format == TUTTI_FW_FORMAT_HE_MU, good;
	const struct tutti_tx_user *asked = &trial->sweep->recipe.txv.users[u];
	unsigned int position = by_id ? asked->sta_id : rx->header.mu ? asked->position : u;
	static struct decoded decoded;

	good = receiver_decode(rx, position, &decoded) && decoded.length >= user->length &&
	       !memcmp(decoded.psdu, trial->psdus[u], user->length);
	free(decoded.psdu);
	if (good)
		return RECEIVED;
	return decoded.sig_b == user->sig_b && (!by_id || decoded.length) ? GARBLED : MISSED;
}

/* Gives the fate of each sender's first user. */
static void try_once(struct trial *trial, bool retry, double noise, enum fate *fates)
{
	const struct sweep *sweep = trial->sweep;
	struct samples *got = send(trial, retry);
	size_t clean = trial->lead_ticks + ppdu_preamble_ns(&sweep->whole) / TICK_NS;
	struct receiver *rx = receiver_new(got, sweep->receiver);
	bool acquired;

	noise_add(got, sweep->ideal ? clean << got->width : 0, got->n, noise, &sweep->interferer,
		  &trial->rng);
	acquired = acquire(trial, rx, noise);
	for (unsigned int i = 0; i < trial->senders; i++)
		fates[i] = acquired ? decode(trial, rx, i) : MISSED;
	free(rx);
	samples_put(got);
}

void trial_packet(struct sweep *sweep, unsigned int number, double noise, struct tally *tally)
{
	enum fate first[TUTTI_MAX_USERS], second[TUTTI_MAX_USERS] = {};
	unsigned int lost = 0;
	struct trial trial;

	begin(&trial, sweep, number);
	try_once(&trial, false, noise, first);
	for (unsigned int i = 0; i < trial.senders; i++) {
		lost += first[i] != RECEIVED;
		tally->missed += first[i] == MISSED;
	}
	if (lost && sweep->tries > 1)
		try_once(&trial, true, noise, second);
	for (unsigned int i = 0; i < trial.senders; i++)
		tally->second_errors += first[i] != RECEIVED && second[i] != RECEIVED;
	tally->packets += trial.senders;
	tally->errors += lost;
	end(&trial);
}

/* A VHT packet's channel on the data tones: from its streams if mapped, or from the antennas. */
struct spectra *trial_channel(struct sweep *sweep, unsigned int number, bool mapped)
{
	const struct tones *tones = tones_data(ppdu_mode(&sweep->whole)->width, 0);
	unsigned int cols = mapped ? sweep->whole.streams : sweep->sender.antennas;
	struct spectra *g = spectra_new(sweep->listener.antennas, cols, tones->n);
	struct response response;
	struct trial trial;

	begin(&trial, sweep, number);
	if (mapped)
		map(&trial, false);
	response = channel_response(trial.channels[0], true, sweep->age_ms * NSEC_PER_MSEC,
				    CENTER_MHZ, tones);
	for (unsigned int i = 0; i < g->rows * cols; i++) {
		if (!mapped)
			g->cells[i] = *response_path(&response, i / cols, i % cols);
		for (unsigned int a = 0; a < sweep->sender.antennas && mapped; a++)
			spectrum_add_product(&g->cells[i], response_path(&response, i / cols, a),
					     spectra_at(sweep->sent->q, a, i % cols), g->n);
	}
	end(&trial);
	return g;
}

static double mean_power(const struct samples *samples, size_t from_tick, size_t ticks)
{
	size_t n = ticks << samples->width;
	double sum = 0;

	for (size_t i = 0; i < n; i++)
		sum += power_of(samples->chain[0][(from_tick << samples->width) + i]);
	return sum / n;
}

/* At the first antenna: HE-STF's power, where the receiver sets its gain, over the data's. */
double trial_stf_db(struct sweep *sweep, unsigned int number)
{
	const struct ppdu *ppdu = &sweep->whole;
	unsigned int period = field_he_stf_ticks(ppdu_mode(ppdu)) / HE_STF_PERIODS;
	struct samples *got;
	struct trial trial;
	double ratio;

	begin(&trial, sweep, number);
	got = send(&trial, false);
	ratio = mean_power(got, trial.lead_ticks + field_he_stf_at(&ppdu->he) + period,
			   (HE_STF_PERIODS - 2) * period) /
		mean_power(got, trial.lead_ticks + ppdu_preamble_ns(ppdu) / TICK_NS,
			   ppdu->n_sym * mode_symbol_ns(ppdu_mode(ppdu)) / TICK_NS);
	samples_put(got);
	end(&trial);
	return to_db(ratio);
}
