/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What circuits carry, and what stations say of them. Each reader takes octets straight
 * from the air, and returns how many it has used: 0 at the end, or for anything malformed.
 */
#ifndef TUTTI_SIG_PACKET_H
#define TUTTI_SIG_PACKET_H

#include "action.h"

#define TUTTI_PACKET_HEAD_LEN	3
#define TUTTI_RECORD_HEAD_LEN	4
#define TUTTI_RECORD_MAX_HEAD	(TUTTI_RECORD_HEAD_LEN + 6)
#define TUTTI_ASSIGNMENT_LEN	5
#define TUTTI_STATUS_LEN	(TUTTI_ACTION_HEAD_LEN + 4)
#define TUTTI_SERIALS		16

/* Silent calls share two circuits at the start of the slot. */
#define TUTTI_SHARED_CIRCUITS	2
#define TUTTI_SHARED_UNITS	4
#define TUTTI_SHARED_END	(TUTTI_SHARED_CIRCUITS * TUTTI_SHARED_UNITS)

enum tutti_packet_type {
	TUTTI_PACKET_NO_CHANGE,
	TUTTI_PACKET_NEW_CIRCUIT,
	TUTTI_PACKET_GOING_SILENT,
	TUTTI_PACKET_ACTIVE_AGAIN,
};

/* A run of units from @id on; none if it has no units. */
struct tutti_circuit {
	u16 id;
	u8 units;
	u8 mcs;
};

/**
 * struct tutti_packet - the head of a voice packet
 * @type: &enum tutti_packet_type
 * @next: the ID of the next packet's circuit
 * @serial: of that change
 * @user: whom it is for
 */
struct tutti_packet {
	u8 type;
	u16 next;
	u8 serial;
	u8 user;
};

/**
 * struct tutti_assignment - a message on the control circuit
 * @packet: as it would be told in band
 * @units: of the call while it is active; 0 releases it
 * @mcs: likewise
 */
struct tutti_assignment {
	struct tutti_packet packet;
	u8 units;
	u8 mcs;
};

/**
 * struct tutti_record - a frame, with what a station cannot guess of its header
 * @len: of @body; 0 for no frame
 * @seq: its sequence number
 * @tid: 0 to 7
 * @protected: it is encrypted
 * @amsdu: it is an A-MSDU
 * @source: its third address, or NULL for the BSSID
 * @body: from the reader: all after the MAC header
 */
struct tutti_record {
	u16 len;
	u16 seq;
	u8 tid;
	bool protected;
	bool amsdu;
	const u8 *source;
	const u8 *body;
};

/**
 * struct tutti_status - a station's word on its circuit
 * @serial: of the last change that it has heard
 * @lost: it gets nothing where it listens
 * @missed: packets, since its last status
 * @sinr_hdb: of a circuit of the mean power, in half dB
 * @echo_heard: it has heard a second AP
 * @echo_hdb: the same for that
 */
struct tutti_status {
	u8 serial;
	bool lost;
	u8 missed;
	s8 sinr_hdb;
	bool echo_heard;
	s8 echo_hdb;
};

static inline bool tutti_circuit_is_shared(const struct tutti_circuit *circuit)
{
	return circuit->units && circuit->id < TUTTI_SHARED_END;
}

size_t tutti_packet_write(u8 *to, const struct tutti_packet *packet);
size_t tutti_packet_read(const u8 *from, size_t len, struct tutti_packet *packet);
size_t tutti_assignment_write(u8 *to, const struct tutti_assignment *assignment);
size_t tutti_assignment_read(const u8 *from, size_t len, struct tutti_assignment *assignment);
/* The writer leaves the body to the caller. */
size_t tutti_record_write(u8 *to, const struct tutti_record *record);
size_t tutti_record_read(const u8 *from, size_t len, struct tutti_record *record);
/* An Action frame's body, from its category on. */
size_t tutti_status_write(u8 *body, const struct tutti_status *status);
size_t tutti_status_read(const u8 *body, size_t len, struct tutti_status *status);

#endif
