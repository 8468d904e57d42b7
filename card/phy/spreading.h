/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_PHY_SPREADING_H
#define CARD_PHY_SPREADING_H

#include "matrix.h"

#define SPREADING_MATRICES	64

/**
 * struct spreading - which unitary matrix each tone of each symbol gets
 * @generator: &enum tutti_fw_spreading
 * @order: &enum tutti_fw_spreading_order
 * @trained: 0 if the matrix varies by tone only, and covers the training fields.
 *	Otherwise it varies by symbol too, over this many trained streams.
 */
struct spreading {
	u8 generator;
	u8 order;
	u8 trained;
};

static inline bool spreading_valid(const struct spreading *spreading)
{
	return spreading->generator <= TUTTI_FW_SPREADING_RANDOM &&
	       spreading->order <= TUTTI_FW_ORDER_PERMUTED &&
	       spreading->trained <= (spreading->generator ? MATRIX_MAX : 0);
}

const struct matrix *spreading_set(unsigned int generator, unsigned int size, unsigned int *count);
const struct matrix *spreading_matrix(const struct spreading *spreading, unsigned int size, int k,
				      unsigned int symbol);
void spreading_apply(const struct spreading *spreading, struct matrix *g, unsigned int streams,
		     int k, unsigned int symbol);

#endif
