// SPDX-License-Identifier: GPL-2.0-or-later
#include "function.h"
#include "mac/radio.h"

/* A guest's CPU may take no time at all, so these stand for the host's too. */
#define DOORBELL_LATENCY_NS	US(3)
#define IRQ_LATENCY_NS		US(12)

#define CAPS	(TUTTI_FW_CAP_VHT | TUTTI_FW_CAP_160MHZ | TUTTI_FW_CAP_LDPC | \
		 TUTTI_FW_CAP_BEAMFORMEE | TUTTI_FW_CAP_BEAMFORMER | TUTTI_FW_CAP_MU | \
		 TUTTI_FW_CAP_CIPHERS | TUTTI_FW_CAP_2GHZ | TUTTI_FW_CAP_SPREADING | \
		 TUTTI_FW_CAP_SYMBOL_SPREADING | TUTTI_FW_CAP_RECEIVERS | TUTTI_FW_CAP_HE | \
		 TUTTI_FW_CAP_WIDE_GROUPS | TUTTI_FW_CAP_SERVICE | TUTTI_FW_CAP_LAYOUTS | \
		 TUTTI_FW_CAP_SINR | TUTTI_FW_CAP_CIRCUITS)

static const size_t entry_sizes[TUTTI_FW_RINGS] = {
	[TUTTI_FW_RING_TX] = sizeof(struct tutti_fw_tx),
	[TUTTI_FW_RING_CMD] = sizeof(struct tutti_fw_cmd),
	[TUTTI_FW_RING_RX] = sizeof(struct tutti_fw_rx),
	[TUTTI_FW_RING_EVENT] = sizeof(struct tutti_fw_event),
};

static u32 load(const __le32 *shared)
{
	return le32_to_cpu(__atomic_load_n(shared, __ATOMIC_ACQUIRE));
}

static void store(__le32 *shared, u32 value)
{
	__atomic_store_n(shared, cpu_to_le32(value), __ATOMIC_RELEASE);
}

void *memory_at(const struct memory *memory, u64 addr, u64 len)
{
	if (addr < memory->base || len > memory->size || addr - memory->base > memory->size - len)
		return NULL;
	return memory->map + (addr - memory->base);
}

bool function_read(struct function *function, u64 addr, void *data, size_t len)
{
	const void *from = function->running ? memory_at(&function->memory, addr, len) : NULL;

	return from && memcpy(data, from, len);
}

bool function_write(struct function *function, u64 addr, const void *data, size_t len)
{
	void *to = function->running ? memory_at(&function->memory, addr, len) : NULL;

	return to && memcpy(to, data, len);
}

static void halt(struct function *function)
{
	function->running = false;
	store(&function->regs->state, TUTTI_FW_STATE_FAULT);
}

static void *entry_at(const struct function *function, enum tutti_fw_ring_id id, u32 index)
{
	const struct ring *ring = &function->rings[id];

	return ring->head->entries + (index & (ring->n_entries - 1)) * entry_sizes[id];
}

/* The entries that are the card's to use. */
static u32 available(struct function *function, enum tutti_fw_ring_id id)
{
	const struct ring *ring = &function->rings[id];
	u32 n;

	if (!function->running)
		return 0;
	n = load(&ring->head->host_index) - ring->index;
	if (id == TUTTI_FW_RING_EVENT)
		n += ring->n_entries;
	if (n <= ring->n_entries)
		return n;
	halt(function);
	return 0;
}

static void advance(struct function *function, enum tutti_fw_ring_id id, u32 n)
{
	struct ring *ring = &function->rings[id];

	ring->index += n;
	store(&ring->head->card_index, ring->index);
}

static void notify(struct function *function)
{
	if (!function->irq.armed)
		timer_arm(&function->irq, clock_now() + IRQ_LATENCY_NS);
}

void function_event(struct function *function, const struct tutti_fw_event *event)
{
	u32 index = function->rings[TUTTI_FW_RING_EVENT].index;

	if (!available(function, TUTTI_FW_RING_EVENT)) {
		if (function->running)
			halt(function);
		return;
	}
	memcpy(entry_at(function, TUTTI_FW_RING_EVENT, index), event, sizeof(*event));
	advance(function, TUTTI_FW_RING_EVENT, 1);
	notify(function);
}

/* For events that the host can do without: the ring is at most half full. */
bool function_has_spare_events(struct function *function)
{
	return 2 * available(function, TUTTI_FW_RING_EVENT) >=
	       function->rings[TUTTI_FW_RING_EVENT].n_entries;
}

/* False if the host has posted too few buffers. */
bool function_receive(struct function *function, const struct tutti_fw_rx_info *info,
		      const u8 *data, size_t len)
{
	u32 posted = available(function, TUTTI_FW_RING_RX), used;
	u32 index = function->rings[TUTTI_FW_RING_RX].index;

	for (used = 0; len; used++) {
		struct tutti_fw_rx *entry;
		size_t part;

		if (used == posted)
			return false;
		entry = entry_at(function, TUTTI_FW_RING_RX, index + used);
		part = min_t(size_t, len, le16_to_cpu(entry->size));
		if (!part || !function_write(function, le64_to_cpu(entry->addr), data, part)) {
			halt(function);
			return false;
		}
		data += part;
		len -= part;
		entry->info = *info;
		entry->info.len = cpu_to_le16(function->faults.bad_length ? U16_MAX : part);
		function->faults.bad_length = false;
		entry->info.flags |= cpu_to_le16(len ? TUTTI_FW_RX_MORE : 0);
	}
	advance(function, TUTTI_FW_RING_RX, used);
	notify(function);
	return true;
}

