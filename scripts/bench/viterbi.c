// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * usage: bench-viterbi SEED
 *
 * The card's Viterbi decoder and libfec's, in turn on the same noisy frames.
 */
#include <fec.h>

#include "baseband/bcc.h"

#define FRAMES		300
#define OCTETS		1500
#define BITS		(8 * OCTETS + BCC_TAIL_BITS)

struct frame {
	u8 bits[BITS];
	s8 soft[2 * BITS];
	u8 unsigned_soft[2 * BITS];
};

/* At an Eb/N0 of 3 dB, where both make some errors. */
static void draw_frame(struct frame *frame, struct rng *rng)
{
	u8 coded[2 * BITS];

	for (int i = 0; i < BITS; i++)
		frame->bits[i] = i < 8 * OCTETS && rng_next(rng) & 1;
	bcc_encode(coded, frame->bits, 1, BITS, RATE_HALF);
	for (int i = 0; i < 2 * BITS; i++) {
		frame->soft[i] = clamp(lround(32 * (2 * coded[i] - 1 + creal(rng_gaussian(rng)))),
				       -SOFT_MAX, SOFT_MAX);
		frame->unsigned_soft[i] = frame->soft[i] + 128;
	}
}

int main(int argc, char **argv)
{
	struct rng rng = { argc > 1 ? strtoul(argv[1], NULL, 10) : 1 };
	u64 own_ns = 0, fec_ns = 0, own_errors = 0, fec_errors = 0;
	static struct frame frame;
	u8 bits[BITS], octets[OCTETS];
	void *fec;

	set_viterbi27_polynomial((int []) { BCC_TAPS_A, BCC_TAPS_B });
	fec = create_viterbi27(8 * OCTETS);
	for (int n = 0; n < FRAMES; n++) {
		u64 start, middle;

		draw_frame(&frame, &rng);
		start = wall_ns();
		viterbi(bits, 1, frame.soft, BITS, true);
		middle = wall_ns();
		init_viterbi27(fec, 0);
		update_viterbi27_blk(fec, frame.unsigned_soft, BITS);
		chainback_viterbi27(fec, octets, 8 * OCTETS, 0);
		fec_ns += wall_ns() - middle;
		own_ns += middle - start;

		for (int i = 0; i < 8 * OCTETS; i++) {
			own_errors += bits[i] != frame.bits[i];
			fec_errors += (octets[i / 8] >> (7 - i % 8) & 1) != frame.bits[i];
		}
	}
	printf("{\"mbps\": %.1f, \"libfec_mbps\": %.1f, ", 8e3 * OCTETS * FRAMES / own_ns,
	       8e3 * OCTETS * FRAMES / fec_ns);
	printf("\"errors\": %llu, \"libfec_errors\": %llu}\n", own_errors, fec_errors);
	return 0;
}
