/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_MU_PREDICT_H
#define TUTTI_MU_PREDICT_H

#include "csi.h"

/* How many tones a prediction looks at. */
enum tutti_detail {
	TUTTI_ROUGH = TUTTI_CSI_TONES / 4,
	TUTTI_FINE = TUTTI_CSI_TONES,
};

/**
 * struct tutti_predicted_user - one user of a steered PPDU
 * @csi: its report; all users' have the same size and width
 * @nss: its streams, at most the report's columns
 * @mismatch: how far its channel will have moved from the report
 */
struct tutti_predicted_user {
	const struct tutti_csi *csi;
	u8 nss;
	u32 mismatch;
};

u32 tutti_predict_leak(const struct tutti_predicted_user *user, unsigned int streams);
void tutti_predict(const struct tutti_predicted_user *users, unsigned int n_users, bool regularised,
		   enum tutti_detail tones, s16 *sinr_db);

#endif
