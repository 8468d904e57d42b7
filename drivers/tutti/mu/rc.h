/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_MU_RC_H
#define TUTTI_MU_RC_H

#include "../sig/ppdu.h"
#include "db.h"

/**
 * struct tutti_caps - the rates that a link may use
 * @format: the best &enum tutti_format that both ends have
 * @width: the widest &enum tutti_width
 * @sgi: bit n allows the short guard interval at width n
 * @ldpc: both ends have it
 * @nss: the most streams
 * @skipped_nss: how many of the lowest stream counts are not allowed
 * @mcs: by streams less one, a bit for each MCS, or for the OFDM or the DSSS rates
 * @he_gi: &enum tutti_he_gi
 * @narrow_1024: 1024-QAM is allowed on under 242 tones
 * @extensions: those agreed that its format has, as &enum tutti_extension
 */
struct tutti_caps {
	u8 format;
	u8 width;
	u8 sgi;
	bool ldpc;
	u8 nss;
	u8 skipped_nss;
	u16 mcs[TUTTI_MAX_STREAMS];
	u8 he_gi;
	bool narrow_1024;
	u16 extensions;
};

/* Predictions err differently in each of these, so each learns apart. */
#define TUTTI_RC_UNSTEERED(nss)		((nss) - 1)
#define TUTTI_RC_STEERED(nss)		(TUTTI_MAX_STREAMS + (nss) - 1)
#define TUTTI_RC_GROUP(users)		(2 * TUTTI_MAX_STREAMS + (users) - 2)
#define TUTTI_RC_UPLINK(streams)	(TUTTI_RC_GROUP(TUTTI_MAX_USERS) + (streams))
#define TUTTI_RC_UPLINK_OFDMA		(TUTTI_RC_UPLINK(TUTTI_MAX_STREAMS) + 1)
#define TUTTI_RC_OFDMA			(TUTTI_RC_UPLINK_OFDMA + 1)
#define TUTTI_RC_UNEQUAL		(TUTTI_RC_OFDMA + 1)
/* From here on, the receiver's choice may be lowered but not raised. */
#define TUTTI_RC_ADVISED		(TUTTI_RC_UNEQUAL + 1)
#define TUTTI_RC_APART			(TUTTI_RC_ADVISED + 1)
#define TUTTI_RC_APART_GUESSED		(TUTTI_RC_APART + 1)
#define TUTTI_RC_MODES			(TUTTI_RC_APART_GUESSED + 1)

/**
 * struct tutti_rc_mode - what losses have taught about one kind of PPDU
 * @offset: added to the predicted SNR, in 256ths of the unit of _db
 * @step: how much a clean PPDU raises @offset
 * @good_mcs: of the last clean PPDU
 */
struct tutti_rc_mode {
	s32 offset;
	s32 step;
	u8 good_mcs;
};

/**
 * struct tutti_rc - a link's rate control
 * @snr_db: of the peer's frames at one antenna, over the noise in 20 MHz
 * @snr_known: a frame has been heard
 * @modes: by TUTTI_RC_UNSTEERED() and its kin
 */
struct tutti_rc {
	int snr_db;
	bool snr_known;
	struct tutti_rc_mode modes[TUTTI_RC_MODES];
};

/**
 * struct tutti_rc_outcome - how one user's part of a PPDU went
 * @mode: as in &tutti_rc.modes
 * @rate: that it used
 * @sent: MPDUs
 * @acked: MPDUs
 * @maybe_collided: none arrived, and no CTS had cleared the air
 * @fading: the channel moves, so that predictions scatter
 */
struct tutti_rc_outcome {
	u8 mode;
	struct tutti_rate rate;
	u16 sent;
	u16 acked;
	bool maybe_collided;
	bool fading;
};

void tutti_rc_init(struct tutti_rc *rc);
void tutti_rc_heard(struct tutti_rc *rc, int snr_db);
struct tutti_rate tutti_caps_rate(const struct tutti_caps *caps, unsigned int nss,
				  enum tutti_width width, unsigned int max_mcs);
struct tutti_rate tutti_caps_ru_rate(const struct tutti_caps *caps, unsigned int nss, u8 ru,
				     unsigned int max_mcs);
void tutti_caps_nominal(const struct tutti_caps *caps, struct tutti_rate *rate);
bool tutti_caps_step(const struct tutti_caps *caps, struct tutti_rate *rate, int step);
int tutti_rc_need_db(const struct tutti_rate *rate);
int tutti_rc_offset_db(const struct tutti_rc *rc, unsigned int mode);
bool tutti_rc_supports(const struct tutti_rc *rc, unsigned int mode, const struct tutti_rate *rate,
		       const s16 *snr_db, unsigned int n);
int tutti_rc_margin_db(const struct tutti_rc *rc, unsigned int mode, const struct tutti_rate *rate,
		       const s16 *snr_db, unsigned int n);
bool tutti_rc_select(const struct tutti_rc *rc, const struct tutti_caps *caps, unsigned int mode,
		     const s16 *snr_db, unsigned int n, struct tutti_rate *rate);
s16 tutti_rc_unsteered_db(const struct tutti_rc *rc, const struct tutti_caps *caps,
			  const struct tutti_rate *rate);
struct tutti_rate tutti_rc_control_rate(const struct tutti_rc *rc, u16 basic_rates);
unsigned int tutti_rc_sig_b_mcs(const struct tutti_rc *rc, enum tutti_width width);
void tutti_rc_update(struct tutti_rc *rc, const struct tutti_caps *caps,
		     const struct tutti_rc_outcome *outcome);

#endif
