/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_RECEIVER_H
#define CARD_BASEBAND_RECEIVER_H

#include "comb.h"
#include "detect.h"
#include "field.h"
#include "phy/weights.h"
#include "tracker.h"

#define MAX_ANTENNAS	TUTTI_FW_MAX_ANTENNAS
#define MAX_STREAMS	TUTTI_FW_MAX_STREAMS

/* The converter has ten bits on each axis, up to 12 dB above the short training field. */
#define CONVERTER_LEVELS	511
#define HEADROOM		4

#define FIRST_BODY_AT	(L_LTF_AT + 2 * GUARD_TICKS)
/* A legacy symbol is read so long before its body. */
#define EARLY_TICKS	3
/* A station sets its carrier by the Trigger frame to within about 600 Hz, in radians a tick. */
#define TRIGGERED_CFO	(2 * M_PI * 600 * TICK_NS / NSEC_PER_SEC)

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
 * @preamble: HE: that of the legacy fields, unsmoothed and without the rotation
 * @mixer: undoes the frequency offset within a symbol
 * @in: the samples at its antennas
 * @kind: &enum tutti_fw_receiver
 * @ideal: for theory's sake: the preamble has no noise, and the clocks no offset
 * @expected: the trigger-based PPDU that it called for, or NULL
 * @found: the preamble
 * @range: of each antenna's converter
 * @lock: on the symbols
 * @before_units: HE: the same, where each resource unit starts from
 * @layout: of @h
 * @window_ticks: of a symbol; fewer than the layout's in a short HE-LTF
 * @first_channel: the lowest 20 MHz of @in that the PPDU has
 * @offset: the subcarrier of @in at the centre of @layout
 * @streams: of @h
 * @first_pilot_stream: the first of them whose pilots are tracked
 * @pilot_streams: how many are
 * @pilots_apart: the others' pilots interfere
 * @pilot_whiteners: if so, in place of @whitener, by pilot
 * @stream_powers: HE: of a tone, by antenna and stream
 * @trained_tones: HE: those that they were measured on
 * @error: the noise in an element of @h, over that in a symbol
 * @noise: the covariance of noise and interference on a tone
 * @whitener: turns that into the identity
 * @powers: by antenna, of a legacy tone, summed over the copies
 * @copies: by 20 MHz channel, the SNR of its legacy tones; 0 where it has none
 * @l_sig: as decoded
 * @sig_a: likewise
 * @sig_x: likewise, if the mode has it
 * @contents: likewise, of HE-SIG-B
 * @header: what the first three say. The caller completes a wide one, by sig_read_wide().
 * @sig_b: and the last
 */
struct receiver {
	struct row h[MAX_ANTENNAS][MAX_STREAMS];
	struct row preamble[MAX_ANTENNAS];

	complex float mixer[HE_BODY_TICKS << TUTTI_FW_WIDTH_160];
	const struct samples *in;
	unsigned int kind;
	bool ideal;
	const struct ppdu *expected;
	struct detection found;
	float range[MAX_ANTENNAS];
	struct lock lock;
	struct lock before_units;
	const struct layout *layout;
	unsigned int window_ticks;
	unsigned int first_channel;
	int offset;
	unsigned int streams;
	unsigned int first_pilot_stream;
	unsigned int pilot_streams;
	bool pilots_apart;
	struct matrix pilot_whiteners[MAX_PILOTS];
	double stream_powers[MAX_ANTENNAS][MAX_STREAMS];
	unsigned int trained_tones;
	double error;
	struct matrix noise;
	struct matrix whitener;
	double powers[MAX_ANTENNAS];
	double copies[MAX_CHANNELS];
	u32 l_sig;
	u64 sig_a;
	u64 sig_x;
	u8 contents[2][HE_SIG_B_OCTETS];
	struct header header;
	struct he_sig_b sig_b;
};

/**
 * struct decoded - one user's part of a PPDU
 * @user: what the signal fields say of it
 * @sig_b: VHT-SIG-B
 * @service: SERVICE, with the scrambler's first outputs in place of its zeros
 * @present: HE: its streams have power
 * @powers: HE: that power, as &receiver.powers counts it
 * @cfo: its frequency offset by the end, in radians a sample
 * @psdu: up to the user's own length, which HE does not tell; the caller frees it
 * @length: its octets
 * @n_sinrs: entries of @sinrs
 * @sinrs: as estimated, by stream and data tone; of streams apart, with the earlier gone
 */
struct decoded {
	struct header_user user;
	u32 sig_b;
	u32 service;
	bool present;
	double powers[MAX_ANTENNAS];
	double cfo;
	u8 *psdu;
	u32 length;
	unsigned int n_sinrs;
	double sinrs[MAX_STREAMS * ROW_TONES];
};

/* receive.c */
struct receiver *receiver_new(const struct samples *in, unsigned int kind);
unsigned int receiver_data_at(const struct header *header);
long receiver_end(const struct receiver *rx);
bool receiver_train(struct receiver *rx);
void receiver_assume(struct receiver *rx, const struct matrix *sample_noise);
bool receiver_decode(struct receiver *rx, unsigned int position, struct decoded *out);

/* preamble.c */
u64 preamble_decode_word(const s8 *soft, unsigned int n_bits);
bool receiver_find(struct receiver *rx, long *from, long until);
bool receiver_expect(struct receiver *rx, long start);

/* data.c */
bool data_decode(struct receiver *rx, struct decoded *out);

/* front.c */
void front_use(struct receiver *rx, const struct layout *layout, int offset);
void front_tune(struct receiver *rx, double cfo);
double front_cfo(const struct receiver *rx);
void front_retune(struct receiver *rx);
void front_set_gain(struct receiver *rx, unsigned int at, unsigned int ticks);
void front_place_window(struct receiver *rx, unsigned int at, unsigned int n_sym);
void front_symbol(struct receiver *rx, unsigned int body_at, const struct pilots *pilots,
		  unsigned int symbol, struct row *y);

/* train.c */
void train_set_noise(struct receiver *rx, const struct matrix *noise);
double train_noise_at(const struct receiver *rx, unsigned int antenna);
void train_smooth(struct receiver *rx, const struct comb *comb, double share);
void train_rebase(struct receiver *rx, unsigned int middle, double pilot_share);
void train_silence_absent(struct receiver *rx);
bool train_legacy(struct receiver *rx, bool triggered);
void train_begin(struct receiver *rx, const struct layout *layout, unsigned int streams);
void train_add_ltf(struct receiver *rx, const struct row *y, unsigned int n_ltf,
		   unsigned int symbol);
void train_streams(struct receiver *rx);

/* he_receive.c */
bool he_read_header(struct receiver *rx);
bool he_read_shape(struct receiver *rx);
void he_train(struct receiver *rx);
bool he_find(struct receiver *rx, unsigned int position, struct decoded *out);

/* he_train.c */
void he_gather_preamble(struct receiver *rx, unsigned int signals);
void he_train_signal(struct receiver *rx);
void he_train_unit(struct receiver *rx, const struct mode *mode, unsigned int streams);
void he_follow_station(struct receiver *rx, unsigned int first, unsigned int count);

#endif
