/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_MU_SOUNDING_H
#define TUTTI_MU_SOUNDING_H

#include "csi.h"
#include "settings.h"

/**
 * struct tutti_sounding - when a station was sounded, and how fast it moves
 * @asked_us: its last NDP Announcement, or 0 to sound it at once
 * @heard_us: its last report, or 0 if that is void
 * @interval_us: how long that report is good for
 * @most_mismatch: that any time can bring
 * @drift: the square root of the share of that which one second would bring,
 *	were it to go on growing with the square of time; in 1024ths
 * @drift_known: two reports of the present kind have been compared
 * @drift_guessed: they had nothing in common
 * @mu: that kind is MU feedback
 */
struct tutti_sounding {
	u64 asked_us;
	u64 heard_us;
	u32 interval_us;
	u32 most_mismatch;
	u32 drift;
	bool drift_known;
	bool drift_guessed;
	bool mu;
};

void tutti_sounding_heard(struct tutti_sounding *sounding, const struct tutti_csi *csi, u64 now_us,
			  int moved);
u32 tutti_sounding_interval_us(const struct tutti_sounding *sounding,
			       const struct tutti_settings *settings);
bool tutti_sounding_fleeting(const struct tutti_sounding *sounding,
			     const struct tutti_settings *settings);
bool tutti_sounding_due(const struct tutti_sounding *sounding,
			const struct tutti_settings *settings, u64 now_us, bool early);
bool tutti_sounding_fresh(const struct tutti_sounding *sounding,
			  const struct tutti_settings *settings, u64 now_us);
bool tutti_sounding_outruns_nulls(const struct tutti_sounding *sounding,
				  const struct tutti_settings *settings, u64 now_us);
void tutti_sounding_detail(const struct tutti_settings *settings, int snr_db,
			   struct tutti_report *report);
u32 tutti_sounding_mismatch(const struct tutti_sounding *sounding, u64 at_us);

#endif
