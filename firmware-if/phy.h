/* SPDX-License-Identifier: GPL-2.0-or-later OR BSD-3-Clause */
/*
 * Terms that the transmit, receive and command structures share.
 */
#ifndef TUTTI_FW_PHY_H
#define TUTTI_FW_PHY_H

#include <linux/bits.h>
#include <linux/types.h>

#define TUTTI_FW_MAX_ANTENNAS		8
#define TUTTI_FW_MAX_STREAMS		8
#define TUTTI_FW_MAX_USERS		8
#define TUTTI_FW_MAX_VIFS		8
#define TUTTI_FW_MAX_PEERS		160
#define TUTTI_FW_FIRST_DSSS		8
#define TUTTI_FW_NO_PEER		0xff
#define TUTTI_FW_HE_BA_WINDOW		256
/* With the FCS and any MIC. */
#define TUTTI_FW_MAX_MPDU_LEN		11454

/**
 * enum tutti_fw_format - PPDU formats
 * @TUTTI_FW_FORMAT_LEGACY: non-HT. Its "MCS" is 0 to 7 for OFDM at 6 to 54
 *	Mbit/s, and from %TUTTI_FW_FIRST_DSSS on for 1, 2, 5.5 and 11 Mbit/s with
 *	the long preamble
 * @TUTTI_FW_FORMAT_HT: HT mixed format; its MCS is given per stream, 0 to 7
 * @TUTTI_FW_FORMAT_VHT: VHT, single- or multi-user
 * @TUTTI_FW_FORMAT_HE_SU: HE single-user; this and the next two need
 *	%TUTTI_FW_CAP_HE
 * @TUTTI_FW_FORMAT_HE_MU: HE multi-user
 * @TUTTI_FW_FORMAT_HE_TB: HE trigger-based
 * @TUTTI_FW_FORMAT_CIRCUITS: a slot of circuits, which has a VHT preamble and no users
 */
enum tutti_fw_format {
	TUTTI_FW_FORMAT_LEGACY,
	TUTTI_FW_FORMAT_HT,
	TUTTI_FW_FORMAT_VHT,
	TUTTI_FW_FORMAT_HE_SU,
	TUTTI_FW_FORMAT_HE_MU,
	TUTTI_FW_FORMAT_HE_TB,
	TUTTI_FW_FORMAT_CIRCUITS,
};

/**
 * enum tutti_fw_width - the width of a channel or a PPDU
 * @TUTTI_FW_WIDTH_20: 20 MHz
 * @TUTTI_FW_WIDTH_40: 40 MHz
 * @TUTTI_FW_WIDTH_80: 80 MHz
 * @TUTTI_FW_WIDTH_160: 160 MHz
 */
enum tutti_fw_width {
	TUTTI_FW_WIDTH_20,
	TUTTI_FW_WIDTH_40,
	TUTTI_FW_WIDTH_80,
	TUTTI_FW_WIDTH_160,
};

/**
 * enum tutti_fw_gi - the guard interval of the data symbols
 * @TUTTI_FW_GI_800: 0.8 us
 * @TUTTI_FW_GI_400: 0.4 us, for HT and VHT
 * @TUTTI_FW_GI_1600: 1.6 us, for HE
 * @TUTTI_FW_GI_3200: 3.2 us, for HE
 */
enum tutti_fw_gi {
	TUTTI_FW_GI_800,
	TUTTI_FW_GI_400,
	TUTTI_FW_GI_1600,
	TUTTI_FW_GI_3200,
};

/**
 * enum tutti_fw_coding - the code of a user's data field
 * @TUTTI_FW_CODING_BCC: convolutional
 * @TUTTI_FW_CODING_LDPC: LDPC
 */
enum tutti_fw_coding {
	TUTTI_FW_CODING_BCC,
	TUTTI_FW_CODING_LDPC,
};

/**
 * enum tutti_fw_spreading - the unitary matrices of spatial spreading, as
 *	Documentation/spreading.rst defines them
 * @TUTTI_FW_SPREADING_OFF: none
 * @TUTTI_FW_SPREADING_HADAMARD: a Walsh matrix, with rows scaled by powers of j
 * @TUTTI_FW_SPREADING_FOURIER: a Fourier matrix, likewise
 * @TUTTI_FW_SPREADING_ROTATION: one matrix, turned by a diagonal of roots of unity
 * @TUTTI_FW_SPREADING_PRODUCT: products of seven isotropic matrices
 * @TUTTI_FW_SPREADING_RANDOM: eigenvectors of Gaussian matrices
 */
