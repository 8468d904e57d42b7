/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * One radio's MAC: all that cannot wait for the host.
 */
#ifndef CARD_MAC_RADIO_H
#define CARD_MAC_RADIO_H

#include <sys/queue.h>

#include "air/reception.h"
#include "cipher.h"
#include "firmware-if/cmd.h"
#include "firmware-if/event.h"
#include "firmware-if/regs.h"
#include "firmware-if/rx.h"
#include "listen.h"
#include "phy/segment.h"

#define SIFS_NS		US(16)
#define SLOT_NS		US(9)
#define PIFS_NS		(SIFS_NS + SLOT_NS)
/* After SIFS and a slot, a response would still need this long to show. */
#define RX_START_DELAY_NS	US(20)
#define TU_US		1024
#define TIDS		8
#define BA_WINDOW	64

struct vif {
	u8 type;
	u16 aid;
	u8 addr[ADDR_LEN];
	u8 bssid[ADDR_LEN];
	u16 beacon_interval_tu;
	u16 basic_rates;
	u8 bss_color;
	/* What the last frame from the host told the AP. */
	bool power_save;
};

/* Which frames of a Block Ack window have arrived. It has no bits outside a session. */
struct scoreboard {
	u16 bits;
	u16 start;
	u64 received[TUTTI_FW_HE_BA_WINDOW / 64];
};

struct peer {
	bool present;
	u8 vif;
	u8 addr[ADDR_LEN];
	u16 key_serial;
	struct cipher cipher;
	struct scoreboard scoreboards[TIDS];
	struct feedback *report;
};

struct step {
	struct ppdu ppdu;
	u8 response;
	u8 responder;
	u8 data_ppdu;
	u8 report_memory[TUTTI_FW_MAX_USERS];
};

/* A report on its way in, which polls of the same exchange may complete. */
struct partial_report {
	const struct peer *from;
	struct assembly assembly;
};

struct exchange {
	STAILQ_ENTRY(exchange) link;
	struct tutti_fw_tx entry;
	struct mpdu *timestamped;
	const struct step *on_trigger;
	struct tutti_fw_result results[TUTTI_FW_MAX_USERS];
	struct partial_report reports[TUTTI_FW_MAX_USERS];
	struct step steps[TUTTI_FW_MAX_PPDUS];
};

STAILQ_HEAD(exchange_list, exchange);

/* Slots after SIFS, or 0 to stay off the medium; the first window, and the largest. */
struct contention {
	unsigned int aifsn;
	unsigned int cw_min;
	unsigned int cw_max;
};

/**
 * struct queue - one of a radio's ways to the medium
 * @exchanges: waiting, oldest first
 * @depth: how many
 * @normal: how it contends
 * @mu: and how, for a while after its data went out on a Trigger frame
 * @mu_timer_tu: how long that is
 * @mu_until: when it ends, or 0 outside it
 * @failures: exchanges in a row without an answer
 * @backoff: slots left when the medium last fell idle
 * @rested: the backoff ran out with nothing to send
 */
struct queue {
	struct exchange_list exchanges;
	unsigned int depth;
	struct contention normal;
	struct contention mu;
	unsigned int mu_timer_tu;
	u64 mu_until;
	unsigned int failures;
	unsigned int backoff;
	bool rested;
};

/**
 * struct edca - contention
 * @queues: by &enum tutti_fw_queue
 * @rng: for backoffs
 * @counting: the medium is idle, and no exchange of this radio's is under way
 * @idle_since: while @counting, when AIFS began or will begin
 * @garbled: the last PPDU could not be read, which calls for EIFS
 * @beacons_from: the beacon queue waits for this TBTT
 * @timer: the next access
 * @mu_timer: the next end of a queue's MU parameters
 */
struct edca {
	struct queue queues[TUTTI_FW_QUEUES];
	struct rng rng;
	bool counting;
	u64 idle_since;
	bool garbled;
	u64 beacons_from;
	struct timer timer;
	struct timer mu_timer;
};

/* Only what others than the station's own AP have reserved keeps it from answering a Trigger. */
struct nav {
	u64 until;
	u64 foreign_until;
	u8 holder[ADDR_LEN];
	struct timer rts_timer;
};

/* The exchange that the radio has won the medium for. */
struct initiator {
	struct exchange *exchange;
	unsigned int step;
	u64 start;
	bool waiting;
	bool expected;
	bool answered;
	bool acknowledging;
	struct timer timer;
};

