// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * As much of vhost-user as UML speaks. The guest stands still whenever the card
 * runs, so the virtqueues need no barriers.
 */
#include <err.h>
#include <linux/virtio_config.h>
#include <sys/mman.h>
#include <unistd.h>

#include "socket.h"
#include "vhost.h"

enum {
	GET_FEATURES = 1,
	SET_MEM_TABLE = 5,
	SET_VRING_NUM = 8,
	SET_VRING_ADDR = 9,
	SET_VRING_BASE = 10,
	GET_PROTOCOL_FEATURES = 15,
	SET_BACKEND_REQ_FD = 21,
	VRING_KICK = 35,
};

#define BACKEND_VRING_CALL	4

#define FLAG_VERSION		1
#define FLAG_REPLY		BIT(2)
#define FLAG_NEED_REPLY		BIT(3)

#define F_PROTOCOL_FEATURES	BIT(30)
#define PROTOCOL_REPLY_ACK	BIT(3)
#define PROTOCOL_BACKEND_REQ	BIT(5)
#define PROTOCOL_INBAND		BIT(14)

struct header {
	u32 request;
	u32 flags;
	u32 size;
};

union payload {
	struct {
		u32 index;
		u32 num;
		u64 desc;
		u64 used;
		u64 avail;
	} vring;
	struct {
		u64 n_regions;
		u64 guest_addr;
		u64 size;
		u64 user_addr;
		u64 offset;
	} table;
	u8 largest[256];
};

struct short_message {
	struct header header;
	u64 value;
} __packed;

static void map_memory(struct memory *memory, const union payload *payload, int fd)
{
	if (memory->map)
		munmap(memory->map, memory->size);
	memory->base = payload->table.guest_addr;
	memory->size = payload->table.size;
	memory->map = mmap(NULL, memory->size, PROT_READ | PROT_WRITE, MAP_SHARED, fd,
			   payload->table.offset);
	if (memory->map == MAP_FAILED)
		err(1, "cannot map the guest's memory");
	close(fd);
}

static void *guest_memory(const struct vhost *vhost, u64 addr, size_t len)
{
	void *p = memory_at(vhost->memory, addr, len);

	if (!p)
		errx(1, "a virtqueue points outside the guest's memory");
	return p;
}

static void serve_vring(struct vhost *vhost, u32 request, const union payload *payload)
{
	unsigned int index = payload->vring.index % VHOST_QUEUES;
	struct vring *vring = &vhost->queues[index].vring;

	if (request == SET_VRING_NUM) {
		vring->num = payload->vring.num;
	} else if (request == SET_VRING_BASE) {
		vhost->queues[index].next_avail = payload->vring.num;
	} else if (request == SET_VRING_ADDR) {
		vring->desc = guest_memory(vhost, payload->vring.desc, 16 * vring->num);
		vring->avail = guest_memory(vhost, payload->vring.avail, 4 + 2 * vring->num);
		vring->used = guest_memory(vhost, payload->vring.used, 4 + 8 * vring->num);
	} else if (request == VRING_KICK) {
		vhost->kick(vhost, index);
	}
}

/* Serve one message. False once the guest has gone. */
bool vhost_serve(struct vhost *vhost)
{
	struct short_message reply = { .header = { 0, FLAG_VERSION | FLAG_REPLY, sizeof(u64) } };
	union payload payload = {};
	struct header header;
	int fd;

	if (!socket_receive(vhost->fd, &header, sizeof(header), &fd) ||
	    header.size > sizeof(payload) ||
	    !socket_receive(vhost->fd, &payload, header.size, NULL))
		return false;

	reply.header.request = header.request;
	if (header.request == GET_FEATURES)
		reply.value = BIT(VIRTIO_F_VERSION_1) | F_PROTOCOL_FEATURES;
	else if (header.request == GET_PROTOCOL_FEATURES)
		reply.value = PROTOCOL_REPLY_ACK | PROTOCOL_BACKEND_REQ | PROTOCOL_INBAND;
	else if (header.request == SET_MEM_TABLE)
		map_memory(vhost->memory, &payload, fd);
	else if (header.request == SET_BACKEND_REQ_FD)
		vhost->call_fd = fd;
	else
		serve_vring(vhost, header.request, &payload);

	if (!reply.value && !(header.flags & FLAG_NEED_REPLY))
		return true;
	return socket_send(vhost->fd, &reply, sizeof(reply), NULL, 0);
}

bool vhost_pop(struct vhost *vhost, unsigned int index, struct vhost_request *request)
{
	struct vhost_queue *queue = &vhost->queues[index];
	const struct vring *vring = &queue->vring;
	const struct vring_desc *desc;

	if (!vring->avail || queue->next_avail == le16_to_cpu(vring->avail->idx))
		return false;

	*request = (struct vhost_request) {
		.head = le16_to_cpu(vring->avail->ring[queue->next_avail++ % vring->num]),
	};
	desc = &vring->desc[request->head % vring->num];
	for (unsigned int hops = 0; hops < vring->num; hops++) {
		size_t len = le32_to_cpu(desc->len);
		void *data = guest_memory(vhost, le64_to_cpu(desc->addr), len);

		if (le16_to_cpu(desc->flags) & VRING_DESC_F_WRITE) {
			request->out = data;
			request->out_len = len;
		} else {
			len = min(len, sizeof(request->in) - request->in_len);
			memcpy(request->in + request->in_len, data, len);
			request->in_len += len;
		}
		if (!(le16_to_cpu(desc->flags) & VRING_DESC_F_NEXT))
			break;
		desc = &vring->desc[le16_to_cpu(desc->next) % vring->num];
	}
	return true;
}

void vhost_push(struct vhost *vhost, unsigned int index, const struct vhost_request *request,
		size_t written)
{
	const struct vring *vring = &vhost->queues[index].vring;
	u16 used = le16_to_cpu(vring->used->idx);

	vring->used->ring[used % vring->num] = (struct vring_used_elem) {
		cpu_to_le32(request->head), cpu_to_le32(written),
	};
	vring->used->idx = cpu_to_le16(used + 1);
}

void vhost_no_kicks(struct vhost *vhost, unsigned int index)
{
	vhost->queues[index].vring.used->flags = cpu_to_le16(VRING_USED_F_NO_NOTIFY);
}

/* Interrupt the guest, and wait until it has put that in its calendar. */
bool vhost_call(struct vhost *vhost, unsigned int index)
{
	struct short_message call = {
		.header = { BACKEND_VRING_CALL, FLAG_VERSION | FLAG_NEED_REPLY, sizeof(u64) },
		.value = index,
	};

	return socket_send(vhost->call_fd, &call, sizeof(call), NULL, 0) &&
	       socket_receive(vhost->call_fd, &call, sizeof(call), NULL);
}
