/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * As much of a kernel as bus/ needs, for one thread. The build includes this
 * ahead of those files, as it does compat/kernel.h.
 */
#ifndef TESTS_FUZZ_SHIM_H
#define TESTS_FUZZ_SHIM_H

#define __iomem
#define dma_addr_t		u64
#define gfp_t			unsigned int
#define spinlock_t		int

#define GFP_KERNEL		0
#define GFP_ATOMIC		0
#define __GFP_NOWARN		0
#define PP_FLAG_DMA_MAP		0
#define PP_FLAG_DMA_SYNC_DEV	0
#define DMA_FROM_DEVICE		0
#define NUMA_NO_NODE		0
#define HZ			100
#define jiffies			0UL
#define SZ_16K			16384
#define PAGE_SIZE		4096
#define NET_SKB_PAD		64
#define NET_IP_ALIGN		2
#define MAX_SKB_FRAGS		17
#define SKB_WITH_OVERHEAD(size)	((size) - 320)

#define READ_ONCE(x)		(x)
#define WRITE_ONCE(x, value)	((x) = (value))
#define IS_ERR(p)		(!(p))
#define PTR_ERR(p)		((void)(p), -ENOMEM)
#define struct_size(p, member, n) offsetof(typeof(*(p)), member[n])
#define from_timer(var, timer, member) container_of(timer, typeof(*(var)), member)

/* With one thread these have nothing to do. */
static inline void ignore(int first __always_unused, ...)
{
}

static inline void ignore_lock(void *lock __always_unused)
{
}

#define barrier()			ignore(0)
#define dma_mb				barrier
#define dma_rmb				barrier
#define rcu_read_lock()			ignore(0)
#define rcu_read_unlock()		ignore(0)
#define local_bh_disable()		ignore(0)
#define local_bh_enable()		ignore(0)
#define guard(...)			ignore_lock
#define spin_lock			ignore_lock
#define spin_unlock			ignore_lock
#define spin_lock_bh			ignore_lock
#define spin_unlock_bh			ignore_lock
#define napi_schedule(...)		ignore(0, __VA_ARGS__)
#define napi_complete_done(...)		ignore(0, __VA_ARGS__)
#define timer_setup(...)		ignore(0, __VA_ARGS__)
#define dev_warn_ratelimited(...)	ignore(0, __VA_ARGS__)

struct device {
	void *memory;
	void (*action)(void *data);
	void *data;
};

struct pci_dev {
	struct device dev;
};

struct mutex {};	/* never contended */
struct napi_struct {};
struct work_struct {};
struct delayed_work {};

struct timer_list {
	bool pending;
};

struct completion {
	bool done;
};

struct page_pool_params {
	unsigned int flags;
	unsigned int pool_size;
	int nid;
	struct device *dev;
	int dma_dir;
	unsigned int offset;
	unsigned int max_len;
};

struct page_pool {
	struct page_pool_params params;
	unsigned int pages_out;
};

struct page {
	struct page_pool *pool;
	unsigned int synced;
	bool in_skb;
	u8 data[PAGE_SIZE];
};

struct skb_piece {
	struct page *page;
	unsigned int offset;
	unsigned int len;
};

struct sk_buff {
	unsigned int len;
	bool recycle;
	struct skb_piece head;
	int nr_frags;
	struct skb_piece frags[MAX_SKB_FRAGS];
};

#define skb_shinfo(skb)			(skb)
#define page_address(page)		((page)->data)
#define page_pool_get_dma_addr(page)	((uintptr_t)(page)->data)
#define skb_mark_for_recycle(skb)	((skb)->recycle = true)
#define skb_reserve(skb, n)		((skb)->head.offset += (n))
#define complete(completion)		((completion)->done = true)
#define reinit_completion(completion)	((completion)->done = false)
#define mod_timer(timer, when)		((void)(when), (timer)->pending = true)
#define timer_delete_sync(timer)	((timer)->pending = false)

/* shim.c */
void *devm_kcalloc(struct device *dev, size_t n, size_t size, gfp_t gfp);
int devm_add_action_or_reset(struct device *dev, void (*action)(void *data), void *data);
void shim_release(struct device *dev);
struct page_pool *page_pool_create(const struct page_pool_params *params);
void page_pool_destroy(struct page_pool *pool);
struct page *page_pool_alloc_pages(struct page_pool *pool, gfp_t gfp);
void page_pool_put_full_page(struct page_pool *pool, struct page *page, bool direct);
void page_pool_recycle_direct(struct page_pool *pool, struct page *page);
void page_pool_dma_sync_for_cpu(struct page_pool *pool, struct page *page, u32 offset, u32 len);
struct sk_buff *napi_build_skb(void *data, unsigned int size);
void skb_put(struct sk_buff *skb, unsigned int len);
void skb_add_rx_frag(struct sk_buff *skb, int i, struct page *page, int offset, int len,
		     unsigned int truesize);
void kfree_skb(struct sk_buff *skb);

/* Bit n makes the nth page or skb from now fail to be allocated. */
extern u32 shim_failures;

/* The target's: it is the card's turn while the driver sleeps. */
unsigned long wait_for_completion_timeout(struct completion *completion, unsigned long timeout);

#endif
