// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Radiotap's HE and HE-MU fields, from a PPDU's signal fields. What those of a trigger-based
 * PPDU leave out is taken from how it was sent, as its AP would know it.
 */
#include "radiotap_he.h"

#define DATA1_KNOWN		0x8604	/* colour, STBC, spatial reuse, Doppler */
#define DATA1_BEAM_CHANGE	0x0008
#define DATA1_UPLINK		0x0010
#define DATA1_USER		0x41e0	/* MCS, DCM, coding, extra segment, width or unit */
#define DATA1_STA_ID		0x0800
#define DATA1_MORE_REUSE	0x3800
#define DATA2_KNOWN		0x006e	/* GI, HE-LTFs, pre-FEC padding, PE disambiguity, TXOP */
#define DATA2_HALF_KNOWN	0x0001
#define DATA2_BEAMFORMED	0x0010
#define DATA2_OFFSET_KNOWN	0x4000
#define DATA2_SECONDARY		0x8000
#define DATA5_FIRST_RU_SIZE	4
#define DATA6_TB_WIDTH_KNOWN	0x0020

#define MU1_KNOWN		0xc050	/* of HE-SIG-B: MCS, DCM, compression, length */
#define MU1_CENTER_2_KNOWN	0x0080
#define MU1_CHANNEL_1_KNOWN	0x0100
#define MU1_CHANNEL_2_KNOWN	0x0200
#define MU1_CENTER_1_KNOWN	0x1000
#define MU2_KNOWN		0x0404	/* width, puncturing */

#define TXOP_IN_SIG_A		GENMASK_ULL(32, 26)

static void describe_common(u16 *data, const struct ppdu *ppdu, const struct header *header)
{
	static const u8 guards[] = { [TUTTI_FW_GI_1600] = 1, [TUTTI_FW_GI_3200] = 2 };
	const struct he_header *he = &header->he;

	data[0] = DATA1_KNOWN;
	data[1] = DATA2_KNOWN;
	data[2] = he->bss_color | he->uplink << 7;
	data[3] = he->spatial_reuse;
	data[4] = guards[header->mode.gi] << 4 | fls(he->shape.ltf_size) << 6 |
		  he->shape.n_ltf / 2 << 8 | he->shape.pre_fec_factor % 4 << 12 |
		  he->pe_disambiguity << 15;
	data[5] = FIELD_GET(TXOP_IN_SIG_A, ppdu->sig_a) << 8;
}

static void describe_user(u16 *data, const struct header *header, const struct mode *mode)
{
	data[0] |= DATA1_USER;
	data[2] |= mode->mcs << 8 | mode->ldpc << 13 | header->ldpc_extra << 14;
	data[5] |= mode->nss;
}

static void describe_unit(u16 *data, const struct band *band, unsigned int ru)
{
	bool upper_is_primary = band->width == TUTTI_FW_WIDTH_160 &&
				band->primary_mhz > band->center_mhz;

	data[1] |= DATA2_HALF_KNOWN | DATA2_OFFSET_KNOWN;
	data[4] |= DATA5_FIRST_RU_SIZE + ru_size(ru);
	if (ru_size(ru) == RU_2X996)
		return;
	data[1] |= ru_ordinal(ru & ~RU_UPPER) << 8;
	if ((ru & RU_UPPER) != upper_is_primary)
		data[1] |= DATA2_SECONDARY;
}

static void describe_su(u16 *data, const struct header *header)
{
	describe_user(data, header, &header->mode);
	data[0] |= DATA1_BEAM_CHANGE | DATA1_UPLINK;
	data[1] |= DATA2_BEAMFORMED;
	data[2] |= !header->he.shape.one_beam << 6;
	data[4] |= header->mode.width | header->beamformed << 14;
}

static void describe_tb(u16 *data, const struct burst *burst, struct header *header)
{
	const struct ppdu *ppdu = burst->ppdu;

	header->mode = *ppdu_mode(ppdu);
	header->he.shape = ppdu->he;
	header->ldpc_extra = ppdu->ldpc_extra;
	he_count_symbols(header);
	header->he.pe_disambiguity = header->n_sym > ppdu->n_sym;
	describe_common(data, ppdu, header);
	describe_user(data, header, &header->mode);
	describe_unit(data, &burst->band, header->mode.ru);
	data[0] |= 3 | DATA1_MORE_REUSE;
	data[5] |= DATA6_TB_WIDTH_KNOWN | header->mode.width << 6;
}

static void describe_allocation(struct radiotap_he *out, unsigned int width,
				const struct he_sig_b *sig_b)
{
	out->mu_flags[0] |= MU1_CHANNEL_1_KNOWN | (width ? MU1_CHANNEL_2_KNOWN : 0);
	if (width >= TUTTI_FW_WIDTH_80)
		out->mu_flags[0] |= MU1_CENTER_1_KNOWN | MU1_CENTER_2_KNOWN |
				    sig_b->center[0] << 13;
	out->mu_flags[1] |= sig_b->center[1] << 11;
	for (unsigned int i = 0; i < ARRAY_SIZE(sig_b->allocation); i++)
		out->allocation[i % 2][i / 2] = sig_b->allocation[i];
}

static void describe_mu(struct radiotap_he *out, const struct burst *burst,
			const struct ppdu_user *user, struct header *header)
{
	const struct he_header *he = &header->he;
	unsigned int count = he->compressed_users ?: he->shape.sig_b_n_sym;
	u16 *data = out->data;
	struct he_sig_b sig_b;

	data[0] |= 2 | DATA1_UPLINK;
	out->mu_flags[0] = MU1_KNOWN | he->shape.sig_b_mcs;
	out->mu_flags[1] = MU2_KNOWN | header->mode.width | !!he->compressed_users << 3 |
			   (count - 1) << 4;
	if (!he_read_sig_b(header, burst->ppdu->he_sig_b, &sig_b))
		return;
	if (!he->compressed_users)
		describe_allocation(out, header->mode.width, &sig_b);

	for (const struct he_user *told = sig_b.users; told < sig_b.users + sig_b.n_users; told++) {
		if (told->mode.ru != user->mode.ru || told->first_stream != user->first_stream)
			continue;
		describe_user(data, header, &told->mode);
		describe_unit(data, &burst->band, told->mode.ru);
		data[0] |= DATA1_STA_ID;
		data[1] |= told->ru_streams == told->mode.nss ? DATA2_BEAMFORMED : 0;
		data[3] |= told->sta_id << 4;
		data[4] |= told->beamformed << 14;
		return;
	}
}

/* header is what sig_read() made of the PPDU. */
struct radiotap_he radiotap_he(const struct burst *burst, const struct ppdu_user *user,
			       struct header header)
{
	struct radiotap_he out = {};

	if (header.mode.format == TUTTI_FW_FORMAT_HE_TB) {
		describe_tb(out.data, burst, &header);
		return out;
	}
	describe_common(out.data, burst->ppdu, &header);
	if (header.mode.format == TUTTI_FW_FORMAT_HE_MU)
		describe_mu(&out, burst, user, &header);
	else
		describe_su(out.data, &header);
	return out;
}
