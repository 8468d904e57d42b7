// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * tutti sig decode: HE-SIG-A and HE-SIG-B.
 */
#include "cli.h"
#include "drivers/tutti/sig/fields.h"
#include "drivers/tutti/sig/he.h"
#include "sig.h"

/* Four subchannels of 106, 26 and 106 tones with every stream in use, and a centre unit. */
#define MAX_FIELDS	(4 * (2 * TUTTI_MAX_STREAMS + 1) + 1)

/**
 * struct channel - a content channel that is being read
 * @text: the bits that are left
 * @json: what has been found
 * @n_fields: its User fields
 * @rus: the resource unit of each
 */
struct channel {
	const char *text;
	json_t *json;
	unsigned int n_fields;
	u8 rus[MAX_FIELDS];
};

static const struct field su_fields[] = {
	{ "beam_change", HE_SU_BEAM_CHANGE, AS_FLAG },
	{ "uplink", HE_SU_UPLINK, AS_FLAG },
	{ "mcs", HE_SU_MCS, AS_NUMBER },
	{ "dcm", HE_SU_DCM, AS_FLAG },
	{ "color", HE_SU_COLOR, AS_NUMBER },
	{ "spatial_reuse", HE_SU_REUSE, AS_NUMBER },
	{ "width", HE_SU_BW, AS_WIDTH },
	{ "nsts", HE_SU_NSTS, AS_PLUS_ONE },
	{ "txop_us", HE_SIG_A_TXOP, AS_TXOP },
	{ "coding", HE_SU_LDPC, AS_CODING },
	{ "ldpc_extra_symbol", HE_SU_LDPC_EXTRA, AS_FLAG },
	{ "stbc", HE_SU_STBC, AS_FLAG },
	{ "beamformed", HE_SU_BEAMFORMED, AS_FLAG },
	{ "pre_fec_factor", HE_SU_PRE_FEC, AS_PRE_FEC },
	{ "pe_disambiguity", HE_SU_PE_DISAMBIGUITY, AS_FLAG },
	{ "doppler", HE_SU_DOPPLER, AS_FLAG },
	{}
};

static const struct field mu_fields[] = {
	{ "uplink", HE_MU_UPLINK, AS_FLAG },
	{ "sig_b_mcs", HE_MU_SIG_B_MCS, AS_NUMBER },
	{ "sig_b_dcm", HE_MU_SIG_B_DCM, AS_FLAG },
	{ "color", HE_MU_COLOR, AS_NUMBER },
	{ "spatial_reuse", HE_MU_REUSE, AS_NUMBER },
	{ "width", HE_MU_BW, AS_WIDTH },
	{ "sig_b_compression", HE_MU_COMPRESSION, AS_FLAG },
	{ "doppler", HE_MU_DOPPLER, AS_FLAG },
	{ "txop_us", HE_SIG_A_TXOP, AS_TXOP },
	{ "n_ltf", HE_MU_N_LTF, AS_N_LTF },
	{ "ldpc_extra_symbol", HE_MU_LDPC_EXTRA, AS_FLAG },
	{ "stbc", HE_MU_STBC, AS_FLAG },
	{ "pre_fec_factor", HE_MU_PRE_FEC, AS_PRE_FEC },
	{ "pe_disambiguity", HE_MU_PE_DISAMBIGUITY, AS_FLAG },
	{}
};

static const struct field tb_fields[] = {
	{ "color", HE_TB_COLOR, AS_NUMBER },
	{ "spatial_reuse", HE_TB_REUSE, AS_NUMBER },
	{ "width", HE_TB_BW, AS_WIDTH },
	{ "txop_us", HE_SIG_A_TXOP, AS_TXOP },
	{ "trigger_reserved", HE_TB_RESERVED_2, AS_NUMBER },
	{}
};

static const struct field user_fields[] = {
	{ "sta_id", HE_USER_STA_ID, AS_NUMBER },
	{ "mcs", HE_USER_MCS, AS_NUMBER },
	{ "dcm", HE_USER_DCM, AS_FLAG },
	{ "coding", HE_USER_LDPC, AS_CODING },
	{}
};

