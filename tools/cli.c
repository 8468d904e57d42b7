// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What every subcommand says, and how.
 */
#include <getopt.h>

#include "cli.h"

/* One line, whatever the user's text has in it. */
static void say(const char *fmt, va_list args)
{
	char line[1024];

	vsnprintf(line, sizeof(line), fmt, args);
	for (char *c = line; *c; c++)
		if (iscntrl((u8)*c))
			*c = '?';
	fprintf(stderr, "tutti: %s\n", line);
}

void complain(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	say(fmt, args);
	va_end(args);
}

void die(int status, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	say(fmt, args);
	va_end(args);
	exit(status);
}

/* After getopt_long() with a leading colon has returned ':' or '?'. */
void die_of_option(int option, char **argv, const char *command)
{
	if (option == ':')
		die(EXIT_MISTAKE, "%s needs a value; see tutti %s --help", argv[optind - 1],
		    command);
	if (optopt && strncmp(argv[optind - 1], "--", 2))
		die(EXIT_MISTAKE, "unknown option -%c; see tutti %s --help", optopt, command);
	die(EXIT_MISTAKE, "unknown option %s; see tutti %s --help", argv[optind - 1], command);
}

void help_if_asked(int argc, char **argv, const char *usage)
{
	for (int i = 1; i < argc && strcmp(argv[i], "--"); i++) {
		if (!strcmp(argv[i], "--help") || !strcmp(argv[i], "-h")) {
			fputs(usage, stdout);
			exit(0);
		}
	}
}

/* A new string. The tool is short-lived, and callers outside loops do not free it. */
char *format(const char *fmt, ...)
{
	va_list args;
	char *text;

	va_start(args, fmt);
	if (vasprintf(&text, fmt, args) < 0)
		die(1, "out of memory");
	va_end(args);
	return text;
}

void print_json(FILE *file, const json_t *value)
{
	if (json_dumpf(value, file, JSON_REAL_PRECISION(9)) || fputc('\n', file) < 0 ||
	    fflush(file))
		die(1, "cannot write the result: %m");
}
