/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_PHY_PPDU_H
#define CARD_PHY_PPDU_H

#include "firmware-if/tx.h"
#include "mode.h"
#include "ru.h"
#include "slot.h"
#include "spreading.h"

#define DELIMITER_LEN		4
#define HE_SIG_B_OCTETS		64
#define HE_SIG_B_MAX_MCS	5
#define HE_MAX_PE_US		16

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
 * @first_stream: its first stream in the PPDU; for HE, in its resource unit, which in a
 *	trigger-based PPDU it shares with other stations
 * @peer: whose report steers it
 * @gain_db: the power of its streams against the others'
 * @leak: the interference that a regularised precoder reckons with
 * @aggregate: the MPDUs are an A-MPDU, other than an S-MPDU
 * @sig_b: its VHT-SIG-B
 * @service: its SERVICE field
 * @n_mpdus: entries of @mpdus
 * @mpdus: its frames
 * @length: octets up to the end of the last
 * @q: HE, for a unit's first user: from the unit's streams to the antennas, on the tones
 *	that are judged. A PPDU that fills its width has unit power on each.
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
	struct spectra *q;
	double sinr_db;
	unsigned int received;
};

/**
 * struct he_shape - the fields of an HE PPDU, beside its data symbols
 * @ltf_size: 1, 2 or 4
 * @n_ltf: HE-LTF symbols
 * @pre_fec_factor: 1 to 4, after any extra symbol segment
 * @pe_us: packet extension
 * @sig_b_mcs: of HE-SIG-B
 * @sig_b_n_sym: its symbols; 0 but in an MU PPDU
 * @one_beam: beam change 0
 */
struct he_shape {
	u8 ltf_size;
	u8 n_ltf;
	u8 pre_fec_factor;
	u8 pe_us;
	u8 sig_b_mcs;
	u8 sig_b_n_sym;
	bool one_beam;
};

/**
 * struct he_payload - a user's data field, in bits
 * @data_bits: before the code, with SERVICE, pre-FEC padding and BCC's tail
 * @coded_bits: after it; post-FEC padding fills the last symbol
 * @unextended_bits: the coded bits without the extra segment, which choose LDPC's codewords
 * @psdu_octets: the whole octets between SERVICE and the tail
 */
struct he_payload {
	u32 data_bits;
	u32 coded_bits;
	u32 unextended_bits;
	u32 psdu_octets;
};

/**
 * struct ppdu - a PPDU as its transmitter makes it
 * @l_sig: L-SIG
 * @sig_a: HT-SIG, VHT-SIG-A or HE-SIG-A
 * @sig_x: VHT, if mode_has_sig_x()
 * @n_sym: data symbols
 * @ldpc_extra: one of them is LDPC's extra symbol; for HE, its extra segment
 * @steering: &enum tutti_fw_steering
 * @spreading: on top of that
 * @sampled: it is to be made into samples
 * @antennas: in use
 * @streams: of all users together; for HE, the most that it has in one resource unit
 * @csd_antenna_ns: cyclic shifts by antenna
 * @csd_stream_ns: cyclic shifts by stream, as &ppdu_user.first_stream counts them
 * @csd_mapping_ns: HE: cyclic shifts by antenna, within the mapping
 * @he: HE
 * @he_sig_b: HE MU: the content channels, with zeros after their ends
 * @q: from the trained streams to the antennas, with the shifts; unit power on
 *	each data tone. Legacy PPDUs have none, and of HE only an NDP, on the reported tones.
 * @q_pilots: the same on the pilots, if @sampled
 * @q_legacy: HE, if trigger-based or with beam change 0: to the antennas, on the legacy data tones
 * @q_table: HE, if @sampled: see precoder_at()
 * @slot: the circuits of a slot, or NULL. Its one user has their MPDUs, only for the capture.
 * @n_users: entries of @users
 * @users: the users
 *
 * A receiver may act on the signal fields only. The rest tells the air what
 * would come of that.
 */
struct ppdu {
	u32 l_sig;
	u64 sig_a;
	u64 sig_x;
	unsigned int n_sym;
	bool ldpc_extra;
	u8 steering;
	struct spreading spreading;
	bool sampled;
	u8 antennas;
	u8 streams;
	s16 csd_antenna_ns[TUTTI_FW_MAX_ANTENNAS];
	s16 csd_stream_ns[TUTTI_FW_MAX_STREAMS];
	s16 csd_mapping_ns[TUTTI_FW_MAX_ANTENNAS];
	struct he_shape he;
	u8 he_sig_b[2][HE_SIG_B_OCTETS];
	struct spectra *q;
	struct spectra *q_pilots;
	struct spectra *q_legacy;

	float complex *q_table;
	struct slot *slot;
	unsigned int n_users;
	struct ppdu_user users[TUTTI_FW_MAX_USERS];
};

/* Format, width and guard interval are those of any user. */
static inline const struct mode *ppdu_mode(const struct ppdu *ppdu)
{
	return &ppdu->users[0].mode;
}

static inline bool ppdu_is_tb(const struct ppdu *ppdu)
{
	return ppdu_mode(ppdu)->format == TUTTI_FW_FORMAT_HE_TB;
}

static inline bool ppdu_is_ndp(const struct ppdu *ppdu)
{
	return !ppdu->users[0].length && !ppdu_is_tb(ppdu) && !ppdu->slot;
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
struct slot *ppdu_begin_slot(struct ppdu *ppdu, unsigned int width, bool sgi,
			     struct slot_shape shape, unsigned int max_mpdus);
u32 ppdu_length_with(const struct ppdu_user *user, u32 len, unsigned int pad_delimiters);
struct mpdu *ppdu_add_mpdu(struct ppdu_user *user, u32 len, unsigned int pad_delimiters);
struct ppdu_user *ppdu_user_on_stream(struct ppdu *ppdu, unsigned int stream);
struct ppdu_user *ppdu_user_in_ru(struct ppdu *ppdu, unsigned int ru, unsigned int stream);
unsigned int ppdu_ru_streams(const struct ppdu *ppdu, unsigned int ru);
void ppdu_count_symbols(struct ppdu *ppdu);
void ppdu_drop_mapping(struct ppdu *ppdu);
void ppdu_release(struct ppdu *ppdu);
u64 ppdu_preamble_ns(const struct ppdu *ppdu);
u64 ppdu_duration_ns(const struct ppdu *ppdu);
/* Rounded up. */
unsigned int ppdu_preamble_us(const struct ppdu *ppdu);
unsigned int ppdu_duration_us(const struct ppdu *ppdu);
u64 ppdu_octet_ns(const struct ppdu *ppdu, const struct ppdu_user *user, u32 offset);

/* he.c */
unsigned int he_ltf_ns(const struct mode *mode, const struct he_shape *shape);
unsigned int he_preamble_ns(const struct mode *mode, const struct he_shape *shape);
struct he_payload he_payload(const struct mode *mode, unsigned int n_sym,
			     unsigned int pre_fec_factor, bool ldpc_extra);
u32 he_room(const struct ppdu *ppdu, const struct ppdu_user *user);
void he_pad(struct ppdu *ppdu);
bool he_valid(const struct ppdu *ppdu);

#endif
