// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * VHT-SIG-B and SERVICE, which between them say a user's length.
 */
#include <linux/bitfield.h>
#include <linux/errno.h>
#include <linux/math.h>
#include <linux/minmax.h>

#include "fields.h"
#include "ppdu.h"

#define SIG_B_TAIL_BITS		6
#define SIG_B_LENGTH_UNIT	4

const struct tutti_sig_b_layout tutti_sig_b_layouts[] = {
	[TUTTI_20MHZ] = { 20, 17, 16, 0x0422e0 },
	[TUTTI_40MHZ] = { 21, 19, 17, 0x1845a5 },
	[TUTTI_80MHZ] = { 23, 21, 19, 0x27f4ca },
	[TUTTI_160MHZ] = { 23, 21, 19, 0x27f4ca },
};

const struct tutti_service_layout tutti_service_layouts[] = {
	[TUTTI_SERVICE_STANDARD] = { 16, 7, 0, 8, TUTTI_COUNTS_NOTHING, 0 },
	[TUTTI_SERVICE_LAST16] = { 16, 4, 12, 0, TUTTI_COUNTS_LAST, 10 },
	[TUTTI_SERVICE_LAST24] = { 24, 7, 12, 4, TUTTI_COUNTS_LAST, 10 },
	[TUTTI_SERVICE_TOTAL24] = { 24, 7, 17, 0, TUTTI_COUNTS_TOTAL, 0 },
	[TUTTI_SERVICE_TOTAL32] = { 32, 6, 18, 8, TUTTI_COUNTS_TOTAL, 0 },
	[TUTTI_SERVICE_LONG32] = { 32, 4, 20, 8, TUTTI_COUNTS_TOTAL, 0 },
	[TUTTI_SERVICE_BLOCKS512] = { 16, 7, 9, 0, TUTTI_COUNTS_SHORTFALL, 9 },
	[TUTTI_SERVICE_BLOCKS256] = { 16, 7, 8, 0, TUTTI_COUNTS_SHORTFALL, 10 },
};

static u32 ones(unsigned int n)
{
	return BIT(n) - 1;
}

unsigned int tutti_service_bits(enum tutti_service_format format)
{
	return tutti_service_layouts[format].bits;
}

/* One copy of the standard VHT-SIG-B, with its tail. */
unsigned int tutti_sig_b_bits(enum tutti_width width)
{
	return tutti_sig_b_layouts[width].bits + SIG_B_TAIL_BITS;
}

/* The same in a VHT PPDU's own SERVICE format; 0 if it has no SIG-B. */
unsigned int tutti_txvector_sig_b_bits(const struct tutti_txvector *txv)
{
	if (txv->service_format == TUTTI_SERVICE_TOTAL24 && !tutti_txvector_is_mu(txv))
		return 0;
	if (tutti_service_layouts[txv->service_format].counts == TUTTI_COUNTS_SHORTFALL)
		return SHORT_SIG_B_BITS;
	return tutti_sig_b_bits(txv->users[0].rate.width);
}

/* The octets that end within the first symbols of a data field. */
u32 tutti_service_octets(enum tutti_service_format format, const struct tutti_rate *rate,
			 u32 n_sym)
{
	u32 bits = n_sym * tutti_rate_n_dbps(rate), service = tutti_service_bits(format);

	return bits > service ? (bits - service) / 8 : 0;
}

static u32 most_said(enum tutti_service_format format, const struct tutti_rate *rate)
{
	const struct tutti_service_layout *layout = &tutti_service_layouts[format];

	switch (layout->counts) {
	case TUTTI_COUNTS_LAST:
		return tutti_service_octets(format, rate, ones(layout->sig_b_length_bits));
	case TUTTI_COUNTS_TOTAL:
		return ones(layout->length_bits);
	case TUTTI_COUNTS_SHORTFALL:
		return ones(layout->sig_b_length_bits) << layout->length_bits;
	default:
		return SIG_B_LENGTH_UNIT * ones(tutti_sig_b_layouts[rate->width].su_length_bits);
	}
}

/* The largest APEP_LENGTH at a VHT rate, its duration aside; if standard, a single user's. */
u32 tutti_service_max_length(enum tutti_service_format format, const struct tutti_rate *rate)
{
	return min_t(u32, most_said(format, rate), TUTTI_VHT_MAX_LENGTH);
}

