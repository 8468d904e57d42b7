// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A spatial mapping matrix of the user's own, from a table.
 */
#include "phy.h"
#include "phy/precoder.h"
#include "phy/spectra.h"

#define BOM		"\xef\xbb\xbf"
#define SEPARATORS	" \t,;\"\r\n"

enum { SUBCARRIER, CHAIN, STREAM, RE, IM, COLUMNS };

struct table {
	const char *path;
	unsigned int line;
	const struct tones *tones[2];
	struct spectra *q[2];
	bool covered[2][MAX_TONES];
};

/* With its columns in another order, a table would be misread. */
static bool is_header(char *text)
{
	char *rest;

	for (const char *const *name = WORDS("subcarrier", "chain", "stream", "re", "im"); *name;
	     name++, text = NULL)
		if (strcasecmp(strtok_r(text, SEPARATORS, &rest) ?: "", *name))
			return false;
	return true;
}

/* False for a line that is blank, a comment or the header. */
static bool split(const struct table *table, char *text, double *cells)
{
	unsigned int n = 0;
	char *end;

	text += strncmp(text, BOM, strlen(BOM)) ? 0 : strlen(BOM);
	text += strspn(text, SEPARATORS);
	if (!*text || *text == '#' || is_header(strdupa(text)))
		return false;

	for (; *text && n < COLUMNS; text = end + strspn(end, SEPARATORS)) {
		cells[n] = strtod(text, &end);
		if (end == text || !(fabs(cells[n]) < 1e6) ||
		    (n < RE && cells[n] != floor(cells[n])))
			break;
		n++;
	}
	if (n < COLUMNS || *text)
		die(EXIT_MISTAKE, "%s:%u: expected five numbers: subcarrier, chain, stream, re, im",
		    table->path, table->line);
	return true;
}

/* A subcarrier that the PPDU does not use is passed over. */
static void take_row(struct table *table, const double *cells)
{
	const struct spectra *q = table->q[0];

	if (cells[CHAIN] < 0 || cells[CHAIN] >= q->rows || cells[STREAM] < 0 ||
	    cells[STREAM] >= q->cols)
		die(EXIT_MISTAKE,
		    "%s:%u: with antennas=%u, chain must be 0 to %u and stream 0 to %u",
		    table->path, table->line, q->rows, q->rows - 1, q->cols - 1);

	for (int i = 0; i < 2; i++) {
		unsigned int t = tones_nearest(table->tones[i], cells[SUBCARRIER]);

		if (table->tones[i]->k[t] != cells[SUBCARRIER])
			continue;
		spectrum_set(spectra_at(table->q[i], cells[CHAIN], cells[STREAM]), t,
			     CMPLX(cells[RE], cells[IM]) / sqrt(q->cols));
		table->covered[i][t] = true;
	}
}

/* Columns of unit length give the PPDU unit power. The streams' shifts come before the matrix. */
void mapping_read(const char *path, struct ppdu *ppdu)
{
	unsigned int width = ppdu_mode(ppdu)->width;
	struct table table = { .path = path };
	FILE *file = fopen(path, "re");
	double cells[COLUMNS];
	char text[256];

	table.tones[0] = tones_data(width, 0);
	table.tones[1] = tones_pilots(false, width);
	for (int i = 0; i < 2; i++)
		table.q[i] = spectra_new(ppdu->antennas, ppdu->streams, table.tones[i]->n);

	for (table.line = 1; file && fgets(text, sizeof(text), file); table.line++)
		if (split(&table, text, cells))
			take_row(&table, cells);
	if (!file || ferror(file))
		die(EXIT_MISTAKE, "cannot read %s: %m", path);
	fclose(file);

	for (int i = 0; i < 2; i++) {
		for (unsigned int t = 0; t < table.tones[i]->n; t++)
			if (!table.covered[i][t])
				die(EXIT_MISTAKE, "%s has no row for subcarrier %d", path,
				    table.tones[i]->k[t]);
		precoder_shift_streams(ppdu, table.tones[i], table.q[i]);
	}
	ppdu->q = table.q[0];
	ppdu->q_pilots = table.q[1];
}
