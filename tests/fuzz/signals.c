// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The card's reading of signal fields, which a host may fill with any bits.
 */
#include "fuzz.h"
#include "phy/he_sig.h"

#define L_SIG_BEFORE_PARITY	17
#define SIG_A_BEFORE_CRC	34
#define HE_SIG_A_BEFORE_CRC	42
#define HE_USER_BITS		21
#define TAIL_BITS		6

/* In the order of transmission, so the register shifts to the right. */
static u8 crc(u64 bits, unsigned int n)
{
	u8 reg = 0xff;

	for (; n; n--, bits >>= 1)
		reg = reg >> 1 ^ ((reg ^ bits) & 1 ? 0xe0 : 0);
	return ~reg;
}

static u64 with_crc(u64 bits, unsigned int n, unsigned int crc_bits)
{
	bits &= BIT_ULL(n) - 1;
	return bits | (crc(bits, n) & (BIT_ULL(crc_bits) - 1)) << n;
}

/* An extended format wants ones in most of the length field. */
static u32 mend_sig_b(const struct header *header, u32 sig_b)
{
	static const u8 sizes[] = { 20, 21, 23, 23 };
	unsigned int n = sizes[header->mode.width], counts = mode_service(&header->mode)->sig_b;

	if (counts == COUNTS_BLOCKS)
		return with_crc(sig_b, 14, 4);
	if (counts != COUNTS_WORDS)
		sig_b |= GENMASK(n - 1 - 4 * header->mu, counts == COUNTS_SYMBOLS ? 10 : 0);
	return sig_b & (BIT(n) - 1);
}

static u32 mend_service(const struct header_user *user, u32 service)
{
	const struct service_format *format = mode_service(&user->mode);
	u64 covered = with_crc(user->sig_b | (u64)service << user->sig_b_bits,
			       user->sig_b_bits + format->length_bits, format->crc_bits);

	return covered >> user->sig_b_bits << (user->mode.service ? format->scrambler_bits : 8);
}

static void read_users(struct input *input, const struct header *header, bool mend)
{
	for (unsigned int position = 0; position < sig_positions(header); position++) {
		u32 sig_b = draw(input, 4), service = draw(input, 4), bound;
		struct header_user user;

		if (!header->nsts[position] ||
		    !sig_read_sig_b(header, position, mend ? mend_sig_b(header, sig_b) : sig_b,
				    &user))
			continue;
		bound = user.length;
		if (!sig_read_service(&user, mend ? mend_service(&user, service) : service))
			continue;
		assert(mode_valid(&user.mode) && mode_data_bits(&user.mode));
		assert(user.length <= bound);
		assert(user.first_stream + user.mode.nss <= TUTTI_FW_MAX_STREAMS);
		assert(!user.mode.service ||
		       (user.length && 8ULL * user.length + mode_service_bits(&user.mode) <=
				       (u64)header->n_sym * mode_data_bits(&user.mode)));
		mode_ldpc_extra(&user.mode, user.length, mode_symbols(&user.mode, user.length));
	}
}

/* Whatever a slot's header names lies within the slot. */
static void read_slot(struct input *input, const struct slot_header *slot)
{
	const struct slot_shape *shape = &slot->shape;

	for (int kind = TUTTI_FW_CIRCUIT_CONTROL; kind < CIRCUIT_KINDS; kind++) {
		const struct span *span = &slot->common[kind];
		struct lane_symbol at;
		struct place place;

		assert(span->first_unit + span->n_units <= slot_units(shape));
		if (!slot_holds(shape, span))
			continue;
		at = slot_symbol(shape, span, draw(input, 2) % span_symbols(span));
		assert(at.lane < slot_lanes(shape) && slot_row(shape, at) < slot_lanes(shape));
		assert(!shape->cover ||
		       (at.m + 1) * slot_lanes(shape) <= shape->n_tones * shape->n_sym);
		place = shape->cover ? slot_chip_place(shape, at.m * slot_lanes(shape)) :
				       slot_tone_place(shape, at);
		assert(place.symbol < shape->n_sym && place.tone < shape->n_tones);
	}
}

