// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * HE-SIG-A, and what L-SIG's LENGTH means beside it: reading all three kinds, and writing
 * those of the PPDUs that the card makes itself.
 */
#include "fields.h"
#include "he_sig.h"

#define CRC_BITS		4
#define TXOP_UNSPECIFIED	127
#define TXOP_COARSE_US		512
#define NO_SPATIAL_REUSE	15

struct training {
	u8 ltf_size;
	u8 gi;
};

/* By the subfield's value. */
static const struct training su_training[] = {
	{ 1, TUTTI_FW_GI_800 }, { 2, TUTTI_FW_GI_800 }, { 2, TUTTI_FW_GI_1600 },
	{ 4, TUTTI_FW_GI_3200 },
}, mu_training[] = {
	{ 4, TUTTI_FW_GI_800 }, { 2, TUTTI_FW_GI_800 }, { 2, TUTTI_FW_GI_1600 },
	{ 4, TUTTI_FW_GI_3200 },
}, tb_training[] = {
	{ 1, TUTTI_FW_GI_1600 }, { 2, TUTTI_FW_GI_1600 }, { 4, TUTTI_FW_GI_3200 },
};

static void set_training(struct header *header, const struct training *training)
{
	header->he.shape.ltf_size = training->ltf_size;
	header->mode.gi = training->gi;
}

static bool set_ltf_symbols(struct header *header, unsigned int code)
{
	header->he.shape.n_ltf = 2 * code ?: 1;
	return header->he.shape.n_ltf <= TUTTI_FW_MAX_STREAMS;
}

static int take_txop(struct bits *bits)
{
	int value = take(bits, 7);

	if (value == TXOP_UNSPECIFIED)
		return HE_NO_TXOP;
	return value & 1 ? TXOP_COARSE_US + 128 * (value >> 1) : 8 * (value >> 1);
}

static void put_txop(struct bits *bits, int txop_us)
{
	if (txop_us < 0)
		put(bits, 7, TXOP_UNSPECIFIED);
	else if (txop_us < TXOP_COARSE_US)
		put(bits, 7, txop_us / 8 << 1);
	else
		put(bits, 7, min((txop_us - TXOP_COARSE_US) / 128, 62) << 1 | 1);
}

static void take_padding(struct bits *bits, struct header *header)
{
	header->he.shape.pre_fec_factor = take(bits, 2) ?: 4;
	header->he.pe_disambiguity = take(bits, 1);
}

/* After the Format subfield. DCM and STBC together mean neither, but a 4x HE-LTF with 0.8 us. */
static bool read_su(struct bits *bits, struct header *header)
{
	struct he_header *he = &header->he;
	struct mode *mode = &header->mode;
	bool dcm, stbc, reserved;

	he->shape.one_beam = !take(bits, 1);
	he->uplink = take(bits, 1);
	mode->mcs = take(bits, 4);
	dcm = take(bits, 1);
	he->bss_color = take(bits, 6);
	reserved = take(bits, 1);
	he->spatial_reuse = take(bits, 4);
	mode->width = take(bits, 2);
	set_training(header, &su_training[take(bits, 2)]);
	mode->nss = take(bits, 3) + 1;

	he->txop_us = take_txop(bits);
	mode->ldpc = take(bits, 1);
	header->ldpc_extra = take(bits, 1) && mode->ldpc;
	stbc = take(bits, 1);
	header->beamformed = take(bits, 1);
	take_padding(bits, header);
	he->extended = !take(bits, 1);
	if (take(bits, 1) || !reserved || dcm != stbc || (dcm && mode->gi != TUTTI_FW_GI_3200))
		return false;

	if (dcm)
		mode->gi = TUTTI_FW_GI_800;
	he->shape.n_ltf = mode_training_symbols(mode->nss);
	header->nsts[0] = mode->nss;
	header->ldpc[0] = mode->ldpc;
	return true;
}

/* A compressed HE-SIG-B is as long as the fuller content channel. */
static void set_sig_b_length(struct header *header, unsigned int count, bool compressed)
{
	unsigned int users = header->mode.width ? DIV_ROUND_UP(count, 2) : count;
	struct he_shape *shape = &header->he.shape;

	header->he.compressed_users = compressed ? count : 0;
	shape->sig_b_n_sym = count;
	if (compressed)
		shape->sig_b_n_sym = DIV_ROUND_UP(he_sig_b_user_bits(users),
						  he_sig_b_symbol_bits(shape->sig_b_mcs));
}

