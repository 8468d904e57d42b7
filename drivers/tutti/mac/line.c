// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A station's circuits: follow the AP's changes, and make frames again of what slots carry.
 */
#include <linux/unaligned.h>

#include "tutti.h"

/* What a circuit is made into while the lock is held. */
struct unpacked {
	struct tutti_radio *radio;
	struct tutti_sta *ap;
	struct sk_buff_head frames;
};

static struct tutti_sta *circuit_ap(struct tutti_radio *radio)
{
	struct tutti_sta *ap = tutti_own_ap(radio);

	return radio->running && ap && (tutti_extensions(ap) & TUTTI_EXT_CIRCUITS) ? ap : NULL;
}

static struct tutti_fw_listened listened(const struct tutti_circuit *circuit)
{
	return (struct tutti_fw_listened) {
		cpu_to_le16(circuit->id), circuit->units, circuit->mcs,
	};
}

static void tell_card(struct wiphy *wiphy, struct wiphy_work *work)
{
	struct tutti_radio *radio = container_of(work, struct tutti_radio, circuits.line_work);
	struct tutti_fw_cmd_circuits wanted = {};
	struct tutti_sta *ap;

	spin_lock_bh(&radio->lock);
	ap = circuit_ap(radio);
	if (ap)
		wanted = (struct tutti_fw_cmd_circuits) {
			.enabled = true,
			.color = tutti_slot_color(tutti_pubsta(ap)->addr),
			.listened = { listened(&radio->circuits.line.now),
				      listened(&radio->circuits.line.next) },
		};
	spin_unlock_bh(&radio->lock);
	tutti_fw_set_circuits(radio, &wanted);
}

void tutti_line_init(struct tutti_radio *radio)
{
	wiphy_work_init(&radio->circuits.line_work, tell_card);
}

/* A station has joined its AP or left it. Its call lasts through a reset of the card. */
void tutti_line_join(struct tutti_radio *radio, struct tutti_sta *ap)
{
	scoped_guard(spinlock_bh, &radio->lock)
		if (!ap->associated)
			radio->circuits.line = (struct tutti_line) {};
	tell_card(radio->hw->wiphy, &radio->circuits.line_work);
}

static void follow(struct tutti_radio *radio, const struct tutti_line *before)
{
	const struct tutti_line *line = &radio->circuits.line;

	if (memcmp(&line->now, &before->now, sizeof(line->now)) ||
	    memcmp(&line->next, &before->next, sizeof(line->next)))
		wiphy_work_queue(radio->hw->wiphy, &radio->circuits.line_work);
}

static struct sk_buff *add_frame(struct unpacked *to, size_t len)
{
	struct sk_buff *skb = netdev_alloc_skb(NULL, len + NET_IP_ALIGN);

	if (!skb)
		return NULL;
	skb_reserve(skb, NET_IP_ALIGN);
	__skb_queue_tail(&to->frames, skb);
	return skb;
}

/* mac80211 decrypts it, and so also checks that this is the header that it had. */
static void add_record(struct unpacked *to, const struct tutti_record *record)
{
	const u8 *bssid = tutti_pubsta(to->ap)->addr;
	struct ieee80211_qos_hdr hdr = {
		.frame_control = cpu_to_le16(IEEE80211_FTYPE_DATA | IEEE80211_STYPE_QOS_DATA |
					     IEEE80211_FCTL_FROMDS |
					     (record->protected ? IEEE80211_FCTL_PROTECTED : 0)),
		.seq_ctrl = cpu_to_le16(IEEE80211_SN_TO_SEQ(record->seq)),
		.qos_ctrl = cpu_to_le16(record->tid |
					(record->amsdu ? IEEE80211_QOS_CTL_A_MSDU_PRESENT : 0)),
	};
	struct sk_buff *skb = add_frame(to, sizeof(hdr) + record->len);

	if (!skb)
		return;
	memcpy(hdr.addr1, to->ap->vif->addr, ETH_ALEN);
	memcpy(hdr.addr2, bssid, ETH_ALEN);
	memcpy(hdr.addr3, record->source ?: bssid, ETH_ALEN);
	skb_put_data(skb, &hdr, sizeof(hdr));
	skb_put_data(skb, record->body, record->len);
}

static void read_voice(struct unpacked *to, unsigned int id, const u8 *from, size_t len)
{
	struct tutti_packet packet;
	struct tutti_record record;
	size_t used = tutti_packet_read(from, len, &packet);

	if (!used || packet.user != to->ap->vif->cfg.aid)
		return;
	tutti_line_packet(&to->radio->circuits.line, id, &packet);
	if (tutti_record_read(from + used, len - used, &record))
		add_record(to, &record);
}

