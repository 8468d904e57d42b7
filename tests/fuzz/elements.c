// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The search for the vendor element, among whatever an association frame holds.
 */
#include "drivers/tutti/sig/element.h"
#include "fuzz.h"

int fuzz_one(const u8 *data, size_t size)
{
	u16 extensions = tutti_element_find(data, size);
	u8 element[TUTTI_ELEMENT_LEN];

	/* What is found was there, after the element's ID and length. */
	tutti_element_write(element, extensions);
	assert(!extensions || memmem(data, size, element + 2, sizeof(element) - 2));
	assert(tutti_element_find(element, sizeof(element)) == extensions);
	return 0;
}
