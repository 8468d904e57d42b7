// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The card in a QEMU guest, in real time. Each function is an ivshmem-doorbell
 * device whose shared memory is its registers, and the card is that device's
 * server and its one peer. DMA goes straight into the file that holds the
 * guest's memory.
 */
#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "machine.h"
#include "socket.h"
#include "util.h"

#define PROTOCOL_VERSION	0
#define SHARED_MEMORY		(-1)
#define PEER_CARD		0
#define PEER_GUEST		1

/* A card that cannot keep up lets its clock slip, and stays quick to answer. */
#define MAX_LAG_NS		US(1000)
#define MAX_WAIT_NS		US(100000)

struct slot {
	int socket;
	bool connected;
	int regs;
	int doorbell;
	int irq;
};

static struct slot slots[MACHINE_MAX_FUNCTIONS];
static struct machine *machine;

static void interrupt(struct function *function)
{
	eventfd_write(slots[function - machine->functions].irq, 1);
}

static void plug(struct slot *slot, struct function *function, unsigned int index)
{
	void *regs = MAP_FAILED;
	char name[32];

	snprintf(name, sizeof(name), "pci%u.sock", index);
	*slot = (struct slot) {
		.socket = socket_listen(machine->dir, name),
		.regs = memfd_create("regs", 0),
		.doorbell = eventfd(0, EFD_NONBLOCK),
		.irq = eventfd(0, EFD_NONBLOCK),
	};
	if (slot->doorbell >= 0 && slot->irq >= 0 && !ftruncate(slot->regs, FUNCTION_BAR_SIZE))
		regs = mmap(NULL, FUNCTION_BAR_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, slot->regs,
			    0);
	if (regs == MAP_FAILED)
		err(1, "cannot make a function's registers");
	function_plug(function, regs, PEER_CARD << 16, interrupt);
}

static bool tell(const struct slot *slot, s64 value, const int *fd)
{
	__le64 message = cpu_to_le64(value);

	return socket_send(slot->socket, &message, sizeof(message), fd, !!fd);
}

static bool greet(struct slot *slot)
{
	slot->socket = socket_accept(slot->socket);
	slot->connected = true;
	return tell(slot, PROTOCOL_VERSION, NULL) && tell(slot, PEER_GUEST, NULL) &&
	       tell(slot, SHARED_MEMORY, &slot->regs) && tell(slot, PEER_CARD, &slot->doorbell) &&
	       tell(slot, PEER_GUEST, &slot->irq);
}

/* Not before the first doorbell: QEMU sizes the file as it starts. */
static void map_ram(struct memory *memory)
{
	int fd = open(machine->ram, O_RDWR | O_CLOEXEC);
	struct stat st;

	if (fd < 0 || fstat(fd, &st))
		err(1, "%s", machine->ram);
	memory->size = st.st_size;
	memory->map = mmap(NULL, memory->size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (memory->map == MAP_FAILED)
		err(1, "cannot map %s", machine->ram);
	close(fd);
}

static void serve(struct slot *slot, struct function *function, const struct pollfd *fds)
{
	eventfd_t rings;

	/* QEMU says nothing after the greeting, except by leaving. */
	if (fds[0].revents && (slot->connected || !greet(slot)))
		machine->stop = true;
	if (fds[1].revents && !eventfd_read(slot->doorbell, &rings)) {
		if (!function->memory.map)
			map_ram(&function->memory);
		function_doorbell(function);
	}
}

void qemu_run(struct machine *guest)
{
	struct pollfd fds[2 * MACHINE_MAX_FUNCTIONS];
	unsigned int n = guest->n_functions;
	u64 zero = wall_ns();

	machine = guest;
	prctl(PR_SET_TIMERSLACK, 1);
	for (unsigned int i = 0; i < n; i++)
		plug(&slots[i], &machine->functions[i], i);
	puts("ready");
	fflush(stdout);

	while (!machine->stop) {
		u64 now = wall_ns() - zero, due = max(clock_next(), now);
		struct timespec wait = { 0, min(due - now, MAX_WAIT_NS) };

		for (unsigned int i = 0; i < n; i++) {
			fds[2 * i] = (struct pollfd) { slots[i].socket, POLLIN, 0 };
			fds[2 * i + 1] = (struct pollfd) { slots[i].doorbell, POLLIN, 0 };
		}
		if (ppoll(fds, 2 * n, &wait, NULL) < 0)
			continue;

		now = wall_ns() - zero;
		if (now > clock_next() && now - clock_next() > MAX_LAG_NS)
			zero += now - clock_next() - MAX_LAG_NS;
		clock_run_until(min(wall_ns() - zero, now));
		for (unsigned int i = 0; i < n; i++)
			serve(&slots[i], &machine->functions[i], fds + 2 * i);
	}
}
