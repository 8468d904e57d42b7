// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The RX ring, on a page pool. A frame's first page becomes an skb's head, and
 * any further ones its fragments.
 */
#include <linux/sizes.h>
#include <net/page_pool/helpers.h>

#include "bus.h"

/* Two bytes more put the payload after the commonest header on a word boundary. */
#define HEADROOM	(NET_SKB_PAD + NET_IP_ALIGN)
#define BUFFER_SIZE	min_t(size_t, SKB_WITH_OVERHEAD(PAGE_SIZE) - HEADROOM, SZ_16K)

#define RETRY_DELAY	(HZ / 50)

static struct tutti_ring *rx_ring(struct tutti_bus *bus)
{
	return &bus->rings[TUTTI_FW_RING_RX];
}

/* The card finds new buffers by itself, without a doorbell. */
void tutti_bus_rx_fill(struct tutti_bus *bus, gfp_t gfp)
{
	struct tutti_ring *ring = rx_ring(bus);

	while (ring->index - bus->rx.completed < ring->n_entries) {
		struct tutti_fw_rx *entry = tutti_ring_entry(ring, ring->index);
		struct page *page = page_pool_alloc_pages(bus->rx.pool, gfp | __GFP_NOWARN);

		if (!page) {
			mod_timer(&bus->rx.retry, jiffies + RETRY_DELAY);
			break;
		}
		entry->addr = cpu_to_le64(page_pool_get_dma_addr(page) + HEADROOM);
		entry->size = cpu_to_le16(BUFFER_SIZE);
		bus->rx.pages[tutti_ring_slot(ring, ring->index++)] = page;
	}
	tutti_ring_publish(ring);
}

/* False leaves the page with the caller. */
static bool add_page(struct tutti_bus_rx *rx, struct page *page, unsigned int len)
{
	struct sk_buff *skb = rx->partial;

	page_pool_dma_sync_for_cpu(rx->pool, page, 0, len);
	if (skb) {
		if (skb_shinfo(skb)->nr_frags == MAX_SKB_FRAGS ||
		    skb->len + len > TUTTI_FW_MAX_MPDU_LEN)
			return false;
		skb_add_rx_frag(skb, skb_shinfo(skb)->nr_frags, page, HEADROOM, len, PAGE_SIZE);
		return true;
	}

	skb = napi_build_skb(page_address(page), PAGE_SIZE);
	if (!skb)
		return false;
	skb_mark_for_recycle(skb);
	skb_reserve(skb, HEADROOM);
	skb_put(skb, len);
	rx->partial = skb;
	return true;
}

/* Returns whether the buffer ended a frame. */
static bool take_buffer(struct tutti_bus *bus)
{
	struct tutti_ring *ring = rx_ring(bus);
	struct tutti_bus_rx *rx = &bus->rx;
	struct tutti_fw_rx *entry = tutti_ring_entry(ring, rx->completed);
	struct page *page = rx->pages[tutti_ring_slot(ring, rx->completed++)];
	struct tutti_fw_rx_info info = entry->info;
	unsigned int len;

	/* Only the copy is used: the card cannot change what was checked. */
	barrier();
	len = le16_to_cpu(info.len);
	if (!len || len > BUFFER_SIZE || info.radio >= bus->n_radios) {
		tutti_bus_fault(bus, "%u octets received by radio %u", len, info.radio);
		rx->discarding = true;
	}
	if (rx->discarding || !add_page(rx, page, len)) {
		page_pool_recycle_direct(rx->pool, page);
		rx->discarding = true;
	}
	if (le16_to_cpu(info.flags) & TUTTI_FW_RX_MORE)
		return false;

	if (rx->discarding)
		kfree_skb(rx->partial);
	else
		bus->ops->receive(bus, &info, rx->partial);
	rx->partial = NULL;
	rx->discarding = false;
	return true;
}

int tutti_bus_rx_poll(struct tutti_bus *bus, int budget)
{
	struct tutti_ring *ring = rx_ring(bus);
	u32 end = tutti_ring_card_index(ring);
	int frames = 0;

	if (end - bus->rx.completed > ring->index - bus->rx.completed)
		tutti_bus_fault(bus, "RX index %u outside %u to %u", end, bus->rx.completed,
				ring->index);

	while (bus->rx.completed != end && frames < budget && !READ_ONCE(bus->broken))
		frames += take_buffer(bus);
	if (ring->index - bus->rx.completed < ring->n_entries)
		tutti_bus_rx_fill(bus, GFP_ATOMIC);
	return frames;
}

/* With the card and the poll stopped. */
void tutti_bus_rx_drain(struct tutti_bus *bus)
{
	struct tutti_ring *ring = rx_ring(bus);
	struct tutti_bus_rx *rx = &bus->rx;

	timer_delete_sync(&rx->retry);
	for (; rx->completed != ring->index; rx->completed++)
		page_pool_put_full_page(rx->pool, rx->pages[tutti_ring_slot(ring, rx->completed)],
					false);
	kfree_skb(rx->partial);
	rx->partial = NULL;
	rx->discarding = false;
	rx->completed = 0;
	ring->index = 0;
}

static void retry_fill(struct timer_list *timer)
{
	struct tutti_bus *bus = from_timer(bus, timer, rx.retry);

	napi_schedule(&bus->napi);
}

static void destroy_pool(void *pool)
{
	page_pool_destroy(pool);
}

int tutti_bus_rx_init(struct tutti_bus *bus)
{
	struct device *dev = tutti_bus_dev(bus);
	struct page_pool_params params = {
		.flags = PP_FLAG_DMA_MAP | PP_FLAG_DMA_SYNC_DEV,
		.pool_size = rx_ring(bus)->n_entries,
		.nid = NUMA_NO_NODE,
		.dev = dev,
		.dma_dir = DMA_FROM_DEVICE,
		.offset = HEADROOM,
		.max_len = BUFFER_SIZE,
	};

	timer_setup(&bus->rx.retry, retry_fill, 0);
	bus->rx.pages = devm_kcalloc(dev, params.pool_size, sizeof(*bus->rx.pages), GFP_KERNEL);
	if (!bus->rx.pages)
		return -ENOMEM;

	bus->rx.pool = page_pool_create(&params);
	if (IS_ERR(bus->rx.pool))
		return PTR_ERR(bus->rx.pool);
	return devm_add_action_or_reset(dev, destroy_pool, bus->rx.pool);
}
