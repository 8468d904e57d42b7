/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A slot of circuits: its size and its signal fields.
 */
#ifndef TUTTI_SIG_SLOT_H
#define TUTTI_SIG_SLOT_H

#include "ppdu.h"

#define TUTTI_VOICE_UNITS	1024
#define TUTTI_CIRCUIT_CRC_LEN	4
#define TUTTI_SLOT_NUMBERS	64

/* SIG-X counts the common circuits' units in these steps, and up to these many. */
#define TUTTI_CONTROL_STEP	2
#define TUTTI_BROADCAST_STEP	4
#define TUTTI_CONTROL_UNITS	126
#define TUTTI_BROADCAST_UNITS	508
#define TUTTI_PACKETS_UNITS	2047

/**
 * struct tutti_slot_vector - what a slot's header says
 * @width: &enum tutti_width
 * @sgi: short guard interval
 * @cover: 0 for sets of tones; or 1 to 4 for Walsh covers of 16 to 128 chips
 * @hopping: circuits hop
 * @echo: it is a second AP's copy
 * @color: of the BSS
 * @number: below %TUTTI_SLOT_NUMBERS
 * @voice_units: up to the end of the last voice circuit
 * @control_units: a multiple of %TUTTI_CONTROL_STEP
 * @broadcast_units: a multiple of %TUTTI_BROADCAST_STEP
 * @packets_units: of the partition of packets
 * @packets_mcs: likewise
 */
struct tutti_slot_vector {
	u8 width;
	bool sgi;
	u8 cover;
	bool hopping;
	bool echo;
	u8 color;
	u8 number;
	u16 voice_units;
	u16 control_units;
	u16 broadcast_units;
	u16 packets_units;
	u8 packets_mcs;
};

/**
 * struct tutti_slot_sig - a slot's signal fields, and where its common circuits begin
 * @l_sig: L-SIG
 * @sig_a: VHT-SIG-A
 * @sig_x: SIG-X
 * @n_sym: data symbols
 * @txtime_us: its duration
 * @control: a first unit, as are the next two
 * @broadcast: likewise
 * @packets: likewise
 */
struct tutti_slot_sig {
	u32 l_sig;
	u64 sig_a;
	u64 sig_x;
	u32 n_sym;
	u32 txtime_us;
	u16 control;
	u16 broadcast;
	u16 packets;
};

u8 tutti_slot_color(const u8 *bssid);
unsigned int tutti_slot_units(const struct tutti_slot_vector *vector, unsigned int n_sym);
int tutti_slot_encode(const struct tutti_slot_vector *vector, struct tutti_slot_sig *sig);

/* A circuit's octets are counted without its CRC. */
unsigned int tutti_circuit_octets(unsigned int units, unsigned int mcs);
unsigned int tutti_circuit_units(unsigned int octets, unsigned int mcs);

#endif
