/* SPDX-License-Identifier: GPL-2.0-or-later OR BSD-3-Clause */
/*
 * Commands from the host. Each is answered by a %TUTTI_FW_EVENT_CMD_DONE, and
 * one that fails changes nothing.
 */
#ifndef TUTTI_FW_CMD_H
#define TUTTI_FW_CMD_H

#include "circuits.h"
#include "phy.h"

/**
 * enum tutti_fw_cmd_id - the commands
 * @TUTTI_FW_CMD_INFO: answered with &struct tutti_fw_info
 * @TUTTI_FW_CMD_RADIO: &struct tutti_fw_cmd_radio
 * @TUTTI_FW_CMD_VIF: &struct tutti_fw_cmd_vif
 * @TUTTI_FW_CMD_EDCA: &struct tutti_fw_cmd_edca
 * @TUTTI_FW_CMD_PEER: &struct tutti_fw_cmd_peer
 * @TUTTI_FW_CMD_KEY: &struct tutti_fw_cmd_key
 * @TUTTI_FW_CMD_BA: &struct tutti_fw_cmd_ba
 * @TUTTI_FW_CMD_GROUPS: &struct tutti_fw_cmd_groups
 * @TUTTI_FW_CMD_CLOCKS: answered with &struct tutti_fw_clocks
 * @TUTTI_FW_CMD_FEEDBACK: &struct tutti_fw_cmd_feedback
 * @TUTTI_FW_CMD_RECEIVER: &struct tutti_fw_cmd_receiver
 * @TUTTI_FW_CMD_TRIGGERED: &struct tutti_fw_cmd_triggered
 * @TUTTI_FW_CMD_WIDE_GROUPS: &struct tutti_fw_cmd_wide_groups
 * @TUTTI_FW_CMD_CIRCUITS: &struct tutti_fw_cmd_circuits
 */
enum tutti_fw_cmd_id {
	TUTTI_FW_CMD_INFO = 1,
	TUTTI_FW_CMD_RADIO,
	TUTTI_FW_CMD_VIF,
	TUTTI_FW_CMD_EDCA,
	TUTTI_FW_CMD_PEER,
	TUTTI_FW_CMD_KEY,
	TUTTI_FW_CMD_BA,
	TUTTI_FW_CMD_GROUPS,
	TUTTI_FW_CMD_CLOCKS,
	TUTTI_FW_CMD_FEEDBACK,
	TUTTI_FW_CMD_RECEIVER,
	TUTTI_FW_CMD_TRIGGERED,
	TUTTI_FW_CMD_WIDE_GROUPS,
	TUTTI_FW_CMD_CIRCUITS,
};

/**
 * enum tutti_fw_filter - frames to deliver beside those for the radio's vifs
 * @TUTTI_FW_FILTER_ALL_BEACONS: beacons of BSSs that no vif belongs to
 * @TUTTI_FW_FILTER_MONITOR: every frame that the radio can decode
 * @TUTTI_FW_FILTER_DOZE: fewer, not more: the receiver is off except for
 *	beacons, for the multicast that a DTIM announces, and for 20 ms after the
 *	radio has sent, or has received a frame that does not end a service period
 */
enum tutti_fw_filter {
	TUTTI_FW_FILTER_ALL_BEACONS	= BIT(0),
	TUTTI_FW_FILTER_MONITOR		= BIT(1),
	TUTTI_FW_FILTER_DOZE		= BIT(2),
};

/**
 * struct tutti_fw_cmd_radio - switch and tune a radio
 * @primary_mhz: centre of the primary 20 MHz channel
 * @center_mhz: centre of the whole channel
 * @width: &enum tutti_fw_width
 * @enabled: 0 or 1; switching off flushes the queues
 * @antennas: how many to use, counted from the first
 * @power_dbm: over all antennas together
 * @filter: &enum tutti_fw_filter
 */
struct tutti_fw_cmd_radio {
	__le16 primary_mhz;
	__le16 center_mhz;
	__u8 width;
	__u8 enabled;
	__u8 antennas;
	__s8 power_dbm;
	__le32 filter;
};

/**
 * enum tutti_fw_vif_type - the role of an interface
 * @TUTTI_FW_VIF_NONE: unused
 * @TUTTI_FW_VIF_AP: access point
 * @TUTTI_FW_VIF_STATION: station; its BSS's beacons set the TSF
 */
enum tutti_fw_vif_type {
	TUTTI_FW_VIF_NONE,
	TUTTI_FW_VIF_AP,
	TUTTI_FW_VIF_STATION,
};

