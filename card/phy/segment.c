// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A report that is too long for one frame: cutting it up, and putting it
 * together. Every segment but the last is full.
 */
#include "segment.h"

unsigned int segment_count(size_t len, size_t room)
{
	return DIV_ROUND_UP(len - MIMO_CONTROL_LEN, room - MIMO_CONTROL_LEN);
}

/* The segment that so many more follow. Returns its length. */
size_t segment_write(const u8 *report, size_t len, size_t room, unsigned int remaining, u8 *body)
{
	size_t full = room - MIMO_CONTROL_LEN, index = segment_count(len, room) - 1 - remaining;
	size_t start = MIMO_CONTROL_LEN + index * full, part = min(full, len - start);
	u32 control = get_unaligned_le24(report) & ~CONTROL_FIRST;

	control |= FIELD_PREP(CONTROL_REMAINING, remaining) | FIELD_PREP(CONTROL_FIRST, !index);
	put_unaligned_le24(control, body);
	memcpy(body + MIMO_CONTROL_LEN, report + start, part);
	return MIMO_CONTROL_LEN + part;
}

void assembly_clear(struct assembly *assembly)
{
	for (int i = 0; i < MAX_SEGMENTS; i++)
		free(assembly->data[i]);
	memset(assembly, 0, sizeof(*assembly));
}

static bool complete(const struct assembly *assembly)
{
	size_t full = assembly->count ? assembly->len[assembly->count - 1] : 0;

	for (unsigned int i = 1; i < assembly->count; i++)
		if (assembly->len[i] != full)
			return false;
	return assembly->len[0] && assembly->len[0] <= full;
}

static struct feedback *join(const struct assembly *assembly)
{
	size_t len = MIMO_CONTROL_LEN;
	u8 *whole = zalloc(len + assembly->count * assembly->len[assembly->count - 1]);
	struct feedback *feedback;

	put_unaligned_le24(assembly->control, whole);
	for (int i = assembly->count - 1; i >= 0; len += assembly->len[i--])
		memcpy(whole + len, assembly->data[i], assembly->len[i]);
	feedback = feedback_decode(whole, len);
	free(whole);
	return feedback;
}

/* In any order, and again. Returns the report once it is whole, and then starts afresh. */
struct feedback *assembly_add(struct assembly *assembly, const u8 *body, size_t len)
{
	struct feedback *feedback;
	unsigned int remaining;
	u32 control, common;

	if (len <= MIMO_CONTROL_LEN)
		return NULL;
	control = get_unaligned_le24(body);
	remaining = FIELD_GET(CONTROL_REMAINING, control);
	common = (control & ~CONTROL_REMAINING) | CONTROL_FIRST;
	if (common != assembly->control)
		assembly_clear(assembly);

	assembly->control = common;
	if (control & CONTROL_FIRST)
		assembly->count = remaining + 1;
	len -= MIMO_CONTROL_LEN;
	free(assembly->data[remaining]);
	assembly->data[remaining] = memcpy(zalloc(len), body + MIMO_CONTROL_LEN, len);
	assembly->len[remaining] = len;
	if (!complete(assembly))
		return NULL;

	feedback = join(assembly);
	assembly_clear(assembly);
	return feedback;
}
