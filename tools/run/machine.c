// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The processes of a run: the card, and the guest that it is plugged into.
 */
#include <fcntl.h>
#include <libgen.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "firmware-if/regs.h"
#include "run.h"

#define VIRTIO_ID		1234
#define BASE_MEMORY_MB		512
#define STATION_MEMORY_MB	24
/* No more than lies below the PCI hole, where a DMA address is an offset in the file. */
#define QEMU_MEMORY_MB		2048

struct arguments {
	unsigned int n;
	char *v[2 * SCENARIO_MAX_STATIONS + 64];
};

static void add(struct arguments *arguments, const char *argument)
{
	arguments->v[arguments->n++] = (char *)argument;
}

static void add_option(struct arguments *arguments, const char *option, const char *value)
{
	add(arguments, option);
	add(arguments, value);
}

const char *own_executable(void)
{
	const char *path = realpath("/proc/self/exe", NULL);

	if (!path)
		die(1, "cannot find my own executable: %m");
	return path;
}

/* A file of ours, given from the executable in a checkout and in an installation. */
char *own_file(const char *in_checkout, const char *installed)
{
	char *dir = dirname(format("%s", own_executable()));
	char *path = format("%s/%s", dir, in_checkout);

	if (access(path, X_OK))
		path = format("%s/%s", dir, installed);
	if (access(path, X_OK))
		die(1, "cannot find %s/%s; run make", dir, in_checkout);
	return path;
}

/* The child has no terminal, and gets SIGTERM should this process be killed. */
static pid_t spawn(char *const *argv, int out, int err, bool own_group)
{
	pid_t parent = getpid(), pid = fork();
	sigset_t none;

	if (pid < 0)
		die(1, "cannot start %s: %m", argv[0]);
	if (pid)
		return pid;

	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	setrlimit(RLIMIT_CORE, &(struct rlimit) {});
	if (prctl(PR_SET_PDEATHSIG, SIGTERM) || getppid() != parent ||
	    (own_group && setsid() < 0) || dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), 0) < 0 ||
	    dup2(out, 1) < 0 || dup2(err, 2) < 0)
		_exit(1);
	execvp(argv[0], argv);
	complain("cannot run %s: %m", argv[0]);
	_exit(1);
}

/* Start a program, and return the first line that it prints, or NULL. */
static char *first_line(char *const *argv, int err, bool own_group, pid_t *pid)
{
	char *line = NULL;
	size_t size = 0;
	FILE *output;
	int fds[2];

	if (pipe2(fds, O_CLOEXEC))
		die(1, "pipe: %m");
	*pid = spawn(argv, fds[1], err, own_group);
	close(fds[1]);
	output = fdopen(fds[0], "r");
	if (getline(&line, &size, output) <= 0)
		line = NULL;
	fclose(output);
	return line ? strsep(&line, "\n") : NULL;
}

static char *run_script(const char *script, char *argument)
{
	char *path = own_file(format("../scripts/%s", script),
			      format("../share/tutti/scripts/%s", script));
	int status;
	pid_t pid;
	char *dir = first_line((char *[]) { path, argument, NULL }, STDERR_FILENO, false, &pid);

	if (waitpid(pid, &status, 0) < 0 || status || !dir)
		die(1, "cannot build the guest: %s failed", path);
	return dir;
}

/* Quick when both are in the cache; otherwise the scripts show their progress. */
void machine_build(struct run *run)
{
	if (run->machine == MACHINE_QEMU)
		run->kernel = run_script("kernel/stock.sh", NULL);
	else
		run->kernel = run_script("kernel/build.sh",
					 run->machine == MACHINE_UML ? "uml" : "qemu");
	if (run->machine != MACHINE_UML) {
		run->initramfs = run_script("kernel/initramfs.sh", run->kernel);
		run->accelerator = run_script("kernel/accel.sh", run->kernel);
	}
	run->modules = run_script("module.sh", run->kernel);
}

static int open_log(const struct run *run, const char *name)
{
	int fd = open(run_path(run, name), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0644);

	if (fd < 0)
		die(1, "cannot write %s in %s: %m", name, run->dir);
	return fd;
}

/* The AP has a function of its own, and the stations share the others. */
static unsigned int function_of(unsigned int radio)
{
	return DIV_ROUND_UP(radio, TUTTI_FW_MAX_RADIOS);
}

static int functions(const struct run *run)
{
	return 1 + function_of(scenario_stations(&run->plan.scenario));
}

static char *station_spec(const struct scenario *scenario, unsigned int n)
{
	const struct station_set *set = scenario_set_of(scenario, n);
	char *interferer = format(",interferer=%.10g,interferer_bearing=%.10g", set->interferer,
				  set->interferer_bearing);

	return format("function=%u,mac=" STATION_MAC
		      ",antennas=%u,snr=%.10g,speed=%.10g,he=%d%s%s%s",
		      function_of(n), n, set->antennas, set->snr, set->speed,
		      scenario_standard_of(scenario, set) == STANDARD_HE,
		      isnan(set->snr2) ? "" : format(",snr2=%.10g", set->snr2),
		      isnan(set->bearing) ? "" : format(",bearing=%.10g", set->bearing),
		      isnan(set->interferer) ? "" : interferer);
}

