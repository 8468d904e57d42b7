// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * tutti phy rx: every PPDU in a recording, which may be of any length.
 */
#include <getopt.h>

#include "air/per.h"
#include "baseband/psdu.h"
#include "baseband/receiver.h"
#include "phy.h"

/* The samples in hand; of those, the longest PPDU's worth is not searched until more have come. */
#define HELD_TICKS	(16000 * TICKS_PER_US)
#define RESERVE_TICKS	((TUTTI_MAX_PPDU_US + 100) * TICKS_PER_US)
/* A preamble may turn out to begin this much before where the search does. */
#define KEPT_TICKS	L_LTF_AT

static const char usage[] =
	"usage: tutti phy rx [OPTION]... FILE...\n"
	"\n"
	"Prints a line of JSON for each packet in IQ samples, with its format, mcs and psdu.\n"
	"Each file is one antenna's, and - is the standard input. A SigMF recording is named by\n"
	"either of its files, and needs no --width or --format.\n"
	"\n"
	"  --width MHZ      the sample rate: 20 (the default), 40, 80 or 160\n"
	"  --format NAME    cf32 or cs16; cs16 by default only for a name that ends in .cs16\n"
	"  --user N         of an MU PPDU, the position from 0 to 3; all of them by default\n"
	"  --receiver NAME  mmse (the default), zf or sic\n";

struct input {
	struct recording recordings[MAX_ANTENNAS];
	unsigned int n_recordings;
	struct samples *samples;
	/* Of the first sample in hand. */
	u64 position;
	bool ended;
	int user;
	unsigned int receiver;
};

static void open_files(struct input *input, char **paths, int format, int width)
{
	unsigned int chains = 0;

	if (!*paths)
		die(EXIT_MISTAKE, "a file of samples is needed; see tutti phy rx --help");
	for (int said = -1; *paths; paths++) {
		struct recording recording;

		recording_open(&recording, *paths, format, width);
		chains += recording.channels;
		if (chains > MAX_ANTENNAS)
			die(EXIT_MISTAKE, "there may be at most %d antennas", MAX_ANTENNAS);
		if (said >= 0 && recording.width >= 0 && recording.width != said)
			die(EXIT_MISTAKE, "%s has another sample rate than those before it",
			    *paths);
		said = max(said, recording.width);
		input->recordings[input->n_recordings++] = recording;
	}
	for (unsigned int i = 0; i < input->n_recordings; i++)
		width = max(width, input->recordings[i].width);
	width = max(width, 0);
	input->samples = samples_new(width, chains, HELD_TICKS << width);
	input->samples->n = 0;
}

static void read_arguments(struct input *input, int argc, char **argv)
{
	static const struct option options[] = {
		{ "width", required_argument, NULL, 'w' },
		{ "format", required_argument, NULL, 'f' },
		{ "user", required_argument, NULL, 'u' },
		{ "receiver", required_argument, NULL, 'r' },
		{}
	};
	int option, format = -1, width = -1;

	while ((option = getopt_long(argc, argv, ":", options, NULL)) != -1) {
		if (option == 'w')
			width = parse_word("--width", optarg, WORDS("20", "40", "80", "160"));
		else if (option == 'f')
			format = parse_word("--format", optarg, sample_formats);
		else if (option == 'u')
			input->user = parse_number("--user", optarg, 0, VHT_POSITIONS - 1, true);
		else if (option == 'r')
			input->receiver = parse_word("--receiver", optarg, receiver_names);
		else
			die_of_option(option, argv, "phy rx");
	}
	open_files(input, argv + optind, format, width);
}

/* Drop so many samples, and fill the room. The shortest file is the end of all. */
static void refill(struct input *input, size_t dropped)
{
	struct samples *samples = input->samples;
	size_t kept = samples->n - dropped, room = (HELD_TICKS << samples->width) - kept;
	size_t least = room, most = 0;

	for (unsigned int c = 0; c < samples->chains; c++)
		memmove(samples->chain[c], samples->chain[c] + dropped,
			kept * sizeof(**samples->chain));
	for (unsigned int i = 0, c = 0; i < input->n_recordings;
	     c += input->recordings[i++].channels) {
		size_t got = recording_read(&input->recordings[i], samples->chain + c, kept, room);

		least = min(least, got);
		most = max(most, got);
	}
	input->position += dropped;
	input->ended = least < room;
	samples->n = kept + least;
	if (least < most)
		complain("the files differ in length; only the first %llu samples are read",
			 input->position + samples->n);
}

static unsigned int good_frames(const struct receiver *rx, const struct decoded *decoded)
{
	struct ppdu ppdu = {};
	struct ppdu_user *user = ppdu_add_user(&ppdu, &decoded->user.mode, TUTTI_FW_MAX_MPDUS);
	unsigned int n;

	user->aggregate = rx->header.aggregate;
	psdu_read(user, decoded->psdu, decoded->length);
	n = user->n_mpdus;
	ppdu_release(&ppdu);
	return n;
}

