/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_FFT_H
#define CARD_BASEBAND_FFT_H

#include "util.h"

#define FFT_MAX		2048
#define FFT_ALIGN	64

/* Out of place and unscaled, for powers of two. Arrays must be aligned to FFT_ALIGN. */
void fft_forward(size_t n, complex float *in, complex float *out);
void fft_inverse(size_t n, complex float *in, complex float *out);

#endif
