// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Read air.tsv PPDU by PPDU, finding its columns by their names.
 */
#include "air_log.h"
#include "plan.h"

#define MAX_LINE	1024
#define MAX_COLUMNS	64

enum type { TIME, WHOLE, REAL, RADIO, WORD };

#define AT(field)	offsetof(struct air_row, field)

static const struct column {
	const char *name;
	size_t offset;
	enum type type;
} columns[] = {
	{ "start_us", AT(start_us), TIME },
	{ "duration_us", AT(duration_us), WHOLE },
	{ "wall_us", AT(wall_us), TIME },
	{ "from", AT(from), RADIO },
	{ "to", AT(to), RADIO },
	{ "kind", AT(kind), WORD },
	{ "format", AT(format), WORD },
	{ "width", AT(width), WHOLE },
	{ "users", AT(users), WHOLE },
	{ "user", AT(user), WHOLE },
	{ "steered", AT(steered), WHOLE },
	{ "nss", AT(nss), WHOLE },
	{ "mcs", AT(mcs), WHOLE },
	{ "octets", AT(octets), WHOLE },
	{ "mpdus", AT(mpdus), WHOLE },
	{ "received", AT(received), WHOLE },
	{ "sinr_db", AT(sinr_db), REAL },
	{ "collided", AT(collided), WHOLE },
	{ "ru_tones", AT(ru_tones), WHOLE },
	{ "beam_change", AT(beam_change), WHOLE },
	{ "first_stream", AT(first_stream), WHOLE },
	{ "power_dbm", AT(power_dbm), REAL },
	{ "extension", AT(extension), WORD },
};

struct air_log {
	FILE *file;
	unsigned int n_stations;
	const struct column *columns[MAX_COLUMNS];
	bool has_next;
	struct air_row next;
};

/* NULL if there is no log. offset is that of a row, or 0. */
struct air_log *air_log_open(const char *path, long offset, unsigned int n_stations)
{
	FILE *file = fopen(path, "re");
	struct air_log *log = file ? calloc(1, sizeof(*log)) : NULL;
	char line[MAX_LINE], *rest;

	if (!log) {
		if (file)
			fclose(file);
		return NULL;
	}
	log->file = file;
	log->n_stations = n_stations;

	rest = fgets(line, sizeof(line), file);
	for (int c = 0; rest && c < MAX_COLUMNS; c++) {
		const char *name = strsep(&rest, "\t\n");

		for (size_t i = 0; i < ARRAY_SIZE(columns); i++)
			if (!strcmp(name, columns[i].name))
				log->columns[c] = &columns[i];
	}
	if (offset)
		fseek(file, offset, SEEK_SET);
	return log;
}

static int radio_at(const struct air_log *log, const char *address)
{
	/* A station's number is its last octet. */
	size_t prefix_len = strcspn(STATION_MAC, "%");
	unsigned long n;

	if (!strcmp(address, AP_MAC) || !strcmp(address, PARTNER_MAC))
		return 0;
	if (strncmp(address, STATION_MAC, prefix_len))
		return NO_RADIO;
	n = strtoul(address + prefix_len, NULL, 16);
	return n && n <= log->n_stations ? (int)n : NO_RADIO;
}

static void read_cell(const struct air_log *log, const struct column *column, const char *cell,
		      struct air_row *row)
{
	void *field = (void *)row + column->offset;

	switch (column->type) {
	case TIME:
		*(u64 *)field = strtoull(cell, NULL, 10);
		break;
	case WHOLE:
		*(u32 *)field = strtoul(cell, NULL, 10);
		break;
	case REAL:
		*(double *)field = strtod(cell, NULL);
		break;
	case RADIO:
		*(int *)field = radio_at(log, cell);
		break;
	case WORD:
		memcpy(field, cell, strnlen(cell, AIR_WORD_LEN - 1));
		break;
	}
}

/* A row that a killed card left unfinished is passed over. */
static bool read_row(struct air_log *log, struct air_row *row)
{
	char line[MAX_LINE];

	while (fgets(line, sizeof(line), log->file)) {
		char *rest = strchr(line, '\n') ? line : NULL;

		*row = (struct air_row) { .from = NO_RADIO, .to = NO_RADIO };
		for (int c = 0; rest && c < MAX_COLUMNS; c++) {
			const char *cell = strsep(&rest, "\t\n");

			if (log->columns[c])
				read_cell(log, log->columns[c], cell, row);
		}
		if (row->user < row->users && row->duration_us)
			return true;
	}
	return false;
}

static bool continues(const struct air_row *first, const struct air_row *row)
{
	if (row->start_us != first->start_us)
		return false;
	if (air_row_is_trigger_based(first))
		return air_row_is_trigger_based(row);
	return row->from == first->from && row->user;
}

bool air_log_next(struct air_log *log, struct air_ppdu *ppdu)
{
	if (!log || (!log->has_next && !read_row(log, &log->next)))
		return false;

	ppdu->n_rows = 0;
	do {
		log->next.user = ppdu->n_rows;
		ppdu->rows[ppdu->n_rows++] = log->next;
		log->has_next = read_row(log, &log->next);
	} while (log->has_next && ppdu->n_rows < ARRAY_SIZE(ppdu->rows) &&
		 continues(ppdu->rows, &log->next));
	return true;
}

bool air_ppdu_has_data(const struct air_ppdu *ppdu)
{
	for (const struct air_row *row = ppdu->rows; row < air_ppdu_end(ppdu); row++)
		if (air_row_is_data(row))
			return true;
	return false;
}

/* Each resource unit numbers its streams from 0. */
bool air_ppdu_is_ofdma(const struct air_ppdu *ppdu)
{
	unsigned int units = 0;

	for (const struct air_row *row = ppdu->rows; row < air_ppdu_end(ppdu); row++)
		units += row->ru_tones && !row->first_stream;
	return units > 1;
}

void air_log_close(struct air_log *log)
{
	if (log)
		fclose(log->file);
	free(log);
}
