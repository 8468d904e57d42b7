// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reading HE-SIG-B. The Common fields say which resource unit each User field belongs to;
 * a unit's users are counted through the first content channel and then the second.
 */
#include "fields.h"
#include "he_sig.h"

#define CRC_BITS		4
#define BLOCK_END_BITS		(CRC_BITS + TAIL_BITS)
#define USER_BITS		21
#define CHANNEL_BITS		(8 * HE_SIG_B_OCTETS)
#define MAX_STREAMS_SHARING	4

#define ALLOCATION_NO_242	113
#define ALLOCATION_NO_484	114
#define ALLOCATION_NO_996	115
#define ALLOCATION_242		192
#define ALLOCATION_RESERVED	216

/* The fields of one content channel. */
struct content {
	const u8 *octets;
	unsigned int at;
	unsigned int n;
	u8 rus[HE_MAX_USER_FIELDS / 2];
};

unsigned int he_sig_b_symbol_bits(unsigned int mcs)
{
	return mode_data_bits(&(struct mode) {
		.format = TUTTI_FW_FORMAT_VHT, .nss = 1, .mcs = mcs,
	});
}

/* Of so many User fields in one content channel. */
unsigned int he_sig_b_user_bits(unsigned int users)
{
	return users * USER_BITS + DIV_ROUND_UP(users, 2) * BLOCK_END_BITS;
}

/* The next n bits, which must be there. False for a wrong CRC or tail after them. */
static bool take_block(struct content *content, unsigned int n, struct bits *block)
{
	*block = (struct bits) {};
	for (unsigned int i = 0; i < n + BLOCK_END_BITS; i++, content->at++)
		put(block, 1, content->octets[content->at / 8] >> content->at % 8);
	block->at = 0;
	return take_crc_and_tail(&(struct bits) { block->value, n }, CRC_BITS);
}

/* Counts on past the end of the array, where the channel has no room either. */
static void add_users(struct content *content, unsigned int ru, unsigned int users)
{
	for (; users; users--, content->n++)
		if (content->n < ARRAY_SIZE(content->rus))
			content->rus[content->n] = ru;
}

/* Of the 26-tone units in a 20 MHz channel. Those in the middle of 80 MHz lie between. */
static unsigned int first_26(unsigned int channel)
{
	return 9 * channel + (channel + 2) / 4;
}

/* Half of a 20 MHz channel: 106 tones for some users, or else 52 where wide has a bit. */
static void add_half(struct content *content, unsigned int half, unsigned int users,
		     unsigned int wide)
{
	add_users(content, ru_of(RU_106, half), users);
	for (unsigned int i = 0; i < 2 && !users; i++) {
		unsigned int first = first_26(half / 2) + half % 2 * 5 + 2 * i;

		if (wide & 2 >> i) {
			add_users(content, ru_of(RU_52, 2 * half + i), 1);
		} else {
			add_users(content, ru_of(RU_26, first), 1);
			add_users(content, ru_of(RU_26, first + 1), 1);
		}
	}
}

/* An RU Allocation subfield for units under 242 tones. */
static void add_narrow(struct content *content, unsigned int channel, unsigned int code)
{
	unsigned int users[2] = {}, wide[2] = { 3, 3 };
	bool middle = code < 16 || (code >= 32 && code < 96) || code >= 128;

	if (code < 16) {
		wide[0] = code >> 2;
		wide[1] = code & 3;
	} else if (code < 32) {
		users[code < 24] = code % 8 + 1;
	} else if (code < 96) {
		users[code < 64] = code % 8 + 1;
		wide[code >= 64] = code >> 3 & 3;
	} else if (code < 112) {
		users[0] = (code >> 2 & 3) + 1;
		users[1] = (code & 3) + 1;
	} else if (code >= 128) {
		users[0] = (code >> 3 & 7) + 1;
		users[1] = (code & 7) + 1;
	}

	add_half(content, 2 * channel, users[0], wide[0]);
	add_users(content, ru_of(RU_26, first_26(channel) + 4), middle);
	add_half(content, 2 * channel + 1, users[1], wide[1]);
}

