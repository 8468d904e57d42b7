// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * tutti run: from a command line to a guest, and from its logs to a verdict.
 */
#include <ftw.h>
#include <getopt.h>
#include <glob.h>
#include <libgen.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "page/page.h"
#include "run.h"

#define LONGEST_TMPDIR	60

static const char usage[] =
	"usage: tutti run FILE.ini [OPTION]... [-- COMMAND...]\n"
	"\n"
	"Boots a guest with the scenario's radios, loads the driver, starts hostapd and a\n"
	"wpa_supplicant for each station, and measures the scenario's traffic. With COMMAND, it\n"
	"runs that in the guest instead, and returns its output and exit status.\n"
	"\n"
	"  --set SECTION.KEY=VALUE  change the scenario, as in --set ap.mu=off\n"
	"  --machine uml            User-Mode Linux, in virtual time; the default\n"
	"  --machine qemu           Debian's own kernel with two CPUs, in real time\n"
	"  --machine qemu-debug     the same with a kernel that has KASAN, lockdep and their kin\n"
	"  --out DIR                keep report.html, results.json, air.pcap, air.tsv and logs\n"
	"  --json                   print the results as one JSON object\n"
	"  --realtime               hold the guest's clock to the wall's, and give COMMAND the\n"
	"                           terminal; a bare shell, as in -- bash, gets this anyway\n"
	"\n"
	"In the guest the AP is ap0, 192.0.2.1. Station N is staN in the network namespace staN,\n"
	"192.0.2.N+1. `tutti measure` runs the traffic, and `tutti ctl ap0` talks to the driver.\n";

static const struct option options[] = {
	{ "set", required_argument, NULL, 's' },
	{ "machine", required_argument, NULL, 'm' },
	{ "out", required_argument, NULL, 'o' },
	{ "json", no_argument, NULL, 'j' },
	{ "realtime", no_argument, NULL, 'r' },
	{}
};

static const char *const machine_names[] = { "uml", "qemu", "qemu-debug" };

static struct run run;

static void load_scenario(const char *path, char *const *overrides)
{
	struct scenario *scenario = &run.plan.scenario;
	char error[SCENARIO_ERROR_LEN], *hostapd = scenario->ap.hostapd;
	size_t len;
	char *bytes = read_file(path, SCENARIO_MAX_BYTES + 1, &len);

	if (!bytes)
		die(EXIT_MISTAKE, "cannot read the scenario %s: %m", path);
	scenario_init(scenario);
	if (!scenario_parse(scenario, bytes, len, error))
		die(EXIT_MISTAKE, "%s: %s", path, error);

	/* A path in the file starts from the file; one on the command line, from here. */
	if (*hostapd && *hostapd != '/')
		strscpy(hostapd, format("%s/%s", dirname(strdupa(path)), hostapd), PATH_MAX);
	for (; *overrides; overrides++)
		if (!scenario_override(scenario, *overrides, error))
			die(EXIT_MISTAKE, "--set %.80s: %s", *overrides, error);
	if (*hostapd)
		run.hostapd_conf = read_hostapd_conf(&scenario->ap);
	if (!scenario_check(scenario, error))
		die(EXIT_MISTAKE, "%s: %s", path, error);
}

static bool is_bare_shell(char *const *command)
{
	const char *name = strrchr(command[0], '/') ? strrchr(command[0], '/') + 1 : command[0];

	for (char *const *word = command + 1; *word; word++)
		if (**word != '-' || ((*word)[1] != '-' && strchr(*word, 'c')))
			return false;
	return strstr(" sh bash dash zsh ksh fish ", format(" %s ", name));
}

static enum machine parse_machine(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(machine_names); i++)
		if (!strcmp(name, machine_names[i]))
			return i;
	die(EXIT_MISTAKE, "--machine must be uml, qemu or qemu-debug, not \"%s\"", name);
}

