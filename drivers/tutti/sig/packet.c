// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Documentation/circuits.rst defines these.
 */
#include <linux/bitfield.h>
#include <linux/bits.h>
#include <linux/string.h>
#include <linux/unaligned.h>

#include "packet.h"

#define ADDR_LEN		6

#define CHANGE_TYPE		GENMASK(1, 0)
#define CHANGE_NEXT		GENMASK(11, 2)
#define CHANGE_SERIAL		GENMASK(15, 12)

#define RECORD_LEN		GENMASK(11, 0)
#define RECORD_SEQ		GENMASK(23, 12)
#define RECORD_TID		GENMASK(26, 24)
#define RECORD_PROTECTED	BIT(27)
#define RECORD_AMSDU		BIT(28)
#define RECORD_SOURCE		BIT(29)

#define STATUS_SERIAL		GENMASK(3, 0)
#define STATUS_LOST		BIT(4)
#define STATUS_ECHO		BIT(5)

static void write_change(u8 *to, const struct tutti_packet *packet)
{
	put_unaligned_le16(FIELD_PREP(CHANGE_TYPE, packet->type) |
			   FIELD_PREP(CHANGE_NEXT, packet->next) |
			   FIELD_PREP(CHANGE_SERIAL, packet->serial), to);
}

/* A call goes silent on a shared circuit, and is active on none of them. */
static bool read_change(const u8 *from, u8 user, struct tutti_packet *packet)
{
	u16 word = get_unaligned_le16(from);

	*packet = (struct tutti_packet) {
		.type = FIELD_GET(CHANGE_TYPE, word),
		.next = FIELD_GET(CHANGE_NEXT, word),
		.serial = FIELD_GET(CHANGE_SERIAL, word),
		.user = user,
	};
	if (packet->type == TUTTI_PACKET_GOING_SILENT)
		return user && packet->next < TUTTI_SHARED_END &&
		       packet->next % TUTTI_SHARED_UNITS == 0;
	return user && (!packet->type || packet->next >= TUTTI_SHARED_END);
}

size_t tutti_packet_write(u8 *to, const struct tutti_packet *packet)
{
	write_change(to, packet);
	to[2] = packet->user;
	return TUTTI_PACKET_HEAD_LEN;
}

size_t tutti_packet_read(const u8 *from, size_t len, struct tutti_packet *packet)
{
	return len >= TUTTI_PACKET_HEAD_LEN && read_change(from, from[2], packet) ?
	       TUTTI_PACKET_HEAD_LEN : 0;
}

size_t tutti_assignment_write(u8 *to, const struct tutti_assignment *assignment)
{
	to[0] = assignment->packet.user;
	write_change(to + 1, &assignment->packet);
	to[3] = assignment->units;
	to[4] = assignment->mcs;
	return TUTTI_ASSIGNMENT_LEN;
}

size_t tutti_assignment_read(const u8 *from, size_t len, struct tutti_assignment *assignment)
{
	if (len < TUTTI_ASSIGNMENT_LEN || !read_change(from + 1, from[0], &assignment->packet) ||
	    from[4] > TUTTI_VHT_MAX_MCS || (from[3] && !assignment->packet.type))
		return 0;
	assignment->units = from[3];
	assignment->mcs = from[4];
	return TUTTI_ASSIGNMENT_LEN;
}

size_t tutti_record_write(u8 *to, const struct tutti_record *record)
{
	put_unaligned_le32(FIELD_PREP(RECORD_LEN, record->len) |
			   FIELD_PREP(RECORD_SEQ, record->seq) |
			   FIELD_PREP(RECORD_TID, record->tid) |
			   FIELD_PREP(RECORD_PROTECTED, record->protected) |
			   FIELD_PREP(RECORD_AMSDU, record->amsdu) |
			   FIELD_PREP(RECORD_SOURCE, !!record->source), to);
	if (!record->source)
		return TUTTI_RECORD_HEAD_LEN;
	memcpy(to + TUTTI_RECORD_HEAD_LEN, record->source, ADDR_LEN);
	return TUTTI_RECORD_MAX_HEAD;
}

size_t tutti_record_read(const u8 *from, size_t len, struct tutti_record *record)
{
	u32 word = len >= TUTTI_RECORD_HEAD_LEN ? get_unaligned_le32(from) : 0;
	size_t head = word & RECORD_SOURCE ? TUTTI_RECORD_MAX_HEAD : TUTTI_RECORD_HEAD_LEN;

	if (!FIELD_GET(RECORD_LEN, word) || head + FIELD_GET(RECORD_LEN, word) > len)
		return 0;
	*record = (struct tutti_record) {
		.len = FIELD_GET(RECORD_LEN, word),
		.seq = FIELD_GET(RECORD_SEQ, word),
		.tid = FIELD_GET(RECORD_TID, word),
		.protected = word & RECORD_PROTECTED,
		.amsdu = word & RECORD_AMSDU,
		.source = word & RECORD_SOURCE ? from + TUTTI_RECORD_HEAD_LEN : NULL,
		.body = from + head,
	};
	return head + record->len;
}

size_t tutti_status_write(u8 *body, const struct tutti_status *status)
{
	u8 *to = body + tutti_action_write_head(body, TUTTI_ACTION_STATUS);

	to[0] = FIELD_PREP(STATUS_SERIAL, status->serial) | FIELD_PREP(STATUS_LOST, status->lost) |
		FIELD_PREP(STATUS_ECHO, status->echo_heard);
	to[1] = status->missed;
	to[2] = status->sinr_hdb;
	to[3] = status->echo_hdb;
	return TUTTI_STATUS_LEN;
}

size_t tutti_status_read(const u8 *body, size_t len, struct tutti_status *status)
{
	const u8 *from;

	if (len < TUTTI_STATUS_LEN || tutti_action_of(body, len) != TUTTI_ACTION_STATUS)
		return 0;
	from = body + TUTTI_ACTION_HEAD_LEN;
	*status = (struct tutti_status) {
		.serial = FIELD_GET(STATUS_SERIAL, from[0]),
		.lost = from[0] & STATUS_LOST,
		.missed = from[1],
		.sinr_hdb = from[2],
		.echo_heard = from[0] & STATUS_ECHO,
		.echo_hdb = from[3],
	};
	return TUTTI_STATUS_LEN;
}
