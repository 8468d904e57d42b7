// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From KEY=VALUE arguments to the driver's TXVECTOR and signal fields.
 */
#include "cli.h"
#include "txvector.h"

#define HT_MAX_MCS	31

static const struct key {
	const char *name;
	u32 max;
	bool list;
	const char *allowed;
} known[TXVECTOR_KEYS] = {
	[KEY_WIDTH] = { "width", 160, false, "20, 40, 80 or 160" },
	[KEY_GID] = { "gid", TUTTI_GID_FROM_AP, false, "0 to 63" },
	[KEY_NSTS] = { "nsts", TUTTI_MAX_STREAMS, true, "up to four numbers from 0 to 8" },
	[KEY_MCS] = { "mcs", TUTTI_VHT_MAX_MCS, true, "up to four numbers from 0 to 9" },
	[KEY_LENGTH] = { "length", TUTTI_VHT_MAX_LENGTH, true,
			 "up to four numbers from 0 to 1048575" },
	[KEY_CODING] = { "coding", 1, true, "up to four of bcc and ldpc" },
	[KEY_SGI] = { "sgi", 1, false, "0 or 1" },
	[KEY_PAID] = { "paid", TUTTI_MAX_PARTIAL_AID, false, "0 to 511" },
	[KEY_BEAMFORMED] = { "beamformed", 1, false, "0 or 1" },
};

static bool parse_item(int key, const char *text, u32 max, u32 *value)
{
	if (key == KEY_CODING) {
		*value = !strcmp(text, "ldpc");
		return *value || !strcmp(text, "bcc");
	}
	if (kstrtouint(text, 10, value) || *value > max)
		return false;
	return key != KEY_WIDTH || (*value % 20 == 0 && hweight32(*value / 20) == 1);
}

/* False if the argument has some other key. */
bool txvector_take(struct txvector_keys *keys, const char *argument)
{
	const char *text = strchrnul(argument, '=');
	struct key_list *list;
	char *rest, *item;
	struct key rule;
	int key = 0;

	while (key < TXVECTOR_KEYS && !(!strncmp(argument, known[key].name, text - argument) &&
					!known[key].name[text - argument]))
		key++;
	if (key == TXVECTOR_KEYS || !*text++)
		return false;

	list = &keys->lists[key];
	rule = known[key];
	if (key == KEY_MCS && keys->format == TUTTI_HT)
		rule = (struct key) { rule.name, HT_MAX_MCS, false, "0 to 31" };
	else if (key == KEY_MCS && keys->format == TUTTI_LEGACY)
		rule = (struct key) { rule.name, 7, false, "0 to 7, for 6 to 54 Mbit/s" };
	if (list->n)
		die(EXIT_MISTAKE, "%s is given twice", rule.name);

	rest = strdupa(text);
	while ((item = strsep(&rest, ",")))
		if (list->n == (rule.list ? TUTTI_VHT_MAX_USERS : 1) ||
		    !parse_item(key, item, rule.max, &list->values[list->n++]))
			die(EXIT_MISTAKE, "%s must be %s, not \"%s\"", rule.name, rule.allowed,
			    text);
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

/* width and nsts must have been given. */
void txvector_make(const struct txvector_keys *keys, struct tutti_txvector *txv)
{
	const struct key_list *lists = keys->lists;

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
}

void txvector_encode(const struct tutti_txvector *txv, struct tutti_sig *sig)
{
	for (unsigned int u = 0; u < txv->n_users; u++) {
		const struct tutti_rate *rate = &txv->users[u].rate;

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

json_t *txvector_describe(const struct tutti_txvector *txv, const struct tutti_sig *sig)
{
	json_t *sig_b = json_array(), *crcs = json_array();
	json_t *lengths = json_array(), *encoders = json_array();

	for (unsigned int u = 0; u < txv->n_users; u++) {
		const struct tutti_rate *rate = &txv->users[u].rate;

		json_array_append_new(sig_b,
				      bit_string(sig->sig_b[u], tutti_sig_b_bits(rate->width)));
		/* An NDP has no data field, and so no SERVICE. */
		if (txv->users[u].length)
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
