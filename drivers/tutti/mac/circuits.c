// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Make a slot: a circuit for each call that has a packet, and then the three common ones.
 */
#include <linux/unaligned.h>

#include "tutti.h"

/* For voice, and again for the packets; with the other two, a PPDU is never too long. */
#define PARTITION_SYMBOLS	500
#define PACKETS_OCTETS		4096
/* One CRC covers them all. */
#define PACKETS_SPARE_DB	TUTTI_DB(1)
/* What is told at MCS 0 is short, and dear to lose. */
#define SIGNALLING_DB		TUTTI_DB(4)

#define BUSY_US			50000
#define MAX_TRIES		6

/**
 * struct builder - a slot in the making
 * @radio: the radio
 * @slot: its exchange, whose one user has all the frames
 * @room: the units that a partition may take
 * @n: circuits that are done
 * @first_buf: of the one in hand
 * @text: octets of &tutti_slot_room.text that are used
 * @copied: the same for &tutti_slot_room.copies
 */
struct builder {
	struct tutti_radio *radio;
	struct tutti_slot *slot;
	unsigned int room;
	unsigned int n;
	unsigned int first_buf;
	size_t text;
	size_t copied;
};

static void add_text(struct builder *b, const u8 *text, size_t len)
{
	struct tutti_circuits *circuits = &b->radio->circuits;

	memcpy(circuits->room->text + b->text, text, len);
	tutti_slot_add_octets(b->slot, circuits->dma + offsetof(struct tutti_slot_room, text) +
				       b->text, len);
	b->text += len;
}

/* A TID's next frame, behind what the circuit has to say of it. Returns the octets of both. */
static size_t add_record(struct builder *b, struct tutti_tid *tid, u8 *head, size_t len)
{
	struct sk_buff *skb = __skb_dequeue(&tid->backlog);
	struct tutti_sta *sta = tutti_sta(tutti_txq(tid)->sta);
	struct tutti_record record = tutti_circuits_record(skb);

	len += tutti_record_write(head + len, &record);
	add_text(b, head, len);
	tutti_slot_add_piece(b->radio, b->slot, skb, TUTTI_FW_BUF_HEADLESS);
	tid->in_card = true;
	tid->in_slot = true;
	sta->tx_bytes += skb->len;
	return len + record.len;
}

static struct tutti_fw_circuit *end_circuit(struct builder *b, unsigned int units, unsigned int mcs,
					    int gain_db)
{
	struct tutti_fw_circuit *desc = &b->radio->circuits.room->circuits[b->n++];

	*desc = (struct tutti_fw_circuit) {
		.n_units = cpu_to_le16(units),
		.first_buf = cpu_to_le16(b->first_buf),
		.n_bufs = cpu_to_le16(b->slot->n_bufs - b->first_buf),
		.mcs = mcs,
		.gain_qdb = DIV_ROUND_CLOSEST(gain_db, TUTTI_QDB(1)),
	};
	b->first_buf = b->slot->n_bufs;
	return desc;
}

static int signalling_gain_db(const struct builder *b, const struct tutti_level *level)
{
	const struct tutti_settings *settings = &b->radio->settings;

	return tutti_level_gain_db(settings, level, 0) + settings->circuit_power * SIGNALLING_DB;
}

static struct tutti_tid *voice_of(struct tutti_radio *radio, struct tutti_sta *sta, size_t room)
{
	int i;

	for (i = 0; i < IEEE80211_FIRST_TSPEC_TSID; i++) {
		struct ieee80211_txq *txq = tutti_pubsta(sta)->txq[i];
		struct sk_buff *skb = txq->ac == IEEE80211_AC_VO ?
				      tutti_circuits_next(radio, tutti_tid(txq)) : NULL;

		if (skb && TUTTI_PACKET_HEAD_LEN + tutti_circuits_record_len(skb) <= room)
			return tutti_tid(txq);
	}
	return NULL;
}

/* The partner has no key, so it sends the octets that this card has encrypted. */
static void keep_copy(struct builder *b, const struct tutti_circuit *circuit,
		      struct tutti_fw_circuit *desc)
{
	struct tutti_circuits *circuits = &b->radio->circuits;
	size_t len = tutti_circuit_octets(circuit->units, circuit->mcs);

	if (b->copied + len > sizeof(circuits->room->copies))
		return;
	desc->copy_addr = cpu_to_le64(circuits->dma + offsetof(struct tutti_slot_room, copies) +
				      b->copied);
	circuits->echoed[circuits->n_echoed++] = (struct tutti_echoed) { *circuit, b->copied };
	b->copied += len;
}

