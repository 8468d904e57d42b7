// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The card's and the driver's readings of signal fields and reports, against
 * the shared data and against each other.
 */
#include <pcap/pcap.h>

#include "drivers/tutti/sig/ppdu.h"
#include "drivers/tutti/sig/report.h"
#include "frame.h"
#include "phy/feedback.h"
#include "phy/sig.h"
#include "unit.h"

static u64 bits(const char *text)
{
	u64 value = 0;

	for (int i = 0; text[i] == '0' || text[i] == '1'; i++)
		value |= (u64)(text[i] - '0') << i;
	return value;
}

static long next_number(char **list)
{
	return strtol(strsep(list, ","), NULL, 10);
}

TEST(the_encoders_crc_gives_the_examples)
{
	struct table table;
	int rows = 0;

	for (table_open(&table, "vht/crc-examples.tsv"); table_next(&table); rows++)
		assert_int_equal(tutti_sig_crc8(bits(table.cells[1]), strlen(table.cells[1])) &
				 (BIT(strlen(table.cells[2])) - 1), bits(table.cells[2]));
	assert_int_equal(rows, 3);
}

TEST(the_card_reads_every_vector)
{
	struct header header;
	struct table table;
	int rows = 0;

	for (table_open(&table, "vht/vht-sig-vectors.tsv"); table_next(&table); rows++) {
		char **cells = table.cells;

		assert_true(sig_read_header(TUTTI_FW_FORMAT_VHT, bits(cells[10]), bits(cells[11]),
					    &header));
		assert_int_equal(20 << header.mode.width, table_number(&table, 2));
		assert_int_equal(header.group_id, table_number(&table, 3));
		assert_int_equal(header.n_sym, table_number(&table, 14));

		for (int p = 0; header.n_sym && p < table_number(&table, 6); p++) {
			struct header_user user;

			assert_true(sig_read_user(&header, p, bits(strsep(&cells[12], ",")),
						  bits(strsep(&cells[13], ",")) << 8, &user));
			assert_int_equal(user.mode.nss, next_number(&cells[7]));
			assert_int_equal(user.mode.mcs, next_number(&cells[8]));
			assert_int_equal(user.length / 4, (next_number(&cells[9]) + 3) / 4);
		}
	}
	assert_int_equal(rows, 140);
}

TEST(card_and_driver_count_the_same_symbols)
{
	struct rng rng = { 1 };
	int extra = 0;

	for (int i = 0; i < 100000; i++) {
		u64 r = rng_next(&rng);
		struct mode mode = {
			.format = 1 + (r & 1), .width = r >> 1 & 3, .nss = 1 + (r >> 3 & 7),
			.mcs = (r >> 6 & 63) % 11, .sgi = r >> 12 & 1, .ldpc = r >> 13 & 1,
		};
		struct tutti_txvector txv = { .n_users = 1, .users[0] = {
			.rate = { mode.format, mode.width, mode.nss, mode.mcs, mode.sgi, mode.ldpc,
				  0, 0 },
			.length = 1 + (r >> 32) % (r >> 14 & 1 ? 400 : 60000),
		} };
		struct tutti_timing timing;
		unsigned int n_sym;

		assert_int_equal(mode_valid(&mode), tutti_rate_valid(&txv.users[0].rate));
		if (!mode_valid(&mode))
			continue;
		tutti_ppdu_timing(&txv, &timing);
		n_sym = mode_symbols(&mode, txv.users[0].length);
		assert_int_equal(timing.n_sym,
				 n_sym + mode_ldpc_extra(&mode, txv.users[0].length, n_sym));
		extra += timing.ldpc_extra_symbol;
	}
	assert_true(extra > 1000);
}

static double complex next_complex(char **list)
{
	char *text = strsep(list, ",");
	double re = strtod(text, &text);

	return re + I * strtod(text, NULL);
}

static void compare_tone(char **cells, const struct tutti_report *report,
			 const struct feedback *feedback, unsigned int tone)
{
	struct tutti_complex v[TUTTI_MAX_STREAMS];
	u16 angles[TUTTI_MAX_ANGLES];

	assert_int_equal(feedback_tones(&feedback->format)->k[tone], strtol(cells[1], NULL, 10));
	tutti_report_angles(report, tone, angles);
	for (int i = 0; i < report->n_angles; i++)
		assert_int_equal(angles[i], next_number(&cells[2]));

	for (int i = 0; strcmp(cells[3] ?: "-", "-") && i < report->nr * report->nc; i++) {
		int row = i / report->nc, column = i % report->nc;
		double complex wanted = next_complex(&cells[3]);

		tutti_report_column(report, angles, column, v);
		assert_near(cabs((v[row].re + I * v[row].im) / TUTTI_V_ONE - wanted), 0, 0.0005);
		assert_near(cabs(feedback->v[feedback_column(feedback, tone, column) + row] -
				 wanted),
			    0, 0.00001);
	}
}

