/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The little of 802.11's frame formats that the card must know.
 */
#ifndef CARD_FRAME_H
#define CARD_FRAME_H

#define ADDR_LEN		6
#define FCS_LEN			4

/* Offsets. */
#define FRAME_DURATION		2
#define FRAME_RA		4
#define FRAME_TA		10
#define FRAME_ADDR3		16
#define FRAME_SEQ		22
#define FRAME_BODY		24
#define CONTROL_BODY		16
#define ACK_LEN			10

/* The first octet of Frame Control. */
#define FRAME_TYPE		GENMASK(3, 2)
#define FRAME_TYPE_MGMT		0
#define FRAME_TYPE_CONTROL	1
#define FRAME_TYPE_DATA		2
#define FRAME_QOS		BIT(7)
#define FRAME_NO_DATA		BIT(6)

enum frame_kind {
	FRAME_BEACON		= 0x80,
	FRAME_ACTION_NO_ACK	= 0xe0,
	FRAME_QOS_NULL		= 0xc8,
	FRAME_TRIGGER		= 0x24,
	FRAME_REPORT_POLL	= 0x44,
	FRAME_NDPA		= 0x54,
	FRAME_BAR		= 0x84,
	FRAME_BA		= 0x94,
	FRAME_PS_POLL		= 0xa4,
	FRAME_RTS		= 0xb4,
	FRAME_CTS		= 0xc4,
	FRAME_ACK		= 0xd4,
};

/* The second octet. */
#define FRAME_DS		GENMASK(1, 0)
#define FRAME_TO_DS		BIT(0)
#define FRAME_RETRY		BIT(3)
#define FRAME_POWER_SAVE	BIT(4)
#define FRAME_MORE_DATA		BIT(5)
#define FRAME_PROTECTED		BIT(6)
#define FRAME_ORDER		BIT(7)

#define NDPA_HE			BIT(1)
#define NDPA_TOKEN		GENMASK(7, 2)
#define CATEGORY_VHT		21
#define CATEGORY_HE		30
#define ACTION_REPORT		0
#define REPORT_BODY		(FRAME_BODY + 2)

#define QOS_TID			GENMASK(3, 0)
#define QOS_QUEUE_SIZE_GIVEN	BIT(4)
#define QOS_ACK_POLICY		GENMASK(6, 5)
#define QOS_NO_ACK		BIT(5)
#define SEQ_MASK		0xfff

static inline unsigned int frame_type(const u8 *frame)
{
	return FIELD_GET(FRAME_TYPE, frame[0]);
}

static inline bool frame_is_qos(const u8 *frame)
{
	return frame_type(frame) == FRAME_TYPE_DATA && (frame[0] & FRAME_QOS);
}

static inline bool frame_is_group(const u8 *frame)
{
	return frame[FRAME_RA] & 1;
}

static inline bool frame_has_ta(const u8 *frame)
{
	return frame[0] != FRAME_ACK && frame[0] != FRAME_CTS;
}

/* Where a data frame's addresses end. */
static inline unsigned int frame_qos_offset(const u8 *frame)
{
	return FRAME_BODY + ((frame[1] & FRAME_DS) == FRAME_DS ? ADDR_LEN : 0);
}

/* Of a QoS data frame. */
static inline unsigned int frame_tid(const u8 *frame)
{
	return frame[frame_qos_offset(frame)] & QOS_TID;
}

static inline unsigned int frame_header_len(const u8 *frame)
{
	unsigned int ht_control = frame[1] & FRAME_ORDER ? 4 : 0;

	if (frame_type(frame) == FRAME_TYPE_CONTROL)
		return frame_has_ta(frame) ? CONTROL_BODY : ACK_LEN;
	if (frame_type(frame) != FRAME_TYPE_DATA)
		return FRAME_BODY + ht_control;
	return frame_qos_offset(frame) + (frame_is_qos(frame) ? 2 + ht_control : 0);
}

static inline u16 frame_duration_us(const u8 *frame)
{
	return get_unaligned_le16(frame + FRAME_DURATION);
}

static inline u16 frame_seq(const u8 *frame)
{
	return get_unaligned_le16(frame + FRAME_SEQ) >> 4;
}

static inline bool addr_equal(const u8 *a, const u8 *b)
{
	return !memcmp(a, b, ADDR_LEN);
}

#endif
