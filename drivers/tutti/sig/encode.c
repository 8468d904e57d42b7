// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The DSSS header, L-SIG, HT-SIG, VHT-SIG-A, VHT-SIG-B and SERVICE; and the way in to
 * the HE fields.
 */
#include <linux/bitfield.h>
#include <linux/bitops.h>
#include <linux/errno.h>
#include <linux/math.h>
#include <linux/string.h>

#include "fields.h"
#include "he.h"

#define SIG_B_TAIL_BITS		6

/* The RATE field for 6 to 54 Mbit/s. */
static const u8 l_sig_rates[TUTTI_LEGACY_RATES] = { 0xb, 0xf, 0xa, 0xe, 0x9, 0xd, 0x8, 0xc };

const struct tutti_sig_b_layout tutti_sig_b_layouts[] = {
	[TUTTI_20MHZ] = { 20, 17, 16, 0x0422e0 },
	[TUTTI_40MHZ] = { 21, 19, 17, 0x1845a5 },
	[TUTTI_80MHZ] = { 23, 21, 19, 0x27f4ca },
	[TUTTI_160MHZ] = { 23, 21, 19, 0x27f4ca },
};

static const u32 max_lengths[] = {
	[TUTTI_LEGACY] = TUTTI_LEGACY_MAX_LENGTH,
	[TUTTI_HT] = TUTTI_HT_MAX_LENGTH,
	[TUTTI_VHT] = TUTTI_VHT_MAX_LENGTH,
};

/* Preset to ones and inverted. Fields that are not whole octets rule out crc8(). */
static u16 crc(u64 bits, unsigned int n_bits, u16 reflected_polynomial, u16 ones)
{
	u16 reg = ones;

	for (; n_bits; n_bits--, bits >>= 1)
		reg = reg >> 1 ^ ((reg ^ bits) & 1 ? reflected_polynomial : 0);
	return reg ^ ones;
}

/* x^8 + x^2 + x + 1 */
u8 tutti_sig_crc8(u64 bits, unsigned int n_bits)
{
	return crc(bits, n_bits, 0xe0, 0xff);
}

/* HE sends only the first half of it. */
u8 tutti_sig_crc4(u64 bits, unsigned int n_bits)
{
	return tutti_sig_crc8(bits, n_bits) & 0xf;
}

/* One copy of VHT-SIG-B, with its tail. */
unsigned int tutti_sig_b_bits(enum tutti_width width)
{
	return tutti_sig_b_layouts[width].bits + SIG_B_TAIL_BITS;
}

/* For a PPDU to the station with this AID, or with AID 0 to the AP. */
u16 tutti_partial_aid(const u8 *bssid, u16 aid)
{
	if (!aid)
		return bssid[5] << 1 | bssid[4] >> 7;
	return (aid + 32 * ((bssid[5] >> 4) ^ (bssid[5] & 0xf))) & TUTTI_MAX_PARTIAL_AID;
}

static const char *user_fault(const struct tutti_txvector *txv, unsigned int u)
{
	const struct tutti_rate *first = &txv->users[0].rate;
	const struct tutti_tx_user *user = &txv->users[u];
	const struct tutti_rate *rate = &user->rate;
	bool mu = tutti_txvector_is_mu(txv);

	if (!tutti_rate_valid(rate))
		return "the MCS is not valid for this width and stream count";
	if (rate->format != first->format || rate->width != first->width ||
	    rate->sgi != first->sgi)
		return "the users differ in format, width or guard interval";
	if (user->length > max_lengths[rate->format])
		return "the length is more than the format can carry";
	if (!user->length && (mu || rate->format != TUTTI_VHT))
		return "only a single-user VHT PPDU can have length 0";
	if (!mu)
		return NULL;

	if (rate->nss > TUTTI_VHT_MAX_USER_STREAMS)
		return "a user of an MU PPDU has at most 4 streams";
	if (user->position >= TUTTI_VHT_MAX_USERS ||
	    (u && user->position <= txv->users[u - 1].position))
		return "the positions must rise, from 0 to 3";
	return NULL;
}

