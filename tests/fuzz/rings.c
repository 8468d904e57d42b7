// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The driver's bus/, against a card that may write anything into its rings.
 */
#include "drivers/tutti/bus/bus.h"
#include "fuzz.h"

enum step {
	STEP_POLL,
	STEP_BUFFERS,
	STEP_ANY_BUFFER,
	STEP_EVENT,
	STEP_ANY_INDEX,
	STEP_SHORT_OF_MEMORY,
	STEP_COMMAND,
	STEP_RESTART,
	STEPS,
};

static const size_t entry_sizes[TUTTI_FW_RINGS] = {
	[TUTTI_FW_RING_TX] = sizeof(struct tutti_fw_tx),
	[TUTTI_FW_RING_CMD] = sizeof(struct tutti_fw_cmd),
	[TUTTI_FW_RING_RX] = sizeof(struct tutti_fw_rx),
	[TUTTI_FW_RING_EVENT] = sizeof(struct tutti_fw_event),
};

static struct rig {
	struct input input;
	struct pci_dev pdev;
	struct tutti_bus bus;
	int frames;
	u16 token;
	bool waiting;
	bool lost_its_place;
} rig;

void tutti_bus_doorbell(struct tutti_bus *bus)
{
	struct tutti_ring *ring = &bus->rings[TUTTI_FW_RING_CMD];
	struct tutti_fw_cmd *last = tutti_ring_entry(ring, ring->index - 1);

	rig.token = le16_to_cpu(last->token);
}

void tutti_bus_fault(struct tutti_bus *bus, const char *fmt __always_unused, ...)
{
	bus->broken = true;
	complete(&bus->cmd.done);
}

/* Only what the card could write, and the CPU may read, belongs in a frame. */
static unsigned int checked_len(const struct skb_piece *piece)
{
	assert(piece->offset == piece->page->pool->params.offset);
	assert(piece->len && piece->len <= piece->page->synced);
	return piece->len;
}

static void receive(struct tutti_bus *bus, const struct tutti_fw_rx_info *info, struct sk_buff *skb)
{
	unsigned int len = checked_len(&skb->head);

	assert(!bus->broken && info->radio < bus->n_radios);
	for (int i = 0; i < skb->nr_frags; i++)
		len += checked_len(&skb->frags[i]);
	assert(len == skb->len && len <= TUTTI_FW_MAX_MPDU_LEN);
	rig.frames++;
	kfree_skb(skb);
}

static void event(struct tutti_bus *bus, const struct tutti_fw_event *event)
{
	assert(!bus->broken && event->radio < bus->n_radios);
	assert(event->id != TUTTI_FW_EVENT_CMD_DONE);
}

static void service(struct tutti_bus *bus)
{
	assert(!bus->broken);
	if (rig.frames & 1)
		tutti_bus_submit(bus, &(struct tutti_fw_tx) {});
}

static const struct tutti_bus_ops ops = { .receive = receive, .event = event, .service = service };

static void *card_entry(enum tutti_fw_ring_id id)
{
	struct tutti_ring *ring = &rig.bus.rings[id];

	return tutti_ring_entry(ring, le32_to_cpu(ring->shared->card_index));
}

static void card_advance(enum tutti_fw_ring_id id, u32 by)
{
	struct tutti_fw_ring *shared = rig.bus.rings[id].shared;

	shared->card_index = cpu_to_le32(le32_to_cpu(shared->card_index) + by);
}

static bool buffer_posted(void)
{
	struct tutti_fw_ring *shared = rig.bus.rings[TUTTI_FW_RING_RX].shared;

	return shared->card_index != shared->host_index;
}

/* A frame in one or more buffers, each written as DMA would, to show that it is there. */
static void card_receive(struct input *input)
{
	unsigned int n = 1 + draw_below(input, 2 * MAX_SKB_FRAGS), len = draw(input, 2);
	unsigned int radio = draw_below(input, rig.bus.n_radios);

	while (n-- && !rig.lost_its_place && buffer_posted()) {
		struct tutti_fw_rx *entry = card_entry(TUTTI_FW_RING_RX);
		unsigned int size = le16_to_cpu(entry->size);

		memset((void *)(uintptr_t)le64_to_cpu(entry->addr), 0, size);
		entry->info = (struct tutti_fw_rx_info) {
			.len = cpu_to_le16(1 + len % size),
			.flags = cpu_to_le16(n ? TUTTI_FW_RX_MORE : 0),
			.radio = radio,
		};
		card_advance(TUTTI_FW_RING_RX, 1);
	}
}

/* Lengths and radios count from their limits, since small numbers come up most. */
static void card_scribble(struct input *input)
{
	struct tutti_fw_rx *entry = card_entry(TUTTI_FW_RING_RX);

	rig.lost_its_place |= !buffer_posted();
	memset(entry, draw(input, 1), sizeof(*entry));
	entry->info.len = cpu_to_le16(rig.bus.rx.pool->params.max_len + draw(input, 2));
	entry->info.flags = cpu_to_le16(draw(input, 2));
	entry->info.radio = rig.bus.n_radios - draw(input, 1);
	card_advance(TUTTI_FW_RING_RX, 1);
}

