// SPDX-License-Identifier: GPL-2.0-or-later
#include "fft.h"

#include <fftw3.h>

static void transform(int sign, size_t n, complex float *in, complex float *out)
{
	static fftwf_plan plans[2][fls(FFT_MAX)];
	fftwf_plan *plan = &plans[sign == FFTW_FORWARD][fls(n) - 1];

	/* A measured plan could differ from run to run, and with it the rounding. */
	if (!*plan)
		*plan = fftwf_plan_dft_1d(n, in, out, sign, FFTW_ESTIMATE);
	fftwf_execute_dft(*plan, in, out);
}

void fft_forward(size_t n, complex float *in, complex float *out)
{
	transform(FFTW_FORWARD, n, in, out);
}

void fft_inverse(size_t n, complex float *in, complex float *out)
{
	transform(FFTW_BACKWARD, n, in, out);
}
