// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * tutti bf: the beamforming reports in a capture.
 */
#include <getopt.h>
#include <pcap/pcap.h>
#include <sys/stat.h>

#include "bf.h"
#include "cli.h"

#define BUFFER_SIZE	65536

static const char usage[] =
	"usage: tutti bf CAPTURE [--v]\n"
	"\n"
	"Prints a line of JSON for each VHT or HE compressed beamforming report in a pcap or\n"
	"pcapng file of 802.11 frames, with or without radiotap. - is the standard input.\n"
	"\n"
	"  --v  add the matrix V, as v[subcarrier][row][column] = [re, im]\n"
	"\n"
	"The fields are frame, time, ta, ra, token, segments, format, nr, nc, width, feedback,\n"
	"ng, codebook, phi_bits, psi_bits, snr_db[column], subcarriers, and angles[subcarrier]\n"
	"in frame order. MU feedback adds delta_subcarriers and delta_snr_db[subcarrier][column],\n"
	"and HE adds ru_start and ru_end.\n";

static const struct option options[] = {
	{ "v", no_argument, NULL, 'v' },
	{}
};

static const char *const reasons[BF_VERDICTS] = {
	[BF_BAD_RADIOTAP] = "with a bad radiotap header",
	[BF_BAD_FCS] = "with a bad FCS",
	[BF_PROTECTED] = "protected",
	[BF_SNAPPED] = "cut by the snap length",
	[BF_OTHER_FEEDBACK] = "with CQI, punctured or EHT feedback",
	[BF_MALFORMED] = "malformed",
	[BF_SEGMENT] = "with a segment that is repeated or lacks the others",
};

struct capture {
	const char *name;
	pcap_t *pcap;
	bool live;
};

static void open_capture(struct capture *capture, const char *path)
{
	FILE *file = strcmp(path, "-") ? fopen(path, "re") : stdin;
	static char buffer[BUFFER_SIZE];
	char error[PCAP_ERRBUF_SIZE];
	struct stat st;
	int type;

	capture->name = file == stdin ? "the standard input" : path;
	if (!file || fstat(fileno(file), &st))
		die(EXIT_MISTAKE, "cannot read %s: %m", capture->name);
	capture->live = !S_ISREG(st.st_mode);
	setvbuf(file, buffer, _IOFBF, sizeof(buffer));

	capture->pcap = pcap_fopen_offline_with_tstamp_precision(file, PCAP_TSTAMP_PRECISION_NANO,
								 error);
	if (!capture->pcap)
		die(EXIT_MISTAKE, "%s is not a pcap or pcapng capture: %s", capture->name, error);
	type = pcap_datalink(capture->pcap);
	if (type != DLT_IEEE802_11 && type != DLT_IEEE802_11_RADIO)
		die(EXIT_MISTAKE,
		    "%s has link type %d (%s), not 802.11 or radiotap; capture in monitor mode",
		    capture->name, type, pcap_datalink_val_to_description(type) ?: "unknown");
}

/* libpcap passes on whatever a file has, and takes a pcap file's unsigned fields as signed. */
static struct timespec time_of(const struct pcap_pkthdr *header)
{
	u64 seconds = header->ts.tv_sec < 0 ? (u32)header->ts.tv_sec : header->ts.tv_sec;
	u32 ns = header->ts.tv_usec;

	return (struct timespec) { seconds + ns / NSEC_PER_SEC, ns % NSEC_PER_SEC };
}

static void check_output(bool flush)
{
	if ((flush && fflush(stdout)) || ferror(stdout))
		die(1, "cannot write the reports: %m");
}

/* Returns the exit status. A file that is only cut off has still given all that it has. */
static int print_reports(const struct capture *capture, struct bf_reader *reader, bool with_v)
{
	struct bf_packet packet = { .radiotap = pcap_datalink(capture->pcap) != DLT_IEEE802_11 };
	struct pcap_pkthdr *header;
	struct tutti_report report = {};
	struct bf_frame frame;
	int got;

	while ((got = pcap_next_ex(capture->pcap, &header, &packet.data)) == 1) {
		packet.number++;
		packet.time = time_of(header);
		packet.len = header->caplen;
		packet.snapped = header->caplen < header->len;
		if (!bf_read(reader, &packet, &frame, &report))
			continue;
		bf_print(stdout, &packet, &frame, &report, with_v);
		check_output(capture->live);
	}
	check_output(true);

	if (got == PCAP_ERROR_BREAK)
		return 0;
	if (feof(pcap_file(capture->pcap))) {
		complain("%s is cut off after frame %llu", capture->name, packet.number);
		return 0;
	}
	complain("cannot read %s beyond frame %llu: %s", capture->name, packet.number,
		 pcap_geterr(capture->pcap));
	return 1;
}

static void tell_skipped(const struct bf_reader *reader)
{
	char line[512];
	u64 total = 0;
	int len = 0;

	for (int i = BF_OTHER + 1; i < BF_VERDICTS; i++) {
		if (reader->counts[i])
			len += scnprintf(line + len, sizeof(line) - len, "%s%llu %s",
					 len ? ", " : "", reader->counts[i], reasons[i]);
		total += reader->counts[i];
	}
	if (total)
		complain("skipped %llu frame%s: %s", total, total == 1 ? "" : "s", line);
}

int bf_main(int argc, char **argv)
{
	static char buffer[BUFFER_SIZE];
	static struct bf_reader reader;
	struct capture capture;
	bool with_v = false;
	int option, status;

	help_if_asked(argc, argv, usage);
	while ((option = getopt_long(argc, argv, ":", options, NULL)) != -1) {
		if (option != 'v')
			die_of_option(option, argv, "bf");
		with_v = true;
	}
	if (optind == argc)
		die(EXIT_MISTAKE, "a capture is needed; see tutti bf --help");
	if (optind + 1 < argc)
		die(EXIT_MISTAKE, "\"%s\" follows the capture; tutti bf reads one",
		    argv[optind + 1]);

	open_capture(&capture, argv[optind]);
	setvbuf(stdout, buffer, _IOFBF, sizeof(buffer));
	status = print_reports(&capture, &reader, with_v);
	tell_skipped(&reader);
	pcap_close(capture.pcap);
	return status;
}
