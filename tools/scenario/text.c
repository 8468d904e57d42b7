// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Text as people save it, and messages for them.
 */
#include <iconv.h>

#include "scenario.h"

#define LONGEST_WORD	32

/* Always false. fmt may use error's present content. */
bool text_fail(char *error, const char *fmt, ...)
{
	char line[SCENARIO_ERROR_LEN];
	va_list args;

	va_start(args, fmt);
	vsnprintf(line, sizeof(line), fmt, args);
	va_end(args);
	/* What is quoted from the user must not break the line, or steer a terminal. */
	for (char *c = line; *c; c++)
		if (iscntrl((u8)*c))
			*c = '?';
	strscpy(error, line, SCENARIO_ERROR_LEN);
	return false;
}

/* By the byte-order mark, or by the zeros that ASCII has in a wide encoding. */
static const char *wide_encoding(const u8 *bytes, size_t len)
{
	if (len >= 4 && !bytes[2] && !bytes[3] && (!bytes[1] || bytes[1] == 0xfe))
		return "UTF-32LE";
	if (len >= 4 && !bytes[0] && !bytes[1])
		return "UTF-32BE";
	if (len >= 2 && (!bytes[1] || (bytes[0] == 0xff && bytes[1] == 0xfe)))
		return "UTF-16LE";
	if (len >= 2 && (!bytes[0] || (bytes[0] == 0xfe && bytes[1] == 0xff)))
		return "UTF-16BE";
	return NULL;
}

static bool convert(const char *encoding, const void *bytes, size_t len, char *out, size_t *out_len)
{
	iconv_t converter = iconv_open("UTF-8", encoding);
	size_t room = *out_len;
	bool ok;

	if (converter == (iconv_t)-1)
		return false;
	ok = iconv(converter, (char **)&bytes, &len, &out, &room) != (size_t)-1;
	iconv_close(converter);
	*out_len -= room;
	return ok;
}

bool text_is_utf8(const char *text)
{
	size_t len = strlen(text), room = len;
	char *copy = malloc(len + 1);
	bool valid = copy && convert("UTF-8", text, len, copy, &room);

	free(copy);
	return valid;
}

/* One kind of line end, and none of the characters that an editor does not show. */
static void normalise(char *text)
{
	static const char *const replacements[][2] = {
		{ "\r\n", "\n" }, { "\r", "\n" },
		{ "\xef\xbb\xbf", "" },		/* byte-order mark */
		{ "\xe2\x80\x8b", "" },		/* zero-width space */
		{ "\xc2\xa0", " " },		/* no-break space */
		{ "\x1a", "" },			/* DOS's end of file */
	};
	const char *in = text;

	while (*in) {
		size_t i = 0;

		while (i < ARRAY_SIZE(replacements) &&
		       strncmp(in, replacements[i][0], strlen(replacements[i][0])))
			i++;
		if (i == ARRAY_SIZE(replacements)) {
			*text++ = *in++;
			continue;
		}
		in += strlen(replacements[i][0]);
		text = mempcpy(text, replacements[i][1], strlen(replacements[i][1]));
	}
	*text = '\0';
}

/* A new string, or NULL. Narrow text keeps its bytes: a comment may be in any code page. */
char *text_decode(const void *bytes, size_t len, char *error)
{
	const char *encoding = wide_encoding(bytes, len);
	size_t out_len = encoding ? 2 * len : len;
	char *text = calloc(out_len + 1, 1);

	if (text && !encoding)
		memcpy(text, bytes, len);
	if (!text || (encoding && !convert(encoding, bytes, len, text, &out_len)) ||
	    strlen(text) != out_len) {
		text_fail(error, "this is not a text file in UTF-8 or UTF-16");
		free(text);
		return NULL;
	}
	normalise(text);
	return text;
}

/* Letters put in, left out, changed or swapped. */
static unsigned int edit_distance(const char *a, const char *b)
{
	unsigned int d[LONGEST_WORD + 1][LONGEST_WORD + 1];
	size_t n = strnlen(a, LONGEST_WORD), m = strnlen(b, LONGEST_WORD);

	for (size_t i = 0; i <= n; i++) {
		for (size_t j = 0; j <= m; j++) {
			if (!i || !j) {
				d[i][j] = i + j;
				continue;
			}
			d[i][j] = min(d[i - 1][j], d[i][j - 1]) + 1;
			d[i][j] = min(d[i][j], d[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
			if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
				d[i][j] = min(d[i][j], d[i - 2][j - 2] + 1);
		}
	}
	return d[n][m];
}

/* What a misspelt word was probably meant to be, or NULL. words ends in NULL. */
const char *text_closest(const char *word, const char *const *words)
{
	unsigned int least = 2 + strlen(word) / 4;
	const char *closest = NULL;

	for (; *words; words++) {
		unsigned int distance = edit_distance(word, *words);

		/* As in snr_db for snr. */
		if (strlen(*words) > 2 && strstr(word, *words))
			distance = min(distance, 1U);
		if (distance < least) {
			least = distance;
			closest = *words;
		}
	}
	return closest;
}

/* "a, b or c" */
void text_list(char *buf, size_t size, const char *const *words, const char *conjunction)
{
	size_t len = scnprintf(buf, size, "%s", *words);

	while (*++words)
		len += scnprintf(buf + len, size - len, "%s%s %s", words[1] ? "," : " ",
				 words[1] ? "" : conjunction, *words);
}
