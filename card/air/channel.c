// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The reciprocal MIMO channel between two radios, with unit mean power from
 * antenna to antenna.
 *
 * Each tap of each cluster is a sum of rays with Gaussian gains and their own
 * Doppler shifts. The channel is thus a function of the seed and the time, and
 * not of when anybody looked at it.
 */
#include "channel.h"
#include "vector.h"

#define RAYS_PER_TAP	16
#define VIEWS		3
#define LIGHT_M_PER_US	299.792458

/* TGn's Doppler spectrum is 1 / (1 + 9 (f / fd)^2), cut off at 5 fd. */
#define BELL_SHARPNESS	3.0
#define BELL_CUTOFF	5.0

/* The rays of one tap of one cluster. */
struct bundle {
	unsigned int tap;
	double doppler[RAYS_PER_TAP];
};

/* A number for each ray of a bundle. */
struct rays {
	double re[RAYS_PER_TAP];
	double im[RAYS_PER_TAP];
};

/* A response that was worked out before. */
struct view {
	const struct tones *tones;
	unsigned int center_mhz;
	u64 time_ns;
	struct spectra *h;
};

struct channel {
	const struct channel_model *model;
	unsigned int n_near;
	unsigned int n_far;
	unsigned int first_cable;
	double speed_m_per_s;
	unsigned int n_bundles;
	struct bundle *bundles;
	/* By bundle, far antenna and near antenna. */
	struct rays *gains;
	/* Those on HE's tones are kept apart. */
	struct view views[2][VIEWS];
	unsigned int next_view[2];
};

/* The phase step from antenna to antenna, for one path of a cluster. */
static double complex draw_direction(const struct model_angle *angle, double turn_deg,
				     struct rng *rng)
{
	double u = rng_uniform(rng) - 0.5;
	double deg = copysign(angle->spread_deg / M_SQRT2 * log(1 - 2 * fabs(u)), u);

	return cexp(I * M_PI * sin((angle->mean_deg + turn_deg + deg) * M_PI / 180));
}

static void draw_gains(const struct channel *channel, const struct model_cluster *cluster,
		       double bearing_deg, double amplitude, struct rng *rng, double complex *gain)
{
	unsigned int pairs = channel->n_far * channel->n_near;
	double complex common, near, far;

	if (isnan(bearing_deg)) {
		for (unsigned int i = 0; i < pairs; i++)
			gain[i] = amplitude * rng_gaussian(rng);
		return;
	}

	common = amplitude * rng_gaussian(rng);
	near = draw_direction(&cluster->departure, bearing_deg, rng);
	far = draw_direction(&cluster->arrival, 0, rng);
	for (unsigned int i = 0; i < pairs; i++)
		gain[i] = common * cpow(far, i / channel->n_near) * cpow(near, i % channel->n_near);
}

static void draw_tap(struct channel *channel, const struct model_cluster *cluster,
		     unsigned int tap, double power, double bearing_deg, struct rng *rng)
{
	unsigned int pairs = channel->n_far * channel->n_near;
	struct rays *gains = channel->gains + channel->n_bundles * pairs;
	struct bundle *bundle = &channel->bundles[channel->n_bundles++];

	bundle->tap = tap;
	for (unsigned int r = 0; r < RAYS_PER_TAP; r++) {
		/* One ray from each equally likely slice of the spectrum. */
		double u = 2 * (r + rng_uniform(rng)) / RAYS_PER_TAP - 1;
		double complex gain[MATRIX_MAX * MATRIX_MAX];

		bundle->doppler[r] = tan(u * atan(BELL_SHARPNESS * BELL_CUTOFF)) / BELL_SHARPNESS;
		draw_gains(channel, cluster, bearing_deg, sqrt(power / RAYS_PER_TAP), rng, gain);
		for (unsigned int i = 0; i < pairs; i++) {
			gains[i].re[r] = creal(gain[i]);
			gains[i].im[r] = cimag(gain[i]);
		}
	}
}

/**
 * channel_new() - draw a channel
 * @model: its taps
 * @near: the end that the clusters depart from
 * @far: the other end, whose bearing turns them
 * @first_cable: without fading, the near antenna that the first far one is on
 * @rng: for this channel alone
 *
 * Return: the channel.
 */
struct channel *channel_new(const struct channel_model *model, const struct site *near,
			    const struct site *far, unsigned int first_cable, struct rng *rng)
{
	const struct model_cluster *cluster, *end = model->clusters + model->n_clusters;
	struct channel *channel = zalloc(sizeof(*channel));
	unsigned int bundles = 0;
	double total = 0;

	for (cluster = model->clusters; cluster < end; cluster++)
		for (unsigned int i = 0; i < cluster->n_taps; i++, bundles++)
			total += from_db(cluster->power_db[i]);

	*channel = (struct channel) {
		.model = model,
		.n_near = near->antennas,
		.n_far = far->antennas,
		.first_cable = first_cable,
		.speed_m_per_s = max(near->speed_kmh, far->speed_kmh) / 3.6,
		.bundles = zalloc(bundles * sizeof(struct bundle)),
		.gains = zalloc(bundles * near->antennas * far->antennas * sizeof(struct rays)),
	};
	for (cluster = model->clusters; cluster < end; cluster++)
		for (unsigned int i = 0; i < cluster->n_taps; i++)
			draw_tap(channel, cluster, cluster->first_tap + i,
				 from_db(cluster->power_db[i]) / total, far->bearing_deg, rng);
	return channel;
}

