// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * tutti sig: the driver's encoder, from the command line.
 */
#include "cli.h"
#include "drivers/tutti/sig/ppdu.h"

static const char usage[] =
	"usage: tutti sig vht KEY=VALUE...\n"
	"\n"
	"Prints a VHT PPDU's signal fields and timing as JSON, first transmitted bit on the left.\n"
	"\n"
	"  width=MHZ       20, 40, 80 or 160\n"
	"  gid=N           group ID: 1 to 62 for multi-user, 0 or 63 (the default) for single-user\n"
	"  nsts=LIST       streams by position; 0 leaves a position empty\n"
	"  mcs=LIST        by position, or by user\n"
	"  length=LIST     APEP_LENGTH in octets, likewise; length=0 is an NDP\n"
	"  coding=LIST     bcc (the default) or ldpc, likewise, or once for all\n"
	"  sgi=1           short guard interval\n"
	"  paid=N          partial AID, single-user\n"
	"  beamformed=1    the Beamformed bit, single-user\n"
	"\n"
	"example: tutti sig vht width=80 gid=5 nsts=1,2 mcs=3,4 length=100,200\n";

enum { WIDTH, GID, NSTS, MCS, LENGTH, CODING, SGI, PAID, BEAMFORMED, KEYS };

static const struct key {
	const char *name;
	u32 max;
	bool list;
	const char *allowed;
} keys[KEYS] = {
	[WIDTH] = { "width", 160, false, "20, 40, 80 or 160" },
	[GID] = { "gid", TUTTI_GID_FROM_AP, false, "0 to 63" },
	[NSTS] = { "nsts", TUTTI_MAX_STREAMS, true, "up to four numbers from 0 to 8" },
	[MCS] = { "mcs", TUTTI_VHT_MAX_MCS, true, "up to four numbers from 0 to 9" },
	[LENGTH] = { "length", TUTTI_VHT_MAX_LENGTH, true, "up to four numbers from 0 to 1048575" },
	[CODING] = { "coding", 1, true, "up to four of bcc and ldpc" },
	[SGI] = { "sgi", 1, false, "0 or 1" },
	[PAID] = { "paid", TUTTI_MAX_PARTIAL_AID, false, "0 to 511" },
	[BEAMFORMED] = { "beamformed", 1, false, "0 or 1" },
};

struct list {
	unsigned int n;
	u32 values[TUTTI_VHT_MAX_USERS];
};

static bool parse_item(int key, const char *text, u32 *value)
{
	if (key == CODING) {
		*value = !strcmp(text, "ldpc");
		return *value || !strcmp(text, "bcc");
	}
	if (kstrtouint(text, 10, value) || *value > keys[key].max)
		return false;
	return key != WIDTH || (*value % 20 == 0 && hweight32(*value / 20) == 1);
}

static void parse_argument(const char *argument, struct list *lists)
{
	const char *text = strchrnul(argument, '=');
	char *rest, *item;
	int key = 0;

	while (key < KEYS && !(!strncmp(argument, keys[key].name, text - argument) &&
			       !keys[key].name[text - argument]))
		key++;
	if (key == KEYS || !*text++)
		die(EXIT_MISTAKE, "\"%s\" is not KEY=VALUE with one of the keys %s", argument,
		    "width, gid, nsts, mcs, length, coding, sgi, paid and beamformed");
	if (lists[key].n)
		die(EXIT_MISTAKE, "%s is given twice", keys[key].name);

	rest = strdupa(text);
	while ((item = strsep(&rest, ",")))
		if (lists[key].n == (keys[key].list ? TUTTI_VHT_MAX_USERS : 1) ||
		    !parse_item(key, item, &lists[key].values[lists[key].n++]))
			die(EXIT_MISTAKE, "%s must be %s, not \"%s\"", keys[key].name,
			    keys[key].allowed, text);
}

static u32 user_value(const struct list *lists, int key, unsigned int position, unsigned int user)
{
	const struct list *list = &lists[key];
	unsigned int n_users = 0;

	for (unsigned int p = 0; p < lists[NSTS].n; p++)
		n_users += !!lists[NSTS].values[p];

	if (list->n == lists[NSTS].n)
		return list->values[position];
	if (list->n == n_users)
		return list->values[user];
	if (key == CODING && list->n <= 1)
		return list->values[0];
	if (key == MCS && !list->n && lists[LENGTH].n == 1 && !lists[LENGTH].values[0])
		return 0;
	die(EXIT_MISTAKE, "%s needs as many values as nsts has, which is %u", keys[key].name,
	    lists[NSTS].n);
}

static void make_txvector(const struct list *lists, struct tutti_txvector *txv)
{
	if (!lists[WIDTH].n || !lists[NSTS].n)
		die(EXIT_MISTAKE, "%s is missing; see tutti sig --help",
		    keys[lists[WIDTH].n ? NSTS : WIDTH].name);

	*txv = (struct tutti_txvector) {
		.group_id = lists[GID].n ? lists[GID].values[0] : TUTTI_GID_FROM_AP,
		.partial_aid = lists[PAID].values[0],
		.beamformed = lists[BEAMFORMED].values[0],
	};
	for (unsigned int p = 0; p < lists[NSTS].n; p++) {
		unsigned int u = txv->n_users;

		if (!lists[NSTS].values[p])
			continue;
		txv->users[txv->n_users++] = (struct tutti_tx_user) {
			.rate = {
				.format = TUTTI_VHT,
				.width = fls(lists[WIDTH].values[0] / 20) - 1,
				.nss = lists[NSTS].values[p],
				.mcs = user_value(lists, MCS, p, u),
				.sgi = lists[SGI].values[0],
				.ldpc = user_value(lists, CODING, p, u),
			},
			.position = p,
			.length = user_value(lists, LENGTH, p, u),
		};
	}
}

static void encode(const struct tutti_txvector *txv, struct tutti_sig *sig)
{
	for (unsigned int u = 0; u < txv->n_users; u++) {
		const struct tutti_rate *rate = &txv->users[u].rate;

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

static json_t *bit_string(u64 bits, unsigned int n)
{
	char text[64];

	for (unsigned int i = 0; i < n; i++)
		text[i] = '0' + (bits >> i & 1);
	return json_stringn(text, n);
}

static json_t *describe(const struct tutti_txvector *txv, const struct tutti_sig *sig)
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

int sig_main(int argc, char **argv)
{
	struct list lists[KEYS] = {};
	struct tutti_txvector txv;
	struct tutti_sig sig;

	help_if_asked(argc, argv, usage);
	if (argc < 2 || strcmp(argv[1], "vht"))
		die(EXIT_MISTAKE, "the format must be vht, not \"%s\"", argc < 2 ? "" : argv[1]);

	for (int i = 2; i < argc; i++)
		parse_argument(argv[i], lists);
	make_txvector(lists, &txv);
	encode(&txv, &sig);
	print_json(stdout, describe(&txv, &sig));
	return 0;
}
