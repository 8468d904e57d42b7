// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * tutti fault: have the simulated card misbehave.
 */
#include <unistd.h>

#include "guest.h"

#define REQUEST		GUEST_DIR "/" FILE_FAULT
#define STEP_US		2000
#define STEPS		5000

static const char usage[] =
	"usage: tutti fault FAULT [radio=N] [ms=N] [value=N] [kind=KIND]\n"
	"\n"
	"In a guest of `tutti run`: injects a fault into a radio, or into the PCI function that\n"
	"carries it. Radio 0, the default, is the AP. ms is 100 unless given.\n"
	"\n"
	"  lose              for ms, nobody receives the radio's PPDUs, or those of one kind\n"
	"  cut-reports       for ms, its reports lose their second half\n"
	"  misshape-reports  for ms, its reports cover two antennas, however many were sounded\n"
	"  snr               its SNR becomes value\n"
	"  lose-irqs         the next value interrupts are lost\n"
	"  hang              the function stops, until it is reset\n"
	"  vanish            it is gone for good, and reads give all ones\n"
	"  bad-index         it writes an impossible ring index\n"
	"  bad-length        or length, for the next received frame\n"
	"  bad-token         or completes an exchange that it was never given\n"
	"  version           its major version becomes value\n";

int fault_main(int argc, char **argv)
{
	char *line = "", *reply;

	help_if_asked(argc, argv, usage);
	read_plan();
	for (int i = 1; i < argc; i++)
		line = format("%s%s ", line, argv[i]);

	write_file(REQUEST, line, strlen(line));
	for (int i = 0; !access(REQUEST, F_OK); i++)
		if (i == STEPS || usleep(STEP_US))
			die(1, "the card does not take faults");

	reply = last_line(REQUEST ".reply");
	if (strcmp(reply, "ok"))
		die(EXIT_MISTAKE, "%s", strchr(reply, ' ') ? strchr(reply, ' ') + 1 : "no reply");
	return 0;
}
