// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * HE-SIG-B. Its two content channels take turns by 20 MHz. Each says how its
 * subchannels are cut into resource units, and then lists their users in that order.
 */
#include <linux/bitfield.h>
#include <linux/math.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "fields.h"
#include "he.h"

#define NOBODY		0xff
#define MAX_FIELDS	(4 * TUTTI_SLOTS_20MHZ + 1)
#define BOTH_52		3

/**
 * struct channel - what a content channel says
 * @allocations: its RU Allocation subfields, the first in the low octet
 * @n_allocations: how many
 * @centre: the 26-tone unit in the middle of its 80 MHz has a user
 * @n_fields: entries of @fields
 * @fields: whom each User field is for: an index into the TXVECTOR's users, or NOBODY
 */
struct channel {
	u32 allocations;
	u8 n_allocations;
	bool centre;
	u8 n_fields;
	u8 fields[MAX_FIELDS];
};

/**
 * struct half - one side of the middle unit of 20 MHz
 * @n_users: User fields of its 106-tone unit; 0 if it is cut smaller
 * @pairs: otherwise bit 1 for the lower and bit 0 for the upper part: 52 tones, not 2 x 26
 */
struct half {
	u8 n_users;
	u8 pairs;
};

static u8 nth(const struct tutti_txvector *txv, enum tutti_ru_size size, unsigned int n)
{
	return tutti_ru_nth(txv->users[0].rate.width, size, n);
}

/* If so, the Common field is left out. */
bool tutti_he_full_band(const struct tutti_txvector *txv)
{
	return txv->users[0].ru == nth(txv, TUTTI_RU_WHOLE, 0);
}

static bool is_cut(const struct tutti_txvector *txv, u8 ru)
{
	unsigned int u;

	for (u = 0; u < txv->n_users; u++)
		if (txv->users[u].ru != ru && tutti_ru_overlap(txv->users[u].ru, ru))
			return true;
	return false;
}

/* The first @n_first users of a unit go in @channel, and the others in the next. */
static void list_users(const struct tutti_txvector *txv, u8 ru, struct channel *channel,
		       unsigned int n_first)
{
	unsigned int u, n = 0;

	for (u = 0; u < txv->n_users; u++) {
		if (txv->users[u].ru == ru) {
			struct channel *to = &channel[n++ >= n_first];

			to->fields[to->n_fields++] = u;
		}
	}
}

/* A unit that the allocation names needs a User field, even if it is unused. */
static unsigned int list_unit(const struct tutti_txvector *txv, u8 ru, struct channel *channel)
{
	unsigned int n = tutti_he_users_on(txv, ru);

	list_users(txv, ru, channel, n);
	if (!n)
		channel->fields[channel->n_fields++] = NOBODY;
	return n ?: 1;
}

static void allocate(struct channel *channel, u8 code)
{
	channel->allocations |= (u32)code << 8 * channel->n_allocations++;
}

/* What is unused stays in the largest units, which take the fewest User fields. */
static struct half list_half(const struct tutti_txvector *txv, unsigned int n,
			     struct channel *channel)
{
	struct half half = {};
	unsigned int i, slot;

	if (!is_cut(txv, nth(txv, TUTTI_RU_106, n))) {
		half.n_users = list_unit(txv, nth(txv, TUTTI_RU_106, n), channel);
		return half;
	}
	for (i = 0; i < 2; i++) {
		u8 pair = nth(txv, TUTTI_RU_52, 2 * n + i);

		if (!is_cut(txv, pair)) {
			list_unit(txv, pair, channel);
			half.pairs |= 2 >> i;
			continue;
		}
		for (slot = tutti_ru_first_slot(pair); slot <= tutti_ru_last_slot(pair); slot++)
			list_unit(txv, nth(txv, TUTTI_RU_26, slot), channel);
	}
	return half;
}

static u8 code_with_middle(struct half low, struct half high)
{
	if (low.n_users && high.n_users)
		return HE_RU_106_26_106 | (low.n_users - 1) << 3 | (high.n_users - 1);
	if (low.n_users)
		return HE_RU_106_26_SMALL | high.pairs << 3 | (low.n_users - 1);
	if (high.n_users)
		return HE_RU_SMALL_26_106 | low.pairs << 3 | (high.n_users - 1);
	return HE_RU_SMALL_26_SMALL | low.pairs << 2 | high.pairs;
}

