// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The search for frames in a PSDU, some of which are good.
 */
#include "baseband/psdu.h"
#include "frame.h"
#include "fuzz.h"

#define FRAMES	4

int fuzz_one(const u8 *data, size_t size)
{
	struct input input = { data, size };
	struct mode mode = { .format = 1 + draw_below(&input, 2), .nss = 1 };
	struct ppdu sent = {}, got = {};
	struct ppdu_user *user = ppdu_add_user(&sent, &mode, FRAMES);
	struct ppdu_user *heard = ppdu_add_user(&got, &mode, TUTTI_FW_MAX_MPDUS);
	u32 length;
	u8 *psdu;

	user->aggregate = true;
	heard->aggregate = draw_below(&input, 8);
	for (int i = 0; i < FRAMES; i++) {
		struct mpdu *mpdu = ppdu_add_mpdu(user, 1 + draw_below(&input, 64), i);

		draw_bytes(&input, mpdu->data, 1);
	}
	length = user->length + draw_below(&input, 16);
	psdu = zalloc(length);
	psdu_write(user, psdu, length);
	while (input.left) {
		unsigned int at = draw_below(&input, length);

		psdu[at] = draw(&input, 1);
	}

	psdu_read(heard, psdu, length);
	for (struct mpdu *mpdu = heard->mpdus; mpdu < heard->mpdus + heard->n_mpdus; mpdu++)
		assert(mpdu->end <= length && mpdu->len >= frame_header_len(mpdu->data));
	free(psdu);
	ppdu_release(&sent);
	ppdu_release(&got);
	return 0;
}
