// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * tutti ctl: the vendor command, with its replies as tables.
 */
#include "cli.h"
#include "top/top.h"
#include "vendor.h"

#define MAX_COLUMNS	32
#define MAX_ROWS	256

static const char usage[] =
	"usage: tutti ctl INTERFACE WORDS...\n"
	"\n"
	"  get                  the settings\n"
	"  set KEY=VALUE...     mu=on|off  beamforming=on|off  max_users=1..8  amsdu=on|off\n"
	"                       sounding_ms=auto|N  rate=auto|NSS:MCS  ppdu_us=auto|N\n"
	"                       policy=predictive|baseline  precoder=rzf|zf  power_sharing=on|off\n"
	"                       feedback_ng=auto|1|2|4  feedback_codebook=auto|coarse|fine\n"
	"                       spreading=off|hadamard|fourier|rotation|product|random\n"
	"                       spreading_order=sequential|random|permuted  receiver=zf|mmse|sic\n"
	"                       spreading_span=tone|symbol  spreading_steered=on|off\n"
	"                       ofdma=on|off  uplink_mu=on|off  beam_change=auto|0|1\n"
	"                       he_gi=auto|800|1600|3200  he_ltf=auto|1|2|4\n"
	"                       csd_extra=none|200|400  csd_trigger=same|double|rounded\n"
	"                       csd_ofdma=on|off  csd_random=off|retry|always\n"
	"                       stream_code=standard|fixed|unary|rank|ordered|preset\n"
	"                       unary_form=whole|short|cut|zeros|ones  positions=frame|aid\n"
	"                       stream_order=descending|ascending  group_ac=on|off\n"
	"                       service_format=standard|last16|last24|total24|total32|long32|\n"
	"                                      blocks512|blocks256\n"
	"                       unequal_modulation=off|on|subband  stream_rates=on|off\n"
	"                       rate_feedback=on|off  circuits=on|off  circuit_cover=tones|walsh\n"
	"                       walsh_chips=16|32|64|128  circuit_hopping=on|off\n"
	"                       circuit_power=on|off  max_circuits=1..60\n"
	"  session MAC MAC...   pin one MU group of two to eight stations\n"
	"  session auto         hand grouping back to the scheduler\n"
	"  stations             rates, feedback age, and why each last went single-user\n"
	"  groups               group IDs and positions\n"
	"  circuits             each call's state, circuit, MCS, gain and SINRs\n"
	"  circuits partner MAC have a second AP echo the slots; none ends that\n"
	"  stats                counters\n"
	"  sound [MAC]          sound now\n"
	"  top [OPTION]...      a live view of stations, groups and airtime; q or Ctrl-C ends it\n"
	"    -i, --interval S   seconds between views; 1 by default\n"
	"    -n, --count N      end after N views\n"
	"\n"
	"In top, RATE is NSS:MCS, MBIT/S is what the station acknowledged, AIR% is its share\n"
	"of the time, and MU% is of its PPDUs. AGE and INT are the age of its feedback and its\n"
	"sounding interval, in ms.\n";

struct table {
	unsigned int n_rows;
	const char *cells[MAX_ROWS][MAX_COLUMNS];
};

static void print_table(const struct table *table)
{
	int widths[MAX_COLUMNS] = {};

	for (unsigned int r = 0; r < table->n_rows; r++)
		for (int c = 0; c < MAX_COLUMNS && table->cells[r][c]; c++)
			widths[c] = max_t(int, widths[c], strlen(table->cells[r][c]));

	for (unsigned int r = 0; r < table->n_rows; r++) {
		const char *const *row = table->cells[r];

		for (int c = 0; c < MAX_COLUMNS && row[c]; c++) {
			bool last = c + 1 == MAX_COLUMNS || !row[c + 1];

			printf("%-*s%s", last ? 0 : widths[c], row[c], last ? "\n" : "  ");
		}
	}
}

/* A line of one pair is a row of names and values; a longer one is a record. */
static void add_line(char *line, struct table *pairs, struct table *records)
{
	struct table *table = strchr(line, ' ') ? records : pairs;
	const char **row;

	if (table == records && !table->n_rows)
		table->n_rows++;
	if (table->n_rows == MAX_ROWS)
		return;
	row = table->cells[table->n_rows++];

	for (int c = 0; line && c < MAX_COLUMNS; c++) {
		char *value = strsep(&line, " "), *key = strsep(&value, "=");

		if (table == records) {
			table->cells[0][c] = key;
			row[c] = value ?: "";
		} else {
			row[0] = key;
			row[1] = value;
		}
	}
}

int ctl_main(int argc, char **argv)
{
	static struct table pairs, records;
	char *request, *reply, *line;

	help_if_asked(argc, argv, usage);
	if (argc < 3)
		die(EXIT_MISTAKE, "an interface and a command are needed, as in tutti ctl ap0 get");
	if (!strcmp(argv[2], "top"))
		return top_main(argv[1], argc - 2, argv + 2);

	request = argv[2];
	for (int i = 3; i < argc; i++)
		request = format("%s %s", request, argv[i]);

	for (reply = vendor_ask(argv[1], request); (line = strsep(&reply, "\n"));) {
		if (!strncmp(line, "next=", 5))
			reply = vendor_ask(argv[1], format("%s from=%s", argv[2], line + 5));
		else if (*line)
			add_line(line, &pairs, &records);
	}

	print_table(&pairs);
	if (pairs.n_rows && records.n_rows)
		putchar('\n');
	print_table(&records);
	return 0;
}
