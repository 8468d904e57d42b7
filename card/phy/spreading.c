// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The matrices of spatial spreading, and their order. Documentation/spreading.rst
 * defines both, since a receiver may have to undo them.
 */
#include "spreading.h"

#define FACTORS		6
/* Odd, so that the 64 turns differ. */
#define ROTATION_STEP	9
/* More than there are subcarriers; and odd, so that a tone meets every matrix. */
#define SYMBOL_STRIDE	513

struct set {
	unsigned int count;
	struct matrix v[SPREADING_MATRICES];
};

/* The first output of SplitMix64 from that state. */
static u64 hash(u64 number)
{
	struct rng rng = { number };

	return rng_next(&rng);
}

static double complex root_of_unity(unsigned int power, unsigned int n)
{
	return cexp(2 * M_PI * I * (power % n) / n);
}

/* Walsh's matrix exists only for powers of two. */
static double complex base_at(bool walsh, unsigned int size, unsigned int row, unsigned int col)
{
	if (walsh && hweight32(size) == 1)
		return (__builtin_parity(row & col) ? -1 : 1) / sqrt(size);
	return root_of_unity(row * col, size) / sqrt(size);
}

/* Rows but the first are scaled by powers of j: in every way, or in 64 of them. */
static void make_scaled(struct set *set, unsigned int size, bool walsh)
{
	set->count = size > 4 ? SPREADING_MATRICES : 1 << 2 * (size - 1);
	for (unsigned int l = 0; l < set->count; l++) {
		u64 digits = (size > 4 ? hash(l) << FACTORS | l : l) << 2;

		for (unsigned int row = 0; row < size; row++, digits >>= 2)
			for (unsigned int col = 0; col < size; col++)
				set->v[l].col[col][row] = root_of_unity(digits & 3, 4) *
							  base_at(walsh, size, row, col);
	}
}

static void make_rotated(struct set *set, unsigned int size)
{
	for (unsigned int l = 0; l < set->count; l++)
		for (unsigned int row = 0; row < size; row++)
			for (unsigned int col = 0; col < size; col++)
				set->v[l].col[col][row] =
					root_of_unity(ROTATION_STEP * row * l, set->count) *
					base_at(false, size, row, col);
}

static void draw_gaussian(struct matrix *g, unsigned int size, struct rng *rng)
{
	g->rows = size;
	g->cols = size;
	for (unsigned int col = 0; col < size; col++)
		for (unsigned int row = 0; row < size; row++)
			g->col[col][row] = rng_gaussian(rng);
}

static void make_products(struct set *set, unsigned int size, struct rng *rng)
{
	struct matrix factor;

	draw_gaussian(&set->v[0], size, rng);
	matrix_orthonormalise(&set->v[0]);
	for (unsigned int known = 1; known < set->count; known *= 2) {
		draw_gaussian(&factor, size, rng);
		matrix_orthonormalise(&factor);
		for (unsigned int l = 0; l < known; l++)
			matrix_multiply(&set->v[known + l], &factor, &set->v[l], size);
	}
}

/* An eigenvector's phase is free, and both ends must choose the same. */
static void make_eigenvectors(struct set *set, unsigned int size, struct rng *rng)
{
	for (struct matrix *v = set->v; v < set->v + set->count; v++) {
		double gains[MATRIX_MAX];
		struct matrix g;

		draw_gaussian(&g, size, rng);
		matrix_eigenmodes(&g, size, v, gains);
		for (unsigned int col = 0; col < size; col++) {
			double complex turn = cexp(-I * carg(v->col[col][0]));

			for (unsigned int row = 0; row < size; row++)
				v->col[col][row] *= turn;
		}
	}
}

static struct set *make_set(unsigned int generator, unsigned int size)
{
	struct set *set = zalloc(sizeof(*set));
	struct rng rng = { size };

	set->count = SPREADING_MATRICES;
	for (unsigned int l = 0; l < set->count; l++)
		set->v[l] = (struct matrix) { .rows = size, .cols = size };

	if (generator == TUTTI_FW_SPREADING_ROTATION)
		make_rotated(set, size);
	else if (generator == TUTTI_FW_SPREADING_PRODUCT)
		make_products(set, size, &rng);
	else if (generator == TUTTI_FW_SPREADING_RANDOM)
		make_eigenvectors(set, size, &rng);
	else
		make_scaled(set, size, generator == TUTTI_FW_SPREADING_HADAMARD);
	return set;
}

const struct matrix *spreading_set(unsigned int generator, unsigned int size, unsigned int *count)
{
	static struct set *sets[TUTTI_FW_SPREADING_RANDOM + 1][MATRIX_MAX + 1];

	if (!sets[generator][size])
		sets[generator][size] = make_set(generator, size);
	*count = sets[generator][size]->count;
	return sets[generator][size]->v;
}

/* For subcarrier k. Symbols count from VHT-SIG-B; spreading by tone has only symbol 0. */
const struct matrix *spreading_matrix(const struct spreading *spreading, unsigned int size, int k,
				      unsigned int symbol)
{
	unsigned int count, turn = SYMBOL_STRIDE * symbol + k + SYMBOL_STRIDE / 2;
	const struct matrix *set = spreading_set(spreading->generator, size, &count);

	if (spreading->order == TUTTI_FW_ORDER_RANDOM)
		return &set[hash(turn) % count];
	if (spreading->order == TUTTI_FW_ORDER_PERMUTED)
		return &set[(hash(turn / count) % count + turn) % count];
	return &set[turn % count];
}

/* Turn the channel of the trained streams into that of so many that are spread over them. */
void spreading_apply(const struct spreading *spreading, struct matrix *g, unsigned int streams,
		     int k, unsigned int symbol)
{
	double scale = sqrt((double)g->cols / streams);
	struct matrix spread;

	matrix_multiply(&spread, g, spreading_matrix(spreading, g->cols, k, symbol), streams);
	g->cols = streams;
	for (unsigned int col = 0; col < streams; col++)
		for (unsigned int row = 0; row < g->rows; row++)
			g->col[col][row] = scale * spread.col[col][row];
}
