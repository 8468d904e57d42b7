/* SPDX-License-Identifier: GPL-2.0-or-later OR BSD-3-Clause */
/*
 * The PCI function: its registers, its handshake and its rings.
 *
 * Everything in firmware-if/ is little-endian and naturally aligned. Reserved
 * fields are written as zero and ignored when read.
 */
#ifndef TUTTI_FW_REGS_H
#define TUTTI_FW_REGS_H

#include <linux/bits.h>
#include <linux/types.h>

/* Not registered with the PCI-SIG. */
#define TUTTI_FW_PCI_VENDOR		0x7475
#define TUTTI_FW_PCI_DEVICE		0x0001

#define TUTTI_FW_BAR_DOORBELL		0
#define TUTTI_FW_BAR_MSIX		1
#define TUTTI_FW_BAR_REGS		2

/* The only register whose write has a side effect, in the doorbell BAR. */
#define TUTTI_FW_DOORBELL		0x0c

#define TUTTI_FW_MAGIC			0x69747574

/* Both ends need the same major version; a minor version only adds. */
#define TUTTI_FW_VERSION_MAJOR		GENMASK(31, 16)
#define TUTTI_FW_VERSION_MINOR		GENMASK(15, 0)
#define TUTTI_FW_MAJOR			1
#define TUTTI_FW_MINOR			2
#define TUTTI_FW_VERSION		(TUTTI_FW_MAJOR << 16 | TUTTI_FW_MINOR)

#define TUTTI_FW_MAX_RADIOS		64
#define TUTTI_FW_MAX_RING_ENTRIES	16384

/**
 * enum tutti_fw_cap - what the radios of a function can do
 * @TUTTI_FW_CAP_VHT: VHT PPDUs up to 80 MHz, beside legacy and HT ones
 * @TUTTI_FW_CAP_160MHZ: 160 MHz channels
 * @TUTTI_FW_CAP_LDPC: LDPC coding
 * @TUTTI_FW_CAP_BEAMFORMEE: answering an NDP with a report
 * @TUTTI_FW_CAP_BEAMFORMER: keeping reports, and steering by them
 * @TUTTI_FW_CAP_MU: sending and receiving downlink multi-user PPDUs
 * @TUTTI_FW_CAP_CIPHERS: every &enum tutti_fw_cipher
 * @TUTTI_FW_CAP_HE: HE PPDUs and sounding, Trigger frames, and Block Ack windows of 256
 * @TUTTI_FW_CAP_2GHZ: the 2.4 GHz band and its DSSS rates, beside 5 GHz
 * @TUTTI_FW_CAP_SPREADING: every &enum tutti_fw_spreading, by tone
 * @TUTTI_FW_CAP_SYMBOL_SPREADING: sending and receiving them by symbol too
 * @TUTTI_FW_CAP_RECEIVERS: %TUTTI_FW_CMD_RECEIVER
 * @TUTTI_FW_CAP_WIDE_GROUPS: VHT PPDUs of up to eight users, and %TUTTI_FW_CMD_WIDE_GROUPS
 * @TUTTI_FW_CAP_SERVICE: every &enum tutti_fw_service
 * @TUTTI_FW_CAP_LAYOUTS: every &enum tutti_fw_layout
 * @TUTTI_FW_CAP_SINR: %TUTTI_FW_EVENT_SINR
 * @TUTTI_FW_CAP_CIRCUITS: all of circuits.h
 */
enum tutti_fw_cap {
	TUTTI_FW_CAP_VHT	= BIT(0),
	TUTTI_FW_CAP_160MHZ	= BIT(1),
	TUTTI_FW_CAP_LDPC	= BIT(2),
	TUTTI_FW_CAP_BEAMFORMEE	= BIT(3),
	TUTTI_FW_CAP_BEAMFORMER	= BIT(4),
	TUTTI_FW_CAP_MU		= BIT(5),
	TUTTI_FW_CAP_CIPHERS	= BIT(6),
	TUTTI_FW_CAP_HE		= BIT(7),
	TUTTI_FW_CAP_2GHZ	= BIT(8),
	TUTTI_FW_CAP_SPREADING	= BIT(9),
	TUTTI_FW_CAP_SYMBOL_SPREADING = BIT(10),
	TUTTI_FW_CAP_RECEIVERS	= BIT(11),
	TUTTI_FW_CAP_WIDE_GROUPS = BIT(12),
	TUTTI_FW_CAP_SERVICE	= BIT(13),
	TUTTI_FW_CAP_LAYOUTS	= BIT(14),
	TUTTI_FW_CAP_SINR	= BIT(15),
	TUTTI_FW_CAP_CIRCUITS	= BIT(16),
};

