// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The three receivers, on one tone. The waveform is equalised with these weights, and
 * the link level takes their SINRs.
 */
#include "mode.h"
#include "weights.h"

/* Keeps zero forcing finite on a singular channel. */
#define ZF_LOADING	(1 / 1e9)
/* The SINR times the squared unit above which subtracting a stream does more good than harm. */
#define RELIABLE	2

/* left is each stream's power that has not been cancelled. */
struct tone {
	const struct wanted *wanted;
	const struct matrix *g;
	const struct matrix *noise;
	double left[MATRIX_MAX];
};

static double complex inner(const double complex x[], const double complex y[], unsigned int n)
{
	double complex sum = 0;

	for (unsigned int i = 0; i < n; i++)
		sum += conj(x[i]) * y[i];
	return sum;
}

static void copy_wanted(const struct tone *tone, struct matrix *own)
{
	own->rows = tone->g->rows;
	own->cols = tone->wanted->count;
	for (unsigned int s = 0; s < own->cols; s++)
		for (unsigned int a = 0; a < own->rows; a++)
			own->col[s][a] = tone->g->col[tone->wanted->first + s][a];
}

/* G (G^H G)^-1 of the wanted columns. It knows nothing of interference. */
static void zero_forcing(const struct tone *tone, struct matrix *w)
{
	unsigned int n = tone->wanted->count;
	struct matrix own, gram, inverse;

	copy_wanted(tone, &own);
	gram.rows = n;
	gram.cols = n;
	inverse.rows = n;
	inverse.cols = n;
	for (unsigned int col = 0; col < n; col++) {
		for (unsigned int row = 0; row < n; row++) {
			gram.col[col][row] = inner(own.col[row], own.col[col], own.rows);
			inverse.col[col][row] = row == col;
		}
		gram.col[col][col] = gram.col[col][col] * (1 + ZF_LOADING) + FLT_MIN;
	}
	matrix_solve(&gram, &inverse);
	matrix_multiply(w, &own, &inverse, n);
}

/* The inverse of all that arrives, times G. A lone stream's own part would only scale it. */
static void mmse(const struct tone *tone, struct matrix *w)
{
	const struct matrix *g = tone->g;
	struct matrix arriving;

	arriving.rows = g->rows;
	arriving.cols = g->rows;
	for (unsigned int col = 0; col < g->rows; col++) {
		for (unsigned int row = 0; row < g->rows; row++) {
			double complex sum = tone->noise->col[col][row];

			for (unsigned int s = 0; s < g->cols; s++)
				if (tone->wanted->count > 1 || s != tone->wanted->first)
					sum += tone->left[s] * g->col[s][row] *
					       conj(g->col[s][col]);
			arriving.col[col][row] = sum;
		}
	}
	copy_wanted(tone, w);
	matrix_solve(&arriving, w);
}

/* Scale a stream's weights to unit gain, and return its SINR. */
static double unbias(const struct tone *tone, unsigned int stream, double complex w[])
{
	const struct matrix *g = tone->g;
	double gain = creal(inner(w, g->col[stream], g->rows)), rest = 0;
	double scale = gain > FLT_MIN ? 1 / gain : 0;

	for (unsigned int a = 0; a < g->rows; a++)
		w[a] *= scale;
	for (unsigned int a = 0; a < g->rows; a++)
		rest += creal(inner(w, tone->noise->col[a], g->rows) * w[a]);
	for (unsigned int s = 0; s < g->cols; s++)
		if (s != stream)
			rest += tone->left[s] * power_of(inner(w, g->col[s], g->rows));
	return rest > 0 ? 1 / rest : 0;
}

/* The power of a decision's error; or 1, for a stream that is better left alone. */
static double left_after_decision(unsigned int bits, double sinr)
{
	double unit = constellation_unit(bits), distance = unit * unit * sinr;

	return distance < RELIABLE ? 1 : 8 * unit * unit * erfc(sqrt(distance));
}

static void take_turn(struct weights *out, unsigned int turn, unsigned int stream,
		      const struct matrix *w, double sinr)
{
	out->stream[turn] = stream;
	out->sinr[turn] = sinr;
	for (unsigned int a = 0; a < w->rows; a++)
		out->w[turn][a] = w->col[stream][a];
}

static unsigned int bits_of(const struct wanted *wanted, unsigned int stream)
{
	return wanted->loading ? wanted->loading[stream] : wanted->bits;
}

/* The best of those that are left goes next. */
static void cancel_successively(struct tone *tone, struct weights *out)
{
	unsigned int first = tone->wanted->first, taken = 0;
	struct matrix w;

	for (unsigned int turn = 0; turn < tone->wanted->count; turn++) {
		mmse(tone, &w);
		out->sinr[turn] = -1;
		for (unsigned int s = 0; s < w.cols; s++) {
			double sinr = taken & BIT(s) ? -1 : unbias(tone, first + s, w.col[s]);

			if (sinr > out->sinr[turn])
				take_turn(out, turn, s, &w, sinr);
		}
		for (unsigned int earlier = 0; earlier < turn; earlier++) {
			unsigned int s = first + out->stream[earlier];

			out->leak[turn][earlier] = tone->left[s] < 1 ?
						   inner(out->w[turn], tone->g->col[s], w.rows) : 0;
		}
		taken |= BIT(out->stream[turn]);
		tone->left[first + out->stream[turn]] =
			left_after_decision(bits_of(tone->wanted, out->stream[turn]),
					    out->sinr[turn]);
	}
}

static void cancel_decoded(struct tone *tone, struct weights *out)
{
	unsigned int first = tone->wanted->first;
	struct matrix w;

	for (unsigned int s = 0; s < tone->wanted->count; s++) {
		mmse(tone, &w);
		take_turn(out, s, s, &w, unbias(tone, first + s, w.col[s]));
		for (unsigned int earlier = 0; earlier < s; earlier++)
			out->leak[s][earlier] = inner(out->w[s], tone->g->col[first + earlier],
						      w.rows);
		tone->left[first + s] = 0;
	}
}

/* g takes all streams to the antennas, and noise is the covariance of everything else. */
void weights_design(struct weights *out, const struct wanted *wanted, const struct matrix *g,
		    const struct matrix *noise)
{
	struct tone tone = { wanted, g, noise, { 1, 1, 1, 1, 1, 1, 1, 1 } };
	struct matrix w;

	if (wanted->apart) {
		cancel_decoded(&tone, out);
		return;
	}
	if (wanted->receiver == TUTTI_FW_RECEIVER_SIC && wanted->count > 1) {
		cancel_successively(&tone, out);
		return;
	}
	if (wanted->receiver == TUTTI_FW_RECEIVER_ZF)
		zero_forcing(&tone, &w);
	else
		mmse(&tone, &w);
	for (unsigned int s = 0; s < wanted->count; s++)
		take_turn(out, s, s, &w, unbias(&tone, wanted->first + s, w.col[s]));
}