/* SIG-B of the standard's size. The ones from bit n up fill what the length leaves of it. */
static u32 full_sig_b(const struct tutti_txvector *txv, const struct tutti_rate *rate, u32 length,
		      unsigned int n)
{
	const struct tutti_sig_b_layout *layout = &tutti_sig_b_layouts[rate->width];

	if (!tutti_txvector_is_mu(txv))
		return length | (ones(layout->bits) & ~ones(n));
	return length | (ones(layout->mu_length_bits) & ~ones(n)) |
	       rate->mcs << layout->mu_length_bits;
}

static u32 short_sig_b(enum tutti_service_format format, const struct tutti_rate *rate, u32 blocks)
{
	u32 mcs = rate->layout ? VHT_MCS_OF_LAYOUT : rate->mcs;
	u32 bits = blocks | mcs << tutti_service_layouts[format].sig_b_length_bits;

	if (format == TUTTI_SERVICE_BLOCKS512 && rate->ldpc)
		bits |= SHORT_SIG_B_LDPC;
	return bits | FIELD_PREP(SHORT_SIG_B_CRC, tutti_sig_crc4(bits, SHORT_SIG_B_CRC_COVERS));
}

/* Makes SIG-B, and returns the length field of SERVICE. */
static u32 split_length(const struct tutti_txvector *txv, const struct tutti_tx_user *user,
			u32 *sig_b)
{
	const struct tutti_service_layout *layout = &tutti_service_layouts[txv->service_format];
	const struct tutti_rate *rate = &user->rate;
	u32 n;

	switch (layout->counts) {
	case TUTTI_COUNTS_LAST:
		n = DIV_ROUND_UP(layout->bits + 8 * user->length, tutti_rate_n_dbps(rate));
		*sig_b = full_sig_b(txv, rate, n, layout->sig_b_length_bits);
		return user->length - tutti_service_octets(txv->service_format, rate, n - 1);
	case TUTTI_COUNTS_SHORTFALL:
		n = (user->length + ones(layout->length_bits)) >> layout->length_bits;
		*sig_b = short_sig_b(txv->service_format, rate, n);
		return (n << layout->length_bits) - user->length;
	default:
		*sig_b = tutti_txvector_sig_b_bits(txv) ? full_sig_b(txv, rate, 0, 0) : 0;
		return user->length;
	}
}

static void encode_extended(const struct tutti_txvector *txv, unsigned int u, struct tutti_sig *sig)
{
	const struct tutti_service_layout *layout = &tutti_service_layouts[txv->service_format];
	u32 length = split_length(txv, &txv->users[u], &sig->sig_b[u]);
	/* The formats with a CRC here all have a SIG-B of the standard's size. */
	unsigned int before = tutti_sig_b_layouts[txv->users[u].rate.width].bits;
	u32 crc = tutti_sig_crc8(sig->sig_b[u] | (u64)length << before,
				 before + layout->length_bits) & ones(layout->crc_bits);

	sig->service[u] = (length | crc << layout->length_bits) << layout->scrambler_bits;
}

static int encode_standard(const struct tutti_txvector *txv, unsigned int u, struct tutti_sig *sig)
{
	const struct tutti_tx_user *user = &txv->users[u];
	const struct tutti_sig_b_layout *layout = &tutti_sig_b_layouts[user->rate.width];
	unsigned int n = tutti_txvector_is_mu(txv) ? layout->mu_length_bits :
						     layout->su_length_bits;
	u32 length = DIV_ROUND_UP(user->length, SIG_B_LENGTH_UNIT);

	if (!length) {
		sig->sig_b[u] = layout->ndp;
		return 0;
	}
	if (length >> n)
		return -E2BIG;

	sig->sig_b[u] = full_sig_b(txv, &user->rate, length, n);
	sig->service[u] = FIELD_PREP(SERVICE_CRC, tutti_sig_crc8(sig->sig_b[u], layout->bits));
	return 0;
}

/* One user's two fields, for tutti_sig_encode(). */
int tutti_service_encode(const struct tutti_txvector *txv, unsigned int u, struct tutti_sig *sig)
{
	if (!txv->service_format)
		return encode_standard(txv, u, sig);
	encode_extended(txv, u, sig);
	return 0;
}
