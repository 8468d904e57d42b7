// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * When to sound a station, learnt from how fast its reports change.
 *
 * With x the drift times the time, a channel has moved x^2 / (1 + x^2) of all
 * that it can. That is within a tenth of what indoor Doppler spectra give.
 */
#include <linux/limits.h>
#include <linux/math.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/time64.h>

#include "sounding.h"

/* The square root of TUTTI_POWER_ONE. */
#define DRIFT_ONE		1024
/* Beyond this x, all channels look alike. */
#define SATURATED		(2 * DRIFT_ONE)
/* 10 km/h at 5 GHz. */
#define RUNNING_DRIFT		(300U * DRIFT_ONE)
/* From 6 km/h on, a null has filled to -10 dB by the middle of a short PPDU. */
#define HOPELESS_DRIFT		(180U * DRIFT_ONE)

/* A beam loses a quarter of a dB by this... */
#define SU_MISMATCH		(TUTTI_POWER_ONE / 16U)
/* ...but a null must be as deep as the noise, or as the top rate needs. */
#define LEAST_MISMATCH		(TUTTI_POWER_ONE / 4096U)

/* Before every PPDU; and often enough to notice a station that starts to move. */
#define MIN_INTERVAL_US		1000U
#define MAX_INTERVAL_US		100000U
#define FLEETING_US		22000U
#define RETRY_US		20000U

#define SPARSE_DB		TUTTI_DB(8)
#define FINE_DB			TUTTI_DB(18)

/* From the NDP to the report, and from a decision to its PPDU. */
#define DELAY_US		500

static u32 root_of_share(const struct tutti_sounding *sounding, u32 mismatch)
{
	u32 rest = sounding->most_mismatch - min(mismatch, sounding->most_mismatch - 1);

	return int_sqrt(min_t(u64, div_u64((u64)mismatch * TUTTI_POWER_ONE, rest),
			      SATURATED * SATURATED));
}

static void learn_drift(struct tutti_sounding *sounding, const struct tutti_csi *csi, u32 moved,
			u32 elapsed_us)
{
	/* This little would not have shown, so the interval grows step by step. */
	u32 x = root_of_share(sounding, sounding->drift_known ? moved :
							       max(moved, csi->report_jitter / 4));
	u32 drift = div_u64((u64)x * USEC_PER_SEC, elapsed_us);
	bool measured = sounding->drift_known && !sounding->drift_guessed;

	/* A channel that has changed altogether may have done so long ago. */
	if (x == SATURATED && measured && sounding->drift >= drift / 2)
		drift = max(drift, sounding->drift);
	else if (x == SATURATED)
		drift = max(drift, RUNNING_DRIFT);
	else if (measured && drift < 2 * sounding->drift)
		drift = (sounding->drift + drift) / 2;

	sounding->drift_guessed = drift == RUNNING_DRIFT;
	sounding->drift = drift;
	sounding->drift_known = true;
}

/* moved is what tutti_csi_update() returned. */
void tutti_sounding_heard(struct tutti_sounding *sounding, const struct tutti_csi *csi, u64 now_us,
			  int moved)
{
	u32 tolerated = csi->mu ? clamp(csi->mean_noise, LEAST_MISMATCH, SU_MISMATCH) : SU_MISMATCH;
	u64 elapsed_us = now_us - sounding->heard_us;

	sounding->most_mismatch = tutti_csi_most_mismatch(csi);
	/* SU feedback is too coarse to show the drift that spoils a null. */
	if (csi->mu && !sounding->mu)
		sounding->drift_known = false;
	else if (moved >= 0 && sounding->heard_us && elapsed_us >= MIN_INTERVAL_US / 2 &&
		 elapsed_us <= U32_MAX)
		learn_drift(sounding, csi, moved, elapsed_us);

	sounding->mu = csi->mu;
	sounding->heard_us = now_us;
	sounding->interval_us = root_of_share(sounding, tolerated) * USEC_PER_SEC /
				max(sounding->drift, 1U);
}

u32 tutti_sounding_interval_us(const struct tutti_sounding *sounding,
			       const struct tutti_settings *settings)
{
	if (settings->sounding_ms)
		return settings->sounding_ms * USEC_PER_MSEC;
	if (!sounding->drift_known)
		return MIN_INTERVAL_US;
	return clamp(sounding->interval_us, MIN_INTERVAL_US, MAX_INTERVAL_US);
}

/* Whether a report will steer no more than a few PPDUs. */
bool tutti_sounding_fleeting(const struct tutti_sounding *sounding,
			     const struct tutti_settings *settings)
{
	return tutti_sounding_interval_us(sounding, settings) <= FLEETING_US;
}

/* early: others are being sounded, and joining them is cheap. */
bool tutti_sounding_due(const struct tutti_sounding *sounding,
			const struct tutti_settings *settings, u64 now_us, bool early)
{
	u32 interval_us = tutti_sounding_interval_us(sounding, settings);

	if (sounding->heard_us < sounding->asked_us)
		interval_us = min(RETRY_US, settings->sounding_ms ? interval_us : RETRY_US);
	return !sounding->asked_us || now_us - sounding->asked_us >= interval_us >> early;
}

/* Whether the last report may steer a PPDU. It outlives one failed sounding. */
bool tutti_sounding_fresh(const struct tutti_sounding *sounding,
			  const struct tutti_settings *settings, u64 now_us)
{
	return sounding->heard_us &&
	       now_us - sounding->heard_us <=
	       tutti_sounding_interval_us(sounding, settings) + RETRY_US * 3 / 2;
}

/* Whether its latest reports show that no null would last. Old ones show nothing. */
bool tutti_sounding_outruns_nulls(const struct tutti_sounding *sounding,
				  const struct tutti_settings *settings, u64 now_us)
{
	return sounding->drift_known && !sounding->drift_guessed &&
	       sounding->drift >= HOPELESS_DRIFT &&
	       tutti_sounding_fresh(sounding, settings, now_us);
}

/* An HE AP chooses the Ng and the codebook of MU feedback. Noise hides what is finer. */
void tutti_sounding_detail(const struct tutti_settings *settings, int snr_db,
			   struct tutti_report *report)
{
	bool sparse = snr_db < SPARSE_DB, fine = snr_db >= FINE_DB;

	if (settings->feedback_ng)
		sparse = settings->feedback_ng == TUTTI_FEEDBACK_NG_4;
	if (settings->feedback_codebook)
		fine = settings->feedback_codebook == TUTTI_FEEDBACK_FINE;

	report->grouping = sparse ? 4 : 2;
	/* With Ng 16 the standard has only fine angles. */
	report->codebook = fine || sparse;
}

/* How far the channel will be from the last report. */
u32 tutti_sounding_mismatch(const struct tutti_sounding *sounding, u64 at_us)
{
	u64 x = div_u64((at_us + DELAY_US - sounding->heard_us) * sounding->drift, USEC_PER_SEC);
	u32 square = min_t(u64, x, 32 * DRIFT_ONE);

	square *= square;
	return div_u64((u64)sounding->most_mismatch * square, TUTTI_POWER_ONE + square);
}
