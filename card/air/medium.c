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

static bool together(const struct burst *a, const struct burst *b)
{
	return a->ppdu && b->ppdu && ppdu_is_tb(a->ppdu) && ppdu_is_tb(b->ppdu) &&
	       a->start == b->start && a->end == b->end && a->band.width == b->band.width &&
	       a->band.center_mhz == b->band.center_mhz && a->ppdu->l_sig == b->ppdu->l_sig &&
	       a->ppdu->sig_a == b->ppdu->sig_a;
}

static bool jammed(const struct burst *burst)
{
	const struct node_faults *faults = &burst->from->faults;

	return clock_now() < faults->lost_until &&
	       (!faults->lost_kind || !strcmp(faults->lost_kind, log_ppdu_kind(burst->ppdu)));
}

/* The senders of a burst and of its companions. */
static unsigned int senders_of(const struct burst *burst, struct node *all[AIR_MAX_NODES])
{
	const struct air *air = burst->from->air;
	unsigned int n = 0;

	if (!ppdu_is_tb(burst->ppdu))
		all[n++] = burst->from;
	else
		for (unsigned int i = 0; i < air->n_nodes; i++)
			if (together(burst, &air->nodes[i]->burst))
				all[n++] = air->nodes[i];
	return n;
}

/* A burst and its companions, but for those that a fault takes away. Returns how many. */
unsigned int air_companions(const struct burst *burst, const struct burst *all[AIR_MAX_NODES])
{
	struct node *senders[AIR_MAX_NODES];
	unsigned int n_senders = senders_of(burst, senders), n = 0;

	for (unsigned int i = 0; i < n_senders; i++)
		if (!jammed(&senders[i]->burst))
			all[n++] = &senders[i]->burst;
	return n;
}

/* What a node that was locked on to a burst can read of it, or NULL. */
static const struct burst *readable(const struct burst *burst)
{
	const struct burst *all[AIR_MAX_NODES];

	if (!jammed(burst))
		return burst;
	return air_companions(burst, all) ? all[0] : NULL;
}

/* Returns whether the node's channel has fallen quiet. */
static bool pass_by(struct node *node, struct node **senders, unsigned int n, bool whole)
{
	bool quiet = false;

	for (unsigned int i = 0; i < n; i++) {
		const struct burst *burst = &senders[i]->burst;

		if (node->locked != burst)
			continue;
		node->locked = NULL;
		if (whole && readable(burst))
			node->ops->receive(node, readable(burst));
	}
	for (unsigned int i = 0; i < n; i++)
		if (senses(node, &senders[i]->burst) && !--node->heard)
			quiet = true;
	return quiet;
}

static void end_bursts(struct node **senders, unsigned int n, bool whole)
{
	struct air *air = senders[0]->air;
	struct node *quiet[AIR_MAX_NODES];
	unsigned int n_quiet = 0;

	for (unsigned int i = 0; i < air->n_nodes; i++)
		if (pass_by(air->nodes[i], senders, n, whole))
			quiet[n_quiet++] = air->nodes[i];

	for (unsigned int i = 0; i < n; i++) {
		struct burst *burst = &senders[i]->burst;

		timer_cancel(&burst->timer);
		if (air->log)
			log_burst(air->log, burst);
		drop_samples(burst);
		burst->ppdu = NULL;
	}
	for (unsigned int i = 0; i < n && whole; i++)
		senders[i]->ops->sent(senders[i]);
	for (unsigned int i = 0; i < n_quiet; i++)
		quiet[i]->ops->idle(quiet[i]);
}

