// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The NAPI poll: received frames, then events, then new work for the card.
 */
#include "bus.h"

/* Ask for a poll, and so for &tutti_bus_ops.service. Not for hard interrupts. */
void tutti_bus_kick(struct tutti_bus *bus)
{
	local_bh_disable();
	napi_schedule(&bus->napi);
	local_bh_enable();
}

/* From &tutti_bus_ops.service, within %TUTTI_BUS_MAX_EXCHANGES. */
void tutti_bus_submit(struct tutti_bus *bus, const struct tutti_fw_tx *entry)
{
	tutti_ring_push(&bus->rings[TUTTI_FW_RING_TX], entry);
	bus->tx_unannounced = true;
}

static void poll_events(struct tutti_bus *bus)
{
	struct tutti_ring *ring = &bus->rings[TUTTI_FW_RING_EVENT];
	u32 end = tutti_ring_card_index(ring);

	if (end == ring->index)
		return;
	if (end - ring->index > ring->n_entries)
		tutti_bus_fault(bus, "event index %u after %u", end, ring->index);

	while (ring->index != end && !READ_ONCE(bus->broken)) {
		struct tutti_fw_event event;

		/* A copy, so that the card cannot change what was checked. */
		memcpy(&event, tutti_ring_entry(ring, ring->index++), sizeof(event));
		barrier();
		if (event.radio >= bus->n_radios)
			tutti_bus_fault(bus, "event from radio %u", event.radio);
		else if (event.id == TUTTI_FW_EVENT_CMD_DONE)
			tutti_bus_command_done(bus, &event);
		else
			bus->ops->event(bus, &event);
	}
	tutti_ring_publish(ring);
}

int tutti_bus_poll(struct napi_struct *napi, int budget)
{
	struct tutti_bus *bus = container_of(napi, struct tutti_bus, napi);
	int received = 0;

	rcu_read_lock();
	if (!READ_ONCE(bus->broken) && budget)
		received = tutti_bus_rx_poll(bus, budget);
	if (!READ_ONCE(bus->broken))
		poll_events(bus);
	if (!READ_ONCE(bus->broken))
		bus->ops->service(bus);
	rcu_read_unlock();

	if (bus->tx_unannounced) {
		bus->tx_unannounced = false;
		tutti_bus_doorbell(bus);
	}
	if (received < budget)
		napi_complete_done(napi, received);
	return received;
}
