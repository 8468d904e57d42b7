// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From KEY=VALUE arguments to the driver's TXVECTOR and signal fields.
 */
#include "cli.h"
#include "drivers/tutti/sig/layout.h"
#include "txvector.h"

#define HT_MAX_MCS	31

#define WORDS_OF(...)	((const char *const []) { __VA_ARGS__, NULL })

static const char *const codings[] = { "bcc", "ldpc", NULL };

/* A key without a rule is not one of the format's. */
struct rule {
	const char *name;
	u32 max;
	bool list;
	const char *allowed;
	const char *const *words;
};

static const struct rule known[TXVECTOR_KEYS] = {
	[KEY_WIDTH] = { "width", 160, false, "20, 40, 80 or 160", NULL },
	[KEY_GID] = { "gid", TUTTI_GID_FROM_AP, false, "0 to 63", NULL },
	[KEY_NSTS] = { "nsts", TUTTI_MAX_STREAMS, true, "up to eight numbers from 0 to 8", NULL },
	[KEY_MCS] = { "mcs", TUTTI_VHT_MAX_MCS, true, "up to eight numbers from 0 to 9", NULL },
	[KEY_LENGTH] = { "length", TUTTI_VHT_MAX_LENGTH, true,
			 "up to eight numbers from 0 to 1048575", NULL },
	[KEY_CODING] = { "coding", 0, true, "up to eight of bcc and ldpc", codings },
	[KEY_SGI] = { "sgi", 1, false, "0 or 1", NULL },
	[KEY_PAID] = { "paid", TUTTI_MAX_PARTIAL_AID, false, "0 to 511", NULL },
	[KEY_BEAMFORMED] = { "beamformed", 1, false, "0 or 1", NULL },
	[KEY_STREAM_CODE] = { "stream_code", 0, false,
			      "standard, fixed, unary, rank, ordered or preset", stream_codes },
	[KEY_UNARY_FORM] = { "unary_form", 0, false, "whole, short, cut, zeros or ones",
			     unary_forms },
	[KEY_STREAM_ORDER] = { "stream_order", 0, false, "descending or ascending", stream_orders },
	[KEY_SERVICE_FORMAT] = { "service_format", 0, false,
				 "standard, last16, last24, total24, total32, long32, blocks512 or blocks256",
				 service_formats },
	[KEY_BITS] = { "bits", 0, true, "up to four of 1, 2, 4, 6 and 8, with / between subbands",
		       NULL },
	[KEY_CODE_RATE] = { "code_rate", 0, false, "1/2, 2/3, 3/4 or 5/6", code_rates },
	[KEY_STREAM_MCS] = { "stream_mcs", TUTTI_VHT_MAX_MCS, true,
			     "two to four numbers from 0 to 9", NULL },
};

static const struct rule known_he[TXVECTOR_KEYS] = {
	[KEY_WIDTH] = { "width", 160, false, "20, 40, 80 or 160", NULL },
	[KEY_NSTS] = { "nsts", TUTTI_MAX_STREAMS, true, "up to eight numbers from 1 to 8", NULL },
	[KEY_MCS] = { "mcs", TUTTI_HE_MAX_MCS, true, "up to eight numbers from 0 to 11", NULL },
	[KEY_LENGTH] = { "length", TUTTI_HE_MAX_LENGTH, true,
			 "up to eight numbers from 0 to 6500631", NULL },
	[KEY_CODING] = { "coding", 0, true, "up to eight of bcc and ldpc", codings },
	[KEY_BEAMFORMED] = { "beamformed", 1, false, "0 or 1", NULL },
	[KEY_KIND] = { "kind", 0, false, "su, mu or tb", he_kinds },
	[KEY_GI] = { "gi", 0, false, "800, 1600 or 3200", WORDS_OF("800", "1600", "3200") },
	[KEY_LTF] = { "ltf", 0, false, "1, 2 or 4", WORDS_OF("1", "2", "4") },
	[KEY_RU] = { "ru", 0, true, "up to eight of TONES:N, such as 26:5, 106:2 or 996:1", NULL },
	[KEY_STA_ID] = { "sta_id", TUTTI_MAX_STA_ID, true, "up to eight numbers to 2047", NULL },
	[KEY_FIRST_STREAM] = { "first_stream", 7, true, "up to eight numbers from 0 to 7", NULL },
	[KEY_COLOR] = { "color", TUTTI_MAX_BSS_COLOR, false, "0 to 63", NULL },
	[KEY_UPLINK] = { "uplink", 1, false, "0 or 1", NULL },
	[KEY_BEAM_CHANGE] = { "beam_change", 1, false, "0 or 1", NULL },
	[KEY_PADDING] = { "padding", 0, false, "0, 8 or 16", WORDS_OF("0", "8", "16") },
	[KEY_TXOP] = { "txop", 8448, false, "0 to 8448", NULL },
	[KEY_SIG_B_MCS] = { "sig_b_mcs", TUTTI_MAX_SIG_B_MCS, false, "0 to 5", NULL },
	[KEY_EXTENDED] = { "extended", 1, false, "0 or 1", NULL },
	[KEY_CSD_TRIGGER] = { "csd_trigger", 0, false, "same, double or rounded",
			      WORDS_OF("same", "double", "rounded") },
	[KEY_CSD_OFDMA] = { "csd_ofdma", 0, false, "off or on", WORDS_OF("off", "on") },
};

