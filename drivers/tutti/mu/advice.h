/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_MU_ADVICE_H
#define TUTTI_MU_ADVICE_H

#include "../sig/action.h"
#include "rc.h"

/* One piece of feedback, and when it came or went; 0 for never. */
struct tutti_advised {
	struct tutti_rate_feedback feedback;
	u64 at_us;
};

/**
 * struct tutti_advice - the rates that a peer has asked for, by streams less one
 * @equal: unsteered, and steered
 * @apart: for each stream
 */
struct tutti_advice {
	struct tutti_advised equal[2][TUTTI_MAX_STREAMS];
	struct tutti_advised apart[TUTTI_LAYOUT_STREAMS];
};

/* The last that a peer was told. */
struct tutti_adviser {
	struct tutti_advised last;
	bool apart;
};

/* At the receiver. */
void tutti_advice_choose(const struct tutti_caps *caps, const s16 *sinr_db, unsigned int n,
			 bool apart, struct tutti_rate_feedback *feedback);
bool tutti_adviser_due(struct tutti_adviser *adviser, u64 now_us, bool apart,
		       const struct tutti_rate_feedback *feedback);

/* At the transmitter. */
bool tutti_advice_heard(struct tutti_advice *advice, u64 now_us, bool apart,
			const struct tutti_rate_feedback *feedback);
bool tutti_advice_equal(const struct tutti_advice *advice, u64 now_us,
			const struct tutti_rate *rate, bool steered, s16 *snr_db);
unsigned int tutti_advice_apart_mode(const struct tutti_advice *advice, u64 now_us,
				     const struct tutti_rate *rate);
bool tutti_advice_apart(const struct tutti_advice *advice, const struct tutti_rc *rc,
			const struct tutti_caps *caps, u64 now_us, struct tutti_rate *rate);
bool tutti_advice_probing(u64 now_us);

#endif
