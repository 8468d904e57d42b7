// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the extensions read from the air: the vendor element, among whatever an association
 * frame holds; the vendor action frames; and MCS feedback.
 */
#include "drivers/tutti/sig/action.h"
#include "drivers/tutti/sig/element.h"
#include "fuzz.h"

static void find_element(const u8 *data, size_t size)
{
	u16 extensions = tutti_element_find(data, size);
	u8 element[TUTTI_ELEMENT_LEN];

	/* What is found was there, after the element's ID and length. */
	tutti_element_write(element, extensions);
	assert(!extensions || memmem(data, size, element + 2, sizeof(element) - 2));
	assert(tutti_element_find(element, sizeof(element)) == extensions);
}

static void read_groups(const u8 *body, size_t len, u16 aid)
{
	static const struct tutti_membership before = { true, TUTTI_CODES, TUTTI_POSITIONS };
	struct tutti_membership table[TUTTI_GROUP_IDS];
	int err;

	for (int id = 0; id < TUTTI_GROUP_IDS; id++)
		table[id] = before;
	err = tutti_wide_groups_read(body, len, aid, table);
	for (int id = 0; id < TUTTI_GROUP_IDS; id++)
		assert(!memcmp(&table[id], &before, sizeof(before)) ||
		       (!err && id && id <= TUTTI_WIDE_GROUPS && table[id].code < TUTTI_CODES &&
			table[id].position < TUTTI_POSITIONS));
}

static void read_rates(const u8 *body, size_t len)
{
	struct tutti_rate_feedback read, again;
	u8 written[TUTTI_STREAM_RATES_LEN];
	size_t n;

	if (tutti_stream_rates_read(body, len, &read))
		return;
	assert(read.nss && read.nss <= TUTTI_LAYOUT_STREAMS && read.width <= TUTTI_160MHZ);
	for (int s = 0; s < TUTTI_LAYOUT_STREAMS; s++)
		assert(read.mcs[s] <= TUTTI_VHT_MAX_MCS || read.mcs[s] == TUTTI_NO_MCS);
	n = tutti_stream_rates_write(written, &read);
	assert(n <= len && !tutti_stream_rates_read(written, n, &again));
	assert(!memcmp(&read, &again, sizeof(read)));
}

static void read_mfb(u32 ht_control)
{
	struct tutti_rate_feedback read, again;

	if (!tutti_mfb_read(ht_control, &read))
		return;
	assert(read.mcs[0] <= TUTTI_VHT_MAX_MCS && !(tutti_mfb_write(&read) & ~ht_control));
	assert(tutti_mfb_read(tutti_mfb_write(&read), &again));
	assert(!memcmp(&read, &again, sizeof(read)));
}

/* The input as a whole body, and again behind a good head, in a buffer of just that size. */
static void read_actions(const u8 *data, size_t size, u16 aid)
{
	size_t len = TUTTI_ACTION_HEAD_LEN + size;
	u8 *body = malloc(len);

	read_groups(data, size, aid);
	read_rates(data, size);

	memcpy(body + tutti_action_write_head(body, TUTTI_ACTION_GROUPS), data, size);
	read_groups(body, len, aid);
	tutti_action_write_head(body, TUTTI_ACTION_STREAM_RATES);
	read_rates(body, len);
	free(body);
}

int fuzz_one(const u8 *data, size_t size)
{
	struct input input = { data, size };

	find_element(data, size);
	read_actions(data, size, 1);
	read_mfb(draw(&input, 4));
	return 0;
}
