// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From arguments to a PPDU for the card's transmitter, by way of the driver's encoder.
 */
#include "drivers/tutti/mu/spread.h"
#include "drivers/tutti/sig/csd.h"
#include "drivers/tutti/sig/element.h"
#include "phy.h"
#include "phy/precoder.h"

const char *const ppdu_formats[] = { "legacy", "ht", "vht", "he", NULL };

const char recipe_usage[] =
	"  mcs=LIST        by user: legacy 0 to 7, ht 0 to 31, vht 0 to 9, he 0 to 11\n"
	"  length=LIST     octets of the PSDU; from vht on its APEP_LENGTH, and 0 is an NDP\n"
	"  width=MHZ       20 (the default), 40, 80 or 160; also the sample rate\n"
	"  nsts, gid, coding, sgi, paid, beamformed   as in tutti sig --help; nsts=1 if unsaid\n"
	"  stream_code, service_format, bits, code_rate, stream_mcs and vht's others   likewise\n"
	"  kind, ru, gi, ltf, beam_change, csd_trigger, csd_ofdma and he's others   likewise\n"
	"  antennas=N      of each sender; by default, one for each stream\n"
	"  csd=WHERE       the standard's cyclic shifts: on (the default), legacy or off\n"
	"  csd_extra=none|200|400   he: shifts by antenna on top, with beam_change=0\n"
	"  csd_random=off|retry|always   he: random shifts by antenna\n"
	"  spreading=NAME  off (the default), hadamard, fourier, rotation, product or random\n"
	"  spreading_order=sequential|random|permuted   spreading_span=tone|symbol\n"
	"  seed=N          of all that is random (1)";

static void take_setting(struct recipe *recipe, const char *name, const char *value)
{
	char error[256];

	if (value && tutti_setting_parse(&recipe->settings, name, value, error, sizeof(error)))
		die(EXIT_MISTAKE, "%s", error);
}

static void default_to(struct key_list *list, u32 value)
{
	if (!list->n)
		*list = (struct key_list) { 1, { value } };
}

/* The arguments are the format, and then KEY=VALUE with the recipe's keys or one's own. */
void recipe_read(struct recipe *recipe, char *const *arguments, struct key *own,
		 const char *command)
{
	const char *spreading = NULL, *order = NULL, *span = NULL;
	struct key keys[] = {
		{ "antennas", .whole = &recipe->antennas, .low = 1, .high = TUTTI_MAX_ANTENNAS },
		{ "csd", .whole = &recipe->shifts, .words = WORDS("on", "legacy", "off") },
		{ "csd_extra", .whole = &recipe->extra, .words = WORDS("none", "200", "400") },
		{ "csd_random", .whole = &recipe->random,
		  .words = WORDS("off", "retry", "always") },
		{ "seed", .whole = &recipe->seed, .high = U32_MAX },
		{ "spreading", .text = &spreading },
		{ "spreading_order", .text = &order },
		{ "spreading_span", .text = &span },
		{}
	};

	*recipe = (struct recipe) { .seed = 1, .settings.spreading_steered = true };
	recipe->keys.format = parse_word("the format", *arguments ?: "", ppdu_formats);
	while (*++arguments)
		if (!txvector_take(&recipe->keys, *arguments) && !keys_take(keys, *arguments) &&
		    !keys_take(own, *arguments))
			die(EXIT_MISTAKE,
			    "\"%s\" is not KEY=VALUE with a key of tutti phy %s --help",
			    *arguments, command);

	take_setting(recipe, "spreading", spreading);
	take_setting(recipe, "spreading_order", order);
	take_setting(recipe, "spreading_span", span);
	txvector_imply(&recipe->keys);
	default_to(&recipe->keys.lists[KEY_WIDTH], 20);
	default_to(&recipe->keys.lists[KEY_NSTS], 1);
}

static bool is_he(const struct recipe *recipe, enum tutti_he_kind kind)
{
	return recipe->keys.format == TUTTI_HE && recipe->txv.he.kind == kind;
}