/* Why no PPDU can be made of a TXVECTOR, its duration aside; or NULL. */
const char *tutti_txvector_fault(const struct tutti_txvector *txv)
{
	const char *fault;
	unsigned int u;

	if (txv->users[0].rate.format == TUTTI_HE)
		return tutti_he_fault(txv);
	if (!txv->n_users || txv->n_users > TUTTI_VHT_MAX_USERS)
		return "a PPDU has 1 to 4 users";
	if (txv->group_id > TUTTI_GID_FROM_AP || txv->partial_aid > TUTTI_MAX_PARTIAL_AID)
		return "the group ID or the partial AID is too large";
	if (txv->n_users > 1 && !tutti_txvector_is_mu(txv))
		return "several users need a VHT group ID from 1 to 62";

	for (u = 0; u < txv->n_users; u++) {
		fault = user_fault(txv, u);
		if (fault)
			return fault;
	}
	if (tutti_txvector_nsts(txv) > TUTTI_MAX_STREAMS)
		return "a PPDU has at most 8 streams";
	if (txv->spreading.trained &&
	    (txv->users[0].rate.format != TUTTI_VHT || tutti_txvector_is_mu(txv) ||
	     !txv->users[0].length || txv->spreading.trained < tutti_txvector_nsts(txv) ||
	     txv->spreading.trained > TUTTI_MAX_STREAMS))
		return "spreading by symbol is for single-user VHT data, and all its streams";
	return NULL;
}

static u64 dsss_header(const struct tutti_tx_user *user, u32 data_us)
{
	u32 kbps = tutti_rate_kbps(&user->rate);
	/* At 11 Mbit/s a microsecond is more than an octet. */
	u64 bits = FIELD_PREP(DSSS_SIGNAL, kbps / 100) | FIELD_PREP(DSSS_LENGTH, data_us) |
		   FIELD_PREP(DSSS_LENGTH_EXTENSION, data_us * kbps / 8000 > user->length);

	return bits | FIELD_PREP(DSSS_CRC, crc(bits, 32, 0x8408, 0xffff));
}

static u32 l_sig(unsigned int legacy_rate, u32 length)
{
	u32 bits = FIELD_PREP(L_SIG_RATE, l_sig_rates[legacy_rate]) |
		   FIELD_PREP(L_SIG_LENGTH, length);

	return bits | FIELD_PREP(L_SIG_PARITY, hweight32(bits) & 1);
}

static u64 with_crc(u64 bits)
{
	return bits | FIELD_PREP(SIG_A_CRC, tutti_sig_crc8(bits, SIG_A_CRC_COVERS));
}

/* Whether neighbouring tones may have unrelated channels, which a receiver must not smooth. */
static bool is_rough(const struct tutti_txvector *txv)
{
	return txv->beamformed || (txv->spreading.generator && !txv->spreading.trained);
}

static u64 ht_sig(const struct tutti_txvector *txv)
{
	const struct tutti_rate *rate = &txv->users[0].rate;

	return with_crc(FIELD_PREP(HT_SIG_MCS, 8 * (rate->nss - 1) + rate->mcs) |
			FIELD_PREP(HT_SIG_CBW40, rate->width) |
			FIELD_PREP(HT_SIG_LENGTH, txv->users[0].length) |
			FIELD_PREP(HT_SIG_SMOOTHING, !is_rough(txv)) |
			HT_SIG_NOT_SOUNDING | HT_SIG_RESERVED |
			FIELD_PREP(HT_SIG_AGGREGATION, txv->aggregation) |
			FIELD_PREP(HT_SIG_LDPC, rate->ldpc) |
			FIELD_PREP(HT_SIG_SGI, rate->sgi));
}

static u64 vht_sig_a_su(const struct tutti_txvector *txv)
{
	const struct tutti_rate *rate = &txv->users[0].rate;

	return FIELD_PREP(VHT_SIG_A_SU_NSTS, rate->nss - 1) |
	       FIELD_PREP(VHT_SIG_A_PARTIAL_AID, txv->partial_aid) |
	       FIELD_PREP(VHT_SIG_A_LDPC, rate->ldpc) |
	       FIELD_PREP(VHT_SIG_A_SU_MCS, rate->mcs) |
	       FIELD_PREP(VHT_SIG_A_BEAMFORMED, is_rough(txv));
}

static u64 vht_sig_a_mu(const struct tutti_txvector *txv)
{
	/* The coding bit of an empty position is reserved, and so is 1. */
	u32 nsts = 0, ldpc = GENMASK(TUTTI_VHT_MAX_USERS - 1, 0);
	unsigned int u;

	for (u = 0; u < txv->n_users; u++) {
		const struct tutti_tx_user *user = &txv->users[u];

		nsts |= user->rate.nss << 3 * user->position;
		if (!user->rate.ldpc)
			ldpc &= ~BIT(user->position);
	}

	return FIELD_PREP(VHT_SIG_A_MU_NSTS, nsts) |
	       FIELD_PREP(VHT_SIG_A_LDPC, ldpc & 1) |
	       FIELD_PREP(VHT_SIG_A_MU_LDPC_1_TO_3, ldpc >> 1) |
	       VHT_SIG_A_MU_RESERVED;
}

