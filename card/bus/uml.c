// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The card in a User-Mode Linux guest: PCI over virtio, in virtual time. Guest
 * and card take turns, each running until the other's next event.
 */
#include <linux/virtio_pcidev.h>
#include <poll.h>
#include <unistd.h>

#include "calendar.h"
#include "machine.h"
#include "pci.h"
#include "socket.h"
#include "util.h"
#include "vhost.h"

#define QUEUE_ACCESSES		0
#define QUEUE_INTERRUPTS	1

/* The guest frees its posted writes only when told to, and has room for 256. */
#define WRITES_PER_CALL		32
#define IRQ_RETRY_NS		US(10)

#define HOLD_STEP_NS		(5 * NSEC_PER_MSEC)
#define POLL_MS			200

struct slot {
	struct vhost vhost;
	struct pci pci;
	bool connected;
	unsigned int uncollected;
	struct timer calls;
};

static struct calendar calendar;
static struct slot slots[MACHINE_MAX_FUNCTIONS];
static struct machine *machine;

static void call(struct slot *slot, unsigned int queue)
{
	calendar_publish(&calendar);
	if (!vhost_call(&slot->vhost, queue))
		machine->stop = true;
}

static void send_msi(struct slot *slot)
{
	struct virtio_pcidev_msg msg = { .op = VIRTIO_PCIDEV_OP_MSI, .size = sizeof(u32) };
	struct vhost_request request;
	u32 data;

	if (!pci_msix_message(&slot->pci, &msg.addr, &data))
		return;
	if (!vhost_pop(&slot->vhost, QUEUE_INTERRUPTS, &request) ||
	    request.out_len < sizeof(msg) + sizeof(data)) {
		timer_arm(&slot->calls, clock_now() + IRQ_RETRY_NS);
		return;
	}

	memcpy(request.out, &msg, sizeof(msg));
	put_unaligned_le32(data, request.out + sizeof(msg));
	vhost_push(&slot->vhost, QUEUE_INTERRUPTS, &request, sizeof(msg) + sizeof(data));
	vhost_no_kicks(&slot->vhost, QUEUE_INTERRUPTS);
	slot->pci.irq_pending = false;
	call(slot, QUEUE_INTERRUPTS);
}

/* A timer, because the guest can be called only while it waits. */
static void make_calls(struct timer *timer)
{
	struct slot *slot = container_of(timer, struct slot, calls);

	if (slot->uncollected >= WRITES_PER_CALL) {
		slot->uncollected = 0;
		call(slot, QUEUE_ACCESSES);
	}
	if (slot->pci.irq_pending)
		send_msi(slot);
}

static void interrupt(struct function *function)
{
	struct slot *slot = &slots[function - machine->functions];

	slot->pci.irq_pending = true;
	timer_arm(&slot->calls, clock_now());
}

static size_t serve_access(struct slot *slot, const struct vhost_request *request)
{
	const u8 *data = request->in + sizeof(struct virtio_pcidev_msg);
	struct virtio_pcidev_msg msg;
	size_t in_len, out_len;

	if (request->in_len < sizeof(msg))
		return 0;
	memcpy(&msg, request->in, sizeof(msg));
	in_len = min_t(size_t, msg.size, request->in_len - sizeof(msg));
	out_len = min_t(size_t, msg.size, request->out_len);

	if (msg.op == VIRTIO_PCIDEV_OP_CFG_READ)
		pci_config_read(&slot->pci, msg.addr, request->out, out_len);
	else if (msg.op == VIRTIO_PCIDEV_OP_CFG_WRITE)
		pci_config_write(&slot->pci, msg.addr, data, in_len);
	else if (msg.op == VIRTIO_PCIDEV_OP_MMIO_READ)
		pci_bar_read(&slot->pci, msg.bar, msg.addr, request->out, out_len);
	else if (msg.op == VIRTIO_PCIDEV_OP_MMIO_WRITE)
		pci_bar_write(&slot->pci, msg.bar, msg.addr, data, in_len);
	return out_len;
}

