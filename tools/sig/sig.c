// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * tutti sig: the driver's encoder, from the command line.
 */
#include "cli.h"
#include "sig.h"

static const char usage[] =
	"usage: tutti sig vht|he KEY=VALUE...\n"
	"       tutti sig decode KEY=BITS...\n"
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
	"  l_sig, rl_sig, sig_a, sig_b=LIST, service_crc=LIST\n"
	"  kind=su|mu|tb   for an HE sig_a without l_sig\n"
	"\n"
	"examples: tutti sig vht width=80 gid=5 nsts=1,2 mcs=3,4 length=100,200\n"
	"          tutti sig he width=20 ru=106:1,106:2 mcs=7,4 length=1000,200\n";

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
	if (strcmp(word, "vht") && strcmp(word, "he"))
		die(EXIT_MISTAKE, "the first word must be vht, he or decode, not \"%s\"", word);
	return encode_main(strcmp(word, "he") ? TUTTI_VHT : TUTTI_HE, argc - 1, argv + 1);
}
