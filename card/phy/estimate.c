// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a station works out from its estimate of the channel.
 */
#include "estimate.h"
#include "precoder.h"
#include "vector.h"

/* The eigenmodes on the format's tones, before any quantisation. */
struct feedback *estimate_modes(const struct estimate *estimate,
				const struct feedback_format *format)
{
	const struct tones *tones = feedback_tones(format);
	struct feedback *feedback = feedback_new(format);
	double snr[MATRIX_MAX][MAX_TONES];
	u16 nearest[MAX_TONES];
	struct matrix h, v;

	tones_map(estimate_tones(estimate->he, format->width), tones, nearest);
	for (unsigned int t = 0; t < tones->n; t++) {
		double gains[MATRIX_MAX];

		spectra_tone(estimate->h, nearest[t], &h);
		matrix_eigenmodes(&h, format->nc, &v, gains);
		for (unsigned int c = 0; c < format->nc; c++) {
			memcpy(feedback->v + feedback_column(feedback, t, c), v.col[c],
			       format->nr * sizeof(v.col[c][0]));
			snr[c][t] = gains[c] / format->nc;
		}
	}

	for (unsigned int c = 0; c < format->nc; c++) {
		vector_to_db(snr[c], snr[c], tones->n);
		for (unsigned int t = 0; t < tones->n; t++)
			feedback->snr_db[t][c] = snr[c][t];
	}
	return feedback;
}

/*
 * The channel is reciprocal. This is the SNR on each tone that the AP's antennas
 * will gather of one stream, sent with the AP's power and the standard's shifts.
 */
void estimate_uplink(const struct estimate *estimate, unsigned int width, double *snr)
{
	const struct tones *tones = estimate_tones(estimate->he, width);
	const struct spectra *h = estimate->h;
	const struct spectrum *shifts[MATRIX_MAX];
	struct spectrum sum;

	for (unsigned int a = 0; a < h->rows; a++)
		shifts[a] = spectrum_of_delay(tones, standard_antenna_shift_ns(h->rows, a));
	memset(snr, 0, h->n * sizeof(*snr));
	for (unsigned int s = 0; s < h->cols; s++) {
		spectrum_clear(&sum, h->n);
		for (unsigned int a = 0; a < h->rows; a++)
			spectrum_add_product(&sum, spectra_at(h, a, s), shifts[a], h->n);
		spectrum_add_power(snr, &sum, h->n);
	}
	for (unsigned int t = 0; t < h->n; t++)
		snr[t] = max(snr[t] / h->rows - h->cols * estimate->error, 0);
}
