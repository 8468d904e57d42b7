/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_SIG_SERVICE_H
#define TUTTI_SIG_SERVICE_H

#include "rate.h"

/* Where a VHT PPDU says its length. Documentation/extensions.rst defines them. */
enum tutti_service_format {
	TUTTI_SERVICE_STANDARD,
	TUTTI_SERVICE_LAST16,
	TUTTI_SERVICE_LAST24,
	TUTTI_SERVICE_TOTAL24,
	TUTTI_SERVICE_TOTAL32,
	TUTTI_SERVICE_LONG32,
	TUTTI_SERVICE_BLOCKS512,
	TUTTI_SERVICE_BLOCKS256,
	TUTTI_SERVICE_FORMATS,
};

unsigned int tutti_service_bits(enum tutti_service_format format);
u32 tutti_service_octets(enum tutti_service_format format, const struct tutti_rate *rate,
			 u32 n_sym);
u32 tutti_service_max_length(enum tutti_service_format format, const struct tutti_rate *rate);

#endif
