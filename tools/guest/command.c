// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Run the command on pipes or a terminal, and join those to the host's files.
 */
#include <fcntl.h>
#include <pty.h>
#include <signal.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "guest.h"

#define INPUT_POLL_MS	10
#define PIECE		65536

enum { STDIN, STDOUT, STDERR, EXIT, WATCHED };

struct input {
	unsigned int piece;
	char *data;
	size_t len;
	size_t done;
};

static __noreturn void execute(char **argv)
{
	execvp(argv[0], argv);
	die(errno == ENOENT ? 127 : 126, "cannot run %s in the guest: %m", argv[0]);
}

static pid_t start_on_pipes(char **argv, struct pollfd *fds)
{
	int pipes[3][2];
	pid_t pid;

	for (int i = 0; i < 3; i++)
		if (pipe2(pipes[i], O_CLOEXEC))
			die(1, "pipe: %m");
	pid = fork();
	for (int i = 0; i < 3; i++) {
		if (!pid)
			dup2(pipes[i][i != STDIN], i);
		close(pipes[i][i != STDIN]);
		fds[i].fd = pipes[i][i == STDIN];
	}
	if (!pid) {
		/* Its own group: "kill 0" in a script must not end the relay. */
		setsid();
		execute(argv);
	}
	return pid;
}

static pid_t start_on_terminal(char **argv, const struct winsize *window, struct pollfd *fds)
{
	pid_t pid = forkpty(&fds[STDOUT].fd, NULL, NULL, window);

	if (!pid)
		execute(argv);
	fds[STDIN].fd = dup(fds[STDOUT].fd);
	fds[STDERR].fd = -1;
	return pid;
}

static void stop_watching(struct pollfd *fd)
{
	close(fd->fd);
	fd->fd = -1;
}

static void pass_input(struct input *input, struct pollfd *to)
{
	ssize_t written;

	if (!input->data) {
		char *path = format(GUEST_DIR "/" FILE_STDIN, input->piece);

		input->data = read_file(path, PIECE, &input->len);
		input->done = 0;
		input->piece += input->data && !unlink(path);
		free(path);
	}

	to->events = input->data ? POLLOUT : 0;
	if (!input->data)
		return;
	written = write(to->fd, input->data + input->done, input->len - input->done);
	if (!input->len || (written < 0 && errno != EAGAIN))
		stop_watching(to);
	input->done += max(written, 0);
	if (input->done == input->len) {
		free(input->data);
		input->data = NULL;
	}
}

/* Returns whether there was any. */
static bool pass_output(struct pollfd *from, int to)
{
	char buf[PIECE];
	ssize_t len = read(from->fd, buf, sizeof(buf));

	if (len > 0 && write(to, buf, len) != len)
		die(1, "cannot pass the command's output on: %m");
	if (!len || (len < 0 && errno != EAGAIN))
		stop_watching(from);
	return len > 0;
}

/* Returns its status as a shell would give it. */
int command_run(const struct plan *plan)
{
	char **argv = read_strings(GUEST_DIR "/" FILE_COMMAND);
	struct pollfd fds[WATCHED] = { [STDOUT ... EXIT].events = POLLIN };
	pid_t pid = plan->terminal ? start_on_terminal(argv, &plan->window, fds) :
				     start_on_pipes(argv, fds);
	struct input input = {};
	int status;

	fds[EXIT].fd = syscall(SYS_pidfd_open, pid, 0);
	if (fds[EXIT].fd < 0)
		die(1, "cannot start %s: %m", argv[0]);
	signal(SIGPIPE, SIG_IGN);
	for (int i = STDIN; i <= STDERR; i++)
		fcntl(fds[i].fd, F_SETFL, O_NONBLOCK);

	while (!fds[EXIT].revents) {
		if (fds[STDIN].revents & (POLLERR | POLLHUP))
			stop_watching(&fds[STDIN]);
		if (fds[STDIN].fd >= 0)
			pass_input(&input, &fds[STDIN]);
		poll(fds, WATCHED, fds[STDIN].fd >= 0 ? INPUT_POLL_MS : -1);
		for (int i = STDOUT; i <= STDERR; i++)
			if (fds[i].revents)
				pass_output(&fds[i], i);
	}

	/* What it left running may hold the pipes open, so take only what is there. */
	for (int i = STDOUT; i <= STDERR; i++)
		for (int pieces = 0; pieces < 64 && fds[i].fd >= 0 && pass_output(&fds[i], i);
		     pieces++)
			;
	waitpid(pid, &status, 0);
	return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
