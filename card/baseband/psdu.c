// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Between frames and the octets of a PSDU: FCS, delimiters and padding.
 */
#include <zlib.h>

#include "frame.h"
#include "phy/sig.h"
#include "psdu.h"

#define DELIMITER_EOF		BIT(0)
#define DELIMITER_LENGTH_HIGH	GENMASK(3, 2)
#define DELIMITER_LENGTH_LOW	GENMASK(15, 4)
#define DELIMITER_SIGNATURE	'N'

static bool always_delimited(const struct ppdu_user *user)
{
	return user->mode.format >= TUTTI_FW_FORMAT_VHT;
}

static void write_delimiter(u8 *at, u32 length, bool eof)
{
	u16 word = eof | FIELD_PREP(DELIMITER_LENGTH_LOW, length) |
		   FIELD_PREP(DELIMITER_LENGTH_HIGH, length >> 12);

	put_unaligned_le16(word, at);
	at[2] = sig_crc(word, 16);
	at[3] = DELIMITER_SIGNATURE;
}

/* With empty delimiters, from the next multiple of four. */
static void pad(u8 *psdu, u32 from, u32 to, bool eof)
{
	for (from = ALIGN(from, 4); from + DELIMITER_LEN <= to; from += DELIMITER_LEN)
		write_delimiter(psdu + from, 0, eof);
}

/* length is the PSDU's, which from VHT on is more than the user's. */
void psdu_write(const struct ppdu_user *user, u8 *psdu, u32 length)
{
	u32 written = 0;

	memset(psdu, 0, length);
	for (const struct mpdu *mpdu = user->mpdus; mpdu < user->mpdus + user->n_mpdus; mpdu++) {
		u32 start = mpdu->end - FCS_LEN - mpdu->len;

		if (mpdu->omitted)
			continue;
		if (start) {
			pad(psdu, written, start - DELIMITER_LEN, false);
			write_delimiter(psdu + start - DELIMITER_LEN, mpdu->len + FCS_LEN,
					!user->aggregate);
		}
		memcpy(psdu + start, mpdu->data, mpdu->len);
		put_unaligned_le32(crc32(0, mpdu->data, mpdu->len), psdu + mpdu->end - FCS_LEN);
		written = mpdu->end;
	}
	if (user->aggregate || always_delimited(user))
		pad(psdu, written, length, always_delimited(user));
}

static bool take_frame(struct ppdu_user *user, const u8 *psdu, u32 start, u32 length)
{
	const u8 *frame = psdu + start;
	u32 len = length - FCS_LEN;
	u8 fcs[FCS_LEN];

	if (length < ACK_LEN + FCS_LEN || length > TUTTI_FW_MAX_MPDU_LEN ||
	    user->n_mpdus == TUTTI_FW_MAX_MPDUS)
		return false;
	put_unaligned_le32(crc32(0, frame, len), fcs);
	if (memcmp(fcs, frame + len, FCS_LEN) || len < frame_header_len(frame))
		return false;

	user->mpdus[user->n_mpdus++] = (struct mpdu) {
		.data = memcpy(zalloc(len), frame, len),
		.len = len,
		.end = start + length,
	};
	return true;
}

/**
 * psdu_read() - find the frames whose FCS holds
 * @user: gets them; it has its mode, room for all that a PPDU may hold, and for HT
 *	whether they are aggregated
 * @psdu: as decoded
 * @length: its octets
 *
 * A bad frame's delimiter may be bad too, so the search goes on within it.
 *
 * Return: how many bad frames there are, as far as delimiters show.
 */
unsigned int psdu_read(struct ppdu_user *user, const u8 *psdu, u32 length)
{
	unsigned int failed = 0;

	user->length = length;
	if (!user->aggregate && !always_delimited(user))
		return !take_frame(user, psdu, 0, length);

	for (u32 at = DELIMITER_LEN; at < length; at += DELIMITER_LEN) {
		const u8 *delimiter = psdu + at - DELIMITER_LEN;
		u16 word = get_unaligned_le16(delimiter);
		u32 len = FIELD_GET(DELIMITER_LENGTH_LOW, word) |
			  always_delimited(user) * FIELD_GET(DELIMITER_LENGTH_HIGH, word) << 12;

		if (delimiter[3] != DELIMITER_SIGNATURE || delimiter[2] != sig_crc(word, 16) ||
		    !len || len > length - at)
			continue;
		if (!take_frame(user, psdu, at, len)) {
			failed++;
			continue;
		}
		if (always_delimited(user))
			user->aggregate = !(word & DELIMITER_EOF);
		at += ALIGN(len, 4);
	}
	return failed;
}
