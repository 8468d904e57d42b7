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
struct spectra *precoder_tb_on(const struct ppdu *ppdu, const struct tones *tones);

/*
 * Of a sampled HE PPDU: by antenna, what a stream of the resource unit that holds subcarrier k
 * gets from HE-STF on, with all shifts and powers. A station counts its own streams from 0.
 * A PPDU with one unit has it on every k of its width.
 */
static inline float complex *precoder_at(const struct ppdu *ppdu, int k, unsigned int stream)
{
	size_t tone = k + (128 << ppdu_mode(ppdu)->width);

	return ppdu->q_table + (tone * ppdu->streams + stream) * ppdu->antennas;
}

/*
 * Likewise for the fields before HE-STF, with either beam change, on the legacy subcarrier k.
 * It is zero on the channels that a trigger-based PPDU leaves empty, and the power of all
 * antennas together has a mean of one over the width.
 */
double complex precoder_legacy_at(const struct ppdu *ppdu, int k, unsigned int antenna);

#endif
