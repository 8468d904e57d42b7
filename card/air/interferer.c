// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A directional interferer. white is all other noise, the thermal included.
 */
#include "interferer.h"

double complex interferer_phase(const struct interferer *interferer, unsigned int antenna)
{
	return cexp(I * M_PI * antenna * sin(interferer->bearing_deg * M_PI / 180));
}

void interferer_covariance(const struct interferer *interferer, double thermal, double white,
			   unsigned int antennas, struct matrix *covariance)
{
	covariance->rows = antennas;
	covariance->cols = antennas;
	for (unsigned int col = 0; col < antennas; col++)
		for (unsigned int row = 0; row < antennas; row++)
			covariance->col[col][row] = white * (row == col) +
						    thermal * interferer->power *
						    interferer_phase(interferer, row) *
						    conj(interferer_phase(interferer, col));
}

/* Weaken a channel in the interferer's direction, until only the white noise seems to be left. */
void interferer_whiten(const struct interferer *interferer, double thermal, double white,
		       struct spectra *g)
{
	double cut = 1 - 1 / sqrt(1 + g->rows * interferer->power * thermal / white);
	struct spectrum along;

	for (unsigned int col = 0; col < g->cols && interferer->power; col++) {
		spectrum_clear(&along, g->n);
		for (unsigned int a = 0; a < g->rows; a++)
			spectrum_add_scaled(&along, spectra_at(g, a, col),
					    conj(interferer_phase(interferer, a)), g->n);
		for (unsigned int a = 0; a < g->rows; a++)
			spectrum_add_scaled(spectra_at(g, a, col), &along,
					    -cut / g->rows * interferer_phase(interferer, a), g->n);
	}
}