/**
 * struct tutti_fw_cmd_vif - an address that the radio answers to
 * @vif: below %TUTTI_FW_MAX_VIFS
 * @type: &enum tutti_fw_vif_type
 * @aid: a station's association ID, or 0
 * @addr: its address
 * @bssid: its BSS
 * @beacon_interval_tu: an AP's, or 0 for no beacons; one radio has one interval
 * @basic_rates: the legacy rates for responses, with a bit for each "MCS"
 * @bss_color: of an HE BSS, 1 to 63; otherwise 0. A radio reads no further than the
 *	header of a PPDU that has another colour than its vifs, unless it monitors.
 * @reserved: zero
 */
struct tutti_fw_cmd_vif {
	__u8 vif;
	__u8 type;
	__le16 aid;
	__u8 addr[6];
	__u8 bssid[6];
	__le16 beacon_interval_tu;
	__le16 basic_rates;
	__u8 bss_color;
	__u8 reserved;
};

/**
 * struct tutti_fw_cmd_edca - contention parameters of one access category
 * @queue: one of the four EDCA queues of &enum tutti_fw_queue
 * @aifsn: slots after SIFS, 1 to 15
 * @cw_min: first contention window
 * @cw_max: largest contention window
 * @mu_timer_tu: for so long after data of this queue was acknowledged in a trigger-based
 *	PPDU, the next three hold instead; 0 for never
 * @mu_cw_min: first contention window
 * @mu_cw_max: largest one
 * @mu_aifsn: 1 to 15, or 0 for no contention at all
 * @reserved: zero
 */
struct tutti_fw_cmd_edca {
	__u8 queue;
	__u8 aifsn;
	__le16 cw_min;
	__le16 cw_max;
	__le16 mu_timer_tu;
	__le16 mu_cw_min;
	__le16 mu_cw_max;
	__u8 mu_aifsn;
	__u8 reserved;
};

/**
 * struct tutti_fw_cmd_peer - add or remove a peer; either way its key, Block Ack
 *	sessions and report are forgotten
 * @peer: below %TUTTI_FW_MAX_PEERS
 * @present: 1 to add, 0 to remove
 * @addr: its address
 * @vif: the interface that it talks to
 * @reserved: zero
 */
struct tutti_fw_cmd_peer {
	__u8 peer;
	__u8 present;
	__u8 addr[6];
	__u8 vif;
	__u8 reserved;
};

/**
 * enum tutti_fw_cipher - ciphers for unicast data frames
 * @TUTTI_FW_CIPHER_NONE: no key
 * @TUTTI_FW_CIPHER_CCMP_128: CCMP-128
 * @TUTTI_FW_CIPHER_CCMP_256: CCMP-256
 * @TUTTI_FW_CIPHER_GCMP_128: GCMP-128
 * @TUTTI_FW_CIPHER_GCMP_256: GCMP-256
 */
enum tutti_fw_cipher {
	TUTTI_FW_CIPHER_NONE,
	TUTTI_FW_CIPHER_CCMP_128,
	TUTTI_FW_CIPHER_CCMP_256,
	TUTTI_FW_CIPHER_GCMP_128,
	TUTTI_FW_CIPHER_GCMP_256,
};

/**
 * struct tutti_fw_cmd_key - set or remove a peer's pairwise key
 * @peer: the peer
 * @cipher: &enum tutti_fw_cipher
 * @serial: not 0; names this key in &struct tutti_fw_buf
 * @key: the temporal key
 */
struct tutti_fw_cmd_key {
	__u8 peer;
	__u8 cipher;
	__le16 serial;
	__u8 key[32];
};

/**
 * struct tutti_fw_cmd_ba - start or end a Block Ack session as its recipient
 * @peer: the originator
 * @tid: 0 to 7
 * @ssn: first sequence number
 * @size: of the window, at most 64 without %TUTTI_FW_CAP_HE; 0 ends the session. Above
 *	64, its BlockAcks have 256 bits.
 */
struct tutti_fw_cmd_ba {
	__u8 peer;
	__u8 tid;
	__le16 ssn;
	__le16 size;
};

/**
 * struct tutti_fw_cmd_groups - the radio's VHT groups, laid out as in a Group ID
 *	Management frame
 * @membership: one bit for each group ID
 * @position: two bits for each
 */
struct tutti_fw_cmd_groups {
	__u8 membership[8];
	__u8 position[16];
};

#define TUTTI_FW_WIDE_POSITION		GENMASK(2, 0)
#define TUTTI_FW_WIDE_CODE		GENMASK(6, 3)
#define TUTTI_FW_WIDE_MEMBER		BIT(7)

