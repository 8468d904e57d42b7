/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A PCI function's registers, rings and DMA, whatever machine it is plugged into.
 */
#ifndef CARD_BUS_FUNCTION_H
#define CARD_BUS_FUNCTION_H

#include "clock.h"
#include "firmware-if/event.h"
#include "firmware-if/regs.h"
#include "firmware-if/rx.h"

#define FUNCTION_BAR_SIZE	4096

/* The host's memory, as DMA reaches it. */
struct memory {
	u64 base;
	u64 size;
	u8 *map;
};

struct ring {
	struct tutti_fw_ring *head;
	u32 n_entries;
	u32 index;
};

struct function_faults {
	bool vanished;
	bool bad_length;
	unsigned int lost_irqs;
};

/**
 * struct function - one PCI function
 * @regs: the register BAR; from the machine, like @memory and @interrupt
 * @memory: for DMA
 * @interrupt: raises MSI-X vector 0
 * @running: whether the rings are in use
 * @rings: by &enum tutti_fw_ring_id
 * @doorbell: a doorbell on its way to the card
 * @irq: an interrupt on its way to the host
 * @faults: injected ones
 * @n_radios: entries of @radios
 * @radios: the radios
 */
struct function {
	struct tutti_fw_regs *regs;
	struct memory memory;
	void (*interrupt)(struct function *function);
	bool running;
	struct ring rings[TUTTI_FW_RINGS];
	struct timer doorbell;
	struct timer irq;
	struct function_faults faults;
	unsigned int n_radios;
	struct radio *radios[TUTTI_FW_MAX_RADIOS];
};

/* For the machine. */
void *memory_at(const struct memory *memory, u64 addr, u64 len);
void function_add_radio(struct function *function, struct radio *radio);
void function_plug(struct function *function, void *regs, u32 doorbell_value,
		   void (*interrupt)(struct function *function));
void function_reset(struct function *function);
void function_doorbell(struct function *function);

/* For fault injection. */
void function_hang(struct function *function);
void function_vanish(struct function *function);

/* For the radios. */
bool function_read(struct function *function, u64 addr, void *data, size_t len);
bool function_write(struct function *function, u64 addr, const void *data, size_t len);
void function_event(struct function *function, const struct tutti_fw_event *event);
bool function_has_spare_events(struct function *function);
bool function_receive(struct function *function, const struct tutti_fw_rx_info *info,
		      const u8 *data, size_t len);

#endif