static void set_rounded(json_t *object, const char *key, double value)
{
	json_object_set_new(object, key, json_real(round(10 * value) / 10) ?: json_null());
}

static void add_signal_fields(json_t *line, const struct receiver *rx,
			      const struct decoded *decoded)
{
	const struct header *header = &rx->header;

	json_object_set_new(line, "l_sig", bit_string(rx->l_sig, L_SIG_BITS));
	if (header->mode.format != TUTTI_FW_FORMAT_LEGACY)
		json_object_set_new(line, "sig_a", bit_string(rx->sig_a, SIG_A_BITS));
	if (header->mode.format != TUTTI_FW_FORMAT_VHT)
		return;
	json_object_set_new(line, "sig_b",
			    bit_string(decoded->sig_b, field_sig_b_bits(header->mode.width)));
	json_object_set_new(line, "group_id", json_integer(header->group_id));
}

/* Hex needs no escapes, and jansson's search for them would take a tenth of the time. */
static void print_with_psdu(const json_t *line, const struct decoded *decoded)
{
	char *fields = json_dumps(line, JSON_EMBED | JSON_REAL_PRECISION(9));
	char *hex = hex_text(decoded->psdu, decoded->length);

	if (!fields || printf("{%s, \"psdu\": \"%s\"}\n", fields, hex) < 0)
		die(1, "cannot write the result: %m");
	free(fields);
	free(hex);
}

static long long start_of(const struct input *input, const struct receiver *rx)
{
	return max((s64)input->position + rx->found.start, 0LL);
}

static void print_packet(const struct input *input, const struct receiver *rx,
			 unsigned int position, const struct decoded *decoded)
{
	const struct mode *mode = &decoded->user.mode;
	bool ht = mode->format == TUTTI_FW_FORMAT_HT;
	json_t *line = json_pack("{s:I, s:s, s:i, s:i, s:i, s:i, s:s, s:b, s:i}",
				 "start", start_of(input, rx),
				 "format", ppdu_formats[mode->format], "width", 20 << mode->width,
				 "user", position, "nsts", mode->nss,
				 "mcs", mode->mcs + ht * 8 * (mode->nss - 1),
				 "coding", mode->ldpc ? "ldpc" : "bcc", "sgi", mode->sgi,
				 "n_sym", rx->header.n_sym);

	set_rounded(line, "cfo_hz", rx->found.cfo / (2 * M_PI) * (20000000 << rx->in->width));
	add_signal_fields(line, rx, decoded);
	if (decoded->psdu) {
		set_rounded(line, "rate_mbps", mode_data_bits(mode) / (mode->sgi ? 3.6 : 4));
		set_rounded(line, "sinr_db",
			    per_effective_db(mode, decoded->sinrs, decoded->n_sinrs));
		json_object_set_new(line, "scrambler",
				    bit_string(decoded->service, SCRAMBLER_BITS));
	}
	json_object_set_new(line, "length", json_integer(decoded->length));
	json_object_set_new(line, "good_frames", json_integer(good_frames(rx, decoded)));
	print_with_psdu(line, decoded);
	json_decref(line);
}

/* Returns why nothing came of the PPDU, or NULL. */
static const char *take_ppdu(const struct input *input, struct receiver *rx)
{
	const struct header *header = &rx->header;
	const char *fault = "it is cut off, or too weak to decode";
	static struct decoded decoded;
	bool any = false;

	if (header->mode.width > rx->in->width)
		return "it is wider than the sample rate";
	if (!receiver_train(rx))
		return "it is cut off";

	for (int position = 0; position < VHT_POSITIONS; position++) {
		if (header->mu && input->user >= 0 && position != input->user)
			continue;
		if (header->nsts[position] > rx->in->chains)
			fault = "it has more streams than there are antennas";
		else if (header->mu && position == input->user && !header->nsts[position])
			fault = "that user has no streams in it";
		if (!receiver_decode(rx, position, &decoded))
			continue;
		print_packet(input, rx, position, &decoded);
		free(decoded.psdu);
		any = true;
	}
	return any ? NULL : fault;
}

int rx_main(int argc, char **argv)
{
	struct input input = { .user = -1 };
	struct receiver *rx;
	long from = 0, dropped = 0;

	help_if_asked(argc, argv, usage);
	read_arguments(&input, argc, argv);
	rx = receiver_new(input.samples, input.receiver);

	while (!input.ended) {
		unsigned int width = input.samples->width;
		long until;

		refill(&input, dropped);
		from -= dropped;
		until = input.samples->n - (input.ended ? 0 : RESERVE_TICKS << width);
		while (receiver_find(rx, &from, until)) {
			const char *fault = take_ppdu(&input, rx);

			if (fault)
				complain("no packet from the PPDU at sample %lld: %s",
					 start_of(&input, rx), fault);
			else
				from = max(from, receiver_end(rx) - (GUARD_TICKS << width));
		}
		dropped = from - (KEPT_TICKS << width);
		if (fflush(stdout))
			die(1, "cannot write the result: %m");
	}
	return 0;
}
