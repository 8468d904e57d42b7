// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Cyclic shifts. They keep antennas that send the same training field from
 * forming a beam, which would mislead the receiver's gain control.
 */
#include "csd.h"
#include "rate.h"

#define MOST_ANTENNA_NS	200
#define MOST_RANDOM_NS	400
#define RANDOM_STEP_NS	25

static const s16 stream_shifts_ns[TUTTI_MAX_STREAMS] = {
	0, -400, -200, -600, -350, -650, -100, -750,
};

static const s16 antenna_shifts_ns[TUTTI_MAX_ANTENNAS][TUTTI_MAX_ANTENNAS] = {
	{ 0 },
	{ 0, -200 },
	{ 0, -100, -200 },
	{ 0, -50, -100, -150 },
	{ 0, -175, -25, -50, -75 },
	{ 0, -200, -25, -150, -175, -125 },
	{ 0, -200, -150, -25, -175, -75, -50 },
	{ 0, -175, -150, -125, -25, -100, -50, -200 },
};

/* From the HT or VHT STF on; streams are counted from 0, across all users. */
s16 tutti_csd_stream_ns(unsigned int stream)
{
	return stream_shifts_ns[stream];
}

/* For the legacy part of a PPDU. */
s16 tutti_csd_antenna_ns(unsigned int n_antennas, unsigned int antenna)
{
	return antenna_shifts_ns[n_antennas - 1][antenna];
}

/* A trigger-based PPDU's STF has twice the period, which leaves room for twice the shifts. */
s16 tutti_csd_trigger_ns(enum tutti_csd_table table, unsigned int stream)
{
	static const s16 rounded_ns[TUTTI_MAX_STREAMS] = {
		0, -800, -400, -1000, -600, -1200, -200, -1400,
	};

	if (table == TUTTI_CSD_ROUNDED)
		return rounded_ns[stream];
	return stream_shifts_ns[stream] * (table == TUTTI_CSD_DOUBLE ? 2 : 1);
}

/*
 * A narrow resource unit needs longer shifts to turn the phase as far. The offsets
 * make them the plain table again, modulo the 0.8 us period of the STF.
 */
s16 tutti_csd_ofdma_ns(unsigned int antenna)
{
	static const s16 offsets_ns[TUTTI_MAX_ANTENNAS] = {
		0, -400, -200, -600, 250, -450, 300, -150,
	};

	return 4 * stream_shifts_ns[antenna] + offsets_ns[antenna];
}

/* On top of the streams' shifts, with beam change 0; @most_ns is 0, 200 or 400. */
s16 tutti_csd_extra_ns(unsigned int most_ns, unsigned int n_antennas, unsigned int antenna)
{
	return tutti_csd_antenna_ns(n_antennas, antenna) * (int)(most_ns / MOST_ANTENNA_NS);
}

/*
 * From 0 to -400 ns in steps of 25, and 0 for the first antenna. With a stream's own shift
 * that is at most 1.15 us, well within the 6.4 us that a 2x LTF's tones can tell apart.
 */
s16 tutti_csd_random_ns(u32 seed, unsigned int antenna)
{
	u32 x = seed + antenna * 0x9e3779b9;

	/* Seeds are often counters, so their bits are mixed first. */
	x = (x ^ x >> 16) * 0x85ebca6b;
	x = (x ^ x >> 13) * 0xc2b2ae35;
	x ^= x >> 16;
	return antenna ? -RANDOM_STEP_NS * (int)(x % (MOST_RANDOM_NS / RANDOM_STEP_NS + 1)) : 0;
}