static bool read_mu(struct bits *bits, struct header *header)
{
	struct he_header *he = &header->he;
	unsigned int count;

	he->uplink = take(bits, 1);
	he->shape.sig_b_mcs = take(bits, 3);
	if (take(bits, 1) || he->shape.sig_b_mcs > HE_SIG_B_MAX_MCS)	/* DCM */
		return false;
	he->bss_color = take(bits, 6);
	he->spatial_reuse = take(bits, 4);
	header->mode.width = take(bits, 2);
	if (take(bits, 1))	/* puncturing */
		return false;
	count = take(bits, 4) + 1;
	set_sig_b_length(header, count, take(bits, 1));
	set_training(header, &mu_training[take(bits, 2)]);
	if (take(bits, 1) || he->compressed_users > TUTTI_FW_MAX_USERS)	/* Doppler */
		return false;

	he->txop_us = take_txop(bits);
	he->extended = !take(bits, 1);
	if (!set_ltf_symbols(header, take(bits, 3)))
		return false;
	header->ldpc_extra = take(bits, 1);
	if (take(bits, 1))	/* STBC */
		return false;
	take_padding(bits, header);
	return true;
}

/* After the Format subfield. */
static bool read_tb(struct bits *bits, struct header *header)
{
	struct he_header *he = &header->he;
	bool reserved;

	he->uplink = true;
	he->bss_color = take(bits, 6);
	he->spatial_reuse = take(bits, 16);
	reserved = take(bits, 1);
	header->mode.width = take(bits, 2);
	he->txop_us = take_txop(bits);
	he->sig_a2_reserved = take(bits, 9);
	return reserved;
}

/* The symbols and the packet extension that L-SIG leaves room for. False if there is none. */
bool he_count_symbols(struct header *header)
{
	struct he_shape *shape = &header->he.shape;
	int whole_ns = 1000 * LEGACY_PREAMBLE_US + 4000 * (header->l_length / 3 + 2);
	int left_ns = whole_ns - he_preamble_ns(&header->mode, shape);
	int symbol_ns = mode_symbol_ns(&header->mode);
	int n_sym = left_ns / symbol_ns - header->he.pe_disambiguity;

	if (left_ns < 0 || n_sym < 0)
		return false;
	header->n_sym = n_sym;
	shape->pe_us = (left_ns - n_sym * symbol_ns) / 4000 * 4;
	return shape->pe_us <= HE_MAX_PE_US;
}

/* The header has L-SIG's part. An extended range PPDU would have been told by its constellation. */
bool he_read_sig_a(u64 sig_a, struct header *header)
{
	struct bits bits = { sig_a, 0 };
	struct mode *mode = &header->mode;
	bool sound;

	if (header->l_length % 3 == 2) {
		mode->format = TUTTI_FW_FORMAT_HE_MU;
		sound = read_mu(&bits, header);
	} else if (take(&bits, 1)) {
		mode->format = TUTTI_FW_FORMAT_HE_SU;
		sound = read_su(&bits, header);
	} else {
		mode->format = TUTTI_FW_FORMAT_HE_TB;
		sound = read_tb(&bits, header);
	}
	mode->ru = ru_whole(mode->width);
	if (!sound || header->l_length % 3 == 0 || !take_crc_and_tail(&bits, CRC_BITS))
		return false;

	if (mode->format == TUTTI_FW_FORMAT_HE_TB)
		return true;
	if (mode->format == TUTTI_FW_FORMAT_HE_MU)
		return header->he.shape.sig_b_n_sym == HE_SIG_B_MANY || he_count_symbols(header);
	return he_count_symbols(header) && (!header->n_sym || mode_valid(mode));
}

static u64 finished(struct bits *bits)
{
	put(bits, CRC_BITS, crc_so_far(bits));
	return bits->value;
}

