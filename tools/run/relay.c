// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Carry the command's input and output until the guest ends. They go through
 * files, because a guest in virtual time gets no console input.
 */
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include "run.h"

#define POLL_MS		10
#define PIECE		65536
#define PIECES_AHEAD	4

static struct termios saved_terminal;
static bool terminal_is_raw;

void relay_restore_terminal(void)
{
	if (terminal_is_raw)
		tcsetattr(STDIN_FILENO, TCSADRAIN, &saved_terminal);
	terminal_is_raw = false;
}

static void make_terminal_raw(void)
{
	struct termios raw;

	if (tcgetattr(STDIN_FILENO, &saved_terminal))
		return;
	raw = saved_terminal;
	cfmakeraw(&raw);
	terminal_is_raw = !tcsetattr(STDIN_FILENO, TCSADRAIN, &raw);
}

static int open_output(const struct run *run, const char *name)
{
	int fd = open(run_path(run, name), O_RDONLY | O_CREAT | O_CLOEXEC, 0644);

	if (fd < 0)
		die(1, "cannot make %s in %s: %m", name, run->dir);
	return fd;
}

static void copy_output(int from, FILE *to)
{
	char buf[PIECE];
	ssize_t len;

	while ((len = read(from, buf, sizeof(buf))) > 0)
		fwrite(buf, 1, len, to);
	fflush(to);
}

static char *piece_path(const struct run *run, unsigned int piece)
{
	return format("%s/" FILE_STDIN, run->dir, piece);
}

static bool may_read_input(const struct run *run, unsigned int piece)
{
	char *old = piece_path(run, piece - PIECES_AHEAD);
	bool taken = access(old, F_OK);

	free(old);
	/* A job in the background would be stopped for reading its terminal. */
	return taken && (!isatty(STDIN_FILENO) || tcgetpgrp(STDIN_FILENO) == getpgrp());
}

/* Returns whether there may be more. */
static bool pass_input(const struct run *run, unsigned int piece, bool ended)
{
	char buf[PIECE], *path = piece_path(run, piece);
	ssize_t len = ended ? 0 : max(read(STDIN_FILENO, buf, sizeof(buf)), 0);

	write_file(path, buf, len);
	free(path);
	return len;
}

/* Without reaping it: its number still names its process group. */
static bool has_ended(pid_t pid)
{
	siginfo_t info = {};

	return waitid(P_PID, pid, &info, WEXITED | WNOHANG | WNOWAIT) || info.si_pid;
}

/* The caller has blocked the signals that end a run. Returns the one that came, or 0. */
int relay(struct run *run)
{
	int out = open_output(run, FILE_STDOUT), err = open_output(run, FILE_STDERR);
	bool input = run->own_command || pass_input(run, 0, true), joined = false, over = false;
	char *joined_path = run_path(run, FILE_JOINED);
	struct signalfd_siginfo signal = {};
	unsigned int piece = 0;
	struct pollfd fds[2];
	sigset_t blocked;

	sigprocmask(SIG_BLOCK, NULL, &blocked);
	fds[0] = (struct pollfd) { .fd = signalfd(-1, &blocked, SFD_CLOEXEC), .events = POLLIN };

	while (!over) {
		bool wanted = input && may_read_input(run, piece) &&
			      (joined || !run->plan.terminal);

		fds[1] = (struct pollfd) { .fd = wanted ? STDIN_FILENO : -1, .events = POLLIN };
		poll(fds, ARRAY_SIZE(fds), POLL_MS);
		if (fds[0].revents && read(fds[0].fd, &signal, sizeof(signal)) > 0)
			break;
		if (fds[1].revents)
			input = pass_input(run, piece++, false);

		if (!joined && !access(joined_path, F_OK)) {
			joined = true;
			if (run->realtime)
				kill(run->card, SIGUSR1);
			if (run->plan.terminal)
				make_terminal_raw();
		}

		over = has_ended(run->guest) || has_ended(run->card);
		copy_output(out, stdout);
		copy_output(err, stderr);
	}

	relay_restore_terminal();
	return signal.ssi_signo;
}