static void read_control(struct unpacked *to, const u8 *from, size_t len)
{
	struct tutti_assignment assignment;
	size_t used;

	for (; (used = tutti_assignment_read(from, len, &assignment)); from += used, len -= used)
		if (assignment.packet.user == to->ap->vif->cfg.aid)
			tutti_line_assigned(&to->radio->circuits.line, &assignment);
}

static void read_packets(struct unpacked *to, const u8 *from, size_t len)
{
	struct tutti_record record;
	size_t used;

	for (; len && (used = tutti_record_read(from + 1, len - 1, &record));
	     from += 1 + used, len -= 1 + used)
		if (from[0] == to->ap->vif->cfg.aid)
			add_record(to, &record);
}

static void read_broadcast(struct unpacked *to, const u8 *from, size_t len)
{
	size_t used;

	for (; len >= 2; from += 2 + used, len -= 2 + used) {
		struct sk_buff *skb;

		used = get_unaligned_le16(from);
		if (used < sizeof(struct ieee80211_hdr_3addr) || used > len - 2)
			return;
		skb = add_frame(to, used);
		if (skb)
			skb_put_data(skb, from + 2, used);
	}
}

static void unpack(struct unpacked *to, const struct tutti_fw_rx_info *info, struct sk_buff *skb)
{
	struct tutti_line before = to->radio->circuits.line;

	if (info->ru == TUTTI_FW_CIRCUIT_LISTENED)
		read_voice(to, le16_to_cpu(info->l_sig), skb->data, skb->len);
	else if (info->ru == TUTTI_FW_CIRCUIT_CONTROL)
		read_control(to, skb->data, skb->len);
	else if (info->ru == TUTTI_FW_CIRCUIT_BROADCAST)
		read_broadcast(to, skb->data, skb->len);
	else if (info->ru == TUTTI_FW_CIRCUIT_PACKETS)
		read_packets(to, skb->data, skb->len);
	follow(to->radio, &before);
}

/* In the poll: a circuit has come. Its frames go on as if each had been a VHT PPDU. */
void tutti_line_rx(struct tutti_radio *radio, const struct tutti_fw_rx_info *info,
		   struct sk_buff *skb)
{
	struct tutti_fw_rx_info each = *info;
	struct unpacked unpacked = { radio };

	__skb_queue_head_init(&unpacked.frames);
	scoped_guard(spinlock, &radio->lock) {
		unpacked.ap = circuit_ap(radio);
		if (unpacked.ap && !skb_linearize(skb))
			unpack(&unpacked, info, skb);
	}
	dev_kfree_skb(skb);

	each.format = TUTTI_FW_FORMAT_VHT;
	each.nss = 1;
	each.flags = 0;
	each.l_sig = 0;
	each.sig_a = 0;
	each.airtime_us = cpu_to_le16(1);
	while ((skb = __skb_dequeue(&unpacked.frames)))
		tutti_rx(radio, &each, skb);
}

static void count(struct tutti_radio *radio, u8 flags)
{
	bool echo = flags & TUTTI_FW_SLOT_ECHO;

	radio->stats[TUTTI_STAT_SLOTS_HEARD] += !echo;
	if (!radio->circuits.line.now.units || tutti_circuit_is_shared(&radio->circuits.line.now))
		return;
	if (flags & TUTTI_FW_SLOT_ALONE)
		radio->stats[echo ? TUTTI_STAT_CIRCUIT_ECHO : TUTTI_STAT_CIRCUIT_ALONE]++;
	radio->stats[TUTTI_STAT_CIRCUIT_COMBINED] += !!(flags & TUTTI_FW_SLOT_COMBINED);
}

static void end_slot(struct tutti_radio *radio, struct tutti_sta *ap,
		     const struct tutti_fw_slot *event)
{
	struct tutti_line before = radio->circuits.line;
	struct tutti_status status;
	struct sk_buff *skb;
	bool due;

	count(radio, event->flags);
	due = tutti_line_slot(&radio->circuits.line, event->flags & TUTTI_FW_SLOT_ECHO,
			      TUTTI_QDB((s16)le16_to_cpu(event->sinr_qdb)), &status);
	follow(radio, &before);

	/* Behind other frames it would be out of date, and the AP asks again. */
	skb = due && skb_queue_empty(&radio->tx.control) ? tutti_tx_action(ap, TUTTI_STATUS_LEN) :
							   NULL;
	if (!skb)
		return;
	skb_put(skb, tutti_status_write(skb_tail_pointer(skb), &status));
	tutti_tx_own(radio, ap, skb, TUTTI_FRAME_ADVICE);
	set_bit(radio->index, radio->card->pending);
}

/* In the poll: a slot is over. */
void tutti_line_event(struct tutti_radio *radio, const struct tutti_fw_slot *event)
{
	struct tutti_sta *ap;

	spin_lock(&radio->lock);
	ap = circuit_ap(radio);
	if (ap)
		end_slot(radio, ap, event);
	spin_unlock(&radio->lock);
}
