// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Soft handoff: a second AP repeats a slot's circuits for the stations that hear it too.
 *
 * The partner is a radio of the same card, and so is served by the same poll. That keeps the
 * two in step, and lets the poll read one's last slot while it holds the other's lock.
 */
#include <linux/etherdevice.h>

#include "tutti.h"

/* An empty echo now and then lets stations measure it. */
#define PROBE_SLOTS	16

/* With the lock held. addr is NULL for none. */
int tutti_echo_set_partner(struct tutti_radio *radio, const u8 *addr, char *error, size_t size)
{
	struct tutti_card *card = radio->card;
	struct tutti_radio *found = NULL;
	unsigned int i;

	for (i = 0; addr && i < card->bus.n_radios; i++) {
		/* Pairs with the release in add_radio(). */
		struct tutti_radio *other = smp_load_acquire(&card->radios[i]);

		if (other && other != radio && ether_addr_equal_unaligned(other->info.addr, addr))
			found = other;
	}
	if (addr && !found) {
		scnprintf(error, size, "%pM is not another radio of this PCI function", addr);
		return -EINVAL;
	}
	radio->circuits.partner = found;
	return 0;
}

static void add_echoes(const struct tutti_circuits *circuits, struct tutti_slot *slot,
		       struct tutti_slot_vector *vector)
{
	dma_addr_t copies = circuits->dma + offsetof(struct tutti_slot_room, copies);
	unsigned int i;

	for (i = 0; i < circuits->n_echoed; i++) {
		const struct tutti_circuit *circuit = &circuits->echoed[i].circuit;

		circuits->room->echoes[i] = (struct tutti_fw_circuit) {
			.first_unit = cpu_to_le16(circuit->id),
			.n_units = cpu_to_le16(circuit->units),
			.first_buf = cpu_to_le16(slot->n_bufs),
			.n_bufs = cpu_to_le16(1),
			.mcs = circuit->mcs,
		};
		tutti_slot_add_octets(slot, copies + circuits->echoed[i].copy_offset,
				      tutti_circuit_octets(circuit->units, circuit->mcs));
		vector->voice_units = max_t(u16, vector->voice_units, circuit->id + circuit->units);
	}
}

/* With the partner's lock held. */
static void echo(struct tutti_radio *radio, struct tutti_radio *partner)
{
	struct tutti_slot *slot = &partner->tx.slots[TUTTI_SLOT_ECHO];
	const struct tutti_circuits *circuits = &radio->circuits;
	struct tutti_slot_vector vector = {
		.width = circuits->vector.width,
		.sgi = circuits->vector.sgi,
		.cover = circuits->vector.cover,
		.hopping = circuits->vector.hopping,
		.echo = true,
		.color = circuits->vector.color,
		.number = circuits->vector.number,
	};
	struct tutti_slot_sig sig = {};

	if (!partner->running || !partner->settings.circuits || slot->busy ||
	    partner->width != vector.width || partner->primary_mhz != READ_ONCE(radio->primary_mhz))
		return;

	tutti_slot_begin(slot, TUTTI_FW_QUEUE_VO);
	slot->purpose = TUTTI_FOR_ECHO;
	tutti_slot_add_user(slot, NULL);
	add_echoes(circuits, slot, &vector);
	slot->failed |= !!tutti_slot_encode(&vector, &sig);
	tutti_circuits_describe(partner, slot, &vector, &sig,
				circuits->dma + offsetof(struct tutti_slot_room, echoes),
				circuits->n_echoed);
	tutti_slot_submit(partner, slot);
	set_bit(partner->index, partner->card->pending);
}

/* In the poll, with no lock held, once the radio's slot has been sent. */
void tutti_echo_send(struct tutti_radio *radio)
{
	const struct tutti_circuits *circuits = &radio->circuits;
	struct tutti_radio *partner = READ_ONCE(circuits->partner);

	if (!partner || (!circuits->n_echoed && circuits->vector.number % PROBE_SLOTS))
		return;
	spin_lock(&partner->lock);
	echo(radio, partner);
	spin_unlock(&partner->lock);
}
