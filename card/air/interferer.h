/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_AIR_INTERFERER_H
#define CARD_AIR_INTERFERER_H

#include "phy/matrix.h"
#include "phy/spectra.h"

/**
 * struct interferer - white Gaussian noise that reaches a radio as one plane wave
 * @power: at each antenna, over the thermal noise; 0 for none
 * @bearing_deg: from the broadside of its antennas
 */
struct interferer {
	double power;
	double bearing_deg;
};

double complex interferer_phase(const struct interferer *interferer, unsigned int antenna);
void interferer_covariance(const struct interferer *interferer, double thermal, double white,
			   unsigned int antennas, struct matrix *covariance);
void interferer_whiten(const struct interferer *interferer, double thermal, double white,
		       struct spectra *g);

#endif
