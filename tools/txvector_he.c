// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the keys of an HE PPDU mean, and how its fields are printed.
 */
#include "cli.h"
#include "txvector.h"

#define KIND(kind)	BIT(TUTTI_HE_##kind)

const char *const he_kinds[] = { "su", "mu", "tb", NULL };

/* The kinds of PPDU that a key is for, where that is not all. */
static const u8 key_kinds[TXVECTOR_KEYS] = {
	[KEY_BEAMFORMED] = KIND(SU) | KIND(MU),
	[KEY_RU] = KIND(MU) | KIND(TB),
	[KEY_STA_ID] = KIND(MU) | KIND(TB),
	[KEY_FIRST_STREAM] = KIND(TB),
	[KEY_UPLINK] = KIND(SU) | KIND(MU),
	[KEY_BEAM_CHANGE] = KIND(SU) | KIND(TB),
	[KEY_SIG_B_MCS] = KIND(MU),
	[KEY_EXTENDED] = KIND(SU) | KIND(MU),
	[KEY_CSD_TRIGGER] = KIND(TB),
};

/* TONES:N, with N from 1. The width is not known yet, so it is numbered as in 160 MHz. */
bool ru_parse(const char *text, u32 *ru)
{
	char *n_text = strdupa(text), *tones_text = strsep(&n_text, ":");
	unsigned int tones, n;

	if (!n_text || kstrtouint(tones_text, 10, &tones) || kstrtouint(n_text, 10, &n))
		return false;
	for (int size = TUTTI_RU_26; size <= TUTTI_RU_2X996; size++) {
		if (tones == tutti_ru_tones(size) && n - 1 < tutti_ru_count(TUTTI_160MHZ, size)) {
			*ru = tutti_ru_nth(TUTTI_160MHZ, size, n - 1);
			return true;
		}
	}
	return false;
}

json_t *ru_name(u8 ru)
{
	enum tutti_ru_size size = tutti_ru_size(ru);
	unsigned int n = 0;

	while (tutti_ru_nth(TUTTI_160MHZ, size, n) != ru)
		n++;
	return json_sprintf("%u:%u", tutti_ru_tones(size), n + 1);
}

static u32 value_or(const struct key_list *lists, int key, u32 otherwise)
{
	return lists[key].n ? lists[key].values[0] : otherwise;
}

/* One value stands for all users. */
static u32 user_value_or(const struct key_list *lists, int key, unsigned int u, u32 otherwise)
{
	return lists[key].n > 1 ? lists[key].values[u] : value_or(lists, key, otherwise);
}

static unsigned int count_users(const struct key_list *lists)
{
	int longest = KEY_NSTS;

	for (int key = 0; key < TXVECTOR_KEYS; key++)
		if (lists[key].n > lists[longest].n)
			longest = key;
	for (int key = 0; key < TXVECTOR_KEYS; key++)
		if (lists[key].n > 1 && lists[key].n != lists[longest].n)
			die(EXIT_MISTAKE, "%s needs one value, or as many as %s has, which is %u",
			    txvector_key_name(key), txvector_key_name(longest), lists[longest].n);
	return lists[longest].n;
}

static enum tutti_he_kind choose_kind(const struct key_list *lists, unsigned int n_users)
{
	enum tutti_he_kind kind = value_or(lists, KEY_KIND, n_users > 1 || lists[KEY_RU].n ?
							    TUTTI_HE_MU : TUTTI_HE_SU);

	for (int key = 0; key < TXVECTOR_KEYS; key++)
		if (lists[key].n && key_kinds[key] && !(key_kinds[key] & BIT(kind)))
			die(EXIT_MISTAKE, "%s is not for a PPDU of kind=%s", txvector_key_name(key),
			    he_kinds[kind]);
	return kind;
}

/* The shortest that goes with the kind, and with the LTF if that is given. */
static enum tutti_he_gi choose_gi(const struct key_list *lists, enum tutti_he_kind kind)
{
	enum tutti_he_gi gi = TUTTI_HE_GI_800;

	if (lists[KEY_GI].n)
		return lists[KEY_GI].values[0];
	while (gi < TUTTI_HE_GI_3200 &&
	       !tutti_he_gi_ltf_valid(kind, gi, BIT(value_or(lists, KEY_LTF, 1))))
		gi++;
	return gi;
}

static void add_user(const struct key_list *lists, struct tutti_txvector *txv, enum tutti_he_gi gi)
{
	enum tutti_width width = fls(lists[KEY_WIDTH].values[0] / 20) - 1;
	unsigned int u = txv->n_users++, streams_before = 0;
	struct tutti_tx_user *user = &txv->users[u];

	user->ru = user_value_or(lists, KEY_RU, u, tutti_ru_whole(width));
	if (!tutti_ru_valid(width, user->ru))
		die(EXIT_MISTAKE, "ru=%s lies outside %u MHz", json_string_value(ru_name(user->ru)),
		    tutti_width_mhz(width));
	for (unsigned int v = 0; v < u; v++)
		if (txv->users[v].ru == user->ru)
			streams_before += txv->users[v].rate.nss;

	user->first_stream = user_value_or(lists, KEY_FIRST_STREAM, u, streams_before);
	user->sta_id = user_value_or(lists, KEY_STA_ID, u, u + 1);
	user->length = user_value_or(lists, KEY_LENGTH, u, 0);
	user->rate = (struct tutti_rate) {
		.format = TUTTI_HE,
		.width = width,
		.nss = user_value_or(lists, KEY_NSTS, u, 1),
		.mcs = user_value_or(lists, KEY_MCS, u, 0),
		.he_gi = gi,
		.ru_size = tutti_ru_size(user->ru),
	};
	user->rate.ldpc = user_value_or(lists, KEY_CODING, u, !tutti_rate_valid(&user->rate));
	if (!user->rate.nss)
		die(EXIT_MISTAKE, "nsts must be at least 1 for each user of an HE PPDU");
}

