/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_PHY_WEIGHTS_H
#define CARD_PHY_WEIGHTS_H

#include "matrix.h"

/**
 * struct wanted - the streams that a receiver is after; the others interfere
 * @receiver: &enum tutti_fw_receiver
 * @first: the first of them
 * @count: how many
 * @bits: of their constellation
 * @loading: in place of that, unless it is NULL: by stream
 * @apart: whatever the receiver, take them in their order by MMSE, and count on the earlier ones
 *	being subtracted without error
 */
struct wanted {
	unsigned int receiver;
	unsigned int first;
	unsigned int count;
	unsigned int bits;
	const u8 *loading;
	bool apart;
};

/**
 * struct weights - a receiver on one tone, which takes the wanted streams in turn
 * @stream: by turn, counted from the first that is wanted
 * @w: by turn and antenna. w^H y has the stream at unit gain.
 * @leak: by turn and earlier turn: how much of that one is to be subtracted
 * @sinr: by turn
 */
struct weights {
	u8 stream[MATRIX_MAX];

	double complex w[MATRIX_MAX][MATRIX_MAX];
	double complex leak[MATRIX_MAX][MATRIX_MAX];
	double sinr[MATRIX_MAX];
};

void weights_design(struct weights *out, const struct wanted *wanted, const struct matrix *g,
		    const struct matrix *noise);

#endif
