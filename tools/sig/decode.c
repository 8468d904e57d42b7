// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * tutti sig decode: from bit strings to named fields. The arguments and L-SIG are here.
 */
#include "cli.h"
#include "decode.h"

#define L_SIG_RESERVED	BIT(4)

static const char *const key_names[N_KEYS] = {
	"l_sig", "rl_sig", "sig_a", "sig_x", "kind", "sig_b", "service_crc", "service",
};

static void take(struct texts *given, char *argument)
{
	char *rest = argument, *key = strsep(&rest, "="), *item;
	int k = 0;

	while (k < N_KEYS && strcmp(key, key_names[k]))
		k++;
	if (k == N_KEYS || !rest)
		die(EXIT_MISTAKE, "\"%s\" is not KEY=VALUE with one of the keys %s", key,
		    "l_sig, rl_sig, sig_a, sig_x, sig_b, service, service_crc, stream_code and kind");
	if (given[k].n)
		die(EXIT_MISTAKE, "%s is given twice", key);

	while ((item = strsep(&rest, ","))) {
		if (given[k].n == (k >= SIG_B ? TUTTI_MAX_USERS : 1))
			die(EXIT_MISTAKE, "%s has too many values", key);
		if (k != KIND && item[strspn(item, "01")])
			die(EXIT_MISTAKE, "%s must be made of 0 and 1, not \"%s\"", key, item);
		given[k].items[given[k].n++] = item;
	}
}

u64 exact_bits(const struct texts *given, int key, unsigned int i, unsigned int n)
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

	if (given[SERVICE].n || given[SIG_X].n)
		die(EXIT_MISTAKE, "service and sig_x are for VHT, whose sig_a has 48 bits");
	if (given[SERVICE_CRC8].n || (given[SIG_B].n && kind != TUTTI_HE_MU))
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
	struct txvector_keys group = { .format = TUTTI_VHT };
	struct texts given[N_KEYS] = {};
	json_t *result = json_object();
	size_t sig_a_bits;

	for (int i = 1 + (said_he || said_vht); i < argc; i++)
		if (!is_code_key(argv[i]) || !txvector_take(&group, argv[i]))
			take(given, argv[i]);
	if (!given[SIG_A].n && (!given[L_SIG].n || given[SIG_X].n || given[SIG_B].n ||
				given[SERVICE_CRC8].n || given[SERVICE].n))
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
			decode_vht(result, given, txvector_stream_code(group.lists));
	}
	print_json(stdout, result);
	return 0;
}
