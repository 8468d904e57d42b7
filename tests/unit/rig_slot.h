/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TESTS_RIG_SLOT_H
#define TESTS_RIG_SLOT_H

#include "rig.h"

/* A slot whose header is written here, bit by bit, from Documentation/circuits.rst. */
struct rig_slot {
	struct rig_exchange exchange;
	struct tutti_fw_ppdu *ppdu;
	struct tutti_fw_circuit *circuits;
};

#define RIG_SLOT_COLOR	11

struct rig *rig_new_slots(const char *model, double snr_db, u64 seed);
void rig_listen(struct rig *rig, unsigned int station, struct span first, struct span second);
u64 rig_with_crc(u64 bits);
void rig_write_slot(struct tutti_fw_ppdu *ppdu, const struct slot_header *header);
void rig_add_slot(struct rig *rig, struct rig_slot *slot, const struct slot_header *header);
void rig_begin_slot(struct rig *rig, struct rig_slot *slot, unsigned int radio,
		    const struct slot_header *header);
struct tutti_fw_circuit *rig_add_circuit(struct rig_slot *slot, struct span span);
struct tutti_fw_buf *rig_add_octets(struct rig *rig, struct rig_slot *slot, const void *octets,
				    size_t len);
struct tutti_fw_circuit *rig_fill_circuit(struct rig *rig, struct rig_slot *slot, struct span span,
					  u8 octet);
void rig_send_slot(struct rig *rig, struct rig_slot *slot);

static inline struct slot_header rig_slot_header(unsigned int n_sym, u8 cover, bool hopping)
{
	return (struct slot_header) { { 234, n_sym, cover, hopping, 37 }, .color = RIG_SLOT_COLOR };
}

#endif
