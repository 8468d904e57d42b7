/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_SOURCE_H
#define CARD_BASEBAND_SOURCE_H

#include "field.h"

/* A field's coded bits, on their way to the tones. */
struct source {
	struct mode mode;
	u8 *coded;
	u32 *order;
};

struct source source_of_signal(struct mode mode, const u8 *bits, unsigned int n);
struct source source_of_word(struct mode mode, u64 word, unsigned int n);
struct source source_of_data(const struct data_field *field, u32 service, const u8 *psdu,
			     u8 scrambler);
void source_release(struct source *source);
void source_symbol(const struct source *source, const struct layout *layout, unsigned int symbol,
		   struct row *x);
void source_pilots(const struct pilots *pilots, const struct layout *layout, unsigned int symbol,
		   unsigned int stream, struct row *x);
void source_he_signal(const struct layout *layout, u32 l_sig, u64 sig_a, unsigned int symbol,
		      struct row *x);

#endif
