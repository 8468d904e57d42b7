// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Find the function's resources, and start and stop it.
 */
#include <linux/bitfield.h>
#include <linux/interrupt.h>
#include <linux/iopoll.h>

#include "bus.h"

#define HANDSHAKE_POLL_US	50
#define HANDSHAKE_TIMEOUT_US	USEC_PER_SEC

static const struct {
	u32 n_entries;
	u32 entry_size;
} ring_shapes[TUTTI_FW_RINGS] = {
	[TUTTI_FW_RING_TX] = { TUTTI_BUS_MAX_EXCHANGES, sizeof(struct tutti_fw_tx) },
	[TUTTI_FW_RING_CMD] = { 4, sizeof(struct tutti_fw_cmd) },
	/* One MU PPDU may bring full aggregates to several radios at once. */
	[TUTTI_FW_RING_RX] = { 2048, sizeof(struct tutti_fw_rx) },
	[TUTTI_FW_RING_EVENT] = { 4 * TUTTI_BUS_MAX_EXCHANGES, sizeof(struct tutti_fw_event) },
};

void tutti_bus_doorbell(struct tutti_bus *bus)
{
	writel(bus->doorbell_value, bus->doorbell);
}

/* The card has broken the contract. Safe in any context. */
void tutti_bus_fault(struct tutti_bus *bus, const char *fmt, ...)
{
	struct va_format vaf = { .fmt = fmt };
	va_list args;

	if (READ_ONCE(bus->broken))
		return;
	WRITE_ONCE(bus->broken, true);

	va_start(args, fmt);
	vaf.va = &args;
	dev_err_ratelimited(tutti_bus_dev(bus), "card fault: %pV\n", &vaf);
	va_end(args);
	complete(&bus->cmd.done);
	bus->ops->fault(bus);
}

static bool present(struct tutti_bus *bus)
{
	return readl(&bus->regs->magic) == TUTTI_FW_MAGIC;
}

/* For a watchdog. The command's poll also picks up what a lost interrupt left. */
void tutti_bus_check(struct tutti_bus *bus)
{
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_INFO };
	u32 state = readl(&bus->regs->state);

	if (state == TUTTI_FW_STATE_RUNNING)
		tutti_bus_command(bus, &cmd, NULL);
	else
		tutti_bus_fault(bus, "state %#x", state);
}

static int handshake(struct tutti_bus *bus, enum tutti_fw_request request)
{
	struct tutti_fw_regs __iomem *regs = bus->regs;
	u32 seq = readl(&regs->done_seq) + 1, done;

	if (!present(bus))
		return -ENODEV;

	writel(TUTTI_FW_VERSION, &regs->host_version);
	writel(request, &regs->request);
	writel(seq, &regs->request_seq);
	tutti_bus_doorbell(bus);
	return readl_poll_timeout(&regs->done_seq, done, done == seq, HANDSHAKE_POLL_US,
				  HANDSHAKE_TIMEOUT_US);
}

static void describe_rings(struct tutti_bus *bus)
{
	unsigned int id;

	for (id = 0; id < TUTTI_FW_RINGS; id++) {
		struct tutti_fw_ring_regs __iomem *regs = &bus->regs->rings[id];
		struct tutti_ring *ring = &bus->rings[id];

		ring->index = 0;
		memset(ring->shared, 0, tutti_ring_bytes(ring));
		writel(lower_32_bits(ring->dma), &regs->addr_lo);
		writel(upper_32_bits(ring->dma), &regs->addr_hi);
		writel(ring->n_entries, &regs->n_entries);
	}
}

static void quiesce(struct tutti_bus *bus)
{
	/* A card that does not answer is stopped by the bus instead. */
	handshake(bus, TUTTI_FW_REQ_RESET);
	pci_clear_master(bus->pdev);
	tutti_bus_rx_drain(bus);
}

int tutti_bus_start(struct tutti_bus *bus)
{
	u32 state;
	int err;

	guard(mutex)(&bus->cmd.mutex);
	describe_rings(bus);
	tutti_bus_rx_fill(bus, GFP_KERNEL);
	pci_set_master(bus->pdev);

	err = handshake(bus, TUTTI_FW_REQ_START);
	state = readl(&bus->regs->state);
	if (err || state != TUTTI_FW_STATE_RUNNING) {
		dev_err(tutti_bus_dev(bus), "the card does not start: state %#x\n", state);
		quiesce(bus);
		return err ?: -EIO;
	}

	bus->started = true;
	WRITE_ONCE(bus->broken, false);
	napi_enable(&bus->napi);
	return 0;
}

/* Afterwards the card makes no DMA, and no callback runs. */
void tutti_bus_stop(struct tutti_bus *bus)
{
	WRITE_ONCE(bus->broken, true);

	guard(mutex)(&bus->cmd.mutex);
	if (!bus->started)
		return;
	bus->started = false;
	napi_disable(&bus->napi);
	quiesce(bus);
}