void txvector_make_he(const struct key_list *lists, struct tutti_txvector *txv)
{
	unsigned int n_users = count_users(lists);
	enum tutti_he_kind kind = choose_kind(lists, n_users);
	enum tutti_he_gi gi = choose_gi(lists, kind);

	if (!lists[KEY_LENGTH].n || (!lists[KEY_MCS].n && lists[KEY_LENGTH].values[0]))
		die(EXIT_MISTAKE, "%s is missing", lists[KEY_LENGTH].n ? "mcs" : "length");
	*txv = (struct tutti_txvector) {
		.beamformed = value_or(lists, KEY_BEAMFORMED, false),
		.he = {
			.kind = kind,
			.uplink = value_or(lists, KEY_UPLINK, kind == TUTTI_HE_TB),
			.beam_change = value_or(lists, KEY_BEAM_CHANGE, true),
			.bss_color = value_or(lists, KEY_COLOR, 0),
			.ltf_size = lists[KEY_LTF].n ? BIT(lists[KEY_LTF].values[0]) :
						       tutti_he_default_ltf(kind, gi),
			.padding_us = 8 * value_or(lists, KEY_PADDING, 0),
			.sig_b_mcs = value_or(lists, KEY_SIG_B_MCS, 0),
			.txop_us = value_or(lists, KEY_TXOP, TUTTI_TXOP_UNSPECIFIED),
			.extended = value_or(lists, KEY_EXTENDED, false),
			.csd_table = value_or(lists, KEY_CSD_TRIGGER, 0),
			.csd_ofdma = value_or(lists, KEY_CSD_OFDMA, false),
		},
	};
	/* Outside a Trigger frame, this extension has only the common bit to show for it. */
	txv->he.extended |= txv->he.csd_ofdma && kind != TUTTI_HE_TB;
	while (txv->n_users < n_users)
		add_user(lists, txv, gi);
}

static json_t *content_channels(const struct tutti_txvector *txv, const struct tutti_sig *sig)
{
	unsigned int n = txv->users[0].rate.width == TUTTI_20MHZ ? 1 : 2;
	json_t *channels = json_array();

	for (unsigned int c = 0; c < n && txv->he.kind == TUTTI_HE_MU; c++) {
		char text[8 * TUTTI_HE_SIG_B_LEN];

		for (unsigned int i = 0; i < sig->he_sig_b_bits[c]; i++)
			text[i] = '0' + (sig->he_sig_b[c][i / 8] >> i % 8 & 1);
		json_array_append_new(channels, json_stringn(text, sig->he_sig_b_bits[c]));
	}
	return channels;
}

json_t *txvector_describe_he(const struct tutti_txvector *txv, const struct tutti_sig *sig)
{
	json_t *lengths = json_array(), *codings = json_array(), *rus = json_array();
	const struct tutti_timing *timing = &sig->timing;

	for (unsigned int u = 0; u < txv->n_users; u++) {
		const struct tutti_tx_user *user = &txv->users[u];

		json_array_append_new(lengths, json_integer(timing->psdu_length[u]));
		json_array_append_new(codings, json_string(user->rate.ldpc ? "ldpc" : "bcc"));
		json_array_append_new(rus, ru_name(user->ru));
	}
	return json_pack("{s:s,s:o,s:o,s:o,s:o,s:i,s:i,s:i,s:i,s:i,s:i,s:b,s:i,s:b,s:o,s:o,s:o}",
			 "kind", he_kinds[txv->he.kind],
			 "l_sig", bit_string(sig->l_sig, TUTTI_L_SIG_BITS),
			 "rl_sig", bit_string(sig->l_sig, TUTTI_L_SIG_BITS),
			 "sig_a", bit_string(sig->sig_a, TUTTI_HE_SIG_A_BITS),
			 "sig_b", content_channels(txv, sig),
			 "n_sym", timing->n_sym, "txtime_us", timing->txtime_us,
			 "preamble_us", timing->preamble_us, "sig_b_n_sym", timing->sig_b_n_sym,
			 "n_ltf", timing->n_ltf, "pre_fec_factor", timing->pre_fec_factor,
			 "ldpc_extra_symbol", timing->ldpc_extra_symbol,
			 "pe_us", timing->pe_us, "pe_disambiguity", timing->pe_disambiguity,
			 "psdu_length", lengths, "coding", codings, "ru", rus);
}
