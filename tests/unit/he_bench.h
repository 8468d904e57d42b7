/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TESTS_HE_BENCH_H
#define TESTS_HE_BENCH_H

#include "air/reception.h"
#include "he_ppdu.h"
#include "phy/precoder.h"

#define STATIONS	8
#define SNR_DB		30

struct outcome {
	bool heard;
	bool decoded;
	double snr_db;
	double sinr_db;
};

/* Node 0 is the AP. Outcomes are by user, who is station 1 on. */
struct bench {
	struct air air;
	struct node nodes[1 + STATIONS];
	struct ppdu ppdus[1 + STATIONS];
	struct outcome outcomes[STATIONS];
	struct feedback *reports[STATIONS];
	struct feedback_format format;
	struct estimate estimate;
	unsigned int receptions;
	unsigned int idles;
	unsigned int overlaps;
};

extern struct bench bench;

void bench_take_down(void);
void bench_set_up(const char *model, unsigned int antennas, unsigned int stations, u64 seed);
double bench_tone_db(void);
void bench_finish(void);
void bench_prepare(const struct tutti_txvector *txv, unsigned int steering);
void bench_send_down(void);
struct tutti_txvector bench_sharing(unsigned int kind, unsigned int users, u8 mcs);

#endif