static void add_call(struct builder *b, const struct tutti_call *call, struct tutti_sta *sta)
{
	u8 head[TUTTI_PACKET_HEAD_LEN + TUTTI_RECORD_MAX_HEAD];
	struct tutti_circuits *circuits = &b->radio->circuits;
	const struct tutti_circuit *now = &call->now;
	struct tutti_fw_circuit *desc;
	struct tutti_packet packet;
	struct tutti_tid *tid;
	size_t len;

	if (!tutti_call_packet(&circuits->calls, call, &packet))
		return;
	len = tutti_packet_write(head, &packet);
	tid = voice_of(b->radio, sta, tutti_circuit_octets(now->units, now->mcs));
	if (tid)
		add_record(b, tid, head, len);
	else
		add_text(b, head, len);
	b->radio->stats[TUTTI_STAT_CIRCUIT_PACKETS] += !!tid;

	desc = end_circuit(b, now->units, now->mcs, tutti_circuit_is_shared(now) ?
			   signalling_gain_db(b, &call->level) :
			   tutti_level_gain_db(&b->radio->settings, &call->level, now->mcs));
	desc->first_unit = cpu_to_le16(now->id);
	circuits->vector.voice_units = max_t(u16, circuits->vector.voice_units,
					     now->id + now->units);
	if (tid && circuits->partner && tutti_level_wants_echo(&call->level))
		keep_copy(b, now, desc);
}

static struct tutti_fw_circuit *add_control(struct builder *b)
{
	u8 text[TUTTI_CONTROL_UNITS * 2 - TUTTI_CIRCUIT_CRC_LEN];
	struct tutti_circuits *circuits = &b->radio->circuits;
	struct tutti_assignment assignment;
	int gain_db = INT_MIN;
	unsigned int i;
	size_t len = 0;

	for (i = 0; i < circuits->calls.end && len + TUTTI_ASSIGNMENT_LEN <= sizeof(text); i++) {
		const struct tutti_call *call = &circuits->calls.calls[i];

		if (!tutti_call_assignment(call, &assignment))
			continue;
		len += tutti_assignment_write(text + len, &assignment);
		gain_db = max(gain_db, signalling_gain_db(b, &call->level));
	}
	if (!len)
		return NULL;
	add_text(b, text, len);
	circuits->vector.control_units = round_up(tutti_circuit_units(len, 0), TUTTI_CONTROL_STEP);
	return end_circuit(b, circuits->vector.control_units, 0, gain_db);
}

static struct tutti_fw_circuit *add_broadcast(struct builder *b)
{
	struct tutti_circuits *circuits = &b->radio->circuits;
	struct sk_buff *skb = __skb_dequeue(&circuits->broadcast);
	int gain_db = INT_MIN;
	struct tutti_sta *sta;
	u8 head[2];

	if (!skb)
		return NULL;
	list_for_each_entry(sta, &b->radio->stations, node) {
		struct tutti_level level = tutti_circuits_level(sta);

		gain_db = max(gain_db, signalling_gain_db(b, &level));
	}

	put_unaligned_le16(skb->len, head);
	add_text(b, head, sizeof(head));
	tutti_slot_add_piece(b->radio, b->slot, skb, 0);
	b->radio->stats[TUTTI_STAT_SLOT_PACKETS]++;
	circuits->vector.broadcast_units = round_up(tutti_circuit_units(sizeof(head) + skb->len, 0),
						    TUTTI_BROADCAST_STEP);
	return end_circuit(b, circuits->vector.broadcast_units, 0, gain_db);
}

/* The partition of packets so far. It goes as its weakest station needs. */
struct packets {
	unsigned int n;
	size_t len;
	unsigned int mcs;
	struct tutti_level weakest;
};

static void take_packets(struct builder *b, struct tutti_sta *sta, struct tutti_tid *tid,
			 struct packets *packets)
{
	struct tutti_level level = tutti_circuits_level(sta);
	unsigned int mcs = tutti_level_mcs(&b->radio->circuits.calls, &b->radio->settings, &level,
					   PACKETS_SPARE_DB);
	u8 head[1 + TUTTI_RECORD_MAX_HEAD] = { tutti_pubsta(sta)->aid };
	struct sk_buff *skb;

