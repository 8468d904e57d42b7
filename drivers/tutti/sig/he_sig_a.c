// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * HE-SIG-A, of single-user, multi-user and trigger-based PPDUs.
 */
#include <linux/bitfield.h>
#include <linux/minmax.h>

#include "fields.h"
#include "he.h"

#define TXOP_NONE		127
#define TXOP_COARSE_FROM_US	512
#define TXOP_MAX_US		8448

/* Spatial reuse is otherwise 0, which forbids only the parametrised kind. */
#define REUSE_PROHIBITED	15

/* The GI+LTF Size codes. In SU, 3 with DCM and STBC both set is a fifth. */
#define GI_LTF_CODES		5
static const struct {
	u8 gi;
	u8 ltf_size;
} gi_ltfs[][GI_LTF_CODES] = {
	[TUTTI_HE_SU] = { { TUTTI_HE_GI_800, 1 }, { TUTTI_HE_GI_800, 2 }, { TUTTI_HE_GI_1600, 2 },
			  { TUTTI_HE_GI_3200, 4 }, { TUTTI_HE_GI_800, 4 } },
	[TUTTI_HE_MU] = { { TUTTI_HE_GI_800, 4 }, { TUTTI_HE_GI_800, 2 }, { TUTTI_HE_GI_1600, 2 },
			  { TUTTI_HE_GI_3200, 4 } },
	[TUTTI_HE_TB] = { { TUTTI_HE_GI_1600, 1 }, { TUTTI_HE_GI_1600, 2 },
			  { TUTTI_HE_GI_3200, 4 } },
};

/* Negative if there is none. */
int tutti_he_gi_ltf_code(enum tutti_he_kind kind, enum tutti_he_gi gi, unsigned int ltf_size)
{
	int code;

	for (code = 0; code < GI_LTF_CODES && kind <= TUTTI_HE_TB && ltf_size; code++)
		if (gi_ltfs[kind][code].gi == gi && gi_ltfs[kind][code].ltf_size == ltf_size)
			return code;
	return -1;
}

bool tutti_he_gi_ltf_valid(enum tutti_he_kind kind, enum tutti_he_gi gi, unsigned int ltf_size)
{
	return tutti_he_gi_ltf_code(kind, gi, ltf_size) >= 0;
}

/* The size that every receiver must take. A TB PPDU has none with 0.8 us. */
unsigned int tutti_he_default_ltf(enum tutti_he_kind kind, enum tutti_he_gi gi)
{
	return tutti_he_gi_ltf_valid(kind, gi, 2) ? 2 : 4;
}

/* Rounded down, so that it never says more than the frames' Duration. */
static u8 txop(u16 txop_us)
{
	if (txop_us == TUTTI_TXOP_UNSPECIFIED)
		return TXOP_NONE;
	if (txop_us < TXOP_COARSE_FROM_US)
		return txop_us / 8 << 1;
	return (min_t(u16, txop_us, TXOP_MAX_US) - TXOP_COARSE_FROM_US) / 128 << 1 | 1;
}

static u64 su_gi_ltf(const struct tutti_txvector *txv)
{
	int code = tutti_he_gi_ltf_code(TUTTI_HE_SU, txv->users[0].rate.he_gi, txv->he.ltf_size);

	if (code == GI_LTF_CODES - 1)
		return HE_SU_GI_LTF | HE_SU_DCM | HE_SU_STBC;
	return FIELD_PREP(HE_SU_GI_LTF, code);
}

