/* SPDX-License-Identifier: GPL-2.0-or-later OR BSD-3-Clause */
/*
 * Reception. The card acknowledges an MPDU only if it has buffers for it.
 */
#ifndef TUTTI_FW_RX_H
#define TUTTI_FW_RX_H

#include "phy.h"

/**
 * enum tutti_fw_rx_flag - flags of a received buffer
 * @TUTTI_FW_RX_MORE: the MPDU goes on in the next buffer
 * @TUTTI_FW_RX_DECRYPTED: the MIC was right and is gone; the cipher's header
 *	stays, for the host's replay check
 * @TUTTI_FW_RX_AMPDU: part of an A-MPDU
 * @TUTTI_FW_RX_BEAMFORMED: the signal field says that the PPDU was steered
 */
enum tutti_fw_rx_flag {
	TUTTI_FW_RX_MORE	= BIT(0),
	TUTTI_FW_RX_DECRYPTED	= BIT(1),
	TUTTI_FW_RX_AMPDU	= BIT(2),
	TUTTI_FW_RX_BEAMFORMED	= BIT(3),
};

/**
 * struct tutti_fw_rx_info - what the card says of a buffer
 * @tsf_us: the TSF when the PPDU began
 * @sig_a: the PPDU's HT-SIG or SIG-A, as received
 * @len: octets written; there is no FCS
 * @flags: &enum tutti_fw_rx_flag
 * @freq_mhz: the primary channel
 * @airtime_us: the PPDU's duration with the first MPDU delivered from it, or from
 *	each of its users if it is trigger-based; else 0
 * @ppdu_id: the same for all MPDUs of a PPDU
 * @radio: which radio received it
 * @format: &enum tutti_fw_format
 * @width: &enum tutti_fw_width
 * @gi: &enum tutti_fw_gi
 * @nss: this user's streams
 * @mcs: this user's MCS; where streams differ, the nearest to the first stream's
 * @coding: &enum tutti_fw_coding
 * @ru: this user's HE resource unit, as in &struct tutti_fw_user
 * @l_sig: RATE in bits 0 to 3, and LENGTH above them; 0 for DSSS
 * @signal: of the PPDU, or of this user's part of a trigger-based one
 * @chain_dbm: power at each antenna
 */
struct tutti_fw_rx_info {
	__le64 tsf_us;
	__le64 sig_a;
	__le16 len;
	__le16 flags;
	__le16 freq_mhz;
	__le16 airtime_us;
	__le16 ppdu_id;
	__u8 radio;
	__u8 format;
	__u8 width;
	__u8 gi;
	__u8 nss;
	__u8 mcs;
	__u8 coding;
	__u8 ru;
	__le16 l_sig;
	struct tutti_fw_signal signal;
	__s8 chain_dbm[TUTTI_FW_MAX_ANTENNAS];
};

/**
 * struct tutti_fw_rx - an entry of the RX ring
 * @addr: DMA address of an empty buffer; from the host
 * @size: its size; from the host
 * @reserved: zero
 * @info: from the card, which completes all buffers of an MPDU at once
 */
struct tutti_fw_rx {
	__le64 addr;
	__le16 size;
	__u8 reserved[6];
	struct tutti_fw_rx_info info;
};

#endif
