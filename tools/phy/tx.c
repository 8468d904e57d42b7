// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * tutti phy tx: a reference waveform.
 */
#include <getopt.h>

#include "baseband/psdu.h"
#include "frame.h"
#include "phy.h"

#define DATA_HEADER_LEN	24
#define LONGEST_FRAME	4092
/* A subframe's delimiter, header and FCS, in whole words. */
#define LEAST_SUBFRAME	(DELIMITER_LEN + DATA_HEADER_LEN + FCS_LEN)

static const char usage[] =
	"usage: tutti phy tx legacy|ht|vht|he KEY=VALUE... --out PREFIX [--format cf32|cs16]\n"
	"\n"
	"Writes one PPDU as PREFIX.tx0.sigmf-data, PREFIX.tx1.sigmf-data and so on, each with its\n"
	"SigMF metadata, and prints its signal fields and PSDUs as JSON.\n"
	"\n"
	"%s\n"
	"  psdu=LIST       in hex, by user; otherwise data frames with random bodies\n"
	"  scrambler=N     its first state, 1 to 127 (93)\n"
	"  steering=HOW    direct or expand; direct if each stream has an antenna\n"
	"  q=FILE          or a matrix of your own: rows of subcarrier, chain, stream, re, im\n"
	"  user=N          with kind=tb, the station whose part is written, from 0 (0)\n"
	"\n"
	"example: tutti phy tx vht width=80 nsts=2 mcs=7 length=1500 coding=ldpc --out ppdu\n";

struct order {
	const char *prefix;
	unsigned int format;
	const char *hex;
	const char *q;
	unsigned int scrambler;
	unsigned int user;
	char *psdus[TUTTI_MAX_USERS];
	unsigned int n_psdus;
};

static void read_options(struct order *order, int argc, char **argv)
{
	static const struct option options[] = {
		{ "out", required_argument, NULL, 'o' },
		{ "format", required_argument, NULL, 'f' },
		{}
	};
	int option;

	while ((option = getopt_long(argc, argv, ":o:", options, NULL)) != -1) {
		if (option == 'o')
			order->prefix = optarg;
		else if (option == 'f')
			order->format = parse_word("--format", optarg, sample_formats);
		else
			die_of_option(option, argv, "phy tx");
	}
}

/* Their sizes stand for the lengths, unless those are given. */
static void split_psdus(struct order *order, struct key_list *lengths)
{
	char *rest = order->hex ? format("%s", order->hex) : NULL, *hex;
	bool measure = !lengths->n;

	while ((hex = strsep(&rest, ","))) {
		if (order->n_psdus == TUTTI_MAX_USERS || strlen(hex) % 2 ||
		    hex[strspn(hex, "0123456789abcdefABCDEF")])
			die(EXIT_MISTAKE, "psdu must be up to 8 strings of pairs of hex digits");
		order->psdus[order->n_psdus++] = hex;
		if (measure)
			lengths->values[lengths->n++] = strlen(hex) / 2;
	}
}

static void fill_given(const struct ppdu_user *user, const char *hex, u8 *psdu, u32 room)
{
	size_t len = strlen(hex) / 2;

	if (len < user->length || len > room)
		die(EXIT_MISTAKE, "psdu has %zu octets, but length=%u takes from that up to %u",
		    len, user->length, room);
	psdu_write(user, psdu, room);
	memset(psdu, 0, min_t(size_t, ALIGN(len, 4), room));
	for (size_t i = 0; i < len; i++)
		psdu[i] = strtoul((char []) { hex[2 * i], hex[2 * i + 1], '\0' }, NULL, 16);
}

static void fill_random(u8 *octets, size_t len, struct rng *rng)
{
	while (len--)
		*octets++ = rng_next(rng);
}

/* Data frames that come to the user's length; or just octets, if that is too short for one. */
static void fill_frames(struct ppdu_user *user, u8 *psdu, u32 room, struct rng *rng)
{
	bool vht = user->mode.format >= TUTTI_FW_FORMAT_VHT;
	u32 wanted = user->length, framing = FCS_LEN + (vht ? DELIMITER_LEN : 0);

	user->aggregate = vht && wanted >= framing + LONGEST_FRAME + LEAST_SUBFRAME;
	user->length = 0;
	while (wanted - user->length >= framing + DATA_HEADER_LEN) {
		u32 len = wanted - user->length - framing;
		u8 *frame;

		if (vht && len >= LONGEST_FRAME + LEAST_SUBFRAME)
			len = LONGEST_FRAME;
		frame = ppdu_add_mpdu(user, len, 0)->data;
		fill_random(frame + DATA_HEADER_LEN, len - DATA_HEADER_LEN, rng);
		frame[0] = FIELD_PREP(FRAME_TYPE, FRAME_TYPE_DATA);
		memset(frame + FRAME_RA, 0xff, ADDR_LEN);
	}
	psdu_write(user, psdu, room);
	if (!user->n_mpdus)
		fill_random(psdu, wanted, rng);
	user->length = wanted;
}

/* A field begins where the one before it ends, in ticks; it may be empty. */
struct field {
	const char *label;
	size_t end;
};

static json_t *annotations_of(const struct field *fields, size_t n, unsigned int width)
{
	json_t *annotations = json_array();

	for (size_t i = 0, at = 0; i < n; at = fields[i++].end)
		if (fields[i].end > at)
			json_array_append_new(annotations,
					      json_pack("{s:i, s:i, s:s}",
							"core:sample_start", (int)at << width,
							"core:sample_count",
							(int)(fields[i].end - at) << width,
							"core:label", fields[i].label));
	return annotations;
}

