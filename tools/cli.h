/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TOOLS_CLI_H
#define TOOLS_CLI_H

#include <jansson.h>

#define EXIT_MISTAKE	2

/* The subcommands. argv[0] is their name. */
int run_main(int argc, char **argv);
int measure_main(int argc, char **argv);
int fault_main(int argc, char **argv);
int ctl_main(int argc, char **argv);
int sig_main(int argc, char **argv);
int bf_main(int argc, char **argv);

/* The first process of a guest. */
__noreturn void guest_init(const char *run_dir);

__printf(1, 2) void complain(const char *fmt, ...);
__noreturn __printf(2, 3) void die(int status, const char *fmt, ...);
__noreturn void die_of_option(int option, char **argv, const char *command);
void help_if_asked(int argc, char **argv, const char *usage);
__printf(1, 2) char *format(const char *fmt, ...);
void print_json(FILE *file, const json_t *value);

#endif
