// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Rates that the receiver chooses from its own SINRs. The transmitter takes each for the
 * SNR that it needs, so that losses can lower it as they lower any prediction.
 */
#include <linux/array_size.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "advice.h"

#define RECEIVER_MARGIN_DB	(TUTTI_DB(1) / 2)
/* Less than any step between two rates, so that a few losses change nothing. */
#define LEEWAY_DB		TUTTI_DB(1)

/* News of a fall, or of other streams; news of a rise; and no news. */
#define URGENT_US		4000
#define NEWS_US			40000
#define REPEAT_US		200000
#define FRESH_US		500000

/* About one PPDU in each of these periods tries a stream more. */
#define PROBE_US		6000
#define PROBE_PERIOD_US		400000

static const struct tutti_rc unlearnt;

static u8 choose_mcs(const struct tutti_caps *caps, const struct tutti_rate_feedback *feedback,
		     unsigned int nss, const s16 *sinr_db, unsigned int n)
{
	struct tutti_rate rate = tutti_caps_rate(caps, nss, feedback->width, TUTTI_VHT_MAX_MCS);

	while (tutti_rc_margin_db(&unlearnt, 0, &rate, sinr_db, n) < RECEIVER_MARGIN_DB)
		if (!tutti_caps_step(caps, &rate, -1))
			return TUTTI_NO_MCS;
	return rate.mcs;
}

/**
 * tutti_advice_choose() - choose the rates that a PPDU could have had
 * @caps: of the link
 * @sinr_db: @n for each stream, stream after stream
 * @n: how many
 * @apart: for each stream by itself
 * @feedback: has the PPDU's streams and width, and gets the rest
 */
void tutti_advice_choose(const struct tutti_caps *caps, const s16 *sinr_db, unsigned int n,
			 bool apart, struct tutti_rate_feedback *feedback)
{
	unsigned int i, all = n * feedback->nss;
	int sum_db = 0;

	for (i = 0; i < all; i++)
		sum_db += sinr_db[i];
	feedback->snr_db = sum_db / (int)all / TUTTI_DB(1);
	feedback->ldpc = caps->ldpc;

	/* The HT Control field has no word for less than MCS 0. */
	if (!apart)
		feedback->mcs[0] = choose_mcs(caps, feedback, feedback->nss, sinr_db, all) %
				   TUTTI_NO_MCS;
	for (i = 0; i < feedback->nss && apart; i++)
		feedback->mcs[i] = choose_mcs(caps, feedback, 1, sinr_db + i * n, n);
}

static int level_of(u8 mcs)
{
	return mcs == TUTTI_NO_MCS ? -1 : mcs;
}

/* Whether feedback is worth a frame now. If so, it counts as sent. */
bool tutti_adviser_due(struct tutti_adviser *adviser, u64 now_us, bool apart,
		       const struct tutti_rate_feedback *feedback)
{
	const struct tutti_rate_feedback *last = &adviser->last.feedback;
	u32 wait_us = memcmp(last->mcs, feedback->mcs, sizeof(last->mcs)) ? NEWS_US : REPEAT_US;
	unsigned int i;

	if (apart != adviser->apart || last->nss != feedback->nss ||
	    last->width != feedback->width || last->steered != feedback->steered)
		wait_us = URGENT_US;
	for (i = 0; i < ARRAY_SIZE(last->mcs); i++)
		if (level_of(feedback->mcs[i]) < level_of(last->mcs[i]))
			wait_us = URGENT_US;

	if (now_us - adviser->last.at_us < wait_us)
		return false;
	*adviser = (struct tutti_adviser) { { *feedback, now_us }, apart };
	return true;
}

/* Straight from the air. Returns whether it makes sense. */
bool tutti_advice_heard(struct tutti_advice *advice, u64 now_us, bool apart,
			const struct tutti_rate_feedback *feedback)
{
	unsigned int nss = feedback->nss, i;

	if (!nss || nss > (apart ? TUTTI_LAYOUT_STREAMS : TUTTI_MAX_STREAMS))
		return false;
	for (i = 0; i < (apart ? nss : 1); i++)
		if (level_of(feedback->mcs[i]) > TUTTI_VHT_MAX_MCS)
			return false;

	if (apart)
		advice->apart[nss - 1] = (struct tutti_advised) { *feedback, now_us };
	else
		advice->equal[feedback->steered][nss - 1] =
			(struct tutti_advised) { *feedback, now_us };
	return true;
}

static bool holds(const struct tutti_advised *advised, u64 now_us, const struct tutti_rate *rate)
{
	return advised->at_us && now_us - advised->at_us < FRESH_US &&
	       rate->format == TUTTI_VHT && advised->feedback.width == rate->width;
}

static s16 implied_db(struct tutti_rate rate, u8 mcs)
{
	rate.mcs = max(level_of(mcs), 0);
	return tutti_rc_need_db(&rate) + (mcs == TUTTI_NO_MCS ? -LEEWAY_DB : LEEWAY_DB);
}

/* The SNR that fresh feedback implies for a rate's streams and width, if there is any. */
bool tutti_advice_equal(const struct tutti_advice *advice, u64 now_us,
			const struct tutti_rate *rate, bool steered, s16 *snr_db)
{
	const struct tutti_advised *advised = &advice->equal[steered][rate->nss - 1];

	if (!holds(advised, now_us, rate))
		return false;
	*snr_db = implied_db(*rate, advised->feedback.mcs[0]);
	return true;
}

/* What a wrong guess has lost must not count against the advice that it brought. */
unsigned int tutti_advice_apart_mode(const struct tutti_advice *advice, u64 now_us,
				     const struct tutti_rate *rate)
{
	return holds(&advice->apart[rate->nss - 1], now_us, rate) ? TUTTI_RC_APART :
								    TUTTI_RC_APART_GUESSED;
}

/**
 * tutti_advice_apart() - give each of a rate's streams an MCS of its own
 * @advice: the peer's. Until there is some, each stream is taken to have a branch more
 *	than the one before, which has been subtracted by then.
 * @rc: of the link
 * @caps: likewise
 * @now_us: the time
 * @rate: has the streams and the width
 *
 * Return: false if a stream will carry nothing.
 */
bool tutti_advice_apart(const struct tutti_advice *advice, const struct tutti_rc *rc,
			const struct tutti_caps *caps, u64 now_us, struct tutti_rate *rate)
{
	const struct tutti_advised *advised = &advice->apart[rate->nss - 1];
	unsigned int mode = tutti_advice_apart_mode(advice, now_us, rate);
	unsigned int branches = caps->nss - rate->nss + 1, s;
	s16 first_db = tutti_rc_unsteered_db(rc, caps, rate);

	rate->loading[0] = 0;
	for (s = 0; s < rate->nss; s++) {
		struct tutti_rate own = tutti_caps_rate(caps, 1, rate->width, TUTTI_VHT_MAX_MCS);
		s16 snr_db = mode == TUTTI_RC_APART ?
			     implied_db(own, advised->feedback.mcs[s]) :
			     first_db + tutti_db(branches + s) - tutti_db(branches);

		if (!tutti_rc_select(rc, caps, mode, &snr_db, 1, &own))
			return false;
		rate->loading[0] |= own.mcs << 4 * s;
	}
	rate->layout = TUTTI_APART;
	tutti_caps_nominal(caps, rate);
	return true;
}

bool tutti_advice_probing(u64 now_us)
{
	return now_us - div_u64(now_us, PROBE_PERIOD_US) * PROBE_PERIOD_US < PROBE_US;
}
