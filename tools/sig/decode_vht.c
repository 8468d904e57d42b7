// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * tutti sig decode: VHT-SIG-A and SIG-X.
 */
#include "cli.h"
#include "decode.h"
#include "drivers/tutti/sig/layout.h"

static const struct field vht_fields[] = {
	{ "width", VHT_SIG_A_BW, AS_WIDTH },
	{ "stbc", VHT_SIG_A_STBC, AS_FLAG },
	{ "gid", VHT_SIG_A_GROUP_ID, AS_NUMBER },
	{ "txop_ps_not_allowed", VHT_SIG_A_NO_TXOP_PS, AS_FLAG },
	{ "sgi", VHT_SIG_A_SGI, AS_FLAG },
	{ "sgi_disambiguation", VHT_SIG_A_SGI_DISAMBIGUATION, AS_FLAG },
	{ "ldpc_extra_symbol", VHT_SIG_A_LDPC_EXTRA, AS_FLAG },
	{}
};

static const struct field vht_su_fields[] = {
	{ "nsts", VHT_SIG_A_SU_NSTS, AS_PLUS_ONE },
	{ "paid", VHT_SIG_A_PARTIAL_AID, AS_NUMBER },
	{ "coding", VHT_SIG_A_LDPC, AS_CODING },
	{ "mcs", VHT_SIG_A_SU_MCS, AS_NUMBER },
	{ "beamformed", VHT_SIG_A_BEAMFORMED, AS_FLAG },
	{}
};

static struct tutti_rate *add_user(struct tutti_txvector *txv, u64 bits, u8 nss, bool ldpc)
{
	struct tutti_rate *rate = &txv->users[txv->n_users++].rate;

	rate->nss = nss;
	rate->ldpc = ldpc;
	rate->format = TUTTI_VHT;
	rate->width = FIELD_GET(VHT_SIG_A_BW, bits);
	return rate;
}

/* These two return whether the reserved bits and values are as they must be. */
static bool read_su(json_t *object, u64 bits, struct tutti_txvector *txv)
{
	static const char *const layouts[4] = { "equal", "unequal", "apart" };
	u64 reserved = VHT_SIG_A_RESERVED & ~VHT_SIG_A_STANDARD;
	struct tutti_rate *rate = add_user(txv, bits, FIELD_GET(VHT_SIG_A_SU_NSTS, bits) + 1,
					   bits & VHT_SIG_A_LDPC);

	put_fields(object, vht_su_fields, bits);
	rate->mcs = FIELD_GET(VHT_SIG_A_SU_MCS, bits);
	if (bits & VHT_SIG_A_STANDARD)
		return (bits & reserved) == reserved;

	txv->service_format = FIELD_GET(VHT_SIG_A_SU_SERVICE, bits);
	rate->layout = FIELD_GET(VHT_SIG_A_SU_LAYOUT, bits);
	json_object_set_new(object, "paid", json_null());
	json_object_set_new(object, "layout", json_pack("s?", layouts[rate->layout]));
	reserved |= VHT_SIG_A_PARTIAL_AID & ~(VHT_SIG_A_SU_SERVICE | VHT_SIG_A_SU_LAYOUT);
	if (rate->layout) {
		reserved |= VHT_SIG_A_SU_MCS | VHT_SIG_A_LDPC;
		rate->mcs = 0;
	}
	return (bits & reserved) == reserved && layouts[rate->layout] &&
	       (rate->layout || txv->service_format);
}

static void put_positions(json_t *object, u64 bits, const u8 *nsts, u32 ldpc,
			  struct tutti_txvector *txv)
{
	unsigned int n = txv->wide ? TUTTI_POSITIONS : TUTTI_VHT_MAX_USERS;
	json_t *codings = json_array();

	for (unsigned int p = 0; p < n; p++) {
		const char *coding = ldpc & BIT(p) ? "ldpc" : "bcc";

		json_array_append_new(codings, nsts[p] ? json_string(coding) : json_null());
		if (nsts[p])
			add_user(txv, bits, nsts[p], ldpc & BIT(p));
	}
	json_object_set_new(object, "nsts", number_list(nsts, n));
	json_object_set_new(object, "coding", codings);
}

/* The PPDU does not name its code. Without one, only the word is shown. */
static void read_word(json_t *object, u64 bits, enum tutti_stream_code code,
		      struct tutti_txvector *txv)
{
	u16 word = FIELD_GET(VHT_SIG_A_MU_NSTS, bits) |
		   FIELD_GET(VHT_SIG_A_WORD_HIGH, bits) << VHT_WORD_LOW_BITS;
	u8 nsts[TUTTI_POSITIONS];
	bool good;

