/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_MAC_LISTEN_H
#define CARD_MAC_LISTEN_H

#include "phy/slot.h"

/* Of a circuit that was tried: an &enum tutti_fw_circuit_kind, and any &circuit_rx.soft. */
struct heard_circuit {
	unsigned int kind;
	struct span span;
	bool delivered;
	void *soft;
};

/* What an echo needs to know of its slot. It may be listened to on other circuits. */
struct heard_slot {
	u64 until;
	unsigned int n_circuits;
	struct heard_circuit circuits[2 * TUTTI_FW_LISTENED_CIRCUITS + CIRCUIT_KINDS - 1];
};

struct listener {
	struct tutti_fw_cmd_circuits asked;
	struct heard_slot heard[SLOT_NUMBERS];
};

#endif