const char *txvector_key_name(enum txvector_key key)
{
	return known[key].name ?: known_he[key].name;
}

static struct rule rule_of(enum tutti_format format, int key)
{
	if (key == KEY_MCS && format == TUTTI_HT)
		return (struct rule) { "mcs", HT_MAX_MCS, false, "0 to 31", NULL };
	if (key == KEY_MCS && format == TUTTI_LEGACY)
		return (struct rule) { "mcs", 7, false, "0 to 7, for 6 to 54 Mbit/s", NULL };
	if (key >= KEY_STREAM_CODE && format < TUTTI_VHT)
		return (struct rule) {};
	return format == TUTTI_HE ? known_he[key] : known[key];
}

static bool parse_item(int key, const struct rule *rule, const char *text, u32 *value)
{
	if (key == KEY_RU)
		return ru_parse(text, value);
	if (key == KEY_BITS)
		return loading_parse(text, value);
	if (rule->words) {
		for (*value = 0; rule->words[*value]; ++*value)
			if (!strcmp(text, rule->words[*value]))
				return true;
		return false;
	}
	if (kstrtouint(text, 10, value) || *value > rule->max)
		return false;
	return key != KEY_WIDTH || (*value % 20 == 0 && hweight32(*value / 20) == 1);
}

/* False if the argument has some other key. */
bool txvector_take(struct txvector_keys *keys, const char *argument)
{
	char *rest = strdupa(argument), *name = strsep(&rest, "="), *item;
	struct key_list *list;
	struct rule rule;
	int key = 0;

	while (key < TXVECTOR_KEYS && strcmp(name, txvector_key_name(key)))
		key++;
	if (key == TXVECTOR_KEYS || !rest)
		return false;
	rule = rule_of(keys->format, key);
	if (!rule.name)
		return false;

	list = &keys->lists[key];
	if (list->n)
		die(EXIT_MISTAKE, "%s is given twice", rule.name);
	while ((item = strsep(&rest, key == KEY_BITS ? "/" : ",")))
		if (list->n == (rule.list ? TUTTI_MAX_USERS : 1) ||
		    !parse_item(key, &rule, item, &list->values[list->n++]))
			die(EXIT_MISTAKE, "%s must be %s, not \"%s\"", rule.name, rule.allowed,
			    strchr(argument, '=') + 1);
	return true;
}

static u32 user_value(const struct key_list *lists, int key, unsigned int position,
		      unsigned int user)
{
	const struct key_list *list = &lists[key];
	unsigned int n_users = 0;

	for (unsigned int p = 0; p < lists[KEY_NSTS].n; p++)
		n_users += !!lists[KEY_NSTS].values[p];

	if (list->n == lists[KEY_NSTS].n)
		return list->values[position];
	if (list->n == n_users)
		return list->values[user];
	if (key == KEY_CODING && list->n <= 1)
		return list->values[0];
	if (key == KEY_MCS && !list->n && lists[KEY_LENGTH].n == 1 && !lists[KEY_LENGTH].values[0])
		return 0;
	die(EXIT_MISTAKE, "%s needs as many values as nsts has, which is %u", known[key].name,
	    lists[KEY_NSTS].n);
}

/* An HT MCS tells its streams too. */
static void split_ht_mcs(const struct key_list *lists, struct tutti_rate *rate)
{
	unsigned int nss = rate->mcs / 8 + 1;

	if (lists[KEY_NSTS].values[0] > 1 && lists[KEY_NSTS].values[0] != nss)
		die(EXIT_MISTAKE, "mcs=%u has nsts=%u in an HT PPDU", rate->mcs, nss);
	rate->nss = nss;
	rate->mcs %= 8;
}

/* After txvector_imply(), and with width and nsts. */
void txvector_make(const struct txvector_keys *keys, struct tutti_txvector *txv)
{
	const struct key_list *lists = keys->lists;

	if (keys->format == TUTTI_HE) {
		txvector_make_he(lists, txv);
		return;
	}
	*txv = (struct tutti_txvector) {
		.group_id = lists[KEY_GID].n ? lists[KEY_GID].values[0] : TUTTI_GID_FROM_AP,
		.partial_aid = lists[KEY_PAID].values[0],
		.beamformed = lists[KEY_BEAMFORMED].values[0],
	};
	for (unsigned int p = 0; p < lists[KEY_NSTS].n; p++) {
		unsigned int u = txv->n_users;

		if (!lists[KEY_NSTS].values[p])
			continue;
		txv->users[txv->n_users++] = (struct tutti_tx_user) {
			.rate = {
				.format = keys->format,
				.width = fls(lists[KEY_WIDTH].values[0] / 20) - 1,
				.nss = lists[KEY_NSTS].values[p],
				.mcs = user_value(lists, KEY_MCS, p, u),
				.sgi = lists[KEY_SGI].values[0],
				.ldpc = user_value(lists, KEY_CODING, p, u),
			},
			.position = p,
			.length = user_value(lists, KEY_LENGTH, p, u),
		};
	}
	if (keys->format == TUTTI_HT)
		split_ht_mcs(lists, &txv->users[0].rate);
	txvector_make_ext(lists, txv);
}

