// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * usage: unit-tests [PATTERN]. The exit status is the number of failures.
 */
#include "unit.h"

#define MAX_TESTS	400

static struct CMUnitTest tests[MAX_TESTS];
static size_t n_tests;

void unit_add(const char *file, const char *name, void (*test)(void **state))
{
	if (n_tests == MAX_TESTS) {
		fprintf(stderr, "%s: too many tests\n", file);
		exit(1);
	}
	tests[n_tests++] = (struct CMUnitTest) { .name = name, .test_func = test };
}

void unit_near(double value, double wanted, double tolerance, const char *text, const char *file,
	       int line)
{
	if (fabs(value - wanted) <= tolerance)
		return;
	print_error("%s is %g, not %g +- %g\n", text, value, wanted, tolerance);
	_fail(file, line);
}

void table_open(struct table *table, const char *name)
{
	char path[256];

	snprintf(path, sizeof(path), SHARED_DATA "%s", name);
	table->file = fopen(path, "r");
	if (!table->file)
		skip();
	assert_true(table_next(table));
}

/* Closes the table at its end. */
bool table_next(struct table *table)
{
	char *rest = fgets(table->line, sizeof(table->line), table->file);

	if (!rest) {
		fclose(table->file);
		return false;
	}
	for (int i = 0; i < TABLE_COLUMNS; i++)
		table->cells[i] = strsep(&rest, "\t\n");
	return true;
}

int main(int argc, char **argv)
{
	if (argc > 1)
		cmocka_set_test_filter(argv[1]);
	return _cmocka_run_group_tests("tutti", tests, n_tests, NULL, NULL);
}
