/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The transmit path.
 *
 * An access category has at most one exchange in the card, and so has a TID. Its
 * Block Ack window therefore always starts at the head of its backlog, and needs
 * no state of its own; and each decision sees the outcome of the one before. The
 * card counts its backoff down while the host prepares the next exchange.
 */
#ifndef TUTTI_MAC_TX_H
#define TUTTI_MAC_TX_H

#include <net/mac80211.h>

#include "../mu/pace.h"
#include "../sig/trigger.h"
#include "firmware-if/event.h"
#include "firmware-if/rx.h"
#include "firmware-if/tx.h"

#define TUTTI_SIFS_US		16
#define TUTTI_DELIMITER_LEN	4
#define TUTTI_MAX_DURATION_US	32767U
#define TUTTI_BA_WINDOW		IEEE80211_MAX_AMPDU_BUF_HT
/* From a station, this bit of QoS Control makes its second octet a Queue Size. */
#define TUTTI_QOS_QUEUE_SIZE	IEEE80211_QOS_CTL_EOSP
/* Subframes of an A-MSDU, each of which is a buffer. */
#define TUTTI_MAX_FRAGMENTS	16

struct tutti_radio;
struct tutti_sta;

enum tutti_frame_kind {
	TUTTI_FRAME_MAC80211,
	TUTTI_FRAME_BEACON,
	TUTTI_FRAME_GROUP_ID,
	TUTTI_FRAME_NULL,
	TUTTI_FRAME_WIDE_GROUPS,
	TUTTI_FRAME_ADVICE,
};

/**
 * struct tutti_frame - the driver's part of an skb's control block
 * @kind: &enum tutti_frame_kind
 * @peer: its station's index, or %TUTTI_FW_NO_PEER
 * @basic_rates: of its interface
 * @key_serial: of the key that the card must use, or 0
 * @mic_len: that the card adds
 * @tries: so far
 * @acked: on the last try
 * @gid_serial: the positions that a Group ID Management frame tells
 * @rate: that an injected frame asks for; otherwise it has no streams
 */
struct tutti_frame {
	u8 kind;
	u8 peer;
	u16 basic_rates;
	u8 key_serial;
	u8 mic_len;
	u8 tries;
	bool acked;
	u8 gid_serial;
	struct tutti_rate rate;
};

enum tutti_ba_state {
	TUTTI_BA_OFF,
	TUTTI_BA_DRAINING,
	TUTTI_BA_STARTING,
	TUTTI_BA_ON,
};

/**
 * struct tutti_tid - the driver's part of a TXQ
 * @backlog: taken from mac80211 but not in the card, in sequence order
 * @held: while the scheduler has it from mac80211
 * @in_card: an exchange has some of its frames
 * @in_slot: that exchange is a slot of circuits
 * @ba: &enum tutti_ba_state
 * @window: the Block Ack window's size
 * @debt_us: its airtime that mac80211 has yet to be told of; see airtime.c
 * @next_addba: jiffies before which no session is asked for
 */
struct tutti_tid {
	struct sk_buff_head backlog;
	struct list_head held;
	bool in_card;
	bool in_slot;
	u8 ba;
	u16 window;
	u32 debt_us;
	unsigned long next_addba;
};

/**
 * struct tutti_user - one receiver in an exchange
 * @sta: NULL for a stranger, for a group address, or once it has left
 * @tid: where @frames came from, if that was a station's TXQ
 * @retry_queue: where frames go back to, or NULL
 * @frames: its MPDUs; none unless the exchange is for data
 * @length: of its PSDU
 * @rate: of its PSDU
 * @rc_mode: what rate control learns about, if @adaptive
 * @gain_qdb: as in &struct tutti_fw_user
 * @leak: likewise
 * @position: as in &struct tutti_member
 * @ru: likewise
 * @relaxed: likewise
 * @backoff_db: likewise, for what it sends upon a Trigger frame
 * @model_db: likewise
 * @n_sent: of @frames, at the completion; fewer than all only upon a Trigger frame
 * @plain_kbps: of an A-MPDU: its rate alone if it is in a group, or else unsteered
 * @acked_octets: of @frames, at the completion
 * @drained: @frames are all that @tid had
 * @adaptive: rate control chose @rate
 * @aggregate: @frames are an A-MPDU
 */
