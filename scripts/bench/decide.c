// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Time the driver's own grouping decisions among 32 backlogged stations.
 *
 * Reports have random angles, and SNRs from 20 to 45 dB. Between decisions a PPDU's
 * worth of memory is written, as packets would, so that the caches are not warm.
 */
#include <time.h>

#include "drivers/tutti/mu/pace.h"
#include "drivers/tutti/mu/policy.h"

#define STATIONS	32
#define DECISIONS	4000
#define PPDU_OCTETS	1048576

/* Four antennas, one column, 80 MHz, MU feedback at its finest, and whole. */
#define MIMO_CONTROL	0x8c98

static struct station {
	struct tutti_link link;
	struct tutti_pace pace;
} stations[STATIONS];

static unsigned int allocations;

/* The linker sends mu/ and sig/ here. */
void *__real_malloc(size_t size);

void *__wrap_malloc(size_t size)
{
	allocations++;
	return __real_malloc(size);
}

void *__real_calloc(size_t n, size_t size);

void *__wrap_calloc(size_t n, size_t size)
{
	allocations++;
	return __real_calloc(n, size);
}

static void sound(struct tutti_link *link, unsigned int index)
{
	static u8 body[TUTTI_MAX_REPORT_LEN];
	int snr_db = 20 + random() % 26;
	struct tutti_report report = {};

	for (size_t i = 0; i < sizeof(body); i++)
		body[i] = random();
	put_unaligned_le24(MIMO_CONTROL, body);
	body[TUTTI_MIMO_CONTROL_LEN] = 4 * (snr_db - 22);
	tutti_report_parse(&report, body, sizeof(body));
	if (tutti_report_parse(&report, body, TUTTI_MIMO_CONTROL_LEN + report.length))
		abort();

	link->caps = (struct tutti_caps) {
		TUTTI_VHT, TUTTI_80MHZ, .sgi = 0xf, .ldpc = true, .nss = 1, .mcs = { 0x3ff },
	};
	tutti_rc_init(&link->rc);
	tutti_rc_heard(&link->rc, TUTTI_DB(snr_db));
	tutti_gid_init(&link->gid, index);
	for (u64 at_us = 1; at_us < USEC_PER_SEC; at_us += USEC_PER_SEC / 10)
		tutti_sounding_heard(&link->sounding, &link->csi, at_us,
				     tutti_csi_update(&link->csi, &report, 0));
}

/* As mac/serve.c does it. Returns the number of members. */
static unsigned int decide(unsigned int first)
{
	struct tutti_round round = {
		.settings = &tutti_default_settings,
		.now_us = USEC_PER_SEC,
		.max_us = TUTTI_MAX_PPDU_US,
		.n_candidates = TUTTI_MAX_CANDIDATES,
	};
	struct tutti_load load = {};
	struct tutti_group group;

	for (unsigned int i = 0; i < TUTTI_MAX_CANDIDATES; i++)
		round.candidates[i] = (struct tutti_candidate) {
			.link = &stations[(first + i) % STATIONS].link,
			.backlog = PPDU_OCTETS,
			.steerable = true,
		};
	for (unsigned int i = 0; i < STATIONS; i++)
		tutti_load_add(&load, &stations[i].pace, round.now_us);
	tutti_load_limit(&load, &round);
	tutti_policy_decide(&round, false, &group);
	return group.n_members;
}

static double cpu_us(void)
{
	struct timespec now;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
	return (double)now.tv_sec * USEC_PER_SEC + (double)now.tv_nsec / NSEC_PER_USEC;
}

static int compare(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

int main(int argc, char **argv)
{
	static u8 packets[PPDU_OCTETS];
	static double us[DECISIONS];
	double sum_us = 0, members = 0;
	unsigned int seed;

	if (argc != 2 || kstrtouint(argv[1], 10, &seed)) {
		fputs("usage: bench-decide SEED\n", stderr);
		return 2;
	}
	srandom(seed);
	for (unsigned int i = 0; i < STATIONS; i++)
		sound(&stations[i].link, i);

	for (unsigned int i = 0; i < DECISIONS; i++) {
		explicit_bzero(packets, sizeof(packets));
		us[i] = -cpu_us();
		members += decide(i * 5);
		us[i] += cpu_us();
		sum_us += us[i];
	}

	qsort(us, DECISIONS, sizeof(us[0]), compare);
	printf("{\"decisions\": %d, \"mean_us\": %.2f, \"p99_us\": %.2f, ", DECISIONS,
	       sum_us / DECISIONS, us[DECISIONS * 99 / 100]);
	printf("\"members\": %.2f, \"allocations\": %u}\n", members / DECISIONS, allocations);
	return 0;
}
