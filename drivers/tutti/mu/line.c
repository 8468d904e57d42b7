// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A station cannot know whether its acknowledgment has arrived. So it listens to the old
 * circuit and the new, until a packet comes on the new.
 */
#include <linux/limits.h>
#include <linux/math.h>
#include <linux/minmax.h>

#include "db.h"
#include "line.h"

/* In slots. On a shared circuit a call has a turn in every 8 to 30. */
#define LOST_AFTER		3
#define SILENT_LOST_AFTER	64
#define GIVE_UP_AFTER		4
#define REPORT_EVERY		100
#define NEWS_EVERY		10

#define NEWS_DB			(TUTTI_DB(3) / 2)
#define HEARING_WEIGHT		8

static void hang_up(struct tutti_line *line)
{
	*line = (struct tutti_line) { .own = line->own, .echo = line->echo };
}

static void change(struct tutti_line *line, const struct tutti_packet *packet)
{
	/* The AP begins a change only once it has the last one's acknowledgment. */
	if (line->next.units && packet->serial != line->serial)
		line->now = line->next;

	line->next = packet->type == TUTTI_PACKET_GOING_SILENT ?
		     (struct tutti_circuit) { packet->next, TUTTI_SHARED_UNITS, 0 } :
		     (struct tutti_circuit) { packet->next, line->units, line->mcs };
	line->serial = packet->serial;
	line->owes = true;
}

/* For the station's own user ID, as is the next. */
void tutti_line_assigned(struct tutti_line *line, const struct tutti_assignment *assignment)
{
	if (!assignment->units) {
		hang_up(line);
		return;
	}
	line->units = assignment->units;
	line->mcs = assignment->mcs;
	line->heard = true;
	change(line, &assignment->packet);
}

void tutti_line_packet(struct tutti_line *line, unsigned int id, const struct tutti_packet *packet)
{
	if (!line->units)
		return;
	line->heard = true;
	if (line->next.units && id == line->next.id) {
		line->now = line->next;
		line->next = (struct tutti_circuit) {};
	}
	if (packet->type != TUTTI_PACKET_NO_CHANGE)
		change(line, packet);
}

static void hear(struct tutti_hearing *hearing, int sinr_db)
{
	int error_db = clamp(sinr_db, TUTTI_DB(-30), TUTTI_DB(60)) - hearing->mean_db;

	if (hearing->known)
		hearing->scatter_db += (abs(error_db) - hearing->scatter_db) / HEARING_WEIGHT;
	hearing->mean_db += error_db / (hearing->known ? HEARING_WEIGHT : 1);
	hearing->known = true;
}

static int level_db(const struct tutti_hearing *hearing)
{
	return max(hearing->mean_db - hearing->scatter_db * 3 / 2, TUTTI_DB(-30));
}

static bool has_news(const struct tutti_hearing *hearing)
{
	return abs(level_db(hearing) - hearing->told_db) >= NEWS_DB;
}

static s8 tell(struct tutti_hearing *hearing)
{
	hearing->told_db = level_db(hearing);
	return DIV_ROUND_CLOSEST(hearing->told_db, TUTTI_QDB(2));
}

/* Returns whether the station is lost. */
static bool count_miss(struct tutti_line *line)
{
	bool silent = tutti_circuit_is_shared(line->next.units ? &line->next : &line->now);
	unsigned int limit = silent ? SILENT_LOST_AFTER : LOST_AFTER;

	line->misses = line->heard ? 0 : line->misses + 1;
	line->missed += line->misses && !silent && line->missed < U8_MAX;
	line->heard = false;
	if (line->misses >= limit + GIVE_UP_AFTER * LOST_AFTER)
		hang_up(line);
	return line->misses >= limit && (line->misses - limit) % LOST_AFTER == 0;
}

/**
 * tutti_line_slot() - note a slot, after all that it has carried
 * @line: the call
 * @echo: it was a second AP's
 * @sinr_db: of a circuit of the mean power
 * @status: what to tell the AP
 *
 * Return: whether that is to be sent.
 */
bool tutti_line_slot(struct tutti_line *line, bool echo, int sinr_db, struct tutti_status *status)
{
	bool lost, news;

	hear(echo ? &line->echo : &line->own, sinr_db);
	if (!line->units)
		return false;
	lost = !echo && count_miss(line);
	line->quiet += !echo;
	news = has_news(&line->own) || has_news(&line->echo) || line->missed > 1;
	if (!line->units ||
	    !(lost || line->owes || line->quiet >= (news ? NEWS_EVERY : REPORT_EVERY)))
		return false;

	*status = (struct tutti_status) {
		.serial = line->serial,
		.lost = lost,
		.missed = line->missed,
		.sinr_hdb = tell(&line->own),
		.echo_heard = line->echo.known,
		.echo_hdb = tell(&line->echo),
	};
	line->owes = false;
	line->missed = 0;
	line->quiet = 0;
	return true;
}
