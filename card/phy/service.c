// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Where a VHT PPDU says how long a user's PSDU is: VHT-SIG-B and SERVICE, in every format.
 */
#include "fields.h"

#define SYMBOL_COUNT_BITS	10
#define BLOCK_SIG_B_CRC_BITS	4

static const struct service_format formats[] = {
	[TUTTI_FW_SERVICE_STANDARD] = { "standard", 16, 7, 0, 8, COUNTS_WORDS },
	[TUTTI_FW_SERVICE_LAST16] = { "last16", 16, 4, 12, 0, COUNTS_SYMBOLS },
	[TUTTI_FW_SERVICE_LAST24] = { "last24", 24, 7, 12, 4, COUNTS_SYMBOLS },
	[TUTTI_FW_SERVICE_TOTAL24] = { "total24", 24, 7, 17, 0, COUNTS_NOTHING },
	[TUTTI_FW_SERVICE_TOTAL32] = { "total32", 32, 6, 18, 8, COUNTS_NOTHING },
	[TUTTI_FW_SERVICE_LONG32] = { "long32", 32, 4, 20, 8, COUNTS_NOTHING },
	[TUTTI_FW_SERVICE_BLOCKS512] = { "blocks512", 16, 7, 9, 0, COUNTS_BLOCKS },
	[TUTTI_FW_SERVICE_BLOCKS256] = { "blocks256", 16, 7, 8, 0, COUNTS_BLOCKS },
};

const struct service_format *mode_service(const struct mode *mode)
{
	return &formats[mode->service];
}

static unsigned int length_bits(unsigned int width, bool mu)
{
	static const u8 sizes[][2] = { { 17, 16 }, { 19, 17 }, { 21, 19 }, { 21, 19 } };

	return sizes[width][mu];
}

/* The bits between the length and the tail: the MCS, or ones. */
static unsigned int rest_bits(unsigned int width, bool mu)
{
	return length_bits(width, true) + 4 - length_bits(width, mu);
}

/* The whole octets of the PSDU in the first symbols. */
static u32 octets_in(const struct mode *mode, unsigned int symbols)
{
	return max((long)symbols * mode_data_bits(mode) - (long)mode_service_bits(mode), 0L) / 8;
}

static bool read_long_sig_b(const struct header *header, struct bits *bits,
			    struct header_user *user)
{
	unsigned int counts = mode_service(&user->mode)->sig_b, width = header->mode.width;
	unsigned int room = length_bits(width, header->mu);
	unsigned int used = counts == COUNTS_WORDS ? room :
			    counts == COUNTS_SYMBOLS ? SYMBOL_COUNT_BITS : 0;

	user->count = take(bits, used);
	if (!take_ones(bits, room - used))
		return false;
	if (!header->mu)
		return take_ones(bits, rest_bits(width, false)) || counts == COUNTS_WORDS;
	user->mode.mcs = take(bits, 4);
	return true;
}

/* It repeats what SIG-A has said of the coding, and of a single user's MCS. */
static bool read_block_sig_b(const struct header *header, struct bits *bits,
			     struct header_user *user)
{
	bool has_coding = user->mode.service == TUTTI_FW_SERVICE_BLOCKS512;
	unsigned int mcs, crc;

	user->count = take(bits, 10 - has_coding);
	mcs = take(bits, 4);
	if (header->mu)
		user->mode.mcs = mcs;
	if (mcs != (user->mode.layout ? MCS_OF_LAYOUTS : user->mode.mcs) ||
	    (has_coding && take(bits, 1) != user->mode.ldpc))
		return false;
	crc = crc_so_far(bits) & (BIT(BLOCK_SIG_B_CRC_BITS) - 1);
	return take(bits, BLOCK_SIG_B_CRC_BITS) == crc;
}

static u32 longest_length(const struct header *header, const struct header_user *user)
{
	const struct service_format *format = mode_service(&user->mode);
	u32 room = octets_in(&user->mode, header->n_sym);

	switch (format->sig_b) {
	case COUNTS_WORDS:
		return 4 * user->count;
	case COUNTS_SYMBOLS:
		return min(octets_in(&user->mode, user->count), room);
	case COUNTS_BLOCKS:
		return min(user->count << format->length_bits, room);
	default:
		return min_t(u32, BIT(format->length_bits) - 1, room);
	}
}

/*
 * One position's part, from the SIG-B on its streams, which is ignored if the PPDU has none.
 * Only SERVICE can confirm it, and in an extended format the length is a bound until then.
 */
bool sig_read_sig_b(const struct header *header, unsigned int position, u32 sig_b,
		    struct header_user *user)
{
	struct bits bits = { sig_b, 0 };

	*user = (struct header_user) {
		.mode = header->mode,
		.first_stream = sig_first_stream(header, position),
		.length = header->length,
	};
	if (header->mode.format != TUTTI_FW_FORMAT_VHT)
		return true;

	user->mode.nss = header->nsts[position];
	user->mode.ldpc = header->ldpc[position];
	if (mode_has_sig_b(&header->mode, header->mu)) {
		if (!(mode_has_short_sig_b(&user->mode) ? read_block_sig_b :
							  read_long_sig_b)(header, &bits, user))
			return false;
		user->sig_b = sig_b & (BIT(bits.at) - 1);
		user->sig_b_bits = bits.at;
		if (take(&bits, TAIL_BITS))
			return false;
	}
	if (!mode_valid(&user->mode))
		return false;
	user->length = longest_length(header, user);
	return true;
}

/* 0 unless the field is the one way to say that length. */
static u32 exact_length(const struct header_user *user, u32 field)
{
	const struct service_format *format = mode_service(&user->mode);

	switch (format->sig_b) {
	case COUNTS_SYMBOLS:
		return user->count && field ? octets_in(&user->mode, user->count - 1) + field : 0;
	case COUNTS_BLOCKS:
		return user->count ? (user->count << format->length_bits) - field : 0;
	default:
		return field;
	}
}

/* After sig_read_sig_b(). service has zeros where the scrambler's state goes. */
bool sig_read_service(struct header_user *user, u32 service)
{
	const struct service_format *format = mode_service(&user->mode);
	struct bits bits = { service, 0 }, covered = { user->sig_b, user->sig_b_bits };
	u32 field, length;

	if (user->mode.format != TUTTI_FW_FORMAT_VHT)
		return true;
	if (format->sig_b == COUNTS_WORDS)
		return service == (u32)crc_so_far(&covered) << 8;

	if (take(&bits, format->scrambler_bits))
		return false;
	field = take(&bits, format->length_bits);
	put(&covered, format->length_bits, field);
	length = exact_length(user, field);
	if (take(&bits, format->crc_bits) != (crc_so_far(&covered) & (BIT(format->crc_bits) - 1)) ||
	    bits.value >> bits.at || !length || length > user->length)
		return false;
	user->length = length;
	return true;
}

bool sig_read_user(const struct header *header, unsigned int position, u32 sig_b, u32 service,
		   struct header_user *user)
{
	return sig_read_sig_b(header, position, sig_b, user) && sig_read_service(user, service);
}

/* In the standard format, for a single user. */
void sig_write_length(struct ppdu_user *user)
{
	struct bits bits = {};

	put(&bits, length_bits(user->mode.width, false), DIV_ROUND_UP(user->length, 4));
	put(&bits, rest_bits(user->mode.width, false), ~0);
	user->sig_b = bits.value;
	user->service = crc_so_far(&bits) << 8;
}
