// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The guest's first process. Its root is the host's.
 */
#include <fcntl.h>
#include <signal.h>
#include <sys/mount.h>
#include <sys/reboot.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "guest.h"

#define GRACE_STEPS	100
#define GRACE_STEP_US	10000
#define KMEMLEAK_MIN_AGE_S	5

static void mount_all(const char *run_dir)
{
	static const char *const mounts[][2] = {
		{ "proc", "/proc" },
		{ "sysfs", "/sys" },
		{ "debugfs", "/sys/kernel/debug" },
		{ "tracefs", "/sys/kernel/tracing" },
		{ "devtmpfs", "/dev" },
		{ "devpts", "/dev/pts" },
		{ "tmpfs", "/dev/shm" },
		{ "tmpfs", "/run" },
	};
	static const char *const links[][2] = {
		{ "/proc/self/fd", "/dev/fd" }, { "fd/0", "/dev/stdin" }, { "fd/1", "/dev/stdout" },
		{ "fd/2", "/dev/stderr" },
	};
	/* The new /run may hide the directory. */
	int shared = open(run_dir, O_PATH | O_CLOEXEC);

	for (size_t i = 0; i < ARRAY_SIZE(mounts); i++) {
		mkdir(mounts[i][1], 0755);
		if (mount(mounts[i][0], mounts[i][1], mounts[i][0], 0, NULL) && errno != EBUSY)
			die(1, "cannot mount %s: %m", mounts[i][1]);
	}
	for (size_t i = 0; i < ARRAY_SIZE(links); i++)
		if (symlink(links[i][0], links[i][1]))
			die(1, "cannot make %s: %m", links[i][1]);
	if (mkdir(GUEST_DIR, 0755) ||
	    mount(format("/proc/self/fd/%d", shared), GUEST_DIR, NULL, MS_BIND, NULL))
		die(1, "cannot mount " GUEST_DIR ": %m");
}

static void take_environment(void)
{
	environ = read_strings(GUEST_DIR "/" FILE_ENVIRONMENT);
	setenv("PATH", format(GUEST_DIR "/bin:%s:/usr/sbin:/usr/bin:/sbin:/bin",
			      getenv("PATH") ?: "/usr/local/bin"), 1);
}

static void redirect(int fd, const char *path, int flags)
{
	if (dup2(open(path, flags | O_CLOEXEC, 0644), fd) < 0)
		die(1, "cannot open %s: %m", path);
}

/* In a child, so that any failure still ends in an orderly shutdown. */
static __noreturn void work(const char *run_dir)
{
	const struct plan *plan;
	size_t len;
	const char *directory = read_file(format("%s/" FILE_PLAN, run_dir), sizeof(*plan), &len);

	/* Before the mounts, which may hide it. */
	if (!directory || chdir(directory + offsetof(struct plan, directory)))
		die(1, "the guest cannot enter the current directory: %m");
	mount_all(run_dir);
	redirect(STDIN_FILENO, "/dev/null", O_RDONLY);
	take_environment();
	plan = read_plan();

	network_start(&plan->scenario);
	write_file(GUEST_DIR "/" FILE_JOINED, "", 0);
	exit(command_run(plan));
}

static void end_everything(void)
{
	kill(-1, SIGTERM);
	for (int i = 0; i < GRACE_STEPS && waitpid(-1, NULL, WNOHANG) >= 0; i++)
		while (waitpid(-1, NULL, WNOHANG) > 0 || usleep(GRACE_STEP_US))
			;
	kill(-1, SIGKILL);
	while (wait(NULL) > 0)
		;
}

/* A kernel that looks for leaks ignores young objects, and needs two scans to be sure. */
static void look_for_leaks(void)
{
	int fd = open("/sys/kernel/debug/kmemleak", O_WRONLY | O_CLOEXEC);

	if (fd < 0)
		return;
	sleep(KMEMLEAK_MIN_AGE_S);
	for (int i = 0; i < 2; i++)
		if (write(fd, "scan", 4) < 0)
			complain("kmemleak does not scan: %m");
	start_program(0, GUEST_DIR "/kmemleak.log", COMMAND("cat", "/sys/kernel/debug/kmemleak"));
	wait(NULL);
}

void guest_init(const char *run_dir)
{
	int status = 1 << 8, shared = open(run_dir, O_PATH | O_CLOEXEC);
	pid_t worker, pid;
	char *text;

	redirect(STDOUT_FILENO, format("%s/" FILE_STDOUT, run_dir), O_WRONLY | O_CREAT | O_APPEND);
	redirect(STDERR_FILENO, format("%s/" FILE_STDERR, run_dir), O_WRONLY | O_CREAT | O_APPEND);
	worker = fork();
	if (!worker)
		work(run_dir);
	do {
		pid = wait(&status);
	} while (pid > 0 && pid != worker);

	/* Unloading belongs to every run: a warning there fails it too. */
	end_everything();
	syscall(SYS_delete_module, "tutti", O_NONBLOCK);
	look_for_leaks();

	text = format("%d\n", WIFEXITED(status) ? WEXITSTATUS(status) : 1);
	if (!fchdir(shared))
		write_file(FILE_STATUS, text, strlen(text));
	sync();
	reboot(RB_POWER_OFF);
	exit(1);
}
