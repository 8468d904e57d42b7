/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_PHY_UNIT_H
#define CARD_PHY_UNIT_H

#include "precoder.h"
#include "spectra.h"

/**
 * struct unit - the users that one mapping serves: those of a resource unit, or before HE all
 * @ppdu: theirs
 * @first: the first of them
 * @end: the one after the last
 * @streams: of them all
 * @reports: by user of the PPDU
 */
struct unit {
	const struct ppdu *ppdu;
	unsigned int first;
	unsigned int end;
	unsigned int streams;
	const struct feedback *const *reports;
};

/* precoder.c */
struct unit unit_at(const struct ppdu *ppdu, unsigned int first,
		    const struct feedback *const *reports);
struct spectra *unit_map(const struct unit *unit, const struct tones *tones);

/* steer.c */
bool unit_reports_fit(const struct unit *unit);
struct spectra *unit_steer(const struct unit *unit, const struct tones *tones);

/* he_precoder.c */
void he_precoder_build(struct ppdu *ppdu, const struct feedback *const *reports);

#endif
