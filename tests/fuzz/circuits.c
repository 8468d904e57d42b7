// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Circuits: whatever a slot holds at a station, and whatever stations tell an AP.
 */
#include "drivers/tutti/mu/calls.h"
#include "drivers/tutti/mu/line.h"
#include "fuzz.h"

#define STATIONS	20

static void check_circuit(const struct tutti_circuit *circuit)
{
	assert(circuit->id < TUTTI_VOICE_UNITS && circuit->mcs <= TUTTI_VHT_MAX_MCS);
}

static void be_a_station(const u8 *data, size_t size)
{
	struct tutti_assignment assignment;
	struct tutti_line line = {};
	struct tutti_packet packet;
	struct tutti_record record;
	struct tutti_status status;

	for (size_t at = 0; at < size; at++) {
		size_t used = tutti_record_read(data + at, size - at, &record);

		assert(!used || record.body + record.len == data + at + used);
		assert(used <= size - at);
		if (tutti_assignment_read(data + at, size - at, &assignment) && at % 7 == 0)
			tutti_line_assigned(&line, &assignment);
		if (tutti_packet_read(data + at, size - at, &packet) && data[at] < 64)
			tutti_line_packet(&line, (data[at] % 2 ? line.next : line.now).id, &packet);
		tutti_line_slot(&line, data[at] % 5 == 0, TUTTI_DB((s8)data[at]), &status);
		check_circuit(&line.now);
		check_circuit(&line.next);
	}
}

/* No two packets of a slot may share a unit, and the slot must be one that can be sent. */
static void check_slot(const struct tutti_calls *calls, unsigned int room)
{
	struct tutti_slot_vector vector = {};
	bool used[TUTTI_VOICE_UNITS] = {};
	struct tutti_packet packet;
	struct tutti_slot_sig sig;

	for (unsigned int i = 0; i < calls->end; i++) {
		const struct tutti_call *call = &calls->calls[i];

		if (!tutti_call_packet(calls, call, &packet))
			continue;
		check_circuit(&call->now);
		for (unsigned int u = call->now.id; u < call->now.id + call->now.units; u++) {
			assert(u < room && !used[u]);
			used[u] = true;
			vector.voice_units = max_t(u16, vector.voice_units, u + 1);
		}
	}
	assert(!tutti_slot_encode(&vector, &sig));
}

static void hear_status(struct input *input, struct tutti_call *call, bool truthful)
{
	struct tutti_status status = {};
	u8 body[TUTTI_STATUS_LEN];

	tutti_status_write(body, &status);
	draw_bytes(input, body + TUTTI_ACTION_HEAD_LEN, sizeof(body) - TUTTI_ACTION_HEAD_LEN);
	assert(tutti_status_read(body, sizeof(body), &status));
	if (truthful)
		status.serial = call->serial;
	tutti_call_status(call, &status);
}

static void be_an_ap(struct input *input)
{
	struct tutti_settings settings = tutti_default_settings;
	unsigned int room = TUTTI_SHARED_END + draw_below(input, 1000);
	struct tutti_calls calls = {};

	while (input->left) {
		unsigned int action = draw(input, 1), index = draw_below(input, STATIONS);
		struct tutti_call *call = &calls.calls[index];

		if (!call->user)
			tutti_call_open(&calls, &settings, 1 + index, TUTTI_DB((s8)action));
		else if (action % 4 == 0)
			hear_status(input, call, action & BIT(2));
		else if (action % 4 == 1)
			tutti_call_frame(call, draw_below(input, TUTTI_VOICE_OCTETS));
		else if (action == U8_MAX)
			tutti_call_close(call);
		if (action % 4 == 2) {
			tutti_calls_advance(&calls, &settings, room);
			check_slot(&calls, room);
		}
	}
}

int fuzz_one(const u8 *data, size_t size)
{
	struct input input = { data, size };

	be_a_station(data, size);
	be_an_ap(&input);
	return 0;
}
