/* SPDX-License-Identifier: GPL-2.0-or-later OR BSD-3-Clause */
/*
 * Transmission.
 *
 * The host hands over an exchange: PPDUs that go out SIFS apart after one
 * channel access, each with the response that it calls for. Multi-user data is
 * an MU PPDU and then a BlockAckReq for each further user; sounding is an NDP
 * Announcement, an NDP and the report polls. The card retries nothing.
 *
 * A PPDU of %TUTTI_FW_FORMAT_HE_TB is not sent but received. It follows the PPDU with
 * the Trigger frame, which calls for no response, and tells the card how to demodulate
 * the stations' answers. Its users have no buffers, and user n's outcome is result n.
 */
#ifndef TUTTI_FW_TX_H
#define TUTTI_FW_TX_H

#include "circuits.h"
#include "phy.h"

#define TUTTI_FW_MAX_PPDUS		12
#define TUTTI_FW_MAX_BUFS		4096
/* For one user of one PPDU. */
#define TUTTI_FW_MAX_MPDUS		256
/* Exchanges that one queue of one radio holds. */
#define TUTTI_FW_QUEUE_DEPTH		16

/**
 * enum tutti_fw_queue - how an exchange gets the medium
 * @TUTTI_FW_QUEUE_VO: EDCA, voice
 * @TUTTI_FW_QUEUE_VI: EDCA, video
 * @TUTTI_FW_QUEUE_BE: EDCA, best effort
 * @TUTTI_FW_QUEUE_BK: EDCA, background
 * @TUTTI_FW_QUEUE_BEACON: after PIFS, and held back from a
 *	%TUTTI_FW_EVENT_TBTT until the TBTT that it announced
 * @TUTTI_FW_QUEUES: how many there are
 */
enum tutti_fw_queue {
	TUTTI_FW_QUEUE_VO,
	TUTTI_FW_QUEUE_VI,
	TUTTI_FW_QUEUE_BE,
	TUTTI_FW_QUEUE_BK,
	TUTTI_FW_QUEUE_BEACON,
	TUTTI_FW_QUEUES,
};

/**
 * enum tutti_fw_tx_flag - flags of an exchange
 * @TUTTI_FW_TX_LAST_TRY: the host will not send these frames again, so the queue's
 *	contention window starts anew even if nobody answers
 */
enum tutti_fw_tx_flag {
	TUTTI_FW_TX_LAST_TRY	= BIT(0),
};

/**
 * struct tutti_fw_tx - an entry of the TX ring
 * @addr: DMA address of a &struct tutti_fw_exchange, which is the card's until
 *	the %TUTTI_FW_EVENT_TX_DONE that carries @token
 * @token: the host's name for the exchange
 * @radio: which radio sends it
 * @queue: &enum tutti_fw_queue
 * @n_ppdus: 1 to %TUTTI_FW_MAX_PPDUS
 * @flags: &enum tutti_fw_tx_flag
 * @n_bufs: at most %TUTTI_FW_MAX_BUFS
 */
struct tutti_fw_tx {
	__le64 addr;
	__le16 token;
	__u8 radio;
	__u8 queue;
	__u8 n_ppdus;
	__u8 flags;
	__le16 n_bufs;
};

/**
 * enum tutti_fw_buf_flag - flags of a buffer
 * @TUTTI_FW_BUF_MORE: the MPDU goes on in the next buffer
 * @TUTTI_FW_BUF_TIMESTAMP: write the TSF over octets 24 to 31 of the MPDU
 * @TUTTI_FW_BUF_HEADLESS: in a circuit: a QoS data MPDU, of which all after the MAC header
 *	goes out, once it is encrypted. Zeros take its place if the key has changed.
 */
enum tutti_fw_buf_flag {
	TUTTI_FW_BUF_MORE	= BIT(0),
	TUTTI_FW_BUF_TIMESTAMP	= BIT(1),
	TUTTI_FW_BUF_HEADLESS	= BIT(2),
};

/**
 * struct tutti_fw_buf - all or part of an MPDU, without MIC and FCS
 * @addr: DMA address
 * @len: octets
 * @flags: &enum tutti_fw_buf_flag
 * @pad_delimiters: empty delimiters after this MPDU's subframe
 * @key_serial: 0, or the serial of the peer's key, to encrypt with. The host has
 *	written the cipher's header. If the peer has another key by now, padding
 *	goes out in the MPDU's place.
 * @mic_len: octets that the cipher adds; 0 without a key
 * @peer: in a circuit, whose key it is; otherwise zero
 *
 * All that describes the whole MPDU is read from its first buffer.
 */
