// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * tutti sig streams: the stream codes by themselves, for any N, S and T.
 */
#include "cli.h"
#include "sig.h"

enum { N, S, T, SHARED, LIST, NUMBERS };

static const struct {
	const char *name;
	unsigned int least;
	unsigned int most;
} numbers[NUMBERS] = {
	[N] = { "n", 1, TUTTI_POSITIONS },
	[S] = { "s", 1, TUTTI_MAX_STREAMS },
	[T] = { "t", 1, TUTTI_MAX_STREAMS },
	[SHARED] = { "shared", 0, 1 },
	[LIST] = { "list", 0, 1 },
};

static const char *const code_names[TUTTI_CODES] = {
	"fixed", "unary whole", "unary short", "unary cut", "unary zeros", "unary ones", "rank",
	"ordered descending", "ordered ascending", "preset",
};

struct question {
	struct txvector_keys keys;
	unsigned int values[NUMBERS];
	const char *string;
};

static void take(struct question *q, const char *argument)
{
	const char *value = value_of(argument, "string");

	if (value) {
		q->string = value;
		return;
	}
	if ((value_of(argument, "nsts") || is_code_key(argument)) &&
	    txvector_take(&q->keys, argument))
		return;

	for (int i = 0; i < NUMBERS; i++) {
		value = value_of(argument, numbers[i].name);
		if (!value)
			continue;
		if (kstrtouint(value, 10, &q->values[i]) || q->values[i] < numbers[i].least ||
		    q->values[i] > numbers[i].most)
			die(EXIT_MISTAKE, "%s must be %u to %u, not \"%s\"", numbers[i].name,
			    numbers[i].least, numbers[i].most, value);
		return;
	}
	die(EXIT_MISTAKE, "\"%s\" is not KEY=VALUE with a key of streams; see tutti sig --help",
	    argument);
}

static void print_size(enum tutti_stream_code code, const struct tutti_code_space *space)
{
	print_json(stdout, json_pack("{s:s, s:i, s:i}", "code", code_names[code],
				     "allocations", tutti_code_count(code, space),
				     "bits", tutti_code_size(code, space)));
}

/* False if the code does not have the allocation. */
static bool print_string(enum tutti_stream_code code, const struct tutti_code_space *space,
			 const u8 *nsts)
{
	u32 bits;
	int n = tutti_code_encode(code, space, nsts, &bits);
	json_t *line;

	if (n < 0)
		return false;
	line = json_pack("{s:o, s:o}", "nsts", number_list(nsts, space->positions),
			 "string", bit_string(bits, n));
	if (code >= TUTTI_CODE_RANK)
		put_number(line, "index", bits);
	print_json(stdout, line);
	json_decref(line);
	return true;
}

static void encode(enum tutti_stream_code code, const struct tutti_code_space *space,
		   const struct key_list *list)
{
	u8 nsts[TUTTI_POSITIONS] = {};

	if (list->n > space->positions)
		die(EXIT_MISTAKE, "nsts has more than n=%u values", space->positions);
	for (unsigned int p = 0; p < list->n; p++)
		nsts[p] = list->values[p];
	if (!print_string(code, space, nsts))
		die(EXIT_MISTAKE, "the %s code cannot express that nsts with n=%u s=%u t=%u",
		    code_names[code], space->positions, space->streams, space->each);
}

static void decode(enum tutti_stream_code code, const struct tutti_code_space *space,
		   const char *text)
{
	size_t n = strlen(text);
	u8 nsts[TUTTI_POSITIONS];

	if (text[strspn(text, "01")])
		die(EXIT_MISTAKE, "string must be made of 0 and 1, not \"%s\"", text);
	if (n > tutti_code_size(code, space) ||
	    tutti_code_decode(code, space, bits_of(text, n), nsts) != (int)n)
		die(EXIT_MISTAKE, "string is not one of the %s code with n=%u s=%u t=%u",
		    code_names[code], space->positions, space->streams, space->each);
	print_string(code, space, nsts);
}

static void list(enum tutti_stream_code code, const struct tutti_code_space *space)
{
	u8 nsts[TUTTI_POSITIONS];

	for (unsigned int i = 0; tutti_index_read(TUTTI_CODE_RANK, space, i, nsts); i++)
		print_string(code, space, nsts);
}

static void answer(const struct question *q, const struct tutti_code_space *space)
{
	const struct key_list *nsts = &q->keys.lists[KEY_NSTS];
	enum tutti_stream_code code = txvector_stream_code(q->keys.lists);
	unsigned int asked = !!nsts->n + !!q->string + q->values[LIST];

	if (asked > 1)
		die(EXIT_MISTAKE, "nsts, string and list exclude each other");
	if (code == TUTTI_CODES && (asked || q->keys.lists[KEY_STREAM_CODE].n))
		die(EXIT_MISTAKE, "stream_code must be fixed, unary, rank, ordered or preset here");

	if (nsts->n)
		encode(code, space, nsts);
	else if (q->string)
		decode(code, space, q->string);
	else if (asked)
		list(code, space);
	else if (code != TUTTI_CODES)
		print_size(code, space);
	else
		for (code = 0; code < TUTTI_CODES; code++)
			print_size(code, space);
}

int streams_main(int argc, char **argv)
{
	struct question q = { .keys.format = TUTTI_VHT, .values[S] = TUTTI_MAX_STREAMS };
	struct tutti_code_space space;

	for (int i = 1; i < argc; i++)
		take(&q, argv[i]);
	space = (struct tutti_code_space) {
		.positions = q.values[N] ?: TUTTI_POSITIONS,
		.streams = q.values[S],
		.each = q.values[T] ?: q.values[S],
		.shared = q.values[SHARED],
	};
	answer(&q, &space);
	return 0;
}
