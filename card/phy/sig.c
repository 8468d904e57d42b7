// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The card's own reading of the signal fields, and its writing of those of its
 * responses. HE has files of its own.
 */
#include "fields.h"
#include "he_sig.h"

/* R1 to R4 of each legacy rate, with R1 as the most significant bit. */
static const u8 rate_codes[] = { 0xd, 0xf, 0x5, 0x7, 0x9, 0xb, 0x1, 0x3 };

static u32 reversed(u32 value, unsigned int n)
{
	u32 result = 0;

	for (; n; n--, value >>= 1)
		result = result << 1 | (value & 1);
	return result;
}

/* The CRC field for the first n bits. A-MPDU delimiters have the same. */
u8 sig_crc(u64 bits, unsigned int n)
{
	unsigned int reg = 0xff;

	for (unsigned int i = 0; i < n; i++) {
		reg = reg << 1 ^ (bits >> i & 1) << 8;
		if (reg & 0x100)
			reg ^= 0x107;
	}
	return reversed(~reg, 8);
}

static bool read_l_sig(u32 l_sig, struct header *header)
{
	struct bits bits = { l_sig, 0 };
	const u8 *code = memchr(rate_codes, reversed(take(&bits, 4), 4), sizeof(rate_codes));

	if (!code || take(&bits, 1) || __builtin_parity(l_sig))
		return false;
	header->mode.mcs = code - rate_codes;
	header->l_length = take(&bits, 12);
	take(&bits, 1);
	return !take(&bits, TAIL_BITS) && header->l_length;
}

/* The 4 us symbols that L-SIG leaves for the data field, or a negative number. */
static int spoofed_symbols(const struct header *header, unsigned int streams)
{
	int preamble_us = mode_preamble_us(header->mode.format, streams);

	if (header->l_length % 3)
		return -1;
	return header->l_length / 3 + 1 - (preamble_us - LEGACY_PREAMBLE_US) / 4;
}

static bool read_ht_sig(u64 ht_sig, struct header *header)
{
	struct bits bits = { ht_sig, 0 };
	struct mode *mode = &header->mode;
	unsigned int n_sym;

	mode->mcs = take(&bits, 3);
	mode->nss = take(&bits, 4) + 1;
	mode->width = take(&bits, 1);
	header->length = take(&bits, 16);
	take(&bits, 2);		/* smoothing and sounding: hints only */
	if (!take(&bits, 1))
		return false;
	header->aggregate = take(&bits, 1);
	if (take(&bits, 2))	/* STBC */
		return false;
	mode->ldpc = take(&bits, 1);
	mode->sgi = take(&bits, 1);
	if (take(&bits, 2) || !take_crc_and_tail(&bits, 8) || !mode_valid(mode))
		return false;

	n_sym = mode_symbols(mode, header->length);
	header->ldpc_extra = mode_ldpc_extra(mode, header->length, n_sym);
	header->n_sym = n_sym + header->ldpc_extra;
	n_sym = mode->sgi ? DIV_ROUND_UP(header->n_sym * 9, 10) : header->n_sym;
	return spoofed_symbols(header, mode->nss) == (int)n_sym;
}

static bool read_vht_sig_a1(struct bits *bits, struct header *header)
{
	header->mode.width = take(bits, 2);
	if (!take(bits, 1) || take(bits, 1))	/* reserved, STBC */
		return false;

	header->group_id = take(bits, 6);
	header->mu = header->group_id != GROUP_TO_AP && header->group_id != GROUP_FROM_AP;
	if (header->mu) {
		for (int p = 0; p < VHT_POSITIONS; p++) {
			header->nsts[p] = take(bits, 3);
			if (header->nsts[p] > 4)
				return false;
		}
	} else {
		header->nsts[0] = take(bits, 3) + 1;
		header->partial_aid = take(bits, 9);
	}
	take(bits, 1);		/* TXOP_PS_NOT_ALLOWED */
	return take(bits, 1);
}

/* An extension, which has these in place of the partial AID. */
static bool read_spreading(struct header *header)
{
	struct bits bits = { header->partial_aid, 0 };
	struct spreading *spreading = &header->spreading;

	header->partial_aid = 0;
	spreading->trained = take(&bits, 3) + 1;
	spreading->generator = take(&bits, 3);
	spreading->order = take(&bits, 2);
	return !header->mu && take(&bits, 1) && spreading_valid(spreading) &&
	       spreading->trained >= header->nsts[0];
}