/**
 * struct tutti_fw_cmd_wide_groups - the radio's groups of eight positions, which have group
 *	IDs of their own; none after a reset
 * @groups: by group ID. Stream codes are numbered as in Documentation/extensions.rst.
 */
struct tutti_fw_cmd_wide_groups {
	__u8 groups[64];
};

/**
 * struct tutti_fw_cmd_feedback - how the radio reports when it is sounded; all is
 *	0 after a reset
 * @max_mpdu_len: the longest that its AP takes: 3895, 7991 or 11454, or 0 for the
 *	last. A longer report goes in segments.
 * @tone_grouping: Ng, which is 1, 2 or 4; or 0 to leave it to the card
 * @codebook: 1 for coarse angles, 2 for fine ones; or 0 to leave it to the card
 *
 * An HE report has the Ng and the codebook of the NDP Announcement, if that names them.
 * Otherwise a fixed Ng of 1 or 2 stands for 4, and 4 for 16.
 */
struct tutti_fw_cmd_feedback {
	__le16 max_mpdu_len;
	__u8 tone_grouping;
	__u8 codebook;
};

/**
 * struct tutti_fw_cmd_receiver - choose the radio's receiver; 0 after a reset
 * @receiver: &enum tutti_fw_receiver. Streams that are coded apart are always decoded and
 *	subtracted in turn.
 * @report_sinr: 1 for a %TUTTI_FW_EVENT_SINR after each single-user VHT or HE PPDU of data
 *	from a peer
 */
struct tutti_fw_cmd_receiver {
	__u8 receiver;
	__u8 report_sinr;
};

#define TUTTI_FW_TRIGGER_TABLES		3

/**
 * struct tutti_fw_cmd_triggered - how a station answers Trigger frames; until this
 *	command it answers none
 * @enabled: 0 or 1
 * @extended: act on the extensions in a Trigger frame's UL HE-SIG-A2 Reserved subfield,
 *	which Documentation/he.rst defines. Otherwise that is only copied.
 * @csd_antenna_ns: each antenna's cyclic shift, signed: before HE-STF with beam change 1,
 *	and in the spatial mapping where there are fewer streams than antennas
 * @csd_narrow_ns: those of the mapping instead, on a resource unit of under 242 tones, if
 *	the Trigger frame asks for them
 * @csd_stream_ns: by the table that it asks for, and by global stream index; table 0
 *	is the standard's
 */
struct tutti_fw_cmd_triggered {
	__u8 enabled;
	__u8 extended;
	__le16 csd_antenna_ns[TUTTI_FW_MAX_ANTENNAS];
	__le16 csd_narrow_ns[TUTTI_FW_MAX_ANTENNAS];
	__le16 csd_stream_ns[TUTTI_FW_TRIGGER_TABLES][TUTTI_FW_MAX_STREAMS];
};

/**
 * struct tutti_fw_cmd - an entry of the command ring
 * @id: &enum tutti_fw_cmd_id
 * @radio: the radio that it is for
 * @token: comes back in the answer
 * @reserved: zero
 * @tune: for %TUTTI_FW_CMD_RADIO
 * @vif: for %TUTTI_FW_CMD_VIF
 * @edca: for %TUTTI_FW_CMD_EDCA
 * @peer: for %TUTTI_FW_CMD_PEER
 * @key: for %TUTTI_FW_CMD_KEY
 * @ba: for %TUTTI_FW_CMD_BA
 * @groups: for %TUTTI_FW_CMD_GROUPS
 * @feedback: for %TUTTI_FW_CMD_FEEDBACK
 * @receiver: for %TUTTI_FW_CMD_RECEIVER
 * @triggered: for %TUTTI_FW_CMD_TRIGGERED
 * @wide_groups: for %TUTTI_FW_CMD_WIDE_GROUPS
 * @circuits: for %TUTTI_FW_CMD_CIRCUITS
 * @raw: fixes the size
 */
struct tutti_fw_cmd {
	__u8 id;
	__u8 radio;
	__le16 token;
	__le32 reserved;
	union {
		__u8 raw[120];
		struct tutti_fw_cmd_radio tune;
		struct tutti_fw_cmd_vif vif;
		struct tutti_fw_cmd_edca edca;
		struct tutti_fw_cmd_peer peer;
		struct tutti_fw_cmd_key key;
		struct tutti_fw_cmd_ba ba;
		struct tutti_fw_cmd_groups groups;
		struct tutti_fw_cmd_feedback feedback;
		struct tutti_fw_cmd_receiver receiver;
		struct tutti_fw_cmd_triggered triggered;
		struct tutti_fw_cmd_wide_groups wide_groups;
		struct tutti_fw_cmd_circuits circuits;
	};
};

#endif