/* The exchange that a Trigger frame has taken instead. The timer runs once its frames are out. */
struct offer {
	struct exchange *exchange;
	u16 aid;
	u64 start;
	struct timer timer;
};

/* What the last NDP Announcement asked of this station, and the answer. */
struct beamformee {
	const struct vif *vif;
	struct feedback_format format;
	bool first;
	/* HE: the announcement fixed Ng and the codebook. */
	bool prescribed;
	u8 last_ru;
	u64 ndp_at;
	u64 reserved_until;
	u8 *report;
	size_t report_len;
	size_t segment_room;
	struct mode report_mode;
};

struct survey {
	u64 updated;
	bool was_on;
	bool was_busy;
	u64 on_ns;
	u64 busy_ns;
	u64 tx_ns;
	u64 rx_ns;
};

struct radio {
	struct node node;
	struct function *function;
	u8 index;
	/* Of the function's &enum tutti_fw_cap; only HE may be missing. */
	u32 missing_caps;
	u32 filter;
	bool report_sinr;
	struct vif vifs[TUTTI_FW_MAX_VIFS];
	struct peer peers[TUTTI_FW_MAX_PEERS];
	struct tutti_fw_cmd_groups groups;
	struct tutti_fw_cmd_feedback feedback;
	struct tutti_fw_cmd_triggered triggered;
	struct edca edca;
	struct nav nav;
	struct initiator initiator;
	struct offer offer;
	struct beamformee beamformee;
	struct listener listener;
	struct ppdu reply;
	int reply_power_dbm;
	double reply_carrier_ppm;
	struct timer reply_timer;
	s64 tsf_offset_us;
	struct timer tbtt_timer;
	struct survey survey;
	u16 ppdus_received;
	u64 awake_until;
	bool awake_for_multicast;
};

static inline bool radio_has_he(const struct radio *radio)
{
	return !(radio->missing_caps & TUTTI_FW_CAP_HE);
}

static inline bool radio_monitors(const struct radio *radio)
{
	return radio->filter & TUTTI_FW_FILTER_MONITOR;
}

/* When the NAV of a frame that has just ended runs out. */
static inline u64 reserved_by(const u8 *frame)
{
	return clock_now() + US(frame_duration_us(frame));
}

/* A table of the contract's, by antenna or by stream. */
static inline void read_shifts(s16 *shifts_ns, const __le16 *table)
{
	for (int i = 0; i < TUTTI_FW_MAX_ANTENNAS; i++)
		shifts_ns[i] = le16_to_cpu(table[i]);
}

static inline u64 radio_tsf_us(const struct radio *radio, u64 when_ns)
{
	return when_ns / NSEC_PER_USEC + radio->tsf_offset_us;
}

/* radio.c */
struct radio *radio_new(struct air *air, const struct site *site, const u8 *addr);
void radio_reset(struct radio *radio);
void radio_tune(struct radio *radio, bool enabled, const struct band *band);
void radio_update_survey(struct radio *radio);
void radio_schedule_tbtt(struct radio *radio);
void radio_forget_peer(struct peer *peer);
struct vif *radio_find_vif(struct radio *radio, const u8 *addr);
struct vif *radio_find_bss(struct radio *radio, const u8 *bssid);
struct peer *radio_find_peer(struct radio *radio, const struct vif *vif, const u8 *addr);
struct peer *radio_find_sender(struct radio *radio, const u8 *frame);
struct cipher *radio_cipher_for(struct radio *radio, unsigned int peer,
				const struct tutti_fw_buf *buf);
u8 radio_turn_ru(const struct radio *radio, unsigned int width, u8 ru);

/* command.c */
void radio_command(struct radio *radio, const struct tutti_fw_cmd *cmd);

/* fetch.c */
void radio_submit(struct radio *radio, const struct tutti_fw_tx *entry);

/* fetch_slot.c */
bool fetch_slot(struct radio *radio, const struct tutti_fw_ppdu *desc,
		const struct tutti_fw_buf *bufs, unsigned int n_bufs, struct ppdu *ppdu);

/* descriptor.c */
u8 descriptor_begin(const struct radio *radio, const struct tutti_fw_ppdu *desc, struct ppdu *ppdu);
struct ppdu_user *descriptor_add_user(const struct radio *radio, const struct tutti_fw_ppdu *desc,
				      struct ppdu *ppdu);
