/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * VHT and HE compressed beamforming reports.
 */
#ifndef TUTTI_SIG_REPORT_H
#define TUTTI_SIG_REPORT_H

#include <linux/bits.h>

#include "rate.h"

#define TUTTI_MIMO_CONTROL_LEN	3
#define TUTTI_HE_MIMO_CONTROL_LEN 5
#define TUTTI_MAX_ANGLES	(TUTTI_MAX_STREAMS * (TUTTI_MAX_STREAMS - 1))
/* Eight by eight at 160 MHz, with MU feedback at its finest. */
#define TUTTI_VHT_MAX_REPORT_LEN 27192
#define TUTTI_MAX_REPORT_LEN	30008
#define TUTTI_MAX_SEGMENTS	8
/* The groupings of HE. */
#define TUTTI_HE_NG_4		2
#define TUTTI_HE_NG_16		4

/* 1.0 in an element of V. */
#define TUTTI_V_SHIFT		14
#define TUTTI_V_ONE		((int)BIT(TUTTI_V_SHIFT))

struct tutti_complex {
	s16 re;
	s16 im;
};

/**
 * struct tutti_report - a report's MIMO Control field, and what follows from it
 * @he: HE rather than VHT. The caller sets this, even before parsing.
 * @nr: rows of V, which are the sounded antennas
 * @nc: columns of V
 * @width: &enum tutti_width
 * @grouping: one tone in 1 << @grouping is reported; 0 to 2 in VHT, 2 or 4 in HE
 * @codebook: 0 for coarse angles, 1 for fine ones
 * @mu: MU feedback, which has finer angles and an SNR for each tone
 * @partial: HE: it covers only a part of @width
 * @ru_start: HE: the first 26-tone unit that it covers; follows from @width unless @partial
 * @ru_end: HE: the last, likewise
 * @token: of the NDP Announcement that it answers
 * @remaining_segments: after this one
 * @first_segment: whether this is the first
 * @n_segments: that a complete report came in
 * @phi_bits: size of a phi angle
 * @psi_bits: size of a psi angle
 * @n_angles: for each tone
 * @n_tones: tones with angles
 * @n_delta_tones: tones with an SNR; 0 unless @mu
 * @length: octets of all segments together, less their MIMO Control fields
 * @data: those octets
 */
struct tutti_report {
	bool he;
	u8 nr;
	u8 nc;
	u8 width;
	u8 grouping;
	u8 codebook;
	bool mu;
	bool partial;
	u8 ru_start;
	u8 ru_end;
	u8 token;
	u8 remaining_segments;
	bool first_segment;
	u8 n_segments;
	u8 phi_bits;
	u8 psi_bits;
	u8 n_angles;
	u16 n_tones;
	u16 n_delta_tones;
	u32 length;
	const u8 *data;
};

/**
 * struct tutti_segments - a report that is being put together; zero it to start
 * @control: the MIMO Control field that its segments share
 * @segment_len: of all but the last; 0 until one has come
 * @last_len: of the last, likewise
 * @have: bit n is set once the segment with n remaining has come
 * @data: the report
 */
struct tutti_segments {
	u64 control;
	u32 segment_len;
	u32 last_len;
	u8 have;
	u8 data[TUTTI_MAX_REPORT_LEN];
};

static inline unsigned int tutti_report_control_len(const struct tutti_report *report)
{
	return report->he ? TUTTI_HE_MIMO_CONTROL_LEN : TUTTI_MIMO_CONTROL_LEN;
}

int tutti_report_layout(struct tutti_report *report);
int tutti_report_parse(struct tutti_report *report, const u8 *body, size_t len);
int tutti_report_assemble(struct tutti_report *report, struct tutti_segments *segments,
			  const u8 *body, size_t len);
int tutti_report_snr_qdb(const struct tutti_report *report, unsigned int column);
int tutti_report_delta_snr_db(const struct tutti_report *report, unsigned int delta_tone,
			      unsigned int column);
void tutti_report_angles(const struct tutti_report *report, unsigned int tone, u16 *angles);
void tutti_report_column(const struct tutti_report *report, const u16 *angles,
			 unsigned int column, struct tutti_complex *v);

/* he_tones.c */
unsigned int tutti_report_he_tones(const struct tutti_report *report);
void tutti_report_he_subcarriers(const struct tutti_report *report, int *indices);

#endif