/* What an extended header leaves to the station's table, or to SIG-X. */
static bool complete(struct input *input, struct header *header, bool mend)
{
	bool apart = header->mode.layout == TUTTI_FW_LAYOUT_APART;
	unsigned int used = apart ? 4 * header->mode.nss :
			    header->mode.slot ? SIG_A_BEFORE_CRC : 30;
	struct header other = *header;
	u8 groups[64];
	u64 sig_x;

	if (header->wide) {
		memset(groups, draw(input, 1), sizeof(groups));
		return sig_read_group(header, groups);
	}
	if (!mode_has_sig_x(&header->mode))
		return true;
	sig_x = draw(input, 6);
	if (mend)
		sig_x = with_crc(sig_x | ~0ULL << used, SIG_A_BEFORE_CRC, 8);
	if (!sig_read_sig_x(header, sig_x))
		return false;
	assert(!sig_read_sig_x(&other, sig_x ^ BIT_ULL(draw_below(input, SIG_X_BITS))));
	return true;
}

/* n bits, with four of CRC and a tail. */
static u64 he_block(u64 bits, unsigned int n)
{
	bits &= BIT_ULL(n) - 1;
	return bits | (u64)(crc(bits, n) & 0xf) << n;
}

/* A Common field, unless it has no bits, and then blocks of one or two User fields. */
static void draw_channel(struct input *input, unsigned int common_bits, u8 *octets)
{
	for (unsigned int at = 0, n = common_bits; at < 8 * HE_SIG_B_OCTETS; n = 0) {
		u64 block;

		n = n ?: HE_USER_BITS << (draw_below(input, 4) > 0);
		block = he_block(draw(input, 6), n);
		for (n += 4 + TAIL_BITS; n && at < 8 * HE_SIG_B_OCTETS; n--, at++, block >>= 1)
			octets[at / 8] |= (block & 1) << at % 8;
	}
}

static void read_he_users(struct input *input, struct header *header)
{
	static const u8 common_bits[] = { 8, 8, 17, 33 };
	unsigned int width = header->mode.width;
	u8 channels[2][HE_SIG_B_OCTETS] = {};
	struct he_sig_b sig_b;

	for (int i = 0; i < 2; i++)
		draw_channel(input, header->he.compressed_users ? 0 : common_bits[width],
			     channels[i]);
	if (!he_read_sig_b(header, channels, &sig_b))
		return;
	assert(sig_b.n_users <= ARRAY_SIZE(sig_b.users));
	for (const struct he_user *user = sig_b.users; user < sig_b.users + sig_b.n_users; user++) {
		assert(mode_valid(&user->mode) &&
		       user->first_stream + user->mode.nss <= user->ru_streams &&
		       user->ru_streams <= TUTTI_FW_MAX_STREAMS);
		he_payload(&user->mode, header->n_sym, header->he.shape.pre_fec_factor,
			   header->ldpc_extra);
		for (const struct he_user *other = sig_b.users; other < user; other++)
			assert(other->mode.ru == user->mode.ru ||
			       !ru_overlap(width, other->mode.ru, user->mode.ru));
	}
}