/* 0 if these halves have no such code. */
static u8 code_without_middle(struct half low, struct half high)
{
	if (low.n_users && high.n_users && low.n_users <= 4 && high.n_users <= 4)
		return HE_RU_106_106 | (low.n_users - 1) << 2 | (high.n_users - 1);
	if (low.n_users && high.pairs == BOTH_52)
		return HE_RU_106_52_52 | (low.n_users - 1);
	if (high.n_users && low.pairs == BOTH_52)
		return HE_RU_52_52_106 | (high.n_users - 1);
	return low.pairs == BOTH_52 && high.pairs == BOTH_52 ? HE_RU_52_52_52_52 : 0;
}

/* For a subchannel that is cut into units of 106 tones and fewer. */
static u8 list_narrow(const struct tutti_txvector *txv, unsigned int subchannel,
		      struct channel *channel)
{
	unsigned int first_slot = tutti_ru_first_slot(nth(txv, TUTTI_RU_242, subchannel));
	u8 middle = nth(txv, TUTTI_RU_26, first_slot + TUTTI_SLOTS_20MHZ / 2), code;
	struct half low = list_half(txv, 2 * subchannel, channel), high;
	unsigned int at = channel->n_fields;

	list_unit(txv, middle, channel);
	high = list_half(txv, 2 * subchannel + 1, channel);
	code = code_without_middle(low, high);
	if (!code || channel->fields[at] != NOBODY)
		return code_with_middle(low, high);

	memmove(&channel->fields[at], &channel->fields[at + 1], --channel->n_fields - at);
	return code;
}

static u8 list_subchannel(const struct tutti_txvector *txv, unsigned int subchannel,
			  struct channel *channel)
{
	u8 ru = nth(txv, TUTTI_RU_242, subchannel);

	if (is_cut(txv, ru))
		return list_narrow(txv, subchannel, channel);
	if (!tutti_he_users_on(txv, ru))
		return HE_RU_242_EMPTY;
	return HE_RU_242 | (list_unit(txv, ru, channel) - 1);
}

/*
 * If a unit of 484 or 996 tones starts at this subchannel, share its users between the
 * channels, with an odd one in the shorter, and return how many subchannels it spans.
 */
static unsigned int list_wide(const struct tutti_txvector *txv, enum tutti_ru_size size,
			      unsigned int subchannel, struct channel *channels)
{
	u8 code = size == TUTTI_RU_484 ? HE_RU_484 : HE_RU_996;
	u8 elsewhere = size == TUTTI_RU_484 ? HE_RU_484_ELSEWHERE : HE_RU_996_ELSEWHERE;
	unsigned int span = BIT(size - TUTTI_RU_242), i, n[2];
	u8 ru = nth(txv, size, subchannel / span);
	unsigned int n_users = tutti_he_users_on(txv, ru);

	if (!n_users)
		return 0;
	n[0] = (n_users + (channels[0].n_fields <= channels[1].n_fields)) / 2;
	n[1] = n_users - n[0];
	list_users(txv, ru, channels, n[0]);
	for (i = 0; i < span; i++)
		allocate(&channels[i % 2], i < 2 && n[i] ? code | (n[i] - 1) : elsewhere);
	return span;
}

/* In 80 MHz both channels tell of the one centre unit, and the first lists its user. */
static void list_centres(const struct tutti_txvector *txv, struct channel *channels)
{
	enum tutti_width width = txv->users[0].rate.width;
	unsigned int i;

	for (i = 0; i < tutti_ru_count(width, TUTTI_RU_996); i++) {
		u8 ru = nth(txv, TUTTI_RU_26, i * TUTTI_SLOTS_80MHZ + TUTTI_SLOTS_80MHZ / 2);

		channels[i].centre = tutti_he_users_on(txv, ru);
		list_users(txv, ru, &channels[i], 1);
	}
	if (width == TUTTI_80MHZ)
		channels[1].centre = channels[0].centre;
}