static const struct field lone_user_fields[] = {
	{ "nsts", HE_USER_NSTS, AS_PLUS_ONE },
	{ "beamformed", HE_USER_BEAMFORMED, AS_FLAG },
	{}
};

static void put_gi_ltf(json_t *object, enum tutti_he_kind kind, int code)
{
	for (int gi = TUTTI_HE_GI_800; gi <= TUTTI_HE_GI_3200; gi++) {
		for (int ltf = 1; ltf <= 4; ltf *= 2) {
			if (tutti_he_gi_ltf_code(kind, gi, ltf) == code) {
				put_number(object, "gi", tutti_he_gi_ns(gi));
				put_number(object, "ltf", ltf);
			}
		}
	}
}

static json_t *decode_su(u64 bits)
{
	u64 escape = HE_SU_GI_LTF | HE_SU_DCM | HE_SU_STBC;
	bool escaped = (bits & escape) == escape;
	/* With BCC the extra segment's bit is reserved. */
	u64 reserved = HE_SU_RESERVED_1 | HE_SU_RESERVED_2 |
		       (bits & HE_SU_LDPC ? 0 : HE_SU_LDPC_EXTRA);
	json_t *object = put_fields(json_object(), su_fields,
				    bits & ~reserved & ~(escaped ? escape : 0));

	put_gi_ltf(object, TUTTI_HE_SU, FIELD_GET(HE_SU_GI_LTF, bits) + escaped);
	put_verdict(object, "reserved_ok", (bits & reserved) == reserved);
	return object;
}

static json_t *decode_mu(u64 bits)
{
	json_t *object = put_fields(json_object(), mu_fields, bits);

	put_verdict(object, "punctured", FIELD_GET(HE_MU_BW, bits) > TUTTI_160MHZ);
	put_number(object, bits & HE_MU_COMPRESSION ? "n_users" : "sig_b_n_sym",
		   FIELD_GET(HE_MU_SIG_B_COUNT, bits) + 1);
	put_gi_ltf(object, TUTTI_HE_MU, FIELD_GET(HE_MU_GI_LTF, bits));
	put_verdict(object, "reserved_ok", bits & HE_MU_RESERVED);
	return object;
}

static json_t *decode_tb(u64 bits)
{
	u64 reserved = HE_TB_RESERVED_1 | HE_TB_RESERVED_2;
	json_t *object = put_fields(json_object(), tb_fields, bits);

	put_verdict(object, "reserved_ok", (bits & reserved) == reserved);
	return object;
}

json_t *decode_he_sig_a(enum tutti_he_kind kind, u64 bits)
{
	json_t *object = kind == TUTTI_HE_SU ? decode_su(bits) :
			 kind == TUTTI_HE_MU ? decode_mu(bits) : decode_tb(bits);

	put_verdict(object, "crc_ok",
		    FIELD_GET(HE_SIG_A_CRC, bits) == tutti_sig_crc4(bits, HE_SIG_A_CRC_COVERS));
	put_verdict(object, "tail_ok", !(bits >> (TUTTI_HE_SIG_A_BITS - HE_TAIL_BITS)));
	return object;
}

/* Returns the block's bits, and adds its verdicts to @object. */
static u64 read_block(struct channel *channel, unsigned int n_bits, json_t *object)
{
	unsigned int n_all = n_bits + HE_CRC_BITS + HE_TAIL_BITS;
	u64 bits;

	if (strlen(channel->text) < n_all)
		die(EXIT_MISTAKE, "sig_b ends before the fields that it and sig_a announce");
	bits = bits_of(channel->text, n_all);
	channel->text += n_all;
	put_verdict(object, "crc_ok", (bits >> n_bits & 0xf) == tutti_sig_crc4(bits, n_bits));
	put_verdict(object, "tail_ok", !(bits >> (n_bits + HE_CRC_BITS)));
	return bits & (BIT_ULL(n_bits) - 1);
}