struct tutti_user {
	struct tutti_sta *sta;
	struct tutti_tid *tid;
	struct sk_buff_head *retry_queue;
	struct sk_buff_head frames;
	u32 length;
	struct tutti_rate rate;
	u8 rc_mode;
	s8 gain_qdb;
	u16 leak;
	u8 position;
	u8 ru;
	bool relaxed;
	s16 backoff_db;
	s16 model_db;
	u16 n_sent;
	u32 plain_kbps;
	u32 acked_octets;
	bool drained;
	bool adaptive;
	bool aggregate;
};

struct tutti_mapping {
	dma_addr_t addr;
	u32 len;
};

/* A slot's index is its exchange's token. */
enum tutti_slot_id {
	TUTTI_SLOT_DATA0,
	TUTTI_SLOT_DATA1,
	TUTTI_SLOT_CONTROL,
	TUTTI_SLOT_BEACON,
	TUTTI_SLOT_CIRCUITS,
	TUTTI_SLOT_ECHO,
	TUTTI_SLOTS,
};

enum tutti_purpose {
	TUTTI_FOR_DATA,
	TUTTI_FOR_REPORTS,
	TUTTI_FOR_STATUS,
	TUTTI_FOR_UPLINK,
	TUTTI_FOR_CIRCUITS,
	TUTTI_FOR_ECHO,
};

/**
 * struct tutti_slot - room for one exchange
 * @desc: in coherent memory, with room for control frames after its buffers.
 *	Only its results are ever read back.
 * @dma: its address for the card
 * @max_bufs: its size
 * @mappings: of the frames in it
 * @n_mappings: entries of @mappings
 * @n_ppdus: written so far
 * @n_bufs: likewise
 * @busy: between tutti_slot_begin() and the completion
 * @begun: jiffies, for the watchdog
 * @failed: it could not be built, and was not submitted
 * @queue: &enum tutti_fw_queue
 * @urgent: it contends as voice, whatever @queue it stands for
 * @purpose: &enum tutti_purpose
 * @steered: its data PPDU is
 * @ofdma: that PPDU has several resource units
 * @same_beam: it has beam change 0
 * @wide: it has a group of eight positions
 * @service_format: its &enum tutti_service_format
 * @protected: it starts with an RTS
 * @n_users: entries of @users
 * @users: in the order of their results
 * @results: a copy of those, which the card cannot change after they were checked
 */
struct tutti_slot {
	struct tutti_fw_exchange *desc;
	dma_addr_t dma;
	unsigned int max_bufs;
	struct tutti_mapping *mappings;
	unsigned int n_mappings;
	unsigned int n_ppdus;
	unsigned int n_bufs;
	bool busy;
	unsigned long begun;
	bool failed;
	u8 queue;
	bool urgent;
	u8 purpose;
	bool steered;
	bool ofdma;
	bool same_beam;
	bool wide;
	u8 service_format;
	bool protected;
	unsigned int n_users;
	struct tutti_user users[TUTTI_FW_MAX_USERS];
	struct tutti_fw_result results[TUTTI_FW_MAX_USERS];
};

/**
 * struct tutti_tx - a radio's transmit state
 * @slots: by &enum tutti_slot_id
 * @control: frames that bypass the TXQs; they have their own slot, so that a
 *	station can join however much data there is
 * @beacons: beacons, and the multicast that follows a DTIM
 * @busy_acs: access categories with a data slot
 * @woken_acs: those without one that have been given frames
 * @sounded_for: by access category, the TID whose turn went to a sounding
 * @held_until: no bulk data is scheduled before this
 * @hold_timer: runs until then
 * @awaited: the peers whose answers it is held for
 * @max_ppdu_us: by access category
 * @collisions: the recent share of accesses that collided, in 65536ths
 * @collided: the last one may have
 * @uplink_acs: access categories in which a station may be worth a Trigger frame
 * @uplink_lead_us: how much more airtime those have lately had than the downlink
 * @answered: downlink data has gone since the last bulk that was triggered
 * @two_way: the recent share of such bulk that was answered, in 256ths
 * @he_ppdus: counts them, as the seed of random shifts
 * @idle: woken when nothing is queued or in the card
 */
