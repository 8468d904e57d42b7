// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The PCI driver: a function's radios come and go with it.
 */
#include <linux/module.h>

#include "tutti.h"

static struct tutti_card *card_of(struct tutti_bus *bus)
{
	return container_of(bus, struct tutti_card, bus);
}

static struct tutti_radio *radio_of(struct tutti_bus *bus, unsigned int index)
{
	/* Pairs with the release in add_radio(). */
	return smp_load_acquire(&card_of(bus)->radios[index]);
}

static void card_receive(struct tutti_bus *bus, const struct tutti_fw_rx_info *info,
			 struct sk_buff *skb)
{
	struct tutti_radio *radio = radio_of(bus, info->radio);

	if (radio && info->format == TUTTI_FW_FORMAT_CIRCUITS)
		tutti_line_rx(radio, info, skb);
	else if (radio)
		tutti_rx(radio, info, skb);
	else
		dev_kfree_skb(skb);
}

static void card_event(struct tutti_bus *bus, const struct tutti_fw_event *event)
{
	struct tutti_radio *radio = radio_of(bus, event->radio);

	if (radio && event->id == TUTTI_FW_EVENT_TX_DONE)
		tutti_tx_done(radio, event);
	else if (radio && event->id == TUTTI_FW_EVENT_TBTT)
		tutti_tbtt(radio);
	else if (radio && event->id == TUTTI_FW_EVENT_SINR)
		tutti_advise(radio, &event->sinr);
	else if (radio && event->id == TUTTI_FW_EVENT_SLOT)
		tutti_line_event(radio, &event->slot);
}

static void card_service(struct tutti_bus *bus)
{
	struct tutti_card *card = card_of(bus);
	unsigned int i;

	for (i = 0; i < bus->n_radios; i++)
		if (test_bit(i, card->pending) && test_and_clear_bit(i, card->pending))
			tutti_schedule(card->radios[i]);
}

static void card_fault(struct tutti_bus *bus)
{
	tutti_recovery_request(card_of(bus));
}

static const struct tutti_bus_ops bus_ops = {
	.receive = card_receive,
	.event = card_event,
	.service = card_service,
	.fault = card_fault,
};

static int add_radio(struct tutti_card *card, unsigned int index)
{
	struct tutti_radio *radio = tutti_radio_alloc(card, index);
	int err;

	if (IS_ERR(radio))
		return PTR_ERR(radio);
	/* The poll is running, and a card may speak of a radio at any time. */
	smp_store_release(&card->radios[index], radio);
	err = ieee80211_register_hw(radio->hw);
	if (!err)
		tutti_debugfs_init(radio);
	return err;
}

static void remove_radios(struct tutti_card *card, unsigned int n_registered)
{
	unsigned int i;

	for (i = 0; i < n_registered; i++)
		ieee80211_unregister_hw(card->radios[i]->hw);
	tutti_bus_stop(&card->bus);
	for (i = 0; i < card->bus.n_radios && card->radios[i]; i++)
		tutti_radio_free(card->radios[i]);
}

static int tutti_probe(struct pci_dev *pdev, const struct pci_device_id *id)
{
	struct tutti_card *card = devm_kzalloc(&pdev->dev, sizeof(*card), GFP_KERNEL);
	unsigned int i;
	int err;

	if (!card)
		return -ENOMEM;
	pci_set_drvdata(pdev, card);
	tutti_recovery_init(card);

	err = tutti_bus_probe(&card->bus, pdev, &bus_ops) ?: tutti_bus_start(&card->bus);
	if (err)
		return err;

	for (i = 0; i < card->bus.n_radios; i++) {
		err = add_radio(card, i);
		if (err) {
			remove_radios(card, i);
			return dev_err_probe(&pdev->dev, err, "cannot set up radio %u\n", i);
		}
	}
	tutti_recovery_enable(card);
	return 0;
}

static void tutti_remove(struct pci_dev *pdev)
{
	struct tutti_card *card = pci_get_drvdata(pdev);

	tutti_recovery_disable(card);
	remove_radios(card, card->bus.n_radios);
}

/* The wiphys are suspended first, so mac80211 has already stopped the radios. */
static int tutti_suspend(struct device *dev)
{
	struct tutti_card *card = dev_get_drvdata(dev);

	tutti_recovery_disable(card);
	tutti_bus_stop(&card->bus);
	return 0;
}

static int tutti_resume(struct device *dev)
{
	struct tutti_card *card = dev_get_drvdata(dev);
	int err = tutti_bus_start(&card->bus);

	WRITE_ONCE(card->dead, err);
	tutti_recovery_enable(card);
	return err;
}

static DEFINE_SIMPLE_DEV_PM_OPS(tutti_pm_ops, tutti_suspend, tutti_resume);

/* The next kernel must not find the card writing to memory. */
static void tutti_shutdown(struct pci_dev *pdev)
{
	tutti_suspend(&pdev->dev);
}

static const struct pci_device_id tutti_ids[] = {
	{ PCI_DEVICE(TUTTI_FW_PCI_VENDOR, TUTTI_FW_PCI_DEVICE) },
	/* QEMU's ivshmem, if its memory turns out to be a card's registers. */
	{ PCI_DEVICE(PCI_VENDOR_ID_REDHAT_QUMRANET, 0x1110) },
	{}
};
MODULE_DEVICE_TABLE(pci, tutti_ids);

static struct pci_driver tutti_driver = {
	.name = KBUILD_MODNAME,
	.id_table = tutti_ids,
	.probe = tutti_probe,
	.remove = tutti_remove,
	.shutdown = tutti_shutdown,
	.driver.pm = pm_sleep_ptr(&tutti_pm_ops),
};
module_pci_driver(tutti_driver);

MODULE_DESCRIPTION("tutti MIMO radio, with MU-MIMO decided by the host");
MODULE_LICENSE("GPL");
