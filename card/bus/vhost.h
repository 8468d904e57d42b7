/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BUS_VHOST_H
#define CARD_BUS_VHOST_H

#include <linux/virtio_ring.h>

#include "function.h"

#define VHOST_QUEUES	2

struct vhost_queue {
	struct vring vring;
	u16 next_avail;
};

/* A request from a queue: what the guest wrote, and room for the answer. */
struct vhost_request {
	u16 head;
	size_t in_len;
	u8 in[64];
	size_t out_len;
	void *out;
};

/* The device's end of a vhost-user connection, with notifications in band. */
struct vhost {
	int fd;
	int call_fd;
	struct memory *memory;
	struct vhost_queue queues[VHOST_QUEUES];
	void (*kick)(struct vhost *vhost, unsigned int queue);
};

bool vhost_serve(struct vhost *vhost);
bool vhost_pop(struct vhost *vhost, unsigned int queue, struct vhost_request *request);
void vhost_push(struct vhost *vhost, unsigned int queue, const struct vhost_request *request,
		size_t written);
void vhost_no_kicks(struct vhost *vhost, unsigned int queue);
bool vhost_call(struct vhost *vhost, unsigned int queue);

#endif
