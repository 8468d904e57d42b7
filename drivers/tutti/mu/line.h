/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A station's end of its call.
 */
#ifndef TUTTI_MU_LINE_H
#define TUTTI_MU_LINE_H

#include "../sig/packet.h"

/**
 * struct tutti_hearing - how well a station hears one AP's slots
 * @mean_db: their SINR of late
 * @scatter_db: how far that strays
 * @told_db: what the AP has been told
 * @known: a slot has been heard
 */
struct tutti_hearing {
	int mean_db;
	int scatter_db;
	int told_db;
	bool known;
};

/**
 * struct tutti_line - a station's call; zero it to start
 * @now: the circuit that its last packet came on, if any
 * @next: one that it has been told of since, if any
 * @units: of the call while it is active; 0 if there is no call
 * @mcs: likewise
 * @serial: of the last change that it has heard
 * @heard: a packet or an assignment has come since the last slot ended
 * @owes: an acknowledgment
 * @misses: slots in a row without a packet
 * @missed: the same in all, since the last status
 * @quiet: slots since that
 * @own: its AP
 * @echo: a second AP
 */
struct tutti_line {
	struct tutti_circuit now;
	struct tutti_circuit next;
	u8 units;
	u8 mcs;
	u8 serial;
	bool heard;
	bool owes;
	u8 misses;
	u8 missed;
	u8 quiet;
	struct tutti_hearing own;
	struct tutti_hearing echo;
};

void tutti_line_assigned(struct tutti_line *line, const struct tutti_assignment *assignment);
void tutti_line_packet(struct tutti_line *line, unsigned int id, const struct tutti_packet *packet);
bool tutti_line_slot(struct tutti_line *line, bool echo, int sinr_db, struct tutti_status *status);

#endif
