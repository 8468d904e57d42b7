// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Put the page together. Only its timeline needs a script.
 */
#include "cli.h"
#include "page.h"

#define MAX_COMMAND_SHOWN	300

/* The Makefile turns each of these files into a list of its octets. */
static const char page_head[] = {
#include "page/head.html.inc"
};

static const char page_style[] = {
#include "page/page.css.inc"
};

static const char page_timeline[] = {
#include "page/timeline.html.inc"
};

static const char page_script[] = {
#include "page/timeline.js.inc"
};

static void put_command(FILE *out, char *const *command)
{
	size_t shown = 0;

	fputs("<p>With the command <code>", out);
	for (; *command && shown + strlen(*command) < MAX_COMMAND_SHOWN; command++) {
		fputs(shown ? " " : "", out);
		html_text(out, *command);
		shown += strlen(*command) + 1;
	}
	fprintf(out, "%s</code></p>\n", *command ? " &hellip;" : "");
}

static void put_head(FILE *out, const struct page *page)
{
	fprintf(out, "%s<title>tutti run ", page_head);
	html_text(out, page->scenario_path);
	fprintf(out, "</title>\n<style>\n%s</style>\n", page_style);
	fputs("<header><h1><small>tutti run</small> ", out);
	html_text(out, page->scenario_path);
	fputs("</h1>\n<p>All figures come from the simulated card.</p>\n", out);
	if (page->command)
		put_command(out, page->command);
	if (!page->succeeded)
		fputs("<p id=\"failed\">This run failed or was interrupted.</p>\n", out);
	fputs("</header>\n", out);
}

static void put_timeline(FILE *out, const struct timeline *timeline)
{
	json_t *data;

	fputs("<section><h2>Who shared which PPDU</h2>\n", out);
	if (!timeline->total_rows) {
		fputs("<p>Nothing was sent.</p></section>\n", out);
		return;
	}

	fputs(page_timeline, out);
	if (timeline->total_rows > TIMELINE_MAX_ROWS) {
		fprintf(out, "<p id=\"left-out\">The lanes have %d of the %llu rows of %s, ",
			TIMELINE_MAX_ROWS, timeline->total_rows, FILE_AIR_LOG);
		fputs("from late in the traffic; the others are left out. ", out);
		fputs("The strip counts all, and is pale where the lanes have none.</p>\n", out);
	}
	data = timeline_describe(timeline);
	fputs("</section>\n<script type=\"application/json\" id=\"air\">", out);
	html_json(out, data);
	fprintf(out, "</script>\n<script>\n%s</script>\n", page_script);
	json_decref(data);
}

/* It complains and does not exit, since a run that is already exiting calls it. */
void page_write(const struct page *page, const char *path)
{
	json_t *results = json_load_file(format("%s/" FILE_RESULTS, page->dir), 0, NULL);
	struct timeline *timeline = calloc(1, sizeof(*timeline));
	FILE *out = timeline ? fopen(path, "we") : NULL;

	if (out) {
		timeline_read(timeline, format("%s/" FILE_AIR_LOG, page->dir),
			      scenario_stations(page->scenario));
		put_head(out, page);
		figures_write(out, page->scenario, results, timeline);
		put_timeline(out, timeline);
		parameters_write(out, page);
	}
	if (!out || (ferror(out) | fclose(out)))
		complain("cannot write %s: %m", path);
	free(timeline);
	json_decref(results);
}
