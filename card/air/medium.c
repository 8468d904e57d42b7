// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Who is sending, who senses it, and who is locked on to what. Every radio
 * senses every PPDU that covers its primary channel: no node is hidden.
 */
#include "baseband/transmit.h"
#include "capture.h"
#include "log.h"
#include "medium.h"

/* What 802.11 allows at 5 GHz. */
#define MAX_CARRIER_PPM	20

static bool senses(const struct node *node, const struct burst *burst)
{
	return node->enabled && burst->ppdu && band_covers(&burst->band, node->band.primary_mhz);
}

static void drop_samples(struct burst *burst)
{
	while (burst->n_overlaps)
		samples_put(burst->overlaps[--burst->n_overlaps].samples);
	samples_put(burst->samples);
	burst->samples = NULL;
}

static void end_burst(struct node *from, bool whole)
{
	struct burst *burst = &from->burst;
	struct air *air = from->air;
	struct node *quiet[AIR_MAX_NODES];
	unsigned int n_quiet = 0;
	bool jammed = clock_now() < from->faults.lost_until &&
		      (!from->faults.lost_kind ||
		       !strcmp(from->faults.lost_kind, log_kind(&burst->ppdu->users[0])));

	for (unsigned int i = 0; i < air->n_nodes; i++) {
		struct node *node = air->nodes[i];

		if (node->locked == burst) {
			node->locked = NULL;
			if (whole && !jammed)
				node->ops->receive(node, burst);
		}
		if (senses(node, burst) && !--node->heard)
			quiet[n_quiet++] = node;
	}

	if (air->log)
		log_burst(air->log, burst);
	drop_samples(burst);
	burst->ppdu = NULL;
	if (whole)
		from->ops->sent(from);
	for (unsigned int i = 0; i < n_quiet; i++)
		quiet[i]->ops->idle(quiet[i]);
}

static void burst_expire(struct timer *timer)
{
	end_burst(container_of(timer, struct burst, timer)->from, true);
}

void air_add_node(struct air *air, struct node *node)
{
	struct rng rng;

	rng_init(&rng, air->seed, RNG_OSCILLATOR, air->n_nodes);
	node->carrier_ppm = MAX_CARRIER_PPM * (2 * rng_uniform(&rng) - 1);
	node->air = air;
	node->index = air->n_nodes;
	node->burst.from = node;
	node->burst.timer.expire = burst_expire;
	rng_init(&node->rng, air->seed, RNG_RECEIVER, node->index);
	air->nodes[air->n_nodes++] = node;
}

void air_release(struct air *air)
{
	for (unsigned int near = 0; near < air->n_nodes; near++)
		for (unsigned int far = 0; far < air->n_nodes; far++)
			channel_free(air->channels[near][far]);
}

/* Cut a node's PPDU short, if it has one. Nobody receives it. */
void air_abort(struct node *node)
{
	if (!node->burst.ppdu)
		return;
	timer_cancel(&node->burst.timer);
	node->burst.end = clock_now();
	end_burst(node, false);
}

/* The node must not be sending. */
void air_tune(struct node *node, bool enabled, const struct band *band)
{
	bool was_busy = node->heard;

	if (!enabled || band->primary_mhz != node->band.primary_mhz)
		node->locked = NULL;
	node->enabled = enabled;
	node->band = *band;

	node->heard = 0;
	for (unsigned int i = 0; i < node->air->n_nodes; i++)
		node->heard += senses(node, &node->air->nodes[i]->burst);
	if (node->heard && !was_busy)
		node->ops->busy(node);
	else if (!node->heard && was_busy)
		node->ops->idle(node);
}

/* The SNR on one tone at one antenna, without fading or steering. */
double air_mean_snr(const struct node *from, const struct node *to, int power_dbm,
		    unsigned int width)
{
	double snr_db = min(from->site.snr_db, to->site.snr_db) + power_dbm - AIR_FULL_POWER_DBM;

	return from_db(min(snr_db, 100)) * (1 << from->air->snr_width) / (1 << width);
}

/* Stations take the AP's antennas in turn, each a run that does not wrap. */
static unsigned int first_cable(const struct node *near, const struct node *far)
{
	unsigned int next = 0, first = 0;

	for (unsigned int i = near->index + 1; i <= far->index; i++) {
		unsigned int antennas = near->air->nodes[i]->site.antennas;

		first = next + antennas > near->site.antennas ? 0 : next;
		next = first + antennas;
	}
	return first;
}