static void kick(struct vhost *vhost, unsigned int queue)
{
	struct slot *slot = container_of(vhost, struct slot, vhost);
	struct vhost_request request;

	if (queue != QUEUE_ACCESSES)
		return;

	clock_set(calendar_guest_time(&calendar));
	while (vhost_pop(vhost, queue, &request)) {
		vhost_push(vhost, queue, &request, serve_access(slot, &request));
		/* While it waits for a read, the guest collects all before it. */
		slot->uncollected = request.out ? 0 : slot->uncollected + 1;
	}
	if (slot->uncollected >= WRITES_PER_CALL || slot->pci.irq_pending)
		timer_arm(&slot->calls, clock_now() + 1);
	calendar_publish(&calendar);
}

/* Let the wall's clock catch up. Time that the card fell behind by is not made up. */
static void hold_clock(u64 when)
{
	static s64 offset_ns;
	s64 ahead_ns = when + offset_ns - wall_ns();

	if (!offset_ns || ahead_ns < -HOLD_STEP_NS)
		offset_ns = wall_ns() - when;
	else if (ahead_ns > HOLD_STEP_NS)
		usleep(min(ahead_ns, NSEC_PER_SEC) / NSEC_PER_USEC);
}

/* Keeps the guest's free runs short, so that holding the card's clock holds both. */
static void hold_tick(struct timer *timer)
{
	timer_arm(timer, clock_now() + HOLD_STEP_NS);
	hold_clock(clock_now());
}

static void take_turn(void)
{
	static struct timer hold = { .expire = hold_tick };

	if (machine->hold_clock && !hold.armed)
		timer_arm(&hold, clock_now());

	/* An interrupt brings the guest's request forward: look again each time. */
	while (!machine->stop && clock_next() != CLOCK_NEVER &&
	       clock_next() <= calendar_guest_request(&calendar))
		clock_run_until(clock_next());

	if (calendar_guest_request(&calendar) == CLOCK_NEVER)
		return;
	clock_set(calendar_guest_request(&calendar));
	if (!calendar_run_guest(&calendar))
		machine->stop = true;
}

static void plug(struct slot *slot, struct function *function, unsigned int index)
{
	char name[32];

	snprintf(name, sizeof(name), "pci%u.sock", index);
	slot->vhost.fd = socket_listen(machine->dir, name);
	slot->vhost.memory = &function->memory;
	slot->vhost.kick = kick;
	slot->calls.expire = make_calls;
	pci_init(&slot->pci, function);
	function_plug(function, slot->pci.regs, 0, interrupt);
}

static void serve_slot(struct slot *slot)
{
	if (!slot->connected) {
		slot->vhost.fd = socket_accept(slot->vhost.fd);
		slot->connected = true;
	} else if (!vhost_serve(&slot->vhost)) {
		/* A guest that shuts down unplugs its devices, and still needs its clock. */
		function_reset(slot->pci.function);
		timer_cancel(&slot->calls);
		close(slot->vhost.fd);
		slot->vhost.fd = -1;
	}
}

void uml_run(struct machine *guest)
{
	struct pollfd fds[1 + MACHINE_MAX_FUNCTIONS];
	unsigned int n = guest->n_functions;
	bool connected = false;

	machine = guest;
	calendar.epoch_ns = machine->epoch_ns;
	calendar.fd = socket_listen(machine->dir, "time.sock");
	for (unsigned int i = 0; i < n; i++)
		plug(&slots[i], &machine->functions[i], i);
	puts("ready");
	fflush(stdout);

	while (!machine->stop) {
		for (unsigned int i = 0; i <= n; i++)
			fds[i] = (struct pollfd) { i < n ? slots[i].vhost.fd : calendar.fd, POLLIN,
						  0 };
		if (poll(fds, n + 1, POLL_MS) <= 0)
			continue;

		for (unsigned int i = 0; i < n; i++)
			if (fds[i].revents)
				serve_slot(&slots[i]);
		if (fds[n].revents && !connected) {
			calendar.fd = socket_accept(calendar.fd);
			connected = true;
		} else if (fds[n].revents && !calendar_serve(&calendar)) {
			return;
		}
		if (calendar.guest_waits)
			take_turn();
	}
}
