// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * When to sound a station, learnt from how fast its reports change.
 */
#include <linux/limits.h>
#include <linux/math.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/time64.h>

#include "sounding.h"

/* The square root of TUTTI_MISMATCH_ONE. */
#define DRIFT_ONE		1024

/* Sound again when the mismatch reaches -30 dB... */
#define TOLERATED_DRIFT		(DRIFT_ONE / 32)
/* ...but leave room for two long PPDUs, and notice a station that starts to move. */
#define MIN_INTERVAL_US		10000U
#define MAX_INTERVAL_US		100000U

/* moved is what tutti_csi_update() returned. */
void tutti_sounding_heard(struct tutti_sounding *sounding, u64 now_us, int moved)
{
	u64 elapsed_us = now_us - sounding->heard_us;
	bool comparable = moved >= 0 && sounding->heard_us && elapsed_us >= USEC_PER_MSEC &&
			  elapsed_us <= U32_MAX;
	u32 drift;

	sounding->heard_us = now_us;
	if (!comparable)
		return;

	drift = div_u64((u64)int_sqrt(moved) * USEC_PER_SEC, elapsed_us);
	/* A channel that has changed altogether may have done so long ago. */
	if (moved > TUTTI_MISMATCH_ONE / 4)
		drift = max(drift, sounding->drift);
	sounding->drift = sounding->drift_known ? (sounding->drift + drift) / 2 : drift;
	sounding->drift_known = true;
}

u32 tutti_sounding_interval_us(const struct tutti_sounding *sounding,
			       const struct tutti_settings *settings)
{
	if (settings->sounding_ms)
		return settings->sounding_ms * USEC_PER_MSEC;
	if (!sounding->drift_known)
		return MIN_INTERVAL_US;
	return clamp_t(u32, TOLERATED_DRIFT * USEC_PER_SEC / max(sounding->drift, 1U),
		       MIN_INTERVAL_US, MAX_INTERVAL_US);
}

/* early: others are being sounded, and joining them is cheap. */
bool tutti_sounding_due(const struct tutti_sounding *sounding,
			const struct tutti_settings *settings, u64 now_us, bool early)
{
	u32 interval_us = tutti_sounding_interval_us(sounding, settings);

	if (sounding->heard_us < sounding->asked_us)
		interval_us = min_t(u32, interval_us, 2 * MIN_INTERVAL_US);
	return !sounding->asked_us || now_us - sounding->asked_us >= interval_us >> early;
}

/* Whether the last report may steer a PPDU. It outlives one failed sounding. */
bool tutti_sounding_fresh(const struct tutti_sounding *sounding,
			  const struct tutti_settings *settings, u64 now_us)
{
	return sounding->heard_us &&
	       now_us - sounding->heard_us <=
	       tutti_sounding_interval_us(sounding, settings) + 3 * MIN_INTERVAL_US;
}

/* How far the channel will be from the last report. */
u32 tutti_sounding_mismatch(const struct tutti_sounding *sounding, u64 at_us)
{
	u64 root = div_u64((at_us - sounding->heard_us) * sounding->drift, USEC_PER_SEC);

	return root < DRIFT_ONE ? root * root : TUTTI_MISMATCH_ONE;
}
