/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_BUS_RING_H
#define TUTTI_BUS_RING_H

#include <linux/dma-mapping.h>

#include "firmware-if/regs.h"

/**
 * struct tutti_ring - a ring in coherent memory
 * @shared: what the card sees
 * @dma: its address there
 * @n_entries: a power of two
 * @entry_size: in bytes
 * @index: the host's index. The copy in @shared is only ever written.
 */
struct tutti_ring {
	struct tutti_fw_ring *shared;
	dma_addr_t dma;
	u32 n_entries;
	u32 entry_size;
	u32 index;
};

static inline size_t tutti_ring_bytes(const struct tutti_ring *ring)
{
	return struct_size(ring->shared, entries, ring->n_entries * ring->entry_size);
}

static inline u32 tutti_ring_slot(const struct tutti_ring *ring, u32 index)
{
	return index & (ring->n_entries - 1);
}

static inline void *tutti_ring_entry(const struct tutti_ring *ring, u32 index)
{
	return ring->shared->entries + tutti_ring_slot(ring, index) * ring->entry_size;
}

/* Unchecked: the card may have written anything. */
static inline u32 tutti_ring_card_index(const struct tutti_ring *ring)
{
	u32 index = le32_to_cpu(READ_ONCE(ring->shared->card_index));

	/* The entries are read after the index that announces them. */
	dma_rmb();
	return index;
}

static inline void tutti_ring_publish(struct tutti_ring *ring)
{
	/* The entries are written, or read, before the index hands them over. */
	dma_mb();
	WRITE_ONCE(ring->shared->host_index, cpu_to_le32(ring->index));
}

static inline void tutti_ring_push(struct tutti_ring *ring, const void *entry)
{
	memcpy(tutti_ring_entry(ring, ring->index++), entry, ring->entry_size);
	tutti_ring_publish(ring);
}

#endif
