/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_AIR_RECEPTION_H
#define CARD_AIR_RECEPTION_H

#include "medium.h"
#include "phy/estimate.h"
#include "phy/he_sig.h"

/**
 * struct reception - what one radio makes of one PPDU
 * @burst: the PPDU
 * @node: the radio
 * @expected: what the radio's Trigger frame called for, or NULL
 * @wants_sinrs: its host has asked for them
 * @listening: its samples and its receiver, where there are samples
 * @uplink: what the link level has worked out of a trigger-based PPDU
 * @uncovering: and of a slot
 * @header: the first signal fields
 * @snr_db: mean power at an antenna, over the noise in 20 MHz
 * @chain_snr_db: the same for each antenna
 * @carrier_ppm: the error of the PPDU's carrier, as far as the radio can tell
 * @mode: that the signal fields give for this radio's streams
 * @user: what it takes from those streams
 * @sent: what they really carry, for the log
 * @sinr_db: their effective SINR
 * @sinrs: VHT and HE single-user, if @wants_sinrs: the radio's own estimates, by stream and tone;
 *	valid until the next reception
 * @n_sinrs: entries of @sinrs
 * @decoded: by MPDU of @user
 * @heard: trigger-based: there was power on the user's streams
 * @n_failed: trigger-based: the user's MPDUs that failed, as far as delimiters show
 *
 * In a trigger-based PPDU each call of &reception_ops.data sets everything from @mode on afresh,
 * and if @heard, also @snr_db and @chain_snr_db, to that user's part alone.
 */
struct reception {
	const struct burst *burst;
	struct node *node;
	const struct ppdu *expected;
	bool wants_sinrs;
	struct listening *listening;
	struct uplink *uplink;
	struct uncovering *uncovering;
	struct header header;
	double snr_db;
	double chain_snr_db[TUTTI_FW_MAX_ANTENNAS];
	double carrier_ppm;
	struct mode mode;
	const struct ppdu_user *user;
	struct ppdu_user *sent;
	double sinr_db;
	const double *sinrs;
	unsigned int n_sinrs;
	bool decoded[TUTTI_FW_MAX_MPDUS];
	bool heard;
	unsigned int n_failed;
};

/**
 * struct circuit_rx - what one radio makes of one circuit
 * @span: where it listens, which the slot holds by its header
 * @kept: the @soft of the same span in the slot of which this is the echo, or NULL
 * @octets: has room for span_octets(), and gets them if @decoded
 * @alone: this PPDU was enough for the right CRC
 * @decoded: it was, or else this PPDU and @kept together were
 * @soft: unless @decoded: what this PPDU alone gave, or NULL. The caller free()s it.
 * @sinr_db: the effective SINR in this PPDU alone, for the log
 *
 * The caller sets the first three, and zeroes the rest.
 */
struct circuit_rx {
	struct span span;
	const void *kept;
	u8 *octets;
	bool alone;
	bool decoded;
	void *soft;
	double sinr_db;
};

/**
 * struct reception_ops - one of the two ways to a PPDU's outcome
 * @header: measure the preamble, and read the signal fields that all receivers share
 * @data: then receive the streams of a position, which is 0 in a single-user PPDU, the
 *	STA-ID in an HE MU PPDU, and each user of &reception.expected in turn in a trigger-based
 *	one; returns whether it got as far as the MPDUs
 * @sound: or estimate so many of an NDP's streams; the caller frees the estimate's h
 * @slot: or train on a slot, and set &reception.sinrs to the radio's estimates of the training
 *	field's SINRs, by data tone; returns whether it can go on
 * @circuit: and then receive any of its circuits, in any order
 * @finish: in the end, whatever came of it
 */
struct reception_ops {
	bool (*header)(struct reception *rx);
	bool (*data)(struct reception *rx, unsigned int position);
	struct estimate (*sound)(struct reception *rx, unsigned int streams);
	bool (*slot)(struct reception *rx);
	void (*circuit)(struct reception *rx, struct circuit_rx *circuit);
	void (*finish)(struct reception *rx);
};

/* link.c and wave.c */
extern const struct reception_ops link_ops, wave_ops;

bool link_overhear(const struct burst *burst, struct node *node);
bool link_overhear_header(const struct burst *burst, struct node *node, struct header *header);

static inline const struct reception_ops *reception_ops(const struct reception *rx)
{
	return rx->burst->samples ? &wave_ops : &link_ops;
}

#endif