static void expect(struct channel *channel, enum tutti_ru_size size, unsigned int n,
		   unsigned int n_fields)
{
	while (n_fields--)
		channel->rus[channel->n_fields++] = tutti_ru_nth(TUTTI_160MHZ, size, n);
}

/* The nth 106 tones: one unit with @n_users, or else two pairs, whole where their bit is set. */
static void expect_half(struct channel *channel, unsigned int n, unsigned int n_users,
			unsigned int pairs)
{
	expect(channel, TUTTI_RU_106, n, n_users);
	for (unsigned int i = 0; i < 2 && !n_users; i++) {
		u8 pair = tutti_ru_nth(TUTTI_160MHZ, TUTTI_RU_52, 2 * n + i);
		bool whole = pairs & 2 >> i;

		expect(channel, TUTTI_RU_52, 2 * n + i, whole);
		expect(channel, TUTTI_RU_26, tutti_ru_first_slot(pair), !whole);
		expect(channel, TUTTI_RU_26, tutti_ru_last_slot(pair), !whole);
	}
}

static void expect_narrow(struct channel *channel, unsigned int subchannel, u8 code)
{
	unsigned int low = 0, high = 0, low_pairs = 3, high_pairs = 3, y = (code & 7) + 1;
	u8 ru = tutti_ru_nth(TUTTI_160MHZ, TUTTI_RU_242, subchannel);
	bool middle = code < HE_RU_52_52_106 || code >= HE_RU_106_26_106 ||
		      (code >= HE_RU_SMALL_26_106 && code < HE_RU_106_106);

	if (code >= HE_RU_106_26_106) {
		low = (code >> 3 & 7) + 1;
		high = y;
	} else if (code >= HE_RU_106_106 && code < HE_RU_52_52_52_52) {
		low = (code >> 2 & 3) + 1;
		high = (code & 3) + 1;
	} else if (code >= HE_RU_106_26_SMALL && code < HE_RU_106_106) {
		low = y;
		high_pairs = code >> 3 & 3;
	} else if (code >= HE_RU_SMALL_26_106 && code < HE_RU_106_26_SMALL) {
		low_pairs = code >> 3 & 3;
		high = y;
	} else if (code >= HE_RU_52_52_106 && code < HE_RU_SMALL_26_106) {
		*(code >= HE_RU_106_52_52 ? &low : &high) = y;
	} else if (code < HE_RU_52_52_106) {
		low_pairs = code >> 2;
		high_pairs = code & 3;
	}
	expect_half(channel, 2 * subchannel, low, low_pairs);
	expect(channel, TUTTI_RU_26, tutti_ru_first_slot(ru) + TUTTI_SLOTS_20MHZ / 2, middle);
	expect_half(channel, 2 * subchannel + 1, high, high_pairs);
}

/* False if the code is reserved. */
static bool expect_subchannel(struct channel *channel, unsigned int subchannel, u8 code)
{
	unsigned int doublings = (code - HE_RU_242) / 8;

	if (code >= HE_RU_996 + 8 || (code > HE_RU_996_ELSEWHERE && code < HE_RU_106_26_106))
		return false;
	if (code >= HE_RU_242)
		expect(channel, TUTTI_RU_242 + doublings, subchannel >> doublings, (code & 7) + 1);
	else if (code < HE_RU_242_EMPTY || code > HE_RU_996_ELSEWHERE)
		expect_narrow(channel, subchannel, code);
	return true;
}