struct tutti_tx {
	struct tutti_slot slots[TUTTI_SLOTS];
	struct sk_buff_head control;
	struct sk_buff_head beacons;
	unsigned long busy_acs;
	unsigned long woken_acs;
	struct tutti_tid *sounded_for[IEEE80211_NUM_ACS];
	ktime_t held_until;
	struct hrtimer hold_timer;
	DECLARE_BITMAP(awaited, TUTTI_FW_MAX_PEERS);
	u16 max_ppdu_us[IEEE80211_NUM_ACS];
	u32 collisions;
	bool collided;
	unsigned long uplink_acs;
	s32 uplink_lead_us;
	bool answered;
	u16 two_way;
	u32 he_ppdus;
	wait_queue_head_t idle;
};

/* One completion, as far as all its users share it. */
struct tutti_outcome {
	enum tutti_fw_status status;
	u32 airtime_us;
	struct tutti_fw_result *results;
};

/**
 * struct tutti_solicitation - a Trigger frame and the PPDU that it calls for
 * @trigger: the frame
 * @rate: of the frame
 * @txv: the PPDU
 * @timing: of the PPDU
 * @total_us: from the frame's start to the PPDU's end
 */
struct tutti_solicitation {
	struct tutti_trigger trigger;
	struct tutti_rate rate;
	struct tutti_txvector txv;
	struct tutti_timing timing;
	u32 total_us;
};

/* The standard's number for one of mac80211's access categories. */
static inline u8 tutti_aci(u8 ac)
{
	return ac == IEEE80211_AC_BE ? 0 : ac == IEEE80211_AC_BK ? 1 : 3 - ac;
}

static inline bool tutti_slot_is_uplink(const struct tutti_slot *slot)
{
	return slot->purpose == TUTTI_FOR_STATUS || slot->purpose == TUTTI_FOR_UPLINK;
}

static inline struct tutti_frame *tutti_frame(struct sk_buff *skb)
{
	BUILD_BUG_ON(sizeof(struct tutti_frame) > sizeof(IEEE80211_SKB_CB(skb)->driver_data));
	return (struct tutti_frame *)IEEE80211_SKB_CB(skb)->driver_data;
}

static inline struct ieee80211_hdr *tutti_hdr(const struct sk_buff *skb)
{
	return (struct ieee80211_hdr *)skb->data;
}

static inline struct sk_buff *tutti_head(const struct tutti_user *user)
{
	return skb_peek(&user->frames);
}

static inline bool tutti_expects_answer(const struct tutti_user *user)
{
	struct sk_buff *skb = tutti_head(user);

	return !skb || !((IEEE80211_SKB_CB(skb)->flags & IEEE80211_TX_CTL_NO_ACK) ||
			 is_multicast_ether_addr(tutti_hdr(skb)->addr1));
}

/* Whether a station's frames went out upon its AP's Trigger frame. */
static inline bool tutti_was_triggered(const struct tutti_user *user,
				       const struct tutti_fw_result *result)
{
	return user->aggregate && user->rate.format == TUTTI_HE &&
	       (result->flags & TUTTI_FW_RESULT_TRIGGERED);
}

static inline bool tutti_slot_is_he(const struct tutti_slot *slot)
{
	return slot->users[0].rate.format == TUTTI_HE;
}

static inline u32 tutti_mpdu_length(struct sk_buff *skb)
{
	return skb->len + tutti_frame(skb)->mic_len + FCS_LEN;
}

static inline struct tutti_tid *tutti_tid(struct ieee80211_txq *txq)
{
	return (struct tutti_tid *)txq->drv_priv;
}

static inline struct ieee80211_txq *tutti_txq(struct tutti_tid *tid)
{
	return container_of((void *)tid, struct ieee80211_txq, drv_priv);
}

static inline bool tutti_tid_wants_turn(const struct tutti_tid *tid)
{
	return tid->debt_us || !skb_queue_empty(&tid->backlog);
}

/* tx.c: the entry points */
int tutti_tx_init(struct tutti_radio *radio);
void tutti_tx_free(struct tutti_radio *radio);
void tutti_tx_kick(struct tutti_radio *radio);
void tutti_tx_adopt(struct sk_buff *skb, struct ieee80211_vif *vif, struct tutti_sta *sta);
struct sk_buff *tutti_tx_action(const struct tutti_sta *sta, size_t room);
void tutti_tx_own(struct tutti_radio *radio, struct tutti_sta *sta, struct sk_buff *skb,
		  enum tutti_frame_kind kind);
