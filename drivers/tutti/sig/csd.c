// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Cyclic shifts. They keep antennas that send the same training field from
 * forming a beam, which would mislead the receiver's gain control.
 */
#include "csd.h"
#include "rate.h"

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