static void burst_expire(struct timer *timer)
{
	struct node *senders[AIR_MAX_NODES];

	end_bursts(senders, senders_of(container_of(timer, struct burst, timer), senders), true);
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

static void note_overlap(struct burst *burst, const struct burst *other)
{
	if (burst->n_overlaps == ARRAY_SIZE(burst->overlaps))
		return;
	burst->overlaps[burst->n_overlaps++] = air_overlap_of(other);
	samples_get(other->samples);
}

/* A burst that is cut short has only disturbed its companions, and they go on without it. */
static void leave_companions(struct node *from, struct node **senders, unsigned int n)
{
	const struct air *air = from->air;

	for (unsigned int i = 0; i < n; i++) {
		if (senders[i] == from)
			continue;
		note_overlap(&senders[i]->burst, &from->burst);
		for (unsigned int j = 0; j < air->n_nodes; j++)
			if (air->nodes[j]->locked == &from->burst)
				air->nodes[j]->locked = &senders[i]->burst;
	}
}

/* Cut a node's PPDU short, if it has one. Nobody receives it. */
void air_abort(struct node *node)
{
	struct node *senders[AIR_MAX_NODES];
	unsigned int n;

	if (!node->burst.ppdu)
		return;
	n = senders_of(&node->burst, senders);
	node->burst.end = clock_now();
	leave_companions(node, senders, n);
	end_bursts(&node, 1, false);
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

static double link_snr_db(const struct node *a, const struct node *b)
{
	return min(b->second_ap ? a->snr2_db : a->site.snr_db,
		   a->second_ap ? b->snr2_db : b->site.snr_db);
}

/* The SNR on one tone at one antenna, without fading or steering. */
double air_mean_snr(const struct node *from, const struct node *to, int power_dbm,
		    unsigned int width)
{
	double snr_db = link_snr_db(from, to) + power_dbm - AIR_FULL_POWER_DBM;

	return from_db(min(snr_db, 100)) * (1 << from->air->snr_width) / (1 << width);
}

/* Which end of their channel a node is. An AP is the near end for every station. */
static bool is_near(const struct node *node, const struct node *other)
{
	if (node->second_ap || other->second_ap)
		return node->second_ap ? other->index : !node->index;
	return node->index < other->index;
}

/* Stations take the AP's antennas in turn, each a run that does not wrap. */
static unsigned int first_cable(const struct node *near, const struct node *far)
{
	unsigned int next = 0, first = 0;

	for (unsigned int i = near->second_ap ? 1 : near->index + 1; i <= far->index; i++) {
		unsigned int antennas = near->air->nodes[i]->site.antennas;

		first = next + antennas > near->site.antennas ? 0 : next;
		next = first + antennas;
	}
	return first;
}

static struct channel *channel_between(const struct node *a, const struct node *b)
{
	struct air *air = a->air;
	const struct node *near = is_near(a, b) ? a : b, *far = near == a ? b : a;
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
	return channel_response(channel_between(burst->from, to), is_near(burst->from, to),
				(burst->start + burst->end) / 2, burst->band.center_mhz, tones);
}

void air_taps(const struct overlap *sent, const struct node *to, struct taps *taps)
{
	channel_taps(channel_between(sent->from, to), is_near(sent->from, to),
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
void air_transmit_with(struct node *from, struct ppdu *ppdu, int power_dbm, double carrier_ppm)
{
	struct burst *burst = &from->burst;
	struct air *air = from->air;

	burst->ppdu = ppdu;
	burst->band = narrowed(from->band, ppdu_mode(ppdu)->width);
	burst->power_dbm = power_dbm;
	burst->carrier_ppm = carrier_ppm;
	burst->start = clock_now();
	burst->end = burst->start + ppdu_duration_ns(ppdu);
	if (ppdu->sampled && !mode_is_dsss(ppdu_mode(ppdu)))
		burst->samples = transmit_frames(ppdu, 1 + rng_next(&from->rng) % SCRAMBLER_PERIOD);
	from->locked = NULL;
	timer_arm(&burst->timer, burst->end);
	if (air->capture)
		capture_burst(air->capture, burst);

	for (unsigned int i = 0; i < air->n_nodes; i++) {
		struct node *node = air->nodes[i];
		struct burst *other = &node->burst;

		if (node != from && other->ppdu && !together(burst, other) &&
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

void air_transmit(struct node *from, struct ppdu *ppdu)
{
	air_transmit_with(from, ppdu, from->power_dbm, from->carrier_ppm);
}