static void plan(const struct tutti_txvector *txv, struct channel *channels)
{
	unsigned int n_subchannels = BIT(txv->users[0].rate.width), i, span;

	memset(channels, 0, 2 * sizeof(*channels));
	if (tutti_he_full_band(txv)) {
		list_users(txv, txv->users[0].ru, channels,
			   n_subchannels == 1 ? txv->n_users : DIV_ROUND_UP(txv->n_users, 2));
		return;
	}
	for (i = 0; i < n_subchannels; i += span ?: 1) {
		span = list_wide(txv, TUTTI_RU_996, i, channels) ?:
		       list_wide(txv, TUTTI_RU_484, i, channels);
		if (!span)
			allocate(&channels[i % 2], list_subchannel(txv, i, &channels[i % 2]));
	}
	list_centres(txv, channels);
}

/* From 80 MHz on, the centre unit's bit follows the allocations. */
static unsigned int common_bits(const struct channel *channel)
{
	return 8 * channel->n_allocations + (channel->n_allocations > 1);
}

static unsigned int channel_bits(const struct channel *channel)
{
	unsigned int n_blocks = !!channel->n_allocations + DIV_ROUND_UP(channel->n_fields, 2);

	return common_bits(channel) + channel->n_fields * HE_USER_BITS +
	       n_blocks * (HE_CRC_BITS + HE_TAIL_BITS);
}

/* Of the longer channel. */
unsigned int tutti_he_sig_b_bits(const struct tutti_txvector *txv)
{
	struct channel channels[2];

	plan(txv, channels);
	return max(channel_bits(&channels[0]), channel_bits(&channels[1]));
}

unsigned int tutti_he_sig_b_symbols(const struct tutti_txvector *txv)
{
	struct tutti_rate rate = { .format = TUTTI_VHT, .nss = 1, .mcs = txv->he.sig_b_mcs };

	return DIV_ROUND_UP(tutti_he_sig_b_bits(txv), tutti_rate_n_dbps(&rate));
}

static u64 user_field(const struct tutti_txvector *txv, unsigned int u)
{
	const struct tutti_tx_user *user;
	u32 bits;

	if (u == NOBODY)
		return HE_STA_ID_UNUSED;

	user = &txv->users[u];
	bits = FIELD_PREP(HE_USER_STA_ID, user->sta_id) | FIELD_PREP(HE_USER_MCS, user->rate.mcs) |
	       FIELD_PREP(HE_USER_LDPC, user->rate.ldpc);
	if (tutti_he_users_on(txv, user->ru) > 1)
		return bits | FIELD_PREP(HE_USER_SPATIAL, tutti_he_spatial_code(txv, user->ru));
	return bits | FIELD_PREP(HE_USER_NSTS, user->rate.nss - 1) |
	       FIELD_PREP(HE_USER_BEAMFORMED, txv->beamformed);
}

static void put_block(u8 *octets, u16 *length, u64 bits, unsigned int n_bits)
{
	unsigned int at = *length;

	bits |= (u64)tutti_sig_crc4(bits, n_bits) << n_bits;
	for (bits <<= at % 8, octets += at / 8; bits; bits >>= 8)
		*octets++ |= bits;
	*length += n_bits + HE_CRC_BITS + HE_TAIL_BITS;
}

static void put_channel(const struct tutti_txvector *txv, const struct channel *channel,
			u8 *octets, u16 *length)
{
	unsigned int i;

	if (channel->n_allocations)
		put_block(octets, length,
			  channel->allocations | (u64)channel->centre << 8 * channel->n_allocations,
			  common_bits(channel));

	for (i = 0; i + 1 < channel->n_fields; i += 2)
		put_block(octets, length, user_field(txv, channel->fields[i]) |
			  user_field(txv, channel->fields[i + 1]) << HE_USER_BITS,
			  2 * HE_USER_BITS);
	if (i < channel->n_fields)
		put_block(octets, length, user_field(txv, channel->fields[i]), HE_USER_BITS);
}

/* For a TXVECTOR without fault, into fields that are zero. */
void tutti_he_sig_b(const struct tutti_txvector *txv, struct tutti_sig *sig)
{
	struct channel channels[2];
	unsigned int i;

	plan(txv, channels);
	for (i = 0; i < 2; i++)
		put_channel(txv, &channels[i], sig->he_sig_b[i], &sig->he_sig_b_bits[i]);
}
