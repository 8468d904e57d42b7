// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * VHT and HE compressed beamforming reports: V to Givens angles, and back.
 */
#include "feedback.h"

#define SNR_ZERO_DB		22
#define DELTA_BITS		4
#define MAX_PHI_BITS		9
#define CONTROL_RESERVED	GENMASK_ULL(17, 16)
#define HE_CONTROL_RESERVED	GENMASK_ULL(39, 37)

/* At most 24 bits, into octets that are zero. */
static void put_bits(u8 *data, size_t *at, unsigned int n, unsigned int value)
{
	u32 word = (value & (BIT(n) - 1)) << *at % 8;

	for (data += *at / 8; word; word >>= 8)
		*data++ |= word;
	*at += n;
}

/* At most nine. */
static unsigned int take_bits(const u8 *data, size_t *at, unsigned int n)
{
	unsigned int shift = *at % 8;

	data += *at / 8;
	*at += n;
	return (shift + n > 8 ? get_unaligned_le16(data) : *data) >> shift & (BIT(n) - 1);
}

/* Psi covers a quarter turn and phi, with two bits more, a whole one. */
static unsigned int psi_bits(const struct feedback_format *format)
{
	return (format->mu ? 5 : 2) + 2 * format->codebook;
}

static const struct tones *delta_tones(const struct feedback_format *format)
{
	if (format->he)
		return feedback_tones(format);
	return tones_data(format->width, format->grouping + 1);
}

/* HE has no coarse MU feedback with an Ng of 16. */
bool feedback_valid(const struct feedback_format *format)
{
	if (format->nr < 2 || format->nc > format->nr)
		return false;
	if (!format->he)
		return format->grouping <= FEEDBACK_MAX_GROUPING;
	return !format->grouping || (format->grouping == 1 && (format->codebook || !format->mu));
}

/* The MIMO Control field that a body begins with. */
u64 feedback_control(bool he, const u8 *body)
{
	return get_unaligned_le24(body) | (he ? (u64)get_unaligned_le16(body + 3) << 24 : 0);
}

struct feedback *feedback_new(const struct feedback_format *format)
{
	size_t elements = feedback_tones(format)->n * format->nc * format->nr;
	struct feedback *feedback = zalloc(sizeof(*feedback) + elements * sizeof(feedback->v[0]));

	feedback->format = *format;
	return feedback;
}

/* From the MIMO Control field on. */
size_t feedback_length(const struct feedback_format *format)
{
	size_t pairs = 0, len = feedback_control_len(format->he) + format->nc;

	for (unsigned int c = 0; c < format->nc; c++)
		pairs += format->nr - 1 - c;
	len += DIV_ROUND_UP(feedback_tones(format)->n * pairs * (2 * psi_bits(format) + 2), 8);
	if (format->mu)
		len += delta_tones(format)->n * format->nc * DELTA_BITS / 8;
	return len;
}

/* A whole number of half steps, on the unit circle. */
static double complex half_steps(int n, unsigned int phi_bits)
{
	static double complex circle[2 << MAX_PHI_BITS];

	if (circle[0] == 0)
		for (size_t i = 0; i < ARRAY_SIZE(circle); i++)
			circle[i] = cexp(2 * M_PI * I * i / ARRAY_SIZE(circle));
	return circle[((size_t)n << (MAX_PHI_BITS - phi_bits)) % ARRAY_SIZE(circle)];
}

/* Within a fifth of the finest step, which atan2() takes far longer to better. */
static double rough_turns(double complex z)
{
	double x = fabs(creal(z)), y = fabs(cimag(z)), slope = min(x, y) / max(x, y);
	double octant = slope / 8 + slope * (1 - slope) * (0.0389 + 0.0106 * slope);
	double quadrant = 0.125 + copysign(0.125 - octant, y - x);

	return copysign(0.25 - copysign(0.25 - quadrant, creal(z)), cimag(z));
}

/* The step that a phasor lies in: find the nearest edge, and see on which side it is. */
static int step_of(double complex z, unsigned int phi_bits)
{
	int edge = (1 + rough_turns(z)) * (1 << phi_bits) + 0.5;

	return edge - (1 << phi_bits) - (cimag(z * conj(half_steps(2 * edge, phi_bits))) < 0);
}

static double complex take_angle(const u8 *body, size_t *at, unsigned int n, unsigned int phi_bits)
{
	return half_steps(2 * take_bits(body, at, n) + 1, phi_bits);
}

static double complex phasor_of(double complex z)
{
	double size = sqrt(power_of(z));

	return size ? z * (1 / size) : 1;
}

static void shift_row(struct matrix *v, unsigned int row, double complex phi)
{
	for (unsigned int c = 0; c < v->cols; c++)
		v->col[c][row] *= phi;
}

