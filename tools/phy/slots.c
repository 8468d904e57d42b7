// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * tutti phy slots: the loss of calls in slots of circuits, or the leakage between them.
 */
#include "slots.h"

static const char usage[] =
	"usage: tutti phy slots KEY=VALUE...\n"
	"\n"
	"Sends slots of calls through a channel, a new one for each, and the receiver. Prints a\n"
	"line of JSON for each SNR: snr_db, packets, and the errors and per of one call, which is\n"
	"each in turn. other_errors are those of the next call at the same receiver.\n"
	"\n"
	"  snr=FROM:TO:STEP  dB on a training tone at one antenna, averaged over fading\n"
	"  packets=N       slots, which all SNRs share (200)\n"
	"  cover=NAME      tones (the default), or 16, 32, 64 or 128 chips\n"
	"  hopping=on|off  (off)\n"
	"  width=MHZ       20, 40, 80 (the default) or 160\n"
	"  calls=N octets=N mcs=N   2 to 60 (16); in each circuit (220); 0 to 9 (4)\n"
	"  own_mcs=N own_gain=DB    of the one call, against the others\n"
	"  channel=MODEL   " MODEL_NAMES " (awgn)\n"
	"  antennas=N rx_antennas=N   (1, 1)\n"
	"  equalise=HOW    each chip by mmse (the default) or zf, or only its phase\n"
	"  aps=2           add an echo, of the same mean SNR on its own channel. Also prints\n"
	"                  echo_errors for it alone, both_errors for the packets that neither gave\n"
	"                  alone, and combined_errors.\n"
	"  measure=leakage in place of errors, leakage_db: the error in the call's symbols over\n"
	"                  their power, without noise, where the equaliser expects the SNR's\n"
	"  seed=N          (1)\n"
	"\n"
	"example: tutti phy slots cover=16 channel=tgn-d snr=12:24:2\n";

static void read_arguments(struct calls *calls, struct snrs *snrs, char **argv)
{
	const char *snr = NULL, *channel = "awgn";
	struct key keys[] = {
		{ "snr", .text = &snr },
		{ "packets", .whole = &calls->packets, .low = 1, .high = 1e9 },
		{ "cover", .whole = &calls->cover,
		  .words = WORDS("tones", "16", "32", "64", "128") },
		{ "hopping", .whole = &calls->hopping, .words = WORDS("off", "on") },
		{ "width", .whole = &calls->width, .words = WORDS("20", "40", "80", "160") },
		{ "calls", .whole = &calls->n, .low = 2, .high = 60 },
		{ "octets", .whole = &calls->octets, .low = 1, .high = 2000 },
		{ "mcs", .whole = &calls->mcs, .high = VHT_MCS_COUNT - 1 },
		{ "own_mcs", .whole = &calls->own_mcs, .high = VHT_MCS_COUNT - 1 },
		{ "own_gain", .number = &calls->own_gain_db, .low = -30, .high = 30 },
		{ "channel", .text = &channel },
		{ "antennas", .whole = &calls->sender.antennas, .low = 1, .high = MAX_ANTENNAS },
		{ "rx_antennas", .whole = &calls->listener.antennas, .low = 1,
		  .high = MAX_ANTENNAS },
		{ "equalise", .whole = &calls->equalise, .words = WORDS("mmse", "zf", "phase") },
		{ "aps", .whole = &calls->aps, .low = 1, .high = MAX_APS },
		{ "measure", .whole = &calls->leakage, .words = WORDS("errors", "leakage") },
		{ "seed", .whole = &calls->seed, .high = UINT_MAX },
		{}
	};

	while (*++argv)
		if (!keys_take(keys, *argv))
			die(EXIT_MISTAKE, "\"%s\" is no KEY=VALUE of slots; see %s", *argv,
			    "tutti phy slots --help");
	*snrs = parse_snrs(snr, "slots");
	calls->model = parse_channel(channel);
	if (calls->own_mcs == VHT_MCS_COUNT)
		calls->own_mcs = calls->mcs;
	if (calls->leakage && calls->aps > 1)
		die(EXIT_MISTAKE, "measure=leakage needs aps=1");
}

static void print_point(const struct calls *calls, const struct losses *losses)
{
	json_t *line = json_pack("{s:f, s:i}", "snr_db", losses->snr_db, "packets", calls->packets);

	if (calls->leakage)
		json_object_set_new(line, "leakage_db",
				    json_real(losses->leakage_db / calls->packets));
	else
		json_object_update_new(line, json_pack("{s:i, s:f, s:i}", "errors", losses->own[0],
						       "per", 1.0 * losses->own[0] / calls->packets,
						       "other_errors", losses->other));
	if (calls->aps > 1)
		json_object_update_new(line, json_pack("{s:i, s:i, s:i}", "echo_errors",
						       losses->own[1], "both_errors", losses->both,
						       "combined_errors", losses->combined));
	print_json(stdout, line);
	json_decref(line);
}

int slots_main(int argc, char **argv)
{
	struct calls calls = {
		.packets = 200, .width = TUTTI_FW_WIDTH_80, .n = 16, .octets = 220, .mcs = 4,
		.own_mcs = VHT_MCS_COUNT, .aps = 1, .seed = 1,
		.sender = { .antennas = 1, .bearing_deg = NAN },
		.listener = { .antennas = 1, .bearing_deg = NAN },
	};
	struct losses *losses;
	struct snrs snrs;

	help_if_asked(argc, argv, usage);
	read_arguments(&calls, &snrs, argv);
	losses = zalloc(snrs.n * sizeof(*losses));
	for (unsigned int i = 0; i < snrs.n; i++)
		losses[i].snr_db = snrs.from_db + i * snrs.step_db;
	for (unsigned int number = 0; number < calls.packets; number++)
		slot_trial(&calls, number, losses, snrs.n);
	for (unsigned int i = 0; i < snrs.n; i++)
		print_point(&calls, &losses[i]);
	free(losses);
	return 0;
}