static bool read_vht_sig_a(u64 sig_a, struct header *header)
{
	struct bits bits = { sig_a, 0 };
	struct mode *mode = &header->mode;
	unsigned int streams;
	bool one_less;
	int n_sym;

	if (!read_vht_sig_a1(&bits, header))
		return false;

	mode->sgi = take(&bits, 1);
	one_less = take(&bits, 1);
	header->ldpc[0] = take(&bits, 1);
	header->ldpc_extra = take(&bits, 1);
	if (header->mu) {
		for (int p = 1; p < VHT_POSITIONS; p++)
			header->ldpc[p] = take(&bits, 1);
		if (take(&bits, 2) != 3)
			return false;
	} else {
		mode->nss = header->nsts[0];
		mode->ldpc = header->ldpc[0];
		mode->mcs = take(&bits, 4);
		header->beamformed = take(&bits, 1);
	}
	if ((!take(&bits, 1) && !read_spreading(header)) || !take_crc_and_tail(&bits, 8))
		return false;

	streams = sig_trained(header);
	n_sym = spoofed_symbols(header, streams);
	if (mode->sgi && n_sym > 0)
		n_sym = n_sym * 10 / 9 - one_less;
	header->n_sym = n_sym;
	return n_sym >= 0 && streams && streams <= TUTTI_FW_MAX_STREAMS;
}

/**
 * sig_read_header() - decode the fields that all receivers share
 * @format: a receiver tells it from the constellations of those fields, and HE from
 *	RL-SIG. Which HE format it is, the bits say.
 * @l_sig: L-SIG
 * @sig_a: HT-SIG, VHT-SIG-A or HE-SIG-A
 * @header: the result
 *
 * Return: false for a wrong parity, CRC, tail or reserved bit, or for a PPDU
 * that cannot exist.
 */
bool sig_read_header(unsigned int format, u32 l_sig, u64 sig_a, struct header *header)
{
	*header = (struct header) { .mode = { .format = format, .nss = 1 }, .nsts = { 1 } };
	if (!read_l_sig(l_sig, header))
		return false;

	if (format == TUTTI_FW_FORMAT_LEGACY) {
		header->length = header->l_length;
		header->n_sym = mode_symbols(&header->mode, header->length);
		return true;
	}

	if (header->mode.mcs)
		return false;
	if (mode_is_he(&header->mode))
		return he_read_sig_a(sig_a, header);
	if (format == TUTTI_FW_FORMAT_VHT)
		return read_vht_sig_a(sig_a, header);
	if (!read_ht_sig(sig_a, header))
		return false;
	header->nsts[0] = header->mode.nss;
	return true;
}

/* x^16 + x^12 + x^5 + 1, over SIGNAL, SERVICE and LENGTH. */
static u16 dsss_crc(u32 fields)
{
	unsigned int reg = 0xffff;

	for (unsigned int i = 0; i < 32; i++) {
		reg = reg << 1 ^ (fields >> i & 1) << 16;
		if (reg & 0x10000)
			reg ^= 0x11021;
	}
	return reversed(~reg, 16);
}

static bool read_dsss_header(u64 value, struct header *header)
{
	struct bits bits = { value, 0 };
	unsigned int kbps = 100 * take(&bits, 8), extension = take(&bits, 8) >> 7;

	*header = (struct header) { .mode = { .nss = 1, .mcs = TUTTI_FW_FIRST_DSSS },
				   .nsts = { 1 } };
	header->n_sym = take(&bits, 16);
	header->length = header->n_sym * kbps / 8000 - extension;
	while (mode_valid(&header->mode) && mode_legacy_kbps(&header->mode) != kbps)
		header->mode.mcs++;
	return mode_valid(&header->mode) && take(&bits, 16) == dsss_crc(value);
}

/* The preamble shows whether a PPDU is DSSS, as its constellations show its format. */
bool sig_read(const struct ppdu *ppdu, struct header *header)
{
	if (mode_is_dsss(ppdu_mode(ppdu)))
		return read_dsss_header(ppdu->sig_a, header);
	return sig_read_header(ppdu_mode(ppdu)->format, ppdu->l_sig, ppdu->sig_a, header);
}

unsigned int sig_first_stream(const struct header *header, unsigned int position)
{
	unsigned int first = 0;

	while (position--)
		first += header->nsts[position];
	return first;
}

