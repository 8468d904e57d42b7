// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The guest's clock, namespaces and programs.
 */
#include <arpa/inet.h>
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "guest.h"

#define SETUP_LOG	GUEST_DIR "/setup.log"

u64 now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * NSEC_PER_SEC + now.tv_nsec;
}

void enter_namespace(unsigned int radio)
{
	char *path = radio ? format("/run/netns/" STATION_NAME, radio) : format("/proc/1/ns/net");
	int fd = open(path, O_RDONLY | O_CLOEXEC);

	if (fd < 0 || setns(fd, CLONE_NEWNET))
		die(1, "cannot enter %s: %m", path);
	close(fd);
	free(path);
}

int radio_socket(unsigned int radio, int type, int protocol)
{
	int fd;

	enter_namespace(radio);
	fd = socket(AF_INET, type | SOCK_CLOEXEC | SOCK_NONBLOCK, protocol);
	if (fd < 0)
		die(1, "socket: %m");
	enter_namespace(0);
	return fd;
}

void set_option(int fd, int level, int name, int value)
{
	if (setsockopt(fd, level, name, &value, sizeof(value)))
		die(1, "setsockopt: %m");
}

/* Returns whether any is ready. */
bool poll_for(struct pollfd *fds, unsigned int n, u64 ns)
{
	return ppoll(fds, n, &(struct timespec) { ns / NSEC_PER_SEC, ns % NSEC_PER_SEC }, NULL) > 0;
}

struct sockaddr_in radio_address(unsigned int radio, u16 port)
{
	struct sockaddr_in address = { .sin_family = AF_INET, .sin_port = htons(port) };
	char text[INET_ADDRSTRLEN];

	snprintf(text, sizeof(text), RADIO_IP, (u8)(radio + 1));
	inet_pton(AF_INET, text, &address.sin_addr);
	return address;
}

/* In a radio's namespace, with no shell in between, and all its output in log. */
pid_t start_program(unsigned int radio, const char *log, const char *const *argv)
{
	pid_t pid = fork();
	int fd;

	if (pid < 0)
		die(1, "cannot start %s: %m", argv[0]);
	if (pid)
		return pid;

	fd = open(log, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0644);
	if (fd < 0 || dup2(fd, STDOUT_FILENO) < 0 || dup2(fd, STDERR_FILENO) < 0)
		die(1, "cannot write %s: %m", log);
	/* An interrupted measurement must not leave its traffic running. */
	prctl(PR_SET_PDEATHSIG, SIGTERM);
	enter_namespace(radio);
	execvp(argv[0], (char *const *)argv);
	die(1, "cannot run %s: %m; scripts/install-deps.sh installs it", argv[0]);
}

void run_program(unsigned int radio, const char *const *argv)
{
	int status;

	if (waitpid(start_program(radio, SETUP_LOG, argv), &status, 0) < 0 || status)
		die(1, "%s %s failed in the guest: %s", argv[0], argv[1], last_line(SETUP_LOG));
}