/* The most that one sender has on one tone. */
static unsigned int streams_sent(const struct recipe *recipe)
{
	const struct tutti_txvector *txv = &recipe->txv;
	unsigned int most = 0;

	for (unsigned int u = 0; u < txv->n_users; u++) {
		unsigned int streams = txv->users[u].rate.nss;

		for (unsigned int v = 0; v < u && !is_he(recipe, TUTTI_HE_TB); v++)
			if (txv->users[v].ru == txv->users[u].ru)
				streams += txv->users[v].rate.nss;
		most = max(most, streams);
	}
	return most;
}

static void check_extensions(struct recipe *recipe)
{
	struct tutti_he_vector *he = &recipe->txv.he;

	if (recipe->extra && (!is_he(recipe, TUTTI_HE_SU) || he->beam_change))
		die(EXIT_MISTAKE, "csd_extra needs he with kind=su and beam_change=0");
	if (recipe->random && !is_he(recipe, TUTTI_HE_SU) && !is_he(recipe, TUTTI_HE_MU))
		die(EXIT_MISTAKE, "csd_random needs he with kind=su or kind=mu");
	if ((recipe->extra || recipe->random) && recipe->mapping == MAPPING_EIGEN)
		die(EXIT_MISTAKE, "csd_extra and csd_random are for PPDUs that are not steered");
	he->extended |= recipe->extra || recipe->random;
}

static void choose_mapping(struct recipe *recipe)
{
	const struct tutti_settings *settings = &recipe->settings;
	unsigned int streams = streams_sent(recipe);
	bool said_beamformed = recipe->txv.beamformed;

	recipe->antennas = recipe->antennas ?: streams;
	if (recipe->antennas < streams)
		die(EXIT_MISTAKE, "antennas must be at least the %u streams", streams);
	if (recipe->mapping == MAPPING_AUTO)
		recipe->mapping = recipe->antennas == streams && !settings->spreading ?
				  MAPPING_DIRECT : MAPPING_EXPAND;

	recipe->txv.beamformed = recipe->mapping == MAPPING_EIGEN;
	if (recipe->keys.format != TUTTI_HE)
		tutti_spread(&recipe->txv, settings, recipe->antennas, TUTTI_EXT_SYMBOL_SPREADING);
	recipe->txv.beamformed |= said_beamformed;
	if (settings->spreading &&
	    (!recipe->txv.spreading.generator || recipe->mapping == MAPPING_DIRECT))
		die(EXIT_MISTAKE, "spreading needs ht or vht, and %s",
		    "several antennas with steering=expand or several streams with steering=eigen");
	if (settings->spreading_span && !recipe->txv.spreading.trained)
		die(EXIT_MISTAKE, "spreading_span=symbol needs spreading, and single-user vht");
}

/* Once the keys are all in. */
void recipe_encode(struct recipe *recipe)
{
	const struct key_list *lists = recipe->keys.lists;
	struct tutti_rate *rate = &recipe->txv.users[0].rate;
	enum tutti_width width;

	if (!lists[KEY_LENGTH].n || (!lists[KEY_MCS].n && lists[KEY_LENGTH].values[0]))
		die(EXIT_MISTAKE, "%s is missing", lists[KEY_LENGTH].n ? "mcs" : "length");
	txvector_make(&recipe->keys, &recipe->txv);
	if (!recipe->txv.n_users)
		die(EXIT_MISTAKE, "nsts must give some position a stream");
	if (streams_sent(recipe) > TUTTI_MAX_STREAMS)
		die(EXIT_MISTAKE, "nsts must come to at most %d", TUTTI_MAX_STREAMS);
	choose_mapping(recipe);
	check_extensions(recipe);

	/* A wide legacy PPDU has the fields of the narrow one that it copies. */
	width = rate->width;
	if (rate->format == TUTTI_LEGACY)
		rate->width = TUTTI_20MHZ;
	txvector_encode(&recipe->txv, &recipe->sig);
	rate->width = width;
}

