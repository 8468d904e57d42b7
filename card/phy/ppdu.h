/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_PHY_PPDU_H
#define CARD_PHY_PPDU_H

#include "firmware-if/tx.h"
#include "mode.h"
#include "spreading.h"

#define DELIMITER_LEN	4

/**
 * struct mpdu - a frame in a PSDU
 * @data: the frame without its FCS; at least a whole MAC header
 * @len: octets of @data
 * @end: where its FCS ends in the PSDU
 * @omitted: padding goes out in its place
 */
struct mpdu {
	u8 *data;
	u32 len;
	u32 end;
	bool omitted;
};

/**
 * struct ppdu_user - what is really sent to one user
 * @mode: its modulation
 * @first_stream: its first stream in the PPDU
 * @peer: whose report steers it
 * @gain_db: the power of its streams against the others'
 * @leak: the interference that a regularised precoder reckons with
 * @aggregate: the MPDUs are an A-MPDU, other than an S-MPDU
 * @sig_b: its VHT-SIG-B
 * @service: its SERVICE field
 * @n_mpdus: entries of @mpdus
 * @mpdus: its frames
 * @length: octets up to the end of the last
 * @sinr_db: for the log: the effective SINR at the addressed radio, or NAN
 * @received: for the log: how many MPDUs that radio decoded
 */
struct ppdu_user {
	struct mode mode;
	u8 first_stream;
	u8 peer;
	double gain_db;
	double leak;
	bool aggregate;
	u32 sig_b;
	u32 service;
	unsigned int n_mpdus;
	struct mpdu *mpdus;
	u32 length;
	double sinr_db;
	unsigned int received;
};

/**
 * struct ppdu - a PPDU as its transmitter makes it
 * @l_sig: L-SIG
 * @sig_a: HT-SIG or VHT-SIG-A
 * @n_sym: data symbols
 * @ldpc_extra: one of them is LDPC's extra symbol
 * @steering: &enum tutti_fw_steering
 * @spreading: on top of that
 * @sampled: it is to be made into samples
 * @antennas: in use
 * @streams: of all users together
 * @csd_antenna_ns: cyclic shifts by antenna
 * @csd_stream_ns: cyclic shifts by stream
 * @q: from the trained streams to the antennas, with the shifts; unit power on
 *	each data tone. Legacy PPDUs have none.
 * @q_pilots: the same on the pilots, if @sampled
 * @n_users: entries of @users
 * @users: the users
 *
 * A receiver may act on the signal fields only. The rest tells the air what
 * would come of that.
 */
struct ppdu {
	u32 l_sig;
	u64 sig_a;
	unsigned int n_sym;
	bool ldpc_extra;
	u8 steering;
	struct spreading spreading;
	bool sampled;
	u8 antennas;
	u8 streams;
	s16 csd_antenna_ns[TUTTI_FW_MAX_ANTENNAS];
	s16 csd_stream_ns[TUTTI_FW_MAX_STREAMS];
	struct spectra *q;
	struct spectra *q_pilots;
	unsigned int n_users;
	struct ppdu_user users[TUTTI_FW_MAX_USERS];
};

/* Format, width and guard interval are those of any user. */
static inline const struct mode *ppdu_mode(const struct ppdu *ppdu)
{
	return &ppdu->users[0].mode;
}

static inline bool ppdu_is_ndp(const struct ppdu *ppdu)
{
	return !ppdu->users[0].length;
}

/* The streams of the training fields. */
static inline unsigned int ppdu_trained(const struct ppdu *ppdu)
{
	return ppdu->spreading.trained ?: ppdu->streams;
}

static inline bool ppdu_is_steered(const struct ppdu *ppdu)
{
	return ppdu->steering == TUTTI_FW_STEER_ZF || ppdu->steering == TUTTI_FW_STEER_RZF;
}

/* L-SIG as radiotap packs it. */
static inline u16 ppdu_rate_and_length(const struct ppdu *ppdu)
{
	return (ppdu->l_sig & 0xf) | (ppdu->l_sig >> 5 & 0xfff) << 4;
}

struct ppdu_user *ppdu_add_user(struct ppdu *ppdu, const struct mode *mode, unsigned int max_mpdus);
struct mpdu *ppdu_add_mpdu(struct ppdu_user *user, u32 len, unsigned int pad_delimiters);
struct ppdu_user *ppdu_user_on_stream(struct ppdu *ppdu, unsigned int stream);
void ppdu_count_symbols(struct ppdu *ppdu);
void ppdu_release(struct ppdu *ppdu);
unsigned int ppdu_preamble_us(const struct ppdu *ppdu);
unsigned int ppdu_duration_us(const struct ppdu *ppdu);
u64 ppdu_octet_ns(const struct ppdu *ppdu, const struct ppdu_user *user, u32 offset);

#endif