	mcs = min(mcs, packets->mcs);
	while (packets->n < TUTTI_SLOT_PACKETS && (skb = tutti_circuits_next(b->radio, tid))) {
		size_t len = packets->len + 1 + tutti_circuits_record_len(skb);

		if (len > PACKETS_OCTETS || tutti_circuit_units(len, mcs) > b->room)
			return;
		if (!packets->n++ || level.sinr_db - level.margin_db <
				     packets->weakest.sinr_db - packets->weakest.margin_db)
			packets->weakest = level;
		packets->mcs = mcs;
		packets->len += add_record(b, tid, head, 1);
	}
}

/* What voice is left, then video, then the rest. */
static struct tutti_fw_circuit *add_packets(struct builder *b)
{
	static const u8 tids[] = { 7, 6, 5, 4, 3, 0, 2, 1 };
	struct tutti_slot_vector *vector = &b->radio->circuits.vector;
	struct packets packets = { .mcs = TUTTI_VHT_MAX_MCS };
	struct tutti_sta *sta;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(tids); i++)
		list_for_each_entry(sta, &b->radio->stations, node)
			if (tutti_circuits_reach(b->radio, sta))
				take_packets(b, sta, tutti_tid(tutti_pubsta(sta)->txq[tids[i]]),
					     &packets);
	if (!packets.n)
		return NULL;

	b->radio->stats[TUTTI_STAT_SLOT_PACKETS] += packets.n;
	vector->packets_mcs = packets.mcs;
	vector->packets_units = tutti_circuit_units(packets.len, packets.mcs);
	return end_circuit(b, vector->packets_units, packets.mcs,
			   tutti_level_gain_db(&b->radio->settings, &packets.weakest, packets.mcs));
}

/* Add the slot's PPDU to an exchange that has its buffers. */
void tutti_circuits_describe(struct tutti_radio *radio, struct tutti_slot *slot,
			     const struct tutti_slot_vector *vector,
			     const struct tutti_slot_sig *sig, dma_addr_t circuits, unsigned int n)
{
	struct tutti_fw_ppdu *desc = tutti_slot_add_blank(radio, slot, 1);

	desc->format = TUTTI_FW_FORMAT_CIRCUITS;
	desc->width = vector->width;
	desc->gi = vector->sgi ? TUTTI_FW_GI_400 : TUTTI_FW_GI_800;
	desc->l_sig = cpu_to_le32(sig->l_sig);
	desc->sig_a = cpu_to_le64(sig->sig_a);
	desc->sig_x = cpu_to_le64(sig->sig_x);
	desc->n_sym = cpu_to_le16(sig->n_sym);
	desc->cover = vector->cover;
	desc->hopping = vector->hopping;
	desc->slot_number = vector->number;
	desc->n_circuits = n;
	desc->circuits_addr = cpu_to_le64(circuits);
}

/* A collision would cost every call a packet. The best-heard station answers for all. */
static void protect(struct builder *b, u32 txtime_us)
{
	struct tutti_circuits *circuits = &b->radio->circuits;
	struct tutti_sta *best = NULL;
	unsigned int i;

	for (i = 0; i < circuits->calls.end; i++) {
		struct tutti_sta *sta = circuits->callers[i];

		if (sta && sta->call->answered &&
		    (!best || sta->link.rc.snr_db > best->link.rc.snr_db))
			best = sta;
	}
	if (best && tutti_now_us() - circuits->busy_us < BUSY_US)
		tutti_add_rts_to(b->radio, b->slot, best, txtime_us);
}

static void place(struct tutti_fw_circuit *desc, u16 first_unit)
{
	if (desc)
		desc->first_unit = cpu_to_le16(first_unit);
}

static void build(struct builder *b)
{
	struct tutti_circuits *circuits = &b->radio->circuits;
	struct tutti_fw_circuit *control, *broadcast, *packets;
	struct tutti_slot_sig sig = {};
	unsigned int i;

	circuits->n_echoed = 0;
	for (i = 0; i < circuits->calls.end; i++)
		if (circuits->callers[i])
			add_call(b, &circuits->calls.calls[i], circuits->callers[i]);
	control = add_control(b);
	broadcast = add_broadcast(b);
	packets = add_packets(b);

	b->slot->failed |= !!tutti_slot_encode(&circuits->vector, &sig);
	place(control, sig.control);
	place(broadcast, sig.broadcast);
	place(packets, sig.packets);
	if (b->n)
		protect(b, sig.txtime_us);
	tutti_circuits_describe(b->radio, b->slot, &circuits->vector, &sig, circuits->dma, b->n);
}

