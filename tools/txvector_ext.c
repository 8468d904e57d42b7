// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The keys of VHT's extensions, and the fields that they add.
 */
#include "cli.h"
#include "txvector.h"

#define NIBBLE_BITS	4

enum { STANDARD, FIXED, UNARY, RANK, ORDERED, PRESET };

const char *const stream_codes[] = {
	"standard", "fixed", "unary", "rank", "ordered", "preset", NULL
};

const char *const unary_forms[] = { "whole", "short", "cut", "zeros", "ones", NULL };
const char *const stream_orders[] = { "descending", "ascending", NULL };
const char *const code_rates[] = { "1/2", "2/3", "3/4", "5/6", NULL };
const u8 code_rate_twelfths[] = { 6, 8, 9, 10 };

const char *const service_formats[] = {
	"standard", "last16", "last24", "total24", "total32", "long32", "blocks512", "blocks256",
	NULL
};

/* One subband's list, as in &tutti_rate.loading. No nibble is 0, so that tells its length. */
bool loading_parse(const char *text, u32 *loading)
{
	*loading = 0;
	for (unsigned int s = 0; s < TUTTI_LAYOUT_STREAMS; s++, text += 2) {
		if (!text[0] || !strchr("12468", text[0]))
			return false;
		*loading |= (text[0] - '0') << NIBBLE_BITS * s;
		if (text[1] != ',')
			return !text[1];
	}
	return false;
}

/* %TUTTI_CODES for the standard's four positions. */
enum tutti_stream_code txvector_stream_code(const struct key_list *lists)
{
	static const u8 first[] = {
		[STANDARD] = TUTTI_CODES, [FIXED] = TUTTI_CODE_FIXED,
		[UNARY] = TUTTI_CODE_UNARY_WHOLE, [RANK] = TUTTI_CODE_RANK,
		[ORDERED] = TUTTI_CODE_DESCENDING, [PRESET] = TUTTI_CODE_PRESET,
	};
	unsigned int name = lists[KEY_STREAM_CODE].values[0];

	if (lists[KEY_UNARY_FORM].n && name != UNARY)
		die(EXIT_MISTAKE, "unary_form needs stream_code=unary");
	if (lists[KEY_STREAM_ORDER].n && name != ORDERED)
		die(EXIT_MISTAKE, "stream_order needs stream_code=ordered");
	return first[name] + lists[KEY_UNARY_FORM].values[0] + lists[KEY_STREAM_ORDER].values[0];
}

static unsigned int loaded_streams(const struct key_list *lists)
{
	const struct key_list *bits = &lists[KEY_BITS];
	unsigned int nss = DIV_ROUND_UP(fls(bits->values[0]), NIBBLE_BITS);

	if (!bits->n != !lists[KEY_CODE_RATE].n)
		die(EXIT_MISTAKE, "bits and code_rate need each other");
	if (!bits->n)
		return lists[KEY_STREAM_MCS].n;
	if (lists[KEY_STREAM_MCS].n)
		die(EXIT_MISTAKE, "bits and stream_mcs exclude each other");
	if (bits->n != 1 && bits->n != TUTTI_SUBBANDS)
		die(EXIT_MISTAKE, "bits needs one list, or four with / between them");
	for (unsigned int b = 1; b < bits->n; b++)
		if ((unsigned int)DIV_ROUND_UP(fls(bits->values[b]), NIBBLE_BITS) != nss)
			die(EXIT_MISTAKE, "bits needs as many streams in every subband");
	return nss;
}

/* Once the keys are all in: a loading stands for nsts, mcs and coding. */
void txvector_imply(struct txvector_keys *keys)
{
	struct key_list *lists = keys->lists;
	unsigned int nss = loaded_streams(lists);

	if (!nss)
		return;
	if (lists[KEY_MCS].n)
		die(EXIT_MISTAKE, "bits and stream_mcs take the place of mcs");
	if (lists[KEY_NSTS].n > 1 || (lists[KEY_NSTS].n && lists[KEY_NSTS].values[0] != nss))
		die(EXIT_MISTAKE, "bits and stream_mcs are for a single user, here with nsts=%u",
		    nss);
	lists[KEY_NSTS] = (struct key_list) { 1, { nss } };
	lists[KEY_MCS] = (struct key_list) { 1, { 0 } };
	if (!lists[KEY_CODING].n)
		lists[KEY_CODING] = (struct key_list) { 1, { true } };
}

void txvector_make_ext(const struct key_list *lists, struct tutti_txvector *txv)
{
	const struct key_list *bits = &lists[KEY_BITS], *mcs = &lists[KEY_STREAM_MCS];
	enum tutti_stream_code code = txvector_stream_code(lists);
	struct tutti_rate *rate = &txv->users[0].rate;

	txv->wide = code != TUTTI_CODES;
	txv->stream_code = txv->wide ? code : 0;
	txv->service_format = lists[KEY_SERVICE_FORMAT].values[0];
	if (!txv->wide && lists[KEY_NSTS].n > TUTTI_VHT_MAX_USERS)
		die(EXIT_MISTAKE, "nsts must be up to four numbers, or eight with a stream_code");

	if (bits->n) {
		rate->layout = TUTTI_UNEQUAL;
		rate->twelfths = code_rate_twelfths[lists[KEY_CODE_RATE].values[0]];
		for (unsigned int b = 0; b < TUTTI_SUBBANDS; b++)
			rate->loading[b] = bits->values[b % bits->n];
	} else if (mcs->n) {
		rate->layout = TUTTI_APART;
		for (unsigned int s = 0; s < mcs->n; s++)
			rate->loading[0] |= mcs->values[s] << NIBBLE_BITS * s;
	}
	if (txv->partial_aid && (txv->service_format || rate->layout))
		die(EXIT_MISTAKE, "with service_format, bits or stream_mcs a PPDU has no paid");
}

void txvector_describe_ext(json_t *result, const struct tutti_txvector *txv,
			   const struct tutti_sig *sig)
{
	const struct tutti_rate *rate = &txv->users[0].rate;
	unsigned int n = tutti_service_bits(txv->service_format);
	json_t *services = json_array();
	u8 nsts[TUTTI_POSITIONS];

	for (unsigned int u = 0; u < txv->n_users && txv->users[u].length; u++)
		json_array_append_new(services, bit_string(sig->service[u], n));
	json_object_set_new(result, "service", services);

	if (txv->wide) {
		tutti_txvector_allocation(txv, nsts);
		json_object_set_new(result, "word",
				    bit_string(tutti_code_word(txv->stream_code, nsts),
					       TUTTI_WORD_BITS));
	}
	if (rate->layout) {
		json_object_set_new(result, "sig_x", bit_string(sig->sig_x, TUTTI_SIG_X_BITS));
		json_object_set_new(result, "n_cbps", json_integer(tutti_rate_n_cbps(rate)));
		json_object_set_new(result, "n_dbps", json_integer(tutti_rate_n_dbps(rate)));
	}
}
