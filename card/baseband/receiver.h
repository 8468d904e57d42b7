/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_RECEIVER_H
#define CARD_BASEBAND_RECEIVER_H

#include "detect.h"
#include "field.h"
#include "phy/sig.h"
#include "phy/weights.h"
#include "tracker.h"

#define MAX_ANTENNAS	TUTTI_FW_MAX_ANTENNAS
#define MAX_STREAMS	TUTTI_FW_MAX_STREAMS

/* The converter has ten bits on each axis, up to 12 dB above the short training field. */
#define CONVERTER_LEVELS	511
#define HEADROOM		4

/**
 * struct lock - how far a receiver has followed a PPDU
 * @at: the tick that the trackers stand at
 * @early: by how many ticks a symbol is read before its body
 * @phase: in radians, beyond the frequency offset
 * @timing: how late the symbols have come to be, in ticks
 */
struct lock {
	int at;
	int early;
	struct tracker phase;
	struct tracker timing;
};

/**
 * struct receiver - a receiver, and what it knows of the PPDU in hand
 * @h: the channel by antenna and trained stream, with the tones' rotation. VHT's
 *	pilots have that of all streams together, as the first stream's.
 * @mixer: undoes the frequency offset within a symbol
 * @in: the samples at its antennas
 * @kind: &enum tutti_fw_receiver
 * @ideal: for theory's sake: the preamble has no noise, and the clocks no offset
 * @found: the preamble
 * @range: of each antenna's converter
 * @lock: on the symbols
 * @layout: of @h
 * @offset: the subcarrier of @in at the centre of @layout
 * @streams: of @h
 * @pilot_streams: of its pilots
 * @error: the noise in an element of @h, over that in a symbol
 * @noise: the covariance of noise and interference on a tone
 * @whitener: turns that into the identity
 * @powers: by antenna, of a legacy tone, summed over the copies
 * @copies: by 20 MHz channel, the SNR of its legacy tones; 0 where it has none
 * @l_sig: as decoded
 * @sig_a: likewise
 * @header: what they say
 */
struct receiver {
	struct row h[MAX_ANTENNAS][MAX_STREAMS];

	complex float mixer[BODY_TICKS << TUTTI_FW_WIDTH_160];
	const struct samples *in;
	unsigned int kind;
	bool ideal;
	struct detection found;
	float range[MAX_ANTENNAS];
	struct lock lock;
	const struct layout *layout;
	int offset;
	unsigned int streams;
	unsigned int pilot_streams;
	double error;
	struct matrix noise;
	struct matrix whitener;
	double powers[MAX_ANTENNAS];
	double copies[MAX_CHANNELS];
	u32 l_sig;
	u64 sig_a;
	struct header header;
};

/**
 * struct decoded - one user's part of a PPDU
 * @user: what the signal fields say of it
 * @sig_b: VHT-SIG-B
 * @service: SERVICE, with the scrambler's first seven outputs
 * @psdu: up to the user's own length; the caller frees it
 * @length: its octets
 * @n_sinrs: entries of @sinrs
 * @sinrs: as estimated, by stream and data tone
 */
struct decoded {
	struct header_user user;
	u32 sig_b;
	u16 service;
	u8 *psdu;
	u32 length;
	unsigned int n_sinrs;
	double sinrs[MAX_STREAMS * ROW_TONES];
};

/* receive.c */
struct receiver *receiver_new(const struct samples *in, unsigned int kind);
bool receiver_find(struct receiver *rx, long *from, long until);
long receiver_end(const struct receiver *rx);
bool receiver_train(struct receiver *rx);
void receiver_assume(struct receiver *rx, const struct matrix *sample_noise);
bool receiver_decode(struct receiver *rx, unsigned int position, struct decoded *out);

/* front.c */
void front_tune(struct receiver *rx, double cfo);
void front_set_gain(struct receiver *rx, unsigned int at, unsigned int ticks);
void front_place_window(struct receiver *rx, unsigned int at, unsigned int n_sym);
void front_symbol(struct receiver *rx, unsigned int body_at, const struct pilots *pilots,
		  unsigned int symbol, struct row *y);

/* train.c */
void train_set_noise(struct receiver *rx, const struct matrix *noise);
bool train_legacy(struct receiver *rx);
void train_streams(struct receiver *rx, unsigned int first_channel);

#endif
