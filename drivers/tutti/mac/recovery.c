// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Notice a card that has stopped, and bring it back.
 *
 * A fault, from wherever, only marks the bus broken and queues the recovery. That
 * dumps the state, resets the function, and has mac80211 set each radio up again.
 * Until then the radio is "forgotten": its commands succeed without being sent.
 */
#include "tutti.h"

#define WATCHDOG_INTERVAL	(HZ / 10)
/* Even a low priority on a crowded channel gets a turn sooner. */
#define EXCHANGE_TIMEOUT	(20 * HZ)
#define START_TRIES		3

static bool stuck(struct tutti_radio *radio)
{
	const struct tutti_slot *slot;
	bool late = false;

	spin_lock_bh(&radio->lock);
	for (slot = radio->tx.slots; slot < radio->tx.slots + TUTTI_SLOTS; slot++)
		late |= slot->busy && time_after(jiffies, slot->begun + EXCHANGE_TIMEOUT);
	spin_unlock_bh(&radio->lock);
	return late;
}

static void watch(struct work_struct *work)
{
	struct tutti_card *card = container_of(work, struct tutti_card, watchdog.work);
	bool in_use = false;
	unsigned int i;

	for (i = 0; i < card->bus.n_radios; i++) {
		in_use |= READ_ONCE(card->radios[i]->running);
		if (stuck(card->radios[i]))
			tutti_bus_fault(&card->bus, "radio %u does not complete an exchange", i);
	}
	if (in_use && !READ_ONCE(card->bus.broken))
		tutti_bus_check(&card->bus);
	queue_delayed_work(system_unbound_wq, &card->watchdog, WATCHDOG_INTERVAL);
}

/* With the bus stopped. Under the wiphy's mutex, a radio is wholly set up or not at all. */
static void forget(struct tutti_radio *radio)
{
	struct tutti_slot *slot;

	wiphy_lock(radio->hw->wiphy);
	scoped_guard(spinlock_bh, &radio->lock) {
		WRITE_ONCE(radio->forgotten, radio->forgotten || radio->running);
		radio->running = false;
		radio->stats[TUTTI_STAT_RESETS]++;
	}

	local_bh_disable();
	rcu_read_lock();
	for (slot = radio->tx.slots; slot < radio->tx.slots + TUTTI_SLOTS; slot++)
		if (slot->busy)
			tutti_tx_complete(radio, slot, TUTTI_FW_STATUS_FLUSHED, 0);
	rcu_read_unlock();
	local_bh_enable();

	tutti_tx_purge(radio);
	wiphy_unlock(radio->hw->wiphy);
}

static void recover(struct work_struct *work)
{
	struct tutti_card *card = container_of(work, struct tutti_card, recovery);
	unsigned int i;
	int err = -EIO;

	tutti_coredump(card);
	tutti_bus_stop(&card->bus);
	for (i = 0; i < card->bus.n_radios; i++)
		forget(card->radios[i]);

	for (i = 0; i < START_TRIES && err && err != -ENODEV; i++)
		err = tutti_bus_start(&card->bus);
	WRITE_ONCE(card->dead, err);
	if (err) {
		dev_err(tutti_bus_dev(&card->bus),
			"the card is gone; unbind and bind it to try again\n");
		return;
	}

	dev_info(tutti_bus_dev(&card->bus), "the card was reset\n");
	for (i = 0; i < card->bus.n_radios; i++)
		if (READ_ONCE(card->radios[i]->forgotten))
			ieee80211_restart_hw(card->radios[i]->hw);
}

/* In any context. Nothing happens while recovery is disabled. */
void tutti_recovery_request(struct tutti_card *card)
{
	queue_work(system_unbound_wq, &card->recovery);
}

/* It starts out disabled. */
void tutti_recovery_init(struct tutti_card *card)
{
	INIT_DELAYED_WORK(&card->watchdog, watch);
	INIT_WORK(&card->recovery, recover);
	tutti_recovery_disable(card);
}

void tutti_recovery_enable(struct tutti_card *card)
{
	enable_work(&card->recovery);
	enable_delayed_work(&card->watchdog);
	queue_delayed_work(system_unbound_wq, &card->watchdog, WATCHDOG_INTERVAL);
	if (READ_ONCE(card->bus.broken) && !card->dead)
		tutti_recovery_request(card);
}

void tutti_recovery_disable(struct tutti_card *card)
{
	disable_delayed_work_sync(&card->watchdog);
	disable_work_sync(&card->recovery);
}
