// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Give calls circuits, and move them as they fall silent and speak again.
 *
 * A change holds both circuits until the station has acknowledged it. So whatever is lost,
 * the AP sends only where the station is known to listen.
 */
#include <linux/limits.h>
#include <linux/minmax.h>

#include "calls.h"

#define FLOW_MIN_US		5000
#define FLOW_MAX_US		60000
#define FLOW_GAPS		2

/* In slots. */
#define SILENT_AFTER		2
#define RELEASE_AFTER		100
#define GIVE_UP_AFTER		25
#define RELEASE_REPEATS		3
#define SHARED_PERIOD		8U

/* A faster MCS costs an assignment, so it must be likely to last. */
#define HYSTERESIS_DB		(TUTTI_DB(3) / 2)

/* For each frame of a station that has no call. */
bool tutti_flow_is_call(struct tutti_flow *flow, u64 now_us)
{
	u64 gap_us = now_us - flow->last_us;

	flow->last_us = now_us;
	flow->regular = gap_us >= FLOW_MIN_US && gap_us <= FLOW_MAX_US ? flow->regular + 1 : 0;
	if (flow->regular < FLOW_GAPS)
		return false;
	flow->regular = 0;
	return true;
}

/* NULL if there are too many. sinr_db is a guess, until the station reports. */
struct tutti_call *tutti_call_open(struct tutti_calls *calls, const struct tutti_settings *settings,
				   u8 user, int sinr_db)
{
	unsigned int i = 0;

	while (i < settings->max_circuits && calls->calls[i].user)
		i++;
	if (i >= settings->max_circuits)
		return NULL;
	calls->end = max(calls->end, i + 1);
	calls->calls[i] = (struct tutti_call) {
		.user = user,
		.serial = calls->slot % TUTTI_SERIALS,
		.level.sinr_db = sinr_db,
	};
	return &calls->calls[i];
}

/* A release needs no answer: a station that misses it finds itself lost, and gives up. */
void tutti_call_close(struct tutti_call *call)
{
	if (!call->closing)
		*call = (struct tutti_call) {
			.user = call->user,
			.closing = RELEASE_REPEATS + 1,
			.level = call->level,
		};
}

/* For each voice frame, whichever way it goes. */
void tutti_call_frame(struct tutti_call *call, unsigned int record_len)
{
	call->heard = max_t(u16, call->heard, TUTTI_PACKET_HEAD_LEN + record_len);
}

static bool overlaps(const struct tutti_circuit *circuit, unsigned int id, unsigned int units)
{
	return circuit->units && circuit->id < id + units && id < circuit->id + circuit->units;
}

/* The lowest gap that ends by a limit, or 0. */
static unsigned int find_gap(const struct tutti_calls *calls, unsigned int units,
			     unsigned int limit)
{
	unsigned int id = TUTTI_SHARED_END, i = 0;

	while (i < 2 * calls->end && id + units <= limit) {
		const struct tutti_call *call = &calls->calls[i / 2];
		const struct tutti_circuit *taken = i++ % 2 ? &call->next : &call->now;

		if (overlaps(taken, id, units)) {
			id = taken->id + taken->units;
			i = 0;
		}
	}
	return id + units <= limit ? id : 0;
}

static void begin_change(struct tutti_call *call, enum tutti_packet_type type,
			 struct tutti_circuit next, bool by_control)
{
	call->next = next;
	call->type = type;
	call->by_control = by_control;
	call->serial = (call->serial + 1) % TUTTI_SERIALS;
	call->age = 0;
}

static bool has_turn(const struct tutti_calls *calls, const struct tutti_call *call)
{
	unsigned int period = max(SHARED_PERIOD, (calls->end - 1) / TUTTI_SHARED_CIRCUITS + 1);

	return calls->slot % period == (call - calls->calls) / TUTTI_SHARED_CIRCUITS;
}

static void go_silent(const struct tutti_calls *calls, struct tutti_call *call)
{
	unsigned int shared = (call - calls->calls) % TUTTI_SHARED_CIRCUITS;

	begin_change(call, TUTTI_PACKET_GOING_SILENT, (struct tutti_circuit) {
		.id = shared * TUTTI_SHARED_UNITS,
		.units = TUTTI_SHARED_UNITS,
	}, !call->now.units);
}

static unsigned int wanted_mcs(const struct tutti_calls *calls, const struct tutti_call *call,
			       const struct tutti_settings *settings)
{
	unsigned int most = tutti_level_mcs(calls, settings, &call->level, 0);

	if (!call->units || most <= call->mcs)
		return most;
	return max_t(u32, call->mcs, tutti_level_mcs(calls, settings, &call->level, HYSTERESIS_DB));
}

