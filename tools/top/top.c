// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * tutti ctl INTERFACE top: its options, its terminal and its clock.
 */
#include <getopt.h>
#include <poll.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/signalfd.h>
#include <termios.h>
#include <unistd.h>

#include "cli.h"
#include "top.h"

#define MIN_INTERVAL_S	0.01
#define MAX_INTERVAL_S	3600
/* A person should not wait a whole interval for the first view. */
#define FIRST_VIEW_S	0.25

#define CLEAR		"\033[H\033[2J"
#define HIDE_CURSOR	"\033[?25l"
#define SHOW_CURSOR	"\033[?25h"

static const struct option options[] = {
	{ "interval", required_argument, NULL, 'i' },
	{ "count", required_argument, NULL, 'n' },
	{}
};

static struct {
	double interval_s;
	unsigned int count;
	struct top_screen screen;
	struct termios saved_modes;
	bool takes_keys;
	int signals;
} top = {
	.interval_s = 1,
	.screen = { false, INT_MAX, INT_MAX },
};

static void parse_arguments(int argc, char **argv)
{
	int option;
	char *end;

	while ((option = getopt_long(argc, argv, ":i:n:", options, NULL)) != -1) {
		if (option == 'i') {
			top.interval_s = strtod(optarg, &end);
			if (*end || isnan(top.interval_s) || top.interval_s < MIN_INTERVAL_S ||
			    top.interval_s > MAX_INTERVAL_S)
				die(EXIT_MISTAKE, "--interval must be %g to %d seconds, not \"%s\"",
				    MIN_INTERVAL_S, MAX_INTERVAL_S, optarg);
		} else if (option != 'n') {
			die_of_option(option, argv, "ctl");
		} else if (kstrtouint(optarg, 10, &top.count) || !top.count) {
			die(EXIT_MISTAKE, "--count must be a whole number from 1, not \"%s\"",
			    optarg);
		}
	}
	if (optind < argc)
		die(EXIT_MISTAKE, "unexpected \"%s\"; see tutti ctl --help", argv[optind]);
}

/* The view is drawn on the main screen, so that the last one, or an error, stays to be read. */
static void take_terminal(void)
{
	struct termios modes;

	if (top.screen.terminal)
		fputs(CLEAR HIDE_CURSOR, stdout);
	/* Keys are not for a job in the background, nor for the head of a pipeline. */
	if (!isatty(STDOUT_FILENO) || tcgetpgrp(STDIN_FILENO) != getpgrp() ||
	    tcgetattr(STDIN_FILENO, &top.saved_modes))
		return;
	modes = top.saved_modes;
	modes.c_lflag &= ~(ICANON | ECHO);
	modes.c_cc[VMIN] = 1;
	modes.c_cc[VTIME] = 0;
	top.takes_keys = !tcsetattr(STDIN_FILENO, TCSANOW, &modes);
}

static void restore_terminal(void)
{
	if (top.screen.terminal)
		fputs(SHOW_CURSOR, stdout);
	fflush(stdout);
	if (top.takes_keys)
		tcsetattr(STDIN_FILENO, TCSANOW, &top.saved_modes);
	top.takes_keys = false;
}

static void draw(const struct top_sample *sample)
{
	struct winsize size = {};

	if (top.screen.terminal) {
		ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
		top.screen.rows = size.ws_row ?: 24;
		top.screen.columns = size.ws_col ?: 80;
	}
	top_draw(sample, &top.screen);
	if (fflush(stdout))
		die(1, "cannot write the view: %m");
}

static void watch_signals(void)
{
	static const int numbers[] = { SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGTSTP, SIGWINCH };
	struct sigaction action;
	sigset_t set;

	sigemptyset(&set);
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++)
		if (!sigaction(numbers[i], NULL, &action) && action.sa_handler != SIG_IGN)
			sigaddset(&set, numbers[i]);
	sigprocmask(SIG_BLOCK, &set, NULL);
	top.signals = signalfd(-1, &set, SFD_CLOEXEC);
	if (top.signals < 0)
		die(1, "cannot watch for signals: %m");
}

/* Let a signal do what it would have done, once the terminal is as it was. */
static void give_way(int number)
{
	sigset_t set;

	restore_terminal();
	sigemptyset(&set);
	sigaddset(&set, number);
	raise(number);
	sigprocmask(SIG_UNBLOCK, &set, NULL);
	sigprocmask(SIG_BLOCK, &set, NULL);
	take_terminal();
}

static void take_signal(const struct top_sample *shown)
{
	struct signalfd_siginfo info;

	if (read(top.signals, &info, sizeof(info)) != sizeof(info))
		return;
	if (info.ssi_signo != SIGWINCH)
		give_way(info.ssi_signo);
	if (shown && top.screen.terminal)
		draw(shown);
}

static bool key_ends(void)
{
	char key;

	return read(STDIN_FILENO, &key, 1) != 1 || key == 'q' || key == 'Q';
}

/* Returns whether to go on. */
static bool wait_until(double until_s, const struct top_sample *shown)
{
	do {
		struct pollfd fds[] = {
			{ top.signals, POLLIN, 0 },
			{ top.takes_keys ? STDIN_FILENO : -1, POLLIN, 0 },
		};

		poll(fds, ARRAY_SIZE(fds), ceil(max(until_s - top_now_s(), 0) * 1000));
		if (fds[0].revents)
			take_signal(shown);
		else if (fds[1].revents && key_ends())
			return false;
	} while (top_now_s() < until_s);
	return true;
}

int top_main(const char *interface, int argc, char **argv)
{
	static struct top_sample samples[2];
	struct top_sample *before = &samples[0], *now = &samples[1];
	static char buffer[65536];
	double wait_s;

	parse_arguments(argc, argv);
	top_take_sample(before, interface);

	/* A view in one write does not flicker. */
	setvbuf(stdout, buffer, _IOFBF, sizeof(buffer));
	top.screen.terminal = isatty(STDOUT_FILENO) && strcmp(getenv("TERM") ?: "", "dumb");
	watch_signals();
	atexit(restore_terminal);
	take_terminal();

	wait_s = top.screen.terminal && !top.count ? min(top.interval_s, FIRST_VIEW_S) :
						     top.interval_s;
	for (u64 views = 0; !top.count || views < top.count; views++) {
		if (!wait_until(before->time_s + wait_s, views ? before : NULL))
			break;
		top_take_sample(now, interface);
		top_find_rates(now, before);
		draw(now);
		swap(now, before);
		wait_s = top.interval_s;
	}
	return 0;
}