void tutti_tx_forget(struct tutti_radio *radio, struct tutti_sta *sta, struct sk_buff_head *unsent);
void tutti_tx_discard(struct tutti_radio *radio, struct sk_buff_head *frames);
void tutti_tx_purge(struct tutti_radio *radio);
void tutti_op_tx(struct ieee80211_hw *hw, struct ieee80211_tx_control *control,
		 struct sk_buff *skb);
void tutti_op_wake_tx_queue(struct ieee80211_hw *hw, struct ieee80211_txq *txq);
void tutti_op_flush(struct ieee80211_hw *hw, struct ieee80211_vif *vif, u32 queues, bool drop);

/* sched.c: which queue goes next */
void tutti_schedule(struct tutti_radio *radio);

/* hold.c: when */
void tutti_hold_init(struct tutti_radio *radio);
bool tutti_held(struct tutti_radio *radio, u8 ac);
bool tutti_hold_served(struct tutti_radio *radio, struct tutti_sta *sta, u32 airtime_us);
void tutti_hold_heard(struct tutti_radio *radio, struct tutti_sta *sta, u16 airtime_us);

/* airtime.c: what it costs */
bool tutti_airtime_repay(struct tutti_tid *tid);
unsigned int tutti_airtime_ahead(const struct tutti_tid *tid);
bool tutti_airtime_may_join(const struct tutti_tid *tid);
void tutti_airtime_received(struct tutti_sta *sta, u8 tid, u16 airtime_us);
void tutti_airtime_settle(struct tutti_radio *radio, struct tutti_slot *slot, u32 airtime_us,
			  bool telling);

/* serve.c: who goes with it */
void tutti_serve(struct tutti_radio *radio, struct tutti_slot *slot, struct tutti_tid *tid,
		 bool may_sound);
void tutti_serve_single(struct tutti_radio *radio, struct tutti_slot *slot,
			struct sk_buff_head *queue, struct tutti_tid *tid);

/* agg.c: backlogs, Block Ack sessions and A-MPDUs */
void tutti_tid_init(struct ieee80211_txq *txq);
struct sk_buff *tutti_tid_peek(struct tutti_radio *radio, struct tutti_tid *tid);
void tutti_tid_settled(struct tutti_radio *radio, struct tutti_tid *tid);
unsigned long tutti_tid_octets(struct tutti_tid *tid, unsigned long room);
bool tutti_agg_ready(struct tutti_radio *radio, struct tutti_tid *tid);
u32 tutti_agg_backlog(struct tutti_tid *tid);
unsigned int tutti_agg_pad_delimiters(const struct tutti_user *user, struct sk_buff *skb);
u32 tutti_agg_fill(struct tutti_radio *radio, const struct tutti_slot *slot,
		   struct tutti_user *user, u32 data_us);
void tutti_agg_size_amsdus(struct tutti_radio *radio, struct tutti_sta *sta,
			   const struct tutti_rate *rate);
int tutti_op_ampdu_action(struct ieee80211_hw *hw, struct ieee80211_vif *vif,
			  struct ieee80211_ampdu_params *params);

/* txvector.c: a data PPDU's parameters */
u32 tutti_slot_preamble_us(struct tutti_radio *radio, struct tutti_slot *slot);
void tutti_measure_users(struct tutti_slot *slot);
void tutti_make_txvector(const struct tutti_radio *radio, const struct tutti_slot *slot,
			 u8 group_id, struct tutti_txvector *txv);

/* control.c: the frames around it */
enum tutti_fw_response tutti_response_to(const struct tutti_user *user);
unsigned int tutti_block_ack_len(const struct tutti_user *user);
u32 tutti_answers_us(const struct tutti_slot *slot, unsigned int first);
bool tutti_needs_rts(const struct tutti_radio *radio, const struct tutti_user *user,
		     const struct tutti_txvector *txv, u32 txtime_us);
void tutti_add_rts(struct tutti_radio *radio, struct tutti_slot *slot, unsigned int u, u32 rest_us);
void tutti_add_rts_to(struct tutti_radio *radio, struct tutti_slot *slot,
		      const struct tutti_sta *sta, u32 rest_us);
void tutti_add_bars(struct tutti_radio *radio, struct tutti_slot *slot, unsigned int first);

