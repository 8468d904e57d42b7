// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * tutti sig: the driver's encoder, from the command line.
 */
#include "cli.h"
#include "txvector.h"

static const char usage[] =
	"usage: tutti sig vht KEY=VALUE...\n"
	"\n"
	"Prints a VHT PPDU's signal fields and timing as JSON, first transmitted bit on the left.\n"
	"\n"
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
	"example: tutti sig vht width=80 gid=5 nsts=1,2 mcs=3,4 length=100,200\n";

int sig_main(int argc, char **argv)
{
	struct txvector_keys keys = { .format = TUTTI_VHT };
	struct tutti_txvector txv;
	struct tutti_sig sig;

	help_if_asked(argc, argv, usage);
	if (argc < 2 || strcmp(argv[1], "vht"))
		die(EXIT_MISTAKE, "the format must be vht, not \"%s\"", argc < 2 ? "" : argv[1]);

	for (int i = 2; i < argc; i++)
		if (!txvector_take(&keys, argv[i]))
			die(EXIT_MISTAKE, "\"%s\" is not KEY=VALUE with one of the keys %s",
			    argv[i], TXVECTOR_KEY_NAMES " and beamformed");
	if (!keys.lists[KEY_WIDTH].n || !keys.lists[KEY_NSTS].n)
		die(EXIT_MISTAKE, "%s is missing; see tutti sig --help",
		    keys.lists[KEY_WIDTH].n ? "nsts" : "width");

	txvector_make(&keys, &txv);
	txvector_encode(&txv, &sig);
	print_json(stdout, txvector_describe(&txv, &sig));
	return 0;
}
