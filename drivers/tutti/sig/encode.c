// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The DSSS header, L-SIG, HT-SIG and VHT-SIG-A; and the way in to the other fields.
 */
#include <linux/bitfield.h>
#include <linux/bitops.h>
#include <linux/errno.h>
#include <linux/string.h>

#include "fields.h"
#include "he.h"
#include "layout.h"

/* The RATE field for 6 to 54 Mbit/s. */
static const u8 l_sig_rates[TUTTI_LEGACY_RATES] = { 0xb, 0xf, 0xa, 0xe, 0x9, 0xd, 0x8, 0xc };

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

/* For a PPDU to the station with this AID, or with AID 0 to the AP. */
u16 tutti_partial_aid(const u8 *bssid, u16 aid)
{
	if (!aid)
		return bssid[5] << 1 | bssid[4] >> 7;
	return (aid + 32 * ((bssid[5] >> 4) ^ (bssid[5] & 0xf))) & TUTTI_MAX_PARTIAL_AID;
}

static u64 dsss_header(const struct tutti_tx_user *user, u32 data_us)
{
	u32 kbps = tutti_rate_kbps(&user->rate);
	/* At 11 Mbit/s a microsecond is more than an octet. */
	u64 bits = FIELD_PREP(DSSS_SIGNAL, kbps / 100) | FIELD_PREP(DSSS_LENGTH, data_us) |
		   FIELD_PREP(DSSS_LENGTH_EXTENSION, data_us * kbps / 8000 > user->length);

	return bits | FIELD_PREP(DSSS_CRC, crc(bits, 32, 0x8408, 0xffff));
}

u32 tutti_sig_l_sig(unsigned int legacy_rate, u32 length)
{
	u32 bits = FIELD_PREP(L_SIG_RATE, l_sig_rates[legacy_rate]) |
		   FIELD_PREP(L_SIG_LENGTH, length);

	return bits | FIELD_PREP(L_SIG_PARITY, hweight32(bits) & 1);
}

u64 tutti_sig_with_crc(u64 bits)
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

	return tutti_sig_with_crc(FIELD_PREP(HT_SIG_MCS, 8 * (rate->nss - 1) + rate->mcs) |
				  FIELD_PREP(HT_SIG_CBW40, rate->width) |
				  FIELD_PREP(HT_SIG_LENGTH, txv->users[0].length) |
				  FIELD_PREP(HT_SIG_SMOOTHING, !is_rough(txv)) |
				  HT_SIG_NOT_SOUNDING | HT_SIG_RESERVED |
				  FIELD_PREP(HT_SIG_AGGREGATION, txv->aggregation) |
				  FIELD_PREP(HT_SIG_LDPC, rate->ldpc) |
				  FIELD_PREP(HT_SIG_SGI, rate->sgi));
}

/* A standard receiver sees a reserved bit that is wrong, and defers by L-SIG. */
static u64 vht_su_address(const struct tutti_txvector *txv)
{
	unsigned int layout = txv->users[0].rate.layout;

	if (!txv->service_format && !layout)
		return VHT_SIG_A_STANDARD | FIELD_PREP(VHT_SIG_A_PARTIAL_AID, txv->partial_aid);
	return (VHT_SIG_A_PARTIAL_AID & ~(VHT_SIG_A_SU_SERVICE | VHT_SIG_A_SU_LAYOUT)) |
	       FIELD_PREP(VHT_SIG_A_SU_SERVICE, txv->service_format) |
	       FIELD_PREP(VHT_SIG_A_SU_LAYOUT, layout);
}

static u64 vht_sig_a_su(const struct tutti_txvector *txv)
{
	const struct tutti_rate *rate = &txv->users[0].rate;

	return FIELD_PREP(VHT_SIG_A_SU_NSTS, rate->nss - 1) | vht_su_address(txv) |
	       FIELD_PREP(VHT_SIG_A_LDPC, rate->ldpc) |
	       FIELD_PREP(VHT_SIG_A_SU_MCS, rate->layout ? VHT_MCS_OF_LAYOUT : rate->mcs) |
	       FIELD_PREP(VHT_SIG_A_BEAMFORMED, is_rough(txv)) |
	       (VHT_SIG_A_RESERVED & ~VHT_SIG_A_STANDARD);
}

static u64 vht_four_positions(const struct tutti_txvector *txv)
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
	       VHT_SIG_A_STANDARD | (VHT_SIG_A_MU_RESERVED & ~VHT_SIG_A_MU_SERVICE_HIGH);
}

static u64 vht_eight_positions(const struct tutti_txvector *txv)
{
	u8 nsts[TUTTI_POSITIONS];
	u32 word;

	tutti_txvector_allocation(txv, nsts);
	word = tutti_code_word(txv->stream_code, nsts);
	return FIELD_PREP(VHT_SIG_A_MU_NSTS, word & FIELD_MAX(VHT_SIG_A_MU_NSTS)) |
	       FIELD_PREP(VHT_SIG_A_WORD_HIGH, word >> VHT_WORD_LOW_BITS) |
	       FIELD_PREP(VHT_SIG_A_LDPC, txv->users[0].rate.ldpc);
}

static u64 vht_sig_a_mu(const struct tutti_txvector *txv)
{
	unsigned int complement = TUTTI_SERVICE_FORMATS - 1 - txv->service_format;

	return (txv->wide ? vht_eight_positions(txv) : vht_four_positions(txv)) |
	       FIELD_PREP(VHT_SIG_A_MU_SERVICE_LOW, complement & 1) |
	       FIELD_PREP(VHT_SIG_A_MU_SERVICE_HIGH, complement >> 1);
}

/* This too clears a reserved bit. */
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
		   (tutti_txvector_is_mu(txv) ? vht_sig_a_mu(txv) : vht_sig_a_su(txv));

	return tutti_sig_with_crc(with_spreading(bits, &txv->spreading));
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
		sig->l_sig = tutti_sig_l_sig(first->rate.mcs, first->length);
		return 0;
	}

	sig->l_sig = tutti_sig_l_sig(0, sig->timing.l_length);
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
	if (first->rate.layout)
		sig->sig_x = tutti_sig_with_crc(tutti_layout_sig_x(&first->rate));
	for (u = 0; u < txv->n_users && !err; u++)
		err = tutti_service_encode(txv, u, sig);
	return err;
}
