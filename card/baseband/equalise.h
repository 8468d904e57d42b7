/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_EQUALISE_H
#define CARD_BASEBAND_EQUALISE_H

#include "receiver.h"

/**
 * struct equaliser - &struct weights on every data tone
 * @w: by turn and antenna
 * @leak: by turn and earlier turn
 * @rest: if @rest_known, the covariance of all but the wanted streams, by column and row
 * @decoded: by stream: the symbol in hand, as the decoder has it
 * @turn_sinr: by turn
 * @sinr: by stream
 * @trust: by stream: the share of that which the last symbol had, if @cancels
 * @stream: by turn, counted from the first of the user's
 * @sure: by stream: the tones on which @decoded holds
 * @n_decoded: streams that those two have; only streams that are coded apart have any
 * @turns: how many it takes, if @cancels
 * @mode: of the wanted streams
 * @wanted: what it was designed for
 * @antennas: that it combines
 * @n: tones
 * @rest_known: it stands for the noise and the other streams' channels
 * @cancels: the turns are not simply the streams, taken apart
 */
struct equaliser {
	struct row w[MAX_STREAMS][MAX_ANTENNAS];
	struct row leak[MAX_STREAMS][MAX_STREAMS];
	struct row rest[MAX_ANTENNAS][MAX_ANTENNAS];
	struct row decoded[TUTTI_FW_LAYOUT_STREAMS];
	float turn_sinr[MAX_STREAMS][ROW_TONES];
	float sinr[MAX_STREAMS][ROW_TONES];
	float trust[MAX_STREAMS][ROW_TONES];
	u8 stream[MAX_STREAMS][ROW_TONES];
	bool sure[TUTTI_FW_LAYOUT_STREAMS][ROW_TONES];
	unsigned int n_decoded;
	unsigned int turns;
	struct mode mode;
	struct wanted wanted;
	unsigned int antennas;
	unsigned int n;
	bool rest_known;
	bool cancels;
};

/* equalise.c */
struct equaliser *equaliser_new(const struct receiver *rx, const struct mode *mode,
				const struct wanted *wanted);
void equaliser_design(struct equaliser *eq, const struct receiver *rx, unsigned int symbol);
void equaliser_run(struct equaliser *eq, const struct row *y, struct row *z);

/* refine.c */
void refine(struct receiver *rx, struct equaliser *eq, struct row *y, unsigned int symbols);

#endif