static void check_before_he(const struct tutti_txvector *txv)
{
	for (unsigned int u = 0; u < txv->n_users; u++) {
		const struct tutti_rate *rate = &txv->users[u].rate;

		if (rate->layout && !tutti_rate_valid(rate))
			die(EXIT_MISTAKE, "%s makes no PPDU: %s",
			    rate->layout == TUTTI_APART ? "stream_mcs" : "bits",
			    tutti_layout_fault(rate));
		if (txv->service_format && tutti_rate_valid(rate) &&
		    txv->users[u].length > tutti_service_max_length(txv->service_format, rate))
			die(EXIT_MISTAKE, "length is at most %u here, with service_format=%s",
			    tutti_service_max_length(txv->service_format, rate),
			    service_formats[txv->service_format]);
		if (!tutti_rate_valid(rate) && rate->format != TUTTI_VHT)
			die(EXIT_MISTAKE, "%s", rate->format == TUTTI_HT ?
			    "width must be 20 or 40 in an HT PPDU" :
			    "a legacy PPDU has one stream, BCC and the long guard interval");
		if (!tutti_rate_valid(rate))
			die(EXIT_MISTAKE,
			    "mcs=%u is not valid with nsts=%u at %u MHz; the others are", rate->mcs,
			    rate->nss, tutti_width_mhz(rate->width));
	}
	if (tutti_txvector_fault(txv))
		die(EXIT_MISTAKE, "gid, nsts and length make no PPDU: %s",
		    tutti_txvector_fault(txv));
	if (tutti_txvector_is_mu(txv) && (txv->partial_aid || txv->beamformed))
		die(EXIT_MISTAKE,
		    "paid and beamformed are for single-user PPDUs, with gid 0 or 63");
}

void txvector_encode(const struct tutti_txvector *txv, struct tutti_sig *sig)
{
	if (txv->users[0].rate.format != TUTTI_HE)
		check_before_he(txv);
	else if (tutti_txvector_fault(txv))
		die(EXIT_MISTAKE, "the keys make no PPDU: %s", tutti_txvector_fault(txv));

	if (!tutti_sig_encode(txv, sig))
		return;
	if (sig->timing.txtime_us > TUTTI_MAX_PPDU_US)
		die(EXIT_MISTAKE, "length makes the PPDU last %u us; the most is %u",
		    sig->timing.txtime_us, TUTTI_MAX_PPDU_US);
	die(EXIT_MISTAKE, "length is more than VHT-SIG-B can say at this width");
}

json_t *bit_string(u64 bits, unsigned int n)
{
	char text[64];

	for (unsigned int i = 0; i < n; i++)
		text[i] = '0' + (bits >> i & 1);
	return json_stringn(text, n);
}

static json_t *describe_before_he(const struct tutti_txvector *txv, const struct tutti_sig *sig)
{
	json_t *sig_b = json_array(), *crcs = json_array();
	json_t *lengths = json_array(), *encoders = json_array();
	unsigned int sig_b_bits = tutti_txvector_sig_b_bits(txv);

	for (unsigned int u = 0; u < txv->n_users; u++) {
		const struct tutti_rate *rate = &txv->users[u].rate;

		if (sig_b_bits)
			json_array_append_new(sig_b, bit_string(sig->sig_b[u], sig_b_bits));
		/* An NDP has no data field, and so no SERVICE. */
		if (txv->users[u].length && !txv->service_format)
			json_array_append_new(crcs, bit_string(sig->service[u] >> 8, 8));
		json_array_append_new(lengths, json_integer(sig->timing.psdu_length[u]));
		json_array_append_new(encoders, rate->ldpc ? json_null() :
							     json_integer(tutti_rate_n_es(rate)));
	}
	return json_pack("{s:o, s:o, s:o, s:o, s:i, s:i, s:o, s:o, s:b}",
			 "l_sig", bit_string(sig->l_sig, TUTTI_L_SIG_BITS),
			 "sig_a", bit_string(sig->sig_a, TUTTI_SIG_A_BITS),
			 "sig_b", sig_b, "service_crc", crcs,
			 "n_sym", sig->timing.n_sym, "txtime_us", sig->timing.txtime_us,
			 "psdu_length", lengths, "n_es", encoders,
			 "ldpc_extra_symbol", sig->timing.ldpc_extra_symbol);
}

json_t *txvector_describe(const struct tutti_txvector *txv, const struct tutti_sig *sig)
{
	json_t *result;

	if (txv->users[0].rate.format == TUTTI_HE)
		return txvector_describe_he(txv, sig);
	result = describe_before_he(txv, sig);
	if (txv->users[0].rate.format == TUTTI_VHT)
		txvector_describe_ext(result, txv, sig);
	return result;
}
