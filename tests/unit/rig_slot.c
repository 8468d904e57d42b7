// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The rig as a host of slots, at 80 MHz.
 */
#include "drivers/tutti/sig/csd.h"
#include "rig_slot.h"

/* Its stations have one antenna, and take slots but listen to no circuit. */
struct rig *rig_new_slots(const char *model, double snr_db, u64 seed)
{
	struct rig *rig = rig_new(model, &(struct site) { 1, snr_db, 0, NAN }, seed);

	for (unsigned int n = 1; n <= RIG_STATIONS; n++)
		rig_listen(rig, n, (struct span) {}, (struct span) {});
	return rig;
}

void rig_listen(struct rig *rig, unsigned int station, struct span first, struct span second)
{
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_CIRCUITS, .radio = station };

	cmd.circuits = (struct tutti_fw_cmd_circuits) {
		true, RIG_SLOT_COLOR, {
			{ first.first_unit, first.n_units, first.mcs },
			{ second.first_unit, second.n_units, second.mcs },
		},
	};
	assert_int_equal(rig_command(rig, cmd), 0);
}

/* Of SIG-A or SIG-X. */
u64 rig_with_crc(u64 bits)
{
	bits &= BIT_ULL(34) - 1;
	return bits | (u64)sig_crc(bits, 34) << 34;
}

/* With the descriptor's width, and the long guard interval. */
void rig_write_slot(struct tutti_fw_ppdu *ppdu, const struct slot_header *header)
{
	const struct slot_shape *shape = &header->shape;
	const struct span *common = header->common;
	u64 a1 = ppdu->width | 63 << 4 | shape->cover << 13 | 3 << 16 | header->color << 18 |
		 BIT(23);
	u64 a2 = BIT(2) | shape->hopping << 4 | header->echo << 5 | 3 << 6 | BIT(9);
	u32 l_sig = 0xb | ((44 - 20) / 4 + shape->n_sym - 1) * 3 << 5;

	ppdu->l_sig = l_sig | __builtin_parity(l_sig) << 17;
	ppdu->sig_a = rig_with_crc(a1 | a2 << 24);
	ppdu->sig_x = rig_with_crc(shape->number |
				   common[TUTTI_FW_CIRCUIT_CONTROL].n_units / 2 << 6 |
				   common[TUTTI_FW_CIRCUIT_BROADCAST].n_units / 4 << 12 |
				   common[TUTTI_FW_CIRCUIT_PACKETS].n_units << 19 |
				   (u64)common[TUTTI_FW_CIRCUIT_PACKETS].mcs << 30);
	ppdu->format = TUTTI_FW_FORMAT_CIRCUITS;
	ppdu->n_sym = shape->n_sym;
	ppdu->cover = shape->cover;
	ppdu->hopping = shape->hopping;
	ppdu->slot_number = shape->number;
}

/* To an exchange that has begun. */
void rig_add_slot(struct rig *rig, struct rig_slot *slot, const struct slot_header *header)
{
	struct rig_exchange *exchange = &slot->exchange;
	unsigned int antennas = rig->air.nodes[exchange->entry.radio]->antennas;

	slot->circuits = rig_allocate(rig, TUTTI_FW_MAX_CIRCUITS * sizeof(*slot->circuits));
	slot->ppdu = &exchange->desc->ppdus[exchange->entry.n_ppdus++];
	slot->ppdu->width = TUTTI_FW_WIDTH_80;
	slot->ppdu->circuits_addr = rig_dma(rig, slot->circuits);
	rig_write_slot(slot->ppdu, header);
	for (unsigned int a = 0; a < antennas; a++)
		slot->ppdu->csd_antenna_ns[a] = tutti_csd_antenna_ns(antennas, a);
}

void rig_begin_slot(struct rig *rig, struct rig_slot *slot, unsigned int radio,
		    const struct slot_header *header)
{
	rig_begin(rig, &slot->exchange, radio);
	rig_add_slot(rig, slot, header);
}

struct tutti_fw_circuit *rig_add_circuit(struct rig_slot *slot, struct span span)
{
	struct tutti_fw_circuit *circuit = &slot->circuits[slot->ppdu->n_circuits++];

	*circuit = (struct tutti_fw_circuit) {
		.first_unit = span.first_unit, .n_units = span.n_units, .mcs = span.mcs,
		.first_buf = slot->exchange.entry.n_bufs,
	};
	return circuit;
}

/* To the last circuit. */
struct tutti_fw_buf *rig_add_octets(struct rig *rig, struct rig_slot *slot, const void *octets,
				    size_t len)
{
	struct tutti_fw_buf *buf = &slot->exchange.desc->bufs[slot->exchange.entry.n_bufs++];

	slot->circuits[slot->ppdu->n_circuits - 1].n_bufs++;
	*buf = (struct tutti_fw_buf) {
		.addr = rig_dma(rig, memcpy(rig_allocate(rig, len), octets, len)), .len = len,
	};
	return buf;
}

/* A circuit that holds this octet and then zeros. */
struct tutti_fw_circuit *rig_fill_circuit(struct rig *rig, struct rig_slot *slot, struct span span,
					  u8 octet)
{
	struct tutti_fw_circuit *circuit = rig_add_circuit(slot, span);

	rig_add_octets(rig, slot, &octet, 1);
	return circuit;
}

/* The rig then has what came of this slot alone. */
void rig_send_slot(struct rig *rig, struct rig_slot *slot)
{
	memset(rig->heard, 0, sizeof(rig->heard));
	assert_int_equal(rig_send(rig, &slot->exchange), TUTTI_FW_STATUS_OK);
}
