// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The card's own reading of the signal fields, and its writing of those of its
 * responses. HE has files of its own.
 */
#include "fields.h"
#include "firmware-if/cmd.h"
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
	int preamble_us = mode_preamble_us(&header->mode, header->mu, streams);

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

/* An extension, which has these in place of the partial AID. */
static bool read_spreading(struct header *header)
{
	struct bits bits = { header->partial_aid, 0 };
	struct spreading *spreading = &header->spreading;

	header->partial_aid = 0;
	spreading->trained = take(&bits, 3) + 1;
	spreading->generator = take(&bits, 3);
	spreading->order = take(&bits, 2);
	return take(&bits, 1) && spreading_valid(spreading) &&
	       spreading->trained >= header->nsts[0];
}

/* Likewise. */
static bool read_formats(struct header *header)
{
	struct bits bits = { header->partial_aid, 0 };
	struct mode *mode = &header->mode;

	if ((header->partial_aid >> 3 & 3) == LAYOUT_OF_SLOTS)
		return slot_read_sig_a(header);
	header->partial_aid = 0;
	mode->service = take(&bits, 3);
	mode->layout = take(&bits, 2);
	if (!take_ones(&bits, 4))
		return false;
	if (!mode->layout)
		return mode->service;
	if (mode->mcs != MCS_OF_LAYOUTS)
		return false;
	mode->mcs = 0;
	return mode->ldpc && mode->nss <= TUTTI_FW_LAYOUT_STREAMS &&
	       (mode->nss > 1 || mode->layout == TUTTI_FW_LAYOUT_UNEQUAL);
}

/* The subfields of VHT-SIG-A whose meaning depends on the group ID. */
struct vht_fields {
	bool standard;		/* A1 B2 */
	struct bits streams;	/* A1 B10-B21 */
	bool reserved;		/* A1 B23 */
	struct bits rest;	/* A2 B4-B9 */
};

static bool read_single_user(struct vht_fields *fields, struct header *header)
{
	struct mode *mode = &header->mode;

	header->nsts[0] = take(&fields->streams, 3) + 1;
	header->partial_aid = take(&fields->streams, 9);
	mode->nss = header->nsts[0];
	mode->ldpc = header->ldpc[0];
	mode->mcs = take(&fields->rest, 4);
	header->beamformed = take(&fields->rest, 1);
	if (!fields->reserved)
		return false;
	if (!take(&fields->rest, 1))
		return fields->standard && read_spreading(header);
	return fields->standard || read_formats(header);
}

static bool read_multi_user(struct vht_fields *fields, struct header *header)
{
	struct bits four = { take(&fields->rest, 4), 0 };

	header->mode.service = 7 - (fields->reserved | take(&fields->rest, 2) << 1);
	header->wide = !fields->standard;
	if (header->wide) {
		header->word = fields->streams.value | four.value << 12;
		header->nsts[0] = 0;
		for (int p = 1; p < WIDE_POSITIONS; p++)
			header->ldpc[p] = header->ldpc[0];
		return true;
	}
	for (int p = 0; p < VHT_POSITIONS; p++) {
		header->nsts[p] = take(&fields->streams, 3);
		if (header->nsts[p] > MU_USER_STREAMS)
			return false;
		if (p)
			header->ldpc[p] = take(&four, 1);
	}
	return take(&four, 1);
}

/* No extension makes an NDP. */
static bool count_vht_symbols(struct header *header)
{
	unsigned int streams = sig_trained(header);
	int n_sym = spoofed_symbols(header, streams);

	if (header->mode.sgi && n_sym > 0)
		n_sym = n_sym * 10 / 9 - header->one_less;
	header->n_sym = n_sym;
	return n_sym >= (header->wide || header->mode.service || mode_has_sig_x(&header->mode)) &&
	       streams && streams <= TUTTI_FW_MAX_STREAMS;
}

static bool read_vht_sig_a(u64 sig_a, struct header *header)
{
	struct bits bits = { sig_a, 0 };
	struct vht_fields fields = {};

	header->mode.width = take(&bits, 2);
	fields.standard = take(&bits, 1);
	if (take(&bits, 1))	/* STBC */
		return false;
	header->group_id = take(&bits, 6);
	header->mu = header->group_id != GROUP_TO_AP && header->group_id != GROUP_FROM_AP;
	fields.streams.value = take(&bits, 12);
	take(&bits, 1);		/* TXOP_PS_NOT_ALLOWED */
	fields.reserved = take(&bits, 1);

	header->mode.sgi = take(&bits, 1);
	header->one_less = take(&bits, 1);
	header->ldpc[0] = take(&bits, 1);
	header->ldpc_extra = take(&bits, 1);
	fields.rest.value = take(&bits, 6);
	return take_crc_and_tail(&bits, 8) &&
	       (header->mu ? read_multi_user : read_single_user)(&fields, header) &&
	       (header->wide || count_vht_symbols(header));
}

/* Complete a wide header by its group's stream code. It stays as it was if this fails. */
bool sig_read_wide(struct header *header, unsigned int code)
{
	struct header read = *header;

	if (!header->wide || !allocation_read(code, read.word, read.nsts) ||
	    !count_vht_symbols(&read))
		return false;
	*header = read;
	return true;
}

/* Likewise by a table as in &struct tutti_fw_cmd_wide_groups. Other headers need nothing. */
bool sig_read_group(struct header *header, const u8 *wide_groups)
{
	u8 entry = wide_groups[header->group_id];

	return !header->wide || ((entry & TUTTI_FW_WIDE_MEMBER) &&
				 sig_read_wide(header, FIELD_GET(TUTTI_FW_WIDE_CODE, entry)));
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
	if (!sig_read_header(ppdu_mode(ppdu)->format, ppdu->l_sig, ppdu->sig_a, header))
		return false;
	return !mode_has_sig_x(&header->mode) ||
	       (mode_has_sig_x(ppdu_mode(ppdu)) && sig_read_sig_x(header, ppdu->sig_x));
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
	return header->spreading.trained ?: sig_first_stream(header, WIDE_POSITIONS);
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
	struct bits a = {};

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
	sig_write_length(user);
}
