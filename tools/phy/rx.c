// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * tutti phy rx: every PPDU in a recording, which may be of any length.
 */
#include <getopt.h>

#include "air/per.h"
#include "baseband/psdu.h"
#include "baseband/receiver.h"
#include "drivers/tutti/sig/action.h"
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
	"  --user N         of a VHT MU PPDU, the position from 0 to 7; of an HE one, the user\n"
	"                   from 0 to 7, by resource unit and stream. All of them by default.\n"
	"  --stream-code NAME  that of wide VHT groups 1 to 52: fixed, unary, unary-short,\n"
	"                   unary-cut, unary-zeros, unary-ones, rank, ordered, ordered-ascending\n"
	"                   or preset\n"
	"  --expect KEYS    what trigger-based PPDUs were told to be, as for tutti phy tx he\n"
	"  --receiver NAME  mmse (the default), zf or sic\n";

/* In the order of their numbers. */
static const char *const code_names[] = {
	"fixed", "unary", "unary-short", "unary-cut", "unary-zeros", "unary-ones", "rank",
	"ordered", "ordered-ascending", "preset", NULL
};

static const char no_streams[] = "that user has no streams in it";

struct input {
	struct recording recordings[MAX_ANTENNAS];
	unsigned int n_recordings;
	struct samples *samples;
	/* Of the first sample in hand. */
	u64 position;
	bool ended;
	int user;
	int code;
	unsigned int receiver;
	struct ppdu expected;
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

static void read_expected(struct input *input, const char *text)
{
	char *rest = strdupa(text), **words = zalloc((strlen(text) + 2) * sizeof(*words)), *word;
	static struct recipe recipe;
	unsigned int n = 0;

	words[n++] = "he";
	while ((word = strsep(&rest, " \t\n")))
		if (*word)
			words[n++] = word;
	recipe_read(&recipe, words, (struct key []) { {} }, "tx");
	if (!recipe.keys.lists[KEY_KIND].n)
		txvector_take(&recipe.keys, "kind=tb");
	recipe_encode(&recipe);
	if (recipe.txv.he.kind != TUTTI_HE_TB)
		die(EXIT_MISTAKE, "--expect is for kind=tb; other PPDUs describe themselves");
	ppdu_release(&input->expected);
	recipe_make(&recipe, ALL_SENDERS, &input->expected);
	free(words);
}

static void read_arguments(struct input *input, int argc, char **argv)
{
	static const struct option options[] = {
		{ "width", required_argument, NULL, 'w' },
		{ "format", required_argument, NULL, 'f' },
		{ "user", required_argument, NULL, 'u' },
		{ "stream-code", required_argument, NULL, 'c' },
		{ "expect", required_argument, NULL, 'e' },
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
			input->user = parse_number("--user", optarg, 0, TUTTI_MAX_USERS - 1, true);
		else if (option == 'c')
			input->code = parse_word("--stream-code", optarg, code_names);
		else if (option == 'e')
			read_expected(input, optarg);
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

static json_t *rounded(double value)
{
	return json_real(round(10 * value) / 10) ?: json_null();
}

static void set_rounded(json_t *object, const char *key, double value)
{
	json_object_set_new(object, key, rounded(value));
}

static void add_he_fields(json_t *line, const struct receiver *rx, const struct header_user *user)
{
	const struct he_header *he = &rx->header.he;
	json_t *fields = json_pack("{s:o, s:s, s:o, s:i, s:i, s:i, s:i, s:i}",
				   "sig_a", bit_string(rx->sig_a, HE_SIG_A_BITS),
				   "kind", he_kinds[user->mode.format - TUTTI_FW_FORMAT_HE_SU],
				   "ru", ru_name(user->mode.ru), "first_stream", user->first_stream,
				   "gi", mode_guard_ns(&user->mode), "ltf", he->shape.ltf_size,
				   "beam_change", !he->shape.one_beam, "color", he->bss_color);

	json_object_update(line, fields);
	json_decref(fields);
}

/* A list by stream: a subband's bits, or the MCSs of streams apart. */
static json_t *loading_of(const struct mode *mode, unsigned int subband)
{
	json_t *list = json_array();

	for (unsigned int s = 0; s < mode->nss; s++)
		json_array_append_new(list, json_integer(mode->loading[subband][s]));
	return list;
}

static json_t *stream_sinrs(const struct decoded *decoded)
{
	const struct mode *mode = &decoded->user.mode;
	unsigned int tones = decoded->n_sinrs / mode->nss;
	json_t *list = json_array();

	for (unsigned int s = 0; s < mode->nss; s++)
		json_array_append_new(list, rounded(per_flat_db(mode_stream_bits(mode, 0, s),
								decoded->sinrs + s * tones,
								tones)));
	return list;
}

static void add_layout(json_t *line, const struct receiver *rx, const struct decoded *decoded)
{
	const struct mode *mode = &decoded->user.mode;

	json_object_set_new(line, "mcs", json_null());
	json_object_set_new(line, "sig_x", bit_string(rx->sig_x, SIG_X_BITS));
	if (mode->layout == TUTTI_FW_LAYOUT_APART) {
		json_object_set_new(line, "stream_mcs", loading_of(mode, 0));
		json_object_set_new(line, "stream_sinr_db", stream_sinrs(decoded));
		return;
	}
	json_object_set_new(line, "bits",
			    json_pack("[o, o, o, o]", loading_of(mode, 0), loading_of(mode, 1),
				      loading_of(mode, 2), loading_of(mode, 3)));
	for (unsigned int i = 0; code_rates[i]; i++)
		if (code_rate_twelfths[i] == mode->code_rate)
			json_object_set_new(line, "code_rate", json_string(code_rates[i]));
}

static void add_vht_fields(json_t *line, const struct receiver *rx, const struct decoded *decoded)
{
	const struct mode *mode = &decoded->user.mode;
	unsigned int bits = mode_has_short_sig_b(mode) ? SHORT_SIG_B_BITS :
							 field_sig_b_bits(mode->width);

	if (mode_has_sig_b(mode, rx->header.mu))
		json_object_set_new(line, "sig_b", bit_string(decoded->sig_b, bits));
	json_object_set_new(line, "group_id", json_integer(rx->header.group_id));
	if (mode->service)
		json_object_set_new(line, "service_format", json_string(mode_service(mode)->name));
	if (mode->layout)
		add_layout(line, rx, decoded);
}

static void add_signal_fields(json_t *line, const struct receiver *rx,
			      const struct decoded *decoded)
{
	const struct header *header = &rx->header;

	json_object_set_new(line, "l_sig", bit_string(rx->l_sig, L_SIG_BITS));
	if (mode_is_he(&header->mode)) {
		add_he_fields(line, rx, &decoded->user);
		return;
	}
	if (header->mode.format != TUTTI_FW_FORMAT_LEGACY)
		json_object_set_new(line, "sig_a", bit_string(rx->sig_a, SIG_A_BITS));
	if (header->mode.format == TUTTI_FW_FORMAT_VHT)
		add_vht_fields(line, rx, decoded);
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
			 unsigned int user, unsigned int position, const struct decoded *decoded)
{
	const struct mode *mode = &decoded->user.mode;
	bool ht = mode->format == TUTTI_FW_FORMAT_HT;
	json_t *line = json_pack("{s:I, s:s, s:i, s:i, s:i, s:i, s:s, s:b, s:i}",
				 "start", start_of(input, rx),
				 "format", ppdu_formats[min_t(u8, mode->format, TUTTI_HE)],
				 "width", 20 << mode->width, "user", user, "nsts", mode->nss,
				 "mcs", mode->mcs + ht * 8 * (mode->nss - 1),
				 "coding", mode->ldpc ? "ldpc" : "bcc", "sgi", mode->sgi,
				 "n_sym", rx->header.n_sym);

	set_rounded(line, "cfo_hz", rx->found.cfo / (2 * M_PI) * (20000000 << rx->in->width));
	add_signal_fields(line, rx, decoded);
	if (mode->format == TUTTI_FW_FORMAT_HE_MU)
		json_object_set_new(line, "sta_id", json_integer(position));
	if (decoded->psdu) {
		unsigned int seed_bits = mode_service(mode)->scrambler_bits;

		set_rounded(line, "rate_mbps", 1e3 * mode_data_bits(mode) / mode_symbol_ns(mode));
		set_rounded(line, "sinr_db",
			    per_effective_db(mode, decoded->sinrs, decoded->n_sinrs));
		json_object_set_new(line, "scrambler", bit_string(decoded->service, seed_bits));
	}
	json_object_set_new(line, "length", json_integer(decoded->length));
	json_object_set_new(line, "good_frames", json_integer(good_frames(rx, decoded)));
	print_with_psdu(line, decoded);
	json_decref(line);
}

static int by_place(const void *first, const void *second)
{
	const struct he_user *a = first, *b = second;

	return ru_plan(a->mode.width, a->mode.ru)->low - ru_plan(b->mode.width, b->mode.ru)->low ?:
	       a->first_stream - b->first_stream;
}

/* By user, what receiver_decode() knows it as. Returns how many there are. */
static unsigned int list_users(struct receiver *rx, unsigned int *positions)
{
	unsigned int format = rx->header.mode.format, n = sig_positions(&rx->header);
	struct he_sig_b *sig_b = &rx->sig_b;

	if (format == TUTTI_FW_FORMAT_HE_TB)
		n = rx->expected->n_users;
	if (format == TUTTI_FW_FORMAT_HE_MU) {
		n = sig_b->n_users;
		qsort(sig_b->users, n, sizeof(sig_b->users[0]), by_place);
	}
	for (unsigned int u = 0; u < n; u++)
		positions[u] = format == TUTTI_FW_FORMAT_HE_MU ? sig_b->users[u].sta_id : u;
	return n;
}

/* Returns why nothing came of a user, or NULL. */
static const char *take_user(const struct input *input, struct receiver *rx, unsigned int user,
			     unsigned int position)
{
	bool he = mode_is_he(&rx->header.mode), good;
	static struct decoded decoded;
	unsigned int streams;

	good = receiver_decode(rx, position, &decoded) &&
	       (rx->header.mode.format != TUTTI_FW_FORMAT_HE_TB || decoded.present ||
		good_frames(rx, &decoded));
	if (good)
		print_packet(input, rx, user, position, &decoded);
	free(decoded.psdu);
	if (good)
		return NULL;

	streams = he ? decoded.user.mode.nss : rx->header.nsts[position];
	if (streams > rx->in->chains)
		return "it has more streams than there are antennas";
	return streams ? "it is cut off, or too weak to decode" : no_streams;
}

/* Returns why a wide header stays open, or NULL. */
static const char *read_group(const struct input *input, struct header *header)
{
	int implied = header->group_id - TUTTI_WIDE_AID_GROUP(0);
	int code = implied < 0 ? input->code : implied;

	if (code < 0)
		return "its group is wide, and --stream-code does not say its code";
	return sig_read_wide(header, code) ? NULL : "its streams are no word of that stream code";
}

/* Returns why nothing came of the PPDU, or NULL. */
static const char *take_ppdu(const struct input *input, struct receiver *rx)
{
	unsigned int format = rx->header.mode.format, positions[HE_MAX_USER_FIELDS];
	bool several = rx->header.mu || format > TUTTI_FW_FORMAT_HE_SU;
	const char *fault = rx->header.wide ? read_group(input, &rx->header) : NULL;

	if (fault)
		return fault;
	if (rx->header.mode.slot)
		return "it is a slot, whose circuits only their stations know";
	if (rx->header.mode.width > rx->in->width)
		return "it is wider than the sample rate";
	if (format == TUTTI_FW_FORMAT_HE_TB &&
	    (!rx->expected || ppdu_mode(rx->expected)->width != rx->header.mode.width))
		return "it is trigger-based, and --expect does not describe it";
	if (!receiver_train(rx))
		return format == TUTTI_FW_FORMAT_HE_MU ? "it is cut off, or its HE-SIG-B is bad" :
							 "it is cut off";

	fault = no_streams;
	for (int u = 0, n = list_users(rx, positions); u < n; u++) {
		const char *own;

		if (several && input->user >= 0 && u != input->user)
			continue;
		own = take_user(input, rx, u, positions[u]);
		if (fault && own != no_streams)
			fault = own;
	}
	return fault;
}

int rx_main(int argc, char **argv)
{
	struct input input = { .user = -1, .code = -1 };
	struct receiver *rx;
	long from = 0, dropped = 0;

	help_if_asked(argc, argv, usage);
	read_arguments(&input, argc, argv);
	rx = receiver_new(input.samples, input.receiver);
	rx->expected = input.expected.n_users ? &input.expected : NULL;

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