bool descriptor_finish(const struct tutti_fw_ppdu *desc, struct exchange *exchange,
		       struct step *step);

/* edca.c */
void edca_reset(struct radio *radio);
void edca_enqueue(struct radio *radio, struct exchange *exchange);
void edca_withdraw(struct radio *radio, struct exchange *exchange);
void edca_start_mu(struct radio *radio, unsigned int queue);
void edca_flush(struct radio *radio);
void edca_pause(struct radio *radio);
void edca_resume(struct radio *radio);
void edca_back_off(struct radio *radio, unsigned int queue, bool failed);

/* nav.c */
void nav_update(struct radio *radio, const u8 *frame);
bool nav_allows_cts(const struct radio *radio, const u8 *rts);
bool nav_update_from_header(struct radio *radio, const struct header *header);
bool nav_allows_answer(const struct radio *radio);
void nav_clear(struct radio *radio);

/* initiator.c */
void initiator_start(struct radio *radio, struct exchange *exchange);
void initiator_sent(struct radio *radio);
void initiator_offer(struct radio *radio, const struct mpdu *mpdu,
		     const struct tutti_fw_signal *signal);
const struct step *initiator_expected(const struct radio *radio);
bool initiator_take(struct radio *radio, unsigned int responder, const struct mpdu *mpdu);
void initiator_collected(struct radio *radio);
void initiator_abort(struct radio *radio);
void exchange_complete(struct radio *radio, struct exchange *exchange, u8 status, u64 start);

/* offer.c */
void offer_add_data(struct radio *radio, const struct vif *vif, unsigned int preferred_queue);
void offer_add_status(struct radio *radio, const struct vif *vif);
void offer_sent(struct radio *radio);
void offer_take_ack(struct radio *radio, const struct mpdu *ba,
		    const struct tutti_fw_signal *signal);
void offer_end(struct radio *radio, u8 status);

/* receive.c */
void radio_receive(struct radio *radio, const struct burst *burst);

/* listen.c */
bool listen_set(struct radio *radio, const struct tutti_fw_cmd_circuits *cmd);

/* doze.c */
bool doze_hears(const struct radio *radio, const struct burst *burst);
void doze_sent(struct radio *radio, const struct ppdu *ppdu);
void doze_received(struct radio *radio, const struct mpdu *mpdu);

/* reply.c */
struct ppdu *reply_claim(struct radio *radio);
struct ppdu_user *reply_begin(struct radio *radio, const struct mode *mode, unsigned int n_mpdus);
bool reply_has_room(const struct radio *radio, size_t len, unsigned int pad_delimiters);
u8 *reply_add_to_ap(struct ppdu_user *user, enum frame_kind kind, size_t len,
		    const struct vif *vif);
void reply_add_control(struct ppdu_user *user, enum frame_kind kind, const u8 *ra, const u8 *ta,
		       const u8 *body, size_t body_len);
unsigned int reply_reserve(struct radio *radio, u64 reserved_until);
void reply_schedule(struct radio *radio, int power_dbm, double carrier_ppm);
void reply_send(struct radio *radio, const struct vif *station, u64 reserved_until);
void reply_control(struct radio *radio, const struct vif *vif, const struct mode *request_mode,
		   const u8 *request, enum frame_kind kind, const u8 *body, size_t body_len);
void reply_cancel(struct radio *radio);

/* scoreboard.c */
struct scoreboard *scoreboard_of(struct peer *peer, unsigned int tid);
bool scoreboard_misses_before(const struct scoreboard *board, u16 start);
void scoreboard_mark(struct scoreboard *board, u16 seq);
void scoreboard_move(struct scoreboard *board, u16 start);

/* beamformee.c */
void beamformee_announcement(struct radio *radio, const struct mpdu *mpdu);
void beamformee_ndp(struct radio *radio, struct reception *rx);
void beamformee_poll(struct radio *radio, const struct mpdu *mpdu);
void beamformee_add_segments(struct radio *radio, const struct vif *vif, unsigned int wanted);
void beamformee_reset(struct radio *radio);

/* beamformer.c */
bool beamformer_take(struct radio *radio, unsigned int responder, unsigned int memory,
		     const struct mpdu *mpdu);

static inline u16 partial_bssid(const u8 *bssid)
{
	return get_unaligned_le16(bssid + 4) >> 7;
}

#endif
