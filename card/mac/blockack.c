// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BlockAck frames, compressed and Multi-STA: write them, and match them against what was sent.
 */
#include "blockack.h"

#define BA_INFO			(CONTROL_BODY + BA_CONTROL_LEN)

/* Starting Sequence Control. Its fragment number gives the length of the bitmap. */
#define SSC_LEN			2
#define SSC_RESERVED		(BIT(0) | BIT(3))
#define SSC_LENGTH		GENMASK(2, 1)
#define SSC_LENGTH_256		2
#define SSC_SSN			GENMASK(15, 4)

#define AID_TID_LEN		2
#define AID_TID_AID		GENMASK(10, 0)
#define AID_TID_NO_BITMAP	BIT(11)
#define AID_TID_TID		GENMASK(15, 12)
#define TID_ALL_ACK		14
#define TID_MANAGEMENT		15

static size_t write_bitmap(const struct scoreboard *board, u8 *ssc)
{
	unsigned int length = board->bits > BA_WINDOW ? SSC_LENGTH_256 : 0;

	put_unaligned_le16(FIELD_PREP(SSC_SSN, board->start) | FIELD_PREP(SSC_LENGTH, length), ssc);
	for (unsigned int i = 0; i < board->bits / 64; i++)
		put_unaligned_le64(board->received[i], ssc + SSC_LEN + 8 * i);
	return SSC_LEN + board->bits / 8;
}

/* The body of a compressed BlockAck. Returns its length. */
size_t blockack_write(const struct scoreboard *board, unsigned int tid, u8 *body)
{
	put_unaligned_le16(FIELD_PREP(BA_CONTROL_TYPE, BA_TYPE_COMPRESSED) |
			   FIELD_PREP(BA_CONTROL_TID, tid), body);
	return BA_CONTROL_LEN + write_bitmap(board, body + BA_CONTROL_LEN);
}

static unsigned int acked_tid(const u8 *frame)
{
	return frame_is_qos(frame) ? frame_tid(frame) : TID_MANAGEMENT;
}

/* Answer one user's frame: with its session's bitmap, or without a board as an Ack would. */
void blockack_add_station(struct multi_sta *ba, u16 aid, const u8 *frame,
			  const struct scoreboard *board)
{
	if (!ba->len) {
		put_unaligned_le16(FIELD_PREP(BA_CONTROL_TYPE, BA_TYPE_MULTI_STA), ba->body);
		ba->len = BA_CONTROL_LEN;
	}
	put_unaligned_le16(FIELD_PREP(AID_TID_AID, aid) | (board ? 0 : AID_TID_NO_BITMAP) |
			   FIELD_PREP(AID_TID_TID, acked_tid(frame)), ba->body + ba->len);
	ba->len += AID_TID_LEN;
	if (board)
		ba->len += write_bitmap(board, ba->body + ba->len);
}

/* The octets of the bitmap behind a Starting Sequence Control field; 0 if it is not all there. */
static size_t bitmap_len(const struct mpdu *ba, size_t ssc_at)
{
	static const u8 lengths[] = { 8, 16, 32, 4 };
	size_t len;

	if (ssc_at + SSC_LEN > ba->len || (ba->data[ssc_at] & SSC_RESERVED))
		return 0;
	len = lengths[FIELD_GET(SSC_LENGTH, ba->data[ssc_at])];
	return ssc_at + SSC_LEN + len <= ba->len ? len : 0;
}

static bool in_bitmap(const u8 *ssc, size_t len, unsigned int tid, const u8 *frame)
{
	unsigned int offset;

	if (!frame_is_qos(frame) || frame_tid(frame) != tid)
		return false;
	offset = (frame_seq(frame) - FIELD_GET(SSC_SSN, get_unaligned_le16(ssc))) & SEQ_MASK;
	return offset < 8 * len && (ssc[SSC_LEN + offset / 8] & BIT(offset % 8));
}

static bool answers(const struct mpdu *ba, unsigned int type, const struct ppdu_user *sent)
{
	return ba->data[0] == FRAME_BA && ba->len >= BA_INFO && sent->n_mpdus &&
	       FIELD_GET(BA_CONTROL_TYPE, ba->data[CONTROL_BODY]) == type &&
	       addr_equal(ba->data + FRAME_TA, sent->mpdus[0].data + FRAME_RA);
}

/* False unless it is a compressed BlockAck from the frames' receiver. */
bool blockack_match(const struct mpdu *ba, const struct ppdu_user *sent, u8 *acked)
{
	size_t len = answers(ba, BA_TYPE_COMPRESSED, sent) ? bitmap_len(ba, BA_INFO) : 0;

	for (unsigned int i = 0; i < sent->n_mpdus && len; i++)
		if (!sent->mpdus[i].omitted &&
		    in_bitmap(ba->data + BA_INFO, len, bar_tid(ba->data + CONTROL_BODY),
			      sent->mpdus[i].data))
			acked[i / 8] |= BIT(i % 8);
	return len;
}

static bool part_acks(const u8 *part, size_t len, const struct ppdu_user *sent, const u8 *frame)
{
	unsigned int tid = FIELD_GET(AID_TID_TID, get_unaligned_le16(part));

	if (len)
		return in_bitmap(part + AID_TID_LEN, len, tid, frame);
	return tid == TID_ALL_ACK || (!sent->aggregate && tid == acked_tid(frame));
}

/* For the first n_sent frames. False unless it is a Multi-STA BlockAck that names the AID. */
bool blockack_match_station(const struct mpdu *ba, u16 aid, const struct ppdu_user *sent,
			    unsigned int n_sent, u8 *acked)
{
	bool named = false;

	if (!answers(ba, BA_TYPE_MULTI_STA, sent))
		return false;
	for (size_t at = BA_INFO; at + AID_TID_LEN <= ba->len;) {
		const u8 *part = ba->data + at;
		u16 info = get_unaligned_le16(part);
		size_t len = info & AID_TID_NO_BITMAP ? 0 : bitmap_len(ba, at + AID_TID_LEN);

		if (!len && !(info & AID_TID_NO_BITMAP))
			break;
		at += AID_TID_LEN + (len ? SSC_LEN + len : 0);
		if (FIELD_GET(AID_TID_AID, info) != aid)
			continue;
		named = true;
		for (unsigned int i = 0; i < n_sent; i++)
			if (!sent->mpdus[i].omitted &&
			    part_acks(part, len, sent, sent->mpdus[i].data))
				acked[i / 8] |= BIT(i % 8);
	}
	return named;
}