struct tutti_fw_buf {
	__le64 addr;
	__le16 len;
	__u8 flags;
	__u8 pad_delimiters;
	__le16 key_serial;
	__u8 mic_len;
	__u8 peer;
};

/**
 * enum tutti_fw_user_flag - flags of a user
 * @TUTTI_FW_USER_AMPDU: the MPDUs form an A-MPDU that a BlockAck answers.
 *	Otherwise there is one, which from VHT on goes out as an S-MPDU.
 * @TUTTI_FW_USER_DCM: HE dual carrier modulation; a card may refuse it as unsupported
 */
enum tutti_fw_user_flag {
	TUTTI_FW_USER_AMPDU	= BIT(0),
	TUTTI_FW_USER_DCM	= BIT(1),
};

/**
 * struct tutti_fw_user - one user of a PPDU
 * @sig_b: VHT-SIG-B, one copy with its tail; bit 0 is sent first
 * @service: the SERVICE field, with zeros where the scrambler's state goes
 * @first_buf: index of the user's first &struct tutti_fw_buf
 * @n_bufs: how many; 0 in an NDP
 * @peer: whose key and report to use, or %TUTTI_FW_NO_PEER
 * @flags: &enum tutti_fw_user_flag
 * @nsts: space-time streams
 * @mcs: modulation and coding of every stream, unless &tutti_fw_ppdu.layout says otherwise
 * @coding: &enum tutti_fw_coding
 * @first_stream: the user's first stream within its resource unit
 * @ru: HE resource unit, as the RU Allocation of a Trigger frame names it; in a
 *	single-user PPDU the one that fills the width
 * @gain_qdb: the power of each of its streams against other users', in quarter
 *	dB; the PPDU's whole power stays the same
 * @leak: for %TUTTI_FW_STEER_RZF: the interference that the errors of its report
 *	will bring it, as a share of one stream's power, in 65536ths
 * @report_memory: in a trigger-based PPDU, in place of &tutti_fw_ppdu.report_memory
 * @reserved: zero
 */
struct tutti_fw_user {
	__le32 sig_b;
	__le32 service;
	__le16 first_buf;
	__le16 n_bufs;
	__u8 peer;
	__u8 flags;
	__u8 nsts;
	__u8 mcs;
	__u8 coding;
	__u8 first_stream;
	__u8 ru;
	__s8 gain_qdb;
	__le16 leak;
	__u8 report_memory;
	__u8 reserved[9];
};

/**
 * enum tutti_fw_steering - how streams reach the antennas
 * @TUTTI_FW_STEER_EXPAND: a Fourier matrix, repeated over the antennas, which
 *	keep their own cyclic shifts; in HE, those of &tutti_fw_ppdu.csd_mapping_ns
 * @TUTTI_FW_STEER_DIRECT: stream n on antenna n
 * @TUTTI_FW_STEER_ZF: zero forcing, from the last report of each user's peer;
 *	for one user that is its eigenvectors
 * @TUTTI_FW_STEER_RZF: the same, regularised. With the reported columns side by
 *	side in V, each tone's precoder is V (V^H V + L)^-1. L is diagonal: a
 *	stream's entry is its user's @leak, plus its noise over its power by the
 *	report's SNR on that tone.
 */
enum tutti_fw_steering {
	TUTTI_FW_STEER_EXPAND,
	TUTTI_FW_STEER_DIRECT,
	TUTTI_FW_STEER_ZF,
	TUTTI_FW_STEER_RZF,
};

/**
 * enum tutti_fw_response - what the card waits for after a PPDU
 * @TUTTI_FW_RESP_NONE: nothing
 * @TUTTI_FW_RESP_ACK: an Ack
 * @TUTTI_FW_RESP_BLOCK_ACK: a compressed BlockAck
 * @TUTTI_FW_RESP_CTS: a CTS; without it the exchange ends there
 * @TUTTI_FW_RESP_REPORT: a beamforming report with the token of the NDP
 *	Announcement that began the exchange, with all its segments. The card
 *	keeps it for steering, and also delivers it as received frames.
 * @TUTTI_FW_RESP_DATA: only of a trigger-based PPDU: frames of any kind. The card
 *	answers those that ask for it with a Multi-STA BlockAck, at the Trigger
 *	frame's rate.
 *
 * A trigger-based PPDU is itself the response, from each of its users: a BlockAck, a
 * report or data.
 */
