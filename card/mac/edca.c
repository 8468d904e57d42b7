// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Channel access. Slots are not simulated one by one: a timer stands at the
 * next access, and the backoffs are brought up to date when the medium is taken.
 */
#include "radio.h"

/* EIFS leaves room for SIFS and an Ack at 6 Mbit/s. */
#define EIFS_EXTRA_NS	(SIFS_NS + US(44))
#define RETRY_LIMIT	7

static const struct contention *contention(const struct queue *queue)
{
	return queue->mu_until ? &queue->mu : &queue->normal;
}

static u64 first_slot(const struct edca *edca, const struct queue *queue)
{
	return edca->idle_since + SIFS_NS + contention(queue)->aifsn * SLOT_NS;
}

static u64 access_time(const struct edca *edca, unsigned int index)
{
	const struct queue *queue = &edca->queues[index];
	u64 when = first_slot(edca, queue) + queue->backoff * SLOT_NS;
	u64 earliest = clock_now();

	if (!queue->depth || !contention(queue)->aifsn)
		return CLOCK_NEVER;
	if (index == TUTTI_FW_QUEUE_BEACON)
		return max(max(when, earliest), edca->beacons_from);
	return when >= earliest ? when : when + ALIGN(earliest - when, SLOT_NS);
}

static void schedule(struct edca *edca)
{
	u64 when = CLOCK_NEVER;

	if (!edca->counting)
		return;
	for (unsigned int i = 0; i < TUTTI_FW_QUEUES; i++)
		when = min(when, access_time(edca, i));
	if (when == CLOCK_NEVER)
		timer_cancel(&edca->timer);
	else
		timer_arm(&edca->timer, when);
}

static void draw_backoff(struct edca *edca, struct queue *queue)
{
	const struct contention *now = contention(queue);
	unsigned int cw = min(((now->cw_min + 1) << queue->failures) - 1, now->cw_max);

	queue->backoff = rng_next(&edca->rng) % (cw + 1);
	queue->rested = false;
}

/* After an exchange, or after losing to a queue of the same radio. */
void edca_back_off(struct radio *radio, unsigned int index, bool failed)
{
	struct queue *queue = &radio->edca.queues[index];

	queue->failures = failed ? (queue->failures + 1) % RETRY_LIMIT : 0;
	draw_backoff(&radio->edca, queue);
}

static void count_down(struct edca *edca)
{
	u64 now = clock_now();

	if (!edca->counting)
		return;
	edca->counting = false;
	for (struct queue *queue = edca->queues; queue < edca->queues + TUTTI_FW_QUEUES; queue++) {
		u64 first = first_slot(edca, queue);
		u64 slots = now < first ? 0 : (now - first) / SLOT_NS + 1;

		if (!contention(queue)->aifsn)
			slots = 0;
		queue->backoff -= min_t(u64, slots, queue->backoff);
		if (!queue->backoff && !queue->depth)
			queue->rested = true;
		else if (queue->rested)
			draw_backoff(edca, queue);
	}
}

static struct exchange *dequeue(struct queue *queue)
{
	struct exchange *exchange = STAILQ_FIRST(&queue->exchanges);

	STAILQ_REMOVE_HEAD(&queue->exchanges, link);
	queue->depth--;
	return exchange;
}

static void access_medium(struct timer *timer)
{
	static const u8 by_priority[] = {
		TUTTI_FW_QUEUE_BEACON, TUTTI_FW_QUEUE_VO, TUTTI_FW_QUEUE_VI,
		TUTTI_FW_QUEUE_BE, TUTTI_FW_QUEUE_BK,
	};
	struct radio *radio = container_of(timer, struct radio, edca.timer);
	struct edca *edca = &radio->edca;
	struct exchange *winner = NULL;
	unsigned int due = 0;

	for (unsigned int i = 0; i < TUTTI_FW_QUEUES && edca->counting; i++)
		due |= (access_time(edca, i) == clock_now()) << i;
	if (!due) {
		if (radio->node.heard)
			count_down(edca);
		schedule(edca);
		return;
	}

	count_down(edca);
	for (size_t i = 0; i < ARRAY_SIZE(by_priority); i++) {
		if (!(due & BIT(by_priority[i])))
			continue;
		if (winner)
			edca_back_off(radio, by_priority[i], true);
		else
			winner = dequeue(&edca->queues[by_priority[i]]);
	}
	initiator_start(radio, winner);
}

