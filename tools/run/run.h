/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TOOLS_RUN_H
#define TOOLS_RUN_H

#include <sys/types.h>

#include "cli.h"
#include "plan.h"

#define FILE_KERNEL_LOG		"kernel.log"
#define FILE_QEMU_LOG		"qemu.log"
#define FILE_CARD_LOG		"card.log"

enum machine { MACHINE_UML, MACHINE_QEMU, MACHINE_QEMU_DEBUG };

/**
 * struct run - one guest, from the host's side
 * @plan: what the guest is to do
 * @scenario_path: the file that it came from
 * @machine: what it runs on
 * @command: what it runs once the stations have joined
 * @own_command: that is the user's, and gets the standard input
 * @realtime: hold its clock to the wall's from then on
 * @out: where the user wants logs and results, or NULL
 * @hostapd_conf: the user's own, or NULL
 * @dir: the directory that host and guest share
 * @kernel: the kernel's build directory
 * @modules: the module's
 * @initramfs: for QEMU
 * @accelerator: for QEMU
 * @ram: for QEMU: the file that holds the guest's memory
 * @card: the card's process
 * @guest: the guest's, which leads a process group
 * @succeeded: it came to its end with status 0
 */
struct run {
	struct plan plan;
	const char *scenario_path;
	enum machine machine;
	char **command;
	bool own_command;
	bool realtime;
	const char *out;
	char *hostapd_conf;
	char *dir;
	char *kernel;
	char *modules;
	char *initramfs;
	char *accelerator;
	char *ram;
	pid_t card;
	pid_t guest;
	bool succeeded;
};

static inline char *run_path(const struct run *run, const char *name)
{
	return format("%s/%s", run->dir, name);
}

/* configs.c */
char *read_hostapd_conf(struct scenario_ap *ap);
void write_configs(const struct run *run);

/* machine.c */
const char *own_executable(void);
char *own_file(const char *in_checkout, const char *installed);
void machine_build(struct run *run);
void machine_start(struct run *run);
void machine_stop(struct run *run);

/* relay.c */
int relay(struct run *run);
void relay_restore_terminal(void);

#endif