/* data.c: the whole exchange */
void tutti_data_send(struct tutti_radio *radio, struct tutti_slot *slot, u8 group_id,
		     unsigned int first);

/* trigger.c: Trigger frames, and the PPDUs that answer them */
void tutti_trigger_plan(struct tutti_radio *radio, struct tutti_slot *slot,
			enum tutti_trigger_type type, const struct tutti_group *group,
			const u32 *lengths, struct tutti_solicitation *plan);
void tutti_trigger_plan_answers(struct tutti_radio *radio, struct tutti_slot *slot,
				enum tutti_trigger_type type, const u32 *lengths,
				struct tutti_solicitation *plan);
struct tutti_fw_ppdu *tutti_trigger_add(struct tutti_radio *radio, struct tutti_slot *slot,
					struct tutti_solicitation *plan, u32 after_us);

/* uplink.c: whom to trigger */
void tutti_uplink_serve(struct tutti_radio *radio, struct tutti_slot *slot, u8 ac);
void tutti_uplink_expect(struct tutti_radio *radio, struct tutti_sta *sta, u8 ac);
void tutti_uplink_frame(struct tutti_radio *radio, const struct tutti_fw_rx_info *info,
			struct sk_buff *skb);
void tutti_uplink_done(struct tutti_radio *radio, struct tutti_slot *slot,
		       const struct tutti_fw_result *results);

/* sound.c: sounding and groups */
void tutti_sound(struct tutti_radio *radio, struct tutti_slot *slot, struct tutti_sta **stas,
		 unsigned int n, bool mu);
bool tutti_sound_alike(const struct tutti_sta *a, const struct tutti_sta *b);
void tutti_sound_requested(struct tutti_radio *radio, struct tutti_slot *slot);
void tutti_sound_report(struct tutti_radio *radio, struct tutti_sta *sta, bool he,
			const u8 *body, size_t len);
void tutti_tell_groups(struct tutti_radio *radio, struct tutti_sta *sta);

/* slot.c: descriptors */
int tutti_slot_alloc(struct tutti_radio *radio, struct tutti_slot *slot, unsigned int max_bufs);
void tutti_slot_free(struct tutti_radio *radio, struct tutti_slot *slot);
void tutti_slot_begin(struct tutti_slot *slot, enum tutti_fw_queue queue);
struct tutti_user *tutti_slot_add_user(struct tutti_slot *slot, struct tutti_sta *sta);
struct tutti_fw_ppdu *tutti_slot_add_blank(struct tutti_radio *radio, struct tutti_slot *slot,
					   unsigned int streams);
struct tutti_fw_ppdu *tutti_slot_add_ppdu(struct tutti_radio *radio, struct tutti_slot *slot,
					  const struct tutti_txvector *txv,
					  enum tutti_fw_steering steering);
void tutti_slot_add_frames(struct tutti_radio *radio, struct tutti_slot *slot,
			   struct tutti_fw_user *desc, struct tutti_user *user);
void tutti_slot_add_piece(struct tutti_radio *radio, struct tutti_slot *slot, struct sk_buff *skb,
			  u8 flags);
void tutti_slot_add_octets(struct tutti_slot *slot, dma_addr_t addr, size_t len);
struct tutti_fw_ppdu *tutti_slot_add_control(struct tutti_radio *radio, struct tutti_slot *slot,
					     const void *frame, size_t len,
					     const struct tutti_rate *rate, enum tutti_width width);
void tutti_slot_submit(struct tutti_radio *radio, struct tutti_slot *slot);
void tutti_slot_unmap(struct tutti_radio *radio, struct tutti_slot *slot);

/* learn.c: what it teaches */
void tutti_learn(const struct tutti_radio *radio, struct tutti_slot *slot,
		 const struct tutti_outcome *outcome, unsigned int u, unsigned int acked);
void tutti_count(struct tutti_radio *radio, const struct tutti_slot *slot,
		 const struct tutti_outcome *outcome, unsigned int answers);

/* status.c: completion */
bool tutti_is_last_try(const struct tutti_radio *radio, const struct tutti_slot *slot);
void tutti_tx_complete(struct tutti_radio *radio, struct tutti_slot *slot,
		       enum tutti_fw_status status, u32 airtime_us);
void tutti_tx_done(struct tutti_radio *radio, const struct tutti_fw_event *event);

#endif
