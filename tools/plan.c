// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The files that pass between `tutti run` and its guest.
 */
#include <argz.h>

#include "cli.h"
#include "plan.h"

#define LOG_LIMIT	1000000
#define STRINGS_LIMIT	(4 << 20)

/* At most limit bytes and a NUL, for the caller to free; or NULL with errno set. */
char *read_file(const char *path, size_t limit, size_t *len)
{
	FILE *file = fopen(path, "re");
	char *data = file ? malloc(limit + 1) : NULL;
	size_t got = data ? fread(data, 1, limit, file) : 0;
	int error = errno;

	if (data && ferror(file)) {
		free(data);
		data = NULL;
	}
	if (file)
		fclose(file);
	if (data)
		data[got] = '\0';
	if (len)
		*len = got;
	errno = error;
	return data;
}

char *last_line(const char *path)
{
	char *text = read_file(path, LOG_LIMIT, NULL), *last = "";

	for (char *line; (line = strsep(&text, "\n"));)
		if (*line)
			last = line;
	return last;
}

/* Whoever watches for the file sees all of it or nothing. */
void write_file(const char *path, const void *data, size_t len)
{
	char *draft = format("%s.new", path);
	FILE *file = fopen(draft, "we");

	if (!file || fwrite(data, 1, len, file) != len || fclose(file) || rename(draft, path))
		die(1, "cannot write %s: %m", path);
	free(draft);
}

void write_strings(const char *path, char *const *strings)
{
	size_t len;
	char *argz;

	if (argz_create(strings, &argz, &len))
		die(1, "out of memory");
	write_file(path, argz ?: "", len);
	free(argz);
}

char **read_strings(const char *path)
{
	size_t len;
	char *argz = read_file(path, STRINGS_LIMIT, &len);
	char **strings = argz ? calloc(argz_count(argz, len) + 1, sizeof(*strings)) : NULL;

	if (!strings)
		die(1, "cannot read %s: %m", path);
	argz_extract(argz, len, strings);
	return strings;
}

/* In the guest. */
const struct plan *read_plan(void)
{
	size_t len;
	const void *plan = read_file(GUEST_DIR "/" FILE_PLAN, sizeof(struct plan) + 1, &len);

	if (!plan || len != sizeof(struct plan))
		die(EXIT_MISTAKE,
		    "this works only in a guest that this tutti started, with tutti run");
	return plan;
}
