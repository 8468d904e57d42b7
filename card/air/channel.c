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

#define RAYS_PER_TAP	16
#define VIEWS		3
#define LIGHT_M_PER_US	299.792458

/* TGn's Doppler spectrum is 1 / (1 + 9 (f / fd)^2), cut off at 5 fd. */
#define BELL_SHARPNESS	3.0
#define BELL_CUTOFF	5.0

struct ray {
	unsigned int tap;
	double doppler;
};

/* A response that was worked out before. */
struct view {
	const struct tones *tones;
	unsigned int center_mhz;
	u64 time_ns;

	double complex *h;
};

struct channel {
	const struct channel_model *model;
	unsigned int n_near;
	unsigned int n_far;
	unsigned int first_cable;
	double speed_m_per_s;
	unsigned int n_rays;
	struct ray *rays;
	double complex *gains;
	struct view views[VIEWS];
	unsigned int next_view;
};

/* The phase step from antenna to antenna, for one path of a cluster. */
static double complex draw_direction(const struct model_angle *angle, double turn_deg,
				     struct rng *rng)
{
	double u = rng_uniform(rng) - 0.5;
	double deg = copysign(angle->spread_deg / M_SQRT2 * log(1 - 2 * fabs(u)), u);

	return cexp(I * M_PI * sin((angle->mean_deg + turn_deg + deg) * M_PI / 180));
}

static void draw_gains(struct channel *channel, const struct model_cluster *cluster,
		       double bearing_deg, double amplitude, struct rng *rng)
{
	unsigned int pairs = channel->n_far * channel->n_near;
	double complex *gain = channel->gains + channel->n_rays * pairs;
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
	for (unsigned int i = 0; i < RAYS_PER_TAP; i++) {
		/* One ray from each equally likely slice of the spectrum. */
		double u = 2 * (i + rng_uniform(rng)) / RAYS_PER_TAP - 1;

		draw_gains(channel, cluster, bearing_deg, sqrt(power / RAYS_PER_TAP), rng);
		channel->rays[channel->n_rays++] = (struct ray) {
			.tap = tap,
			.doppler = tan(u * atan(BELL_SHARPNESS * BELL_CUTOFF)) / BELL_SHARPNESS,
		};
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
	unsigned int rays = 0;
	double total = 0;

	for (cluster = model->clusters; cluster < end; cluster++)
		for (unsigned int i = 0; i < cluster->n_taps; i++, rays += RAYS_PER_TAP)
			total += from_db(cluster->power_db[i]);

	*channel = (struct channel) {
		.model = model,
		.n_near = near->antennas,
		.n_far = far->antennas,
		.first_cable = first_cable,
		.speed_m_per_s = max(near->speed_kmh, far->speed_kmh) / 3.6,
		.rays = zalloc(rays * sizeof(struct ray)),
		.gains = zalloc(rays * near->antennas * far->antennas * sizeof(double complex)),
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
	for (int i = 0; i < VIEWS; i++)
		free(channel->views[i].h);
	free(channel->rays);
	free(channel->gains);
	free(channel);
}

/* Each far antenna gets all of one near antenna, scaled to keep the mean power. */
static void view_cables(const struct channel *channel, struct view *view)
{
	unsigned int n_near = channel->n_near;

	for (unsigned int t = 0; t < view->tones->n; t++)
		for (unsigned int far = 0; far < channel->n_far; far++)
			view->h[(t * channel->n_far + far) * n_near +
				(channel->first_cable + far) % n_near] = sqrt(n_near);
}

static void view_rays(const struct channel *channel, struct view *view)
{
	double complex taps[MODEL_MAX_TAPS][MATRIX_MAX * MATRIX_MAX] = {};
	const struct channel_model *model = channel->model;
	unsigned int pairs = channel->n_far * channel->n_near;
	double doppler_hz = channel->speed_m_per_s * view->center_mhz / LIGHT_M_PER_US;
	double turns = doppler_hz * view->time_ns / NSEC_PER_SEC;

	for (unsigned int r = 0; r < channel->n_rays; r++) {
		const struct ray *ray = &channel->rays[r];
		double carrier_turns = view->center_mhz * model->delay_ns[ray->tap] / 1000.0;
		double complex phase = cexp(2 * M_PI * I * (ray->doppler * turns - carrier_turns));

		for (unsigned int i = 0; i < pairs; i++)
			taps[ray->tap][i] += phase * channel->gains[r * pairs + i];
	}

	for (unsigned int t = 0; t < view->tones->n; t++) {
		for (unsigned int tap = 0; tap < model->n_taps; tap++) {
			double complex phase = tone_delay(view->tones->k[t], model->delay_ns[tap]);

			for (unsigned int i = 0; i < pairs; i++)
				view->h[t * pairs + i] += phase * taps[tap][i];
		}
	}
}

static const struct view *find_view(struct channel *channel, struct view wanted)
{
	struct view *view;

	for (view = channel->views; view < channel->views + VIEWS; view++)
		if (view->tones == wanted.tones && view->center_mhz == wanted.center_mhz &&
		    view->time_ns == wanted.time_ns)
			return view;

	view = &channel->views[channel->next_view++ % VIEWS];
	free(view->h);
	*view = wanted;
	view->h = zalloc(view->tones->n * channel->n_far * channel->n_near * sizeof(*view->h));
	if (channel->n_rays)
		view_rays(channel, view);
	else
		view_cables(channel, view);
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

	return (struct response) {
		.h = find_view(channel, wanted)->h,
		.tone_stride = channel->n_far * channel->n_near,
		.rx_stride = towards_far ? channel->n_near : 1,
		.tx_stride = towards_far ? 1 : channel->n_near,
	};
}
