// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The recipient's side of Block Ack. Reordering is the host's job.
 */
#include "radio.h"

/* Half the sequence space is the future, and half the past. */
#define SEQ_AHEAD	2048

void scoreboard_move(struct scoreboard *board, u16 start)
{
	unsigned int shift = (start - board->start) & SEQ_MASK;

	if (shift >= SEQ_AHEAD)
		return;
	board->received = shift < BA_WINDOW ? board->received >> shift : 0;
	board->start = start & SEQ_MASK;
}

void scoreboard_mark(struct scoreboard *board, u16 seq)
{
	unsigned int offset = (seq - board->start) & SEQ_MASK;

	if (offset >= SEQ_AHEAD)
		return;
	if (offset >= BA_WINDOW) {
		offset = BA_WINDOW - 1;
		scoreboard_move(board, seq - offset);
	}
	board->received |= BIT_ULL(offset);
}
