// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A report as a line of JSON. It has thousands of numbers, which printf() or a
 * tree of JSON values would spend most of the time on.
 */
#include "bf.h"

/* Five decimals tell all the values of an element of V apart. */
#define V_SCALE	100000

static void put_int(FILE *out, int value)
{
	unsigned int rest = abs(value), n = 0;
	char digits[10];

	if (value < 0)
		putc_unlocked('-', out);
	do {
		digits[n++] = '0' + rest % 10;
		rest /= 10;
	} while (rest);
	while (n)
		putc_unlocked(digits[--n], out);
}

static void put_fraction(FILE *out, int value)
{
	u32 scaled = ((u64)abs(value) * V_SCALE + TUTTI_V_ONE / 2) >> TUTTI_V_SHIFT;

	if (value < 0)
		putc_unlocked('-', out);
	putc_unlocked('0' + scaled / V_SCALE, out);
	putc_unlocked('.', out);
#pragma GCC unroll 5
	for (u32 unit = V_SCALE / 10; unit; unit /= 10)
		putc_unlocked('0' + scaled / unit % 10, out);
}

/* Before item i of a list. No list is empty. */
static void next(FILE *out, unsigned int i)
{
	putc_unlocked(i ? ',' : '[', out);
}

static void end(FILE *out)
{
	putc_unlocked(']', out);
}

static void put_address(FILE *out, const char *key, const u8 *a)
{
	fprintf(out, ",\"%s\":\"%02x:%02x:%02x:%02x:%02x:%02x\"", key, a[0], a[1], a[2], a[3], a[4],
		a[5]);
}

static void put_subcarriers(FILE *out, const char *key, const struct tutti_report *report,
			    bool of_deltas)
{
	int indices[BF_MAX_TONES];
	unsigned int n = bf_subcarriers(report, of_deltas, indices);

	fprintf(out, ",\"%s\":", key);
	for (unsigned int i = 0; i < n; i++) {
		next(out, i);
		put_int(out, indices[i]);
	}
	end(out);
}

static void put_snrs(FILE *out, const struct tutti_report *report)
{
	fputs(",\"snr_db\":", out);
	for (unsigned int column = 0; column < report->nc; column++) {
		next(out, column);
		fprintf(out, "%.2f", tutti_report_snr_qdb(report, column) / 4.0);
	}
	end(out);
}

static void put_angles(FILE *out, const struct tutti_report *report, unsigned int tone)
{
	u16 angles[TUTTI_MAX_ANGLES];

	tutti_report_angles(report, tone, angles);
	for (unsigned int i = 0; i < report->n_angles; i++) {
		next(out, i);
		put_int(out, angles[i]);
	}
}

static void put_deltas(FILE *out, const struct tutti_report *report, unsigned int tone)
{
	for (unsigned int column = 0; column < report->nc; column++) {
		next(out, column);
		put_int(out, tutti_report_delta_snr_db(report, tone, column));
	}
}

static void put_v(FILE *out, const struct tutti_report *report, unsigned int tone)
{
	struct tutti_complex v[TUTTI_MAX_STREAMS][TUTTI_MAX_STREAMS];
	u16 angles[TUTTI_MAX_ANGLES];

	tutti_report_angles(report, tone, angles);
	for (unsigned int column = 0; column < report->nc; column++)
		tutti_report_column(report, angles, column, v[column]);

	for (unsigned int row = 0; row < report->nr; row++) {
		next(out, row);
		for (unsigned int column = 0; column < report->nc; column++) {
			next(out, column);
			next(out, 0);
			put_fraction(out, v[column][row].re);
			next(out, 1);
			put_fraction(out, v[column][row].im);
			end(out);
		}
		end(out);
	}
}

/* A list of lists, whose items put_tone() writes. */
static void put_tones(FILE *out, const char *key, const struct tutti_report *report,
		      unsigned int n_tones,
		      void (*put_tone)(FILE *, const struct tutti_report *, unsigned int))
{
	fprintf(out, ",\"%s\":", key);
	for (unsigned int tone = 0; tone < n_tones; tone++) {
		next(out, tone);
		put_tone(out, report, tone);
		end(out);
	}
	end(out);
}

void bf_print(FILE *out, const struct bf_packet *packet, const struct bf_frame *frame,
	      const struct tutti_report *report, bool with_v)
{
	fprintf(out, "{\"frame\":%llu,\"time\":%lld.%09ld", packet->number,
		(s64)packet->time.tv_sec, packet->time.tv_nsec);
	put_address(out, "ta", frame->ta);
	put_address(out, "ra", frame->ra);
	fprintf(out, ",\"token\":%u,\"segments\":%u,\"format\":\"%s\"", report->token,
		report->n_segments, report->he ? "he" : "vht");
	fprintf(out, ",\"nr\":%u,\"nc\":%u,\"width\":%u", report->nr, report->nc,
		tutti_width_mhz(report->width));
	if (report->he)
		fprintf(out, ",\"ru_start\":%u,\"ru_end\":%u", report->ru_start, report->ru_end);
	fprintf(out, ",\"feedback\":\"%s\",\"ng\":%lu,\"codebook\":%u", report->mu ? "mu" : "su",
		BIT(report->grouping), report->codebook);
	fprintf(out, ",\"phi_bits\":%u,\"psi_bits\":%u", report->phi_bits, report->psi_bits);
	put_snrs(out, report);
	put_subcarriers(out, "subcarriers", report, false);
	put_tones(out, "angles", report, report->n_tones, put_angles);
	if (report->mu) {
		put_subcarriers(out, "delta_subcarriers", report, true);
		put_tones(out, "delta_snr_db", report, report->n_delta_tones, put_deltas);
	}
	if (with_v)
		put_tones(out, "v", report, report->n_tones, put_v);
	fputs("}\n", out);
}
