// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * tutti sig decode: from bit strings to named fields. L-SIG and VHT are here.
 */
#include "cli.h"
#include "drivers/tutti/sig/fields.h"
#include "sig.h"

#define CRC8_BITS	8
#define TAIL_BITS	6
#define L_SIG_RESERVED	BIT(4)

enum { L_SIG, RL_SIG, SIG_A, SIG_B, SERVICE, KIND, N_KEYS };

static const char *const key_names[N_KEYS] = {
	"l_sig", "rl_sig", "sig_a", "sig_b", "service_crc", "kind",
};

struct texts {
	unsigned int n;
	char *items[TUTTI_VHT_MAX_USERS];
};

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

static void take(struct texts *given, char *argument)
{
	char *rest = argument, *key = strsep(&rest, "="), *item;
	int k = 0;

	while (k < N_KEYS && strcmp(key, key_names[k]))
		k++;
	if (k == N_KEYS || !rest)
		die(EXIT_MISTAKE, "\"%s\" is not KEY=VALUE with one of the keys %s", key,
		    "l_sig, rl_sig, sig_a, sig_b, service_crc and kind");
	if (given[k].n)
		die(EXIT_MISTAKE, "%s is given twice", key);

	while ((item = strsep(&rest, ","))) {
		if (given[k].n == (k == SIG_B || k == SERVICE ? TUTTI_VHT_MAX_USERS : 1))
			die(EXIT_MISTAKE, "%s has too many values", key);
		if (k != KIND && item[strspn(item, "01")])
			die(EXIT_MISTAKE, "%s must be made of 0 and 1, not \"%s\"", key, item);
		given[k].items[given[k].n++] = item;
	}
}

static u64 exact_bits(const struct texts *given, int key, unsigned int i, unsigned int n)
{
	const char *text = given[key].items[i];

	if (strlen(text) != n)
		die(EXIT_MISTAKE, "%s must have %u bits, not %zu", key_names[key], n, strlen(text));
	return bits_of(text, n);
}

static json_t *decode_l_sig(u32 bits)
{
	/* By the RATE field, whose last bit is always set. */
	static const u8 rates_mbps[16] = { [8] = 48, 24, 12, 6, 54, 36, 18, 9 };
	unsigned int mbps = rates_mbps[FIELD_GET(L_SIG_RATE, bits)];
	unsigned int length = FIELD_GET(L_SIG_LENGTH, bits);
	json_t *object = json_pack("{s:n, s:i, s:n}", "rate_mbps", "length", length, "txtime_us");

	if (mbps) {
		put_number(object, "rate_mbps", mbps);
		put_number(object, "txtime_us",
			   20 + 4 * DIV_ROUND_UP(16 + 8 * length + TAIL_BITS, 4 * mbps));
	}
	put_verdict(object, "reserved_ok", !(bits & L_SIG_RESERVED));
	put_verdict(object, "parity_ok", !(hweight32(bits & (2 * L_SIG_PARITY - 1)) & 1));
	put_verdict(object, "tail_ok", !(bits >> (TUTTI_L_SIG_BITS - TAIL_BITS)));
	return object;
}

static bool vht_is_mu(u64 sig_a)
{
	unsigned int gid = FIELD_GET(VHT_SIG_A_GROUP_ID, sig_a);

	return gid != TUTTI_GID_TO_AP && gid != TUTTI_GID_FROM_AP;
}

static void put_positions(json_t *object, u64 bits)
{
	u32 ldpc = FIELD_GET(VHT_SIG_A_LDPC, bits) |
		   FIELD_GET(VHT_SIG_A_MU_LDPC_1_TO_3, bits) << 1;
	json_t *streams = json_array(), *codings = json_array();

	for (int p = 0; p < TUTTI_VHT_MAX_USERS; p++) {
		unsigned int nsts = FIELD_GET(VHT_SIG_A_MU_NSTS, bits) >> 3 * p & 7;

		json_array_append_new(streams, json_integer(nsts));
		json_array_append_new(codings, nsts ? json_string(ldpc & BIT(p) ? "ldpc" : "bcc") :
						      json_null());
	}
	json_object_set_new(object, "nsts", streams);
	json_object_set_new(object, "coding", codings);
}

static json_t *decode_vht_sig_a(u64 bits)
{
	u64 reserved = VHT_SIG_A_RESERVED | (vht_is_mu(bits) ? VHT_SIG_A_MU_RESERVED : 0);
	json_t *object = put_fields(json_object(), vht_fields, bits);

	if (vht_is_mu(bits))
		put_positions(object, bits);
	else
		put_fields(object, vht_su_fields, bits);
	put_verdict(object, "reserved_ok", (bits & reserved) == reserved);
	put_verdict(object, "crc_ok",
		    FIELD_GET(SIG_A_CRC, bits) == tutti_sig_crc8(bits, SIG_A_CRC_COVERS));
	put_verdict(object, "tail_ok", !(bits >> (TUTTI_SIG_A_BITS - TAIL_BITS)));
	return object;
}