/* Whatever a Trigger frame says, a station answers within the length or not at all. */
static void answer_trigger(struct input *input)
{
	struct ppdu ppdu = { .antennas = 1 + draw_below(input, TUTTI_FW_MAX_ANTENNAS) };
	struct tb_order order = { .ul_length = draw_below(input, 4096) };
	u64 bits = draw(input, 4);
	struct header header;

	order.width = bits & 3;
	order.gi_and_ltf = bits >> 2 & 3;
	order.ltf_symbols = bits >> 4 & 7;
	order.ldpc_extra = bits >> 7 & 1;
	order.pre_fec_padding = bits >> 8 & 3;
	order.pe_disambiguity = bits >> 10 & 1;
	order.ldpc = bits >> 11 & 1;
	order.mcs = bits >> 12 & 15;
	order.ru = bits >> 16;
	order.first_stream = bits >> 24 & 7;
	order.nss = 1 + (bits >> 27 & 7);
	if (!he_begin_tb(&ppdu, &order, 1))
		return;
	he_write_tb(&ppdu, &order, (s16)draw(input, 2));
	assert(he_valid(&ppdu) && sig_read(&ppdu, &header));
	assert(ppdu_duration_us(&ppdu) <= 20 + (order.ul_length + 5U) / 3 * 4);
	assert(he_room(&ppdu, &ppdu.users[0]) <= ppdu.n_sym * mode_data_bits(ppdu_mode(&ppdu)) / 8);
	ppdu_release(&ppdu);
}

static void read_he(struct input *input, u32 l_sig, bool mend)
{
	u64 sig_a = draw(input, 7);
	struct header header;

	if (mend)
		sig_a = he_block(sig_a, HE_SIG_A_BEFORE_CRC);
	if (!sig_read_header(TUTTI_FW_FORMAT_HE_SU, l_sig, sig_a, &header))
		return;
	if (header.mode.format == TUTTI_FW_FORMAT_HE_MU)
		read_he_users(input, &header);
	else if (header.mode.format == TUTTI_FW_FORMAT_HE_TB)
		answer_trigger(input);
	else
		assert(!header.n_sym || mode_valid(&header.mode));
}

/* Chance would seldom get all the bits that are fixed in a slot's SIG-A. */
static u64 as_slot(u64 sig_a)
{
	u64 chosen = GENMASK(1, 0) | GENMASK(15, 13) | GENMASK(22, 18) | GENMASK(25, 24) |
		     GENMASK(29, 28);

	return (sig_a & chosen) | GENMASK(9, 4) | GENMASK(17, 16) | BIT(23) | BIT(26) |
	       GENMASK(31, 30) | BIT_ULL(33);
}

int fuzz_one(const u8 *data, size_t size)
{
	struct input input = { data, size };
	unsigned int format = draw_below(&input, TUTTI_FW_FORMAT_HE_SU + 1);
	bool mend = draw(&input, 1) & 1;
	u32 l_sig = draw(&input, 3);
	u64 sig_a = draw(&input, 6);
	struct header header, other;
	unsigned int bit;

	if (format == TUTTI_FW_FORMAT_VHT && draw_below(&input, 4) == 1)
		sig_a = as_slot(sig_a);
	/* Chance would seldom get the parity, the CRC and the tails right. */
	if (mend) {
		l_sig &= BIT(L_SIG_BEFORE_PARITY) - 1;
		l_sig |= __builtin_parity(l_sig) << L_SIG_BEFORE_PARITY;
		sig_a &= BIT(SIG_A_BEFORE_CRC) - 1;
		sig_a |= (u64)crc(sig_a, SIG_A_BEFORE_CRC) << SIG_A_BEFORE_CRC;
	}
	if (format == TUTTI_FW_FORMAT_HE_SU) {
		read_he(&input, l_sig, mend);
		return 0;
	}
	if (!sig_read_header(format, l_sig, sig_a, &header))
		return 0;
	if (complete(&input, &header, mend)) {
		if (header.mode.slot)
			read_slot(&input, &header.slot);
		else
			read_users(&input, &header, mend);
	}

	/* No single wrong bit gets through. */
	bit = draw_below(&input, L_SIG_BEFORE_PARITY + 1 + TAIL_BITS);
	assert(!sig_read_header(format, l_sig ^ BIT(bit), sig_a, &other));
	bit = draw_below(&input, SIG_A_BEFORE_CRC + 8 + TAIL_BITS);
	assert(format == TUTTI_FW_FORMAT_LEGACY ||
	       !sig_read_header(format, l_sig, sig_a ^ BIT(bit), &other));
	return 0;
}
