// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The recipient's side of Block Ack. Reordering is the host's job.
 */
#include "radio.h"

/* Half the sequence space is the future, and half the past. */
#define SEQ_AHEAD	2048

struct scoreboard *scoreboard_of(struct peer *peer, unsigned int tid)
{
	return peer && tid < TIDS && peer->scoreboards[tid].bits ? &peer->scoreboards[tid] : NULL;
}

static u64 word_at(const struct scoreboard *board, unsigned int i)
{
	return i < ARRAY_SIZE(board->received) ? board->received[i] : 0;
}

/* Whether a move to there would give up on a frame. */
bool scoreboard_misses_before(const struct scoreboard *board, u16 start)
{
	unsigned int shift = (start - board->start) & SEQ_MASK;

	for (unsigned int i = 0; i < shift && shift < SEQ_AHEAD; i++)
		if (!(word_at(board, i / 64) >> i % 64 & 1))
			return true;
	return false;
}

void scoreboard_move(struct scoreboard *board, u16 start)
{
	unsigned int shift = (start - board->start) & SEQ_MASK;

	if (shift >= SEQ_AHEAD)
		return;
	for (unsigned int i = 0; i < board->bits / 64; i++)
		board->received[i] = word_at(board, i + shift / 64) >> shift % 64 |
				     word_at(board, i + shift / 64 + 1) << 1 << (63 - shift % 64);
	board->start = start & SEQ_MASK;
}

void scoreboard_mark(struct scoreboard *board, u16 seq)
{
	unsigned int offset = (seq - board->start) & SEQ_MASK;

	if (offset >= SEQ_AHEAD)
		return;
	if (offset >= board->bits) {
		offset = board->bits - 1;
		scoreboard_move(board, seq - offset);
	}
	board->received[offset / 64] |= BIT_ULL(offset % 64);
}
