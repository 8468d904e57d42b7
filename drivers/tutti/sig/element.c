// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The vendor element that announces extensions.
 */
#include <linux/string.h>
#include <linux/unaligned.h>

#include "element.h"

#define ELEMENT_VENDOR	221
#define ELEMENT_HEAD	2

/* The OUI, the type and the version. A later version 1 may have more at its end. */
static const u8 signature[] = { 0x02, 0x74, 0x75, 1, 1 };

void tutti_element_write(u8 *element, u16 extensions)
{
	element[0] = ELEMENT_VENDOR;
	element[1] = TUTTI_ELEMENT_LEN - ELEMENT_HEAD;
	memcpy(element + ELEMENT_HEAD, signature, sizeof(signature));
	put_unaligned_le16(extensions, element + ELEMENT_HEAD + sizeof(signature));
}

/* What a frame's elements announce, straight from the air. Anything odd announces nothing. */
u16 tutti_element_find(const u8 *elements, size_t len)
{
	size_t size;

	for (; len >= ELEMENT_HEAD; elements += size, len -= size) {
		size = ELEMENT_HEAD + elements[1];
		if (size > len)
			break;
		if (elements[0] == ELEMENT_VENDOR && size >= TUTTI_ELEMENT_LEN &&
		    !memcmp(elements + ELEMENT_HEAD, signature, sizeof(signature)))
			return get_unaligned_le16(elements + ELEMENT_HEAD + sizeof(signature));
	}
	return 0;
}