/* The streams of the training fields. */
unsigned int sig_trained(const struct header *header)
{
	return header->spreading.trained ?: sig_first_stream(header, VHT_POSITIONS);
}

static unsigned int sig_b_length_bits(unsigned int width, bool mu)
{
	static const u8 sizes[][2] = { { 17, 16 }, { 19, 17 }, { 21, 19 }, { 21, 19 } };

	return sizes[width][mu];
}

/* The bits between the length and the tail: the MCS, or ones. */
static unsigned int sig_b_rest_bits(unsigned int width, bool mu)
{
	return sig_b_length_bits(width, true) + 4 - sig_b_length_bits(width, mu);
}

/* One position's part, from the SIG-B on its streams. Only SERVICE can confirm it. */
bool sig_read_sig_b(const struct header *header, unsigned int position, u32 sig_b,
		    struct header_user *user)
{
	struct bits bits = { sig_b, 0 };
	unsigned int width = header->mode.width, rest;

	user->mode = header->mode;
	user->first_stream = sig_first_stream(header, position);
	user->length = header->length;
	if (header->mode.format != TUTTI_FW_FORMAT_VHT)
		return true;

	user->length = 4 * take(&bits, sig_b_length_bits(width, header->mu));
	rest = take(&bits, sig_b_rest_bits(width, header->mu));
	if (header->mu) {
		user->mode.nss = header->nsts[position];
		user->mode.ldpc = header->ldpc[position];
		user->mode.mcs = rest;
	}
	user->service_crc = crc_so_far(&bits);
	return !take(&bits, TAIL_BITS) && mode_valid(&user->mode);
}

/* service has zeros where the scrambler's state goes. */
bool sig_service_fits(const struct header_user *user, u32 service)
{
	return user->mode.format != TUTTI_FW_FORMAT_VHT || service == (u32)user->service_crc << 8;
}

bool sig_read_user(const struct header *header, unsigned int position, u32 sig_b, u32 service,
		   struct header_user *user)
{
	return sig_read_sig_b(header, position, sig_b, user) && sig_service_fits(user, service);
}

u32 sig_write_l_sig(unsigned int rate, unsigned int length)
{
	struct bits bits = {};

	put(&bits, 5, reversed(rate_codes[rate], 4));
	put(&bits, 12, length);
	put(&bits, 1, __builtin_parityll(bits.value));
	return bits.value;
}

/* A response is a legacy PPDU, or a VHT one to the AP with the long interval. */
void sig_write_response(struct ppdu *ppdu, u16 partial_aid)
{
	struct ppdu_user *user = &ppdu->users[0];
	const struct mode *mode = &user->mode;
	struct bits a = {}, b = {};

	if (mode_is_dsss(mode)) {
		put(&a, 15, mode_legacy_kbps(mode) / 100);
		put(&a, 1, ppdu->n_sym * mode_legacy_kbps(mode) / 8000 - user->length);
		put(&a, 16, ppdu->n_sym);
		put(&a, 16, dsss_crc(a.value));
		ppdu->sig_a = a.value;
		return;
	}
	if (mode->format == TUTTI_FW_FORMAT_LEGACY) {
		ppdu->l_sig = sig_write_l_sig(mode->mcs, user->length);
		return;
	}

	ppdu->l_sig = sig_write_l_sig(0, (ppdu_duration_us(ppdu) - LEGACY_PREAMBLE_US - 4) / 4 * 3);

	put(&a, 2, mode->width);
	put(&a, 2, 1);		/* reserved, STBC */
	put(&a, 6, GROUP_TO_AP);
	put(&a, 3, mode->nss - 1);
	put(&a, 9, partial_aid);
	put(&a, 2, 3);		/* both reserved at a station */
	put(&a, 2, 0);		/* guard interval */
	put(&a, 1, mode->ldpc);
	put(&a, 1, ppdu->ldpc_extra);
	put(&a, 4, mode->mcs);
	put(&a, 2, 2);		/* beamformed, reserved */
	put(&a, 8, crc_so_far(&a));
	ppdu->sig_a = a.value;

	put(&b, sig_b_length_bits(mode->width, false), DIV_ROUND_UP(user->length, 4));
	put(&b, sig_b_rest_bits(mode->width, false), ~0);
	user->sig_b = b.value;
	user->service = crc_so_far(&b) << 8;
}
