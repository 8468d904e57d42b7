// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * tutti-card: every radio of one guest, and the air between them.
 */
#include <err.h>
#include <getopt.h>
#include <malloc.h>
#include <netinet/ether.h>
#include <time.h>

#include "air/capture.h"
#include "air/log.h"
#include "bus/machine.h"
#include "fault.h"
#include "mac/radio.h"

/* Between the two APs. */
#define APS_SNR_DB	50
/* Or the beacons of two APs with one interval would all collide. The first's TSF is the clock. */
#define TSF_STAGGER_US	2900

static const char usage[] =
	"usage: tutti-card --uml DIR | --qemu DIR --ram FILE  [OPTION]... --radio SPEC...\n"
	"\n"
	"Plays tutti cards, and the air between them, for one guest. `tutti run` starts it.\n"
	"\n"
	"  --uml DIR        serve DIR/time.sock, and DIR/pciN.sock for each function\n"
	"  --qemu DIR       serve DIR/pciN.sock for each function, as an ivshmem device\n"
	"  --ram FILE       with --qemu: the file that holds the guest's memory\n"
	"  --faults FILE    inject the fault that FILE names, whenever it appears\n"
	"  --radio SPEC     add a radio; the first is the AP. SPEC is a list such as\n"
	"                   function=1,mac=02:00:00:00:00:01,antennas=1,snr=35,speed=0,bearing=30\n"
	"                   and for an interferer, interferer=10,interferer_bearing=-45\n"
	"                   A radio with he=0 lacks 802.11ax.\n"
	"  --second-ap SPEC add a second AP, on the first's function. A station's link to it\n"
	"                   has snr2, which is its snr unless given.\n"
	"  --phy MODE       link, or waveform to pass PPDUs through samples (link)\n"
	"  --channel MODEL  " MODEL_NAMES " (tgn-d)\n"
	"  --width MHZ      the width over which the SNRs hold (80)\n"
	"  --seed N         of the channels and every other draw (1)\n"
	"  --log FILE       write each PPDU's fate\n"
	"  --pcap FILE      capture the air, with long data frames cut short\n"
	"  --whole-frames   do not cut them\n"
	"\n"
	"SIGUSR1 holds the guest's clock to the wall's.\n";

static const struct option options[] = {
	{ "uml", required_argument, NULL, 'u' },
	{ "qemu", required_argument, NULL, 'q' },
	{ "ram", required_argument, NULL, 'm' },
	{ "faults", required_argument, NULL, 'F' },
	{ "radio", required_argument, NULL, 'r' },
	{ "second-ap", required_argument, NULL, '2' },
	{ "phy", required_argument, NULL, 'P' },
	{ "channel", required_argument, NULL, 'c' },
	{ "width", required_argument, NULL, 'w' },
	{ "seed", required_argument, NULL, 's' },
	{ "log", required_argument, NULL, 'l' },
	{ "pcap", required_argument, NULL, 'p' },
	{ "whole-frames", no_argument, NULL, 'f' },
	{ "help", no_argument, NULL, 'h' },
	{}
};

static struct machine machine;
static struct air air;
static void (*run)(struct machine *machine);

static double in_range(const char *name, const char *text, double low, double high, bool whole)
{
	char *end = NULL;
	double value = text ? strtod(text, &end) : NAN;

	if (!(value >= low && value <= high) || end == text || *end ||
	    (whole && value != floor(value)))
		errx(2, "%s must be a %s from %.0f to %.0f", name,
		     whole ? "whole number" : "number", low, high);
	return value;
}

static void add_radio(char *spec, bool second_ap)
{
	enum {
		FUNCTION, MAC, ANTENNAS, SNR, SNR2, SPEED, BEARING, HE, INTERFERER,
		INTERFERER_BEARING
	};
	static char *const keys[] = {
		"function", "mac", "antennas", "snr", "snr2", "speed", "bearing", "he",
		"interferer", "interferer_bearing", NULL
	};
	bool ap = !air.n_nodes || second_ap;
	struct site site = { ap ? 4 : 1, ap ? INFINITY : 35, 0, NAN };
	struct ether_addr addr = { { 2, 0, 0, 0, ap + second_ap, ap ? 0 : air.n_nodes } };
	double snr2_db = ap ? APS_SNR_DB : NAN;
	struct interferer interferer = {};
	unsigned int function = !ap;
	struct radio *radio;
	bool he = true;
	char *value;

	while (*spec) {
		switch (getsubopt(&spec, keys, &value)) {
		case FUNCTION:
			function = in_range("function", value, 0, MACHINE_MAX_FUNCTIONS - 1, true);
			break;
		case MAC:
			if (!value || !ether_aton_r(value, &addr))
				errx(2, "mac must be an address such as 02:00:00:00:00:01");
			break;
		case ANTENNAS:
			site.antennas = in_range("antennas", value, 1, TUTTI_FW_MAX_ANTENNAS, true);
			break;
		case SNR:
			site.snr_db = in_range("snr", value, -20, 80, false);
			break;
		case SNR2:
			snr2_db = in_range("snr2", value, -20, 80, false);
			break;
		case SPEED:
			site.speed_kmh = in_range("speed", value, 0, 300, false);
			break;
		case BEARING:
			site.bearing_deg = in_range("bearing", value, -360, 360, false);
			break;
		case HE:
			he = in_range("he", value, 0, 1, true);
			break;
		case INTERFERER:
			interferer.power = from_db(in_range("interferer", value, -20, 60, false));
			break;
		case INTERFERER_BEARING:
			interferer.bearing_deg = in_range("interferer_bearing", value, -90, 90,
							  false);
			break;
		default:
			errx(2, "--radio takes function, mac, antennas, snr, snr2, speed, %s%s",
			     "bearing, he, interferer and interferer_bearing, not ", value);
		}
	}

	if (function > machine.n_functions)
		errx(2, "function %u has no radio yet", machine.n_functions);
	if (machine.functions[function].n_radios == TUTTI_FW_MAX_RADIOS)
		errx(2, "a function carries at most %d radios", TUTTI_FW_MAX_RADIOS);
	machine.n_functions = max(machine.n_functions, function + 1);
	radio = radio_new(&air, &site, addr.ether_addr_octet);
	radio->tsf_offset_us = radio->node.index * TSF_STAGGER_US;
	radio->node.second_ap = second_ap;
	radio->node.snr2_db = isnan(snr2_db) ? site.snr_db : snr2_db;
	radio->node.interferer = interferer;
	radio->missing_caps = he ? 0 : TUTTI_FW_CAP_HE;
	function_add_radio(&machine.functions[function], radio);
}

