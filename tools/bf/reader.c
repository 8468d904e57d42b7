// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From packets to whole reports, with each sender's segments put together.
 */
#include "bf.h"

/* A report's segments come within one TXOP or two, and its token comes round again. */
#define SEGMENT_LIFE_S	0.5

static double seconds_apart(const struct timespec *a, const struct timespec *b)
{
	double ns = a->tv_nsec - b->tv_nsec;

	return fabs(difftime(a->tv_sec, b->tv_sec) + ns / NSEC_PER_SEC);
}

static void forget(struct bf_sender *sender)
{
	for (size_t i = 0; i < ARRAY_SIZE(sender->segments); i++)
		memset(&sender->segments[i], 0, offsetof(struct tutti_segments, data));
	sender->last_number = 0;
}

static struct bf_sender *find_sender(struct bf_reader *reader, const struct bf_frame *frame)
{
	for (int i = 0; i < BF_MAX_SENDERS; i++) {
		struct bf_sender *sender = &reader->senders[i];

		if (sender->last_number && !memcmp(sender->ta, frame->ta, BF_ADDR_LEN) &&
		    !memcmp(sender->ra, frame->ra, BF_ADDR_LEN))
			return sender;
	}
	return NULL;
}

static struct bf_sender *add_sender(struct bf_reader *reader, const struct bf_frame *frame)
{
	struct bf_sender *sender = reader->senders;

	for (int i = 1; i < BF_MAX_SENDERS; i++)
		if (reader->senders[i].last_number < sender->last_number)
			sender = &reader->senders[i];
	forget(sender);
	memcpy(sender->ta, frame->ta, BF_ADDR_LEN);
	memcpy(sender->ra, frame->ra, BF_ADDR_LEN);
	return sender;
}

static bool may_end_in_fcs(const struct bf_frame *frame)
{
	return frame->fcs_unknown && frame->len >= BF_FCS_LEN;
}

static enum bf_verdict take_segment(struct bf_sender *sender, const struct bf_packet *packet,
				    const struct bf_frame *frame, struct tutti_report *report)
{
	bool held = false;

	if (seconds_apart(&packet->time, &sender->last_time) > SEGMENT_LIFE_S)
		forget(sender);
	sender->last_number = packet->number;
	sender->last_time = packet->time;

	for (int fcs = 0; fcs <= may_end_in_fcs(frame); fcs++) {
		int err = tutti_report_assemble(report, &sender->segments[fcs], frame->body,
						frame->len - fcs * BF_FCS_LEN);

		if (!err)
			return BF_REPORT;
		held |= err == -EINPROGRESS;
	}
	return held ? BF_SEGMENT : BF_MALFORMED;
}

static enum bf_verdict take_frame(struct bf_reader *reader, const struct bf_packet *packet,
				  const struct bf_frame *frame, struct tutti_report *report)
{
	struct bf_sender *sender = find_sender(reader, frame);
	enum bf_verdict verdict;
	int err;

	report->he = frame->he;
	err = tutti_report_parse(report, frame->body, frame->len);
	if (err == -EOPNOTSUPP)
		return BF_OTHER_FEEDBACK;
	if (err == -EMSGSIZE && may_end_in_fcs(frame))
		err = tutti_report_parse(report, frame->body, frame->len - BF_FCS_LEN);
	verdict = err ? BF_MALFORMED : BF_REPORT;
	if (err == -EINPROGRESS) {
		sender = sender ?: add_sender(reader, frame);
		verdict = take_segment(sender, packet, frame, report);
	}

	if (verdict == BF_REPORT && sender)
		forget(sender);
	return verdict;
}

/* Returns whether the packet gives a report. That, and its frame, last until the next call. */
bool bf_read(struct bf_reader *reader, const struct bf_packet *packet, struct bf_frame *frame,
	     struct tutti_report *report)
{
	enum bf_verdict verdict = bf_find_frame(packet, frame);

	if (verdict == BF_REPORT)
		verdict = take_frame(reader, packet, frame, report);
	reader->counts[verdict]++;
	if (verdict != BF_REPORT)
		return false;

	reader->counts[BF_SEGMENT] -= report->n_segments - 1;
	reader->counts[BF_REPORT] += report->n_segments - 1;
	return true;
}