static void parse_arguments(int argc, char **argv)
{
	static const char *measure[4] = { "tutti", "measure" };
	char **overrides = calloc(argc, sizeof(*overrides));
	int option, ours = 1, n_overrides = 0;

	while (ours < argc && strcmp(argv[ours], "--"))
		ours++;
	while ((option = getopt_long(ours, argv, ":", options, NULL)) != -1) {
		if (option == 's')
			overrides[n_overrides++] = optarg;
		else if (option == 'o')
			run.out = optarg;
		else if (option == 'j')
			measure[2] = "--json";
		else if (option == 'r')
			run.realtime = true;
		else if (option != 'm')
			die_of_option(option, argv, "run");
		else
			run.machine = parse_machine(optarg);
	}

	if (optind == ours)
		die(EXIT_MISTAKE, "a scenario file is needed; see tutti run --help");
	if (optind + 1 < ours)
		die(EXIT_MISTAKE, "\"%s\" follows the scenario; a command goes after --",
		    argv[optind + 1]);
	if (ours + 1 == argc)
		die(EXIT_MISTAKE, "no command follows --");
	run.own_command = ours < argc;
	if (run.own_command && measure[2])
		die(EXIT_MISTAKE,
		    "--json is for the scenario's traffic; try -- tutti measure --json");

	run.command = run.own_command ? argv + ours + 1 : (char **)measure;
	run.realtime |= is_bare_shell(run.command);
	run.scenario_path = argv[optind];
	load_scenario(run.scenario_path, overrides);
}

static void make_out_dir(void)
{
	char *path = strdupa(run.out);
	struct stat st;

	for (char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
		*slash = '\0';
		mkdir(path, 0777);
		*slash = '/';
	}
	if ((mkdir(path, 0777) && errno != EEXIST) || stat(format("%s/.", path), &st) ||
	    access(path, W_OK))
		die(EXIT_MISTAKE, "--out must be a directory that can be written: %s: %m", path);
}

static void copy_file(const char *from, const char *to)
{
	FILE *in = fopen(from, "re"), *out = in ? fopen(to, "we") : NULL;
	char buf[65536];
	size_t len;

	while (out && (len = fread(buf, 1, sizeof(buf), in)))
		fwrite(buf, 1, len, out);
	if (!out || (ferror(out) | fclose(out)))
		complain("cannot copy %s to %s: %m", from, to);
	if (in)
		fclose(in);
}

static void keep_logs(void)
{
	glob_t found;

	/* An earlier run's results must not pass for this one's. */
	unlink(format("%s/" FILE_RESULTS, run.out));
	if (glob(run_path(&run, "*.{log,conf,tsv,json}"), GLOB_BRACE, NULL, &found))
		return;
	for (char **path = found.gl_pathv; *path; path++)
		copy_file(*path, format("%s%s", run.out, strrchr(*path, '/')));
}

static void keep_page(void)
{
	struct page page = {
		.scenario = &run.plan.scenario,
		.scenario_path = run.scenario_path,
		.command = run.own_command ? run.command : NULL,
		.machine = machine_names[run.machine],
		.succeeded = run.succeeded,
		.dir = run.dir,
	};

	page_write(&page, format("%s/" FILE_PAGE, run.out));
}

static int remove_entry(const char *path, const struct stat *st __always_unused,
			int type __always_unused, struct FTW *ftw __always_unused)
{
	remove(path);
	return 0;
}