static unsigned int parse_width(const char *text)
{
	for (unsigned int width = 0; width <= TUTTI_FW_WIDTH_160; width++)
		if (in_range("--width", text, 20, 160, true) == 20 << width)
			return width;
	errx(2, "--width must be 20, 40, 80 or 160");
}

static void parse_arguments(int argc, char **argv)
{
	const char *model = "tgn-d", *log = NULL, *pcap = NULL;
	char *radios[AIR_MAX_NODES], *second_ap = NULL;
	unsigned int n_radios = 0;
	bool whole_frames = false;
	int option;

	while ((option = getopt_long(argc, argv, "h", options, NULL)) != -1) {
		switch (option) {
		case 'u':
		case 'q':
			machine.dir = optarg;
			run = option == 'u' ? uml_run : qemu_run;
			break;
		case 'm':
			machine.ram = optarg;
			break;
		case 'F':
			fault_watch(&air, optarg);
			break;
		case 'r':
			if (n_radios == AIR_MAX_NODES)
				errx(2, "the air holds at most %d radios", AIR_MAX_NODES);
			radios[n_radios++] = optarg;
			break;
		case '2':
			second_ap = optarg;
			break;
		case 'P':
			air.waveform = !strcmp(optarg, "waveform");
			if (!air.waveform && strcmp(optarg, "link"))
				errx(2, "--phy must be link or waveform");
			break;
		case 'c':
			model = optarg;
			break;
		case 'w':
			air.snr_width = parse_width(optarg);
			break;
		case 's':
			air.seed = in_range("--seed", optarg, 0, U32_MAX, true);
			break;
		case 'l':
			log = optarg;
			break;
		case 'p':
			pcap = optarg;
			break;
		case 'f':
			whole_frames = true;
			break;
		case 'h':
			fputs(usage, stdout);
			exit(0);
		default:
			exit(2);
		}
	}

	if (optind < argc || !machine.dir || !n_radios)
		errx(2, "a machine and at least one --radio are needed; see --help");
	if (run == qemu_run && !machine.ram)
		errx(2, "--qemu needs --ram FILE");
	air.model = channel_model_find(model);
	if (!air.model)
		errx(2, "--channel must be " MODEL_NAMES);
	for (unsigned int i = 0; i < n_radios; i++)
		add_radio(radios[i], false);
	if (second_ap && n_radios == AIR_MAX_NODES)
		errx(2, "the air holds at most %d radios", AIR_MAX_NODES);
	/* It comes last, so that the others' channels and draws are as they are without it. */
	if (second_ap)
		add_radio(second_ap, true);
	if (log)
		air.log = log_open(log);
	if (pcap)
		air.capture = capture_open(pcap, whole_frames, machine.epoch_ns);
}

static void on_signal(int number)
{
	if (number == SIGUSR1)
		machine.hold_clock = true;
	else
		machine.stop = true;
}

int main(int argc, char **argv)
{
	/* Aggregates come and go by the megabyte; keep that memory. */
	mallopt(M_TRIM_THRESHOLD, 256 << 20);
	mallopt(M_MMAP_THRESHOLD, 16 << 20);

	machine.epoch_ns = time(NULL) * NSEC_PER_SEC;
	air.seed = 1;
	air.snr_width = TUTTI_FW_WIDTH_80;
	parse_arguments(argc, argv);

	signal(SIGINT, on_signal);
	signal(SIGTERM, on_signal);
	signal(SIGUSR1, on_signal);
	run(&machine);

	if (air.log)
		log_close(air.log);
	if (air.capture)
		capture_close(air.capture);
	return 0;
}