static struct channel *channel_between(const struct node *a, const struct node *b)
{
	struct air *air = a->air;
	const struct node *near = a->index < b->index ? a : b, *far = near == a ? b : a;
	struct channel **channel = &air->channels[near->index][far->index];

	if (!*channel) {
		struct rng rng;

		rng_init(&rng, air->seed, RNG_CHANNEL, near->index << 16 | far->index);
		*channel = channel_new(air->model, &near->site, &far->site,
				       first_cable(near, far), &rng);
	}
	return *channel;
}

/* A PPDU meets one channel throughout: the one at its middle. */
struct response air_response(const struct burst *burst, const struct node *to,
			     const struct tones *tones)
{
	return channel_response(channel_between(burst->from, to), to->index > burst->from->index,
				(burst->start + burst->end) / 2, burst->band.center_mhz, tones);
}

void air_taps(const struct overlap *sent, const struct node *to, struct taps *taps)
{
	channel_taps(channel_between(sent->from, to), to->index > sent->from->index,
		     (sent->start + sent->end) / 2, sent->band.center_mhz, taps);
}

/* It does not hold the samples. */
struct overlap air_overlap_of(const struct burst *burst)
{
	return (struct overlap) {
		burst->from, burst->start, burst->end, burst->power_dbm, burst->band,
		burst->samples, burst->carrier_ppm,
	};
}

/* The part of a channel that has this width and holds the primary. */
static struct band narrowed(struct band band, unsigned int width)
{
	while (band.width > width) {
		band.width--;
		if (band.primary_mhz < band.center_mhz)
			band.center_mhz -= band_mhz(&band) / 2;
		else
			band.center_mhz += band_mhz(&band) / 2;
	}
	return band;
}

static void note_overlap(struct burst *burst, const struct burst *other)
{
	if (burst->n_overlaps == ARRAY_SIZE(burst->overlaps))
		return;
	burst->overlaps[burst->n_overlaps++] = air_overlap_of(other);
	samples_get(other->samples);
}

/* A receiver stays with the first preamble, or the strongest of those that tie. */
static bool captures(const struct burst *burst, const struct node *node)
{
	const struct burst *old = node->locked;

	/* In the 2.4 GHz band a neighbouring channel is sensed, but not read. */
	if (node->burst.ppdu || (node->band.primary_mhz - burst->band.primary_mhz + 160) % 20)
		return false;
	if (!old)
		return true;
	return burst->start < old->start + AIR_CCA_NS &&
	       air_mean_snr(burst->from, node, burst->power_dbm, burst->band.width) >
	       air_mean_snr(old->from, node, old->power_dbm, old->band.width);
}

/* The PPDU must fit the node's channel, and must last until &node_ops.sent. */
void air_transmit(struct node *from, struct ppdu *ppdu)
{
	struct burst *burst = &from->burst;
	struct air *air = from->air;

	burst->ppdu = ppdu;
	burst->band = narrowed(from->band, ppdu_mode(ppdu)->width);
	burst->power_dbm = from->power_dbm;
	burst->carrier_ppm = from->carrier_ppm;
	burst->start = clock_now();
	burst->end = burst->start + US(ppdu_duration_us(ppdu));
	if (ppdu->sampled && !mode_is_dsss(ppdu_mode(ppdu)))
		burst->samples = transmit_frames(ppdu, 1 + rng_next(&from->rng) % SCRAMBLER_PERIOD);
	from->locked = NULL;
	timer_arm(&burst->timer, burst->end);
	if (air->capture)
		capture_burst(air->capture, burst);

	for (unsigned int i = 0; i < air->n_nodes; i++) {
		struct node *node = air->nodes[i];
		struct burst *other = &node->burst;

		if (node != from && other->ppdu &&
		    2 * abs((int)other->band.center_mhz - (int)burst->band.center_mhz) <
		    (int)(band_mhz(&other->band) + band_mhz(&burst->band))) {
			note_overlap(burst, other);
			note_overlap(other, burst);
		}
		if (!senses(node, burst))
			continue;
		if (captures(burst, node))
			node->locked = burst;
		if (!node->heard++)
			node->ops->busy(node);
	}
}
