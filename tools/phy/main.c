// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * tutti phy: the card's baseband, without a guest.
 */
#include <malloc.h>

#include "phy.h"

static const char usage[] =
	"usage: tutti phy COMMAND [ARGUMENT]...\n"
	"\n"
	"  tx      write a PPDU's samples, one file for each antenna\n"
	"  rx      decode the PPDUs in such files\n"
	"  sweep   measure packet errors over SNR\n"
	"  slots   measure the same for calls in slots of circuits\n"
	"\n"
	"Each command has --help.\n";

int main(int argc, char **argv)
{
	/* Samples come and go by the megabyte; keep that memory. */
	mallopt(M_TRIM_THRESHOLD, 256 << 20);
	mallopt(M_MMAP_THRESHOLD, 16 << 20);

	if (argc < 2)
		die(EXIT_MISTAKE, "phy needs a command: %s; see tutti phy --help",
		    "slots, tx, rx or sweep");
	if (!strcmp(argv[1], "tx"))
		return tx_main(argc - 1, argv + 1);
	if (!strcmp(argv[1], "rx"))
		return rx_main(argc - 1, argv + 1);
	if (!strcmp(argv[1], "sweep"))
		return sweep_main(argc - 1, argv + 1);
	if (!strcmp(argv[1], "slots"))
		return slots_main(argc - 1, argv + 1);
	help_if_asked(argc, argv, usage);
	die(EXIT_MISTAKE, "phy's commands are slots, tx, rx and sweep, not \"%s\"", argv[1]);
}
