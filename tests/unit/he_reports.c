// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The card's HE reports, against the driver's parser.
 */
#include "drivers/tutti/sig/report.h"
#include "phy/estimate.h"
#include "phy/segment.h"
#include "unit.h"

static struct feedback *random_feedback(struct rng *rng, const struct feedback_format *format)
{
	unsigned int n = estimate_tones(true, format->width)->n;
	struct estimate estimate = { spectra_new(format->nc, format->nr, n), 1, true };
	struct feedback *feedback;

	for (unsigned int i = 0; i < format->nc * format->nr; i++)
		for (unsigned int t = 0; t < n; t++)
			spectrum_set(&estimate.h->cells[i], t, 20 * rng_gaussian(rng));
	feedback = estimate_modes(&estimate, format);
	free(estimate.h);
	return feedback;
}

static void compare_column(const struct tutti_report *report, const struct feedback *made,
			   const struct feedback *decoded, unsigned int t, unsigned int c)
{
	double complex inner = 0;
	size_t at = feedback_column(made, t, c);
	double delta_db = made->snr_db[t][c] - tutti_report_snr_qdb(report, c) / 4.0;
	struct tutti_complex v[TUTTI_MAX_STREAMS];
	u16 angles[TUTTI_MAX_ANGLES];

	tutti_report_angles(report, t, angles);
	tutti_report_column(report, angles, c, v);
	for (unsigned int row = 0; row < report->nr; row++) {
		assert_near(cabs(CMPLX(v[row].re, v[row].im) / TUTTI_V_ONE - decoded->v[at + row]),
			    0, 0.001);
		inner += conj(made->v[at + row]) * decoded->v[at + row];
	}
	assert_near(cabs(inner), 1, report->mu ? 0.01 : 0.3);
	if (report->mu)
		assert_near(tutti_report_delta_snr_db(report, t, c), clamp(delta_db, -8, 7), 0.5);
}

/* The segments go to the card's assembly and to the driver's, the last first. */
static struct feedback *send_in_segments(const u8 *whole, size_t len, struct tutti_report *report)
{
	static struct tutti_segments segments;
	size_t room = 3895 - 30;
	struct assembly assembly = {};
	struct feedback *decoded = NULL;
	u8 body[3895];

	memset(&segments, 0, sizeof(segments));
	for (unsigned int left = 0; left < segment_count(true, len, room); left++) {
		size_t part = segment_write(true, whole, len, room, left, body);

		assert_null(decoded);
		decoded = assembly_add(&assembly, true, body, part);
		*report = (struct tutti_report) { .he = true };
		assert_int_equal(!tutti_report_assemble(report, &segments,
							len <= room ? whole : body, part),
				 !!decoded);
	}
	assert_non_null(decoded);
	return decoded;
}

TEST(the_driver_parses_the_cards_he_reports)
{
	static u8 whole[TUTTI_MAX_REPORT_LEN + HE_MIMO_CONTROL_LEN];
	struct rng rng = { 6 };

	for (int i = 0; i < 64; i++) {
		struct feedback_format format = {
			.nr = i >= 32 ? 8 : 2 + rng_next(&rng) % 7, .width = i % 4, .token = i,
			.grouping = i / 4 % 2, .codebook = i / 8 % 2, .mu = i & 16, .he = true,
		};
		struct feedback *made, *decoded;
		struct tutti_report report;
		int indices[MAX_TONES];

		format.nc = i == 59 ? 8 : 1 + rng_next(&rng) % format.nr;
		if (!feedback_valid(&format))
			continue;
		made = random_feedback(&rng, &format);
		feedback_encode(made, whole);
		assert_null(feedback_decode(true, whole, feedback_length(&format) - 1));
		decoded = send_in_segments(whole, feedback_length(&format), &report);
		assert_memory_equal(&decoded->format, &format, sizeof(format));
		assert_true(!report.partial && report.token == i);
		assert_int_equal(report.n_tones, feedback_tones(&format)->n);
		tutti_report_he_subcarriers(&report, indices);
		for (unsigned int t = 0; t < report.n_tones; t++) {
			assert_int_equal(indices[t], feedback_tones(&format)->k[t]);
			compare_column(&report, made, decoded, t, t % format.nc);
		}
		free(made);
		free(decoded);
	}
}
