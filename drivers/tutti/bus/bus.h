/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * One PCI function: rings, interrupt and commands. Nothing here knows 802.11.
 *
 * The whole data path of a function runs in its NAPI poll, which is why the TX,
 * RX and event rings have no lock.
 */
#ifndef TUTTI_BUS_H
#define TUTTI_BUS_H

#include <linux/completion.h>
#include <linux/mutex.h>
#include <linux/netdevice.h>
#include <linux/pci.h>

#include "firmware-if/cmd.h"
#include "firmware-if/event.h"
#include "firmware-if/rx.h"
#include "firmware-if/tx.h"
#include "ring.h"

/* The most exchanges that all radios together may have in the card. */
#define TUTTI_BUS_MAX_EXCHANGES	512

struct tutti_bus;

/**
 * struct tutti_bus_ops - how a function's user hears from it, all in NAPI
 * @receive: a whole frame, from a radio that exists
 * @event: any event but a command's answer, from a radio that exists
 * @service: the moment for tutti_bus_submit(), at the end of each poll
 * @fault: the card needs a reset; this one comes in any context
 */
struct tutti_bus_ops {
	void (*receive)(struct tutti_bus *bus, const struct tutti_fw_rx_info *info,
			struct sk_buff *skb);
	void (*event)(struct tutti_bus *bus, const struct tutti_fw_event *event);
	void (*service)(struct tutti_bus *bus);
	void (*fault)(struct tutti_bus *bus);
};

/**
 * struct tutti_bus_rx - receive buffers
 * @pool: where pages come from
 * @pages: by ring entry; the card is not trusted to hand back addresses
 * @completed: entries that have been taken back from the card
 * @partial: a frame whose last buffer is still to come
 * @discarding: the current frame is lost; skip the rest of it
 * @retry: tries again when there was no memory for buffers
 */
struct tutti_bus_rx {
	struct page_pool *pool;
	struct page **pages;
	u32 completed;
	struct sk_buff *partial;
	bool discarding;
	struct timer_list retry;
};

/**
 * struct tutti_bus_cmd - the one command that may be outstanding
 * @mutex: held from sending to the answer
 * @lock: protects @token and @answer from the poll
 * @token: of that command
 * @answer: where to put it; NULL once nobody waits
 * @done: the answer has come
 */
struct tutti_bus_cmd {
	struct mutex mutex;	/* see above */
	spinlock_t lock;	/* see above */
	u16 token;
	struct tutti_fw_event *answer;
	struct completion done;
};

/**
 * struct tutti_bus - a PCI function
 * @pdev: the device
 * @ops: its user
 * @regs: the register BAR
 * @doorbell: the doorbell register
 * @doorbell_value: what to write there
 * @caps: &enum tutti_fw_cap
 * @n_radios: how many it carries
 * @broken: it has broken the contract, and is no longer listened to
 * @started: between tutti_bus_start() and tutti_bus_stop()
 * @tx_unannounced: the TX ring has entries that no doorbell has followed
 * @rings: by &enum tutti_fw_ring_id
 * @napi_dev: a home for @napi
 * @napi: the poll
 * @rx: receive buffers
 * @cmd: the outstanding command
 */
struct tutti_bus {
	struct pci_dev *pdev;
	const struct tutti_bus_ops *ops;
	struct tutti_fw_regs __iomem *regs;
	void __iomem *doorbell;
	u32 doorbell_value;
	u32 caps;
	unsigned int n_radios;
	bool broken;
	bool started;
	bool tx_unannounced;
	struct tutti_ring rings[TUTTI_FW_RINGS];
	struct net_device *napi_dev;
	struct napi_struct napi;
	struct tutti_bus_rx rx;
	struct tutti_bus_cmd cmd;
};

static inline struct device *tutti_bus_dev(const struct tutti_bus *bus)
{
	return &bus->pdev->dev;
}

/* pci.c */
int tutti_bus_probe(struct tutti_bus *bus, struct pci_dev *pdev, const struct tutti_bus_ops *ops);
int tutti_bus_start(struct tutti_bus *bus);
void tutti_bus_stop(struct tutti_bus *bus);
void tutti_bus_check(struct tutti_bus *bus);
void tutti_bus_doorbell(struct tutti_bus *bus);
__printf(2, 3) void tutti_bus_fault(struct tutti_bus *bus, const char *fmt, ...);

/* poll.c */
int tutti_bus_poll(struct napi_struct *napi, int budget);
void tutti_bus_kick(struct tutti_bus *bus);
void tutti_bus_submit(struct tutti_bus *bus, const struct tutti_fw_tx *entry);

/* cmd.c */
int tutti_bus_command(struct tutti_bus *bus, struct tutti_fw_cmd *cmd,
		      struct tutti_fw_event *answer);
void tutti_bus_command_done(struct tutti_bus *bus, const struct tutti_fw_event *event);

/* rx.c */
int tutti_bus_rx_init(struct tutti_bus *bus);
void tutti_bus_rx_fill(struct tutti_bus *bus, gfp_t gfp);
int tutti_bus_rx_poll(struct tutti_bus *bus, int budget);
void tutti_bus_rx_drain(struct tutti_bus *bus);

#endif