static void rotate_rows(struct matrix *v, unsigned int upper, unsigned int lower,
			double complex psi)
{
	double cosine = creal(psi), sine = cimag(psi);

	for (unsigned int c = 0; c < v->cols; c++) {
		double complex x = v->col[c][upper], y = v->col[c][lower];

		v->col[c][upper] = cosine * x + sine * y;
		v->col[c][lower] = cosine * y - sine * x;
	}
}

/* Reduce V to the identity, and write down the angles that it took. */
static void encode_tone(const struct feedback *feedback, unsigned int tone, unsigned int bits,
			u8 *body, size_t *at)
{
	const struct feedback_format *format = &feedback->format;
	unsigned int nr = format->nr;
	struct matrix v;

	v.cols = format->nc;
	for (unsigned int c = 0; c < v.cols; c++)
		memcpy(v.col[c], feedback->v + feedback_column(feedback, tone, c),
		       nr * sizeof(v.col[c][0]));

	for (unsigned int c = 0; c < v.cols; c++) {
		/* A column's own phase is free: make its last element real. */
		double complex unturn = conj(phasor_of(v.col[c][nr - 1]));

		for (unsigned int row = 0; row < nr; row++)
			v.col[c][row] *= unturn;
		for (unsigned int row = c; row < nr - 1; row++) {
			double complex phi = phasor_of(v.col[c][row]);

			put_bits(body, at, bits + 2, step_of(phi, bits + 2));
			shift_row(&v, row, conj(phi));
		}
		for (unsigned int row = c + 1; row < nr; row++) {
			double complex psi = phasor_of(fabs(creal(v.col[c][c])) +
						       I * fabs(creal(v.col[c][row])));

			put_bits(body, at, bits, min(step_of(psi, bits + 2), (1 << bits) - 1));
			rotate_rows(&v, c, row, psi);
		}
	}
}

static void decode_tone(struct feedback *feedback, unsigned int tone, const u8 *body, size_t *at)
{
	const struct feedback_format *format = &feedback->format;
	double complex phi[MATRIX_MAX][MATRIX_MAX], psi[MATRIX_MAX][MATRIX_MAX];
	int nr = format->nr, nc = format->nc, bits = psi_bits(format);
	struct matrix v;

	v.cols = nc;
	for (int c = 0; c < nc; c++) {
		for (int row = c; row < nr - 1; row++)
			phi[c][row] = take_angle(body, at, bits + 2, bits + 2);
		for (int row = c + 1; row < nr; row++)
			psi[c][row] = take_angle(body, at, bits, bits + 2);
		memset(v.col[c], 0, sizeof(v.col[c]));
		v.col[c][c] = 1;
	}

	for (int c = nc - 1; c >= 0; c--) {
		for (int row = nr - 1; row > c; row--)
			rotate_rows(&v, c, row, conj(psi[c][row]));
		for (int row = c; row < nr - 1; row++)
			shift_row(&v, row, phi[c][row]);
	}

	for (int c = 0; c < nc; c++)
		memcpy(feedback->v + feedback_column(feedback, tone, c), v.col[c],
		       nr * sizeof(v.col[c][0]));
}

/* The V that would arrive under a codebook; the SNRs are left out. */
struct feedback *feedback_quantise(const struct feedback *feedback, unsigned int codebook)
{
	struct feedback_format format = feedback->format;
	struct feedback *quantised;

	format.codebook = codebook;
	quantised = feedback_new(&format);
	for (unsigned int t = 0; t < feedback_tones(&format)->n; t++) {
		u8 angles[MATRIX_MAX * MATRIX_MAX] = {};
		size_t written = 0, read = 0;

		encode_tone(feedback, t, psi_bits(&format), angles, &written);
		decode_tone(quantised, t, angles, &read);
	}
	return quantised;
}

double feedback_mean_snr_db(const struct feedback *feedback, unsigned int column)
{
	unsigned int n = feedback_tones(&feedback->format)->n;
	double sum_db = 0;

	for (unsigned int t = 0; t < n; t++)
		sum_db += feedback->snr_db[t][column];
	return sum_db / n;
}

static s8 encode_mean_snr(const struct feedback *feedback, unsigned int column)
{
	return clamp(lround(4 * (feedback_mean_snr_db(feedback, column) - SNR_ZERO_DB)), INT8_MIN,
		     INT8_MAX);
}

static double mean_snr_db(const struct feedback_format *format, const u8 *body, unsigned int column)
{
	return (s8)body[feedback_control_len(format->he) + column] / 4.0 + SNR_ZERO_DB;
}