/* To the AP, once the symbols are counted. */
void he_write_su(struct ppdu *ppdu, unsigned int bss_color, int txop_us)
{
	const struct mode *mode = ppdu_mode(ppdu);
	const struct he_shape *shape = &ppdu->he;
	unsigned int after_l_sig_ns = ppdu_duration_ns(ppdu) - 1000 * LEGACY_PREAMBLE_US;
	unsigned int spoofed = DIV_ROUND_UP(after_l_sig_ns, 4000);
	unsigned int spare_ns = 1000 * shape->pe_us + 4000 * spoofed - after_l_sig_ns;
	bool quick_4x = shape->ltf_size == 4 && mode->gi == TUTTI_FW_GI_800;
	struct bits a = {};

	ppdu->l_sig = sig_write_l_sig(0, 3 * spoofed - 5);

	put(&a, 1, 1);		/* format */
	put(&a, 1, !shape->one_beam);
	put(&a, 1, 1);		/* uplink */
	put(&a, 4, mode->mcs);
	put(&a, 1, quick_4x);	/* DCM */
	put(&a, 6, bss_color);
	put(&a, 1, 1);		/* reserved */
	put(&a, 4, NO_SPATIAL_REUSE);
	put(&a, 2, mode->width);
	put(&a, 2, shape->ltf_size - 1 + (mode->gi == TUTTI_FW_GI_1600));
	put(&a, 3, mode->nss - 1);

	put_txop(&a, txop_us);
	put(&a, 1, mode->ldpc);
	put(&a, 1, ppdu->ldpc_extra || !mode->ldpc);
	put(&a, 1, quick_4x);	/* STBC */
	put(&a, 1, ppdu_is_steered(ppdu));
	put(&a, 2, shape->pre_fec_factor);
	put(&a, 1, spare_ns >= mode_symbol_ns(mode));
	put(&a, 2, 1);		/* reserved, Doppler */
	ppdu->sig_a = finished(&a);
}

static bool read_order(const struct tb_order *order, struct header *header)
{
	*header = (struct header) {
		.mode = {
			.format = TUTTI_FW_FORMAT_HE_TB, .width = order->width, .nss = order->nss,
			.mcs = order->mcs, .ldpc = order->ldpc, .ru = order->ru,
		},
		.l_length = order->ul_length,
		.he.shape.pre_fec_factor = order->pre_fec_padding % 4 ?: 4,
		.he.pe_disambiguity = order->pe_disambiguity,
	};
	if (order->gi_and_ltf >= ARRAY_SIZE(tb_training) || order->ul_length % 3 != 1)
		return false;
	set_training(header, &tb_training[order->gi_and_ltf]);
	return mode_valid(&header->mode) && set_ltf_symbols(header, order->ltf_symbols) &&
	       order->first_stream + order->nss <= header->he.shape.n_ltf &&
	       he_count_symbols(header) && header->n_sym;
}

/**
 * he_begin_tb() - give a station's trigger-based PPDU its user and its timing
 * @ppdu: empty but for its antennas
 * @order: what the Trigger frame calls for
 * @max_mpdus: as for ppdu_add_user()
 *
 * Return: the user; or NULL if the radio cannot send such a PPDU, which is left as it was.
 */
struct ppdu_user *he_begin_tb(struct ppdu *ppdu, const struct tb_order *order,
			      unsigned int max_mpdus)
{
	struct ppdu_user *user;
	struct header header;

	if (!read_order(order, &header) || order->nss > ppdu->antennas)
		return NULL;
	user = ppdu_add_user(ppdu, &header.mode, max_mpdus);
	user->first_stream = order->first_stream;
	ppdu->he = header.he.shape;
	ppdu->n_sym = header.n_sym;
	ppdu->ldpc_extra = order->ldpc_extra;
	return user;
}

void he_write_tb(struct ppdu *ppdu, const struct tb_order *order, int txop_us)
{
	struct bits a = {};

	ppdu->l_sig = sig_write_l_sig(0, order->ul_length);

	put(&a, 1, 0);		/* format */
	put(&a, 6, order->bss_color);
	put(&a, 16, order->spatial_reuse);
	put(&a, 1, 1);		/* reserved */
	put(&a, 2, order->width);
	put_txop(&a, txop_us);
	put(&a, 9, order->sig_a2_reserved);
	ppdu->sig_a = finished(&a);
}