/* A standard receiver sees a reserved bit that is wrong, and defers by L-SIG. */
static u64 with_spreading(u64 bits, const struct tutti_spreading *spreading)
{
	if (!spreading->trained)
		return bits;
	return ((bits | VHT_SIG_A_PARTIAL_AID) &
		~(VHT_SIG_A_UNSPREAD | VHT_SIG_A_TRAINED | VHT_SIG_A_GENERATOR | VHT_SIG_A_ORDER)) |
	       FIELD_PREP(VHT_SIG_A_TRAINED, spreading->trained - 1) |
	       FIELD_PREP(VHT_SIG_A_GENERATOR, spreading->generator) |
	       FIELD_PREP(VHT_SIG_A_ORDER, spreading->order);
}

static u64 vht_sig_a(const struct tutti_txvector *txv, const struct tutti_timing *timing)
{
	const struct tutti_rate *rate = &txv->users[0].rate;
	u64 bits = FIELD_PREP(VHT_SIG_A_BW, rate->width) |
		   FIELD_PREP(VHT_SIG_A_GROUP_ID, txv->group_id) |
		   FIELD_PREP(VHT_SIG_A_SGI, rate->sgi) |
		   FIELD_PREP(VHT_SIG_A_SGI_DISAMBIGUATION, rate->sgi && timing->n_sym % 10 == 9) |
		   FIELD_PREP(VHT_SIG_A_LDPC_EXTRA, timing->ldpc_extra_symbol) |
		   VHT_SIG_A_RESERVED |
		   (tutti_txvector_is_mu(txv) ? vht_sig_a_mu(txv) : vht_sig_a_su(txv));

	return with_crc(with_spreading(bits, &txv->spreading));
}

static int vht_sig_b(const struct tutti_txvector *txv, unsigned int u, struct tutti_sig *sig)
{
	const struct tutti_tx_user *user = &txv->users[u];
	const struct tutti_sig_b_layout *layout = &tutti_sig_b_layouts[user->rate.width];
	bool mu = tutti_txvector_is_mu(txv);
	unsigned int length_bits = mu ? layout->mu_length_bits : layout->su_length_bits;
	u32 length = DIV_ROUND_UP(user->length, 4);

	if (!length) {
		sig->sig_b[u] = layout->ndp;
		return 0;
	}
	if (length >> length_bits)
		return -E2BIG;

	if (mu)
		sig->sig_b[u] = length | user->rate.mcs << length_bits;
	else
		sig->sig_b[u] = length | GENMASK(layout->bits - 1, length_bits);
	sig->service[u] = FIELD_PREP(SERVICE_CRC, tutti_sig_crc8(sig->sig_b[u], layout->bits));
	return 0;
}

/**
 * tutti_sig_encode() - make every signal field of a PPDU
 * @txv: what to send
 * @sig: the fields; after -E2BIG, only the timing
 *
 * Return: 0; -EINVAL for what tutti_txvector_fault() explains; or -E2BIG if the
 * PPDU would be longer than its fields can say.
 */
int tutti_sig_encode(const struct tutti_txvector *txv, struct tutti_sig *sig)
{
	const struct tutti_tx_user *first = &txv->users[0];
	unsigned int u;
	int err = 0;

	if (tutti_txvector_fault(txv))
		return -EINVAL;

	memset(sig, 0, sizeof(*sig));
	tutti_ppdu_timing(txv, &sig->timing);
	if (tutti_rate_is_dsss(&first->rate)) {
		sig->sig_a = dsss_header(first, sig->timing.n_sym);
		return 0;
	}
	if (sig->timing.txtime_us > TUTTI_MAX_PPDU_US)
		return -E2BIG;

	if (first->rate.format == TUTTI_LEGACY) {
		sig->l_sig = l_sig(first->rate.mcs, first->length);
		return 0;
	}

	sig->l_sig = l_sig(0, sig->timing.l_length);
	if (first->rate.format == TUTTI_HE) {
		sig->sig_a = tutti_he_sig_a(txv, &sig->timing);
		if (txv->he.kind == TUTTI_HE_MU)
			tutti_he_sig_b(txv, sig);
		return 0;
	}
	if (first->rate.format == TUTTI_HT) {
		sig->sig_a = ht_sig(txv);
		return 0;
	}

	sig->sig_a = vht_sig_a(txv, &sig->timing);
	for (u = 0; u < txv->n_users && !err; u++)
		err = vht_sig_b(txv, u, sig);
	return err;
}
