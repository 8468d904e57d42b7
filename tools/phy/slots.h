/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TOOLS_PHY_SLOTS_H
#define TOOLS_PHY_SLOTS_H

#include "baseband/slot_receive.h"
#include "sweep.h"

#define MAX_APS		2

/* The keys of tutti phy slots. */
struct calls {
	unsigned int packets;
	unsigned int width;
	unsigned int cover;
	unsigned int hopping;
	unsigned int n;
	unsigned int octets;
	unsigned int mcs;
	unsigned int own_mcs;
	double own_gain_db;
	const struct channel_model *model;
	struct site sender;
	struct site listener;
	unsigned int equalise;
	unsigned int aps;
	unsigned int leakage;
	unsigned int seed;
};

/**
 * struct losses - sums over the slots, at one SNR
 * @snr_db: that
 * @own: of the measured call, by AP
 * @other: of the next call, from the first AP
 * @both: of the measured call, where each AP alone failed
 * @combined: and the sum of their soft bits too
 * @leakage_db: into the measured call
 */
struct losses {
	double snr_db;
	unsigned int own[MAX_APS];
	unsigned int other;
	unsigned int both;
	unsigned int combined;
	double leakage_db;
};

/* slot_trial.c */
void slot_trial(const struct calls *calls, unsigned int number, struct losses *losses,
		unsigned int n_snrs);

#endif