	json_object_set_new(object, "word", bit_string(word, TUTTI_WORD_BITS));
	if (code == TUTTI_CODES)
		return;
	good = tutti_code_read_word(code, word, nsts);
	put_verdict(object, "word_ok", good);
	if (good)
		put_positions(object, bits, nsts, bits & VHT_SIG_A_LDPC ? U8_MAX : 0, txv);
}

static bool read_mu(json_t *object, u64 bits, enum tutti_stream_code code,
		    struct tutti_txvector *txv)
{
	u8 nsts[TUTTI_VHT_MAX_USERS];

	txv->service_format = FIELD_GET(VHT_SIG_A_MU_SERVICE_LOW, ~bits) |
			      FIELD_GET(VHT_SIG_A_MU_SERVICE_HIGH, ~bits) << 1;
	txv->wide = !(bits & VHT_SIG_A_STANDARD);
	if (txv->wide) {
		read_word(object, bits, code, txv);
		return true;
	}

	for (int p = 0; p < TUTTI_VHT_MAX_USERS; p++)
		nsts[p] = FIELD_GET(VHT_SIG_A_MU_NSTS, bits) >> 3 * p & 7;
	put_positions(object, bits, nsts, FIELD_GET(VHT_SIG_A_LDPC, bits) |
		      FIELD_GET(VHT_SIG_A_MU_LDPC_1_TO_3, bits) << 1, txv);
	return bits & VHT_SIG_A_MU_RESERVED & ~VHT_SIG_A_MU_SERVICE_HIGH;
}

static json_t *with_verdicts(json_t *object, u64 bits)
{
	put_verdict(object, "crc_ok",
		    FIELD_GET(SIG_A_CRC, bits) == tutti_sig_crc8(bits, SIG_A_CRC_COVERS));
	put_verdict(object, "tail_ok", !(bits >> (TUTTI_SIG_A_BITS - TAIL_BITS)));
	return object;
}

static json_t *decode_sig_a(u64 bits, enum tutti_stream_code code, struct tutti_txvector *txv)
{
	json_t *object = put_fields(json_object(), vht_fields, bits);
	bool good;

	*txv = (struct tutti_txvector) {
		.group_id = FIELD_GET(VHT_SIG_A_GROUP_ID, bits),
		.users[0].rate = { .format = TUTTI_VHT, .width = FIELD_GET(VHT_SIG_A_BW, bits) },
	};
	good = tutti_txvector_is_mu(txv) ? read_mu(object, bits, code, txv) :
					   read_su(object, bits, txv);
	if (txv->service_format)
		json_object_set_new(object, "service_format",
				    json_string(service_formats[txv->service_format]));
	put_verdict(object, "reserved_ok", good);
	return with_verdicts(object, bits);
}

static json_t *nibbles(const struct tutti_rate *rate, unsigned int subband)
{
	json_t *list = json_array();

	for (unsigned int s = 0; s < rate->nss; s++)
		json_array_append_new(list, json_integer(tutti_rate_nibble(rate, subband, s)));
	return list;
}

static json_t *decode_sig_x(u64 bits, struct tutti_rate *rate)
{
	struct tutti_rate read = *rate;
	bool good = tutti_layout_read(bits, &read);
	json_t *object = json_object(), *subbands;

	if (good)
		*rate = read;
	if (good && rate->layout == TUTTI_APART) {
		json_object_set_new(object, "stream_mcs", nibbles(rate, 0));
	} else if (good) {
		subbands = json_array();
		for (unsigned int b = 0; b < TUTTI_SUBBANDS; b++)
			json_array_append_new(subbands, nibbles(rate, b));
		json_object_set_new(object, "bits", subbands);
		json_object_set_new(object, "code_rate",
				    json_string(code_rates[bits % BIT(SIG_X_CODE_BITS)]));
	}
	put_verdict(object, "loading_ok", good);
	return with_verdicts(object, bits);
}

void decode_vht(json_t *result, const struct texts *given, enum tutti_stream_code code)
{
	struct tutti_txvector txv;
	json_t *sig_a = decode_sig_a(exact_bits(given, SIG_A, 0, TUTTI_SIG_A_BITS), code, &txv);

	if (given[KIND].n || given[RL_SIG].n)
		die(EXIT_MISTAKE, "kind and rl_sig are for HE, whose sig_a has 52 bits");
	if (given[SIG_X].n && !txv.users[0].rate.layout)
		die(EXIT_MISTAKE, "sig_a says that the streams are equal, so there is no sig_x");

	json_object_set_new(result, "format", json_string("vht"));
	json_object_set_new(result, "kind", json_string(tutti_txvector_is_mu(&txv) ? "mu" : "su"));
	json_object_set_new(result, "sig_a", sig_a);
	if (given[SIG_X].n)
		json_object_set_new(result, "sig_x",
				    decode_sig_x(exact_bits(given, SIG_X, 0, TUTTI_SIG_X_BITS),
						 &txv.users[0].rate));
	decode_vht_users(result, given, &txv);
}
