// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From bits to named values in JSON.
 */
#include "sig.h"

#define TXOP_NONE	127

/* The first n characters of a string of 0 and 1. */
u64 bits_of(const char *text, unsigned int n)
{
	u64 bits = 0;

	for (unsigned int i = 0; i < n; i++)
		bits |= (u64)(text[i] == '1') << i;
	return bits;
}

/* Null stands for a value that is reserved or unspecified. */
static json_t *show(enum field_style style, unsigned int value)
{
	switch (style) {
	case AS_PLUS_ONE:
		return json_integer(value + 1);
	case AS_FLAG:
		return json_boolean(value);
	case AS_WIDTH:
		/* HE MU goes on with 80 and 160 MHz, punctured in two ways each. */
		return json_integer(tutti_width_mhz(value > TUTTI_160MHZ ? value / 2 : value));
	case AS_CODING:
		return json_string(value ? "ldpc" : "bcc");
	case AS_PRE_FEC:
		return json_integer(value ?: 4);
	case AS_N_LTF:
		return value > 4 ? json_null() : json_integer(value ? 2 * value : 1);
	case AS_TXOP:
		if (value == TXOP_NONE)
			return json_null();
		return json_integer(value & 1 ? 512 + value / 2 * 128 : value / 2 * 8);
	default:
		return json_integer(value);
	}
}

json_t *number_list(const u8 *numbers, unsigned int n)
{
	json_t *list = json_array();

	for (unsigned int i = 0; i < n; i++)
		json_array_append_new(list, json_integer(numbers[i]));
	return list;
}

json_t *put_fields(json_t *object, const struct field *fields, u64 bits)
{
	for (; fields->name; fields++)
		json_object_set_new(object, fields->name,
				    show(fields->style, FIELD_GET(fields->mask, bits)));
	return object;
}

void put_number(json_t *object, const char *name, json_int_t value)
{
	json_object_set_new(object, name, json_integer(value));
}

void put_verdict(json_t *object, const char *name, bool good)
{
	json_object_set_new(object, name, json_boolean(good));
}
