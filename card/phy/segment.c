// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A report that is too long for one frame: cutting it up, and putting it
 * together. Every segment but the last is full.
 */
#include "segment.h"

unsigned int segment_count(bool he, size_t len, size_t room)
{
	return DIV_ROUND_UP(len - feedback_control_len(he), room - feedback_control_len(he));
}

/* The segment that so many more follow. Returns its length. */
size_t segment_write(bool he, const u8 *report, size_t len, size_t room, unsigned int remaining,
		     u8 *body)
{
	size_t head = feedback_control_len(he), full = room - head;
	size_t index = segment_count(he, len, room) - 1 - remaining;
	size_t start = head + index * full, part = min(full, len - start);
	u64 control = feedback_control(he, report) & ~CONTROL_FIRST;

	control |= FIELD_PREP(CONTROL_REMAINING, remaining) | FIELD_PREP(CONTROL_FIRST, !index);
	put_unaligned_le(control, body, head);
	memcpy(body + head, report + start, part);
	return head + part;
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
	size_t len = feedback_control_len(assembly->he);
	u8 *whole = zalloc(len + assembly->count * assembly->len[assembly->count - 1]);
	struct feedback *feedback;

	put_unaligned_le(assembly->control, whole, len);
	for (int i = assembly->count - 1; i >= 0; len += assembly->len[i--])
		memcpy(whole + len, assembly->data[i], assembly->len[i]);
	feedback = feedback_decode(assembly->he, whole, len);
	free(whole);
	return feedback;
}

/* In any order, and again. Returns the report once it is whole, and then starts afresh. */
struct feedback *assembly_add(struct assembly *assembly, bool he, const u8 *body, size_t len)
{
	size_t head = feedback_control_len(he);
	struct feedback *feedback;
	unsigned int remaining;
	u64 control, common;

	if (len <= head)
		return NULL;
	control = feedback_control(he, body);
	remaining = FIELD_GET(CONTROL_REMAINING, control);
	common = (control & ~CONTROL_REMAINING) | CONTROL_FIRST;
	if (common != assembly->control || he != assembly->he)
		assembly_clear(assembly);

	assembly->he = he;
	assembly->control = common;
	if (control & CONTROL_FIRST)
		assembly->count = remaining + 1;
	len -= head;
	free(assembly->data[remaining]);
	assembly->data[remaining] = memcpy(zalloc(len), body + head, len);
	assembly->len[remaining] = len;
	if (!complete(assembly))
		return NULL;

	feedback = join(assembly);
	assembly_clear(assembly);
	return feedback;
}