static void set_antenna_shifts(struct ppdu *ppdu, bool on)
{
	for (unsigned int a = 0; a < ppdu->antennas; a++)
		ppdu->csd_antenna_ns[a] = on ? tutti_csd_antenna_ns(ppdu->antennas, a) : 0;
}

/* Each user of a trigger-based PPDU sends its own part. */
unsigned int recipe_senders(const struct recipe *recipe)
{
	return is_he(recipe, TUTTI_HE_TB) ? recipe->txv.n_users : 1;
}

/* The driver keeps a subband's loading in nibbles. */
static void load_streams(const struct tutti_rate *rate, struct mode *mode)
{
	mode->layout = rate->layout;
	mode->code_rate = rate->twelfths;
	for (int b = 0; b < TUTTI_FW_SUBBANDS; b++)
		for (int s = 0; s < TUTTI_FW_LAYOUT_STREAMS; s++)
			mode->loading[b][s] = rate->loading[b] >> 4 * s & 0xf;
	mode->mcs = mode_nearest_mcs(mode);
}

/* Change a single VHT user's streams and their rates, after recipe_encode(). */
void recipe_set_mode(struct recipe *recipe, const struct mode *mode)
{
	struct tutti_rate *rate = &recipe->txv.users[0].rate;

	*rate = (struct tutti_rate) {
		.format = TUTTI_VHT, .width = rate->width, .sgi = rate->sgi, .ldpc = mode->ldpc,
		.nss = mode->nss, .mcs = mode->layout ? 0 : mode->mcs, .layout = mode->layout,
		.twelfths = mode->code_rate,
	};
	for (int b = 0; b < TUTTI_FW_SUBBANDS; b++)
		for (int s = 0; s < TUTTI_FW_LAYOUT_STREAMS; s++)
			rate->loading[b] |= mode->loading[b][s] << 4 * s;
	if (recipe->mapping != MAPPING_EIGEN)
		recipe->mapping = mode->nss == recipe->antennas ? MAPPING_DIRECT : MAPPING_EXPAND;
	txvector_encode(&recipe->txv, &recipe->sig);
}

static void add_user(const struct recipe *recipe, unsigned int u, struct ppdu *ppdu)
{
	static const u8 guards[] = { TUTTI_FW_GI_800, TUTTI_FW_GI_1600, TUTTI_FW_GI_3200 };
	const struct tutti_tx_user *from = &recipe->txv.users[u];
	const struct tutti_rate *rate = &from->rate;
	bool he = rate->format == TUTTI_HE;
	struct mode mode = {
		.format = he ? TUTTI_FW_FORMAT_HE_SU + recipe->txv.he.kind : rate->format,
		.width = rate->width, .nss = rate->nss, .mcs = rate->mcs, .sgi = rate->sgi,
		.ldpc = rate->ldpc, .gi = guards[rate->he_gi], .ru = from->ru,
		.service = recipe->txv.service_format,
	};
	struct ppdu_user *user;

	if (rate->layout)
		load_streams(rate, &mode);
	user = ppdu_add_user(ppdu, &mode, TUTTI_FW_MAX_MPDUS);
	if (is_he(recipe, TUTTI_HE_TB))
		user->first_stream = from->first_stream;
	user->sig_b = recipe->sig.sig_b[u];
	user->service = recipe->sig.service[u];
	user->length = from->length;
}

static void shape_he(const struct recipe *recipe, struct ppdu *ppdu)
{
	const struct tutti_he_vector *he = &recipe->txv.he;
	const struct tutti_timing *timing = &recipe->sig.timing;

	ppdu->he = (struct he_shape) {
		.ltf_size = he->ltf_size,
		.n_ltf = timing->n_ltf,
		.pre_fec_factor = timing->pre_fec_factor,
		.pe_us = timing->pe_us,
		.sig_b_mcs = he->sig_b_mcs,
		.sig_b_n_sym = timing->sig_b_n_sym,
		.one_beam = !he->beam_change && he->kind != TUTTI_HE_MU,
	};
	memcpy(ppdu->he_sig_b, recipe->sig.he_sig_b, sizeof(ppdu->he_sig_b));
	recipe_shift_mapping(recipe, ppdu, false, recipe->seed);
}