static u64 control_of(const struct feedback_format *format)
{
	u64 common = FIELD_PREP(CONTROL_NC, format->nc - 1) |
		     FIELD_PREP(CONTROL_NR, format->nr - 1) |
		     FIELD_PREP(CONTROL_WIDTH, format->width) | CONTROL_FIRST;

	if (format->he)
		return common | FIELD_PREP(HE_CONTROL_GROUPING, format->grouping) |
		       FIELD_PREP(HE_CONTROL_CODEBOOK, format->codebook) |
		       FIELD_PREP(HE_CONTROL_TYPE, format->mu) |
		       FIELD_PREP(HE_CONTROL_RU_END, feedback_last_ru(format->width)) |
		       FIELD_PREP(HE_CONTROL_TOKEN, format->token);
	return common | FIELD_PREP(CONTROL_GROUPING, format->grouping) |
	       FIELD_PREP(CONTROL_CODEBOOK, format->codebook) | FIELD_PREP(CONTROL_MU, format->mu) |
	       FIELD_PREP(CONTROL_TOKEN, format->token);
}

/* False for a segment, for a part of the width or one with holes, and for a CQI. */
static bool read_control(bool he, u64 control, struct feedback_format *format)
{
	*format = (struct feedback_format) {
		.nc = FIELD_GET(CONTROL_NC, control) + 1,
		.nr = FIELD_GET(CONTROL_NR, control) + 1,
		.width = FIELD_GET(CONTROL_WIDTH, control),
		.grouping = FIELD_GET(CONTROL_GROUPING, control),
		.codebook = FIELD_GET(CONTROL_CODEBOOK, control),
		.mu = FIELD_GET(CONTROL_MU, control),
		.token = FIELD_GET(CONTROL_TOKEN, control),
		.he = he,
	};
	if (he) {
		format->grouping = FIELD_GET(HE_CONTROL_GROUPING, control);
		format->codebook = FIELD_GET(HE_CONTROL_CODEBOOK, control);
		format->mu = FIELD_GET(HE_CONTROL_TYPE, control);
		format->token = FIELD_GET(HE_CONTROL_TOKEN, control);
	}
	return feedback_valid(format) &&
	       control_of(format) == (control & ~(he ? HE_CONTROL_RESERVED : CONTROL_RESERVED));
}

/* Fill feedback_length() octets. */
void feedback_encode(const struct feedback *feedback, u8 *body)
{
	const struct feedback_format *format = &feedback->format;
	const struct tones *tones = feedback_tones(format), *deltas = delta_tones(format);
	size_t at = 8 * feedback_control_len(format->he);

	memset(body, 0, feedback_length(format));
	put_unaligned_le(control_of(format), body, at / 8);
	for (unsigned int c = 0; c < format->nc; c++)
		put_bits(body, &at, 8, encode_mean_snr(feedback, c));
	for (unsigned int t = 0; t < tones->n; t++)
		encode_tone(feedback, t, psi_bits(format), body, &at);

	at = ALIGN(at, 8);
	for (unsigned int d = 0; format->mu && d < deltas->n; d++) {
		const double *snr_db = feedback->snr_db[tones_nearest(tones, deltas->k[d])];

		for (unsigned int c = 0; c < format->nc; c++)
			put_bits(body, &at, DELTA_BITS,
				 clamp(lround(snr_db[c] - mean_snr_db(format, body, c)), -8, 7));
	}
}

static void decode_snrs(struct feedback *feedback, const u8 *body, size_t deltas_at)
{
	const struct feedback_format *format = &feedback->format;
	const struct tones *tones = feedback_tones(format);
	u16 nearest[MAX_TONES];

	tones_map(delta_tones(format), tones, nearest);
	for (unsigned int t = 0; t < tones->n; t++) {
		size_t at = deltas_at + nearest[t] * format->nc * DELTA_BITS;

		for (unsigned int c = 0; c < format->nc; c++) {
			int delta = format->mu ? take_bits(body, &at, DELTA_BITS) : 0;

			feedback->snr_db[t][c] = mean_snr_db(format, body, c) + (delta ^ 8) - 8;
		}
	}
}

/* NULL unless the body is one whole report. */
struct feedback *feedback_decode(bool he, const u8 *body, size_t len)
{
	struct feedback_format format;
	struct feedback *feedback;
	size_t at;

	if (len < feedback_control_len(he) ||
	    !read_control(he, feedback_control(he, body), &format) ||
	    len != feedback_length(&format))
		return NULL;

	feedback = feedback_new(&format);
	at = 8 * (feedback_control_len(he) + format.nc);
	for (unsigned int t = 0; t < feedback_tones(&format)->n; t++)
		decode_tone(feedback, t, body, &at);
	decode_snrs(feedback, body, ALIGN(at, 8));
	return feedback;
}
