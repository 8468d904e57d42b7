// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The air's own record: one row for each user of each PPDU, written as the PPDU
 * ends. Documentation/results.rst defines the columns.
 */
#include <err.h>

#include "log.h"
#include "medium.h"
#include "phy/sig.h"

static u64 opened_ns;

FILE *log_open(const char *path)
{
	FILE *log = fopen(path, "we");

	if (!log)
		err(2, "%s", path);
	/* A guest reads it while it is being written. */
	setlinebuf(log);
	opened_ns = wall_ns();
	fputs("start_us\tduration_us\twall_us\tfrom\tto\tkind\tformat\twidth\tusers\tuser\t", log);
	fputs("steered\tnss\tmcs\toctets\tmpdus\treceived\tsinr_db\tcollided\t", log);
	fputs("ru_tones\tbeam_change\tfirst_stream\tpower_dbm\textension\n", log);
	return log;
}

static const char *kind_of(const struct ppdu_user *user)
{
	static const char *const names[256] = {
		[FRAME_BEACON] = "beacon", [FRAME_ACTION_NO_ACK] = "report",
		[FRAME_REPORT_POLL] = "poll", [FRAME_NDPA] = "ndpa", [FRAME_BAR] = "bar",
		[FRAME_BA] = "ba", [FRAME_PS_POLL] = "ps-poll", [FRAME_RTS] = "rts",
		[FRAME_CTS] = "cts", [FRAME_ACK] = "ack", [FRAME_TRIGGER] = "trigger",
	};
	const u8 *frame;

	if (!user->n_mpdus)
		return "ndp";
	frame = user->mpdus[0].data;
	if (frame_type(frame) == FRAME_TYPE_DATA)
		return frame[0] & FRAME_NO_DATA ? "null" : "data";
	return names[frame[0]] ?: frame_type(frame) == FRAME_TYPE_MGMT ? "mgmt" : "other";
}

/* By its first user. Only its bits say that a slot is an echo. */
const char *log_ppdu_kind(const struct ppdu *ppdu)
{
	struct header header;

	if (!ppdu->slot)
		return kind_of(ppdu->users);
	return sig_read(ppdu, &header) && header.slot.echo ? "echo" : "slot";
}

static void put_addr(FILE *log, const u8 *a)
{
	if (a)
		fprintf(log, "%02x:%02x:%02x:%02x:%02x:%02x\t", a[0], a[1], a[2], a[3], a[4], a[5]);
	else
		fputs("-\t", log);
}

/* Only its bits say that a PPDU is wide. */
static void put_extensions(FILE *log, const struct ppdu *ppdu)
{
	static const char *const layouts[] = { NULL, "unequal", "apart" };
	const struct mode *mode = ppdu_mode(ppdu);
	struct header header;
	const char *const names[] = {
		ppdu->n_users > 1 && sig_read(ppdu, &header) && header.wide ? "wide" : NULL,
		mode->service ? mode_service(mode)->name : NULL,
		layouts[mode->layout],
	};
	bool any = false;

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		if (names[i])
			fprintf(log, "%s%s", any ? "," : "", names[i]);
		any |= !!names[i];
	}
	fputs(any ? "\n" : "-\n", log);
}

static void put_start(FILE *log, const struct burst *burst, const u8 *to)
{
	fprintf(log, "%llu\t%llu\t%llu\t", burst->start / NSEC_PER_USEC,
		(burst->end - burst->start) / NSEC_PER_USEC,
		(wall_ns() - opened_ns) / NSEC_PER_USEC);
	put_addr(log, burst->from->addr);
	put_addr(log, to);
}

static void put_user(FILE *log, const struct burst *burst, unsigned int u)
{
	static const char *const formats[] = { "legacy", "ht", "vht", "he", "he-mu", "he-tb" };
	const struct ppdu *ppdu = burst->ppdu;
	const struct ppdu_user *user = &ppdu->users[u];

	put_start(log, burst, user->n_mpdus ? user->mpdus[0].data + FRAME_RA : NULL);
	fprintf(log, "%s\t%s\t%u\t%u\t%u\t%d\t%u\t%u\t%u\t%u\t%u\t%.1f\t%d\t", kind_of(user),
		formats[user->mode.format], band_mhz(&burst->band), ppdu->n_users, u,
		ppdu_is_steered(ppdu), user->mode.nss, user->mode.mcs, user->length, user->n_mpdus,
		user->received, user->sinr_db, burst->n_overlaps > 0);
	fprintf(log, "%u\t%d\t%u\t%d\t", mode_is_he(&user->mode) ? ru_tones(user->mode.ru) : 0,
		!ppdu->he.one_beam, user->first_stream, burst->power_dbm);
	put_extensions(log, ppdu);
}

/* An empty slot has the row of an empty circuit. */
static void put_circuit(FILE *log, const struct burst *burst, unsigned int c)
{
	const struct slot *slot = burst->ppdu->slot;
	const struct circuit *circuit = &slot->circuits[c];
	bool any = slot->n_circuits;

	put_start(log, burst, circuit->to);
	fprintf(log, "%s\tcircuits\t%u\t%u\t%u\t0\t1\t%u\t%u\t%d\t%d\t%.1f\t%d\t0\t1\t0\t%d\t",
		log_ppdu_kind(burst->ppdu), band_mhz(&burst->band), slot->n_circuits ?: 1, c,
		circuit->span.mcs, span_octets(&circuit->span), any, circuit->received,
		any ? circuit->sinr_db : NAN, burst->n_overlaps > 0, burst->power_dbm);
	if (slot->shape.cover)
		fprintf(log, "walsh%u\n", slot_lanes(&slot->shape));
	else
		fputs("tones\n", log);
}

void log_burst(FILE *log, const struct burst *burst)
{
	const struct ppdu *ppdu = burst->ppdu;
	unsigned int rows = ppdu->slot ? ppdu->slot->n_circuits ?: 1 : ppdu->n_users;

	for (unsigned int row = 0; row < rows; row++)
		(ppdu->slot ? put_circuit : put_user)(log, burst, row);
}

void log_close(FILE *log)
{
	if (ferror(log) | fclose(log))
		err(1, "cannot write the air's log");
}