static int mapping_shift_ns(const struct recipe *recipe, const struct ppdu *ppdu, unsigned int a,
			    bool random)
{
	for (unsigned int u = 0; u < ppdu->n_users && recipe->txv.he.csd_ofdma; u++)
		if (ru_size(ppdu->users[u].mode.ru) < RU_242)
			return tutti_csd_ofdma_ns(a);
	if (random)
		return 0;
	if (ppdu->he.one_beam && !ppdu_is_tb(ppdu))
		return tutti_csd_extra_ns(200 * recipe->extra, ppdu->antennas, a);
	return recipe->shifts == SHIFTS_ON && recipe->mapping == MAPPING_EXPAND ?
	       tutti_csd_antenna_ns(ppdu->antennas, a) : 0;
}

/* The shifts by antenna within an HE PPDU's mapping, for one of its tries. */
void recipe_shift_mapping(const struct recipe *recipe, struct ppdu *ppdu, bool retry, u32 seed)
{
	bool random = recipe->random >= (retry ? RANDOM_RETRY : RANDOM_ALWAYS);

	for (unsigned int a = 0; a < ppdu->antennas; a++)
		ppdu->csd_mapping_ns[a] = mapping_shift_ns(recipe, ppdu, a, random) +
					  (random ? tutti_csd_random_ns(seed, a) : 0);
}

/* All but its precoder and its frames; of one sender, or of ALL_SENDERS. */
void recipe_make(const struct recipe *recipe, unsigned int sender, struct ppdu *ppdu)
{
	static const u8 steerings[] = {
		[MAPPING_DIRECT] = TUTTI_FW_STEER_DIRECT,
		[MAPPING_EXPAND] = TUTTI_FW_STEER_EXPAND,
		[MAPPING_EIGEN] = TUTTI_FW_STEER_ZF,
	};
	const struct tutti_txvector *txv = &recipe->txv;
	const struct tutti_sig *sig = &recipe->sig;

	*ppdu = (struct ppdu) {
		.l_sig = sig->l_sig,
		.sig_a = sig->sig_a,
		.sig_x = sig->sig_x,
		.n_sym = sig->timing.n_sym,
		.ldpc_extra = sig->timing.ldpc_extra_symbol,
		.steering = steerings[recipe->mapping],
		.spreading = { txv->spreading.generator, txv->spreading.order,
			       txv->spreading.trained },
		.sampled = true,
		.antennas = recipe->antennas,
	};
	for (unsigned int u = 0; u < txv->n_users; u++)
		if (sender == ALL_SENDERS || sender == u || !is_he(recipe, TUTTI_HE_TB))
			add_user(recipe, u, ppdu);
	set_antenna_shifts(ppdu, recipe->shifts != SHIFTS_OFF);
	for (unsigned int s = 0; s < TUTTI_MAX_STREAMS && recipe->shifts == SHIFTS_ON; s++)
		ppdu->csd_stream_ns[s] = tutti_csd_trigger_ns(txv->he.csd_table, s);
	if (recipe->keys.format == TUTTI_HE)
		shape_he(recipe, ppdu);
}

/* The report is for steering=eigen. */
void recipe_map(const struct recipe *recipe, struct ppdu *ppdu, const struct feedback *report)
{
	if (recipe->keys.format != TUTTI_HE)
		set_antenna_shifts(ppdu, recipe->shifts == SHIFTS_ON);
	precoder_build(ppdu, &report);
	set_antenna_shifts(ppdu, recipe->shifts != SHIFTS_OFF);
}