static u64 sig_a_su(const struct tutti_txvector *txv, const struct tutti_timing *timing)
{
	const struct tutti_rate *rate = &txv->users[0].rate;
	/* An NDP codes nothing, but must not name BCC where there is none. */
	bool ldpc = rate->ldpc || !tutti_rate_valid(rate);

	return HE_SU_FORMAT | HE_SU_RESERVED_1 | su_gi_ltf(txv) |
	       FIELD_PREP(HE_SU_BEAM_CHANGE, txv->he.beam_change) |
	       FIELD_PREP(HE_SU_UPLINK, txv->he.uplink) |
	       FIELD_PREP(HE_SU_MCS, rate->mcs) |
	       FIELD_PREP(HE_SU_COLOR, txv->he.bss_color) |
	       FIELD_PREP(HE_SU_REUSE, timing->n_sym ? 0 : REUSE_PROHIBITED) |
	       FIELD_PREP(HE_SU_BW, rate->width) |
	       FIELD_PREP(HE_SU_NSTS, rate->nss - 1) |
	       FIELD_PREP(HE_SU_LDPC, ldpc) |
	       FIELD_PREP(HE_SU_LDPC_EXTRA, timing->ldpc_extra_symbol || !ldpc) |
	       FIELD_PREP(HE_SU_BEAMFORMED, txv->beamformed) |
	       FIELD_PREP(HE_SU_PRE_FEC, timing->pre_fec_factor % 4) |
	       FIELD_PREP(HE_SU_PE_DISAMBIGUITY, timing->pe_disambiguity) |
	       FIELD_PREP(HE_SU_RESERVED_2, !txv->he.extended);
}

static u64 sig_a_mu(const struct tutti_txvector *txv, const struct tutti_timing *timing)
{
	const struct tutti_rate *rate = &txv->users[0].rate;
	bool compressed = tutti_he_full_band(txv);

	return FIELD_PREP(HE_MU_UPLINK, txv->he.uplink) |
	       FIELD_PREP(HE_MU_SIG_B_MCS, txv->he.sig_b_mcs) |
	       FIELD_PREP(HE_MU_COLOR, txv->he.bss_color) |
	       FIELD_PREP(HE_MU_BW, rate->width) |
	       FIELD_PREP(HE_MU_SIG_B_COUNT,
			  (compressed ? txv->n_users : timing->sig_b_n_sym) - 1) |
	       FIELD_PREP(HE_MU_COMPRESSION, compressed) |
	       FIELD_PREP(HE_MU_GI_LTF,
			  tutti_he_gi_ltf_code(TUTTI_HE_MU, rate->he_gi, txv->he.ltf_size)) |
	       FIELD_PREP(HE_MU_RESERVED, !txv->he.extended) |
	       FIELD_PREP(HE_MU_N_LTF, timing->n_ltf / 2) |
	       FIELD_PREP(HE_MU_LDPC_EXTRA, timing->ldpc_extra_symbol) |
	       FIELD_PREP(HE_MU_PRE_FEC, timing->pre_fec_factor % 4) |
	       FIELD_PREP(HE_MU_PE_DISAMBIGUITY, timing->pe_disambiguity);
}

/* What stations copy from the Trigger frame: all ones, but for the extensions in use. */
u16 tutti_he_tb_reserved(const struct tutti_he_vector *he)
{
	return FIELD_MAX(HE_TB_RESERVED_2) ^
	       (FIELD_PREP(TB_EXT_ONE_MAPPING, !he->beam_change) |
		FIELD_PREP(TB_EXT_CSD_OFDMA, he->csd_ofdma) |
		FIELD_PREP(TB_EXT_CSD_TABLE, he->csd_table));
}

static u64 sig_a_tb(const struct tutti_txvector *txv)
{
	return FIELD_PREP(HE_TB_COLOR, txv->he.bss_color) | HE_TB_RESERVED_1 |
	       FIELD_PREP(HE_TB_BW, txv->users[0].rate.width) |
	       FIELD_PREP(HE_TB_RESERVED_2, tutti_he_tb_reserved(&txv->he));
}

u64 tutti_he_sig_a(const struct tutti_txvector *txv, const struct tutti_timing *timing)
{
	u64 bits = FIELD_PREP(HE_SIG_A_TXOP, txop(txv->he.txop_us));

	if (txv->he.kind == TUTTI_HE_SU)
		bits |= sig_a_su(txv, timing);
	else if (txv->he.kind == TUTTI_HE_MU)
		bits |= sig_a_mu(txv, timing);
	else
		bits |= sig_a_tb(txv);
	return bits | FIELD_PREP(HE_SIG_A_CRC, tutti_sig_crc4(bits, HE_SIG_A_CRC_COVERS));
}
