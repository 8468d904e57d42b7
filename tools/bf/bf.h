/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TOOLS_BF_H
#define TOOLS_BF_H

#include <time.h>

#include "drivers/tutti/sig/report.h"

#define BF_ADDR_LEN	6
#define BF_FCS_LEN	4
#define BF_MAX_TONES	500
/* That can be in the middle of a segmented report at once. */
#define BF_MAX_SENDERS	64

/* What a packet is. All that follow BF_OTHER are skipped, and counted. */
enum bf_verdict {
	BF_REPORT,
	BF_OTHER,
	BF_BAD_RADIOTAP,
	BF_BAD_FCS,
	BF_PROTECTED,
	BF_SNAPPED,
	BF_OTHER_FEEDBACK,
	BF_MALFORMED,
	BF_SEGMENT,
	BF_VERDICTS
};

/**
 * struct bf_packet - a packet of a capture
 * @number: from 1, as Wireshark counts
 * @time: when it was captured
 * @data: its octets
 * @len: of @data
 * @snapped: there were more
 * @radiotap: @data starts with a radiotap header
 */
struct bf_packet {
	u64 number;
	struct timespec time;
	const u8 *data;
	size_t len;
	bool snapped;
	bool radiotap;
};

/**
 * struct bf_frame - a VHT or HE Compressed Beamforming frame, within its packet
 * @ra: the beamformer
 * @ta: the beamformee
 * @body: from the MIMO Control field on
 * @len: of @body, less an FCS that is known to be there
 * @he: which of the two
 * @fcs_unknown: the capture does not say whether @body ends in an FCS
 */
struct bf_frame {
	const u8 *ra;
	const u8 *ta;
	const u8 *body;
	size_t len;
	bool he;
	bool fcs_unknown;
};

/**
 * struct bf_sender - one that has sent segments
 * @ta: its address
 * @ra: that of its beamformer
 * @last_number: of its last packet; 0 if this entry is free
 * @last_time: of that packet
 * @segments: as they are, and less four octets; only one way can add up to a report
 */
struct bf_sender {
	u8 ta[BF_ADDR_LEN];
	u8 ra[BF_ADDR_LEN];
	u64 last_number;
	struct timespec last_time;
	struct tutti_segments segments[2];
};

/**
 * struct bf_reader - all that is kept between packets; zero it to start
 * @counts: packets by &enum bf_verdict; segments count until their report is complete
 * @senders: the one that has been silent longest makes way for a new one
 */
struct bf_reader {
	u64 counts[BF_VERDICTS];
	struct bf_sender senders[BF_MAX_SENDERS];
};

/* frame.c */
enum bf_verdict bf_find_frame(const struct bf_packet *packet, struct bf_frame *frame);

/* reader.c */
bool bf_read(struct bf_reader *reader, const struct bf_packet *packet, struct bf_frame *frame,
	     struct tutti_report *report);

/* subcarriers.c */
unsigned int bf_subcarriers(const struct tutti_report *report, bool of_deltas, int *indices);

/* print.c */
void bf_print(FILE *out, const struct bf_packet *packet, const struct bf_frame *frame,
	      const struct tutti_report *report, bool with_v);

#endif
