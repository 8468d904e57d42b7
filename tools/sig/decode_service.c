// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * tutti sig decode: each user's VHT-SIG-B and SERVICE.
 */
#include "cli.h"
#include "decode.h"

#define CRC8_BITS	8
#define MCS_BITS	4

/* What SERVICE's reader needs of a user's SIG-B. */
struct sig_b {
	u32 body;
	u32 count;
	/* Not valid if the fields given leave it open. */
	struct tutti_rate rate;
};

static u32 low(u64 bits, unsigned int n)
{
	return bits & (BIT_ULL(n) - 1);
}

static void read_short(json_t *object, const struct tutti_txvector *txv, struct sig_b *b)
{
	unsigned int n = tutti_service_layouts[txv->service_format].sig_b_length_bits;

	b->count = low(b->body, n);
	put_number(object, "blocks", b->count);
	put_number(object, "mcs", low(b->body >> n, MCS_BITS));
	if (txv->service_format == TUTTI_SERVICE_BLOCKS512)
		json_object_set_new(object, "coding",
				    json_string(b->body & SHORT_SIG_B_LDPC ? "ldpc" : "bcc"));
	put_verdict(object, "crc_ok", FIELD_GET(SHORT_SIG_B_CRC, b->body) ==
				      tutti_sig_crc4(b->body, SHORT_SIG_B_CRC_COVERS));
}

/* A standard length is in octets, as the field has it: rounded up to four. */
static void read_full(json_t *object, const struct tutti_txvector *txv, struct sig_b *b)
{
	const struct tutti_sig_b_layout *layout = &tutti_sig_b_layouts[txv->users[0].rate.width];
	bool mu = tutti_txvector_is_mu(txv), standard = !txv->service_format;
	bool ndp = !mu && standard && b->body == layout->ndp;
	unsigned int end = mu ? layout->mu_length_bits : layout->bits;
	unsigned int n = tutti_service_layouts[txv->service_format].sig_b_length_bits;

	if (standard)
		n = mu ? layout->mu_length_bits : layout->su_length_bits;
	b->count = low(b->body, n);
	if (n)
		put_number(object, standard ? "length" : "symbols",
			   ndp ? 0 : b->count * (standard ? 4 : 1));
	if (mu) {
		b->rate.mcs = b->body >> end;
		put_number(object, "mcs", b->rate.mcs);
	}
	if (n < end && !ndp)
		put_verdict(object, "reserved_ok", !(low(~b->body, end) >> n));
}

static json_t *decode_sig_b(const struct texts *given, unsigned int u,
			    const struct tutti_txvector *txv, struct sig_b *b)
{
	unsigned int n = tutti_txvector_sig_b_bits(txv) - TAIL_BITS;
	u32 bits = exact_bits(given, SIG_B, u, n + TAIL_BITS);
	json_t *object = json_object();

	b->body = low(bits, n);
	if (n + TAIL_BITS == SHORT_SIG_B_BITS)
		read_short(object, txv, b);
	else
		read_full(object, txv, b);
	if (given[SERVICE_CRC8].n)
		put_verdict(object, "crc_ok", exact_bits(given, SERVICE_CRC8, u, CRC8_BITS) ==
					      tutti_sig_crc8(b->body, n));
	put_verdict(object, "tail_ok", bits == b->body);
	return object;
}

/* APEP_LENGTH; null if the two fields contradict each other, or the rate is not known. */
static json_t *length_of(enum tutti_service_format format, const struct sig_b *b, u32 field)
{
	const struct tutti_service_layout *layout = &tutti_service_layouts[format];
	u32 length = field;

	if (layout->counts != TUTTI_COUNTS_TOTAL && !b->count)
		return json_null();
	if (layout->counts == TUTTI_COUNTS_SHORTFALL)
		length = (b->count << layout->length_bits) - field;
	if (layout->counts == TUTTI_COUNTS_LAST) {
		if (!field || !tutti_rate_valid(&b->rate))
			return json_null();
		length += tutti_service_octets(format, &b->rate, b->count - 1);
		if (length > tutti_service_octets(format, &b->rate, b->count))
			return json_null();
	}
	return length ? json_integer(length) : json_null();
}

static json_t *decode_service(const struct texts *given, unsigned int u,
			      const struct tutti_txvector *txv, const struct sig_b *b)
{
	const struct tutti_service_layout *layout = &tutti_service_layouts[txv->service_format];
	unsigned int before = tutti_sig_b_layouts[txv->users[0].rate.width].bits;
	u32 bits = exact_bits(given, SERVICE, u, layout->bits);
	u32 field = low(bits >> layout->scrambler_bits, layout->length_bits);
	u8 crc = tutti_sig_crc8(b->body | (u64)field << before, before + layout->length_bits);
	/* The standard's reserved bit comes before its CRC, and the others' after. */
	unsigned int crc_at = layout->scrambler_bits + (layout->length_bits ?: 1);
	u64 crc_mask = (BIT_ULL(layout->crc_bits) - 1) << crc_at;
	json_t *object = json_object();

	if (layout->length_bits) {
		put_number(object, "octets", field);
		json_object_set_new(object, "length", length_of(txv->service_format, b, field));
	}
	if (layout->crc_bits)
		put_verdict(object, "crc_ok", !((bits ^ (u64)crc << crc_at) & crc_mask));
	put_verdict(object, "reserved_ok", (bits & ~crc_mask) == field << layout->scrambler_bits);
	return object;
}

static void check_counts(const struct texts *given, const struct tutti_txvector *txv)
{
	unsigned int n_sig_b = given[SIG_B].n, n_service = given[SERVICE].n;

	if (given[SERVICE_CRC8].n && txv->service_format)
		die(EXIT_MISTAKE, "with service_format=%s give service, not service_crc",
		    service_formats[txv->service_format]);
	if (!tutti_txvector_sig_b_bits(txv)) {
		if (n_sig_b || n_service > 1)
			die(EXIT_MISTAKE, "a single user of total24 has a service and no sig_b");
		return;
	}
	if (given[SERVICE_CRC8].n && given[SERVICE_CRC8].n != n_sig_b)
		die(EXIT_MISTAKE, "service_crc needs as many values as sig_b has");
	if (n_service && n_service != n_sig_b)
		die(EXIT_MISTAKE, "service needs as many values as sig_b has");
}

/* The vector has what SIG-A and SIG-X said. Its rates count only if every user's fields came. */
void decode_vht_users(json_t *result, const struct texts *given, const struct tutti_txvector *txv)
{
	unsigned int n = max(given[SIG_B].n, given[SERVICE].n);
	json_t *sig_bs = json_array(), *services = json_array();

	check_counts(given, txv);
	for (unsigned int u = 0; u < n; u++) {
		struct sig_b b = {};

		if (n == txv->n_users)
			b.rate = txv->users[u].rate;
		if (b.rate.layout && !given[SIG_X].n)
			b.rate.nss = 0;
		if (given[SIG_B].n)
			json_array_append_new(sig_bs, decode_sig_b(given, u, txv, &b));
		if (given[SERVICE].n)
			json_array_append_new(services, decode_service(given, u, txv, &b));
	}
	json_object_set_new(result, "sig_b", sig_bs);
	if (given[SERVICE].n)
		json_object_set_new(result, "service", services);
}
