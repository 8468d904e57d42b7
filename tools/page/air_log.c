// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Read air.tsv row by row, finding its columns by their names.
 */
#include "page.h"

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
};

struct air_log {
	FILE *file;
	unsigned int n_stations;
	const struct column *columns[MAX_COLUMNS];
};

/* NULL if there is no log. */
struct air_log *air_log_open(const char *path, unsigned int n_stations)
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
	return log;
}

static int radio_at(const struct air_log *log, const char *address)
{
	/* A station's number is its last octet. */
	size_t prefix_len = strcspn(STATION_MAC, "%");
	unsigned long n;

	if (!strcmp(address, AP_MAC))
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
		memcpy(field, cell, strnlen(cell, sizeof(row->kind) - 1));
		break;
	}
}

/* A row that a killed card left unfinished is passed over. */
bool air_log_next(struct air_log *log, struct air_row *row)
{
	char line[MAX_LINE];

	while (log && fgets(line, sizeof(line), log->file)) {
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

void air_log_close(struct air_log *log)
{
	if (log)
		fclose(log->file);
	free(log);
}