void channel_free(struct channel *channel)
{
	if (!channel)
		return;
	for (int i = 0; i < 2 * VIEWS; i++)
		free(channel->views[i / VIEWS][i % VIEWS].h);
	free(channel->bundles);
	free(channel->gains);
	free(channel);
}

/* Add a bundle's rays, each at its phase, to its tap between every two antennas. */
static __vectorised void add_bundle(double complex *tap, const struct rays *gains,
				    unsigned int pairs, const struct rays *phases)
{
	for (unsigned int i = 0; i < pairs; i++) {
		double re[RAYS_PER_TAP], im[RAYS_PER_TAP];

#pragma omp simd
		for (size_t r = 0; r < RAYS_PER_TAP; r++) {
			re[r] = gains[i].re[r] * phases->re[r] - gains[i].im[r] * phases->im[r];
			im[r] = gains[i].re[r] * phases->im[r] + gains[i].im[r] * phases->re[r];
		}
		tap[i] += CMPLX(vector_sum(re, RAYS_PER_TAP), vector_sum(im, RAYS_PER_TAP));
	}
}

/* By tap, far antenna and near antenna. Returns how many taps there are. */
static unsigned int sum_rays(const struct channel *channel, u64 time_ns, unsigned int center_mhz,
			     double complex *taps)
{
	const struct channel_model *model = channel->model;
	unsigned int n_near = channel->n_near, pairs = channel->n_far * n_near;
	double doppler_hz = channel->speed_m_per_s * center_mhz / LIGHT_M_PER_US;
	double doppler_turns = doppler_hz * time_ns / NSEC_PER_SEC;
	unsigned int n_taps = model->n_taps ?: 1;

	memset(taps, 0, n_taps * pairs * sizeof(taps[0]));
	/* Without fading, each far antenna gets all of one near antenna, at the same mean power. */
	for (unsigned int far = 0; far < channel->n_far && !model->n_taps; far++)
		taps[far * n_near + (channel->first_cable + far) % n_near] = sqrt(n_near);

	for (unsigned int b = 0; b < channel->n_bundles; b++) {
		const struct bundle *bundle = &channel->bundles[b];
		double carrier_turns = center_mhz * model->delay_ns[bundle->tap] / 1000.0;
		double turns[RAYS_PER_TAP];
		struct rays phases;

		for (unsigned int r = 0; r < RAYS_PER_TAP; r++)
			turns[r] = bundle->doppler[r] * doppler_turns - carrier_turns;
		vector_phasors(phases.re, phases.im, turns, RAYS_PER_TAP);
		add_bundle(taps + bundle->tap * pairs, channel->gains + b * pairs, pairs, &phases);
	}
	return n_taps;
}

void channel_taps(const struct channel *channel, bool towards_far, u64 time_ns,
		  unsigned int center_mhz, struct taps *taps)
{
	double complex sums[MODEL_MAX_TAPS * MATRIX_MAX * MATRIX_MAX], *sum = sums;

	taps->n = sum_rays(channel, time_ns, center_mhz, sums);
	taps->delay_ns = channel->model->delay_ns;
	for (unsigned int tap = 0; tap < taps->n; tap++) {
		for (unsigned int i = 0; i < channel->n_far * channel->n_near; i++) {
			unsigned int far = i / channel->n_near, near = i % channel->n_near;

			if (towards_far)
				taps->gain[tap][far][near] = *sum++;
			else
				taps->gain[tap][near][far] = *sum++;
		}
	}
}

static void fill_view(const struct channel *channel, struct view *view)
{
	double complex taps[MODEL_MAX_TAPS * MATRIX_MAX * MATRIX_MAX];
	unsigned int n_taps = sum_rays(channel, view->time_ns, view->center_mhz, taps);
	unsigned int pairs = channel->n_far * channel->n_near;

	for (unsigned int tap = 0; tap < n_taps; tap++) {
		const struct spectrum *delay = spectrum_of_delay(view->tones,
								 channel->model->delay_ns[tap]);

		for (unsigned int i = 0; i < pairs; i++)
			spectrum_add_scaled(&view->h->cells[i], delay, taps[tap * pairs + i],
					    view->h->n);
	}
}

static const struct view *find_view(struct channel *channel, struct view wanted)
{
	struct view *view, *views = channel->views[wanted.tones->he];

	for (view = views; view < views + VIEWS; view++)
		if (view->tones == wanted.tones && view->center_mhz == wanted.center_mhz &&
		    view->time_ns == wanted.time_ns)
			return view;

	view = &views[channel->next_view[wanted.tones->he]++ % VIEWS];
	free(view->h);
	*view = wanted;
	view->h = spectra_new(channel->n_far, channel->n_near, view->tones->n);
	fill_view(channel, view);
	return view;
}

/* The result lasts until the next call for this channel. */
struct response channel_response(struct channel *channel, bool towards_far, u64 time_ns,
				 unsigned int center_mhz, const struct tones *tones)
{
	struct view wanted = {
		.tones = tones,
		.center_mhz = center_mhz,
		.time_ns = channel->speed_m_per_s ? time_ns : 0,
	};

	return (struct response) { find_view(channel, wanted)->h, !towards_far };
}