static void start_card(struct run *run)
{
	const struct scenario *scenario = &run->plan.scenario;
	struct arguments card = {};
	char *complaint;

	add(&card, own_file("tutti-card", "tutti-card"));
	add_option(&card, run->ram ? "--qemu" : "--uml", run->dir);
	if (run->ram)
		add_option(&card, "--ram", run->ram);
	add_option(&card, "--faults", run_path(run, FILE_FAULT));
	add_option(&card, "--phy", scenario->air.waveform ? "waveform" : "link");
	add_option(&card, "--channel", channel_names[scenario->air.channel]);
	add_option(&card, "--seed", format("%u", scenario->air.seed));
	add_option(&card, "--width", format("%u", tutti_width_mhz(scenario->ap.width)));
	add_option(&card, "--log", run_path(run, FILE_AIR_LOG));
	if (run->out)
		add_option(&card, "--pcap", format("%s/air.pcap", run->out));
	if (scenario->air.whole_capture)
		add(&card, "--whole-frames");
	add_option(&card, "--radio",
		   format("function=0,mac=" AP_MAC ",antennas=%u", scenario->ap.antennas));
	for (unsigned int n = 1; n <= scenario_stations(scenario); n++)
		add_option(&card, "--radio", station_spec(scenario, n));
	if (scenario_has_partner(scenario))
		add_option(&card, "--second-ap",
			   format("mac=" PARTNER_MAC ",antennas=%u", scenario->ap.antennas));

	if (first_line(card.v, open_log(run, FILE_CARD_LOG), true, &run->card))
		return;
	complaint = read_file(run_path(run, FILE_CARD_LOG), SCENARIO_ERROR_LEN, NULL);
	die(1, "the card did not start: %s", strsep(&complaint, "\n") ?: "");
}

static void start_uml(struct run *run)
{
	unsigned int stations = scenario_stations(&run->plan.scenario);
	int log = open_log(run, FILE_KERNEL_LOG);
	struct arguments uml = {};

	add(&uml, format("%s/linux", run->kernel));
	add(&uml, format("mem=%uM", BASE_MEMORY_MB + stations * STATION_MEMORY_MB));
	add(&uml, format("uml_dir=%s", run->dir));
	add(&uml, format("time-travel=ext:1:%s/time.sock", run->dir));
	for (int i = 0; i < functions(run); i++)
		add(&uml, format("virtio_uml.device=%s/pci%d.sock:%d", run->dir, i, VIRTIO_ID));
	add(&uml, format("init=%s/init", run->dir));
	add(&uml, "root=/dev/root rootfstype=hostfs rootflags=/ rw");
	add(&uml, "ssl=null con=null con0=null,fd:1");
	run->guest = spawn(uml.v, log, log, true);
}

static void add_share(struct arguments *qemu, const char *tag, const char *path)
{
	add_option(qemu, "-virtfs",
		   format("local,path=%s,mount_tag=%s,security_model=none,multidevs=remap", path,
			  tag));
}

static void start_qemu(struct run *run)
{
	int log = open_log(run, FILE_QEMU_LOG);
	struct arguments qemu = {};

	add(&qemu, "qemu-system-x86_64");
	add(&qemu, "-nodefaults");
	add(&qemu, "-no-reboot");
	add_option(&qemu, "-display", "none");
	add_option(&qemu, "-nic", "none");
	add_option(&qemu, "-machine", "q35,memory-backend=ram");
	add_option(&qemu, "-accel", run->accelerator);
	add_option(&qemu, "-cpu", "max");
	add_option(&qemu, "-smp", "2");
	add_option(&qemu, "-object",
		   format("memory-backend-file,id=ram,size=%dM,share=on,mem-path=%s",
			  QEMU_MEMORY_MB, run->ram));
	for (int i = 0; i < functions(run); i++) {
		add_option(&qemu, "-chardev",
			   format("socket,id=pci%d,path=%s/pci%d.sock", i, run->dir, i));
		add_option(&qemu, "-device", format("ivshmem-doorbell,chardev=pci%d,vectors=1", i));
	}
	add_share(&qemu, "root", "/");
	add_share(&qemu, "run", run->dir);
	add_option(&qemu, "-serial", format("file:%s", run_path(run, FILE_KERNEL_LOG)));
	add_option(&qemu, "-kernel", format("%s/arch/x86/boot/bzImage", run->kernel));
	add_option(&qemu, "-initrd", run->initramfs);
	add_option(&qemu, "-append", format("console=ttyS0 panic=-1 run_dir=%s", run->dir));
	run->guest = spawn(qemu.v, log, log, true);
}

void machine_start(struct run *run)
{
	/* Every guest process is a host process too; orphans must come back here. */
	prctl(PR_SET_CHILD_SUBREAPER, 1);
	if (run->machine == MACHINE_UML) {
		start_card(run);
		start_uml(run);
		return;
	}

	/* Both children inherit it, and it leaves nothing on a disk. */
	run->ram = format("/proc/self/fd/%d", memfd_create("ram", 0));
	start_card(run);
	start_qemu(run);
}

/* Returns when no process of the run is left. The card gets to finish its files. */
void machine_stop(struct run *run)
{
	if (run->guest > 0) {
		kill(run->guest, SIGKILL);
		kill(-run->guest, SIGKILL);
	}
	if (run->card > 0)
		kill(run->card, SIGTERM);
	while (wait(NULL) > 0 || errno == EINTR)
		;
	run->guest = 0;
	run->card = 0;
}
