// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Put text and data into a page, so that they stay text and data.
 */
#include "page.h"

void html_text(FILE *out, const char *text)
{
	bool utf8 = text_is_utf8(text);

	for (const u8 *c = (const u8 *)text; *c; c++) {
		if (strchr("<>&\"'", *c))
			fprintf(out, "&#%u;", *c);
		else if (isspace(*c))
			putc(' ', out);
		else if (iscntrl(*c) || (!isascii(*c) && !utf8))
			fputs("&#xfffd;", out);
		else
			putc(*c, out);
	}
}

static int put_json(const char *text, size_t len, void *out)
{
	for (size_t i = 0; i < len; i++) {
		if (text[i] == '<')
			fputs("\\u003c", out);
		else
			putc(text[i], out);
	}
	return 0;
}

/* For the inside of a script element, which only a "<" can end. */
void html_json(FILE *out, const json_t *value)
{
	json_dump_callback(value, put_json, out, JSON_COMPACT | JSON_REAL_PRECISION(4));
}