/* Only the circuit's ID can be told in band, and on a shared circuit only in the call's turn. */
static void go_active(struct tutti_calls *calls, struct tutti_call *call,
		      const struct tutti_settings *settings, unsigned int room)
{
	unsigned int mcs = wanted_mcs(calls, call, settings), id;
	unsigned int units = tutti_circuit_units(call->octets, mcs);
	bool same = call->now.units && units == call->units && mcs == call->mcs;
	bool silent = tutti_circuit_is_shared(&call->now);

	if (same && !silent)
		return;
	id = units <= U8_MAX ? find_gap(calls, units, room) : 0;
	call->waiting = !id && (silent || !call->now.units);
	if (!id || (same && !has_turn(calls, call)))
		return;

	call->units = units;
	call->mcs = mcs;
	begin_change(call, silent ? TUTTI_PACKET_ACTIVE_AGAIN : TUTTI_PACKET_NEW_CIRCUIT,
		     (struct tutti_circuit) { id, units, mcs }, !same);
}

/* Comfort noise is much shorter than voice. */
static void note_activity(struct tutti_call *call)
{
	call->octets = max(call->octets, call->heard);
	call->idle = 2 * call->heard > call->octets ? 0 : min(call->idle + 1, SILENT_AFTER);
	call->unused = call->heard ? 0 : min(call->unused + 1, RELEASE_AFTER);
	call->heard = 0;
}

static void advance_call(struct tutti_calls *calls, struct tutti_call *call,
			 const struct tutti_settings *settings, unsigned int room)
{
	note_activity(call);
	if (call->next.units) {
		if (++call->age == GIVE_UP_AFTER)
			tutti_call_close(call);
	} else if (call->unused == RELEASE_AFTER) {
		tutti_call_close(call);
	} else if (call->idle < SILENT_AFTER) {
		go_active(calls, call, settings, room);
	} else {
		call->waiting = false;
		if (call->units && !tutti_circuit_is_shared(&call->now))
			go_silent(calls, call);
	}
}

/* The slot ends with its highest circuit. */
static void compact(struct tutti_calls *calls)
{
	struct tutti_call *call, *top = NULL;
	struct tutti_circuit lower;

	for (call = calls->calls; call < calls->calls + calls->end; call++)
		if (call->now.units && (!top || call->now.id > top->now.id))
			top = call;
	if (!top || top->next.units || tutti_circuit_is_shared(&top->now))
		return;

	lower = top->now;
	lower.id = find_gap(calls, lower.units, top->now.id);
	if (lower.id)
		begin_change(top, TUTTI_PACKET_NEW_CIRCUIT, lower, false);
}

/**
 * tutti_calls_advance() - begin a slot, and the changes that it is to tell
 * @calls: the calls
 * @settings: the radio's
 * @room: the units that voice may take
 */
void tutti_calls_advance(struct tutti_calls *calls, const struct tutti_settings *settings,
			 unsigned int room)
{
	struct tutti_call *call;

	calls->slot++;
	tutti_level_balance(calls, settings);
	for (call = calls->calls; call < calls->calls + calls->end; call++) {
		if (call - calls->calls >= settings->max_circuits && call->user)
			tutti_call_close(call);
		if (call->user && !call->closing)
			advance_call(calls, call, settings, min_t(u32, room, TUTTI_VOICE_UNITS));
		if (call->closing && !--call->closing)
			call->user = 0;
	}
	while (calls->end && !calls->calls[calls->end - 1].user)
		calls->end--;
	compact(calls);
}

/* Whether a call has a packet on &tutti_call.now in this slot; if so, this is its head. */
bool tutti_call_packet(const struct tutti_calls *calls, const struct tutti_call *call,
		       struct tutti_packet *packet)
{
	bool in_band = call->next.units && !call->by_control;

	*packet = (struct tutti_packet) {
		.type = in_band ? call->type : TUTTI_PACKET_NO_CHANGE,
		.next = in_band ? call->next.id : call->now.id,
		.serial = call->serial,
		.user = call->user,
	};
	return call->now.units && (!tutti_circuit_is_shared(&call->now) || has_turn(calls, call));
}

/* Whether it has a message on the control circuit; if so, this is it. */
bool tutti_call_assignment(const struct tutti_call *call, struct tutti_assignment *assignment)
{
	*assignment = (struct tutti_assignment) {
		.packet = { call->type, call->next.id, call->serial, call->user },
		.units = call->units,
		.mcs = call->mcs,
	};
	return call->closing || (call->next.units && (call->by_control || call->age));
}

/* From the call's station. Returns whether it has acknowledged a change. */
bool tutti_call_status(struct tutti_call *call, const struct tutti_status *status)
{
	tutti_level_report(&call->level, status);
	if (status->lost && call->now.units) {
		if (!call->next.units)
			begin_change(call, tutti_circuit_is_shared(&call->now) ?
					   TUTTI_PACKET_GOING_SILENT : TUTTI_PACKET_NEW_CIRCUIT,
				     call->now, true);
		call->by_control = true;
		call->now = (struct tutti_circuit) {};
	}
	if (status->lost || !call->next.units || status->serial != call->serial)
		return false;

	call->now = call->next;
	call->next = (struct tutti_circuit) {};
	call->answered = true;
	return true;
}
