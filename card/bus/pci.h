/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BUS_PCI_H
#define CARD_BUS_PCI_H

#include <linux/pci_regs.h>

#include "function.h"

/* Configuration space and BARs, for a machine that leaves those to the card. */
struct pci {
	struct function *function;
	u8 config[PCI_CFG_SPACE_SIZE];
	u8 writable[PCI_CFG_SPACE_SIZE];
	u8 msix[FUNCTION_BAR_SIZE];
	u64 regs[FUNCTION_BAR_SIZE / sizeof(u64)];
	bool irq_pending;
};

void pci_init(struct pci *pci, struct function *function);
void pci_config_read(const struct pci *pci, u64 offset, void *data, size_t len);
void pci_config_write(struct pci *pci, u64 offset, const void *data, size_t len);
void pci_bar_read(struct pci *pci, unsigned int bar, u64 offset, void *data, size_t len);
void pci_bar_write(struct pci *pci, unsigned int bar, u64 offset, const void *data, size_t len);
bool pci_msix_message(const struct pci *pci, u64 *addr, u32 *data);

#endif