/* The size of the unit that fills a subfield's channel; RU_26 if none does, -1 if reserved. */
static int filling_size(unsigned int code)
{
	if (code >= ALLOCATION_RESERVED || (code > ALLOCATION_NO_996 && code < 128))
		return -1;
	if (code >= ALLOCATION_242)
		return RU_242 + (code - ALLOCATION_242) / 8;
	if (code >= ALLOCATION_NO_242 && code <= ALLOCATION_NO_996)
		return RU_242 + code - ALLOCATION_NO_242;
	return RU_26;
}

/* A wide unit must be named in each of its channels. */
static bool add_allocation(struct content *content, const u8 *codes, unsigned int width,
			   unsigned int channel)
{
	int size = filling_size(codes[channel]);
	unsigned int order = size - RU_242;

	if (size == RU_26) {
		add_narrow(content, channel, codes[channel]);
		return true;
	}
	if (size < 0 || order > width)
		return false;
	for (unsigned int other = 0; other < BIT(order); other++)
		if (filling_size(codes[channel ^ other]) != size)
			return false;
	if (codes[channel] >= ALLOCATION_242)
		add_users(content, ru_of(size, channel >> order), codes[channel] % 8 + 1);
	return true;
}

static bool take_common(struct content *content, unsigned int width, unsigned int index,
			struct he_sig_b *sig_b)
{
	unsigned int subfields = DIV_ROUND_UP(1 << width, 2), center = width >= TUTTI_FW_WIDTH_80;
	struct bits bits;

	if (!take_block(content, 8 * subfields + center, &bits))
		return false;
	for (unsigned int i = 0; i < subfields; i++)
		sig_b->allocation[2 * i + index] = take(&bits, 8);
	sig_b->center[index] = take(&bits, center);
	return true;
}

static bool read_common(struct content *contents, unsigned int width, struct he_sig_b *sig_b)
{
	for (unsigned int i = 0; i <= !!width; i++)
		if (!take_common(&contents[i], width, i, sig_b))
			return false;
	for (unsigned int channel = 0; channel < BIT(width); channel++)
		if (!add_allocation(&contents[channel % 2], sig_b->allocation, width, channel))
			return false;

	for (unsigned int i = 0; i <= (width == TUTTI_FW_WIDTH_160); i++) {
		if (sig_b->center[i] && filling_size(sig_b->allocation[4 * i]) == RU_996)
			return false;
		add_users(&contents[i], ru_of(RU_26, first_26(4 * i + 2) - 1), sig_b->center[i]);
	}
	return width != TUTTI_FW_WIDTH_80 || sig_b->center[0] == sig_b->center[1];
}

/*
 * The Spatial Configuration subfield counts the ways to give the users falling numbers of
 * streams, with the first user's number changing fastest.
 */
static bool spatial_configuration(unsigned int users, unsigned int index, u8 *nsts)
{
	memset(nsts, 1, users);
	for (;;) {
		unsigned int sum = 0, u = 0;

		for (unsigned int i = 0; i < users; i++)
			sum += nsts[i];
		if (sum <= TUTTI_FW_MAX_STREAMS && !index--)
			return true;
		while (u < users && nsts[u] == MAX_STREAMS_SHARING)
			u++;
		if (u == users)
			return false;
		memset(nsts, nsts[u] + 1, u + 1);
	}
}

static bool take_streams(struct bits *bits, unsigned int users, unsigned int place,
			 struct he_user *user)
{
	u8 nsts[TUTTI_FW_MAX_USERS];

	if (users == 1) {
		nsts[0] = take(bits, 3) + 1;
		user->beamformed = take(bits, 1);
	} else if (users > TUTTI_FW_MAX_USERS ||
		   !spatial_configuration(users, take(bits, 4), nsts)) {
		return false;
	}
	user->mode.nss = nsts[place];
	for (unsigned int u = 0; u < users; u++) {
		user->first_stream += u < place ? nsts[u] : 0;
		user->ru_streams += nsts[u];
	}
	return true;
}

