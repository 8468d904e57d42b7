/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_PHY_FEEDBACK_H
#define CARD_PHY_FEEDBACK_H

#include "matrix.h"
#include "tones.h"

#define MIMO_CONTROL_LEN	3
#define CONTROL_NC		GENMASK(2, 0)
#define CONTROL_NR		GENMASK(5, 3)
#define CONTROL_WIDTH		GENMASK(7, 6)
#define CONTROL_GROUPING	GENMASK(9, 8)
#define CONTROL_CODEBOOK	BIT(10)
#define CONTROL_MU		BIT(11)
#define CONTROL_REMAINING	GENMASK(14, 12)
#define CONTROL_FIRST		BIT(15)
#define CONTROL_TOKEN		GENMASK(23, 18)

/* Where HE's differs. */
#define HE_MIMO_CONTROL_LEN	5
#define HE_CONTROL_GROUPING	BIT(8)
#define HE_CONTROL_CODEBOOK	BIT(9)
#define HE_CONTROL_TYPE		GENMASK(11, 10)
#define HE_CONTROL_RU_START	GENMASK(22, 16)
#define HE_CONTROL_RU_END	GENMASK(29, 23)
#define HE_CONTROL_TOKEN	GENMASK_ULL(35, 30)

#define FEEDBACK_MAX_GROUPING	2

/* The MIMO Control field of a report that is not segmented. HE's covers the whole width. */
struct feedback_format {
	u8 nr;
	u8 nc;
	u8 width;
	u8 grouping;
	u8 codebook;
	bool mu;
	u8 token;
	bool he;
};

/**
 * struct feedback - a channel's eigenmodes
 * @format: what is known, and how finely it travels
 * @snr_db: by tone and column, with the power split evenly over the columns
 * @v: by tone, column and row
 */
struct feedback {
	struct feedback_format format;
	double snr_db[MAX_TONES][MATRIX_MAX];

	double complex v[];
};

static inline const struct tones *feedback_tones(const struct feedback_format *format)
{
	return (format->he ? tones_he_reported : tones_data)(format->width, format->grouping);
}

static inline size_t feedback_control_len(bool he)
{
	return he ? HE_MIMO_CONTROL_LEN : MIMO_CONTROL_LEN;
}

/* The RU End Index of the whole width. */
static inline unsigned int feedback_last_ru(unsigned int width)
{
	return (37 << width) / 4 - 1;
}

static inline size_t feedback_column(const struct feedback *feedback, unsigned int tone,
				     unsigned int column)
{
	return (tone * feedback->format.nc + column) * feedback->format.nr;
}

bool feedback_valid(const struct feedback_format *format);
u64 feedback_control(bool he, const u8 *body);
struct feedback *feedback_new(const struct feedback_format *format);
size_t feedback_length(const struct feedback_format *format);
double feedback_mean_snr_db(const struct feedback *feedback, unsigned int column);
struct feedback *feedback_quantise(const struct feedback *feedback, unsigned int codebook);
void feedback_encode(const struct feedback *feedback, u8 *body);
struct feedback *feedback_decode(bool he, const u8 *body, size_t len);

#endif