static irqreturn_t tutti_bus_irq(int irq, void *data)
{
	struct tutti_bus *bus = data;

	napi_schedule(&bus->napi);
	return IRQ_HANDLED;
}

static int map_bars(struct tutti_bus *bus)
{
	struct pci_dev *pdev = bus->pdev;
	void __iomem *doorbell_bar;

	if (pci_resource_len(pdev, TUTTI_FW_BAR_REGS) < sizeof(*bus->regs) ||
	    pci_resource_len(pdev, TUTTI_FW_BAR_DOORBELL) < TUTTI_FW_DOORBELL + sizeof(u32))
		return -ENODEV;

	bus->regs = pcim_iomap_region(pdev, TUTTI_FW_BAR_REGS, KBUILD_MODNAME);
	if (IS_ERR(bus->regs))
		return PTR_ERR(bus->regs);
	doorbell_bar = pcim_iomap_region(pdev, TUTTI_FW_BAR_DOORBELL, KBUILD_MODNAME);
	if (IS_ERR(doorbell_bar))
		return PTR_ERR(doorbell_bar);
	bus->doorbell = doorbell_bar + TUTTI_FW_DOORBELL;
	return 0;
}

static int identify(struct tutti_bus *bus)
{
	struct device *dev = tutti_bus_dev(bus);
	u32 version;

	/* Nothing has been written yet: this may be somebody else's ivshmem. */
	if (!present(bus))
		return -ENODEV;

	version = readl(&bus->regs->version);
	if (FIELD_GET(TUTTI_FW_VERSION_MAJOR, version) != TUTTI_FW_MAJOR)
		return dev_err_probe(dev, -EPROTO, "the card has interface %lu.%lu, not %u.x\n",
				     FIELD_GET(TUTTI_FW_VERSION_MAJOR, version),
				     FIELD_GET(TUTTI_FW_VERSION_MINOR, version), TUTTI_FW_MAJOR);

	bus->caps = readl(&bus->regs->caps);
	bus->doorbell_value = readl(&bus->regs->doorbell_value);
	bus->n_radios = readl(&bus->regs->n_radios);
	if (!bus->n_radios || bus->n_radios > TUTTI_FW_MAX_RADIOS)
		return dev_err_probe(dev, -EPROTO, "the card claims %u radios\n", bus->n_radios);
	return 0;
}

static int alloc_rings(struct tutti_bus *bus)
{
	unsigned int id;

	for (id = 0; id < TUTTI_FW_RINGS; id++) {
		struct tutti_ring *ring = &bus->rings[id];

		ring->n_entries = ring_shapes[id].n_entries;
		ring->entry_size = ring_shapes[id].entry_size;
		ring->shared = dmam_alloc_coherent(tutti_bus_dev(bus), tutti_ring_bytes(ring),
						   &ring->dma, GFP_KERNEL);
		if (!ring->shared)
			return -ENOMEM;
	}
	return 0;
}

static void free_napi(void *data)
{
	struct tutti_bus *bus = data;

	netif_napi_del(&bus->napi);
	free_netdev(bus->napi_dev);
}

static int init_napi(struct tutti_bus *bus)
{
	bus->napi_dev = alloc_netdev_dummy(0);
	if (!bus->napi_dev)
		return -ENOMEM;
	netif_napi_add(bus->napi_dev, &bus->napi, tutti_bus_poll);
	return devm_add_action_or_reset(tutti_bus_dev(bus), free_napi, bus);
}

static int init_irq(struct tutti_bus *bus)
{
	int err = pci_alloc_irq_vectors(bus->pdev, 1, 1, PCI_IRQ_MSIX);

	if (err < 0)
		return dev_err_probe(tutti_bus_dev(bus), err, "no MSI-X vector\n");
	return devm_request_irq(tutti_bus_dev(bus), pci_irq_vector(bus->pdev, 0), tutti_bus_irq, 0,
				KBUILD_MODNAME, bus);
}

/* All that this sets up is managed. The function is left stopped. */
int tutti_bus_probe(struct tutti_bus *bus, struct pci_dev *pdev, const struct tutti_bus_ops *ops)
{
	bus->pdev = pdev;
	bus->ops = ops;
	bus->broken = true;
	mutex_init(&bus->cmd.mutex);
	spin_lock_init(&bus->cmd.lock);
	init_completion(&bus->cmd.done);

	return pcim_enable_device(pdev) ?:
	       map_bars(bus) ?:
	       identify(bus) ?:
	       dma_set_mask_and_coherent(&pdev->dev, DMA_BIT_MASK(64)) ?:
	       alloc_rings(bus) ?:
	       init_napi(bus) ?:
	       tutti_bus_rx_init(bus) ?:
	       init_irq(bus);
}
