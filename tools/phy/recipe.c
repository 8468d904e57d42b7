// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From arguments to a PPDU for the card's transmitter, by way of the driver's encoder.
 */
#include "drivers/tutti/mu/spread.h"
#include "drivers/tutti/sig/csd.h"
#include "drivers/tutti/sig/element.h"
#include "phy.h"
#include "phy/precoder.h"

const char *const ppdu_formats[] = { "legacy", "ht", "vht", NULL };

const char recipe_usage[] =
	"  mcs=LIST        by user: legacy 0 to 7, ht 0 to 31, vht 0 to 9\n"
	"  length=LIST     octets of the PSDU; for vht its APEP_LENGTH, and 0 is an NDP\n"
	"  width=MHZ       20 (the default), 40, 80 or 160; also the sample rate\n"
	"  nsts, gid, coding, sgi, paid, beamformed   as in tutti sig --help; nsts=1 if unsaid\n"
	"  antennas=N      that send; by default, one for each stream\n"
	"  csd=WHERE       the standard's cyclic shifts: on (the default), legacy or off\n"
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
	default_to(&recipe->keys.lists[KEY_WIDTH], 20);
	default_to(&recipe->keys.lists[KEY_NSTS], 1);
}

static void choose_mapping(struct recipe *recipe)
{
	const struct tutti_settings *settings = &recipe->settings;
	unsigned int streams = tutti_txvector_nsts(&recipe->txv);
	bool said_beamformed = recipe->txv.beamformed;

	recipe->antennas = recipe->antennas ?: streams;
	if (recipe->antennas < streams)
		die(EXIT_MISTAKE, "antennas must be at least the %u streams", streams);
	if (recipe->mapping == MAPPING_AUTO)
		recipe->mapping = recipe->antennas == streams && !settings->spreading ?
				  MAPPING_DIRECT : MAPPING_EXPAND;

	recipe->txv.beamformed = recipe->mapping == MAPPING_EIGEN;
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
	if (tutti_txvector_nsts(&recipe->txv) > TUTTI_MAX_STREAMS)
		die(EXIT_MISTAKE, "nsts must come to at most %d", TUTTI_MAX_STREAMS);
	choose_mapping(recipe);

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

/* All but its precoder and its frames. */
void recipe_make(const struct recipe *recipe, struct ppdu *ppdu)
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
		.n_sym = sig->timing.n_sym,
		.ldpc_extra = sig->timing.ldpc_extra_symbol,
		.steering = steerings[recipe->mapping],
		.spreading = { txv->spreading.generator, txv->spreading.order,
			       txv->spreading.trained },
		.sampled = true,
		.antennas = recipe->antennas,
	};
	for (unsigned int u = 0; u < txv->n_users; u++) {
		const struct tutti_rate *rate = &txv->users[u].rate;
		struct mode mode = {
			rate->format, rate->width, rate->nss, rate->mcs, rate->sgi, rate->ldpc,
			0, 0,
		};
		struct ppdu_user *user = ppdu_add_user(ppdu, &mode, TUTTI_FW_MAX_MPDUS);

		user->sig_b = sig->sig_b[u];
		user->service = sig->service[u];
		user->length = txv->users[u].length;
	}
	set_antenna_shifts(ppdu, recipe->shifts != SHIFTS_OFF);
	for (unsigned int s = 0; s < ppdu_trained(ppdu) && recipe->shifts == SHIFTS_ON; s++)
		ppdu->csd_stream_ns[s] = tutti_csd_stream_ns(s);
}

/* The report is for steering=eigen. */
void recipe_map(const struct recipe *recipe, struct ppdu *ppdu, const struct feedback *report)
{
	set_antenna_shifts(ppdu, recipe->shifts == SHIFTS_ON);
	precoder_build(ppdu, &report);
	set_antenna_shifts(ppdu, recipe->shifts != SHIFTS_OFF);
}
