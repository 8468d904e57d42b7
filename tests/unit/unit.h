/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TESTS_UNIT_H
#define TESTS_UNIT_H

#include <setjmp.h>

#include <cmocka.h>

/* Tests register themselves, and run from the root of the checkout. */
#define TEST(name)							\
	static void test_##name(void **state);				\
	static __constructor void register_##name(void)			\
	{								\
		unit_add(__FILE__, "test_" #name, test_##name);		\
	}								\
	static void test_##name(void **state __always_unused)

#define assert_near(value, wanted, tolerance) \
	unit_near(value, wanted, tolerance, #value, __FILE__, __LINE__)

#define SHARED_DATA	"../shared/data/"
#define TABLE_COLUMNS	32

/* A table of the shared data. Opening one that is absent skips the test. */
struct table {
	FILE *file;
	char line[8192];
	char *cells[TABLE_COLUMNS];
};

void unit_add(const char *file, const char *name, void (*test)(void **state));
void unit_near(double value, double wanted, double tolerance, const char *text, const char *file,
	       int line);
void table_open(struct table *table, const char *name);
bool table_next(struct table *table);

static inline double table_number(const struct table *table, int column)
{
	return strtod(table->cells[column], NULL);
}

#endif