/* The medium is taken. An access that is too close to notice it goes ahead. */
void edca_pause(struct radio *radio)
{
	struct edca *edca = &radio->edca;

	if (radio->node.heard && !radio->node.burst.ppdu && edca->timer.armed &&
	    edca->timer.when < clock_now() + AIR_CCA_NS)
		return;
	timer_cancel(&edca->timer);
	count_down(edca);
}

void edca_resume(struct radio *radio)
{
	struct edca *edca = &radio->edca;

	if (!radio->node.enabled || radio->node.heard || radio->initiator.exchange)
		return;
	count_down(edca);
	edca->counting = true;
	edca->idle_since = max(clock_now() + (edca->garbled ? EIFS_EXTRA_NS : 0), radio->nav.until);
	edca->garbled = false;
	schedule(edca);
}

void edca_enqueue(struct radio *radio, struct exchange *exchange)
{
	struct edca *edca = &radio->edca;
	struct queue *queue = &edca->queues[exchange->entry.queue];

	STAILQ_INSERT_TAIL(&queue->exchanges, exchange, link);
	queue->depth++;
	if (queue->rested && (!edca->counting || radio->nav.until > clock_now()))
		draw_backoff(edca, queue);
	if (!radio->node.heard)
		schedule(edca);
}

/* The exchange leaves its queue without an access, and so without a new backoff. */
void edca_withdraw(struct radio *radio, struct exchange *exchange)
{
	struct queue *queue = &radio->edca.queues[exchange->entry.queue];

	STAILQ_REMOVE(&queue->exchanges, exchange, exchange, link);
	queue->depth--;
}

static void update_mu(struct radio *radio)
{
	struct edca *edca = &radio->edca;
	u64 next = CLOCK_NEVER;

	edca_pause(radio);
	for (struct queue *queue = edca->queues; queue < edca->queues + TUTTI_FW_QUEUES; queue++) {
		if (queue->mu_until <= clock_now())
			queue->mu_until = 0;
		else
			next = min(next, queue->mu_until);
	}
	if (next != CLOCK_NEVER)
		timer_arm(&edca->mu_timer, next);
	edca_resume(radio);
}

static void mu_timer_expires(struct timer *timer)
{
	update_mu(container_of(timer, struct radio, edca.mu_timer));
}

/* The AP has acknowledged triggered data of this queue, in a PPDU that is just ending. */
void edca_start_mu(struct radio *radio, unsigned int index)
{
	struct queue *queue = &radio->edca.queues[index];

	if (!queue->mu_timer_tu)
		return;
	queue->mu_until = clock_now() + US(queue->mu_timer_tu * TU_US);
	update_mu(radio);
}

void edca_flush(struct radio *radio)
{
	for (unsigned int i = 0; i < TUTTI_FW_QUEUES; i++)
		while (radio->edca.queues[i].depth)
			exchange_complete(radio, dequeue(&radio->edca.queues[i]),
					  TUTTI_FW_STATUS_FLUSHED, clock_now());
}

/* To the standard's defaults for a station. The queues must be empty. */
void edca_reset(struct radio *radio)
{
	static const struct contention defaults[TUTTI_FW_QUEUES] = {
		[TUTTI_FW_QUEUE_VO] = { .aifsn = 2, .cw_min = 3, .cw_max = 7 },
		[TUTTI_FW_QUEUE_VI] = { .aifsn = 2, .cw_min = 7, .cw_max = 15 },
		[TUTTI_FW_QUEUE_BE] = { .aifsn = 3, .cw_min = 15, .cw_max = 1023 },
		[TUTTI_FW_QUEUE_BK] = { .aifsn = 7, .cw_min = 15, .cw_max = 1023 },
		[TUTTI_FW_QUEUE_BEACON] = { .aifsn = 1 },
	};
	struct edca *edca = &radio->edca;

	timer_cancel(&edca->mu_timer);
	*edca = (struct edca) {
		.rng = edca->rng,
		.timer.expire = access_medium,
		.mu_timer.expire = mu_timer_expires,
	};
	for (unsigned int i = 0; i < TUTTI_FW_QUEUES; i++) {
		edca->queues[i].normal = defaults[i];
		STAILQ_INIT(&edca->queues[i].exchanges);
	}
}
