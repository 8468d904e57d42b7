/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * An AP's calls: their circuits, the changes of those, and their rates and gains.
 */
#ifndef TUTTI_MU_CALLS_H
#define TUTTI_MU_CALLS_H

#include "../sig/packet.h"
#include "../sig/slot.h"
#include "db.h"
#include "settings.h"

#define TUTTI_SLOT_US		20000
/* The longest frame of a call. */
#define TUTTI_VOICE_OCTETS	600

/**
 * struct tutti_level - how a station hears slots, by its reports
 * @sinr_db: of a circuit of the mean power
 * @margin_db: that its misses have added
 * @echo_db: the same as @sinr_db, from a second AP
 * @echo_heard: it has reported on that
 */
struct tutti_level {
	int sinr_db;
	int margin_db;
	int echo_db;
	bool echo_heard;
};

/**
 * struct tutti_call - one call
 * @user: its station's user ID; 0 if there is no call
 * @now: the circuit that its station is known to listen to, if any
 * @next: the one that it is changing to, if any
 * @type: of that change, as &enum tutti_packet_type
 * @serial: of the last change
 * @age: of the change, in slots
 * @by_control: the change cannot be told in band
 * @units: that it has while it is active, as its station has been told
 * @mcs: likewise
 * @answered: its station has acknowledged a change
 * @waiting: it is active, and no circuit is free
 * @closing: slots for which its release is yet to be told
 * @octets: of its longest packet
 * @heard: of the longest since the last slot
 * @idle: slots without voice
 * @unused: slots without any frame
 * @level: of its station
 */
struct tutti_call {
	u8 user;
	struct tutti_circuit now;
	struct tutti_circuit next;
	u8 type;
	u8 serial;
	u8 age;
	bool by_control;
	u8 units;
	u8 mcs;
	bool answered;
	bool waiting;
	u8 closing;
	u16 octets;
	u16 heard;
	u8 idle;
	u8 unused;
	struct tutti_level level;
};

/**
 * struct tutti_calls - all of them; zero it to start
 * @slot: counts slots
 * @end: one past the last entry of @calls that is in use
 * @mean_db: of their stations' SINRs
 * @cost_db: what making up for the weak ones takes from all
 * @calls: the calls
 */
struct tutti_calls {
	u32 slot;
	unsigned int end;
	int mean_db;
	int cost_db;
	struct tutti_call calls[TUTTI_MAX_CALLS];
};

/* Whether a station's voice frames come as a call's do. */
struct tutti_flow {
	u64 last_us;
	u8 regular;
};

/* Whether a call's frames wait for the slot. */
static inline bool tutti_call_holds(const struct tutti_call *call)
{
	return call->answered && !call->waiting && !call->closing;
}

/* calls.c */
bool tutti_flow_is_call(struct tutti_flow *flow, u64 now_us);
struct tutti_call *tutti_call_open(struct tutti_calls *calls, const struct tutti_settings *settings,
				   u8 user, int sinr_db);
void tutti_call_close(struct tutti_call *call);
void tutti_call_frame(struct tutti_call *call, unsigned int record_len);
void tutti_calls_advance(struct tutti_calls *calls, const struct tutti_settings *settings,
			 unsigned int room);
bool tutti_call_packet(const struct tutti_calls *calls, const struct tutti_call *call,
		       struct tutti_packet *packet);
bool tutti_call_assignment(const struct tutti_call *call, struct tutti_assignment *assignment);
bool tutti_call_status(struct tutti_call *call, const struct tutti_status *status);

/* level.c */
void tutti_level_report(struct tutti_level *level, const struct tutti_status *status);
void tutti_level_balance(struct tutti_calls *calls, const struct tutti_settings *settings);
unsigned int tutti_level_mcs(const struct tutti_calls *calls, const struct tutti_settings *settings,
			     const struct tutti_level *level, int spare_db);
int tutti_level_gain_db(const struct tutti_settings *settings, const struct tutti_level *level,
			unsigned int mcs);
bool tutti_level_wants_echo(const struct tutti_level *level);

#endif
