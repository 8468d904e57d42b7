/* SPDX-License-Identifier: GPL-2.0-or-later OR BSD-3-Clause */
/*
 * Slots of circuits, as Documentation/circuits.rst defines them. The card only modulates:
 * it is told which units carry which octets, and which ones to listen to.
 */
#ifndef TUTTI_FW_CIRCUITS_H
#define TUTTI_FW_CIRCUITS_H

#include <linux/bits.h>
#include <linux/types.h>

#define TUTTI_FW_MAX_CIRCUITS		64
#define TUTTI_FW_LISTENED_CIRCUITS	2

/**
 * struct tutti_fw_circuit - one circuit of a slot that is to be sent
 * @copy_addr: 0, or where the card writes the circuit's octets, encrypted and padded but
 *	without their CRC, before it reports completion
 * @first_unit: circuits must not overlap, and must lie within the slot
 * @n_units: at least 1
 * @first_buf: index of its first &struct tutti_fw_buf. Each buffer is whole by itself, and
 *	is plain octets unless it has %TUTTI_FW_BUF_HEADLESS. The card adds zeros and a CRC-32.
 * @n_bufs: how many
 * @mcs: 0 to 9, with LDPC
 * @gain_qdb: its power against the others', in quarter dB; the PPDU's whole stays the same
 * @reserved: zero
 */
struct tutti_fw_circuit {
	__le64 copy_addr;
	__le16 first_unit;
	__le16 n_units;
	__le16 first_buf;
	__le16 n_bufs;
	__u8 mcs;
	__s8 gain_qdb;
	__u8 reserved[6];
};

/**
 * struct tutti_fw_listened - a circuit that a station decodes in every slot
 * @first_unit: its ID
 * @n_units: 0 for none
 * @mcs: 0 to 9
 */
struct tutti_fw_listened {
	__le16 first_unit;
	__u8 n_units;
	__u8 mcs;
};

/**
 * struct tutti_fw_cmd_circuits - what a station takes from slots; nothing after a reset
 * @enabled: 0 or 1. The circuits that a slot's header names are then always decoded.
 * @color: of the slots that are meant for it
 * @listened: its own
 */
struct tutti_fw_cmd_circuits {
	__u8 enabled;
	__u8 color;
	struct tutti_fw_listened listened[TUTTI_FW_LISTENED_CIRCUITS];
};

/**
 * enum tutti_fw_circuit_kind - which circuit a received buffer holds
 * @TUTTI_FW_CIRCUIT_LISTENED: one of &tutti_fw_cmd_circuits.listened
 * @TUTTI_FW_CIRCUIT_CONTROL: the control circuit
 * @TUTTI_FW_CIRCUIT_BROADCAST: the broadcast circuit
 * @TUTTI_FW_CIRCUIT_PACKETS: the partition of packets
 *
 * Such a buffer has %TUTTI_FW_FORMAT_CIRCUITS, this in &tutti_fw_rx_info.ru, and the circuit's
 * first unit in &tutti_fw_rx_info.l_sig. It holds the octets before a CRC that was right.
 */
enum tutti_fw_circuit_kind {
	TUTTI_FW_CIRCUIT_LISTENED,
	TUTTI_FW_CIRCUIT_CONTROL,
	TUTTI_FW_CIRCUIT_BROADCAST,
	TUTTI_FW_CIRCUIT_PACKETS,
};

/**
 * enum tutti_fw_slot_flag - flags of a received slot
 * @TUTTI_FW_SLOT_ECHO: it is a second AP's copy. The card has added what it kept of the slot
 *	with the same number, and delivers no circuit twice.
 * @TUTTI_FW_SLOT_ALONE: a listened circuit could be decoded from this PPDU alone
 * @TUTTI_FW_SLOT_COMBINED: one could be decoded only from both together
 */
enum tutti_fw_slot_flag {
	TUTTI_FW_SLOT_ECHO	= BIT(0),
	TUTTI_FW_SLOT_ALONE	= BIT(1),
	TUTTI_FW_SLOT_COMBINED	= BIT(2),
};

/**
 * struct tutti_fw_slot - a slot whose header was read; it follows the slot's buffers
 * @number: 0 to 63
 * @flags: &enum tutti_fw_slot_flag
 * @sinr_qdb: the receiver's estimate of what a circuit of the mean power would have, after
 *	any uncovering; in quarter dB, signed. It is the flat SNR that would need the same gain
 *	to carry 16-QAM at rate 3/4. Of sets of tones that do not hop, it is the worst one's.
 */
struct tutti_fw_slot {
	__u8 number;
	__u8 flags;
	__le16 sinr_qdb;
};

#endif
