/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Circuits. claim.c says which frames wait for a slot, circuits.c makes the slot, echo.c has
 * a second AP repeat it, and line.c is the station's end.
 */
#ifndef TUTTI_MAC_CIRCUITS_H
#define TUTTI_MAC_CIRCUITS_H

#include "../mu/calls.h"
#include "../mu/line.h"
#include "tx.h"

/* Each circuit has a head and a frame, and so has each of the other packets. */
#define TUTTI_SLOT_PACKETS	24
#define TUTTI_SLOT_BUFS		(2 * (TUTTI_FW_MAX_CIRCUITS + TUTTI_SLOT_PACKETS) + \
				 TUTTI_FW_MAX_PPDUS)

/* What a slot's descriptor points to, in coherent memory. The driver reads none of it back. */
struct tutti_slot_room {
	struct tutti_fw_circuit circuits[TUTTI_FW_MAX_CIRCUITS];
	struct tutti_fw_circuit echoes[TUTTI_MAX_CALLS];
	u8 text[2048];
	u8 copies[12288];
};

/* A circuit of the last slot that the partner is to repeat. */
struct tutti_echoed {
	struct tutti_circuit circuit;
	u16 copy_offset;
};

/**
 * struct tutti_circuits - a radio's circuits
 * @room: from when they are first turned on
 * @dma: its address for the card
 * @vif: the AP that has the calls, while there are any
 * @calls: its calls
 * @callers: their stations, or NULL for one that has left
 * @due: when the next slot is
 * @timer: runs until then
 * @broadcast: group-addressed frames that wait for it
 * @busy_us: when a station last sent data, or the AP bulk
 * @vector: of the last slot
 * @tries: of that slot
 * @n_echoed: entries of @echoed
 * @echoed: for the partner
 * @partner: another radio of the card, or NULL
 * @line: as a station, its call
 * @line_work: tells the card where that listens
 */
struct tutti_circuits {
	struct tutti_slot_room *room;
	dma_addr_t dma;
	struct ieee80211_vif *vif;
	struct tutti_calls calls;
	struct tutti_sta *callers[TUTTI_MAX_CALLS];
	ktime_t due;
	struct hrtimer timer;
	struct sk_buff_head broadcast;
	u64 busy_us;
	struct tutti_slot_vector vector;
	u8 tries;
	unsigned int n_echoed;
	struct tutti_echoed echoed[TUTTI_MAX_CALLS];
	struct tutti_radio *partner;
	struct tutti_line line;
	struct wiphy_work line_work;
};

/* claim.c */
void tutti_circuits_init(struct tutti_radio *radio);
int tutti_circuits_prepare(struct tutti_radio *radio);
void tutti_circuits_free(struct tutti_radio *radio);
bool tutti_circuits_reach(const struct tutti_radio *radio, const struct tutti_sta *sta);
struct tutti_level tutti_circuits_level(const struct tutti_sta *sta);
struct tutti_record tutti_circuits_record(struct sk_buff *skb);
size_t tutti_circuits_record_len(struct sk_buff *skb);
void tutti_circuits_note(struct tutti_radio *radio, struct tutti_tid *tid, struct sk_buff *skb);
struct sk_buff *tutti_circuits_next(struct tutti_radio *radio, struct tutti_tid *tid);
bool tutti_circuits_claim(struct tutti_radio *radio, struct tutti_tid *tid);
void tutti_circuits_hear(struct tutti_radio *radio, struct tutti_sta *sta, const u8 *body,
			 size_t len);
void tutti_circuits_forget(struct tutti_radio *radio, struct tutti_sta *sta);

/* circuits.c */
void tutti_circuits_serve(struct tutti_radio *radio);
void tutti_circuits_describe(struct tutti_radio *radio, struct tutti_slot *slot,
			     const struct tutti_slot_vector *vector,
			     const struct tutti_slot_sig *sig, dma_addr_t circuits, unsigned int n);
bool tutti_circuits_retry(struct tutti_radio *radio);
void tutti_circuits_done(struct tutti_radio *radio, u32 airtime_us);

/* echo.c */
int tutti_echo_set_partner(struct tutti_radio *radio, const u8 *addr, char *error, size_t size);
void tutti_echo_send(struct tutti_radio *radio);

/* line.c */
void tutti_line_init(struct tutti_radio *radio);
void tutti_line_join(struct tutti_radio *radio, struct tutti_sta *ap);
void tutti_line_rx(struct tutti_radio *radio, const struct tutti_fw_rx_info *info,
		   struct sk_buff *skb);
void tutti_line_event(struct tutti_radio *radio, const struct tutti_fw_slot *event);

#endif