static void clean_up(void)
{
	relay_restore_terminal();
	machine_stop(&run);
	if (!run.dir)
		return;
	if (run.out) {
		keep_logs();
		keep_page();
	}
	nftw(run.dir, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
	run.dir = NULL;
}

/* Its path goes on a kernel's command line and into socket addresses. */
static void make_run_dir(void)
{
	const char *tmp = getenv("TMPDIR") ?: "";

	if (*tmp != '/' || strlen(tmp) > LONGEST_TMPDIR || strpbrk(tmp, " \t\n\",:=*?[{\\") ||
	    !strncmp(tmp, "/dev/", 5) || access(tmp, W_OK))
		tmp = "/tmp";
	run.dir = mkdtemp(format("%s/tutti-XXXXXX", tmp));
	if (!run.dir)
		die(1, "cannot make a directory in %s: %m", tmp);
	atexit(clean_up);
}

static void fill_run_dir(void)
{
	struct plan *plan = &run.plan;

	if (!getcwd(plan->directory, sizeof(plan->directory)))
		die(1, "cannot find the current directory: %m");
	plan->terminal = run.own_command && run.realtime && isatty(STDIN_FILENO) &&
			 !ioctl(STDOUT_FILENO, TIOCGWINSZ, &plan->window);

	write_file(run_path(&run, FILE_PLAN), plan, sizeof(*plan));
	write_strings(run_path(&run, FILE_COMMAND), run.command);
	write_strings(run_path(&run, FILE_ENVIRONMENT), environ);
	copy_file(format("%s/drivers/tutti/tutti.ko", run.modules), run_path(&run, FILE_MODULE));
	if (mkdir(run_path(&run, "bin"), 0755) ||
	    symlink(own_executable(), run_path(&run, "bin/tutti")) ||
	    symlink(own_executable(), run_path(&run, "init")))
		die(1, "cannot fill %s: %m", run.dir);
	write_configs(&run);
}

/* The first line of the kernel's log that a healthy run never has, or NULL. */
static char *kernel_complaint(void)
{
	static const char *const signs[] = {
		"WARNING:", "BUG:", "Kernel panic", "Oops", "UBSAN:", "INFO: task",
		"suspected memory leak",
	};
	FILE *log = fopen(run_path(&run, FILE_KERNEL_LOG), "re");
	char *line = NULL, *found = NULL;
	size_t size = 0;

	while (log && !found && getline(&line, &size, log) > 0)
		for (size_t i = 0; i < ARRAY_SIZE(signs) && !found; i++)
			found = strstr(line, signs[i]);
	if (log)
		fclose(log);
	return found ? strtok(found, "\r\n") : NULL;
}

static int verdict(void)
{
	const char *hint = run.out ? format("the logs are in %s", run.out) :
				     "--out DIR keeps the logs";
	char *card = read_file(run_path(&run, FILE_CARD_LOG), SCENARIO_ERROR_LEN, NULL);
	char *status = read_file(run_path(&run, FILE_STATUS), 16, NULL);
	char *kernel = kernel_complaint();

	if (card && *card)
		die(1, "the card failed: %s (%s)", strtok(card, "\n"), hint);
	if (kernel)
		die(1, "the guest's kernel said: %s (%s)", kernel, hint);
	if (!status && run.ram && *last_line(run_path(&run, FILE_QEMU_LOG)))
		die(1, "the guest stopped: %s (%s)", last_line(run_path(&run, FILE_QEMU_LOG)),
		    hint);
	if (!status)
		die(1, "the guest stopped before it was done (%s)", hint);
	run.succeeded = !strtol(status, NULL, 10);
	return strtol(status, NULL, 10);
}

int run_main(int argc, char **argv)
{
	static const int endings[] = { SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE };
	sigset_t blocked;
	int number;

	help_if_asked(argc, argv, usage);
	parse_arguments(argc, argv);
	if (run.out)
		make_out_dir();
	machine_build(&run);

	sigemptyset(&blocked);
	for (size_t i = 0; i < ARRAY_SIZE(endings); i++)
		sigaddset(&blocked, endings[i]);
	sigprocmask(SIG_BLOCK, &blocked, NULL);

	make_run_dir();
	fill_run_dir();
	machine_start(&run);
	number = relay(&run);
	machine_stop(&run);
	if (!number)
		return verdict();

	/* Die of the signal, so that a shell's loop stops too. */
	clean_up();
	signal(number, SIG_DFL);
	raise(number);
	sigprocmask(SIG_UNBLOCK, &blocked, NULL);
	return 128 + number;
}