/* Returns how many reports the table covers. */
static int compare_capture(const char *name)
{
	char path[256], error[PCAP_ERRBUF_SIZE];
	struct feedback *feedback = NULL;
	int frame = 0, reports = 0, tone = 0;
	struct tutti_report report = {};
	struct table table;
	pcap_t *pcap;

	snprintf(path, sizeof(path), "captures/%s.angles.tsv", name);
	table_open(&table, path);
	snprintf(path, sizeof(path), SHARED_DATA "captures/%s.pcap", name);
	pcap = pcap_open_offline(path, error);
	assert_non_null(pcap);

	while (table_next(&table)) {
		for (; frame < table_number(&table, 0); frame++, tone = 0) {
			struct pcap_pkthdr packet;
			const u8 *data = pcap_next(pcap, &packet);
			size_t start = get_unaligned_le16(data + 2) + REPORT_BODY;
			size_t len = packet.len - start - FCS_LEN;
			u8 again[TUTTI_FW_MAX_MPDU_LEN];

			assert_int_equal(tutti_report_parse(&report, data + start, len), 0);
			free(feedback);
			feedback = feedback_decode(false, data + start, len);
			assert_non_null(feedback);

			/* The card's encoder must find a real station's angles in their V. */
			feedback_encode(feedback, again);
			assert_memory_equal(again + 3 + report.nc, data + start + 3 + report.nc,
					    report.n_tones * report.n_angles *
						    (report.psi_bits + 1) / 8);
		}
		reports += !tone;
		compare_tone(table.cells, &report, feedback, tone++);
	}
	free(feedback);
	pcap_close(pcap);
	return reports;
}

TEST(both_read_the_reports_of_real_stations)
{
	static const char *const names[] = {
		"vht-mu-2x1-20", "vht-mu-3x2-80", "vht-su-2x2-80", "vht-su-3x1-40", "vht-su-3x2-80",
	};

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		assert_true(compare_capture(names[i]) > 0);
}

TEST(both_size_every_report_alike)
{
	for (int i = 0; i < 8 * 8 * 4 * 3 * 4; i++) {
		struct feedback_format format = {
			1 + i % 8, 1 + i / 8 % 8, i / 64 % 4, i / 256 % 3, i / 768 % 2, i / 1536, 0,
			false,
		};
		struct tutti_report report = {
			.nr = format.nr, .nc = format.nc, .width = format.width,
			.grouping = format.grouping, .codebook = format.codebook, .mu = format.mu,
		};

		if (!tutti_report_layout(&report))
			assert_int_equal(feedback_length(&format),
					 MIMO_CONTROL_LEN + report.length);
	}
}

/* The encoder does without atan2(). Two rows have one phi and one psi. */
TEST(every_angle_goes_into_the_step_that_holds_it)
{
	struct rng rng = { 1 };

	for (int i = 0; i < 40; i++) {
		struct feedback_format format = {
			.nr = 2, .nc = 1, .width = TUTTI_FW_WIDTH_160,
			.codebook = i % 2, .mu = i & 2,
		};
		struct feedback *feedback = feedback_new(&format);
		double phi[MAX_TONES], psi[MAX_TONES];
		struct tutti_report report = {};
		u8 body[2048];
		u16 angles[2];

		for (unsigned int t = 0; t < feedback_tones(&format)->n; t++) {
			phi[t] = 2 * M_PI * rng_uniform(&rng);
			psi[t] = M_PI / 2 * rng_uniform(&rng);
			feedback->v[2 * t] = cos(psi[t]) * cexp(I * (phi[t] + t));
			feedback->v[2 * t + 1] = sin(psi[t]) * cexp(I * t);
		}
		feedback_encode(feedback, body);
		assert_int_equal(tutti_report_parse(&report, body, feedback_length(&format)), 0);
		for (unsigned int t = 0; t < feedback_tones(&format)->n; t++) {
			tutti_report_angles(&report, t, angles);
			assert_int_equal(angles[0], phi[t] / (2 * M_PI) * BIT(report.phi_bits));
			assert_int_equal(angles[1], psi[t] / (M_PI / 2) * BIT(report.psi_bits));
		}
		free(feedback);
	}
}