static struct tutti_slot_vector first_vector(const struct tutti_radio *radio)
{
	const struct tutti_settings *settings = &radio->settings;
	struct tutti_slot_vector vector = {
		.width = radio->width,
		.sgi = true,
		.cover = settings->circuit_cover ? 1 + settings->walsh_chips : 0,
		.hopping = settings->circuit_hopping,
		.color = tutti_slot_color(radio->circuits.vif->addr),
		.number = (radio->circuits.calls.slot + 1) % TUTTI_SLOT_NUMBERS,
	};
	const struct tutti_sta *sta;

	list_for_each_entry(sta, &radio->stations, node)
		if (tutti_circuits_reach(radio, sta) && !tutti_is_he(sta))
			vector.sgi &= !!(sta->link.caps.sgi & BIT(radio->width));
	return vector;
}

/* Returns whether any call is left. */
static bool advance(struct tutti_radio *radio, unsigned int room)
{
	struct tutti_circuits *circuits = &radio->circuits;
	unsigned int i, n = circuits->calls.end;

	for (i = 0; i < n; i++)
		if (circuits->callers[i] && !tutti_circuits_reach(radio, circuits->callers[i]))
			tutti_call_close(&circuits->calls.calls[i]);
	tutti_calls_advance(&circuits->calls, &radio->settings, room);
	for (i = 0; i < n; i++)
		if (circuits->callers[i] && !circuits->calls.calls[i].user)
			tutti_circuits_forget(radio, circuits->callers[i]);
	return circuits->vif;
}

/* With the lock held: submit a slot, if one is due. */
void tutti_circuits_serve(struct tutti_radio *radio)
{
	struct builder b = { radio, &radio->tx.slots[TUTTI_SLOT_CIRCUITS] };
	struct tutti_circuits *circuits = &radio->circuits;

	if (!circuits->vif || b.slot->busy || ktime_before(ktime_get(), circuits->due))
		return;
	while (!ktime_before(ktime_get(), circuits->due))
		circuits->due = ktime_add_us(circuits->due, TUTTI_SLOT_US);
	hrtimer_start(&circuits->timer, circuits->due, HRTIMER_MODE_ABS_SOFT);

	circuits->vector = first_vector(radio);
	b.room = min_t(u32, tutti_slot_units(&circuits->vector, PARTITION_SYMBOLS),
		       TUTTI_VOICE_UNITS);
	if (!advance(radio, b.room))
		return;

	tutti_slot_begin(b.slot, TUTTI_FW_QUEUE_VO);
	b.slot->purpose = TUTTI_FOR_CIRCUITS;
	tutti_slot_add_user(b.slot, NULL)->rate = tutti_rate_legacy(0);
	circuits->tries = 0;
	build(&b);
	if (b.n) {
		tutti_slot_submit(radio, b.slot);
	} else {
		b.slot->n_users = 0;
		b.slot->busy = false;
	}
}

/* In the poll: a slot's RTS has gone unanswered. Returns whether it is tried again. */
bool tutti_circuits_retry(struct tutti_radio *radio)
{
	bool again;

	spin_lock(&radio->lock);
	again = radio->running && ++radio->circuits.tries < MAX_TRIES;
	if (again) {
		radio->stats[TUTTI_STAT_RTS_SENT]++;
		radio->stats[TUTTI_STAT_RTS_UNANSWERED]++;
		tutti_slot_submit(radio, &radio->tx.slots[TUTTI_SLOT_CIRCUITS]);
	}
	spin_unlock(&radio->lock);
	return again;
}

/* With the lock held: the slot is over, and those whose frames it had share its airtime. */
void tutti_circuits_done(struct tutti_radio *radio, u32 airtime_us)
{
	unsigned int frames = skb_queue_len(&radio->tx.slots[TUTTI_SLOT_CIRCUITS].users[0].frames);
	struct tutti_sta *sta;
	int i;

	list_for_each_entry(sta, &radio->stations, node) {
		for (i = 0; i < IEEE80211_FIRST_TSPEC_TSID; i++) {
			struct tutti_tid *tid = tutti_tid(tutti_pubsta(sta)->txq[i]);

			if (!tid->in_slot)
				continue;
			tid->in_slot = false;
			tid->in_card = false;
			sta->airtime_us += airtime_us / frames;
			tutti_tid_settled(radio, tid);
		}
	}
}
