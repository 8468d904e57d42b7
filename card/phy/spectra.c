// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The linear algebra of precoders and receivers, on all tones at once. On
 * matrices this small, LAPACK would spend its time on the calls.
 */
#include "spectra.h"
#include "vector.h"

/* All zero. */
struct spectra *spectra_new(unsigned int rows, unsigned int cols, unsigned int n)
{
	size_t head = ALIGN(sizeof(struct spectra), SPECTRUM_ALIGN);
	void *block = alloc_aligned(SPECTRUM_ALIGN, head + rows * cols * sizeof(struct spectrum));
	struct spectra *m = block;

	*m = (struct spectra) { n, rows, cols, block + head };
	for (unsigned int i = 0; i < rows * cols; i++)
		spectrum_clear(&m->cells[i], n);
	return m;
}

void spectra_tone(const struct spectra *m, unsigned int tone, struct matrix *out)
{
	out->rows = m->rows;
	out->cols = m->cols;
	for (unsigned int col = 0; col < m->cols; col++)
		for (unsigned int row = 0; row < m->rows; row++)
			out->col[col][row] = spectrum_get(spectra_at(m, row, col), tone);
}

void spectra_scale(struct spectra *m, double gain)
{
	double gains[MAX_TONES];

	for (unsigned int t = 0; t < m->n; t++)
		gains[t] = gain;
	for (unsigned int i = 0; i < m->rows * m->cols; i++)
		spectrum_scale(&m->cells[i], &m->cells[i], gains, m->n);
}

static void column_power(const struct spectra *m, unsigned int col, double *power)
{
	memset(power, 0, m->n * sizeof(*power));
	for (unsigned int row = 0; row < m->rows; row++)
		spectrum_add_power(power, spectra_at(m, row, col), m->n);
}

/* Give each column its power on every tone. */
__vectorised void spectra_normalise(struct spectra *m, const double *powers)
{
	double gain[MAX_TONES];
	size_t n = m->n;

	for (unsigned int col = 0; col < m->cols; col++) {
		column_power(m, col, gain);
#pragma omp simd
		for (size_t t = 0; t < n; t++)
			gain[t] = sqrt(powers[col] / (gain[t] + FLT_MIN));
		for (unsigned int row = 0; row < m->rows; row++)
			spectrum_scale(spectra_at(m, row, col), spectra_at(m, row, col), gain, n);
	}
}

/* The lower triangle of a^H a. */
static struct spectra *gram_of(const struct spectra *a)
{
	struct spectra *gram = spectra_new(a->cols, a->cols, a->n);

	for (unsigned int i = 0; i < a->cols; i++)
		for (unsigned int j = 0; j <= i; j++)
			for (unsigned int row = 0; row < a->rows; row++)
				spectrum_add_inner(spectra_at(gram, i, j), spectra_at(a, row, i),
						   spectra_at(a, row, j), a->n);
	return gram;
}

/*
 * One step of Cholesky's method. The multiples of row p that clear column p
 * are also added in the columns before it, where an identity matrix would be.
 */
static __vectorised void eliminate(struct spectra *a, unsigned int p)
{
	struct spectrum *pivot = spectra_at(a, p, p), factor;
	double minus_inverse[MAX_TONES], root[MAX_TONES];
	size_t n = a->n;

#pragma omp simd
	for (size_t t = 0; t < n; t++) {
		minus_inverse[t] = -1 / pivot->re[t];
		root[t] = sqrt(-minus_inverse[t]);
		pivot->re[t] = root[t];
		pivot->im[t] = 0;
	}

	/* From the bottom up, since each row needs column p of the rows above it. */
	for (unsigned int i = a->rows - 1; i > p; i--) {
		spectrum_scale(&factor, spectra_at(a, i, p), minus_inverse, n);
		for (unsigned int j = 0; j < p; j++)
			spectrum_add_product(spectra_at(a, i, j), spectra_at(a, p, j), &factor, n);
		for (unsigned int j = p + 1; j <= i; j++)
			spectrum_add_inner(spectra_at(a, i, j), spectra_at(a, j, p), &factor, n);
		spectrum_scale(spectra_at(a, i, p), spectra_at(a, i, p), minus_inverse, n);
	}
	for (unsigned int j = 0; j < p; j++)
		spectrum_scale(spectra_at(a, p, j), spectra_at(a, p, j), root, n);
}

/* Turn a positive definite matrix into the lower triangle M whose M^H M is its inverse. */
static void inverse_root(struct spectra *a)
{
	for (unsigned int p = 0; p < a->rows; p++)
		eliminate(a, p);
}

/**
 * spectra_zero_forcing() - V (V^H V + L)^-1
 * @v: V
 * @rows: of the result; those beyond V's are zero
 * @loading: the diagonal of L, by column and tone; above zero
 *
 * Return: the product.
 */
struct spectra *spectra_zero_forcing(const struct spectra *v, unsigned int rows,
				     double loading[][MAX_TONES])
{
	struct spectra *m = gram_of(v), *w = spectra_new(rows, v->cols, v->n);
	struct spectrum v_mh;

	for (unsigned int s = 0; s < v->cols; s++)
		for (unsigned int t = 0; t < v->n; t++)
			spectra_at(m, s, s)->re[t] += loading[s][t];
	inverse_root(m);

	for (unsigned int row = 0; row < v->rows; row++) {
		for (unsigned int i = 0; i < v->cols; i++) {
			spectrum_clear(&v_mh, v->n);
			for (unsigned int j = 0; j <= i; j++)
				spectrum_add_inner(&v_mh, spectra_at(m, i, j),
						   spectra_at(v, row, j), v->n);
			for (unsigned int j = 0; j <= i; j++)
				spectrum_add_product(spectra_at(w, row, j), &v_mh,
						     spectra_at(m, i, j), v->n);
		}
	}
	free(m);
	return w;
}

static __vectorised void one_antenna_sinr(const struct spectra *g, double noise,
					  unsigned int stream, double *sinr)
{
	double others[MAX_TONES] = {};
	size_t n = g->n;

	column_power(g, stream, sinr);
	for (unsigned int s = 0; s < g->cols; s++)
		if (s != stream)
			spectrum_add_power(others, spectra_at(g, 0, s), n);
#pragma omp simd
	for (size_t t = 0; t < n; t++)
		sinr[t] /= others[t] + noise;
}

/**
 * spectra_mmse_sinr() - SINRs after an unbiased MMSE receiver
 * @g: takes all streams to its antennas: the training fields show it the other
 *	users' too
 * @noise: at each antenna
 * @first: the first stream of interest
 * @count: how many
 * @sinr: the result, by stream and tone
 */
__vectorised void spectra_mmse_sinr(const struct spectra *g, double noise, unsigned int first,
				    unsigned int count, double *sinr)
{
	struct spectra *m;
	size_t n = g->n;

	if (g->rows == 1) {
		for (unsigned int s = 0; s < count; s++)
			one_antenna_sinr(g, noise, first + s, sinr + s * n);
		return;
	}

	m = gram_of(g);
	for (unsigned int s = 0; s < g->cols; s++)
		for (size_t t = 0; t < n; t++)
			spectra_at(m, s, s)->re[t] += noise;
	inverse_root(m);
	for (unsigned int s = first; s < first + count; s++, sinr += n) {
		column_power(m, s, sinr);
#pragma omp simd
		for (size_t t = 0; t < n; t++)
			sinr[t] = max(1 / (noise * sinr[t]), 1.0) - 1;
	}
	free(m);
}