/* A unit's users among the first n of a content channel. */
static unsigned int count_users(const struct content *content, unsigned int n, unsigned int ru)
{
	unsigned int users = 0;

	while (n--)
		users += content->rus[n] == ru;
	return users;
}

static bool read_user(const struct header *header, const struct content *contents,
		      unsigned int channel, unsigned int field, u32 value, struct he_user *user)
{
	unsigned int ru = contents[channel].rus[field];
	unsigned int in_first = count_users(&contents[0], contents[0].n, ru);
	struct bits bits = { value, 0 };
	bool dcm;

	*user = (struct he_user) { .sta_id = take(&bits, 11), .mode = header->mode };
	user->mode.ru = ru;
	if (!take_streams(&bits, in_first + count_users(&contents[1], contents[1].n, ru),
			  channel * in_first + count_users(&contents[channel], field, ru), user))
		return false;
	user->mode.mcs = take(&bits, 4);
	dcm = take(&bits, 1);
	user->mode.ldpc = take(&bits, 1);
	return !dcm && user->sta_id != HE_STA_ID_NOBODY && mode_valid(&user->mode) &&
	       user->ru_streams <= header->he.shape.n_ltf;
}

static void read_users(const struct header *header, struct content *contents,
		       unsigned int channel, struct he_sig_b *sig_b)
{
	struct content *content = &contents[channel];

	for (unsigned int first = 0; first < content->n; first += 2) {
		unsigned int n = min_t(u32, content->n - first, 2);
		struct bits block;

		if (!take_block(content, n * USER_BITS, &block))
			continue;
		for (unsigned int i = 0; i < n; i++)
			sig_b->n_users += read_user(header, contents, channel, first + i,
						    take(&block, USER_BITS),
						    &sig_b->users[sig_b->n_users]);
	}
}

/* Whether the fields end within the symbols, whose number only they can tell if it is high. */
static bool fields_fit(struct header *header, const struct content *contents)
{
	struct he_shape *shape = &header->he.shape;
	unsigned int bits = max(contents[0].at + he_sig_b_user_bits(contents[0].n),
				contents[1].at + he_sig_b_user_bits(contents[1].n));
	unsigned int n_sym = DIV_ROUND_UP(bits, he_sig_b_symbol_bits(shape->sig_b_mcs));

	if (bits > CHANNEL_BITS)
		return false;
	if (shape->sig_b_n_sym < HE_SIG_B_MANY)
		return n_sym <= shape->sig_b_n_sym;
	shape->sig_b_n_sym = max_t(u32, n_sym, HE_SIG_B_MANY);
	return he_count_symbols(header);
}

/**
 * he_read_sig_b() - decode HE-SIG-B
 * @header: of an MU PPDU. If that counts %HE_SIG_B_MANY symbols, its timing is set only now.
 * @channels: the content channels' bits, bit 0 of octet 0 first; at 20 MHz there is one
 * @sig_b: the result
 *
 * Return: false if a Common field has a wrong CRC or tail, or describes what cannot be.
 */
bool he_read_sig_b(struct header *header, const u8 channels[][HE_SIG_B_OCTETS],
		   struct he_sig_b *sig_b)
{
	struct content contents[2] = { { .octets = channels[0] }, { .octets = channels[1] } };
	unsigned int width = header->mode.width, users = header->he.compressed_users;

	memset(sig_b, 0, offsetof(struct he_sig_b, users));
	if (users) {
		add_users(&contents[1], ru_whole(width), width ? users / 2 : 0);
		add_users(&contents[0], ru_whole(width), users - contents[1].n);
	} else if (!read_common(contents, width, sig_b)) {
		return false;
	}
	if (!fields_fit(header, contents))
		return false;
	read_users(header, contents, 0, sig_b);
	read_users(header, contents, 1, sig_b);
	return true;
}

/* NULL if it is not there. */
const struct he_user *he_find_user(const struct he_sig_b *sig_b, unsigned int sta_id)
{
	for (unsigned int u = 0; u < sig_b->n_users; u++)
		if (sig_b->users[u].sta_id == sta_id)
			return &sig_b->users[u];
	return NULL;
}
