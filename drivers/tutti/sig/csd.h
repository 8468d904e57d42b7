/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_SIG_CSD_H
#define TUTTI_SIG_CSD_H

#include <linux/types.h>

#define TUTTI_MAX_ANTENNAS	8

/* Shifts by stream for trigger-based PPDUs; the first is the standard's. */
enum tutti_csd_table {
	TUTTI_CSD_SAME,
	TUTTI_CSD_DOUBLE,
	TUTTI_CSD_ROUNDED,
};

s16 tutti_csd_stream_ns(unsigned int stream);
s16 tutti_csd_antenna_ns(unsigned int n_antennas, unsigned int antenna);
s16 tutti_csd_trigger_ns(enum tutti_csd_table table, unsigned int stream);
s16 tutti_csd_ofdma_ns(unsigned int antenna);
s16 tutti_csd_extra_ns(unsigned int most_ns, unsigned int n_antennas, unsigned int antenna);
s16 tutti_csd_random_ns(u32 seed, unsigned int antenna);

#endif