static void card_event(struct input *input)
{
	struct tutti_fw_event *entry = card_entry(TUTTI_FW_RING_EVENT);

	draw_bytes(input, entry, offsetof(struct tutti_fw_event, reserved));
	entry->radio = rig.bus.n_radios - entry->radio;
	/* Zero then stands for the right token. */
	entry->token ^= cpu_to_le16(rig.token);
	card_advance(TUTTI_FW_RING_EVENT, 1);
}

static void card_jump(struct input *input)
{
	enum tutti_fw_ring_id id = draw_below(input, TUTTI_FW_RINGS);

	rig.lost_its_place |= id == TUTTI_FW_RING_RX;
	card_advance(id, draw(input, 1) & 1 ? (u32)draw(input, 4) : (u32)(s8)draw(input, 1));
}

static void host_poll(int budget)
{
	struct tutti_bus *bus = &rig.bus;
	struct tutti_ring *ring = &bus->rings[TUTTI_FW_RING_RX];
	u32 posted;
	int done;

	rig.frames = 0;
	done = tutti_bus_poll(&bus->napi, budget);
	assert(rig.frames <= done && done <= budget && !bus->tx_unannounced);

	/* Every page is in the ring or in the unfinished frame, and gaps will be filled. */
	posted = ring->index - bus->rx.completed;
	assert(posted == ring->n_entries || (posted < ring->n_entries && bus->rx.retry.pending));
	assert(bus->rx.pool->pages_out ==
	       posted + (bus->rx.partial ? 1 + bus->rx.partial->nr_frags : 0));
}

static void host_command(void)
{
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_INFO };
	struct tutti_fw_event answer;
	int err = tutti_bus_command(&rig.bus, &cmd, &answer);

	assert(!rig.bus.cmd.answer);
	if (err == -EIO) {
		assert(rig.bus.broken);
		return;
	}
	assert(answer.id == TUTTI_FW_EVENT_CMD_DONE && answer.token == cmd.token);
	assert(answer.radio < rig.bus.n_radios && !err == (answer.status == TUTTI_FW_STATUS_OK));
}

/* From any index, as after long use, so that the indices wrap. */
static void host_start(u32 index)
{
	struct tutti_bus *bus = &rig.bus;

	for (struct tutti_ring *ring = bus->rings; ring < bus->rings + TUTTI_FW_RINGS; ring++) {
		ring->index = index;
		ring->shared->host_index = cpu_to_le32(index);
		ring->shared->card_index = cpu_to_le32(index);
	}
	bus->rx.completed = index;
	bus->broken = false;
	rig.lost_its_place = false;
	tutti_bus_rx_fill(bus, GFP_KERNEL);
}

static void host_stop(void)
{
	tutti_bus_rx_drain(&rig.bus);
	assert(!rig.bus.rx.pool->pages_out && !rig.bus.rx.retry.pending);
}

/* False for a step that the host cannot take while it waits for an answer. */
static bool step(struct input *input)
{
	enum step step = draw_below(input, STEPS);

	if (rig.waiting && step >= STEP_COMMAND)
		return false;

	switch (step) {
	case STEP_POLL:
		host_poll(draw_below(input, 65));
		break;
	case STEP_BUFFERS:
		card_receive(input);
		break;
	case STEP_ANY_BUFFER:
		card_scribble(input);
		break;
	case STEP_EVENT:
		card_event(input);
		break;
	case STEP_ANY_INDEX:
		card_jump(input);
		break;
	case STEP_SHORT_OF_MEMORY:
		shim_failures = draw(input, 4);
		break;
	case STEP_COMMAND:
		host_command();
		break;
	default:
		host_stop();
		host_start(-draw(input, 1));
	}
	return true;
}

unsigned long wait_for_completion_timeout(struct completion *completion,
					  unsigned long timeout __always_unused)
{
	rig.waiting = true;
	while (!completion->done && rig.input.left && step(&rig.input))
		;
	rig.waiting = false;
	return completion->done;
}

int fuzz_one(const u8 *data, size_t size)
{
	struct tutti_bus *bus = &rig.bus;
	struct input *input = &rig.input;
	u32 n_entries;

	rig = (struct rig) { .input = { data, size }, .bus = { .pdev = &rig.pdev, .ops = &ops } };
	shim_failures = 0;
	bus->n_radios = 1 + draw_below(input, TUTTI_FW_MAX_RADIOS);

	/* Small rings fill and wrap within a short input. */
	n_entries = 2 << draw_below(input, 5);
	for (int id = 0; id < TUTTI_FW_RINGS; id++) {
		struct tutti_ring *ring = &bus->rings[id];

		ring->n_entries = n_entries;
		ring->entry_size = entry_sizes[id];
		ring->shared = calloc(1, tutti_ring_bytes(ring));
	}
	assert(!tutti_bus_rx_init(bus));

	host_start(-draw(input, 1));
	while (input->left)
		step(input);
	host_stop();

	shim_release(&rig.pdev.dev);
	for (int id = 0; id < TUTTI_FW_RINGS; id++)
		free(bus->rings[id].shared);
	return 0;
}