enum tutti_fw_response {
	TUTTI_FW_RESP_NONE,
	TUTTI_FW_RESP_ACK,
	TUTTI_FW_RESP_BLOCK_ACK,
	TUTTI_FW_RESP_CTS,
	TUTTI_FW_RESP_REPORT,
	TUTTI_FW_RESP_DATA,
};

/**
 * enum tutti_fw_ppdu_flag - flags of a PPDU
 * @TUTTI_FW_PPDU_BEAM_CHANGE: the legacy part is unsteered and takes
 *	@csd_antenna_ns; clear only for HE with beam change 0
 * @TUTTI_FW_PPDU_LDPC_EXTRA: a trigger-based PPDU has LDPC's extra symbol segment
 * @TUTTI_FW_PPDU_ON_TRIGGER: while its exchange waits for the medium, a Basic Trigger
 *	frame may call for this PPDU's frames instead. As many go as fit, from the first
 *	on, and the exchange ends with the Multi-STA BlockAck. For a station's A-MPDU, whose
 *	first frame's Queue Size is also the answer to a poll for buffer status.
 */
enum tutti_fw_ppdu_flag {
	TUTTI_FW_PPDU_BEAM_CHANGE	= BIT(0),
	TUTTI_FW_PPDU_LDPC_EXTRA	= BIT(1),
	TUTTI_FW_PPDU_ON_TRIGGER	= BIT(2),
};

/**
 * struct tutti_fw_ppdu - one PPDU: how to modulate it, and what it says of itself
 * @sig_a: HT-SIG, VHT-SIG-A or HE-SIG-A with CRC and tail, or the PHY header of
 *	DSSS; bit 0 is sent first
 * @l_sig: L-SIG, likewise
 * @n_sym: data symbols; microseconds for DSSS
 * @flags: &enum tutti_fw_ppdu_flag
 * @format: &enum tutti_fw_format
 * @width: &enum tutti_fw_width
 * @gi: &enum tutti_fw_gi
 * @steering: &enum tutti_fw_steering
 * @n_users: entries of @users; those of a resource unit together, in the order of
 *	their streams
 * @response: &enum tutti_fw_response
 * @responder: the result that the response goes to; see @data_ppdu
 * @data_ppdu: a BlockAck is matched against the MPDUs of user @responder in
 *	this PPDU of the exchange
 * @csd_antenna_ns: cyclic shift of each antenna, signed
 * @csd_stream_ns: cyclic shift of each stream, signed; in HE, by its index in its
 *	resource unit
 * @he_ltf_size: 1, 2 or 4
 * @he_n_ltf: HE-LTF symbols
 * @he_pre_fec_factor: pre-FEC padding factor, 1 to 4, after any extra symbol segment
 * @he_pe_us: packet extension
 * @he_sig_b_mcs: MCS of HE-SIG-B
 * @he_sig_b_n_sym: its symbols
 * @he_sig_b_bits: length of each of its content channels, with their CRCs and tails;
 *	the card pads them with zeros
 * @report_memory: with %TUTTI_FW_RESP_REPORT: if the new report and the kept one
 *	have one column and the same tones, keep their weighted mean instead, with
 *	this weight for the old one, in 256ths. Each tone's old column is first
 *	turned to the phase of the new.
 * @spreading: &enum tutti_fw_spreading; for HT and VHT. By tone, it takes the
 *	place of the Fourier matrix of %TUTTI_FW_STEER_EXPAND, or mixes each steered
 *	user's streams.
 * @spreading_order: &enum tutti_fw_spreading_order
 * @trained_streams: 0 to spread by tone. Otherwise a single-user VHT PPDU is spread
 *	by symbol, over this many streams, which are trained and steered unspread. A
 *	steered PPDU has just its own.
 * @csd_mapping_ns: HE: cyclic shift of each antenna within the spatial mapping, signed.
 *	It covers the fields from HE-STF on, and with beam change 0 all.
 * @service_format: VHT: &enum tutti_fw_service
 * @layout: VHT: &enum tutti_fw_layout
 * @sig_x: unless that is equal: the field after VHT-SIG-A, with its CRC and tail
 * @loading: four bits for each stream, the first lowest. Unequal: by subband, its coded bits
 *	on a tone. Apart: its MCS, in the first word.
 * @code_rate: unequal: in twelfths
 * @n_circuits: in a slot, which also has @sig_x: 0 to %TUTTI_FW_MAX_CIRCUITS
 * @cover: 0 for sets of tones; or 1 to 4 for Walsh covers of 16 to 128 chips
 * @hopping: 1 if the sets of tones, or the covers, hop
 * @slot_number: 0 to 63, for that
 * @reserved0: zero
 * @circuits_addr: DMA address of so many &struct tutti_fw_circuit
 * @reserved: zero
 * @he_sig_b: the content channels, bit 0 of octet 0 first
 * @users: the users
 *
 * The card modulates by the numbers and sends the bits as they are. It does not
 * check that the two agree: a receiver has only the bits.
 */
