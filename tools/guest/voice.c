// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a call sends: talk spurts and silences of exponential lengths, in frames of 20 ms.
 */
#include "guest.h"

#define SPEECH_OCTETS	160
#define NOISE_OCTETS	15
#define NOISE_FRAMES	8
#define SPURT_FRAMES	(2.0 * VOICE_PER_SECOND)
/* Comfort noise alone does not look like a call, so each opens with speech, in the warm-up. */
#define GREETING_FRAMES	(VOICE_PER_SECOND / 2)

static double draw_length(struct call *call)
{
	double mean = SPURT_FRAMES * (call->talking ? 1 : (1 - call->activity) / call->activity);

	return -mean * log(1 - erand48(call->random));
}

/* Lengths have no memory, so what is left of one in the steady state is drawn like a whole one. */
void call_start(struct call *call, double activity, const unsigned short *random)
{
	*call = (struct call) { .activity = activity };
	memcpy(call->random, random, sizeof(call->random));
	call->talking = erand48(call->random) < activity;
	call->change_at = GREETING_FRAMES + draw_length(call);
}

/* The octets to send for a frame, or 0. Frames are asked for in turn. */
unsigned int call_octets(struct call *call, u64 frame)
{
	while (call->change_at <= frame) {
		call->talking = !call->talking;
		call->change_at += draw_length(call);
	}
	if (call->talking || frame < GREETING_FRAMES) {
		call->silent_frames = 0;
		return SPEECH_OCTETS;
	}
	return call->silent_frames++ % NOISE_FRAMES ? 0 : NOISE_OCTETS;
}
