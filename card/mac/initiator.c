// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Run an exchange: send each PPDU, wait for its response, and report to the host.
 */
#include "blockack.h"
#include "bus/function.h"
#include "phy/precoder.h"
#include "radio.h"

void exchange_complete(struct radio *radio, struct exchange *exchange, u8 status, u64 start)
{
	struct tutti_fw_event event = {
		.id = TUTTI_FW_EVENT_TX_DONE,
		.radio = radio->index,
		.token = exchange->entry.token,
		.status = status,
		.tx_done = {
			.tsf_us = cpu_to_le64(radio_tsf_us(radio, start)),
			.airtime_us = cpu_to_le32((clock_now() - start) / NSEC_PER_USEC),
		},
	};

	function_write(radio->function, le64_to_cpu(exchange->entry.addr), exchange->results,
		       sizeof(exchange->results));
	function_event(radio->function, &event);
	for (int i = 0; i < TUTTI_FW_MAX_PPDUS; i++)
		ppdu_release(&exchange->steps[i].ppdu);
	for (int i = 0; i < TUTTI_FW_MAX_USERS; i++)
		assembly_clear(&exchange->reports[i].assembly);
	free(exchange);
}

static void finish(struct radio *radio, u8 status)
{
	struct initiator *initiator = &radio->initiator;
	struct exchange *exchange = initiator->exchange;
	bool last_try = exchange->entry.flags & TUTTI_FW_TX_LAST_TRY;

	timer_cancel(&initiator->timer);
	initiator->exchange = NULL;
	initiator->acknowledging = false;
	initiator->waiting = false;
	edca_back_off(radio, exchange->entry.queue,
		      initiator->expected && !initiator->answered && !last_try);
	exchange_complete(radio, exchange, status, initiator->start);
	edca_resume(radio);
}

static struct step *current_step(const struct initiator *initiator)
{
	return &initiator->exchange->steps[initiator->step];
}

static bool more_steps(const struct initiator *initiator)
{
	return initiator->step + 1 < initiator->exchange->entry.n_ppdus;
}

static void transmit(struct radio *radio)
{
	struct ppdu *ppdu = &current_step(&radio->initiator)->ppdu;
	struct mpdu *stamped = radio->initiator.exchange->timestamped;

	if (stamped && stamped == ppdu->users[0].mpdus)
		put_unaligned_le64(radio_tsf_us(radio, clock_now()) + ppdu_preamble_us(ppdu),
				   stamped->data + FRAME_BODY);
	air_transmit(&radio->node, ppdu);
}

static void next_step(struct timer *timer)
{
	struct radio *radio = container_of(timer, struct radio, initiator.timer);

	/* A collision has outlasted our PPDU; the medium is no longer ours. */
	if (radio->node.heard) {
		finish(radio, TUTTI_FW_STATUS_OK);
		return;
	}
	radio->initiator.step++;
	transmit(radio);
}

static void give_up(struct timer *timer)
{
	struct radio *radio = container_of(timer, struct radio, initiator.timer);
	bool rts = current_step(&radio->initiator)->response == TUTTI_FW_RESP_CTS;

	finish(radio, rts ? TUTTI_FW_STATUS_NO_CTS : TUTTI_FW_STATUS_OK);
}

static void after(struct initiator *initiator, u64 delay_ns, void (*expire)(struct timer *timer))
{
	initiator->timer.expire = expire;
	timer_arm(&initiator->timer, clock_now() + delay_ns);
}

static void step_done(struct radio *radio)
{
	radio->initiator.waiting = false;
	if (more_steps(&radio->initiator))
		after(&radio->initiator, SIFS_NS, next_step);
	else
		finish(radio, TUTTI_FW_STATUS_OK);
}

/* One responder's silence does not keep the others from being asked, after PIFS. */
static void no_response(struct radio *radio, u64 next_ns, u64 give_up_ns)
{
	struct initiator *initiator = &radio->initiator;

	initiator->waiting = false;
	if (more_steps(initiator) && current_step(initiator)->response != TUTTI_FW_RESP_CTS)
		after(initiator, next_ns, next_step);
	else
		after(initiator, give_up_ns, give_up);
}

static void wrong_response(struct timer *timer)
{
	no_response(container_of(timer, struct radio, initiator.timer), PIFS_NS, 0);
}

static void check_response(struct timer *timer)
{
	struct radio *radio = container_of(timer, struct radio, initiator.timer);
	const struct burst *arriving = radio->node.locked;

	if (arriving)
		after(&radio->initiator, arriving->end - clock_now(), wrong_response);
	else
		no_response(radio, 0, RX_START_DELAY_NS);
}