struct tutti_fw_ppdu {
	__le64 sig_a;
	__le32 l_sig;
	__le16 n_sym;
	__le16 flags;
	__u8 format;
	__u8 width;
	__u8 gi;
	__u8 steering;
	__u8 n_users;
	__u8 response;
	__u8 responder;
	__u8 data_ppdu;
	__le16 csd_antenna_ns[TUTTI_FW_MAX_ANTENNAS];
	__le16 csd_stream_ns[TUTTI_FW_MAX_STREAMS];
	__u8 he_ltf_size;
	__u8 he_n_ltf;
	__u8 he_pre_fec_factor;
	__u8 he_pe_us;
	__u8 he_sig_b_mcs;
	__u8 he_sig_b_n_sym;
	__le16 he_sig_b_bits[2];
	__u8 report_memory;
	__u8 spreading;
	__u8 spreading_order;
	__u8 trained_streams;
	__le16 csd_mapping_ns[TUTTI_FW_MAX_ANTENNAS];
	__u8 service_format;
	__u8 layout;
	__le64 sig_x;
	__le16 loading[TUTTI_FW_SUBBANDS];
	__u8 code_rate;
	__u8 n_circuits;
	__u8 cover;
	__u8 hopping;
	__u8 slot_number;
	__u8 reserved0[3];
	__le64 circuits_addr;
	__u8 reserved[8];
	__u8 he_sig_b[2][64];
	struct tutti_fw_user users[TUTTI_FW_MAX_USERS];
};

/**
 * enum tutti_fw_result_flag - flags of a result
 * @TUTTI_FW_RESULT_HEARD: the user's streams of a trigger-based PPDU were there, even if
 *	no frame could be read
 * @TUTTI_FW_RESULT_TRIGGERED: a station's frames went out in a trigger-based PPDU
 */
enum tutti_fw_result_flag {
	TUTTI_FW_RESULT_HEARD		= BIT(0),
	TUTTI_FW_RESULT_TRIGGERED	= BIT(1),
};

/**
 * struct tutti_fw_result - what came back from one responder
 * @acked: bit n is set if the user's nth MPDU was acknowledged
 * @signal: of the response; in a trigger-based PPDU, of this user's part alone
 * @responded: whether an Ack, a BlockAck or a whole report came; for
 *	%TUTTI_FW_RESP_DATA, any frame
 * @flags: &enum tutti_fw_result_flag
 * @n_mpdus: if heard, the MPDUs that were read; if triggered, those that were sent
 * @n_failed: if heard, those that failed their FCS, as far as delimiters show
 * @sinr_qdb: if heard, the receiver's estimate of its streams' SINR, in quarter dB, signed
 * @nsts: if triggered, as the Trigger frame said
 * @mcs: likewise
 * @ru: likewise
 * @gi: likewise, as &enum tutti_fw_gi
 */
struct tutti_fw_result {
	__u8 acked[TUTTI_FW_MAX_MPDUS / 8];
	struct tutti_fw_signal signal;
	__u8 responded;
	__u8 flags;
	__le16 n_mpdus;
	__le16 n_failed;
	__le16 sinr_qdb;
	__u8 nsts;
	__u8 mcs;
	__u8 ru;
	__u8 gi;
};

/**
 * struct tutti_fw_exchange - an exchange, in host memory
 * @results: by responder; written by the card before it reports completion
 * @ppdus: in the order of transmission
 * @bufs: the buffers of all their users
 */
struct tutti_fw_exchange {
	struct tutti_fw_result results[TUTTI_FW_MAX_USERS];
	struct tutti_fw_ppdu ppdus[TUTTI_FW_MAX_PPDUS];
	struct tutti_fw_buf bufs[];
};

#endif