/**
 * enum tutti_fw_request - what the host asks for in the handshake
 * @TUTTI_FW_REQ_RESET: stop all DMA, and forget every ring and setting
 * @TUTTI_FW_REQ_START: reset, then adopt the rings, with all indices at zero
 */
enum tutti_fw_request {
	TUTTI_FW_REQ_RESET	= 1,
	TUTTI_FW_REQ_START	= 2,
};

/**
 * enum tutti_fw_state - the state of a function
 * @TUTTI_FW_STATE_IDLE: reset, and making no DMA
 * @TUTTI_FW_STATE_RUNNING: serving its rings
 * @TUTTI_FW_STATE_BAD_VERSION: idle; the host's major version is not the card's
 * @TUTTI_FW_STATE_FAULT: halted by a ring that it cannot use
 */
enum tutti_fw_state {
	TUTTI_FW_STATE_IDLE,
	TUTTI_FW_STATE_RUNNING,
	TUTTI_FW_STATE_BAD_VERSION,
	TUTTI_FW_STATE_FAULT,
};

/**
 * enum tutti_fw_ring_id - the rings, which all radios of a function share
 * @TUTTI_FW_RING_TX: &struct tutti_fw_tx, filled by the host
 * @TUTTI_FW_RING_CMD: &struct tutti_fw_cmd, filled by the host
 * @TUTTI_FW_RING_RX: &struct tutti_fw_rx, posted by the host and completed by
 *	the card, in order
 * @TUTTI_FW_RING_EVENT: &struct tutti_fw_event, filled by the card
 * @TUTTI_FW_RINGS: how many there are
 *
 * At a doorbell the card empties the TX ring before the command ring, so a
 * command never overtakes an exchange.
 */
enum tutti_fw_ring_id {
	TUTTI_FW_RING_TX,
	TUTTI_FW_RING_CMD,
	TUTTI_FW_RING_RX,
	TUTTI_FW_RING_EVENT,
	TUTTI_FW_RINGS,
};

/**
 * struct tutti_fw_ring - the head of a ring, in host memory
 * @host_index: entries that the host has dealt with, counted modulo 2^32
 * @reserved0: keeps each writer to its own cache line
 * @card_index: the same for the card
 * @reserved1: as @reserved0
 * @entries: the ring itself
 */
struct tutti_fw_ring {
	__le32 host_index;
	__u8 reserved0[60];
	__le32 card_index;
	__u8 reserved1[60];
	__u8 entries[];
};

/**
 * struct tutti_fw_ring_regs - where a ring is
 * @addr_lo: DMA address of its &struct tutti_fw_ring, low half
 * @addr_hi: the high half
 * @n_entries: a power of two, at most %TUTTI_FW_MAX_RING_ENTRIES
 * @reserved: zero
 */
struct tutti_fw_ring_regs {
	__le32 addr_lo;
	__le32 addr_hi;
	__le32 n_entries;
	__le32 reserved;
};

/**
 * struct tutti_fw_regs - the register BAR, which is plain memory
 * @magic: %TUTTI_FW_MAGIC
 * @version: the card's version of this contract
 * @caps: &enum tutti_fw_cap
 * @n_radios: 1 to %TUTTI_FW_MAX_RADIOS
 * @doorbell_value: what the host writes to %TUTTI_FW_DOORBELL
 * @state: &enum tutti_fw_state
 * @done_seq: set to @request_seq, after @state, once @request is carried out
 * @reserved0: zero
 * @host_version: the host's version; from here on the host writes
 * @request: &enum tutti_fw_request
 * @request_seq: any value but @done_seq; written last, before the doorbell
 * @reserved1: zero
 * @rings: by &enum tutti_fw_ring_id
 */
struct tutti_fw_regs {
	__le32 magic;
	__le32 version;
	__le32 caps;
	__le32 n_radios;
	__le32 doorbell_value;
	__le32 state;
	__le32 done_seq;
	__le32 reserved0[9];
	__le32 host_version;
	__le32 request;
	__le32 request_seq;
	__le32 reserved1[13];
	struct tutti_fw_ring_regs rings[TUTTI_FW_RINGS];
};

#endif