static json_t *annotate(const struct ppdu *ppdu, size_t n)
{
	const struct mode *mode = ppdu_mode(ppdu);
	size_t data_at = ppdu_preamble_ns(ppdu) / TICK_NS, end = n >> mode->width;
	size_t he_stf_at = field_he_stf_at(&ppdu->he);
	bool vht = mode->format == TUTTI_FW_FORMAT_VHT;
	size_t late = field_sig_x_ticks(mode);
	const struct field older[] = {
		{ "L-STF", L_LTF_AT }, { "L-LTF", L_SIG_AT }, { "L-SIG", SIG_A_AT },
		{ vht ? "VHT-SIG-A" : "HT-SIG", min_t(size_t, STF_AT, data_at) },
		{ "SIG-X", min_t(size_t, late + STF_AT, data_at) },
		{ vht ? "VHT-STF" : "HT-STF", min_t(size_t, late + LTF_AT, data_at) },
		{ vht ? "VHT-LTF" : "HT-LTF",
		  data_at - mode_has_sig_b(mode, ppdu->n_users > 1) * SYMBOL_TICKS },
		{ "VHT-SIG-B", data_at }, { "Data", end },
	}, he[] = {
		{ "L-STF", L_LTF_AT }, { "L-LTF", L_SIG_AT }, { "L-SIG", SIG_A_AT },
		{ "RL-SIG", SIG_A_AT + SYMBOL_TICKS }, { "HE-SIG-A", HE_SIG_B_AT },
		{ "HE-SIG-B", he_stf_at }, { "HE-STF", he_stf_at + field_he_stf_ticks(mode) },
		{ "HE-LTF", data_at }, { "Data", end - ppdu->he.pe_us * TICKS_PER_US },
		{ "PE", end },
	};

	return mode_is_he(mode) ? annotations_of(he, ARRAY_SIZE(he), mode->width) :
				  annotations_of(older, ARRAY_SIZE(older), mode->width);
}

static json_t *describe(const struct recipe *recipe)
{
	json_t *result = txvector_describe(&recipe->txv, &recipe->sig);

	if (recipe->keys.format < TUTTI_VHT) {
		json_object_del(result, "sig_b");
		json_object_del(result, "service_crc");
	}
	if (recipe->keys.format == TUTTI_LEGACY)
		json_object_del(result, "sig_a");
	return result;
}

static void send(const struct order *order, const struct recipe *recipe, struct ppdu *ppdu)
{
	json_t *result = describe(recipe), *hex = json_array();
	u8 *psdus[TUTTI_MAX_USERS];
	struct rng rng = { recipe->seed + order->user };
	struct samples *samples;

	for (unsigned int u = 0; u < ppdu->n_users; u++) {
		u32 room = recipe->sig.timing.psdu_length[order->user + u];

		psdus[u] = zalloc(room);
		if (order->n_psdus)
			fill_given(&ppdu->users[u], order->psdus[order->user + u], psdus[u], room);
		else
			fill_frames(&ppdu->users[u], psdus[u], room, &rng);
		json_array_append_new(hex,
				      json_string(hex_text(psdus[u], ppdu->users[u].length)));
	}

	samples = transmit_psdus(ppdu, (const u8 *const *)psdus, scrambler_start(order->scrambler));
	json_object_set_new(result, "samples", json_integer(samples->n));
	json_object_set_new(result, "files",
			    recording_write(order->prefix, order->format, samples,
					    annotate(ppdu, samples->n),
					    format("IEEE 802.11 %s PPDU",
						   ppdu_formats[recipe->keys.format])));
	json_object_set_new(result, "psdu", hex);
	print_json(stdout, result);
}

int tx_main(int argc, char **argv)
{
	struct order order = { .scrambler = 93 };
	unsigned int steering = -1;
	struct key keys[] = {
		{ "psdu", .text = &order.hex },
		{ "q", .text = &order.q },
		{ "user", .whole = &order.user, .high = TUTTI_MAX_USERS - 1 },
		{ "scrambler", .whole = &order.scrambler, .low = 1, .high = SCRAMBLER_PERIOD },
		{ "steering", .whole = &steering, .words = WORDS("direct", "expand") },
		{}
	};
	struct recipe recipe;
	struct ppdu ppdu;

	help_if_asked(argc, argv, format(usage, recipe_usage));
	read_options(&order, argc, argv);
	recipe_read(&recipe, argv + optind, keys, "tx");
	recipe.mapping = MAPPING_DIRECT + steering;
	split_psdus(&order, &recipe.keys.lists[KEY_LENGTH]);
	recipe_encode(&recipe);
	if (order.n_psdus && order.n_psdus != recipe.txv.n_users)
		die(EXIT_MISTAKE, "psdu needs a value for each of the %u users",
		    recipe.txv.n_users);
	if (order.user >= recipe_senders(&recipe))
		die(EXIT_MISTAKE, "user must be one of the stations of a PPDU of kind=tb, from 0");
	if (order.q && (recipe.keys.format == TUTTI_LEGACY || recipe.keys.format == TUTTI_HE ||
			recipe.settings.spreading))
		die(EXIT_MISTAKE, "q is for ht and vht PPDUs without spreading");
	if (!order.prefix || !*order.prefix)
		die(EXIT_MISTAKE, "--out PREFIX is missing; see tutti phy tx --help");

	recipe_make(&recipe, order.user, &ppdu);
	if (order.q)
		mapping_read(order.q, &ppdu);
	else
		recipe_map(&recipe, &ppdu, NULL);
	send(&order, &recipe, &ppdu);
	return 0;
}
