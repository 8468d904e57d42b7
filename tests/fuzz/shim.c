// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Pages and skbs, each a block of its own, so that the sanitizers see misuse.
 */
#include "fuzz.h"
#include "shim.h"

u32 shim_failures;

static bool out_of_memory(void)
{
	bool fail = shim_failures & 1;

	shim_failures >>= 1;
	return fail;
}

void *devm_kcalloc(struct device *dev, size_t n, size_t size, gfp_t gfp __always_unused)
{
	assert(!dev->memory);
	dev->memory = calloc(n, size);
	return dev->memory;
}

int devm_add_action_or_reset(struct device *dev, void (*action)(void *data), void *data)
{
	assert(!dev->action);
	dev->action = action;
	dev->data = data;
	return 0;
}

void shim_release(struct device *dev)
{
	dev->action(dev->data);
	free(dev->memory);
	*dev = (struct device) {};
}

struct page_pool *page_pool_create(const struct page_pool_params *params)
{
	struct page_pool *pool = calloc(1, sizeof(*pool));

	assert(params->offset + params->max_len <= SKB_WITH_OVERHEAD(PAGE_SIZE));
	pool->params = *params;
	return pool;
}

void page_pool_destroy(struct page_pool *pool)
{
	assert(!pool->pages_out);
	free(pool);
}

struct page *page_pool_alloc_pages(struct page_pool *pool, gfp_t gfp __always_unused)
{
	struct page *page;

	if (out_of_memory())
		return NULL;
	page = malloc(sizeof(*page));
	page->pool = pool;
	page->synced = 0;
	page->in_skb = false;
	pool->pages_out++;
	return page;
}

void page_pool_put_full_page(struct page_pool *pool, struct page *page, bool direct __always_unused)
{
	assert(page->pool == pool && !page->in_skb);
	pool->pages_out--;
	free(page);
}

void page_pool_recycle_direct(struct page_pool *pool, struct page *page)
{
	page_pool_put_full_page(pool, page, true);
}

void page_pool_dma_sync_for_cpu(struct page_pool *pool, struct page *page, u32 offset, u32 len)
{
	assert(page->pool == pool && !offset && len <= pool->params.max_len);
	page->synced = len;
}

static struct page *adopt(struct page *page)
{
	assert(!page->in_skb);
	page->in_skb = true;
	return page;
}

struct sk_buff *napi_build_skb(void *data, unsigned int size)
{
	struct sk_buff *skb;

	assert(size == PAGE_SIZE);
	if (out_of_memory())
		return NULL;
	skb = calloc(1, sizeof(*skb));
	skb->head.page = adopt(container_of(data, struct page, data));
	return skb;
}

void skb_put(struct sk_buff *skb, unsigned int len)
{
	skb->head.len += len;
	skb->len += len;
	assert(!skb->nr_frags && skb->head.offset + skb->head.len <= SKB_WITH_OVERHEAD(PAGE_SIZE));
}

void skb_add_rx_frag(struct sk_buff *skb, int i, struct page *page, int offset, int len,
		     unsigned int truesize)
{
	assert(i == skb->nr_frags && i < MAX_SKB_FRAGS && truesize == PAGE_SIZE);
	skb->frags[skb->nr_frags++] = (struct skb_piece) { adopt(page), offset, len };
	skb->len += len;
}

static void release(struct page *page)
{
	page->in_skb = false;
	page_pool_recycle_direct(page->pool, page);
}

void kfree_skb(struct sk_buff *skb)
{
	if (!skb)
		return;
	/* Without the mark, the pool would never see its pages again. */
	assert(skb->recycle);
	release(skb->head.page);
	for (int i = 0; i < skb->nr_frags; i++)
		release(skb->frags[i].page);
	free(skb);
}