static bool take(struct function *function, enum tutti_fw_ring_id id, void *entry)
{
	if (!available(function, id))
		return false;
	memcpy(entry, entry_at(function, id, function->rings[id].index), entry_sizes[id]);
	advance(function, id, 1);
	return true;
}

static struct radio *radio_or_refuse(struct function *function, u8 radio, u8 event_id, __le16 token)
{
	struct tutti_fw_event refusal = {
		.id = event_id,
		.radio = radio,
		.token = token,
		.status = TUTTI_FW_STATUS_INVALID,
	};

	if (radio < function->n_radios)
		return function->radios[radio];
	function_event(function, &refusal);
	return NULL;
}

static void serve_rings(struct function *function)
{
	struct tutti_fw_cmd cmd;
	struct tutti_fw_tx tx;
	struct radio *radio;

	for (;;) {
		/* Look first: whatever the host sent before that command is then in sight. */
		bool command = available(function, TUTTI_FW_RING_CMD);

		while (take(function, TUTTI_FW_RING_TX, &tx)) {
			radio = radio_or_refuse(function, tx.radio, TUTTI_FW_EVENT_TX_DONE,
						tx.token);
			if (radio)
				radio_submit(radio, &tx);
		}
		if (!command || !take(function, TUTTI_FW_RING_CMD, &cmd))
			return;
		radio = radio_or_refuse(function, cmd.radio, TUTTI_FW_EVENT_CMD_DONE, cmd.token);
		if (radio)
			radio_command(radio, &cmd);
	}
}

void function_reset(struct function *function)
{
	function->running = false;
	for (unsigned int i = 0; i < function->n_radios; i++)
		radio_reset(function->radios[i]);
	timer_cancel(&function->irq);
	if (!function->faults.vanished)
		store(&function->regs->state, TUTTI_FW_STATE_IDLE);
}

/* It falls silent, on the air and on the bus, and still claims to be running. */
void function_hang(struct function *function)
{
	u32 state = load(&function->regs->state);

	function_reset(function);
	store(&function->regs->state, state);
}

void function_vanish(struct function *function)
{
	function_reset(function);
	function->faults.vanished = true;
	memset(function->regs, 0xff, FUNCTION_BAR_SIZE);
}

static u32 start(struct function *function)
{
	if (FIELD_GET(TUTTI_FW_VERSION_MAJOR, load(&function->regs->host_version)) !=
	    TUTTI_FW_MAJOR)
		return TUTTI_FW_STATE_BAD_VERSION;

	for (int id = 0; id < TUTTI_FW_RINGS; id++) {
		const struct tutti_fw_ring_regs *regs = &function->regs->rings[id];
		u64 addr = (u64)load(&regs->addr_hi) << 32 | load(&regs->addr_lo);
		struct ring *ring = &function->rings[id];

		ring->index = 0;
		ring->n_entries = load(&regs->n_entries);
		ring->head = memory_at(&function->memory, addr,
				       sizeof(*ring->head) + ring->n_entries * entry_sizes[id]);
		if (!ring->head || addr % 8 || hweight32(ring->n_entries) != 1 ||
		    ring->n_entries > TUTTI_FW_MAX_RING_ENTRIES)
			return TUTTI_FW_STATE_FAULT;
	}
	function->running = true;
	return TUTTI_FW_STATE_RUNNING;
}

static void doorbell_arrives(struct timer *timer)
{
	struct function *function = container_of(timer, struct function, doorbell);
	struct tutti_fw_regs *regs = function->regs;
	u32 seq = load(&regs->request_seq);

	if (function->faults.vanished)
		return;
	if (seq != load(&regs->done_seq)) {
		function_reset(function);
		if (load(&regs->request) == TUTTI_FW_REQ_START)
			store(&regs->state, start(function));
		store(&regs->done_seq, seq);
	}
	serve_rings(function);
}

void function_doorbell(struct function *function)
{
	if (!function->doorbell.armed)
		timer_arm(&function->doorbell, clock_now() + DOORBELL_LATENCY_NS);
}

static void irq_arrives(struct timer *timer)
{
	struct function *function = container_of(timer, struct function, irq);

	if (function->faults.lost_irqs)
		function->faults.lost_irqs--;
	else
		function->interrupt(function);
}

void function_add_radio(struct function *function, struct radio *radio)
{
	radio->function = function;
	radio->index = function->n_radios;
	function->radios[function->n_radios++] = radio;
}

/* Once all its radios are added. regs is FUNCTION_BAR_SIZE bytes of zeros. */
void function_plug(struct function *function, void *regs, u32 doorbell_value,
		   void (*interrupt)(struct function *function))
{
	function->regs = regs;
	function->interrupt = interrupt;
	function->doorbell.expire = doorbell_arrives;
	function->irq.expire = irq_arrives;

	store(&function->regs->version, TUTTI_FW_VERSION);
	store(&function->regs->caps, CAPS);
	store(&function->regs->n_radios, function->n_radios);
	store(&function->regs->doorbell_value, doorbell_value);
	store(&function->regs->magic, TUTTI_FW_MAGIC);
}
