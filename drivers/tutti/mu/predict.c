// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The SINRs that a group's precoder will give it, from its members' reports.
 *
 * Put the reported columns side by side in V, and let L be diagonal, with each
 * stream's noise and leak over its power. Under zero forcing stream i has the
 * SINR 1 / (L (V^H V)^-1)[i][i]. Regularised, it has very nearly what an MMSE
 * receiver would give it on the way back: 1 / (L (V^H V + L)^-1)[i][i] - 1.
 */
#include <linux/math64.h>
#include <linux/minmax.h>

#include "predict.h"

#define SHIFT		TUTTI_POWER_SHIFT
#define ONE		TUTTI_POWER_ONE

/* A stream that keeps less than this, -27 dB, is as good as lost. */
#define MIN_PIVOT	(ONE >> 9)
#define MAX_NOISE	(ONE << 7)
#define LOST_DB		TUTTI_DB(-60)

struct wide_complex {
	s32 re;
	s32 im;
};

/* The upper triangle of a Hermitian matrix. */
struct gram {
	unsigned int n;
	struct wide_complex at[TUTTI_MAX_STREAMS][TUTTI_MAX_STREAMS];
};

static struct wide_complex get(const struct gram *gram, unsigned int i, unsigned int j)
{
	if (i <= j)
		return gram->at[i][j];
	return (struct wide_complex) { gram->at[j][i].re, -gram->at[j][i].im };
}

static s32 saturate(s64 x)
{
	return clamp_t(s64, x, -(1 << 30), 1 << 30);
}

static s32 less(s32 x, s64 product)
{
	return saturate(x - (product >> SHIFT));
}

/*
 * One step of the sweep operator; after all of them the diagonal is minus that of the
 * inverse. Of the rest, only the columns that are still to be swept are kept up.
 */
static bool sweep(struct gram *gram, unsigned int k)
{
	struct wide_complex column[TUTTI_MAX_STREAMS];
	s32 pivot = gram->at[k][k].re, reciprocal;
	unsigned int i, j, n = gram->n;

	if (pivot < MIN_PIVOT)
		return false;
	reciprocal = div_u64((u64)ONE * ONE, pivot);
	for (j = k + 1; j < n; j++)
		column[j] = get(gram, j, k);

	for (i = 0; i < n; i++) {
		struct wide_complex own = get(gram, i, k), a;

		if (i == k)
			continue;
		a.re = saturate((s64)own.re * reciprocal >> SHIFT);
		a.im = saturate((s64)own.im * reciprocal >> SHIFT);
		gram->at[i][i].re = less(gram->at[i][i].re,
					 (s64)a.re * own.re + (s64)a.im * own.im);
		for (j = max(i, k) + 1; j < n; j++) {
			struct wide_complex *at = &gram->at[i][j], b = column[j];

			at->re = less(at->re, (s64)a.re * b.re + (s64)a.im * b.im);
			at->im = less(at->im, (s64)a.im * b.re - (s64)a.re * b.im);
		}
		if (i > k)
			gram->at[k][i] = (struct wide_complex) { a.re, -a.im };
	}
	gram->at[k][k].re = -reciprocal;
	return true;
}

/* One stream, as far as all tones share it. */
struct stream {
	const struct tutti_csi *csi;
	unsigned int column;
	u32 leak;
	/* 1 / (1 - mismatch), in 256ths. */
	u32 dilution;
};

static u32 whole_mismatch(const struct tutti_predicted_user *user)
{
	return min(user->mismatch + user->csi->error, tutti_csi_most_mismatch(user->csi));
}

/* What a user's report has wrong comes back as this share of one stream's power. */
u32 tutti_predict_leak(const struct tutti_predicted_user *user, unsigned int streams)
{
	return whole_mismatch(user) * (streams - user->nss) / (user->csi->nr - 1);
}

static u32 noise_of(const struct stream *stream, unsigned int n_streams, unsigned int tone)
{
	u64 noise = (u64)stream->csi->noise[stream->column][tone] * n_streams + stream->leak;

	return clamp_t(u64, noise * stream->dilution >> 8, 1, MAX_NOISE);
}

static void correlate(const struct stream *streams, unsigned int tone, struct gram *gram)
{
	unsigned int i, j;

	for (i = 0; i < gram->n; i++) {
		for (j = i + 1; j < gram->n; j++) {
			struct wide_complex *at = &gram->at[i][j];

			tutti_csi_product(streams[i].csi->v[tone][streams[i].column],
					  streams[j].csi->v[tone][streams[j].column],
					  streams[i].csi->nr, &at->re, &at->im);
			at->re >>= 2 * TUTTI_V_SHIFT - SHIFT;
			at->im >>= 2 * TUTTI_V_SHIFT - SHIFT;
		}
	}
}

/* The SINRs of one tone, each in its stream's row. */
static void predict_tone(const struct stream *streams, unsigned int n, bool regularised,
			 unsigned int tone, s16 *sinr_db, unsigned int row)
{
	u32 noise[TUTTI_MAX_STREAMS];
	bool inverted = true;
	struct gram gram;
	unsigned int i;

	gram.n = n;
	correlate(streams, tone, &gram);
	for (i = 0; i < n; i++) {
		noise[i] = noise_of(&streams[i], n, tone);
		gram.at[i][i] = (struct wide_complex) { ONE + (regularised ? noise[i] : 0), 0 };
	}
	for (i = 0; i < n && inverted; i++)
		inverted = sweep(&gram, i);

	for (i = 0; i < n; i++) {
		s32 rest = saturate((s64)noise[i] * max(-gram.at[i][i].re, 0) >> SHIFT);
		s32 signal = regularised ? max(ONE - rest, 0) : ONE;

		sinr_db[i * row] = inverted ? tutti_db(signal) - tutti_db(rest) : LOST_DB;
	}
}

/**
 * tutti_predict() - predict a steered PPDU's SINRs
 * @users: with no more streams in all than their reports have rows
 * @n_users: how many
 * @regularised: the precoder is; otherwise it is plain zero forcing
 * @tones: how many, spread over the channel
 * @sinr_db: the result: @tones values for each stream, user after user
 */
void tutti_predict(const struct tutti_predicted_user *users, unsigned int n_users, bool regularised,
		   enum tutti_detail tones, s16 *sinr_db)
{
	unsigned int step = TUTTI_CSI_TONES / tones, n = 0, u, s, i;
	struct stream streams[TUTTI_MAX_STREAMS];
	int one_db = tutti_db(ONE);

	for (u = 0; u < n_users; u++)
		n += users[u].nss;
	for (u = 0, s = 0; u < n_users; u++)
		for (i = 0; i < users[u].nss; i++)
			streams[s++] = (struct stream) {
				.csi = users[u].csi,
				.column = i,
				.leak = tutti_predict_leak(&users[u], n),
				.dilution = (ONE << 8) / (ONE - whole_mismatch(&users[u])),
			};

	for (i = 0; i < tones; i++) {
		unsigned int tone = i * step + step / 2;

		if (n_users > 1) {
			predict_tone(streams, n, regularised, tone, sinr_db + i, tones);
			continue;
		}
		/* One report's columns are orthogonal already. */
		for (s = 0; s < n; s++)
			sinr_db[s * tones + i] = one_db - tutti_db(noise_of(&streams[s], n, tone));
	}
}
