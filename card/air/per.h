/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_AIR_PER_H
#define CARD_AIR_PER_H

#include "phy/mode.h"

#define PER_CURVES	12
/* About one LDPC codeword. A shorter frame is no safer. */
#define PER_CODEWORD_OCTETS	200

/* ln(-ln(1 - PER)) = slope * x + bend * x^2, at x dB above the knee. */
struct per_curve {
	double knee_db;
	double slope;
	double bend;
};

/* By MCS, for 32 octets and for 1458. */
extern const struct per_curve per_bcc_short[PER_CURVES];
extern const struct per_curve per_bcc_long[PER_CURVES];
extern const struct per_curve per_ldpc[PER_CURVES];

double per_flat_db(unsigned int bits, const double *sinr, unsigned int n);
double per_ldpc_hazard(unsigned int mcs, double snr_db);
double per_ldpc_snr_db(unsigned int mcs, double hazard);
double per_effective_db(const struct mode *mode, const double *sinr, unsigned int n);
double per_at(const struct mode *mode, double snr_db, u32 octets);

/* per_short.c */
double per_word_hazard(const struct mode *mode, unsigned int size, double sent_bits, double snr_db);

/* unequal.c */
double unequal_effective_db(const struct mode *mode, const double *sinr, unsigned int n);
double unequal_hazard(const struct mode *mode, double snr_db);
double per_threshold_db(unsigned int bits, unsigned int twelfths);

#endif
