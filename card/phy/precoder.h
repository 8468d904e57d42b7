/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_PHY_PRECODER_H
#define CARD_PHY_PRECODER_H

#include "feedback.h"
#include "ppdu.h"

extern const s16 standard_stream_shifts_ns[TUTTI_FW_MAX_STREAMS];

int standard_antenna_shift_ns(unsigned int antennas, unsigned int antenna);
void precoder_standard_shifts(struct ppdu *ppdu);
void precoder_shift_streams(const struct ppdu *ppdu, const struct tones *tones, struct spectra *q);
bool precoder_can_spread(const struct ppdu *ppdu);
bool precoder_build(struct ppdu *ppdu, const struct feedback *const *reports);

#endif
