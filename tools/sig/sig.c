// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * tutti sig: the driver's encoder, from the command line.
 */
#include "cli.h"
#include "sig.h"

static const char usage[] =
	"usage: tutti sig vht|he KEY=VALUE...\n"
	"       tutti sig decode KEY=BITS...\n"
	"       tutti sig streams [KEY=VALUE...]\n"
	"\n"
	"Prints a PPDU's signal fields and timing as JSON, first transmitted bit on the left.\n"
	"\n"
	"vht:\n"
	"  width=MHZ       20, 40, 80 or 160\n"
	"  gid=N           group ID: 1 to 62 for multi-user, 0 or 63 (the default) for single-user\n"
	"  nsts=LIST       streams by position; 0 leaves a position empty\n"
	"  mcs=LIST        by position, or by user\n"
	"  length=LIST     APEP_LENGTH in octets, likewise; length=0 is an NDP\n"
	"  coding=LIST     bcc (the default) or ldpc, likewise, or once for all\n"
	"  sgi=1           short guard interval\n"
	"  paid=N          partial AID, single-user\n"
	"  beamformed=1    the Beamformed bit, single-user\n"
	"and its extensions:\n"
	"  stream_code=fixed|unary|rank|ordered|preset   up to eight positions, in that code\n"
	"  unary_form=whole|short|cut|zeros|ones, stream_order=descending|ascending\n"
	"  service_format=last16|last24|total24|total32|long32|blocks512|blocks256\n"
	"  bits=LIST code_rate=1/2|2/3|3/4|5/6   in place of nsts and mcs: each stream's bits on\n"
	"                  a tone; one list, or four with / between the subbands\n"
	"  stream_mcs=LIST   likewise: the MCS of each of 2 to 4 streams, coded apart\n"
	"\n"
	"he, where a LIST has a value for each of up to eight users, or one for all:\n"
	"  width, nsts=LIST, mcs=LIST, length=LIST, beamformed   as above; nsts=1 if unsaid\n"
	"  kind=su|mu|tb   by default mu with several users or with ru, and otherwise su\n"
	"  coding=LIST     by default bcc where HE allows it, and otherwise ldpc\n"
	"  gi=NS, ltf=N    800, 1600 or 3200, and 1, 2 or 4; by default the shortest with 2\n"
	"  ru=LIST         TONES:N, the Nth of that size from below; by default the whole width\n"
	"  sta_id=LIST     AIDs; by default 1, 2 and so on\n"
	"  padding=US      nominal packet padding: 0 (the default), 8 or 16\n"
	"  color=N, txop=US, uplink=1, beam_change=0, sig_b_mcs=N\n"
	"  extended=1, csd_trigger=double|rounded, csd_ofdma=on   the bits of the extensions\n"
	"and with kind=tb, which prints the Trigger frame too:\n"
	"  first_stream=LIST   from 0, in each resource unit; by default in the users' order\n"
	"  trigger=basic|bfrp|mu-bar|bsrp, ra=MAC, ta=MAC, duration=US, cs_required=1,\n"
	"  ap_power=DBM, target=DBM, aci=N, tid=N, ssn=N, primary_upper=1\n"
	"or with length=0, which prints the NDP Announcement's STA Info too:\n"
	"  aid=N, and for a triggered report feedback=su|mu, ng=4|16, codebook=0|1, nc=N\n"
	"\n"
	"decode names the fields in what those print, and checks their CRCs and parity:\n"
	"  l_sig, rl_sig, sig_a, sig_x, sig_b=LIST, service=LIST, service_crc=LIST\n"
	"  stream_code, unary_form, stream_order   the group's, for a PPDU of eight positions\n"
	"  kind=su|mu|tb   for an HE sig_a without l_sig\n"
	"\n"
	"streams prints each stream code's size and count of allocations, or with stream_code one's:\n"
	"  n=N, s=N, t=N   positions (8), streams in all (8), and at one position (s)\n"
	"  shared=1        the ordered codes leave out allocations of under two users\n"
	"  nsts=LIST, string=BITS or list=1   encode one allocation, decode one, or list all\n"
	"\n"
	"examples: tutti sig vht width=80 gid=5 nsts=1,2 mcs=3,4 length=100,200\n"
	"          tutti sig he width=20 ru=106:1,106:2 mcs=7,4 length=1000,200\n"
	"          tutti sig streams n=3 s=2 stream_code=unary unary_form=cut list=1\n";

/* NULL if the argument has some other key. */
const char *value_of(const char *argument, const char *key)
{
	size_t n = strlen(key);

	return !strncmp(argument, key, n) && argument[n] == '=' ? argument + n + 1 : NULL;
}

/* Whether it is one of those that name a stream code. */
bool is_code_key(const char *argument)
{
	for (int key = KEY_STREAM_CODE; key <= KEY_STREAM_ORDER; key++)
		if (value_of(argument, txvector_key_name(key)))
			return true;
	return false;
}

static void take(struct txvector_keys *keys, struct frame_keys *frame, const char *argument)
{
	if (txvector_take(keys, argument))
		return;
	if (keys->format == TUTTI_VHT)
		die(EXIT_MISTAKE, "\"%s\" is not KEY=VALUE with one of the keys %s", argument,
		    TXVECTOR_KEY_NAMES ", beamformed and those of the extensions in --help");
	if (!frame_keys_take(frame, argument))
		die(EXIT_MISTAKE, "\"%s\" is not KEY=VALUE with a key of he; see tutti sig --help",
		    argument);
}

static int encode_main(enum tutti_format format, int argc, char **argv)
{
	struct txvector_keys keys = { .format = format };
	struct frame_keys frame;
	struct tutti_txvector txv;
	struct tutti_sig sig;
	json_t *result;

	frame_keys_start(&frame);
	for (int i = 1; i < argc; i++)
		take(&keys, &frame, argv[i]);
	txvector_imply(&keys);
	if (!keys.lists[KEY_WIDTH].n || (!keys.lists[KEY_NSTS].n && format == TUTTI_VHT))
		die(EXIT_MISTAKE, "%s is missing; see tutti sig --help",
		    keys.lists[KEY_WIDTH].n ? "nsts" : "width");

	txvector_make(&keys, &txv);
	txvector_encode(&txv, &sig);
	result = txvector_describe(&txv, &sig);
	if (format == TUTTI_HE)
		frame_describe(result, &frame, &txv, &sig.timing);
	print_json(stdout, result);
	return 0;
}

int sig_main(int argc, char **argv)
{
	const char *word = argc < 2 ? "" : argv[1];

	help_if_asked(argc, argv, usage);
	if (!strcmp(word, "decode"))
		return decode_main(argc - 1, argv + 1);
	if (!strcmp(word, "streams"))
		return streams_main(argc - 1, argv + 1);
	if (strcmp(word, "vht") && strcmp(word, "he"))
		die(EXIT_MISTAKE, "the first word must be vht, he, decode or streams, not \"%s\"",
		    word);
	return encode_main(strcmp(word, "he") ? TUTTI_VHT : TUTTI_HE, argc - 1, argv + 1);
}