/* The length is in octets, as the field has it: rounded up to four. */
static json_t *decode_vht_sig_b(const struct texts *given, unsigned int u, u64 sig_a)
{
	const struct tutti_sig_b_layout *layout =
		&tutti_sig_b_layouts[FIELD_GET(VHT_SIG_A_BW, sig_a)];
	u32 bits = exact_bits(given, SIG_B, u, layout->bits + TAIL_BITS);
	u32 body = bits & GENMASK(layout->bits - 1, 0);
	bool mu = vht_is_mu(sig_a), ndp = !mu && body == layout->ndp;
	unsigned int length_bits = mu ? layout->mu_length_bits : layout->su_length_bits;
	json_t *object = json_object();

	put_number(object, "length", ndp ? 0 : 4 * (body & GENMASK(length_bits - 1, 0)));
	if (mu)
		put_number(object, "mcs", body >> length_bits);
	else if (!ndp)
		put_verdict(object, "reserved_ok",
			    body >> length_bits == BIT(layout->bits - length_bits) - 1);
	if (given[SERVICE].n)
		put_verdict(object, "crc_ok", exact_bits(given, SERVICE, u, CRC8_BITS) ==
					      tutti_sig_crc8(body, layout->bits));
	put_verdict(object, "tail_ok", bits == body);
	return object;
}

static void decode_vht(json_t *result, const struct texts *given)
{
	u64 sig_a = exact_bits(given, SIG_A, 0, TUTTI_SIG_A_BITS);
	json_t *users = json_array();

	if (given[KIND].n || given[RL_SIG].n)
		die(EXIT_MISTAKE, "kind and rl_sig are for HE, whose sig_a has 52 bits");
	if (given[SERVICE].n && given[SERVICE].n != given[SIG_B].n)
		die(EXIT_MISTAKE, "service_crc needs as many values as sig_b has");
	json_object_set_new(result, "format", json_string("vht"));
	json_object_set_new(result, "kind", json_string(vht_is_mu(sig_a) ? "mu" : "su"));
	json_object_set_new(result, "sig_a", decode_vht_sig_a(sig_a));
	for (unsigned int u = 0; u < given[SIG_B].n; u++)
		json_array_append_new(users, decode_vht_sig_b(given, u, sig_a));
	json_object_set_new(result, "sig_b", users);
}

/* HE-SIG-A does not say whether it is that of an MU PPDU. L-SIG does. */
static enum tutti_he_kind he_kind(const struct texts *given, u64 sig_a)
{
	unsigned int remainder;

	for (int kind = 0; given[KIND].n && he_kinds[kind]; kind++)
		if (!strcmp(given[KIND].items[0], he_kinds[kind]))
			return kind;
	if (given[KIND].n || !given[L_SIG].n)
		die(EXIT_MISTAKE, "an HE sig_a needs l_sig, or kind=su, mu or tb");

	remainder = FIELD_GET(L_SIG_LENGTH, exact_bits(given, L_SIG, 0, TUTTI_L_SIG_BITS)) % 3;
	if (!remainder)
		die(EXIT_MISTAKE, "l_sig has a length that 3 divides, which no HE PPDU has; %s",
		    "give kind=su, mu or tb to read on");
	if (remainder == 2)
		return TUTTI_HE_MU;
	return sig_a & HE_SU_FORMAT ? TUTTI_HE_SU : TUTTI_HE_TB;
}

static void decode_he(json_t *result, const struct texts *given)
{
	u64 sig_a = exact_bits(given, SIG_A, 0, TUTTI_HE_SIG_A_BITS);
	enum tutti_he_kind kind = he_kind(given, sig_a);

	if (given[SERVICE].n || (given[SIG_B].n && kind != TUTTI_HE_MU))
		die(EXIT_MISTAKE, "an HE PPDU has no service_crc, and only one of kind mu a sig_b");
	json_object_set_new(result, "format", json_string("he"));
	json_object_set_new(result, "kind", json_string(he_kinds[kind]));
	json_object_set_new(result, "sig_a", decode_he_sig_a(kind, sig_a));
	json_object_set_new(result, "sig_b", given[SIG_B].n ?
			    decode_he_sig_b(sig_a, given[SIG_B].items, given[SIG_B].n) :
			    json_array());
}

/* The format may come first, though the length of sig_a tells it. */
int decode_main(int argc, char **argv)
{
	bool said_he = argc > 1 && !strcmp(argv[1], "he");
	bool said_vht = argc > 1 && !strcmp(argv[1], "vht");
	struct texts given[N_KEYS] = {};
	json_t *result = json_object();
	size_t sig_a_bits;

	for (int i = 1 + (said_he || said_vht); i < argc; i++)
		take(given, argv[i]);
	if (!given[SIG_A].n && (!given[L_SIG].n || given[SIG_B].n || given[SERVICE].n))
		die(EXIT_MISTAKE, "sig_a is missing; see tutti sig --help");
	for (int key = L_SIG; key <= RL_SIG; key++)
		if (given[key].n)
			json_object_set_new(result, key_names[key],
					    decode_l_sig(exact_bits(given, key, 0,
								    TUTTI_L_SIG_BITS)));
	if (given[L_SIG].n && given[RL_SIG].n)
		put_verdict(json_object_get(result, "rl_sig"), "repeats_ok",
			    !strcmp(given[L_SIG].items[0], given[RL_SIG].items[0]));

	if (given[SIG_A].n) {
		sig_a_bits = strlen(given[SIG_A].items[0]);
		if (sig_a_bits != TUTTI_SIG_A_BITS && sig_a_bits != TUTTI_HE_SIG_A_BITS)
			die(EXIT_MISTAKE, "sig_a must have 48 bits for VHT or 52 for HE, not %zu",
			    sig_a_bits);
		if (said_he || (!said_vht && sig_a_bits == TUTTI_HE_SIG_A_BITS))
			decode_he(result, given);
		else
			decode_vht(result, given);
	}
	print_json(stdout, result);
	return 0;
}