void initiator_sent(struct radio *radio)
{
	struct initiator *initiator = &radio->initiator;
	const struct step *step = current_step(initiator);

	doze_sent(radio, &step->ppdu);
	if (more_steps(initiator) && ppdu_is_tb(&step[1].ppdu)) {
		initiator->step++;
	} else if (step->response == TUTTI_FW_RESP_NONE || initiator->acknowledging) {
		initiator->acknowledging = false;
		step_done(radio);
		return;
	}
	initiator->waiting = true;
	initiator->expected = true;
	after(initiator, PIFS_NS, check_response);
}

static bool take_response(struct radio *radio, unsigned int responder, const struct mpdu *mpdu)
{
	struct exchange *exchange = radio->initiator.exchange;
	const struct step *step = current_step(&radio->initiator);
	u8 *acked = exchange->results[responder].acked;

	switch (step->response) {
	case TUTTI_FW_RESP_ACK:
		acked[0] = mpdu->data[0] == FRAME_ACK;
		return mpdu->data[0] == FRAME_ACK;
	case TUTTI_FW_RESP_BLOCK_ACK:
		return blockack_match(mpdu, &exchange->steps[step->data_ppdu].ppdu.users[responder],
				      acked);
	case TUTTI_FW_RESP_CTS:
		return mpdu->data[0] == FRAME_CTS;
	case TUTTI_FW_RESP_REPORT:
		return beamformer_take(radio, responder, step->report_memory[responder], mpdu);
	default:
		return true;
	}
}

/* While waiting: whether a frame for this radio completes that responder's response. */
bool initiator_take(struct radio *radio, unsigned int responder, const struct mpdu *mpdu)
{
	struct initiator *initiator = &radio->initiator;
	struct tutti_fw_result *result = &initiator->exchange->results[responder];

	if (!take_response(radio, responder, mpdu))
		return false;
	result->responded |= current_step(initiator)->response != TUTTI_FW_RESP_CTS;
	initiator->answered |= result->responded;
	return true;
}

/* The step whose trigger-based PPDU the radio is waiting for, or NULL. */
const struct step *initiator_expected(const struct radio *radio)
{
	const struct step *step = radio->initiator.waiting ? current_step(&radio->initiator) : NULL;

	return step && ppdu_is_tb(&step->ppdu) ? step : NULL;
}

/* A frame for this radio has just ended; it may be the awaited response. */
void initiator_offer(struct radio *radio, const struct mpdu *mpdu,
		     const struct tutti_fw_signal *signal)
{
	struct initiator *initiator = &radio->initiator;
	unsigned int responder;

	if (!initiator->waiting || initiator_expected(radio))
		return;
	responder = current_step(initiator)->responder;
	if (!initiator_take(radio, responder, mpdu))
		return;
	initiator->exchange->results[responder].signal = *signal;
	step_done(radio);
}

/* The expected PPDU has ended, and had a frame. The step lasts until its BlockAck is out. */
void initiator_collected(struct radio *radio)
{
	struct initiator *initiator = &radio->initiator;

	timer_cancel(&initiator->timer);
	initiator->waiting = false;
	initiator->answered = true;
	if (!initiator->acknowledging)
		step_done(radio);
}

static u8 steer(struct radio *radio, struct ppdu *ppdu)
{
	const struct feedback *reports[TUTTI_FW_MAX_USERS] = {};

	if (ppdu_mode(ppdu)->width > radio->node.band.width ||
	    ppdu->antennas != radio->node.antennas)
		return TUTTI_FW_STATUS_FLUSHED;
	if (ppdu_is_tb(ppdu))
		return TUTTI_FW_STATUS_OK;
	for (unsigned int u = 0; u < ppdu->n_users; u++)
		if (ppdu->users[u].peer < TUTTI_FW_MAX_PEERS)
			reports[u] = radio->peers[ppdu->users[u].peer].report;
	return precoder_build(ppdu, reports) ? TUTTI_FW_STATUS_OK : TUTTI_FW_STATUS_NO_REPORT;
}

void initiator_start(struct radio *radio, struct exchange *exchange)
{
	u8 status = TUTTI_FW_STATUS_OK;

	radio->initiator = (struct initiator) { .exchange = exchange, .start = clock_now() };
	for (unsigned int i = 0; i < exchange->entry.n_ppdus && status == TUTTI_FW_STATUS_OK; i++)
		status = steer(radio, &exchange->steps[i].ppdu);

	if (status == TUTTI_FW_STATUS_OK)
		transmit(radio);
	else
		finish(radio, status);
}

/* None of its PPDUs may be on the air. */
void initiator_abort(struct radio *radio)
{
	if (radio->initiator.exchange)
		finish(radio, TUTTI_FW_STATUS_FLUSHED);
}
