/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BUS_MACHINE_H
#define CARD_BUS_MACHINE_H

#include <signal.h>

#include "function.h"

#define MACHINE_MAX_FUNCTIONS	8

/**
 * struct machine - the guest that the card's functions are plugged into
 * @dir: where the sockets go
 * @ram: under QEMU, the file that holds the guest's memory
 * @epoch_ns: the time of day when the card's clock is zero
 * @stop: set from a signal handler, to end the run
 * @hold_clock: likewise, to keep virtual time from outrunning the wall's
 * @n_functions: entries of @functions
 * @functions: the functions
 */
struct machine {
	const char *dir;
	const char *ram;
	u64 epoch_ns;
	sig_atomic_t stop;
	sig_atomic_t hold_clock;
	unsigned int n_functions;
	struct function functions[MACHINE_MAX_FUNCTIONS];
};

/* Each prints "ready" once the sockets are there, and returns when the guest has gone. */
void uml_run(struct machine *machine);
void qemu_run(struct machine *machine);

#endif
