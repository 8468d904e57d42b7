/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_AIR_MODELS_H
#define CARD_AIR_MODELS_H

#define MODEL_MAX_TAPS		18
#define MODEL_MAX_CLUSTERS	4
#define MODEL_NAMES		"awgn, flat, tgn-b, tgn-c, tgn-d or tgn-e"

/* A Laplacian spread of paths about a direction. */
struct model_angle {
	double mean_deg;
	double spread_deg;
};

struct model_cluster {
	u8 first_tap;
	u8 n_taps;
	struct model_angle departure;
	struct model_angle arrival;
	double power_db[MODEL_MAX_TAPS];
};

/* A model without taps does not fade: its antennas are joined by cables. */
struct channel_model {
	const char *name;
	u8 n_taps;
	u16 delay_ns[MODEL_MAX_TAPS];
	u8 n_clusters;
	struct model_cluster clusters[MODEL_MAX_CLUSTERS];
};

const struct channel_model *channel_model_find(const char *name);

#endif
