// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The SINRs that zero forcing will give a group, from its members' reports.
 *
 * With the reported columns side by side in V, stream i keeps 1 / (V^H V)^-1[i][i]
 * of its power. What the reports have wrong comes back as the other users' power.
 */
#include <linux/limits.h>
#include <linux/math64.h>
#include <linux/minmax.h>

#include "predict.h"

#define SHIFT		16
#define ONE		((int)BIT(SHIFT))

/* A stream that keeps less than this, -27 dB, is as good as lost. */
#define MIN_PIVOT	(ONE >> 9)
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
	return clamp_t(s64, x, -(1 << 28), 1 << 28);
}

/* One step of the sweep operator; after all of them the matrix is minus its inverse. */
static bool sweep(struct gram *gram, unsigned int k)
{
	struct wide_complex column[TUTTI_MAX_STREAMS], scaled[TUTTI_MAX_STREAMS];
	s32 pivot = gram->at[k][k].re, reciprocal;
	unsigned int i, j;

	if (pivot < MIN_PIVOT)
		return false;
	reciprocal = U32_MAX / pivot;

	for (i = 0; i < gram->n; i++) {
		column[i] = get(gram, i, k);
		scaled[i].re = saturate((s64)column[i].re * reciprocal >> SHIFT);
		scaled[i].im = saturate((s64)column[i].im * reciprocal >> SHIFT);
	}

	for (i = 0; i < gram->n; i++) {
		for (j = i; j < gram->n; j++) {
			struct wide_complex *at = &gram->at[i][j], a = scaled[i], b = column[j];

			if (i == k) {
				*at = (struct wide_complex) { scaled[j].re, -scaled[j].im };
			} else if (j == k) {
				*at = a;
			} else {
				at->re = saturate(at->re -
						  (((s64)a.re * b.re + (s64)a.im * b.im) >> SHIFT));
				at->im = saturate(at->im -
						  (((s64)a.im * b.re - (s64)a.re * b.im) >> SHIFT));
			}
		}
	}
	gram->at[k][k] = (struct wide_complex) { -reciprocal, 0 };
	return true;
}

/* What each stream keeps of its power on one tone. */
static void zero_forcing_gains(const struct tutti_predicted_user *users, unsigned int n_users,
			       unsigned int tone, int *gain_db)
{
	const struct tutti_complex *columns[TUTTI_MAX_STREAMS];
	bool inverted = true;
	struct gram gram;
	unsigned int i, j;

	gram.n = 0;
	for (i = 0; i < n_users; i++)
		for (j = 0; j < users[i].nss; j++)
			columns[gram.n++] = users[i].csi->v[tone][j];

	for (i = 0; i < gram.n; i++) {
		gram.at[i][i] = (struct wide_complex) { ONE, 0 };
		for (j = i + 1; j < gram.n; j++) {
			struct wide_complex *at = &gram.at[i][j];

			tutti_csi_product(columns[i], columns[j], users[0].csi->nr, &at->re,
					  &at->im);
			at->re >>= 2 * TUTTI_V_SHIFT - SHIFT;
			at->im >>= 2 * TUTTI_V_SHIFT - SHIFT;
		}
	}

	for (i = 0; i < gram.n && inverted; i++)
		inverted = sweep(&gram, i);
	for (i = 0; i < gram.n; i++)
		gain_db[i] = inverted ? tutti_db(ONE) - tutti_db(max(-gram.at[i][i].re, ONE)) :
					LOST_DB;
}

/* Turn one user's gains into SINRs. */
static void apply_snr(const struct tutti_predicted_user *user, unsigned int streams,
		      s16 sinr_db[][TUTTI_CSI_TONES])
{
	const struct tutti_csi *csi = user->csi;
	/* A channel that has changed altogether still lies 1 / nr along the report. */
	u32 mismatch = min(user->mismatch + csi->quantisation,
			   TUTTI_MISMATCH_ONE / csi->nr * (csi->nr - 1U));
	int share_db = -tutti_db(streams) - tutti_db(TUTTI_MISMATCH_ONE);
	int signal_db = share_db + tutti_db(TUTTI_MISMATCH_ONE - mismatch);
	int leak_db = share_db + tutti_db(mismatch * (streams - user->nss) / (csi->nr - 1));
	unsigned int s, tone;

	for (s = 0; s < user->nss; s++) {
		for (tone = 0; tone < TUTTI_CSI_TONES; tone++) {
			int snr_db = csi->snr_db[s][tone];

			sinr_db[s][tone] += snr_db + signal_db - tutti_db_add(0, snr_db + leak_db);
		}
	}
}

/**
 * tutti_predict() - predict a steered PPDU's SINRs
 * @users: with no more streams in all than their reports have rows
 * @n_users: how many
 * @sinr_db: the result, a row for each stream, user after user
 */
void tutti_predict(const struct tutti_predicted_user *users, unsigned int n_users,
		   s16 sinr_db[][TUTTI_CSI_TONES])
{
	unsigned int streams = 0, u, s, tone;

	for (u = 0; u < n_users; u++)
		streams += users[u].nss;

	for (tone = 0; tone < TUTTI_CSI_TONES; tone++) {
		int gain_db[TUTTI_MAX_STREAMS] = {};

		/* One report's columns are orthogonal already. */
		if (n_users > 1)
			zero_forcing_gains(users, n_users, tone, gain_db);
		for (s = 0; s < streams; s++)
			sinr_db[s][tone] = gain_db[s];
	}

	for (u = 0; u < n_users; sinr_db += users[u++].nss)
		apply_snr(&users[u], streams, sinr_db);
}
