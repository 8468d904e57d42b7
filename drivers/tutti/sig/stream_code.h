/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Codes for an allocation, which is the stream count at each position of a group.
 * Documentation/extensions.rst defines them. Bit 0 is the first on the air.
 */
#ifndef TUTTI_SIG_STREAM_CODE_H
#define TUTTI_SIG_STREAM_CODE_H

#include <linux/types.h>

#define TUTTI_POSITIONS		8
#define TUTTI_WORD_BITS		16

enum tutti_stream_code {
	TUTTI_CODE_FIXED,
	TUTTI_CODE_UNARY_WHOLE,
	TUTTI_CODE_UNARY_SHORT,
	TUTTI_CODE_UNARY_CUT,
	TUTTI_CODE_UNARY_ZEROS,
	TUTTI_CODE_UNARY_ONES,
	TUTTI_CODE_RANK,
	TUTTI_CODE_DESCENDING,
	TUTTI_CODE_ASCENDING,
	TUTTI_CODE_PRESET,
	TUTTI_CODES,
};

/**
 * struct tutti_code_space - the allocations from which a code chooses
 * @positions: N, 1 to 8
 * @streams: S, the most in all; 1 to 8
 * @each: T, the most at one position; 1 to 8
 * @shared: the ordered codes leave out those of under two users
 */
struct tutti_code_space {
	u8 positions;
	u8 streams;
	u8 each;
	bool shared;
};

/* stream_code.c: any space. An allocation has as many entries as that has positions. */
bool tutti_code_has(enum tutti_stream_code code, const struct tutti_code_space *space,
		    const u8 *nsts);
unsigned int tutti_code_count(enum tutti_stream_code code, const struct tutti_code_space *space);
unsigned int tutti_code_size(enum tutti_stream_code code, const struct tutti_code_space *space);
int tutti_code_encode(enum tutti_stream_code code, const struct tutti_code_space *space,
		      const u8 *nsts, u32 *bits);
int tutti_code_decode(enum tutti_stream_code code, const struct tutti_code_space *space, u32 bits,
		      u8 *nsts);

#define TUTTI_PRESETS		16
extern const u8 tutti_presets[TUTTI_PRESETS][TUTTI_POSITIONS];

/* stream_index.c: the lexicographic order of those that the rank or an ordered code has. */
unsigned int tutti_index_count(enum tutti_stream_code code, const struct tutti_code_space *space);
unsigned int tutti_index_of(enum tutti_stream_code code, const struct tutti_code_space *space,
			    const u8 *nsts);
bool tutti_index_read(enum tutti_stream_code code, const struct tutti_code_space *space,
		      unsigned int index, u8 *nsts);

/* stream_word.c: the word of a wide PPDU, which has 2 to 8 users of at most 4 streams. */
bool tutti_code_expresses(enum tutti_stream_code code, const u8 nsts[TUTTI_POSITIONS]);
void tutti_code_reduce(enum tutti_stream_code code, u8 nsts[TUTTI_POSITIONS]);
u16 tutti_code_word(enum tutti_stream_code code, const u8 nsts[TUTTI_POSITIONS]);
bool tutti_code_read_word(enum tutti_stream_code code, u16 word, u8 nsts[TUTTI_POSITIONS]);

#endif
