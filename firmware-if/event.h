/* SPDX-License-Identifier: GPL-2.0-or-later OR BSD-3-Clause */
/*
 * Events from the card. It raises MSI-X vector 0 after adding to the event
 * ring or the RX ring.
 */
#ifndef TUTTI_FW_EVENT_H
#define TUTTI_FW_EVENT_H

#include "circuits.h"
#include "phy.h"

#define TUTTI_FW_TBTT_LEAD_US		2000

/**
 * enum tutti_fw_event_id - the events; a host skips those that it does not know
 * @TUTTI_FW_EVENT_CMD_DONE: a command was carried out or refused
 * @TUTTI_FW_EVENT_TX_DONE: an exchange is over, with &struct tutti_fw_tx_done
 * @TUTTI_FW_EVENT_TBTT: beacons are due in %TUTTI_FW_TBTT_LEAD_US
 * @TUTTI_FW_EVENT_SINR: a PPDU was received, with &struct tutti_fw_sinr. The card leaves these
 *	out while the event ring is over half full.
 * @TUTTI_FW_EVENT_SLOT: a slot of circuits was received, with &struct tutti_fw_slot; likewise
 */
enum tutti_fw_event_id {
	TUTTI_FW_EVENT_CMD_DONE = 1,
	TUTTI_FW_EVENT_TX_DONE,
	TUTTI_FW_EVENT_TBTT,
	TUTTI_FW_EVENT_SINR,
	TUTTI_FW_EVENT_SLOT,
};

/**
 * enum tutti_fw_status - how a command or an exchange ended
 * @TUTTI_FW_STATUS_OK: carried out; an exchange may still have gone unanswered
 * @TUTTI_FW_STATUS_INVALID: a field is out of range, or contradicts another
 * @TUTTI_FW_STATUS_UNSUPPORTED: the card lacks the command or the format
 * @TUTTI_FW_STATUS_FLUSHED: not sent, or cut short, as the radio changed channel or is off
 * @TUTTI_FW_STATUS_NO_CTS: an RTS went unanswered, and the rest was not sent
 * @TUTTI_FW_STATUS_NO_REPORT: not sent; the card has no report to steer by
 */
enum tutti_fw_status {
	TUTTI_FW_STATUS_OK,
	TUTTI_FW_STATUS_INVALID,
	TUTTI_FW_STATUS_UNSUPPORTED,
	TUTTI_FW_STATUS_FLUSHED,
	TUTTI_FW_STATUS_NO_CTS,
	TUTTI_FW_STATUS_NO_REPORT,
};

/**
 * struct tutti_fw_info - what a radio is
 * @addr: its permanent address
 * @antennas: 1 to %TUTTI_FW_MAX_ANTENNAS
 * @max_power_dbm: over all antennas together
 * @missing_caps: those of the function's &enum tutti_fw_cap that this radio lacks
 */
struct tutti_fw_info {
	__u8 addr[6];
	__u8 antennas;
	__s8 max_power_dbm;
	__le32 missing_caps;
};

/**
 * struct tutti_fw_clocks - a radio's clocks; the last four count from its reset
 * @tsf_us: the TSF
 * @on_us: time switched on
 * @busy_us: time with a PPDU on its primary channel
 * @tx_us: time sending
 * @rx_us: time receiving PPDUs that were meant for it
 * @noise_dbm: noise in 20 MHz
 * @reserved: zero
 */
struct tutti_fw_clocks {
	__le64 tsf_us;
	__le64 on_us;
	__le64 busy_us;
	__le64 tx_us;
	__le64 rx_us;
	__s8 noise_dbm;
	__u8 reserved[7];
};

/**
 * struct tutti_fw_tx_done - the end of an exchange
 * @tsf_us: the TSF when its first PPDU began
 * @airtime_us: from then to its end
 * @reserved: zero
 */
struct tutti_fw_tx_done {
	__le64 tsf_us;
	__le32 airtime_us;
	__le32 reserved;
};

#define TUTTI_FW_SINR_VALUES		48

/**
 * struct tutti_fw_sinr - the receiver's estimate of a PPDU's SINRs, if it read any frame
 * @peer: who sent it
 * @format: &enum tutti_fw_format
 * @width: &enum tutti_fw_width
 * @nss: streams
 * @layout: &enum tutti_fw_layout
 * @beamformed: 1 if its signal field said so
 * @reserved: zero
 * @sinr_hdb: in half dB, after any cancellation. Stream after stream, each has
 *	%TUTTI_FW_SINR_VALUES / @nss quantiles over its tones, from the middles of equal shares.
 */
struct tutti_fw_sinr {
	__u8 peer;
	__u8 format;
	__u8 width;
	__u8 nss;
	__u8 layout;
	__u8 beamformed;
	__u8 reserved[2];
	__s8 sinr_hdb[TUTTI_FW_SINR_VALUES];
};

/**
 * struct tutti_fw_event - an entry of the event ring
 * @id: &enum tutti_fw_event_id
 * @radio: the radio that it comes from
 * @token: of the command or the exchange
 * @status: &enum tutti_fw_status
 * @reserved: zero
 * @info: answers %TUTTI_FW_CMD_INFO
 * @clocks: answers %TUTTI_FW_CMD_CLOCKS
 * @tx_done: for %TUTTI_FW_EVENT_TX_DONE
 * @sinr: for %TUTTI_FW_EVENT_SINR
 * @slot: for %TUTTI_FW_EVENT_SLOT
 * @raw: fixes the size
 */
struct tutti_fw_event {
	__u8 id;
	__u8 radio;
	__le16 token;
	__u8 status;
	__u8 reserved[3];
	union {
		__u8 raw[56];
		struct tutti_fw_info info;
		struct tutti_fw_clocks clocks;
		struct tutti_fw_tx_done tx_done;
		struct tutti_fw_sinr sinr;
		struct tutti_fw_slot slot;
	};
};

#endif
