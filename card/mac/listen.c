// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a station does with a slot: decode its circuits, keep what failed for the echo, and report.
 */
#include "air/uncover.h"
#include "arrival.h"
#include "bus/function.h"

/* Half the time after which a slot's number comes round again. */
#define MEMORY_NS	US(640000)

static void forget(struct heard_slot *heard)
{
	for (unsigned int i = 0; i < heard->n_circuits; i++)
		free(heard->circuits[i].soft);
	memset(heard, 0, sizeof(*heard));
}

static struct span span_of(const struct tutti_fw_listened *listened)
{
	return (struct span) {
		le16_to_cpu(listened->first_unit), listened->n_units, listened->mcs,
	};
}

/* False, and nothing changes, if the command is not valid. */
bool listen_set(struct radio *radio, const struct tutti_fw_cmd_circuits *cmd)
{
	struct listener *listener = &radio->listener;

	if (cmd->enabled > 1 || cmd->color >= SLOT_COLORS)
		return false;
	for (int i = 0; i < TUTTI_FW_LISTENED_CIRCUITS; i++) {
		struct span span = span_of(&cmd->listened[i]);

		if (span.n_units && !span_valid(&span))
			return false;
	}

	if (!cmd->enabled || cmd->color != listener->asked.color)
		for (int number = 0; number < SLOT_NUMBERS; number++)
			forget(&listener->heard[number]);
	listener->asked = *cmd;
	return true;
}

/* The host may listen elsewhere by the time of the echo. NULL if there is no room for one more. */
static struct heard_circuit *recall(struct heard_slot *heard, unsigned int kind,
				    const struct span *span)
{
	struct heard_circuit *circuit = heard->circuits;

	for (; circuit < heard->circuits + heard->n_circuits; circuit++)
		if (circuit->kind == kind && (kind || span_equal(&circuit->span, span)))
			return circuit;
	if (heard->n_circuits == ARRAY_SIZE(heard->circuits))
		return NULL;
	heard->n_circuits++;
	*circuit = (struct heard_circuit) { .kind = kind, .span = *span };
	return circuit;
}

static void note_for_log(struct arrival *arrival, const struct circuit_rx *circuit, bool listened)
{
	struct slot *slot = arrival->rx.burst->ppdu->slot;
	struct circuit *sent = slot ? slot_find_circuit(slot, &circuit->span) : NULL;

	if (!sent || (sent->to && !radio_find_vif(arrival->radio, sent->to)))
		return;
	sent->received |= circuit->decoded;
	if (sent->to || listened)
		sent->sinr_db = circuit->sinr_db;
}

static bool deliver(struct arrival *arrival, unsigned int kind, const struct circuit_rx *circuit)
{
	struct tutti_fw_rx_info info = arrival->info;

	info.format = TUTTI_FW_FORMAT_CIRCUITS;
	info.mcs = circuit->span.mcs;
	info.ru = kind;
	info.l_sig = cpu_to_le16(circuit->span.first_unit);
	if (!function_receive(arrival->radio->function, &info, circuit->octets,
			      span_octets(&circuit->span) - CIRCUIT_CRC_LEN))
		return false;
	arrival->info.airtime_us = 0;
	return true;
}

/* Returns the &enum tutti_fw_slot_flag that it would earn as a listened one. */
static u8 take_circuit(struct arrival *arrival, struct heard_slot *heard, unsigned int kind,
		       struct span span)
{
	struct reception *rx = &arrival->rx;
	struct circuit_rx circuit = { .span = span, .sinr_db = NAN };
	struct heard_circuit *known;

	known = slot_holds(&rx->header.slot.shape, &span) ? recall(heard, kind, &span) : NULL;
	if (!known)
		return 0;
	circuit.kept = known->delivered ? NULL : known->soft;
	circuit.octets = zalloc(span_octets(&span));
	reception_ops(rx)->circuit(rx, &circuit);
	note_for_log(arrival, &circuit, kind == TUTTI_FW_CIRCUIT_LISTENED);

	if (circuit.decoded && !known->delivered)
		known->delivered = deliver(arrival, kind, &circuit);
	if (kind == TUTTI_FW_CIRCUIT_LISTENED && !rx->header.slot.echo)
		known->soft = circuit.soft;
	else
		free(circuit.soft);
	free(circuit.octets);
	return circuit.alone ? TUTTI_FW_SLOT_ALONE : circuit.decoded ? TUTTI_FW_SLOT_COMBINED : 0;
}

/* A circuit that is named twice is still heard only once. */
static u8 take_listened(struct arrival *arrival, struct heard_slot *heard)
{
	const struct tutti_fw_listened *listened = arrival->radio->listener.asked.listened;
	u8 flags = 0;

	for (int i = 0; i < TUTTI_FW_LISTENED_CIRCUITS; i++) {
		int first = 0;

		while (memcmp(&listened[first], &listened[i], sizeof(*listened)))
			first++;
		if (first == i)
			flags |= take_circuit(arrival, heard, TUTTI_FW_CIRCUIT_LISTENED,
					      span_of(&listened[i]));
	}
	return flags;
}

static struct tutti_fw_event event_for(const struct arrival *arrival)
{
	const struct slot_header *slot = &arrival->rx.header.slot;
	double sinr_db = uncover_typical_db(&slot->shape, arrival->rx.sinrs);

	return (struct tutti_fw_event) {
		.id = TUTTI_FW_EVENT_SLOT,
		.radio = arrival->radio->index,
		.slot = {
			.number = slot->shape.number,
			.flags = slot->echo ? TUTTI_FW_SLOT_ECHO : 0,
			.sinr_qdb = cpu_to_le16(lround(4 * sinr_db)),
		},
	};
}

/* After a slot's header. Returns whether it was for this radio. */
bool listen_to_slot(struct arrival *arrival)
{
	struct listener *listener = &arrival->radio->listener;
	const struct slot_header *slot = &arrival->rx.header.slot;
	struct heard_slot *heard = &listener->heard[slot->shape.number];
	struct reception *rx = &arrival->rx;
	struct tutti_fw_event event;

	if (!listener->asked.enabled || slot->color != listener->asked.color ||
	    !reception_ops(rx)->slot(rx))
		return false;
	if (!slot->echo || clock_now() >= heard->until) {
		forget(heard);
		heard->until = clock_now() + MEMORY_NS;
	}

	event = event_for(arrival);
	rx->mode = rx->header.mode;
	rx->user = rx->burst->ppdu->users;
	arrival_describe(arrival);
	event.slot.flags |= take_listened(arrival, heard);
	for (int kind = TUTTI_FW_CIRCUIT_CONTROL; kind < CIRCUIT_KINDS; kind++)
		take_circuit(arrival, heard, kind, slot->common[kind]);
	if (function_has_spare_events(arrival->radio->function))
		function_event(arrival->radio->function, &event);
	return true;
}