/* Where the users are is not known after a wrong CRC or a reserved code, and none is read. */
static void read_common(struct channel *channel, unsigned int c, enum tutti_width width)
{
	unsigned int n = DIV_ROUND_UP(BIT(width), 2);
	u64 bits = read_block(channel, 8 * n + (n > 1), channel->json);
	bool centre = bits >> 8 * n, known = true;
	json_t *codes = json_array();

	for (unsigned int i = 0; i < n; i++) {
		json_array_append_new(codes, json_integer((u8)(bits >> 8 * i)));
		known &= expect_subchannel(channel, 2 * i + c, bits >> 8 * i);
	}
	json_object_set_new(channel->json, "ru_allocation", codes);
	put_verdict(channel->json, "reserved_ok", known);
	if (n > 1)
		put_verdict(channel->json, "centre_26", centre);
	expect(channel, TUTTI_RU_26, c * TUTTI_SLOTS_80MHZ + TUTTI_SLOTS_80MHZ / 2,
	       centre && (!c || width == TUTTI_160MHZ));
	if (!known || json_is_false(json_object_get(channel->json, "crc_ok")))
		channel->n_fields = 0;
}

/* The users of one resource unit take its streams in their order, the first channel's first. */
static void put_streams(json_t *user, u32 bits, const struct channel *channels, const u8 *ru)
{
	unsigned int n_users = 0, place = 0, first = 0;
	u8 nsts[TUTTI_MAX_USERS];

	for (const struct channel *channel = channels; channel < channels + 2; channel++) {
		for (unsigned int i = 0; i < channel->n_fields; i++) {
			place = &channel->rus[i] == ru ? n_users : place;
			n_users += channel->rus[i] == *ru;
		}
	}
	if (n_users == 1) {
		put_fields(user, lone_user_fields, bits);
		return;
	}
	put_number(user, "spatial_configuration", FIELD_GET(HE_USER_SPATIAL, bits));
	if (n_users > TUTTI_MAX_USERS ||
	    !tutti_he_spatial_streams(n_users, FIELD_GET(HE_USER_SPATIAL, bits), nsts))
		return;
	for (unsigned int i = 0; i < place; i++)
		first += nsts[i];
	put_number(user, "nsts", nsts[place]);
	put_number(user, "first_stream", first);
}

static void read_users(struct channel *channels, unsigned int c)
{
	struct channel *channel = &channels[c];
	json_t *users = json_array(), *verdicts = json_object();
	u64 bits = 0;

	for (unsigned int i = 0; i < channel->n_fields; i++, bits >>= HE_USER_BITS) {
		json_t *user = json_pack("{s:o}", "ru", ru_name(channel->rus[i]));

		if (i % 2 == 0)
			bits = read_block(channel, min(channel->n_fields - i, 2U) * HE_USER_BITS,
					  verdicts);
		put_streams(put_fields(user, user_fields, bits), bits, channels, &channel->rus[i]);
		json_object_update(user, verdicts);
		json_array_append_new(users, user);
	}
	json_object_set_new(channel->json, "users", users);
	json_decref(verdicts);
}

/* Whatever follows a channel's last field is padding. */
json_t *decode_he_sig_b(u64 sig_a, char *const *texts, unsigned int n_texts)
{
	unsigned int bw = FIELD_GET(HE_MU_BW, sig_a), n = bw == TUTTI_20MHZ ? 1 : 2;
	unsigned int n_users = FIELD_GET(HE_MU_SIG_B_COUNT, sig_a) + 1;
	enum tutti_width width = bw > TUTTI_160MHZ ? bw / 2 : bw;
	struct channel channels[2] = {};
	json_t *result = json_array();

	if (n_texts != n)
		die(EXIT_MISTAKE, "sig_b must have %s at %u MHz",
		    n == 1 ? "one content channel" : "two content channels",
		    tutti_width_mhz(width));
	for (unsigned int c = 0; c < n; c++) {
		channels[c] = (struct channel) { .text = texts[c], .json = json_object() };
		if (sig_a & HE_MU_COMPRESSION)
			expect(&channels[c], TUTTI_RU_242 + width, 0, (n_users + n - 1 - c) / n);
		else
			read_common(&channels[c], c, width);
	}
	for (unsigned int c = 0; c < n; c++) {
		read_users(channels, c);
		json_array_append_new(result, channels[c].json);
	}
	return result;
}
