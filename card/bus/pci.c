// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A PCI Express endpoint with three memory BARs and one MSI-X vector.
 */
#include "pci.h"

#define CAP_MSIX		0x40
#define CAP_EXPRESS		0x50
#define CLASS_NETWORK_OTHER	0x0280
#define MSIX_PBA_OFFSET		0x800
#define N_BARS			3

static void define(struct pci *pci, unsigned int offset, size_t len, u32 value, u32 writable)
{
	put_unaligned_le(value, pci->config + offset, len);
	put_unaligned_le(writable, pci->writable + offset, len);
}

void pci_init(struct pci *pci, struct function *function)
{
	pci->function = function;
	define(pci, PCI_VENDOR_ID, 2, TUTTI_FW_PCI_VENDOR, 0);
	define(pci, PCI_DEVICE_ID, 2, TUTTI_FW_PCI_DEVICE, 0);
	define(pci, PCI_COMMAND, 2, 0,
	       PCI_COMMAND_MEMORY | PCI_COMMAND_MASTER | PCI_COMMAND_INTX_DISABLE);
	define(pci, PCI_STATUS, 2, PCI_STATUS_CAP_LIST, 0);
	define(pci, PCI_CLASS_DEVICE, 2, CLASS_NETWORK_OTHER, 0);
	for (int bar = 0; bar < N_BARS; bar++)
		define(pci, PCI_BASE_ADDRESS_0 + 4 * bar, 4, 0, ~(FUNCTION_BAR_SIZE - 1));
	define(pci, PCI_CAPABILITY_LIST, 1, CAP_MSIX, 0);

	define(pci, CAP_MSIX, 2, PCI_CAP_ID_MSIX | CAP_EXPRESS << 8, 0);
	define(pci, CAP_MSIX + PCI_MSIX_FLAGS, 2, 0,
	       PCI_MSIX_FLAGS_ENABLE | PCI_MSIX_FLAGS_MASKALL);
	define(pci, CAP_MSIX + PCI_MSIX_TABLE, 4, TUTTI_FW_BAR_MSIX, 0);
	define(pci, CAP_MSIX + PCI_MSIX_PBA, 4, MSIX_PBA_OFFSET | TUTTI_FW_BAR_MSIX, 0);
	pci->msix[PCI_MSIX_ENTRY_VECTOR_CTRL] = PCI_MSIX_ENTRY_CTRL_MASKBIT;

	/* It sits on the root bus, with no link above it. */
	define(pci, CAP_EXPRESS, 2, PCI_CAP_ID_EXP, 0);
	define(pci, CAP_EXPRESS + PCI_EXP_FLAGS, 2, PCI_EXP_TYPE_RC_END << 4 | 2, 0);
	define(pci, CAP_EXPRESS + PCI_EXP_DEVCTL, 2, 0, ~PCI_EXP_DEVCTL_BCR_FLR);
}

void pci_config_read(const struct pci *pci, u64 offset, void *data, size_t len)
{
	memset(data, 0xff, len);
	for (size_t i = 0; i < len && !pci->function->faults.vanished; i++)
		((u8 *)data)[i] = offset + i < sizeof(pci->config) ? pci->config[offset + i] : 0;
}

void pci_config_write(struct pci *pci, u64 offset, const void *data, size_t len)
{
	bool was_master = pci->config[PCI_COMMAND] & PCI_COMMAND_MASTER;

	for (const u8 *octet = data; len && offset < sizeof(pci->config); len--, offset++)
		pci->config[offset] ^= (pci->config[offset] ^ *octet++) & pci->writable[offset];
	if (was_master && !(pci->config[PCI_COMMAND] & PCI_COMMAND_MASTER))
		function_reset(pci->function);
}

static void *bar_memory(struct pci *pci, unsigned int bar, u64 offset, size_t len)
{
	struct memory memory = { .size = FUNCTION_BAR_SIZE };

	if (bar == TUTTI_FW_BAR_DOORBELL || bar >= N_BARS)
		return NULL;
	memory.map = bar == TUTTI_FW_BAR_MSIX ? pci->msix : (u8 *)pci->regs;
	return memory_at(&memory, offset, len);
}

void pci_bar_read(struct pci *pci, unsigned int bar, u64 offset, void *data, size_t len)
{
	const void *from = bar_memory(pci, bar, offset, len);

	pci->msix[MSIX_PBA_OFFSET] = pci->irq_pending;
	if (from)
		memcpy(data, from, len);
	else
		memset(data, 0, len);
}

void pci_bar_write(struct pci *pci, unsigned int bar, u64 offset, const void *data, size_t len)
{
	void *to = bar_memory(pci, bar, offset, len);

	if (pci->function->faults.vanished)
		return;
	if (to)
		memcpy(to, data, len);
	else if (bar == TUTTI_FW_BAR_DOORBELL && offset == TUTTI_FW_DOORBELL)
		function_doorbell(pci->function);
}

/* What the vector writes where; false while it is off or masked. */
bool pci_msix_message(const struct pci *pci, u64 *addr, u32 *data)
{
	u16 flags = get_unaligned_le16(pci->config + CAP_MSIX + PCI_MSIX_FLAGS);

	*addr = get_unaligned_le64(pci->msix + PCI_MSIX_ENTRY_LOWER_ADDR);
	*data = get_unaligned_le64(pci->msix + PCI_MSIX_ENTRY_DATA);
	return (flags & PCI_MSIX_FLAGS_ENABLE) && !(flags & PCI_MSIX_FLAGS_MASKALL) &&
	       !(pci->msix[PCI_MSIX_ENTRY_VECTOR_CTRL] & PCI_MSIX_ENTRY_CTRL_MASKBIT);
}
