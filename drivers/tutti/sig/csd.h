/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_SIG_CSD_H
#define TUTTI_SIG_CSD_H

#include <linux/types.h>

#define TUTTI_MAX_ANTENNAS	8

s16 tutti_csd_stream_ns(unsigned int stream);
s16 tutti_csd_antenna_ns(unsigned int n_antennas, unsigned int antenna);

#endif
