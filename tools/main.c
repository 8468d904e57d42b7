// SPDX-License-Identifier: GPL-2.0-or-later
#include <libgen.h>
#include <unistd.h>

#include "cli.h"
#include "run/run.h"

/* A program of its own: guests start this one often, and would load its libraries each time. */
static int phy_main(int argc __always_unused, char **argv)
{
	char *path = own_file("tutti-phy", "tutti-phy");

	execv(path, argv);
	die(1, "cannot start %s: %m", path);
}

static const struct {
	const char *name;
	int (*main)(int argc, char **argv);
	const char *summary;
} commands[] = {
	{ "run", run_main, "boot a guest with a scenario's radios, and measure or run a command" },
	{ "measure", measure_main, "in such a guest: run the scenario's traffic" },
	{ "fault", fault_main, "in such a guest: make the card or the air misbehave" },
	{ "ctl", ctl_main, "show and change the driver's settings, stations and groups" },
	{ "sig", sig_main, "encode or decode a PPDU's signal fields, as the driver does" },
	{ "bf", bf_main, "decode the beamforming reports in a capture with the driver's parser" },
	{ "phy", phy_main, "make, decode and measure waveforms with the card's baseband" },
};

static void list_commands(void)
{
	puts("usage: tutti COMMAND [ARGUMENT]...\n");
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		printf("  %-8s %s\n", commands[i].name, commands[i].summary);
	puts("\nEach command has --help.");
}

int main(int argc, char **argv)
{
	if (getpid() == 1 && !strcmp(program_invocation_short_name, "init"))
		guest_init(dirname(argv[0]));

	if (argc < 2)
		die(EXIT_MISTAKE, "a command is needed; see tutti --help");
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (!strcmp(argv[1], commands[i].name))
			return commands[i].main(argc - 1, argv + 1);

	if (strcmp(argv[1], "--help") && strcmp(argv[1], "-h") && strcmp(argv[1], "help"))
		die(EXIT_MISTAKE, "unknown command \"%s\"; see tutti --help", argv[1]);
	list_commands();
	return 0;
}