enum tutti_fw_spreading {
	TUTTI_FW_SPREADING_OFF,
	TUTTI_FW_SPREADING_HADAMARD,
	TUTTI_FW_SPREADING_FOURIER,
	TUTTI_FW_SPREADING_ROTATION,
	TUTTI_FW_SPREADING_PRODUCT,
	TUTTI_FW_SPREADING_RANDOM,
};

/**
 * enum tutti_fw_spreading_order - which of them comes next
 * @TUTTI_FW_ORDER_SEQUENTIAL: each in turn
 * @TUTTI_FW_ORDER_RANDOM: any, by a sequence that both ends know
 * @TUTTI_FW_ORDER_PERMUTED: each in turn, from such a start in each cycle
 */
enum tutti_fw_spreading_order {
	TUTTI_FW_ORDER_SEQUENTIAL,
	TUTTI_FW_ORDER_RANDOM,
	TUTTI_FW_ORDER_PERMUTED,
};

/**
 * enum tutti_fw_receiver - how a radio takes streams apart
 * @TUTTI_FW_RECEIVER_MMSE: unbiased MMSE, with the covariance of the interference
 * @TUTTI_FW_RECEIVER_ZF: zero forcing, of its own streams only
 * @TUTTI_FW_RECEIVER_SIC: MMSE, with successive cancellation
 */
enum tutti_fw_receiver {
	TUTTI_FW_RECEIVER_MMSE,
	TUTTI_FW_RECEIVER_ZF,
	TUTTI_FW_RECEIVER_SIC,
};

/**
 * enum tutti_fw_service - where a VHT PPDU says its length, as
 *	Documentation/extensions.rst defines it
 * @TUTTI_FW_SERVICE_STANDARD: in VHT-SIG-B
 * @TUTTI_FW_SERVICE_LAST16: 16 bits of SERVICE, of which 4 are the scrambler's
 * @TUTTI_FW_SERVICE_LAST24: 24, and 7
 * @TUTTI_FW_SERVICE_TOTAL24: 24, and 7; a single-user PPDU has no SIG-B
 * @TUTTI_FW_SERVICE_TOTAL32: 32, and 6
 * @TUTTI_FW_SERVICE_LONG32: 32, and 4
 * @TUTTI_FW_SERVICE_BLOCKS512: 16, and 7; SIG-B has 24 bits, on SIG-A's tones
 * @TUTTI_FW_SERVICE_BLOCKS256: likewise
 */
enum tutti_fw_service {
	TUTTI_FW_SERVICE_STANDARD,
	TUTTI_FW_SERVICE_LAST16,
	TUTTI_FW_SERVICE_LAST24,
	TUTTI_FW_SERVICE_TOTAL24,
	TUTTI_FW_SERVICE_TOTAL32,
	TUTTI_FW_SERVICE_LONG32,
	TUTTI_FW_SERVICE_BLOCKS512,
	TUTTI_FW_SERVICE_BLOCKS256,
};

#define TUTTI_FW_SUBBANDS		4
#define TUTTI_FW_LAYOUT_STREAMS		4

/**
 * enum tutti_fw_layout - how a single-user VHT PPDU's streams are modulated. All but the
 *	first have LDPC, SIG-X, and at most %TUTTI_FW_LAYOUT_STREAMS streams.
 * @TUTTI_FW_LAYOUT_EQUAL: by one MCS
 * @TUTTI_FW_LAYOUT_UNEQUAL: under one code, with a constellation for each stream and subband
 * @TUTTI_FW_LAYOUT_APART: each coded by itself, with its own MCS
 */
enum tutti_fw_layout {
	TUTTI_FW_LAYOUT_EQUAL,
	TUTTI_FW_LAYOUT_UNEQUAL,
	TUTTI_FW_LAYOUT_APART,
};

/**
 * struct tutti_fw_signal - how strongly a PPDU arrived, from its legacy fields
 * @rssi_dbm: mean power at one antenna
 * @reserved: zero
 * @snr_qdb: @rssi_dbm over the noise in 20 MHz, in quarter dB, signed
 */
struct tutti_fw_signal {
	__s8 rssi_dbm;
	__u8 reserved;
	__le16 snr_qdb;
};

#endif
