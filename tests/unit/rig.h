/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A host for the card that is not the driver: one function with an AP, radio 0,
 * and its stations, driven through the rings. Station N has AID N and peer index
 * N, and position N - 1 in RIG_GROUP if it has one. Signal fields come from the driver's encoder.
 */
#ifndef TESTS_RIG_H
#define TESTS_RIG_H

#include "bus/function.h"
#include "drivers/tutti/sig/trigger.h"
#include "mac/radio.h"
#include "unit.h"

#define RIG_STATIONS	4
#define RIG_MAX_STATIONS	8
#define RIG_GROUP	9
#define RIG_MPDUS	4
#define RIG_DATA_LEN	1000
#define RIG_MPDU_LEN	(DELIMITER_LEN + RIG_DATA_LEN + FCS_LEN)
#define RIG_AMPDU_LEN	(RIG_MPDUS * RIG_MPDU_LEN)
#define RIG_COLOR	21
#define QOS_DATA	0x88

/* So many frames of one length, from a sequence number on, with this QoS Control field. */
struct rig_ampdu {
	unsigned int n;
	size_t len;
	u16 seq;
	u16 qos;
};

struct rig_frame {
	struct tutti_fw_rx_info info;
	u8 head[32];
};

/* What a radio has got of slots: the last event, and the last circuit of each kind. */
struct rig_heard {
	unsigned int events;
	struct tutti_fw_slot slot;
	struct rig_circuit {
		unsigned int count;
		struct tutti_fw_rx_info info;
		u8 head[512];
	} circuits[CIRCUIT_KINDS];
};

struct rig_exchange {
	struct tutti_fw_tx entry;
	struct tutti_fw_exchange *desc;
	struct tutti_fw_event done;
};

/* The report frames from one station, from their MIMO Control fields on. */
struct rig_reports {
	unsigned int n;
	size_t len[2 * MAX_SEGMENTS];
	u8 body[2 * MAX_SEGMENTS][TUTTI_FW_MAX_MPDU_LEN];
};

struct rig {
	struct air air;
	struct function function;
	u64 regs[FUNCTION_BAR_SIZE / 8];
	struct tutti_fw_ring *rings[TUTTI_FW_RINGS];
	unsigned int n_stations;
	size_t used;
	u16 seq;
	u8 token;
	u8 legacy_rate;
	struct rig_exchange *exchanges[(1 + RIG_MAX_STATIONS) * TUTTI_FW_QUEUES];
	struct tutti_fw_event answer;
	/* By radio. */
	unsigned int data_received[1 + RIG_MAX_STATIONS];
	unsigned int frames_received[1 + RIG_MAX_STATIONS];
	struct rig_frame last[1 + RIG_MAX_STATIONS];
	unsigned int sinr_events[1 + RIG_MAX_STATIONS];
	struct tutti_fw_sinr sinr;
	struct rig_heard heard[1 + RIG_MAX_STATIONS];
	unsigned int tbtts;
	struct rig_reports reports[1 + RIG_MAX_STATIONS];
	char *log;
	size_t log_len;
};

struct rig *rig_new(const char *model, const struct site *stations, u64 seed);
struct rig *rig_new_ap(const char *model, unsigned int antennas, unsigned int width,
		       const struct site *stations, u64 seed);
struct rig *rig_new_bss(const char *model, unsigned int antennas, unsigned int width,
			const struct site *stations, unsigned int n_stations, u64 seed);
void *rig_allocate(struct rig *rig, size_t size);
u64 rig_dma(const struct rig *rig, const void *p);
void rig_address(u8 *to, unsigned int radio);
void rig_free(struct rig *rig);
u32 rig_handshake(struct rig *rig, u32 version);
void rig_run(struct rig *rig, u64 duration_ns);
u8 rig_command(struct rig *rig, struct tutti_fw_cmd cmd);
void rig_set_position(struct rig *rig, unsigned int station, int position);
void rig_set_wide(struct rig *rig, unsigned int station, unsigned int code, int position);
double rig_logged(struct rig *rig, const char *kind, unsigned int to, int column);

void rig_begin(struct rig *rig, struct rig_exchange *exchange, unsigned int radio);
u8 *rig_add_frame(struct rig *rig, struct rig_exchange *exchange, struct tutti_fw_user *user,
		  u8 kind, unsigned int to, size_t len);
struct tutti_fw_ppdu *rig_add_ppdu(struct rig *rig, struct rig_exchange *exchange,
				   const struct tutti_txvector *txv);
u8 *rig_add_ampdu(struct rig *rig, struct rig_exchange *exchange, struct tutti_fw_user *user,
		  unsigned int to, const struct rig_ampdu *ampdu);
u8 *rig_add_legacy(struct rig *rig, struct rig_exchange *exchange, u8 kind, unsigned int to,
		   size_t len, u8 response);
void rig_submit(struct rig *rig, struct rig_exchange *exchange);
u8 rig_wait(struct rig *rig, const struct rig_exchange *exchange);
u8 rig_send(struct rig *rig, struct rig_exchange *exchange);
const struct burst *rig_on_air(struct rig *rig, unsigned int radio);

void rig_set_feedback(struct rig *rig, u16 max_mpdu_len, u8 tone_grouping, u8 codebook);
void rig_announce(struct rig *rig, struct rig_exchange *exchange, unsigned int stations, bool mu);
void rig_add_poll(struct rig *rig, struct rig_exchange *exchange, unsigned int to, u8 segments);
void rig_sound(struct rig *rig, unsigned int n_stations);
struct tutti_txvector rig_txvector(unsigned int n_users, u8 nss, u8 mcs);
struct tutti_fw_ppdu *rig_data(struct rig *rig, struct rig_exchange *exchange,
			       const struct tutti_txvector *txv);
unsigned int rig_acked_users(struct rig *rig, struct rig_exchange *exchange);

/* rig_he.c */
struct rig *rig_new_he(const char *model, unsigned int width, const struct site *stations);
void rig_set_color(struct rig *rig, unsigned int radio, u8 color);
void rig_set_triggered(struct rig *rig, unsigned int station, bool enabled, bool extended);
void rig_set_session(struct rig *rig, unsigned int radio, unsigned int peer, u16 ssn, u16 size);
void rig_describe_he(struct rig *rig, struct tutti_fw_ppdu *ppdu, const struct tutti_txvector *txv,
		     const struct tutti_sig *sig);
struct tutti_txvector rig_he_txvector(struct rig *rig, enum tutti_he_kind kind,
				      unsigned int n_users, enum tutti_ru_size size, u32 length);
struct tutti_trigger rig_trigger(enum tutti_trigger_type type);
u8 *rig_add_trigger(struct rig *rig, struct rig_exchange *exchange, struct tutti_trigger trigger,
		    const struct tutti_txvector *tb);
u8 *rig_he_data(struct rig *rig, struct rig_exchange *exchange, const struct tutti_txvector *txv);
u8 *rig_he_uplink(struct rig *rig, struct rig_exchange *exchange, unsigned int station,
		  const struct rig_ampdu *ampdu);
void rig_hold(struct rig *rig, unsigned int station, unsigned int queue);

/* Columns of the air's log. */
enum {
	LOG_START_US = 0, LOG_DURATION_US = 1, LOG_MCS = 12, LOG_MPDUS = 14, LOG_SINR_DB = 16,
	LOG_COLLIDED = 17,
};

#endif
