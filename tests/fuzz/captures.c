// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A capture's packets, through all of tutti bf but libpcap.
 */
#include <jansson.h>

#include "fuzz.h"
#include "phy/tones.h"
#include "tools/bf/bf.h"

#define MAX_PACKETS	16
#define MAX_HEAD	64
/* Reading the JSON back is slow, and long lists have nothing new. */
#define MAX_CHECKED	256

#define OPTION_RADIOTAP	BIT(0)
#define OPTION_SNAPPED	BIT(1)
#define OPTION_FRAME	BIT(2)
#define OPTION_V	BIT(3)
#define OPTION_LATE	BIT(4)
#define OPTION_IMPLIED	BIT(5)
#define OPTION_HE	BIT(6)

/* Any octets; then perhaps the start of a report; then zeros. In a block of just that size. */
static u8 *draw_packet(struct input *input, unsigned int options, size_t *len)
{
	u8 head[MAX_HEAD + 32] = {}, *data;
	size_t n = draw_below(input, MAX_HEAD), zeros = draw(input, 2) % TUTTI_MAX_REPORT_LEN;
	struct tutti_report report = { .he = options & OPTION_HE };
	size_t control_len = tutti_report_control_len(&report);

	draw_bytes(input, head, n);
	if (options & OPTION_FRAME) {
		head[n] = 0xe0;
		head[n + 15] = draw(input, 1);
		head[n + 24] = report.he ? 30 : 21;
		draw_bytes(input, head + n + 26, control_len);
		/* Coverage does not lead a fuzzer to the right length. */
		tutti_report_parse(&report, head + n + 26, control_len);
		if (options & OPTION_IMPLIED)
			zeros = report.length + zeros % (BF_FCS_LEN + 1);
		n += 26 + control_len;
	}
	*len = n + zeros;
	data = calloc(1, *len);
	return memcpy(data, head, n);
}

/* The card has a table of its own, of which a partial report has one run. */
static void check_subcarriers(const struct tutti_report *report)
{
	const struct tones *tones = report->he ?
		tones_he_reported(report->width, report->grouping == TUTTI_HE_NG_16) :
		tones_data(report->width, report->grouping + report->mu);
	int indices[BF_MAX_TONES];
	unsigned int n = bf_subcarriers(report, report->mu, indices);
	unsigned int first = tones_nearest(tones, indices[0]);

	assert(report->partial ? n > 1 && first + n <= tones->n : n == tones->n);
	for (unsigned int i = 0; i < n; i++)
		assert(indices[i] == tones->k[first + i]);
}

static void check_report(const struct bf_packet *packet, const struct bf_frame *frame,
			 const struct tutti_report *report, bool with_v)
{
	char *line;
	size_t len;
	FILE *out = open_memstream(&line, &len);

	assert(!packet->snapped);
	check_subcarriers(report);
	bf_print(out, packet, frame, report, with_v);
	fclose(out);
	assert(strchr(line, '\n') == line + len - 1);

	if (report->length <= MAX_CHECKED) {
		json_t *object = json_loadb(line, len, JSON_REJECT_DUPLICATES, NULL);

		assert(json_array_size(json_object_get(object, "angles")) == report->n_tones);
		assert(json_array_size(json_object_get(object, "subcarriers")) == report->n_tones);
		assert(json_array_size(json_object_get(object, "v")) == with_v * report->n_tones);
		json_decref(object);
	}
	free(line);
}

int fuzz_one(const u8 *data, size_t size)
{
	struct input input = { data, size };
	static struct bf_reader reader;
	struct bf_packet packet = {};
	u64 counted = 0;

	/* Enough to make it new, and far less than all of it. */
	memset(reader.counts, 0, sizeof(reader.counts));
	for (int i = 0; i < BF_MAX_SENDERS; i++)
		reader.senders[i].last_number = 0;

	while (input.left && packet.number < MAX_PACKETS) {
		unsigned int options = draw(&input, 1);
		u8 *octets = draw_packet(&input, options, &packet.len);
		struct tutti_report report = {};
		struct bf_frame frame;

		packet.number++;
		packet.time.tv_sec += !!(options & OPTION_LATE);
		packet.data = octets;
		packet.radiotap = options & OPTION_RADIOTAP;
		packet.snapped = options & OPTION_SNAPPED;
		if (bf_read(&reader, &packet, &frame, &report))
			check_report(&packet, &frame, &report, options & OPTION_V);
		free(octets);
	}

	for (int i = 0; i < BF_VERDICTS; i++) {
		assert(reader.counts[i] <= packet.number);
		counted += reader.counts[i];
	}
	assert(counted == packet.number);
	return 0;
}
