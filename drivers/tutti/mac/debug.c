// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The driver's state for people: debugfs, the dump of a failed card, and ethtool.
 */
#include <linux/debugfs.h>
#include <linux/devcoredump.h>
#include <linux/fault-inject.h>
#include <linux/seq_buf.h>
#include <linux/vmalloc.h>

#include "tutti.h"

#define RADIO_DUMP_SIZE		4096

#ifdef CONFIG_FAULT_INJECTION_DEBUG_FS
static DECLARE_FAULT_ATTR(fail_mapping);

bool tutti_debug_fail_mapping(void)
{
	return should_fail(&fail_mapping, 1);
}

static void add_fault_injection(struct dentry *dir)
{
	fault_create_debugfs_attr("fail_mapping", dir, &fail_mapping);
}
#else
bool tutti_debug_fail_mapping(void)
{
	return false;
}

static void add_fault_injection(struct dentry *dir)
{
}
#endif

static void dump_bus(const struct tutti_bus *bus, struct seq_buf *buf)
{
	static const char *const names[TUTTI_FW_RINGS] = { "tx", "cmd", "rx", "event" };
	unsigned int id;

	seq_buf_printf(buf, "device=%s caps=%#x radios=%u broken=%d\n", pci_name(bus->pdev),
		       bus->caps, bus->n_radios, READ_ONCE(bus->broken));
	for (id = 0; id < TUTTI_FW_RINGS; id++)
		seq_buf_printf(buf, "ring=%s entries=%u host_index=%u card_index=%u\n", names[id],
			       bus->rings[id].n_entries, READ_ONCE(bus->rings[id].index),
			       tutti_ring_card_index(&bus->rings[id]));
}

static void dump_radio(struct tutti_radio *radio, struct seq_buf *buf)
{
	const struct tutti_tx *tx = &radio->tx;
	const struct tutti_slot *slot;
	unsigned int i;

	spin_lock_bh(&radio->lock);
	seq_buf_printf(buf, "radio=%u running=%d stations=%zu dozing=%d control_frames=%u\n",
		       radio->index, radio->running, list_count_nodes(&radio->stations),
		       radio->doze.state == TUTTI_DOZING, skb_queue_len(&tx->control));
	for (slot = tx->slots; slot < tx->slots + TUTTI_SLOTS; slot++)
		if (slot->busy)
			seq_buf_printf(buf,
				       "slot=%td queue=%u ppdus=%u users=%u bufs=%u age_ms=%u\n",
				       slot - tx->slots, slot->queue, slot->n_ppdus, slot->n_users,
				       slot->n_bufs, jiffies_to_msecs(jiffies - slot->begun));
	for (i = 0; i < TUTTI_STATS; i++)
		seq_buf_printf(buf, "%s=%llu\n", tutti_stat_names[i], radio->stats[i]);
	spin_unlock_bh(&radio->lock);
}

/* As text, with no key or frame in it. */
void tutti_coredump(struct tutti_card *card)
{
	struct tutti_bus *bus = &card->bus;
	size_t size = (1 + bus->n_radios) * RADIO_DUMP_SIZE;
	char *text = vmalloc(size);
	struct seq_buf buf;
	unsigned int i;

	if (!text)
		return;
	seq_buf_init(&buf, text, size);
	seq_buf_printf(&buf, "version=%#x state=%#x\n", readl(&bus->regs->version),
		       readl(&bus->regs->state));
	dump_bus(bus, &buf);
	for (i = 0; i < bus->n_radios; i++)
		dump_radio(card->radios[i], &buf);
	dev_coredumpv(tutti_bus_dev(bus), text, seq_buf_used(&buf), GFP_KERNEL);
}

static int state_show(struct seq_file *file, void *unused)
{
	char *text __free(kfree) = kmalloc(RADIO_DUMP_SIZE, GFP_KERNEL);
	struct tutti_radio *radio = file->private;
	struct seq_buf buf;

	if (!text)
		return -ENOMEM;
	seq_buf_init(&buf, text, RADIO_DUMP_SIZE);
	dump_bus(&radio->card->bus, &buf);
	dump_radio(radio, &buf);
	seq_write(file, text, seq_buf_used(&buf));
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(state);

static int reset_set(void *data, u64 value)
{
	struct tutti_radio *radio = data;

	tutti_bus_fault(&radio->card->bus, "a reset was asked for");
	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(reset_fops, NULL, reset_set, "%llu\n");

/* The wiphy's directory takes these with it. */
void tutti_debugfs_init(struct tutti_radio *radio)
{
	struct dentry *dir = debugfs_create_dir(KBUILD_MODNAME, radio->hw->wiphy->debugfsdir);

	debugfs_create_file("state", 0400, dir, radio, &state_fops);
	debugfs_create_file_unsafe("reset", 0200, dir, radio, &reset_fops);
	add_fault_injection(dir);
}

void tutti_op_get_et_strings(struct ieee80211_hw *hw, struct ieee80211_vif *vif, u32 sset,
			     u8 *data)
{
	if (sset == ETH_SS_STATS)
		memcpy(data, tutti_stat_names, sizeof(tutti_stat_names));
}

int tutti_op_get_et_sset_count(struct ieee80211_hw *hw, struct ieee80211_vif *vif, int sset)
{
	return sset == ETH_SS_STATS ? TUTTI_STATS : 0;
}

void tutti_op_get_et_stats(struct ieee80211_hw *hw, struct ieee80211_vif *vif,
			   struct ethtool_stats *stats, u64 *data)
{
	struct tutti_radio *radio = hw->priv;

	spin_lock_bh(&radio->lock);
	memcpy(data, radio->stats, sizeof(radio->stats));
	spin_unlock_bh(&radio->lock);
}
